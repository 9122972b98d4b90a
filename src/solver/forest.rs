//! Kruskal's algorithm: take the roads from the shortest up, and keep each that joins two networks.

use std::iter;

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
    let mut lengths = Vec::with_capacity(towns);
    for road in merged(&vertical, &horizontal) {
        if networks.join(road.start, road.end) {
            lengths.push(road.length);
        }
    }
    lengths
}

/// Merges two lists that are sorted by length.
fn merged<'a>(
    mut left: &'a [Candidate],
    mut right: &'a [Candidate],
) -> impl Iterator<Item = &'a Candidate> {
    iter::from_fn(move || match (left.first(), right.first()) {
        (Some(from_left), Some(from_right)) if from_right.length < from_left.length => {
            right.split_off_first()
        }
        (Some(_), _) => left.split_off_first(),
        (None, _) => right.split_off_first(),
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
