//! The problem as it is stated: every pair of towns, and every number of airports.

use spanquote::model::{Map, Region, Town};

/// `(length, start, end)`, with the towns by position and `start < end`.
pub type Road = (i64, usize, usize);

pub fn length(a: &Town, b: &Town) -> i64 {
    i64::from(a.x.abs_diff(b.x)) + i64::from(a.y.abs_diff(b.y))
}

/// Whether the segment from `a` to `b`, which may be a point, meets the region.
pub fn touches(a: &Town, b: &Town, region: &Region) -> bool {
    a.x.min(b.x) <= region.max_x
        && region.min_x <= a.x.max(b.x)
        && a.y.min(b.y) <= region.max_y
        && region.min_y <= a.y.max(b.y)
}

pub fn may_join(map: &Map, a: &Town, b: &Town) -> bool {
    (a.x == b.x || a.y == b.y) && !map.regions().any(|region| touches(a, b, &region))
}

/// Labels each town with the first town that `roads` connect it to.
pub fn networks(towns: usize, roads: &[Road]) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..towns).collect();
    roads.iter().for_each(|road| merge(&mut labels, road));
    labels
}

fn merge(labels: &mut [usize], &(_, a, b): &Road) {
    let (kept, lost) = (labels[a].min(labels[b]), labels[a].max(labels[b]));
    labels.iter_mut().filter(|label| **label == lost).for_each(|label| *label = kept);
}

pub struct Oracle {
    pub towns: usize,
    /// In the order that Kruskal's algorithm takes them.
    pub forest: Vec<Road>,
}

impl Oracle {
    pub fn new(map: &Map) -> Self {
        let towns: Vec<Town> = map.towns().collect();
        let pairs = (0..towns.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let mut roads: Vec<Road> = pairs
            .filter(|&(a, b)| may_join(map, &towns[a], &towns[b]))
            .map(|(a, b)| (length(&towns[a], &towns[b]), a, b))
            .collect();
        roads.sort();
        let mut labels = networks(towns.len(), &[]);
        roads.retain(|road| {
            let apart = labels[road.1] != labels[road.2];
            merge(&mut labels, road);
            apart
        });
        Self { towns: towns.len(), forest: roads }
    }

    pub fn min_airports(&self) -> u32 {
        (self.towns - self.forest.len()) as u32
    }

    /// `(total, airports)` of the cheapest plan, and of equals the one with fewer airports.
    pub fn best(&self, airport_cost: i64, max_airports: i64) -> Option<(i64, u32)> {
        let plans = (0..=self.forest.len()).map(|built| {
            let airports = (self.towns - built) as i64;
            let roads: i64 = self.forest[..built].iter().map(|road| road.0).sum();
            (roads + airports * airport_cost, airports as u32)
        });
        plans.filter(|&(_, airports)| i64::from(airports) <= max_airports).min()
    }
}
