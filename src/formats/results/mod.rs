//! Writes results as an aligned table, CSV or JSON Lines.

mod aligned;
mod csv;
mod json_lines;
pub(crate) mod rows;

use std::io::{self, Write};

use aligned::Aligned;

/// How much output gathers before it is written.
const BUFFER_BYTES: usize = 64 << 10;

/// A form for rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Aligned,
    Csv,
    JsonLines,
}

/// One value in a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell<'a> {
    Empty,
    Number(i64),
    /// May come from anyone, so each style defuses it.
    Text(&'a str),
}

impl From<i64> for Cell<'_> {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl From<u32> for Cell<'_> {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl From<i32> for Cell<'_> {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text) }
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, T::into)
    }
}

/// Writes rows of `N` cells under their headings. Nothing is sure to be written until `flush`.
pub(crate) struct Writer<W, const N: usize> {
    output: W,
    headings: [&'static str; N],
    encoder: Encoder<N>,
    buffer: Vec<u8>,
}

enum Encoder<const N: usize> {
    Aligned(Aligned<N>),
    Csv,
    JsonLines,
}

impl<W: Write, const N: usize> Writer<W, N> {
    pub fn new(output: W, style: Style, headings: [&'static str; N]) -> Self {
        let mut buffer = Vec::new();
        let encoder = match style {
            Style::Aligned => Encoder::Aligned(Aligned::new(headings)),
            Style::Csv => {
                csv::encode(&headings.map(Cell::Text), &mut buffer);
                Encoder::Csv
            }
            Style::JsonLines => Encoder::JsonLines,
        };
        Self { output, headings, encoder, buffer }
    }

    pub fn write(&mut self, row: [Cell<'_>; N]) -> io::Result<()> {
        match &mut self.encoder {
            Encoder::Aligned(table) => table.push(row),
            Encoder::Csv => csv::encode(&row, &mut self.buffer),
            Encoder::JsonLines => json_lines::encode(&self.headings, &row, &mut self.buffer),
        }
        if self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if let Encoder::Aligned(table) = &mut self.encoder {
            table.drain(|line| {
                self.buffer.extend_from_slice(line);
                if self.buffer.len() >= BUFFER_BYTES {
                    self.output.write_all(&self.buffer)?;
                    self.buffer.clear();
                }
                Ok(())
            })?;
        }
        self.output.write_all(&self.buffer)?;
        self.buffer.clear();
        self.output.flush()
    }
}

fn encode_number(number: i64, output: &mut Vec<u8>) {
    output.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(style: Style, rows: &[(&str, Option<i64>)]) -> String {
        let mut output = Vec::new();
        let mut writer = Writer::new(&mut output, style, ["name", "x"]);
        for &(name, x) in rows {
            writer.write([name.into(), x.into()]).unwrap();
        }
        writer.flush().unwrap();
        String::from_utf8(output).unwrap()
    }

    #[test]
    fn csv_defuses_formulas_in_text_but_leaves_negative_numbers() {
        let rows = [("=SUM(A1)", Some(-5)), ("-5", None), (" @x", None), ("a;=1", None)];
        assert_eq!(written(Style::Csv, &rows), "name,x\n'=SUM(A1),-5\n'-5,\n' @x,\n\"a;=1\",\n");
    }

    #[test]
    fn csv_keeps_commas_quotes_and_line_breaks_but_no_escape_code() {
        let rows = [("a, \"b\"\nc", Some(1)), ("\x1b[2J\r", Some(2))];
        let expected = "name,x\n\"a, \"\"b\"\"\nc\",1\n\\u{1b}[2J\\r,2\n";
        assert_eq!(written(Style::Csv, &rows), expected);
    }

    #[test]
    fn json_lines_give_back_every_name_and_number_exactly() {
        let name = "=\"K\u{f6}ln\"\\\n\x1b\x7f\u{9b}\u{202e}\u{1f600}";
        let text = written(Style::JsonLines, &[(name, Some(i64::MAX)), ("", None)]);
        let rows: Vec<serde_json::Value> =
            text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(rows[0], serde_json::json!({"name": name, "x": i64::MAX}));
        assert_eq!(rows[1], serde_json::json!({"name": null, "x": null}));
        assert!(!text.contains(['\x1b', '\x7f', '\u{9b}', '\u{202e}']));
    }

    #[test]
    fn a_table_aligns_by_width_on_screen_and_numbers_to_the_right() {
        let rows = [("東京都", Some(5)), ("Köln", Some(-120)), ("a\nb\t", None)];
        let expected = "name       x\n東京都     5\nKöln    -120\na\\nb\\t\n";
        assert_eq!(written(Style::Aligned, &rows), expected);
    }
}
