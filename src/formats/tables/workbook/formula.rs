//! Tells whether a formula sums up other rows. Formulas are never calculated here.

use super::range::{CellPlace, CellRange};

const AGGREGATES: [&str; 8] =
    ["SUM", "SUBTOTAL", "AVERAGE", "MEDIAN", "COUNT", "COUNTA", "MIN", "MAX"];

/// These pick one value out of a range. Any other function of a range is taken to sum it up.
const LOOKUPS: [&str; 7] = ["LOOKUP", "VLOOKUP", "HLOOKUP", "XLOOKUP", "INDEX", "MATCH", "OFFSET"];

/// The cells of its own sheet that a formula works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FormulaInput {
    pub cells: CellRange,
    /// It sums, counts or averages them, as `SUM(B2:B4)` and `B2+B3+B4` do.
    pub is_aggregate: bool,
}

/// Reads a formula on the sheet called `sheet`. `named_range` gives the cells of that sheet which
/// have some name in upper case.
pub(super) fn formula_input(
    formula: &str,
    sheet: &str,
    named_range: impl Fn(&str) -> Option<CellRange>,
) -> Option<FormulaInput> {
    let without_texts: String = formula.split('"').step_by(2).collect();
    let formula = without_texts.to_uppercase();
    let sheet = sheet.to_uppercase();
    let formula = formula.replace(&format!("'{}'!", sheet.replace('\'', "''")), "");
    let own_prefix = format!("{sheet}!");
    let is_within_word = |c: char| c.is_alphanumeric() || "$:!_.".contains(c);
    let words = || {
        formula
            .split(|c| !is_within_word(c))
            .map(|word| word.strip_prefix(&own_prefix).unwrap_or(word))
    };
    if words().any(is_lookup) {
        // In `SUM(B2:OFFSET(B5,-1,0))`, the lookup only finds where the summed rows end.
        let outermost = words().find(|word| !word.is_empty())?;
        let finds_an_end = words().any(|word| word.ends_with("OFFSET") || word.ends_with(":INDEX"));
        let start = words().find_map(|word| CellPlace::parse(word.split(':').next()?))?;
        let is_aggregate = finds_an_end && AGGREGATES.contains(&outermost);
        return is_aggregate.then_some(FormulaInput { cells: CellRange::of(start), is_aggregate });
    }

    let is_of_own_row = formula.contains('@') || formula.contains("#THIS ROW");
    let area = |word: &str| match word.contains(':') {
        true => CellRange::parse(word).or_else(|| CellRange::parse_whole_rows(word)),
        false => named_range(word).filter(|range| range.has_several_rows() && !is_of_own_row),
    };
    if let Some(cells) = words().filter_map(area).reduce(CellRange::joined) {
        return Some(FormulaInput { cells, is_aggregate: true });
    }
    let references = || words().filter_map(CellRange::parse);
    let cells = references().reduce(CellRange::joined)?;
    let is_down_a_column = cells.first.column == cells.last.column && cells.has_several_rows();
    // `2*B3-B2` continues a series.
    let is_difference = formula.contains('-') && references().count() == 2;
    Some(FormulaInput { cells, is_aggregate: is_down_a_column && !is_difference })
}

fn is_lookup(word: &str) -> bool {
    let name = word.rsplit([':', '.']).next().unwrap_or_default();
    LOOKUPS.contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summed(formula: &str) -> Option<CellRange> {
        let named_range = |name: &str| CellRange::parse("A2:C4").filter(|_| name == "OFFERS");
        formula_input(formula, "Bids", named_range)
            .filter(|input| input.is_aggregate)
            .map(|input| input.cells)
    }

    #[test]
    fn sums_counts_and_means_are_known_however_they_are_written() {
        let formulas = [
            "SUM(B2:B4)",
            "round(trimmean($B$2:$B$4,0.1),0)",
            "(B2+B3+B4)/3*0.9",
            "SUM(B2,B4)",
            "MIN(Bids!B2:B4)",
            "MIN('Bids'!B2:B4)",
        ];
        for formula in formulas {
            assert_eq!(summed(formula), CellRange::parse("B2:B4"), "{formula}");
        }
        assert_eq!(summed("AVERAGE($2:$4)"), CellRange::parse("A2:XFD4"));
        assert_eq!(summed("SUM(B2:INDEX(B:B,ROW()-1))"), CellRange::parse("B2"));
        assert_eq!(summed("SUBTOTAL(109,Offers[Price])"), CellRange::parse("A2:C4"));
    }

    #[test]
    fn a_price_may_be_worked_out_from_other_cells() {
        let formulas = [
            "B2+1000",
            "2*B3-B2",
            "D5+E5",
            "MAX(B2,5)",
            "VLOOKUP(A5,A2:B4,2)",
            "SUM('Old Bids'!B2:B4)",
            "SUM(Items[Cost])",
            "MAX(Offers[@Low],5)",
            "\"SUM(B2:B4)\"",
        ];
        for formula in formulas {
            assert_eq!(summed(formula), None, "{formula}");
        }
    }
}
