//! Small messages, to the wire for the server and back for the client.
//!
//! Counts of towns fit 31 bits, since no larger map is ever built.

use super::{
    Malformed,
    pb::{self, quote::Outcome},
};
use crate::model::{
    Bid, Cost, CurveSegment, Instance, ListedInstance, MAX_NAME_BYTES, ParseIdError, Quote,
    RankedBid, Ranking, Region, RejectedBid, Road, Town, cut,
};

/// A response breaks the contract.
#[derive(Debug, thiserror::Error)]
pub enum BadReply {
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error(transparent)]
    Id(#[from] ParseIdError),
    #[error("a count is negative")]
    Negative(#[from] std::num::TryFromIntError),
    #[error("`{0}` is missing")]
    Missing(&'static str),
    #[error("its answers do not line up with the bids")]
    OutOfStep,
}

impl From<Town> for pb::Town {
    fn from(Town { x, y, name }: Town) -> Self {
        Self { x, y, name }
    }
}

impl From<pb::Town> for Town {
    fn from(pb::Town { x, y, name }: pb::Town) -> Self {
        Self { x, y, name }
    }
}

impl From<Region> for pb::Region {
    fn from(Region { min_x, min_y, max_x, max_y, name }: Region) -> Self {
        Self { min_x, min_y, max_x, max_y, name }
    }
}

impl From<pb::Region> for Region {
    fn from(pb::Region { min_x, min_y, max_x, max_y, name }: pb::Region) -> Self {
        Self { min_x, min_y, max_x, max_y, name }
    }
}

impl From<Bid> for pb::Bid {
    fn from(Bid { company, airport_cost, max_airports }: Bid) -> Self {
        Self { company, airport_cost, max_airports }
    }
}

impl From<pb::Bid> for Bid {
    fn from(pb::Bid { company, airport_cost, max_airports }: pb::Bid) -> Self {
        Self { company, airport_cost, max_airports }
    }
}

impl From<Cost> for pb::Cost {
    fn from(Cost { total, airports, road_length }: Cost) -> Self {
        Self { total, airports: airports as i32, road_length }
    }
}

impl TryFrom<pb::Cost> for Cost {
    type Error = BadReply;

    fn try_from(pb::Cost { total, airports, road_length }: pb::Cost) -> Result<Self, BadReply> {
        Ok(Self { total, airports: airports.try_into()?, road_length })
    }
}

impl From<Quote> for Outcome {
    #[inline]
    fn from(quote: Quote) -> Self {
        match quote {
            Quote::Cost(cost) => Self::Cost(cost.into()),
            Quote::Infeasible { min_airports } => {
                Self::Infeasible(pb::Infeasible { min_airports: min_airports as i32 })
            }
            Quote::Invalid { message } => Self::Invalid(pb::Invalid { message }),
        }
    }
}

impl TryFrom<Option<Outcome>> for Quote {
    type Error = BadReply;

    #[inline]
    fn try_from(outcome: Option<Outcome>) -> Result<Self, BadReply> {
        Ok(match outcome.ok_or(BadReply::Missing("outcome"))? {
            Outcome::Cost(cost) => Self::Cost(cost.try_into()?),
            Outcome::Infeasible(cap) => {
                Self::Infeasible { min_airports: cap.min_airports.try_into()? }
            }
            Outcome::Invalid(pb::Invalid { message }) => Self::Invalid { message },
        })
    }
}

impl pb::Quote {
    pub fn new(company: &str, quote: Quote) -> Self {
        Self { company: cut(company, MAX_NAME_BYTES).to_owned(), outcome: Some(quote.into()) }
    }
}

impl From<Instance> for pb::Instance {
    fn from(instance: Instance) -> Self {
        Self {
            id: instance.id.to_string(),
            town_count: instance.town_count as i32,
            region_count: instance.region_count as i32,
            min_airports: instance.min_airports as i32,
        }
    }
}

impl TryFrom<Option<pb::Instance>> for Instance {
    type Error = BadReply;

    fn try_from(instance: Option<pb::Instance>) -> Result<Self, BadReply> {
        let instance = instance.ok_or(BadReply::Missing("instance"))?;
        Ok(Self {
            id: instance.id.parse()?,
            town_count: instance.town_count.try_into()?,
            region_count: instance.region_count.try_into()?,
            min_airports: instance.min_airports.try_into()?,
        })
    }
}

impl From<ListedInstance> for pb::ListedInstance {
    fn from(ListedInstance { id, names, instance }: ListedInstance) -> Self {
        let (instance, problem) = match instance {
            Ok(instance) => (instance.into(), String::new()),
            Err(problem) => (pb::Instance { id: id.to_string(), ..Default::default() }, problem),
        };
        Self { instance: Some(instance), names, problem }
    }
}

impl TryFrom<pb::ListedInstance> for ListedInstance {
    type Error = BadReply;

    fn try_from(listed: pb::ListedInstance) -> Result<Self, BadReply> {
        let pb::ListedInstance { instance, names, problem } = listed;
        let instance = Instance::try_from(instance)?;
        let id = instance.id;
        Ok(Self {
            id,
            names,
            instance: if problem.is_empty() { Ok(instance) } else { Err(problem) },
        })
    }
}

impl From<Road> for pb::Road {
    fn from(Road { start, end, length }: Road) -> Self {
        Self { start: Some(start.into()), end: Some(end.into()), length }
    }
}

impl TryFrom<pb::Road> for Road {
    type Error = BadReply;

    fn try_from(pb::Road { start, end, length }: pb::Road) -> Result<Self, BadReply> {
        let start = start.ok_or(BadReply::Missing("start"))?.into();
        Ok(Self { start, end: end.ok_or(BadReply::Missing("end"))?.into(), length })
    }
}

impl From<CurveSegment> for pb::CurveSegment {
    fn from(CurveSegment { from_airport_cost, airports, road_length }: CurveSegment) -> Self {
        Self { from_airport_cost, airports: airports as i32, road_length }
    }
}

impl TryFrom<pb::CurveSegment> for CurveSegment {
    type Error = BadReply;

    fn try_from(segment: pb::CurveSegment) -> Result<Self, BadReply> {
        let pb::CurveSegment { from_airport_cost, airports, road_length } = segment;
        Ok(Self { from_airport_cost, airports: airports.try_into()?, road_length })
    }
}

impl From<Ranking> for pb::RankBidsResponse {
    fn from(ranking: Ranking) -> Self {
        let ranked = |RankedBid { rank, index, bid, cost, price_to_win }| pb::RankedBid {
            rank: rank as i32,
            index: index as i64,
            bid: Some(bid.into()),
            cost: Some(cost.into()),
            price_to_win,
        };
        let rejected = |RejectedBid { index, company, quote }| pb::RejectedBid {
            index: index as i64,
            quote: Some(pb::Quote::new(&company, quote)),
        };
        Self {
            instance_id: ranking.instance_id.to_string(),
            ranking: ranking.ranked.into_iter().map(ranked).collect(),
            tied_beyond_top: ranking.tied_beyond_top as i64,
            bid_count: ranking.bid_count as i64,
            infeasible_count: ranking.infeasible_count as i64,
            first_infeasible: ranking.first_infeasible.into_iter().map(rejected).collect(),
            invalid_count: ranking.invalid_count as i64,
            first_invalid: ranking.first_invalid.into_iter().map(rejected).collect(),
        }
    }
}

impl TryFrom<pb::RankBidsResponse> for Ranking {
    type Error = BadReply;

    fn try_from(response: pb::RankBidsResponse) -> Result<Self, BadReply> {
        let ranked = |row: pb::RankedBid| {
            Ok::<_, BadReply>(RankedBid {
                rank: row.rank.try_into()?,
                index: row.index.try_into()?,
                bid: row.bid.ok_or(BadReply::Missing("bid"))?.into(),
                cost: row.cost.ok_or(BadReply::Missing("cost"))?.try_into()?,
                price_to_win: row.price_to_win,
            })
        };
        let rejected = |row: pb::RejectedBid| {
            let pb::Quote { company, outcome } = row.quote.ok_or(BadReply::Missing("quote"))?;
            Ok::<_, BadReply>(RejectedBid {
                index: row.index.try_into()?,
                company,
                quote: outcome.try_into()?,
            })
        };
        Ok(Self {
            instance_id: response.instance_id.parse()?,
            ranked: response.ranking.into_iter().map(ranked).collect::<Result<_, _>>()?,
            tied_beyond_top: response.tied_beyond_top.try_into()?,
            bid_count: response.bid_count.try_into()?,
            infeasible_count: response.infeasible_count.try_into()?,
            first_infeasible: response
                .first_infeasible
                .into_iter()
                .map(rejected)
                .collect::<Result<_, _>>()?,
            invalid_count: response.invalid_count.try_into()?,
            first_invalid: response
                .first_invalid
                .into_iter()
                .map(rejected)
                .collect::<Result<_, _>>()?,
        })
    }
}
