//! `spanquote rank`: who wins, by how much, and who was left out.

use std::{io, path::PathBuf, sync::mpsc};

use tokio_stream::StreamExt;

use super::{
    exit::Outcome, feed::Feed, input::up_to, output::OutputArgs, progress, report,
    source::SourceArgs,
};
use crate::{
    client::Client,
    formats::results::{needs_airports, write_ranking},
    model::{DEFAULT_TOP, MAX_TOP, Quote, RankedBid, Ranking, RejectedBid},
};

const EXAMPLES: &str = "\
price_to_win is the highest airport_cost at which a bid would be cheaper than every other.

Examples:
  spanquote rank --towns towns.csv --regions regions.csv --bids bids.csv
  spanquote rank --instance tender --bids offers.xlsx --sheet 'Round 2' --top 3 -o award.csv";

/// As many as a ranking names.
const KEPT_BAD_ROWS: usize = 10;

/// Rank the bids by their totals, cheapest first
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A table of bids: company,airport_cost,max_airports [default: those of --contest, else
    /// standard input]
    #[arg(long, value_name = "FILE")]
    bids: Option<PathBuf>,

    /// How many bids to show
    #[arg(long, value_name = "K", default_value_t = DEFAULT_TOP.into(), value_parser = up_to::<{ MAX_TOP as i64 }>)]
    top: i64,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Outcome> {
    let (mut output, style) = args.output.open(&args.source.inputs(args.bids.as_deref()))?;
    let (source, feed) = args.source.open_with_bids(args.bids.as_deref()).await?;
    let ranking = rank(&source.client, &source.instance, args.top.try_into()?, feed).await?;
    report::instance(ranking.instance_id);
    match write_ranking(&mut output, style, &ranking, None).and_then(|()| output.finish()) {
        // Whoever reads only the winner's row still needs the warnings and the status.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        written => written?,
    }

    report_winner(&ranking);
    report_cut(&ranking);
    report_left_out(&ranking);
    Ok(if ranking.ranked.is_empty() {
        Outcome::NothingFeasible
    } else if ranking.invalid_count > 0 {
        Outcome::SomeBidsInvalid
    } else {
        Outcome::Done
    })
}

/// Ranks all of `feed`, or fails. The invalid bids that the ranking names say where they were read.
pub(super) async fn rank(
    client: &Client,
    instance: &str,
    top: u32,
    feed: Feed,
) -> anyhow::Result<Ranking> {
    progress::show("Ranking");
    let (bad_row_sender, first_bad_rows) = mpsc::sync_channel(KEPT_BAD_ROWS);
    let (batches, reading) = feed.start();
    let batches = batches.map(move |batch| {
        // Once the channel is full, the rest are dropped.
        let _ = batch.bad_rows.into_iter().try_for_each(|row| bad_row_sender.try_send(row));
        batch.bids
    });
    let mut ranking = client.rank(instance, top, batches).await?;
    reading.finish().await?;
    for (index, row) in first_bad_rows.try_iter() {
        if let Some(rejected) = ranking.first_invalid.iter_mut().find(|bid| bid.index == index) {
            let quote = Quote::Invalid { message: row.message };
            *rejected = RejectedBid { index, company: row.company, quote };
        }
    }
    Ok(ranking)
}

fn report_winner(ranking: &Ranking) {
    let name = |row: &RankedBid| report::bid(row.index, &row.bid.company);
    let Some(winner) = ranking.ranked.first() else {
        return report::note(match ranking.bid_count {
            0 => "no winner: there are no bids",
            _ => "no winner: no bid is feasible",
        });
    };
    let (total, runner_up) = (winner.cost.total, ranking.ranked.iter().find(|row| row.rank > 1));
    let shown = ranking.ranked.iter().filter(|row| row.rank == 1).count() as u64;
    let tied = shown.saturating_add(if runner_up.is_none() { ranking.tied_beyond_top } else { 0 });
    match runner_up {
        _ if tied > 1 => {
            report::warning(format_args!("{tied} bids tie for first place, at {total}"))
        }
        Some(next) => report::note(format_args!(
            "{} wins at {total}, {} below {}",
            name(winner),
            next.cost.total.saturating_sub(total),
            name(next)
        )),
        None => report::note(format_args!("{} wins at {total}", name(winner))),
    }
}

fn report_cut(ranking: &Ranking) {
    let left_out = ranking.infeasible_count.saturating_add(ranking.invalid_count);
    let (shown, feasible) =
        (ranking.ranked.len() as u64, ranking.bid_count.saturating_sub(left_out));
    if shown < feasible {
        report::note(format_args!("shown: {shown} of {feasible} feasible bids; --top shows more"));
    }
    if ranking.tied_beyond_top > 0 {
        report::warning(format_args!(
            "--top cuts through a tie: {} with the same total as the last row not shown",
            report::bids(ranking.tied_beyond_top)
        ));
    }
}

/// Says which bids could not be ranked, and why.
pub(super) fn report_left_out(ranking: &Ranking) {
    let groups = [
        ("infeasible", ranking.infeasible_count, &ranking.first_infeasible),
        ("invalid", ranking.invalid_count, &ranking.first_invalid),
    ];
    for (status, count, first) in groups.into_iter().filter(|&(_, count, _)| count > 0) {
        report::note(format_args!(
            "left out as {status}: {count} of {}",
            report::bids(ranking.bid_count)
        ));
        for RejectedBid { index, company, quote } in first {
            let reason = match quote {
                Quote::Infeasible { min_airports } => &needs_airports(*min_airports),
                Quote::Invalid { message } => message,
                Quote::Cost(_) => continue,
            };
            report::note(format_args!("  {}: {reason}", report::bid(*index, company)));
        }
        if let more @ 1.. = count.saturating_sub(first.len() as u64) {
            report::note(format_args!("  and {more} more; `spanquote quote` lists them all"));
        }
    }
}
