//! Quotes on the wire, as rows and as columns.

use std::borrow::Cow;

use prost::Message;

use super::{
    convert::RoadCostOnWire,
    encoded::Encoded,
    error::{BadReply, Malformed},
    fields::{CostField, InfeasibleField, QuoteColumnsField, QuoteField, QuoteStreamResponseField},
    pb::{self, quote::Outcome},
    reader::MessageReader,
    writer::{MessageWriter, sfixed64s_bytes},
};
use crate::model::{InstanceId, MAX_NAME_BYTES, Quote, cut};

/// Room for all of a response but its answers.
const HEAD_BYTES: usize = 112;

/// Writes a `QuoteStreamResponse` straight into its bytes.
pub(crate) struct QuoteResponseWriter {
    response: MessageWriter,
}

impl QuoteResponseWriter {
    /// `answer_bytes` is about how many bytes the answers will take.
    pub fn new(instance_id: Option<InstanceId>, first_index: u64, answer_bytes: usize) -> Self {
        let mut response = MessageWriter::with_capacity(HEAD_BYTES + answer_bytes);
        if let Some(id) = instance_id {
            response.string(QuoteStreamResponseField::InstanceId, &id.to_string());
        }
        response.int64(QuoteStreamResponseField::FirstIndex, first_index as i64);
        Self { response }
    }

    pub fn len(&self) -> usize {
        self.response.len()
    }

    #[inline]
    pub fn put_row(&mut self, company: &str, quote: Quote, road_cost_on_wire: RoadCostOnWire) {
        self.response.message(QuoteStreamResponseField::Quotes, |row| {
            row.string(QuoteField::Company, cut(company, MAX_NAME_BYTES));
            write_outcome(Outcome::new(quote, road_cost_on_wire), row);
        });
    }

    /// A response has one column of totals, or none.
    pub fn put_column(&mut self, totals: &[i64]) {
        let bytes = sfixed64s_bytes(QuoteColumnsField::Totals, totals);
        self.response.start_delimited(QuoteStreamResponseField::Columns, bytes);
        self.response.sfixed64s(QuoteColumnsField::Totals, totals);
    }

    pub fn finish(self) -> Encoded<pb::QuoteStreamResponse> {
        Encoded::new(self.response.finish())
    }
}

#[inline]
fn write_outcome(outcome: Outcome, row: &mut MessageWriter) {
    match outcome {
        Outcome::Cost(pb::Cost { total, airports, road_length, road_cost }) => {
            row.message(QuoteField::Cost, |cost| {
                cost.int64(CostField::Total, total);
                cost.int64(CostField::Airports, airports.into());
                cost.int64(CostField::RoadLength, road_length);
                cost.int64(CostField::RoadCost, road_cost);
            });
        }
        Outcome::Infeasible(pb::Infeasible { min_airports }) => {
            row.message(QuoteField::Infeasible, |infeasible| {
                infeasible.int64(InfeasibleField::MinAirports, min_airports.into());
            });
        }
        Outcome::Invalid(invalid) => row.generated_message(QuoteField::Invalid, &invalid),
    }
}

/// The fields of a `QuoteStreamResponse` beside its answers.
#[derive(Default)]
pub(crate) struct QuoteResponseHead {
    pub instance_id: String,
    pub first_index: i64,
}

impl Encoded<pb::QuoteStreamResponse> {
    /// Appends the response's rows to `quotes`.
    pub fn read_rows(
        &self,
        road_cost_on_wire: RoadCostOnWire,
        quotes: &mut Vec<Quote>,
    ) -> Result<QuoteResponseHead, BadReply> {
        let read_row = |row| {
            let outcome = read_outcome(row)?.ok_or(BadReply::Missing("outcome"))?;
            quotes.push(outcome.into_model(road_cost_on_wire)?);
            Ok(())
        };
        self.read(read_row, &mut Cow::default())
    }

    /// Appends the response's column to `totals`.
    pub fn read_column(&self, totals: &mut Vec<i64>) -> Result<QuoteResponseHead, BadReply> {
        let mut column = Cow::default();
        let head = self.read(|_| Err(BadReply::OutOfStep), &mut column)?;
        totals.extend(column.as_chunks().0.iter().copied().map(i64::from_le_bytes));
        Ok(head)
    }

    fn read<'a>(
        &'a self,
        mut read_row: impl FnMut(MessageReader<'a>) -> Result<(), BadReply>,
        column: &mut Cow<'a, [u8]>,
    ) -> Result<QuoteResponseHead, BadReply> {
        let mut head = QuoteResponseHead::default();
        let mut response = MessageReader::new(&self.bytes);
        while let Some(field) = response.next_field()? {
            match field {
                QuoteStreamResponseField::InstanceId => {
                    head.instance_id = response.string()?.into()
                }
                QuoteStreamResponseField::FirstIndex => head.first_index = response.int64()?,
                QuoteStreamResponseField::Quotes => read_row(response.message()?)?,
                QuoteStreamResponseField::Columns => read_totals(response.message()?, column)?,
            }
        }
        Ok(head)
    }
}

fn read_totals<'a>(
    mut message: MessageReader<'a>,
    totals: &mut Cow<'a, [u8]>,
) -> Result<(), Malformed> {
    while let Some(field) = message.next_field()? {
        match field {
            QuoteColumnsField::Totals => message.append_sfixed64s(totals)?,
        }
    }
    Ok(())
}

/// As protobuf demands, the last kind of outcome counts, and a repeat of one kind is merged into it.
#[inline]
fn read_outcome(mut row: MessageReader) -> Result<Option<Outcome>, Malformed> {
    let mut outcome = None;
    while let Some(field) = row.next_field()? {
        match field {
            // The client knows the company of its own bid.
            QuoteField::Company => _ = row.string()?,
            QuoteField::Cost => {
                let mut cost = match outcome {
                    Some(Outcome::Cost(earlier)) => earlier,
                    _ => pb::Cost::default(),
                };
                read_cost(row.message()?, &mut cost)?;
                outcome = Some(Outcome::Cost(cost));
            }
            QuoteField::Infeasible => {
                let mut infeasible = match outcome {
                    Some(Outcome::Infeasible(earlier)) => earlier,
                    _ => pb::Infeasible::default(),
                };
                read_infeasible(row.message()?, &mut infeasible)?;
                outcome = Some(Outcome::Infeasible(infeasible));
            }
            QuoteField::Invalid => {
                let mut invalid = match outcome {
                    Some(Outcome::Invalid(earlier)) => earlier,
                    _ => pb::Invalid::default(),
                };
                invalid.merge(row.message()?.rest())?;
                outcome = Some(Outcome::Invalid(invalid));
            }
        }
    }
    Ok(outcome)
}

#[inline]
fn read_cost(mut message: MessageReader, cost: &mut pb::Cost) -> Result<(), Malformed> {
    while let Some(field) = message.next_field()? {
        match field {
            CostField::Total => cost.total = message.int64()?,
            CostField::Airports => cost.airports = message.int32()?,
            CostField::RoadLength => cost.road_length = message.int64()?,
            CostField::RoadCost => cost.road_cost = message.int64()?,
        }
    }
    Ok(())
}

#[inline]
fn read_infeasible(
    mut message: MessageReader,
    infeasible: &mut pb::Infeasible,
) -> Result<(), Malformed> {
    while let Some(field) = message.next_field()? {
        match field {
            InfeasibleField::MinAirports => infeasible.min_airports = message.int32()?,
        }
    }
    Ok(())
}
