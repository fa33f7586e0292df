//! Judges a recorded log by a diagram, with the direct matcher.
//!
//! `clock` finds a common measure of time, `sweep` follows the occurrences, and `judge` gives the verdict.

mod clock;
mod judge;
mod sweep;

use std::time::Duration;

use nces_engine::{Error, Result};

use super::report::{Engine, Report, Verdict};
use super::{claim_of_each_scenario, over_scenarios};
use crate::base::{Options, Warning, WarningKind};
use crate::diagram::{Diagram, Role};
use crate::iec61499::{is_block, split_part};
use crate::subject::{Purpose, Subject};
use crate::trace::log::{Excerpt, Log, Shown};
use clock::Clock;
use judge::Judge;

/// Judges one run. A log that ends while something is owed gives [`Verdict::Unknown`].
///
/// No model is needed. If the diagram's model can be read, it says which lanes are inputs.
pub fn check_log(diagram: &Diagram, log: &Log, options: &Options) -> Result<Report> {
    diagram.validate()?;
    let mut shown = Vec::new();
    for lane in &diagram.lanes {
        shown.push(Shown {
            name: &lane.name,
            kind: lane.kind(),
            signal: log.signal_of(lane)?,
        });
    }
    let (roles, remark_on_roles) = roles(diagram, &shown, options);
    let clock = Clock::new(diagram, log, bare_unit(diagram, log))?;
    let excerpt = match Excerpt::new(log, shown, clock.scale, &options.limits) {
        Ok(excerpt) => excerpt,
        Err(error) => return stopped(error),
    };

    let run = |diagram: &Diagram| {
        let plan = clock.plan(diagram, roles.clone())?;
        Judge {
            plan: &plan,
            excerpt: &excerpt,
            options,
        }
        .decide()
        .or_else(stopped)
    };
    let mut report = match claim_of_each_scenario(diagram.claim) {
        None => run(diagram)?,
        Some(claim) => over_scenarios(diagram, claim, run)?,
    };

    report.warnings.extend(remark_on_roles);
    report.warnings.extend(remarks(&excerpt, &clock));
    report.states = excerpt.extent.steps as u64;
    report.engine = Engine::Matcher;
    report.roles = roles;
    Ok(report.located_in(diagram))
}

/// `unknown` if a limit has ended the work. Any other error stays one.
fn stopped(error: Error) -> Result<Report> {
    match error.limit() {
        Some(limit) => Ok(Report::new(
            Verdict::Unknown,
            format!("No verdict: {limit}."),
        )),
        None => Err(error),
    }
}

/// A log that TDE wrote knows the roles. Else the model says them, or the diagram alone.
fn roles(
    diagram: &Diagram,
    shown: &[Shown<'_>],
    options: &Options,
) -> (Vec<Role>, Option<Warning>) {
    let model = options.model.clone().or_else(|| diagram.model_path());
    let is_at_hand = model.is_some_and(|path| split_part(&path).0.exists());

    let mut remark = None;
    let mut stated = diagram.stated_roles();
    match is_at_hand.then(|| Subject::named_by(diagram, Purpose::Check, options)) {
        Some(Ok(subject)) => stated = subject.roles(diagram),
        Some(Err(error)) => {
            let message = format!(
                "The model cannot say which lanes are inputs: {}",
                error.message()
            );
            remark = Some(Warning::new(
                WarningKind::Model,
                message,
                "Give those lanes role=\"if\"",
            ));
        }
        None => {}
    }

    let roles = shown
        .iter()
        .zip(stated)
        .map(|(shown, stated)| shown.signal.role.unwrap_or(stated));
    (roles.collect(), remark)
}

/// What a bare bound counts, if not the log's own unit.
fn bare_unit(diagram: &Diagram, log: &Log) -> Option<Duration> {
    let is_on_block = diagram.model_path().is_some_and(|model| is_block(&model));
    log.diagram_unit
        .or(is_on_block.then_some(Duration::from_millis(1)))
}

fn remarks(excerpt: &Excerpt<'_>, clock: &Clock) -> Vec<Warning> {
    let mut remarks = Vec::new();
    if let Some(cause) = &excerpt.extent.late_start {
        let message = format!("{cause}, so the log is judged from where all lanes have values");
        remarks.push(Warning::new(
            WarningKind::Model,
            message,
            "Record from the start",
        ));
    }
    if let Some(share) = clock.share_of_log_unit()
        && excerpt.unit().is_none()
        && excerpt.extent.last_time.0 > 0
    {
        let message = format!("Times are shown in steps of {share} of the log's unit");
        remarks.push(Warning::new(
            WarningKind::Model,
            message,
            "Multiply them by that",
        ));
    }
    remarks
}
