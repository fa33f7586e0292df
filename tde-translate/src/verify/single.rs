//! Checks one composite, and explains the result.

use std::sync::Arc;

use nces_engine::{Checker, Formula, Limit, Run};

use super::explain::{Explainer, Explanation, how_it_ends};
use super::matcher::Status;
use super::misleading;
use super::playback::Playback;
use super::replay::Replay;
use super::report::{Evidence, Report, Verdict};
use crate::base::{Options, Warning, WarningKind};
use crate::diagram::{Claim, Progress};
use crate::supervisor::{Composite, Demand, Obligation};
use crate::trace::{Ending, Trace};

struct Check<'a> {
    composite: &'a Arc<Composite>,
    checker: Checker<'a>,
    options: &'a Options,
}

pub(super) fn check(composite: &Arc<Composite>, options: &Options) -> Report {
    let reduced = options
        .reduce
        .then(|| composite.reduced_net(&options.also_watch))
        .flatten();
    let mut check = Check {
        composite,
        checker: Checker::new(reduced.as_ref().unwrap_or(&composite.net), &options.limits),
        options,
    };
    let mut report = check.decide().unwrap_or_else(|limit| {
        Report::new(
            Verdict::Unknown,
            format!(
                "No verdict: {limit} after {} states.",
                check.checker.states()
            ),
        )
    });
    report.states = check.checker.states();
    report
}

