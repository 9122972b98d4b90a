//! `QuoteStream`: requests map straight into responses, with no task, lock or channel between.

use futures_util::{Stream, stream};
use tonic::{Status, Streaming};

use super::{Service, pinned::Pinned};
use crate::{
    api::{BadRequest, Bids, Columns, Encoded, Malformed, ResponseWriter, Rows, pb},
    server::metrics::Tally,
    solver::{ROW_BATCH, Table},
};

/// A response is closed at about this size, which bounds both its memory and how long it keeps
/// other streams off the worker.
const RESPONSE_BYTES: usize = 64 << 10;
/// Room for a typical quote, so that a response's buffer seldom grows.
const ROW_BYTES: usize = 48;

type Requests = Streaming<Encoded<pb::QuoteStreamRequest>>;
type Response = Encoded<pb::QuoteStreamResponse>;

pub(super) fn answer(
    service: Service,
    requests: Requests,
) -> impl Stream<Item = Result<Response, Status>> {
    let quoting = Quoting {
        service,
        requests,
        pinned: None,
        unanswered: None,
        request_count: 0,
        answered: 0,
    };
    stream::try_unfold(Box::new(quoting), |mut quoting| async move {
        Ok(quoting.next_response().await?.map(|response| (response, quoting)))
    })
}

struct Quoting {
    service: Service,
    requests: Requests,
    pinned: Option<Pinned>,
    /// The rest of a request that takes several responses.
    unanswered: Option<Bids>,
    request_count: u64,
    answered: u64,
}

impl Quoting {
    async fn next_response(&mut self) -> Result<Option<Response>, Status> {
        let (request, mut bids) = match self.unanswered.take() {
            Some(bids) => (pb::QuoteStreamRequest::default(), bids),
            None => {
                let Some(request) = self.requests.message().await? else { return Ok(None) };
                self.request_count += 1;
                request.open().map_err(|cause| bad_request(self.request_count, cause))?
            }
        };
        self.service.limits.check_bids(bids.len())?;

        let is_first = self.pinned.is_none();
        let pinned = match &mut self.pinned {
            Some(pinned) => {
                pinned.confirm(&request.instance, &request.currency).map(|()| pinned)?
            }
            unset => unset.insert(
                Box::pin(Pinned::new(&self.service.catalog, request.instance, &request.currency))
                    .await?,
            ),
        };
        let (id, table) = (pinned.id(), pinned.table());

        let room = bids.len().saturating_mul(ROW_BYTES).min(RESPONSE_BYTES + ROW_BATCH * ROW_BYTES);
        let mut response = ResponseWriter::new(is_first.then_some(id), self.answered, room);
        let tally = match &mut bids {
            Bids::Columns(columns) => answer_columns(table, columns, &mut response),
            Bids::Rows(rows) => answer_rows(pinned, rows, &mut response)
                .map_err(|cause| bad_request(self.request_count, cause.into()))?,
        };
        self.answered += tally.bids;
        self.service.bids.add(tally);
        self.unanswered = (bids.len() > 0).then_some(bids);
        Ok(Some(response.finish()))
    }
}

fn answer_rows(
    pinned: &Pinned,
    rows: &mut Rows,
    response: &mut ResponseWriter,
) -> Result<Tally, Malformed> {
    let mut tally = Tally::default();
    rows.drain_while(|bids| {
        pinned.table().quote_each(bids.iter().copied(), |bid, quote| {
            tally.quote(&quote);
            response.put_row(bid.company, &quote, pinned.road_cost_field());
        });
        response.len() < RESPONSE_BYTES
    })?;
    Ok(tally)
}

fn answer_columns(table: &Table, columns: &mut Columns, response: &mut ResponseWriter) -> Tally {
    let mut tally = Tally::default();
    let [airport_costs, max_airports, road_prices] = columns.take(RESPONSE_BYTES / 8);
    let mut totals = vec![0; airport_costs.len()];
    table.fill_totals(&airport_costs, &max_airports, &road_prices, &mut totals);
    tally.totals(&totals);
    response.open_column(totals.len());
    response.put_totals(&totals);
    tally
}

fn bad_request(number: u64, cause: BadRequest) -> Status {
    Status::invalid_argument(format!("request {number} of the stream cannot be answered: {cause}"))
}
