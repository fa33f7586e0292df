//! Judges a recorded log by a diagram, with the direct matcher.

use std::collections::HashSet;
use std::time::Duration;

use nces_engine::{Limit, Result, Time};

use super::explain::{Explainer, how_it_ends};
use super::matcher::Status;
use super::replay::Replay;
use super::report::{Evidence, Report, Verdict, Warning, WarningKind};
use super::{Options, claim_of_each_scenario, over_scenarios};
use crate::diagram::plan::{Cause, GroupId, Plan};
use crate::diagram::{Bound, Claim, Diagram, Order, Progress, Role};
use crate::log::Excerpt;
use crate::trace::{Ending, Trace};
use crate::{Log, Subject};

/// Judges one run. A log that ends while something is owed gives [`Verdict::Unknown`].
///
/// No model is needed. If the diagram's model can be read, it says which lanes are inputs.
pub fn check_log(diagram: &Diagram, log: &Log, options: &Options) -> Result<Report> {
    diagram.validate()?;
    let subject = Subject::for_diagram(diagram, options).ok();
    let signals = diagram.lanes.iter().map(|lane| log.signal_of(lane)).collect::<Result<Vec<_>>>()?;
    let stated = subject.as_ref().map_or_else(|| diagram.stated_roles(), |subject| subject.roles(diagram));
    let roles: Vec<Role> = signals.iter().zip(stated).map(|(signal, stated)| signal.role.unwrap_or(stated)).collect();
    let is_on_block = diagram.model_path().is_some_and(|model| crate::iec61499::is_block(&model));
    let clock = Clock::new(
        diagram,
        log,
        log.diagram_unit.or((is_on_block && log.tick.is_some()).then_some(Duration::from_millis(1))),
    )?;
    let shown: Vec<_> =
        diagram.lanes.iter().zip(signals).map(|(lane, signal)| (lane.name.as_str(), lane.kind(), signal)).collect();
    let excerpt = log.excerpt(&shown, clock.finer, clock.grain)?;
    let run = |diagram: &Diagram| {
        let judge = Judge { plan: &clock.plan(diagram, roles.clone())?, excerpt: &excerpt, trace: &excerpt.trace };
        Ok(judge.decide(options).unwrap_or_else(|limit| Report::new(Verdict::Unknown, format!("No verdict: {limit}."))))
    };
    let mut report = match claim_of_each_scenario(diagram.claim) {
        None => run(diagram)?,
        Some(claim) => over_scenarios(diagram, claim, run)?,
    };
    let mut remark = |message: String, remedy| report.warnings.push(Warning::new(WarningKind::Model, message, remedy));
    excerpt.late_start.iter().for_each(|cause| {
        remark(format!("{cause}, so the log is judged from where all lanes have values"), "Record from the start")
    });
    if excerpt.trace.unit.is_none() && clock.grain != log.ticks_per_unit * clock.finer && excerpt.trace.is_timed() {
        remark(
            format!(
                "Times are shown in steps of {} of the log's unit",
                clock.grain as f64 / (log.ticks_per_unit * clock.finer) as f64
            ),
            "Multiply them by that",
        );
    }
    (report.states, report.roles) = (excerpt.trace.steps.len() as u64, roles);
    Ok(report.located_in(diagram))
}

/// A measure of time in which the log's times and the diagram's bounds are all whole.
struct Clock {
    /// The parts that a tick is split in.
    finer: u128,
    /// The parts in one unit of the trace.
    grain: u128,
    /// The parts in a bare unit of the diagram, and in a nanosecond.
    unit: u128,
    nanosecond: Option<u128>,
}

impl Clock {
    fn new(diagram: &Diagram, log: &Log, unit: Option<Duration>) -> Result<Self> {
        let nanosecond = log.tick.map(|_| 1_000_000);
        let finer = log.tick.unwrap_or(1);
        let unit = unit
            .zip(nanosecond)
            .map_or(log.ticks_per_unit.saturating_mul(finer), |(unit, parts)| unit.as_nanos() * parts);
        let mut clock = Self { finer, grain: 1, unit, nanosecond };
        let mut bounds = vec![if log.tick.is_some() { 0 } else { unit }];
        for (order, bound) in diagram
            .orders
            .iter()
            .flat_map(|order| [order.min, order.max].into_iter().flatten().map(move |bound| (order, bound)))
        {
            let parts =
                clock.parts(bound).filter(|_| log.has_time && (log.tick.is_some() || log.diagram_unit.is_none()));
            let lacks = if log.has_time { "does not say its unit of time" } else { "has no column of time" };
            bounds.push(parts.ok_or_else(|| {
                order
                    .origin
                    .error(format!("this operator is timed, but the log {lacks}"))
                    .with_help("head a column `time [ms]`")
            })?);
        }
        clock.grain = log.grain(bounds.into_iter(), finer);
        Ok(clock)
    }

