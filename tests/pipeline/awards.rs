//! Results as workbooks, and above all the record of an award.

use std::{
    fs::{self, File},
    io,
};

use crate::desk::{BIDS_HEADER, Desk, EUROS, Run, TENDER};

/// What a cell of a workbook holds.
#[derive(Clone, Debug, PartialEq)]
enum Cell {
    Blank,
    Number(f64),
    Text(String),
}
use Cell::{Blank, Number};

fn text(text: &str) -> Cell {
    Cell::Text(text.to_owned())
}

/// The sheets of an award. Every other workbook has only the first.
const RANKING: u32 = 1;
const LEFT_OUT: u32 = 2;
const WARNINGS: u32 = 3;
const TERMS: u32 = 4;

/// One file within `out.xlsx`, or nothing if there is no such file.
fn part(desk: &Desk, name: &str) -> String {
    let mut archive = zip::ZipArchive::new(File::open(desk.path("out.xlsx")).unwrap()).unwrap();
    archive.by_name(name).map(|part| io::read_to_string(part).unwrap()).unwrap_or_default()
}

/// The rows of one sheet of `out.xlsx`, header first. This reads only the XML that we write.
fn sheet(desk: &Desk, number: u32) -> Vec<Vec<Cell>> {
    let content_before = |end: &str, xml: &str| {
        let (_, content) = xml.split_once(end)?.0.rsplit_once('>')?;
        Some(quick_xml::escape::unescape(content).unwrap().into_owned())
    };
    let strings = part(desk, "xl/sharedStrings.xml");
    let strings: Vec<_> = strings.split("<si>").filter_map(|s| content_before("</t>", s)).collect();
    let cell = |xml: &str| match (content_before("</v>", xml), content_before("</t>", xml)) {
        (Some(index), _) if xml.contains(r#" t="s">"#) => {
            text(&strings[index.parse::<usize>().unwrap()])
        }
        (Some(number), _) => Number(number.parse().unwrap()),
        (None, Some(inline)) => Cell::Text(inline),
        (None, None) => Blank,
    };
    let xml = part(desk, &format!("xl/worksheets/sheet{number}.xml"));
    assert!(!xml.contains("<f>"), "a workbook of ours has no formula");
    xml.split("<row ").skip(1).map(|row| row.split("<c ").skip(1).map(cell).collect()).collect()
}

#[track_caller]
fn term(desk: &Desk, name: &str) -> String {
    match &sheet(desk, TERMS).into_iter().find(|row| row[0] == text(name)).unwrap()[1] {
        Cell::Text(value) => value.clone(),
        other => panic!("{name} is {other:?}"),
    }
}

/// Writes `out.xlsx` for these bids on the sample's map, where a price of 7 with a cap of 4 comes to
/// 28 and a cap of 1 is infeasible.
fn on_sample(command: &str, rows: &str) -> Desk {
    let desk = Desk::new();
    desk.write("bids.csv", format!("{BIDS_HEADER}\n{rows}"));
    desk.run(&format!("{command} --contest sample.txt --bids bids.csv -o out.xlsx"));
    desk
}

#[test]
fn a_workbook_has_the_rows_of_the_csv_with_numbers_as_numbers() {
    let plan = "plan --airport-cost 6480750 --max-airports 9";
    for (desk, units) in [(Desk::new(), ""), (Desk::with_example(), EUROS)] {
        for command in ["quote --bids bids.csv", "rank --bids bids.csv --top 12", plan, "curve"] {
            let command = format!("{command} {TENDER} {units}");
            let csv = desk.run(&command).exits(0).stdout;
            desk.run(&format!("{command} -o out.xlsx")).exits(0);

            let as_cell = |field: &str| match field {
                "" => Blank,
                _ => field.parse().map_or_else(|_| text(field), Number),
            };
            let csv = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
            let expected: Vec<Vec<_>> =
                csv.into_records().map(|row| row.unwrap().iter().map(as_cell).collect()).collect();
            assert!(expected.len() > 10);
            assert_eq!(sheet(&desk, 1), expected, "{command}");
        }
    }
}

#[test]
fn the_award_states_the_winner_the_margin_and_the_terms() {
    let desk = Desk::with_example();
    let run = desk.run(&format!("rank {TENDER} {EUROS} --bids bids.csv -o out.xlsx")).exits(0);
    assert_eq!(term(&desk, "Outcome"), "Eastlight Airfields (bid 5) wins at 198,175,418.08 EUR");
    assert_eq!(term(&desk, "Margin"), "150,577.42 EUR below Bellwether Civil (bid 2)");
    assert_eq!(term(&desk, "Ranked"), "11");
    assert_eq!(term(&desk, "Currency"), "EUR, with 2 decimals");
    assert_eq!(term(&desk, "Length unit"), "km, with 2 decimals");
    assert_eq!(term(&desk, "Road price"), "400,000.00 EUR per km, unless a bid has its own");
    assert_eq!(term(&desk, "Version"), desk.run("--version").stdout.trim());
    run.says(&format!("instance {}\n", term(&desk, "Instance")));
}

