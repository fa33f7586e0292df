//! Draws a diagram that has been laid out.

use std::collections::BTreeSet;

use super::diagram_layout::{
    COLUMN, DiagramLayout, Frame, HEADER, LANE, LaneLook, NAME_SIZE, SECTION,
};
use super::waveform::Waveform;
use super::{Ink, Label, Layer, Pen, Picture, Rect};
use crate::diagram::{ChangeRef, Claim, Column, Diagram, End, Operator, Part, Role, Target};
use crate::subject::Subject;

/// The parts of a diagram that stand out.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// What the user has selected.
    pub selected: BTreeSet<Part>,
    /// What is infeasible, or was broken in a check.
    pub faulty: BTreeSet<Part>,
}

impl Marks {
    fn ink(&self, part: Part, otherwise: Ink) -> Ink {
        if self.faulty.contains(&part) {
            Ink::Bad
        } else {
            otherwise
        }
    }
}

impl Picture {
    /// A diagram for a document. The model, if there is one, tells which lanes are inputs.
    pub fn of_diagram(diagram: &Diagram, subject: Option<&Subject>, marks: &Marks) -> Self {
        DiagramLayout::new(diagram, LaneLook::of(diagram, subject), Frame::Tight)
            .draw(diagram, marks)
    }
}

fn inks(role: Role) -> (Ink, Ink) {
    if role == Role::If {
        (Ink::Assumed, Ink::AssumedWash)
    } else {
        (Ink::Wave, Ink::WaveWash)
    }
}

impl DiagramLayout {
    /// The picture of the diagram that this is the layout of.
    pub fn draw(&self, diagram: &Diagram, marks: &Marks) -> Picture {
        let mut picture = Picture {
            width: self.width(),
            height: self.height(),
            margin_width: self.margin,
            ..Picture::default()
        };
        picture
            .margin
            .block(Rect::new(0.0, 0.0, self.margin, picture.height), Ink::Panel);
        self.draw_background(&mut picture, diagram);
        for lane in 0..diagram.lanes.len() {
            self.draw_name(&mut picture.margin, diagram, lane, marks);
            self.draw_lane(&mut picture.body, diagram, lane, marks);
        }
        picture.margin.block(
            Rect::new(self.margin - 1.0, 0.0, 1.0, picture.height),
            Ink::Rule,
        );
        self.draw_operators(&mut picture.body, diagram, marks);
        for (at, _) in diagram.changes() {
            self.draw_handle(&mut picture.body, at, marks);
        }
        picture
    }

    fn draw_background(&self, picture: &mut Picture, diagram: &Diagram) {
        let body = &mut picture.body;
        let height = picture.height;
        for (shown, column, title) in [
            (self.has_pre, Column(1), "Precondition"),
            (self.has_post, self.last, "Postcondition"),
        ] {
            if shown {
                body.block(
                    Rect::new(
                        self.x(column) - COLUMN / 2.0,
                        HEADER,
                        COLUMN,
                        height - HEADER,
                    ),
                    Ink::Band,
                );
                body.text(
                    Label::new(title, 10.5, Ink::Muted).centred_at(self.x(column), HEADER / 2.0),
                );
            }
        }
        for column in (1..self.last.0)
            .map(Column)
            .filter(|&column| self.editing && self.phase_at(column).is_none())
        {
            body.block(
                Rect::new(self.x(column), HEADER, 1.0, height - HEADER),
                Ink::Panel,
            );
        }
        let demands = matches!(diagram.claim, Claim::Required | Claim::RequiredScenario);
        for &(role, top, bottom) in &self.sections {
            let (ink, wash) = inks(role);
            let empty = bottom - top <= SECTION;
            let (word, gloss) = match role {
                Role::If => ("IF", "assumed"),
                Role::Then => ("THEN", if demands { "demanded" } else { "observed" }),
            };
            body.block(
                Rect::new(self.margin, top, picture.width - self.margin, 1.0),
                Ink::Rule,
            );
            picture
                .margin
                .block(Rect::new(0.0, top, self.margin, SECTION), wash);
            picture
                .margin
                .block(Rect::new(0.0, top, 4.0, bottom - top), ink);
            let word = Label::new(word, 10.5, ink)
                .bold()
                .starting_at(14.0, top + SECTION / 2.0);
            let gloss = Label::new(gloss, 10.5, Ink::Muted)
                .starting_at(word.bounds.right() + 7.0, top + SECTION / 2.0);
            picture.margin.text(word);
            if gloss.bounds.right() < self.margin - 4.0 {
                picture.margin.text(gloss);
            }
            if empty && !diagram.lanes.is_empty() {
                let hint = Label::new(
                    "Drag a lane's name here to move it to this part.",
                    10.5,
                    Ink::Muted,
                );
                body.text(hint.starting_at(self.x(Column(2)) - 10.0, top + SECTION / 2.0));
            }
        }
        body.block(
            Rect::new(self.margin, height - 1.0, picture.width - self.margin, 1.0),
            Ink::Rule,
        );
    }

