//! The result of `curve`: a row for each range of prices in which the plan stays the same.

use std::io::{self, Write};

use super::{batch::Style, columns, workbook::SheetLayout, writer::RowWriter};
use crate::{
    formats::amounts::{length, money, road_price_in_force, road_price_text},
    model::{CostCurve, Units},
};

/// Writes a row for each segment of `curve`, which was traced at `road_price`, or at the
/// instance's if that is 0.
pub(crate) fn write_curve(
    output: &mut dyn Write,
    style: Style,
    curve: &CostCurve,
    road_price: i64,
    units: Option<Units>,
) -> io::Result<()> {
    let layout = SheetLayout {
        subtitle: subtitle(road_price, units),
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

fn subtitle(road_price: i64, units: Option<Units>) -> String {
    let rule = |roads| format!("Up to the next row, the total is {roads} + price × airports.");
    match units.zip(road_price_in_force(road_price, units)) {
        Some((units, price)) => {
            format!("{} Roads cost {}.", rule("road_cost"), road_price_text(price, units))
        }
        None => rule("road_length"),
    }
}
