//! One module a lane. It holds the level that the lane demands, and compares the signal with it.

use std::collections::BTreeMap;

use nces_engine::Tokens;
use nces_engine::module::SignalKind;

use super::environment::{Driven, Environment};
use super::judge::Judge;
use super::probes::Probes;
use crate::base::Value;
use crate::diagram::plan::Plan;
use crate::diagram::{Level, Target};
use crate::subject::{Source, WordBit};
use crate::synthesis::assembly::{Assembly, Condition, Event, Flag, Unit};

pub(super) struct SignalGenerator {
    lane: usize,
    unit: Unit,
    /// The signal's bits after the model's last step. An event is one bit, set when it has occurred.
    bits: Vec<Flag>,
    /// Occurs in each step in which the signal may move.
    moves: Option<Event>,
    /// Whether the signal had a value before that step.
    memory: BTreeMap<Value, Flag>,
}

/// What a signal generator is wired to.
pub(super) struct Surroundings<'a, 'n> {
    pub assembly: &'a mut Assembly,
    pub probes: &'a mut Probes<'n>,
    pub environment: &'a Environment,
    pub judge: &'a Judge,
}

impl SignalGenerator {
    /// Builds the part that observes the signal.
    pub fn observe(around: Surroundings<'_, '_>, lane: usize, name: &str, source: &Source) -> Self {
        let Surroundings {
            assembly,
            probes,
            environment,
            judge,
        } = around;
        let unit = assembly.unit(
            &format!("Signal_{name}"),
            &format!("Holds the level of the lane {name}, and compares the signal with it."),
        );
        let relay = |assembly: &mut Assembly, causes: Vec<Event>| {
            (!causes.is_empty()).then(|| {
                assembly
                    .transition(unit, &format!("t_{name}_moves"))
                    .on(causes)
                    .done()
            })
        };
        let (bits, moves) = match source {
            Source::Fired(transitions, inputs) => {
                let raised = inputs
                    .iter()
                    .filter_map(|input| match environment.inputs[input.0] {
                        Driven::Event(raise) => raise,
                        _ => None,
                    });
                let causes = probes
                    .firing(assembly, transitions, name)
                    .into_iter()
                    .chain(raised)
                    .collect();
                let seen =
                    assembly.flag(unit, &format!("p_{name}_seen"), &format!("p_{name}_unseen"));
                assembly
                    .transition(unit, "t_forget")
                    .on([judge.clear])
                    .turns(seen, false);
                let moves = relay(assembly, causes);
                (
                    vec![seen],
                    moves.map(|moves| assembly.edit(moves).turns(seen, true).done()),
                )
            }
            // No arc can test for an empty place. So a touch clears the copy, and sampling sets it again.
            Source::Marked(place) => {
                let copy = assembly.flag(unit, &format!("p_{name}_high"), &format!("p_{name}_low"));
                let moves = place.and_then(|(place, weight)| {
                    let marked = probes.marking(assembly, place, weight, name);
                    assembly
                        .transition(unit, "t_reads_high")
                        .on([judge.sample])
                        .when([marked])
                        .turns(copy, true);
                    let touched = probes.touching(assembly, &[place], name);
                    let moves = relay(assembly, touched.into_iter().collect())?;
                    assembly
                        .transition(unit, "t_forget")
                        .on([moves])
                        .turns(copy, false);
                    Some(moves)
                });
                (vec![copy], moves)
            }
            Source::Input(input) | Source::InvertedInput(input) => {
                match environment.inputs[input.0].clone() {
                    Driven::Data(bits, changes) if matches!(source, Source::InvertedInput(_)) => (
                        bits.iter()
                            .map(|bit| Flag {
                                on: bit.off,
                                off: bit.on,
                            })
                            .collect(),
                        relay(assembly, changes),
                    ),
                    Driven::Data(bits, changes) => (bits, relay(assembly, changes)),
                    _ => unreachable!("an input with a lane is held as data"),
                }
            }
            Source::Word(word) => {
                let mut constant = None;
                let mut places = Vec::new();
                let bit = |bit: &WordBit| match *bit {
                    WordBit::Constant(value) => {
                        let never = *constant
                            .get_or_insert_with(|| assembly.flag(unit, "p_never", "p_always"));
                        Flag {
                            on: never.is(!value),
                            off: never.is(value),
                        }
                    }
                    WordBit::Places(on, off) => {
                        places.push(on);
                        let [on, off] =
                            [on, off].map(|place| probes.marking(assembly, place, Tokens(1), name));
                        Flag { on, off }
                    }
                };
                let bits = word.iter().map(bit).collect();
                let touched = probes.touching(assembly, &places, name);
                (bits, relay(assembly, touched.into_iter().collect()))
            }
            Source::Missing => {
                unreachable!("a lane is bound only to a signal that is in the net")
            }
        };
        assembly.edit(judge.wake).on(moves);
        Self {
            lane,
            unit,
            bits,
            moves,
            memory: BTreeMap::new(),
        }
    }

    /// All of these hold when the signal has `value`.
    pub fn is(&self, value: Value) -> Vec<Condition> {
        self.bits
            .iter()
            .enumerate()
            .map(|(at, bit)| bit.is(value.bit(at)))
            .collect()
    }

    /// One of these holds when it has another.
    fn is_not(&self, value: Value) -> Vec<Condition> {
        self.is(Value(!value.0))
    }

