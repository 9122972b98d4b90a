//! The list of routes. The router and the OpenAPI document are both made from it.

use http::Method;

use super::{
    endpoint::Endpoint,
    handlers::{
        access, assets,
        bids::{BidFields, BidsRequest},
        curve, drawing, instances, load, plan, quotes, ranking,
    },
    media::MediaType::{self, Csv, Json, JsonLines, Ndjson, Svg, Workbook},
    query::ReadingQuery,
    rows::RowKind,
};
use crate::server::Access::{Anonymous, Read};

const JSON: &[MediaType] = &[Json];
const TEXT_ROWS: &[MediaType] = &[Json, Csv, JsonLines, Ndjson];
const ROWS: &[MediaType] = &[Json, Csv, JsonLines, Ndjson, Workbook];
const ROWS_OR_PICTURE: &[MediaType] = &[Json, Csv, JsonLines, Ndjson, Workbook, Svg];

pub(super) fn all() -> Vec<Endpoint> {
    const GET: Method = Method::GET;
    const POST: Method = Method::POST;
    const DELETE: Method = Method::DELETE;
    vec![
        Endpoint::new(GET, "/", "http_page", assets::index).needs(Anonymous),
        Endpoint::new(GET, "/page/{file}", "http_page", assets::page_file).needs(Anonymous),
        Endpoint::new(GET, "/example/{file}", "http_page", assets::example_file).needs(Anonymous),
        Endpoint::new(GET, "/openapi.json", "http_openapi", assets::openapi).needs(Anonymous),
        Endpoint::new(GET, "/v1/access", "http_access", access::answer)
            .summary("Tells whether a token is needed, and what the caller's token allows")
            .needs(Anonymous)
            .gives::<access::AccessReply>(JSON),
        Endpoint::new(POST, "/v1/instances", "http_load", load::answer)
            .summary("Checks a map and stores it")
            .query::<ReadingQuery>()
            .takes::<load::LoadRequest>()
            .gives::<instances::InstanceReply>(TEXT_ROWS),
        Endpoint::new(GET, "/v1/instances", "http_list", instances::list)
            .summary("Lists the instances, in the order of their ids")
            .needs(Read)
            .query::<instances::ListQuery>()
            .gives::<instances::ListReply>(TEXT_ROWS),
        Endpoint::new(GET, "/v1/instances/{instance}", "http_show", instances::show)
            .summary("Describes an instance")
            .needs(Read)
            .gives::<instances::InstanceReply>(TEXT_ROWS),
        Endpoint::new(DELETE, "/v1/instances/{instance}", "http_delete", instances::delete)
            .summary("Removes a name, or an id that no name points at"),
        Endpoint::new(POST, "/v1/instances/{instance}/quotes", "http_quote", quotes::answer)
            .summary("Quotes each bid")
            .needs(Read)
            .query::<ReadingQuery>()
            .takes_file_or::<BidsRequest>()
            .gives_rows::<quotes::QuotesReply>(RowKind::Quotes, ROWS),
        Endpoint::new(POST, "/v1/instances/{instance}/ranking", "http_rank", ranking::answer)
            .summary("Ranks the bids by their totals, and names the winner")
            .needs(Read)
            .query::<ranking::RankingQuery>()
            .query::<ReadingQuery>()
            .takes_file_or::<BidsRequest>()
            .gives_rows::<ranking::RankingReply>(RowKind::Ranking, ROWS),
        Endpoint::new(POST, "/v1/instances/{instance}/plan", "http_plan", plan::answer)
            .summary("Lists or draws the airports and roads to build for one bid")
            .needs(Read)
            .takes::<BidFields>()
            .gives_rows::<plan::PlanReply>(RowKind::Plan, ROWS_OR_PICTURE),
        Endpoint::new(POST, "/v1/instances/{instance}/drawing", "http_drawing", drawing::answer)
            .summary("Gives one bid's plan and the map in columns, for a program that draws them")
            .needs(Read)
            .takes::<BidFields>()
            .gives::<drawing::DrawingReply>(JSON),
        Endpoint::new(POST, "/v1/instances/{instance}/curve", "http_curve", curve::answer)
            .summary("Lists or draws how the total depends on the price of an airport")
            .needs(Read)
            .query::<ReadingQuery>()
            .takes::<curve::CurveRequest>()
            .gives_rows::<curve::CurveReply>(RowKind::Curve, ROWS_OR_PICTURE),
    ]
}
