//! The hand-written readers and writers, beside prost's.
//!
//! Every message here is built with all of its fields and random values. So a field that is added
//! to the proto does not compile until it is tested, and fails until it is both written and read.

use bytes::Bytes;
use prost::Message;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{
    bids::{OpenQuoteRequest, OpenRankRequest},
    maps::{OpenLoadRequest, OpenUploadRequest},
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

fn towns_and_regions(map: &Map) -> (Vec<pb::Town>, Vec<pb::Region>) {
    (map.towns().map(Into::into).collect(), map.regions().map(Into::into).collect())
}

fn decode_piece(piece: MapPiece) -> Option<(Vec<pb::Town>, Vec<pb::Region>)> {
    let counts = (piece.towns, piece.regions, piece.max_name_bytes);
    let mut map = Map::new();
    piece.append_to(&mut map).ok()?;
    assert_eq!((counts.0, counts.1), (map.points().len(), map.rects().len()));
    assert!(counts.2 >= map.name_bytes());
    Some(towns_and_regions(&map))
}

fn decode_rows(mut rows: EncodedRows) -> Option<Vec<pb::Bid>> {
    let mut bids = Vec::new();
    while rows.len() > 0 {
        bids.extend(rows.take(3).ok()?.iter().map(|bid| pb::Bid::from(bid.to_bid())));
    }
    Some(bids)
}

/// Overwrites up to two bytes, mostly with keys of every wire type.
fn mangled<T>(rng: &mut StdRng, message: &[u8]) -> Encoded<T> {
    let mut bytes = message.to_vec();
    for _ in 0..rng.random_range(0..3) {
        let (at, any) = (rng.random_range(0..bytes.len()), rng.random());
        let keys = [8, 9, 0x0a, 0x10, 0x12, 0x18, 0x1a, 0x22, 0x30, 0x31, 0x33, 0x34, 0x35];
        let key = *keys.choose(rng).unwrap();
        bytes[at] = *[0, 1, 0x80, key, key, key, any].choose(rng).unwrap();
    }
    Encoded::new(bytes.into())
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
        let request = mangled::<pb::UploadInstanceRequest>(rng, &theirs.encode_to_vec());
        let expected = pb::UploadInstanceRequest::decode(request.bytes.clone()).ok();
        let read = request.open().ok().and_then(|OpenUploadRequest { header, piece }| {
            let (towns, regions) = decode_piece(piece)?;
            Some(pb::UploadInstanceRequest { header, towns, regions })
        });
        assert_eq!(read, expected);
        read.is_some()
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
        };

        let request = mangled::<pb::LoadInstanceRequest>(rng, &theirs.encode_to_vec());
        let expected = pb::LoadInstanceRequest::decode(request.bytes.clone()).ok();
        let read =
            request.open().ok().and_then(|OpenLoadRequest { name, replace, units, piece }| {
                let (towns, regions) = decode_piece(piece)?;
                Some(pb::LoadInstanceRequest { name, towns, regions, replace, units })
            });
        assert_eq!(read, expected);
        read.is_some()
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
        let request = mangled::<pb::RankBidsRequest>(rng, &[ours.bytes, opening.bytes].concat());
        let expected = pb::RankBidsRequest::decode(request.bytes.clone()).ok();
        let read =
            request.open().ok().and_then(|OpenRankRequest { instance, top, currency, rows }| {
                Some(pb::RankBidsRequest { instance, top, bids: decode_rows(rows)?, currency })
            });
        assert_eq!(read, expected);
        read.is_some()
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
        let opening = Request::opening(&name(rng), &name(rng));
        let request: Request =
            mangled(rng, &[&ours.bytes[..], &opening.bytes, &ours.bytes].concat());
        let expected =
            pb::QuoteStreamRequest::decode(request.bytes.clone()).ok().filter(|request| {
                request.columns.as_ref().is_none_or(|columns| {
                    let count = columns.airport_costs.len();
                    request.bids.is_empty()
                        && columns.max_airports.len() == count
                        && [0, count].contains(&columns.road_prices.len())
                })
            });
        let read = request.open().ok().and_then(|OpenQuoteRequest { instance, currency, bids }| {
            let (bids, columns) = match bids {
                EncodedBids::Rows(rows) => (decode_rows(rows)?, None),
                EncodedBids::Columns(mut encoded) => {
                    let mut columns = pb::BidColumns::default();
                    while encoded.len() > 0 {
                        let batch = encoded.take(3);
                        columns.airport_costs.extend(batch.airport_costs());
                        columns.max_airports.extend(batch.max_airports());
                        columns.road_prices.extend(batch.road_prices());
                    }
                    (Vec::new(), Some(columns))
                }
            };
            let (instance, currency) = (instance.into(), currency.into());
            Some(pb::QuoteStreamRequest { instance, bids, columns, currency })
        });
        assert_eq!(read, expected);
        read.is_some()
    });
}

#[test]
fn quotes_are_written_and_read_as_prost_does() {
    check(|rng| {
        let field = *[RoadCostField::Sent, RoadCostField::Omitted].choose(rng).unwrap();
        let id = InstanceId(rng.random());
        let mut theirs = pb::QuoteStreamResponse {
            instance_id: id.to_string(),
            first_index: number(rng) & i64::MAX,
            quotes: Vec::new(),
            columns: None,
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
            theirs.quotes.push(pb::Quote::new(&company, quote.clone(), field));
            writer.put_row(&company, quote, field);
        }
        let ours = writer.finish();
        assert_eq!(ours.bytes, theirs.encode_to_vec());

        let response = mangled::<pb::QuoteStreamResponse>(rng, &ours.bytes);
        let mut quotes = Vec::new();
        let head = response.read_rows(field, &mut quotes).ok();
        let read = head.map(|head| (head.instance_id, head.first_index, quotes));
        let expected = pb::QuoteStreamResponse::decode(response.bytes).ok().and_then(|theirs| {
            let quotes = theirs.quotes.into_iter().map(|quote| quote.into_model(field).ok());
            Some((theirs.instance_id, theirs.first_index, quotes.collect::<Option<_>>()?))
        });
        assert_eq!(read, expected);
        read.is_some()
    });
}

#[test]
fn totals_are_written_and_read_as_prost_does() {
    let mut rng = StdRng::seed_from_u64(1);
    for count in [0, 1, 15, 16, 3000] {
        let totals: Vec<i64> = (0..count).map(|_| number(&mut rng)).collect();
        let mut writer = QuoteResponseWriter::new(None, 0, 0);
        writer.put_column(&totals);
        let ours = writer.finish();
        let columns = Some(pb::QuoteColumns { totals: totals.clone() });
        let theirs = pb::QuoteStreamResponse { columns, ..Default::default() };
        assert_eq!(ours.bytes, theirs.encode_to_vec());

        let mut read = Vec::new();
        ours.read_column(&mut read).unwrap();
        assert_eq!(read, totals);
    }
}

#[test]
fn unknown_groups_are_skipped_but_cannot_exhaust_the_stack() {
    const START_OF_GROUP_6: u8 = 0x33;
    const END_OF_GROUP_6: u8 = 0x34;
    let nested = |depth| {
        let bytes = [vec![START_OF_GROUP_6; depth], vec![END_OF_GROUP_6; depth]].concat();
        Encoded::<pb::RankBidsRequest>::new(Bytes::from(bytes)).open()
    };
    assert!(nested(100).is_ok());
    assert!(nested(1_000_000).is_err());
}