    /// Whether the signal had `value` before the step. Before the first step it had none.
    pub fn was(&mut self, assembly: &mut Assembly, judge: &Judge, value: Value) -> Flag {
        let unit = self.unit;
        let is = self.is(value);
        let is_not = self.is_not(value);
        *self.memory.entry(value).or_insert_with(|| {
            let was = assembly.flag(
                unit,
                &format!("p_was_{value}"),
                &format!("p_was_not_{value}"),
            );
            assembly
                .transition(unit, &format!("t_note_{value}"))
                .on([judge.clear])
                .when(is)
                .turns(was, true);
            assembly
                .transition(unit, &format!("t_note_not_{value}"))
                .on([judge.clear])
                .when_any(is_not)
                .turns(was, false);
            was
        })
    }

    /// Builds the part that follows the lane's `changes`, and reports a signal that disobeys.
    pub fn enforce(
        &mut self,
        assembly: &mut Assembly,
        judge: &Judge,
        plan: &Plan,
        changes: &[Event],
    ) {
        let unit = self.unit;
        let levels = &plan.groups.levels[self.lane];
        let lane = &plan.diagram.lanes[self.lane];
        let mut places = BTreeMap::new();
        for &level in levels {
            let tokens = Tokens((level == lane.initial).into());
            places
                .entry(level)
                .or_insert_with(|| assembly.place(unit, &format!("p_{level}"), tokens));
        }
        let mut causes: BTreeMap<(Level, Level), Vec<Event>> = BTreeMap::new();
        let steps = levels
            .windows(2)
            .zip(changes)
            .map(|(pair, &change)| ((pair[0], pair[1]), change));
        for (pair, cause) in steps.chain(
            places
                .keys()
                .map(|&level| ((level, lane.initial), judge.reset)),
        ) {
            causes.entry(pair).or_default().push(cause);
        }
        for ((from, to), causes) in causes.into_iter().filter(|((from, to), _)| from != to) {
            assembly
                .transition(unit, &format!("t_{from}_to_{to}"))
                .on(causes)
                .moves(places[&from], places[&to]);
        }
        // A lane that has a change in this step need not obey `stable` or `noevent`.
        let excusable = places.contains_key(&Level::Stable) || places.contains_key(&Level::NoEvent);
        let steady = if excusable {
            self.latch(assembly, judge, "changed", changes.to_vec())
        } else {
            None
        }
        .map(|changed| changed.off);
        let mut breaches = Vec::new();
        for (&level, &place) in &places {
            let mut disobeying = Vec::new();
            match level {
                Level::Value(value) if self.bits.len() == 1 => disobeying.push(self.is_not(value)),
                Level::Value(value) => {
                    let compare = assembly
                        .transition(unit, &format!("t_expects_{value}"))
                        .on([judge.compare])
                        .when([place])
                        .done();
                    breaches.push(
                        assembly
                            .transition(unit, &format!("t_not_{value}"))
                            .on([compare])
                            .when_any(self.is_not(value))
                            .done(),
                    );
                }
                Level::Stable if self.bits.len() == 1 => {
                    let was = self.was(assembly, judge, Value::ONE);
                    let now = self.bits[0];
                    disobeying.extend([vec![was.on, now.off], vec![was.off, now.on]]);
                }
                Level::Stable => {
                    disobeying.extend(
                        self.latch(assembly, judge, "moved", self.moves.into_iter().collect())
                            .map(|moved| vec![moved.on]),
                    );
                }
                Level::NoEvent => disobeying.push(self.is(Value::ONE)),
                Level::Any | Level::Maybe => {}
            }
            let unless_changed = steady.filter(|_| level.value().is_none());
            for conditions in disobeying {
                let breach = assembly
                    .transition(unit, &format!("t_not_{level}"))
                    .on([judge.compare]);
                breaches.push(
                    breach
                        .when([place])
                        .when(unless_changed)
                        .when(conditions)
                        .done(),
                );
            }
        }
        if lane.kind() == SignalKind::Event {
            let pulses = lane
                .changes
                .iter()
                .zip(changes)
                .filter(|(change, _)| matches!(change.to, Target::Pulse(_)));
            if let Some(due) = self.latch(
                assembly,
                judge,
                "pulse_due",
                pulses.map(|(_, &event)| event).collect(),
            ) {
                breaches.push(
                    assembly
                        .transition(unit, "t_no_pulse")
                        .on([judge.compare])
                        .when([due.on, self.bits[0].off])
                        .done(),
                );
            }
        }
        if !breaches.is_empty() {
            let breach = assembly
                .transition(unit, &format!("t_{}_breach", lane.name))
                .on(breaches)
                .done();
            assembly.force(breach, judge.breach(plan.roles[self.lane]));
        }
    }

    /// A flag that one of `causes` sets until the step has been judged.
    fn latch(
        &self,
        assembly: &mut Assembly,
        judge: &Judge,
        name: &str,
        causes: Vec<Event>,
    ) -> Option<Flag> {
        (!causes.is_empty()).then(|| {
            let flag = assembly.flag(self.unit, &format!("p_{name}"), &format!("p_not_{name}"));
            assembly
                .transition(self.unit, &format!("t_{name}"))
                .on(causes)
                .turns(flag, true);
            assembly
                .transition(self.unit, &format!("t_clear_{name}"))
                .on([judge.clear])
                .turns(flag, false);
            flag
        })
    }
}
