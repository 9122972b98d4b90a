//! Tenders with units: kilometres, cents and road prices.

use crate::desk::{BIDS_HEADER, Desk, EUROS, Run, TENDER, on_sample, released_tender};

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

#[test]
fn the_example_is_won_by_a_bid_with_its_own_road_price() {
    let run = Desk::with_example().run(&format!("rank {TENDER} {EUROS} --bids bids.csv --top 3"));
    let run = run.exits(0).says(
        "bid 5 \"Eastlight Airfields\" wins at 198175418.08 EUR, 150577.42 EUR below \
         bid 2 \"Bellwether Civil\"",
    );
    assert_eq!(run.cells_under("total"), ["198175418.08", "198325995.50", "201414750.00"]);
    assert_eq!(run.cells_under("road_price"), ["391250.75", "400000.00", "352500.00"]);
    assert!(!run.stderr.contains("warning"));
}

#[test]
fn the_regions_of_the_example_change_every_total_and_the_winner() {
    let desk = Desk::with_example();
    let run = |command: &str| desk.run(&format!("{command} {EUROS} --bids bids.csv")).exits(0);
    let with_regions = run(&format!("quote {TENDER}")).cells_under("total");
    let without_regions = run("quote --towns towns.csv").cells_under("total");
    let changed =
        with_regions.iter().zip(&without_regions).filter(|(with, without)| with != without);
    assert_eq!(changed.count(), 11, "one of the twelve bids is infeasible either way");
    run("rank --towns towns.csv").says("\"Drumlin Engineering\" wins at 192786175.00 EUR");
}

#[test]
fn the_released_example_and_its_survey_give_the_same_totals() {
    let desk = Desk::new();
    let multiplied = desk.quote_tender("").exits(0).cells_under("total");
    for table in ["towns.csv", "regions.csv"] {
        desk.write(table, released_tender(&format!("survey/{table}")));
    }
    let surveyed = desk.quote_tender("--currency EUR --road-price 400000").exits(0);
    let in_cents =
        |total: &String| if total.is_empty() { String::new() } else { format!("{total}.00") };
    assert_eq!(surveyed.cells_under("total"), multiplied.iter().map(in_cents).collect::<Vec<_>>());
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
    assert_eq!(in_metres.cells_under("total"), in_kilometres.cells_under("total"));
    assert_eq!(in_kilometres.cells_under("road_length")[4], "357.44");
    assert_eq!(in_metres.cells_under("road_length")[4], "357440");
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
    assert_eq!(run.cells_under("cost"), ["499.99", "499.99", "250.00"]);
    run.says("total 1249.98 EUR: airports 2 x 499.99 EUR, roads 250.00 EUR for 2.5 km");
    let run = on_three_towns(&format!("{plan} --bid-road-price 40.01"), "").exits(0);
    assert_eq!(run.cells_under("cost"), ["499.99", "100.03", "400.10"]);
}

#[test]
fn a_curve_is_traced_for_another_road_price() {
    let breakpoints = |command| on_three_towns(command, "").cells_under("from_airport_cost");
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
    assert_eq!(run.exits(0).cells_under("total"), ["28.00", "38.00", ""]);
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

#[test]
fn a_fraction_or_a_unit_on_a_map_without_units_points_to_the_options() {
    let desk = Desk::new();
    let curve = |towns: &str| desk.write("towns.csv", towns).run("curve --towns towns.csv");
    curve("x,y\n0,0\n0,2.5\n").exits(1).says("--currency").says("--road-price");
    curve("x_km,y_km\n0,0\n0,2\n").exits(0).says("--currency").says("--road-price");
    let run = on_sample("quote", "B,H\n7.50,4\n").exits(3);
    let note = &run.cells_under("note")[0];
    assert!(note.contains("--currency") && note.contains("--road-price"), "{note}");
}

#[test]
fn a_road_price_column_is_spare_on_a_map_without_units_and_gets_a_warning() {
    let run = on_sample("quote", format!("{BIDS_HEADER},road_price\nAcme,10,3,5\n")).exits(0);
    assert_eq!(run.says("warning: ").says("road_price").rows(), ["Acme,10,3,ok,38,2,18,"]);
}

#[test]
fn a_price_is_never_rounded_or_converted() {
    for (price, cause) in [("499.9951", "decimals"), ("500 USD", "USD"), ("£500", "£")] {
        let run = on_three_towns("quote --bids bids.csv", &format!("B,H\n{price},3\n")).exits(3);
        assert!(run.cells_under("note")[0].contains(cause), "{run:?}");
    }
    let run = on_three_towns("quote --bids bids.csv", "airport_cost (USD),H\n500,3\n");
    run.exits(1).says("USD").says("EUR");
}

#[test]
fn three_digits_after_a_mark_are_never_taken_for_cents() {
    for price in ["1.200", "1,200"] {
        for other_price in ["500", "499.99", "499,99"] {
            let bids = format!("B;H\n{other_price};3\n{price};3\n");
            let read = &on_three_towns("quote --bids bids.csv", &bids).cells_under("airport_cost");
            assert!(["", "1200.00"].contains(&read[1].as_str()), "{bids} gave {read:?}");
        }
    }
}

#[test]
fn json_lines_have_amounts_as_numbers_with_all_their_places() {
    let run = on_three_towns("quote --bids bids.csv --format jsonl", "B,H\n500,3\n").exits(0);
    let amounts =
        r#""total":1250.00,"airports":2,"road_length":2.5,"note":null,"road_price":100.00,"#;
    assert!(run.stdout.contains(amounts), "{run:?}");
}

#[test]
fn a_plans_costs_add_up_to_its_total_and_its_coordinates_are_the_surveys() {
    let bid = "--airport-cost 6480750 --max-airports 9 --bid-road-price 391250.75";
    let run = Desk::with_example().run(&format!("plan {TENDER} {EUROS} {bid}")).exits(0);
    let cents = |cost: &String| cost.replace('.', "").parse::<i64>().unwrap();
    assert_eq!(run.cells_under("cost").iter().map(cents).sum::<i64>(), 19_817_541_808);
    assert_eq!(run.rows()[0], "airport,Aldermere,17.67,62.06,,,,6480750.00,POINT (17.67 62.06)");
}

#[test]
fn the_help_gives_units_and_no_advice_to_multiply_coordinates() {
    let desk = Desk::new();
    for command in ["", "quote", "rank", "plan", "curve", "load"] {
        let help = desk.run(&format!("{command} --help")).exits(0).stdout;
        assert!(help.contains("--road-price") && !help.to_lowercase().contains("multiply"));
    }
}
