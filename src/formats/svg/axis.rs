//! Axes with round, exact labels.

use super::page::{Area, Font, GRID, MUTED, Page, RULE, grouped};

const FONT: Font = Font::new(12.0, MUTED);
const UNITS: [(u32, &str); 4] = [(12, "T"), (9, "B"), (6, "M"), (3, "k")];

/// A range of values, shown in an area with y pointing up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plot {
    pub area: Area,
    /// The values at the left and right edges.
    pub x: [f64; 2],
    /// The values at the bottom and top edges.
    pub y: [f64; 2],
}

impl Plot {
    /// Where a pair of values is on the page.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let share = |value: f64, [from, to]: [f64; 2]| (value - from) / (to - from);
        let [width, height] = self.area.size();
        [self.area.left + share(x, self.x) * width, self.area.bottom - share(y, self.y) * height]
    }

    /// Draws the frame, a grid whose cells have at least the size `cell`, and its labels.
    pub fn draw_axes(&self, page: &mut Page, cell: [f64; 2]) {
        let (Area { left, top, right, bottom }, [width, height]) = (self.area, self.area.size());
        for (value, label) in ticks(self.x, width / cell[0]) {
            let [x, _] = self.place([value, 0.0]);
            page.line([x, top], [x, bottom], GRID, 1.0);
            page.text([x, bottom + 15.0], FONT.centred(), &label);
        }
        for (value, label) in ticks(self.y, height / cell[1]) {
            let [_, y] = self.place([0.0, value]);
            page.line([left, y], [right, y], GRID, 1.0);
            page.text([left - 8.0, y], FONT.right_aligned(), &label);
        }
        page.rect(self.area, format_args!("fill=\"none\" stroke=\"{RULE}\""));
    }
}

/// Whole, round values within a range, at most about `most` of them, with their labels.
fn ticks([from, to]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    let mut steps = (0..36).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
    let Some(step) = steps.find(|&step| step as f64 * most >= to - from) else { return Vec::new() };
    let multiples = (from / step as f64).ceil() as i128..=(to / step as f64).floor() as i128;
    let largest = from.abs().max(to.abs());
    multiples
        .map(|multiple| multiple * step)
        .map(|value| (value as f64, label(value, step, largest)))
        .collect()
}

/// `value` in the axis's unit, as in `2.5M`, unless that would take over two decimals.
fn label(value: i128, step: i128, largest: f64) -> String {
    let fits =
        |power: u32| largest >= 10_f64.powi(power as i32).max(1e4) && step.ilog10() + 2 >= power;
    let unit = UNITS.into_iter().find(|&(power, _)| fits(power));
    let Some((power, suffix)) = unit.filter(|_| value != 0) else { return grouped(value) };
    let (size, sign) = (10_i128.pow(power), if value < 0 { "-" } else { "" });
    let whole = grouped(value.abs() / size);
    match power.saturating_sub(step.ilog10()) {
        0 => format!("{sign}{whole}{suffix}"),
        decimals => {
            let fraction = value.abs() % size / 10_i128.pow(power - decimals);
            format!("{sign}{whole}.{fraction:0width$}{suffix}", width = decimals as usize)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(from: f64, to: f64) -> Vec<String> {
        ticks([from, to], 4.0).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn labels_are_short_where_that_loses_nothing() {
        assert_eq!(labels(-6e5, 1.2e6), ["-0.5M", "0", "0.5M", "1.0M"]);
        assert_eq!(labels(0.0, 6e4), ["0", "20k", "40k", "60k"]);
        assert_eq!(labels(0.0, 3e3), ["0", "1,000", "2,000", "3,000"]);
    }

    #[test]
    fn a_narrow_range_far_from_zero_keeps_every_digit() {
        assert_eq!(labels(2_147_483_645.5, 2_147_483_647.5), ["2,147,483,646", "2,147,483,647"]);
    }
}
