//! The result of `load`, `show` and `list`: a row for each instance.

use std::io::{self, Write};

use super::{batch::Style, columns, workbook::SheetLayout, writer::RowWriter};
use crate::model::{ListedInstance, Units};

/// Writes `instances`. The columns for units are there if any of them has units.
pub(crate) fn write_instances(
    output: &mut dyn Write,
    style: Style,
    instances: &[ListedInstance],
) -> io::Result<()> {
    let any_has_units = instances.iter().any(|listed| units_of(listed).is_some());
    let layout = SheetLayout {
        columns: columns::in_use(columns::INSTANCE, any_has_units),
        ..SheetLayout::new("Instances", columns::INSTANCE, None)
    };
    let mut writer = RowWriter::new(output, style, layout);
    for listed in instances {
        let instance = listed.instance.as_ref().ok();
        let units = units_of(listed);
        writer.write(&[
            listed.id.to_string().as_str().into(),
            listed.names.join(" ").as_str().into(),
            instance.map(|instance| instance.town_count).into(),
            instance.map(|instance| instance.region_count).into(),
            instance.map(|instance| instance.min_airports).into(),
            units.map(|units| units.length_unit()).into(),
            units.map(|units| units.length_decimals()).into(),
            units.map(|units| units.currency()).into(),
            units.map(|units| units.money_decimals()).into(),
            units.and_then(|units| Some(units.money(units.road_price()?))).into(),
            units.map(|units| units.road_price_per()).into(),
        ])?;
    }
    writer.finish()
}

fn units_of(listed: &ListedInstance) -> Option<&Units> {
    listed.instance.as_ref().ok()?.units.as_ref()
}
