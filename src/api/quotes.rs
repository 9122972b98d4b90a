//! Quotes on the wire, as rows and as columns.

use std::borrow::Cow;

use prost::Message;

use super::{
    BadReply, Encoded, Malformed, RoadCostField,
    bids::gather_columns,
    encoded::{buffer, field_bytes, open_field, put_numbers},
    pb::{self, quote::Outcome},
    record::{Record, put_number, put_record, put_text},
};
use crate::model::{InstanceId, MAX_NAME_BYTES, Quote, cut};

// The tags of `QuoteStreamResponse`, `QuoteColumns` and `Quote`.
const INSTANCE_ID: u32 = 1;
const FIRST_INDEX: u32 = 2;
const ROWS: u32 = 3;
const COLUMNS: u32 = 4;
const TOTALS: u32 = 1;
const COMPANY: u32 = 1;
const COST: u32 = 2;
const INFEASIBLE: u32 = 3;
const INVALID: u32 = 4;

/// Writes a `QuoteStreamResponse` straight into its bytes.
pub(crate) struct ResponseWriter {
    out: Vec<u8>,
}

impl ResponseWriter {
    /// `room` is about how many bytes the quotes will take.
    pub fn new(instance_id: Option<InstanceId>, first_index: u64, room: usize) -> Self {
        let mut out = buffer(room + 96);
        if let Some(id) = instance_id {
            put_text(INSTANCE_ID, &id.to_string(), &mut out);
        }
        put_number(FIRST_INDEX, first_index, &mut out);
        Self { out }
    }

    pub fn len(&self) -> usize {
        self.out.len()
    }

    #[inline]
    pub fn put_row(&mut self, company: &str, quote: &Quote, field: RoadCostField) {
        put_record(ROWS, &mut self.out, |out| {
            put_text(COMPANY, cut(company, MAX_NAME_BYTES), out);
            match quote {
                Quote::Cost(cost) => put_record(COST, out, |out| {
                    put_number(1, cost.total as u64, out);
                    put_number(2, cost.airports.into(), out);
                    put_number(3, cost.road_length as u64, out);
                    put_number(4, pb::Cost::new(*cost, field).road_cost as u64, out);
                }),
                &Quote::Infeasible { min_airports } => {
                    put_record(INFEASIBLE, out, |out| put_number(1, min_airports.into(), out));
                }
                Quote::Invalid { message } => {
                    put_record(INVALID, out, |out| put_text(1, message, out))
                }
            }
        });
    }

    /// Announces a column, of which exactly `count` totals must then be put.
    pub fn open_column(&mut self, count: usize) {
        open_field(COLUMNS, field_bytes(8 * count), &mut self.out);
        open_field(TOTALS, 8 * count, &mut self.out);
    }

    pub fn put_totals(&mut self, totals: &[i64]) {
        put_numbers(totals, &mut self.out);
    }

    pub fn finish(self) -> Encoded<pb::QuoteStreamResponse> {
        Encoded::new(self.out)
    }
}

/// Each appends the response's answers, and returns its other fields.
impl Encoded<pb::QuoteStreamResponse> {
    pub fn read_rows(
        &self,
        field: RoadCostField,
        quotes: &mut Vec<Quote>,
    ) -> Result<pb::QuoteStreamResponse, BadReply> {
        let (mut head, mut rest) = (pb::QuoteStreamResponse::default(), &self.bytes()[..]);
        while !rest.is_empty() {
            let start = rest;
            let (ROWS, Some(row)) = Record::next(&mut rest)? else {
                head.merge(&start[..start.len() - rest.len()]).map_err(Malformed::from)?;
                continue;
            };
            let outcome = match usual_outcome(row) {
                None => pb::Quote::decode(row.bytes()).map_err(Malformed::from)?.outcome,
                usual => usual,
            };
            quotes.push(outcome.ok_or(BadReply::Missing("outcome"))?.into_model(field)?);
        }
        Ok(head)
    }

    pub fn read_column(&self, totals: &mut Vec<i64>) -> Result<pb::QuoteStreamResponse, BadReply> {
        let mut column = [Cow::default()];
        let head = self.skim(|tag, payload| {
            if tag == COLUMNS {
                gather_columns(payload, &mut column)?;
            }
            Ok(tag == COLUMNS)
        })?;
        totals.extend(column[0].as_chunks().0.iter().copied().map(i64::from_le_bytes));
        Ok(head)
    }
}

/// The outcome of a row that has a short company or none, then `cost` or `infeasible`, and no more.
#[inline]
fn usual_outcome(mut row: Record) -> Option<Outcome> {
    let (mut tag, mut field) = row.take_short()?;
    if tag == COMPANY && str::from_utf8(field.bytes()).is_ok() {
        (tag, field) = row.take_short()?;
    }
    match (tag, row.bytes()) {
        (COST, []) => {
            let [total, airports, road_length, road_cost] = field.read(0).ok()?.0;
            let (total, road_length) = (total as i64, road_length as i64);
            Some(Outcome::Cost(pb::Cost {
                total,
                airports: airports as i32,
                road_length,
                road_cost: road_cost as i64,
            }))
        }
        (INFEASIBLE, []) => {
            let [min_airports] = field.read(0).ok()?.0;
            Some(Outcome::Infeasible(pb::Infeasible { min_airports: min_airports as i32 }))
        }
        _ => None,
    }
}
