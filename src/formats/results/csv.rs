//! CSV that is safe to open in a spreadsheet.

use super::{Cell, encode_number};
use crate::formats::printable::printable_lines;

pub(super) fn encode(row: &[Cell<'_>], output: &mut Vec<u8>) {
    for (position, cell) in row.iter().enumerate() {
        if position > 0 {
            output.push(b',');
        }
        match *cell {
            Cell::Empty => {}
            Cell::Number(number) => encode_number(number, output),
            Cell::Text(text) => encode_text(text, output),
        }
    }
    output.push(b'\n');
}

fn encode_text(text: &str, output: &mut Vec<u8>) {
    let text = printable_lines(text);
    // Semicolons and tabs are quoted too: in many countries a spreadsheet splits cells there.
    let needs_quotes = text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b';' | b'\t'));
    if needs_quotes {
        output.push(b'"');
    }
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        output.push(b'\'');
    }
    if needs_quotes {
        output.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        output.push(b'"');
    } else {
        output.extend_from_slice(text.as_bytes());
    }
}
