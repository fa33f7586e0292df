//! `tde check`

use std::path::PathBuf;

use nces_engine::Result;
use serde_json::{Value, json};
use tde_translate::format::terminal::waveform;
use tde_translate::suite::{Outcome, Suite};
use tde_translate::trace::Ending;
use tde_translate::{Evidence, Verdict};

use crate::console::{Console, Status, counted, error_json, verdict_word};
use crate::flags::ModelFlags;

/// Check diagrams against their models
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tde check specs\n  tde check specs/valve.tde --model Tank2.xml --strict")]
pub struct Arguments {
    /// Diagrams, or folders that are searched for *.tde
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Use this model, not the diagrams' own
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Fail a pass that has a warning that it misleads
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    flags: ModelFlags,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    let options = arguments.flags.options(arguments.model.as_ref(), console);
    let suite = Suite::find(&arguments.paths);
    let outcomes =
        console.while_searching(|| suite.check(&options, arguments.flags.timeout, |outcome| show(outcome, console)));
    console.json(|| json!({ "results": outcomes.iter().map(result_json).collect::<Vec<_>>() }));
    console.say(summary(&outcomes, arguments.strict));
    let status = |outcome: &Outcome| match outcome.verdict() {
        None => Status::BadInput,
        Some(_) if arguments.strict && outcome.misleads() => Status::Violated,
        Some(verdict) => verdict.into(),
    };
    Ok(outcomes.iter().map(status).fold(Status::Passed, Status::max))
}

fn show(outcome: &Outcome, console: &Console) {
    let path = outcome.path.display();
    let report = match &outcome.result {
        Ok(report) => report,
        Err(error) => {
            console.verdict(None, path);
            return console.error(error);
        }
    };
    let unit = report.time_unit.map(|unit| format!(", time unit {}", tde_translate::diagram::Bound::Duration(unit)));
    console.verdict(
        Some(report.verdict),
        format!("{path} ({}{})", counted(report.states, "state"), unit.unwrap_or_default()),
    );
    if report.verdict == Verdict::Violated {
        console.detail(format!("{}: {}", report.origin, report.explanation));
        report.evidence.iter().for_each(|evidence| console.detail(format!("\n{}\n", waveform(evidence))));
    } else {
        console.detail(&report.explanation);
    }
    report.warnings.iter().for_each(|warning| console.warn(format!("{path}: {warning}")));
}

fn summary(outcomes: &[Outcome], strict: bool) -> String {
    let verdicts =
        [Some(Verdict::Holds), Some(Verdict::Vacuous), Some(Verdict::Violated), Some(Verdict::Unknown), None];
    let counts = verdicts
        .map(|verdict| (outcomes.iter().filter(|outcome| outcome.verdict() == verdict).count(), verdict_word(verdict)));
    let misleading =
        (outcomes.iter().filter(|outcome| strict && outcome.misleads()).count(), "failed by --strict".to_owned());
    let counts = counts.into_iter().chain([misleading]).filter(|(count, _)| *count > 0);
    let parts: Vec<String> = counts
        .map(|(count, word)| format!("{count} {}", if count > 1 && word == "holds" { "hold" } else { &word }))
        .collect();
    format!(
        "{}: {}",
        counted(outcomes.len(), "diagram"),
        if parts.is_empty() { "nothing to do".into() } else { parts.join(", ") }
    )
}

fn result_json(outcome: &Outcome) -> Value {
    let mut result = json!({
        "diagram": outcome.path.to_string_lossy(),
        "verdict": verdict_word(outcome.verdict()),
        "states": 0,
        "warnings": [],
    });
    match &outcome.result {
        Err(error) => result["error"] = error_json(error),
        Ok(report) => {
            result["states"] = report.states.into();
            result["warnings"] = report.warnings.iter().map(ToString::to_string).collect();
            result["explanation"] = report.explanation.as_str().into();
            result["line"] = report.culprit.and(report.origin.line()).into();
            result["timeUnit"] =
                report.time_unit.map(|unit| tde_translate::diagram::Bound::Duration(unit).to_string()).into();
            result["run"] = report.evidence.as_ref().map(evidence_json).into();
        }
    }
    result
}

fn evidence_json(evidence: &Evidence) -> Value {
    let trace = &evidence.trace;
    let number = |value: &tde_translate::diagram::Value| {
        i64::try_from(value.0).map_or_else(|_| value.to_string().into(), Value::from)
    };
    let waves = trace.waves.iter().map(|wave| json!({ "name": wave.name, "kind": wave.kind.to_string(), "values": wave.values.iter().map(number).collect::<Vec<_>>() }));
    json!({
        "steps": trace.steps.iter().map(|step| json!({ "time": step.time.0, "actions": step.actions })).collect::<Vec<_>>(),
        "signals": waves.collect::<Vec<_>>(),
        "start": evidence.start,
        "failingStep": evidence.failing_step,
        "loopStart": if let Ending::Loop(first) = trace.ending { Some(first) } else { None },
    })
}
