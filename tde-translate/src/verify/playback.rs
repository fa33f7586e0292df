//! A run of the composite, seen as a run of the model alone.

use std::sync::Arc;

use nces_engine::module::SignalKind;
use nces_engine::{Run, State, Time, Tokens, TransitionId};

use crate::diagram::Value;
use crate::subject::{InputId, InputShape, Signal, Source};
use crate::supervisor::{Composite, InputNodes};
use crate::trace::{Ending, Trace, TraceStep, Wave};

/// A step of the model or its environment, or a wait that cannot be left out.
#[derive(Clone, Debug)]
struct Row {
    time: Time,
    fired: Vec<TransitionId>,
    state: State,
}

/// A run of the model, from which the waveform of any signal can be read.
#[derive(Clone, Debug)]
pub(crate) struct Playback {
    composite: Arc<Composite>,
    rows: Vec<Row>,
    ending: Ending,
    /// The row at which the last occurrence began.
    pub start: Option<usize>,
}

impl Playback {
    /// `maximal` says that the run goes on for ever, or ends where nothing more happens.
    pub fn new(composite: &Arc<Composite>, run: Run, maximal: bool) -> Self {
        let marks = &composite.marks;
        let mut playback = Self { composite: composite.clone(), rows: Vec::new(), ending: Ending::Open, start: None };
        let (mut time, mut loop_row, mut state) = (Time(0), None, run.start);
        for (index, step) in run.steps.into_iter().enumerate() {
            if run.loop_start == Some(index) {
                playback.wait_until(time, &state);
                loop_row = Some(playback.rows.len());
            }
            time = time + step.delay;
            state = step.state;
            if step.fired.contains(&marks.begin) {
                playback.wait_until(time, &state);
                playback.start = Some(playback.rows.len() - 1);
            }
            let fired = step.fired.into_iter().filter(|&id| playback.is_of_interest(id)).collect();
            let row = Row { time, fired, state: state.clone() };
            // The first step only gives the inputs their values.
            if index == 0 || !row.fired.is_empty() {
                playback.rows.push(row);
            } else if let Some(last) = playback.rows.last_mut().filter(|last| last.time == time) {
                last.state = row.state;
            }
        }
        playback.wait_until(time, &state);
        playback.ending = match loop_row {
            Some(first) if playback.rows[first..].iter().any(|row| !row.fired.is_empty()) => Ending::Loop(first),
            Some(first) => {
                playback.rows.truncate(first.max(playback.start.unwrap_or(0) + 1));
                Ending::Still
            }
            None if maximal => Ending::Still,
            None => Ending::Open,
        };
        playback
    }

    fn is_of_interest(&self, id: TransitionId) -> bool {
        let (subject, marks) = (&self.composite.subject, &self.composite.marks);
        if id.index() < subject.net.transitions().len() {
            return subject.label(id).is_some();
        }
        marks.act == Some(id)
            || marks.inputs.iter().any(|input| matches!(input, InputNodes::Event(raise) if *raise == Some(id)))
    }

    fn wait_until(&mut self, time: Time, state: &State) {
        if self.rows.last().is_none_or(|last| last.time < time) {
            self.rows.push(Row { time, fired: Vec::new(), state: state.clone() });
        }
    }

    /// The state after a step. The model's places have the same numbers in it as in the model.
    pub fn state(&self, step: usize) -> Option<&State> {
        self.rows.get(step).map(|row| &row.state)
    }

    /// The model's transitions that fire in a step.
    pub fn fired(&self, step: usize) -> Vec<TransitionId> {
        let own = self.composite.subject.net.transitions().len();
        self.rows.get(step).into_iter().flat_map(|row| &row.fired).copied().filter(|id| id.index() < own).collect()
    }

    fn input(&self, input: InputId, row: &Row) -> Value {
        match (&self.composite.marks.inputs[input.0], &self.composite.subject.inputs[input.0].shape) {
            (InputNodes::Data(bits), InputShape::Data { width, .. }) => {
                width.value(bits.iter().map(|&bit| row.state.tokens(bit) > Tokens(0)))
            }
            (InputNodes::Event(Some(raise)), _) => row.fired.contains(raise).into(),
            _ => Value::ZERO,
        }
    }

    pub fn wave(&self, name: &str, signal: &Signal) -> Wave {
        let value = |row: &Row| match &signal.source {
            Source::Marked(place) => place.is_some_and(|(place, weight)| row.state.tokens(place) >= weight).into(),
            Source::Input(input) => self.input(*input, row),
            Source::Fired(transitions, inputs) => {
                let raised = inputs.iter().any(|&input| self.input(input, row) == Value::ONE);
                (raised || row.fired.iter().any(|id| transitions.contains(id))).into()
            }
        };
        Wave {
            name: name.to_owned(),
            kind: signal.kind,
            integer: !signal.is_boolean(),
            values: self.rows.iter().map(value).collect(),
        }
    }

    pub fn wave_named(&self, name: &str, kind: SignalKind) -> Option<Wave> {
        self.composite.subject.signal(name, kind).map(|signal| self.wave(name, signal))
    }

    fn actions(&self, step: usize) -> Vec<String> {
        let (subject, row) = (&self.composite.subject, &self.rows[step]);
        let Some(before) = step.checked_sub(1).map(|before| &self.rows[before]) else { return Vec::new() };
        let inputs = subject.inputs.iter().enumerate().filter_map(|(at, input)| {
            let value = self.input(InputId(at), row);
            match input.shape {
                InputShape::Event(_) => (value == Value::ONE).then(|| format!("input {}", input.name)),
                InputShape::Data { .. } => {
                    (value != self.input(InputId(at), before)).then(|| format!("input {} := {value}", input.name))
                }
            }
        });
        let labels = self.fired(step).into_iter().filter_map(|id| subject.label(id)).filter(|label| !label.is_empty());
        inputs.chain(labels.map(str::to_owned)).collect()
    }

    /// The waves of the diagram's lanes, then those of the other inputs that play a part.
    pub fn trace(&self) -> Trace {
        let Composite { subject, plan, binding, .. } = &*self.composite;
        let lanes = plan
            .diagram
            .lanes
            .iter()
            .zip(&binding.signals)
            .map(|(lane, &signal)| self.wave(&lane.name, &subject.signals[signal]));
        let is_unwatched_input = |(index, signal): &(usize, &Signal)| {
            signal.class == crate::SignalClass::Input && !binding.signals.contains(index)
        };
        let others = subject
            .signals
            .iter()
            .enumerate()
            .filter(is_unwatched_input)
            .map(|(_, signal)| self.wave(&signal.name, signal));
        Trace {
            waves: lanes.chain(others.filter(|wave| wave.values.iter().any(|&value| value != Value::ZERO))).collect(),
            steps: (0..self.rows.len())
                .map(|step| TraceStep { time: self.rows[step].time, actions: self.actions(step) })
                .collect(),
            ending: self.ending,
            unit: subject.time_unit(),
        }
    }
}
