//! Passes that are right by the rules, and yet not what the engineer thinks.

use nces_engine::{Formula, Net, Priority};

use super::report::{Report, Verdict};
use crate::base::{Warning, WarningKind};
use crate::diagram::phrase::{Tense, listed};
use crate::diagram::plan::{GroupId, Plan};
use crate::diagram::{Claim, End, Part, Phase, Role};
use crate::supervisor::Composite;

/// A formula that should hold of any sound check, with the warning if it does not.
pub(super) struct HealthCheck {
    pub formula: Formula,
    pub warning: Warning,
}

pub(super) fn health_checks(composite: &Composite) -> Vec<HealthCheck> {
    let checks = [time_goes_on(composite), inputs_go_on(composite)];
    checks.into_iter().flatten().collect()
}

/// Where time stops, no deadline can be missed.
fn time_goes_on(composite: &Composite) -> Option<HealthCheck> {
    let subject = &composite.subject;
    let is_timed = composite.plan.diagram.is_timed() || subject.net.is_timed();

    // Only by hanging can a block stop time, and `inputs_go_on` reports that as such.
    if !is_timed || subject.block.is_some() {
        return None;
    }

    let message = "The model can reach a state from which time never passes again, \
        so deadlines there never run out";
    let remedy = "Give the loop that takes no time a delay";
    Some(HealthCheck {
        formula: composite.time_can_always_pass(),
        warning: Warning::new(WarningKind::TimeStops, message, remedy),
    })
}

/// Where the inputs are locked out, nothing that they would cause is checked.
fn inputs_go_on(composite: &Composite) -> Option<HealthCheck> {
    let subject = &composite.subject;
    let outranks_inputs = subject.net.transitions().any(|(_, transition)| {
        transition.sources.is_empty() && transition.firing.priority > Priority(0)
    });

    match &subject.block {
        Some(block) if block.may_hang => {
            // With no inputs, only the passing of time shows that the block has come to rest.
            let formula = composite
                .environment_can_always_act()
                .unwrap_or_else(|| composite.time_can_always_pass());
            Some(HealthCheck {
                formula,
                warning: hangs(),
            })
        }
        None if outranks_inputs => {
            let formula = composite.environment_can_always_act()?;
            let message = "The model can reach a state from which its priorities keep the inputs \
                from ever changing";
            let remedy =
                "Lower the priority of the transitions that stay enabled, or let them pause";
            let warning = Warning::new(WarningKind::InputsLockedOut, message, remedy);
            Some(HealthCheck { formula, warning })
        }
        _ => None,
    }
}

pub(super) fn hangs() -> Warning {
    let message = "The block can run for ever and never comes to rest";
    let remedy = "Break the loop in its ECC, its algorithms or its events";
    Warning::new(WarningKind::InputsLockedOut, message, remedy)
}

/// The warnings that need no search.
pub(super) fn by_inspection(composite: &Composite) -> Vec<Warning> {
    let warnings = [
        never_watched(&composite.plan),
        earliest_only(&composite.subject.net),
    ];
    warnings.into_iter().flatten().collect()
}

/// For a net with a window of time, if the user has not said which of its times to try.
fn earliest_only(net: &Net) -> Option<Warning> {
    if net.rules().timing.is_some() {
        return None;
    }

    let (transition, interval) = net.transitions().find_map(|(_, transition)| {
        let mut intervals = transition.takes.iter().map(|arc| arc.interval);
        let window = intervals.find(|it| it.high.is_some_and(|high| it.low < high))?;
        Some((transition, window))
    })?;

    let message = format!(
        "`{}` may fire at any time in {interval}, but only the earliest was tried",
        transition.name
    );
    let remedy =
        "Set timing=\"ultimo\" to try the later times, or timing=\"earliest\" to keep this";
    Some(Warning::new(WarningKind::EarliestOnly, message, remedy))
}

/// For a forbidden diagram of which no occurrence starts. With no changes, just that is what it says.
pub(super) fn never_starts(plan: &Plan) -> Option<Warning> {
    let message = format!(
        "The forbidden diagram never even starts: it never happens that {}",
        plan.diagram.opening()
    );
    let has_changes = !plan.groups.members.is_empty();
    has_changes.then(|| {
        Warning::new(
            WarningKind::Vacuous,
            message,
            "Check the initial levels and the trigger",
        )
    })
}

/// Why a required diagram is vacuous, if no occurrence starts.
pub(super) fn none_starts(plan: &Plan) -> String {
    format!(
        "none even starts: it never happens that {}",
        plan.diagram.opening()
    )
}

pub(super) fn never_watched(plan: &Plan) -> Option<Warning> {
    let message = "The diagram finishes as soon as it starts, so its levels are never watched";
    let remedy = "Set end=\"hold\" to demand them from then on, or add a last change";
    never_watches(plan).then(|| Warning::new(WarningKind::NeverWatched, message, remedy))
}

