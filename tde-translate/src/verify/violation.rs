//! The report on a counterexample, whichever engine has found it.

use super::explain::{Explainer, Explanation, how_it_ends};
use super::matcher::Status;
use super::replay::Replay;
use super::report::{Evidence, Report, Verdict};
use crate::diagram::plan::Plan;
use crate::supervisor::Demand;
use crate::trace::Trace;

/// `None` if the direct matcher's `replay` of the run does not break `demand`.
pub(super) fn violation(
    demand: Demand,
    plan: &Plan,
    mut evidence: Evidence,
    replay: Option<&Replay>,
) -> Option<Report> {
    let explanation = confirm(demand, plan, &evidence.trace, replay)?;

    if let Demand::Progress(group) = demand {
        let (change, _) = plan.locators[group.0][0];
        evidence.miss(change);
    } else if let Some(replay) = replay {
        match replay.status {
            Status::Violated(fault) | Status::Dropped(fault) => evidence.blame(plan, fault),
            Status::Finished => evidence.failing_step = Some(replay.step),
            Status::Open | Status::Undefined(_) => {}
        }
    }

    Some(Report {
        culprit: explanation.part,
        evidence: Some(evidence),
        ..Report::new(Verdict::Violated, explanation.sentence + ".")
    })
}

pub(super) fn unconfirmed() -> Report {
    let message = "No verdict: the direct matcher does not confirm the counterexample. \
        This is a fault of TDE; please report it.";
    Report::unfinished(message.into())
}

/// How the replayed occurrence breaks `demand`; `None` if it does not.
fn confirm(
    demand: Demand,
    plan: &Plan,
    trace: &Trace,
    replay: Option<&Replay>,
) -> Option<Explanation> {
    let never_finishes = |last: Explanation| Explanation {
        sentence: format!(
            "On this run the diagram never finishes: {}. {}",
            how_it_ends(trace),
            last.sentence
        ),
        part: last.part,
    };

    // A run with no occurrence refutes only that every run has one.
    let Some(replay) = replay else {
        let no_start = Explanation {
            sentence: "It does not even start".into(),
            part: None,
        };
        return (demand == Demand::AlwaysFinishes).then(|| never_finishes(no_start));
    };

    let explainer = Explainer {
        plan,
        trace,
        replay,
    };
    match (demand, replay.status) {
        (Demand::NoViolation, Status::Violated(fault)) => Some(explainer.fault(fault)),
        (Demand::Progress(group), Status::Open) if replay.occurrence.owes(plan, group) => {
            Some(explainer.starved(group))
        }
        (Demand::NoneFinishes, Status::Finished) => Some(Explanation {
            sentence: format!("{}, which is forbidden", explainer.finished()),
            part: None,
        }),
        (Demand::AlwaysFinishes, Status::Open | Status::Dropped(_)) => {
            Some(never_finishes(explainer.unfinished()))
        }
        _ => None,
    }
}
