//! A map in files: two tables, or contest text.

use std::path::{Path, PathBuf};

use anyhow::anyhow;

use super::{
    feed::{Feed, Outbox},
    input::{self, ReadArgs},
    progress,
};
use crate::{
    formats::{
        contest::{self, ContestError},
        tables::{self, TableKind},
    },
    model::{Item, MAX_NAME_BYTES, Map},
    solver,
};

/// A command that takes these must require one of `towns` and `contest`, or offer another source.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Map (one step of a coordinate costs one unit of airport_cost)")]
pub(super) struct MapArgs {
    /// A table of towns: name,x,y. Any FILE may be - for standard input
    #[arg(long, value_name = "FILE")]
    towns: Option<PathBuf>,

    /// A table of regions that no road may touch: name,min_x,min_y,max_x,max_y
    #[arg(long, value_name = "FILE", requires = "towns", conflicts_with = "contest")]
    regions: Option<PathBuf>,

    /// Towns, regions and bids in one file of contest text
    #[arg(long, value_name = "FILE")]
    contest: Option<PathBuf>,
}

/// A map, and the file and line of each town and region in it.
pub(super) struct LocatedMap {
    pub map: Map,
    locate: Box<dyn Fn(Item) -> Option<String>>,
}

impl LocatedMap {
    /// Refuses the map as a server would, but by file and line.
    pub fn check(&self) -> anyhow::Result<()> {
        solver::check(&self.map)
            .map_err(|error| anyhow!(error.describe(MAX_NAME_BYTES, &self.locate)))
    }
}

impl MapArgs {
    pub fn files(&self) -> [(&'static str, Option<&Path>); 3] {
        [("--towns", &self.towns), ("--regions", &self.regions), ("--contest", &self.contest)]
            .map(|(option, path)| (option, path.as_deref()))
    }

    pub fn paths(&self) -> Vec<&Path> {
        self.files().into_iter().filter_map(|(_, path)| path).collect()
    }

    pub fn has_bids(&self) -> bool {
        self.contest.is_some()
    }

    /// Reads the map alone. Contest text is read to its end even so: counts that do not add up
    /// mean that the map itself may have been misread.
    pub fn read(&self, reading: &ReadArgs) -> anyhow::Result<LocatedMap> {
        let (map, bids) = self.read_with_bids(reading)?;
        bids.map_or(Ok(()), Feed::discard)?;
        Ok(map)
    }

    /// Reads the map, and stops where the bids of contest text begin.
    pub fn read_with_bids(&self, reading: &ReadArgs) -> anyhow::Result<(LocatedMap, Option<Feed>)> {
        progress::show("Reading the map");
        match (&self.towns, &self.contest) {
            (Some(towns), _) => Ok((read_tables(towns, self.regions.as_deref(), reading)?, None)),
            (None, Some(contest)) => read_contest(contest).map(|(map, bids)| (map, Some(bids))),
            (None, None) => Err(anyhow!("no map is given; use --towns or --contest")),
        }
    }
}

fn read_tables(
    towns: &Path,
    regions: Option<&Path>,
    reading: &ReadArgs,
) -> anyhow::Result<LocatedMap> {
    let open = |path, table| {
        input::open(path)
            .map(|(file, input)| tables::TableInput::file(&file, input, reading.options(table)))
    };
    let towns = open(towns, TableKind::Towns)?;
    let regions = regions.map(|path| open(path, TableKind::Regions)).transpose()?;
    let warnings = tables::WarningSink::new(super::report::warning);
    let tables::SurveyedMap { map, places, .. } =
        tables::read_map(towns, regions, &tables::UnitOptions::default(), &warnings)?;
    let locate = move |item| places.of(item);
    Ok(LocatedMap { map, locate: Box::new(locate) })
}

fn read_contest(path: &Path) -> anyhow::Result<(LocatedMap, Feed)> {
    let (file, input) = input::open(path)?;
    let (outbox, input) = Outbox::watching(input);
    let mut reader = contest::Reader::new(input).map_err(|error| in_file(&file, &error))?;
    let (map, lines) = reader.read_map().map_err(|error| in_file(&file, &error))?;
    let map_file = file.clone();
    let locate = move |item| Some(format!("{map_file} line {}", lines.of(item)));
    let next_row = move || {
        let bid = reader.next_bid().map_err(|error| in_file(&file, &error))?;
        Ok(bid.map(|contest::ContestBid { line, airport_cost, max_airports }| {
            tables::whole_bid(&file, line, airport_cost, max_airports, None).map(|bid| bid.to_bid())
        }))
    };
    Ok((LocatedMap { map, locate: Box::new(locate) }, outbox.feed(next_row)))
}

pub(super) fn in_file(file: &str, error: &ContestError) -> anyhow::Error {
    match error {
        ContestError::At { .. } => anyhow!("{file} {error}"),
        ContestError::Io(_) => anyhow!("cannot read {file}: {error}"),
    }
}
