//! The verdict on a log, claim by claim, with the run that shows it.

use std::collections::BTreeSet;

use nces_engine::Result;

use super::sweep::Sweep;
use crate::base::{Options, Warning, WarningKind};
use crate::diagram::phrase::Tense;
use crate::diagram::plan::{GroupId, Plan};
use crate::diagram::{Claim, Part, Progress};
use crate::trace::log::Excerpt;
use crate::trace::{Ending, Trace};
use crate::verify::explain::{Explainer, how_it_ends};
use crate::verify::matcher::Status;
use crate::verify::operands::operands;
use crate::verify::replay::{Replay, captured_by, fill_expression_waves};
use crate::verify::{Evidence, Report, Verdict, misleading};

/// A longer run is shown only by its last steps, and by those in which the occurrence moved.
const MAX_STEPS_SHOWN: usize = 100_000;
const LAST_STEPS_SHOWN: usize = 1_000;

pub(super) struct Judge<'a> {
    pub plan: &'a Plan,
    pub excerpt: &'a Excerpt<'a>,
    pub options: &'a Options,
}

impl Judge<'_> {
    pub fn decide(&self) -> Result<Report> {
        let sweep = Sweep::of(self.plan, self.excerpt, &self.options.limits)?;
        match self.plan.diagram.claim {
            Claim::Required | Claim::RequiredScenario => self.required(&sweep),
            Claim::Forbidden => self.forbidden(&sweep),
            Claim::Possible
            | Claim::AllScenarios
            | Claim::Inevitable
            | Claim::InevitableScenario => self.shown(&sweep),
        }
    }

    /// Passes only if the log could be judged to its end, with no violation and nothing owed.
    fn required(&self, sweep: &Sweep) -> Result<Report> {
        if let Some(replay) = &sweep.violated {
            return self.counterexample(replay);
        }
        if let Some(report) = self.cut_short(sweep)? {
            return Ok(report);
        }
        if let Some((replay, group)) = sweep
            .open
            .iter()
            .find_map(|replay| Some((replay, self.owed(replay)?)))
        {
            return self.still_owed(replay, group);
        }

        let mut report = match &sweep.finished {
            Some(replay) => self.holds(replay)?,
            None => self.vacuous(sweep),
        };
        report.warnings.extend(misleading::never_watched(self.plan));
        Ok(report)
    }

    /// Passes only if the log could be judged to its end, and no occurrence finished.
    fn forbidden(&self, sweep: &Sweep) -> Result<Report> {
        if let Some(replay) = &sweep.finished {
            return self.counterexample(replay);
        }
        if let Some(report) = self.cut_short(sweep)? {
            return Ok(report);
        }

        let mut report = Report::new(Verdict::Holds, "");
        if !sweep.some_started {
            report.warnings.extend(misleading::never_starts(self.plan));
        }
        Ok(report)
    }

    /// `possible` and `inevitable` pass only if an occurrence finished.
    fn shown(&self, sweep: &Sweep) -> Result<Report> {
        if let Some(replay) = &sweep.finished {
            return self.holds(replay);
        }
        if let Some(report) = self.cut_short(sweep)? {
            return Ok(report);
        }

        if self.plan.diagram.claim == Claim::Inevitable && self.excerpt.ending() != Ending::Open {
            let mut trace = self
                .excerpt
                .trace(usize::MAX, |_| true, &self.options.limits)?;
            fill_expression_waves(self.plan, &mut trace, None);
            trace.name_changes();
            let sentence = format!(
                "On this run the diagram never finishes: {}.",
                how_it_ends(&trace)
            );
            return Ok(Report::new(Verdict::Violated, sentence));
        }
        Ok(unknown(
            "no occurrence finishes in this log, but one may in another",
        ))
    }

    /// `unknown`, if the log could not be judged to its end.
    fn cut_short(&self, sweep: &Sweep) -> Result<Option<Report>> {
        match &sweep.undefined {
            Some(
                replay @ Replay {
                    status: Status::Undefined(lane),
                    ..
                },
            ) => self.undefined(replay, *lane).map(Some),
            _ => Ok(self.excerpt.extent.early_end.as_ref().map(unknown)),
        }
    }

    /// For an occurrence in which the lane's expression had no value.
    fn undefined(&self, replay: &Replay, lane: usize) -> Result<Report> {
        let plan = self.plan;
        let (trace, replay) = self.run(replay, replay.step)?;

        let cause_in = |before: usize, after: usize| {
            let captured = captured_by(plan, Some(&replay), replay.step);
            let [old, new] = [before, after].map(|at| trace.values_at(at, plan.column_count()));
            let expression = plan.expressions.of_lane(lane)?;
            let cause = expression
                .value(&plan.expressions, &operands(plan, &captured, &old, &new))
                .err()?;
            Some(format!("{cause} at step {}", trace.step_number(after)))
        };
        // The state before the step counts too, and so does that after it.
        let step = replay.step;
        let earlier = step.saturating_sub(1);
        let cause = cause_in(earlier, step)
            .or_else(|| cause_in(earlier, earlier))
            .or_else(|| cause_in(step, step))
            .unwrap_or_else(|| "has no value".into());

        let name = &plan.diagram.lanes[lane].name;
        Ok(Report {
            culprit: Some(Part::Lane(lane)),
            evidence: Some(Evidence::new(plan, trace, Some(&replay), None)),
            ..unknown(format!("the expression of `{name}` {cause}"))
        })
    }

    /// A group that the occurrence waits for, if the diagram demands that it comes.
    fn owed(&self, replay: &Replay) -> Option<GroupId> {
        let plan = self.plan;
        let has_deadline = |group| {
            plan.groups
                .leading_to(group)
                .any(|(edge, _)| plan.bounds[edge].1.is_some())
        };
        let is_due = |group| plan.diagram.progress != Progress::None || has_deadline(group);
        plan.groups
            .ids()
            .find(|&group| replay.occurrence.owes(plan, group) && is_due(group))
    }

    /// Only a run that is known to go on for ever shows that what is owed never comes.
    fn still_owed(&self, replay: &Replay, group: GroupId) -> Result<Report> {
        let (trace, replay) = self.run(replay, self.excerpt.extent.steps - 1)?;
        let starved = Explainer {
            plan: self.plan,
            trace: &trace,
            replay: &replay,
        }
        .starved(group);
        let report = if trace.ending != Ending::Open && self.plan.diagram.progress == Progress::Must
        {
            Report::new(Verdict::Violated, starved.sentence + ".")
        } else {
            unknown(format!(
                "the log ends while it is still owed that {}",
                self.plan.describe(group, Tense::Present)
            ))
        };

        let mut evidence = Evidence::new(self.plan, trace, Some(&replay), None);
        evidence.miss(self.plan.locators[group.0][0].0);
        Ok(Report {
            culprit: starved.part,
            evidence: Some(evidence),
            ..report
        })
    }

    /// For an occurrence that was violated, or that finished although it is forbidden.
    fn counterexample(&self, replay: &Replay) -> Result<Report> {
        let (trace, replay) = self.run(replay, replay.step)?;
        let mut evidence = Evidence::new(self.plan, trace, Some(&replay), None);
        evidence.failing_step = Some(replay.step);

        let explainer = Explainer {
            plan: self.plan,
            trace: &evidence.trace,
            replay: &replay,
        };
        let report = if let Status::Violated(fault) = replay.status {
            let explanation = explainer.fault(fault);
            evidence.blame(self.plan, fault);
            Report {
                culprit: explanation.part,
                ..Report::new(Verdict::Violated, explanation.sentence + ".")
            }
        } else {
            Report::new(
                Verdict::Violated,
                explainer.finished() + ", which is forbidden.",
            )
        };
        Ok(Report {
            evidence: Some(evidence),
            ..report
        })
    }

    fn holds(&self, example: &Replay) -> Result<Report> {
        let mut report = Report::new(Verdict::Holds, "");
        if self.options.example {
            let (trace, replay) = self.run(example, example.step)?;
            report.evidence = Some(Evidence::new(self.plan, trace, Some(&replay), None));
        }
        Ok(report)
    }

    fn vacuous(&self, sweep: &Sweep) -> Report {
        let mut message =
            "The diagram holds only because no occurrence finishes in this log".to_owned();
        if !sweep.some_started {
            message += &format!("; {}", misleading::none_starts(self.plan));
        }
        let warning = Warning::new(WarningKind::Vacuous, message, "Record a run that has one");
        Report {
            warnings: vec![warning],
            ..Report::new(Verdict::Vacuous, "")
        }
    }

    /// The log up to the step `last`, and the occurrence with its steps as indices of that trace.
    fn run(&self, replay: &Replay, last: usize) -> Result<(Trace, Replay)> {
        let is_endless = self.excerpt.ending() != Ending::Open;
        let last = if is_endless {
            self.excerpt.extent.steps - 1
        } else {
            last
        };
        let tail = if is_endless || last < MAX_STEPS_SHOWN {
            0
        } else {
            last + 1 - LAST_STEPS_SHOWN
        };

        // Each comes with the step before it, so that its changes can be seen.
        let moves =
            replay
                .happened_in
                .iter()
                .flatten()
                .copied()
                .chain([0, replay.start, replay.step]);
        let earlier: BTreeSet<usize> = moves
            .flat_map(|step| [step.saturating_sub(1), step])
            .filter(|&step| step < tail)
            .collect();
        let keeps = |step| step >= tail || earlier.contains(&step);
        let index = |step: usize| earlier.range(..step).count() + step.saturating_sub(tail);

        let mut trace = self.excerpt.trace(last, keeps, &self.options.limits)?;
        let happened_in = replay
            .happened_in
            .iter()
            .map(|step| step.map(index))
            .collect();
        let replay = Replay {
            start: index(replay.start),
            step: index(replay.step),
            happened_in,
            ..replay.clone()
        };

        fill_expression_waves(self.plan, &mut trace, Some(&replay));
        trace.name_changes();
        Ok((trace, replay))
    }
}

fn unknown(why: impl std::fmt::Display) -> Report {
    Report::new(Verdict::Unknown, format!("No verdict: {why}."))
}
