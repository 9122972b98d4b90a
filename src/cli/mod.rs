//! The command line. This module is the binary's body, and no part of the library's interface.

mod health;
mod remote;
mod serve;
mod solve;

use std::{io, process::ExitCode};

use clap::{Parser, Subcommand};

/// Quotes the cheapest way to give every town an airport, or a road to one.
///
/// A total adds road length to money, so one step of a coordinate costs one unit of airport_cost.
/// If roads cost 40 a metre, multiply coordinates in metres by 40.
#[derive(Parser)]
#[command(name = "spanquote", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Serve(Box<serve::Args>),
    Solve(solve::Args),
    Health(health::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Serve(args) => serve::run(*args),
        Command::Solve(args) => solve::run(args),
        Command::Health(args) => health::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error)
            if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("spanquote: {error:#}");
            ExitCode::FAILURE
        }
    }
}
