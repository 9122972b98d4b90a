//! Runs the reader's stages, and yields each row as a name and numbers.

mod cells;
mod first_row;
mod plain;
mod selection;
mod summaries;
mod summary_labels;
mod warnings;

use std::{mem, sync::Arc};

use self::{
    cells::{CellReader, RowReading},
    plain::PlainForm,
    selection::Selection,
    summaries::{Summaries, SummaryVerdict},
    summary_labels::find_label,
    warnings::{RowWarnings, row_name},
};
use super::{
    conventions::{
        Conventions,
        marks::FileMark,
        rules::{RowNumbers, TableRules},
    },
    header::{
        columns::TableKind,
        layout::{ColumnLayout, WantedHeader},
        warnings::about_title,
    },
    input::TableInput,
    report::{
        error::{FileProblem, ReadError},
        origin::FileOrigin,
    },
    source::{
        TableSource,
        shape::{RowRole, counts_rows, shape_of},
    },
    values::{
        length_unit::LengthUnit,
        row::{RawRow, RowCells},
    },
};
use crate::{formats::reporter::Reporter, model::Message};

/// One row of a table.
pub(super) struct Record<'a> {
    pub line: u64,
    pub label: &'a str,
    pub numbers: &'a RowNumbers,
    pub layout: &'a Arc<ColumnLayout>,
    pub cells: RowCells<'a>,
    /// Why the user's conditions leave the row out, if they do.
    pub exclusion: Option<&'a str>,
    /// The first thing that is wrong with the row.
    pub error: Option<&'a Message>,
}

/// Reads a table row by row.
pub(super) struct RecordReader {
    source: TableSource,
    rules: TableRules,
    conventions: Conventions,
    summaries: Summaries,
    selection: Selection,
    warnings: RowWarnings,
    /// Known after the first good row of CSV.
    plain_form: Option<PlainForm>,
    /// The numbers and the error of the current row.
    numbers: RowNumbers,
    error: Option<Message>,
    /// The last line that was part of the table, as a note or a blank line is not.
    last_table_line: u64,
    /// Some good row has had a name.
    has_names: bool,
    has_examined_first_row: bool,
    has_read_ahead: bool,
    is_exported: bool,
    is_at_end: bool,
    ends_in_an_excluded_row: bool,
}

impl RecordReader {
    /// Reads as far as the header.
    pub fn open(
        input: TableInput,
        rules: TableRules,
        reporter: &Reporter,
    ) -> Result<Self, ReadError> {
        let input = match reporter.provenance() {
            Some(log) => {
                let file = FileOrigin::new(&input.name, reporter);
                input.entered_in(log, rules.table).map_err(|error| file.error(error))?
            }
            None => input,
        };
        let TableInput { name, body, options } = input;
        let file = FileOrigin::new(&name, reporter);
        let wanted = WantedHeader {
            table: rules.table,
            renamings: options.renamings.clone(),
            has_units: rules.has_units,
        };
        let source = TableSource::open(body, &options, wanted, &file)
            .map_err(|problem| file.error(problem))?;

        let TableSource { layout, origin, .. } = &source;
        let mark = FileMark::new(options.decimal_mark, source.marked_text());
        let header =
            CellReader::new(&layout.headings, layout, &rules, origin, Conventions::new(mark));
        let conventions =
            header.read_headings().map_err(|message| file.error(FileProblem::Refused(message)))?;
        if let Some(warning) =
            rules.bid_units.and_then(|units| about_title(layout, units.currency()))
        {
            origin.warn(layout.headings.line, warning);
        }
        let mut selection = Selection::new(&options.choice.conditions);
        if source.has_header_row() {
            selection.check_header(layout).map_err(|problem| file.error(problem))?;
        }
        Ok(Self {
            selection,
            warnings: RowWarnings::new(rules.table, options.choice.keep),
            last_table_line: layout.headings.line,
            source,
            rules,
            conventions,
            summaries: Summaries::default(),
            plain_form: None,
            numbers: RowNumbers::default(),
            error: None,
            has_names: false,
            has_examined_first_row: false,
            has_read_ahead: false,
            is_exported: options.is_exported,
            is_at_end: false,
            ends_in_an_excluded_row: false,
        })
    }

    pub fn origin(&self) -> &FileOrigin {
        &self.source.origin
    }

