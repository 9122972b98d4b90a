//! What a caller gives the reader: a table's bytes, the options for them, and where to report.

use std::{
    io::{self, Cursor},
    sync::Arc,
};

use serde_json::value::RawValue;

use super::{
    columns::Renaming,
    number::DecimalMark,
    sniff::{Encoding, Input},
};

/// One table that is yet to be read.
pub(crate) struct TableInput {
    /// What messages call it.
    pub(super) name: String,
    pub(super) input: Input,
    pub(super) options: ReadOptions,
}

impl TableInput {
    /// A file of any kind that we read. Messages call it `name`.
    pub fn file(name: &str, input: Input, options: ReadOptions) -> Self {
        Self { name: name.to_owned(), input, options }
    }

    /// A JSON array with an object for each row.
    pub fn json_rows(name: &str, array: Box<RawValue>, options: ReadOptions) -> Self {
        let rows: Vec<&RawValue> = serde_json::from_str(array.get()).unwrap_or_default();
        let lines: String =
            rows.iter().map(|row| row.get().replace(['\r', '\n'], " ") + "\n").collect();
        Self::file(name, Box::new(Cursor::new(lines)), options)
    }
}

/// What a file cannot say about itself.
#[derive(Clone, Default)]
pub(crate) struct ReadOptions {
    /// For text without a byte-order mark.
    pub encoding: Option<Encoding>,
    /// Settles `1.200` and `1,200`.
    pub decimal_mark: Option<DecimalMark>,
    /// For a workbook.
    pub sheet: Option<String>,
    /// Headings that we would not recognise.
    pub renamings: Vec<Renaming>,
    pub memory: MemoryMeter,
}

/// Receives each warning, with its file and line.
#[derive(Clone)]
pub(crate) struct WarningSink(Arc<dyn Fn(String) + Send + Sync>);

impl WarningSink {
    pub fn new(receive: impl Fn(String) + Send + Sync + 'static) -> Self {
        Self(Arc::new(receive))
    }

    pub fn warn(&self, message: String) {
        (self.0)(message);
    }
}

/// Is asked before the reader's memory grows with a file. By default it allows everything.
#[derive(Clone, Default)]
pub(crate) struct MemoryMeter(Option<Arc<dyn Fn(usize) -> io::Result<()> + Send + Sync>>);

impl MemoryMeter {
    pub fn new(reserve: impl Fn(usize) -> io::Result<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(reserve)))
    }
}
