//! A run as waveforms, with a cursor that steps through it.

use std::ops::Range;
use std::sync::Arc;

use iced::mouse::Interaction;
use iced::widget::{row, slider};
use iced::{Center, Element};
use tde_translate::Evidence;
use tde_translate::picture::{Ink, Picture, TraceLayout};
use tde_translate::trace::{Ending, Trace, Wave};

use crate::sheet::{Pointer, Sheet, Touch, Viewport};
use crate::theme::{inked, one_line, outlined, tip};

/// The room that is left for the note after the last step.
const NOTE: f32 = 150.0;

#[derive(Clone, Debug)]
pub enum Message {
    Pointer(Pointer),
    Step(isize),
    Go(usize),
}

pub struct RunView {
    pub trace: Trace,
    pub evidence: Option<Arc<Evidence>>,
    pub cursor: usize,
    /// Where a drag over the steps began.
    anchor: usize,
    first: usize,
    layout: TraceLayout,
    viewport: Viewport,
    picture: Arc<Picture>,
}

impl RunView {
    /// The cursor starts on the failing step, or else on the last.
    pub fn new(trace: Trace, evidence: Option<Evidence>) -> Self {
        let cursor = evidence
            .as_ref()
            .and_then(|evidence| evidence.failing_step)
            .unwrap_or(trace.steps.len().saturating_sub(1));
        let layout = TraceLayout::new(&trace);

        let mut view = Self {
            trace,
            evidence: evidence.map(Arc::new),
            cursor,
            anchor: cursor,
            first: 0,
            layout,
            viewport: Viewport::default(),
            picture: Arc::default(),
        };

        view.lay_out();
        view.update(Message::Go(cursor));
        view
    }

    /// The steps that were dragged over, or just the cursor's.
    pub fn selected(&self) -> Range<usize> {
        self.anchor.min(self.cursor)..self.anchor.max(self.cursor) + 1
    }

    /// Shows another run, with the cursor at its end.
    pub fn replace(&mut self, trace: Trace) {
        self.trace = trace;
        self.first = 0;
        self.lay_out();
        self.update(Message::Go(usize::MAX));
    }

    pub fn add(&mut self, wave: Wave) {
        self.trace.waves.push(wave);
        self.lay_out();
        self.redraw();
        self.viewport.offset.y = self.picture.height;
        self.viewport.clamp(&self.picture);
    }

    fn lay_out(&mut self) {
        self.layout = TraceLayout::new(&self.trace).filling(self.viewport.visible().width - NOTE);
    }

    fn steps_in_view(&self) -> usize {
        (((self.viewport.visible().width - self.layout.margin - NOTE) / self.layout.cell) as usize)
            .max(2)
    }

    pub fn update(&mut self, message: Message) {
        let last = self.trace.steps.len().saturating_sub(1);
        let mut follow = true;
        match message {
            Message::Step(by) => {
                self.cursor = match self.trace.ending {
                    Ending::Loop(first) if by > 0 && self.cursor == last => first,
                    _ => self.cursor.saturating_add_signed(by).min(last),
                };
                self.anchor = self.cursor;
            }
            Message::Go(step) => {
                self.cursor = step.min(last);
                self.anchor = self.cursor;
            }
            Message::Pointer(Pointer::Wheel { by, modifiers, .. })
                if !modifiers.command()
                    && (modifiers.shift()
                        || by.x != 0.0
                        || self.viewport.thumbs(&self.picture)[1].is_none()) =>
            {
                self.first = self
                    .first
                    .saturating_add_signed((-(by.x + by.y) / 25.0) as isize);
                follow = false;
            }
            Message::Pointer(pointer) => match self.viewport.follow(pointer, &self.picture) {
                Some(Touch::Down { at, adds, .. }) => {
                    self.cursor = self.layout.step_at(at.x, self.first);
                    self.anchor = if adds { self.anchor } else { self.cursor };
                    follow = false;
                }
                Some(Touch::Drag(at)) => {
                    self.cursor = self.layout.step_at(at.x, self.first);
                    follow = false;
                }
                _ if matches!(pointer, Pointer::Resized(_)) => self.lay_out(),
                _ => follow = false,
            },
        }

        let shown = self.steps_in_view();
        if follow {
            self.first = self
                .first
                .clamp((self.cursor + 1).saturating_sub(shown), self.cursor);
        }

        self.first = self.first.min((last + 1).saturating_sub(shown));
        self.redraw();
    }

    fn redraw(&mut self) {
        let steps = self.first..self.first + self.steps_in_view();
        self.picture = Arc::new(self.layout.draw(
            &self.trace,
            self.evidence.as_deref(),
            steps,
            Some(self.selected()),
        ));
    }

    pub fn waves(&self) -> Element<'_, Message> {
        Sheet::show(&self.picture, self.viewport, |_| Interaction::Pointer).map(Message::Pointer)
    }

    /// The cursor's buttons, and what happened in its step.
    pub fn controls(&self) -> Element<'_, Message> {
        let step = &self.trace.steps[self.cursor];
        let last = self.trace.steps.len() - 1;
        let what = match self.cursor {
            0 => "the initial state".into(),
            _ if step.actions.is_empty() => "time passes".into(),
            _ => step.actions.join(", "),
        };

        let button = |label, by, help| {
            tip(
                outlined(label).padding([2, 9]).on_press(Message::Step(by)),
                help,
            )
        };

        let far = (last >= self.steps_in_view()).then(|| {
            slider(0.0..=last as f64, self.cursor as f64, |step| {
                Message::Go(step as usize)
            })
            .width(120)
        });

        let words = format!("Step {}: {what}", self.cursor);
        row![
            button("◀", -1, "Previous step ([)"),
            button("▶", 1, "Next step (])"),
            far,
            tip(one_line(inked(words.clone(), Ink::Text)), words)
        ]
        .spacing(6)
        .align_y(Center)
        .into()
    }
}
