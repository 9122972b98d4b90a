//! Reads bids on a thread of their own, and hands them over in batches.
//!
//! A batch is sent when it is full. On a pipe it is also sent whenever the reader is about to wait
//! for more input, so that a lone bid is answered at once.

use std::{
    cell::RefCell,
    io::{self, Read},
    thread,
};

use tokio::sync::mpsc;

use super::{batch::BidBatch, error::JobError};
use crate::{
    formats::{
        reporter::Reporter,
        tables::{BidReader, BidRow, ColumnsRead, Input, TableInput},
    },
    model::{Bid, Units},
};

/// How far the reader may get ahead of the job.
const WAITING_BATCHES: usize = 16;

thread_local! {
    /// The batch that is being filled. Each reader has a thread of its own, and shares the batch
    /// only with its input, which sends it before a read that may wait.
    static FILLING: RefCell<BidBatch> = RefCell::default();
}

/// The bids of one job, in order. Dropping it stops the reader at its next batch.
pub(crate) struct BidFeed {
    batches: mpsc::Receiver<Result<BidBatch, JobError>>,
    /// It is weak, so that the channel closes if the reader dies.
    own_sender: mpsc::WeakSender<Result<BidBatch, JobError>>,
    rows_received: u64,
    has_ended: bool,
    max_bids: u64,
    change: Option<BidChange>,
    pub(super) kept_headings: Vec<String>,
}

/// Other amounts for one of the bids, to see what would come of them.
#[derive(Clone, Debug)]
pub(crate) struct BidChange {
    /// The bid's position, from 0.
    pub index: u64,
    /// Its company is not used.
    pub bid: Bid,
}

impl BidFeed {
    /// The bids of a table that is all there, such as a file. This reads as far as the header.
    pub fn whole(
        table: TableInput,
        units: Option<Units>,
        reporter: &Reporter,
    ) -> Result<Self, JobError> {
        let (sender, feed) = Self::channel(reporter);
        let kept_headings = sender.start_table(table, units, reporter)?;
        Ok(Self { kept_headings, ..feed })
    }

    /// The bids of a table that may arrive slowly, such as a pipe. `as_table` gives `input` its
    /// name and its options. This reads as far as the header.
    pub fn open(
        as_table: impl FnOnce(Input) -> TableInput,
        input: Input,
        units: Option<Units>,
        reporter: &Reporter,
    ) -> Result<Self, JobError> {
        let (sender, feed) = Self::channel(reporter);
        let table = as_table(sender.send_before_reading(input));
        let kept_headings = sender.start_table(table, units, reporter)?;
        Ok(Self { kept_headings, ..feed })
    }

    /// Makes the job fail if there are more than `max_bids` rows.
    pub fn with_limit(self, max_bids: u64) -> Self {
        Self { max_bids, ..self }
    }

    /// Replaces the amounts of one row, be it valid or bad.
    pub fn with_change(self, change: BidChange) -> Self {
        Self { change: Some(change), ..self }
    }

    /// An empty feed, and the end at which a reader fills it.
    pub(super) fn channel(reporter: &Reporter) -> (BatchSender, Self) {
        let (sender, batches) = mpsc::channel(WAITING_BATCHES);
        let feed = Self {
            batches,
            own_sender: sender.downgrade(),
            rows_received: 0,
            has_ended: false,
            max_bids: u64::MAX,
            change: None,
            kept_headings: Vec::new(),
        };
        (BatchSender { sender, reporter: reporter.held_back() }, feed)
    }

    /// Returns a function that ends the feed with an error, for a thread that waits on an idle pipe.
    pub(super) fn interrupter(&self) -> impl Fn() + use<> {
        let sender = self.own_sender.clone();
        move || {
            // If the reader has ended or the channel is full, nobody is waiting on it.
            if let Some(sender) = sender.upgrade() {
                _ = sender.try_send(Err(JobError::ended()));
            }
        }
    }

    pub(super) fn changed_index(&self) -> Option<u64> {
        self.change.as_ref().map(|change| change.index)
    }

    /// The next batch, or `None` after the last one. A caller must stop at an error.
    pub(super) async fn next(&mut self) -> Option<Result<BidBatch, JobError>> {
        if self.has_ended {
            return None;
        }
        let received = self.batches.recv().await;
        Some(self.accept(received))
    }

    /// The same as [`next`](Self::next), outside a runtime.
    pub(super) fn blocking_next(&mut self) -> Option<Result<BidBatch, JobError>> {
        if self.has_ended {
            return None;
        }
        let received = self.batches.blocking_recv();
        Some(self.accept(received))
    }

