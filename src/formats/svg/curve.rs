//! The picture of a cost curve: the total above, and the number of airports below.

use super::{
    axis::{Interval, Notation, Plot},
    canvas::{BLUE, CAPTION_FONT, Canvas, KeyFigure, PLOT_LEFT, PLOT_RIGHT, PLOT_TOP},
    geometry::{Area, Dimensions, Position, at},
    leaders::LeadingBids,
};
use crate::{
    formats::amounts::{counted, money_text, road_price_in_force, road_price_text},
    model::{CostCurve, CurveSegment, MAX_AIRPORT_COST, RankedBid, Units},
};

const TOTALS_AREA: Area =
    Area { left: PLOT_LEFT, top: PLOT_TOP + 20.0, right: PLOT_RIGHT, bottom: 484.0 };
const AIRPORTS_AREA: Area = Area { left: PLOT_LEFT, top: 548.0, right: PLOT_RIGHT, bottom: 678.0 };
const CHART_GRID_SPACING: Dimensions = Dimensions { width: 90.0, height: 36.0 };
/// How far above its plot a caption is.
const CAPTION_RISE: f64 = 14.0;
/// The side panel starts level with the first caption.
const SIDE_TOP: f64 = TOTALS_AREA.top - CAPTION_RISE;

/// A cost curve, with what it was asked for and the bids to mark on it.
pub(crate) struct CurveChart<'a> {
    pub curve: &'a CostCurve,
    pub units: Option<Units>,
    /// The cap on airports that the curve was asked for with.
    pub max_airports: Option<i64>,
    /// The road price that the curve was asked for with, or 0 for the instance's.
    pub road_price: i64,
    /// The cheapest bids, cheapest first. There is room for five.
    pub leaders: &'a [RankedBid],
}

/// Draws `chart`.
pub(crate) fn draw_curve(chart: &CurveChart<'_>) -> String {
    let CurveChart { curve, units, leaders, .. } = *chart;
    let road_price = road_price_in_force(chart.road_price, units);
    let subtitle = subtitle(chart, road_price);
    let bottom = AIRPORTS_AREA.bottom + 48.0;
    let mut canvas = Canvas::new("Cost curve", &subtitle, curve.instance_id, bottom);

    let prices =
        if leaders.is_empty() { prices_until_settled(curve) } else { prices_around(leaders) };
    let corners = corners(&curve.segments, prices);
    let totals = Plot { area: TOTALS_AREA, x: prices, y: total_range(&corners, leaders) };
    let airports = Plot { area: AIRPORTS_AREA, x: prices, y: airport_range(&corners) };
    draw_axes(&mut canvas, &totals, &airports, units);
    draw_line(&mut canvas, &total_line(&totals, &corners));
    draw_line(&mut canvas, &airport_steps(&airports, &corners));

    if leaders.is_empty() {
        describe_ends(&mut canvas, &curve.segments, units);
    } else {
        let leaders = LeadingBids { bids: leaders, units, curve_road_price: road_price };
        leaders.mark(&mut canvas, &totals);
        let y = leaders.list(&mut canvas, SIDE_TOP);
        leaders.explain(&mut canvas, y, chart.max_airports.is_some());
    }
    canvas.finish()
}

fn subtitle(chart: &CurveChart<'_>, road_price: Option<i64>) -> String {
    let cap = match chart.max_airports {
        Some(cap) => format!("at most {}", counted(cap, "airport")),
        None => "no cap on their number".to_owned(),
    };
    let roads = match chart.units.zip(road_price) {
        Some((units, price)) => format!(" and roads at {}", road_price_text(price, units)),
        None => String::new(),
    };
    format!("The cheapest total for each price of an airport, with {cap}{roads}")
}

/// The prices of the leading bids, with a margin on both sides.
fn prices_around(leaders: &[RankedBid]) -> Interval {
    let prices = Interval::spanning(leaders.iter().map(|leader| leader.bid.airport_cost as f64));
    let margin = (prices.length() / 3.0).max(prices.high / 10.0).max(4.0);
    Interval {
        low: (prices.low - margin).max(0.0),
        high: (prices.high + margin).min(MAX_AIRPORT_COST as f64),
    }
}

/// The prices from 0 to a little past the one at which roads have replaced 98% of the airports that
/// they can. Otherwise a few very long roads would squeeze the curve's bend into a corner.
fn prices_until_settled(curve: &CostCurve) -> Interval {
    let most = curve.segments.first().map_or(0, |segment| segment.airports);
    let fewest = curve.segments.last().map_or(0, |segment| segment.airports);
    let settled_airports = fewest + most.saturating_sub(fewest) / 50;
    let settled = curve.segments.iter().find(|segment| segment.airports <= settled_airports);
    let settled_price = settled.map_or(0.0, |segment| segment.from_airport_cost as f64);
    Interval { low: 0.0, high: (settled_price * 1.25).max(10.0) }
}

