//! Faults of a bucket that a real S3 server will not produce on demand, from a small stand-in.

use std::{
    collections::BTreeMap,
    convert::Infallible,
    net::SocketAddr,
    process::Command,
    sync::{Arc, Mutex, MutexGuard},
    time::Duration,
};

use bytes::Bytes;
use futures_util::{FutureExt, StreamExt, stream};
use http::{Method, Response, request::Parts};
use http_body::Frame;
use http_body_util::{BodyExt, Full, StreamBody, combinators::UnsyncBoxBody};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::TokioIo;
use tokio::{net::TcpListener, sync::oneshot, time::sleep};
use tonic::{Code, Status};

use crate::{
    harness::{Line, Node, refused, sample, until},
    support::{SAMPLE_ID, Server},
};

/// A server on the bucket at `endpoint`, with dummy keys.
pub fn command(endpoint: SocketAddr) -> Command {
    let mut command = Server::command();
    command.arg("--store=s3://bucket").env("AWS_ENDPOINT_URL", format!("http://{endpoint}")).envs(
        [
            ("AWS_ACCESS_KEY_ID", "dummy"),
            ("AWS_SECRET_ACCESS_KEY", "dummy"),
            ("AWS_ALLOW_HTTP", "true"),
            ("NO_PROXY", "127.0.0.1"),
        ],
    );
    command
}

#[derive(Default)]
struct State {
    objects: BTreeMap<String, Bytes>,
    is_silent: bool,
    /// A write takes effect, and is answered with an error.
    loses_acknowledgements: bool,
    /// An object that is written just after the next listing of its folder.
    after_listing: Option<(String, Bytes)>,
    /// The next write or deletion of this key waits for the signal, even if its sender hangs up.
    held: Option<(String, oneshot::Receiver<()>)>,
    /// Every instance is deleted just before a name is written.
    deletes_before_naming: bool,
    /// An instance is sent in twenty pieces, over two seconds.
    is_slow: bool,
}

/// As in S3, the same content has the same tag.
fn tag(object: &[u8]) -> String {
    format!("\"{}\"", object.iter().take(64).map(|byte| format!("{byte:02x}")).collect::<String>())
}

impl State {
    fn answer(&mut self, request: &Parts, body: Bytes) -> http::Result<Response<Full<Bytes>>> {
        let status = |code: u16| Response::builder().status(code);
        let Some(key) = request.uri.path().strip_prefix("/bucket/") else {
            let folder = if request.uri.query().unwrap().contains("names") {
                "names/"
            } else {
                "instances/"
            };
            return status(200).body(self.list(folder).into());
        };
        match (&request.method, self.objects.get(key)) {
            (&Method::PUT, Some(_)) if request.headers.contains_key("if-none-match") => {
                status(412).body(Full::default())
            }
            (&Method::PUT, _) => {
                let response = status(if self.loses_acknowledgements { 500 } else { 200 })
                    .header("etag", tag(&body));
                if self.deletes_before_naming && key.starts_with("names/") {
                    self.objects.retain(|key, _| !key.starts_with("instances/"));
                }
                self.objects.insert(key.into(), body);
                response.body(Full::default())
            }
            (&Method::DELETE, _) => {
                self.objects.remove(key);
                status(204).body(Full::default())
            }
            (_, None) => status(404).body(Full::default()),
            (_, Some(object)) => {
                let Some(range) = request.headers.get("range") else {
                    return status(200).header("etag", tag(object)).body(object.clone().into());
                };
                let last: usize =
                    range.to_str().unwrap().strip_prefix("bytes=0-").unwrap().parse().unwrap();
                let last = last.min(object.len() - 1);
                let range = format!("bytes 0-{last}/{}", object.len());
                status(206)
                    .header("etag", tag(object))
                    .header("content-range", range)
                    .body(object.slice(..=last).into())
            }
        }
    }

    fn list(&mut self, folder: &str) -> String {
        let entries =
            self.objects.iter().filter(|(key, _)| key.starts_with(folder)).map(|(key, object)| {
                let (size, tag) = (object.len(), tag(object));
                format!(
                    "<Contents><Key>{key}</Key><Size>{size}</Size><ETag>{tag}</ETag>\
                 <LastModified>2020-01-01T00:00:00Z</LastModified></Contents>"
                )
            });
        let listing =
            format!("<ListBucketResult>{}</ListBucketResult>", entries.collect::<String>());
        self.objects.extend(self.after_listing.take_if(|(key, _)| key.starts_with(folder)));
        listing
    }
}

async fn trickled(response: Response<Full<Bytes>>) -> Response<UnsyncBoxBody<Bytes, Infallible>> {
    let (mut head, body) = response.into_parts();
    let body = body.collect().await.unwrap().to_bytes();
    head.headers.insert("content-length", body.len().into());
    let pieces = stream::iter(0..20).then(move |index| {
        let piece = body.slice(body.len() * index / 20..body.len() * (index + 1) / 20);
        sleep(Duration::from_millis(100)).map(|()| Ok(Frame::data(piece)))
    });
    Response::from_parts(head, StreamBody::new(pieces).boxed_unsync())
}

#[derive(Clone, Default)]
struct Bucket(Arc<Mutex<State>>);

impl Bucket {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    async fn answer(
        self,
        request: http::Request<Incoming>,
    ) -> Result<Response<UnsyncBoxBody<Bytes, Infallible>>, Infallible> {
        let (request, body) = request.into_parts();
        let body = body.collect().await.map(|body| body.to_bytes());
        let Some(body) = body.ok().filter(|_| !self.state().is_silent) else {
            return std::future::pending().await;
        };
        let writes = |key: &str| !request.method.is_safe() && request.uri.path().ends_with(key);
        let held = self.state().held.take_if(|(key, _)| writes(key));
        let is_slow = self.state().is_slow && request.uri.path().contains("instances/");
        let answer = tokio::spawn(async move {
            if let Some((_, release)) = held {
                _ = release.await;
            }
            self.state().answer(&request, body).unwrap()
        });
        let answer = answer.await.unwrap();
        Ok(if is_slow { trickled(answer).await } else { answer.map(BodyExt::boxed_unsync) })
    }

