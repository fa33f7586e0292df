//! One module a lane. It holds the level that the lane demands, and compares the signal with it.

use std::collections::BTreeMap;

use nces_engine::Tokens;
use nces_engine::module::SignalKind;

use super::judge::Judge;
use super::observation::{Observed, Surroundings};
use crate::base::{Gauge, Value};
use crate::diagram::plan::Plan;
use crate::diagram::{Lane, Level, Target};
use crate::subject::Source;
use crate::synthesis::assembly::{Assembly, Condition, Event, Flag, Unit};

pub(super) struct SignalGenerator {
    lane: usize,
    unit: Unit,
    gauge: Gauge,
    /// The signal's bits after the model's last step. An event is one bit, set when it has occurred.
    bits: Vec<Flag>,
    /// Occurs in each step in which the signal may move.
    moves: Option<Event>,
    /// Whether the signal had a value before that step.
    memory: BTreeMap<Value, Flag>,
}

impl SignalGenerator {
    /// Builds the part that observes the signal.
    pub fn observe(
        around: &mut Surroundings<'_, '_>,
        lane: usize,
        name: &str,
        source: &Source,
        gauge: Gauge,
    ) -> Self {
        let unit = Self::unit(around.assembly, name);
        let observed = around.observe(unit, name, source);
        around.assembly.edit(around.judge.wake).on(observed.moves);
        Self {
            gauge,
            ..Self::new(lane, unit, observed)
        }
    }

    /// For a lane whose value another module computes.
    pub fn computed(assembly: &mut Assembly, lane: usize, name: &str, value: Observed) -> Self {
        Self::new(lane, Self::unit(assembly, name), value)
    }

    fn unit(assembly: &mut Assembly, name: &str) -> Unit {
        let comment =
            format!("Holds the level of the lane {name}, and compares the signal with it.");
        assembly.unit(&format!("Signal_{name}"), &comment)
    }

    fn new(lane: usize, unit: Unit, Observed { bits, moves }: Observed) -> Self {
        Self {
            lane,
            unit,
            gauge: Gauge::default(),
            bits,
            moves,
            memory: BTreeMap::new(),
        }
    }

    /// All of these hold when the signal has `value`.
    pub fn is(&self, value: Value) -> Vec<Condition> {
        self.bits_are(value, true)
    }

    /// One of these holds when it has another.
    fn is_not(&self, value: Value) -> Vec<Condition> {
        self.bits_are(value, false)
    }

    /// For each bit that counts, the condition that it is as in `value`, or that it is not.
    fn bits_are(&self, value: Value, alike: bool) -> Vec<Condition> {
        let wanted = self.gauge.bits(value, self.bits.len());
        self.bits
            .iter()
            .zip(wanted)
            .map(|(bit, wanted)| bit.is(wanted == alike))
            .collect()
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
        let lane = &plan.diagram.lanes[self.lane];
        let places = self.follow_levels(assembly, judge, plan, changes);

        // A lane that has a change in this step need not obey `stable` or `noevent`.
        let excusable = places.contains_key(&Level::Stable) || places.contains_key(&Level::NoEvent);
        let changed = if excusable {
            self.latch(assembly, judge, "changed", changes.to_vec())
        } else {
            None
        };
        let steady = changed.map(|changed| changed.off);

        let mut breaches = Vec::new();
        for (&level, &place) in &places {
            if let Level::Value(value) = level
                && self.bits.len() != 1
            {
                breaches.push(self.wrong_word(assembly, judge, value, place));
                continue;
            }

            let unless_changed = steady.filter(|_| level.value().is_none());
            for conditions in self.ways_to_disobey(assembly, judge, level) {
                let breach = assembly
                    .transition(self.unit, &format!("t_not_{level}"))
                    .on([judge.compare])
                    .when([place])
                    .when(unless_changed)
                    .when(conditions)
                    .done();
                breaches.push(breach);
            }
        }
        if lane.kind() == SignalKind::Event {
            breaches.extend(self.missing_pulse(assembly, judge, lane, changes));
        }

        if !breaches.is_empty() {
            let breach = assembly
                .transition(self.unit, &format!("t_{}_breach", lane.name))
                .on(breaches)
                .done();
            assembly.force(breach, judge.breach(plan.roles[self.lane]));
        }
    }

