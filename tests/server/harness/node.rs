//! One server, called through stock stubs.

use std::{
    fs,
    ops::{Deref, DerefMut},
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;
use tonic::{Status, transport::Channel};
use tonic_health::pb::{
    HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient,
};

use super::{QuoteStream, rows};
use crate::support::{
    PATIENCE, Server,
    pb::{self, quote_service_client::QuoteServiceClient},
};

/// A connection with tonic's default limits, made at its first call.
pub fn channel(address: &str) -> Channel {
    Channel::from_shared(format!("http://{address}")).unwrap().connect_lazy()
}

pub struct Node {
    server: Server,
    pub channel: Channel,
}

impl Node {
    pub fn start(options: &[&str]) -> Self {
        Self::spawn(Server::command().args(options))
    }

    pub fn spawn(command: &mut Command) -> Self {
        // A busy machine's disk can take longer than the default allows.
        Self::spawn_unchanged(command.env("SPANQUOTE_STORE_TIMEOUT", "60s"))
    }

    pub fn spawn_unchanged(command: &mut Command) -> Self {
        let server = Server::spawn(command);
        Self { channel: channel(&server.address), server: server.killed_after(4 * PATIENCE) }
    }

    pub fn stub(&self) -> QuoteServiceClient<Channel> {
        QuoteServiceClient::new(self.channel.clone())
    }

    /// Gives the instance's id.
    pub async fn load(&self, request: pb::LoadInstanceRequest) -> Result<String, Status> {
        Ok(self.stub().load_instance(request).await?.into_inner().instance.unwrap().id)
    }

    pub async fn get(&self, instance: &str) -> Result<pb::Instance, Status> {
        let request = pb::GetInstanceRequest { instance: instance.into(), with_names: false };
        Ok(self.stub().get_instance(request).await?.into_inner().instance.unwrap())
    }

    pub async fn delete(&self, instance: &str) -> Result<(), Status> {
        let request = pb::DeleteInstanceRequest { instance: instance.into() };
        self.stub().delete_instance(request).await.map(drop)
    }

    pub async fn page(
        &self,
        page_size: i32,
        token: &str,
    ) -> Result<pb::ListInstancesResponse, Status> {
        let request = pb::ListInstancesRequest { page_size, page_token: token.into() };
        Ok(self.stub().list_instances(request).await?.into_inner())
    }

    /// Each id of a store that fits one page, with its names.
    pub async fn list(&self) -> Vec<(String, Vec<String>)> {
        let page = self.page(1000, "").await.unwrap();
        assert_eq!(page.next_page_token, "");
        page.instances
            .into_iter()
            .map(|listed| (listed.instance.unwrap().id, listed.names))
            .collect()
    }

    /// What the gRPC health service says.
    pub async fn is_serving(&self) -> bool {
        let health =
            HealthClient::new(self.channel.clone()).check(HealthCheckRequest::default()).await;
        health.unwrap().into_inner().status() == ServingStatus::Serving
    }

    pub async fn open(&self) -> QuoteStream {
        QuoteStream::open(self.stub()).await.unwrap()
    }

    /// A stream that has already taken hold of `instance`.
    pub async fn open_on(&self, instance: &str) -> QuoteStream {
        let mut stream = self.open().await;
        stream.ask(rows(instance, &[])).await.unwrap();
        stream
    }

    /// One bid's total, over a stream of its own.
    pub async fn total(&self, instance: &str, bid: (i64, i64)) -> Result<i64, Status> {
        let stream = QuoteStream::open(self.stub()).await?;
        stream.send(rows(instance, &[bid]));
        Ok(stream.finish().await?[0])
    }

    /// The length of all roads of a [`Line`](super::Line), which tells lines apart.
    pub async fn length(&self, instance: &str) -> Result<i64, Status> {
        Ok(self.total(instance, (1, 1)).await? - 1)
    }

    /// Sets the running server's soft limit on a resource; `None` lifts it again.
    #[cfg(target_os = "linux")]
    pub fn limit(&self, resource: rustix::process::Resource, soft: Option<u64>) {
        use rustix::process::{Pid, Rlimit, getrlimit, prlimit};
        let (pid, maximum) =
            (Pid::from_raw(self.pid() as i32).unwrap(), getrlimit(resource).maximum);
        prlimit(Some(pid), resource, Rlimit { current: soft.or(maximum), maximum }).unwrap();
    }
}

impl Deref for Node {
    type Target = Server;

    fn deref(&self) -> &Server {
        &self.server
    }
}

impl DerefMut for Node {
    fn deref_mut(&mut self) -> &mut Server {
        &mut self.server
    }
}

/// A directory for servers to share, removed on drop.
pub struct Store {
    pub root: PathBuf,
    _parent: TempDir,
}

impl Store {
    pub fn new() -> Self {
        let parent = TempDir::new().unwrap();
        Self { root: parent.path().join("store"), _parent: parent }
    }

    pub fn copy_of(original: &Path) -> Self {
        fn copy(from: &Path, to: &Path) {
            if from.is_file() {
                return fs::write(to, fs::read(from).unwrap()).unwrap();
            }
            fs::create_dir(to).unwrap();
            for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
                copy(&entry.path(), &to.join(entry.file_name()));
            }
        }
        let store = Self::new();
        copy(original, &store.root);
        store
    }

    pub fn serve(&self, options: &[&str]) -> Node {
        Node::spawn(Server::command().arg("--store").arg(&self.root).args(options))
    }

    pub fn instance(&self, id: &str) -> PathBuf {
        self.root.join("instances").join(id.strip_prefix("sha256:").unwrap())
    }

    pub fn name(&self, name: &str) -> PathBuf {
        self.root.join("names").join(name)
    }

    /// The files of all instances and names, staging files included.
    pub fn files(&self) -> Vec<PathBuf> {
        let folders = ["instances", "names"].map(|folder| fs::read_dir(self.root.join(folder)));
        let mut files: Vec<_> =
            folders.into_iter().flatten().flatten().map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files
    }
}
