//! `spanquote load`: stores a map on a server.

use super::{
    exit::Outcome,
    input::{self, ReadArgs},
    map::MapArgs,
    output::OutputArgs,
    progress,
    remote::RemoteArgs,
};
use crate::{
    client::LoadOptions,
    formats::results::write_instances,
    model::{InstanceName, ListedInstance},
};

const EXAMPLES: &str = "\
Examples:
  spanquote load --contest examples/sample.txt --name sample
  spanquote load --towns towns.csv --regions regions.csv --name tender --replace";

/// Check a map and store it on a server
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("map").required(true).args(["towns", "contest"]))]
pub(super) struct Args {
    /// A name to use in place of the id: 1 to 63 of a-z 0-9 . _ -
    #[arg(long)]
    name: Option<InstanceName>,

    /// Take the name over if it belongs to another map
    #[arg(long, requires = "name")]
    replace: bool,

    #[command(flatten)]
    map: MapArgs,

    #[command(flatten)]
    reading: ReadArgs,

    #[command(flatten)]
    remote: RemoteArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Outcome> {
    input::check_one_pipe(args.map.files())?;
    let (mut output, style) = args.output.open(&args.map.paths())?;
    let located = args.map.read(&args.reading)?;
    progress::show("Checking the map");
    located.check()?;

    progress::show("Loading the map");
    let name = args.name.map(|name| name.to_string());
    let options = name
        .iter()
        .fold(LoadOptions::new(), |options, name| options.name(name))
        .replace(args.replace);
    let instance = args.remote.connect().await?.load(&located.map, &options).await?;

    let listed = ListedInstance {
        id: instance.id,
        names: name.into_iter().collect(),
        instance: Ok(instance),
    };
    write_instances(&mut output, style, &[listed])?;
    output.finish()?;
    Ok(Outcome::Done)
}
