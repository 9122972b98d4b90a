//! Crowded small maps, and bids that fall on their breakpoints.

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{RngSeed, TestRunner},
};
use spanquote::model::{Bid, MAX_AIRPORT_COST, Map, Region, Town};

use crate::oracle::touches;

/// Runs `test` on the same `cases` values every time.
pub fn check<S: Strategy>(cases: u32, values: S, test: impl Fn(S::Value)) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2013),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    };
    let outcome = TestRunner::new(config).run(&values, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Few values, so that towns share lines and regions touch them; some at both ends of the range.
fn coordinates() -> impl Strategy<Value = Vec<i32>> {
    let (low, high) = (i32::MIN, i32::MAX);
    select(vec![
        (-3..=3).collect(),
        vec![0, 1, 2, 4, 7, 8, 12, 13, 19],
        vec![low, low + 1, low + 2, -1, 0, high - 2, high - 1, high],
    ])
}

pub fn map_of(towns: &[Town], regions: &[Region]) -> Map {
    let mut map = Map::new();
    towns.iter().for_each(|town| map.add_town(town));
    regions.iter().for_each(|region| map.add_region(region));
    map
}

/// Towns may share a point or lie in a region.
pub fn any_places() -> impl Strategy<Value = (Vec<Town>, Vec<Region>)> {
    (coordinates(), coordinates()).prop_flat_map(|(xs, ys)| {
        let town = (select(xs.clone()), select(ys.clone())).prop_map(|(x, y)| Town::new(x, y));
        let span = |values: Vec<i32>| {
            (0..values.len(), select(vec![0, 0, 0, 1, 1, 2, 5])).prop_map(move |(first, more)| {
                (values[first], values[(first + more).min(values.len() - 1)])
            })
        };
        let region = (span(xs), span(ys)).prop_map(|(x, y)| Region::new(x.0, y.0, x.1, y.1));
        (prop::collection::vec(town, 1..40), prop::collection::vec(region, 0..9))
    })
}

pub fn valid_map() -> impl Strategy<Value = Map> {
    any_places().prop_filter_map("every town is in a region", |(candidates, regions)| {
        let mut towns = Vec::new();
        for town in candidates {
            if !towns.contains(&town) && !regions.iter().any(|region| touches(&town, &town, region))
            {
                towns.push(town);
            }
        }
        (!towns.is_empty()).then(|| map_of(&towns, &regions))
    })
}

pub fn bids() -> impl Strategy<Value = Vec<Bid>> {
    let near = |value: i64| value - 4..=value;
    let price = prop_oneof![5 => 1..=20_i64, 1 => near((1 << 31) + 1), 1 => near((1 << 32) + 1), 1 => near(MAX_AIRPORT_COST)];
    let cap = prop_oneof![5 => 1..=30_i64, 1 => near(i64::MAX), 1 => near((1 << 32) + 2)];
    prop::collection::vec((price, cap).prop_map(|(price, cap)| Bid::new(price, cap)), 1..25)
}

/// Capital letters are towns, in alphabetical order, and each `#` is a region. `y` points up.
pub fn drawn(picture: &str) -> Map {
    let (mut towns, mut regions) = (Vec::new(), Vec::new());
    for (row, y) in picture.trim().lines().rev().zip(0..) {
        for (cell, x) in row.split_whitespace().zip(0..) {
            match cell {
                "." => {}
                "#" => regions.push(Region::new(x, y, x, y)),
                name => towns.push(Town::new(x, y).named(name)),
            }
        }
    }
    towns.sort_by(|a, b| a.name.cmp(&b.name));
    map_of(&towns, &regions)
}
