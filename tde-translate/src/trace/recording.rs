//! Turns a run into a diagram that describes just that run.

use std::ops::Range;

use nces_engine::Time;

use super::Trace;
use crate::base::Value;
use crate::diagram::{
    Bound, Change, ChangeId, Column, Diagram, Lane, Level, Operator, Order, Phase, SignalKind,
    Start, Target,
};

impl Diagram {
    /// The `steps` of a trace, with a lane for each wave and every change in its order. From step 0
    /// on it starts at power-up; else the first changes are its trigger. If `timed`, the time between
    /// changes is fixed, and the levels are watched until the time of the last step.
    #[doc(hidden)]
    pub fn recording(trace: &Trace, steps: Range<usize>, timed: bool) -> Self {
        let before = steps.start.saturating_sub(1);
        let lane = |wave: &crate::trace::Wave| {
            Lane::new(
                &wave.name,
                if wave.kind == SignalKind::Event {
                    Level::NoEvent
                } else {
                    Level::Value(wave.values[before])
                },
            )
        };
        let start = if steps.start == 0 {
            Start::Initial
        } else {
            Start::Whenever
        };
        let mut recorder = Recorder {
            diagram: Diagram {
                start,
                lanes: trace.waves.iter().map(lane).collect(),
                ..Diagram::default()
            },
            trace,
            timed,
            previous: None,
        };
        for step in before + 1..steps.end {
            let moves = trace
                .waves
                .iter()
                .enumerate()
                .filter_map(|(lane, wave)| match wave.kind {
                    SignalKind::Event => {
                        (wave.values[step] != Value::ZERO).then_some((lane, Target::Pulse(None)))
                    }
                    SignalKind::Condition => (wave.values[step] != wave.values[step - 1])
                        .then_some((lane, Target::Level(Level::Value(wave.values[step])))),
                });
            recorder.add_group(moves.collect(), trace.steps[step].time, true);
        }
        let end = trace.steps[steps.end - 1].time;
        if timed
            && recorder
                .previous
                .as_ref()
                .is_some_and(|(_, time, _)| *time < end)
        {
            let free = |kind| {
                Target::Level(if kind == SignalKind::Event {
                    Level::Maybe
                } else {
                    Level::Any
                })
            };
            recorder.add_group(
                trace
                    .waves
                    .last()
                    .map(|wave| (trace.waves.len() - 1, free(wave.kind)))
                    .into_iter()
                    .collect(),
                end,
                false,
            );
        }
        recorder.diagram
    }
}

struct Recorder<'a> {
    diagram: Diagram,
    trace: &'a Trace,
    timed: bool,
    /// A change of the last group, with its time and its column.
    previous: Option<(ChangeId, Time, Column)>,
}

impl Recorder<'_> {
    fn add_group(&mut self, moves: Vec<(usize, Target)>, time: Time, has_deadline: bool) {
        let is_trigger = self.previous.is_none() && self.diagram.start == Start::Whenever;
        let column = self
            .previous
            .as_ref()
            .map_or(Column(if is_trigger { 1 } else { 2 }), |(.., column)| {
                Column(column.0 + 2)
            });
        let mut ids: Vec<ChangeId> = Vec::new();
        for (lane, to) in moves {
            let change = Change::new(format!("c{}", self.diagram.changes().count() + 1), to);
            self.diagram.orders.extend(
                ids.last()
                    .filter(|_| !is_trigger)
                    .map(|last| Order::new(last.clone(), Operator::With, change.id.clone())),
            );
            ids.push(change.id.clone());
            self.diagram.lanes[lane].changes.push(Change {
                at: Some(column),
                phase: is_trigger.then_some(Phase::Pre),
                ..change
            });
        }
        let Some(first) = ids.into_iter().next() else {
            return;
        };
        if let Some((earlier, since, _)) = self.previous.replace((first.clone(), time, column)) {
            let gap = Time(time.0 - since.0);
            let bound = self
                .trace
                .duration(gap)
                .map_or(Bound::Units(gap), Bound::Duration);
            let min = (self.timed && gap > Time(0)).then_some(bound);
            let max = (self.timed && has_deadline).then_some(bound);
            self.diagram.orders.push(Order {
                min,
                max,
                ..Order::new(earlier, Operator::Before, first)
            });
        }
    }
}
