//! Bad rows: among bids each spoils only itself, and in a map it refuses the map.

use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use crate::desk::{BIDS_HEADER, Desk, on_sample};

/// Puts `row` on line 3, between two good bids, which must both be quoted.
#[track_caller]
fn assert_invalid(row: &str, cause: &str) {
    let bids = format!("{BIDS_HEADER}\rAcme,€7,4\r\n{row}\n\"Bolt\",10,3\n");
    let run = on_sample("quote --format jsonl", bids).exits(3).says("1 of 3 bids invalid");
    assert_eq!(run.column("status"), ["ok", "invalid", "ok"]);
    assert_eq!(run.column("total"), ["28", "", "38"]);
    let note = &run.column("note")[1];
    assert!(note.starts_with("bids.csv line 3: ") && note.contains(cause), "{note}");
}

#[test]
fn a_number_that_cannot_be_read_exactly_names_its_cell_and_the_cure() {
    assert_invalid("X,12.5,4", r#"airport_cost "12.5" is a fraction; round it yourself"#);
    assert_invalid("X,1.200,4", "set --decimal-mark");
    assert_invalid("X,1.23457E+11,4", "has lost its last digits to an exponent; format the column");
    assert_invalid("X,$9,4", "is in $, but line 2 is in €; convert");
    assert_invalid("X,9,€4", "is money, not a count");
    assert_invalid("X,#REF!,4", "is not a number");
    assert_invalid("X,9,99999999999999999999", "is too large");
    assert_invalid("X,,4", "airport_cost is empty");
    assert_invalid("X,9", "max_airports is empty");
}

#[test]
fn words_in_place_of_a_number_are_repeated_in_the_message() {
    for cell in ["NaN", "inf", "n/a", "about 9", "9 km", "-"] {
        assert_invalid(&format!("X,{cell},4"), &format!("{cell:?} is not a number"));
    }
}

#[test]
fn a_row_that_is_no_bid_at_all_says_what_it_holds() {
    assert_invalid("Prices exclude tax", r#""Prices exclude tax" is the row's only cell"#);
    assert_invalid("```", "delete the row if it is a note");
    assert_invalid("X;9;4", "the header's columns and separator");
    assert_invalid(",€,-", r#"airport_cost "€" is not a number"#);
}

#[test]
fn a_bid_that_breaks_a_rule_gives_its_line() {
    assert_invalid("X,0,4", "airport_cost is 0");
    assert_invalid("X,1000000000001,4", "from 1 to 1000000000000");
    assert_invalid("X,9,-1", "max_airports is -1");
    assert_invalid(&format!("{},9,4", "é".repeat(200)), "400 bytes");
}

#[test]
fn a_broken_row_swallows_no_other() {
    assert_invalid("\"X,9,4", "a quote is opened and not closed");
    assert_invalid("\"X \"Y\" Ltd\",9,4", "text follows a closing quote");
    assert_invalid("X,1,200,4", "the row has 4 cells and the header 3");
    assert_invalid(&"x".repeat(3 << 20), "has over 1048576 bytes");
    assert_invalid(BIDS_HEADER, "is not a number");
}

#[test]
fn a_quote_that_is_never_closed_spoils_one_row_of_many() {
    for rows_below in [0, 5, 5000] {
        let bids = format!("{BIDS_HEADER}\n\"X,9,4\n{}", "Acme,7,4\n".repeat(rows_below));
        let run = on_sample("quote", bids).exits(3);
        assert_eq!(run.rows()[1..], vec!["Acme,7,4,ok,28,4,0,"; rows_below]);
    }
}

#[test]
fn a_stray_quote_further_down_hides_no_bid_in_a_cell() {
    let in_notes = "company,B,H,notes\nA,9,4,\"open\nB,7,4,fine\nC,10,3,5 ft 3\"\n";
    let in_names = "company,B,H\n\"A,9,4\nB,7,4\nC 12\",10,3\n";
    for bids in [in_notes, in_names] {
        let run = on_sample("quote --format jsonl", bids).exits(3);
        assert_eq!(run.column("total"), ["", "28", "38"]);
        assert!(run.column("note")[0].contains("line 2: a quote is opened and not closed"));
    }
    on_sample("quote", "company,B,H,notes\nA,9,4,\"Phases 1, 2\nand 3, in 2027\"\n").exits(0);
}

#[test]
fn unquoted_thousands_cannot_hide_in_a_spare_column() {
    let run = on_sample("quote --format jsonl", "company,B,H,notes\nX,1,200,4,\nAcme,7,4,\n");
    assert_eq!(run.column("status"), ["invalid", "ok"]);
    let under_no_heading = "company,H,B,\nX,4,1,200\nY,4,$1,200.00\nAcme,4,7,\nBolt,4,7,late\n";
    let run = on_sample("quote --format jsonl", under_no_heading);
    assert_eq!(run.column("status"), ["invalid", "invalid", "ok", "ok"]);
}

#[test]
fn three_zeros_after_an_assumed_decimal_point_get_one_warning() {
    let bids = "B,H\n1200.000,4\n950.000,4\n7.000,4\n";
    let run = on_sample("quote", bids).exits(0).says(r#"line 3: B "950.000" is read as 950"#);
    assert_eq!(run.stderr.matches("warning").count(), 1);
    assert!(!on_sample("quote --decimal-mark point", bids).stderr.contains("warning"));
}

#[test]
fn a_sign_that_many_currencies_share_admits_only_one_of_them() {
    for bids in ["B,H\n$7,4\nUSD 7,4\nCAD 7,4\n$7,4\n", "B (kr),H\n7,4\n7 SEK,4\nNOK 7,4\n7 kr,4\n"]
    {
        let run = on_sample("quote --format jsonl", bids).exits(3);
        assert_eq!(run.column("status"), ["ok", "ok", "invalid", "ok"]);
        assert!(run.column("note")[2].contains("but line 3 is in"));
    }
}

#[test]
fn a_column_of_currencies_must_hold_one() {
    for [first, same, other] in
        [["EUR", "€", "gbp"], ["Euro", "EURO", "USD"], ["USD", "usd", "Lek"]]
    {
        let bids = format!("B,H,Currency\n7,4,{first}\n7,4,{same}\n7,4,\n7,4,{other}\n");
        let run = on_sample("quote --format jsonl", bids).exits(3);
        assert_eq!(run.column("status"), ["ok", "ok", "ok", "invalid"]);
        assert!(run.column("note")[3].ends_with("convert all to one currency"));
    }
}

#[test]
fn summary_rows_are_no_bids() {
    let bids = "company,B,H\nA,9,4\nB,7,4\nSubtotal,16,8\nMax,9,3\nSubtotal,9,3\nTotal,25,11\n\
                Average,8,4\nMin:,7,3\nMAX,9,4\n";
    let run = on_sample("rank --format jsonl", bids).exits(3).says("6 of 9 bids");
    assert_eq!(run.column("company"), ["B", "A", "Max"]);
}

#[test]
fn a_currency_in_the_heading_binds_the_cells() {
    let run = on_sample("quote --format jsonl", "Price (EUR),cap\n£7,4\n€7,4\n");
    assert_eq!(run.column("status"), ["invalid", "ok"]);
}

#[test]
fn a_totals_row_is_no_bid_but_a_company_may_be_called_total() {
    let run = on_sample("quote --format jsonl", "company,B,H\nTotal,7,4\nBolt,10,3\nTotal,17,7\n");
    assert_eq!(run.column("status"), ["ok", "ok", "invalid"]);
}

#[test]
fn a_bad_json_line_spoils_only_itself() {
    let lines = [
        r#"{"B": 7, "H": 4"#,
        r#"{"B": 7, "H": 9007199254740993}"#,
        r#"{"B": 7, "B": 8, "H": 4}"#,
        r#"{"B": 7}"#,
        r#"{"B": null, "H": null}"#,
        r#"{"B": true, "H": 4}"#,
        r#"{"B": "1.000", "H": 4}"#,
        r#"[7, 4]"#,
        r#"{"H": 3, "B": 10.000}"#,
    ];
    let run = on_sample("quote --format jsonl", lines.join("\n")).exits(3);
    // A line of nulls is an empty row.
    assert_eq!(run.column("total"), ["", "28", "", "", "", "", "", "38"]);
    assert_eq!(run.column("max_airports")[1], "9007199254740993");
    assert!(run.column("note")[6].starts_with("bids.csv line 8: not a JSON object"));
}

#[test]
fn bad_rows_keep_their_places_across_many_batches() {
    let row = |n: usize| {
        if n.is_multiple_of(997) { format!("c{n},n/a,4\n") } else { format!("c{n},7,4\n") }
    };
    let bids = format!("{BIDS_HEADER}\n{}", (0..30_000).map(row).collect::<String>());
    let run = on_sample("quote", bids).exits(3);
    assert_eq!(run.rows().len(), 30_000);
    for (n, row) in run.rows().into_iter().enumerate() {
        let expected = match n % 997 {
            0 => format!("c{n},,4,invalid,,,,\"bids.csv line {}: ", n + 2),
            _ => format!("c{n},7,4,ok,28,"),
        };
        assert!(row.starts_with(&expected), "{row}");
    }
}

#[test]
fn a_lone_bid_on_a_pipe_is_answered_before_the_next_is_sent() {
    let desk = Desk::new();
    let mut command = desk.command("quote --contest sample.txt --bids -");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines().skip(1);
    input.write_all(b"B,H\n7,4\r").unwrap();
    assert_eq!(output.next().unwrap().unwrap(), ",7,4,ok,28,4,0,");
    // Half of the next row must not hold this one back.
    input.write_all(b"\n10,3\n7,").unwrap();
    assert_eq!(output.next().unwrap().unwrap(), ",10,3,ok,38,2,18,");
    input.write_all(b"4").unwrap();
    drop(input);
    assert_eq!(output.next().unwrap().unwrap(), ",7,4,ok,28,4,0,");
    assert!(child.wait().unwrap().success());
}

#[test]
fn bad_towns_refuse_the_map_naming_ten_and_counting_the_rest() {
    let desk = Desk::new();
    desk.write("towns.csv", format!("x,y\n0,0\n1,2147483648\n{}", "1.5,2\n".repeat(12)));
    let run = desk.quote_tender("").exits(1);
    assert_eq!(run.stdout, "");
    run.says(r#"towns.csv line 3: y "2147483648" is outside"#)
        .says(r#"towns.csv line 12: x "1.5" is a fraction"#)
        .says("and 3 more");
}

#[test]
fn a_town_in_a_region_is_refused_with_both_lines() {
    let desk = Desk::new();
    desk.write("towns.csv", desk.read("towns.csv") + "\nAtlantis,16000000,24000000\n");
    desk.quote_tender("")
        .exits(1)
        .says(r#"towns.csv line 43: town 41 "Atlantis""#)
        .says(r#"region 1 "Lake Orrin""#)
        .says("regions.csv line 2");
}

#[test]
fn a_bad_bid_in_contest_text_is_an_invalid_row() {
    let run = Desk::new()
        .write("c.txt", "1 0 2\n0 0\n0 1\n5 1\n")
        .run("quote --contest c.txt --format jsonl");
    assert_eq!(run.column("total"), ["", "5"]);
    assert!(run.exits(3).column("note")[0].starts_with("c.txt line 3: airport_cost is 0"));
}
