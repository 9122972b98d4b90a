//! The named fields of a body, whether it is a JSON object or a form.

use std::{collections::VecDeque, convert::Infallible, fmt};

use bytes::Bytes;
use futures_util::{FutureExt, stream};
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use serde::de::{self, Deserializer, MapAccess};
use serde_json::value::RawValue;

use super::{call::HttpCall, error::HttpError, upload::Upload};
use crate::model::quoted;

/// No route takes this many fields.
const MAX_FIELDS: usize = 16;
/// The longest value of a field that is not a table.
const MAX_FIELD_BYTES: usize = 4 << 10;
/// Our requests need three levels: the object, an array of rows, and a row. A row's spare keys may
/// have a few more.
const MAX_JSON_DEPTH: usize = 16;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A handler takes the fields that it knows, and then [`finish`](Self::finish) refuses any others.
#[derive(Default)]
pub(super) struct BodyFields {
    fields: Vec<BodyField>,
    asked_for: Vec<&'static str>,
}

struct BodyField {
    name: String,
    value: FieldValue,
}

enum FieldValue {
    /// A value of a JSON object, exactly as it was written.
    Json(Box<RawValue>),
    /// A part of a form, or a whole body.
    Part { file_name: Option<String>, content: VecDeque<Bytes> },
}

impl BodyFields {
    /// Reads a form, or else JSON, so that `curl --data` works without a content type.
    pub fn read(call: &HttpCall) -> Result<Self, HttpError> {
        let blocks = call.take_body();
        if blocks.is_empty() {
            return Ok(Self::default());
        }
        if call.request.headers.get(CONTENT_ENCODING).is_some_and(|coding| coding != "identity") {
            return Err(HttpError::bad_input(
                "JSON and forms take no Content-Encoding; a file in a form may be gzip",
            ));
        }

        // Parsing copies the body. Each step frees its input, so one more copy is all that it needs.
        let length = blocks.iter().map(Bytes::len).sum();
        call.memory.add_blocking(length)?;
        let body = join(blocks, length);
        if is_form(call) {
            Self::from_form(body, content_type(call))
        } else {
            Self::from_json("the body", &body)
        }
    }

    /// As [`read`](Self::read), but a body of any other content type is the file for `field`.
    pub fn read_or_file(call: &HttpCall, field: &str) -> Result<Self, HttpError> {
        if is_form(call) || has_content_type(call, "application/json") {
            return Self::read(call);
        }
        let content = call.take_body();
        if content.front().is_some_and(|start| opens_object_with(field, start)) {
            return Err(HttpError::bad_input(format!(
                "this body is read as a file, but it is JSON with the field `{field}`; send it \
                 with `Content-Type: application/json`"
            )));
        }
        let mut fields = Self::default();
        fields.add(field, FieldValue::Part { file_name: None, content })?;
        Ok(fields)
    }

    fn from_form(body: Vec<u8>, content_type: &str) -> Result<Self, HttpError> {
        let malformed = |cause| HttpError::bad_input(format!("the form is malformed: {cause}"));
        let boundary = multer::parse_boundary(content_type).map_err(malformed)?;
        let mut form = multer::Multipart::new(stream::iter([Ok::<_, Infallible>(body)]), boundary);

        let mut fields = Self::default();
        let read_parts = async {
            while let Some(mut part) = form.next_field().await.map_err(malformed)? {
                let mut content = VecDeque::new();
                while let Some(chunk) = part.chunk().await.map_err(malformed)? {
                    content.push_back(chunk);
                }
                let file_name = part.file_name().filter(|name| !name.is_empty());
                let value = FieldValue::Part { file_name: file_name.map(str::to_owned), content };
                fields.add(part.name().unwrap_or_default(), value)?;
            }
            Ok(())
        };
        // The whole form is here, so the parser waits only if the form is cut short.
        let cut_short = || Err(malformed(multer::Error::IncompleteStream));
        read_parts.now_or_never().unwrap_or_else(cut_short)?;
        Ok(fields)
    }

