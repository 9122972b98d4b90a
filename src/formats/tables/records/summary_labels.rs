//! The labels that people and programs give a summary row.

use std::{collections::HashMap, sync::LazyLock};

use crate::formats::tables::{header::layout::ColumnLayout, values::row::RawRow};

/// Which figure a label announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statistic {
    Sum,
    Count,
    Mean,
    Median,
    Lowest,
    Highest,
}

/// English, German, French, Spanish, Italian, Dutch and Portuguese, in lower case.
const WORDS: [(Statistic, &str); 6] = [
    (
        Statistic::Sum,
        "total totals subtotal subtotals grandtotal sum overall result summe summen gesamt insgesamt \
         gesamtsumme zwischensumme endsumme ergebnis teilergebnis gesamtergebnis totaux somme \
         soustotal résultat resultat suma totales resultado totale totali subtotale somma risultato \
         totaal subtotaal eindtotaal som resultaat soma totais all",
    ),
    (
        Statistic::Count,
        "count number número numero anzahl nombre cuenta recuento conteo conteggio aantal contagem",
    ),
    (
        Statistic::Mean,
        "average avg mean mittelwert mittel durchschnitt moyenne promedio media gemiddelde \
         gemiddeld média moyen medio médio",
    ),
    (Statistic::Median, "median médiane mediana mediaan"),
    (Statistic::Lowest, "min minimum lowest mínimo minimo mín laagste"),
    (Statistic::Highest, "max maximum highest máximo maximo massimo máx hoogste"),
];

/// These start words that are inflected, or joined to a filler as in `Durchschnittspreis`.
const STEMS: [(Statistic, &str); 4] = [
    (Statistic::Sum, "gesamt totaal"),
    (Statistic::Mean, "durchschnitt gemiddeld"),
    (Statistic::Lowest, "niedrigst günstigst mindest minimal"),
    (Statistic::Highest, "höchst maximal"),
];
/// Signs that stand for a word, as in `Ø` and `Σ Nord`.
const SUMMARY_SIGNS: [(&str, [char; 2]); 2] = [("mean", ['Ø', '⌀']), ("sum", ['Σ', '∑'])];
/// These make a longer label of the same meaning, as in `Grand total` and `Total général`.
const LEADING_FILLERS: &str = "grand gran sub sous prix precio prezzo preço";
const TRAILING_FILLERS: &str = "général general generale générale geral generaal complessivo global row price prices cost bid bids of preis prijs angebot betrag wert";

/// What each known word announces. A filler announces nothing.
static MEANINGS: LazyLock<HashMap<&str, Option<Statistic>>> = LazyLock::new(|| {
    let fillers = [(None, LEADING_FILLERS), (None, TRAILING_FILLERS)];
    let lists = WORDS.into_iter().map(|(statistic, words)| (Some(statistic), words)).chain(fillers);
    lists.flat_map(|(meaning, words)| words.split(' ').map(move |word| (word, meaning))).collect()
});

/// A label that speaks of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SummaryLabel {
    pub statistic: Statistic,
    /// It says more, as `North total` and `Total Energies` do.
    pub has_other_words: bool,
}

impl SummaryLabel {
    #[inline(always)]
    pub fn of(label: &str) -> Option<Self> {
        if may_be_summary(label.as_bytes()) {
            Self::parse(label)
        } else if label.as_bytes().first()?.is_ascii() {
            None
        } else {
            Self::parse_sign(label)
        }
    }

    /// A sign that begins a word, as in `Ørsted`, is only a letter.
    fn parse_sign(label: &str) -> Option<Self> {
        SUMMARY_SIGNS.into_iter().find_map(|(word, signs)| {
            let rest = label.strip_prefix(signs)?;
            let stands_alone = !rest.starts_with(char::is_alphabetic);
            Self::parse(&format!("{word} {rest}")).filter(|_| stands_alone)
        })
    }

    fn parse(label: &str) -> Option<Self> {
        let label = label.to_lowercase();
        let is_filler = |word: &str| word.is_empty() || MEANINGS.get(word) == Some(&None);
        let mut words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !is_filler(word));
        let first = words.next()?;
        let last = words.next_back();
        let of_word = |word: &str| {
            if let Some(&Some(statistic)) = MEANINGS.get(word) {
                return Some(Self { statistic, has_other_words: last.is_some() });
            }
            let (statistic, rest) = STEMS.into_iter().find_map(|(statistic, stems)| {
                Some((statistic, stems.split(' ').find_map(|stem| word.strip_prefix(stem))?))
            })?;
            let is_inflected = ["e", "er", "es"].contains(&rest);
            let is_label = is_inflected || is_filler(rest.trim_start_matches('s'));
            Some(Self { statistic, has_other_words: last.is_some() || !is_label })
        };
        of_word(first).or_else(|| of_word(last?))
    }
}

