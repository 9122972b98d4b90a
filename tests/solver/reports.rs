//! Plans, cost curves and rankings, from a real server.

use proptest::prelude::*;
use spanquote::{
    client::ErrorKind,
    model::{Bid, MAX_AIRPORT_COST, Region, Town},
};

use crate::{
    oracle::{self, Oracle},
    service::Service,
    strategies::{bids, check, drawn, map_of, valid_map},
};

#[test]
fn every_plan_holds_on_its_own_terms_and_follows_the_fixed_order() {
    let service = Service::start();
    check(200, (valid_map(), bids()), |(map, bids)| {
        let (id, oracle) = (service.load(&map), Oracle::new(&map));
        let towns: Vec<Town> = map.towns().collect();
        let position = |town: &Town| towns.iter().position(|known| known == town).unwrap();
        for bid in bids.iter().take(4) {
            let plan = service.plan(&id, bid);
            let best = oracle.best(bid.airport_cost, bid.max_airports);
            assert_eq!(plan.quote.cost().map(|cost| (cost.total, cost.airports)), best);
            let Some(cost) = plan.quote.cost() else {
                assert!(
                    plan.airports.is_empty() && plan.roads.is_empty() && plan.regions.is_empty()
                );
                continue;
            };

            for road in &plan.roads {
                assert!(oracle::may_join(&map, &road.start, &road.end), "{road:?}");
                assert_eq!(road.length, oracle::length(&road.start, &road.end));
            }
            let roads: Vec<_> = plan
                .roads
                .iter()
                .map(|r| (r.length, position(&r.start), position(&r.end)))
                .collect();
            let airports: Vec<_> = plan.airports.iter().map(position).collect();
            let mut first_towns = oracle::networks(towns.len(), &roads);
            first_towns.sort();
            first_towns.dedup();
            assert_eq!(airports, first_towns, "each network has one airport, in its first town");
            assert!(airports.len() as i64 <= bid.max_airports);

            let road_length: i64 = roads.iter().map(|road| road.0).sum();
            assert_eq!((road_length, airports.len() as u32), (cost.road_length, cost.airports));
            assert_eq!(road_length + bid.airport_cost * airports.len() as i64, cost.total);
            assert_eq!(roads, oracle.forest[..roads.len()]);
            assert!(plan.regions.into_iter().eq(map.regions()));
        }
    });
}

#[test]
fn a_plan_full_of_ties_never_changes() {
    let service = Service::start();
    let id = service.load(&drawn(
        "E B G
         I A C
         D H F",
    ));
    let describe = |bid: Bid| {
        let plan = service.plan(&id, &bid);
        let roads: Vec<_> =
            plan.roads.iter().map(|road| format!("{}{}", road.start.name, road.end.name)).collect();
        (roads.join(" "), plan.airports.into_iter().map(|town| town.name).collect::<String>())
    };
    assert_eq!(describe(Bid::new(1, 9)), ("AB AC AH AI BE BG CF DH".into(), "A".into()));
}

#[test]
fn the_curve_gives_the_quote_at_and_beside_every_breakpoint() {
    let service = Service::start();
    check(300, (valid_map(), prop::option::of(1..30_i64)), |(map, cap)| {
        let oracle = Oracle::new(&map);
        let segments =
            match service.runtime.block_on(service.client.curve(&service.load(&map), cap)) {
                Ok(curve) => curve.segments,
                Err(error) => {
                    assert!(cap.unwrap() < oracle.min_airports().into());
                    assert_eq!(error.kind(), ErrorKind::FailedPrecondition);
                    return assert!(
                        error.to_string().ends_with(&format!("is {}", oracle.min_airports()))
                    );
                }
            };
        assert_eq!(segments[0].from_airport_cost, 1);
        assert!(segments.is_sorted_by(
            |a, b| a.airports > b.airports && a.from_airport_cost < b.from_airport_cost
        ));

        let breakpoints = segments.iter().map(|segment| segment.from_airport_cost);
        let beside = breakpoints.flat_map(|price| [price - 1, price, price + 1]);
        for price in beside.chain([MAX_AIRPORT_COST]).filter(|&price| price > 0) {
            let segment =
                segments.iter().rfind(|segment| segment.from_airport_cost <= price).unwrap();
            let total = segment.road_length + price * i64::from(segment.airports);
            assert_eq!(
                Some((total, segment.airports)),
                oracle.best(price, cap.unwrap_or(i64::MAX))
            );
        }
    });
}

