//! The SVG pictures.

use crate::desk::{Desk, EUROS, TENDER, cells};

const PLAN: &str = "plan --format svg --airport-cost 1000 --max-airports 999999 --towns towns.csv";

/// Where the text `label` is set.
fn position(svg: &str, label: &str) -> [f64; 2] {
    let element = svg.lines().find(|line| line.ends_with(&format!(">{label}</text>"))).unwrap();
    [1, 3].map(|attribute| element.split('"').nth(attribute).unwrap().parse().unwrap())
}

/// All of a picture's texts, joined by spaces, so that a wrapped sentence is whole again.
fn words(svg: &str) -> String {
    let texts = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.split_once('>'));
    texts.map(|(_, text)| text).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_shows(svg: &str, phrases: &[&str]) {
    let words = words(svg);
    for phrase in phrases {
        assert!(words.contains(phrase), "no {phrase:?} in {words:?}");
    }
}

#[test]
fn north_is_up_and_east_is_right() {
    let desk = Desk::new();
    let svg = desk
        .write("towns.csv", "name,x,y\nMid,0,0\nNorth,0,90\nEast,90,0\n")
        .run(PLAN)
        .exits(0)
        .stdout;
    let [mid, north, east] = ["Mid", "North", "East"].map(|name| position(&svg, name));
    assert!(north[1] + 300.0 < mid[1] && east[0] > mid[0] + 300.0);
    assert!(svg.contains(">1,180</text>"), "the total is shown");
}

#[test]
fn every_town_and_region_of_the_example_is_named() {
    let run = Desk::new()
        .run(&format!("plan {TENDER} --airport-cost 6150000 --max-airports 10 --format svg"));
    let words = words(&run.stdout);
    for row in ["towns.csv", "regions.csv"].iter().flat_map(|table| cells(table).split_off(1)) {
        assert!(words.contains(&row[0]), "{} is missing", row[0]);
    }
    assert!(!words.contains("Close-up"));
}

#[test]
fn a_town_keeps_its_name_off_the_region_beside_it() {
    let desk = Desk::new();
    desk.write("towns.csv", "name,x,y\nShore,50,50\nA,0,0\nB,100,100\n");
    let name = |options| position(&desk.run(&format!("{PLAN} {options}")).stdout, "Shore");
    desk.write("regions.csv", "x1,y1,x2,y2\n51,30,90,70\n");
    assert!(name("--regions regions.csv")[0] + 30.0 < name("")[0]);
}

#[test]
fn names_are_no_markup() {
    let desk = Desk::new();
    desk.write("towns.csv", "name,x,y\n<script>&\x07,0,0\n")
        .write("bids.csv", "company,B,H\n<script>&\x07,7,4\n");
    for command in [
        &format!("{PLAN} --company <script>"),
        "curve --format svg --towns towns.csv --bids bids.csv",
    ] {
        let svg = desk.run(command).exits(0).stdout;
        assert!(svg.contains(r"&lt;script&gt;&amp;\u{7}") && !svg.contains("<script"));
    }
}

#[test]
fn the_curve_marks_the_leading_bids_only() {
    let svg =
        Desk::new().run(&format!("curve {TENDER} --bids bids.csv --format svg")).exits(0).stdout;
    assert!(svg.contains("Bellwether Civil") && !svg.contains("Juniper Runways"));
}

#[test]
fn maps_at_the_edges_of_the_rules_draw_finite_pictures() {
    let desk = Desk::new();
    desk.write("regions.csv", "x1,y1,x2,y2\n-2147483648,5,2147483647,5\n7,7,7,7\n");
    for towns in ["0,0", "0,0\n0,1", "-2147483648,0\n2147483647,0", "2147483647,-2147483648"] {
        desk.write("towns.csv", format!("x,y\n{towns}\n"));
        for command in [PLAN, "curve --format svg --towns towns.csv"] {
            let svg = desk.run(&format!("{command} --regions regions.csv")).exits(0).stdout;
            assert!(
                svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"),
                "{svg}"
            );
        }
    }
}

#[test]
fn a_crowded_plan_has_few_elements_and_a_close_up() {
    let spots = || (0..40_000).map(|n| (n % 200 * 10, n / 200 * 10));
    let towns: String = spots().map(|(x, y)| format!("t,{x},{y}\n")).collect();
    let regions: String =
        spots().map(|(x, y)| format!("{},{},{},{}\n", x + 2, y + 2, x + 7, y + 7)).collect();
    let desk = Desk::new();
    desk.write("towns.csv", format!("name,x,y\n{towns}"))
        .write("regions.csv", format!("x1,y1,x2,y2\n{regions}"));
    let svg = desk.run(&format!("{PLAN} --regions regions.csv")).exits(0).stdout;
    assert!(svg.matches('<').count() < 500 && svg.len() < 1 << 20);
    assert!(svg.contains(">66 steps across<"), "7 by 7 towns and a margin");
}

