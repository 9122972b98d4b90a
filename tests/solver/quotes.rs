//! Tables and refusals, through the library.

use rand::{Rng, SeedableRng, rngs::StdRng};
use spanquote::{
    model::{Bid, INFEASIBLE, INVALID, MAX_AIRPORT_COST, Map, Quote, Region, Town},
    solver::Table,
};

use crate::{
    oracle::{Oracle, touches},
    strategies::{any_places, bids, check, drawn, map_of, valid_map},
};

fn assert_agrees_with_the_oracle(map: &Map, bids: &[Bid]) {
    let (table, oracle) = (Table::build(map).unwrap(), Oracle::new(map));
    assert_eq!(table.min_airports(), oracle.min_airports());
    let totals =
        table.totals(&bids.iter().map(|bid| (bid.airport_cost, bid.max_airports)).collect());
    assert_eq!(totals.len(), bids.len());
    for (bid, total) in bids.iter().zip(totals) {
        let expected = oracle.best(bid.airport_cost, bid.max_airports);
        assert_eq!(total, expected.map_or(INFEASIBLE, |best| best.0), "{bid:?}");
        match table.quote(bid) {
            Quote::Cost(cost) => {
                assert_eq!(Some((cost.total, cost.airports)), expected);
                assert_eq!(
                    cost.road_length + bid.airport_cost * i64::from(cost.airports),
                    cost.total
                );
            }
            Quote::Infeasible { min_airports, .. } => {
                assert_eq!((None, min_airports), (expected, oracle.min_airports()))
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn crowded_small_maps_agree_with_the_oracle() {
    check(2000, (valid_map(), bids()), |(map, bids)| assert_agrees_with_the_oracle(&map, &bids));
}

/// Large enough for the radix sorts, the second thread and several words of barriers.
#[test]
fn larger_maps_agree_with_the_oracle() {
    let mut rng = StdRng::seed_from_u64(3);
    for (side, region_count, reach) in [(60, 40, 6), (300, 600, 8), (400, 4000, 2)] {
        let mut coordinate = |range: i32| rng.random_range(0..range);
        let regions: Vec<_> = (0..region_count)
            .map(|_| {
                let (x, y) = (coordinate(side), coordinate(side));
                Region::new(x, y, x + coordinate(reach), y + coordinate(reach))
            })
            .collect();
        let mut towns = Vec::new();
        while towns.len() < 700 {
            let town = Town::new(coordinate(side), coordinate(side));
            if !towns.contains(&town) && !regions.iter().any(|region| touches(&town, &town, region))
            {
                towns.push(town);
            }
        }
        let bids: Vec<_> = (0..150)
            .map(|_| Bid::new(1 + i64::from(coordinate(side / 2)), 1 + i64::from(coordinate(800))))
            .collect();
        assert_agrees_with_the_oracle(&map_of(&towns, &regions), &bids);
    }
}

#[test]
fn a_refusal_names_the_first_ten_culprits_and_counts_the_rest() {
    check(2000, any_places(), |(towns, regions)| {
        let mut expected = Vec::new();
        for (index, town) in towns.iter().enumerate() {
            let culprit = format!("town {} ({}, {})", index + 1, town.x, town.y);
            if let Some(earlier) = towns[..index].iter().position(|other| other == town) {
                expected.push(format!("{culprit} is on the same point as town {} ", earlier + 1));
            }
            if let Some(region) = regions.iter().position(|region| touches(town, town, region)) {
                expected.push(format!("{culprit} lies in region {} ", region + 1));
            }
        }
        if expected.len() > 10 {
            let more = expected.split_off(10).len();
            expected.push(format!("and {more} more"));
        }
        let refusal = Table::build(&map_of(&towns, &regions))
            .err()
            .map(|error| error.to_string())
            .unwrap_or_default();
        assert_eq!(refusal.lines().count(), expected.len(), "{refusal}");
        for (line, start) in refusal.lines().zip(expected) {
            assert!(line.starts_with(&start), "{line} does not start with {start}");
        }
    });
}

#[test]
fn a_wall_forces_the_way_round() {
    let map = drawn(
        "A . # . B
         . . # . .
         C . . . D",
    );
    let cost = Table::build(&map).unwrap().quote(&Bid::new(100, 1)).cost().unwrap();
    assert_eq!(cost.road_length, 2 + 4 + 2);
}

#[test]
fn a_bid_outside_the_rules_is_invalid() {
    let table = Table::build(&drawn("A . B")).unwrap();
    let bad = [
        (0, 1),
        (-1, 1),
        (MAX_AIRPORT_COST + 1, 1),
        (i64::MAX, 1),
        (i64::MIN, 1),
        (5, 0),
        (5, i64::MIN),
    ];
    assert_eq!(table.totals(&bad.into_iter().collect()), [INVALID; 7]);
    let long_name = Bid::new(5, 1).by("x".repeat(257));
    for bid in bad.map(|(price, cap)| Bid::new(price, cap)).into_iter().chain([long_name]) {
        assert!(matches!(table.quote(&bid), Quote::Invalid { .. }), "{bid:?}");
    }
    assert_eq!(table.quote(&Bid::new(5, 1).by("x".repeat(256))).cost().unwrap().total, 7);
}

#[test]
fn a_name_may_have_256_bytes_and_no_more() {
    let build = |bytes: usize| {
        let name = "x".repeat(bytes);
        Table::build(&map_of(
            &[Town::new(0, 0).named(&name)],
            &[Region::new(1, 1, 2, 2).named(name)],
        ))
    };
    assert!(build(256).is_ok());
    let refusal = build(257).unwrap_err().to_string();
    assert_eq!(refusal.matches("has a name of over 256 bytes").count(), 2, "{refusal}");
}
