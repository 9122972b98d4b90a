//! Tenders with units: kilometres, cents and road prices.

use crate::desk::{BIDS_HEADER, Desk, EUROS, Run, TENDER, released_tender};

/// Three towns in a row, 2.5 km and 10 km apart.
///
///     A . B . . . . . . . C
const TOWNS: &str = "name,x_km,y_km\nA,0,0\nB,2.5,0\nC,12.5,0\n";

/// Runs `command` on the three towns, where road costs 100.00 euros a kilometre.
fn on_three_towns(command: &str, bids: &str) -> Run {
    let desk = Desk::new();
    desk.write("towns.csv", TOWNS).write("bids.csv", bids);
    desk.run(&format!("{command} --towns towns.csv --currency EUR --road-price 100"))
}

/// The cells of a CSV result under `heading`, as they are written.
fn cells_under(run: &Run, heading: &str) -> Vec<String> {
    let mut rows = csv::Reader::from_reader(run.stdout.as_bytes());
    let column = rows.headers().unwrap().iter().position(|name| name == heading).unwrap();
    rows.records().map(|row| row.unwrap()[column].to_owned()).collect()
}

#[test]
fn the_example_is_won_by_a_bid_with_its_own_road_price() {
    let run = Desk::with_example().run(&format!("rank {TENDER} {EUROS} --bids bids.csv --top 3"));
    let run = run.exits(0).says(
        "bid 5 \"Eastlight Airfields\" wins at 198175418.08 EUR, 150577.42 EUR below \
         bid 2 \"Bellwether Civil\"",
    );
    assert_eq!(cells_under(&run, "total"), ["198175418.08", "198325995.50", "201414750.00"]);
    assert_eq!(cells_under(&run, "road_price"), ["391250.75", "400000.00", "352500.00"]);
    assert!(!run.stderr.contains("warning"));
}

#[test]
fn the_regions_of_the_example_change_every_total_and_the_winner() {
    let desk = Desk::with_example();
    let run = |command: &str| desk.run(&format!("{command} {EUROS} --bids bids.csv")).exits(0);
    let with_regions = cells_under(&run(&format!("quote {TENDER}")), "total");
    let without_regions = cells_under(&run("quote --towns towns.csv"), "total");
    let changed =
        with_regions.iter().zip(&without_regions).filter(|(with, without)| with != without);
    assert_eq!(changed.count(), 11, "one of the twelve bids is infeasible either way");
    run("rank --towns towns.csv").says("\"Drumlin Engineering\" wins at 192786175.00 EUR");
}

#[test]
fn the_released_example_and_its_survey_give_the_same_totals() {
    let desk = Desk::new();
    let multiplied = cells_under(&desk.quote_tender("").exits(0), "total");
    for table in ["towns.csv", "regions.csv"] {
        desk.write(table, released_tender(&format!("survey/{table}")));
    }
    let surveyed = desk.quote_tender("--currency EUR --road-price 400000").exits(0);
    let in_cents =
        |total: &String| if total.is_empty() { String::new() } else { format!("{total}.00") };
    assert_eq!(
        cells_under(&surveyed, "total"),
        multiplied.iter().map(in_cents).collect::<Vec<_>>()
    );
    assert_eq!(multiplied[1], "195200000");
}

#[test]
fn a_survey_in_metres_gives_the_totals_that_it_gives_in_kilometres() {
    let desk = Desk::with_example();
    let in_kilometres = desk.quote_tender(EUROS).exits(0);
    for table in ["towns.csv", "regions.csv"] {
        let text = desk.read(table);
        let (header, rows) = text.split_once('\n').unwrap();
        let rows: Vec<String> = rows.lines().map(row_in_metres).collect();
        desk.write(table, format!("{}\n{}\n", header.replace("_km", "_m"), rows.join("\n")));
    }
    let in_metres = desk.quote_tender(EUROS).exits(0);
    assert_eq!(cells_under(&in_metres, "total"), cells_under(&in_kilometres, "total"));
    assert_eq!(cells_under(&in_kilometres, "road_length")[4], "357.44");
    assert_eq!(cells_under(&in_metres, "road_length")[4], "357440");
}

fn row_in_metres(row: &str) -> String {
    let (name, coordinates) = row.split_once(',').unwrap();
    let in_metres = coordinates.split(',').map(|kilometres| {
        let (whole, fraction) = kilometres.split_once('.').unwrap_or((kilometres, ""));
        format!("{whole}{fraction:0<3}")
    });
    format!("{name},{}", in_metres.collect::<Vec<_>>().join(","))
}

