//! Reads bids on a thread of their own, and hands them on in batches.
//!
//! A batch leaves when it is full, and also whenever the reader goes back to its input for more.
//! So a file moves thousands of bids at a time, and a lone bid on a pipe does not wait for company.

use std::{
    io::{self, Read},
    mem,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

use anyhow::{Context, ensure};
use tokio::sync::{mpsc, oneshot};
use tokio_stream::{Stream, wrappers::ReceiverStream};

use super::input::{self, ReadArgs};
use crate::{
    formats::tables::{BadRow, BidReader, Input, TableInput, TableKind, WarningSink},
    model::Bid,
};

const BATCH_BIDS: usize = 2000;
const WAITING_BATCHES: usize = 2;

type NextRow = Box<dyn FnMut() -> anyhow::Result<Option<Result<Bid, BadRow>>> + Send>;

/// Consecutive rows.
#[derive(Default)]
pub(super) struct Batch {
    /// One for each row. A bad row has an invalid bid, so that the server counts as the file does.
    pub bids: Vec<Bid>,
    /// The bad rows, each with its position among all rows, from 0.
    pub bad_rows: Vec<(u64, BadRow)>,
}

/// Bids that are ready to be read.
pub(super) struct Feed {
    next_row: NextRow,
    outbox: Outbox,
}

/// How the reading ended. The stream of batches ends early if it fails, so this must be asked.
#[must_use]
pub(super) struct Reading(oneshot::Receiver<anyhow::Result<()>>);

impl Reading {
    pub async fn finish(self) -> anyhow::Result<()> {
        self.0.await.context("reading the bids stopped short")?
    }
}

impl Feed {
    /// Reads as far as the header.
    pub fn from_table(path: &Path, reading: &ReadArgs) -> anyhow::Result<Self> {
        let (file, input) = input::open(path)?;
        let (outbox, input) = Outbox::watching(input);
        let mut reader = BidReader::open(
            TableInput::file(&file, input, reading.options(TableKind::Bids)),
            None,
            &WarningSink::new(super::report::warning),
        )?;
        Ok(outbox.feed(move || Ok(reader.next_row()?.map(|row| row.map(|bid| bid.to_bid())))))
    }

    pub fn start(self) -> (impl Stream<Item = Batch> + Send + 'static, Reading) {
        let (sender, batches) = mpsc::channel(WAITING_BATCHES);
        let (finished, reading) = oneshot::channel();
        self.outbox.lock().sender = Some(sender);
        // Not a blocking task: the runtime would wait at exit for a pipe that may never end.
        thread::spawn(move || finished.send(self.run()));
        (ReceiverStream::new(batches), Reading(reading))
    }

    /// Reads to the end only to see that the file is whole.
    pub fn discard(mut self) -> anyhow::Result<()> {
        while (self.next_row)()?.is_some() {}
        Ok(())
    }

    fn run(mut self) -> anyhow::Result<()> {
        let result = self.push_all();
        self.outbox.lock().send();
        result
    }

    fn push_all(&mut self) -> anyhow::Result<()> {
        while let Some(row) = (self.next_row)()? {
            let mut pending = self.outbox.lock();
            ensure!(pending.sender.is_some(), "the server stopped taking bids before their end");
            pending.push(row);
        }
        Ok(())
    }
}

/// The batch being filled, shared by the reader and the input beneath it.
#[derive(Clone, Default)]
pub(super) struct Outbox(Arc<Mutex<Pending>>);

impl Outbox {
    /// An outbox, and `input` made to empty it before each read.
    pub fn watching(input: Input) -> (Self, Input) {
        let outbox = Self::default();
        (outbox.clone(), Box::new(Watched { input, outbox }))
    }

    /// A feed of the rows that `next_row` reads from the watched input.
    pub fn feed(
        self,
        next_row: impl FnMut() -> anyhow::Result<Option<Result<Bid, BadRow>>> + Send + 'static,
    ) -> Feed {
        Feed { next_row: Box::new(next_row), outbox: self }
    }

    fn lock(&self) -> MutexGuard<'_, Pending> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
struct Pending {
    batch: Batch,
    rows: u64,
    sender: Option<mpsc::Sender<Batch>>,
}

impl Pending {
    fn push(&mut self, row: Result<Bid, BadRow>) {
        self.batch.bids.push(row.unwrap_or_else(|bad_row| {
            self.batch.bad_rows.push((self.rows, bad_row));
            Bid::default()
        }));
        self.rows += 1;
        if self.batch.bids.len() == BATCH_BIDS {
            self.send();
        }
    }

    fn send(&mut self) {
        if !self.batch.bids.is_empty() {
            let batch = mem::take(&mut self.batch);
            self.sender = self.sender.take().filter(|sender| sender.blocking_send(batch).is_ok());
        }
    }
}

struct Watched {
    input: Input,
    outbox: Outbox,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.outbox.lock().send();
        self.input.read(buffer)
    }
}
