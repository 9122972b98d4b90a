//! Draws any number of dots, lines and rectangles in a size that the page bounds.
//!
//! A browser takes seconds over 200,000 elements, and most of them would cover one another. So
//! each is snapped to whole pixels, and those that meet are drawn as one run.

use super::page::{Area, Page};

/// Renderers slow down on a very long path, and XML parsers refuse one.
const RUNS_IN_A_PATH: usize = 2000;

/// Straight strokes, as `(is_vertical, row or column, from, to)`.
#[derive(Default)]
pub(super) struct Runs(Vec<(bool, i32, i32, i32)>);

impl Runs {
    /// Adds a horizontal or vertical stroke, or a dot if both ends are the same.
    pub fn add(&mut self, start: [f64; 2], end: [f64; 2]) {
        let [[x1, y1], [x2, y2]] = [start, end].map(|point| point.map(pixel));
        self.0.push(if y1 == y2 {
            (false, y1, x1.min(x2), x1.max(x2))
        } else {
            (true, x1, y1.min(y2), y1.max(y2))
        });
    }

    /// The rows of pixels that `areas` cover. They all lie within `bounds`.
    pub fn covering(areas: impl Iterator<Item = Area>, bounds: Area) -> Self {
        let [left, top] = [bounds.left, bounds.top].map(pixel);
        let [width, height] = bounds.size().map(|length| length as usize + 3);
        // Each area marks only its corners; running sums then count the areas over each pixel.
        let mut marks = vec![vec![0_i64; width]; height];
        for area in areas {
            let columns = [pixel(area.left), pixel(area.right) + 1].map(|x| (x - left) as usize);
            let rows = [pixel(area.top), pixel(area.bottom) + 1].map(|y| (y - top) as usize);
            for (row, column, mark) in [(0, 0, 1), (0, 1, -1), (1, 0, -1), (1, 1, 1)] {
                marks[rows[row]][columns[column]] += mark;
            }
        }
        let mut runs = Self::default();
        let mut depths = vec![0; width];
        for (y, row) in (top..).zip(&marks) {
            let mut change = 0;
            for ((x, mark), depth) in (left..).zip(row).zip(&mut depths) {
                change += mark;
                *depth += change;
                if *depth > 0 {
                    runs.0.push((false, y, x, x));
                }
            }
        }
        runs
    }

    pub fn draw(mut self, page: &mut Page, colour: &str, width: f64) {
        self.0.sort_unstable();
        self.0.dedup_by(|next, run| {
            let meets = (next.0, next.1) == (run.0, run.1) && next.2 <= run.3 + 1;
            if meets {
                run.3 = run.3.max(next.3);
            }
            meets
        });
        page.markup(format_args!(
            "<g fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linecap=\"round\">"
        ));
        for runs in self.0.chunks(RUNS_IN_A_PATH) {
            let (mut path, mut pen) = (String::new(), [0, 0]);
            for &(is_vertical, across, from, to) in runs {
                let (command, start, end) = if is_vertical {
                    ('v', [across, from], [across, to])
                } else {
                    ('h', [from, across], [to, across])
                };
                path +=
                    &format!("m{} {}{command}{}", start[0] - pen[0], start[1] - pen[1], to - from);
                pen = end;
            }
            page.markup(format_args!("<path d=\"{path}\"/>"));
        }
        page.markup("</g>");
    }
}

fn pixel(position: f64) -> i32 {
    position.round() as i32
}
