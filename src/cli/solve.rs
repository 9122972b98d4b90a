//! `spanquote solve`.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::PathBuf,
};

use anyhow::{Context, anyhow, bail};

use crate::{
    formats::contest::{ContestError, Reader, print_totals},
    model::{BadBid, INVALID, MAX_NAME_BYTES},
    solver::{Table, both},
};

/// Solve contest text, with no server: one total to a line, -1 for infeasible
///
/// The input is a line `N M C`, then N towns `x y`, M regions `min_x min_y max_x max_y` and C bids
/// `airport_cost max_airports`. Nothing is printed unless all of it is valid.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  spanquote solve examples/sample.txt\n  spanquote solve < input.txt > totals.txt"
)]
pub(super) struct Args {
    /// Contest text, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

pub(super) fn run(Args { file }: Args) -> anyhow::Result<()> {
    if file.as_os_str() == "-" {
        return solve("standard input", io::stdin());
    }
    let name = file.display().to_string().replace(char::is_control, "\u{fffd}");
    solve(&name, File::open(&file).with_context(|| format!("cannot read {name}"))?)
}

fn solve(name: &str, input: impl Read + Send) -> anyhow::Result<()> {
    let place = |error| match error {
        ContestError::At { .. } => anyhow!("{name} {error}"),
        ContestError::Io(_) => anyhow!("cannot read {name}: {error}"),
    };
    let mut reader = Reader::new(input).map_err(place)?;
    let (map, lines) = reader.read_map().map_err(place)?;
    let (table, bids) =
        both(reader.declared_bids() as usize, || Table::build(&map), || reader.read_valid_bids());
    let table = table.map_err(|refusal| {
        anyhow!(
            refusal
                .describe(MAX_NAME_BYTES, &|item| Some(format!("{name} line {}", lines.of(item))))
        )
    })?;
    let (bids, bid_lines) = bids.map_err(place)?;

    let totals = table.totals(&bids);
    if let Some(index) = totals.iter().position(|&total| total == INVALID) {
        bail!(
            "{name} line {}: bid {}: {}",
            bid_lines.line_of(index),
            index + 1,
            BadBid::TotalTooLarge
        );
    }
    let (mut out, mut text) = (io::stdout().lock(), Vec::new());
    for totals in totals.chunks(8192) {
        text.clear();
        print_totals(totals, &mut text);
        out.write_all(&text)?;
    }
    Ok(out.flush()?)
}
