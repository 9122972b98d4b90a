//! Tells what a file is by its first bytes, never by its name, which a pipe does not have.

use std::{
    io::{self, Cursor, Read},
    str::FromStr,
};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Problem;

/// The bytes of a file or a pipe.
pub(crate) type Input = Box<dyn Read + Send>;

/// How a text file's bytes stand for characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub(super) fn name(self) -> &'static str {
        self.0.name()
    }
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_lowercase();
        // The names that Windows and Python use, where the web's standard lacks them.
        let label = match text.as_str() {
            "cp874" => "windows-874",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "macroman" | "mac-roman" => "macintosh",
            "utf-8-sig" => "utf-8",
            label => label,
        };
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        encoding.map(Self).ok_or("use a name such as utf-8, utf-16le, windows-1251, cp932 or gbk")
    }
}

pub(super) enum Sniffed {
    Workbook(Input),
    /// UTF-8 that was converted from this encoding, or else the file's own bytes.
    Text(Input, Option<Encoding>),
}

/// A byte-order mark outranks `stated`: the file knows best.
pub(super) fn sniff(mut input: Input, stated: Option<Encoding>) -> Result<Sniffed, Problem> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    let whole = |start, rest| -> Input { Box::new(io::Read::chain(Cursor::new(start), rest)) };
    let encoding = match start.as_slice() {
        b"PK\x03\x04" => return Ok(Sniffed::Workbook(whole(start, input))),
        [0xd0, 0xcf, 0x11, 0xe0] => {
            return Err(Problem::Foreign("an old .xls workbook, or one with a password"));
        }
        [0x1f, 0x8b, ..] => return Err(Problem::Foreign("compressed with gzip")),
        b"%PDF" => return Err(Problem::Foreign("a PDF")),
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return Err(Problem::Foreign("in UTF-32")),
        [0xef, 0xbb, 0xbf, ..] => {
            start.drain(..3);
            None
        }
        [0xff, 0xfe, ..] => Some(Encoding(UTF_16LE)),
        [0xfe, 0xff, ..] => Some(Encoding(UTF_16BE)),
        _ if stated.is_some() => stated,
        [1..=255, 0, 1..=255, 0] => Some(Encoding(UTF_16LE)),
        [0, 1..=255, 0, 1..=255] => Some(Encoding(UTF_16BE)),
        _ => None,
    };
    let mut input = whole(start, input);
    if let Some(Encoding(from)) = encoding {
        let mut decoder = DecodeReaderBytesBuilder::new();
        input = Box::new(decoder.encoding(Some(from)).strip_bom(true).build(input));
    }
    Ok(Sniffed::Text(input, encoding))
}
