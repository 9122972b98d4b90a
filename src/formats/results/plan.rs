//! The result of `plan`: a row for each airport and each road.

use std::io::{self, Write};

use super::{
    batch::Style,
    columns,
    value::Value,
    workbook::{SheetLayout, name_in_title},
    writer::RowWriter,
};
use crate::{
    formats::amounts::{length, money, money_text},
    model::{Bid, Plan, Road, Units},
};

/// Writes `plan`, which was made for `bid`. The column `cost` adds up to its total exactly.
pub(crate) fn write_plan(
    output: &mut dyn Write,
    style: Style,
    plan: &Plan,
    bid: &Bid,
    units: Option<Units>,
) -> io::Result<()> {
    let layout = SheetLayout {
        subtitle: subtitle(plan, bid, units),
        instance_id: Some(plan.instance_id),
        ..SheetLayout::new("Plan", columns::PLAN, units)
    };
    let mut writer = RowWriter::new(output, style, layout);
    let coordinate = |steps: i32| length(steps.into(), units);

    for town in &plan.airports {
        let x = coordinate(town.x);
        let y = coordinate(town.y);
        writer.write(&[
            "airport".into(),
            town.name.as_str().into(),
            x.into(),
            y.into(),
            Value::Empty,
            Value::Empty,
            Value::Empty,
            money(bid.airport_cost, units).into(),
            format!("POINT ({x} {y})").as_str().into(),
        ])?;
    }

    let road_costs = plan.road_costs(units, bid.road_price);
    for (Road { start, end, .. }, cost) in plan.roads.iter().zip(road_costs) {
        let [x, y, end_x, end_y] = [start.x, start.y, end.x, end.y].map(coordinate);
        writer.write(&[
            "road".into(),
            start.name.as_str().into(),
            x.into(),
            y.into(),
            end.name.as_str().into(),
            end_x.into(),
            end_y.into(),
            money(cost, units).into(),
            format!("LINESTRING ({x} {y}, {end_x} {end_y})").as_str().into(),
        ])?;
    }
    writer.finish()
}

fn subtitle(plan: &Plan, bid: &Bid, units: Option<Units>) -> String {
    let Some(cost) = plan.quote.cost() else { return String::new() };
    let total = money_text(cost.total, units);
    match bid.company.as_str() {
        "" => format!("Total {total}"),
        company => format!("Total {total}, for {}", name_in_title(company)),
    }
}
