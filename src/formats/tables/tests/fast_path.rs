//! The fast path for plain rows changes nothing but the speed.

use std::io::{self, Cursor, Read};

use proptest::prelude::*;

use super::{euros, table, try_bids, with_warnings};
use crate::formats::tables::{TableInput, UnitOptions, read_map};

/// Gives a line at a time, so that no second line is ever at hand for the fast path.
struct Trickle(Cursor<String>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.0.get_ref().as_bytes()[self.0.position() as usize..];
        let line = rest.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().len();
        self.0.by_ref().take(line as u64).read(buffer)
    }
}

fn whole_and_trickled(text: &str) -> [TableInput; 2] {
    let bytes = || Cursor::new(text.to_owned());
    [table("file", bytes()), table("file", Trickle(bytes()))]
}

const NAME: &str = r#"[A-C]{0,2}|"[A-C,;]{0,2}"|Total|'=A|="A"| A|é\u{a0}|"A""B"|A""#;
const NUMBER: &str = r"[1-9][0-9]{0,3}|[1-9]\.[0-9]{1,2}|-?[0-9]{0,4}([.,][0-9]{0,4})?|[1-9][0-9]{9,20}|1\.0{13,16}1";
const COUNT: &str = r"[1-9]|[1-9]|[1-9]\.0{0,4}";

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn bids_are_the_same(
        rows in prop::collection::vec((NAME, NUMBER, COUNT, "|2|2.5|0", "EUR|EUR|GBP|"), 1..12),
        separator in "[,;]",
        line_end in "\n|\r\n",
        has_units: bool,
    ) {
        let mut text = "name,B,H,road_price,currency".replace(',', &separator);
        for (name, price, cap, road_price, currency) in rows {
            text += &line_end;
            text += &[name, price, cap, road_price, currency].join(&separator);
        }
        let units = euros().filter(|_| has_units);
        let [fast, slow] = whole_and_trickled(&text).map(|input| try_bids(input, units).unwrap());
        prop_assert_eq!(fast, slow);
    }

    #[test]
    fn towns_are_the_same(
        rows in prop::collection::vec((NAME, NUMBER, COUNT), 1..5),
        separator in "[,;]",
        has_units: bool,
    ) {
        let mut text = "name,x_km,y_km\n".replace(',', &separator);
        for (name, x, y) in rows {
            text += &([name, x, y].join(&separator) + "\n");
        }
        let options = UnitOptions { currency: has_units.then(|| "EUR".to_owned()), ..UnitOptions::default() };
        let [fast, slow] = whole_and_trickled(&text).map(|input| {
            with_warnings(|warnings| {
                let read = read_map(input, None, &options, warnings);
                read.map(|surveyed| surveyed.map).map_err(|error| error.to_string())
            })
        });
        prop_assert_eq!(fast, slow);
    }
}
