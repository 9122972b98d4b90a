//! Maps and bids.

use crate::support::pb;

pub fn town(x: i32, y: i32) -> pb::Town {
    pb::Town { x, y, name: String::new() }
}

/// The task's sample, whose bids (7, 4), (10, 3) and (1, 1) give 28, 38 and infeasible.
pub fn sample(name: &str) -> pb::LoadInstanceRequest {
    let region = |[min_x, min_y, max_x, max_y]: [i32; 4]| pb::Region {
        min_x,
        min_y,
        max_x,
        max_y,
        name: String::new(),
    };
    pb::LoadInstanceRequest {
        name: name.into(),
        towns: vec![town(1, 1), town(10, 1), town(1, 10), town(10, 10)],
        regions: vec![region([4, 0, 8, 9]), region([1, 4, 9, 8])],
        ..Default::default()
    }
}

/// Evenly spaced towns in one row, for which any bid is easy to work out.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub towns: i32,
    pub gap: i32,
}

impl Line {
    pub fn towns(self) -> impl Iterator<Item = pb::Town> {
        (0..self.towns).map(move |index| town(index * self.gap, 0))
    }

    pub fn named(self, name: &str) -> pb::LoadInstanceRequest {
        pb::LoadInstanceRequest {
            name: name.into(),
            towns: self.towns().collect(),
            ..Default::default()
        }
    }

    pub fn replacing(self, name: &str) -> pb::LoadInstanceRequest {
        pb::LoadInstanceRequest { replace: true, ..self.named(name) }
    }

    pub fn total(self, (airport_cost, max_airports): (i64, i64)) -> i64 {
        let (towns, gap) = (i64::from(self.towns), i64::from(self.gap));
        let airports = if gap <= airport_cost { 1 } else { max_airports.min(towns) };
        airports * airport_cost + (towns - airports) * gap
    }

    pub fn length(self) -> i64 {
        i64::from(self.towns - 1) * i64::from(self.gap)
    }
}

pub fn bid((airport_cost, max_airports): (i64, i64)) -> pb::Bid {
    pb::Bid { company: String::new(), airport_cost, max_airports, road_price: 0 }
}

pub fn rows(instance: &str, bids: &[(i64, i64)]) -> pb::QuoteStreamRequest {
    let bids = bids.iter().copied().map(bid).collect();
    pb::QuoteStreamRequest { instance: instance.into(), bids, ..Default::default() }
}

pub fn columns(instance: &str, bids: &[(i64, i64)]) -> pb::QuoteStreamRequest {
    let (airport_costs, max_airports) = bids.iter().copied().unzip();
    let columns = Some(pb::BidColumns { airport_costs, max_airports, road_prices: Vec::new() });
    pb::QuoteStreamRequest { instance: instance.into(), columns, ..Default::default() }
}
