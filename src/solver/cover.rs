//! Which positions on the sweep's current line lie in a region.

use super::axis::Span;

/// A segment tree over positions, with its leaves in the second half of an array and the parent of
/// node `n` at `n / 2`.
///
/// Each node holds the first line beyond all the regions that cover its whole range, so nothing is
/// removed when a region ends. Both operations take O(log of the widest region).
pub(super) struct Cover {
    leaves: usize,
    /// Empty until some region covers a position.
    end_lines: Vec<u32>,
    /// How many levels, from the leaves up, have ever been written.
    height: u32,
}

impl Cover {
    pub fn new(positions: usize) -> Self {
        Self { leaves: positions, end_lines: Vec::new(), height: 0 }
    }

    /// Covers these `positions` from the current line up to `end_line`.
    #[inline]
    pub fn add(&mut self, positions: Span, end_line: u32) {
        if positions.first >= positions.end {
            return;
        }
        self.end_lines.resize(2 * self.leaves, 0);
        self.height = self.height.max((positions.end - positions.first).ilog2() + 1);

        let mut first = self.leaves + positions.first as usize;
        let mut end = self.leaves + positions.end as usize;
        while first < end {
            // At an odd bound, the range has a node but not its sibling, so the node is marked. At
            // an even one the product is zero and changes nothing, which is faster than a branch.
            self.extend(first, end_line * (first % 2) as u32);
            self.extend(end - 1, end_line * (end % 2) as u32);
            first = first.div_ceil(2);
            end /= 2;
        }
    }

    #[inline]
    fn extend(&mut self, node: usize, end_line: u32) {
        self.end_lines[node] = self.end_lines[node].max(end_line);
    }

    /// Whether a region added so far covers `position` on `line`.
    #[inline]
    pub fn contains(&self, position: u32, line: u32) -> bool {
        let leaf = self.leaves + position as usize;
        let ancestors = (0..self.height).map(|level| self.end_lines[leaf >> level]);
        ancestors.fold(0, u32::max) > line
    }
}