    fn accept(
        &mut self,
        received: Option<Result<BidBatch, JobError>>,
    ) -> Result<BidBatch, JobError> {
        // A reader that dies must not be taken for one that has reached the end.
        let stopped = || JobError::Internal("the reading of the bids stopped short".to_owned());
        let mut batch = received.ok_or_else(stopped)??;
        self.has_ended = batch.is_last;

        let first_index = self.rows_received;
        batch.first_index = first_index;
        self.rows_received += batch.len() as u64;
        if self.rows_received > self.max_bids {
            let limit = self.max_bids;
            return Err(JobError::OverLimit(format!(
                "there are more than {limit} bids; the limit is {limit} (--max-bids-per-message)"
            )));
        }
        if let Some(change) = &self.change
            && (first_index..self.rows_received).contains(&change.index)
        {
            batch.change((change.index - first_index) as usize, &change.bid);
        }
        Ok(batch)
    }
}

/// A reader of bids in some format.
pub(super) trait BidRows: Send + 'static {
    /// The next row, or `None` at the end.
    fn next_bid(&mut self) -> Result<Option<BidRow<&str>>, JobError>;

    /// What has been read, if the format has columns.
    fn columns_read(&self) -> Option<ColumnsRead> {
        None
    }
}

impl BidRows for BidReader {
    #[inline(always)]
    fn next_bid(&mut self) -> Result<Option<BidRow<&str>>, JobError> {
        Ok(self.next_row()?)
    }

    fn columns_read(&self) -> Option<ColumnsRead> {
        Some(self.columns_read())
    }
}

/// The reader's end of a feed.
#[derive(Clone)]
pub(super) struct BatchSender {
    sender: mpsc::Sender<Result<BidBatch, JobError>>,
    /// The reader's warnings travel with their rows, so their place among the job's other messages
    /// does not depend on how far ahead the reader is.
    reporter: Reporter,
}

impl BatchSender {
    /// Wraps `input` so that the rows read so far are sent before each read, which may wait.
    pub fn send_before_reading(&self, input: Input) -> Input {
        Box::new(SendBeforeReading { input, sender: self.clone() })
    }

    /// Reads all of `rows` on a new thread.
    pub fn start(self, rows: impl BidRows) -> Result<(), JobError> {
        // The thread is not joined, because it may be waiting on a pipe that never ends.
        thread::Builder::new().spawn(move || self.send_all(rows)).map_err(JobError::no_thread)?;
        Ok(())
    }

    /// Returns the headings of the kept columns.
    fn start_table(
        self,
        table: TableInput,
        units: Option<Units>,
        reporter: &Reporter,
    ) -> Result<Vec<String>, JobError> {
        let opened = BidReader::open(table, units, &self.reporter);
        reporter.warn_all(self.reporter.take_warnings());
        let reader = opened?;
        let kept_headings = reader.kept_headings();
        self.start(reader)?;
        Ok(kept_headings)
    }

    fn send_all(self, mut rows: impl BidRows) {
        let read = self.push_all(&mut rows);
        FILLING.with_borrow_mut(|batch| {
            batch.is_last = read.is_ok();
            batch.columns_read = rows.columns_read();
        });
        self.send();
        if let Err(error) = read {
            _ = self.sender.blocking_send(Err(error));
        }
    }

    /// Reads to the end, or until the feed is dropped.
    fn push_all(&self, rows: &mut impl BidRows) -> Result<(), JobError> {
        FILLING.with(|filling| {
            while let Some(row) = rows.next_bid()? {
                filling.borrow_mut().push(&row);
                if filling.borrow().is_full() && !self.send() {
                    break;
                }
            }
            Ok(())
        })
    }

    /// Sends the batch that is being filled. Returns false if the feed has been dropped.
    fn send(&self) -> bool {
        let next = FILLING.with_borrow(BidBatch::with_same_room);
        let mut batch = FILLING.replace(next);
        batch.warnings = self.reporter.take_warnings();
        self.sender.blocking_send(Ok(batch)).is_ok()
    }
}

struct SendBeforeReading {
    input: Input,
    sender: BatchSender,
}

impl Read for SendBeforeReading {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let has_rows = FILLING.with_borrow(BidBatch::len) > 0;
        if has_rows && !self.sender.send() {
            return Err(io::Error::other(JobError::ended()));
        }
        self.input.read(buffer)
    }
}
