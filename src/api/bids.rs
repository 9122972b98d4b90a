//! Bids on the wire, as rows and as columns.

use std::borrow::Cow;

use bytes::{Buf, Bytes};
use prost::encoding::WireType;

use super::{
    BadRequest, Encoded, Malformed,
    encoded::{buffer, field_bytes, next_field, open_field, put_numbers},
    pb,
    record::{Record, put_number, put_record, put_text},
};
use crate::{
    model::{Bid, BidRef},
    solver::ROW_BATCH,
};

const QUOTE_ROWS: u32 = 2;
const QUOTE_COLUMNS: u32 = 3;
const RANK_ROWS: u32 = 3;

/// Room for a typical row, so that a request's buffer seldom grows.
const ROW_BYTES: usize = 32;

/// The bids of one request that are still to be answered.
pub(crate) enum Bids {
    Rows(Rows),
    Columns(Columns),
}

impl Bids {
    pub fn len(&self) -> usize {
        match self {
            Self::Rows(rows) => rows.len(),
            Self::Columns(columns) => columns.airport_costs.len() / 8,
        }
    }
}

/// Rows that are counted but not yet decoded.
pub(crate) struct Rows {
    rest: Bytes,
    tag: u32,
    len: usize,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Hands on one small batch after another, until `visit` returns false or none is left.
    #[inline]
    pub fn drain_while(
        &mut self,
        mut visit: impl FnMut(&[BidRef]) -> bool,
    ) -> Result<(), Malformed> {
        let mut room = [BidRef::default(); ROW_BATCH];
        let mut rest = &self.rest[..];
        while self.len > 0 {
            let batch = &mut room[..self.len.min(ROW_BATCH)];
            for bid in batch.iter_mut() {
                *bid = next_row(self.tag, &mut rest)?;
            }
            self.len -= batch.len();
            if !visit(batch) {
                break;
            }
        }
        self.rest.advance(self.rest.len() - rest.len());
        Ok(())
    }
}

#[inline]
fn next_row<'a>(rows_tag: u32, rest: &mut &'a [u8]) -> Result<BidRef<'a>, Malformed> {
    loop {
        if let (tag, Some(row)) = Record::next(rest)?
            && tag == rows_tag
        {
            let ([_, price, cap, road_price], company) = row.read(1)?;
            return Ok(BidRef {
                company,
                airport_cost: price as i64,
                max_airports: cap as i64,
                road_price: road_price as i64,
            });
        }
    }
}

/// Two equally long arrays of little-endian numbers, still in the request's buffer.
pub(crate) struct Columns {
    airport_costs: Bytes,
    max_airports: Bytes,
    road_prices: Bytes,
}

impl Columns {
    /// Takes up to `count` bids off the front.
    pub fn take(&mut self, count: usize) -> [Vec<i64>; 3] {
        [&mut self.airport_costs, &mut self.max_airports, &mut self.road_prices].map(|column| {
            let bytes = column.split_to(column.len().min(8 * count));
            bytes.as_chunks().0.iter().copied().map(i64::from_le_bytes).collect()
        })
    }
}

/// Gathers the `sfixed64` arrays with tags 1 to `N` from the message in `payload`. An array sent
/// as one packed run, as all known encoders send it, is not copied.
pub(super) fn gather_columns<'a, const N: usize>(
    mut payload: &'a [u8],
    columns: &mut [Cow<'a, [u8]>; N],
) -> Result<(), Malformed> {
    while !payload.is_empty() {
        let (tag, wire_type, numbers) = next_field(&mut payload)?;
        let Some(column) = columns.get_mut(tag as usize - 1) else { continue };
        let fixed = matches!(wire_type, WireType::LengthDelimited | WireType::SixtyFourBit);
        if !fixed || numbers.len() % 8 != 0 {
            return Err(Malformed::Other("a column does not hold sfixed64 numbers"));
        }
        if column.is_empty() {
            *column = Cow::Borrowed(numbers);
        } else {
            column.to_mut().extend_from_slice(numbers);
        }
    }
    Ok(())
}

