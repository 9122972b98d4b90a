//! `spanquote plan`: what gets built for one bid.

use super::{
    exit::Outcome,
    input::count_up_to,
    output::{ALL_FORMATS, OutputArgs},
    progress, report,
    source::SourceArgs,
};
use crate::jobs::{self, BidText, JobError};

const EXAMPLES: &str = "\
Examples:
  spanquote plan --contest examples/sample.txt --airport-cost 7 --max-airports 4
  spanquote plan --instance tender --airport-cost 6149999.50 --max-airports 10 -o plan.svg";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct PlanArgs {
    /// The bid's price of one airport; on a map with units it may have decimals
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true)]
    airport_cost: String,

    /// The most airports that the bidder can build
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true)]
    #[arg(value_parser = count_up_to::<{ i64::MAX }>)]
    max_airports: i64,

    /// The bid's own road price, for the same length as the map's [default: the map's]
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true)]
    bid_road_price: Option<String>,

    /// The bidder, for the picture's title
    #[arg(long, value_name = "NAME")]
    company: Option<String>,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: PlanArgs) -> anyhow::Result<Outcome> {
    let (mut output, form) = args.output.open(ALL_FORMATS, &args.source.files(None))?;
    let source = args.source.open(&report::reporter())?;
    let backend = source.backend();
    let typed = BidText {
        company: args.company.as_deref().unwrap_or_default(),
        airport_cost: &args.airport_cost,
        max_airports: &args.max_airports.to_string(),
        road_price: args.bid_road_price.as_deref(),
    };
    let bid = jobs::parse_bid(typed, backend.instance.units)?;

    progress::show("Planning");
    let plan = match jobs::plan(&backend, &bid) {
        Err(reason @ JobError::Infeasible { .. }) => {
            report::note(format_args!("no plan: {reason}; raise --max-airports"));
            return Ok(Outcome::NothingFeasible);
        }
        planned => planned?,
    };
    plan.write(&mut output, form)?;
    output.finish()?;
    report::note(plan.summary());
    Ok(Outcome::Done)
}
