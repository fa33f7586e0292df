//! A model's behaviour at its ports: what can be seen next, with all unseen steps skipped.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;
use std::time::Duration;

use nces_engine::module::SignalKind;
use nces_engine::{Limit, Limits, State, StateNumber, Step, Time, TransitionId, Walker};

use crate::base::{SignalClass, Value};
use crate::subject::{Signal, Signals};
use crate::supervisor::DrivenModel;
use crate::trace::{Trace, TraceStep, Wave};

const MAX_STEPS_OF_A_STATE: usize = 1 << 20;

/// Something that is seen at the ports. Values are those of all ports afterwards.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Observation {
    Start(Rc<[Value]>),
    Output(Rc<[Value]>),
    /// The environment acts. A net's outputs may move in the same step.
    Input(Rc<[Value]>),
    /// A unit of time passes, which it does only when the model may wait.
    Tick,
}

/// A state, and how much of the delay before its next step has passed.
pub(crate) type Moment = (StateNumber, Time);
/// The moments that the model may be in after what has been seen.
pub(crate) type Belief = Rc<[Moment]>;

/// Why a search at the ports gave up.
pub(crate) enum Obstacle {
    Limit(Limit),
    Fault(String),
}

pub(crate) struct Behaviour<'a> {
    driven: &'a DrivenModel,
    ports: Vec<&'a Signal>,
    limits: &'a Limits,
    max_memory: u64,
    pub walker: Walker<'a>,
    known: HashMap<Moment, Rc<[(Observation, Moment)]>>,
    known_bytes: usize,
}

/// The inputs and outputs of a model.
pub(crate) fn ports_of(signals: &Signals) -> impl Iterator<Item = &Signal> {
    signals
        .iter()
        .filter(|signal| matches!(signal.class, SignalClass::Input | SignalClass::Output))
}

impl<'a> Behaviour<'a> {
    pub fn new(driven: &'a DrivenModel, ports: Vec<&'a Signal>, limits: &'a Limits) -> Self {
        let max_memory = limits.max_memory.unwrap_or_else(Limits::default_memory);
        Self {
            driven,
            ports,
            limits,
            max_memory,
            walker: Walker::new(driven.net()),
            known: HashMap::new(),
            known_bytes: 0,
        }
    }

    pub fn before_start() -> Belief {
        [(StateNumber::INITIAL, Time(0))].into()
    }

    /// Each thing that can be seen next, with the belief after it.
    pub fn next(&mut self, belief: &[Moment]) -> Result<BTreeMap<Observation, Belief>, Obstacle> {
        let mut next: BTreeMap<Observation, BTreeSet<Moment>> = BTreeMap::new();
        for &moment in belief {
            if !self.known.contains_key(&moment) {
                let observations = self.search(moment)?;
                self.known_bytes += 200 + observations.len() * (64 + 16 * self.ports.len());
                self.known.insert(moment, observations.into());
            }
            for (observation, target) in self.known[&moment].iter() {
                next.entry(observation.clone()).or_default().insert(*target);
            }
        }
        Ok(next
            .into_iter()
            .map(|(observation, targets)| (observation, targets.into_iter().collect()))
            .collect())
    }

    /// Beliefs count as states, since a few states can make very many.
    pub fn check_count(&self, beliefs: usize) -> Result<(), Limit> {
        let states = self.walker.states().max(beliefs) as u64;
        if self.limits.max_states.is_some_and(|most| states > most) {
            return Err(Limit::States);
        }
        if 3 * (self.walker.bytes() + self.known_bytes) as u64 > self.max_memory {
            return Err(Limit::Memory);
        }
        self.limits.poll()
    }

    /// The values of the ports after a step.
    fn values(&self, fired: &[TransitionId], state: &State) -> Rc<[Value]> {
        // Two kinds of port can lack a value, and 0 hides nothing of either: an input that counts
        // only in the step that gives it, and an input that is not translated, and so is never
        // read. An output that is not translated is refused before the search.
        let value = |port: &&Signal| {
            self.driven
                .reader
                .value(port, fired, state)
                .unwrap_or(Value::ZERO)
        };
        self.ports.iter().map(value).collect()
    }

    /// All steps from a state. A part of them would not do, since the rest may hold a difference.
    fn all_steps(&mut self, from: StateNumber) -> Result<Vec<(Step, StateNumber)>, Limit> {
        self.check_count(0)?;

        let steps = self.walker.steps(from, MAX_STEPS_OF_A_STATE)?;
        if steps.len() == MAX_STEPS_OF_A_STATE {
            return Err(Limit::Memory);
        }
        Ok(steps)
    }

    /// Follows unseen steps from a moment, up to each thing that can be seen.
    fn search(&mut self, from: Moment) -> Result<Vec<(Observation, Moment)>, Obstacle> {
        let reader = &self.driven.reader;
        let at_rest = self.values(&[], &self.walker.state(from.0));
        let mut observations = Vec::new();
        let mut seen = HashSet::from([from]);
        let mut waiting = vec![from];

        while let Some((number, waited)) = waiting.pop() {
            let steps = self.all_steps(number).map_err(Obstacle::Limit)?;

            // With no step to wait for, the time waited is not counted, so that the search ends.
            if steps.is_empty() {
                observations.push((Observation::Tick, (number, waited)));
            } else if steps.iter().any(|(step, _)| step.delay > waited) {
                observations.push((Observation::Tick, (number, waited + Time(1))));
            }

            for (step, target) in steps.into_iter().filter(|(step, _)| step.delay == waited) {
                if let Some(fault) = reader.fault(&step.state) {
                    return Err(Obstacle::Fault(fault.to_owned()));
                }

                let values = self.values(&step.fired, &step.state);
                let target = (target, Time(0));
                if number == StateNumber::INITIAL {
                    observations.push((Observation::Start(values), target));
                } else if reader.acts(&step.fired) {
                    observations.push((Observation::Input(values), target));
                } else if values != at_rest {
                    observations.push((Observation::Output(values), target));
                } else if seen.insert(target) {
                    waiting.push(target);
                }
            }
        }
        Ok(observations)
    }
}

/// What was seen, as waveforms.
pub(crate) fn trace_of(
    ports: &[Signal],
    unit: Option<Duration>,
    observations: &[Observation],
) -> Trace {
    let wave = |port: &Signal| Wave::new(&port.name, port.kind, port.sort(), Vec::new());
    let mut trace = Trace {
        waves: ports.iter().map(wave).collect(),
        unit,
        ..Trace::default()
    };

    let mut time = Time(0);
    for (at, observation) in observations.iter().enumerate() {
        let values = match observation {
            Observation::Start(values)
            | Observation::Input(values)
            | Observation::Output(values) => Some(values),
            Observation::Tick => None,
        };

        // A wait has a step of its own only at the end.
        if values.is_none() {
            time = time + Time(1);
            if at + 1 < observations.len() {
                continue;
            }
        }

        let mut actions = Vec::new();
        for (index, (wave, port)) in trace.waves.iter_mut().zip(ports).enumerate() {
            let before = match wave.values.last() {
                Some(&last) if wave.kind == SignalKind::Condition => last,
                _ => Value::ZERO,
            };
            let value = values.map_or(before, |values| values[index]);
            let lead = if port.class == SignalClass::Input {
                "input "
            } else {
                ""
            };
            if value != before && at > 0 {
                actions.push(if wave.kind == SignalKind::Event {
                    format!("{lead}{}", wave.name)
                } else {
                    format!("{lead}{} := {}", wave.name, wave.spell(value))
                });
            }
            wave.values.push(value);
        }
        trace.steps.push(TraceStep { time, actions });
    }
    trace
}
