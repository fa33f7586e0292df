//! The direct matcher: follows one occurrence of a diagram along one run, with no net involved.

use nces_engine::Time;
use nces_engine::module::SignalKind;

use super::operands::{Evaluated, evaluate};
use crate::base::{Gauge, Value};
use crate::diagram::plan::{GroupId, Plan};
use crate::diagram::{ChangeRef, Claim, End, Level, Role, Start};

/// What was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The lane's signal disobeyed its level. The lane had made this many changes.
    Level { lane: usize, position: usize },
    /// The change's group happened without it.
    Missing(ChangeRef),
    /// The `apart` operator with this index in the plan's list.
    Together(usize),
    /// The `max` of the precedence with this index.
    Late(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Open,
    Finished,
    Dropped(Fault),
    Violated(Fault),
    /// The expression of this lane has no value, so nothing can be said.
    Undefined(usize),
}

/// A fault, with the role of the lanes that it is charged to.
type Breach = (Role, Fault);

/// A precedence whose first group has happened, and whose second has not.
struct Timer {
    /// Its index among the plan's precedences.
    index: usize,
    awaited: GroupId,
    age: Time,
    min: Time,
    max: Option<Time>,
}

impl Timer {
    /// The time until `min` is reached, or else until `max` is exceeded, if either lies ahead.
    fn time_left(&self) -> Option<Time> {
        let too_late = self.max.map(|max| max + Time(1));
        let moments = [Some(self.min), too_late].into_iter().flatten();
        let next = moments.filter(|&moment| moment > self.age).min()?;
        Some(Time(next.0 - self.age.0))
    }
}

/// An occurrence of a diagram. Values are given in the columns of its plan; those of
/// expression lanes are worked out here.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Occurrence {
    /// For each group that has happened, the time since.
    pub ages: Vec<Option<Time>>,
    /// The values now, with no event.
    values: Vec<Value>,
    /// For each operand of the expressions, its value once its change has happened.
    pub captured: Vec<Option<Value>>,
}

impl Occurrence {
    fn new(plan: &Plan, values: &[Value]) -> Self {
        Self {
            ages: vec![None; plan.groups.members.len()],
            values: at_rest(plan, values),
            captured: vec![None; plan.expressions.operands.len()],
        }
    }

    fn wrong_initial_values(plan: &Plan, values: &[Value]) -> impl Iterator<Item = usize> {
        let lanes = plan.diagram.lanes.iter().zip(values).enumerate();
        lanes
            .filter(|&(index, (lane, &value))| {
                lane.initial
                    .value()
                    .is_some_and(|initial| !plan.gauges[index].is_at(value, initial))
            })
            .map(|(lane, _)| lane)
    }

    /// The occurrence that starts in a state, if the diagram has no trigger and allows one.
    pub fn start_in_state(plan: &Plan, values: &[Value]) -> Option<(Self, Status)> {
        let Evaluated {
            values, undefined, ..
        } = &evaluate(plan, &[], values, values);
        if let Some(status) = undefined_at_start(plan, undefined) {
            return Some((Self::new(plan, values), status));
        }

        let wrong: Vec<_> = Self::wrong_initial_values(plan, values)
            .map(|lane| (plan.roles[lane], Fault::Level { lane, position: 0 }))
            .collect();

        // With `start="initial"` wrong values are a breach. Otherwise they only mean "not here".
        let is_elsewhere = plan.diagram.start == Start::Whenever && !wrong.is_empty();
        if plan.groups.trigger.is_some() || is_elsewhere {
            return None;
        }

        let mut occurrence = Self::new(plan, values);
        let status =
            conclude_step(plan, &wrong, undefined).unwrap_or_else(|| occurrence.settle(plan));
        Some((occurrence, status))
    }

    /// The occurrence that a step triggers, if it does.
    pub fn start_in_step(plan: &Plan, before: &[Value], after: &[Value]) -> Option<(Self, Status)> {
        let trigger = plan.groups.trigger?;
        let earlier = evaluate(plan, &[], before, before);
        let later = evaluate(plan, &[], before, after);
        let before = &earlier.values;
        if let Some(status) =
            undefined_at_start(plan, &[earlier.undefined, later.undefined].concat())
        {
            return Some((Self::new(plan, before), status));
        }
        if !is_seen(plan, trigger, &later.values)
            || Self::wrong_initial_values(plan, before).next().is_some()
        {
            return None;
        }

        let mut occurrence = Self::new(plan, before);
        let status = occurrence.step(plan, after);
        Some((occurrence, status))
    }

