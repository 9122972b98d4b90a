//! Streaming calls, driven one message at a time.

use tokio::{
    sync::mpsc::{UnboundedSender, unbounded_channel},
    task::JoinHandle,
};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming, transport::Channel};

use super::{Node, rows};
use crate::support::pb::{self, quote::Outcome, quote_service_client::QuoteServiceClient};

/// A response's answers in either form, as a column would hold them.
pub fn totals(response: &pb::QuoteStreamResponse) -> Vec<i64> {
    let of_rows = response.quotes.iter().map(|quote| match quote.outcome.as_ref().unwrap() {
        Outcome::Cost(cost) => cost.total,
        Outcome::Infeasible(_) => -1,
        Outcome::Invalid(_) => -2,
    });
    of_rows.chain(response.columns.iter().flat_map(|columns| columns.totals.clone())).collect()
}

pub struct QuoteStream {
    requests: UnboundedSender<pb::QuoteStreamRequest>,
    pub responses: Streaming<pb::QuoteStreamResponse>,
}

impl QuoteStream {
    pub async fn open(mut stub: QuoteServiceClient<Channel>) -> Result<Self, Status> {
        let (requests, queue) = unbounded_channel();
        let responses = stub.quote_stream(UnboundedReceiverStream::new(queue)).await?.into_inner();
        Ok(Self { requests, responses })
    }

    /// If the stream has ended, its responses say why.
    pub fn send(&self, request: pb::QuoteStreamRequest) {
        _ = self.requests.send(request);
    }

    pub async fn ask(
        &mut self,
        request: pb::QuoteStreamRequest,
    ) -> Result<pb::QuoteStreamResponse, Status> {
        self.send(request);
        Ok(self.responses.message().await?.expect("a response"))
    }

    pub async fn total(&mut self, bid: (i64, i64)) -> i64 {
        totals(&self.ask(rows("", &[bid])).await.unwrap())[0]
    }

    /// Ends the requests, and gives all answers not yet read.
    pub async fn finish(self) -> Result<Vec<i64>, Status> {
        let Self { requests, mut responses } = self;
        drop(requests);
        let mut all = Vec::new();
        while let Some(response) = responses.message().await? {
            all.extend(totals(&response));
        }
        Ok(all)
    }
}

pub struct Upload {
    pieces: UnboundedSender<pb::UploadInstanceRequest>,
    pub call: JoinHandle<Result<pb::Instance, Status>>,
}

impl Upload {
    pub fn without_header(node: &Node) -> Self {
        let ((pieces, queue), mut stub) = (unbounded_channel(), node.stub());
        let call = tokio::spawn(async move {
            let response = stub.upload_instance(UnboundedReceiverStream::new(queue)).await?;
            Ok(response.into_inner().instance.unwrap())
        });
        Self { pieces, call }
    }

    pub fn start(node: &Node, name: &str, town_count: i32, region_count: i32) -> Self {
        let header =
            pb::UploadHeader { name: name.into(), town_count, region_count, ..Default::default() };
        let upload = Self::without_header(node);
        upload.send(pb::UploadInstanceRequest { header: Some(header), ..Default::default() });
        upload
    }

    pub fn send(&self, piece: pb::UploadInstanceRequest) {
        _ = self.pieces.send(piece);
    }

    pub fn towns(&self, towns: impl IntoIterator<Item = pb::Town>) {
        self.send(pb::UploadInstanceRequest {
            towns: towns.into_iter().collect(),
            ..Default::default()
        });
    }

    pub async fn finish(self) -> Result<pb::Instance, Status> {
        drop(self.pieces);
        self.call.await.unwrap()
    }

    /// The answer that comes while the upload is still open.
    pub async fn answer(self) -> Result<pb::Instance, Status> {
        self.call.await.unwrap()
    }
}