#[test]
fn a_plan_with_units_shows_money_and_kilometres() {
    let bid = "--airport-cost 6480750 --max-airports 9 --bid-road-price 391250.75";
    let svg = Desk::with_example().run(&format!("plan {TENDER} {EUROS} {bid} --format svg"));
    assert_shows(
        &svg.exits(0).stdout,
        &[
            "0 20 40 60 80 100 120 0 20 40 60 80 Coordinates in km",
            "Total cost 198,175,418.08 EUR",
            "Airports 58,326,750.00 EUR 9 at 6,480,750.00 EUR",
            "Roads 139,848,668.08 EUR 31 roads, 357.44 km in all",
            "Roads cost 391,250.75 EUR per km.",
        ],
    );
}

/// A bid's dot in the picture of a curve.
struct Dot {
    is_hollow: bool,
    /// In pixels, and negative below the curve.
    height_above_curve: f64,
}

/// The dots of the leading bids, cheapest first.
fn dots(svg: &str) -> Vec<Dot> {
    let number = |text: &str| text.parse::<f64>().unwrap();
    let line = svg.lines().find(|line| line.starts_with("<polyline")).unwrap();
    let points = line.split('"').nth(1).unwrap().split([' ', ',']).map(number).collect::<Vec<_>>();
    let curve_at = |x: f64| {
        let piece = points.windows(4).step_by(2).find(|piece| x <= piece[2]).unwrap();
        piece[1] + (piece[3] - piece[1]) * (x - piece[0]) / (piece[2] - piece[0])
    };
    let dot = |circle: &str| {
        let parts: Vec<_> = circle.split('"').collect();
        let height_above_curve = curve_at(number(parts[1])) - number(parts[3]);
        Dot { is_hollow: parts[7] == "#fff", height_above_curve }
    };
    svg.lines().rev().filter(|line| line.contains(" r=\"5\" ")).map(dot).collect()
}

#[test]
fn the_curve_names_its_road_price_and_sets_apart_the_bids_with_another() {
    let desk = Desk::with_example();
    let curve = format!("curve {TENDER} {EUROS} --bids bids.csv --format svg");
    let svg = desk.run(&curve).exits(0).stdout;
    assert_shows(
        &svg,
        &[
            "Total cost in EUR",
            "5M 6M 7M 8M 9M",
            "Eastlight Airfields Total 198,175,418.08 EUR 9 airports at 6,480,750.00 EUR",
            "Roads at 391,250.75 EUR per km",
            "The curve is for roads at 400,000.00 EUR per km.",
        ],
    );
    let [eastlight, bellwether, ..] = &dots(&svg)[..] else { panic!("{svg}") };
    assert!(eastlight.is_hollow && eastlight.height_above_curve < -5.0);
    assert!(!bellwether.is_hollow && bellwether.height_above_curve.abs() < 0.5);

    let svg = desk.run(&format!("{curve} --bid-road-price 391250.75")).exits(0).stdout;
    assert_shows(&svg, &["The curve is for roads at 391,250.75 EUR per km."]);
    let [eastlight, bellwether, ..] = &dots(&svg)[..] else { panic!("{svg}") };
    assert!(!eastlight.is_hollow && eastlight.height_above_curve.abs() < 0.5);
    assert!(bellwether.is_hollow && bellwether.height_above_curve > 5.0);
}

#[test]
fn a_bid_that_repeats_the_maps_road_price_is_not_set_apart() {
    let desk = Desk::with_example();
    desk.write(
        "bids.csv",
        "airport_cost,max_airports,road_price\n6000000,40,400000\n7000000,40,\n",
    );
    let svg = desk.run(&format!("curve {TENDER} {EUROS} --bids bids.csv --format svg")).stdout;
    assert_eq!(dots(&svg).iter().map(|dot| dot.is_hollow).collect::<Vec<_>>(), [false, false]);
    assert!(!svg.contains("hollow"));
}

#[test]
fn a_length_unit_is_no_markup() {
    let desk = Desk::new();
    desk.write("towns.csv", "x,y\n0,0\n0,1.5\n");
    for command in [PLAN, "curve --format svg --towns towns.csv"] {
        let units = "--currency EUR --length-unit <b>& --road-price 2";
        let svg = desk.run(&format!("{command} {units}")).exits(0).stdout;
        assert!(svg.contains("2.00 EUR per &lt;b&gt;&amp;") && !svg.contains("<b>"));
    }
}
