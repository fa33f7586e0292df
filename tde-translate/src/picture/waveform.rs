//! The shape of each level. Diagrams and traces share it.

use super::{Ink, Label, Layer, Pen, Point, Rect};
use crate::diagram::{Level, SignalKind};
use crate::trace::Wave;

/// Half the width of a slanted edge.
const SLANT: f32 = 3.0;

/// Draws one lane's waveform between two heights.
pub(super) struct Waveform<'a> {
    pub top: f32,
    pub bottom: f32,
    pub pen: Pen,
    pub wash: Ink,
    /// Show 0 and 1 as numbers too.
    pub integer: bool,
    /// The wave of a run that is drawn, which spells its own values.
    pub wave: Option<&'a Wave>,
}

impl Waveform<'_> {
    /// The heights at which a level has a line.
    fn rails(&self, level: Level) -> Vec<f32> {
        match level {
            Level::NoEvent | Level::Maybe => vec![self.bottom],
            Level::ZERO if !self.integer => vec![self.bottom],
            Level::ONE if !self.integer => vec![self.top],
            _ => vec![self.top, self.bottom],
        }
    }

    /// `stretches` are levels with the x at which each starts; the last ends at `end`.
    pub fn draw(&self, layer: &mut Layer, stretches: &[(f32, Level)], end: f32) {
        let span = |at: usize| {
            (
                stretches[at].0,
                stretches.get(at + 1).map_or(end, |next| next.0),
            )
        };

        for (at, &(_, level)) in stretches.iter().enumerate() {
            let (start, stop) = span(at);
            self.fill(
                layer,
                level,
                (
                    if at == 0 { start - SLANT } else { start },
                    if stop == end { stop + SLANT } else { stop },
                ),
            );
        }

        for (at, &(_, level)) in stretches.iter().enumerate() {
            let (start, stop) = span(at);
            let slant = if level.kind() == SignalKind::Event {
                0.0
            } else {
                SLANT
            };
            let left = if at == 0 { start } else { start + slant };
            let right = if stop == end { stop } else { stop - slant };
            let pen = if level == Level::Maybe {
                self.pen.dashed()
            } else {
                self.pen
            };

            let rails = self.rails(level);
            let onward = stretches
                .get(at + 1)
                .map(|next| self.rails(next.1))
                .unwrap_or_default();
            for &rail in &rails {
                layer.line([(left, rail), (right, rail)], pen);
                // Between two double rails only the crossing lines are drawn.
                for &next in onward.iter().filter(|&&next| {
                    slant > 0.0 && (rails.len() + onward.len() < 4 || next != rail)
                }) {
                    layer.line([(right, rail), (stop + slant, next)], self.pen);
                }
            }
        }
    }

    fn fill(&self, layer: &mut Layer, level: Level, (start, stop): (f32, f32)) {
        let height = self.bottom - self.top;
        let middle = (self.top + self.bottom) / 2.0;
        let inside = Rect::new(start + SLANT, self.top, stop - start - 2.0 * SLANT, height);
        let faint = Pen::new(self.pen.ink, 0.8);

        let every = |pitch: f32, width: f32| {
            (0..((inside.width - width) / pitch + 1.0) as usize)
                .map(move |at| inside.x + at as f32 * pitch)
        };
        let mut caption = |text: String| {
            let label = Label::new(text, 11.5, Ink::Text);
            if label.bounds.width < inside.width {
                layer.text(label.centred_at(inside.centre().x, middle));
            }
        };

        match level {
            Level::NoEvent => return,
            Level::ZERO if !self.integer => return,
            Level::ONE if !self.integer => {}
            Level::Value(value) => caption(
                self.wave
                    .map_or_else(|| value.to_string(), |wave| wave.spell(value)),
            ),
            Level::Stable => return caption("stable".into()),
            Level::Any => {
                for x in every(9.0, 9.0) {
                    layer.line([(x, self.bottom), (x + 9.0, self.top)], faint);
                }
                return;
            }
            Level::Maybe => {
                for x in every(11.0, 6.0) {
                    layer.line([(x + 3.0, self.bottom), (x + 3.0, middle + 2.0)], faint);
                }
                return;
            }
        }
        layer.block(inside, self.wash);
    }

    pub fn pulse(&self, layer: &mut Layer, x: f32) {
        layer.line(
            [(x, self.bottom), (x, self.top + 4.0)],
            Pen {
                width: self.pen.width + 0.4,
                ..self.pen
            },
        );
        layer.arrowhead(
            Point::new(x, self.bottom),
            Point::new(x, self.top - 4.0),
            9.0,
            self.pen.ink,
        );
    }
}
