//! `spanquote quote`: a row for each bid, written while more are read.

use std::{collections::VecDeque, path::PathBuf, sync::mpsc};

use tokio_stream::StreamExt;

use super::{exit::Outcome, output::OutputArgs, progress, report, source::SourceArgs};
use crate::{formats::results::QuoteWriter, model::Quote};

const EXAMPLES: &str = "\
Examples:
  spanquote quote --contest examples/sample.txt
  spanquote quote --towns towns.csv --regions regions.csv --bids bids.xlsx
  cat bids.csv | spanquote quote --instance tender --format jsonl";

/// Quote each bid: its lowest total, or why it has none
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A table of bids: company,airport_cost,max_airports [default: those of --contest, else
    /// standard input]
    #[arg(long, value_name = "FILE")]
    bids: Option<PathBuf>,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Outcome> {
    let (mut output, style) = args.output.open(&args.source.inputs(args.bids.as_deref()))?;
    let (source, feed) = args.source.open_with_bids(args.bids.as_deref()).await?;
    progress::show("Quoting");

    // Bad rows go round the server. Only those of the batches in flight wait here.
    let (bad_row_sender, bad_row_receiver) = mpsc::channel();
    let (batches, reading) = feed.start();
    let batches = batches.map(move |batch| {
        let _ = bad_row_sender.send(batch.bad_rows);
        batch.bids
    });
    let mut answers = source.client.quote(&source.instance, batches).await?;
    report::instance(answers.instance_id());

    let mut writer = QuoteWriter::new(&mut output, style, None);
    let mut bad_rows = VecDeque::new();
    let (mut count, mut invalid) = (0, 0);
    while let Some((bids, quotes)) = answers.next().await? {
        bad_rows.extend(bad_row_receiver.try_iter().flatten());
        for (bid, quote) in bids.iter().zip(&quotes) {
            let is_bad = bad_rows.front().is_some_and(|&(position, _)| position == count);
            match is_bad.then(|| bad_rows.pop_front()).flatten() {
                Some((_, bad_row)) => writer.write_bad(&bad_row)?,
                None => writer.write(bid.borrowed(), quote)?,
            }
            count += 1;
            invalid += u64::from(matches!(quote, Quote::Invalid { .. }));
        }
        writer.flush()?;
    }
    reading.finish().await?;
    writer.finish()?;
    output.finish()?;

    if invalid == 0 {
        return Ok(Outcome::Done);
    }
    let bids = report::bids(count);
    report::warning(format_args!("{invalid} of {bids} invalid; the note in each row says why"));
    Ok(Outcome::SomeBidsInvalid)
}