impl Encoded<pb::QuoteStreamRequest> {
    /// The request's `instance` and its bids.
    pub fn open(&self) -> Result<(pb::QuoteStreamRequest, Bids), BadRequest> {
        let (mut rows, mut columns) = (0, None::<[Cow<[u8]>; 3]>);
        let request = self.skim(|tag, payload| {
            match tag {
                QUOTE_ROWS => rows += 1,
                QUOTE_COLUMNS => gather_columns(payload, columns.get_or_insert_default())?,
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        let share = |column| match column {
            Cow::Borrowed(numbers) => self.bytes().slice_ref(numbers),
            Cow::Owned(numbers) => Bytes::from(numbers),
        };
        let bids = match columns {
            None => Bids::Rows(Rows { rest: self.bytes().clone(), tag: QUOTE_ROWS, len: rows }),
            Some(_) if rows > 0 => return Err(BadRequest::BothForms),
            Some([costs, caps, _]) if costs.len() != caps.len() => {
                return Err(BadRequest::UnequalColumns {
                    expected: costs.len() / 8,
                    column: "max_airports",
                    found: caps.len() / 8,
                });
            }
            Some([costs, _, prices]) if !prices.is_empty() && costs.len() != prices.len() => {
                return Err(BadRequest::UnequalColumns {
                    expected: costs.len() / 8,
                    column: "road_prices",
                    found: prices.len() / 8,
                });
            }
            Some([costs, caps, prices]) => Bids::Columns(Columns {
                airport_costs: share(costs),
                max_airports: share(caps),
                road_prices: share(prices),
            }),
        };
        Ok((request, bids))
    }

    /// A request without bids, which opens a stream on `instance`.
    pub fn opening(instance: &str, currency: &str) -> Self {
        Self::of(&pb::QuoteStreamRequest {
            instance: instance.into(),
            currency: currency.into(),
            ..Default::default()
        })
    }

    pub fn rows(bids: &[Bid]) -> Self {
        Self::new(encode_rows(QUOTE_ROWS, bids))
    }

    pub fn columns(airport_costs: &[i64], max_airports: &[i64], road_prices: &[i64]) -> Self {
        let columns = [(1, airport_costs), (2, max_airports), (3, road_prices)];
        let columns = columns.into_iter().filter(|(_, column)| !column.is_empty());
        let all = columns.clone().map(|(_, column)| field_bytes(size_of_val(column))).sum();
        let mut out = buffer(field_bytes(all));
        open_field(QUOTE_COLUMNS, all, &mut out);
        for (tag, column) in columns {
            open_field(tag, size_of_val(column), &mut out);
            put_numbers(column, &mut out);
        }
        Self::new(out)
    }
}

impl Encoded<pb::RankBidsRequest> {
    /// The request without its bids, and its bids.
    pub fn open(&self) -> Result<(pb::RankBidsRequest, Rows), Malformed> {
        let mut len = 0;
        let request = self.skim(|tag, _| {
            len += usize::from(tag == RANK_ROWS);
            Ok(tag == RANK_ROWS)
        })?;
        Ok((request, Rows { rest: self.bytes().clone(), tag: RANK_ROWS, len }))
    }

    pub fn opening(instance: &str, top: i32, currency: &str) -> Self {
        Self::of(&pb::RankBidsRequest {
            instance: instance.into(),
            top,
            bids: Vec::new(),
            currency: currency.into(),
        })
    }

    pub fn rows(bids: &[Bid]) -> Self {
        Self::new(encode_rows(RANK_ROWS, bids))
    }
}

fn encode_rows(tag: u32, bids: &[Bid]) -> Vec<u8> {
    let mut out = buffer(bids.len() * ROW_BYTES);
    for bid in bids {
        put_record(tag, &mut out, |out| {
            put_text(1, &bid.company, out);
            put_number(2, bid.airport_cost as u64, out);
            put_number(3, bid.max_airports as u64, out);
            put_number(4, bid.road_price as u64, out);
        });
    }
    out
}
