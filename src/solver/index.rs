//! Counts the keys of a sorted set that are at most a given value, nearly always without a search.

use wide::{CmpGt, u32x8};

use super::radix::{bit_width, counts_to_starts};

/// The most lookups that are made at once. Their cache misses overlap.
pub(super) const LOOKUP_BATCH: usize = 256;
/// How many keys a lookup compares with its value before it resorts to a search.
const WINDOW: usize = 8;

/// Distinct keys in rising order, under a directory that follows their density.
///
/// The keys are split into *bands* on a logarithmic scale, since lengths crowd at the short end.
/// Each band is split evenly into about as many *buckets* as it has keys. A lookup computes its
/// value's bucket and compares the value with the first keys there. Only a crowded bucket takes a
/// binary search.
#[derive(Debug)]
pub(super) struct Index {
    /// The keys and then [`WINDOW`] times `u32::MAX`, so that a window can start at any key.
    padded_keys: Vec<u32>,
    scale: LogScale,
    bands: Vec<Band>,
    /// For each bucket, and for one past the last, how many keys are in earlier ones.
    bucket_starts: Vec<u32>,
}

/// From the lowest of some keys to the highest.
#[derive(Clone, Copy, Debug)]
struct KeyRange {
    lowest: u32,
    width: u32,
}

impl KeyRange {
    fn of(sorted_keys: &[u32]) -> Self {
        let lowest = sorted_keys.first().copied().unwrap_or(0);
        let highest = sorted_keys.last().copied().unwrap_or(0);
        Self { lowest, width: highest - lowest }
    }

    /// How far into the range `value` is. A value outside counts as the nearer end.
    #[inline]
    fn offset(self, value: u32) -> u32 {
        value.saturating_sub(self.lowest).min(self.width)
    }
}

#[derive(Clone, Copy, Debug)]
struct LogScale {
    range: KeyRange,
    /// Each doubling of the offset has two to this power of bands.
    detail: u32,
}

impl LogScale {
    /// Up to 511 keys get one band for each doubling. Twice the keys get twice the bands, up to 32.
    fn new(keys: &[u32]) -> Self {
        Self { range: KeyRange::of(keys), detail: bit_width(keys.len() as u32).clamp(9, 14) - 9 }
    }

    /// A float's exponent and leading bits are a logarithm. Its rounding keeps values in order, and
    /// that is all that exact counts need.
    #[inline]
    fn band(self, value: u32) -> usize {
        let from_one = self.range.offset(value) as f32 + 1.0;
        let logarithm = from_one.to_bits() - 1_f32.to_bits();
        let fraction_bits = f32::MANTISSA_DIGITS - 1;
        (logarithm >> (fraction_bits - self.detail)) as usize
    }
}

#[derive(Debug)]
struct Band {
    range: KeyRange,
    /// Each bucket is two to this power wide.
    bucket_bits: u32,
    first_bucket: u32,
}

impl Band {
    fn new(keys: &[u32], first_bucket: usize) -> Self {
        let range = KeyRange::of(keys);
        let bucket_bits = bit_width(range.width).saturating_sub(bit_width(keys.len() as u32));
        Self { range, bucket_bits, first_bucket: first_bucket as u32 }
    }

    #[inline]
    fn bucket(&self, value: u32) -> usize {
        self.first_bucket as usize + (self.range.offset(value) >> self.bucket_bits) as usize
    }

    fn end_bucket(&self) -> usize {
        self.bucket(u32::MAX) + 1
    }
}

impl Index {
    /// Takes O(n). `keys` must rise strictly, and be fewer than 2^31.
    pub fn new(keys: &[u32]) -> Self {
        let scale = LogScale::new(keys);
        let band_count = scale.band(u32::MAX) + 1;
        let mut bands = Vec::with_capacity(band_count);
        let mut bucket_count = 0;
        let mut rest = keys;
        for number in 0..band_count {
            let key_count = rest.partition_point(|&key| scale.band(key) <= number);
            let band = Band::new(&rest[..key_count], bucket_count);
            bucket_count = band.end_bucket();
            bands.push(band);
            rest = &rest[key_count..];
        }

        let mut bucket_starts = vec![0; bucket_count + 1];
        for &key in keys {
            bucket_starts[bands[scale.band(key)].bucket(key)] += 1;
        }
        counts_to_starts(&mut bucket_starts);

        let padded_keys = [keys, &[u32::MAX; WINDOW]].concat();
        Self { padded_keys, scale, bands, bucket_starts }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.padded_keys[..])
            + size_of_val(&self.bands[..])
            + size_of_val(&self.bucket_starts[..])
    }

    /// Replaces each of up to [`LOOKUP_BATCH`] values with the number of keys that are at most that
    /// value. Each takes O(log n) at worst.
    ///
    /// Each step is taken for all values before the next. Short loops keep more reads in flight, and
    /// the compiler can work out several bands at once.
    #[inline]
    pub fn count_each(&self, values: &mut [u32]) {
        // A value's cursor is first its band, then its bucket, and then that bucket's first key.
        let mut cursors = [0; LOOKUP_BATCH];
        let cursors = &mut cursors[..values.len()];
        for (cursor, &value) in cursors.iter_mut().zip(&*values) {
            *cursor = self.scale.band(value) as u32;
        }
        for (cursor, &value) in cursors.iter_mut().zip(&*values) {
            *cursor = self.bands[*cursor as usize].bucket(value) as u32;
        }
        for cursor in cursors.iter_mut() {
            *cursor = self.bucket_starts[*cursor as usize];
        }
        for (value, &start) in values.iter_mut().zip(&*cursors) {
            *value = self.count_from(start, *value);
        }
    }

    /// Counts the keys that are at most `value`, given that the first `start` of them are.
    ///
    /// With a binary search of the bucket in place of the window, `solve` takes 15 to 25% longer.
    #[inline]
    fn count_from(&self, start: u32, value: u32) -> u32 {
        let window = &self.padded_keys[start as usize..start as usize + WINDOW];
        let window = u32x8::new(window.try_into().expect("the slice is one window long"));
        // This has a bit for each key of the window that is above the value.
        match window.simd_gt(u32x8::splat(value)).to_bitmask() {
            0 => self.search_bucket(value),
            keys_above => start + keys_above.trailing_zeros(),
        }
    }

    #[cold]
    fn search_bucket(&self, value: u32) -> u32 {
        let bucket = self.bands[self.scale.band(value)].bucket(value);
        let start = self.bucket_starts[bucket] as usize;
        let end = self.bucket_starts[bucket + 1] as usize;
        (start + self.padded_keys[start..end].partition_point(|&key| key <= value)) as u32
    }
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
            let index = Index::new(&keys);
            let near = keys.iter().flat_map(|key| [key.wrapping_sub(1), *key, key.wrapping_add(1)]);
            let mut values: Vec<u32> = near.chain((0..=u32::MAX).step_by(65_537 * 51)).collect();
            let search = |&value: &u32| keys.partition_point(|&key| key <= value) as u32;
            let expected: Vec<u32> = values.iter().map(search).collect();
            values.chunks_mut(LOOKUP_BATCH).for_each(|batch| index.count_each(batch));
            assert_eq!(values, expected);
        }
    }
}
