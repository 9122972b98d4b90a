//! Counts the keys of a sorted set that are at most a given value, nearly always without a search.

use wide::u32x8;

use super::radix::counts_to_starts;

/// How many lookups a caller should make at once. Their cache misses overlap.
pub(super) const BATCH: usize = 128;
/// How many keys one vector comparison covers.
const WINDOW: usize = 8;

/// Distinct keys in rising order, under a directory that follows their density.
///
/// Keys are split into *cells* on a logarithmic scale, since lengths crowd at the short end. Each
/// cell is split evenly into about as many *buckets* as it has keys. A lookup compares its value
/// with the first keys of its bucket, all at once; only a crowded bucket takes a binary search.
#[derive(Debug)]
pub(super) struct Index {
    /// The keys, then a window of padding.
    keys: Vec<u32>,
    scale: Scale,
    cells: Vec<Cell>,
    /// For each bucket, and one more, how many keys are in earlier ones.
    starts: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Scale {
    low: u32,
    range: u32,
    /// Each doubling of the distance from `low` has two to this power of cells.
    detail: u32,
}

impl Scale {
    /// A float's leading bits are a logarithm, and rounding keeps them in order.
    #[inline]
    fn cell(self, value: u32) -> usize {
        let distance = value.saturating_sub(self.low).min(self.range) as f32 + 1.0;
        ((distance.to_bits() - 1_f32.to_bits()) >> (f32::MANTISSA_DIGITS - 1 - self.detail))
            as usize
    }
}

#[derive(Debug)]
struct Cell {
    low: u32,
    range: u32,
    shift: u32,
    first_bucket: u32,
}

impl Cell {
    #[inline]
    fn bucket(&self, value: u32) -> usize {
        let distance = value.saturating_sub(self.low).min(self.range);
        self.first_bucket as usize + (distance >> self.shift) as usize
    }
}

impl Index {
    /// Takes O(n). `keys` must rise strictly, and be fewer than 2^31.
    pub fn new(mut keys: Vec<u32>) -> Self {
        let (low, range) = extent(&keys);
        let scale = Scale { low, range, detail: bit_width(keys.len() as u32).clamp(9, 14) - 9 };

        let (mut cells, mut starts) = (Vec::new(), Vec::with_capacity(2 * keys.len()));
        let mut rest = &keys[..];
        for number in 0..=scale.cell(u32::MAX) {
            let members;
            (members, rest) = rest.split_at(rest.partition_point(|&key| scale.cell(key) <= number));
            let (low, range) = extent(members);
            let shift = bit_width(range).saturating_sub(bit_width(members.len() as u32));
            let cell = Cell { low, range, shift, first_bucket: starts.len() as u32 };
            starts.resize(cell.bucket(u32::MAX) + 1, 0);
            members.iter().for_each(|&key| starts[cell.bucket(key)] += 1);
            cells.push(cell);
        }
        starts.push(0);
        counts_to_starts(&mut starts);
        keys.extend([u32::MAX; WINDOW]);
        Self { keys, scale, cells, starts }
    }

    /// Keys to fill in, with room for the padding that [`new`](Self::new) adds.
    pub fn zeroed_keys(count: usize) -> Vec<u32> {
        let mut keys = vec![0; count + WINDOW];
        keys.truncate(count);
        keys
    }

    /// Gives back spare room, for an index that is to be kept.
    pub fn compact(mut self) -> Self {
        self.keys.shrink_to_fit();
        self.cells.shrink_to_fit();
        self.starts.shrink_to_fit();
        self
    }

    pub fn keys(&self) -> &[u32] {
        &self.keys[..self.keys.len() - WINDOW]
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + size_of_val(&self.cells[..]) + size_of_val(&self.starts[..])
    }

    /// Replaces each of up to [`BATCH`] values with the number of keys that are at most it.
    ///
    /// Each step is taken for all values before the next, as short loops keep more reads in flight.
    #[inline]
    pub fn count_each(&self, values: &mut [u32]) {
        self.count_each_beside(values, |_| ());
    }

    /// The same, and calls `other` with each position during the step that waits for no memory.
    #[inline(always)]
    pub fn count_each_beside(&self, values: &mut [u32], mut other: impl FnMut(usize)) {
        let mut starts = [0; BATCH];
        let starts = &mut starts[..values.len()];
        for (position, (start, &value)) in starts.iter_mut().zip(&*values).enumerate() {
            *start = self.bucket(value) as u32;
            other(position);
        }
        for start in starts.iter_mut() {
            *start = self.starts[*start as usize];
        }
        for (value, &start) in values.iter_mut().zip(&*starts) {
            *value = self.count_from(start, *value);
        }
    }

    #[inline]
    fn bucket(&self, value: u32) -> usize {
        self.cells[self.scale.cell(value)].bucket(value)
    }

    #[inline]
    fn count_from(&self, start: u32, value: u32) -> u32 {
        let window = self.keys[start as usize..].first_chunk().copied().unwrap_or_default();
        match u32x8::from_array(window).simd_gt(u32x8::splat(value)).to_bitmask() {
            0 => self.search(value),
            above => start + above.trailing_zeros(),
        }
    }

    #[cold]
    fn search(&self, value: u32) -> u32 {
        let bucket = self.bucket(value);
        let (start, end) = (self.starts[bucket], self.starts[bucket + 1]);
        start + self.keys[start as usize..end as usize].partition_point(|&key| key <= value) as u32
    }
}

/// The lowest key, and how far above it the highest is.
fn extent(keys: &[u32]) -> (u32, u32) {
    let low = keys.first().copied().unwrap_or(0);
    (low, keys.last().map_or(0, |high| high - low))
}

fn bit_width(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_like_a_binary_search_however_the_keys_are_spread() {
        let spreads: [Vec<u32>; 9] = [
            vec![],
            vec![0],
            vec![u32::MAX],
            vec![0, u32::MAX],
            (0..1000).map(|i| i * 4_000_000).collect(),
            (5..1000).chain([u32::MAX - 1]).collect(),
            [0].into_iter().chain(u32::MAX - 20_000..=u32::MAX).collect(),
            (0..65_000).map(|i| i * i).collect(),
            (0..400).flat_map(|i| (0..i % 40).map(move |j| i * 10_000_000 + 3 * j)).collect(),
        ];
        for keys in spreads {
            let index = Index::new(keys.clone());
            let near = keys.iter().flat_map(|key| [key.wrapping_sub(1), *key, key.wrapping_add(1)]);
            let mut values: Vec<u32> = near.chain((0..=u32::MAX).step_by(65_537 * 51)).collect();
            let search = |&value: &u32| keys.partition_point(|&key| key <= value) as u32;
            let expected: Vec<u32> = values.iter().map(search).collect();
            values.chunks_mut(BATCH).for_each(|batch| index.count_each(batch));
            assert_eq!(values, expected);
        }
    }
}