#[test]
fn a_ranking_is_the_sorted_bids_and_each_price_to_win_just_wins() {
    let service = Service::start();
    check(400, (valid_map(), bids(), 1..8_u32), |(map, bids, top)| {
        let oracle = Oracle::new(&map);
        let total = |price, cap| oracle.best(price, cap).map(|best| best.0);
        let feasible = bids
            .iter()
            .zip(0_u64..)
            .filter_map(|(bid, index)| Some((total(bid.airport_cost, bid.max_airports)?, index)));
        let mut sorted: Vec<_> = feasible.collect();
        sorted.sort();
        let (kept, left_out) = sorted.split_at(sorted.len().min(top as usize));

        let batches = tokio_stream::iter(bids.chunks(5).map(<[Bid]>::to_vec).collect::<Vec<_>>());
        let ranking = service
            .runtime
            .block_on(service.client.rank(&service.load(&map), top, batches))
            .unwrap();
        assert!(
            ranking.ranked.iter().map(|row| (row.cost.total, row.index)).eq(kept.iter().copied())
        );
        let tied = left_out.iter().filter(|bid| bid.0 == kept.last().unwrap().0).count();
        assert_eq!(ranking.tied_beyond_top, tied as u64);
        assert_eq!(
            (ranking.bid_count, ranking.infeasible_count),
            (bids.len() as u64, (bids.len() - sorted.len()) as u64)
        );
        let infeasible =
            (0..bids.len() as u64).filter(|index| sorted.iter().all(|bid| bid.1 != *index));
        assert!(ranking.first_infeasible.iter().map(|bid| bid.index).eq(infeasible.take(10)));

        for row in ranking.ranked {
            assert_eq!(row.bid, bids[row.index as usize]);
            assert_eq!(
                row.rank as usize,
                1 + sorted.iter().filter(|bid| bid.0 < row.cost.total).count()
            );
            let rival = sorted.iter().find(|bid| bid.1 != row.index).map(|bid| bid.0);
            let wins =
                |price| price <= MAX_AIRPORT_COST && total(price, row.bid.max_airports) < rival;
            match row.price_to_win {
                Some(price) => assert!(price >= 1 && wins(price) && !wins(price + 1)),
                None => assert!(!wins(1)),
            }
        }
    });
}

/// The client keeps tonic's default limit of 4 MiB for a message.
#[test]
fn a_full_size_plan_and_curve_reach_a_client_with_default_limits() {
    const TOWNS: i32 = 200_000;
    // The towns snake up and down columns with gaps of 1, 2, 3 and so on: a segment for each.
    let towns: Vec<_> = (0..TOWNS)
        .scan((i64::from(i32::MIN), i64::from(i32::MIN), 1), |(x, y, direction), gap| {
            if i32::try_from(*y + *direction * i64::from(gap)).is_ok() {
                *y += *direction * i64::from(gap);
            } else {
                (*x, *direction) = (*x + i64::from(gap) + 1_000_000, -*direction);
            }
            Some(Town::new(*x as i32, *y as i32).named(format!("town {gap}")))
        })
        .collect();
    let regions: Vec<_> = (0..TOWNS).map(|index| Region::new(index, 0, index + 5, 9)).collect();
    let service = Service::start();
    let id = service.load(&map_of(&towns, &regions));

    let plan = service.plan(&id, &Bid::new(MAX_AIRPORT_COST, 1));
    assert_eq!((plan.airports.len(), plan.roads.len()), (1, towns.len() - 1));
    assert_eq!(plan.regions, regions);
    let curve = service.runtime.block_on(service.client.curve(&id, None)).unwrap();
    assert!(curve.segments.len() > 199_000, "{}", curve.segments.len());
    assert_eq!(curve.segments.last().unwrap().road_length, plan.quote.cost().unwrap().road_length);
}