    pub fn has_happened(&self, group: GroupId) -> bool {
        self.ages[group.0].is_some()
    }

    /// Whether all groups have happened. With `end="hold"` the occurrence is then still open.
    pub fn is_complete(&self) -> bool {
        self.ages.iter().all(Option::is_some)
    }

    /// Whether it is the model's turn to bring the group: all that precedes it has happened.
    pub fn owes(&self, plan: &Plan, group: GroupId) -> bool {
        !self.has_happened(group)
            && plan.located_by(group) == Some(Role::Then)
            && plan
                .groups
                .leading_to(group)
                .all(|(_, edge)| self.has_happened(edge.from))
    }

    /// How many of the lane's changes have happened.
    pub fn position(&self, plan: &Plan, lane: usize) -> usize {
        let changes = 0..plan.diagram.lanes[lane].changes.len();
        changes
            .take_while(|&index| self.has_happened(plan.groups.group(ChangeRef { lane, index })))
            .count()
    }

    /// Matches a step after which the signals have the values `after`.
    pub fn step(&mut self, plan: &Plan, after: &[Value]) -> Status {
        match self.match_step(plan, after) {
            Ok(_) => self.settle(plan),
            Err(status) => status,
        }
    }

    /// Lets `time` pass. Gives the status, and how much of the time had passed when it was reached.
    pub fn wait(&mut self, plan: &Plan, time: Time) -> (Status, Time) {
        let mut passed = Time(0);
        while passed < time {
            // Nothing can change before the next timer runs out.
            let timers = self.timers(plan);
            let rest = Time(time.0 - passed.0);
            let leap = timers
                .iter()
                .filter_map(Timer::time_left)
                .fold(rest, Time::min);

            passed = passed + leap;
            for age in self.ages.iter_mut().flatten() {
                *age = *age + leap;
            }

            let late: Vec<Breach> = timers
                .iter()
                .filter(|timer| timer.max.is_some_and(|max| timer.age + leap > max))
                .map(|timer| (plan.deadline_role(timer.awaited), Fault::Late(timer.index)))
                .collect();
            let status = conclude(plan, &late).unwrap_or_else(|| self.settle(plan));
            if status != Status::Open {
                return (status, passed);
            }
        }
        (Status::Open, passed)
    }

    fn timers(&self, plan: &Plan) -> Vec<Timer> {
        let mut timers = Vec::new();
        for (index, edge) in plan.groups.precedences.iter().enumerate() {
            if let Some(age) = self.ages[edge.from.0]
                && !self.has_happened(edge.to)
            {
                let (min, max) = plan.bounds[index];
                timers.push(Timer {
                    index,
                    awaited: edge.to,
                    age,
                    min,
                    max,
                });
            }
        }
        timers
    }

    /// Lets all groups happen that need no step, because the values at rest show them already.
    fn settle(&mut self, plan: &Plan) -> Status {
        loop {
            if self.is_complete() {
                return if plan.diagram.end == End::Hold {
                    Status::Open
                } else {
                    Status::Finished
                };
            }
            match self.match_step(plan, &self.values.clone()) {
                Ok(true) => {}
                Ok(false) => return Status::Open,
                Err(status) => return status,
            }
        }
    }

    /// Whether a group happened. After a breach the occurrence stays as it was before the step.
    fn match_step(&mut self, plan: &Plan, after: &[Value]) -> Result<bool, Status> {
        let Evaluated {
            values: after,
            operands,
            undefined,
        } = &evaluate(plan, &self.captured, &self.values, after);
        let happens = self.groups_that_happen(plan, after);
        if let Some(status) = conclude_step(plan, &self.breaches(plan, after, &happens), undefined)
        {
            return Err(status);
        }

        for (index, operand) in plan.expressions.operands.iter().enumerate() {
            if operand
                .moment
                .change()
                .is_some_and(|change| happens[plan.groups.group(change).0])
            {
                self.captured[index] = Some(operands[index]);
            }
        }
        self.values = at_rest(plan, after);
        for (age, &happens) in self.ages.iter_mut().zip(&happens) {
            if happens {
                *age = Some(Time(0));
            }
        }
        Ok(happens.contains(&true))
    }

