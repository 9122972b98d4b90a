//! Plots, and their axes with round, exact labels.
//!
//! The values on an axis are the model's integers: steps of length, or the currency's smallest
//! unit. Only the labels are in real units.

use super::{
    canvas::{Canvas, GRID, NOTE_FONT},
    geometry::{Area, Dimensions, Position, at},
};
use crate::{formats::amounts::grouped, model::Units};

/// The letters that shorten a large label, the largest first.
const SUFFIXES: [LabelSuffix; 4] = [
    LabelSuffix { power: 12, letter: "T" },
    LabelSuffix { power: 9, letter: "B" },
    LabelSuffix { power: 6, letter: "M" },
    LabelSuffix { power: 3, letter: "k" },
];
const NO_SUFFIX: LabelSuffix = LabelSuffix { power: 0, letter: "" };
/// Labels below this are short enough as they are.
const SMALLEST_SHORTENED: f64 = 10_000.0;
/// A suffix is not used where it would take more decimals than this.
const MAX_SUFFIX_DECIMALS: u32 = 2;

/// A letter that stands for a power of ten.
#[derive(Clone, Copy)]
struct LabelSuffix {
    power: u32,
    letter: &'static str,
}

/// The values from one end of an axis to the other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The smallest interval that holds all of `values`.
    pub fn spanning(values: impl Iterator<Item = f64>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        values.fold(empty, |interval, value| Self {
            low: interval.low.min(value),
            high: interval.high.max(value),
        })
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// Where `value` lies: 0 at the low end and 1 at the high end.
    fn share(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }
}

/// How the values on an axis are written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Notation {
    /// How many of a value's digits come after the decimal point.
    places: u32,
    /// Whether 2,500,000 may be written as `2.5M`.
    may_shorten: bool,
}

impl Notation {
    pub const WHOLE: Self = Self { places: 0, may_shorten: true };

    pub fn for_money(units: Option<Units>) -> Self {
        units.map_or(Self::WHOLE, |units| Self { places: units.money_decimals(), ..Self::WHOLE })
    }

    /// A length with a unit is never shortened, since `20k` metres or `2M` feet would confuse.
    pub fn for_lengths(units: Option<Units>) -> Self {
        match units {
            Some(units) => Self { places: units.length_decimals(), may_shorten: false },
            None => Self::WHOLE,
        }
    }

    /// The suffix for an axis over `interval` whose labels are `step` apart.
    fn suffix(self, interval: Interval, step: i128) -> LabelSuffix {
        let largest = interval.low.abs().max(interval.high.abs()) / power_of_ten(self.places);
        let suits = |suffix: &LabelSuffix| {
            let is_large = largest >= power_of_ten(suffix.power).max(SMALLEST_SHORTENED);
            self.may_shorten && is_large && self.decimals(*suffix, step) <= MAX_SUFFIX_DECIMALS
        };
        SUFFIXES.into_iter().find(suits).unwrap_or(NO_SUFFIX)
    }

    /// How many decimals it takes to write any multiple of `step` exactly.
    fn decimals(self, suffix: LabelSuffix, step: i128) -> u32 {
        (self.places + suffix.power).saturating_sub(step.ilog10())
    }

    /// The label of `value`, which is a multiple of `step`.
    fn label(self, value: i128, step: i128, suffix: LabelSuffix) -> String {
        if value == 0 {
            return "0".to_owned();
        }
        let power = self.places + suffix.power;
        let one = 10_i128.pow(power);
        let sign = if value < 0 { "-" } else { "" };
        let whole = grouped(value.abs() / one);
        let letter = suffix.letter;
        match self.decimals(suffix, step) {
            0 => format!("{sign}{whole}{letter}"),
            decimals => {
                let fraction = value.abs() % one / 10_i128.pow(power - decimals);
                format!("{sign}{whole}.{fraction:0width$}{letter}", width = decimals as usize)
            }
        }
    }
}

