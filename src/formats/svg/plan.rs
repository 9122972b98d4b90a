//! A plan as a map.

use super::{
    axis::Plot,
    labels::Space,
    page::{
        Area, BLUE, Font, INK, MUTED, ORANGE, PLOT_LEFT, PLOT_RIGHT, PLOT_TOP, Page, SIDE_LEFT,
        counted, grouped,
    },
    runs::Runs,
};
use crate::model::{Bid, Cost, Plan, Region, Town};

const REGION_FILL: &str = "#dcebd5";
const REGION_EDGE: &str = "#8db580";
const REGION_FONT: Font = Font::new(12.0, "#3f6b34");
/// An aeroplane within 7 pixels of the origin, heading north.
const AEROPLANE: &str = "m0-7 1.2 1.6v3.2l5.3 3.4v1.5l-5.3-1.6v3l1.8 1.4v1.1l-3-.8-3 .8v-1.1l1.8-1.4v-3l-5.3 1.6v-1.5l5.3-3.4v-3.2z";
const AIRPORT_RADIUS: f64 = 10.0;
const TOWN_RADIUS: f64 = 3.5;
/// With more towns than this, symbols and names would bury the roads.
const MAX_DETAILED_TOWNS: usize = 500;
/// More airports than this are dots.
const MAX_AIRPORT_SYMBOLS: usize = 150;
/// More regions than this merge into one shape, without outlines or names.
const MAX_OUTLINED_REGIONS: usize = 2000;
const MAX_NAME_WIDTH: f64 = 160.0;

/// Draws `plan`, whose bid and cost these are.
pub(crate) fn draw_plan(plan: &Plan, bid: &Bid, cost: Cost) -> String {
    let picture = Picture::new(plan);
    let title = match bid.company.as_str() {
        "" => "Build plan".to_owned(),
        company => format!("Build plan for {company}"),
    };
    let subtitle = format!(
        "The cheapest way to serve {}, at {} an airport and with at most {}",
        counted(plan.airports.len() + plan.roads.len(), "town"),
        grouped(bid.airport_cost),
        counted(usize::try_from(bid.max_airports).unwrap_or(usize::MAX), "airport"),
    );
    let mut page = Page::new(&title, &subtitle, plan.instance_id, picture.plot.area.bottom + 24.0);
    picture.plot.draw_axes(&mut page);
    picture.draw_regions(&mut page);
    picture.draw_network(&mut page);
    picture.draw_names(&mut page);

    let airports = format!("{} at {}", grouped(cost.airports), grouped(bid.airport_cost));
    let mut y =
        page.figure(PLOT_TOP + 6.0, "Total cost", &grouped(cost.total), "airports and roads");
    y = page.figure(
        y,
        "Airports",
        &grouped(cost.total.saturating_sub(cost.road_length)),
        &airports,
    );
    y = page.figure(y, "Roads", &grouped(cost.road_length), &counted(plan.roads.len(), "road"));
    picture.draw_legend(&mut page, y + 4.0);
    page.finish()
}

struct Picture<'a> {
    plan: &'a Plan,
    /// The towns without an airport.
    others: Vec<&'a Town>,
    plot: Plot,
    is_detailed: bool,
    has_airport_symbols: bool,
}

impl<'a> Picture<'a> {
    fn new(plan: &'a Plan) -> Self {
        let mut airports: Vec<_> = plan.airports.iter().map(|town| (town.x, town.y)).collect();
        airports.sort_unstable();
        let mut others: Vec<&Town> =
            plan.roads.iter().flat_map(|road| [&road.start, &road.end]).collect();
        others.sort_unstable_by_key(|town| (town.x, town.y));
        others.dedup_by_key(|town| (town.x, town.y));
        others.retain(|town| airports.binary_search(&(town.x, town.y)).is_err());
        Self {
            plan,
            plot: frame(plan.airports.iter().chain(others.iter().copied()), &plan.regions),
            is_detailed: airports.len() + others.len() <= MAX_DETAILED_TOWNS,
            has_airport_symbols: airports.len() <= MAX_AIRPORT_SYMBOLS,
            others,
        }
    }

