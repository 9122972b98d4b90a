//! What any gRPC client may count on: gzip, framing, reflection, health and short statuses.

use bytes::Bytes;
use prost::Message;
use rand::{Rng, SeedableRng, rngs::StdRng};
use tokio::{sync::mpsc, time::timeout};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Status, codec::CompressionEncoding};
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, ServerReflectionResponse,
    server_reflection_client::ServerReflectionClient, server_reflection_request::MessageRequest,
    server_reflection_response::MessageResponse,
};

use crate::{
    harness::{Line, Node, QuoteStream, Wire, bid, columns, framed, gzip, refused, rows, sample},
    support::{PATIENCE, pb},
};

#[tokio::test(flavor = "multi_thread")]
async fn small_and_large_gzip_requests_are_accepted() {
    let (node, line) = (Node::start(&[]), Line { towns: 30_000, gap: 9 });
    let mut stub = node.stub().send_compressed(CompressionEncoding::Gzip);
    stub.load_instance(line.named("line")).await.unwrap();
    stub.list_instances(pb::ListInstancesRequest::default()).await.unwrap();

    let stream = QuoteStream::open(stub).await.unwrap();
    stream.send(rows("line", &[(4, 70)]));
    stream.send(columns("", &[(4, 70); 20_000]));
    assert!(stream.finish().await.unwrap() == [line.total((4, 70)); 20_001]);
}

fn three_requests() -> Vec<u8> {
    let first = framed(&rows("north", &[(7, 4)]).encode_to_vec());
    let second = gzip(&columns("", &[(10, 3), (1, 1)]).encode_to_vec());
    [first, framed(&[]), second].concat()
}

