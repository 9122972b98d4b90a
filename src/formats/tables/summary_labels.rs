//! The labels that people and programs give a summary row.

use std::sync::LazyLock;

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
    (Statistic::Count, "count anzahl nombre cuenta recuento conteo conteggio aantal contagem"),
    (
        Statistic::Mean,
        "average avg mean mittelwert mittel durchschnitt moyenne promedio media gemiddelde \
         gemiddeld média",
    ),
    (Statistic::Median, "median médiane mediana mediaan"),
    (Statistic::Lowest, "min minimum lowest mínimo minimo mín"),
    (Statistic::Highest, "max maximum highest máximo maximo massimo máx"),
];

/// These start too many real names to count unless they stand alone.
const ONLY_ALONE: [&str; 9] =
    ["all", "max", "min", "media", "massimo", "máximo", "maximo", "som", "soma"];
/// These make a longer label of the same meaning, as in `Grand total` and `Total général`.
const FILLERS: [&str; 12] = [
    "grand",
    "sub",
    "sous",
    "gran",
    "général",
    "general",
    "generale",
    "générale",
    "geral",
    "complessivo",
    "global",
    "row",
];

/// A label that speaks of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SummaryLabel {
    pub statistic: Statistic,
    /// It says more, as `North total` and `Total Energies` do.
    pub has_other_words: bool,
}

impl SummaryLabel {
    #[inline]
    pub fn of(label: &str) -> Option<Self> {
        if may_be_summary(label.as_bytes()) { Self::parse(label) } else { None }
    }

    fn parse(label: &str) -> Option<Self> {
        let label = label.to_lowercase();
        let words = label.split(|c: char| !c.is_alphanumeric());
        let words: Vec<&str> =
            words.filter(|word| !word.is_empty() && !FILLERS.contains(word)).collect();
        let has_other_words = words.len() > 1;
        let statistic_of = |word: &&str| {
            let found =
                WORDS.iter().find(|(_, known)| known.split(' ').any(|known| known == *word));
            found.filter(|_| !(has_other_words && ONLY_ALONE.contains(word))).map(|entry| entry.0)
        };
        let statistic =
            words.first().and_then(statistic_of).or_else(|| words.last().and_then(statistic_of))?;
        Some(Self { statistic, has_other_words })
    }
}

/// For each hash of a word's first letters, whether one of our words has it.
static KNOWN_STARTS: LazyLock<Box<[bool; 1 << 16]>> = LazyLock::new(|| {
    let mut starts = Box::new([false; 1 << 16]);
    for word in WORDS.iter().flat_map(|(_, words)| words.split(' ')).chain(FILLERS) {
        starts[hash_of_start(word.as_bytes())] = true;
        starts[hash_of_start(word.to_uppercase().as_bytes())] = true;
    }
    starts
});

/// Rules out nearly every name by the starts of its first and last words. Parsing each name would
/// take several times as long as reading its row.
#[inline]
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
    fn a_longer_label_says_that_it_has_other_words() {
        let has_other_words = |label| SummaryLabel::of(label).map(|label| label.has_other_words);
        for label in ["Grand Total", "Sous-total", "Total général", "Totale complessivo"] {
            assert_eq!(has_other_words(label), Some(false), "{label}");
        }
        for label in ["North Total", "Total Energies", "Lowest bid", "Summe (netto)"] {
            assert_eq!(has_other_words(label), Some(true), "{label}");
        }
        for name in ["Max Bau", "All Roads", "Totally", "Grand", "", "Summerfield"] {
            assert_eq!(has_other_words(name), None, "{name}");
        }
    }
}
