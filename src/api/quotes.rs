//! Quotes on the wire, as rows and as columns.

use prost::Message;

use super::{
    columns::AnswerColumns,
    convert::RoadCostOnWire,
    encoded::Encoded,
    error::{BadReply, Malformed},
    fields::{CostField, InfeasibleField, QuoteColumnsField, QuoteField, QuoteStreamResponseField},
    pb::{self, quote::Outcome},
    reader::MessageReader,
    writer::{MessageWriter, fixed_field_bytes},
};
use crate::model::{Cost, InstanceId, MAX_NAME_BYTES, Quote, cut};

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

    /// Adds `count` totals, whose little-endian bytes the caller fills in. To copy them in from a
    /// list would take a stream 8% longer. A response has columns once, or not at all.
    pub fn room_for_totals(&mut self, count: usize) -> &mut [[u8; 8]] {
        let bytes = fixed_field_bytes(QuoteColumnsField::Totals, count * size_of::<i64>());
        self.response.start_delimited(QuoteStreamResponseField::Columns, bytes);
        self.response.room_for_fixed(QuoteColumnsField::Totals, count)
    }

    /// Adds the totals with the columns of `details`.
    pub fn put_costs(&mut self, costs: &[Cost], road_cost_on_wire: RoadCostOnWire) {
        use QuoteColumnsField::{Airports, RoadCosts, RoadLengths, Totals};

        let with_road_costs = match road_cost_on_wire {
            RoadCostOnWire::Sent => costs,
            RoadCostOnWire::Omitted => &[],
        };
        let bytes = fixed_field_bytes(Totals, costs.len() * size_of::<i64>())
            + fixed_field_bytes(Airports, costs.len() * size_of::<u32>())
            + fixed_field_bytes(RoadLengths, costs.len() * size_of::<i64>())
            + fixed_field_bytes(RoadCosts, with_road_costs.len() * size_of::<i64>());
        self.response.start_delimited(QuoteStreamResponseField::Columns, bytes);
        self.put_column(Totals, costs, |cost| cost.total.to_le_bytes());
        self.put_column(Airports, costs, |cost| cost.airports.to_le_bytes());
        self.put_column(RoadLengths, costs, |cost| cost.road_length.to_le_bytes());
        self.put_column(RoadCosts, with_road_costs, |cost| cost.road_cost.to_le_bytes());
    }

    /// How many bytes [`put_costs`](Self::put_costs) writes for each bid.
    pub fn bytes_per_cost(road_cost_on_wire: RoadCostOnWire) -> usize {
        let without_road_cost = 2 * size_of::<i64>() + size_of::<u32>();
        match road_cost_on_wire {
            RoadCostOnWire::Sent => without_road_cost + size_of::<i64>(),
            RoadCostOnWire::Omitted => without_road_cost,
        }
    }

    fn put_column<const BYTES: usize>(
        &mut self,
        field: QuoteColumnsField,
        costs: &[Cost],
        number: impl Fn(&Cost) -> [u8; BYTES],
    ) {
        for (room, cost) in self.response.room_for_fixed(field, costs.len()).iter_mut().zip(costs) {
            *room = number(cost);
        }
    }

    /// Tells the client that its `details` are honoured. This comes after the answers.
    pub fn confirm_details(&mut self) {
        self.response.int64(QuoteStreamResponseField::Details, 1);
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
    pub details: bool,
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
        self.read(read_row, &mut AnswerColumns::default())
    }

    /// The answers of a response that has no rows.
    pub fn read_columns(&self) -> Result<(QuoteResponseHead, AnswerColumns<'_>), BadReply> {
        let mut columns = AnswerColumns::default();
        let head = self.read(|_| Err(BadReply::OutOfStep), &mut columns)?;
        Ok((head, columns))
    }

    fn read<'a>(
        &'a self,
        mut read_row: impl FnMut(MessageReader<'a>) -> Result<(), BadReply>,
        columns: &mut AnswerColumns<'a>,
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
                QuoteStreamResponseField::Columns => columns.read(response.message()?)?,
                QuoteStreamResponseField::Details => head.details = response.bool()?,
            }
        }
        Ok(head)
    }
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
