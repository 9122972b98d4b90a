//! `rank`, `plan` and `curve` as rows.

use crate::desk::{BIDS_HEADER, Desk, SAMPLE_ID, on_sample};

#[test]
fn rank_gives_the_winner_the_margin_and_each_price_to_win() {
    let run = on_sample("rank", format!("{BIDS_HEADER}\nBolt,10,3\nAcme,7,4\n")).exits(0);
    let expected = format!(
        "rank,bid,company,airport_cost,max_airports,total,airports,road_length,price_to_win,instance_id\n\
         1,2,Acme,7,4,28,4,0,9,{SAMPLE_ID}\n\
         2,1,Bolt,10,3,38,2,18,6,{SAMPLE_ID}\n"
    );
    assert_eq!(run.stdout, expected);
    run.says(r#"bid 2 "Acme" wins at 28, 10 below bid 1 "Bolt""#);
}

#[test]
fn rank_says_which_bids_it_left_out_and_why() {
    let bids =
        format!("{BIDS_HEADER}\nTiny,1,1\n\nVague,tbd,4\nAcme,7,4\n{}", "Zero,0,4\n".repeat(11));
    let run = on_sample("rank --format jsonl", bids).exits(3);
    assert_eq!(run.column("bid"), ["3"]);
    run.says(r#"bid 1 "Tiny": the map needs at least 2 airports"#)
        .says("left out as invalid: 12 of 14 bids")
        .says(r#"bid 2 "Vague": bids.csv line 4: airport_cost "tbd" is not a number"#)
        .says(r#"bid 12 "Zero": bids.csv line 14: airport_cost is 0"#)
        .says("and 2 more");
}

#[test]
fn a_tie_for_first_place_never_looks_like_a_win() {
    for top in [1, 2, 3] {
        let run = on_sample(&format!("rank --top {top}"), "B,H\n7,4\n10,3\n7,9\n").exits(0);
        assert!(!run.says("warning: 2 bids tie for first place").stderr.contains("wins"));
    }
}

#[test]
fn a_tie_across_the_cut_is_warned_of() {
    let bids = "B,H\n7,4\n10,3\n10,4\n";
    on_sample("rank --top 2", bids).says("--top cuts through a tie: 1 bid ").says("bid 1 wins");
    assert!(!on_sample("rank --top 3", bids).stderr.contains("tie"));
}

#[test]
fn rank_says_when_more_bids_are_feasible_than_shown() {
    let bids = "B,H\n7,4\n8,4\n7,1\n";
    on_sample("rank --top 1", bids).says("shown: 1 of 2 feasible bids; --top");
    assert!(!on_sample("rank --top 2", bids).stderr.contains("--top"));
}

#[test]
fn a_winner_whose_price_is_under_a_tenth_of_the_next_is_warned_of() {
    for top in [1, 2] {
        let rank = |bids| on_sample(&format!("rank --top {top}"), bids).exits(0);
        let run = rank("B,H\n6151,4\n615,4\n").says(
            "warning: bid 2 is abnormally low: its airport_cost of 615 is under a tenth of the 6151 \
             of bid 1",
        );
        assert_eq!(run.rows().len(), top);
        assert!(!rank("B,H\n6150,4\n615,4\n").stderr.contains("warning"));
    }
}

#[test]
fn a_tie_for_second_place_is_no_concern_of_the_top_one() {
    let run = on_sample("rank --top 1 --format jsonl", "B,H\n10,3\n7,4\n10,4\n10,9\n").exits(0);
    assert_eq!(run.column("price_to_win"), ["9"]);
    assert!(!run.says("bid 2 wins at 28").stderr.contains("tie"));
}

#[test]
fn a_file_that_breaks_off_is_not_ranked_by_half() {
    let desk = Desk::new();
    desk.write("cut.txt", "1 0 3\n0 0\n9 1\n8 1\n");
    assert_eq!(desk.run("rank --contest cut.txt").exits(1).says("cut.txt line").stdout, "");
    desk.run("curve --contest cut.txt").exits(1);
}

#[test]
fn finding_nothing_feasible_is_status_4() {
    on_sample("rank", "B,H\n7,1\n0,1\n").exits(4).says("no bid is feasible");
    on_sample("rank", "B,H\n").exits(4).says("there are no bids");
    for command in ["plan --airport-cost 7", "curve"] {
        let run = Desk::new().run(&format!("{command} --contest sample.txt --max-airports 1"));
        assert_eq!(run.exits(4).says("at least 2 airports").says(SAMPLE_ID).stdout, "");
    }
}

#[test]
fn a_plan_lists_airports_then_roads_with_their_geometry() {
    let desk = Desk::new();
    desk.write("towns.csv", "name,x,y\nAsh,-3,0\n=Elm,-3,4\nOak,50,4\n");
    let run = desk.run("plan --towns towns.csv --airport-cost 10 --max-airports 3").exits(0);
    let expected = "kind,name,x,y,end_name,end_x,end_y,cost,wkt\n\
                    airport,Ash,-3,0,,,,10,POINT (-3 0)\n\
                    airport,Oak,50,4,,,,10,POINT (50 4)\n\
                    road,Ash,-3,0,'=Elm,-3,4,4,\"LINESTRING (-3 0, -3 4)\"\n";
    assert_eq!(run.says("total 24").stdout, expected);
}

#[test]
fn a_curve_lists_its_segments_within_the_cap() {
    let curve =
        |cap: &str| Desk::new().run(&format!("curve --contest sample.txt {cap}")).exits(0).stdout;
    assert_eq!(curve(""), "from_airport_cost,airports,road_length\n1,4,0\n9,2,18\n");
    assert_eq!(
        curve("--max-airports 3"),
        "from_airport_cost,airports,road_length\n1,3,9\n9,2,18\n"
    );
}

#[test]
fn wrong_usage_is_status_2() {
    let desk = Desk::new();
    let usages = [
        ("quote", "--towns"),
        ("quote --instance a --contest sample.txt", "cannot be used with"),
        ("quote --contest sample.txt --regions regions.csv", "cannot be used with"),
        ("quote --towns -", "--towns and --bids would both read standard input"),
        ("load --towns - --regions -", "would both read standard input"),
        ("rank --contest sample.txt --top 10001", "from 1 to 10000"),
        ("rank --contest sample.txt --format svg", "possible values: table, csv, jsonl, xlsx]"),
        ("rank --contest sample.txt --output award.svg", "only plan and curve"),
        ("rank --contest sample.txt --output award.ods", "cannot write a .ods"),
        (
            "list --output list.xlsx",
            "cannot write a .xlsx file; end the name in .txt, .csv, .jsonl,",
        ),
        ("quote --instance a --road-price 5", "cannot be used with"),
        ("plan --contest sample.txt --airport-cost 0 --max-airports 4", "from 1 to"),
        ("curve --contest sample.txt --max-airports -1", "1 or more"),
    ];
    for (arguments, cause) in usages {
        desk.run(arguments).exits(2).says(cause);
    }
}
