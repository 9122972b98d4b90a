//! Quotes on the wire, as rows and as columns.

use std::borrow::Cow;

use prost::{Message, encoding};

use super::{
    BadReply, Encoded,
    bids::gather_columns,
    encoded::{assign, decode_into, field_bytes, open_field, put_numbers},
    pb,
};
use crate::model::{InstanceId, MAX_NAME_BYTES, Quote, cut};

const ROWS: u32 = 3;
const COLUMNS: u32 = 4;
const TOTALS: u32 = 1;

/// Writes a `QuoteStreamResponse` straight into its bytes.
pub(crate) struct ResponseWriter {
    out: Vec<u8>,
    row: pb::Quote,
}

impl ResponseWriter {
    /// `room` is about how many bytes the quotes will take.
    pub fn new(instance_id: Option<InstanceId>, first_index: u64, room: usize) -> Self {
        let head = pb::QuoteStreamResponse {
            instance_id: instance_id.map(|id| id.to_string()).unwrap_or_default(),
            first_index: first_index as i64,
            ..Default::default()
        };
        let mut out = Vec::with_capacity(room + 96);
        head.encode_raw(&mut out);
        Self { out, row: pb::Quote::default() }
    }

    pub fn len(&self) -> usize {
        self.out.len()
    }

    #[inline]
    pub fn put_row(&mut self, company: &str, quote: Quote) {
        assign(&mut self.row.company, cut(company, MAX_NAME_BYTES));
        self.row.outcome = Some(quote.into());
        encoding::message::encode(ROWS, &self.row, &mut self.out);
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
    pub fn read_rows(&self, quotes: &mut Vec<Quote>) -> Result<pb::QuoteStreamResponse, BadReply> {
        let (mut row, mut failure) = (pb::Quote::default(), None);
        let head = self.skim(|tag, payload| {
            if tag == ROWS {
                decode_into(&mut row, payload)?;
                match row.outcome.take().try_into() {
                    Ok(quote) => quotes.push(quote),
                    Err(error) => failure = Some(error),
                }
            }
            Ok(tag == ROWS)
        })?;
        failure.map_or(Ok(head), Err)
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
