//! `spanquote delete`: removes a name or an instance.

use super::{exit::Outcome, progress, remote::RemoteArgs, report};
use crate::model::InstanceId;

const EXAMPLES: &str = "\
Deleting a name removes only the name. An id can be deleted once no name points at it.

Examples:
  spanquote delete tender
  spanquote delete sha256:3bf3324fb809f1a422a1edbad684a31b958a5641a2b26079e6fc80283d78b1a9";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct DeleteArgs {
    /// A name or an id
    instance: String,

    #[command(flatten)]
    remote: RemoteArgs,
}

pub(super) async fn run(DeleteArgs { instance, remote }: DeleteArgs) -> anyhow::Result<Outcome> {
    progress::show("Deleting");
    remote.connect().await?.delete(&instance).await?;
    report::note(match instance.parse::<InstanceId>() {
        Ok(id) => format!("deleted the instance {id}"),
        Err(_) => format!("deleted the name {instance}; its map stays until deleted by id"),
    });
    Ok(Outcome::Done)
}
