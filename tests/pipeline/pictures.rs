//! The SVG pictures.

use crate::desk::{Desk, TENDER, cells};

const PLAN: &str = "plan --format svg --airport-cost 1000 --max-airports 999999 --towns towns.csv";

/// Where the text `label` is set.
fn position(svg: &str, label: &str) -> [f64; 2] {
    let element = svg.lines().find(|line| line.ends_with(&format!(">{label}</text>"))).unwrap();
    [1, 3].map(|attribute| element.split('"').nth(attribute).unwrap().parse().unwrap())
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
    let texts = run.stdout.lines().filter_map(|line| line.strip_suffix("</text>")?.split_once('>'));
    let words = texts.map(|(_, text)| text).collect::<Vec<_>>().join(" ");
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
