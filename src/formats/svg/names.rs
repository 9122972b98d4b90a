//! Names on a map, each only where it covers no road, town or other name.

use super::{
    labels::Space,
    page::{Area, Font, INK, Page},
    view::{AIRPORT_RADIUS, MAX_OUTLINED_REGIONS, Spot, TOWN_RADIUS, View},
};

const AIRPORT_FONT: Font = Font::new(13.0, INK).bold().centred();
const TOWN_FONT: Font = Font::new(12.0, INK).centred();
const REGION_FONT: Font = Font::new(12.0, "#3f6b34").centred();
const MAX_WIDTH: f64 = 160.0;
const LINE_HEIGHT: f64 = 15.0;
/// A name within this square around another town could be taken for that town's.
const NEIGHBOURHOOD: [f64; 2] = [32.0; 2];

/// Airports get their names first, then regions, then towns.
pub(super) fn draw_names(page: &mut Page, view: &View<'_>) {
    let is_roomy = view.symbols.for_towns;
    let airports = if is_roomy || view.symbols.for_airports { &view.airports[..] } else { &[] };
    let served = if is_roomy { &view.served[..] } else { &[] };
    let roads = if is_roomy { &view.roads[..] } else { &[] };
    let regions = if view.regions.len() <= MAX_OUTLINED_REGIONS { &view.regions[..] } else { &[] };

    let mut space = Space::new(view.plot.area);
    for (spots, size) in [(airports, 1.5 * AIRPORT_RADIUS), (served, 2.0 * TOWN_RADIUS)] {
        for &(_, point) in spots {
            space.take(Area::around(point, [size; 2]));
            space.avoid(Area::around(point, NEIGHBOURHOOD));
        }
    }
    roads.iter().for_each(|&road| space.take(road));
    regions.iter().for_each(|&(_, area)| space.avoid(area));

    let mut names = Names { page, space, needs_backing: !is_roomy };
    airports.iter().for_each(|&spot| names.town(spot, AIRPORT_FONT, [8.0, 12.0]));
    regions.iter().for_each(|&(name, area)| names.region(name, area));
    served.iter().for_each(|&spot| names.town(spot, TOWN_FONT, [4.0, 7.0]));
}

struct Names<'a> {
    page: &'a mut Page,
    space: Space,
    /// The map is too crowded to keep names off the roads.
    needs_backing: bool,
}

impl Names<'_> {
    fn town(&mut self, (name, point): Spot<'_>, font: Font, gaps: [f64; 2]) {
        let name = font.fit(name, MAX_WIDTH);
        let size = [font.width_of(&name), font.size];
        if !name.is_empty()
            && let Some(centre) = self.space.beside(point, gaps, size)
        {
            if self.needs_backing {
                let backing = Area::around(centre, size.map(|side| side + 4.0));
                self.page.rect(backing, "fill=\"#fff\" opacity=\".85\"");
            }
            self.page.text(centre, font, &name);
        }
    }

    /// Sets the name within the region: across it, or else up it.
    fn region(&mut self, name: &str, area: Area) {
        let ([x, y], [width, height]) = (area.centre(), area.size());
        let lines = REGION_FONT.wrap(name, width - 6.0);
        let widest = lines.iter().map(|line| REGION_FONT.width_of(line)).reduce(f64::max);
        let Some(widest) = widest else { return };
        let mut fits = |size: [f64; 2]| {
            size[0] <= width && size[1] <= height && self.space.among([[x, y]], size).is_some()
        };
        let block = LINE_HEIGHT * lines.len() as f64;
        if fits([widest + 6.0, block]) {
            for (row, line) in (0..).zip(&lines) {
                let y = y - block / 2.0 + LINE_HEIGHT * (f64::from(row) + 0.5);
                self.page.text([x, y], REGION_FONT, line);
            }
        } else if fits([LINE_HEIGHT, REGION_FONT.width_of(name) + 6.0]) {
            self.page.markup(format_args!("<g transform=\"rotate(-90 {x:.1} {y:.1})\">"));
            self.page.text([x, y], REGION_FONT, name);
            self.page.markup("</g>");
        }
    }
}
