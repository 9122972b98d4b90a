//! Pictures of a plan and of a cost curve. Each is one self-contained SVG document.
//!
//! `plan` and `curve` compose the two pictures on a `canvas`. A `Plot` (in `axis`) turns the
//! model's values into positions on it. Floating point is used only for those positions: every
//! amount that is shown as a figure comes from the exact integers.

mod axis;
mod canvas;
mod curve;
mod font;
mod frame;
mod geometry;
mod labels;
mod leaders;
mod names;
mod plan;
mod strokes;
mod view;

pub(crate) use curve::{CurveChart, draw_curve};
pub(crate) use plan::draw_plan;
