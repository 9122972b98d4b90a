//! Inputs, with the baseline's answers to them.

use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Duration,
};

use rand::{Rng, SeedableRng, rngs::StdRng};
use spanquote::{
    client::{Client, LoadOptions},
    model::{BidColumns, INFEASIBLE, Map},
};
use tempfile::TempDir;
use tokio::runtime::Runtime;

use crate::{
    process::{self, Usage},
    shapes::Shape,
    support::{Server, pb},
};

/// How many bids go in one message of columns.
pub const COLUMN_BATCH: usize = 8000;

/// What the parts of the benchmark share.
pub struct Bench {
    /// Towns at 1x. There are as many regions, and two and a half times as many bids.
    towns: usize,
    rounds: usize,
    /// How long one measurement of a rate lasts.
    pub window: Duration,
    pub runtime: Runtime,
    pub folder: TempDir,
    baseline: PathBuf,
}

pub struct Workload {
    pub map: Map,
    pub bids: Vec<(i64, i64)>,
    pub totals: Vec<i64>,
    input: PathBuf,
    output: Vec<u8>,
}

impl Bench {
    pub fn new(towns: usize, rounds: usize, window: Duration) -> Self {
        let folder = TempDir::new().unwrap();
        let baseline = compile("baseline", folder.path());
        Self { towns, rounds, window, runtime: Runtime::new().unwrap(), folder, baseline }
    }

    /// Long measurements get fewer rounds.
    pub fn rounds(&self, long: bool) -> usize {
        if long { self.rounds.min(5) } else { self.rounds }
    }

    pub fn workload(&self, (name, make): Shape, scale: usize) -> Workload {
        let mut rng = StdRng::seed_from_u64(1);
        let (towns, regions) = make(&mut rng, self.towns * scale);
        // Log-uniform prices fall among the road lengths of every shape.
        let bid = |_| {
            (
                10_f64.powf(rng.random_range(2.0..9.0)) as i64,
                rng.random_range(1..=towns.len() as i64),
            )
        };
        let bids: Vec<_> = (0..self.towns * scale * 5 / 2).map(bid).collect();

        let input = self.folder.path().join(format!("{name} {scale}x.txt"));
        let (mut text, mut map) = (BufWriter::new(File::create(&input).unwrap()), Map::new());
        writeln!(text, "{} {} {}", towns.len(), regions.len(), bids.len()).unwrap();
        for town in &towns {
            writeln!(text, "{} {}", town.x, town.y).unwrap();
            map.add_town(town);
        }
        for region in &regions {
            writeln!(text, "{} {} {} {}", region.min_x, region.min_y, region.max_x, region.max_y)
                .unwrap();
            map.add_region(region);
        }
        bids.iter().for_each(|(price, cap)| writeln!(text, "{price} {cap}").unwrap());
        // Writing back to the disk must not go on beside the measurements.
        text.into_inner().unwrap().sync_all().unwrap();

        let output = run_on(&[self.baseline.to_str().unwrap()], &input).output;
        let totals = totals_in(&output);
        Workload { map, bids, totals, input, output }
    }

    pub fn run(&self, command: &[&str]) -> Usage {
        process::run(command, Stdio::null(), self.folder.path())
    }

    pub fn run_baseline(&self, workload: &Workload) -> Usage {
        workload.run_and_check(&[self.baseline.to_str().unwrap()])
    }

    pub fn connect(&self, url: &str) -> Client {
        self.runtime.block_on(Client::connect(url)).unwrap()
    }

    /// Streams the batches, and checks every total.
    pub fn quote(&self, client: &Client, id: &str, batches: Vec<BidColumns>, mut expected: &[i64]) {
        self.runtime.block_on(async {
            let mut answers = client.quote(id, tokio_stream::iter(batches)).await.unwrap();
            while let Some((_, totals)) = answers.next().await.unwrap() {
                let next = expected.split_off(..totals.len());
                assert!(next == Some(&totals), "a total disagrees with the baseline");
            }
        });
        assert!(expected.is_empty());
    }

    /// A server that holds the workload's map, and its id.
    pub fn serve(&self, workload: &Workload, options: &[&str]) -> (Server, String) {
        let server = Server::start(options);
        let id = self.load(&server.url(), &workload.map);
        (server, id)
    }

    /// Loads `map` into the server at `url`, and gives its id.
    pub fn load(&self, url: &str, map: &Map) -> String {
        let loaded = self.runtime.block_on(self.connect(url).load(map, &LoadOptions::new()));
        loaded.unwrap().id.to_string()
    }
}

impl Workload {
    /// Runs a command on the contest text.
    pub fn run(&self, command: &[&str]) -> Usage {
        run_on(command, &self.input)
    }

    pub fn run_and_check(&self, command: &[&str]) -> Usage {
        let usage = self.run(command);
        assert!(
            usage.output == self.output,
            "{command:?} disagrees with the baseline on {:?}",
            self.input
        );
        usage
    }

    pub fn columns(&self) -> Vec<BidColumns> {
        self.bids.chunks(COLUMN_BATCH).map(|bids| bids.iter().copied().collect()).collect()
    }

    /// The same columns, as prost's messages.
    pub fn column_messages(&self) -> impl Iterator<Item = pb::BidColumns> {
        self.bids.chunks(COLUMN_BATCH).map(|bids| {
            let (airport_costs, max_airports) = bids.iter().copied().unzip();
            pb::BidColumns { airport_costs, max_airports, ..Default::default() }
        })
    }

    /// The totals after each bid's two prices have been multiplied by its [`bid_multiplier`].
    pub fn multiplied_totals(&self) -> Vec<i64> {
        let multiply = |(index, &total)| match total {
            INFEASIBLE => INFEASIBLE,
            _ => total * bid_multiplier(index),
        };
        self.totals.iter().enumerate().map(multiply).collect()
    }
}

/// Multiplying a bid's airport cost and road price alike multiplies its total. That gives bids road
/// prices of their own, with totals that the baseline can still check.
pub fn bid_multiplier(index: usize) -> i64 {
    index as i64 % 7 + 1
}

/// Compiles `benches/NAME.cpp` into `folder`, and gives the program's path.
pub fn compile(name: &str, folder: &Path) -> PathBuf {
    let program = folder.join(name);
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/{name}.cpp"));
    let compiled = Command::new("g++").arg("-O2").arg("-o").args([&program, &source]).status();
    assert!(compiled.expect("the yardsticks need g++").success());
    program
}

pub fn totals_in(output: &[u8]) -> Vec<i64> {
    str::from_utf8(output).unwrap().lines().map(|line| line.parse().unwrap()).collect()
}

fn run_on(command: &[&str], input: &Path) -> Usage {
    process::run(command, File::open(input).unwrap().into(), input.parent().unwrap())
}

impl Drop for Workload {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.input);
    }
}
