//! The options that say how to read the three tables of a tender.

use std::{fmt::Display, str::FromStr};

use crate::formats::tables::{DecimalMark, Encoding, ReadOptions, Renaming, TableKind};

/// What the files of a job cannot say about themselves. Each table gets its [`ReadOptions`] from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScopedReadOptions {
    pub columns: Vec<Renaming>,
    pub sheets: Vec<Scoped<String>>,
    pub encodings: Vec<Scoped<Encoding>>,
    pub decimal_marks: Vec<Scoped<DecimalMark>>,
}

impl ScopedReadOptions {
    /// The options that apply to one of the tables.
    pub fn for_table(&self, table: TableKind) -> ReadOptions {
        ReadOptions {
            encoding: setting_for(table, &self.encodings),
            decimal_mark: setting_for(table, &self.decimal_marks),
            sheet: setting_for(table, &self.sheets),
            renamings: self.columns.clone(),
            ..ReadOptions::default()
        }
    }
}

/// A setting for one table, written `bids=VALUE`, or for all of them, written `VALUE`. A buyer's
/// files rarely come from one program.
#[derive(Clone, Debug)]
pub(crate) struct Scoped<T> {
    table: Option<TableKind>,
    value: T,
}

impl<T: FromStr<Err: Display>> FromStr for Scoped<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |value: &str| value.parse::<T>().map_err(|error| error.to_string());
        if let Some((prefix, value)) = text.split_once('=')
            && let Ok(table) = prefix.parse()
        {
            return Ok(Self { table: Some(table), value: parse(value)? });
        }
        Ok(Self { table: None, value: parse(text)? })
    }
}

/// The last setting for this table or, if it has none of its own, the last one for all tables.
fn setting_for<T: Clone>(table: TableKind, settings: &[Scoped<T>]) -> Option<T> {
    let own = settings.iter().rfind(|setting| setting.table == Some(table));
    let shared = settings.iter().rfind(|setting| setting.table.is_none());
    own.or(shared).map(|setting| setting.value.clone())
}