    /// Another sheet of the workbook that has regions, if the options had one looked for.
    pub fn sheet_of_regions(&self) -> Option<String> {
        self.source.sheet_of_regions().map(str::to_owned)
    }

    /// The layout of the table, unless each row is its own header.
    pub fn header(&self) -> Option<&Arc<ColumnLayout>> {
        self.source.has_header_row().then_some(&self.source.layout)
    }

    /// The unit that the headings and the rows so far have shown.
    pub fn length_unit(&self) -> Option<LengthUnit> {
        self.conventions.length_unit()
    }

    #[inline(always)]
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>, ReadError> {
        if let Some(form) = &mut self.plain_form
            && let Some(lines) = self.source.plain_lines()
            && let Some(row) = form.read(lines, &mut self.numbers)
        {
            self.summaries.add(&self.numbers);
            self.last_table_line = row.line;
            let spans = self.plain_form.as_ref().map_or(&[][..], PlainForm::spans);
            let cells = RowCells::Plain(self.source.plain_text(row.text), spans);
            self.selection.judge(&self.source.layout, cells);
            return Ok(Some(Record {
                line: row.line,
                label: self.source.plain_text(row.label),
                numbers: &self.numbers,
                layout: &self.source.layout,
                cells,
                exclusion: self.selection.why(),
                error: None,
            }));
        }
        self.next_judged_record()
    }

