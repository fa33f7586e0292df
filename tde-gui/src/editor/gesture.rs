//! What pressing, dragging and releasing on the canvas do.

use std::collections::BTreeSet;

use iced::mouse::Interaction;
use tde_translate::Diagram;
use tde_translate::diagram::{ChangeRef, Column, Level, Part, SignalKind, Value};
use tde_translate::edit::Stroke;
use tde_translate::picture::{DiagramLayout, Ink, Layer, Pen, Point, Rect};

use super::tool::{Mark, Tool};
use super::{Editor, Event};
use crate::sheet::Touch;

/// A press that moves less than this is a click.
const CLICK_SLACK: f32 = 5.0;

#[derive(Clone, Copy, Debug)]
enum Grip {
    Paint(usize, Mark),
    /// Along its lane it moves; onto another change it makes an operator.
    Change(ChangeRef),
    /// An operator, and whether by its second end.
    ArrowEnd(usize, bool),
    Lane(usize),
    Lasso,
}

#[derive(Clone, Debug)]
pub struct Gesture {
    grip: Grip,
    from: Point,
    to: Point,
    dragged: bool,
    /// The layout when it began.
    pub layout: DiagramLayout,
}

/// The diagram as a gesture would leave it.
pub struct Outcome {
    pub name: &'static str,
    pub diagram: Diagram,
    pub selection: BTreeSet<Part>,
}

impl Editor {
    fn mark_at(&self, at: Point) -> Option<(usize, Option<Mark>)> {
        let lane = self.layout.lane_at(at.y)?;
        let under = self
            .document
            .get()
            .level_at(&self.layout, lane, self.layout.column_at(at.x));
        Some((
            lane,
            self.tool.mark(
                under,
                self.layout.looks[lane].integer,
                Value::parse(&self.integer),
            ),
        ))
    }

    fn arrow_end_at(&self, at: Point) -> Option<Grip> {
        self.selection.iter().find_map(|part| {
            let &Part::Order(order) = part else {
                return None;
            };
            let end = self
                .layout
                .arrow_ends(order)?
                .iter()
                .position(|&end| (end - at).length() < 7.0)?;
            Some(Grip::ArrowEnd(order, end == 1))
        })
    }

    pub(super) fn cursor_at(&self, at: Point) -> Interaction {
        match () {
            () if self.scenario.is_some() => Interaction::Pointer,
            () if at.x < self.layout.margin => self
                .layout
                .lane_at(at.y)
                .map_or(Interaction::None, |_| Interaction::Grab),
            () if self.arrow_end_at(at).is_some() => Interaction::Move,
            () => match (self.layout.part_at(at), self.mark_at(at)) {
                (Some(Part::Change(_)), _) => Interaction::Grab,
                (Some(_), _) => Interaction::Pointer,
                (None, Some((_, Some(_)))) => Interaction::Crosshair,
                (None, Some((_, None))) if self.tool != Tool::Select => Interaction::NotAllowed,
                (None, _) => Interaction::None,
            },
        }
    }

    pub(super) fn touch(&mut self, touch: Touch) -> Option<Event> {
        match touch {
            Touch::Down { .. } if self.scenario.is_some() => self.scenario = None,
            Touch::Down { at, adds, double } => return self.press(at, adds, double),
            Touch::Drag(at) | Touch::Up(at) => {
                let gesture = self.gesture.as_mut()?;
                (gesture.to, gesture.dragged) = (
                    at,
                    gesture.dragged || (at - gesture.from).length() > CLICK_SLACK,
                );
                if matches!(touch, Touch::Up(_)) {
                    let outcome = self.outcome();
                    self.gesture = None;
                    let Outcome {
                        name,
                        diagram,
                        selection,
                    } = outcome?;
                    self.document.edit(name, |old| *old = diagram);
                    self.selection = selection;
                }
            }
        }
        None
    }

