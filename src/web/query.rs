//! The query parameters of a request.

use std::{fmt::Display, str::FromStr};

use utoipa::{IntoParams, openapi::path::Parameter};

use super::error::HttpError;
use crate::jobs::ScopedReadOptions;

/// The parameters that have a value, in their order.
#[derive(Default)]
pub(super) struct QueryPairs(Vec<(String, String)>);

impl QueryPairs {
    /// Refuses any parameter that is not `known`, since a misspelt option would be lost in silence.
    pub fn parse(query: &str, known: &[Parameter]) -> Result<Self, HttpError> {
        let known: Vec<&str> = known.iter().map(|parameter| parameter.name.as_str()).collect();
        let mut pairs = Vec::new();
        for (name, value) in form_urlencoded::parse(query.as_bytes()).into_owned() {
            if !known.contains(&name.as_str()) {
                let taken = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
                return Err(HttpError::bad_input(format!(
                    "the query parameter {name:?} is unknown; this route takes {taken}"
                )));
            }
            if !value.is_empty() {
                pairs.push((name, value));
            }
        }
        Ok(Self(pairs))
    }

    /// Every value of a parameter that may be repeated.
    pub fn all(&self, name: &str) -> Vec<String> {
        let pairs = self.0.iter().filter(|(found, _)| found == name);
        pairs.map(|(_, value)| value.clone()).collect()
    }

    pub fn one(&self, name: &str) -> Result<Option<String>, HttpError> {
        let mut values = self.all(name);
        if values.len() > 1 {
            return Err(HttpError::bad_input(format!("the query has `{name}` more than once")));
        }
        Ok(values.pop())
    }
}

/// The commands' options for reading tables.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ReadingQuery {
    /// `COLUMN=HEADING` reads a column under another heading, as in `airport_cost=Unit rate`.
    #[param(required = false)]
    column: Vec<String>,
    /// `[TABLE=]NAME` chooses the sheet of a workbook. TABLE is `towns`, `regions` or `bids`.
    #[param(required = false)]
    sheet: Vec<String>,
    /// `[TABLE=]NAME` gives the encoding of text without a byte-order mark, as in `windows-1251`.
    #[param(required = false)]
    encoding: Vec<String>,
    /// `[TABLE=]point` or `[TABLE=]comma` settles whether 1.200 and 1,200 mean thousands.
    #[param(required = false)]
    decimal_mark: Vec<String>,
}

impl ReadingQuery {
    pub fn read(query: &QueryPairs) -> Self {
        Self {
            column: query.all("column"),
            sheet: query.all("sheet"),
            encoding: query.all("encoding"),
            decimal_mark: query.all("decimal_mark"),
        }
    }

    pub fn options(&self) -> Result<ScopedReadOptions, HttpError> {
        Ok(ScopedReadOptions {
            columns: parse_each("column", &self.column)?,
            sheets: parse_each("sheet", &self.sheet)?,
            encodings: parse_each("encoding", &self.encoding)?,
            decimal_marks: parse_each("decimal_mark", &self.decimal_mark)?,
        })
    }
}

fn parse_each<T>(name: &str, values: &[String]) -> Result<Vec<T>, HttpError>
where
    T: FromStr<Err: Display>,
{
    let parse = |value: &String| {
        let refuse = |cause| HttpError::bad_input(format!("`{name}` is {value:?}: {cause}"));
        value.parse().map_err(refuse)
    };
    values.iter().map(parse).collect()
}
