//! The arrows of operators, with labels that keep clear of each other and of the changes.

use std::collections::HashMap;

use super::diagram_layout::{DiagramLayout, HEADER};
use super::geometry::curve;
use super::{Ink, Label, Point, Rect};
use crate::diagram::{ChangeRef, Diagram, Operator, Order};

#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub order: usize,
    pub points: Vec<Point>,
    pub label: Label,
}

impl Arrow {
    pub fn grips(&self) -> [Point; 2] {
        const INSET: f32 = 12.0;
        let grip = |end: Point, inward: Point| end + (inward - end).unit() * INSET;
        let last = self.points.len() - 1;
        [
            grip(self.points[0], self.points[3]),
            grip(self.points[last], self.points[last - 3]),
        ]
    }
}

fn caption(order: &Order) -> String {
    match (order.operator, order.min, order.max) {
        (Operator::With, ..) => "=".into(),
        (Operator::Apart, ..) => "≠".into(),
        (_, None, None) => ">".into(),
        (_, Some(min), Some(max)) if min == max => format!("> exactly {min}"),
        (_, Some(min), Some(max)) => format!("> {min} to {max}"),
        (_, Some(min), None) => format!("> min {min}"),
        (_, None, Some(max)) => format!("> max {max}"),
    }
}

fn path(from: Point, to: Point, rows_apart: f32) -> Vec<Point> {
    const CLEARANCE: f32 = 6.0;
    let span = to - from;
    let (pull_from, pull_to) = if span.y == 0.0 {
        (
            from + Point::new(span.x * 0.1, -32.0),
            to + Point::new(-span.x * 0.1, -32.0),
        )
    } else if span.x == 0.0 {
        // Bows out, so as not to run through the changes in between.
        let bow = Point::new(if rows_apart > 1.5 { 24.0 } else { 0.0 }, 0.0);
        (from + span * 0.25 + bow, to - span * 0.25 + bow)
    } else {
        (
            from + Point::new(span.x * 0.45, span.y * 0.2),
            to - Point::new(span.x * 0.45, span.y * 0.2),
        )
    };
    curve([
        from + (pull_from - from).unit() * CLEARANCE,
        pull_from,
        pull_to,
        to + (pull_to - to).unit() * CLEARANCE,
    ])
}

/// Rectangles filed by the cells of a coarse grid, so that a test for overlap meets only neighbours.
#[derive(Default)]
struct Occupied(HashMap<(i32, i32), Vec<Rect>>);

impl Occupied {
    fn cells(rect: Rect) -> impl Iterator<Item = (i32, i32)> {
        let cell = |at: f32| (at / 96.0).floor() as i32;
        (cell(rect.x)..=cell(rect.right()))
            .flat_map(move |x| (cell(rect.y)..=cell(rect.bottom())).map(move |y| (x, y)))
    }

    fn add(&mut self, rect: Rect) {
        for cell in Self::cells(rect) {
            self.0.entry(cell).or_default().push(rect);
        }
    }

    fn is_free(&self, rect: Rect) -> bool {
        !Self::cells(rect)
            .filter_map(|cell| self.0.get(&cell))
            .flatten()
            .any(|other| other.overlaps(rect))
    }
}

pub(super) fn route(diagram: &Diagram, layout: &DiagramLayout) -> Vec<Arrow> {
    let changes: HashMap<_, ChangeRef> = diagram
        .changes()
        .map(|(at, change)| (&change.id, at))
        .collect();
    let mut occupied = Occupied::default();
    for &at in changes.values() {
        occupied.add(Rect::centred(layout.anchor(at), 16.0, 24.0));
    }
    let room = Rect::new(
        layout.margin,
        HEADER,
        layout.width() - layout.margin,
        layout.height() - HEADER,
    );
    let arrows = diagram
        .orders
        .iter()
        .enumerate()
        .filter_map(|(index, order)| {
            let from = layout.anchor(*changes.get(&order.first)?);
            let to = layout.anchor(*changes.get(&order.second)?);
            let points = path(
                from,
                to,
                (to.y - from.y).abs() / super::diagram_layout::LANE,
            );
            let label = Label::new(caption(order), 11.5, Ink::Operator).bold();
            let boxed = |centre| {
                Rect::centred(centre, label.bounds.width + 10.0, label.bounds.height + 4.0)
            };
            let on_line = [10, 9, 11, 8, 12, 7, 13, 6, 14, 5, 15, 4, 16].map(|at| points[at]);
            // Best is a spot on the line between two lanes, where no waveform runs.
            let between_lanes =
                |centre: &Point| layout.lane_at(centre.y - 12.0) != layout.lane_at(centre.y + 12.0);
            let beside = (1..200)
                .flat_map(|ring| [1.0, -1.0].map(|side| side * ring as f32))
                .flat_map(|away| {
                    [
                        Point::new(away * 12.0, 0.0),
                        Point::new(0.0, away * 10.0),
                        Point::new(away * 12.0, 20.0),
                    ]
                    .map(|offset| points[10] + offset)
                });
            let fits = |rect: Rect| {
                room.contains(Point::new(rect.x, rect.y))
                    && room.contains(Point::new(rect.right(), rect.bottom()))
            };
            let mut spots = on_line
                .into_iter()
                .filter(between_lanes)
                .chain(on_line)
                .chain(beside);
            let centre = spots
                .find(|&centre| fits(boxed(centre)) && occupied.is_free(boxed(centre)))
                .unwrap_or(points[10]);
            occupied.add(boxed(centre));
            Some(Arrow {
                order: index,
                label: label.centred_at(centre.x, centre.y),
                points,
            })
        });
    arrows.collect()
}
