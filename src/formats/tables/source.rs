//! Any kind of file, as rows under a header.

use super::{
    Input, Origin, Problem, ReadOptions, TableKind,
    delimited::Delimited,
    header::HeaderSearch,
    json_lines::JsonLines,
    layout::Layout,
    lines::{Line, Lines},
    row::{Row, Rows, trim},
    sniff::{Sniffed, sniff},
    workbook,
};

pub(super) struct Source {
    pub table: TableKind,
    pub origin: Origin,
    /// The current row.
    pub row: Row,
    /// The layout of the current row.
    pub layout: Layout,
    pub kind: Kind,
}

pub(super) enum Kind {
    Delimited(Delimited),
    Sheet(workbook::Sheet),
    JsonLines(Objects),
}

/// JSON objects, each of which may have other keys than the last.
pub(super) struct Objects {
    lines: JsonLines,
    keys: Row,
    options: ReadOptions,
}

impl Source {
    /// Reads as far as the header.
    pub fn open(
        table: TableKind,
        mut origin: Origin,
        input: Input,
        options: &ReadOptions,
    ) -> Result<Self, Problem> {
        let (kind, layout) = match sniff(input, options.encoding)? {
            Sniffed::Workbook(input) => {
                let (sheet, layout) = workbook::open(input, table, options)?;
                origin.sheet = Some(sheet.name.clone());
                (Kind::Sheet(sheet), layout)
            }
            Sniffed::Text(input, encoding) => {
                open_text(table, Lines::new(input, encoding, origin.clone()), options)?
            }
        };
        Ok(Self { table, origin, row: Row::default(), layout, kind })
    }

    /// Moves to the next row that is not blank. Returns false at the end.
    pub fn advance(&mut self) -> Result<bool, Problem> {
        loop {
            let found = match &mut self.kind {
                Kind::Delimited(file) => file.next_row(&mut self.row)?,
                Kind::Sheet(sheet) => sheet.next_row(&mut self.row)?,
                Kind::JsonLines(objects) => {
                    objects.next_row(self.table, &mut self.row, &mut self.layout)?
                }
            };
            if !found || !self.row.is_blank() {
                return Ok(found);
            }
        }
    }

    pub fn has_commas(&self) -> bool {
        matches!(&self.kind, Kind::Delimited(file) if file.has_commas())
    }
}

impl Objects {
    fn next_row(
        &mut self,
        table: TableKind,
        row: &mut Row,
        layout: &mut Layout,
    ) -> Result<bool, Problem> {
        let found = self.lines.next_object(&mut self.keys, row)?;
        let has_values = found && row.flaw.is_none() && !row.is_blank();
        if has_values && !self.keys.texts().eq(layout.headings.texts()) {
            match Layout::new(table, &self.keys, &self.options.renamings) {
                Ok(new) => *layout = new,
                Err(mismatch) => {
                    row.reset(row.line);
                    row.flaw = Some(mismatch.into_message());
                }
            }
        }
        Ok(found)
    }
}

fn open_text(
    table: TableKind,
    mut lines: Lines,
    options: &ReadOptions,
) -> Result<(Kind, Layout), Problem> {
    let mut first = Line::default();
    while trim(&first.text).is_empty() && !first.is_too_long {
        if !lines.read(&mut first)? {
            return Err(Problem::Empty(table));
        }
    }
    let start: String = trim(&first.text).chars().filter(|c| !c.is_whitespace()).take(2).collect();
    lines.unread(first);
    match start.as_str() {
        "[" | "[{" | "[]" | "{" => Err(Problem::WholeJson),
        start if start.starts_with('{') => {
            let (lines, options) = (JsonLines::new(lines), options.clone());
            let objects = Objects { lines, keys: Row::default(), options };
            Ok((Kind::JsonLines(objects), Layout::default()))
        }
        _ => {
            let (file, layout) =
                Delimited::open(lines, HeaderSearch::new(table, &options.renamings))?;
            Ok((Kind::Delimited(file), layout))
        }
    }
}
