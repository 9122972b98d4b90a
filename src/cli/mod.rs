//! The command line. This module is the binary's body, and no part of the library's interface.

// One module for each command.
mod completions;
mod curve;
mod delete;
mod health;
mod list;
mod load;
mod plan;
mod quote;
mod rank;
mod serve;
mod show;
mod solve;

// What they share.
mod exit;
mod feed;
mod input;
mod map;
mod output;
mod progress;
mod remote;
mod report;
mod source;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand, parser::ValueSource};

use exit::Outcome;

const EXAMPLES: &str = "\
Examples:
  spanquote quote --contest examples/sample.txt
  spanquote rank --towns towns.csv --regions regions.csv --bids bids.xlsx
  spanquote serve";

/// Quotes the cheapest way to give every town an airport, or a road to one.
///
/// A total adds road length to money, so one step of a coordinate costs one unit of airport_cost.
/// If roads cost 40 a metre, multiply coordinates in metres by 40.
#[derive(Parser)]
#[command(name = "spanquote", version, max_term_width = 100)]
#[command(after_help = format!("{EXAMPLES}\n\n{}", exit::STATUSES))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Quote(quote::Args),
    Rank(rank::Args),
    Plan(plan::Args),
    Curve(curve::Args),
    Solve(solve::Args),
    Serve(Box<serve::Args>),
    Load(load::Args),
    List(list::Args),
    Show(show::Args),
    Delete(delete::Args),
    Health(health::Args),
    Completions(completions::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    warn_of_unused_server(&matches);
    exit::conclude(match cli.command {
        Command::Quote(args) => block_on(quote::run(args)),
        Command::Rank(args) => block_on(rank::run(args)),
        Command::Plan(args) => block_on(plan::run(args)),
        Command::Curve(args) => block_on(curve::run(args)),
        Command::Solve(args) => solve::run(args).map(|()| Outcome::Done),
        Command::Serve(args) => serve::run(*args).map(|()| Outcome::Done),
        Command::Load(args) => block_on(load::run(args)),
        Command::List(args) => block_on(list::run(args)),
        Command::Show(args) => block_on(show::run(args)),
        Command::Delete(args) => block_on(delete::run(args)),
        Command::Health(args) => health::run(args).map(|()| Outcome::Done),
        Command::Completions(args) => completions::run(args, Cli::command()),
    })
}

/// Runs `command` on this thread, where it may block on files while a worker keeps its calls going.
///
/// A command makes one call at a time, so more workers would add only their heaps to its memory.
fn block_on(command: impl Future<Output = anyhow::Result<Outcome>>) -> anyhow::Result<Outcome> {
    // Huge pages would add about 15 MiB, and save a command little time.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
    let outcome = runtime.block_on(command);
    runtime.shutdown_background();
    outcome
}

/// `SPANQUOTE_SERVER` may stay set for other commands, but a typed `--server` is meant for this one.
fn warn_of_unused_server(matches: &ArgMatches) {
    if let Some(("quote" | "rank" | "plan" | "curve", options)) = matches.subcommand()
        && options.value_source("server") == Some(ValueSource::CommandLine)
        && !options.contains_id("instance")
    {
        report::warning("--server is not used with a map in files; `load` it and give --instance");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_of_all_commands_are_consistent() {
        Cli::command().debug_assert();
    }
}