#[tokio::test(flavor = "multi_thread")]
async fn messages_may_be_split_over_frames_at_any_byte() {
    let node = Node::start(&[]);
    node.load(sample("north")).await.unwrap();
    let (wire, bytes) = (Wire::connect(&node.address).await, three_requests());
    for frame_size in 1..=bytes.len() {
        let path = "/spanquote.v1.QuoteService/QuoteStream";
        let mut call = wire.open_path(path, &[("grpc-encoding", "gzip")]).await;
        bytes.chunks(frame_size).for_each(|frame| call.send_bytes(Bytes::copy_from_slice(frame)));
        assert_eq!(call.finish_quotes().await.unwrap(), [28, 38, -1]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn mangled_requests_get_an_answer_or_a_status_and_never_a_panic() {
    let node = Node::start(&[]);
    node.load(sample("north")).await.unwrap();
    let pb::LoadInstanceRequest { towns, regions, .. } = sample("");
    let header = Some(pb::UploadHeader { town_count: 4, region_count: 2, ..Default::default() });
    let rank = pb::RankBidsRequest {
        instance: "north".into(),
        top: 2,
        bids: rows("", &[(7, 4); 3]).bids,
        ..Default::default()
    };
    let requests = [
        ("QuoteStream", three_requests()),
        ("QuoteStream", framed(&columns("north", &[(7, 4); 2]).encode_to_vec()).into()),
        ("LoadInstance", framed(&sample("south").encode_to_vec()).into()),
        (
            "UploadInstance",
            framed(&pb::UploadInstanceRequest { header, towns, regions }.encode_to_vec()).into(),
        ),
        ("RankBids", framed(&rank.encode_to_vec()).into()),
    ];

    let (wire, mut rng) = (Wire::connect(&node.address).await, StdRng::seed_from_u64(5));
    for (method, intact) in requests.iter().cycle().take(1500) {
        let mut bytes = intact.clone();
        for _ in 0..rng.random_range(1..4) {
            let (at, byte) = (rng.random_range(0..bytes.len()), rng.random::<u8>());
            bytes[at] = [0, 0xff, bytes[at] ^ (1_u8 << (byte % 8)), byte][rng.random_range(0..4)];
        }
        // A panic would reset the stream.
        if let Err(status) = wire.call(method, bytes.into()).await {
            assert_ne!(status.code(), Code::Aborted, "{method}: {status:?}");
        }
    }
    assert_eq!(node.total("north", (7, 4)).await.unwrap(), 28);
    assert!(!node.log().contains("panicked"));
}

/// The two versions of reflection have the same messages.
async fn reflect(
    wire: &Wire,
    version: &str,
    request: MessageRequest,
) -> Result<MessageResponse, Status> {
    let path = format!("/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo");
    let mut call = wire.open_path(&path, &[]).await;
    call.send(&ServerReflectionRequest { host: String::new(), message_request: Some(request) });
    let response = call.finish().await?.remove(0);
    Ok(ServerReflectionResponse::decode(response).unwrap().message_response.unwrap())
}

#[tokio::test(flavor = "multi_thread")]
async fn both_versions_of_reflection_describe_our_service_and_health() {
    let node = Node::start(&[]);
    let wire = Wire::connect(&node.address).await;
    for version in ["v1", "v1alpha"] {
        let listed =
            reflect(&wire, version, MessageRequest::ListServices(String::new())).await.unwrap();
        let MessageResponse::ListServicesResponse(listed) = listed else { panic!("{listed:?}") };
        for (service, words) in [
            ("spanquote.v1.QuoteService", "Read while you write"),
            ("grpc.health.v1.Health", "Watch"),
        ] {
            assert!(listed.service.iter().any(|listed| listed.name == service));
            let found =
                reflect(&wire, version, MessageRequest::FileContainingSymbol(service.into()))
                    .await
                    .unwrap();
            let MessageResponse::FileDescriptorResponse(files) = found else { panic!("{found:?}") };
            assert!(String::from_utf8_lossy(&files.file_descriptor_proto[0]).contains(words));
        }
    }
}

/// This is how grpcurl uses it.
#[tokio::test(flavor = "multi_thread")]
async fn reflection_answers_one_request_after_another_and_ends_when_they_do() {
    let node = Node::start(&[]);
    let (requests, queue) = mpsc::channel(1);
    let mut client = ServerReflectionClient::new(node.channel.clone());
    let call = client.server_reflection_info(ReceiverStream::new(queue)).await;
    let mut responses = call.unwrap().into_inner();

    // Together the requests fill two windows.
    let request = ServerReflectionRequest {
        host: "h".repeat(4000),
        message_request: Some(MessageRequest::ListServices(String::new())),
    };
    for _ in 0..132 {
        requests.send(request.clone()).await.unwrap();
        assert!(timeout(PATIENCE, responses.message()).await.unwrap().unwrap().is_some());
    }
    assert_eq!(node.metric("memory_reserved_bytes"), 0, "a call without a token has widened");

    drop(requests);
    assert!(timeout(PATIENCE, responses.message()).await.unwrap().unwrap().is_none());
}

#[tokio::test(flavor = "multi_thread")]
async fn health_knows_the_server_and_its_service_and_no_other() {
    let node = Node::start(&[]);
    let mut health = HealthClient::new(node.channel.clone());
    assert!(node.is_serving().await);
    let ours =
        health.check(HealthCheckRequest { service: "spanquote.v1.QuoteService".into() }).await;
    assert_eq!(ours.unwrap().into_inner().status(), tonic_health::ServingStatus::Serving.into());
    refused(health.check(HealthCheckRequest { service: "other".into() }).await, Code::NotFound, "");
    assert_eq!(["/livez", "/readyz", "/other"].map(|path| node.http(path).0), [200, 200, 404]);
}

#[tokio::test(flavor = "multi_thread")]
async fn responses_stay_within_their_sizes_with_the_longest_names() {
    let (node, name) = (Node::start(&[]), "n".repeat(256));
    let mut map = Line { towns: 5000, gap: 400_000 }.named("line");
    map.towns.iter_mut().for_each(|town| town.name = name.clone());
    node.load(map).await.unwrap();
    let bids = vec![pb::Bid { company: name, ..bid((1_000_000_000_000, i64::MAX)) }; 10_000];
    let mut streamed = node.stub().max_decoding_message_size(1 << 20);

    let plan = pb::GetPlanRequest {
        instance: "line".into(),
        bid: Some(bids[0].clone()),
        ..Default::default()
    };
    let (mut parts, mut roads) = (streamed.get_plan(plan).await.unwrap().into_inner(), 0);
    while let Some(part) = parts.message().await.unwrap() {
        roads += part.roads.len();
    }
    assert_eq!(roads, 4999);

    let stream = QuoteStream::open(streamed).await.unwrap();
    stream.send(pb::QuoteStreamRequest { bids: bids.clone(), ..rows("line", &[]) });
    assert_eq!(stream.finish().await.unwrap().len(), 10_000);

    let rank =
        pb::RankBidsRequest { instance: "line".into(), top: 10_000, bids, ..Default::default() };
    let ranking = node.stub().rank_bids(tokio_stream::iter([rank])).await.unwrap();
    assert_eq!(ranking.into_inner().ranking.len(), 10_000);
}

#[track_caller]
fn assert_short(status: &Status) {
    let mut headers = http::HeaderMap::new();
    status.add_header(&mut headers).unwrap();
    assert!(headers["grpc-message"].len() <= 2000, "{status:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_refusal_names_ten_culprits_in_under_two_kilobytes_whatever_their_names() {
    let node = Node::start(&[]);
    for name in ["€".repeat(85), "%\"\u{1b}".repeat(85), "n".repeat(256)] {
        let (min, max) = (i32::MIN, i32::MAX);
        let towns = (0..25).map(|index| pb::Town { x: min + index, y: min, name: name.clone() });
        let region =
            pb::Region { min_x: min, min_y: min, max_x: max, max_y: max, name: name.clone() };
        let request = pb::LoadInstanceRequest {
            towns: towns.collect(),
            regions: vec![region],
            ..Default::default()
        };
        let status = refused(node.load(request).await, Code::InvalidArgument, "and 15 more");
        assert!(status.message().contains("town 10 "));
        assert_short(&status);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn no_status_repeats_a_long_input_whole() {
    let node = Node::start(&[]);
    assert_short(&refused(
        node.get(&"€".repeat(9000)).await,
        Code::InvalidArgument,
        "not a valid name",
    ));

    let (wire, long) = (Wire::connect(&node.address).await, "x".repeat(3000));
    let symbol = reflect(&wire, "v1", MessageRequest::FileContainingSymbol(long.clone())).await;
    assert_short(&refused(symbol, Code::NotFound, "xxx"));
    let call =
        wire.open_path("/spanquote.v1.QuoteService/GetInstance", &[("grpc-encoding", &long)]).await;
    let status = refused(call.finish().await, Code::Unimplemented, "xxx");
    assert_short(&status);
    assert!(
        status.metadata().get("grpc-accept-encoding").unwrap().to_str().unwrap().contains("gzip")
    );
}
