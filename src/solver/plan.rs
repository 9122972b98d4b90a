//! Which roads and airports a quote stands for.

use super::{
    forest::Networks,
    roads::{self, Link},
    with_two_threads,
};
use crate::model::{Map, MapError, Road, Town};

/// A plan, as positions in its map.
pub(crate) struct Layout {
    airports: Vec<u32>,
    roads: Vec<Link>,
}

impl Layout {
    /// The cheapest plan with this many `airports`, in O((N + M) log N).
    ///
    /// An awarded plan must never change, so ties are fixed: roads are taken by length, then by
    /// their first-listed end, then by the other; an airport stands in the first-listed town of
    /// its network.
    pub fn new(map: &Map, airports: u32) -> Result<Self, MapError> {
        let towns = map.points().len();
        let mut roads = with_two_threads(map.places(), || roads::candidates(map, None))?.concat();
        for [_, start, end] in &mut roads {
            (*start, *end) = ((*start).min(*end), (*start).max(*end));
        }
        roads.sort_unstable();

        let mut networks = Networks::new(towns);
        let mut apart = towns;
        roads.retain(|&[_, start, end]| {
            let built = apart > airports as usize && networks.join(start, end);
            apart -= usize::from(built);
            built
        });
        roads.shrink_to_fit();

        let airports = (0..towns as u32).filter(|&town| networks.root(town) == town).collect();
        Ok(Self { airports, roads })
    }

    pub fn airport(&self, map: &Map, index: usize) -> Option<Town> {
        self.airports.get(index).map(|&town| map.town(town as usize))
    }

    pub fn road(&self, map: &Map, index: usize) -> Option<Road> {
        let &[length, start, end] = self.roads.get(index)?;
        let (start, end) = (map.town(start as usize), map.town(end as usize));
        Some(Road { start, end, length: length.into() })
    }
}
