//! A text file's lines, with any line ends, in bounded memory.

use std::{
    collections::VecDeque,
    io::{self, BufRead, BufReader},
    mem,
};

use encoding_rs::WINDOWS_1252;

use super::{Encoding, Input, Origin};
use crate::model::quoted;

/// The longest line that is read. A spreadsheet's cell holds 32,767 characters at most.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
const BUFFER_BYTES: usize = 64 << 10;

/// A line without its end.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    /// Counted from 1.
    pub number: u64,
    /// Empty if the line is too long.
    pub text: String,
    pub is_too_long: bool,
}

impl Line {
    pub fn too_long() -> String {
        format!("the row has over {MAX_LINE_BYTES} bytes; check that the file is a table")
    }
}

pub(super) struct Lines {
    input: BufReader<Input>,
    origin: Origin,
    /// What the input was converted from, if anything.
    encoding: Option<Encoding>,
    unread: VecDeque<Line>,
    count: u64,
    /// The last line ended in CR, so an LF that follows is part of its end. Looking ahead for that
    /// LF would keep a lone line on a pipe waiting.
    after_cr: bool,
    /// A terminal reports its end only once.
    is_at_end: bool,
    has_warned: bool,
}

impl Lines {
    pub fn new(input: Input, encoding: Option<Encoding>, origin: Origin) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_BYTES, input),
            origin,
            encoding,
            unread: VecDeque::new(),
            count: 0,
            after_cr: false,
            is_at_end: false,
            has_warned: false,
        }
    }

    /// Fills `line` with the next one. Returns false at the end.
    pub fn read(&mut self, line: &mut Line) -> io::Result<bool> {
        if let Some(unread) = self.unread.pop_front() {
            *line = unread;
            return Ok(true);
        }
        let mut bytes = mem::take(&mut line.text).into_bytes();
        bytes.clear();
        if !self.read_bytes(&mut bytes)? {
            return Ok(false);
        }
        self.count += 1;
        line.number = self.count;
        line.is_too_long = bytes.len() > MAX_LINE_BYTES;
        if !line.is_too_long {
            line.text = self.decode(bytes);
        }
        Ok(true)
    }

    /// Makes `line` the next one to be read.
    pub fn unread(&mut self, line: Line) {
        self.unread.push_front(line);
    }

    /// Reads to the end of a line, but stops keeping it once it is too long.
    fn read_bytes(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        while !self.is_at_end {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            self.is_at_end = buffer.is_empty();
            if mem::take(&mut self.after_cr) && buffer.starts_with(b"\n") {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let (part, rest) = buffer.split_at(end.unwrap_or(buffer.len()));
            if bytes.len() <= MAX_LINE_BYTES {
                bytes.extend_from_slice(part);
            }
            self.after_cr = rest.starts_with(b"\r");
            let used = part.len() + usize::from(end.is_some());
            self.input.consume(used);
            if end.is_some() {
                return Ok(true);
            }
        }
        Ok(!bytes.is_empty())
    }

    fn decode(&mut self, bytes: Vec<u8>) -> String {
        match (String::from_utf8(bytes), self.encoding) {
            (Ok(text), Some(encoding)) if text.contains(char::REPLACEMENT_CHARACTER) => {
                self.warn_once(&format!("not valid {}", encoding.name()), &text);
                text
            }
            (Ok(text), _) => text,
            (Err(error), _) => {
                let mut text = String::new();
                for chunk in error.as_bytes().utf8_chunks() {
                    text += chunk.valid();
                    text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
                }
                self.warn_once("not UTF-8, so taken as windows-1252", &text);
                text
            }
        }
    }

    fn warn_once(&mut self, what: &str, text: &str) {
        if !mem::replace(&mut self.has_warned, true) {
            let text = quoted(text, 80);
            let message = format!("{what}: {text}; if that looks wrong, set --encoding");
            self.origin.warn(self.count, &message);
        }
    }
}