fn total_range(corners: &[CurveCorner], leaders: &[RankedBid]) -> Interval {
    let on_curve = corners.iter().map(CurveCorner::total);
    let of_bids = leaders.iter().map(|leader| leader.cost.total as f64);
    let totals = Interval::spanning(on_curve.chain(of_bids));
    let margin = (totals.length() * 0.08).max(1.0);
    Interval { low: (totals.low - margin).max(0.0), high: totals.high + margin }
}

fn airport_range(corners: &[CurveCorner]) -> Interval {
    let most = corners.first().map_or(1.0, CurveCorner::airports);
    Interval { low: 0.0, high: most * 1.15 }
}

/// A price at which the drawn line starts, bends or ends, and the segment that holds from there on.
struct CurveCorner {
    price: f64,
    segment: CurveSegment,
}

impl CurveCorner {
    fn airports(&self) -> f64 {
        self.segment.airports.into()
    }

    fn total(&self) -> f64 {
        self.segment.road_cost as f64 + self.price * self.airports()
    }
}

/// Both ends of the `shown` prices and the bends between them, but at most one bend to a pixel.
fn corners(segments: &[CurveSegment], shown: Interval) -> Vec<CurveCorner> {
    let first_price = shown.low.max(1.0);
    let bends = segments.iter().map(|segment| segment.from_airport_cost as f64);
    let mut prices = vec![first_price];
    prices.extend(bends.filter(|&price| first_price < price && price < shown.high));
    let one_pixel = shown.length() / TOTALS_AREA.width();
    prices.dedup_by(|next, kept| *next - *kept < one_pixel);
    prices.push(shown.high);

    let corner_at = |price| {
        let begun = segments.partition_point(|segment| segment.from_airport_cost as f64 <= price);
        let &segment = segments[..begun].last()?;
        Some(CurveCorner { price, segment })
    };
    prices.into_iter().filter_map(corner_at).collect()
}

fn draw_axes(canvas: &mut Canvas, totals: &Plot, airports: &Plot, units: Option<Units>) {
    let money = Notation::for_money(units);
    let in_currency = units.map(|units| format!(" in {}", units.currency())).unwrap_or_default();
    let above = |plot: &Plot| at(plot.area.left, plot.area.top - CAPTION_RISE);

    totals.draw_axes(canvas, CHART_GRID_SPACING, money, money);
    canvas.text(above(totals), CAPTION_FONT, &format!("Total cost{in_currency}"));
    airports.draw_axes(canvas, CHART_GRID_SPACING, money, Notation::WHOLE);
    canvas.text(above(airports), CAPTION_FONT, "Airports built");
    let below = at(airports.area.centre().x, airports.area.bottom + 40.0);
    canvas.text(below, CAPTION_FONT.centred(), &format!("Price of one airport{in_currency}"));
}

fn total_line(plot: &Plot, corners: &[CurveCorner]) -> Vec<Position> {
    corners.iter().map(|corner| plot.position_of(corner.price, corner.total())).collect()
}

/// The number of airports stays level from each corner to the next, and then drops.
fn airport_steps(plot: &Plot, corners: &[CurveCorner]) -> Vec<Position> {
    let mut positions = Vec::new();
    for (corner, next) in corners.iter().zip(corners.iter().skip(1)) {
        positions.push(plot.position_of(corner.price, corner.airports()));
        positions.push(plot.position_of(next.price, corner.airports()));
    }
    positions
}

fn draw_line(canvas: &mut Canvas, positions: &[Position]) {
    let points: Vec<_> =
        positions.iter().map(|Position { x, y }| format!("{x:.1},{y:.1}")).collect();
    canvas.markup(format_args!(
        "<polyline points=\"{}\" fill=\"none\" stroke=\"{BLUE}\" stroke-width=\"2.5\" \
         stroke-linejoin=\"round\"/>",
        points.join(" ")
    ));
}

/// Fills the side panel with the plans at the lowest and at the highest prices.
fn describe_ends(canvas: &mut Canvas, segments: &[CurveSegment], units: Option<Units>) {
    let price_of = |segment: &CurveSegment| money_text(segment.from_airport_cost, units);
    let mut y = SIDE_TOP;
    let mut describe = |caption: String, segment: &CurveSegment| {
        let figure = counted(segment.airports, "airport");
        let remark = match segment.road_length {
            0 => "and no roads".to_owned(),
            _ => format!("and roads that cost {}", money_text(segment.road_cost, units)),
        };
        y = canvas.key_figure(y, &KeyFigure { caption, figure, remark });
    };
    match segments {
        [] => {}
        [only] => describe("At every price".to_owned(), only),
        [first, .., last] => {
            describe(format!("At a price of {}", price_of(first)), first);
            describe(format!("From a price of {}", price_of(last)), last);
        }
    }
    let note =
        "As the price rises, each road that has become cheaper than an airport replaces one.";
    canvas.side_note(y, note);
}