impl Check<'_> {
    fn decide(&mut self) -> Result<Report, Limit> {
        let composite = self.composite;
        let obligations = composite.obligations();
        let health = misleading::health_checks(composite);
        let finishes = composite.some_finishes();
        let formulas = obligations
            .iter()
            .map(|obligation| &obligation.formula)
            .chain(health.iter().map(|(formula, _)| formula));
        let decisive = obligations
            .first()
            .filter(|first| first.demand != Demand::SomeFinishes || health.is_empty());
        let no_fault = composite.no_fault();
        self.checker.prepare(
            formulas.chain([&finishes]).chain(&no_fault),
            decisive.map(|first| &first.formula),
        );
        for obligation in &obligations {
            let holds = self.checker.check(&obligation.formula)?;
            // A run that has been found stands, whatever else may go wrong. Nothing else does.
            let rests_on_a_run = !matches!(
                obligation.demand,
                Demand::Progress(_) | Demand::AlwaysFinishes
            ) && holds == (obligation.demand == Demand::SomeFinishes);
            if let Some(report) = no_fault
                .as_ref()
                .filter(|_| !rests_on_a_run)
                .map(|formula| self.fault(formula))
                .transpose()?
                .flatten()
            {
                return Ok(report);
            }
            if !holds {
                let mut report = self.explain(obligation)?;
                // A block that hangs is the likely cause of a change that never comes.
                if composite.subject.block.is_some()
                    && matches!(
                        obligation.demand,
                        Demand::Progress(_) | Demand::AlwaysFinishes
                    )
                {
                    self.add_health_warnings(&mut report, health);
                }
                return Ok(report);
            }
        }
        let mut report = Report::new(Verdict::Holds, "");
        let mut example = Some(finishes.clone());
        match composite.plan.diagram.claim {
            Claim::Required if !self.checker.check(&finishes)? => {
                let reach = misleading::reach(composite, &mut self.checker)?;
                let message = format!(
                    "The diagram holds only because no occurrence ever finishes; {}",
                    reach.clause
                );
                report.warnings.push(Warning::new(
                    WarningKind::Vacuous,
                    message,
                    "Check the initial levels, the trigger and the `if` lanes",
                ));
                report.verdict = Verdict::Vacuous;
                report.culprit = reach.part;
                example = reach.furthest;
            }
            Claim::Forbidden if !self.checker.check(&composite.some_starts())? => {
                report
                    .warnings
                    .extend(misleading::never_starts(&composite.plan));
            }
            Claim::Forbidden if self.options.example => {
                example = misleading::reach(composite, &mut self.checker)?.furthest
            }
            _ => {}
        }
        report.warnings.extend(misleading::by_inspection(composite));
        self.add_health_warnings(&mut report, health);
        if let Some(example) = example.filter(|_| self.options.example) {
            report.evidence = self.example(&example);
        }
        Ok(report)
    }

    /// The report on a block that meets a fault at run time, if it can.
    fn fault(&mut self, no_fault: &Formula) -> Result<Option<Report>, Limit> {
        let Some(run) = self.checker.witness(no_fault)? else {
            return Ok(None);
        };
        let cause = self.composite.reader.fault(run.end()).unwrap_or_default();
        let mut report = Report::new(Verdict::Unknown, format!("No verdict: {cause}."));
        let (playback, trace) = self.play(run, false);
        report.evidence = Some(Evidence::new(
            &self.composite.plan,
            trace,
            None,
            Some(playback),
        ));
        Ok(Some(report))
    }

    fn play(&self, run: Run, maximal: bool) -> (Playback, Trace) {
        let Composite {
            reader,
            marks,
            plan,
            binding,
            ..
        } = &**self.composite;
        let playback = Playback::new(reader, Some(marks.begin), run, maximal);
        let trace = playback.trace(
            plan.diagram
                .lanes
                .iter()
                .map(|lane| lane.name.as_str())
                .zip(binding.signals.iter().copied()),
        );
        (playback, trace)
    }

    fn add_health_warnings(&mut self, report: &mut Report, health: Vec<(Formula, Warning)>) {
        for (formula, warning) in health {
            match self.checker.check(&formula) {
                Ok(true) => {}
                Ok(false) => report.warnings.push(warning),
                Err(limit) => {
                    let message = format!(
                        "It is not known whether time and the inputs can always go on: {limit}"
                    );
                    report
                        .warnings
                        .push(Warning::new(warning.kind, message, "Raise the limit"));
                }
            }
        }
    }

    fn example(&mut self, formula: &Formula) -> Option<Evidence> {
        let run = self.checker.witness(formula).ok()??;
        let plan = &self.composite.plan;
        let (playback, trace) = self.play(run, false);
        let replay = playback
            .start
            .and_then(|start| Replay::of(plan, &trace, start));
        Some(Evidence::new(plan, trace, replay.as_ref(), Some(playback)))
    }

    /// Replays the engine's counterexample in the direct matcher, which also names the fault.
    fn explain(&mut self, failed: &Obligation) -> Result<Report, Limit> {
        let composite = self.composite;
        let plan = &self.composite.plan;
        let Some(run) = self.checker.witness(&failed.formula)? else {
            let reach = misleading::reach(composite, &mut self.checker)?;
            let report = Report::new(
                Verdict::Violated,
                format!("No occurrence of the diagram can finish; {}.", reach.clause),
            );
            return Ok(Report {
                culprit: reach.part,
                evidence: reach.furthest.and_then(|formula| self.example(&formula)),
                ..report
            });
        };
        let must_progress =
            matches!(failed.demand, Demand::Progress(_)) && plan.diagram.progress == Progress::Must;
        let (playback, trace) = self.play(
            run,
            must_progress || failed.demand == Demand::AlwaysFinishes,
        );
        let replay = match failed.demand {
            Demand::AlwaysFinishes => {
                Replay::one_at_a_time(plan, &trace, composite.starts_while_waiting)
            }
            _ => playback
                .start
                .and_then(|start| Replay::of(plan, &trace, start)),
        };
        let explainer = replay.as_ref().map(|replay| Explainer {
            plan,
            trace: &trace,
            replay,
        });
        let never_finishes = format!(
            "On this run the diagram never finishes: {}",
            how_it_ends(&trace)
        );
        let explanation = match (
            failed.demand,
            explainer
                .as_ref()
                .map(|explainer| (explainer, explainer.replay.status)),
        ) {
            (Demand::NoViolation, Some((explainer, Status::Violated(fault)))) => {
                explainer.fault(fault)
            }
            (Demand::Progress(group), Some((explainer, Status::Open)))
                if explainer.replay.occurrence.owes(plan, group) =>
            {
                let mut starved = explainer.starved(group);
                if must_progress {
                    starved.sentence += self.would_can_hold(trace.ending);
                }
                starved
            }
            (Demand::NoneFinishes, Some((explainer, Status::Finished))) => Explanation {
                sentence: format!("{}, which is forbidden", explainer.finished()),
                part: None,
            },
            (Demand::AlwaysFinishes, None) => Explanation {
                sentence: format!("{never_finishes}. It does not even start"),
                part: None,
            },
            (Demand::AlwaysFinishes, Some((explainer, Status::Open | Status::Dropped(_)))) => {
                let last = explainer.unfinished();
                Explanation {
                    sentence: format!("{never_finishes}. {}", last.sentence),
                    part: last.part,
                }
            }
            _ => {
                let message = "No verdict: the direct matcher does not confirm the counterexample. This is a fault of TDE; please report it.";
                return Ok(Report::new(Verdict::Unknown, message));
            }
        };
        let mut evidence = Evidence::new(plan, trace, replay.as_ref(), Some(playback));
        match (
            failed.demand,
            replay.map(|replay| (replay.status, replay.step)),
        ) {
            (Demand::Progress(group), _) => evidence.miss(plan.locators[group.0][0].0),
            (_, Some((Status::Violated(fault) | Status::Dropped(fault), _))) => {
                evidence.blame(plan, fault)
            }
            (_, Some((Status::Finished, step))) => evidence.failing_step = Some(step),
            _ => {}
        }
        Ok(Report {
            culprit: explanation.part,
            evidence: Some(evidence),
            ..Report::new(Verdict::Violated, explanation.sentence + ".")
        })
    }

    fn would_can_hold(&mut self, ending: Ending) -> &'static str {
        let can = self.composite.progress(Progress::Can);
        let all_hold = can.iter().try_fold(true, |so_far, obligation| {
            Ok::<_, Limit>(so_far && self.checker.check(&obligation.formula)?)
        });
        match (all_hold, ending) {
            (Ok(true), _) => {
                ". It stays possible all the while, so with progress=\"can\" the diagram would hold"
            }
            (Ok(false), Ending::Loop(_)) => ". With progress=\"can\" the diagram would fail too",
            _ => "",
        }
    }
}
