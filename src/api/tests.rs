//! The hand-written readers and writers, beside prost's.
//!
//! Every message here is built with all of its fields and random values. So a field that is added
//! to the proto does not compile until it is tested, and fails until it is both written and read.

use bytes::Bytes;
use prost::Message;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{
    fuzz::{
        columns_of, compare_costs, compare_load, compare_quote_request, compare_quotes,
        compare_rank_request, compare_totals, compare_upload, towns_and_regions, wire,
    },
    *,
};
use crate::model::{Bid, Cost, InstanceId, Map, Quote, Region, Town};

/// Of any length, from zero to the longest.
fn number(rng: &mut StdRng) -> i64 {
    rng.random::<i64>() >> rng.random_range(0..64)
}

fn name(rng: &mut StdRng) -> String {
    "Kö".repeat(*[0, 0, 1, 3, 36, 42, 43, 85].choose(rng).unwrap())
}

fn several<T>(rng: &mut StdRng, make: impl Fn(&mut StdRng) -> T) -> Vec<T> {
    (0..rng.random_range(1..5)).map(|_| make(rng)).collect()
}

fn any_bid(rng: &mut StdRng) -> Bid {
    Bid {
        company: name(rng),
        airport_cost: number(rng),
        max_airports: number(rng),
        road_price: number(rng),
    }
}

fn any_map(rng: &mut StdRng) -> Map {
    let at = |rng: &mut StdRng| number(rng) as i32;
    let mut map = Map::new();
    for town in several(rng, |rng| Town { x: at(rng), y: at(rng), name: name(rng) }) {
        map.add_town(&town);
    }
    for _ in 0..rng.random_range(1..5) {
        let [min_x, min_y, max_x, max_y] = [(); 4].map(|()| at(rng));
        map.add_region(&Region { min_x, min_y, max_x, max_y, name: name(rng) });
    }
    map
}

/// Overwrites up to two bytes, mostly with keys of every wire type.
fn mangled(rng: &mut StdRng, message: &[u8]) -> Vec<u8> {
    let mut bytes = message.to_vec();
    for _ in 0..rng.random_range(0..3) {
        let (at, any) = (rng.random_range(0..bytes.len()), rng.random());
        let keys = [8, 9, 0x0a, 0x10, 0x12, 0x18, 0x1a, 0x22, 0x30, 0x31, 0x33, 0x34, 0x35];
        let key = *keys.choose(rng).unwrap();
        bytes[at] = *[0, 1, 0x80, key, key, key, any].choose(rng).unwrap();
    }
    bytes
}

/// Runs `case`, which tells whether its mangled message was valid, on many seeds.
fn check(case: impl Fn(&mut StdRng) -> bool) {
    let valid = (0..3000).filter(|&seed| case(&mut StdRng::seed_from_u64(seed))).count();
    assert!((600..2850).contains(&valid), "{valid}");
}

#[test]
fn uploads_are_written_and_read_as_prost_does() {
    check(|rng| {
        let map = any_map(rng);
        let (towns, regions) = towns_and_regions(&map);
        let ours = upload_pieces(Default::default(), &map).nth(1).unwrap();
        let mut theirs = pb::UploadInstanceRequest { header: None, towns, regions };
        assert_eq!(ours.bytes, theirs.encode_to_vec());

        theirs.header = Some(pb::UploadHeader { name: name(rng), ..Default::default() });
        compare_upload(&mangled(rng, &theirs.encode_to_vec()))
    });
}

#[test]
fn loads_are_read_as_prost_does() {
    check(|rng| {
        let (towns, regions) = towns_and_regions(&any_map(rng));
        let units = Some(pb::Units { road_price: number(rng), ..Default::default() });
        let theirs = pb::LoadInstanceRequest {
            name: name(rng),
            towns,
            regions,
            replace: rng.random(),
            units,
            road_rule: rng.random_range(-1..3),
        };

        compare_load(&mangled(rng, &theirs.encode_to_vec()))
    });
}

#[test]
fn rows_to_rank_are_written_and_read_as_prost_does() {
    check(|rng| {
        let bids = several(rng, any_bid);
        let ours = Encoded::<pb::RankBidsRequest>::rows(&bids);
        let bids = bids.into_iter().map(Into::into).collect();
        let only_bids = pb::RankBidsRequest { bids, ..Default::default() };
        assert_eq!(ours.bytes, only_bids.encode_to_vec());

        let opening =
            Encoded::<pb::RankBidsRequest>::opening(&name(rng), number(rng) as i32, &name(rng));
        compare_rank_request(&mangled(rng, &[ours.bytes, opening.bytes].concat()))
    });
}

