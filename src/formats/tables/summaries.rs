//! Tells a spreadsheet's summary rows from its data.

use super::columns::MAX_NUMBERS;

const SUMS: [&str; 7] = ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt"];
const MEANS: [&str; 4] = ["average", "avg", "mean", "mittelwert"];
const LOWEST: [&str; 3] = ["min", "minimum", "lowest"];
const HIGHEST: [&str; 3] = ["max", "maximum", "highest"];

type Numbers = [Option<i64>; MAX_NUMBERS];

/// Follows a table's numbers down its columns.
#[derive(Default)]
pub(super) struct Summaries {
    all: [Figures; MAX_NUMBERS],
    /// The first column's sum since the last row of sums.
    subtotal: i128,
}

#[derive(Default)]
struct Figures {
    count: i128,
    sum: i128,
    range: Option<(i64, i64)>,
}

impl Summaries {
    /// Takes the next row. A company may well be called Total or Max, so its numbers must also fit.
    pub fn is_summary(&mut self, label: &str, numbers: &Numbers) -> bool {
        let label = label.trim_end_matches(':');
        let is = |labels: &[&str]| labels.iter().any(|known| known.eq_ignore_ascii_case(label));
        let Some(first) = numbers[0].map(i128::from) else { return false };
        if is(&SUMS) && self.all[0].count > 0 && [self.all[0].sum, self.subtotal].contains(&first) {
            self.subtotal = 0;
            return true;
        }
        let fits = |(figures, number): (&Figures, &Option<i64>)| {
            let (Some((lowest, highest)), &Some(number)) = (figures.range, number) else {
                return true;
            };
            is(&MEANS) && (figures.sum / figures.count).abs_diff(number.into()) <= 1
                || is(&LOWEST) && number == lowest
                || is(&HIGHEST) && number == highest
        };
        if self.all[0].count > 1 && self.all.iter().zip(numbers).all(fits) {
            return true;
        }
        self.subtotal = self.subtotal.saturating_add(first);
        for (figures, number) in self.all.iter_mut().zip(numbers) {
            number.inspect(|&number| figures.add(number));
        }
        false
    }
}

impl Figures {
    fn add(&mut self, number: i64) {
        let (lowest, highest) = self.range.unwrap_or((number, number));
        self.range = Some((lowest.min(number), highest.max(number)));
        self.sum = self.sum.saturating_add(number.into());
        self.count += 1;
    }
}
