//! Pictures of a plan and of a cost curve. Each is one self-contained SVG document.

mod axis;
mod curve;
mod labels;
mod page;
mod plan;
mod runs;

pub(crate) use curve::draw_curve;
pub(crate) use plan::draw_plan;
