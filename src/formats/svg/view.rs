//! The regions, roads, towns and airports that lie within a frame.

use super::{
    axis::Plot,
    page::{Area, BLUE, INK, ORANGE, Page},
    runs::Runs,
};
use crate::model::{Plan, Town};

const REGION_FILL: &str = "#dcebd5";
const REGION_EDGE: &str = "#8db580";
/// An aeroplane within 7 pixels of the origin, heading north.
const AEROPLANE: &str = "m0-7 1.2 1.6v3.2l5.3 3.4v1.5l-5.3-1.6v3l1.8 1.4v1.1l-3-.8-3 .8v-1.1l1.8-1.4\
                         v-3l-5.3 1.6v-1.5l5.3-3.4v-3.2z";
pub(super) const AIRPORT_RADIUS: f64 = 10.0;
pub(super) const TOWN_RADIUS: f64 = 3.5;
const MAX_TOWN_SYMBOLS: usize = 500;
const MAX_AIRPORT_SYMBOLS: usize = 150;
/// More regions than this merge into one shape, without outlines or names.
pub(super) const MAX_OUTLINED_REGIONS: usize = 2000;

/// What gets a symbol. The rest are dots, since so many symbols would bury the roads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Symbols {
    pub for_towns: bool,
    pub for_airports: bool,
}

impl Symbols {
    pub fn suiting(towns: usize, airports: usize) -> Self {
        Self { for_towns: towns <= MAX_TOWN_SYMBOLS, for_airports: airports <= MAX_AIRPORT_SYMBOLS }
    }

    pub fn draw_town(self, page: &mut Page, point: [f64; 2]) {
        if self.for_towns {
            page.circle(point, TOWN_RADIUS, "#fff", INK);
        } else {
            page.circle(point, 2.5, INK, "none");
        }
    }

    pub fn draw_airport(self, page: &mut Page, point @ [x, y]: [f64; 2]) {
        if self.for_airports {
            page.circle(point, AIRPORT_RADIUS, ORANGE, "#fff");
            page.markup(format_args!("<path d=\"M{x} {y}{AEROPLANE}\" fill=\"#fff\"/>"));
        } else {
            page.circle(point, 4.0, ORANGE, "none");
        }
    }
}

/// A town's name, and its place on the page.
pub(super) type Spot<'a> = (&'a str, [f64; 2]);

/// Part of a plan, placed on the page and cut to the frame.
pub(super) struct View<'a> {
    pub plot: Plot,
    pub symbols: Symbols,
    pub regions: Vec<(&'a str, Area)>,
    pub roads: Vec<Area>,
    pub airports: Vec<Spot<'a>>,
    /// The towns without an airport.
    pub served: Vec<Spot<'a>>,
}

impl<'a> View<'a> {
    pub fn new(plan: &'a Plan, served: &[&'a Town], plot: Plot, symbols: Symbols) -> Self {
        let place = |x: i32, y: i32| plot.place([x.into(), y.into()]);
        // On whole pixels, so that roads are sharp and meet their towns.
        let pixel = |town: &Town| place(town.x, town.y).map(f64::round);
        let spot = |town: &'a Town| {
            let point = pixel(town);
            plot.area.contains(Area::between(point, point)).then_some((town.name.as_str(), point))
        };
        let regions = plan.regions.iter().filter_map(|region| {
            let (min, max) = (place(region.min_x, region.min_y), place(region.max_x, region.max_y));
            Some((region.name.as_str(), Area::between(min, max).within(plot.area)?))
        });
        let roads = (plan.roads.iter()).filter_map(|road| {
            Area::between(pixel(&road.start), pixel(&road.end)).within(plot.area)
        });
        Self {
            plot,
            symbols,
            regions: regions.collect(),
            roads: roads.collect(),
            airports: plan.airports.iter().filter_map(spot).collect(),
            served: served.iter().copied().filter_map(spot).collect(),
        }
    }

    pub fn draw(&self, page: &mut Page) {
        self.draw_regions(page);
        let road_width = self.size_for(self.roads.len(), 0.06).clamp(0.5, 2.5);
        let mut roads = Runs::default();
        for road in &self.roads {
            roads.add([road.left, road.top], [road.right, road.bottom]);
        }
        if self.symbols.for_towns {
            roads.draw(page, BLUE, road_width);
            self.served.iter().for_each(|&(_, point)| self.symbols.draw_town(page, point));
        } else {
            // Where towns fill every pixel, they would hide the roads if they came second.
            let size = self.size_for(self.served.len(), 0.16).clamp(0.6, 5.5);
            dots(&self.served).draw(page, INK, size);
            roads.draw(page, BLUE, road_width);
        }
        if self.symbols.for_airports {
            self.airports.iter().for_each(|&(_, point)| self.symbols.draw_airport(page, point));
        } else {
            let size = self.size_for(self.airports.len(), 0.16).clamp(0.8, 8.0);
            dots(&self.airports).draw(page, ORANGE, size);
        }
    }

    fn draw_regions(&self, page: &mut Page) {
        let areas = self.regions.iter().map(|&(_, area)| area);
        if self.regions.len() > MAX_OUTLINED_REGIONS {
            return Runs::covering(areas, self.plot.area).draw(page, REGION_FILL, 2.0);
        }
        for area in areas {
            // A wall or a point has no area, and would not show.
            draw_region(page, Area::around(area.centre(), area.size().map(|side| side.max(1.0))));
        }
    }

    /// This share of the distance between `count` evenly spread marks, so that marks thin out as
    /// the view fills up.
    fn size_for(&self, count: usize, share: f64) -> f64 {
        let [width, height] = self.plot.area.size();
        (10.0 * share * (width * height / count.max(1) as f64).sqrt()).round() / 10.0
    }
}

fn dots(spots: &[Spot<'_>]) -> Runs {
    let mut dots = Runs::default();
    spots.iter().for_each(|&(_, point)| dots.add(point, point));
    dots
}

pub(super) fn draw_region(page: &mut Page, area: Area) {
    page.rect(area, format_args!("fill=\"{REGION_FILL}\" stroke=\"{REGION_EDGE}\""));
}
