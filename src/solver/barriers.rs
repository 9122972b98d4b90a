//! The region edges that cross the sweep's current line.

use wide::{CmpGt, i8x16, i16x8, i32x8};

/// How many slots a node has. They fill one cache line.
const FAN_OUT: usize = 16;

/// A barrier stands just before a position, from the line where it is raised up to the line where
/// its region ends.
///
/// This is a tree of maxima. A slot of the lowest level stands for one position, and a slot of each
/// higher level for one node of the level below. It holds the first line that none of its barriers
/// reaches, so nothing is removed when a region ends. Both operations take O(log16 n).
pub(super) struct Barriers {
    /// From the leaves up.
    levels: Vec<Vec<BarrierNode>>,
}

#[derive(Clone, Default)]
#[repr(align(64))]
struct BarrierNode {
    end_lines: [i32; FAN_OUT],
}

impl BarrierNode {
    /// A bit for each slot that has a barrier on `line`. Comparing all slots at once saves 6% of
    /// `solve` on a map with many short rows and columns.
    #[inline]
    fn standing_on(&self, line: u32) -> u32 {
        let line = i32x8::splat(line as i32);
        let halves: [i32x8; 2] = bytemuck::cast(self.end_lines);
        let standing = halves.map(|end_lines| i16x8::from_i32x8_saturate(end_lines.simd_gt(line)));
        i8x16::from_i16x16_saturate(bytemuck::cast(standing)).to_bitmask()
    }
}

impl Barriers {
    /// For barriers before any of `0..=positions`, on fewer than 2^31 lines.
    pub fn new(positions: usize) -> Self {
        let mut levels = Vec::new();
        let mut slots = positions + 1;
        while levels.is_empty() || slots > 1 {
            let nodes = slots.div_ceil(FAN_OUT);
            levels.push(vec![BarrierNode::default(); nodes]);
            slots = nodes;
        }
        Self { levels }
    }

    #[inline]
    pub fn raise(&mut self, before_position: u32, end_line: u32) {
        let mut slot = before_position as usize;
        for level in &mut self.levels {
            let latest = &mut level[slot / FAN_OUT].end_lines[slot % FAN_OUT];
            *latest = (end_line as i32).max(*latest);
            slot /= FAN_OUT;
        }
    }

    /// Whether a barrier raised so far stands between two positions on `line`.
    #[inline]
    pub fn stands_between(&self, from: u32, to: u32, line: u32) -> bool {
        // Each level looks at the two nodes that hold the ends of `first..=last`, and leaves the
        // whole nodes between them to the level above.
        let mut first = from as usize + 1;
        let mut last = to as usize;
        let mut found = 0;
        for level in &self.levels {
            if first > last {
                break;
            }
            let first_node = first / FAN_OUT;
            let last_node = last / FAN_OUT;
            let slots_from_first = u32::MAX << (first % FAN_OUT);
            let slots_to_last = (2 << (last % FAN_OUT)) - 1;
            let in_first_node = level[first_node].standing_on(line) & slots_from_first;
            if first_node == last_node {
                found |= in_first_node & slots_to_last;
                break;
            }
            found |= in_first_node | (level[last_node].standing_on(line) & slots_to_last);
            first = first_node + 1;
            last = last_node - 1;
        }
        found != 0
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    use super::Barriers;

    #[test]
    fn finds_what_a_look_at_every_barrier_finds() {
        let mut rng = StdRng::seed_from_u64(1);
        for positions in [0, 1, 15, 16, 17, 255, 256, 4096, 300_000] {
            let (mut barriers, mut raised) = (Barriers::new(positions as usize), Vec::new());
            for line in 0..1000 {
                let [a, b, before] = [(); 3].map(|()| rng.random_range(0..=positions));
                raised.push((before, line + rng.random_range(1..5)));
                barriers.raise(before, raised[line as usize].1);
                let beside = (before.saturating_sub(1), before);
                for (from, to) in [(a.min(b), a.max(b)), (a.min(before), before), beside] {
                    let blocks = |&(at, end): &(u32, u32)| from < at && at <= to && line < end;
                    assert_eq!(barriers.stands_between(from, to, line), raised.iter().any(blocks));
                }
            }
        }
    }
}
