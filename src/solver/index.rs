//! Counts the keys of a sorted set that are at most a given value, for many values at once.

use std::hint::select_unpredictable;

use super::radix::counts_to_starts;

/// How many searches advance together. They are independent, so their cache misses overlap.
pub(super) const BATCH: usize = 128;

/// Distinct keys in rising order, under a directory of equally wide buckets.
///
/// A search starts at its bucket and takes the same number of branch-free halving steps as every
/// other: enough for the fullest bucket. That is two or three for evenly spread keys, and never
/// more than a plain binary search.
#[derive(Debug)]
pub(super) struct Index {
    /// The keys, then padding that keeps every step within bounds.
    keys: Vec<u32>,
    len: u32,
    low: u32,
    shift: u32,
    /// For each bucket, how many keys are in earlier ones.
    starts: Vec<u32>,
    steps: u32,
}

impl Index {
    /// Takes O(n). `keys` must rise strictly.
    pub fn new(mut keys: Vec<u32>) -> Self {
        let len = keys.len() as u32;
        let low = keys.first().copied().unwrap_or(0);
        let range = keys.last().map_or(0, |high| high - low);
        let shift = bit_width(range).saturating_sub(bit_width(len).max(1));

        let mut starts = vec![0; (range >> shift) as usize + 1];
        for key in &keys {
            starts[((key - low) >> shift) as usize] += 1;
        }
        let steps = bit_width(starts.iter().copied().max().unwrap_or(0));
        counts_to_starts(&mut starts);
        keys.resize(keys.len() + (1 << steps), u32::MAX);
        keys.shrink_to_fit();
        Self { keys, len, low, shift, starts, steps }
    }

    pub fn keys(&self) -> &[u32] {
        &self.keys[..self.len as usize]
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + size_of_val(&self.starts[..])
    }

    /// For each of `values`, how many keys are at most that value.
    #[inline]
    pub fn count_at_most<const N: usize>(&self, values: &[u32; N]) -> [u32; N] {
        let last_bucket = self.starts.len() - 1;
        let mut counts = values.map(|value| {
            let bucket = (value.saturating_sub(self.low) >> self.shift) as usize;
            self.starts[bucket.min(last_bucket)]
        });
        for step in (0..self.steps).rev().map(|step| 1_u32 << step) {
            let ahead = &self.keys[step as usize - 1..];
            for (count, &value) in counts.iter_mut().zip(values) {
                *count += select_unpredictable(ahead[*count as usize] <= value, step, 0);
            }
        }
        counts.map(|count| count.min(self.len))
    }
}

fn bit_width(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_like_a_binary_search_however_the_keys_are_spread() {
        let spreads: [Vec<u32>; 6] = [
            vec![],
            vec![0],
            vec![u32::MAX],
            vec![0, u32::MAX],
            (0..1000).map(|i| i * 4_000_000).collect(),
            (5..1000).chain([u32::MAX - 1]).collect(),
        ];
        for keys in spreads {
            let index = Index::new(keys.clone());
            let near = keys.iter().flat_map(|key| [key.wrapping_sub(1), *key, key.wrapping_add(1)]);
            for value in near.chain([0, 1 << 31, u32::MAX]) {
                let expected = keys.partition_point(|&key| key <= value) as u32;
                assert_eq!(index.count_at_most(&[value]), [expected], "{value}");
            }
        }
    }
}
