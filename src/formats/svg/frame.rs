//! Chooses the part of a map to show, always with the same scale on both axes.

use std::collections::BTreeMap;

use super::{
    axis::Plot,
    page::{Area, PLOT_LEFT, PLOT_RIGHT, PLOT_TOP},
};
use crate::model::{Region, Town};

/// The page is divided into squares of this many pixels to find the most crowded spot.
const SQUARE: f64 = 16.0;
const TOWNS_IN_A_CLOSE_UP: usize = 40;

/// All towns, and the regions near them.
pub(super) fn whole(towns: &[&Town], regions: &[Region]) -> Plot {
    let x = extent(towns.iter().map(|town| town.x.into()));
    let y = extent(towns.iter().map(|town| town.y.into()));
    let span = (x[1] - x[0]).max(y[1] - y[0]).max(4.0);
    // A vast region must not shrink the towns to a speck.
    let widen = |[low, high]: [f64; 2], edges: fn(&Region) -> [i32; 2]| {
        let edges = regions.iter().flat_map(edges).map(f64::from);
        let near = edges.filter(|edge| (low - span / 8.0..=high + span / 8.0).contains(edge));
        let [low, high] = extent(near.chain([low, high]));
        (low.midpoint(high), high - low + span / 7.0)
    };
    let (centre_x, range_x) = widen(x, |region| [region.min_x, region.max_x]);
    let (centre_y, range_y) = widen(y, |region| [region.min_y, region.max_y]);

    let width = PLOT_RIGHT - PLOT_LEFT;
    let height = (width * range_y / range_x).clamp(460.0, width).round();
    let per_pixel = (range_x / width).max(range_y / height).max(span / width);
    let area = Area::between([PLOT_LEFT, PLOT_TOP], [PLOT_RIGHT, PLOT_TOP + height]);
    centred(area, [centre_x, centre_y], per_pixel)
}

/// A few dozen towns from where the `whole` map is most crowded, to be shown in `area`.
pub(super) fn close_up(towns: &[&Town], whole: &Plot, area: Area) -> Option<Plot> {
    let points = towns.iter().map(|town| [town.x, town.y].map(f64::from));
    let mut squares = BTreeMap::<_, Vec<_>>::new();
    for point in points.clone() {
        let square = whole.place(point).map(|pixel| (pixel / SQUARE) as i32);
        squares.entry(square).or_default().push(point);
    }
    let crowd = squares.into_values().max_by_key(Vec::len)?;
    let middle =
        [0, 1].map(|axis| crowd.iter().map(|point| point[axis]).sum::<f64>() / crowd.len() as f64);
    let centre =
        crowd.into_iter().min_by(|&a, &b| distance(a, middle).total_cmp(&distance(b, middle)))?;

    let mut distances: Vec<f64> = points.map(|point| distance(point, centre)).collect();
    distances.sort_unstable_by(f64::total_cmp);
    let reach = distances.get(TOWNS_IN_A_CLOSE_UP)?;
    Some(centred(area, centre, 2.2 * reach / area.size()[0]))
}

/// Half the side of the smallest square around one point that holds the other.
fn distance([x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
    (x1 - x2).abs().max((y1 - y2).abs())
}

fn centred(area: Area, [x, y]: [f64; 2], per_pixel: f64) -> Plot {
    let range =
        |centre: f64, pixels: f64| [-0.5, 0.5].map(|side| centre + side * pixels * per_pixel);
    let [width, height] = area.size();
    Plot { area, x: range(x, width), y: range(y, height) }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}