    /// `place` says what `json` is, for messages.
    fn from_json(place: &str, json: &[u8]) -> Result<Self, HttpError> {
        let json = json.strip_prefix(BYTE_ORDER_MARK).unwrap_or(json);
        if is_nested_deeper_than(MAX_JSON_DEPTH, json) {
            return Err(HttpError::bad_input(format!(
                "{place} nests its JSON more than {MAX_JSON_DEPTH} levels deep"
            )));
        }
        // serde's own message for another kind of value would repeat all of that value.
        if !json.trim_ascii_start().starts_with(b"{") {
            return Err(HttpError::bad_input(format!("{place} must be a JSON object")));
        }
        let mut parser = serde_json::Deserializer::from_slice(json);
        let parsed = parser.deserialize_map(ObjectVisitor);
        let whole = parsed.and_then(|fields| parser.end().map(|()| fields));
        whole.map_err(|cause| HttpError::bad_input(format!("{place} has bad JSON: {cause}")))
    }

    fn add(&mut self, name: &str, value: FieldValue) -> Result<(), HttpError> {
        if self.fields.iter().any(|field| field.name == name) {
            return Err(HttpError::bad_input(format!("the field {} is repeated", shown(name))));
        }
        if self.fields.len() == MAX_FIELDS {
            return Err(HttpError::bad_input(format!("there are more than {MAX_FIELDS} fields")));
        }
        self.fields.push(BodyField { name: name.to_owned(), value });
        Ok(())
    }

    /// `null` is absent, and so is what a browser sends for an input that was left empty.
    fn take(&mut self, name: &'static str) -> Option<FieldValue> {
        self.asked_for.push(name);
        let position = self.fields.iter().position(|field| field.name == name)?;
        let value = self.fields.remove(position).value;
        let is_absent = match &value {
            FieldValue::Json(json) => json.get() == "null",
            FieldValue::Part { file_name, content } => {
                file_name.is_none() && content.iter().all(Bytes::is_empty)
            }
        };
        (!is_absent).then_some(value)
    }

    /// A text, or a number or boolean exactly as it was written. An empty text is absent.
    pub fn text(&mut self, name: &'static str) -> Result<Option<String>, HttpError> {
        let Some(value) = self.take(name) else { return Ok(None) };
        let not_text = || HttpError::bad_input(format!("`{name}` must be a number, or UTF-8 text"));
        let written = String::from_utf8(short_content(name, &value)?).map_err(|_| not_text())?;
        let text = match (value, written.as_bytes().first()) {
            (FieldValue::Json(_), Some(b'[' | b'{')) => return Err(not_text()),
            (FieldValue::Json(_), Some(b'"')) => {
                serde_json::from_str(&written).map_err(|_| not_text())?
            }
            _ => written,
        };
        Ok((!text.is_empty()).then_some(text))
    }

    /// A yes or no, which is no when absent. A browser sends a ticked box as `on`.
    pub fn flag(&mut self, name: &'static str) -> Result<bool, HttpError> {
        match self.text(name)?.map(|text| text.to_ascii_lowercase()).as_deref() {
            Some("true" | "on" | "1") => Ok(true),
            Some("false" | "off" | "0") | None => Ok(false),
            Some(_) => Err(HttpError::bad_input(format!("`{name}` must be true or false"))),
        }
    }

    /// The fields of a JSON object within this body.
    pub fn object(&mut self, name: &'static str) -> Result<Option<Self>, HttpError> {
        let Some(value) = self.take(name) else { return Ok(None) };
        Self::from_json(&format!("`{name}`"), &short_content(name, &value)?).map(Some)
    }

    /// A table: an array of rows in JSON, or a file in a form.
    pub fn table(&mut self, name: &'static str) -> Result<Option<Upload>, HttpError> {
        match self.take(name) {
            None => Ok(None),
            Some(FieldValue::Json(rows)) if rows.get().starts_with('[') => {
                Ok(Some(Upload::json_rows(name, rows)))
            }
            Some(FieldValue::Json(_)) => {
                Err(HttpError::bad_input(format!("`{name}` must be an array of rows")))
            }
            Some(FieldValue::Part { file_name, content }) => {
                Ok(Some(Upload::file(file_name.as_deref().unwrap_or(name), content)))
            }
        }
    }