    fn press(&mut self, at: Point, adds: bool, double: bool) -> Option<Event> {
        let part = if at.x < self.layout.margin {
            self.layout.lane_at(at.y).map(Part::Lane)
        } else {
            self.layout.part_at(at)
        };
        let mut event = None;
        let grip = self.arrow_end_at(at).or_else(|| {
            match part {
                Some(part) if adds && self.selection.remove(&part) => return None,
                Some(part) if adds || self.selection.contains(&part) => {
                    self.selection.extend([part])
                }
                None if adds => {}
                _ => self.selection = part.into_iter().collect(),
            }
            match (part, self.mark_at(at)) {
                (Some(Part::Lane(_)), _) if double => {
                    event = Some(Event::Focus(super::properties::NAME_FIELD))
                }
                (Some(Part::Order(_)), _) if double => {
                    event = Some(Event::Focus(super::properties::MAX_FIELD))
                }
                (Some(Part::Lane(lane)), _) => return Some(Grip::Lane(lane)),
                (Some(Part::Change(change)), _) => return Some(Grip::Change(change)),
                (Some(Part::Order(_)), _) => {}
                (None, Some((lane, Some(mark)))) if !adds => return Some(Grip::Paint(lane, mark)),
                (None, Some((lane, None))) if self.tool != Tool::Select && !adds => {
                    let kind = self.document.get().lanes[lane].kind();
                    let suits = if kind == SignalKind::Event {
                        "pulse, noevent or maybe"
                    } else {
                        "zero, one, stable, any or an integer"
                    };
                    event = Some(Event::Notice(format!(
                        "This is a lane of the kind {kind}. It takes {suits}."
                    )));
                }
                (None, _) => return Some(Grip::Lasso),
            }
            None
        });
        self.gesture = grip.map(|grip| Gesture {
            grip,
            from: at,
            to: at,
            dragged: false,
            layout: self.layout.clone(),
        });
        event
    }

    pub(super) fn outcome(&self) -> Option<Outcome> {
        let Gesture {
            grip,
            from,
            to,
            dragged,
            ref layout,
        } = *self.gesture.as_ref()?;
        let (mut diagram, mut selection) = (self.document.get().clone(), self.selection.clone());
        let (start, end) = (layout.column_at(from.x), layout.column_at(to.x));
        let name = match grip {
            Grip::Paint(lane, Mark::Pulse) if start == end || self.tool == Tool::Pulse => {
                diagram.place_pulse(layout, lane, end);
                "place pulse"
            }
            Grip::Paint(lane, mark) => {
                let flipped = if diagram.level_at(layout, lane, start) == Level::Maybe {
                    Level::NoEvent
                } else {
                    Level::Maybe
                };
                let level = if let Mark::Level(level) = mark {
                    level
                } else {
                    flipped
                };
                let (first, last) = (start.min(end), start.max(end));
                let to_the_end = from.x.max(to.x) > layout.x(layout.last) - 12.0;
                diagram.paint(
                    layout,
                    Stroke {
                        lane,
                        from: first,
                        to: Some(last).filter(|&last| last > first && !to_the_end),
                    },
                    level,
                );
                "draw"
            }
            _ if !dragged => return None,
            Grip::Change(held) => match layout.change_at(to).filter(|&other| other != held) {
                Some(other) => {
                    selection = [Part::Order(diagram.connect(
                        layout,
                        held,
                        self.operator,
                        other,
                    ))]
                    .into();
                    "add operator"
                }
                None if layout.lane_at(to.y) == Some(held.lane) => {
                    diagram.shift(
                        layout,
                        &selection,
                        i64::from(end.max(Column(1)).0) - i64::from(layout.column(held).0),
                    );
                    "move"
                }
                None => return None,
            },
            Grip::ArrowEnd(order, second) => {
                let id = diagram[layout.change_at(to)?].id.clone();
                let order = &mut diagram.orders[order];
                if id != order.first && id != order.second {
                    *if second {
                        &mut order.second
                    } else {
                        &mut order.first
                    } = id;
                }
                "move arrow"
            }
            Grip::Lane(lane) => {
                let (role, above) = layout.drop_at(to.y);
                diagram.set_role(lane, role);
                selection = [Part::Lane(diagram.move_lane(lane, above))].into();
                "move lane"
            }
            Grip::Lasso => {
                let area = Rect::around(&[from, to]);
                selection.extend(
                    diagram
                        .changes()
                        .filter(|&(at, _)| area.contains(layout.anchor(at)))
                        .map(|(at, _)| Part::Change(at)),
                );
                selection.extend(
                    layout
                        .order_labels()
                        .filter(|(_, label)| area.contains(label.centre()))
                        .map(|(order, _)| Part::Order(order)),
                );
                "select"
            }
        };
        Some(Outcome {
            name,
            diagram,
            selection,
        })
    }
}

impl Gesture {
    /// The lasso, or the arrow that has not yet found its end.
    pub fn draw(&self, layer: &mut Layer, has_outcome: bool) {
        let pen = Pen::new(Ink::Accent, 1.5).dashed();
        match self.grip {
            Grip::Lasso if self.dragged => layer.outline(Rect::around(&[self.from, self.to]), pen),
            Grip::Change(_) | Grip::ArrowEnd(..) if self.dragged && !has_outcome => {
                layer.line([self.from, self.to], pen);
                layer.arrowhead(self.from, self.to, 9.0, pen.ink);
            }
            _ => {}
        }
    }
}