    fn parts(&self, bound: Bound) -> Option<u128> {
        match bound {
            Bound::Units(time) => Some(u128::from(time.0).saturating_mul(self.unit)),
            Bound::Duration(duration) => Some(duration.as_nanos().saturating_mul(self.nanosecond?)),
        }
    }

    fn plan(&self, diagram: &Diagram, roles: Vec<Role>) -> Result<Plan> {
        let untimed = diagram.orders.iter().map(|order| Order { min: None, max: None, ..order.clone() });
        let mut plan = Plan::new(&Diagram { orders: untimed.collect(), ..diagram.clone() }, roles, None)?;
        let time =
            |bound: Option<Bound>| Some(Time((self.parts(bound?)? / self.grain).min(u128::from(u64::MAX / 8)) as u64));
        for (edge, bounds) in plan.groups.precedences.iter().zip(&mut plan.bounds) {
            if let Cause::Order(index) = edge.cause {
                *bounds = (time(diagram.orders[index].min).unwrap_or_default(), time(diagram.orders[index].max));
            }
        }
        plan.diagram.clone_from(diagram);
        Ok(plan)
    }
}

struct Judge<'a> {
    plan: &'a Plan,
    excerpt: &'a Excerpt,
    trace: &'a Trace,
}

/// What became of the occurrences along a log.
#[derive(Default)]
struct Sweep {
    /// The first that decides against the diagram.
    broken: Option<Replay>,
    finished: Option<Replay>,
    open: Vec<Replay>,
}

