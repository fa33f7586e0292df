//! Points and rectangles, in pixels with y downwards.

use std::ops::{Add, Mul, Sub};

/// A position, or the difference of two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// From the left.
    pub x: f32,
    /// From the top.
    pub y: f32,
}

impl Point {
    /// A point.
    pub const fn new(x: f32, y: f32) -> Self {
        Self { x, y }
    }

    /// The distance from the origin.
    pub fn length(self) -> f32 {
        self.x.hypot(self.y)
    }

    /// The same direction with length 1.
    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-6))
    }

    /// Turned by a right angle.
    pub fn turned(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// The distance to the nearest point of a line through `points`.
    pub fn distance_to_line(self, points: &[Point]) -> f32 {
        let to_segment = |ends: &[Point]| {
            let along = ends[1] - ends[0];
            let offset = self - ends[0];
            let share =
                (offset.x * along.x + offset.y * along.y) / along.length().powi(2).max(1e-6);
            (offset - along * share.clamp(0.0, 1.0)).length()
        };
        points
            .windows(2)
            .map(to_segment)
            .fold(f32::INFINITY, f32::min)
    }
}

impl From<(f32, f32)> for Point {
    fn from((x, y): (f32, f32)) -> Self {
        Self { x, y }
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f32> for Point {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// Its left edge.
    pub x: f32,
    /// Its top edge.
    pub y: f32,
    /// Its width.
    pub width: f32,
    /// Its height.
    pub height: f32,
}

impl Rect {
    /// A rectangle.
    pub const fn new(x: f32, y: f32, width: f32, height: f32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// A rectangle by its centre.
    pub fn centred(centre: Point, width: f32, height: f32) -> Self {
        Self::new(
            centre.x - width / 2.0,
            centre.y - height / 2.0,
            width,
            height,
        )
    }

    /// The smallest one that holds the points.
    pub fn around(points: &[Point]) -> Self {
        let first = points.first().copied().unwrap_or_default();
        let low = points.iter().fold(first, |low, point| {
            Point::new(low.x.min(point.x), low.y.min(point.y))
        });
        let high = points.iter().fold(first, |high, point| {
            Point::new(high.x.max(point.x), high.y.max(point.y))
        });
        Self::new(low.x, low.y, high.x - low.x, high.y - low.y)
    }

    /// Its right edge.
    pub fn right(self) -> f32 {
        self.x + self.width
    }

    /// Its bottom edge.
    pub fn bottom(self) -> f32 {
        self.y + self.height
    }

    /// Its centre.
    pub fn centre(self) -> Point {
        Point::new(self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    /// Larger by `by` on each side.
    pub fn grown(self, by: f32) -> Self {
        Self::new(
            self.x - by,
            self.y - by,
            self.width + 2.0 * by,
            self.height + 2.0 * by,
        )
    }

    /// The same, elsewhere.
    pub fn moved(self, by: Point) -> Self {
        Self {
            x: self.x + by.x,
            y: self.y + by.y,
            ..self
        }
    }

    /// Whether the point is inside.
    pub fn contains(self, point: Point) -> bool {
        (self.x..=self.right()).contains(&point.x) && (self.y..=self.bottom()).contains(&point.y)
    }

    /// Whether the two have a point in common.
    pub fn overlaps(self, other: Self) -> bool {
        self.x <= other.right()
            && other.x <= self.right()
            && self.y <= other.bottom()
            && other.y <= self.bottom()
    }
}

/// Points along a cubic Bézier curve.
pub(super) fn curve([from, pull_from, pull_to, to]: [Point; 4]) -> Vec<Point> {
    const PIECES: usize = 20;
    let at = |t: f32| {
        let s = 1.0 - t;
        from * (s * s * s)
            + pull_from * (3.0 * s * s * t)
            + pull_to * (3.0 * s * t * t)
            + to * (t * t * t)
    };
    (0..=PIECES)
        .map(|piece| at(piece as f32 / PIECES as f32))
        .collect()
}
