//! A real server and its client, for tests that are not async.

use spanquote::{
    client::{Client, LoadOptions},
    model::{Bid, Map, Plan},
};
use tokio::runtime::Runtime;

use crate::support::Server;

pub struct Service {
    pub client: Client,
    pub runtime: Runtime,
    pub server: Server,
}

impl Service {
    pub fn start() -> Self {
        let server = Server::start(&[]);
        let runtime = Runtime::new().unwrap();
        let client = runtime.block_on(Client::connect(&server.url())).unwrap();
        Self { client, runtime, server }
    }

    /// Returns the instance's id.
    pub fn load(&self, map: &Map) -> String {
        self.runtime.block_on(self.client.load(map, &LoadOptions::new())).unwrap().id.to_string()
    }

    pub fn plan(&self, id: &str, bid: &Bid) -> Plan {
        self.runtime.block_on(self.client.plan(id, bid)).unwrap()
    }
}
