//! Why a map is refused, and which towns and regions are to blame.

use std::fmt;

use super::{MAX_NAME_BYTES, Map, Region, Town, quoted};

/// How many culprits a refusal names.
const SHOWN: usize = 10;

/// A town or a region, by its position in the map, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Item {
    Town(usize),
    Region(usize),
}

/// A rule that a town or a region breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    LongName,
    Inverted,
    SamePoint { earlier_town: usize },
    InRegion,
}

impl Fault {
    fn cure(self) -> &'static str {
        match self {
            Self::LongName => "shorten the name",
            Self::Inverted => "check the order of the columns: min_x, min_y, max_x, max_y",
            Self::SamePoint { .. } => "move or remove one of the two towns",
            Self::InRegion => "move the town or shrink the region",
        }
    }
}

/// Counts faults, and keeps the first few by position in whatever order they are found.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    first: Vec<(Item, Fault)>,
    count: usize,
}

impl Faults {
    #[cold]
    pub fn add(&mut self, item: Item, fault: Fault) {
        self.count += 1;
        let place = self.first.partition_point(|&earlier| earlier < (item, fault));
        self.first.insert(place, (item, fault));
        self.first.truncate(SHOWN);
    }

    pub fn merge(&mut self, other: Self) {
        self.count += other.count - other.first.len();
        other.first.into_iter().for_each(|(item, fault)| self.add(item, fault));
    }

    /// Refuses `map` if any fault was found in it.
    pub fn verdict(self, map: &Map) -> Result<(), MapError> {
        if self.count == 0 {
            return Ok(());
        }
        let more = self.count - self.first.len();
        let culprits = self.first.into_iter().map(|(item, fault)| Culprit::new(map, item, fault));
        Err(MapError(Cause::Culprits { first: culprits.collect(), more }))
    }
}

/// A town or region, copied out of its map so that the refusal can outlive it.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Party {
    Town(usize, Town),
    Region(usize, Region),
}

impl Party {
    fn new(map: &Map, item: Item) -> Self {
        match item {
            Item::Town(index) => Self::Town(index, map.town(index)),
            Item::Region(index) => Self::Region(index, map.region(index)),
        }
    }

    fn item(&self) -> Item {
        match *self {
            Self::Town(index, _) => Item::Town(index),
            Self::Region(index, _) => Item::Region(index),
        }
    }

    fn describe(&self, name_bytes: usize) -> String {
        let (kind, index, name, place) = match self {
            Self::Town(index, Town { x, y, name }) => ("town", index, name, format!("({x}, {y})")),
            Self::Region(index, Region { min_x, min_y, max_x, max_y, name }) => {
                ("region", index, name, format!("({min_x}, {min_y})-({max_x}, {max_y})"))
            }
        };
        if name.is_empty() || name_bytes == 0 {
            format!("{kind} {} {place}", index + 1)
        } else {
            format!("{kind} {} {} {place}", index + 1, quoted(name, name_bytes))
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Culprit {
    party: Party,
    fault: Fault,
    /// The town or region that it collides with.
    other: Option<Party>,
}

impl Culprit {
    fn new(map: &Map, item: Item, fault: Fault) -> Self {
        let other = match (item, fault) {
            (_, Fault::SamePoint { earlier_town }) => Some(Item::Town(earlier_town)),
            (Item::Town(town), Fault::InRegion) => {
                let point = map.points()[town];
                map.rects().iter().position(|rect| rect.contains(point)).map(Item::Region)
            }
            _ => None,
        };
        Self { party: Party::new(map, item), fault, other: other.map(|item| Party::new(map, item)) }
    }

    fn describe(&self, name_bytes: usize, locate: &dyn Fn(Item) -> Option<String>) -> String {
        let place = locate(self.party.item()).map(|place| place + ": ").unwrap_or_default();
        let problem = match self.fault {
            Fault::LongName => &format!("has a name of over {MAX_NAME_BYTES} bytes"),
            Fault::Inverted => "has a min above its max",
            Fault::SamePoint { .. } => "is on the same point as",
            Fault::InRegion => "lies in",
        };
        let mut text = format!("{place}{} {problem}", self.party.describe(name_bytes));
        if let Some(other) = &self.other {
            text += &format!(" {}", other.describe(name_bytes));
            if let Some(place) = locate(other.item()) {
                text += &format!(" at {place}");
            }
        }
        text
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    NoTowns,
    TooLarge,
    Culprits { first: Vec<Culprit>, more: usize },
}

/// A map breaks the rules. The message names the first ten culprits by position, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MapError(Cause);

impl MapError {
    pub(crate) const NO_TOWNS: Self = Self(Cause::NoTowns);
    pub(crate) const TOO_LARGE: Self = Self(Cause::TooLarge);

    /// The message, with each name cut to `name_bytes` and each town or region placed by `locate`
    /// (as in `towns.csv line 14`).
    pub(crate) fn describe(
        &self,
        name_bytes: usize,
        locate: &dyn Fn(Item) -> Option<String>,
    ) -> String {
        let (first, more) = match &self.0 {
            Cause::NoTowns => return "there are no towns; a map needs at least one".to_owned(),
            Cause::TooLarge => return format!("there are over {} towns or regions", i32::MAX),
            Cause::Culprits { first, more } => (first, *more),
        };
        let mut lines = Vec::new();
        let mut cures = Vec::new();
        for culprit in first {
            let mut line = culprit.describe(name_bytes, locate);
            let cure = culprit.fault.cure();
            if !cures.contains(&cure) {
                cures.push(cure);
                line += &format!("; {cure}");
            }
            lines.push(line);
        }
        if more > 0 {
            lines.push(format!("and {more} more"));
        }
        lines.join("\n")
    }
}

impl fmt::Display for MapError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(MAX_NAME_BYTES, &|_| None))
    }
}

impl std::error::Error for MapError {}
