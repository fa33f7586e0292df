//! The direct matcher: follows one occurrence of a diagram along one run, with no net involved.

use nces_engine::Time;
use nces_engine::module::SignalKind;

use crate::base::Value;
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
}

/// An occurrence of a diagram. Values are given lane by lane.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Occurrence {
    /// For each group that has happened, the time since.
    pub ages: Vec<Option<Time>>,
    /// The values now, with no event.
    values: Vec<Value>,
}

impl Occurrence {
    fn new(plan: &Plan, values: &[Value]) -> Self {
        Self {
            ages: vec![None; plan.groups.members.len()],
            values: at_rest(plan, values),
        }
    }

    fn wrong_initial_values(plan: &Plan, values: &[Value]) -> impl Iterator<Item = usize> {
        let lanes = plan.diagram.lanes.iter().zip(values).enumerate();
        lanes
            .filter(|(_, (lane, value))| {
                lane.initial
                    .value()
                    .is_some_and(|initial| initial != **value)
            })
            .map(|(lane, _)| lane)
    }

    /// The occurrence that starts in a state, if the diagram has no trigger and allows one.
    pub fn start_in_state(plan: &Plan, values: &[Value]) -> Option<(Self, Status)> {
        let wrong: Vec<_> = Self::wrong_initial_values(plan, values)
            .map(|lane| (plan.roles[lane], Fault::Level { lane, position: 0 }))
            .collect();
        if plan.groups.trigger.is_some()
            || plan.diagram.start == Start::Whenever && !wrong.is_empty()
        {
            return None;
        }
        let mut occurrence = Self::new(plan, values);
        let status = conclude(plan, &wrong).unwrap_or_else(|| occurrence.settle(plan));
        Some((occurrence, status))
    }

    /// The occurrence that a step triggers, if it does.
    pub fn start_in_step(plan: &Plan, before: &[Value], after: &[Value]) -> Option<(Self, Status)> {
        let triggered = plan.locators[plan.groups.trigger?.0]
            .iter()
            .all(|&(at, value)| after[at.lane] == value);
        (triggered && Self::wrong_initial_values(plan, before).next().is_none()).then(|| {
            let mut occurrence = Self::new(plan, before);
            let status = occurrence.step(plan, after);
            (occurrence, status)
        })
    }

    pub fn has_happened(&self, group: GroupId) -> bool {
        self.ages[group.0].is_some()
    }

    /// Whether all groups have happened. With `end="hold"` the occurrence is then still open.
    pub fn is_complete(&self) -> bool {
        self.ages.iter().all(Option::is_some)
    }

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
            let waiting = plan
                .groups
                .precedences
                .iter()
                .zip(&plan.bounds)
                .enumerate()
                .filter(|(_, (edge, _))| !self.has_happened(edge.to));
            let timers: Vec<_> = waiting
                .filter_map(|(index, (edge, &bounds))| {
                    Some((index, edge.to, self.ages[edge.from.0]?, bounds))
                })
                .collect();
            // Nothing can change before the next timer runs out.
            let moments = timers.iter().flat_map(|&(_, _, age, (min, max))| {
                [Some(min), max.map(|max| max + Time(1))]
                    .into_iter()
                    .flatten()
                    .filter_map(move |moment| moment.0.checked_sub(age.0))
            });
            let leap = Time(
                moments
                    .filter(|&left| left > 0)
                    .fold(time.0 - passed.0, u64::min),
            );
            passed = passed + leap;
            for age in self.ages.iter_mut().flatten() {
                *age = *age + leap;
            }
            let late = timers
                .iter()
                .filter(|&&(_, _, age, (_, max))| max.is_some_and(|max| age + leap > max));
            let late: Vec<_> = late
                .map(|&(index, group, ..)| (plan.deadline_role(group), Fault::Late(index)))
                .collect();
            match conclude(plan, &late).unwrap_or_else(|| self.settle(plan)) {
                Status::Open => {}
                status => return (status, passed),
            }
        }
        (Status::Open, passed)
    }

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
        let groups = &plan.groups;
        let seen = |group: GroupId| {
            plan.locators[group.0]
                .iter()
                .all(|&(at, value)| after[at.lane] == value)
        };
        let mut happens: Vec<bool> = groups
            .ids()
            .map(|group| !self.has_happened(group) && seen(group))
            .collect();
        for (edge, &(min, _)) in groups.precedences.iter().zip(&plan.bounds) {
            happens[edge.to.0] &= self.ages[edge.from.0].is_some_and(|age| age >= min);
        }
        let mut breaches = Vec::new();
        for (lane, drawn) in plan.diagram.lanes.iter().enumerate() {
            let position = self.position(plan, lane);
            let next = ChangeRef {
                lane,
                index: position,
            };
            let fault = if position < drawn.changes.len() && happens[groups.group(next).0] {
                groups
                    .shown_by(&plan.diagram, next)
                    .filter(|&value| value != after[lane])
                    .map(|_| Fault::Missing(next))
            } else {
                let obeys = match groups.levels[lane][position] {
                    Level::Value(value) => after[lane] == value,
                    Level::Stable => after[lane] == self.values[lane],
                    Level::NoEvent => after[lane] == Value::ZERO,
                    Level::Any | Level::Maybe => true,
                };
                (!obeys).then_some(Fault::Level { lane, position })
            };
            breaches.extend(fault.map(|fault| (plan.roles[lane], fault)));
        }
        for (index, &(_, first, second)) in groups.aparts.iter().enumerate() {
            if happens[groups.group(first).0] && happens[groups.group(second).0] {
                breaches.push((plan.apart_role(first, second), Fault::Together(index)));
            }
        }
        if let Some(status) = conclude(plan, &breaches) {
            return Err(status);
        }
        self.values = at_rest(plan, after);
        for (age, _) in self
            .ages
            .iter_mut()
            .zip(&happens)
            .filter(|(_, happens)| **happens)
        {
            *age = Some(Time(0));
        }
        Ok(happens.contains(&true))
    }
}

fn at_rest(plan: &Plan, values: &[Value]) -> Vec<Value> {
    let lanes = plan.diagram.lanes.iter().zip(values);
    lanes
        .map(|(lane, &value)| {
            if lane.kind() == SignalKind::Event {
                Value::ZERO
            } else {
                value
            }
        })
        .collect()
}

fn conclude(plan: &Plan, breaches: &[(Role, Fault)]) -> Option<Status> {
    let &(role, fault) = breaches
        .iter()
        .find(|(role, _)| *role == Role::If)
        .or(breaches.first())?;
    Some(
        if role == Role::Then && plan.diagram.claim == Claim::Required {
            Status::Violated(fault)
        } else {
            Status::Dropped(fault)
        },
    )
}
