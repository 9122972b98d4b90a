//! The region edges that cross the sweep's current line.

use std::array;

use wide::{i8x16, i16x8, i32x8};

/// A node fills one cache line.
const FAN_OUT: usize = 16;

/// A barrier stands just before a position on the line, up to the line where its region ends.
///
/// This is a tree of maxima: each slot holds the first line that no barrier below it reaches. So
/// nothing is removed when a region ends, and both operations take O(log16 n).
pub(super) struct Barriers {
    /// From the leaves up.
    levels: Vec<Vec<Node>>,
}

#[derive(Clone, Default)]
#[repr(align(64))]
struct Node([i32; FAN_OUT]);

impl Node {
    /// A bit for each slot with a barrier on `line`.
    #[inline]
    fn standing(&self, line: i32x8) -> u32 {
        let halves = self.0.as_chunks().0;
        let [low, high] = array::from_fn(|half| {
            i16x8::from_i32x8_saturate(i32x8::from_array(halves[half]).simd_gt(line))
        });
        i8x16::from_i16x16_saturate(bytemuck::cast([low, high])).to_bitmask()
    }
}

impl Barriers {
    /// For barriers before any of `0..=positions`, on fewer than 2^31 lines.
    pub fn new(positions: usize) -> Self {
        let (mut levels, mut slots) = (Vec::new(), positions + 1);
        while levels.is_empty() || slots > 1 {
            slots = slots.div_ceil(FAN_OUT);
            levels.push(vec![Node::default(); slots]);
        }
        Self { levels }
    }

    #[inline]
    pub fn raise(&mut self, before: u32, end_line: u32) {
        let mut slot = before as usize;
        for level in &mut self.levels {
            let end = &mut level[slot / FAN_OUT].0[slot % FAN_OUT];
            *end = (end_line as i32).max(*end);
            slot /= FAN_OUT;
        }
    }

    /// Whether a barrier raised so far stands between two positions on `line`.
    #[inline]
    pub fn between(&self, from: u32, to: u32, line: u32) -> bool {
        let line = i32x8::splat(line as i32);
        let (mut first, mut last, mut found) = (from as usize + 1, to as usize, 0);
        for level in &self.levels {
            if first > last {
                break;
            }
            let (left, right) = (first / FAN_OUT, last / FAN_OUT);
            let (from_first, to_last) = (!0 << (first % FAN_OUT), !(!1 << (last % FAN_OUT)));
            let on_the_left = level[left].standing(line) & from_first;
            if left == right {
                found |= on_the_left & to_last;
                break;
            }
            found |= on_the_left | (level[right].standing(line) & to_last);
            (first, last) = (left + 1, right - 1);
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
                    assert_eq!(barriers.between(from, to, line), raised.iter().any(blocks));
                }
            }
        }
    }
}
