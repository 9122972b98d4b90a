//! A row for each bid, written while more are read.

use std::{io::Write, sync::Arc};

use super::{
    backend::Backend,
    batch::{BidCounts, QuotedBatch, QuotedRow},
    error::JobError,
    feed::BidFeed,
    reporter::Reporter,
    stages::run_stages,
    wording::count_of_bids,
};
use crate::{
    formats::results::{QuoteBatch, QuoteWriter, Style},
    model::Units,
};

/// Writes each bid's quote to `output`, in the order of the bids. After an error, `output` may hold
/// some of the rows.
///
/// Formatting the rows is the longest step, so it has threads of its own. GAIN
pub(crate) fn quote(
    backend: &Backend<'_>,
    feed: BidFeed,
    output: &mut dyn Write,
    style: Style,
    reporter: &Arc<dyn Reporter>,
) -> Result<BidCounts, JobError> {
    let units = backend.instance.units;
    let mut writer = QuoteWriter::new(output, style, &backend.instance);
    let mut counts = BidCounts::default();
    let stop_reading = feed.interrupter();
    run_stages(
        |emit| backend.quote_all(feed, emit),
        |batch| FormattedBatch::new(batch, style, units),
        |formatted| {
            formatted.source.report_warnings(reporter.as_ref());
            counts.add(&formatted.source);
            formatted.write(&mut writer).inspect_err(|_| stop_reading())
        },
    )?;
    writer.finish()?;

    if counts.invalid > 0 {
        reporter.warning(&format!(
            "{} of {} invalid; the note in each row says why",
            counts.invalid,
            count_of_bids(counts.bids)
        ));
    }
    Ok(counts)
}

/// A batch, and its rows as they will be written.
struct FormattedBatch {
    source: QuotedBatch,
    rows: QuoteBatch,
}

impl FormattedBatch {
    fn new(source: QuotedBatch, style: Style, units: Option<Units>) -> Self {
        let mut rows = QuoteBatch::new(style, units);
        for row in source.rows() {
            match row {
                QuotedRow::Bid(bid, quote) => rows.push(bid, quote),
                QuotedRow::Bad(bad_row) => rows.push_bad(bad_row),
            }
        }
        Self { source, rows }
    }

    fn write(mut self, writer: &mut QuoteWriter<'_>) -> Result<(), JobError> {
        if !self.source.is_empty() {
            writer.write(&mut self.rows)?;
        }
        Ok(())
    }
}
