//! Kruskal's algorithm.

use std::{hint::select_unpredictable, iter};

use super::roads::Link;

/// The lengths of a minimum spanning forest's roads, rising, from two lists that each rise.
/// They are the same however ties are broken. Takes O(N log N) at worst, and close to O(N).
pub(super) fn lengths(towns: usize, [vertical, horizontal]: &[Vec<Link>; 2]) -> Vec<u32> {
    if vertical.is_empty() || horizontal.is_empty() {
        // Roads that all run one way make no cycle.
        return vertical.iter().chain(horizontal).map(|&[length, ..]| length).collect();
    }

    let mut networks = Networks::new(towns);
    let (mut lengths, mut built) = (vec![0; towns], 0);
    for &[length, a, b] in merged(vertical, horizontal) {
        // Writing each and keeping some avoids a branch that no processor can predict.
        lengths[built] = length;
        built += usize::from(networks.join(a, b));
    }
    lengths.truncate(built);
    lengths
}

fn merged<'a>(mut left: &'a [Link], mut right: &'a [Link]) -> impl Iterator<Item = &'a Link> {
    iter::from_fn(move || {
        let (Some(first), Some(second)) = (left.first(), right.first()) else {
            return left.split_off_first().or_else(|| right.split_off_first());
        };
        let take_first = first[0] <= second[0];
        (left, right) = (&left[usize::from(take_first)..], &right[usize::from(!take_first)..]);
        Some(select_unpredictable(take_first, first, second))
    })
}

/// Which towns the roads built so far connect: a union-find whose roots are first-listed towns.
pub(super) struct Networks {
    parents: Vec<u32>,
}

impl Networks {
    pub fn new(towns: usize) -> Self {
        Self { parents: (0..towns as u32).collect() }
    }

    /// The first-listed of the towns that are connected to `town`.
    #[inline]
    pub fn root(&mut self, mut town: u32) -> u32 {
        // A root is its own parent, so going too far is harmless, and cheaper than asking.
        loop {
            let ancestor = self.parents[self.parents[town as usize] as usize];
            self.parents[town as usize] = ancestor;
            if self.parents[ancestor as usize] == ancestor {
                return ancestor;
            }
            town = ancestor;
        }
    }

    /// Connects two towns, and tells whether they were apart.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
        a != b
    }
}
