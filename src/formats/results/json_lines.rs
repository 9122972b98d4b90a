//! JSON Lines: the one form that repeats every name exactly.

use super::{Cell, encode_number};
use crate::formats::printable::is_command;

pub(super) fn encode(keys: &[&str], row: &[Cell<'_>], output: &mut Vec<u8>) {
    for (position, (key, cell)) in keys.iter().zip(row).enumerate() {
        output.extend_from_slice(if position == 0 { b"{\"" } else { b",\"" });
        output.extend_from_slice(key.as_bytes());
        output.extend_from_slice(b"\":");
        match *cell {
            Cell::Empty => output.extend_from_slice(b"null"),
            Cell::Number(number) => encode_number(number, output),
            Cell::Text(text) => encode_text(text, output),
        }
    }
    output.extend_from_slice(b"}\n");
}

/// Escapes more than JSON demands, because a terminal also obeys some codes beyond ASCII.
fn encode_text(text: &str, output: &mut Vec<u8>) {
    output.push(b'"');
    for c in text.chars() {
        match c {
            '"' => output.extend_from_slice(b"\\\""),
            '\\' => output.extend_from_slice(b"\\\\"),
            ' '..='~' => output.push(c as u8),
            _ if is_command(c) => output.extend(format!("\\u{:04x}", u32::from(c)).bytes()),
            _ => output.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    output.push(b'"');
}
