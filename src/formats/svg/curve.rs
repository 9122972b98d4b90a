//! A cost curve as a chart: the total above, and the number of airports below.

use super::{
    axis::Plot,
    labels::Space,
    page::{
        Area, BLUE, Font, INK, MUTED, ORANGE, PLOT_LEFT, PLOT_RIGHT, PLOT_TOP, Page, SIDE_LEFT,
        SIDE_RIGHT, counted, grouped,
    },
};
use crate::model::{CostCurve, CurveSegment, MAX_AIRPORT_COST, RankedBid};

const TOTALS: Area =
    Area { left: PLOT_LEFT, top: PLOT_TOP + 20.0, right: PLOT_RIGHT, bottom: 484.0 };
const AIRPORTS: Area = Area { left: PLOT_LEFT, top: 548.0, right: PLOT_RIGHT, bottom: 678.0 };
const CAPTION: Font = Font::new(13.0, INK).bold();
const BADGE_RADIUS: f64 = 10.0;

/// Draws `curve`, which was asked for with this cap, and marks the `leaders` on it.
pub(crate) fn draw_curve(
    curve: &CostCurve,
    max_airports: Option<i64>,
    leaders: &[RankedBid],
) -> String {
    let cap = max_airports.map_or("no cap on their number".to_owned(), |cap| {
        format!("at most {}", counted(usize::try_from(cap).unwrap_or(usize::MAX), "airport"))
    });
    let subtitle = format!("The cheapest total for each price of an airport, with {cap}");
    let mut page = Page::new("Cost curve", &subtitle, curve.instance_id, AIRPORTS.bottom + 48.0);

    let prices = price_range(&curve.segments, leaders);
    let corners = corners(&curve.segments, prices);
    let totals =
        corners.iter().map(Corner::total).chain(leaders.iter().map(|bid| bid.cost.total as f64));
    let (low, high) =
        totals.fold((f64::MAX, 1.0_f64), |(low, high), total| (low.min(total), high.max(total)));
    let padding = ((high - low) * 0.08).max(1.0);
    let totals = Plot { area: TOTALS, x: prices, y: [(low - padding).max(0.0), high + padding] };
    let most = corners.first().map_or(1.0, |corner| corner.segment.airports.into());
    let airports = Plot { area: AIRPORTS, x: prices, y: [0.0, most * 1.15] };

    for (plot, caption) in [(totals, "Total cost"), (airports, "Airports built")] {
        plot.draw_axes(&mut page, [90.0, 36.0]);
        page.text([plot.area.left, plot.area.top - 14.0], CAPTION, caption);
    }
    page.text(
        [AIRPORTS.centre()[0], AIRPORTS.bottom + 40.0],
        CAPTION.centred(),
        "Price of one airport",
    );
    let line: Vec<_> =
        corners.iter().map(|corner| totals.place([corner.price, corner.total()])).collect();
    draw_line(&mut page, &line);
    let steps = corners.iter().zip(corners.iter().skip(1)).flat_map(|(corner, next)| {
        [corner.price, next.price]
            .map(|price| airports.place([price, corner.segment.airports.into()]))
    });
    draw_line(&mut page, &steps.collect::<Vec<_>>());

    if leaders.is_empty() {
        describe_ends(&mut page, &curve.segments);
    } else {
        mark_leaders(&mut page, &totals, leaders);
        let y = list_leaders(&mut page, leaders);
        let note = match max_airports {
            None => "A bid above the curve is held back by its own cap on airports.",
            Some(_) => "A bid off the curve has another cap on airports.",
        };
        draw_note(&mut page, y, &format!("The dashed line is the total to beat. {note}"));
    }
    page.finish()
}

/// The prices worth showing: those around the leading bids, or else those up to where the plan has
/// all but stopped changing. A few very long roads would otherwise squeeze the bend into a corner.
fn price_range(segments: &[CurveSegment], leaders: &[RankedBid]) -> [f64; 2] {
    let prices = leaders.iter().map(|leader| leader.bid.airport_cost as f64);
    if let (Some(low), Some(high)) = (prices.clone().reduce(f64::min), prices.reduce(f64::max)) {
        let padding = ((high - low) / 3.0).max(high / 10.0).max(4.0);
        return [(low - padding).max(0.0), (high + padding).min(MAX_AIRPORT_COST as f64)];
    }
    let airports = |segment: Option<&CurveSegment>| segment.map_or(0, |segment| segment.airports);
    let (most, fewest) = (airports(segments.first()), airports(segments.last()));
    let settled = segments
        .iter()
        .find(|s| s.airports.saturating_sub(fewest) <= most.saturating_sub(fewest) / 50);
    [0.0, (settled.map_or(0.0, |segment| segment.from_airport_cost as f64) * 1.25).max(10.0)]
}

/// A price, and the segment that holds from there on.
struct Corner {
    price: f64,
    segment: CurveSegment,
}

impl Corner {
    fn total(&self) -> f64 {
        self.segment.road_length as f64 + self.price * f64::from(self.segment.airports)
    }
}

