//! Settles most bids from a few of the forest's road lengths, without a lookup in the whole table.
//!
//! A bid needs no lookup if an airport costs more than any road, or if a sample shows that no road
//! beyond those that its cap forces is worth its price. With random prices and caps, that saves a
//! server about 15% of its time for columns. If every bid needs its lookup, it adds as much.

use std::hint::select_unpredictable;

/// One road in so many is sampled. At 200,000 towns, the samples take 3 KiB.
const SAMPLE_SPACING: usize = 256;

/// A rough picture of a forest's road lengths, which stays in a cache that the table overflows.
#[derive(Debug)]
pub(super) struct Outline {
    forest_roads: u32,
    longest_road: u32,
    /// The length of every [`SAMPLE_SPACING`]th road, from the shortest up. A cap can force more
    /// roads than the forest has, so `u32::MAX` stands for the missing ones.
    samples: Vec<u32>,
}

/// How many roads a bid builds.
pub(super) struct RoadEstimate {
    pub at_least: u32,
    /// Whether only a lookup can tell if it builds more.
    pub needs_lookup: bool,
}

impl Outline {
    /// The outline of a forest with these road `lengths`, which are sorted and fewer than `towns`.
    pub fn new(towns: u32, lengths: &[u32]) -> Self {
        let sampled_roads = (0..=towns as usize).step_by(SAMPLE_SPACING);
        let length_of = |road| lengths.get(road).copied().unwrap_or(u32::MAX);
        Self {
            forest_roads: lengths.len() as u32,
            longest_road: lengths.last().copied().unwrap_or(0),
            samples: sampled_roads.map(length_of).collect(),
        }
    }

    /// For a bid that builds all roads of up to `longest_worthwhile`, and no fewer than `forced`,
    /// which is at most the number of towns. The processor cannot predict which case holds, so this
    /// does not branch.
    #[inline]
    pub fn estimate(&self, longest_worthwhile: u32, forced: u32) -> RoadEstimate {
        let all_are_worthwhile = self.longest_road <= longest_worthwhile;
        let surely_worthwhile = select_unpredictable(all_are_worthwhile, self.forest_roads, 0);

        // The first road that the cap does not force is at least as long as this sample.
        let sample = self.samples[forced as usize / SAMPLE_SPACING];
        let next_may_be_worthwhile = sample <= longest_worthwhile;

        RoadEstimate {
            at_least: surely_worthwhile.max(forced),
            needs_lookup: next_may_be_worthwhile & !all_are_worthwhile,
        }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.samples[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_estimate_is_never_too_high_and_is_exact_unless_it_asks_for_a_lookup() {
        let forests: [(u32, Vec<u32>); 6] = [
            (1, vec![]),
            (600, vec![]),
            (513, (1..=512).collect()),
            (900, (0..600).map(|road| 5 + road / 100).collect()),
            (700, vec![7; 256]),
            (300, [vec![1; 256], vec![u32::MAX; 40]].concat()),
        ];
        for (towns, lengths) in forests {
            let outline = Outline::new(towns, &lengths);
            for longest in (0..520).chain([u32::MAX - 1, u32::MAX]) {
                let worthwhile = lengths.iter().filter(|&&length| length <= longest).count() as u32;
                for forced in 0..=towns {
                    let estimate = outline.estimate(longest, forced);
                    let built = worthwhile.max(forced);
                    assert!((forced..=built).contains(&estimate.at_least));
                    assert!(estimate.needs_lookup || estimate.at_least == built);
                }
            }
        }
    }

    #[test]
    fn a_dear_airport_or_a_tight_cap_needs_no_lookup() {
        let outline = Outline::new(1000, &(1..=900).collect::<Vec<_>>());
        assert!(!outline.estimate(900, 0).needs_lookup);
        assert!(!outline.estimate(100, 256).needs_lookup);
        assert!(outline.estimate(899, 0).needs_lookup);
    }
}
