//! Writes batches of rows to an output, with whatever their style puts around them.

use std::{
    io::{self, Write},
    mem,
};

use super::{
    aligned::AlignedRows,
    batch::{RowBatch, Style},
    csv,
    value::Value,
    workbook::{SheetLayout, WorkbookWriter},
};

/// Writes one result. The result is whole only after [`Self::finish`].
pub(super) struct ResultWriter<'a> {
    output: &'a mut dyn Write,
    state: StyleState,
}

/// What a style must remember from one batch to the next.
enum StyleState {
    /// CSV and JSON Lines. The header is empty once it is written, or if there is none.
    Lines {
        header: Vec<u8>,
    },
    JsonArray {
        is_open: bool,
    },
    Aligned(AlignedRows),
    Workbook(Box<WorkbookWriter>),
}

impl<'a> ResultWriter<'a> {
    /// Every style takes its columns from `layout`. Only a workbook uses the rest of it.
    pub fn new(output: &'a mut dyn Write, style: Style, layout: SheetLayout) -> Self {
        let state = match style {
            Style::Csv => {
                let names = layout.columns.iter().map(|column| Value::Text(column.name));
                let mut header = Vec::new();
                csv::append_row(&names.collect::<Vec<_>>(), &mut header);
                StyleState::Lines { header }
            }
            Style::JsonLines => StyleState::Lines { header: Vec::new() },
            Style::Json => StyleState::JsonArray { is_open: false },
            Style::Aligned => StyleState::Aligned(AlignedRows::new(layout.columns)),
            Style::Workbook => StyleState::Workbook(Box::new(WorkbookWriter::new(layout))),
        };
        Self { output, state }
    }

    /// Takes the rows out of `batch`.
    pub fn write(&mut self, batch: &mut RowBatch) -> io::Result<()> {
        match &mut self.state {
            StyleState::Lines { header } => {
                self.output.write_all(&mem::take(header))?;
                self.output.write_all(&batch.encoded)?;
            }
            StyleState::JsonArray { is_open } => {
                // The opening bracket takes the place of the comma before the first object.
                if !*is_open && let Some(comma) = batch.encoded.first_mut() {
                    *comma = b'[';
                    *is_open = true;
                }
                self.output.write_all(&batch.encoded)?;
            }
            StyleState::Aligned(rows) => batch.held.iter().for_each(|row| rows.push(&row)),
            StyleState::Workbook(workbook) => {
                batch.held.iter().try_for_each(|row| workbook.push(&row))?;
            }
        }
        batch.clear();
        Ok(())
    }

    /// Lets the reader see the rows so far, in every style but a workbook.
    pub fn flush(&mut self) -> io::Result<()> {
        if let StyleState::Aligned(rows) = &mut self.state {
            rows.write_to(self.output)?;
        }
        self.output.flush()
    }

    /// Ends the result, which may have no rows.
    pub fn finish(self) -> io::Result<()> {
        match self.state {
            StyleState::Lines { header } => self.output.write_all(&header)?,
            StyleState::JsonArray { is_open: true } => self.output.write_all(b"]")?,
            StyleState::JsonArray { is_open: false } => self.output.write_all(b"[]")?,
            StyleState::Aligned(mut rows) => rows.write_to(self.output)?,
            StyleState::Workbook(workbook) => workbook.save(self.output)?,
        }
        self.output.flush()
    }
}

/// Writes one result a row at a time, for callers that have no use for batches.
pub(super) struct RowWriter<'a> {
    writer: ResultWriter<'a>,
    batch: RowBatch,
}

impl<'a> RowWriter<'a> {
    pub fn new(output: &'a mut dyn Write, style: Style, layout: SheetLayout) -> Self {
        let batch = RowBatch::new(style, layout.columns);
        Self { writer: ResultWriter::new(output, style, layout), batch }
    }

    pub fn write(&mut self, row: &[Value<'_>]) -> io::Result<()> {
        self.batch.push(row);
        if self.batch.is_full() {
            self.writer.write(&mut self.batch)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.write(&mut self.batch)?;
        self.writer.finish()
    }
}
