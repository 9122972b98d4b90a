//! The result of `quote`: a row for each bid, written while more bids are read.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use super::{
    batch::{RowBatch, Style},
    columns,
    value::Value,
    workbook::SheetLayout,
    writer::ResultWriter,
};
use crate::{
    formats::{
        amounts::{length, money, priced_length_text, road_price_in_force},
        tables::BadRow,
    },
    model::{BidRef, Instance, Quote, Units},
};

const INVALID_STATUS: &str = "invalid";

/// The word for `quote` in the column `status`.
pub(crate) fn status_of(quote: &Quote) -> &'static str {
    match quote {
        Quote::Cost(_) => "ok",
        Quote::Infeasible { .. } => "infeasible",
        Quote::Invalid { .. } => INVALID_STATUS,
    }
}

/// Why `quote` has no total. It is empty if there is one.
pub(crate) fn note_of(quote: &Quote) -> Cow<'_, str> {
    match quote {
        Quote::Cost(_) => Cow::Borrowed(""),
        Quote::Infeasible { min_airports } => Cow::Owned(needs_airports(*min_airports)),
        Quote::Invalid { message } => Cow::Borrowed(message),
    }
}

/// Why a bid is infeasible.
pub(crate) fn needs_airports(min_airports: u32) -> String {
    format!("the map needs at least {min_airports} airports")
}

/// Writes a row for each quote. Rows wait in memory until [`Self::flush`], and the result is whole
/// only after [`Self::finish`].
pub(crate) struct QuoteWriter<'a> {
    writer: ResultWriter<'a>,
    rows: RowBatch,
    units: Option<Units>,
    /// All infeasible bids on one map have the same note, so it is worded once.
    infeasible_note: Option<InfeasibleNote>,
}

struct InfeasibleNote {
    min_airports: u32,
    text: String,
}

impl<'a> QuoteWriter<'a> {
    pub fn new(output: &'a mut dyn Write, style: Style, instance: &Instance) -> Self {
        let units = instance.units;
        let road_price_note = |units| format!("Road prices are per {}.", priced_length_text(units));
        let layout = SheetLayout {
            subtitle: units.map(road_price_note).unwrap_or_default(),
            instance_id: Some(instance.id),
            ..SheetLayout::new("Quotes", columns::QUOTE, units)
        };
        let rows = RowBatch::new(style, layout.columns);
        let writer = ResultWriter::new(output, style, layout);
        Self { writer, rows, units, infeasible_note: None }
    }

    /// Appends a bid with its quote.
    pub fn push(&mut self, bid: BidRef<'_>, quote: &Quote) {
        let note = match *quote {
            Quote::Cost(_) => "",
            Quote::Infeasible { min_airports } => {
                self.infeasible_note.take_if(|note| note.min_airports != min_airports);
                let word = || InfeasibleNote { min_airports, text: needs_airports(min_airports) };
                &self.infeasible_note.get_or_insert_with(word).text
            }
            Quote::Invalid { ref message } => message,
        };
        let units = self.units;
        let cost = quote.cost();
        self.rows.push(&[
            bid.company.into(),
            money(bid.airport_cost, units).into(),
            bid.max_airports.into(),
            status_of(quote).into(),
            cost.map(|cost| money(cost.total, units)).into(),
            cost.map(|cost| cost.airports).into(),
            cost.map(|cost| length(cost.road_length, units)).into(),
            note.into(),
            road_price_in_force(bid.road_price, units).map(|price| money(price, units)).into(),
            cost.map(|cost| money(cost.road_cost, units)).into(),
            self.units.as_ref().map(Units::currency).into(),
        ]);
    }

    /// Appends a row of the bids' file that is no valid bid, with what could be read of it.
    pub fn push_bad(&mut self, row: &BadRow) {
        let units = self.units;
        self.rows.push(&[
            row.company.as_str().into(),
            row.airport_cost.map(|price| money(price, units)).into(),
            row.max_airports.into(),
            INVALID_STATUS.into(),
            Value::Empty,
            Value::Empty,
            Value::Empty,
            row.message.as_str().into(),
            row.road_price.map(|price| money(price, units)).into(),
            Value::Empty,
            self.units.as_ref().map(Units::currency).into(),
        ]);
    }

    /// Writes the waiting rows. In every style but a workbook, they can be read at once.
    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.write(&mut self.rows)?;
        self.writer.flush()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.write(&mut self.rows)?;
        self.writer.finish()
    }
}

/// Writes a result that has only one quote.
pub(crate) fn write_quote(
    output: &mut dyn Write,
    style: Style,
    bid: BidRef<'_>,
    quote: &Quote,
    instance: &Instance,
) -> io::Result<()> {
    let mut writer = QuoteWriter::new(output, style, instance);
    writer.push(bid, quote);
    writer.finish()
}