impl Judge<'_> {
    /// Follows all occurrences at once. Of those that have the same future, only the oldest is kept.
    fn sweep(&self, options: &Options) -> std::result::Result<Sweep, Limit> {
        let (plan, trace, mut sweep) = (self.plan, self.trace, Sweep::default());
        for step in 0..trace.steps.len() {
            options.limits.poll()?;
            sweep.open.iter_mut().for_each(|replay| replay.advance(plan, trace, step));
            sweep.open.extend(Replay::begin(plan, trace, step));
            sweep.take_stock(plan);
            if sweep.broken.is_some() {
                return Ok(sweep);
            }
        }
        if trace.ending != Ending::Open {
            sweep.open = sweep.open.iter().filter_map(|replay| Replay::of(plan, trace, replay.start)).collect();
            sweep.take_stock(plan);
        }
        Ok(sweep)
    }

    fn decide(&self, options: &Options) -> std::result::Result<Report, Limit> {
        let (plan, claim, sweep) = (self.plan, self.plan.diagram.claim, self.sweep(options)?);
        let explainer = |replay| Explainer { plan, trace: self.trace, replay };
        let unknown = |why: String| Report::new(Verdict::Unknown, format!("No verdict: {why}."));
        let owed = sweep
            .open
            .iter()
            .filter(|_| claim == Claim::Required)
            .find_map(|replay| Some((replay, self.owed(replay)?)));
        Ok(match (&sweep.broken, owed, &sweep.finished, &self.excerpt.early_end) {
            (Some(replay), ..) => {
                let fault = if let Status::Violated(fault) = replay.status { Some(fault) } else { None };
                let explanation = fault.map(|fault| explainer(replay).fault(fault));
                let sentence = explanation
                    .as_ref()
                    .map_or_else(|| explainer(replay).finished() + ", which is forbidden", |it| it.sentence.clone());
                let mut evidence = self.evidence(replay, replay.step + 1);
                evidence.failing_step = Some(replay.step);
                fault.into_iter().for_each(|fault| evidence.blame(plan, fault));
                Report {
                    culprit: explanation.and_then(|it| it.part),
                    evidence: Some(evidence),
                    ..Report::new(Verdict::Violated, sentence + ".")
                }
            }
            (_, _, Some(replay), _) if claim == Claim::Possible || claim == Claim::Inevitable => {
                self.pass(Some(replay), options)
            }
            (_, _, _, Some(cause)) => unknown(cause.to_string()),
            (_, Some((replay, group)), ..) => {
                let (starved, mut evidence) =
                    (explainer(replay).starved(group), self.evidence(replay, self.trace.steps.len()));
                evidence.miss(plan.locators[group.0][0].0);
                let report = match self.trace.ending != Ending::Open && plan.diagram.progress == Progress::Must {
                    true => Report::new(Verdict::Violated, starved.sentence + "."),
                    false => unknown(format!(
                        "the log ends while it is still owed that {}",
                        plan.describe(group, crate::diagram::phrase::Tense::Present)
                    )),
                };
                Report { culprit: starved.part, evidence: Some(evidence), ..report }
            }
            _ if claim == Claim::Inevitable && self.trace.ending != Ending::Open => Report::new(
                Verdict::Violated,
                format!("On this run the diagram never finishes: {}.", how_it_ends(self.trace)),
            ),
            _ if claim == Claim::Possible || claim == Claim::Inevitable => {
                unknown("no occurrence finishes in this log, but one may in another".into())
            }
            (_, _, None, _) if claim == Claim::Required => {
                let warning = Warning::new(
                    WarningKind::Vacuous,
                    "The diagram holds only because no occurrence finishes in this log",
                    "Record a run that has one",
                );
                Report { warnings: vec![warning], ..Report::new(Verdict::Vacuous, "") }
            }
            (_, _, finished, _) => self.pass(finished.as_ref(), options),
        })
    }

    /// A group that the occurrence waits for, if the diagram demands that it comes.
    fn owed(&self, replay: &Replay) -> Option<GroupId> {
        let plan = self.plan;
        let is_due = |group| {
            plan.diagram.progress != Progress::None
                || plan.groups.leading_to(group).any(|(edge, _)| plan.bounds[edge].1.is_some())
        };
        plan.groups.ids().find(|&group| replay.occurrence.owes(plan, group) && is_due(group))
    }

    fn pass(&self, example: Option<&Replay>, options: &Options) -> Report {
        let evidence = example.filter(|_| options.example).map(|replay| self.evidence(replay, replay.step + 1));
        Report { evidence, ..Report::new(Verdict::Holds, "") }
    }

    fn evidence(&self, replay: &Replay, steps: usize) -> Evidence {
        let mut trace = self.trace.clone();
        if steps < trace.steps.len() && trace.ending == Ending::Open {
            trace.steps.truncate(steps);
            trace.waves.iter_mut().for_each(|wave| wave.values.truncate(steps));
        }
        trace.name_changes();
        Evidence::new(self.plan, trace, Some(replay), None)
    }
}

impl Sweep {
    fn take_stock(&mut self, plan: &Plan) {
        let mut futures = HashSet::new();
        for replay in std::mem::take(&mut self.open) {
            let is_finished =
                replay.status == Status::Finished || replay.status == Status::Open && replay.occurrence.is_complete();
            if matches!(replay.status, Status::Violated(_)) || is_finished && plan.diagram.claim == Claim::Forbidden {
                self.broken.get_or_insert(replay);
                continue;
            } else if is_finished && self.finished.is_none() {
                self.finished = Some(replay.clone());
            }
            if replay.status == Status::Open && futures.insert(future(plan, &replay)) {
                self.open.push(replay);
            }
        }
    }
}

/// The age of each group, as far as any bound that is still running can tell.
fn future(plan: &Plan, replay: &Replay) -> Vec<Option<Time>> {
    let mut told = vec![Time(0); replay.occurrence.ages.len()];
    for (edge, &(min, max)) in
        plan.groups.precedences.iter().zip(&plan.bounds).filter(|(edge, _)| !replay.occurrence.has_happened(edge.to))
    {
        told[edge.from.0] = told[edge.from.0].max(max.unwrap_or(min));
    }
    replay.occurrence.ages.iter().zip(told).map(|(age, told)| age.map(|age| age.min(told))).collect()
}
