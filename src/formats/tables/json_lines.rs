//! JSON Lines: an object on each line, whose keys are that row's own header.

use std::{borrow::Cow, fmt, io};

use serde::{
    Deserializer as _,
    de::{MapAccess, Visitor},
};
use serde_json::value::RawValue;

use super::{
    lines::{Line, Lines},
    row::{Cell, Row, trim},
};

pub(super) struct JsonLines {
    lines: Lines,
    line: Line,
}

impl JsonLines {
    pub fn new(lines: Lines) -> Self {
        Self { lines, line: Line::default() }
    }

    /// Fills `keys` and `values` from the next line. Returns false at the end.
    pub fn next_object(&mut self, keys: &mut Row, values: &mut Row) -> io::Result<bool> {
        if !self.lines.read(&mut self.line)? {
            return Ok(false);
        }
        keys.reset(self.line.number);
        values.reset(self.line.number);
        let text = trim(&self.line.text);
        if self.line.is_too_long {
            values.flaw = Some(Line::too_long());
        } else if !text.is_empty() {
            let mut json = serde_json::Deserializer::from_str(text);
            let parsed = json.deserialize_map(Members { keys, values }).and_then(|()| json.end());
            if let Err(error) = parsed {
                values.reset(self.line.number);
                values.flaw = Some(format!(
                    "not a JSON object (see character {}); write one whole object on each line",
                    error.column().max(1)
                ));
            }
        }
        Ok(true)
    }
}

/// Keeps repeated keys, which a map would drop, and numbers as written, which a float would round.
struct Members<'a> {
    keys: &'a mut Row,
    values: &'a mut Row,
}

impl<'de> Visitor<'de> for Members<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let text = |raw| text_of(raw).map_err(serde::de::Error::custom);
        while let Some((key, value)) = members.next_entry::<&RawValue, &RawValue>()? {
            let is_number = !value.get().starts_with('"');
            self.keys.push_text(&text(key)?);
            self.values.push(Cell { text: &text(value)?, is_number });
        }
        Ok(())
    }
}

/// A string's characters, nothing for `null`, and any other value as it is written.
fn text_of(value: &RawValue) -> serde_json::Result<Cow<'_, str>> {
    let raw = value.get();
    match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if inside.contains('\\') => serde_json::from_str(raw).map(Cow::Owned),
        Some(inside) => Ok(inside.into()),
        None if raw == "null" => Ok("".into()),
        None => Ok(raw.into()),
    }
}
