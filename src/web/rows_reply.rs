//! A reply whose rows are written by a job.
//!
//! As a file, it is only the rows. As JSON, it is an object with the rows and then further fields.
//! The rows come first and go straight into the reply, because there may be millions of them.

use std::io::{self, Write};

use serde::Serialize;

use super::{
    call::HttpCall, endpoint::HandlerResult, error::HttpError, media::MediaType,
    memory::ReplyBuffer, rows::RowKind,
};

pub(super) struct RowsReply<'a> {
    call: &'a HttpCall,
    output: ReplyBuffer,
}

impl<'a> RowsReply<'a> {
    pub fn begin(call: &'a HttpCall, kind: RowKind) -> io::Result<Self> {
        let mut output = call.reply_buffer();
        if call.request.media_type == MediaType::Json {
            write!(output, "{{\"{}\":", kind.key())?;
        }
        Ok(Self { call, output })
    }

    /// Where the job writes the rows.
    pub fn rows(&mut self) -> &mut dyn Write {
        &mut self.output
    }

    /// `other_fields` is called only for JSON, and must give a struct with at least one field.
    pub fn finish<T: Serialize>(
        mut self,
        other_fields: impl FnOnce() -> Result<T, HttpError>,
    ) -> HandlerResult {
        if self.call.request.media_type == MediaType::Json {
            let object = serde_json::to_string(&other_fields()?).map_err(io::Error::from)?;
            let after_brace = &object["{".len()..];
            writeln!(self.output, ",{after_brace}")?;
        }
        Ok(self.call.reply(self.output))
    }
}
