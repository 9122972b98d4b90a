//! `spanquote solve`.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, Read, Write},
    path::PathBuf,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
};

use anyhow::{Context, anyhow, bail};

use crate::{
    formats::contest::{Reader, print_totals},
    jobs::JobError,
    model::{BadBid, BidColumns, INVALID, MAX_NAME_BYTES},
    solver::{Table, both, with_two_threads},
};

/// How many bids are looked up and printed together: their text fits the second-level cache.
const BATCH: usize = 8192;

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
    let reader = Reader::new(input).map_err(|error| JobError::in_contest(name, &error))?;
    with_two_threads(reader.declared_rows(), || solve_rest(name, reader))
}

fn solve_rest(name: &str, mut reader: Reader<impl Read + Send>) -> anyhow::Result<()> {
    let place = |error| JobError::in_contest(name, &error);
    let (map, lines) = reader.read_map().map_err(place)?;
    let (table, bids) = both(|| Table::build(&map), || reader.read_valid_bids(BATCH));
    let table = table.map_err(|refusal| {
        let locate = |item| Some(format!("{name} line {}", lines.of(item)));
        anyhow!(refusal.describe(MAX_NAME_BYTES, &locate))
    })?;
    let (batches, bid_lines) = bids.map_err(place)?;

    let mut totals = batches.iter().flat_map(|bids| table.totals(bids));
    if table.may_overflow()
        && let Some(index) = totals.position(|total| total == INVALID)
    {
        let line = bid_lines.line_of(index);
        bail!("{name} line {line}: bid {}: {}", index + 1, BadBid::TotalTooLarge);
    }
    Ok(print(&table, &batches)?)
}

/// Two threads take whichever batch is next, and whoever completes a run of them writes it.
fn print(table: &Table, batches: &[BidColumns]) -> io::Result<()> {
    let (taken, written) = (AtomicUsize::new(0), Mutex::new(Written::default()));
    let work = || -> io::Result<()> {
        loop {
            let index = taken.fetch_add(1, Ordering::Relaxed);
            let Some(bids) = batches.get(index) else { return Ok(()) };
            let text = print_totals(&table.totals(bids));
            written.lock().unwrap_or_else(PoisonError::into_inner).add(index, text)?;
        }
    };
    let (first, second) = both(work, work);
    first.and(second).and_then(|()| io::stdout().flush())
}

/// Puts the batches' texts back in order.
#[derive(Default)]
struct Written {
    count: usize,
    early: BTreeMap<usize, Vec<u8>>,
}

impl Written {
    fn add(&mut self, index: usize, text: Vec<u8>) -> io::Result<()> {
        self.early.insert(index, text);
        while let Some(text) = self.early.get(&self.count) {
            io::stdout().write_all(text)?;
            self.early.remove(&self.count);
            self.count += 1;
        }
        Ok(())
    }
}
