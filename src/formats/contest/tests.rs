use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{
    fuzz::{compare, contest, parse},
    *,
};
use crate::model::Item;

fn random_text(rng: &mut StdRng) -> Vec<u8> {
    let counts = [rng.random_range(1..12), rng.random_range(0..8), rng.random_range(0..12)];
    let mut text = format!("{} {} {}\n", counts[0], counts[1], counts[2]);
    let ending = *["\n", "\n", "\r\n", "\r", " \n\n"].choose(rng).unwrap();
    for (count, (width, bits)) in counts.into_iter().zip([(2, 32), (4, 32), (2, 64)]) {
        for _ in 0..count {
            let row = (0..width)
                .map(|_| (rng.random::<i64>() >> rng.random_range(64 - bits..64)).to_string());
            text += &(row.collect::<Vec<_>>().join(" ") + ending);
        }
    }
    text.into_bytes()
}

#[test]
fn mangled_text_is_refused_or_read_as_a_plain_parser_reads_it() {
    let mut rng = StdRng::seed_from_u64(2);
    let mut accepted = 0;
    for _ in 0..10_000 {
        let mut text = random_text(&mut rng);
        for _ in 0..rng.random_range(0..3) {
            let at = rng.random_range(0..text.len());
            let byte = *b"0123456789  \t\r\n\n--+.e/:\0\x80\xb9\xff".choose(&mut rng).unwrap();
            match rng.random_range(0..7) {
                0 | 1 => text[at] = byte,
                2 | 3 => text.insert(at, byte),
                4 | 5 if text.len() > 1 => drop(text.remove(at)),
                _ => text.truncate(at + 1),
            }
        }
        accepted += usize::from(compare(&text, rng.random_range(0..text.len())));
    }
    assert!((3000..7000).contains(&accepted), "{accepted}");
}

#[test]
fn a_byte_order_mark_changes_nothing() {
    let text = "\u{feff}1 0 1\r\n-3\t4\r\n\r\n5 6";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let rows = parse(bytes).unwrap().into_iter().map(|row| row.numbers);
        assert_eq!(rows.collect::<Vec<_>>(), [[-3, 4], [5, 6]]);
        contest(bytes);
    }
}

#[test]
fn lines_are_counted_with_the_blank_ones() {
    let text = "\n3 1 0\n0 0\n\n\r\n1 1\n2 2\n\n5 5 6 6\n";
    let (_, lines) = Reader::new(text.as_bytes()).unwrap().read_map().unwrap();
    let items = [Item::Town(0), Item::Town(1), Item::Town(2), Item::Region(0)];
    assert_eq!(items.map(|item| lines.of(item)), [3, 6, 7, 9]);
}

#[test]
fn totals_of_every_length_are_printed_exactly() {
    let powers = (0..19).map(|exponent| 10_i64.pow(exponent));
    let totals: Vec<i64> =
        powers.flat_map(|n| [n - 1, n, n + 1, -1, n * 7 + n / 3]).chain([i64::MAX]).collect();
    let out = print_totals(&totals);
    assert_eq!(
        String::from_utf8(out).unwrap(),
        totals.iter().map(|n| format!("{n}\n")).collect::<String>()
    );
}