    /// Adds a place for each level of the lane. Their one token moves with `changes`, and goes back to
    /// the initial level when the occurrence ends.
    fn follow_levels(
        &self,
        assembly: &mut Assembly,
        judge: &Judge,
        plan: &Plan,
        changes: &[Event],
    ) -> BTreeMap<Level, Condition> {
        let levels = &plan.groups.levels[self.lane];
        let initial = plan.diagram.lanes[self.lane].initial;

        let mut places = BTreeMap::new();
        for &level in levels {
            let tokens = Tokens((level == initial).into());
            places
                .entry(level)
                .or_insert_with(|| assembly.place(self.unit, &format!("p_{level}"), tokens));
        }

        let mut causes: BTreeMap<(Level, Level), Vec<Event>> = BTreeMap::new();
        for (pair, &change) in levels.windows(2).zip(changes) {
            causes.entry((pair[0], pair[1])).or_default().push(change);
        }
        for &level in places.keys() {
            causes
                .entry((level, initial))
                .or_default()
                .push(judge.reset);
        }

        for ((from, to), causes) in causes {
            if from != to {
                assembly
                    .transition(self.unit, &format!("t_{from}_to_{to}"))
                    .on(causes)
                    .moves(places[&from], places[&to]);
            }
        }
        places
    }

    /// Fires if `expected` is marked and any bit differs from `value`. One transition cannot ask both.
    fn wrong_word(
        &self,
        assembly: &mut Assembly,
        judge: &Judge,
        value: Value,
        expected: Condition,
    ) -> Event {
        let compare = assembly
            .transition(self.unit, &format!("t_expects_{value}"))
            .on([judge.compare])
            .when([expected])
            .done();
        assembly
            .transition(self.unit, &format!("t_not_{value}"))
            .on([compare])
            .when_any(self.is_not(value))
            .done()
    }

    /// The signal disobeys `level` if all the conditions of one list hold. A value must be of one bit.
    fn ways_to_disobey(
        &mut self,
        assembly: &mut Assembly,
        judge: &Judge,
        level: Level,
    ) -> Vec<Vec<Condition>> {
        match level {
            Level::Value(value) => vec![self.is_not(value)],
            Level::Stable if self.bits.len() == 1 => {
                let was = self.was(assembly, judge, Value::ONE);
                let now = self.bits[0];
                vec![vec![was.on, now.off], vec![was.off, now.on]]
            }
            Level::Stable => {
                let moved = self.latch(assembly, judge, "moved", self.moves.into_iter().collect());
                moved.map_or_else(Vec::new, |moved| vec![vec![moved.on]])
            }
            Level::NoEvent => vec![self.is(Value::ONE)],
            Level::Any | Level::Maybe => Vec::new(),
        }
    }

    /// Fires if a pulse's group happens without the event; `None` if the lane has no pulse.
    fn missing_pulse(
        &self,
        assembly: &mut Assembly,
        judge: &Judge,
        lane: &Lane,
        changes: &[Event],
    ) -> Option<Event> {
        let pulses = lane
            .changes
            .iter()
            .zip(changes)
            .filter(|(change, _)| matches!(change.to, Target::Pulse(_)))
            .map(|(_, &event)| event)
            .collect();
        let due = self.latch(assembly, judge, "pulse_due", pulses)?;

        let missing = assembly
            .transition(self.unit, "t_no_pulse")
            .on([judge.compare])
            .when([due.on, self.bits[0].off]);
        Some(missing.done())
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
