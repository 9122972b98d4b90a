//! Finding the columns.

use crate::desk::{BIDS_HEADER, Desk, SAMPLE_ID, example, on_sample};

const ACME: [&str; 1] = ["Acme,7,4,ok,28,4,0,"];

#[test]
fn the_sample_as_tables_is_the_sample() {
    let desk = Desk::new();
    for table in crate::desk::TABLES {
        desk.write(table, example(&format!("sample/{table}")));
    }
    let run = desk.quote_tender("--format jsonl").exits(0).says(SAMPLE_ID);
    assert_eq!(run.column("total"), ["28", "38", ""]);
    assert_eq!(run.column("status"), ["ok", "ok", "infeasible"]);
}

#[test]
fn obvious_other_names_are_understood() {
    for header in ["Bidder,Price,Cap", "name,B,H", "Supplier,\"Price\n(EUR)\",Max. Airports"] {
        let run = on_sample("quote", format!("{header}\nAcme,7,4\n")).exits(0);
        assert_eq!(run.rows(), ACME);
        assert!(!run.stderr.contains("warning"));
    }
}

#[test]
fn our_own_heading_outranks_a_likely_one() {
    let bids = "name,price,company,airport_cost,max_airports\nAnn,99,Acme,7,4\n";
    assert_eq!(on_sample("quote", bids).rows(), ACME);
}

#[test]
fn the_result_of_quote_can_be_quoted_again() {
    let desk = Desk::new();
    let first = desk.quote_tender("");
    assert_eq!(desk.write("bids.csv", &first.stdout).quote_tender(""), first);
}

#[test]
fn any_other_heading_can_be_named() {
    let bids = "Angebote\nFirma;Preis;Anzahl\nAcme;7;4\n";
    on_sample("quote", bids)
        .exits(1)
        .says(r#"line 2 has no airport_cost among "Firma", "Preis", "Anzahl""#);
    let numbers = "quote --column airport_cost=Preis --column max_airports=anzahl";
    on_sample(numbers, bids).exits(0).says(r#"--column company="Firma""#);
    assert_eq!(on_sample(&format!("{numbers} --column company=Firma"), bids).rows(), ACME);
}

#[test]
fn a_misspelt_column_option_never_falls_back_on_a_guess() {
    let bids = "company,price,final,cap\nAcme,9,7,4\n";
    on_sample("quote --column airport_cost=finl", bids).exits(1).says(r#"no "finl" among"#);
    on_sample("quote --column airport_cost=cap", bids).exits(1).says("as two columns");
    on_sample("quote --column cost=final", bids).exits(2).says("COLUMN is one of");
}

#[test]
fn two_columns_that_could_be_the_price_are_not_chosen_between() {
    let bids = "company,Price,Cost,cap\nAcme,9,7,4\n";
    on_sample("quote", bids).exits(1).says(r#"both "Price" and "Cost" could be airport_cost"#);
    assert_eq!(on_sample("quote --column airport_cost=Cost", bids).rows(), ACME);
    on_sample("quote", "B,B,H\n9,7,4\n").exits(1).says("rename one of them");
}

#[test]
fn bids_without_a_header_are_refused_with_one_to_add() {
    on_sample("quote", "Acme,7,4\nBolt,10,3\n").exits(1).says("no header row").says(BIDS_HEADER);
}

#[test]
fn a_header_sorted_in_among_the_rows_loses_none_silently() {
    let bids = format!("Acme,7,4\n{BIDS_HEADER}\nDelta,10,3\n");
    on_sample("quote", bids).exits(1).says("line 1 looks like one of the bids");
}

#[test]
fn a_unit_in_a_heading_is_not_applied_and_says_so() {
    let run = on_sample("quote", "company,Price (thousands),cap\nAcme,7,4\n");
    assert_eq!(run.says("taken as they stand").rows(), ACME);
}

#[test]
fn a_header_alone_is_no_bids() {
    let run = on_sample("quote", BIDS_HEADER).exits(0);
    assert_eq!(run.stdout, format!("{BIDS_HEADER},status,total,airports,road_length,note\n"));
}
