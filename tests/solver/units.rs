//! Tenders with units, beside the oracle in exact fractions: in the library, and through a server.

use std::{cell::RefCell, collections::BTreeMap};

use spanquote::{
    client::{Batch, Client, ErrorKind},
    model::{Bid, CurveSegment, Map, Quote, Town, Units},
    solver::Table,
};

use crate::{
    fractions::{Answer, MAX_PRICE, Pricing},
    service::Service,
    strategies::{check, map_of},
    support::spanquote,
    tenders::{Tender, tenders},
};

/// Counts the rare cases that a test has met, so that it cannot pass by missing them.
#[derive(Default)]
struct Coverage(RefCell<BTreeMap<&'static str, u32>>);

impl Coverage {
    fn note(&self, case: &'static str, is_met: bool) {
        *self.0.borrow_mut().entry(case).or_default() += u32::from(is_met);
    }

    fn note_bid(&self, pricing: &Pricing, bid: &Bid) {
        let answer = pricing.answer(bid);
        self.note("infeasible", matches!(answer, Answer::Infeasible { .. }));
        self.note("breaks a rule", answer == Answer::BreaksARule);
        self.note("total too large", answer == Answer::TotalTooLarge);
        let Answer::Cost { road_length, .. } = answer else { return };

        let exact = |length| pricing.road_cost(bid.road_price, length).unwrap();
        let mut road_costs = pricing.oracle.forest.iter().map(|road| exact(road.0));
        let ties =
            road_costs.any(|cost| cost.is_whole() && cost.floor() == bid.airport_cost.into());
        self.note("a road ties with an airport", ties && bid.road_price != 0);
        self.note("a half is rounded", exact(road_length).ends_in_a_half());
        self.note("a product has over 64 bits", exact(road_length).numerator > u64::MAX.into());
        self.note("the dearest airport", bid.airport_cost == MAX_PRICE);
        self.note("the dearest road", bid.road_price == MAX_PRICE);
        self.note("the longest priced length", pricing.steps_per_price() == 10_i128.pow(15));
    }

    fn assert_each_was_met(self) {
        let counts = self.0.into_inner();
        assert!(!counts.is_empty() && counts.values().all(|&count| count > 0), "{counts:#?}");
    }
}

fn client_for(service: &Service, map: &Map) -> Client {
    service.client.in_currency(if map.units().is_some() { "EUR" } else { "" })
}

#[test]
fn a_table_answers_rows_and_columns_exactly() {
    let coverage = Coverage::default();
    check(1500, tenders(), |tender| {
        let pricing = Pricing::new(&tender.map);
        let table = Table::build(&tender.map).unwrap();
        let totals = table.totals(&tender.columns());
        assert_eq!(totals.len(), tender.bids.len());
        for (bid, total) in tender.bids.iter().zip(totals) {
            let expected = pricing.answer(bid);
            assert_eq!(Answer::of(&table.quote(bid)), expected, "{bid:?}");
            assert_eq!(total, expected.in_a_column(), "{bid:?}");
            coverage.note_bid(&pricing, bid);
        }
    });
    coverage.assert_each_was_met();
}

#[test]
fn the_highest_total_is_quoted_and_one_unit_more_is_invalid() {
    let mut map = map_of(&[Town::new(0, 0), Town::new(10_000_000, 0)], &[]);
    map.set_units(Units::new("m", 0, "EUR", 2).unwrap());
    let table = Table::build(&map).unwrap();
    let bid = |airport_cost| Bid::new(airport_cost, 1).with_road_price(i64::MAX / 10_000_000);
    let highest = i64::MAX % 10_000_000;
    assert_eq!(table.quote(&bid(highest)).cost().unwrap().total, i64::MAX);
    assert_eq!(Answer::of(&table.quote(&bid(highest + 1))), Answer::TotalTooLarge);
}

async fn answers_to<B: Batch>(client: &Client, id: &str, bids: B) -> Vec<B::Answer> {
    let mut answers = client.quote(id, tokio_stream::once(bids)).await.unwrap();
    answers.next().await.unwrap().unwrap().1
}

#[test]
fn a_server_answers_rows_and_columns_exactly() {
    let service = Service::start();
    let coverage = Coverage::default();
    check(400, tenders(), |tender| {
        let pricing = Pricing::new(&tender.map);
        let expected: Vec<_> = tender.bids.iter().map(|bid| pricing.answer(bid)).collect();
        let id = service.load(&tender.map);
        let client = client_for(&service, &tender.map);

        let quotes = service.runtime.block_on(answers_to(&client, &id, tender.bids.clone()));
        assert_eq!(quotes.iter().map(Answer::of).collect::<Vec<_>>(), expected);
        let totals = service.runtime.block_on(answers_to(&client, &id, tender.columns()));
        assert_eq!(totals, expected.into_iter().map(Answer::in_a_column).collect::<Vec<_>>());
        tender.bids.iter().for_each(|bid| coverage.note_bid(&pricing, bid));
    });
    coverage.assert_each_was_met();
}

/// The `cost` column that `spanquote plan` prints, in the currency's smallest unit.
fn printed_costs(service: &Service, id: &str, map: &Map, bid: &Bid) -> Vec<i64> {
    let places = map.units().map_or(0, |units| units.money_decimals() as usize);
    let as_written = |amount: i64| {
        let digits = format!("{amount:0width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        format!("{whole}.{fraction}").trim_end_matches('.').to_owned()
    };
    let mut command = spanquote();
    command.args(["plan", "--server", &service.server.url(), "--instance", id, "--format", "csv"]);
    command.args(["--airport-cost", &as_written(bid.airport_cost)]);
    command.args(["--max-airports", &bid.max_airports.to_string()]);
    if bid.road_price != 0 {
        command.args(["--bid-road-price", &as_written(bid.road_price)]);
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");

    let text = String::from_utf8(output.stdout).unwrap();
    let mut rows = text.lines().map(|line| line.split(','));
    let column = rows.next().unwrap().position(|heading| heading == "cost").unwrap();
    rows.map(|mut row| row.nth(column).unwrap().replace('.', "").parse().unwrap()).collect()
}

#[test]
fn a_plan_builds_the_cheapest_roads_and_its_costs_add_up_to_its_total() {
    let service = Service::start();
    let coverage = Coverage::default();
    check(150, tenders(), |Tender { map, bids }| {
        let pricing = Pricing::new(&map);
        let id = service.load(&map);
        let client = client_for(&service, &map);
        let mut is_printed = false;
        for bid in bids.iter().take(4) {
            let plan = service.runtime.block_on(client.plan(&id, bid)).unwrap();
            assert_eq!(Answer::of(&plan.quote), pricing.answer(bid));
            let Some(cost) = plan.quote.cost() else { continue };
            let lengths: Vec<i64> = plan.roads.iter().map(|road| road.length).collect();
            let built = &pricing.oracle.forest[..pricing.oracle.towns - cost.airports as usize];
            assert_eq!(lengths, built.iter().map(|road| road.0).collect::<Vec<_>>());
            assert_eq!(plan.airports.len(), cost.airports as usize);

            // Starting the command takes a while, so one plan of each tender is printed.
            if is_printed || lengths.len() < 2 {
                continue;
            }
            is_printed = true;
            let costs = printed_costs(&service, &id, &map, bid);
            assert_eq!(costs.iter().sum::<i64>(), cost.total);
            let (airport_costs, road_costs) = costs.split_at(plan.airports.len());
            assert!(airport_costs.iter().all(|&price| price == bid.airport_cost));
            assert_eq!(road_costs.len(), lengths.len());
            let mut rounded_one_by_one = 0;
            for (&printed, length) in road_costs.iter().zip(lengths) {
                let exact = pricing.road_cost(bid.road_price, length).unwrap();
                let error = i128::from(printed) * exact.denominator - exact.numerator;
                assert!(error.abs() < exact.denominator, "{printed} for {exact:?}");
                rounded_one_by_one += exact.rounded_half_up();
            }
            coverage
                .note("rounding each road is wrong", rounded_one_by_one != cost.road_cost.into());
        }
    });
    coverage.assert_each_was_met();
}

/// What the curve says of a bid at `price`.
fn read_off(segments: &[CurveSegment], price: i64) -> Answer {
    let CurveSegment { airports, road_length, road_cost, .. } =
        *segments.iter().rfind(|segment| segment.from_airport_cost <= price).unwrap();
    match road_cost.checked_add(price * i64::from(airports)) {
        Some(total) => Answer::Cost { total, airports, road_length, road_cost },
        None => Answer::TotalTooLarge,
    }
}

#[test]
fn a_curve_is_exact_at_and_beside_every_breakpoint() {
    let service = Service::start();
    let coverage = Coverage::default();
    check(250, tenders(), |Tender { map, bids }| {
        let pricing = Pricing::new(&map);
        let id = service.load(&map);
        let client = client_for(&service, &map);
        for bid in bids.iter().take(4) {
            let cap = Some(bid.max_airports).filter(|&cap| cap != i64::MAX);
            let curve = service.runtime.block_on(client.curve_at(&id, cap, bid.road_price));
            let expected_error = match pricing.answer_at(1, bid) {
                Answer::Cost { .. } => None,
                Answer::Infeasible { .. } => Some(ErrorKind::FailedPrecondition),
                Answer::BreaksARule | Answer::TotalTooLarge => Some(ErrorKind::InvalidArgument),
            };
            assert_eq!(curve.as_ref().err().map(|error| error.kind()), expected_error, "{bid:?}");
            let Ok(segments) = curve.map(|curve| curve.segments) else { continue };
            assert_eq!(segments[0].from_airport_cost, 1);
            assert!(segments.is_sorted_by(|a, b| a.airports > b.airports));

            // The roads' own costs are tried too, in case the curve lacks a breakpoint.
            let road_costs = pricing.oracle.forest.iter().map(|road| {
                let cost = pricing.road_cost(bid.road_price, road.0).unwrap();
                cost.floor().min(MAX_PRICE.into()) as i64
            });
            let breakpoints = segments.iter().map(|segment| segment.from_airport_cost);
            let centres = breakpoints.chain(road_costs).chain([MAX_PRICE]);
            let prices = centres.flat_map(|price| [price - 1, price, price + 1]);
            for price in prices.filter(|price| (1..=MAX_PRICE).contains(price)) {
                assert_eq!(read_off(&segments, price), pricing.answer_at(price, bid), "{price}");
            }

            let last = segments.last().unwrap();
            assert!(last.from_airport_cost <= MAX_PRICE);
            coverage.note("several segments", segments.len() > 3);
            coverage
                .note("a road outcosts any airport", last.airports > pricing.oracle.min_airports());
        }
    });
    coverage.assert_each_was_met();
}

#[test]
fn ranks_go_by_rounded_totals_and_each_price_to_win_wins_by_the_last_cent() {
    let service = Service::start();
    let coverage = Coverage::default();
    check(400, (tenders(), 1..8_u32), |(Tender { map, bids }, top)| {
        let pricing = Pricing::new(&map);
        let answers: Vec<Answer> = bids.iter().map(|bid| pricing.answer(bid)).collect();
        let total_of = |index: usize| answers[index].total();
        let mut order: Vec<usize> = (0..bids.len()).filter(|&i| total_of(i).is_some()).collect();
        order.sort_by_key(|&index| total_of(index));
        let (kept, left_out) = order.split_at(order.len().min(top as usize));

        let id = service.load(&map);
        let client = client_for(&service, &map);
        let batches = tokio_stream::iter(bids.chunks(40).map(<[Bid]>::to_vec).collect::<Vec<_>>());
        let ranking = service.runtime.block_on(client.rank(&id, top, batches)).unwrap();
        assert_eq!(ranking.ranked.iter().map(|row| row.index as usize).collect::<Vec<_>>(), kept);
        let tied =
            left_out.iter().filter(|&&index| total_of(index) == total_of(kept[kept.len() - 1]));
        assert_eq!(ranking.tied_beyond_top, tied.count() as u64);
        let infeasible =
            answers.iter().filter(|answer| matches!(answer, Answer::Infeasible { .. }));
        assert_eq!(ranking.infeasible_count, infeasible.count() as u64);
        assert_eq!(
            ranking.infeasible_count + ranking.invalid_count,
            (bids.len() - order.len()) as u64
        );

        for (place, row) in (1..).zip(ranking.ranked) {
            let index = row.index as usize;
            assert_eq!(row.bid, bids[index]);
            assert_eq!(Answer::of(&Quote::Cost(row.cost)), answers[index]);
            let cheaper = order.iter().filter(|&&other| total_of(other) < total_of(index));
            assert_eq!(row.rank as usize, 1 + cheaper.count());

            let best_rival = order.iter().find(|&&other| other != index).and_then(|&i| total_of(i));
            let wins_at = |price| match (pricing.answer_at(price, &row.bid).total(), best_rival) {
                (Some(total), Some(rival_total)) => total < rival_total,
                _ => false,
            };
            match row.price_to_win {
                Some(price) => assert!(wins_at(price) && !wins_at(price + 1), "{row:?}"),
                None => assert!(!wins_at(1), "{row:?}"),
            }
            coverage.note("a shared rank", row.rank < place);
            coverage.note("a loser that could win", row.rank > 1 && row.price_to_win.is_some());
            coverage.note("a loser that cannot win", row.rank > 1 && row.price_to_win.is_none());
            coverage.note("a win at any price", row.price_to_win == Some(MAX_PRICE));
        }
    });
    coverage.assert_each_was_met();
}
