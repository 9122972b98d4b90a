//! A stable sort by a 32-bit key.

/// 2,048 buckets: their write positions stay in the first-level cache.
const MAX_DIGIT_BITS: u32 = 11;
const BUCKETS: usize = 1 << MAX_DIGIT_BITS;
const MAX_PASSES: usize = 32_u32.div_ceil(MAX_DIGIT_BITS) as usize;

/// Sorts fewer than 2^32 `items` in O(n), in as few passes as the range of their keys allows.
pub(super) fn sort_by_key<T: Copy + Default>(items: &mut Vec<T>, key: impl Fn(&T) -> u32) {
    if items.len() < 256 {
        return items.sort_by_key(key);
    }
    let (low, high) =
        items.iter().map(&key).fold((u32::MAX, 0), |(low, high), k| (low.min(k), high.max(k)));
    let bits = u32::BITS - (high - low).leading_zeros();
    let passes = bits.div_ceil(MAX_DIGIT_BITS) as usize;
    let digit = |item: &T, pass: usize| {
        ((key(item) - low) >> (pass as u32 * MAX_DIGIT_BITS)) as usize % BUCKETS
    };

    let mut counts = [[0_u32; BUCKETS]; MAX_PASSES];
    for item in items.iter() {
        for (pass, counts) in counts.iter_mut().enumerate().take(passes) {
            counts[digit(item, pass)] += 1;
        }
    }

    let mut sorted = vec![T::default(); items.len()];
    for (pass, places) in counts.iter_mut().enumerate().take(passes) {
        counts_to_starts(places);
        for item in items.iter() {
            let place = &mut places[digit(item, pass)];
            sorted[*place as usize] = *item;
            *place += 1;
        }
        std::mem::swap(items, &mut sorted);
    }
}

/// Replaces each count with the sum of those before it.
pub(super) fn counts_to_starts(counts: &mut [u32]) {
    let mut start = 0;
    for count in counts {
        start += std::mem::replace(count, start);
    }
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
