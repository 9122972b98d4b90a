//! Bids on the wire, as rows and as columns.

use std::borrow::Cow;

use bytes::{Buf, Bytes};

use super::{
    columns::sfixed64s,
    encoded::Encoded,
    error::{BadRequest, Malformed},
    fields::{
        BidColumnsField, BidField, ProtoField, QuoteStreamRequestField, RankBidsRequestField,
    },
    pb,
    reader::MessageReader,
    writer::{MessageWriter, fixed_field_bytes},
};
use crate::model::{Bid, BidColumns, BidRef};

/// Room for a typical row, so that a request's buffer seldom grows.
const BID_BYTES: usize = 32;

#[inline]
fn read_bid(mut message: MessageReader<'_>) -> Result<BidRef<'_>, Malformed> {
    let mut bid = BidRef::default();
    while let Some(field) = message.next_field()? {
        match field {
            BidField::Company => bid.company = message.string()?,
            BidField::AirportCost => bid.airport_cost = message.int64()?,
            BidField::MaxAirports => bid.max_airports = message.int64()?,
            BidField::RoadPrice => bid.road_price = message.int64()?,
        }
    }
    Ok(bid)
}

/// A request that has nothing but these bids, in the field with the number `rows_field`.
fn write_bids(rows_field: u32, bids: &[Bid]) -> Bytes {
    let mut request = MessageWriter::with_capacity(bids.len() * BID_BYTES);
    for Bid { company, airport_cost, max_airports, road_price } in bids {
        request.message(rows_field, |bid| {
            bid.string(BidField::Company, company);
            bid.int64(BidField::AirportCost, *airport_cost);
            bid.int64(BidField::MaxAirports, *max_airports);
            bid.int64(BidField::RoadPrice, *road_price);
        });
    }
    request.finish()
}

/// The bids of one request that are still to be answered.
pub(crate) enum EncodedBids {
    Rows(EncodedRows),
    Columns(EncodedColumns),
}

impl EncodedBids {
    /// The bids of `request`, which has `row_count` rows in `rows_field`, and perhaps `columns`.
    fn new(
        request: &Bytes,
        rows_field: impl ProtoField,
        row_count: usize,
        columns: Option<ColumnParts>,
    ) -> Result<Self, BadRequest> {
        match columns {
            Some(_) if row_count > 0 => Err(BadRequest::BothForms),
            Some(columns) => Ok(Self::Columns(columns.finish(request)?)),
            None => Ok(Self::Rows(EncodedRows::new(request, rows_field, row_count))),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Rows(rows) => rows.len(),
            Self::Columns(columns) => columns.len(),
        }
    }
}

/// Rows that have been counted but not yet decoded.
pub(crate) struct EncodedRows {
    request: Bytes,
    /// The number of the request's field that holds rows.
    rows_field: u32,
    bytes_read: usize,
    rows_left: usize,
}

impl EncodedRows {
    fn new(request: &Bytes, rows_field: impl ProtoField, count: usize) -> Self {
        let rows_field = rows_field.number();
        Self { request: request.clone(), rows_field, bytes_read: 0, rows_left: count }
    }

    pub fn len(&self) -> usize {
        self.rows_left
    }

    /// Decodes up to `limit` more rows. Their companies stay in the request's buffer.
    pub fn take(&mut self, limit: usize) -> Result<Vec<BidRef<'_>>, Malformed> {
        let count = limit.min(self.rows_left);
        let mut bids = Vec::with_capacity(count);
        let mut request = MessageReader::new(&self.request[self.bytes_read..]);
        while bids.len() < count
            && let Some(field) = request.next_field::<u32>()?
        {
            if field == self.rows_field {
                bids.push(read_bid(request.message()?)?);
            } else {
                request.skip()?;
            }
        }
        self.bytes_read = self.request.len() - request.rest().len();
        self.rows_left -= count;
        Ok(bids)
    }
}

/// Columns of little-endian numbers. They are equally long, though `road_prices` may be empty.
pub(crate) struct EncodedColumns {
    airport_costs: Bytes,
    max_airports: Bytes,
    road_prices: Bytes,
}

impl EncodedColumns {
    pub fn len(&self) -> usize {
        self.airport_costs.len() / 8
    }

    /// Decodes up to `limit` more bids.
    pub fn take(&mut self, limit: usize) -> BidColumns {
        let take_from = |column: &mut Bytes| {
            let numbers: Vec<i64> = sfixed64s(column).take(limit).collect();
            column.advance(8 * numbers.len());
            numbers
        };
        BidColumns::from_columns(
            take_from(&mut self.airport_costs),
            take_from(&mut self.max_airports),
            take_from(&mut self.road_prices),
        )
    }
}

/// The columns of a request while it is read. Protobuf lets each come in any number of parts.
#[derive(Default)]
struct ColumnParts<'a> {
    airport_costs: Cow<'a, [u8]>,
    max_airports: Cow<'a, [u8]>,
    road_prices: Cow<'a, [u8]>,
}

impl<'a> ColumnParts<'a> {
    fn read(&mut self, mut message: MessageReader<'a>) -> Result<(), Malformed> {
        while let Some(field) = message.next_field()? {
            message.append_fixed::<8>(match field {
                BidColumnsField::AirportCosts => &mut self.airport_costs,
                BidColumnsField::MaxAirports => &mut self.max_airports,
                BidColumnsField::RoadPrices => &mut self.road_prices,
            })?;
        }
        Ok(())
    }

