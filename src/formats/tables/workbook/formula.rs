//! Tells whether a formula sums up other rows. Formulas are never calculated here.

use super::range::CellRange;

const AGGREGATES: &str = "SUM SUMIF SUMIFS SUMPRODUCT SUBTOTAL AGGREGATE AVERAGE AVERAGEA AVERAGEIF \
    AVERAGEIFS COUNT COUNTA COUNTIF COUNTIFS MIN MINA MINIFS MAX MAXA MAXIFS MEDIAN SMALL LARGE \
    ROWS STDEV";

/// The cells of its own sheet that `formula` sums, counts or averages, as `SUM(B2:B4)` and
/// `B2+B3+B4` do. `table_range` gives the rows of the sheet's table with some name.
pub(super) fn summed_cells(
    formula: &str,
    table_range: impl Fn(&str) -> Option<CellRange>,
) -> Option<CellRange> {
    let without_texts: String = formula.split('"').step_by(2).collect();
    let formula = without_texts.to_ascii_uppercase();
    let is_within_word = |c: char| c.is_alphanumeric() || "$:!_.".contains(c);
    let words = || formula.split(|c| !is_within_word(c)).filter(|word| !word.is_empty());
    let calls = |word: &str| {
        let name = word.trim_start_matches("_XLFN.");
        AGGREGATES.split_whitespace().any(|known| known == name)
    };
    let has_aggregate = words().any(calls);

    if has_aggregate {
        let is_of_own_row = formula.contains('@') || formula.contains("#THIS ROW");
        let area = |word: &str| match word.contains(':') {
            true => CellRange::parse(word),
            false => table_range(word).filter(|_| !is_of_own_row),
        };
        if let Some(range) = words().filter_map(area).reduce(CellRange::joined) {
            return Some(range);
        }
    }
    let only_adds = !formula.contains(['-', '*', '^', '&', '<', '>']) && formula.contains('+');
    let range = words().filter_map(CellRange::parse).reduce(CellRange::joined)?;
    let is_down_a_column =
        range.first.column == range.last.column && range.first.row < range.last.row;
    ((has_aggregate || only_adds) && is_down_a_column).then_some(range)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summed(formula: &str) -> Option<CellRange> {
        summed_cells(formula, |name| CellRange::parse("A2:C4").filter(|_| name == "BIDS"))
    }

    #[test]
    fn sums_counts_and_means_are_known_however_they_are_written() {
        for formula in
            ["SUM(B2:B4)", "round(average($B$2:$B$4),0)", "B2+B3+B4", "(B2+B4)/2", "SUM(B2,B4)"]
        {
            assert_eq!(summed(formula), CellRange::parse("B2:B4"), "{formula}");
        }
        assert_eq!(summed("SUBTOTAL(109,Bids[Price])"), CellRange::parse("A2:C4"));
    }

    #[test]
    fn a_price_may_be_worked_out_from_other_cells() {
        let formulas = [
            "B2+1000",
            "B2*0.95",
            "2*B3-B2",
            "D5+E5",
            "MAX(B2,5)",
            "VLOOKUP(A5,A2:B4,2)",
            "SUM('Cost items'!B2:B4)",
            "SUM(Items[Cost])",
            "MAX(Bids[@Low],5)",
            "\"SUM(B2:B4)\"",
        ];
        for formula in formulas {
            assert_eq!(summed(formula), None, "{formula}");
        }
    }
}
