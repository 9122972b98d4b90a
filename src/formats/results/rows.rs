//! The columns of each command's result.

use std::io::{self, Write};

use super::{Cell, Style, Writer};
use crate::{
    formats::tables::BadRow,
    model::{Bid, CostCurve, ListedInstance, Plan, Quote, Ranking, Road, Town},
};

/// How much of an id tells instances apart on a screen: `sha256:` and 12 digits.
const SHORT_ID: usize = 19;

/// Writes a row for each bid, as its quote arrives.
pub(crate) struct QuoteWriter<W>(Writer<W, 8>);

impl<W: Write> QuoteWriter<W> {
    pub fn new(output: W, style: Style) -> Self {
        let headings = [
            "company",
            "airport_cost",
            "max_airports",
            "status",
            "total",
            "airports",
            "road_length",
            "note",
        ];
        Self(Writer::new(output, style, headings))
    }

    pub fn write(&mut self, bid: &Bid, quote: &Quote) -> io::Result<()> {
        let (status, note) = match quote {
            Quote::Cost(_) => ("ok", ""),
            Quote::Infeasible { min_airports } => ("infeasible", &*needs_airports(*min_airports)),
            Quote::Invalid { message } => ("invalid", message.as_str()),
        };
        let cost = quote.cost();
        self.0.write([
            bid.company.as_str().into(),
            bid.airport_cost.into(),
            bid.max_airports.into(),
            status.into(),
            cost.map(|cost| cost.total).into(),
            cost.map(|cost| cost.airports).into(),
            cost.map(|cost| cost.road_length).into(),
            note.into(),
        ])
    }

    pub fn write_bad(&mut self, row: &BadRow) -> io::Result<()> {
        self.0.write([
            row.company.as_str().into(),
            row.airport_cost.into(),
            row.max_airports.into(),
            "invalid".into(),
            Cell::Empty,
            Cell::Empty,
            Cell::Empty,
            row.message.as_str().into(),
        ])
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Why a bid is infeasible.
pub(crate) fn needs_airports(min_airports: u32) -> String {
    ["the map needs at least ", itoa::Buffer::new().format(min_airports), " airports"].concat()
}

pub(crate) fn write_ranking(output: impl Write, style: Style, ranking: &Ranking) -> io::Result<()> {
    let headings = [
        "rank",
        "bid",
        "company",
        "airport_cost",
        "max_airports",
        "total",
        "airports",
        "road_length",
        "price_to_win",
        "instance_id",
    ];
    let id = match (style, ranking.instance_id.to_string()) {
        (Style::Aligned, id) => format!("{id:.SHORT_ID$}..."),
        (Style::Csv | Style::JsonLines, id) => id,
    };
    let mut writer = Writer::new(output, style, headings);
    for row in &ranking.ranked {
        writer.write([
            row.rank.into(),
            1_i64.saturating_add_unsigned(row.index).into(),
            row.bid.company.as_str().into(),
            row.bid.airport_cost.into(),
            row.bid.max_airports.into(),
            row.cost.total.into(),
            row.cost.airports.into(),
            row.cost.road_length.into(),
            row.price_to_win.into(),
            id.as_str().into(),
        ])?;
    }
    writer.flush()
}

pub(crate) fn write_plan(
    output: impl Write,
    style: Style,
    plan: &Plan,
    airport_cost: i64,
) -> io::Result<()> {
    let headings = ["kind", "name", "x", "y", "end_name", "end_x", "end_y", "cost", "wkt"];
    let mut writer = Writer::new(output, style, headings);
    let mut write = |kind: &str, start: &Town, end: Option<&Town>, cost: i64, wkt: String| {
        writer.write([
            kind.into(),
            start.name.as_str().into(),
            start.x.into(),
            start.y.into(),
            end.map(|end| end.name.as_str()).into(),
            end.map(|end| end.x).into(),
            end.map(|end| end.y).into(),
            cost.into(),
            wkt.as_str().into(),
        ])
    };
    for town in &plan.airports {
        write("airport", town, None, airport_cost, format!("POINT ({} {})", town.x, town.y))?;
    }
    for Road { start, end, length } in &plan.roads {
        let wkt = format!("LINESTRING ({} {}, {} {})", start.x, start.y, end.x, end.y);
        write("road", start, Some(end), *length, wkt)?;
    }
    writer.flush()
}

pub(crate) fn write_curve(output: impl Write, style: Style, curve: &CostCurve) -> io::Result<()> {
    let mut writer = Writer::new(output, style, ["from_airport_cost", "airports", "road_length"]);
    for segment in &curve.segments {
        writer.write([
            segment.from_airport_cost.into(),
            segment.airports.into(),
            segment.road_length.into(),
        ])?;
    }
    writer.flush()
}

/// An instance that cannot be described has empty counts.
pub(crate) fn write_instances(
    output: impl Write,
    style: Style,
    instances: &[ListedInstance],
) -> io::Result<()> {
    let headings = ["id", "names", "town_count", "region_count", "min_airports"];
    let mut writer = Writer::new(output, style, headings);
    for listed in instances {
        let instance = listed.instance.as_ref().ok();
        writer.write([
            listed.id.to_string().as_str().into(),
            listed.names.join(" ").as_str().into(),
            instance.map(|instance| instance.town_count).into(),
            instance.map(|instance| instance.region_count).into(),
            instance.map(|instance| instance.min_airports).into(),
        ])?;
    }
    writer.flush()
}