    /// Makes `call` until it has failed with its write to `key` held back. That write takes effect
    /// when the result is dropped.
    async fn hold<T>(
        &self,
        key: &str,
        call: impl AsyncFn() -> Result<T, Status>,
    ) -> oneshot::Sender<()> {
        let (release, held) = oneshot::channel();
        self.state().held = Some((key.into(), held));
        let is_held = async || call().await.is_err() && self.state().held.is_none();
        until("the write is held", is_held).await;
        release
    }

    async fn serve(&self, options: &[&str]) -> Node {
        let (listener, bucket) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), self.clone());
        let mut command = command(listener.local_addr().unwrap());
        tokio::spawn(async move {
            while let Ok((socket, _)) = listener.accept().await {
                let bucket = bucket.clone();
                let service = service_fn(move |request| bucket.clone().answer(request));
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(socket), service));
            }
        });
        Node::spawn(command.args(options))
    }

    async fn serve_until_ready(&self) -> Node {
        let node = self.serve(&[]).await;
        until("the server is ready", async || node.is_serving().await).await;
        node
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_is_ready_only_once_its_bucket_has_answered_and_stays_so_when_it_hangs() {
    let bucket = Bucket::default();
    bucket.state().is_silent = true;
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    refused(node.get("north").await, Code::Unavailable, "--store-timeout");
    assert_eq!(
        (node.is_serving().await, node.http("/readyz").0, node.http("/livez").0),
        (false, 503, 200)
    );

    bucket.state().is_silent = false;
    until("the server is ready", async || node.is_serving().await).await;
    until("a load works", async || node.load(sample("north")).await.is_ok()).await;

    bucket.state().is_silent = true;
    refused(node.get("north").await, Code::Unavailable, "--store-timeout");
    assert_eq!(node.total(SAMPLE_ID, (7, 4)).await.unwrap(), 28);
    assert_eq!((node.is_serving().await, node.http("/readyz").0), (true, 200));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_retried_write_that_loses_to_itself_still_succeeds() {
    let bucket = Bucket::default();
    let node = bucket.serve_until_ready().await;
    bucket.state().loses_acknowledgements = true;
    node.load(sample("north")).await.unwrap();
    assert_eq!(node.list().await, [(SAMPLE_ID.into(), vec!["north".into()])]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_name_that_moves_during_a_listing_and_then_back_still_guards_its_instance() {
    let bucket = Bucket::default();
    let node = bucket.serve_until_ready().await;
    node.load(Line { towns: 2, gap: 1 }.named("north")).await.unwrap();
    let elsewhere = bucket.state().objects.remove_entry("names/north");
    node.load(sample("north")).await.unwrap();

    bucket.state().after_listing = elsewhere;
    assert!(node.list().await.contains(&(SAMPLE_ID.into(), vec![])));
    node.load(crate::support::pb::LoadInstanceRequest { replace: true, ..sample("north") })
        .await
        .unwrap();
    refused(node.delete(SAMPLE_ID).await, Code::FailedPrecondition, "north");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_replace_that_timed_out_cannot_undo_a_later_change_of_its_name() {
    let bucket = Bucket::default();
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    let [kept, late] = [1, 2].map(|gap| Line { towns: 2, gap });
    let keep = async || node.load(kept.replacing("north")).await;
    until("a load works", async || keep().await.is_ok()).await;

    let held = bucket.hold("names/north", async || node.load(late.replacing("north")).await).await;
    // The name still looks as this load wants it.
    let (load, delete) = tokio::join!(keep(), node.delete("north"));
    refused(load, Code::Unavailable, "--store-timeout");
    refused(delete, Code::Unavailable, "--store-timeout");
    until("another name works", async || node.load(sample("south")).await.is_ok()).await;

    drop(held);
    until("the load works again", async || keep().await.is_ok()).await;
    assert_eq!(bucket.serve(&[]).await.length("north").await.unwrap(), kept.length());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_delete_that_timed_out_cannot_undo_a_later_load() {
    let bucket = Bucket::default();
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    until("a load works", async || node.load(sample("")).await.is_ok()).await;

    let key = SAMPLE_ID.replace("sha256:", "instances/");
    let held = bucket.hold(&key, async || node.delete(SAMPLE_ID).await).await;
    refused(node.load(sample("")).await, Code::Unavailable, "--store-timeout");

    drop(held);
    until("the load works again", async || node.load(sample("")).await.is_ok()).await;
    assert!(bucket.state().objects.contains_key(&key));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_instance_that_is_deleted_just_before_it_is_named_is_written_again() {
    let bucket = Bucket::default();
    let node = bucket.serve_until_ready().await;
    bucket.state().deletes_before_naming = true;
    node.load(sample("north")).await.unwrap();
    assert_eq!(bucket.serve(&[]).await.total("north", (7, 4)).await.unwrap(), 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_fetch_may_outlast_the_store_timeout_while_its_bytes_keep_coming() {
    let (bucket, line) = (Bucket::default(), Line { towns: 20_000, gap: 3 });
    let id = bucket.serve_until_ready().await.load(line.named("")).await.unwrap();
    bucket.state().is_slow = true;
    let node = bucket.serve(&["--store-timeout=1s"]).await;
    until("a fetch works", async || node.length(&id).await.is_ok()).await;
    assert_eq!(node.length(&id).await.unwrap(), line.length());
}
