//! Tells summary rows from data. A company may well be called Total or Mediana, so a word never
//! removes a row: its figures must be the very ones that the rows above give.

use super::summary_labels::{Statistic, SummaryLabel};
use crate::{
    formats::tables::{
        conventions::rules::RowNumbers,
        header::columns::MAX_NUMBERS,
        values::fixed::{ONE, to_fixed},
    },
    model::Decimal,
};

/// A median cannot be followed in constant memory, so it is known only for this many rows.
const MAX_MEDIAN_ROWS: usize = 1000;

/// What a row with a summary's label turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SummaryVerdict {
    Summary,
    /// It is read, and the user is told.
    Doubtful,
    Data,
}

/// Follows a table's numbers down its columns.
#[derive(Default)]
pub(super) struct Summaries {
    /// The rows since the last summary row.
    group: RowFigures,
    /// The group before that, which a second summary row right below the first also covers.
    last_group: RowFigures,
    /// All rows before `group`.
    earlier: RowFigures,
    first_rows: Vec<RowNumbers>,
}

#[derive(Clone, Copy, Default)]
struct RowFigures {
    rows: u64,
    columns: [ColumnFigures; MAX_NUMBERS],
}

/// In the fixed point of [`to_fixed`].
#[derive(Clone, Copy)]
struct ColumnFigures {
    count: u64,
    sum: i128,
    lowest: i128,
    highest: i128,
    last: i128,
    /// A cell could not be read, so a summary could be anything.
    has_unknown: bool,
}

impl Default for ColumnFigures {
    fn default() -> Self {
        Self {
            count: 0,
            sum: 0,
            lowest: i128::MAX,
            highest: i128::MIN,
            last: 0,
            has_unknown: false,
        }
    }
}

impl Summaries {
    /// Takes a row that is no summary.
    #[inline(always)]
    pub fn add(&mut self, numbers: &RowNumbers) {
        self.group.rows += 1;
        if self.first_rows.len() < MAX_MEDIAN_ROWS {
            self.first_rows.push(*numbers);
        }
        for (column, number) in self.group.columns.iter_mut().zip(numbers) {
            if let Some(number) = number {
                column.add(to_fixed(*number));
            }
        }
    }

    /// Notes that the last row has a number in this column which could not be read.
    pub fn add_unknown(&mut self, index: usize) {
        self.group.columns[index].has_unknown = true;
    }

    /// Takes a row of which no cell could be read.
    pub fn add_unreadable_row(&mut self) {
        self.group.rows += 1;
        self.group.columns.iter_mut().for_each(|column| column.has_unknown = true);
    }

    /// Takes a summary row.
    pub fn end_group(&mut self) {
        if self.group.rows > 0 {
            self.earlier = self.earlier.joined(&self.group);
            self.last_group = std::mem::take(&mut self.group);
        }
    }

    /// How many rows there have been, apart from summaries.
    pub fn rows(&self) -> u64 {
        self.earlier.rows + self.group.rows
    }

    /// Judges a row that has neither a name nor a label, in a table whose rows have names.
    pub fn judge_nameless(&self, numbers: &RowNumbers) -> SummaryVerdict {
        let all = self.earlier.joined(&self.group);
        let fits = |statistic| all.gives_first_and_some(statistic, numbers);
        if all.rows > 1 && (fits(Statistic::Sum) || fits(Statistic::Mean)) {
            SummaryVerdict::Doubtful
        } else {
            SummaryVerdict::Data
        }
    }

    pub fn judge(&self, label: SummaryLabel, numbers: &RowNumbers) -> SummaryVerdict {
        let SummaryLabel { statistic, has_other_words } = label;
        let all = self.earlier.joined(&self.group);
        let group = if self.group.rows > 0 { &self.group } else { &self.last_group };
        let fits = |rows: &RowFigures| match statistic {
            Statistic::Median => self.are_medians(numbers),
            _ if has_other_words => rows.gives_throughout(statistic, numbers),
            _ => rows.could_give(statistic, numbers),
        };
        // A real bid is often the lowest so far or halfway between two, but is hardly their sum.
        let is_unlike_data = matches!(statistic, Statistic::Sum | Statistic::Count);
        match (fits(&all) || fits(group), has_other_words) {
            (true, false) => SummaryVerdict::Summary,
            (true, true) if is_unlike_data => SummaryVerdict::Summary,
            (false, true) => SummaryVerdict::Data,
            _ => SummaryVerdict::Doubtful,
        }
    }

