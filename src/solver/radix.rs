//! Sorting by a 32-bit key in linear time, and what goes with it.

use std::mem;

/// One pass sorts by this many bits. The write positions of its buckets fit the first-level cache.
const DIGIT_BITS: u32 = 11;
const BUCKETS: usize = 1 << DIGIT_BITS;
const MAX_PASSES: usize = u32::BITS.div_ceil(DIGIT_BITS) as usize;

/// A stable sort of fewer than 2^32 `items`, in as few passes as the range of their keys allows.
pub(super) fn sort_by_key<T: Copy + Default>(items: &mut Vec<T>, key: impl Fn(&T) -> u32) {
    if items.is_empty() {
        return;
    }
    let mut lowest = u32::MAX;
    let mut highest = 0;
    for item in items.iter() {
        lowest = lowest.min(key(item));
        highest = highest.max(key(item));
    }
    let passes = bit_width(highest - lowest).div_ceil(DIGIT_BITS) as usize;
    let digit = |item: &T, pass: usize| {
        let shifted = (key(item) - lowest) >> (pass as u32 * DIGIT_BITS);
        shifted as usize % BUCKETS
    };

    let mut counts = [[0_u32; BUCKETS]; MAX_PASSES];
    for item in items.iter() {
        for (pass, counts) in counts.iter_mut().enumerate().take(passes) {
            counts[digit(item, pass)] += 1;
        }
    }

    let mut sorted = zeroed(items.len());
    for (pass, next_slots) in counts.iter_mut().enumerate().take(passes) {
        counts_to_starts(next_slots);
        for item in items.iter() {
            let slot = &mut next_slots[digit(item, pass)];
            sorted[*slot as usize] = *item;
            *slot += 1;
        }
        mem::swap(items, &mut sorted);
    }
}

/// Replaces each count with the sum of those before it.
pub(super) fn counts_to_starts(counts: &mut [u32]) {
    let mut start = 0;
    for slot in counts {
        let count = mem::replace(slot, start);
        start += count;
    }
}

/// How many bits it takes to write `value`.
pub(super) fn bit_width(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

/// Items to be overwritten in any order.
pub(super) fn zeroed<T: Copy + Default>(count: usize) -> Vec<T> {
    vec![T::default(); count]
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    #[test]
    fn agrees_with_the_standard_stable_sort_for_every_width_of_key() {
        let mut rng = StdRng::seed_from_u64(1);
        for bits in 0..=32 {
            let spread = ((1_u64 << bits) - 1) as u32;
            let mut items: Vec<(u32, usize)> =
                (0..3000).map(|tag| (u32::MAX - rng.random_range(0..=spread), tag)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::sort_by_key(&mut items, |item| item.0);
            assert_eq!(items, expected, "{bits} bits");
        }
    }
}
