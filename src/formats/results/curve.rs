//! The result of `curve`: a row for each range of prices in which the plan stays the same.

use std::io::{self, Write};

use super::{batch::Style, columns, workbook::SheetLayout, writer::RowWriter};
use crate::{
    formats::amounts::{length, money},
    model::{CostCurve, Units},
};

/// Writes a row for each segment of `curve`.
pub(crate) fn write_curve(
    output: &mut dyn Write,
    style: Style,
    curve: &CostCurve,
    units: Option<Units>,
) -> io::Result<()> {
    let roads = if units.is_some() { "road_cost" } else { "road_length" };
    let layout = SheetLayout {
        subtitle: format!("Up to the next row, the total is {roads} + price × airports."),
        instance_id: Some(curve.instance_id),
        ..SheetLayout::new("Cost curve", columns::CURVE, units)
    };
    let mut writer = RowWriter::new(output, style, layout);
    for segment in &curve.segments {
        writer.write(&[
            money(segment.from_airport_cost, units).into(),
            segment.airports.into(),
            length(segment.road_length, units).into(),
            money(segment.road_cost, units).into(),
        ])?;
    }
    writer.finish()
}
