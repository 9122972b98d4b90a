//! Which positions on the sweep's current line lie in a region.

/// A segment tree over positions. Each node holds the first line beyond all regions that cover
/// its whole range. Both operations take O(log of the widest region), and nothing is allocated
/// until a region covers a position.
pub(super) struct Cover {
    leaves: usize,
    ends: Vec<u32>,
    /// How many levels, from the leaves up, have ever been written.
    height: u32,
}

impl Cover {
    pub fn new(positions: usize) -> Self {
        Self { leaves: positions, ends: Vec::new(), height: 0 }
    }

    /// Covers the positions `first..end` on every line before `end_line`.
    #[inline]
    pub fn add(&mut self, [first, end]: [u32; 2], end_line: u32) {
        if first >= end {
            return;
        }
        self.ends.resize(2 * self.leaves, 0);
        self.height = self.height.max((end - first).ilog2() + 1);
        let (mut left, mut right) = (self.leaves + first as usize, self.leaves + end as usize);
        while left < right {
            // An odd bound marks a node that the range covers whole. A product beats a branch here.
            self.ends[left] = self.ends[left].max(end_line * (left & 1) as u32);
            self.ends[right - 1] = self.ends[right - 1].max(end_line * (right & 1) as u32);
            (left, right) = (left.div_ceil(2), right / 2);
        }
    }

    #[inline]
    pub fn contains(&self, position: u32, line: u32) -> bool {
        let leaf = self.leaves + position as usize;
        (0..self.height).fold(0, |end, level| self.ends[leaf >> level].max(end)) > line
    }
}