#[test]
fn the_award_ranks_every_bid_unless_top_is_given_and_then_says_so() {
    let rows = "A,7,4\n".repeat(30);
    assert_eq!(sheet(&on_sample("rank", &rows), RANKING).len(), 1 + 30);
    let desk = on_sample("rank --top 10", &rows);
    assert_eq!(sheet(&desk, RANKING).len(), 1 + 10);
    assert!(term(&desk, "Ranked").starts_with("30; the ranking shows the cheapest 10"));
}

#[test]
fn a_printed_curve_or_quote_names_its_instance_and_what_roads_cost() {
    let desk = Desk::with_example();
    let cases = [
        ("curve --bid-road-price 350000", "Roads cost 350,000.00 EUR per km."),
        ("quote --bids bids.csv", "Road prices are per km."),
    ];
    for (command, subtitle) in cases {
        let run = desk.run(&format!("{command} {TENDER} {EUROS} -o out.xlsx")).exits(0);
        let id = run.stderr.trim().strip_prefix("instance ").unwrap();
        let xml = part(&desk, "xl/worksheets/sheet1.xml");
        assert!(xml.contains(subtitle) && xml.contains(id), "{command}");
    }
}

#[test]
fn the_award_lists_every_bid_left_out_with_its_terms_and_the_cause() {
    let desk = on_sample("rank", &format!("A,7,4\n\n{}", "Few,7,1\nBad,n/a,4\n".repeat(15)));
    let rows = sheet(&desk, LEFT_OUT);
    assert_eq!(rows.len(), 31);
    let note = text("the map needs at least 2 airports");
    let [bid, price, cap] = [2.0, 7.0, 1.0].map(Number);
    assert_eq!(rows[1], [bid, text("Few"), price, cap, text("infeasible"), note]);
    let [bid, cap] = [31.0, 4.0].map(Number);
    assert_eq!(rows[30][..5], [bid, text("Bad"), Blank, cap, text("invalid")]);
    assert!(matches!(&rows[30][5], Cell::Text(note) if note.starts_with("bids.csv line 33: ")));
    assert_eq!(term(&desk, "Left out"), "15 infeasible and 15 invalid");
}

#[test]
fn the_award_names_no_winner_in_a_tie_and_keeps_every_warning() {
    let desk = Desk::new();
    desk.write("bids.csv", format!("{BIDS_HEADER}\nA,7,4\nB,7,4\nC,7,4\n"));
    let run = desk.run("rank --contest sample.txt --bids bids.csv --top 1 -o out.xlsx").exits(0);
    assert_eq!(term(&desk, "Outcome"), "3 bids tie for first place at 28");
    let warnings = run.stderr.lines().filter_map(|line| line.strip_prefix("warning: "));
    let warnings: Vec<_> = warnings.map(|warning| vec![text(warning)]).collect();
    assert_eq!(warnings.len(), 2);
    assert_eq!(sheet(&desk, WARNINGS)[1..], warnings);
}

#[test]
fn the_award_says_why_there_is_no_winner() {
    for (rows, cause) in [("", "there are no bids"), ("A,7,1\n", "no bid is feasible")] {
        let desk = on_sample("rank", rows);
        assert_eq!(term(&desk, "Outcome"), format!("No winner: {cause}"));
        assert_eq!(sheet(&desk, RANKING).len(), 1);
    }
}

#[test]
fn the_winners_name_is_no_code_in_the_printed_title_however_long_it_is() {
    let desk = on_sample("rank", &format!("{},7,4\n", "&".repeat(256)));
    let title = format!("{}… wins at 28.", "&amp;&amp;".repeat(56));
    assert!(part(&desk, "xl/worksheets/sheet1.xml").contains(&title));
}

#[test]
fn a_number_with_more_digits_than_excel_keeps_is_text() {
    let caps = ["999999999999999", "1000000000000001", "1230000000000000000"];
    let desk = on_sample("quote", &caps.map(|cap| format!("A,7,{cap}\n")).concat());
    let written: Vec<_> = sheet(&desk, 1)[1..].iter().map(|row| row[2].clone()).collect();
    assert_eq!(written, [Number(999_999_999_999_999.0), text(caps[1]), Number(1.23e18)]);
}