    /// Refuses any field that was not taken, since a misspelt one would be lost in silence.
    pub fn finish(self) -> Result<(), HttpError> {
        let Some(unknown) = self.fields.first() else { return Ok(()) };
        Err(HttpError::bad_input(format!(
            "the field {} is unknown; the fields here are {}",
            shown(&unknown.name),
            self.asked_for.join(", ")
        )))
    }
}

/// The value of a field that a request must have.
pub(super) fn required<T>(name: &str, value: Option<T>) -> Result<T, HttpError> {
    value.ok_or_else(|| HttpError::bad_input(format!("`{name}` is missing or empty")))
}

fn shown(field_name: &str) -> String {
    quoted(field_name, 64)
}

fn short_content(name: &str, value: &FieldValue) -> Result<Vec<u8>, HttpError> {
    let pieces: Vec<&[u8]> = match value {
        FieldValue::Json(json) => vec![json.get().as_bytes()],
        FieldValue::Part { content, .. } => content.iter().map(Bytes::as_ref).collect(),
    };
    if pieces.iter().map(|piece| piece.len()).sum::<usize>() > MAX_FIELD_BYTES {
        return Err(HttpError::bad_input(format!("`{name}` has over {MAX_FIELD_BYTES} bytes")));
    }
    Ok(pieces.concat())
}

fn join(blocks: VecDeque<Bytes>, length: usize) -> Vec<u8> {
    let mut joined = Vec::with_capacity(length);
    for block in blocks {
        joined.extend_from_slice(&block);
    }
    joined
}

fn content_type(call: &HttpCall) -> &str {
    let value = call.request.headers.get(CONTENT_TYPE);
    value.and_then(|value| value.to_str().ok()).unwrap_or_default()
}

fn has_content_type(call: &HttpCall, name: &str) -> bool {
    let without_parameters = content_type(call).split(';').next().unwrap_or_default();
    without_parameters.trim().eq_ignore_ascii_case(name)
}

fn is_form(call: &HttpCall) -> bool {
    has_content_type(call, "multipart/form-data")
}

fn opens_object_with(key: &str, json: &[u8]) -> bool {
    let inside = json.trim_ascii_start().strip_prefix(b"{").unwrap_or_default();
    inside.trim_ascii_start().starts_with(format!("\"{key}\"").as_bytes())
}

/// serde_json has a limit on depth, but does not apply it to the values that it leaves raw.
fn is_nested_deeper_than(max_depth: usize, json: &[u8]) -> bool {
    let mut depth = 0_usize;
    let mut is_in_string = false;
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => is_in_string = !is_in_string,
            b'\\' if is_in_string => _ = bytes.next(),
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > max_depth {
            return true;
        }
    }
    false
}

/// Collects an object's fields one at a time, so that it stops at the first that is too many.
struct ObjectVisitor;

impl<'de> de::Visitor<'de> for ObjectVisitor {
    type Value = BodyFields;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<BodyFields, A::Error> {
        let mut fields = BodyFields::default();
        while let Some((name, value)) = object.next_entry::<String, _>()? {
            fields.add(&name, FieldValue::Json(value)).map_err(de::Error::custom)?;
        }
        Ok(fields)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_are_not_nesting() {
        assert!(!is_nested_deeper_than(2, br#"{"a": ["[[[\"[[", "\\"], "b": []}"#));
        assert!(is_nested_deeper_than(2, br#"{"a": ["\\", []]}"#));
    }

    #[test]
    fn a_number_keeps_every_digit_that_was_written() {
        let json = br#"{"a": 9007199254740993.10, "b": "\u00e9", "c": null, "d": ""}"#;
        let mut fields = BodyFields::from_json("it", json).unwrap();
        let texts = ["a", "b", "c", "d"].map(|name| fields.text(name).unwrap());
        assert_eq!(texts, [Some("9007199254740993.10".into()), Some("é".into()), None, None]);
    }
}
