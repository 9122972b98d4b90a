//! Writes rows to an output, with whatever their style puts around them.

use std::io::{self, Write};

use super::{
    aligned::AlignedRows,
    batch::{RowBatch, Style},
    columns::Column,
    json::RowsAsJson,
    value::{AsValue, Value},
    workbook::{CoverLine, SheetLayout, WorkbookWriter},
};
use crate::formats::tables::split_cells;

/// Is given a result's columns in order, each with its getter.
///
/// A result defines its columns in one function, which is run once for the header and once for each
/// row. So it can choose them at run time, and yet its getters are inlined.
pub(super) struct Columns<'a, Row> {
    has_units: bool,
    task: Task<'a, Row>,
}

enum Task<'a, Row> {
    List(&'a mut Vec<Column>),
    Write(&'a Row, &'a mut RowBatch),
}

impl<'a, Row> Columns<'a, Row> {
    #[inline(always)]
    pub fn add<V: AsValue>(&mut self, column: &Column, get: impl FnOnce(&'a Row) -> V) {
        match &mut self.task {
            _ if column.needs_units && !self.has_units => {}
            Task::List(columns) => list_column(column, columns),
            Task::Write(row, batch) => batch.push(get(row).as_value()),
        }
    }

    /// Adds the `kept` columns of the bids. `get` gives all of a row's cells in them.
    #[inline]
    pub fn add_kept(&mut self, kept: &[Column], get: impl Fn(&'a Row) -> &'a str) {
        for (index, column) in kept.iter().enumerate() {
            self.add(column, |row| split_cells(get(row)).nth(index));
        }
    }
}

/// This happens once for a result, and the other task once for each of its rows.
#[cold]
fn list_column(column: &Column, columns: &mut Vec<Column>) {
    columns.push(column.clone());
}

/// The columns that `define` adds, for an instance with or without units.
pub(super) fn list_columns<Row>(
    has_units: bool,
    define: impl Fn(&mut Columns<'_, Row>),
) -> Vec<Column> {
    let mut columns = Vec::new();
    define(&mut Columns { has_units, task: Task::List(&mut columns) });
    columns
}

/// Where the rows of a result go.
pub(crate) enum Output<'a> {
    File(&'a mut dyn Write, Style),
    /// A function that is given some rows at a time, to serialize them within a larger value.
    Rows(&'a mut TakeRows<'a>),
}

type TakeRows<'a> = dyn FnMut(&RowsAsJson<'_>) -> io::Result<()> + 'a;

/// Writes one result. It is whole only after [`Self::finish`].
pub(super) struct RowWriter<'a> {
    has_units: bool,
    batch: RowBatch,
    sink: Sink<'a>,
}

/// An output, with what its style must remember from one batch to the next.
enum Sink<'a> {
    /// CSV and JSON Lines.
    Lines(&'a mut dyn Write),
    JsonArray {
        file: &'a mut dyn Write,
        is_open: bool,
    },
    Aligned(&'a mut dyn Write, AlignedRows),
    Workbook(&'a mut dyn Write, Box<WorkbookWriter>),
    Rows(&'a mut TakeRows<'a>),
}

impl<'a> RowWriter<'a> {
    /// Every style takes its columns from `layout`. Only a workbook uses the rest of it.
    pub fn new(output: Output<'a>, layout: SheetLayout) -> Self {
        let has_units = layout.has_columns_for_units();
        let (file, style) = match output {
            Output::File(file, style) => (file, style),
            Output::Rows(take) => {
                let batch = RowBatch::new(Style::Json, &layout.columns);
                return Self { has_units, batch, sink: Sink::Rows(take) };
            }
        };
        let mut batch = RowBatch::new(style, &layout.columns);
        let sink = match style {
            Style::Csv => {
                layout.columns.iter().for_each(|column| batch.push(Value::Text(&column.name)));
                batch.end_row();
                Sink::Lines(file)
            }
            Style::JsonLines => Sink::Lines(file),
            Style::Json => Sink::JsonArray { file, is_open: false },
            Style::Aligned => Sink::Aligned(file, AlignedRows::new(&layout.columns)),
            Style::Workbook => Sink::Workbook(file, Box::new(WorkbookWriter::new(layout))),
        };
        Self { has_units, batch, sink }
    }

    /// Appends `rows`. `define` must be the function that listed the layout's columns.
    #[inline]
    pub fn write<Row>(
        &mut self,
        rows: impl IntoIterator<Item = Row>,
        define: impl Fn(&mut Columns<'_, Row>),
    ) -> io::Result<()> {
        for row in rows {
            let task = Task::Write(&row, &mut self.batch);
            define(&mut Columns { has_units: self.has_units, task });
            self.batch.end_row();
            if self.batch.is_full() {
                self.write_batch()?;
            }
        }
        Ok(())
    }

    /// Goes on with another table, which has the columns that `define` adds.
    pub fn add_sheet<Row>(
        &mut self,
        layout: SheetLayout,
        rows: impl IntoIterator<Item = Row>,
        define: impl Fn(&mut Columns<'_, Row>),
    ) -> io::Result<()> {
        self.write_batch()?;
        let columns = list_columns(layout.units.is_some(), &define);
        let layout = SheetLayout { columns, ..layout };
        self.has_units = layout.has_columns_for_units();
        self.batch = RowBatch::new(Style::Workbook, &layout.columns);
        self.workbook()?.start_sheet(layout)?;
        self.write(rows, define)
    }

    /// Puts a page before the first table, which must still be the open one.
    pub fn add_cover(&mut self, name: &str, lines: &[CoverLine]) -> io::Result<()> {
        self.workbook()?.add_cover(name, lines)
    }

    fn workbook(&mut self) -> io::Result<&mut WorkbookWriter> {
        match &mut self.sink {
            Sink::Workbook(_, workbook) => Ok(workbook),
            _ => Err(io::Error::other("only a workbook has sheets")),
        }
    }

    /// Lets the reader see the rows so far, in every style but a workbook.
    pub fn flush(&mut self) -> io::Result<()> {
        self.write_batch()?;
        match &mut self.sink {
            Sink::Lines(file) | Sink::JsonArray { file, .. } => file.flush(),
            Sink::Aligned(file, rows) => {
                rows.write_to(*file)?;
                file.flush()
            }
            Sink::Workbook(..) | Sink::Rows(..) => Ok(()),
        }
    }

    /// Ends the result, which may have no rows.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        match self.sink {
            Sink::JsonArray { file, is_open } => {
                file.write_all(if is_open { b"]" } else { b"[]" })?;
                file.flush()
            }
            Sink::Workbook(file, workbook) => {
                workbook.save(file)?;
                file.flush()
            }
            Sink::Lines(_) | Sink::Aligned(..) | Sink::Rows(..) => Ok(()),
        }
    }

    fn write_batch(&mut self) -> io::Result<()> {
        let batch = &mut self.batch;
        match &mut self.sink {
            Sink::Lines(file) => file.write_all(&batch.encoded)?,
            Sink::JsonArray { file, is_open } => {
                // The opening bracket takes the place of the comma before the first object.
                if !*is_open && let Some(comma) = batch.encoded.first_mut() {
                    *comma = b'[';
                    *is_open = true;
                }
                file.write_all(&batch.encoded)?;
            }
            Sink::Aligned(_, rows) => batch.held.iter().for_each(|row| rows.push(&row)),
            Sink::Workbook(_, workbook) => {
                batch.held.iter().try_for_each(|row| workbook.push(&row))?;
            }
            Sink::Rows(take) => {
                if let Some(rows) = batch.encoded.strip_prefix(b",") {
                    take(&RowsAsJson(rows))?;
                }
            }
        }
        batch.clear();
        Ok(())
    }
}