    /// Whether the last row is the sum of three or more above it, whatever its label.
    pub fn ends_in_a_sum(&self) -> bool {
        let mut filled = self.group.columns.iter().filter(|column| column.count > 0).peekable();
        let is_sum = |column: &ColumnFigures| column.last != 0 && column.sum == 2 * column.last;
        self.group.rows > 3
            && filled.next_if(|column| is_sum(column)).is_some()
            && filled.next().is_some_and(is_sum)
    }

    fn are_medians(&self, numbers: &RowNumbers) -> bool {
        let is_median = |index: usize, number: Decimal| {
            let mut values: Vec<i128> =
                self.first_rows.iter().filter_map(|row| row[index]).map(to_fixed).collect();
            values.sort_unstable();
            let count = values.len();
            count > 1
                && is_near(to_fixed(number), values[(count - 1) / 2].midpoint(values[count / 2]))
        };
        let fits = |index: usize| numbers[index].is_none_or(|number| is_median(index, number));
        self.first_rows.len() < MAX_MEDIAN_ROWS
            && numbers[0].is_some()
            && (0..MAX_NUMBERS).all(fits)
    }
}

impl RowFigures {
    fn joined(mut self, other: &Self) -> Self {
        self.rows += other.rows;
        for (column, other) in self.columns.iter_mut().zip(&other.columns) {
            column.count += other.count;
            column.sum = column.sum.saturating_add(other.sum);
            column.lowest = column.lowest.min(other.lowest);
            column.highest = column.highest.max(other.highest);
            column.has_unknown |= other.has_unknown;
        }
        self
    }

    /// Whether a row could be a summary, whose columns may each have another statistic.
    fn could_give(&self, statistic: Statistic, numbers: &RowNumbers) -> bool {
        // A row that only repeats the one above it is as likely to be a tie.
        let least_rows = if matches!(statistic, Statistic::Sum | Statistic::Count) { 1 } else { 2 };
        if self.rows < least_rows {
            return false;
        }
        // People sum the first column and put anything beside it.
        if statistic == Statistic::Sum && self.gives(0, statistic, numbers) {
            return true;
        }
        let is_given = |index: usize| self.gives_any(index, numbers);
        let could_be = |index: usize| {
            numbers[index].is_none() || is_given(index) || self.columns[index].has_unknown
        };
        (0..MAX_NUMBERS).any(is_given) && (0..MAX_NUMBERS).all(could_be)
    }

    /// Whether every number is this `statistic` of several rows. The first may be their count.
    fn gives_throughout(&self, statistic: Statistic, numbers: &RowNumbers) -> bool {
        let fits = |index: usize| numbers[index].is_none() || self.gives(index, statistic, numbers);
        let first_fits =
            self.gives(0, statistic, numbers) || self.gives(0, Statistic::Count, numbers);
        self.rows > 1 && first_fits && (1..MAX_NUMBERS).all(fits)
    }

    /// Whether the first number is this `statistic` or a count, and each of the others is any.
    fn gives_first_and_some(&self, statistic: Statistic, numbers: &RowNumbers) -> bool {
        let first_fits =
            self.gives(0, statistic, numbers) || self.gives(0, Statistic::Count, numbers);
        first_fits && self.could_give(Statistic::Mean, numbers)
    }

    fn gives_any(&self, index: usize, numbers: &RowNumbers) -> bool {
        use Statistic::{Count, Highest, Lowest, Mean, Sum};
        [Sum, Count, Mean, Lowest, Highest]
            .into_iter()
            .any(|statistic| self.gives(index, statistic, numbers))
    }

    fn gives(&self, index: usize, statistic: Statistic, numbers: &RowNumbers) -> bool {
        numbers[index].is_some_and(|number| self.columns[index].gives(statistic, number, self.rows))
    }
}

impl ColumnFigures {
    #[inline]
    fn add(&mut self, value: i128) {
        self.count += 1;
        self.sum = self.sum.saturating_add(value);
        self.last = value;
        if !(self.lowest..=self.highest).contains(&value) {
            self.lowest = self.lowest.min(value);
            self.highest = self.highest.max(value);
        }
    }

    fn gives(&self, statistic: Statistic, number: Decimal, rows: u64) -> bool {
        let value = to_fixed(number);
        match statistic {
            Statistic::Count => {
                [self.count, rows].iter().any(|&count| i128::from(count) * ONE == value)
            }
            _ if self.count == 0 => false,
            Statistic::Sum => value == self.sum,
            Statistic::Mean => is_near(value, self.sum / i128::from(self.count)),
            Statistic::Median => false,
            Statistic::Lowest => value == self.lowest,
            Statistic::Highest => value == self.highest,
        }
    }
}

/// A mean or a median is shown rounded, at worst to a whole number.
fn is_near(shown: i128, exact: i128) -> bool {
    shown.abs_diff(exact) < ONE as u128
}
