use std::io::Read;

use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{reader::ContestBid, *};
use crate::model::Item;

type Parsed = Vec<Vec<i64>>;

fn parse(input: impl Read + Send) -> Result<Parsed, ContestError> {
    let mut reader = Reader::new(input)?;
    let (map, _) = reader.read_map()?;
    let towns = map.points().iter().map(|point| point.map(i64::from).to_vec());
    let regions =
        map.rects().iter().map(|r| [r.min, r.max].concat().into_iter().map(i64::from).collect());
    let mut rows: Parsed = towns.chain(regions).collect();
    while let Some(ContestBid { airport_cost, max_airports, .. }) = reader.next_bid()? {
        rows.push(vec![airport_cost, max_airports]);
    }
    Ok(rows)
}

/// The format's rules, with no care for speed.
fn parse_plainly(text: &[u8]) -> Option<Parsed> {
    let text = str::from_utf8(text).ok()?;
    let words = |line: &str| -> Option<Vec<i64>> {
        let words = line.split([' ', '\t', '\x1a']).filter(|word| !word.is_empty());
        words.map(|word| word.parse().ok()).collect()
    };
    let mut rows: Parsed = text.split(['\r', '\n']).map(words).collect::<Option<_>>()?;
    rows.retain(|row| !row.is_empty());
    let (header, rows) = rows.split_first()?;
    let &[towns @ 1..1000, regions @ 0..1000, bids @ 0..1000] = &header[..] else { return None };
    let widths =
        [(2, towns), (4, regions), (2, bids)].map(|(width, count)| vec![width; count as usize]);
    let places = rows.iter().take((towns + regions) as usize);
    let fits = places.flatten().all(|&number| i32::try_from(number).is_ok());
    (fits && rows.iter().map(Vec::len).eq(widths.concat())).then(|| rows.to_vec())
}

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
        // A pipe may deliver the text in any pieces.
        let (front, back) = text.split_at(rng.random_range(0..text.len()));
        let parsed = parse(front.chain(back)).ok();
        assert_eq!(parsed, parse_plainly(&text), "{:?}", String::from_utf8_lossy(&text));
        accepted += usize::from(parsed.is_some());
    }
    assert!((3000..7000).contains(&accepted), "{accepted}");
}

#[test]
fn a_byte_order_mark_changes_nothing() {
    let text = "\u{feff}1 0 1\r\n-3\t4\r\n\r\n5 6";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(parse(bytes).unwrap(), [[-3, 4], [5, 6]]);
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