#[test]
fn rows_and_columns_to_quote_are_written_and_read_as_prost_does() {
    type Request = Encoded<pb::QuoteStreamRequest>;
    check(|rng| {
        let bids = several(rng, any_bid);
        let mut theirs = pb::QuoteStreamRequest::default();
        let ours = if rng.random() {
            theirs.bids = bids.iter().cloned().map(Into::into).collect();
            Request::rows(&bids)
        } else {
            let priced = if rng.random() { &bids[..] } else { &[] };
            let columns = theirs.columns.insert(pb::BidColumns {
                airport_costs: bids.iter().map(|bid| bid.airport_cost).collect(),
                max_airports: bids.iter().map(|bid| bid.max_airports).collect(),
                road_prices: priced.iter().map(|bid| bid.road_price).collect(),
            });
            Request::columns(&columns.airport_costs, &columns.max_airports, &columns.road_prices)
        };
        assert_eq!(ours.bytes, theirs.encode_to_vec());

        // Two messages in a row are one message, whose columns come in parts.
        let opening = Request::opening(&name(rng), &name(rng), rng.random());
        let request = [&ours.bytes[..], &opening.bytes, &ours.bytes].concat();
        compare_quote_request(&mangled(rng, &request))
    });
}

#[test]
fn quotes_are_written_and_read_as_prost_does() {
    check(|rng| {
        let on_wire = *[RoadCostOnWire::Sent, RoadCostOnWire::Omitted].choose(rng).unwrap();
        let id = InstanceId(rng.random());
        let mut theirs = pb::QuoteStreamResponse {
            instance_id: id.to_string(),
            first_index: number(rng) & i64::MAX,
            quotes: Vec::new(),
            columns: None,
            details: rng.random(),
        };
        let mut writer = QuoteResponseWriter::new(Some(id), theirs.first_index as u64, 0);
        for _ in 0..rng.random_range(1..5) {
            let [total, road_length, road_cost] = [(); 3].map(|()| number(rng));
            let airports = number(rng) as u32 >> 1;
            let quote = match rng.random_range(0..3) {
                0 => Quote::Cost(Cost { total, airports, road_length, road_cost }),
                1 => Quote::Infeasible { min_airports: airports },
                _ => Quote::Invalid { message: name(rng) },
            };
            let company = name(rng);
            theirs.quotes.push(pb::Quote::new(&company, quote.clone(), on_wire));
            writer.put_row(&company, quote, on_wire);
        }
        if theirs.details {
            writer.confirm_details();
        }
        let ours = writer.finish();
        assert_eq!(ours.bytes, theirs.encode_to_vec());

        compare_quotes(&mangled(rng, &ours.bytes), on_wire)
    });
}

#[test]
fn totals_are_written_and_read_as_prost_does() {
    let mut rng = StdRng::seed_from_u64(1);
    for count in [0, 1, 15, 16, 3000] {
        let totals: Vec<i64> = (0..count).map(|_| number(&mut rng)).collect();
        let mut writer = QuoteResponseWriter::new(None, 0, 0);
        for (room, total) in writer.room_for_totals(totals.len()).iter_mut().zip(&totals) {
            *room = total.to_le_bytes();
        }
        let ours = writer.finish();
        let columns = Some(pb::QuoteColumns { totals: totals.clone(), ..Default::default() });
        let theirs = pb::QuoteStreamResponse { columns, ..Default::default() };
        assert_eq!(ours.bytes, theirs.encode_to_vec());
        assert!(compare_totals(&ours.bytes));
    }
}

#[test]
fn whole_quotes_in_columns_are_written_and_read_as_prost_does() {
    check(|rng| {
        let on_wire = *[RoadCostOnWire::Sent, RoadCostOnWire::Omitted].choose(rng).unwrap();
        let costs = several(rng, |rng| {
            let [total, airports, road_length, road_cost] = [(); 4].map(|()| number(rng));
            Cost { total, airports: airports as u32, road_length, road_cost }
        });
        let mut writer = QuoteResponseWriter::new(None, 0, 0);
        writer.put_costs(&costs, on_wire);
        let ours = writer.finish();
        let columns = Some(columns_of(&costs, on_wire));
        let theirs = pb::QuoteStreamResponse { columns, ..Default::default() };
        assert_eq!(ours.bytes, theirs.encode_to_vec());

        compare_costs(&mangled(rng, &[&ours.bytes[..], &ours.bytes].concat()), on_wire)
    });
}

#[test]
fn columns_to_rank_are_read_as_prost_does() {
    check(|rng| {
        let bids = several(rng, any_bid);
        let columns = Some(pb::BidColumns {
            airport_costs: bids.iter().map(|bid| bid.airport_cost).collect(),
            max_airports: bids.iter().map(|bid| bid.max_airports).collect(),
            road_prices: bids.iter().map(|bid| bid.road_price).collect(),
        });
        let theirs = pb::RankBidsRequest { columns, ..Default::default() };
        compare_rank_request(&mangled(rng, &theirs.encode_to_vec()))
    });
}

#[test]
fn unknown_groups_are_skipped_but_cannot_exhaust_the_stack() {
    const START_OF_GROUP_6: u8 = 0x33;
    const END_OF_GROUP_6: u8 = 0x34;
    let nested = |depth| {
        let bytes = [vec![START_OF_GROUP_6; depth], vec![END_OF_GROUP_6; depth]].concat();
        Encoded::<pb::RankBidsRequest>::new(Bytes::from(bytes)).parse()
    };
    assert!(nested(100).is_ok());
    assert!(nested(1_000_000).is_err());
}

#[test]
fn one_message_is_read_as_any_other_as_prost_does() {
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..300 {
        let request = Encoded::<pb::RankBidsRequest>::rows(&several(&mut rng, any_bid));
        wire(&mangled(&mut rng, &request.bytes));
    }
}
