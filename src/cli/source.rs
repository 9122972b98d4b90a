//! What a command asks its questions of: an instance on a server, or a map in files.

use std::path::Path;

use super::{
    feed::Feed,
    input::{self, ReadArgs, STANDARD_INPUT},
    map::{LocatedMap, MapArgs},
    progress,
    remote::{self, RemoteArgs},
};
use crate::client::{Client, ErrorKind, LoadOptions};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true).args(["instance", "towns", "contest"]))]
pub(super) struct SourceArgs {
    /// An instance on --server, by name or id. With a map in files instead, no server is used
    #[arg(long, value_name = "NAME_OR_ID", conflicts_with = "regions")]
    instance: Option<String>,

    #[command(flatten)]
    map: MapArgs,

    #[command(flatten)]
    reading: ReadArgs,

    #[command(flatten)]
    remote: RemoteArgs,
}

/// A service, and the instance in it to use.
pub(super) struct Source {
    pub client: Client,
    pub instance: String,
}

impl SourceArgs {
    /// The files that a command with these `bids` reads.
    pub fn inputs<'a>(&'a self, bids: Option<&'a Path>) -> Vec<&'a Path> {
        self.map.paths().into_iter().chain(bids).collect()
    }

    pub async fn open(&self) -> anyhow::Result<Source> {
        input::check_one_pipe(self.map.files())?;
        self.connect(self.read_map()?).await
    }

    /// The bids are those in `bids`, or else the contest's, or else those on standard input.
    pub async fn open_with_bids(&self, bids: Option<&Path>) -> anyhow::Result<(Source, Feed)> {
        let table = bids.or((!self.map.has_bids()).then_some(Path::new(STANDARD_INPUT)));
        input::check_one_pipe(self.map.files().into_iter().chain([("--bids", table)]))?;
        let (map, feed) = match table {
            Some(path) => (self.read_map()?, Feed::from_table(path, &self.reading)?),
            None => {
                let (map, feed) = self.map.read_with_bids(&self.reading)?;
                (Some(map), feed.ok_or_else(|| anyhow::anyhow!("no bids are given; use --bids"))?)
            }
        };
        Ok((self.connect(map).await?, feed))
    }

    fn read_map(&self) -> anyhow::Result<Option<LocatedMap>> {
        self.instance.is_none().then(|| self.map.read(&self.reading)).transpose()
    }

    async fn connect(&self, map: Option<LocatedMap>) -> anyhow::Result<Source> {
        let Some(located) = map else {
            progress::show("Connecting");
            let instance = self.instance.clone().unwrap_or_default();
            return Ok(Source { client: self.remote.connect().await?, instance });
        };
        progress::show("Finding the roads");
        let client = remote::in_process().await?;
        match client.load(&located.map, &LoadOptions::new()).await {
            Ok(instance) => Ok(Source { client, instance: instance.id.to_string() }),
            Err(error) if error.kind() == ErrorKind::LimitExceeded => Err(anyhow::anyhow!(
                "{error}\nFor a larger map, raise that option of `spanquote serve`, and `load` it."
            )),
            // Nothing leaves the process, so only a refused map need be checked a second time.
            Err(error) => located.check().and(Err(error.into())),
        }
    }
}
