//! A row for each bid, written while more are read.

use super::{
    backend::Backend,
    batch::{BidCounts, QuotedBatch},
    error::JobError,
    feed::BidFeed,
};
use crate::{
    formats::{
        pipeline::run_pipeline,
        reporter::Reporter,
        results::{Output, QuoteWriter},
    },
    model::{Warning, WarningCode, count_of_bids},
};

/// Writes each bid's quote to `output`, in the order of the bids. After an error, `output` may hold
/// some of the rows.
///
/// Writing is the longest step, so this thread does nothing else.
pub(crate) fn quote(
    backend: &Backend<'_>,
    feed: BidFeed,
    output: Output<'_>,
    reporter: &Reporter,
) -> Result<BidCounts, JobError> {
    let mut writer = QuoteWriter::new(output, &backend.instance, &feed.kept_headings);
    let mut counts = BidCounts::default();
    let stop_reading = feed.interrupter();
    run_pipeline(
        |emit| backend.quote_all(feed, emit),
        |mut batch| {
            reporter.warn_all(batch.batch.warnings.drain(..));
            counts.add(&batch);
            write_batch(batch, &mut writer).inspect_err(|_| stop_reading())
        },
    )?;
    writer.finish()?;

    if counts.excluded > 0 {
        reporter.note(format!("excluded: {} of {}", counts.excluded, count_of_bids(counts.bids)));
    }
    if counts.invalid > 0 {
        let finding = format!("{} of {} invalid", counts.invalid, count_of_bids(counts.bids));
        let warning = Warning::new(WarningCode::InvalidBids, finding);
        reporter.warn(warning.with_hint("the note in each row says why"));
    }
    Ok(counts)
}

fn write_batch(mut batch: QuotedBatch, writer: &mut QuoteWriter<'_>) -> Result<(), JobError> {
    if batch.batch.len() == 0 {
        return Ok(());
    }
    writer.write(batch.take_rows())?;
    // The next batch may be long in coming, and somebody may be waiting for these rows.
    Ok(writer.flush()?)
}