    /// On whole pixels, as roads are.
    fn place(&self, town: &Town) -> [f64; 2] {
        self.plot.place([town.x.into(), town.y.into()]).map(f64::round)
    }

    /// The regions that are in view, cut to the frame.
    fn regions(&self) -> impl Iterator<Item = (&Region, Area)> {
        let frame = self.plot.area;
        self.plan.regions.iter().filter_map(move |region| {
            let corners = [[region.min_x, region.min_y], [region.max_x, region.max_y]];
            let [one, other] = corners.map(|corner| self.plot.place(corner.map(f64::from)));
            let cut = |[x, y]: [f64; 2]| {
                [x.clamp(frame.left, frame.right), y.clamp(frame.top, frame.bottom)]
            };
            Area::between(one, other)
                .touches(frame)
                .then(|| (region, Area::between(cut(one), cut(other))))
        })
    }

    fn draw_regions(&self, page: &mut Page) {
        if self.plan.regions.len() > MAX_OUTLINED_REGIONS {
            let areas = self.regions().map(|(_, area)| area);
            return Runs::covering(areas, self.plot.area).draw(page, REGION_FILL, 2.0);
        }
        for (_, area) in self.regions() {
            // A wall or a point has no area, and would not show.
            draw_region(
                page,
                Area::around(area.centre(), area.size().map(|length| length.max(1.0))),
            );
        }
    }

    fn draw_network(&self, page: &mut Page) {
        // Strokes thin out as the map fills up.
        let towns = (self.plan.airports.len() + self.others.len()) as f64;
        let road_width = ((1000.0 / towns.sqrt()).round() / 10.0).clamp(0.5, 2.5);
        let mut roads = Runs::default();
        for road in &self.plan.roads {
            roads.add(self.place(&road.start), self.place(&road.end));
        }
        let dots = |towns: &mut dyn Iterator<Item = &Town>| {
            let mut dots = Runs::default();
            towns.map(|town| self.place(town)).for_each(|point| dots.add(point, point));
            dots
        };
        roads.draw(page, BLUE, road_width);
        if self.is_detailed {
            self.others.iter().for_each(|town| self.draw_town(page, self.place(town)));
        } else {
            dots(&mut self.others.iter().copied()).draw(page, INK, 1.5 * road_width);
        }
        if self.has_airport_symbols {
            self.plan.airports.iter().for_each(|town| self.draw_airport(page, self.place(town)));
        } else {
            let size = ((1500.0 / (self.plan.airports.len() as f64).sqrt()).round() / 10.0)
                .clamp(1.0, 8.0);
            dots(&mut self.plan.airports.iter()).draw(page, ORANGE, size);
        }
    }

    fn draw_town(&self, page: &mut Page, point: [f64; 2]) {
        if self.is_detailed {
            page.circle(point, TOWN_RADIUS, "#fff", INK)
        } else {
            page.circle(point, 2.5, INK, "none")
        }
    }

    fn draw_airport(&self, page: &mut Page, point @ [x, y]: [f64; 2]) {
        if self.has_airport_symbols {
            page.circle(point, AIRPORT_RADIUS, ORANGE, "#fff");
            page.markup(format_args!("<path d=\"M{x} {y}{AEROPLANE}\" fill=\"#fff\"/>"));
        } else {
            page.circle(point, 4.0, ORANGE, "none");
        }
    }

