//! Maps with units, and bids that reach the ends of every range and fall on the map's breakpoints.

use proptest::{prelude::*, sample::select};
use spanquote::model::{Bid, BidColumns, Map, Units};

use crate::{
    fractions::{MAX_PRICE, Pricing},
    strategies::valid_map,
};

#[derive(Clone, Debug)]
pub struct Tender {
    pub map: Map,
    pub bids: Vec<Bid>,
}

impl Tender {
    pub fn columns(&self) -> BidColumns {
        let mut columns = BidColumns::default();
        for bid in &self.bids {
            columns.push_with_road_price(bid.airport_cost, bid.max_airports, bid.road_price);
        }
        columns
    }
}

/// One in ten has no units. Most have a few bids, and some more than the solver looks up at once.
pub fn tenders() -> impl Strategy<Value = Tender> {
    let maps = (valid_map(), prop::option::weighted(0.9, units())).prop_map(|(mut map, units)| {
        map.set_units(units);
        map
    });
    let counts = prop_oneof![8 => 1..4_usize, 15 => 4..25_usize, 1 => 250..270_usize];
    (maps, counts).prop_flat_map(|(map, count)| {
        let bids = prop::collection::vec(bid_for(&map), count);
        bids.prop_map(move |bids| Tender { map: map.clone(), bids })
    })
}

fn units() -> impl Strategy<Value = Units> {
    let length_decimals = prop_oneof![3 => 0..=1_u32, 2 => 0..=9_u32, 1 => Just(9)];
    let road_price = prop_oneof![1 => Just(0), 5 => valid_price()];
    let per = prop_oneof![4 => select(vec![0, 1, 2, 3, 1000, 1_000_000]), 1 => 1..=1_000_000_i64];
    (length_decimals, 0..=4_u32, road_price, per).prop_map(
        |(length_decimals, money_decimals, road_price, per)| {
            let units = Units::new("km", length_decimals, "EUR", money_decimals).unwrap();
            units.with_road_price(road_price).unwrap().with_road_price_per(per).unwrap()
        },
    )
}

/// Of every number of digits, and at both ends of the range.
fn valid_price() -> impl Strategy<Value = i64> {
    prop_oneof![
        3 => 1..=20_i64,
        3 => (1..=12_u32).prop_flat_map(|digits| 1..=10_i64.pow(digits)),
        1 => MAX_PRICE - 2..=MAX_PRICE,
    ]
}

fn invalid_price() -> impl Strategy<Value = i64> {
    select(vec![i64::MIN, -1, 0, MAX_PRICE + 1, i64::MAX])
}

fn bid_for(map: &Map) -> impl Strategy<Value = Bid> + use<> {
    let pricing = Pricing::new(map);
    // At these road prices, every road costs a whole number of units or a half.
    let half_a_unit_per_step = (pricing.steps_per_price() as i64 + 1) / 2;
    let road_price = prop_oneof![
        if map.units().is_some() { 8 } else { 200 } => Just(0),
        8 => valid_price(),
        5 => (1..=6_i64).prop_map(move |halves| halves * half_a_unit_per_step),
        1 => invalid_price(),
    ];
    let airport_cost = prop_oneof![15 => valid_price(), 1 => invalid_price()];
    let cap = prop_oneof![
        20 => 1..=30_i64,
        8 => select(vec![(1 << 32) - 1, 1 << 32, (1 << 32) + 1, i64::MAX]),
        1 => select(vec![i64::MIN, -1, 0]),
    ];
    // Half of the bids price an airport at the cost of one of the forest's roads, or just beside it.
    let beside_a_road = prop::option::of((any::<prop::sample::Index>(), -1..=1_i128));

    (airport_cost, cap, road_price, beside_a_road).prop_map(
        move |(airport_cost, cap, road_price, beside_a_road)| {
            let forest = &pricing.oracle.forest;
            let beside_a_road = beside_a_road.filter(|_| !forest.is_empty());
            let breakpoint = beside_a_road.and_then(|(road, offset)| {
                let cost = pricing.road_cost(road_price, road.get(forest).0)?;
                Some((cost.floor() + offset).clamp(1, MAX_PRICE.into()) as i64)
            });
            Bid::new(breakpoint.unwrap_or(airport_cost), cap).with_road_price(road_price)
        },
    )
}
