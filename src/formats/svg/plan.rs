//! A plan's page: the map, its totals, a legend, and a close-up where the map is crowded.

use super::{
    axis::Plot,
    frame,
    names::draw_names,
    page::{
        Area, BLUE, Font, INK, MUTED, PLOT_TOP, Page, RULE, SIDE_LEFT, SIDE_RIGHT, counted, grouped,
    },
    view::{Symbols, View, draw_region},
};
use crate::model::{Bid, Cost, Plan, Town};

const CLOSE_UP: Area =
    Area { left: SIDE_LEFT, top: 600.0, right: SIDE_RIGHT, bottom: 600.0 + SIDE_RIGHT - SIDE_LEFT };
const NOTE: Font = Font::new(12.0, MUTED);

/// Draws `plan`, whose bid and cost these are.
pub(crate) fn draw_plan(plan: &Plan, bid: &Bid, cost: Cost) -> String {
    let served = served_by_road(plan);
    let towns: Vec<&Town> = plan.airports.iter().chain(served.iter().copied()).collect();
    let symbols = Symbols::suiting(towns.len(), plan.airports.len());
    let whole = frame::whole(&towns, &plan.regions);
    let close_up = if symbols.for_towns { None } else { frame::close_up(&towns, &whole, CLOSE_UP) };

    let title = match bid.company.as_str() {
        "" => "Build plan".to_owned(),
        company => format!("Build plan for {company}"),
    };
    let subtitle = format!(
        "The cheapest way to serve {}, at {} an airport and with at most {}",
        counted(towns.len(), "town"),
        grouped(bid.airport_cost),
        counted(usize::try_from(bid.max_airports).unwrap_or(usize::MAX), "airport"),
    );
    let bottom = whole.area.bottom.max(close_up.map_or(0.0, |plot| plot.area.bottom));
    let mut page = Page::new(&title, &subtitle, plan.instance_id, bottom + 24.0);

    whole.draw_axes(&mut page, [90.0; 2]);
    let view = View::new(plan, &served, whole, symbols);
    view.draw(&mut page);
    draw_names(&mut page, &view);
    let y = draw_totals(&mut page, plan, bid, cost);
    draw_legend(&mut page, symbols, y + 4.0);
    if let Some(plot) = close_up {
        draw_close_up(&mut page, &View::new(plan, &served, plot, symbols), &whole);
    }
    page.finish()
}

/// The towns without an airport.
fn served_by_road(plan: &Plan) -> Vec<&Town> {
    let mut airports: Vec<_> = plan.airports.iter().map(|town| (town.x, town.y)).collect();
    airports.sort_unstable();
    let mut towns: Vec<_> = plan.roads.iter().flat_map(|road| [&road.start, &road.end]).collect();
    towns.sort_unstable_by_key(|town| (town.x, town.y));
    towns.dedup_by_key(|town| (town.x, town.y));
    towns.retain(|town| airports.binary_search(&(town.x, town.y)).is_err());
    towns
}

/// Returns the height at which they end.
fn draw_totals(page: &mut Page, plan: &Plan, bid: &Bid, cost: Cost) -> f64 {
    let airports = format!("{} at {}", grouped(cost.airports), grouped(bid.airport_cost));
    let figures = [
        ("Total cost", cost.total, "airports and roads".to_owned()),
        ("Airports", cost.total.saturating_sub(cost.road_length), airports),
        ("Roads", cost.road_length, counted(plan.roads.len(), "road")),
    ];
    figures.iter().fold(PLOT_TOP + 6.0, |y, (caption, figure, remark)| {
        page.figure(y, caption, &grouped(*figure), remark)
    })
}

fn draw_legend(page: &mut Page, symbols: Symbols, top: f64) {
    let key = |row: f64| [SIDE_LEFT + 12.0, top + 28.0 * row];
    symbols.draw_airport(page, key(0.0));
    symbols.draw_town(page, key(1.0));
    page.line([SIDE_LEFT, key(2.0)[1]], [SIDE_LEFT + 24.0, key(2.0)[1]], BLUE, 2.5);
    draw_region(page, Area::around(key(3.0), [24.0, 14.0]));
    let entries = ["Town with an airport", "Town served by road", "Road", "Region closed to roads"];
    for (row, entry) in (0..).zip(entries) {
        page.text([SIDE_LEFT + 36.0, key(f64::from(row))[1]], Font::new(13.0, INK), entry);
    }
    page.text([SIDE_LEFT, key(4.3)[1]], NOTE, "One step along an axis costs 1.");
    page.text([SIDE_LEFT, key(5.0)[1]], NOTE, "Roads that cross do not join.");
}

/// Draws `view`, and rings its place on the `whole` map.
fn draw_close_up(page: &mut Page, view: &View<'_>, whole: &Plot) {
    let Plot { area, x, y } = view.plot;
    let spot = Area::between(whole.place([x[0], y[0]]), whole.place([x[1], y[1]]));
    let radius = (0.75 * spot.size()[0]).max(12.0).round();
    page.ring(spot.centre(), radius, "#fff", 5.0);
    page.ring(spot.centre(), radius, INK, 2.0);

    let caption = Font::new(13.0, INK).bold();
    page.text([area.left, area.top - 14.0], caption, "Close-up of the ringed spot");
    page.rect(area, format_args!("fill=\"none\" stroke=\"{RULE}\""));
    view.draw(page);
    let width = grouped((x[1] - x[0]).round() as i64);
    page.text([area.left, area.bottom + 15.0], NOTE, &format!("{width} steps across"));
}