    /// Airports get their names first, then regions, then towns: each where it covers nothing.
    fn draw_names(&self, page: &mut Page) {
        let mut space = Space::new(self.plot.area);
        let airports = if self.has_airport_symbols || self.is_detailed {
            &self.plan.airports[..]
        } else {
            &[]
        };
        let (others, roads) = if self.is_detailed {
            (&self.others[..], &self.plan.roads[..])
        } else {
            (&[][..], &[][..])
        };
        for town in airports {
            space.take(Area::around(self.place(town), [1.5 * AIRPORT_RADIUS; 2]));
        }
        for town in others {
            space.take(Area::around(self.place(town), [2.0 * TOWN_RADIUS; 2]));
        }
        for road in roads {
            space.take(Area::between(self.place(&road.start), self.place(&road.end)));
        }

        let name_town =
            |page: &mut Page, space: &mut Space, town: &Town, font: Font, gaps: [f64; 2]| {
                let name = font.fit(&town.name, MAX_NAME_WIDTH);
                let size = [font.width_of(&name), font.size];
                if !name.is_empty()
                    && let Some(centre) =
                        gaps.into_iter().find_map(|gap| space.beside(self.place(town), gap, size))
                {
                    if !self.is_detailed {
                        page.rect(
                            Area::around(centre, size.map(|length| length + 4.0)),
                            "fill=\"#fff\" opacity=\".85\"",
                        );
                    }
                    page.text(centre, font.centred(), &name);
                }
            };
        for town in airports {
            name_town(page, &mut space, town, Font::new(13.0, INK).bold(), [8.0, 12.0]);
        }
        let named =
            self.regions().take(MAX_OUTLINED_REGIONS).filter(|(region, _)| !region.name.is_empty());
        for (region, area) in named {
            let size = [REGION_FONT.width_of(&region.name) + 6.0, REGION_FONT.size + 4.0];
            if area.contains(Area::around(area.centre(), size))
                && let Some(centre) = space.among([area.centre()], size)
            {
                page.text(centre, REGION_FONT.centred(), &region.name);
            }
        }
        for town in others {
            name_town(page, &mut space, town, Font::new(12.0, INK), [4.0, 7.0]);
        }
    }

    fn draw_legend(&self, page: &mut Page, top: f64) {
        let key = |row: f64| [SIDE_LEFT + 12.0, top + 28.0 * row];
        self.draw_airport(page, key(0.0));
        self.draw_town(page, key(1.0));
        page.line([SIDE_LEFT, key(2.0)[1]], [SIDE_LEFT + 24.0, key(2.0)[1]], BLUE, 2.5);
        draw_region(page, Area::around(key(3.0), [24.0, 14.0]));
        let entries =
            ["Town with an airport", "Town served by road", "Road", "Region closed to roads"];
        for (row, entry) in (0..).zip(entries) {
            page.text([SIDE_LEFT + 36.0, key(f64::from(row))[1]], Font::new(13.0, INK), entry);
        }
        let note = Font::new(12.0, MUTED);
        page.text([SIDE_LEFT, key(4.3)[1]], note, "One step along an axis costs 1.");
        page.text([SIDE_LEFT, key(5.0)[1]], note, "Roads that cross do not join.");
    }
}

fn draw_region(page: &mut Page, area: Area) {
    page.rect(area, format_args!("fill=\"{REGION_FILL}\" stroke=\"{REGION_EDGE}\""));
}

/// A view of all towns and the regions near them, with the same scale on both axes.
fn frame<'a>(towns: impl Iterator<Item = &'a Town> + Clone, regions: &[Region]) -> Plot {
    let extent = |values: &mut dyn Iterator<Item = f64>| {
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
            [low.min(value), high.max(value)]
        })
    };
    let x = extent(&mut towns.clone().map(|town| town.x.into()));
    let y = extent(&mut towns.map(|town| town.y.into()));
    let span = (x[1] - x[0]).max(y[1] - y[0]).max(4.0);
    // A vast region must not shrink the towns to a speck.
    let widen = |[low, high]: [f64; 2], edges: fn(&Region) -> [i32; 2]| {
        let edges = regions.iter().flat_map(edges).map(f64::from);
        let near = edges.filter(|edge| (low - span / 4.0..=high + span / 4.0).contains(edge));
        let [low, high] = extent(&mut near.chain([low, high]));
        (low.midpoint(high), high - low + span / 7.0)
    };
    let (centre_x, range_x) = widen(x, |region| [region.min_x, region.max_x]);
    let (centre_y, range_y) = widen(y, |region| [region.min_y, region.max_y]);

    let width = PLOT_RIGHT - PLOT_LEFT;
    let height = (width * range_y / range_x).clamp(460.0, width).round();
    let per_pixel = (range_x / width).max(range_y / height).max(span / width);
    let range =
        |centre: f64, pixels: f64| [-0.5, 0.5].map(|side| centre + side * pixels * per_pixel);
    Plot {
        area: Area::between([PLOT_LEFT, PLOT_TOP], [PLOT_RIGHT, PLOT_TOP + height]),
        x: range(centre_x, width),
        y: range(centre_y, height),
    }
}