    /// The next row, by the path that reads any row.
    #[inline(never)]
    fn next_judged_record(&mut self) -> Result<Option<Record<'_>>, ReadError> {
        if !self.read_next_row().map_err(|problem| self.origin().error(problem))? {
            self.selection.finish().map_err(|problem| self.origin().error(problem))?;
            return Ok(None);
        }
        Ok(Some(Record {
            line: self.source.row.line,
            label: self.label(),
            numbers: &self.numbers,
            layout: &self.source.layout,
            cells: RowCells::Raw(&self.source.row),
            exclusion: self.selection.why(),
            error: self.error.as_ref(),
        }))
    }

    /// Moves to the next row of the table, and sets its numbers and error. Returns false at the end.
    fn read_next_row(&mut self) -> Result<bool, FileProblem> {
        self.numbers = RowNumbers::default();
        self.ends_in_an_excluded_row = self.selection.why().is_some();
        self.selection.pass();
        while !self.is_at_end && self.source.advance()? {
            let line = self.source.row.line;
            self.warnings.check_header(&self.source, &self.rules);
            match shape_of(&self.source, line > self.last_table_line + 1) {
                RowRole::Data => self.read_data()?,
                RowRole::Broken(error) => {
                    self.error = Some(error);
                    self.summaries.add_unreadable_row();
                }
                RowRole::Note(_) if counts_rows(&self.source.row, self.summaries.rows()) => {
                    continue;
                }
                RowRole::Note(error) => {
                    self.error = Some(error.into());
                    return Ok(true);
                }
                RowRole::Outside(warning) => {
                    if let Some(warning) = warning {
                        self.warnings.of_stray_row(&self.source, warning);
                    }
                    continue;
                }
                RowRole::SecondHeader(error) => {
                    self.error = Some(error.into());
                    self.end();
                }
                RowRole::OtherTable(warning) => {
                    self.source.origin.warn(line, warning);
                    break;
                }
            }
            let is_text = self.source.separator().is_some();
            self.last_table_line = line + if is_text { self.source.row.line_breaks() } else { 0 };
            return Ok(true);
        }
        self.end();
        Ok(false)
    }

    fn end(&mut self) {
        let was_at_end = mem::replace(&mut self.is_at_end, true);
        let is_last_row_judged = !self.is_exported && !self.ends_in_an_excluded_row;
        if !was_at_end && is_last_row_judged && self.summaries.ends_in_a_sum() {
            self.warnings.of_last_sum(&self.source.origin, self.last_table_line);
        }
        self.plain_form = None;
        self.warnings.finish(&self.source.origin);
    }

    fn read_data(&mut self) -> Result<(), FileProblem> {
        if self.is_exported {
            self.source.row.forget_formats();
        }
        if !mem::replace(&mut self.has_examined_first_row, true) {
            first_row::examine(&mut self.source)?;
        }
        let mut reading = self.read_cells(&self.source.row, &self.source.layout);
        if reading.needs_more_rows && !self.has_read_ahead {
            self.learn_mark_from_rows_ahead()?;
            reading = self.read_cells(&self.source.row, &self.source.layout);
        }
        self.numbers = reading.numbers;
        self.selection.judge(&self.source.layout, RowCells::Raw(&self.source.row));
        if self.selection.why().is_some() {
            // A total below may include the row, but it settles nothing and needs no warning.
            self.follow_figures();
            return Ok(());
        }
        if let Some(error) = self.as_summary() {
            self.summaries.end_group();
            self.error = Some(error.into());
            return Ok(());
        }
        self.follow_figures();
        self.warnings.check_is_seen(&self.source, label_of(&self.source));
        self.error = reading.error.take();
        if self.error.is_none() && self.rules.accepts(self.label(), &self.numbers) {
            self.settle(&reading);
        }
        Ok(())
    }

    fn read_cells(&self, row: &RawRow, layout: &ColumnLayout) -> RowReading {
        CellReader::new(row, layout, &self.rules, self.origin(), self.conventions).read_row()
    }

    /// Takes the decimal mark from the first good rows below that show it.
    fn learn_mark_from_rows_ahead(&mut self) -> Result<(), FileProblem> {
        self.has_read_ahead = true;
        self.source.read_ahead()?;
        for ahead in self.source.rows_ahead() {
            let is_aligned =
                ahead.row.width() <= ahead.layout.headings.width() || self.source.is_sheet();
            let reading = self.read_cells(&ahead.row, &ahead.layout);
            let is_good =
                is_aligned && reading.error.is_none() && self.rules.accepts("", &reading.numbers);
            if is_good && !reading.needs_more_rows && reading.conventions.mark.is_shown() {
                self.conventions.mark = reading.conventions.mark;
            }
        }
        Ok(())
    }

    /// Keeps what a good row has shown about the file.
    fn settle(&mut self, reading: &RowReading) {
        let TableSource { row, layout, origin, .. } = &self.source;
        self.conventions = reading.conventions;
        self.has_names |= !self.label().is_empty();
        for warning in &reading.warnings {
            origin.warn(row.line, warning.clone());
        }
        if let Some(separator) = self.source.separator().filter(|_| !layout.has_points()) {
            let new_form =
                || PlainForm::new(layout, &self.rules, separator, self.source.has_row_names());
            self.plain_form.get_or_insert_with(new_form).follow(
                row,
                self.conventions.mark.settled(),
                self.has_names,
            );
        }
    }

    fn label(&self) -> &str {
        label_of(&self.source)
    }

    /// The error for the current row, if it is a summary of others.
    fn as_summary(&mut self) -> Option<String> {
        let TableSource { row, layout, .. } = &self.source;
        let labelled = find_label(row, layout);
        let verdict = match labelled {
            _ if row.is_summary => SummaryVerdict::Summary,
            _ if self.is_exported => return None,
            Some((_, label)) => self.summaries.judge(label, &self.numbers),
            None if self.has_names && self.label().is_empty() => {
                self.summaries.judge_nameless(&self.numbers)
            }
            None => return None,
        };
        let label = labelled.map(|(text, _)| text);
        if verdict == SummaryVerdict::Doubtful {
            self.warnings.of_doubtful_summary(&self.source, label);
        }
        let name = || row_name(label.unwrap_or(self.label()));
        (verdict == SummaryVerdict::Summary)
            .then(|| format!("{} sums up the rows above it; delete this row", name()))
    }

    fn follow_figures(&mut self) {
        let TableSource { row, layout, .. } = &self.source;
        self.summaries.add(&self.numbers);
        for (index, column) in layout.numbers.iter().enumerate() {
            if self.numbers[index].is_none() && !row.cell(column.position).is_empty() {
                self.summaries.add_unknown(index);
            }
        }
    }
}

/// The current row's name, without the apostrophe that our own CSV puts before a formula.
fn label_of(source: &TableSource) -> &str {
    let TableSource { row, layout, wanted, .. } = source;
    let text = layout.label.map_or("", |position| row.cell(position).text);
    let could_be_ours = wanted.table == TableKind::Bids && source.separator().is_some();
    let is_formula = |name: &&str| name.trim_start().starts_with(['=', '+', '-', '@']);
    text.strip_prefix('\'').filter(|name| could_be_ours && is_formula(name)).unwrap_or(text)
}
