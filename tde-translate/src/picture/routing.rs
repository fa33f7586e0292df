//! The ways that arcs take between nodes.

use super::geometry::curve;
use super::module_node::ROW;
use super::{Point, Rect};

/// The distance between parallel wires.
const PITCH: f32 = 7.0;
const STUB: f32 = 14.0;

/// The part of a line from where it leaves one node to where it meets the other. The tests say what is inside each.
pub(super) fn trimmed(points: &[Point], inside: [&dyn Fn(Point) -> bool; 2]) -> Vec<Point> {
    let mut points = points.to_vec();
    for is_inside in inside {
        if let Some(first_out @ 1..) = points.iter().position(|&point| !is_inside(point)) {
            let mut within = points[first_out - 1];
            let mut out = points[first_out];
            for _ in 0..12 {
                let middle = (within + out) * 0.5;
                if is_inside(middle) {
                    within = middle;
                } else {
                    out = middle;
                }
            }
            points.splice(..first_out, [out]);
        }
        points.reverse();
    }
    points
}

/// A smooth line from the first point to the last, near those between.
pub(super) fn smoothed(points: &[Point]) -> Vec<Point> {
    let cut_corners = |points: Vec<Point>| {
        let inner = points
            .windows(2)
            .flat_map(|ends| [0.25, 0.75].map(|share| ends[0] + (ends[1] - ends[0]) * share));
        points[..1]
            .iter()
            .copied()
            .chain(inner)
            .chain(points.last().copied())
            .collect()
    };
    (0..3).fold(points.to_vec(), |points, _| cut_corners(points))
}

/// The least bowed line, from `least` on, that passes no obstacle but those at its ends.
pub(super) fn bowed(from: Point, to: Point, least: f32, obstacles: &[Rect]) -> Vec<Point> {
    let bow = |by: f32| {
        let aside = (to - from).unit().turned() * by;
        let third = (to - from) * (1.0 / 3.0);
        curve([from, from + third + aside, to - third + aside, to])
    };

    let reach = Rect::around(&[from, to]).grown(130.0);
    let near: Vec<&Rect> = obstacles
        .iter()
        .filter(|rect| rect.overlaps(reach) && !rect.contains(from) && !rect.contains(to))
        .collect();
    let is_clear = |line: &Vec<Point>| {
        near.iter()
            .all(|rect| rect.centre().distance_to_line(line) > rect.height.min(rect.width) * 0.7)
    };

    [0.0, 30.0, 55.0, -55.0, 85.0, -85.0, 125.0]
        .into_iter()
        .map(|more| bow(least + more))
        .find(is_clear)
        .unwrap_or_else(|| bow(least))
}

/// Finds right-angled wires that cross no box, and never run along a wire from another source.
pub(super) struct Router {
    boxes: Vec<Rect>,
    /// Each piece laid so far, with the start of its wire.
    laid: Vec<(Rect, Point)>,
}

impl Router {
    /// The first and the last piece of each of the `wires` is kept free for it.
    pub fn new(boxes: Vec<Rect>, wires: impl Iterator<Item = (Point, Point)>) -> Self {
        let stub = |end: Point, direction: f32| {
            Rect::around(&[end, end + Point::new(direction * STUB, 0.0)])
        };
        Self {
            boxes,
            laid: wires
                .flat_map(|(from, to)| [(stub(from, 1.0), from), (stub(to, -1.0), from)])
                .collect(),
        }
    }

    /// Wires may join in front of an event input, so the last piece is `shared` with them.
    fn is_clear(&self, points: &[Point], source: Point, shared: Option<Point>) -> bool {
        points.windows(2).all(|ends| {
            let piece = Rect::around(ends);
            let runs_along = |other: &Rect| {
                (other.width == 0.0) == (piece.width == 0.0)
                    && other.grown(PITCH / 2.0).overlaps(piece)
            };
            let is_foreign = |(other, start): &&(Rect, Point)| {
                *start != source
                    && !shared.is_some_and(|end| other.contains(end) && piece.contains(end))
            };
            self.boxes
                .iter()
                .all(|rect| !rect.grown(-1.0).overlaps(piece))
                && !self
                    .laid
                    .iter()
                    .filter(is_foreign)
                    .any(|(other, _)| runs_along(other))
        })
    }

    /// A wire that leaves `from` to the right, and reaches `to` from the left.
    pub fn route(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        let tracks = |start: f32, direction: f32| {
            (0..40).map(move |track| start + direction * (STUB + PITCH * track as f32))
        };
        let direct = tracks(from.x, 1.0)
            .filter(|&x| x <= to.x - STUB)
            .map(|x| vec![from, Point::new(x, from.y), Point::new(x, to.y), to]);

        // Any other wire goes round the boxes, at the height that makes it shortest.
        let edges = self.boxes.iter().flat_map(|rect| {
            tracks(rect.bottom(), 1.0)
                .take(16)
                .chain(tracks(rect.y, -1.0).take(16))
        });
        let jogs = (-8..=8).map(|track| from.y + (track as f32 + 0.5) * ROW);
        let spanned = |rect: &&Rect| rect.right() > from.x.min(to.x) && rect.x < from.x.max(to.x);
        let hugs = |y: f32| {
            self.boxes
                .iter()
                .filter(spanned)
                .any(|rect| (rect.y - PITCH..rect.bottom() + PITCH).contains(&y))
        };
        let mut heights: Vec<f32> = edges.chain(jogs).filter(|&y| !hugs(y)).collect();
        heights.sort_by(|a, b| {
            ((a - from.y).abs() + (a - to.y).abs())
                .total_cmp(&((b - from.y).abs() + (b - to.y).abs()))
        });

        let round = heights.into_iter().take(400).filter_map(|y| {
            let leg = |end: Point, direction| {
                tracks(end.x, direction)
                    .map(|x| [end, Point::new(x, end.y), Point::new(x, y)])
                    .find(|leg| self.is_clear(leg, from, Some(to)))
            };
            let out = leg(from, 1.0)?;
            let back = leg(to, -1.0)?;
            Some(out.into_iter().chain(back.into_iter().rev()).collect())
        });

        let mut wire: Vec<Point> = direct
            .chain(round)
            .find(|wire| self.is_clear(wire, from, Some(to)))?;
        wire.dedup();
        self.laid
            .extend(wire.windows(2).map(|ends| (Rect::around(ends), from)));
        Some(wire)
    }
}
