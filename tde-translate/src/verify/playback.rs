//! A run of a composite or of a driven model, seen as a run of the model alone.

use nces_engine::module::SignalKind;
use nces_engine::{Run, State, Time, TransitionId};

use crate::base::{SignalClass, Value};
use crate::subject::{Signal, SignalId, Source};
use crate::supervisor::SignalReader;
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
    reader: SignalReader,
    rows: Vec<Row>,
    ending: Ending,
    /// The row at which the last occurrence began.
    pub start: Option<usize>,
}

impl Playback {
    /// `begin` starts an occurrence. `maximal` says that the run goes on for ever, or ends where
    /// nothing more happens.
    pub fn new(
        reader: &SignalReader,
        begin: Option<TransitionId>,
        run: Run,
        maximal: bool,
    ) -> Self {
        let mut playback = Self {
            reader: reader.clone(),
            rows: Vec::new(),
            ending: Ending::Open,
            start: None,
        };
        let mut time = Time(0);
        let mut loop_row = None;
        let mut state = run.start;

        for (index, step) in run.steps.into_iter().enumerate() {
            if run.loop_start == Some(index) {
                playback.wait_until(time, &state);
                loop_row = Some(playback.rows.len());
            }

            time = time + step.delay;
            state = step.state;
            if begin.is_some_and(|begin| step.fired.contains(&begin)) {
                playback.wait_until(time, &state);
                playback.start = Some(playback.rows.len() - 1);
            }

            let mut fired: Vec<_> = step
                .fired
                .into_iter()
                .filter(|&id| reader.shows(id))
                .collect();
            fired.shrink_to_fit();
            // The first step only gives the inputs their values.
            if index == 0 || !fired.is_empty() {
                playback.rows.push(Row {
                    time,
                    fired,
                    state: state.clone(),
                });
            }
        }
        playback.wait_until(time, &state);

        playback.ending = match loop_row {
            Some(first)
                if playback.rows[first..]
                    .iter()
                    .any(|row| !row.fired.is_empty()) =>
            {
                Ending::Loop(first)
            }
            Some(first) => {
                playback
                    .rows
                    .truncate(first.max(playback.start.unwrap_or(0) + 1));
                Ending::Still
            }
            None if maximal => Ending::Still,
            None => Ending::Open,
        };
        playback
    }

    fn wait_until(&mut self, time: Time, state: &State) {
        if self.rows.last().is_none_or(|last| last.time < time) {
            self.rows.push(Row {
                time,
                fired: Vec::new(),
                state: state.clone(),
            });
        }
    }

    /// The state after a step. The model's places have the same numbers in it as in the model.
    pub fn state(&self, step: usize) -> Option<&State> {
        self.rows.get(step).map(|row| &row.state)
    }

    /// The model's transitions that fire in a step.
    pub fn fired(&self, step: usize) -> Vec<TransitionId> {
        self.rows
            .get(step)
            .into_iter()
            .flat_map(|row| &row.fired)
            .copied()
            .filter(|&id| self.reader.is_own(id))
            .collect()
    }

    fn wave(&self, name: &str, signal: &Signal) -> Wave {
        let values = self.rows.iter().scan(Value::ZERO, |held, row| {
            *held = self
                .reader
                .value(signal, &row.fired, &row.state)
                .unwrap_or(*held);
            Some(*held)
        });
        Wave {
            name: name.to_owned(),
            kind: signal.kind,
            integer: !signal.is_boolean(),
            values: values.collect(),
        }
    }

    /// `None` if the signal was left out of the check.
    pub fn wave_named(&self, name: &str, kind: SignalKind) -> Option<Wave> {
        let signal = self
            .reader
            .subject
            .signals
            .named(name, kind)
            .filter(|signal| signal.is_available())?;
        Some(self.wave(name, signal))
    }

    /// The waves of these signals under these names, then those of the other inputs that play a part.
    pub fn trace<'a>(&self, shown: impl IntoIterator<Item = (&'a str, SignalId)>) -> Trace {
        let subject = &self.reader.subject;
        let shown = Vec::from_iter(shown);
        let mut steps: Vec<TraceStep> = self
            .rows
            .iter()
            .map(|row| TraceStep {
                time: row.time,
                actions: Vec::new(),
            })
            .collect();
        let mut waves: Vec<Wave> = shown
            .iter()
            .map(|&(name, signal)| self.wave(name, &subject.signals[signal.0]))
            .collect();

        for (index, signal) in subject
            .signals
            .iter()
            .enumerate()
            .filter(|(_, signal)| signal.class == SignalClass::Input)
        {
            let wave = self.wave(&signal.name, signal);
            wave.tell(&mut steps, "input ");
            if shown.iter().all(|it| it.1 != SignalId(index))
                && wave.values.iter().any(|&value| value != Value::ZERO)
            {
                waves.push(wave);
            }
        }

        for (index, step) in steps.iter_mut().enumerate() {
            let labels = self
                .fired(index)
                .into_iter()
                .filter_map(|id| subject.label(id));
            step.actions
                .extend(labels.filter(|label| !label.is_empty()).map(str::to_owned));
        }

        let is_variable = |signal: &&Signal| {
            matches!(subject.source(signal), Source::Word(_)) && signal.class != SignalClass::State
        };
        for signal in subject.signals.iter().filter(is_variable) {
            self.wave(&signal.name, signal).tell(&mut steps, "");
        }

        Trace {
            waves,
            steps,
            ending: self.ending,
            unit: subject.time_unit(),
            ..Trace::default()
        }
    }
}
