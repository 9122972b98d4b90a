//! Pictures of a plan and of a cost curve. Each is one self-contained SVG document.

mod axis;
mod curve;
mod frame;
mod labels;
mod names;
mod page;
mod plan;
mod runs;
mod view;

pub(crate) use curve::draw_curve;
pub(crate) use plan::draw_plan;