/// Both ends of the range and the bends between them, but no more than one bend to a pixel.
fn corners(segments: &[CurveSegment], [from, to]: [f64; 2]) -> Vec<Corner> {
    let pixel = (to - from) / TOTALS.size()[0];
    let from = from.max(1.0);
    let bends = segments.iter().map(|segment| segment.from_airport_cost as f64);
    let mut prices = vec![from];
    prices.extend(bends.filter(|&price| from < price && price < to));
    prices.dedup_by(|next, kept| *next - *kept < pixel);
    prices.push(to);
    let corner = |price| {
        let begun = segments.partition_point(|segment| segment.from_airport_cost as f64 <= price);
        Some(Corner { price, segment: *segments.get(begun.checked_sub(1)?)? })
    };
    prices.into_iter().filter_map(corner).collect()
}

fn draw_line(page: &mut Page, points: &[[f64; 2]]) {
    let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    page.markup(format_args!(
        "<polyline points=\"{}\" fill=\"none\" stroke=\"{BLUE}\" stroke-width=\"2.5\" stroke-linejoin=\"round\"/>",
        points.join(" ")
    ));
}

fn describe_ends(page: &mut Page, segments: &[CurveSegment]) {
    let mut y = TOTALS.top - 14.0;
    for segment in segments.first().into_iter().chain(segments.iter().skip(1).next_back()) {
        let caption = match segment.from_airport_cost {
            1 if segments.len() == 1 => "At every price".to_owned(),
            1 => "At a price of 1".to_owned(),
            price => format!("From a price of {}", grouped(price)),
        };
        let roads = match segment.road_length {
            0 => "and no roads".to_owned(),
            length => format!("and roads that cost {}", grouped(length)),
        };
        y = page.figure(y, &caption, &counted(segment.airports as usize, "airport"), &roads);
    }
    let note =
        "As the price rises, each road that has become cheaper than an airport replaces one.";
    draw_note(page, y, note);
}

/// A line at the winning total, a dot for each bid, and its rank as near as there is room.
fn mark_leaders(page: &mut Page, plot: &Plot, leaders: &[RankedBid]) {
    let place =
        |leader: &RankedBid| plot.place([leader.bid.airport_cost as f64, leader.cost.total as f64]);
    if let Some([_, y]) = leaders.first().map(place) {
        let Area { left, right, .. } = plot.area;
        page.markup(format_args!(
            "<path d=\"M{left} {y:.1}H{right}\" stroke=\"{ORANGE}\" stroke-dasharray=\"5 4\"/>"
        ));
    }
    let mut space = Space::new(plot.area);
    leaders.iter().for_each(|leader| space.take(Area::around(place(leader), [10.0; 2])));
    let badges = leaders.iter().filter_map(|leader| {
        let [x, y] = place(leader);
        // Up and to the left, or down and to the right: away from a rising line.
        let spots = (1..9).flat_map(|ring| [-1.0, 1.0].map(|side| side * f64::from(ring)));
        let spots = spots.map(|step| [x + step * 12.0, y + step * 26.0]);
        Some((leader, space.among(spots, [2.2 * BADGE_RADIUS; 2])?))
    });
    let badges: Vec<_> = badges.collect();
    for &(leader, centre) in &badges {
        page.line(place(leader), centre, MUTED, 1.0);
    }
    for (leader, centre) in badges {
        draw_badge(page, centre, leader.rank);
    }
    for leader in leaders.iter().rev() {
        page.circle(place(leader), 5.0, colour_of(leader.rank), "#fff");
    }
}

/// Returns the height at which the list ends.
fn list_leaders(page: &mut Page, leaders: &[RankedBid]) -> f64 {
    let (left, mut y) = (SIDE_LEFT + 30.0, TOTALS.top - 14.0);
    page.text([SIDE_LEFT, y], CAPTION, "Leading bids");
    y += 32.0;
    for leader in leaders {
        let name = match leader.bid.company.as_str() {
            "" => &format!("Bid {}", grouped(leader.index.saturating_add(1))),
            company => company,
        };
        let airports = format!(
            "{} at {}",
            counted(leader.cost.airports as usize, "airport"),
            grouped(leader.bid.airport_cost)
        );
        draw_badge(page, [SIDE_LEFT + BADGE_RADIUS, y], leader.rank);
        page.text([left, y], CAPTION, &CAPTION.fit(name, SIDE_RIGHT - left));
        page.text(
            [left, y + 19.0],
            Font::new(13.0, INK),
            &format!("Total {}", grouped(leader.cost.total)),
        );
        page.text([left, y + 37.0], Font::new(12.0, MUTED), &airports);
        y += 70.0;
    }
    y
}

fn draw_badge(page: &mut Page, centre: [f64; 2], rank: u32) {
    page.circle(centre, BADGE_RADIUS, colour_of(rank), "#fff");
    page.text(centre, Font::new(12.0, "#fff").bold().centred(), &rank.to_string());
}

fn draw_note(page: &mut Page, top: f64, note: &str) {
    let font = Font::new(12.0, MUTED);
    for (row, line) in (0..).zip(font.wrap(note, SIDE_RIGHT - SIDE_LEFT)) {
        page.text([SIDE_LEFT, top + 18.0 * f64::from(row)], font, &line);
    }
}

fn colour_of(rank: u32) -> &'static str {
    if rank == 1 { ORANGE } else { INK }
}