#[test]
fn a_total_with_more_digits_than_excel_keeps_is_text_with_all_its_cents() {
    let desk = Desk::new();
    desk.write("towns.csv", "x,y\n0,0\n0,100001\n")
        .write("bids.csv", format!("{BIDS_HEADER}\nA,0.02,1\n"));
    let units = "--currency EUR --length-unit m --road-price 1000000000.01";
    desk.run(&format!("quote --towns towns.csv {units} --bids bids.csv -o out.xlsx")).exits(0);
    assert_eq!(sheet(&desk, 1)[1][4], text("100001000001000.03"));
}

#[test]
fn names_stay_text_in_a_short_sheet_and_in_one_too_long_for_memory() {
    let names = ["=1+1", "007", "<b>&amp;", "TRUE", "@x", "Bell\x07"];
    for count in [names.len(), 5001] {
        let names = || names.iter().cycle().take(count);
        let desk =
            on_sample("quote", &names().map(|name| format!("{name},7,4\n")).collect::<String>());
        let written: Vec<_> = sheet(&desk, 1)[1..].iter().map(|row| row[0].clone()).collect();
        let expected: Vec<_> = names().map(|name| text(&name.replace('\x07', r"\u{7}"))).collect();
        assert!(written == expected, "{:?}", &written[..6]);
    }
}

#[cfg(unix)]
#[test]
fn only_a_long_sheet_needs_a_temporary_directory() {
    let desk = Desk::new();
    let quote = |count| {
        desk.write("bids.csv", format!("{BIDS_HEADER}\n{}", "A,7,4\n".repeat(count)));
        let mut command = desk.command("quote --contest sample.txt --bids bids.csv -o out.xlsx");
        Run::of(command.env("TMPDIR", desk.path("missing")))
    };
    quote(5001).exits(1).says("needs a temporary file in").says("set TMPDIR");
    assert!(!desk.path("out.xlsx").exists());
    quote(5000).exits(0);
}

#[test]
fn the_same_result_gives_the_same_bytes_on_any_day() {
    let [first, second] = [(); 2].map(|()| on_sample("rank", "A,7,4\nB,8,4\nC,7,1\n"));
    assert!(
        fs::read(first.path("out.xlsx")).unwrap() == fs::read(second.path("out.xlsx")).unwrap()
    );
    assert_eq!(part(&first, "docProps/core.xml").matches(">1980-01-01T00:00:00Z<").count(), 2);
}

#[test]
fn our_quotes_read_back_as_the_same_bids_in_every_format() {
    let desk = Desk::with_example();
    let bids = desk.read("bids.csv") + "=1+1,6000000.01,9,\n\"-a; \"\"b\"\"\",7000000,9,1.50\n";
    desk.write("bids.csv", bids);
    let quotes = desk.quote_tender(EUROS).exits(0).stdout;
    assert!(quotes.contains("\n'=1+1,"));
    for file in ["out.csv", "out.jsonl", "out.xlsx"] {
        desk.quote_tender(&format!("{EUROS} -o {file}")).exits(0);
        let again = desk.run(&format!("quote {TENDER} {EUROS} --bids {file}")).exits(0);
        assert_eq!(again.stdout, quotes, "{file}");
    }
}

#[test]
fn a_bid_that_we_marked_invalid_stays_invalid_when_it_is_read_back() {
    let desk = Desk::with_example();
    // Without its unreadable road price, the first row would look like a valid bid, and would win.
    let rows = "Vague,5000000,9,tbd\nFew,5000000,1,\nFirm,6000000,9,\n";
    desk.write("bids.csv", format!("{BIDS_HEADER},road_price\n{rows}"));
    for file in ["out.csv", "out.jsonl", "out.xlsx"] {
        desk.quote_tender(&format!("{EUROS} -o {file}")).exits(3);
        let again = desk.run(&format!("quote {TENDER} {EUROS} --bids {file}")).exits(3);
        assert_eq!(again.cells_under("status"), ["invalid", "infeasible", "ok"], "{file}");
    }
}

#[test]
fn a_ranking_read_back_as_bids_gives_the_same_order_and_totals() {
    let desk = Desk::with_example();
    let rank = |options: &str| desk.run(&format!("rank {TENDER} {EUROS} {options}")).exits(0);
    let first = rank("--bids bids.csv");
    for file in ["out.csv", "out.jsonl"] {
        rank(&format!("--bids bids.csv -o {file}"));
        let again = rank(&format!("--bids {file}"));
        for column in ["company", "total", "price_to_win"] {
            assert_eq!(again.cells_under(column), first.cells_under(column), "{file}");
        }
    }
}
