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
mod destination;
mod exit;
mod input;
mod map;
mod output;
mod progress;
mod remote;
mod report;
mod runtime;
mod source;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand, parser::ValueSource};

use exit::Outcome;

const EXAMPLES: &str = "\
Examples:
  spanquote quote --contest examples/sample.txt
  spanquote rank --towns towns.csv --bids bids.xlsx --currency EUR --road-price 400000/km
  spanquote serve";

/// Quotes the cheapest way to give every town an airport, or a road to one.
///
/// Give a tender its units with --currency and --road-price. On a map without units, one step of a
/// coordinate costs one unit of airport_cost.
#[derive(Parser)]
#[command(name = "spanquote", version, max_term_width = 100)]
#[command(after_help = format!("{EXAMPLES}\n\n{}", exit::STATUSES))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Quote(quote::QuoteArgs),
    Rank(rank::RankArgs),
    Plan(plan::PlanArgs),
    Curve(curve::CurveArgs),
    Solve(solve::Args),
    Serve(Box<serve::ServeArgs>),
    Load(load::LoadArgs),
    List(list::ListArgs),
    Show(show::ShowArgs),
    Delete(delete::DeleteArgs),
    Health(health::HealthArgs),
    Completions(completions::CompletionsArgs),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    warn_of_unused_server(&matches);
    exit::conclude(match cli.command {
        Command::Quote(args) => quote::run(args),
        Command::Rank(args) => rank::run(args),
        Command::Plan(args) => plan::run(args),
        Command::Curve(args) => curve::run(args),
        Command::Solve(args) => solve::run(args).map(|()| Outcome::Done),
        Command::Serve(args) => serve::run(*args).map(|()| Outcome::Done),
        Command::Load(args) => load::run(args),
        Command::List(args) => block_on(list::run(args)),
        Command::Show(args) => block_on(show::run(args)),
        Command::Delete(args) => block_on(delete::run(args)),
        Command::Health(args) => health::run(args).map(|()| Outcome::Done),
        Command::Completions(args) => completions::run(args, Cli::command()),
    })
}

fn block_on(command: impl Future<Output = anyhow::Result<Outcome>>) -> anyhow::Result<Outcome> {
    runtime::start()?.block_on(command)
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
