//! A row for each bid, written while more are read.

use std::{io::Write, sync::Arc};

use super::{
    backend::Backend,
    batch::{BidCounts, QuotedRow},
    error::JobError,
    feed::BidFeed,
    reporter::Reporter,
    wording::count_of_bids,
};
use crate::formats::results::{QuoteWriter, Style};

/// Writes each bid's quote to `output`, in the order of the bids. After an error, `output` may hold
/// some of the rows.
pub(crate) fn quote(
    backend: &Backend<'_>,
    feed: BidFeed,
    output: &mut dyn Write,
    style: Style,
    reporter: &Arc<dyn Reporter>,
) -> Result<BidCounts, JobError> {
    let mut writer = QuoteWriter::new(output, style, backend.instance.units);
    let counts = backend.quote_all(feed, reporter.as_ref(), &mut |batch, quotes| {
        for row in batch.with_quotes(quotes) {
            match row {
                QuotedRow::Bid(bid, quote) => writer.write(bid, quote)?,
                QuotedRow::Bad(bad_row) => writer.write_bad(bad_row)?,
            }
        }
        // The next batch may be long in coming, and somebody may be waiting for these rows.
        if !quotes.is_empty() {
            writer.flush()?;
        }
        Ok(())
    })?;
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