    /// For each group, whether it happens in a step: it is seen, and all that precedes it has
    /// happened in an earlier step and long enough ago, or may happen with it and does.
    fn groups_that_happen(&self, plan: &Plan, after: &[Value]) -> Vec<bool> {
        let groups = &plan.groups;
        let mut happens: Vec<bool> = groups
            .ids()
            .map(|group| !self.has_happened(group) && is_seen(plan, group, after))
            .collect();

        // A group that must wait holds back those that hoped to happen with it.
        let mut is_settled = false;
        while !is_settled {
            is_settled = true;
            for (edge, &(min, _)) in groups.precedences.iter().zip(&plan.bounds) {
                let is_allowed = match self.ages[edge.from.0] {
                    Some(age) => age >= min,
                    None => edge.or_with && happens[edge.from.0],
                };
                if happens[edge.to.0] && !is_allowed {
                    happens[edge.to.0] = false;
                    is_settled = false;
                }
            }
        }
        happens
    }

    /// All that a step breaks: first the lanes, then the `apart` operators.
    fn breaches(&self, plan: &Plan, after: &[Value], happens: &[bool]) -> Vec<Breach> {
        let groups = &plan.groups;
        let mut breaches = Vec::new();

        for (lane, drawn) in plan.diagram.lanes.iter().enumerate() {
            let position = self.position(plan, lane);
            let next = ChangeRef {
                lane,
                index: position,
            };

            // A lane whose group happens must show its change. Any other must keep to its level.
            if position < drawn.changes.len() && happens[groups.group(next).0] {
                let shown = groups.shown_by(&plan.diagram, next);
                if shown.is_some_and(|value| !plan.gauges[lane].is_at(after[lane], value)) {
                    breaches.push((plan.roles[lane], Fault::Missing(next)));
                }
            } else if !obeys(
                plan.gauges[lane],
                groups.levels[lane][position],
                self.values[lane],
                after[lane],
            ) {
                breaches.push((plan.roles[lane], Fault::Level { lane, position }));
            }
        }

        for (index, &(_, first, second)) in groups.aparts.iter().enumerate() {
            if happens[groups.group(first).0] && happens[groups.group(second).0] {
                breaches.push((plan.apart_role(first, second), Fault::Together(index)));
            }
        }
        breaches
    }
}

/// Whether the values show all the changes that locate the group.
fn is_seen(plan: &Plan, group: GroupId, values: &[Value]) -> bool {
    plan.locators[group.0]
        .iter()
        .all(|&(at, value)| plan.gauges[at.lane].is_at(values[at.lane], value))
}

fn obeys(gauge: Gauge, level: Level, before: Value, after: Value) -> bool {
    match level {
        Level::Value(value) => gauge.is_at(after, value),
        Level::Stable => after == before,
        Level::NoEvent => after == Value::ZERO,
        Level::Any | Level::Maybe => true,
    }
}

/// The values once the step is over: conditions stay, and events are gone.
fn at_rest(plan: &Plan, values: &[Value]) -> Vec<Value> {
    let mut values = values.to_vec();
    for (lane, value) in plan.diagram.lanes.iter().zip(&mut values) {
        if lane.kind() == SignalKind::Event {
            *value = Value::ZERO;
        }
    }
    values
}

/// Without the value of a lane that decides it, nobody can say whether an occurrence starts.
fn undefined_at_start(plan: &Plan, undefined: &[usize]) -> Option<Status> {
    let lane = undefined.iter().find(|&&lane| plan.decides_start(lane))?;
    Some(Status::Undefined(*lane))
}

/// As [`conclude`], in a step in which the `undefined` lanes have no value. A demand needs none where
/// an assumption fails, so an `if` lane can guard a division.
fn conclude_step(plan: &Plan, breaches: &[Breach], undefined: &[usize]) -> Option<Status> {
    let status = conclude(plan, breaches);
    let is_excused = |lane: usize| {
        let is_demand = plan.roles[lane] == Role::Then && plan.diagram.claim == Claim::Required;
        is_demand && !plan.decides_start(lane) && matches!(status, Some(Status::Dropped(_)))
    };
    let unexcused = undefined.iter().copied().find(|&lane| !is_excused(lane));
    unexcused.map(Status::Undefined).or(status)
}

/// How breaches of one moment end the occurrence; `None` if there are none.
fn conclude(plan: &Plan, breaches: &[Breach]) -> Option<Status> {
    // Where an assumption is broken, nothing is demanded. So that breach outweighs the others.
    let assumption = breaches.iter().find(|(role, _)| *role == Role::If);
    let &(role, fault) = assumption.or(breaches.first())?;

    // Under any other claim the diagram is a pattern, and this occurrence just does not match it.
    if role == Role::Then && plan.diagram.claim == Claim::Required {
        Some(Status::Violated(fault))
    } else {
        Some(Status::Dropped(fault))
    }
}
