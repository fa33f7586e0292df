//! `tde ctl`

use std::path::{Path, PathBuf};

use nces_engine::{Checker, Error, Formula, Net, Origin, Result, Script};
use serde_json::{Value, json};
use tde_translate::Verdict;

use crate::console::{Console, Status, error_json};
use crate::flags::{ModelFlags, read_net};
use crate::runs;

/// Check eCTL formulas on a model
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tde ctl Plant.xml 'AG NOT deadlock' 'EF m(\"Tank.full\") = 1'\n  tde ctl composite.xml --file composite.ctl"
)]
pub struct Arguments {
    /// The model
    model: PathBuf,
    /// Formulas
    #[arg(value_name = "FORMULA", required_unless_present = "file")]
    formulas: Vec<String>,
    /// A file with one formula a line, or a SESA script (.in)
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
    #[command(flatten)]
    flags: ModelFlags,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    let scripts = arguments
        .file
        .iter()
        .map(|file| Script::read(file))
        .collect::<Result<Vec<_>>>()?;
    for warning in scripts.iter().flat_map(|script| &script.warnings) {
        console.warn(warning);
    }

    let mut options = arguments.flags.options(None, console);
    options.rules = scripts
        .iter()
        .fold(options.rules, |rules, script| rules.or(script.rules));
    let net = match read_net(&arguments.model, &options, console) {
        Ok(net) => net,
        Err(error) => {
            return nothing_checked(
                error,
                &formulas(arguments, &scripts, &Net::default()),
                console,
            );
        }
    };

    let formulas = formulas(arguments, &scripts, &net);
    if formulas.is_empty() {
        return Err(Error::new("there is no formula to check"));
    }

    let mut checker = Checker::new(&net, &options.limits);
    let results: Vec<(Status, Value)> = console.while_searching(|| {
        let readable: Vec<&Formula> = formulas
            .iter()
            .filter_map(|(_, formula)| formula.as_ref().ok())
            .collect();
        if !readable.is_empty() {
            checker.prepare(readable, None);
        }
        formulas
            .iter()
            .map(|(text, formula)| answer(text, formula, &net, &mut checker, console))
            .collect()
    });

    let (statuses, results): (Vec<Status>, Vec<Value>) = results.into_iter().unzip();
    console.json(|| json!({ "results": results, "states": checker.states() }));
    Ok(statuses.into_iter().fold(Status::Passed, Status::max))
}

/// Each formula with its text: those that were typed, and then those of the files.
fn formulas(
    arguments: &Arguments,
    scripts: &[Script],
    net: &Net,
) -> Vec<(String, Result<Formula>)> {
    let typed: Vec<String> = arguments
        .formulas
        .iter()
        .map(|formula| formula.replace('\n', " "))
        .collect();
    let mut formulas = Formula::parse_lines(&typed.join("\n"), &Origin::default(), net);
    for (text, formula) in &mut formulas {
        if formula.is_err() && Path::new(text).is_file() {
            let error = Error::new(format!("`{text}` is a file, not a formula"));
            *formula = Err(error.with_help(format!("write --file {text}")));
        }
    }

    formulas.extend(scripts.iter().flat_map(|script| script.formulas(net)));
    formulas
}

/// Every formula is unknown if a limit has ended the reading; any other error stays one.
fn nothing_checked(
    error: Error,
    formulas: &[(String, Result<Formula>)],
    console: &Console,
) -> Result<Status> {
    let Some(limit) = error.limit() else {
        return Err(error);
    };

    let mut results = Vec::new();
    for (text, _) in formulas {
        console.verdict(Some(Verdict::Unknown), text);
        console.detail(format!("{limit} while reading and translating"));
        results.push(json!({ "formula": text, "verdict": "unknown", "limit": limit.to_string() }));
    }
    console.json(|| json!({ "results": results, "states": 0 }));
    Ok(Status::Unknown)
}

fn answer(
    text: &str,
    formula: &Result<Formula>,
    net: &Net,
    checker: &mut Checker<'_>,
    console: &Console,
) -> (Status, Value) {
    let formula = match formula {
        Ok(formula) => formula,
        Err(error) => {
            console.verdict(None, text);
            console.error(error);
            return (
                Status::BadInput,
                json!({ "formula": text, "verdict": "error", "error": error_json(error) }),
            );
        }
    };

    let outcome = checker.check(formula);
    let verdict = match outcome {
        Ok(true) => Verdict::Holds,
        Ok(false) => Verdict::Violated,
        Err(_) => Verdict::Unknown,
    };

    let mut result = json!({ "formula": text, "verdict": verdict.to_string() });
    console.verdict(Some(verdict), text);
    if let Err(limit) = outcome {
        console.detail(format!("{limit} after {} states", checker.states()));
        result["limit"] = limit.to_string().into();
    } else if let Ok(Some(run)) = checker.witness(formula) {
        console.detail(runs::text(net, &run));
        result["run"] = runs::json(net, &run);
    }
    (verdict.into(), result)
}
