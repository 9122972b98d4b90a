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
    formats::contest::{Reader, ValidBids, assemble_map, print_totals},
    jobs::JobError,
    model::{BadBid, BidColumns, INVALID, MAX_NAME_BYTES},
    solver::{Axes, Candidates, Table, both, with_two_threads},
};

/// How many bids are looked up and printed together: their text fits the second-level cache.
const BIDS_PER_BATCH: usize = 8192;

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
    with_two_threads(reader.declared_rows(), || {
        let (table, bids) = read_and_build(name, reader)?;
        check_totals_fit(name, &table, &bids)?;
        Ok(print(&table, &bids.batches)?)
    })
}

/// Takes the steps of [`Table::build`] one by one, so that each runs while the next section of the
/// text is read. With reading and building in turn, `solve` takes about 10% longer on most maps.
fn read_and_build(
    name: &str,
    mut reader: Reader<impl Read + Send>,
) -> anyhow::Result<(Table, ValidBids)> {
    let unreadable = |error| JobError::in_contest(name, &error);
    let towns = reader.read_towns().map_err(unreadable)?;
    let (regions, axes) = both(|| reader.read_regions(), || Axes::new(&towns.rows));
    let (map, lines) = assemble_map(towns, regions.map_err(unreadable)?);

    let candidates = Candidates::find_along(axes, &map).map_err(|refusal| {
        let locate = |item| Some(format!("{name} line {}", lines.of(item)));
        anyhow!(refusal.describe(MAX_NAME_BYTES, &locate))
    })?;
    // The bids reuse this memory.
    drop(map);

    let (bids, table) = both(
        || reader.read_valid_bids(BIDS_PER_BATCH),
        || Table::from_candidates(candidates, None),
    );
    Ok((table, bids.map_err(unreadable)?))
}

/// Contest output has no way to say that a total is too large, so that is refused before any of it.
fn check_totals_fit(name: &str, table: &Table, bids: &ValidBids) -> anyhow::Result<()> {
    if !table.may_overflow() {
        return Ok(());
    }
    let mut totals = bids.batches.iter().flat_map(|batch| table.totals(batch));
    if let Some(index) = totals.position(|total| total == INVALID) {
        let line = bids.lines.line_of(index);
        bail!("{name} line {line}: bid {}: {}", index + 1, BadBid::TotalTooLarge);
    }
    Ok(())
}

/// Two threads each take whichever batch is next, and turn it into text. With one thread, `solve`
/// takes 7 to 20% longer.
fn print(table: &Table, batches: &[BidColumns]) -> io::Result<()> {
    let next_batch = AtomicUsize::new(0);
    let output = Mutex::new(OrderedOutput::default());
    let work = || -> io::Result<()> {
        loop {
            let index = next_batch.fetch_add(1, Ordering::Relaxed);
            let Some(bids) = batches.get(index) else { return Ok(()) };
            let text = print_totals(&table.totals(bids));
            output.lock().unwrap_or_else(PoisonError::into_inner).add(index, text)?;
        }
    };
    let (first, second) = both(work, work);
    first.and(second)?;
    io::stdout().flush()
}

/// Writes the texts of the batches in their order, whichever is ready first.
#[derive(Default)]
struct OrderedOutput {
    batches_written: usize,
    waiting: BTreeMap<usize, Vec<u8>>,
}

impl OrderedOutput {
    fn add(&mut self, index: usize, text: Vec<u8>) -> io::Result<()> {
        self.waiting.insert(index, text);
        // A text that could not be written stays here, so that nothing is written after the gap.
        while let Some(text) = self.waiting.get(&self.batches_written) {
            io::stdout().write_all(text)?;
            self.waiting.remove(&self.batches_written);
            self.batches_written += 1;
        }
        Ok(())
    }
}
