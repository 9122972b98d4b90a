//! Where a row is, and why a file cannot be read.

use std::io;

use super::TableKind;
use crate::model::quoted;

/// A file, or a sheet in one.
#[derive(Clone)]
pub(crate) struct Origin {
    file: String,
    pub(super) sheet: Option<String>,
    warn: super::WarningSink,
}

impl Origin {
    pub(super) fn new(file: &str, warn: super::WarningSink) -> Self {
        Self { file: file.to_owned(), sheet: None, warn }
    }

    /// As in `bids.csv line 4` or `tender.xlsx sheet "Bids" row 4`.
    pub fn place(&self, line: u64) -> String {
        match &self.sheet {
            Some(sheet) => format!("{} sheet {} {}", self.file, quoted(sheet, 64), self.line(line)),
            None => format!("{} {}", self.file, self.line(line)),
        }
    }

    pub(super) fn line(&self, line: u64) -> String {
        format!("{} {line}", if self.sheet.is_some() { "row" } else { "line" })
    }

    pub(super) fn warn(&self, line: u64, message: &str) {
        self.warn.warn(format!("{}: {message}", self.place(line)));
    }

    pub(super) fn error(&self, problem: Problem) -> ReadError {
        ReadError::File { file: self.file.clone(), problem }
    }
}

/// Why a table was not read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("{0}")]
    Options(String),
    #[error("{file}: {problem}")]
    File { file: String, problem: Problem },
    /// The first few bad rows of a map, each with its place.
    #[error("{}{}", .first.join("\n"), if *.more > 0 { format!("\nand {more} more") } else { String::new() })]
    Rows { first: Vec<String>, more: u64 },
}

impl ReadError {
    pub fn is_limit(&self) -> bool {
        false
    }

    pub fn io_error(&self) -> Option<&io::Error> {
        match self {
            Self::File { problem: Problem::Io(error), .. } => Some(error),
            _ => None,
        }
    }
}

/// What is wrong with a file as a whole.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the file is {0}; save the table as CSV in UTF-8, or as .xlsx")]
    Foreign(&'static str),
    #[error("the file is one JSON document; write JSON Lines, with a whole object on each line")]
    WholeJson,
    #[error("it is empty; even a table of no {table} has a header, such as {}", .0.header(), table = .0)]
    Empty(TableKind),
    #[error("{0}")]
    NoHeader(String),
    #[error("{0}")]
    Header(String),
    #[error("cannot read it as an .xlsx workbook ({0}); save it again as .xlsx or CSV")]
    Workbook(#[from] calamine::XlsxError),
    #[error("there is no sheet {wanted}; give --sheet one of {sheets}")]
    NoSuchSheet { wanted: String, sheets: String },
    #[error("the sheets {sheets} all hold {table}; choose one with --sheet {table}=NAME")]
    SeveralSheets { table: TableKind, sheets: String },
    #[error("{}", in_sheets(.0))]
    InSheets(Vec<(String, Problem)>),
}

fn in_sheets(problems: &[(String, Problem)]) -> String {
    let lines =
        problems.iter().map(|(name, problem)| format!("sheet {}: {problem}", quoted(name, 64)));
    lines.collect::<Vec<_>>().join("\n")
}