    /// `request` is the buffer that the columns were read from.
    fn finish(self, request: &Bytes) -> Result<EncodedColumns, BadRequest> {
        let expected = self.airport_costs.len() / 8;
        let check_length = |column, numbers: &[u8]| match numbers.len() / 8 {
            found if found == expected => Ok(()),
            found => Err(BadRequest::UnequalColumns { expected, column, found }),
        };
        check_length("max_airports", &self.max_airports)?;
        if !self.road_prices.is_empty() {
            check_length("road_prices", &self.road_prices)?;
        }
        let keep = |column| match column {
            Cow::Borrowed(numbers) => request.slice_ref(numbers),
            Cow::Owned(numbers) => Bytes::from(numbers),
        };
        Ok(EncodedColumns {
            airport_costs: keep(self.airport_costs),
            max_airports: keep(self.max_airports),
            road_prices: keep(self.road_prices),
        })
    }
}

/// A `QuoteStreamRequest` whose bids have been counted.
pub(crate) struct ParsedQuoteRequest<'a> {
    pub instance: &'a str,
    pub currency: &'a str,
    pub details: bool,
    pub bids: EncodedBids,
}

impl Encoded<pb::QuoteStreamRequest> {
    pub fn parse(&self) -> Result<ParsedQuoteRequest<'_>, BadRequest> {
        let mut instance = "";
        let mut currency = "";
        let mut details = false;
        let mut row_count = 0;
        let mut columns: Option<ColumnParts> = None;
        let mut request = MessageReader::new(&self.bytes);
        while let Some(field) = request.next_field()? {
            match field {
                QuoteStreamRequestField::Instance => instance = request.string()?,
                QuoteStreamRequestField::Currency => currency = request.string()?,
                QuoteStreamRequestField::Details => details = request.bool()?,
                QuoteStreamRequestField::Bids => {
                    request.message()?;
                    row_count += 1;
                }
                QuoteStreamRequestField::Columns => {
                    columns.get_or_insert_default().read(request.message()?)?;
                }
            }
        }
        let bids =
            EncodedBids::new(&self.bytes, QuoteStreamRequestField::Bids, row_count, columns)?;
        Ok(ParsedQuoteRequest { instance, currency, details, bids })
    }

    /// A request without bids, which opens a stream on `instance`.
    pub fn opening(instance: &str, currency: &str, details: bool) -> Self {
        Self::of(&pb::QuoteStreamRequest {
            instance: instance.into(),
            bids: Vec::new(),
            columns: None,
            currency: currency.into(),
            details,
        })
    }

    pub fn rows(bids: &[Bid]) -> Self {
        Self::new(write_bids(QuoteStreamRequestField::Bids.number(), bids))
    }

    pub fn columns(airport_costs: &[i64], max_airports: &[i64], road_prices: &[i64]) -> Self {
        let columns = [
            (BidColumnsField::AirportCosts, airport_costs),
            (BidColumnsField::MaxAirports, max_airports),
            (BidColumnsField::RoadPrices, road_prices),
        ];
        let sizes = columns.map(|(field, numbers)| fixed_field_bytes(field, size_of_val(numbers)));
        let bytes = sizes.iter().sum();
        // The 16 bytes are room for the key and the length.
        let mut request = MessageWriter::with_capacity(16 + bytes);
        request.start_delimited(QuoteStreamRequestField::Columns, bytes);
        for (field, numbers) in columns {
            request.fixed(field, numbers.iter().map(|number| number.to_le_bytes()));
        }
        Self::new(request.finish())
    }
}

/// A `RankBidsRequest` whose bids have been counted.
pub(crate) struct ParsedRankRequest {
    pub instance: String,
    pub top: i32,
    pub currency: String,
    pub bids: EncodedBids,
}

impl Encoded<pb::RankBidsRequest> {
    pub fn parse(self) -> Result<ParsedRankRequest, BadRequest> {
        let mut instance = "";
        let mut top = 0;
        let mut currency = "";
        let mut row_count = 0;
        let mut columns: Option<ColumnParts> = None;
        let mut request = MessageReader::new(&self.bytes);
        while let Some(field) = request.next_field()? {
            match field {
                RankBidsRequestField::Instance => instance = request.string()?,
                RankBidsRequestField::Top => top = request.int32()?,
                RankBidsRequestField::Currency => currency = request.string()?,
                RankBidsRequestField::Bids => {
                    request.message()?;
                    row_count += 1;
                }
                RankBidsRequestField::Columns => {
                    columns.get_or_insert_default().read(request.message()?)?;
                }
            }
        }
        let bids = EncodedBids::new(&self.bytes, RankBidsRequestField::Bids, row_count, columns)?;
        Ok(ParsedRankRequest { instance: instance.into(), top, currency: currency.into(), bids })
    }

    /// A request without bids, which opens a ranking on `instance`.
    pub fn opening(instance: &str, top: i32, currency: &str) -> Self {
        Self::of(&pb::RankBidsRequest {
            instance: instance.into(),
            top,
            bids: Vec::new(),
            currency: currency.into(),
            columns: None,
        })
    }

    pub fn rows(bids: &[Bid]) -> Self {
        Self::new(write_bids(RankBidsRequestField::Bids.number(), bids))
    }
}
