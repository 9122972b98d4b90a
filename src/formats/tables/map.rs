//! Towns and regions. One bad row refuses the table: a map with a gap gives wrong quotes.

use super::{
    Input, Origin, ReadError, TableInput, TableKind, WarningSink,
    records::{Record, Records},
};
use crate::model::{Item, Map, Rect};

const SHOWN_ROWS: usize = 10;

/// Where each town and region was read from.
#[derive(Default)]
pub(crate) struct Places {
    towns: Option<RowLines>,
    regions: Option<RowLines>,
}

impl Places {
    pub fn of(&self, item: Item) -> Option<String> {
        let (rows, index) = match item {
            Item::Town(index) => (self.towns.as_ref()?, index),
            Item::Region(index) => (self.regions.as_ref()?, index),
        };
        rows.lines.get(index).map(|&line| rows.origin.place(line))
    }
}

struct RowLines {
    origin: Origin,
    lines: Vec<u64>,
}

/// The options that give a map units, as the user typed them.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnitOptions {
    pub currency: Option<String>,
    pub money_decimals: Option<String>,
    pub length_unit: Option<String>,
    pub road_price: Option<String>,
    pub snap: Option<String>,
}

impl UnitOptions {
    pub fn is_empty(&self) -> bool {
        let options =
            [&self.currency, &self.money_decimals, &self.length_unit, &self.road_price, &self.snap];
        options.iter().all(|option| option.is_none())
    }

    pub fn check(&self) -> Result<(), ReadError> {
        if self.is_empty() {
            return Ok(());
        }
        Err(ReadError::Options("units cannot be read from files yet".to_owned()))
    }
}

pub(crate) struct SurveyedMap {
    pub map: Map,
    pub places: Places,
    pub snap_report: Option<String>,
}

pub(crate) fn apply_units(
    map: Map,
    options: &UnitOptions,
    _: &WarningSink,
) -> Result<SurveyedMap, ReadError> {
    options.check()?;
    Ok(SurveyedMap { map, places: Places::default(), snap_report: None })
}

pub(crate) fn read_map(
    towns: TableInput,
    regions: Option<TableInput>,
    options: &UnitOptions,
    warnings: &WarningSink,
) -> Result<SurveyedMap, ReadError> {
    options.check()?;
    let mut map = Map::new();
    let mut places = Places::default();
    let towns =
        read_all(Records::open(TableKind::Towns, towns, warnings)?, |record, [x, y, ..]| {
            map.push_town([x, y], record.label);
        })?;
    if towns.lines.is_empty() {
        let message = "there are no towns; a map needs at least one".to_owned();
        return Err(towns.origin.error(super::Problem::Header(message)));
    }
    places.towns = Some(towns);
    if let Some(regions) = regions {
        let records = Records::open(TableKind::Regions, regions, warnings)?;
        places.regions = Some(read_all(records, |record, [x1, y1, x2, y2]| {
            let rect = if record.has_corners {
                Rect { min: [x1.min(x2), y1.min(y2)], max: [x1.max(x2), y1.max(y2)] }
            } else {
                Rect { min: [x1, y1], max: [x2, y2] }
            };
            map.push_region(rect, record.label);
        })?);
    }
    Ok(SurveyedMap { map, places, snap_report: None })
}

fn read_all(
    mut records: Records,
    mut add: impl FnMut(&Record<'_>, [i32; 4]),
) -> Result<RowLines, ReadError> {
    let origin = records.origin().clone();
    let (mut lines, mut first, mut more) = (Vec::new(), Vec::new(), 0);
    while let Some(record) = records.next_record()? {
        match &record.flaw {
            None => {
                // A coordinate that is missing or out of range is a flaw.
                add(&record, record.numbers.map(|number| number.unwrap_or(0) as i32));
                lines.push(record.line);
            }
            Some(flaw) if first.len() < SHOWN_ROWS => {
                first.push(format!("{}: {flaw}", origin.place(record.line)));
            }
            Some(_) => more += 1,
        }
    }
    if first.is_empty() {
        Ok(RowLines { origin, lines })
    } else {
        Err(ReadError::Rows { first, more })
    }
}
