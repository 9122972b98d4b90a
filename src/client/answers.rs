//! A quote stream that outlives its connection.

use std::collections::VecDeque;

use futures_util::{
    Stream, StreamExt, TryStreamExt,
    stream::{self, BoxStream},
};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

use super::{
    Batch, CALL_PATIENCE, Client, Error, ErrorKind,
    backoff::Backoff,
    batch::{Request, Response},
    error::Failure,
    pool::Stub,
};
use crate::{api::BadReply, model::InstanceId};

/// This many full requests may be unanswered: enough to keep both ends busy.
const REQUESTS_IN_FLIGHT: usize = 8;

type Answered<B> = (B, Vec<<B as Batch>::Answer>);

/// The answers to a stream of batches. Batches are taken and sent only while [`next`](Self::next)
/// is awaited, and only a bounded number of bids ahead of their answers.
pub struct Answers<B: Batch> {
    instance_id: InstanceId,
    answered: BoxStream<'static, Result<Answered<B>, Error>>,
}

impl<B: Batch> Answers<B> {
    pub(super) async fn open(
        client: Client,
        instance: &str,
        batches: impl Stream<Item = B> + Send + 'static,
    ) -> Result<Self, Error> {
        let call =
            client.call(CALL_PATIENCE, |stub| Call::open(stub, instance, &client.currency)).await?;
        let instance_id = call.instance_id;
        let session = Session {
            client,
            call,
            batches: Some(batches.boxed()),
            pending: VecDeque::new(),
            outage: None,
        };
        let answered = stream::try_unfold(Box::new(session), |mut session| async move {
            Ok(session.next().await?.map(|answered| (answered, session)))
        });
        Ok(Self { instance_id, answered: answered.fuse().boxed() })
    }

    /// The instance that every answer comes from.
    pub fn instance_id(&self) -> InstanceId {
        self.instance_id
    }

    /// The next batch with one answer for each of its bids, or `None` after the last or after an
    /// error. Dropping the future loses nothing.
    pub async fn next(&mut self) -> Result<Option<(B, Vec<B::Answer>)>, Error> {
        self.answered.try_next().await
    }
}

impl<B: Batch> std::fmt::Debug for Answers<B> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Answers").field("instance_id", &self.instance_id).finish_non_exhaustive()
    }
}

/// One `QuoteStream` call.
struct Call {
    instance_id: InstanceId,
    /// `None` once the last bid is sent.
    requests: Option<mpsc::UnboundedSender<Request>>,
    responses: Streaming<Response>,
    sent: usize,
    answered: usize,
    /// How many of the session's pending batches are sent whole, and how much of the next one.
    cursor: (usize, usize),
}

impl Call {
    async fn open(mut stub: Stub, instance: &str, currency: &str) -> Result<Self, Failure> {
        let (requests, queue) = mpsc::unbounded_channel();
        _ = requests.send(Request::opening(instance, currency));
        let mut responses =
            stub.quote_stream(UnboundedReceiverStream::new(queue)).await?.into_inner();
        let first = responses.message().await?.ok_or_else(ended_early)?;
        let instance_id =
            first.read_column(&mut Vec::new())?.instance_id.parse().map_err(BadReply::from)?;
        Ok(Self {
            instance_id,
            requests: Some(requests),
            responses,
            sent: 0,
            answered: 0,
            cursor: (0, 0),
        })
    }
}

fn ended_early() -> Status {
    Status::unavailable("the stream ended before all of its bids were answered")
}

struct Session<B: Batch> {
    client: Client,
    call: Call,
    /// `None` once they have run out.
    batches: Option<BoxStream<'static, B>>,
    /// Taken and not yet given back. Only the first can have answers.
    pending: VecDeque<Answered<B>>,
    /// Set from a failure until the stream gets further.
    outage: Option<Backoff>,
}

impl<B: Batch> Session<B> {
    async fn next(&mut self) -> Result<Option<Answered<B>>, Error> {
        loop {
            let has_room = self.send();
            if self.pending.front().is_some_and(|(batch, answers)| answers.len() == batch.count()) {
                self.call.cursor.0 = self.call.cursor.0.saturating_sub(1);
                return Ok(self.pending.pop_front());
            }
            if self.batches.is_none() && self.pending.is_empty() {
                // Nothing is owed any more; this only lets the call end as OK.
                _ = self.call.responses.message().await;
                return Ok(None);
            }

            let next_batch = async { self.batches.as_mut()?.next().await };
            tokio::select! {
                biased;
                batch = next_batch, if has_room => match batch {
                    Some(batch) => self.pending.push_back((batch, Vec::new())),
                    None => self.batches = None,
                },
                response = self.call.responses.message() => {
                    if let Err(failure) = self.receive(response) {
                        self.resume(failure).await?;
                    }
                }
            }
        }
    }

    /// Sends what the window allows, and tells whether there is room for another batch.
    fn send(&mut self) -> bool {
        let window = REQUESTS_IN_FLIGHT * B::PER_REQUEST;
        let call = &mut self.call;
        while let Some((batch, _)) = self.pending.get(call.cursor.0) {
            let start = call.cursor.1;
            if start == batch.count() {
                call.cursor = (call.cursor.0 + 1, 0);
                continue;
            }
            if call.sent - call.answered >= window {
                return false;
            }
            let end = batch.count().min(start + B::PER_REQUEST);
            // If the call has failed, its responses say how.
            _ = call.requests.as_ref().map(|requests| requests.send(batch.request(start..end)));
            call.sent += end - start;
            call.cursor.1 = end;
        }
        if self.batches.is_none() {
            call.requests = None;
        }
        self.batches.is_some() && self.pending.len() < window && call.sent - call.answered < window
    }

    fn receive(&mut self, response: Result<Option<Response>, Status>) -> Result<(), Failure> {
        let response = response?.ok_or_else(ended_early)?;
        let (batch, answers) = self.pending.front_mut().ok_or(BadReply::OutOfStep)?;
        let before = answers.len();
        answers.reserve_exact(batch.count() - before);
        let first_index = B::read(&response, self.client.road_cost_field(), answers)?.first_index;
        let in_step = first_index == self.call.answered as i64;
        self.call.answered += answers.len() - before;
        if !in_step || answers.len() > batch.count() || self.call.answered > self.call.sent {
            return Err(BadReply::OutOfStep.into());
        }
        self.outage = None;
        Ok(())
    }

    /// Opens a new call on the same id, to start at the first unanswered bid.
    async fn resume(&mut self, failure: Failure) -> Result<(), Error> {
        let mut error = self.client.explain(failure);
        let id = self.call.instance_id.to_string();
        loop {
            let backoff = self.outage.get_or_insert_with(|| Backoff::new(self.client.retry_for));
            if error.kind() != ErrorKind::Unavailable || !backoff.pause().await {
                return Err(error);
            }
            tracing::info!(%error, "resuming the stream");
            match self.client.call_once(|stub| Call::open(stub, &id, &self.client.currency)).await {
                Ok(call) => break self.call = call,
                Err(again) => error = again,
            }
        }
        match self.pending.front() {
            Some((_, answers)) => self.call.cursor = (0, answers.len()),
            None => self.outage = None,
        }
        Ok(())
    }
}
