//! Answers in columns, as a client reads them.

use std::borrow::Cow;

use super::{
    convert::RoadCostOnWire,
    error::{BadReply, Malformed},
    fields::QuoteColumnsField,
    reader::MessageReader,
};
use crate::model::Cost;

/// A `QuoteColumns` whose numbers are still little-endian bytes in the response.
#[derive(Default)]
pub(crate) struct AnswerColumns<'a> {
    totals: Cow<'a, [u8]>,
    airports: Cow<'a, [u8]>,
    road_lengths: Cow<'a, [u8]>,
    road_costs: Cow<'a, [u8]>,
}

impl<'a> AnswerColumns<'a> {
    /// Protobuf lets each column come in any number of parts.
    pub(super) fn read(&mut self, mut message: MessageReader<'a>) -> Result<(), Malformed> {
        use QuoteColumnsField::{Airports, RoadCosts, RoadLengths, Totals};

        while let Some(field) = message.next_field()? {
            match field {
                Totals => message.append_fixed::<8>(&mut self.totals)?,
                Airports => message.append_fixed::<4>(&mut self.airports)?,
                RoadLengths => message.append_fixed::<8>(&mut self.road_lengths)?,
                RoadCosts => message.append_fixed::<8>(&mut self.road_costs)?,
            }
        }
        Ok(())
    }

    pub fn totals(&self) -> impl ExactSizeIterator<Item = i64> {
        sfixed64s(&self.totals)
    }

    /// Each bid's numbers, in a stream with `details`. A negative total says why a bid has no cost.
    pub fn costs(
        &self,
        road_cost_on_wire: RoadCostOnWire,
    ) -> Result<impl ExactSizeIterator<Item = Cost>, BadReply> {
        let totals = self.totals();
        let airports = self.airports.as_chunks().0.iter().copied().map(u32::from_le_bytes);
        let road_lengths = sfixed64s(&self.road_lengths);
        let road_costs = sfixed64s(match road_cost_on_wire {
            RoadCostOnWire::Sent => &self.road_costs,
            RoadCostOnWire::Omitted => &self.road_lengths,
        });
        if [airports.len(), road_lengths.len(), road_costs.len()] != [totals.len(); 3] {
            return Err(BadReply::OutOfStep);
        }
        let numbers = totals.zip(airports).zip(road_lengths.zip(road_costs));
        Ok(numbers.map(|((total, airports), (road_length, road_cost))| Cost {
            total,
            airports,
            road_length,
            road_cost,
        }))
    }
}

pub(super) fn sfixed64s(column: &[u8]) -> impl ExactSizeIterator<Item = i64> {
    column.as_chunks().0.iter().copied().map(i64::from_le_bytes)
}
