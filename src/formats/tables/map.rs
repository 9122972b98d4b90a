//! Towns and regions. One bad row refuses the table: a map with a gap gives wrong quotes.

use super::{
    Input, Origin, ReadError, ReadOptions, Table,
    records::{Record, Records},
};
use crate::model::{Map, Rect};

const SHOWN_ROWS: usize = 10;

/// Where each town, or each region, was read from.
pub(crate) struct Places {
    origin: Origin,
    lines: Vec<u64>,
}

impl Places {
    pub fn of(&self, index: usize) -> Option<String> {
        self.lines.get(index).map(|&line| self.origin.place(line))
    }
}

/// Adds the towns in `input` to `map`. Messages call the input `file`.
pub(crate) fn read_towns(
    map: &mut Map,
    file: &str,
    input: Input,
    options: &ReadOptions,
) -> Result<Places, ReadError> {
    read_all(Records::open(Table::Towns, file, input, options)?, |record, [x, y, ..]| {
        map.push_town([x, y], record.label);
    })
}

/// Adds the regions in `input` to `map`. Messages call the input `file`.
pub(crate) fn read_regions(
    map: &mut Map,
    file: &str,
    input: Input,
    options: &ReadOptions,
) -> Result<Places, ReadError> {
    read_all(Records::open(Table::Regions, file, input, options)?, |record, [x1, y1, x2, y2]| {
        let rect = if record.has_corners {
            Rect { min: [x1.min(x2), y1.min(y2)], max: [x1.max(x2), y1.max(y2)] }
        } else {
            Rect { min: [x1, y1], max: [x2, y2] }
        };
        map.push_region(rect, record.label);
    })
}

fn read_all(
    mut records: Records,
    mut add: impl FnMut(&Record<'_>, [i32; 4]),
) -> Result<Places, ReadError> {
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
        Ok(Places { origin, lines })
    } else {
        Err(ReadError::Rows { first, more })
    }
}
