//! `spanquote plan`: what gets built for one bid.

use std::io::Write;

use super::{
    exit::{Outcome, WrongUsage},
    input::up_to,
    output::{Form, OutputArgs},
    progress, report,
    source::SourceArgs,
};
use crate::{
    formats::{
        results::{needs_airports, write_plan},
        svg::draw_plan,
    },
    model::{Bid, MAX_AIRPORT_COST, Quote},
};

const EXAMPLES: &str = "\
Examples:
  spanquote plan --contest examples/sample.txt --airport-cost 7 --max-airports 4
  spanquote plan --instance tender --airport-cost 3900000 --max-airports 8 -o plan.svg";

/// List or draw the airports and roads to build for one bid
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The bid's price of one airport
    #[arg(long, value_name = "PRICE", value_parser = up_to::<MAX_AIRPORT_COST>, allow_negative_numbers = true)]
    airport_cost: i64,

    /// The most airports that the bidder can build
    #[arg(long, value_name = "COUNT", value_parser = up_to::<{ i64::MAX }>, allow_negative_numbers = true)]
    max_airports: i64,

    /// The bidder, for the picture's title
    #[arg(long, value_name = "NAME")]
    company: Option<String>,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    output: OutputArgs<true>,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Outcome> {
    let bid = Bid::new(args.airport_cost, args.max_airports).by(args.company.unwrap_or_default());
    bid.terms(None).map_err(|cause| WrongUsage(cause.to_string()))?;
    let (mut output, form) = args.output.open(&args.source.inputs(None))?;
    let source = args.source.open().await?;
    progress::show("Planning");
    let plan = source.client.plan(&source.instance, &bid).await?;
    report::instance(plan.instance_id);

    let cost = match &plan.quote {
        Quote::Cost(cost) => *cost,
        Quote::Infeasible { min_airports } => {
            report::note(format_args!(
                "no plan: {}; raise --max-airports",
                needs_airports(*min_airports)
            ));
            return Ok(Outcome::NothingFeasible);
        }
        Quote::Invalid { message } => anyhow::bail!("no plan: {message}"),
    };
    match form {
        Form::Rows(style) => write_plan(&mut output, style, &plan, &bid, None)?,
        Form::Picture => output.write_all(draw_plan(&plan, &bid, cost, None).as_bytes())?,
    }
    output.finish()?;
    report::note(format_args!(
        "total {}: airports {} x {}, roads {}",
        cost.total, cost.airports, bid.airport_cost, cost.road_length
    ));
    Ok(Outcome::Done)
}
