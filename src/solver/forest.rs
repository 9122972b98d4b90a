//! Kruskal's algorithm: take the roads from the shortest up, and keep each that joins two networks.

use std::{hint::select_unpredictable, iter};

use super::roads::{Candidate, Candidates};

/// The lengths of a minimum spanning forest's roads, from the shortest up. They are the same
/// however ties are broken. Takes O(N log N) at worst, and close to O(N).
pub(super) fn lengths(candidates: Candidates) -> Vec<u32> {
    let Candidates { towns, vertical, horizontal } = candidates;
    if vertical.is_empty() || horizontal.is_empty() {
        // Roads that all run one way make no cycle.
        return vertical.iter().chain(&horizontal).map(|road| road.length).collect();
    }

    let mut networks = Networks::new(towns);
    let mut lengths = vec![0; towns];
    let mut kept = 0;
    for road in merged(&vertical, &horizontal) {
        // The processor cannot predict which roads are kept. So each is written, and one that
        // closes a cycle is overwritten by the next.
        lengths[kept] = road.length;
        kept += usize::from(networks.join(road.start, road.end));
    }
    lengths.truncate(kept);
    lengths
}

/// Merges two lists that are sorted by length, without a branch on which comes next.
fn merged<'a>(
    mut left: &'a [Candidate],
    mut right: &'a [Candidate],
) -> impl Iterator<Item = &'a Candidate> {
    iter::from_fn(move || {
        let (Some(next_left), Some(next_right)) = (left.first(), right.first()) else {
            return left.split_off_first().or_else(|| right.split_off_first());
        };
        let left_is_shorter = next_left.length <= next_right.length;
        left = &left[usize::from(left_is_shorter)..];
        right = &right[usize::from(!left_is_shorter)..];
        Some(select_unpredictable(left_is_shorter, next_left, next_right))
    })
}

/// Which towns the roads built so far connect: a union-find whose roots are first-listed towns.
pub(super) struct Networks {
    /// A root is its own parent.
    parents: Vec<u32>,
}

impl Networks {
    pub fn new(towns: usize) -> Self {
        Self { parents: (0..towns as u32).collect() }
    }

    /// The first-listed of the towns that are connected to `town`. It halves the path on its way.
    #[inline]
    pub fn root(&mut self, mut town: u32) -> u32 {
        loop {
            let parent = self.parents[town as usize];
            let grandparent = self.parents[parent as usize];
            self.parents[town as usize] = grandparent;
            if self.parents[grandparent as usize] == grandparent {
                return grandparent;
            }
            town = grandparent;
        }
    }

    /// Connects two towns, and tells whether they were apart.
    #[inline]
    pub fn join(&mut self, town: u32, other_town: u32) -> bool {
        let root = self.root(town);
        let other_root = self.root(other_town);
        self.parents[root.max(other_root) as usize] = root.min(other_root);
        root != other_root
    }
}
