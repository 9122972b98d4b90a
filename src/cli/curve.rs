//! `spanquote curve`: the total as a function of the price of an airport.

use std::{io::Write, path::PathBuf};

use super::{
    exit::Outcome,
    input::up_to,
    output::{Form, OutputArgs},
    progress, rank, report,
    source::SourceArgs,
};
use crate::formats::{
    results::{needs_airports, write_curve},
    svg::{CurveChart, draw_curve},
};

const EXAMPLES: &str = "\
From each row's from_airport_cost up to the next, the total is road_length + price * airports.

Examples:
  spanquote curve --contest examples/sample.txt
  spanquote curve --instance tender --bids bids.csv -o curve.svg";

/// How many bids the picture marks.
const LEADERS: u32 = 5;

/// List or draw how the total depends on the price of an airport
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The most airports that may be built [default: no cap]
    #[arg(long, value_name = "COUNT", value_parser = up_to::<{ i64::MAX }>, allow_negative_numbers = true)]
    max_airports: Option<i64>,

    /// A table of bids, of which the picture marks the five cheapest
    #[arg(long, value_name = "FILE")]
    bids: Option<PathBuf>,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    output: OutputArgs<true>,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Outcome> {
    let (mut output, form) = args.output.open(&args.source.inputs(args.bids.as_deref()))?;
    let (source, feed) = match (args.bids.as_deref(), form) {
        (Some(bids), Form::Picture) => {
            let (source, feed) = args.source.open_with_bids(Some(bids)).await?;
            (source, Some(feed))
        }
        (Some(_), Form::Rows(_)) => {
            report::warning("--bids is not read: only --format svg marks bids");
            (args.source.open().await?, None)
        }
        (None, _) => (args.source.open().await?, None),
    };

    // Going by the id from here on keeps the curve and its bids on one map, whatever is replaced.
    progress::show("Tracing the curve");
    let instance = source.client.get(&source.instance).await?;
    let id = instance.id.to_string();
    report::instance(instance.id);
    if args.max_airports.is_some_and(|cap| cap < instance.min_airports.into()) {
        report::note(format_args!(
            "no curve: {}; raise --max-airports",
            needs_airports(instance.min_airports)
        ));
        return Ok(Outcome::NothingFeasible);
    }
    let curve = source.client.curve(&id, args.max_airports).await?;
    let ranking = match feed {
        Some(feed) => Some(rank::rank(&source.client, &id, LEADERS, feed).await?),
        None => None,
    };

    match form {
        Form::Rows(style) => write_curve(&mut output, style, &curve, None)?,
        Form::Picture => {
            let leaders = ranking.as_ref().map_or(&[][..], |ranking| &ranking.ranked);
            let max_airports = args.max_airports;
            let chart =
                CurveChart { curve: &curve, units: None, max_airports, road_price: 0, leaders };
            output.write_all(draw_curve(&chart).as_bytes())?;
        }
    }
    output.finish()?;
    let Some(ranking) = ranking else { return Ok(Outcome::Done) };
    rank::report_left_out(&ranking);
    Ok(if ranking.invalid_count > 0 { Outcome::SomeBidsInvalid } else { Outcome::Done })
}
