//! The region edges that cross the sweep's current line.

/// A barrier stands just before a position on the line, up to the line where its region ends.
///
/// Nothing is removed when a region ends. A search that meets a lapsed barrier clears it, so the
/// sweep needs no second list of events, and each call takes amortised O(log64 n).
pub(super) struct Barriers {
    /// For each position, the first line that no barrier before it reaches.
    ends: Vec<u32>,
    standing: BitTree,
}

impl Barriers {
    /// For barriers before any of `0..=positions`.
    pub fn new(positions: usize) -> Self {
        Self { ends: vec![0; positions + 1], standing: BitTree::new(positions + 1) }
    }

    #[inline]
    pub fn raise(&mut self, before: u32, end_line: u32) {
        let end = &mut self.ends[before as usize];
        *end = end_line.max(*end);
        self.standing.insert(before as usize);
    }

    /// Whether a barrier stands between two positions on `line`, which must not fall between calls.
    #[inline]
    pub fn between(&mut self, from: u32, to: u32, line: u32) -> bool {
        while let Some(found) = self.standing.first_in(from as usize + 1, to as usize) {
            if self.ends[found] > line {
                return true;
            }
            self.standing.remove(found);
        }
        false
    }
}

/// A set of small integers. A bit of a higher level tells whether a word of the level below has
/// any bit set.
struct BitTree {
    levels: Vec<Vec<u64>>,
}

impl BitTree {
    fn new(mut size: usize) -> Self {
        let mut levels = Vec::new();
        while levels.is_empty() || size > 1 {
            size = size.div_ceil(64);
            levels.push(vec![0; size]);
        }
        Self { levels }
    }

    #[inline]
    fn insert(&mut self, mut bit: usize) {
        for level in &mut self.levels {
            level[bit / 64] |= 1 << (bit % 64);
            bit /= 64;
        }
    }

    #[inline]
    fn remove(&mut self, mut bit: usize) {
        let mut emptied = true;
        for level in &mut self.levels {
            level[bit / 64] &= !(u64::from(emptied) << (bit % 64));
            emptied = level[bit / 64] == 0;
            bit /= 64;
        }
    }

    /// The smallest member of `low..=high`.
    #[inline]
    fn first_in(&self, low: usize, high: usize) -> Option<usize> {
        let (mut bit, mut last) = (low, high);
        for (height, level) in self.levels.iter().enumerate() {
            if bit > last {
                break;
            }
            let rest = level[bit / 64] >> (bit % 64);
            if rest != 0 {
                bit += rest.trailing_zeros() as usize;
                for below in self.levels[..height].iter().rev() {
                    bit = bit * 64 + below[bit].trailing_zeros() as usize;
                }
                return (bit <= high).then_some(bit);
            }
            (bit, last) = (bit / 64 + 1, last / 64);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{Rng, SeedableRng, rngs::StdRng};

    use super::BitTree;

    #[test]
    fn a_bit_tree_finds_what_a_sorted_set_finds() {
        let mut rng = StdRng::seed_from_u64(1);
        for size in [1, 64, 65, 4096, 4097, 300_000] {
            let (mut tree, mut set) = (BitTree::new(size), BTreeSet::new());
            for _ in 0..3000 {
                let [a, b, c] = [(); 3].map(|()| rng.random_range(0..size));
                tree.insert(c);
                set.insert(c);
                let found = set.range(a.min(b)..=a.max(b)).next().copied();
                assert_eq!(tree.first_in(a.min(b), a.max(b)), found);
                if let Some(member) = found {
                    tree.remove(member);
                    set.remove(&member);
                }
            }
        }
    }
}
