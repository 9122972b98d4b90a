//! A table in a request, and how it reaches the readers of tables.

use std::{
    collections::VecDeque,
    io::{self, Read},
};

use bytes::{Buf, Bytes};
use serde_json::value::RawValue;
use tokio_util::sync::CancellationToken;

use super::{call::HttpCall, error::HttpError, query::ReadingQuery};
use crate::formats::tables::{MemoryMeter, TableInput, TableKind};

/// Every message about a row repeats its file's name, so a longer name is cut.
const MAX_FILE_NAME_CHARS: usize = 100;
/// A gzip file or a workbook may unpack to the size of the largest body, or else to this many times
/// its own size. Otherwise a small request could keep a thread busy for a long time.
const MAX_PACKING_RATIO: usize = 50;

#[derive(Clone)]
pub(super) struct Upload {
    /// What messages call the table.
    name: String,
    content: UploadContent,
}

#[derive(Clone)]
enum UploadContent {
    File(VecDeque<Bytes>),
    /// A JSON array with an object for each row.
    JsonRows(Box<RawValue>),
}

impl Upload {
    pub fn file(name: &str, blocks: VecDeque<Bytes>) -> Self {
        let name = name.chars().take(MAX_FILE_NAME_CHARS).collect();
        Self { name, content: UploadContent::File(blocks) }
    }

    pub fn json_rows(name: &str, rows: Box<RawValue>) -> Self {
        Self { name: name.to_owned(), content: UploadContent::JsonRows(rows) }
    }

    pub fn len(&self) -> usize {
        match &self.content {
            UploadContent::File(blocks) => blocks.iter().map(Bytes::len).sum(),
            UploadContent::JsonRows(rows) => rows.get().len(),
        }
    }

    /// The memory that a clone takes. Clones of a file share its blocks.
    pub fn bytes_of_a_copy(&self) -> usize {
        match self.content {
            UploadContent::File(_) => 0,
            UploadContent::JsonRows(_) => self.len(),
        }
    }

    /// Prepares the table to be read by the options in the query, and on the call's memory.
    pub fn into_input(self, kind: TableKind, call: &HttpCall) -> Result<TableInput, HttpError> {
        let mut options = ReadingQuery::read(&call.request.query).options()?.for_table(kind);
        let max_body_bytes = call.site.settings.max_http_body;
        let max_unpacked_bytes = max_body_bytes.max(self.len().saturating_mul(MAX_PACKING_RATIO));
        options.max_unpacked_bytes = Some(max_unpacked_bytes as u64);
        let memory = call.memory.clone();
        options.memory = MemoryMeter::new(move |bytes| memory.add_blocking(bytes));

        Ok(match self.content {
            UploadContent::JsonRows(rows) => TableInput::json_rows(&self.name, rows, options),
            UploadContent::File(blocks) => {
                let reader = BlockReader { blocks, cancelled: call.cancelled.clone() };
                TableInput::file(&self.name, Box::new(reader), options)
            }
        })
    }
}

/// Reads a file from memory, and fails once nobody waits for the result.
struct BlockReader {
    blocks: VecDeque<Bytes>,
    cancelled: CancellationToken,
}

impl Read for BlockReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.cancelled.is_cancelled() {
            return Err(io::Error::other("the request was cancelled"));
        }
        while self.blocks.front().is_some_and(Bytes::is_empty) {
            self.blocks.pop_front();
        }
        self.blocks.front_mut().map_or(Ok(0), |block| block.reader().read(buffer))
    }
}
