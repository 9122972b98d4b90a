//! What the specifications of gRPC and HTTP ask of the port.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use bytes::{Buf, Bytes};
use futures_util::FutureExt;
use http::{Method, StatusCode};
use prost::Message;
use tonic::{Code, Status};
use tonic_health::pb::{
    HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient,
};

use crate::{
    harness::{
        Call, Line, Node, Store, Wire, columns, compressed, framed, gzip, refused, rows, sample,
    },
    support::{Server, pb},
};

const QUOTE_STREAM: &str = "/spanquote.v1.QuoteService/QuoteStream";
const DELETE: &str = "/spanquote.v1.QuoteService/DeleteInstance";

async fn with_sample() -> (Node, Wire) {
    let node = Node::start(&[]);
    node.load(sample("north")).await.unwrap();
    let wire = Wire::connect(&node.address).await;
    (node, wire)
}

#[tokio::test(flavor = "current_thread")]
async fn an_error_before_the_first_answer_comes_as_trailers_only() {
    let (_node, wire) = with_sample().await;
    // On one thread, the request leaves in the same write as its headers.
    let mut call = wire.open("QuoteStream").await;
    call.send(&rows("absent", &[(7, 4)]));
    let response = call.response.await.unwrap();
    assert!(response.body().is_end_stream());
    assert_eq!(Status::from_header_map(response.headers()).unwrap().code(), Code::NotFound);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_waits_for_the_headers_before_its_first_request_gets_them() {
    let (_node, wire) = with_sample().await;
    let call = wire.open("QuoteStream").await;
    let response = call.response.await.unwrap();
    assert_eq!(response.headers()["content-type"], "application/grpc");
    assert!(!response.body().is_end_stream());
}

#[tokio::test(flavor = "multi_thread")]
async fn only_a_post_of_grpc_is_a_call() {
    let (node, wire) = with_sample().await;
    let delete = framed(&pb::DeleteInstanceRequest { instance: "north".into() }.encode_to_vec());
    let not_allowed = StatusCode::METHOD_NOT_ALLOWED;
    let unsupported = StatusCode::UNSUPPORTED_MEDIA_TYPE;
    let visits = [
        (Method::GET, DELETE, Some("text/plain"), not_allowed),
        (Method::PUT, DELETE, Some("application/grpc"), not_allowed),
        (Method::GET, "/readyz", None, not_allowed),
        (Method::POST, DELETE, None, unsupported),
        (Method::POST, DELETE, Some("application/json"), unsupported),
        (Method::POST, DELETE, Some("application/grpc+json"), unsupported),
        (Method::POST, DELETE, Some("application/grpc-web"), unsupported),
    ];
    for (method, path, content_type, status) in visits {
        let header = content_type.map(|value| ("content-type", value));
        let mut visit = wire.request(method, path, header.as_slice()).await;
        visit.send_bytes(delete.clone());
        let mut response = visit.response.await.unwrap();
        assert_eq!(
            (response.status(), &response.headers()["allow"]),
            (status, &"POST".try_into().unwrap())
        );
        let text = response.body_mut().data().await.unwrap().unwrap();
        assert!(text.starts_with(b"This is spanquote's gRPC port."));
    }
    let head = wire.request(Method::HEAD, "/", &[]).await.response.await.unwrap();
    assert!(head.status() == not_allowed && head.body().is_end_stream());
    node.get("north").await.unwrap();

    for content_type in ["application/grpc+proto", "Application/gRPC; charset=utf-8"] {
        let mut call =
            wire.request(Method::POST, QUOTE_STREAM, &[("content-type", content_type)]).await;
        call.send(&rows("north", &[(7, 4)]));
        assert_eq!(call.finish_quotes().await.unwrap(), [28]);
    }
}

#[test]
fn a_client_of_http_1_is_told_what_the_port_is() {
    let server = Server::start(&[]);
    let body = "x".repeat(100_000);
    let requests = [
        "GET / HTTP/1.0\r\n\r\n".to_owned(),
        format!("POST /v1/instances HTTP/1.1\r\nhost: a\r\ncontent-length: 100000\r\n\r\n{body}"),
    ];
    for request in requests {
        let mut socket = TcpStream::connect(&server.address).unwrap();
        socket.write_all(request.as_bytes()).unwrap();
        let mut reply = String::new();
        socket.read_to_string(&mut reply).unwrap();
        let (head, text) = reply.split_once("\r\n\r\n").unwrap();
        assert!(head.starts_with("HTTP/1.1 505 "), "{head}");
        assert!(head.contains(&format!("content-length: {}\r\n", text.len())));
        assert!(text.contains("gRPC port") && text.contains("--http-listen"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_compressed_message_needs_its_encoding_declared() {
    let (_node, wire) = with_sample().await;
    let request = gzip(&rows("north", &[(7, 4)]).encode_to_vec());
    for headers in [&[][..], &[("grpc-encoding", "identity")]] {
        let mut call = wire.open_path(QUOTE_STREAM, headers).await;
        call.send_bytes(request.clone());
        refused(call.finish().await, Code::Internal, "grpc-encoding");
    }
    let bad_flag = Bytes::from_static(&[2, 0, 0, 0, 0]);
    refused(wire.call("QuoteStream", bad_flag).await, Code::Internal, "compressed flag");
}

/// The gzip member in a message of [`gzip`].
fn member(plain: &[u8]) -> Bytes {
    gzip(plain).slice(5..)
}

#[tokio::test(flavor = "multi_thread")]
async fn gzip_may_have_several_members() {
    let (_node, wire) = with_sample().await;
    for bids in [2, 20_000] {
        let plain = columns("north", &vec![(7, 4); bids]).encode_to_vec();
        for split in [0, 9, plain.len() - 9, plain.len()] {
            let members = [member(&plain[..split]), member(&plain[split..])].concat();
            let mut call = wire.open_path(QUOTE_STREAM, &[("grpc-encoding", "gzip")]).await;
            call.send_bytes(compressed(&members));
            assert!(call.finish_quotes().await.unwrap() == vec![28; bids]);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn gzip_that_is_cut_anywhere_is_called_cut_and_not_too_large() {
    let (_node, wire) = with_sample().await;
    let whole = member(&rows("north", &[(7, 4), (10, 3)]).encode_to_vec());
    for length in 1..whole.len() {
        let answer = wire.call("QuoteStream", compressed(&whole[..length])).await;
        refused(answer, Code::InvalidArgument, "a gzip message is cut short");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_server_ends_a_call_at_its_grpc_timeout() {
    let (node, wire) = with_sample().await;
    let path = "/spanquote.v1.QuoteService/LoadInstance";
    let mut load = wire.open_path(path, &[("grpc-timeout", "1m")]).await;
    load.send(&Line { towns: 200_000, gap: 3 }.named("line"));
    refused(load.finish().await, Code::DeadlineExceeded, "grpc-timeout");

    // An idle stream is not subject to the stall timeout.
    let mut idle = wire.open_path(QUOTE_STREAM, &[("grpc-timeout", "300m")]).await;
    idle.send(&rows("north", &[(7, 4)]));
    refused(idle.answer().await, Code::DeadlineExceeded, "grpc-timeout");

    let mut late = wire.open_path(DELETE, &[("grpc-timeout", "0S")]).await;
    late.send(&pb::DeleteInstanceRequest { instance: "north".into() });
    refused(late.finish().await, Code::DeadlineExceeded, "grpc-timeout");
    assert_eq!(node.metric("stalled_streams_total"), 0);

    let mut in_time = wire.open_path(QUOTE_STREAM, &[("grpc-timeout", "99999999H")]).await;
    in_time.send(&rows("north", &[(7, 4)]));
    assert_eq!(in_time.finish_quotes().await.unwrap(), [28]);
    for malformed in ["", "5", "S", "-1S", "1.5S", "5s"] {
        let call = wire.open_path(QUOTE_STREAM, &[("grpc-timeout", malformed)]).await;
        refused(call.finish().await, Code::Internal, "grpc-timeout must be");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_health_watch_of_an_unknown_service_stays_open() {
    let node = Node::start(&[]);
    let request = HealthCheckRequest { service: "other".into() };
    let watch = HealthClient::new(node.channel.clone()).watch(request).await;
    let mut watch = watch.unwrap().into_inner();
    assert_eq!(watch.message().await.unwrap().unwrap().status(), ServingStatus::ServiceUnknown);
    assert!(node.is_serving().await);
    assert!(watch.message().now_or_never().is_none());

    node.signal(rustix::process::Signal::TERM);
    refused(watch.message().await, Code::Unavailable, "the server is stopping");
}

/// Another server loads the sample, so that the timeout cannot hit that.
async fn with_stall_timeout(time: &str) -> (Store, Node) {
    let store = Store::new();
    store.serve(&[]).load(sample("north")).await.unwrap();
    let node = store.serve(&["--stall-timeout", time]);
    (store, node)
}

/// Opens a stream that is sent more answers than its window holds, and waits until it is ended.
async fn stall(node: &Node, wire: &Wire) -> Call {
    let mut call = wire.open("QuoteStream").await;
    call.send(&columns("north", &[(7, 4); 20_000]));
    node.until_metric("stalled_streams_total", 1).await;
    node.until_metric("open_streams", 0).await;
    call
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stalled_client_that_reads_on_gets_whole_messages_and_then_the_reason() {
    let (_store, node) = with_stall_timeout("3s").await;
    let call = stall(&node, &Wire::connect(&node.address).await).await;
    let (mut bytes, status) = call.bytes_and_status().await.unwrap();
    refused(Err::<(), _>(status), Code::DeadlineExceeded, "HTTP/2 window");

    assert!(!bytes.is_empty());
    while bytes.try_get_u8().is_ok() {
        let length = bytes.get_u32() as usize;
        assert!(length <= bytes.len(), "the last message is cut short");
        bytes.advance(length);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stalled_client_that_never_reads_on_is_sent_the_reason_and_holds_no_memory() {
    let (_store, node) = with_stall_timeout("1s").await;
    let mut call = stall(&node, &Wire::connect(&node.address).await).await;
    // The server resets the request's half of the stream after its trailers.
    _ = std::future::poll_fn(|context| call.requests.poll_reset(context)).await;
    node.until_at_rest().await;
    refused(call.answer().await, Code::DeadlineExceeded, "--stall-timeout");
}
