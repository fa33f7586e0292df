//! Passes that are right by the rules, and yet not what the engineer thinks.

use nces_engine::{Checker, Formula, Limit, Priority};

use crate::base::{Warning, WarningKind};
use crate::diagram::phrase::{Tense, listed};
use crate::diagram::plan::{GroupId, Plan};
use crate::diagram::{Claim, End, Part, Phase, Role};
use crate::supervisor::Composite;

/// Formulas that should hold of any sound check, each with the warning if it does not.
pub(super) fn health_checks(composite: &Composite) -> Vec<(Formula, Warning)> {
    let subject = &composite.subject;
    let mut checks = Vec::new();
    // Only by hanging can a block stop time, and that is reported as such below.
    let is_timed = composite.plan.diagram.is_timed() || subject.net.is_timed();
    if is_timed && subject.block.is_none() {
        let message = "The model can reach a state from which time never passes again, so deadlines there never run out";
        let remedy = "Give the loop that takes no time a delay";
        checks.push((
            composite.time_can_always_pass(),
            Warning::new(WarningKind::TimeStops, message, remedy),
        ));
    }
    let outranks_inputs = subject.net.transitions().any(|(_, transition)| {
        transition.sources.is_empty() && transition.firing.priority > Priority(0)
    });
    if subject
        .block
        .as_ref()
        .map_or(outranks_inputs, |block| block.may_hang)
    {
        let (message, remedy) = match subject.block {
            Some(_) => (
                "The block can run for ever and never comes to rest",
                "Break the loop in its ECC, its algorithms or its events",
            ),
            None => (
                "The model can reach a state from which its priorities keep the inputs from ever changing",
                "Lower the priority of the transitions that stay enabled, or let them pause",
            ),
        };
        let formula = composite.environment_can_always_act().or_else(|| {
            subject
                .block
                .as_ref()
                .map(|_| composite.time_can_always_pass())
        });
        checks.extend(formula.map(|formula| {
            (
                formula,
                Warning::new(WarningKind::InputsLockedOut, message, remedy),
            )
        }));
    }
    checks
}

/// The warnings that need no search.
pub(super) fn by_inspection(composite: &Composite) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(never_watched(&composite.plan));
    let net = &composite.subject.net;
    let arcs = net.transitions().flat_map(|(_, transition)| {
        transition
            .takes
            .iter()
            .map(move |arc| (transition, arc.interval))
    });
    let mut windows =
        arcs.filter(|(_, interval)| interval.high.is_some_and(|high| interval.low < high));
    if let (None, Some((transition, interval))) = (net.rules().timing, windows.next()) {
        let message = format!(
            "`{}` may fire at any time in {interval}, but only the earliest was tried",
            transition.name
        );
        let remedy =
            "Set timing=\"ultimo\" to try the later times, or timing=\"earliest\" to keep this";
        warnings.push(Warning::new(WarningKind::EarliestOnly, message, remedy));
    }
    warnings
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

/// How far occurrences get, when none finishes.
pub(super) struct Reach {
    pub clause: String,
    pub part: Option<Part>,
    /// A formula whose witness gets that far.
    pub furthest: Option<Formula>,
}

pub(super) fn reach(composite: &Composite, checker: &mut Checker<'_>) -> Result<Reach, Limit> {
    let plan = &composite.plan;
    let groups = &composite.plan.groups;
    if !checker.check(&composite.some_starts())? {
        return Ok(Reach {
            clause: none_starts(plan),
            part: None,
            furthest: None,
        });
    }
    let mut passed = vec![false; groups.members.len()];
    let mut furthest = composite.some_starts();
    let is_next = |group: GroupId, passed: &[bool]| {
        groups
            .leading_to(group)
            .all(|(_, edge)| passed[edge.from.0])
    };
    for node in petgraph::algo::toposort(&groups.graph(), None).unwrap_or_default() {
        let group = GroupId(node.index());
        let formula = composite.some_passes(GroupId(node.index()));
        if is_next(group, &passed) && checker.check(&formula)? {
            passed[group.0] = true;
            furthest = formula;
        }
    }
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
    let stuck = groups
        .ids()
        .find(|&group| !passed[group.0] && is_next(group, &passed));
    let so_far = if reached.is_empty() {
        "occurrences start".into()
    } else {
        format!("the best gets as far as \"{reached}\"")
    };
    let clause = match stuck {
        Some(group) => format!(
            "{so_far}, but none gets past \"{}\"",
            plan.describe(group, Tense::Present)
        ),
        None if groups.members.is_empty() => format!("{so_far}, but each is dropped at once"),
        None => "each change happens in some occurrence, but none has them all".into(),
    };
    Ok(Reach {
        clause,
        part: stuck.map(|group| Part::Change(groups.members[group.0][0])),
        furthest: Some(furthest),
    })
}
