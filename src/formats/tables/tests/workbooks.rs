//! The parts of the workbook formats that the usual writers seldom produce.

use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::{bids, euros, refusal};

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook whose one sheet has a header, these `rows`, and then `more`. In `rows`, `[A]` is a
/// cell of text and `{7}` one with a number.
fn xlsx(rows: &str, more: &str) -> Vec<u8> {
    let rows = format!("<row>[name][B][H]</row>{rows}")
        .replace('[', r#"<c t="inlineStr"><is><t>"#)
        .replace(']', "</t></is></c>")
        .replace('{', "<c><v>")
        .replace('}', "</v></c>");
    archive(&[
        ("xl/workbook.xml", r#"<workbook><sheet name="S" r:id="1"/></workbook>"#),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<Relationship Id="1" Type="/worksheet" Target="/XL/s.xml"/>"#,
        ),
        ("xl\\s.xml", &format!("<x:worksheet><sheetData>{rows}</sheetData>{more}</x:worksheet>")),
    ])
}

fn ods(rows: &str) -> Vec<u8> {
    let rows = format!("<table-row>[B][H]</table-row>{rows}")
        .replace('[', "<table-cell><p>")
        .replace(']', "</p></table-cell>");
    archive(&[(
        "content.xml",
        &format!(r#"<spreadsheet><table name="S">{rows}</table></spreadsheet>"#),
    )])
}

#[test]
fn cells_need_no_places_and_texts_may_be_escaped() {
    bids(xlsx("<row>[A_x0026_&amp;&#66;]{7}{4}</row>", ""), None).assert(&["A&&B 7 4"], &[]);
}

#[test]
fn a_shared_formula_sums_up_in_each_of_its_cells() {
    let rows = r#"<row>[A]{9}{4}</row>
        <row>[B]{7}{4}<c r="F3"><f t="shared" si="0">SUM(F1:F2)</f><v>1</v></c></row>
        <row>[C]{5}<c><f t="shared" si="0"/><v>8</v></c></row>"#;
    bids(xlsx(rows, ""), None).assert(&["A 9 4", "B 7 4", "sums up"], &[]);
}

#[test]
fn a_merged_cell_holds_its_value_but_makes_no_second_bid() {
    let rows = "<row>[A]{9}{4}</row><row>[B]{7}</row><row><c/><c/><c/>[note]</row>";
    let merges = r#"<mergeCell ref="C2:C4"/><mergeCell ref="A3:A4"/><mergeCell ref="B3:B4"/>"#;
    bids(xlsx(rows, merges), None).assert(&["A 9 4", "B 7 4"], &[]);
}

#[test]
fn repeated_rows_are_read_and_comments_are_not() {
    let rows = r#"<table-row number-rows-repeated="2" visibility="filter">[7]
        <table-cell><annotation><p>5</p></annotation><p>4</p></table-cell></table-row>"#;
    bids(ods(rows), None).assert(&[" 7 4", " 7 4"], &["row 2: the row is hidden", "row 3"]);
}

#[test]
fn a_currency_counts_where_only_the_shown_text_has_it() {
    let row = r#"<table-row><table-cell value-type="currency" value="7"><p>$7.00</p></table-cell>[4]</table-row>"#;
    bids(ods(row), euros()).assert(&["is in $"], &[]);
}

#[test]
fn a_small_file_that_stands_for_a_huge_sheet_is_refused() {
    let repeated = ods(r#"<table-row number-rows-repeated="4000000000">[7][4]</table-row>"#);
    assert!(refusal(repeated, None).is_limit());
    assert!(refusal(xlsx(&" ".repeat(5 << 20), ""), None).is_limit());
    assert!(refusal(xlsx(&"<a>".repeat(100), ""), None).to_string().contains("nested too deeply"));
}

#[test]
fn a_text_in_an_xls_file_may_change_its_width_between_records() {
    let record = |kind: u16, body: &[u8]| {
        [&kind.to_le_bytes(), &(body.len() as u16).to_le_bytes(), body].concat()
    };
    let text =
        |row: u8, column: u8, index: u8| record(0xfd, &[row, 0, column, 0, 0, 0, index, 0, 0, 0]);
    let whole =
        |column: u8, number: u8| record(0x27e, &[1, 0, column, 0, 0, 0, number << 2 | 2, 0, 0, 0]);
    let globals = |sheet_offset: u8| {
        let strings = record(0xfc, b"\0\0\0\0\x04\0\0\0\x02\0\0id\x01\0\0B\x01\0\0H\x02\0\0K");
        let sheet = record(0x85, &[sheet_offset, 0, 0, 0, 0, 0, 1, 0, b'S']);
        [record(0x809, &[0, 6]), sheet, strings, record(0x3c, &[1, 0x16, 0x04]), record(0xa, &[])]
            .concat()
    };
    let cells =
        [text(0, 0, 0), text(0, 1, 1), text(0, 2, 2), text(1, 0, 3), whole(1, 7), whole(2, 4)]
            .concat();
    let stream =
        [globals(globals(0).len() as u8), record(0x809, &[0, 6]), cells, record(0xa, &[])].concat();

    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let mut part = file.create_stream("Workbook").unwrap();
    part.write_all(&stream).unwrap();
    drop(part);
    bids(file.into_inner().into_inner(), None).assert(&["KЖ 7 4"], &[]);
}
