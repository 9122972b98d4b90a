//! Loads a map and streams bids through it. With `spanquote serve` running:
//!
//! ```text
//! cargo run --example client [URL]
//! ```

use std::{error::Error, io::Write};

use spanquote::{
    client::{Client, LoadOptions},
    model::{Bid, Map, Quote, Region, Town},
};

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let server = std::env::args().nth(1).unwrap_or_else(|| "http://127.0.0.1:50051".into());
    run(&server, std::io::stdout()).await
}

pub(crate) async fn run(server: &str, mut out: impl Write) -> Result<(), Box<dyn Error>> {
    let mut map = Map::new();
    for (x, y) in [(1, 1), (10, 1), (1, 10), (10, 10)] {
        map.add_town(&Town::new(x, y));
    }
    map.add_region(&Region::new(4, 0, 8, 9));
    map.add_region(&Region::new(1, 4, 9, 8));

    let client = Client::connect(server).await?;
    let instance = client.load(&map, &LoadOptions::new().name("sample")).await?;
    writeln!(out, "loaded {}", instance.id)?;

    // Any stream of batches will do. They are taken only as fast as the answers are read.
    let batches = tokio_stream::iter([
        vec![Bid::new(7, 4).by("first"), Bid::new(10, 3).by("second")],
        vec![Bid::new(1, 1).by("third")],
    ]);
    let mut answers = client.quote("sample", batches).await?;
    while let Some((bids, quotes)) = answers.next().await? {
        for (bid, quote) in bids.iter().zip(quotes) {
            let answer = match quote {
                Quote::Cost(cost) => format!("{} with {} airports", cost.total, cost.airports),
                Quote::Infeasible { min_airports, .. } => {
                    format!("needs at least {min_airports} airports")
                }
                other => format!("{other:?}"),
            };
            writeln!(out, "{}: {answer}", bid.company)?;
        }
    }
    Ok(())
}
