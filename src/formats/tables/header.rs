//! Finds the header below whatever titles and notes come first.

use super::{
    Problem, Renaming, TableKind,
    layout::{Layout, Mismatch},
    number::is_numeric,
    row::{Row, Rows},
};

/// How many lines that are not blank may stand above the header.
const MAX_TITLE_LINES: usize = 50;
/// Excel's limit. A wider row is not kept, so that a file without line ends costs little.
const MAX_WIDTH: usize = 16_384;

pub(super) struct HeaderSearch<'a> {
    table: TableKind,
    renamings: &'a [Renaming],
    /// The rows that were not the header. A line is here once for each way of splitting it.
    above: Vec<Row>,
    lines_seen: usize,
    last_line: u64,
    /// The row most like a header: how many columns it has right, its width, and what it lacks.
    nearest: Option<((usize, usize), u64, String)>,
}

impl<'a> HeaderSearch<'a> {
    pub fn new(table: TableKind, renamings: &'a [Renaming]) -> Self {
        Self { table, renamings, above: Vec::new(), lines_seen: 0, last_line: 0, nearest: None }
    }

    pub fn run(mut self, rows: &mut impl Rows) -> Result<Layout, Problem> {
        let mut row = Row::default();
        while !self.is_exhausted() && rows.next_row(&mut row)? {
            if let Some(layout) = self.offer(&row)? {
                return Ok(layout);
            }
        }
        Err(self.give_up())
    }

    pub fn is_exhausted(&self) -> bool {
        self.lines_seen > MAX_TITLE_LINES
    }

    /// The table's layout, if `row` is its header.
    pub fn offer(&mut self, row: &Row) -> Result<Option<Layout>, Problem> {
        if row.is_blank() {
            return Ok(None);
        }
        self.lines_seen += usize::from(row.line != self.last_line);
        self.last_line = row.line;
        if row.flaw.is_some() || row.width() > MAX_WIDTH {
            return Ok(None);
        }
        match Layout::new(self.table, row, self.renamings) {
            Ok(layout) => self.refuse_data_above(&layout).map(|()| Some(layout)),
            Err(Mismatch::Ambiguous(message)) => Err(Problem::Header(message)),
            Err(Mismatch::Lacks { found, message }) => {
                let likeness = (found, row.texts().filter(|text| !text.is_empty()).count());
                if self.nearest.as_ref().is_none_or(|(best, ..)| likeness > *best) {
                    self.nearest = Some((likeness, row.line, message));
                }
                self.above.push(row.clone());
                Ok(None)
            }
        }
    }

    pub fn give_up(self) -> Problem {
        let (table, header) = (self.table, self.table.header());
        let no_header =
            format!("there is no header row; put one such as {header} above the {table}");
        Problem::NoHeader(match self.nearest {
            None if self.lines_seen == 0 => return Problem::Empty(table),
            Some(((0, 1), ..)) | None => format!(
                "{no_header}, with commas, semicolons or tabs between the columns \
                 (contest text needs --contest)"
            ),
            Some(((0, _), line, _)) if has_number(&self.above, line) => no_header,
            Some((_, line, message)) => format!("the header on line {line} has {message}"),
        })
    }

    /// Sorting a sheet can move its header down among the rows, and those above are no title.
    fn refuse_data_above(&self, layout: &Layout) -> Result<(), Problem> {
        let is_data = |row: &&Row| layout.numbers.iter().all(|&at| is_numeric(row.cell(at).text));
        match self.above.iter().find(is_data) {
            Some(row) => Err(Problem::Header(format!(
                "line {} looks like one of the {}, but the header is below it, on line {}; \
                 move the header up",
                row.line, self.table, layout.headings.line
            ))),
            None => Ok(()),
        }
    }
}

fn has_number(rows: &[Row], line: u64) -> bool {
    rows.iter().filter(|row| row.line == line).flat_map(Row::texts).any(is_numeric)
}
