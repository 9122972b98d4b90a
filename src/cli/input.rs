//! Opens input files, and the options that say how to read them.

use std::{
    fmt::Display,
    fs::File,
    io::{self, IsTerminal},
    path::Path,
    str::FromStr,
};

use anyhow::{Context, ensure};

use super::{exit::WrongUsage, progress, report};
use crate::formats::tables::{
    DecimalMark, Encoding, Input, ReadOptions, Renaming, TableKind, parse_count,
};

/// The name that stands for standard input.
pub(super) const STANDARD_INPUT: &str = "-";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading tables (CSV, TSV, .xlsx or JSON Lines)")]
pub(super) struct ReadArgs {
    /// Read a column under another heading, as in airport_cost="Unit rate"; may be repeated
    #[arg(long, value_name = "COLUMN=HEADING")]
    column: Vec<Renaming>,

    /// The sheet of a workbook; TABLE is towns, regions or bids [default: the only sheet that has
    /// the table's columns]
    #[arg(long, value_name = "[TABLE=]NAME")]
    sheet: Vec<Scoped<String>>,

    /// The encoding of text without a byte-order mark, such as windows-1251 [default: UTF-8, else
    /// windows-1252 with a warning]
    #[arg(long, value_name = "[TABLE=]NAME")]
    encoding: Vec<Scoped<Encoding>>,

    /// `point` or `comma`: settles whether 1.200 and 1,200 mean thousands [default: point in a
    /// comma-separated file, else unknown]
    #[arg(long, value_name = "[TABLE=]MARK")]
    decimal_mark: Vec<Scoped<DecimalMark>>,
}

impl ReadArgs {
    pub fn options(&self, table: TableKind) -> ReadOptions {
        ReadOptions {
            encoding: Scoped::pick(&self.encoding, table),
            decimal_mark: Scoped::pick(&self.decimal_mark, table),
            sheet: Scoped::pick(&self.sheet, table),
            renamings: self.column.clone(),
            ..ReadOptions::default()
        }
    }
}

/// A setting for one table, or for all: a buyer's files rarely come from one program.
#[derive(Clone, Debug)]
struct Scoped<T> {
    table: Option<TableKind>,
    value: T,
}

impl<T: Clone> Scoped<T> {
    fn pick(settings: &[Self], table: TableKind) -> Option<T> {
        let last_for = |scope| settings.iter().rfind(|setting| setting.table == scope);
        last_for(Some(table)).or_else(|| last_for(None)).map(|setting| setting.value.clone())
    }
}

impl<T: FromStr<Err: Display>> FromStr for Scoped<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let scoped = text
            .split_once('=')
            .and_then(|(table, value)| Some((Some(table.parse().ok()?), value)));
        let (table, value) = scoped.unwrap_or((None, text));
        Ok(Self { table, value: value.parse().map_err(|error: T::Err| error.to_string())? })
    }
}

/// Opens a file or standard input. Returns what messages call it, too.
pub(super) fn open(path: &Path) -> anyhow::Result<(String, Input)> {
    if path == Path::new(STANDARD_INPUT) {
        if io::stdin().is_terminal() {
            progress::hide();
            report::note(
                "reading standard input; a table starts with its header, and Ctrl-D ends it",
            );
        }
        return Ok(("standard input".to_owned(), progress::track(Box::new(io::stdin()), None)));
    }
    let name = path.display().to_string();
    let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
    let metadata = file.metadata().with_context(|| format!("cannot read {name}"))?;
    ensure!(!metadata.is_dir(), "{name} is a directory; give a file in it");
    Ok((name, progress::track(Box::new(file), metadata.is_file().then_some(metadata.len()))))
}

/// Refuses to read standard input for two of these options.
pub(super) fn check_one_pipe<'a>(
    files: impl IntoIterator<Item = (&'a str, Option<&'a Path>)>,
) -> Result<(), WrongUsage> {
    let mut piped = files.into_iter().filter(|&(_, path)| path == Some(Path::new(STANDARD_INPUT)));
    match (piped.next(), piped.next()) {
        (Some((one, _)), Some((other, _))) => Err(WrongUsage(format!(
            "{one} and {other} would both read standard input; give a file for one of them"
        ))),
        _ => Ok(()),
    }
}

/// Parses an option's number from 1 to `MAX`, written as a cell may be.
pub(super) fn up_to<const MAX: i64>(text: &str) -> Result<i64, String> {
    match parse_count(text) {
        Ok(amount) if (1..=MAX).contains(&amount) => Ok(amount),
        _ if MAX == i64::MAX => Err("give a whole number, 1 or more, in plain digits".to_owned()),
        _ => Err(format!("give a whole number from 1 to {MAX}, in plain digits")),
    }
}