    fn draw_name(&self, margin: &mut Layer, diagram: &Diagram, lane: usize, marks: &Marks) {
        let drawn = &diagram.lanes[lane];
        let part = Part::Lane(lane);
        let middle = self.tops[lane] + LANE / 2.0;
        let wash = marks
            .selected
            .contains(&part)
            .then_some(Ink::AccentWash)
            .or(marks.faulty.contains(&part).then_some(Ink::BadWash));
        if let Some(wash) = wash {
            margin.block(
                Rect::new(4.0, self.tops[lane], self.margin - 4.0, LANE),
                wash,
            );
        }
        let room = self.margin - 22.0;
        let signal = Some(drawn.signal()).filter(|signal| *signal != drawn.name);
        let name = Label::new(&drawn.name, NAME_SIZE, marks.ink(part, Ink::Text))
            .bold()
            .within(room);
        margin.text(name.starting_at(
            14.0,
            if signal.is_some() {
                middle - 6.0
            } else {
                middle + 1.0
            },
        ));
        margin.0.extend(signal.map(|signal| {
            super::Shape::Text(
                Label::new(signal, 10.0, Ink::Muted)
                    .within(room)
                    .starting_at(14.0, middle + 11.0),
            )
        }));
    }

    fn draw_lane(&self, body: &mut Layer, diagram: &Diagram, lane: usize, marks: &Marks) {
        let drawn = &diagram.lanes[lane];
        let look = self.looks[lane];
        let top = self.tops[lane];
        let (ink, wash) = if marks.faulty.contains(&Part::Lane(lane)) {
            (Ink::Bad, Ink::BadWash)
        } else {
            inks(look.role)
        };
        let waveform = Waveform {
            top: top + 17.0,
            bottom: top + LANE - 13.0,
            pen: Pen::new(ink, 2.0),
            wash,
            integer: look.integer,
        };
        let starts = std::iter::once(self.margin + 6.0)
            .chain(self.columns[lane].iter().map(|&column| self.x(column)));
        let mut stretches: Vec<_> = starts.zip(drawn.levels()).collect();
        stretches.dedup_by_key(|(_, level)| *level);
        let end = self.width() - COLUMN / 2.0;
        waveform.draw(body, &stretches, end);
        for (change, &column) in drawn.changes.iter().zip(&self.columns[lane]) {
            match change.to {
                Target::Pulse(_) => waveform.pulse(body, self.x(column)),
                Target::Level(level) if level.kind() == crate::diagram::SignalKind::Event => {
                    body.line(
                        [
                            (self.x(column), waveform.bottom - 5.0),
                            (self.x(column), waveform.bottom + 5.0),
                        ],
                        waveform.pen,
                    );
                }
                Target::Level(_) => {}
            }
        }
        if diagram.end == End::Hold {
            body.text(Label::new("∞", 15.0, ink).starting_at(end + 4.0, top + LANE / 2.0 + 2.0));
        }
    }

    fn draw_operators(&self, body: &mut Layer, diagram: &Diagram, marks: &Marks) {
        let style = |order| {
            let part = Part::Order(order);
            let selected = marks.selected.contains(&Part::Order(order));
            let ink = marks.ink(part, if selected { Ink::Accent } else { Ink::Operator });
            (
                Pen::new(
                    ink,
                    if selected || ink == Ink::Bad {
                        2.4
                    } else {
                        1.4
                    },
                ),
                selected,
            )
        };
        for arrow in &self.arrows {
            let operator = diagram.orders[arrow.order].operator;
            let (pen, _) = style(arrow.order);
            let last = arrow.points.len() - 1;
            body.line(
                arrow.points.iter().copied(),
                if operator == Operator::Apart {
                    pen.dashed()
                } else {
                    pen
                },
            );
            if operator == Operator::Before {
                body.arrowhead(arrow.points[last - 2], arrow.points[last], 9.0, pen.ink);
            }
            if arrow.label.bounds.centre().distance_to_line(&arrow.points) > 8.0 {
                body.line(
                    [arrow.points[last / 2], arrow.label.bounds.centre()],
                    Pen::new(pen.ink, 0.7),
                );
            }
        }
        for arrow in &self.arrows {
            let (pen, selected) = style(arrow.order);
            let bounds = arrow.label.bounds;
            let plate = Rect::new(
                (bounds.x - 3.0).round(),
                bounds.y.round(),
                (bounds.width + 6.0).round(),
                bounds.height.round(),
            );
            body.block(plate.grown(1.0), pen.ink);
            body.block(
                plate,
                if pen.ink == Ink::Bad {
                    Ink::BadWash
                } else {
                    Ink::Paper
                },
            );
            body.text(Label {
                ink: pen.ink,
                ..arrow.label.clone()
            });
            for grip in arrow
                .grips()
                .into_iter()
                .filter(|_| selected && self.editing)
            {
                body.block(Rect::centred(grip, 8.0, 8.0), Ink::Accent);
            }
        }
    }

    fn draw_handle(&self, body: &mut Layer, at: ChangeRef, marks: &Marks) {
        let part = Part::Change(at);
        let selected = marks.selected.contains(&part);
        let faulty = marks.faulty.contains(&part);
        let rim = marks.ink(
            part,
            if selected {
                Ink::Accent
            } else {
                inks(self.looks[at.lane].role).0
            },
        );
        if selected || faulty {
            body.ring(
                self.anchor(at),
                6.0,
                if selected { Ink::Accent } else { Ink::BadWash },
                Pen::new(rim, 2.0),
            );
        } else if self.editing {
            body.ring(self.anchor(at), 4.0, Ink::Paper, Pen::new(rim, 1.5));
        }
    }
}
