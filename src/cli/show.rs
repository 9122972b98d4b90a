//! `spanquote show`: one instance and its names.

use super::{exit::Outcome, output::OutputArgs, progress, remote::RemoteArgs};
use crate::{formats::results::write_instances, model::ListedInstance};

const EXAMPLES: &str = "\
Examples:
  spanquote show tender
  spanquote show tender --format jsonl";

/// Describe one instance on a server
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Its name or id
    instance: String,

    #[command(flatten)]
    remote: RemoteArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Outcome> {
    let (mut output, style) = args.output.open(&[])?;
    progress::show("Looking it up");
    let client = args.remote.connect().await?;
    let instance = client.get(&args.instance).await?;
    // Names point at instances, so only the list knows all of an instance's names.
    let listed = client.list().await?.into_iter().find(|listed| listed.id == instance.id);
    let names = listed.map(|listed| listed.names).unwrap_or_default();
    write_instances(
        &mut output,
        style,
        &[ListedInstance { id: instance.id, names, instance: Ok(instance) }],
    )?;
    output.finish()?;
    Ok(Outcome::Done)
}
