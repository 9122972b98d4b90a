//! The two forms in which bids are streamed.

use std::ops::Range;

use crate::{
    api::{BadReply, Encoded, QuoteResponseHead, RoadCostOnWire, pb},
    model::{Bid, BidColumns, Quote},
};

pub(super) const ROWS_PER_REQUEST: usize = 1000;
/// Without road prices, this is just under the 128 KiB that every call has reserved on the server.
const COLUMN_BIDS_PER_REQUEST: usize = 8000;

pub(super) type Request = Encoded<pb::QuoteStreamRequest>;
pub(super) type Response = Encoded<pb::QuoteStreamResponse>;

/// Bids for [`Client::quote`](super::Client::quote). It cannot be implemented outside this crate.
#[expect(private_bounds, reason = "this seals the trait")]
pub trait Batch: WireForm<Self::Answer> + Send + 'static {
    /// What each bid gets.
    type Answer: Send + 'static;
}

/// Rows, each answered with its [`Quote`].
impl Batch for Vec<Bid> {
    type Answer = Quote;
}

/// Columns, each bid answered with its total, [`INFEASIBLE`](crate::model::INFEASIBLE) or
/// [`INVALID`](crate::model::INVALID).
impl Batch for BidColumns {
    type Answer = i64;
}

/// How a batch and its answers are written in messages.
pub(super) trait WireForm<Answer> {
    /// The most bids in one request. A larger batch is sent in several.
    const PER_REQUEST: usize;

    /// How many bids the batch has.
    fn count(&self) -> usize;

    /// A request with this range of the batch's bids.
    fn request(&self, bids: Range<usize>) -> Request;

    /// Appends the response's answers, and returns its other fields.
    fn read(
        response: &Response,
        on_wire: RoadCostOnWire,
        answers: &mut Vec<Answer>,
    ) -> Result<QuoteResponseHead, BadReply>;
}

impl WireForm<Quote> for Vec<Bid> {
    const PER_REQUEST: usize = ROWS_PER_REQUEST;

    fn count(&self) -> usize {
        self.len()
    }

    fn request(&self, bids: Range<usize>) -> Request {
        Request::rows(&self[bids])
    }

    fn read(
        response: &Response,
        on_wire: RoadCostOnWire,
        quotes: &mut Vec<Quote>,
    ) -> Result<QuoteResponseHead, BadReply> {
        response.read_rows(on_wire, quotes)
    }
}

impl WireForm<i64> for BidColumns {
    const PER_REQUEST: usize = COLUMN_BIDS_PER_REQUEST;

    fn count(&self) -> usize {
        self.len()
    }

    fn request(&self, bids: Range<usize>) -> Request {
        let road_prices = self.road_prices().get(bids.clone()).unwrap_or_default();
        Request::columns(
            &self.airport_costs()[bids.clone()],
            &self.max_airports()[bids],
            road_prices,
        )
    }

    fn read(
        response: &Response,
        _: RoadCostOnWire,
        totals: &mut Vec<i64>,
    ) -> Result<QuoteResponseHead, BadReply> {
        response.read_column(totals)
    }
}