/// A diagram such as "A with B" also finishes at once, but it has made its demand by then.
fn never_watches(plan: &Plan) -> bool {
    let diagram = &plan.diagram;
    let at_once = plan
        .groups
        .ids()
        .all(|group| plan.groups.trigger == Some(group) || plan.locators[group.0].is_empty())
        && plan.bounds.iter().all(|(min, _)| min.0 == 0);

    let demanded = |lane: usize| plan.roles[lane] == Role::Then;
    let demands_a_change = diagram.changes().any(|(at, change)| {
        demanded(at.lane)
            && change.phase != Some(Phase::Pre)
            && plan.groups.shown_by(diagram, at).is_some()
    });
    let has_bare_level =
        diagram.lanes.iter().enumerate().any(|(index, lane)| {
            demanded(index) && lane.changes.is_empty() && lane.initial.demands()
        });

    diagram.claim == Claim::Required
        && diagram.end == End::Finish
        && at_once
        && (has_bare_level || !demands_a_change)
}

/// A point that an occurrence can get to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Milestone {
    Start,
    Past(GroupId),
}

impl Milestone {
    /// That some occurrence gets there.
    pub fn formula(self, composite: &Composite) -> Formula {
        match self {
            Self::Start => composite.some_starts(),
            Self::Past(group) => composite.some_passes(group),
        }
    }
}

/// How far occurrences get, when none finishes.
pub(super) struct Reach {
    clause: String,
    part: Option<Part>,
    pub furthest: Option<Milestone>,
}

impl Reach {
    /// The report on a required diagram.
    pub fn vacuous(&self) -> Report {
        let message = format!(
            "The diagram holds only because no occurrence ever finishes; {}",
            self.clause
        );
        let remedy = "Check the initial levels, the trigger and the `if` lanes";
        Report {
            culprit: self.part,
            warnings: vec![Warning::new(WarningKind::Vacuous, message, remedy)],
            ..Report::new(Verdict::Vacuous, "")
        }
    }

    /// The report on a diagram that should be possible.
    pub fn impossible(&self) -> Report {
        let sentence = format!("No occurrence of the diagram can finish; {}.", self.clause);
        Report {
            culprit: self.part,
            ..Report::new(Verdict::Violated, sentence)
        }
    }
}

pub(super) fn reach<E>(
    plan: &Plan,
    mut is_reached: impl FnMut(Milestone) -> Result<bool, E>,
) -> Result<Reach, E> {
    let groups = &plan.groups;
    if !is_reached(Milestone::Start)? {
        return Ok(Reach {
            clause: none_starts(plan),
            part: None,
            furthest: None,
        });
    }

    let mut passed = vec![false; groups.members.len()];
    let mut furthest = Milestone::Start;
    // A diagram whose order has a cycle is refused before it gets a plan, so this cannot fail.
    let in_order = petgraph::algo::toposort(&groups.graph(), None).unwrap_or_default();
    for node in in_order {
        let group = GroupId(node.index());
        if is_next(plan, group, &passed) && is_reached(Milestone::Past(group))? {
            passed[group.0] = true;
            furthest = Milestone::Past(group);
        }
    }

    let stuck = groups
        .ids()
        .find(|&group| !passed[group.0] && is_next(plan, group, &passed));
    Ok(Reach {
        clause: how_far(plan, &passed, stuck),
        part: stuck.map(|group| Part::Change(groups.members[group.0][0])),
        furthest: Some(furthest),
    })
}

/// Whether all that precedes the group has been passed.
fn is_next(plan: &Plan, group: GroupId, passed: &[bool]) -> bool {
    plan.groups
        .leading_to(group)
        .all(|(_, edge)| passed[edge.from.0])
}

/// Names the last groups that some occurrence passes, and the first that none does.
fn how_far(plan: &Plan, passed: &[bool], stuck: Option<GroupId>) -> String {
    let groups = &plan.groups;
    let is_frontier = |&group: &GroupId| {
        passed[group.0]
            && !groups
                .precedences
                .iter()
                .any(|edge| edge.from == group && passed[edge.to.0])
    };
    let reached = listed(
        groups
            .ids()
            .filter(is_frontier)
            .map(|group| plan.describe(group, Tense::Present)),
    );
    let so_far = if reached.is_empty() {
        "occurrences start".into()
    } else {
        format!("the best gets as far as \"{reached}\"")
    };

    match stuck {
        Some(group) => format!(
            "{so_far}, but none gets past \"{}\"",
            plan.describe(group, Tense::Present)
        ),
        None if groups.members.is_empty() => format!("{so_far}, but each is dropped at once"),
        None => "each change happens in some occurrence, but none has them all".into(),
    }
}
