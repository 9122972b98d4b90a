//! `QuoteStream`: requests map straight into responses, with no task, lock or channel between.

use futures_util::{StreamExt, stream};
use tonic::{Status, Streaming};

use super::{Replies, Service, pinned::Pinned};
use crate::{
    api::{
        BadRequest, Encoded, EncodedBids, EncodedColumns, EncodedRows, Malformed,
        QuoteResponseWriter, pb,
    },
    model::Cost,
    server::{metrics::Tally, reason::Reason, status::bad_bids},
};

/// A response is closed at about this size, which bounds both its memory and how long it keeps
/// other streams off the worker.
const RESPONSE_BYTES: usize = 64 << 10;
/// How many rows are answered between two looks at the response's size.
const ROWS_PER_STEP: usize = 32;
/// Room for a typical quote, so that a response's buffer seldom grows.
const QUOTE_BYTES: usize = 48;
/// How many bids in columns are decoded at a time: they stay in the first-level cache.
pub(super) const COLUMN_BIDS_PER_STEP: usize = 1024;

type QuoteRequests = Streaming<Encoded<pb::QuoteStreamRequest>>;

impl Service {
    /// The responses of one call. Each is made only once `h2` has taken the earlier ones.
    pub(super) fn answer_stream(
        self,
        requests: QuoteRequests,
    ) -> Replies<Encoded<pb::QuoteStreamResponse>> {
        let state = QuoteStreamState {
            service: self,
            requests,
            pinned: None,
            details: false,
            unanswered: None,
            requests_read: 0,
            bids_answered: 0,
        };
        let responses = stream::try_unfold(Box::new(state), |mut state| async move {
            let response = state.next_response().await?;
            Ok(response.map(|response| (response, state)))
        });
        responses.boxed()
    }
}

struct QuoteStreamState {
    service: Service,
    requests: QuoteRequests,
    /// Set by the first request.
    pinned: Option<Pinned>,
    /// Whether columns get whole quotes. The first request sets this too.
    details: bool,
    /// The rest of a request that takes several responses.
    unanswered: Option<EncodedBids>,
    requests_read: u64,
    bids_answered: u64,
}

impl QuoteStreamState {
    async fn next_response(&mut self) -> Result<Option<Encoded<pb::QuoteStreamResponse>>, Status> {
        let is_first = self.pinned.is_none();
        if self.unanswered.is_none() {
            self.read_request().await?;
        }
        let (Some(pinned), Some(mut bids)) = (&self.pinned, self.unanswered.take()) else {
            return Ok(None);
        };

        let instance_id = is_first.then(|| pinned.id());
        let room = (bids.len() * QUOTE_BYTES).min(RESPONSE_BYTES + ROWS_PER_STEP * QUOTE_BYTES);
        let mut response = QuoteResponseWriter::new(instance_id, self.bids_answered, room);
        let tally = match &mut bids {
            EncodedBids::Columns(columns) if self.details => {
                answer_with_costs(pinned, columns, &mut response)
            }
            EncodedBids::Columns(columns) => answer_with_totals(pinned, columns, &mut response),
            EncodedBids::Rows(rows) => answer_rows(pinned, rows, &mut response)
                .map_err(|cause| self.bad_request(cause.into()))?,
        };
        if is_first && self.details {
            response.confirm_details();
        }
        self.bids_answered += tally.bids;
        self.service.bid_counters.add(tally);
        if bids.len() > 0 {
            self.unanswered = Some(bids);
        }
        Ok(Some(response.finish()))
    }

    /// Checks the next request and leaves its bids in `unanswered`, unless the stream has ended.
    async fn read_request(&mut self) -> Result<(), Status> {
        let Some(message) = self.requests.message().await? else { return Ok(()) };
        self.requests_read += 1;
        let request = message.parse().map_err(|cause| self.bad_request(cause))?;
        self.service.limits.check_bids(request.bids.len())?;
        match &self.pinned {
            Some(_) if request.details && !self.details => {
                let problem = "this stream's first request did not set `details`";
                return Err(Reason::InvalidRequest.status_about("details", problem));
            }
            Some(pinned) => pinned.confirm(request.instance, request.currency)?,
            None => {
                self.details = request.details;
                // The box keeps this large future out of the one that is made for each response.
                let pinning =
                    Pinned::new(&self.service.catalog, request.instance, request.currency);
                self.pinned = Some(Box::pin(pinning).await?);
            }
        }
        self.unanswered = Some(request.bids);
        Ok(())
    }

    fn bad_request(&self, cause: BadRequest) -> Status {
        let number = self.requests_read;
        let message = format!("request {number} of the stream cannot be answered: {cause}");
        bad_bids(&cause, message)
    }
}

/// Answers as many rows as fit one response.
fn answer_rows(
    pinned: &Pinned,
    rows: &mut EncodedRows,
    response: &mut QuoteResponseWriter,
) -> Result<Tally, Malformed> {
    let mut tally = Tally::default();
    while rows.len() > 0 && response.len() < RESPONSE_BYTES {
        pinned.table().quote_each(rows.take(ROWS_PER_STEP)?, |bid, quote| {
            tally.quote(&quote);
            response.put_row(bid.company, quote, pinned.road_cost_on_wire());
        });
    }
    Ok(tally)
}

/// Gives the totals of as many bids in columns as fit one response.
fn answer_with_totals(
    pinned: &Pinned,
    columns: &mut EncodedColumns,
    response: &mut QuoteResponseWriter,
) -> Tally {
    let totals = response.room_for_totals(columns.len().min(RESPONSE_BYTES / size_of::<i64>()));
    price_next(pinned, columns, totals, |cost| cost.total.to_le_bytes());
    Tally::of_totals(totals.iter().copied().map(i64::from_le_bytes))
}

/// Gives the whole quotes of as many bids in columns as fit one response.
fn answer_with_costs(
    pinned: &Pinned,
    columns: &mut EncodedColumns,
    response: &mut QuoteResponseWriter,
) -> Tally {
    let most = RESPONSE_BYTES / QuoteResponseWriter::bytes_per_cost(pinned.road_cost_on_wire());
    let mut costs = vec![Cost::only(0); columns.len().min(most)];
    price_next(pinned, columns, &mut costs, |cost| cost);
    response.put_costs(&costs, pinned.road_cost_on_wire());
    Tally::of_totals(costs.iter().map(|cost| cost.total))
}

/// Takes a bid from `columns` for each of `answers`, which gets what `keep` keeps of its cost.
fn price_next<Answer>(
    pinned: &Pinned,
    columns: &mut EncodedColumns,
    answers: &mut [Answer],
    keep: impl Fn(Cost) -> Answer,
) {
    for answers in answers.chunks_mut(COLUMN_BIDS_PER_STEP) {
        let bids = columns.take(answers.len());
        pinned.table().price_columns(&bids, answers, &keep);
    }
}