#[test]
fn a_quote_has_real_amounts_and_each_bids_road_price() {
    let bids = format!("{BIDS_HEADER},road_price\nAcme,499.99,3,\nBolt,499.99,3,40.01\n");
    let expected = "company,airport_cost,max_airports,status,total,airports,road_length,note,\
                    road_price,road_cost,currency\n\
                    Acme,499.99,3,ok,1249.98,2,2.5,,100.00,250.00,EUR\n\
                    Bolt,499.99,3,ok,1000.12,1,12.5,,40.01,500.13,EUR\n";
    assert_eq!(on_three_towns("quote --bids bids.csv", &bids).exits(0).stdout, expected);
}

#[test]
fn a_plan_takes_a_decimal_price_and_a_road_price_of_its_own() {
    let plan = "plan --airport-cost 499.99 --max-airports 3";
    let run = on_three_towns(plan, "").exits(0);
    assert_eq!(cells_under(&run, "cost"), ["499.99", "499.99", "250.00"]);
    run.says("total 1249.98 EUR: airports 2 x 499.99 EUR, roads 250.00 EUR for 2.5 km");
    let run = on_three_towns(&format!("{plan} --bid-road-price 40.01"), "").exits(0);
    assert_eq!(cells_under(&run, "cost"), ["499.99", "100.03", "400.10"]);
}

#[test]
fn a_curve_is_traced_for_another_road_price() {
    let breakpoints = |command| cells_under(&on_three_towns(command, ""), "from_airport_cost");
    assert_eq!(breakpoints("curve"), ["0.01", "250.00", "1000.00"]);
    assert_eq!(breakpoints("curve --bid-road-price 40.01"), ["0.01", "100.03", "400.10"]);
}

#[test]
fn a_map_without_a_road_price_needs_one_from_each_bid() {
    let desk = Desk::new();
    let bids = format!("{BIDS_HEADER},road_price\nAcme,499.99,3,\nBolt,499.99,3,40.01\n");
    desk.write("towns.csv", TOWNS).write("bids.csv", bids);
    let run = |command: &str| desk.run(&format!("{command} --towns towns.csv --currency EUR"));
    run("rank --bids bids.csv")
        .exits(3)
        .says("line 2: road_price is missing")
        .says("\"Bolt\" wins");
    for command in ["curve", "plan --airport-cost 5 --max-airports 3"] {
        run(command).exits(2).says("--bid-road-price");
    }
    assert!(run("curve --bids bids.csv --format svg").exits(3).stdout.contains("40.01"));
}

#[test]
fn contest_text_takes_units_and_its_prices_are_whole_euros() {
    let run = Desk::new()
        .run("quote --contest sample.txt --currency EUR --length-unit km --road-price 1");
    assert_eq!(cells_under(&run.exits(0), "total"), ["28.00", "38.00", ""]);
}

#[test]
fn snapping_joins_towns_and_says_how_far_they_moved() {
    let desk = Desk::new();
    desk.write("towns.csv", "name,x_km,y_km\nA,0,0.1\nB,2.5,-0.2\n");
    let plan = "plan --towns towns.csv --currency EUR --road-price 100 --airport-cost 999 --max-airports 1";
    desk.run(plan).exits(4);
    desk.run(&format!("{plan} --snap 0.5")).exits(0).says("total 1249.00 EUR").says("0.2");
}

#[test]
fn an_amount_that_does_not_fit_the_units_is_wrong_usage() {
    let usages = [
        ("--airport-cost 4.9999", "airport_cost"),
        ("--airport-cost 0.00", "from 0.01 to"),
        ("--airport-cost $5", "EUR"),
        ("--airport-cost 5 --bid-road-price 0", "road_price is 0.00"),
        ("--airport-cost 5 --bid-road-price -1", "road_price is -1.00"),
    ];
    for (amounts, cause) in usages {
        on_three_towns(&format!("plan --max-airports 3 {amounts}"), "").exits(2).says(cause);
    }
}

#[test]
fn what_needs_units_points_to_the_currency() {
    let commands = [
        "plan --contest sample.txt --airport-cost 7.50 --max-airports 4",
        "plan --contest sample.txt --airport-cost 7 --max-airports 4 --bid-road-price 2",
        "curve --contest sample.txt --bid-road-price 2",
        "curve --contest sample.txt --road-price 2",
    ];
    for command in commands {
        Desk::new().run(command).exits(2).says("--currency");
    }
    Desk::with_example().quote_tender("").exits(1).says("--currency");
}

#[test]
fn a_winner_whose_road_price_is_under_a_tenth_of_the_next_is_warned_of() {
    let bids = format!("{BIDS_HEADER},road_price\nAcme,500,3,\nBolt,500,3,9.99\n");
    on_three_towns("rank --bids bids.csv", &bids).exits(0).says(
        "warning: bid 2 \"Bolt\" is abnormally low: its road_price of 9.99 EUR is under a tenth of \
         the 100.00 EUR of bid 1 \"Acme\"",
    );
}
