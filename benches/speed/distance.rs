//! What a 50 ms link adds to each job, counted in round trips.

use std::time::{Duration, Instant};

use spanquote::client::LoadOptions;
use tonic::transport::{Channel, Endpoint};

use crate::{
    figures::{Samples, heading, row},
    process::SPANQUOTE,
    relay::Relay,
    shapes::{GRID, ORDINARY},
    support::{
        Server,
        pb::{self, quote_service_client::QuoteServiceClient},
    },
    tender::{Amounts, Tender},
    workload::{Bench, Workload},
};

const ROUND_TRIP: Duration = Duration::from_millis(50);

pub fn run(bench: &Bench) {
    heading(
        "Over a 50 ms link",
        &["shape", "job", "client", "no delay, ms", "50 ms link, ms", "round trips added"],
    );
    for shape in ORDINARY {
        let workload = bench.workload(shape, 1);
        let tender = Tender::write(bench, &workload, Amounts::Whole);
        let (server, id) = bench.serve(&workload, &[]);
        let compare = |job: &str, client: &str, run: &dyn Fn(&str) -> Duration| {
            let mut near = Samples::default();
            let mut far = Samples::default();
            for _ in 0..bench.rounds(true) {
                near.add_millis(time_through_relay(&server, Duration::ZERO, run));
                far.add_millis(time_through_relay(&server, ROUND_TRIP, run));
            }
            let added = (far.median() - near.median()) / ROUND_TRIP.as_millis() as f64;
            row(&[&shape.0, &job, &client, &near, &far, &format!("{added:.1}")]);
        };

        compare("load", "ours", &|url| {
            time(|| {
                let client = bench.connect(url);
                let loaded =
                    bench.runtime.block_on(client.load(&workload.map, &LoadOptions::new()));
                assert_eq!(loaded.unwrap().id.to_string(), id);
            })
        });
        compare("bids in columns", "ours", &|url| {
            time(|| bench.quote(&bench.connect(url), &id, workload.columns(), &workload.totals))
        });
        compare("quote --instance", "ours", &|url| {
            let on_server = [SPANQUOTE, "quote", "--server", url, "--instance", &id];
            let quoted = bench.run(&[&on_server[..], &["--bids", &tender.bids]].concat());
            tender.check_quotes(&quoted.output);
            quoted.time
        });
        // The other shapes send the same number of bytes.
        if shape.0 == GRID.0 {
            compare("load", "stock tonic", &|url| {
                time(|| bench.runtime.block_on(stock_load(url, &workload, &id)))
            });
            compare("bids in columns", "stock tonic", &|url| {
                time(|| bench.runtime.block_on(stock_quote(url, &workload, &id)))
            });
        }
    }
}

/// Each run makes a new connection, so its time includes the handshakes and the windows' growth.
fn time_through_relay(
    server: &Server,
    round_trip: Duration,
    run: &dyn Fn(&str) -> Duration,
) -> Duration {
    let relay = Relay::start(&server.address, round_trip);
    run(&relay.url())
}

fn time(job: impl FnOnce()) -> Duration {
    let started = Instant::now();
    job();
    started.elapsed()
}

async fn stock_client(url: &str) -> QuoteServiceClient<Channel> {
    QuoteServiceClient::new(Endpoint::from_shared(url.to_owned()).unwrap().connect().await.unwrap())
}

async fn stock_load(url: &str, workload: &Workload, id: &str) {
    let towns = workload.map.towns().map(|town| pb::Town { x: town.x, y: town.y, name: town.name });
    let regions = workload.map.regions().map(|region| pb::Region {
        min_x: region.min_x,
        min_y: region.min_y,
        max_x: region.max_x,
        max_y: region.max_y,
        name: region.name,
    });
    let request = pb::LoadInstanceRequest {
        towns: towns.collect(),
        regions: regions.collect(),
        ..Default::default()
    };
    let response = stock_client(url).await.load_instance(request).await.unwrap();
    assert_eq!(response.into_inner().instance.unwrap().id, id);
}

async fn stock_quote(url: &str, workload: &Workload, id: &str) {
    let request = |columns| pb::QuoteStreamRequest {
        instance: id.to_owned(),
        columns: Some(columns),
        ..Default::default()
    };
    let requests: Vec<_> = workload.column_messages().map(request).collect();
    let call = stock_client(url).await.quote_stream(tokio_stream::iter(requests)).await;
    let mut responses = call.unwrap().into_inner();
    let mut totals = Vec::new();
    while let Some(response) = responses.message().await.unwrap() {
        totals.extend(response.columns.unwrap().totals);
    }
    assert!(totals == workload.totals, "a total disagrees with the baseline");
}
