//! Positions, sizes and rectangles on the canvas, in pixels. There, y grows downward.

/// A point on the canvas.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub x: f64,
    pub y: f64,
}

/// A short way to write a [`Position`].
pub(super) const fn at(x: f64, y: f64) -> Position {
    Position { x, y }
}

impl Position {
    /// The nearest whole pixel.
    pub fn rounded(self) -> Self {
        at(self.x.round(), self.y.round())
    }
}

/// The size of a rectangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dimensions {
    pub width: f64,
    pub height: f64,
}

impl Dimensions {
    pub const fn square(side: f64) -> Self {
        Self { width: side, height: side }
    }
}

/// A rectangle on the canvas.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    /// The rectangle with these two opposite corners.
    pub fn between(a: Position, b: Position) -> Self {
        Self { left: a.x.min(b.x), top: a.y.min(b.y), right: a.x.max(b.x), bottom: a.y.max(b.y) }
    }

    pub fn around(centre: Position, size: Dimensions) -> Self {
        Self {
            left: centre.x - size.width / 2.0,
            top: centre.y - size.height / 2.0,
            right: centre.x + size.width / 2.0,
            bottom: centre.y + size.height / 2.0,
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Position {
        at(self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    /// Whether the two have a point in common, if only on an edge.
    pub fn touches(self, other: Self) -> bool {
        self.left <= other.right
            && other.left <= self.right
            && self.top <= other.bottom
            && other.top <= self.bottom
    }

    /// The part that the two have in common.
    pub fn intersection(self, other: Self) -> Option<Self> {
        self.touches(other).then_some(Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        })
    }

    pub fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }

    pub fn contains_position(self, position: Position) -> bool {
        self.contains(Self::between(position, position))
    }
}
