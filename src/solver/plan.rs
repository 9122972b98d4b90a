//! Which roads and airports a quote stands for.

use super::{
    forest::Networks,
    roads::{self, Link},
    table::Table,
    threads::with_two_threads,
};
use crate::model::{Bid, InstanceId, Map, MapError, Plan, Road, Town};

impl Table {
    /// What to build for `bid`. `map` must be the one that the table was built from.
    pub(crate) fn plan(
        &self,
        map: &Map,
        instance_id: InstanceId,
        bid: &Bid,
    ) -> Result<Plan, MapError> {
        let mut plan = Plan {
            instance_id,
            quote: self.quote(bid),
            airports: Vec::new(),
            roads: Vec::new(),
            regions: Vec::new(),
        };
        if let Some(cost) = plan.quote.cost() {
            let blueprint = Blueprint::new(map, cost.airports)?;
            plan.airports.extend((0..blueprint.airport_count()).map(|i| blueprint.airport(map, i)));
            plan.roads.extend((0..blueprint.road_count()).map(|i| blueprint.road(map, i)));
            plan.regions.extend(map.regions());
        }
        Ok(plan)
    }
}

/// A plan, as positions in its map.
pub(crate) struct Blueprint {
    airports: Vec<u32>,
    roads: Vec<Link>,
}

impl Blueprint {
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

    pub fn airport_positions(&self) -> &[u32] {
        &self.airports
    }

    pub fn road_ends(&self) -> impl Iterator<Item = [u32; 2]> {
        self.roads.iter().map(|&[_, start, end]| [start, end])
    }

    pub fn airport_count(&self) -> usize {
        self.airports.len()
    }

    pub fn road_count(&self) -> usize {
        self.roads.len()
    }

    pub fn airport(&self, map: &Map, index: usize) -> Town {
        map.town(self.airports[index] as usize)
    }

    pub fn road(&self, map: &Map, index: usize) -> Road {
        let [length, start, end] = self.roads[index];
        Road { start: map.town(start as usize), end: map.town(end as usize), length: length.into() }
    }
}
