//! The hand-written encoders and decoders, beside prost's.

use prost::Message;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{encoded::buffer, *};
use crate::model::{Bid, Cost, Map, Quote, Region, Town};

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

fn mangled<T: Message + Default>(rng: &mut StdRng, message: &Encoded<T>) -> Encoded<T> {
    let mut bytes = message.bytes().to_vec();
    for _ in 0..rng.random_range(0..3) {
        let (at, any) = (rng.random_range(0..bytes.len()), rng.random());
        bytes[at] = *[0, 1, 8, 0x0a, 0x10, 0x12, 0x18, 0x30, 0x80, any, any].choose(rng).unwrap();
    }
    Encoded::new([buffer(0), bytes].concat())
}

/// Runs `case`, which tells whether its mangled message was valid, on many seeds.
fn check(case: impl Fn(&mut StdRng) -> bool) {
    let valid = (0..5000).filter(|&seed| case(&mut StdRng::seed_from_u64(seed))).count();
    assert!((1000..4000).contains(&valid), "{valid}");
}

#[test]
fn towns_and_regions_are_written_and_read_as_prost_does() {
    check(|rng| {
        let at = |rng: &mut StdRng| number(rng) as i32;
        let towns = several(rng, |rng| Town::new(at(rng), at(rng)).named(name(rng)));
        let regions =
            several(rng, |rng| Region::new(at(rng), at(rng), at(rng), at(rng)).named(name(rng)));
        let mut map = Map::new();
        towns.iter().for_each(|town| map.add_town(town));
        regions.iter().for_each(|region| map.add_region(region));
        let message = |map: &Map| pb::UploadInstanceRequest {
            header: None,
            towns: map.towns().map(Into::into).collect(),
            regions: map.regions().map(Into::into).collect(),
        };
        let ours = upload_pieces(Default::default(), &map).nth(1).unwrap();
        assert_eq!(ours.bytes(), &message(&map).encode_to_vec());

        let request = mangled(rng, &ours);
        let expected = pb::UploadInstanceRequest::decode(request.bytes().clone()).ok();
        let read = Piece::skim(request).ok().and_then(|(fields, piece)| {
            let mut map = Map::new();
            piece.append_to(&mut map).ok()?;
            Some(pb::UploadInstanceRequest { header: fields.header, ..message(&map) })
        });
        assert_eq!(read, expected);
        read.is_some()
    });
}

#[test]
fn bids_are_written_and_read_as_prost_does() {
    check(|rng| {
        let bids = several(rng, |rng| Bid::new(number(rng), number(rng)).by(name(rng)));
        let ours = Encoded::<pb::RankBidsRequest>::rows(&bids);
        let bids = bids.into_iter().map(Into::into).collect();
        assert_eq!(
            ours.bytes(),
            &pb::RankBidsRequest { bids, ..Default::default() }.encode_to_vec()
        );

        let request = mangled(rng, &ours);
        let read = request.open().ok().and_then(|(mut fields, mut rows)| {
            let drained = rows.drain_while(|batch| {
                fields.bids.extend(batch.iter().map(|bid| pb::Bid::from(bid.to_bid())));
                true
            });
            drained.ok().map(|()| fields)
        });
        assert_eq!(read, pb::RankBidsRequest::decode(request.bytes().clone()).ok());
        read.is_some()
    });
}

#[test]
fn quotes_are_written_and_read_as_prost_does() {
    check(|rng| {
        let (first_index, mut expected) = (number(rng).abs(), Vec::new());
        let mut writer = ResponseWriter::new(None, first_index as u64, 0);
        for _ in 0..rng.random_range(1..5) {
            let (total, airports) = (number(rng), number(rng) as u32 >> 1);
            let quote = match rng.random_range(0..3) {
                0 => Quote::Cost(Cost {
                    total,
                    airports,
                    road_length: number(rng),
                    road_cost: number(rng),
                }),
                1 => Quote::Infeasible { min_airports: airports },
                _ => Quote::Invalid { message: name(rng) },
            };
            let company = name(rng);
            expected.push(pb::Quote::new(&company, quote.clone(), RoadCostField::Sent));
            writer.put_row(&company, &quote, RoadCostField::Sent);
        }
        let ours = writer.finish();
        let theirs =
            pb::QuoteStreamResponse { first_index, quotes: expected, ..Default::default() };
        assert_eq!(ours.bytes(), &theirs.encode_to_vec());

        let (response, mut quotes) = (mangled(rng, &ours), Vec::new());
        let read = response.read_rows(RoadCostField::Sent, &mut quotes).ok().map(|_| quotes);
        let theirs = pb::QuoteStreamResponse::decode(response.bytes().clone()).ok();
        let outcomes = theirs.map(|theirs| theirs.quotes.into_iter().map(|quote| quote.outcome));
        assert_eq!(
            read,
            outcomes
                .and_then(|all| all.map(|one| one?.into_model(RoadCostField::Sent).ok()).collect())
        );
        read.is_some()
    });
}