fn power_of_ten(power: u32) -> f64 {
    10_u64.pow(power) as f64
}

/// An area of the canvas that shows a range of values on each axis, with y pointing up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plot {
    pub area: Area,
    /// The values from the left edge to the right edge.
    pub x: Interval,
    /// The values from the bottom edge to the top edge.
    pub y: Interval,
}

impl Plot {
    /// Where a pair of values is on the canvas.
    pub fn position_of(&self, x: f64, y: f64) -> Position {
        at(
            self.area.left + self.x.share(x) * self.area.width(),
            self.area.bottom - self.y.share(y) * self.area.height(),
        )
    }

    /// Draws the border, a grid whose lines are at least `spacing` apart, and its labels.
    pub fn draw_axes(
        &self,
        canvas: &mut Canvas,
        spacing: Dimensions,
        x_notation: Notation,
        y_notation: Notation,
    ) {
        let Area { left, top, right, bottom } = self.area;
        for tick in ticks(self.x, self.area.width() / spacing.width, x_notation) {
            let x = self.position_of(tick.value, 0.0).x;
            canvas.line(at(x, top), at(x, bottom), GRID, 1.0);
            canvas.text(at(x, bottom + 15.0), NOTE_FONT.centred(), &tick.label);
        }
        for tick in ticks(self.y, self.area.height() / spacing.height, y_notation) {
            let y = self.position_of(0.0, tick.value).y;
            canvas.line(at(left, y), at(right, y), GRID, 1.0);
            canvas.text(at(left - 8.0, y), NOTE_FONT.right_aligned(), &tick.label);
        }
        canvas.border(self.area);
    }
}

/// A labelled value on an axis.
struct Tick {
    value: f64,
    label: String,
}

/// Round values within `interval`, with at most `max_gaps` gaps between them.
fn ticks(interval: Interval, max_gaps: f64, notation: Notation) -> Vec<Tick> {
    // The steps to choose from are 1, 2, 5, 10, 20, 50, and so on.
    let mut steps = (0..36).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
    let Some(step) = steps.find(|&step| step as f64 * max_gaps >= interval.length()) else {
        return Vec::new();
    };
    let suffix = notation.suffix(interval, step);
    let first = (interval.low / step as f64).ceil() as i128;
    let last = (interval.high / step as f64).floor() as i128;
    let values = (first..=last).map(|multiple| multiple * step);
    values
        .map(|value| Tick { value: value as f64, label: notation.label(value, step, suffix) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, notation: Notation) -> Vec<String> {
        ticks(Interval { low, high }, 4.0, notation).into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn labels_are_short_where_that_loses_nothing() {
        assert_eq!(labels(-6e5, 1.2e6, Notation::WHOLE), ["-0.5M", "0", "0.5M", "1.0M"]);
        assert_eq!(labels(0.0, 6e4, Notation::WHOLE), ["0", "20k", "40k", "60k"]);
        assert_eq!(labels(0.0, 3e3, Notation::WHOLE), ["0", "1,000", "2,000", "3,000"]);
    }

    #[test]
    fn a_narrow_range_far_from_zero_keeps_every_digit() {
        let labels = labels(2_147_483_645.5, 2_147_483_647.5, Notation::WHOLE);
        assert_eq!(labels, ["2,147,483,646", "2,147,483,647"]);
    }

    #[test]
    fn labels_are_in_real_units() {
        let units = Units::new("m", 3, "EUR", 2).ok();
        let money = Notation::for_money(units);
        assert_eq!(labels(5.9e8, 7.1e8, money), ["6.0M", "6.5M", "7.0M"]);
        assert_eq!(labels(0.0, 12.0, money), ["0", "0.05", "0.10"]);
        let lengths = Notation::for_lengths(units);
        assert_eq!(labels(0.0, 6e7, lengths), ["0", "20,000", "40,000", "60,000"]);
        assert_eq!(labels(-600.0, 1200.0, lengths), ["-0.5", "0", "0.5", "1.0"]);
    }
}
