//! `spanquote completions`: a completion script for a shell.

use std::io::{self, Write};

use clap_complete::Shell;

use super::exit::Outcome;

const EXAMPLES: &str = "\
Examples:
  source <(spanquote completions bash)
  spanquote completions fish > ~/.config/fish/completions/spanquote.fish";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct CompletionsArgs {
    /// The shell that will run it
    shell: Shell,
}

pub(super) fn run(args: CompletionsArgs, mut command: clap::Command) -> anyhow::Result<Outcome> {
    // The generator panics if a write fails, so it is not given standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "spanquote", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Outcome::Done)
}
