//! Kruskal's algorithm.

use std::hint::select_unpredictable;

use super::roads::Link;

/// The lengths of a minimum spanning forest's roads, rising, from two lists that each rise.
/// They are the same however ties are broken. Takes O(N α(N)).
pub(super) fn lengths(towns: usize, [vertical, horizontal]: &[Vec<Link>; 2]) -> Vec<u32> {
    let mut networks = Networks::new(towns);
    let mut lengths = Vec::with_capacity(towns);
    let mut consider = |&[length, a, b]: &Link| {
        if networks.join(a, b) {
            lengths.push(length);
        }
    };

    let (mut v, mut h) = (0, 0);
    while let (Some(first), Some(second)) = (vertical.get(v), horizontal.get(h)) {
        let take_first = first[0] <= second[0];
        consider(select_unpredictable(take_first, first, second));
        v += usize::from(take_first);
        h += usize::from(!take_first);
    }
    vertical[v..].iter().chain(&horizontal[h..]).for_each(consider);
    lengths
}

/// Which towns the roads built so far connect: a union-find.
pub(super) struct Networks {
    /// A town's parent or, for a root, minus the size of its network.
    parents: Vec<i32>,
}

impl Networks {
    /// For at most `i32::MAX` towns.
    pub fn new(towns: usize) -> Self {
        Self { parents: vec![-1; towns] }
    }

    /// One town that stands for all that are connected to `town`.
    #[inline]
    pub fn root(&mut self, town: u32) -> usize {
        let mut town = town as usize;
        while let Ok(parent) = usize::try_from(self.parents[town]) {
            let Ok(grandparent) = usize::try_from(self.parents[parent]) else { return parent };
            self.parents[town] = grandparent as i32;
            town = grandparent;
        }
        town
    }

    /// Connects two towns, and tells whether they were apart.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return false;
        }
        let (large, small) =
            select_unpredictable(self.parents[a] <= self.parents[b], (a, b), (b, a));
        self.parents[large] += self.parents[small];
        self.parents[small] = large as i32;
        true
    }
}
