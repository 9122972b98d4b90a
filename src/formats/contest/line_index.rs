//! Which line of the text each row came from, for error messages.

use crate::model::Item;

/// Which line each town and region is on.
pub(crate) struct MapLines {
    pub(super) towns: LineIndex,
    pub(super) regions: LineIndex,
}

impl MapLines {
    pub fn of(&self, item: Item) -> u64 {
        match item {
            Item::Town(index) => self.towns.line_of(index),
            Item::Region(index) => self.regions.line_of(index),
        }
    }
}

/// The lines of one section's rows. Only a row that follows a blank line takes any memory.
#[derive(Default)]
pub(crate) struct LineIndex {
    runs: Vec<LineRun>,
}

/// From `first_row` up to the next run, rows are on consecutive lines.
struct LineRun {
    first_row: u64,
    first_line: u64,
}

impl LineIndex {
    /// Records that `row` is on `line`, and that later rows follow it directly unless they are
    /// recorded too. Rows must be recorded in order, and a row's last record counts.
    pub(super) fn record(&mut self, row: u64, line: u64) {
        if self.runs.last().is_none_or(|run| run.line_of(row) != line) {
            self.runs.push(LineRun { first_row: row, first_line: line });
        }
    }

    pub fn line_of(&self, row: usize) -> u64 {
        let row = row as u64;
        let runs_so_far = self.runs.partition_point(|run| run.first_row <= row);
        self.runs[..runs_so_far].last().map_or(0, |run| run.line_of(row))
    }
}

impl LineRun {
    fn line_of(&self, row: u64) -> u64 {
        self.first_line + (row - self.first_row)
    }
}