/// The label of a summary in `row`, with its text. It may stand in the row's name or first cell,
/// and in any cell if the row has no name.
pub(super) fn find_label<'a>(
    row: &'a RawRow,
    layout: &ColumnLayout,
) -> Option<(&'a str, SummaryLabel)> {
    let name = layout.label.map_or("", |position| row.cell(position).text);
    let others = row.texts().take(if name.is_empty() { row.width() } else { 1 });
    [name].into_iter().chain(others).find_map(|text| Some((text, SummaryLabel::of(text)?)))
}

/// For each hash of a word's first letters, whether one of our words has it.
static KNOWN_STARTS: LazyLock<Box<[bool; 1 << 16]>> = LazyLock::new(|| {
    let mut starts = Box::new([false; 1 << 16]);
    let lists = WORDS.iter().chain(&STEMS).map(|(_, words)| *words).chain([LEADING_FILLERS]);
    for word in lists.flat_map(|words| words.split(' ')) {
        starts[hash_of_start(word.as_bytes())] = true;
        starts[hash_of_start(word.to_uppercase().as_bytes())] = true;
    }
    starts
});

/// Rules out nearly every name by the starts of its first and last words. Parsing each name would
/// take several times as long as reading its row.
#[inline(always)]
fn may_be_summary(label: &[u8]) -> bool {
    let (Some(first), Some(last)) = (label.first(), label.last()) else { return false };
    let starts = &**KNOWN_STARTS;
    if first.is_ascii_punctuation() || starts[hash_of_start(label)] {
        return true;
    }
    if last.is_ascii_digit() {
        return false;
    }
    let before_last_word = label.iter().rposition(|byte| matches!(byte, b' ' | b'-' | b'_' | b'('));
    before_last_word.is_some_and(|position| starts[hash_of_start(&label[position + 1..])])
}

/// Hashes a word's first four bytes in any letter case, or its three if it has no more.
#[inline]
fn hash_of_start(text: &[u8]) -> usize {
    let start = match *text {
        [a, b, c, d, ..] if d >= b'A' && d != b'_' => [a, b, c, d],
        [a, b, c, ..] => [a, b, c, 0],
        _ => [0; 4],
    };
    let in_lower_case = u32::from_le_bytes(start) | 0x2020_2020;
    (in_lower_case.wrapping_mul(0x9e37_79b1) >> 16) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_is_known_in_any_case_and_dress() {
        for (statistic, words) in WORDS {
            for word in words.split(' ') {
                for label in [
                    word.to_owned(),
                    word.to_uppercase(),
                    format!("{word}:"),
                    format!("**{word}**"),
                ] {
                    let expected = SummaryLabel { statistic, has_other_words: false };
                    assert_eq!(SummaryLabel::of(&label), Some(expected), "{label}");
                }
            }
        }
    }

    #[test]
    fn a_sign_stands_for_its_word_unless_it_begins_a_name() {
        let statistic = |label| SummaryLabel::of(label).map(|label| label.statistic);
        for label in ["Ø", "Ø-Preis", "⌀ Angebote"] {
            assert_eq!(statistic(label), Some(Statistic::Mean), "{label}");
        }
        for label in ["Σ", "∑:"] {
            assert_eq!(statistic(label), Some(Statistic::Sum), "{label}");
        }
        for name in ["Ørsted", "Σπάρτη", "Åby"] {
            assert_eq!(statistic(name), None, "{name}");
        }
    }

    #[test]
    fn a_longer_label_says_that_it_has_other_words() {
        let has_other_words = |label| SummaryLabel::of(label).map(|label| label.has_other_words);
        for label in [
            "Grand Total",
            "Sous-total",
            "Total général",
            "Prix moyen",
            "Number of bids",
            "Gesamtbetrag",
            "Niedrigstes Angebot",
        ] {
            assert_eq!(has_other_words(label), Some(false), "{label}");
        }
        for label in ["North Total", "Total Energies", "Gesamtbau", "Max Bau"] {
            assert_eq!(has_other_words(label), Some(true), "{label}");
        }
        for name in ["Totally", "Grand", "", "Summerfield"] {
            assert_eq!(has_other_words(name), None, "{name}");
        }
    }
}
