//! `tde diff`

use std::path::PathBuf;

use nces_engine::Result;
use serde_json::{Map, json};
use tde_translate::diagram::Value;
use tde_translate::format::terminal::waveform;
use tde_translate::{Content, Output, Verdict, compare};

use crate::console::{Console, Status, effort};
use crate::flags::ModelFlags;
use crate::runs::trace_json;

/// Prove that two versions of a block or module behave alike, or show where they do not
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tde diff old/Counter.fbt Counter.fbt --set PV=0..3 -o specs/as-before.tde\n\nExit status: 0 alike, 1 different."
)]
pub struct Arguments {
    /// The old version
    old: PathBuf,
    /// The new version
    new: PathBuf,
    /// Compare a port with one of another name; may be given several times
    #[arg(long, value_name = "OLD=NEW", value_parser = parse_rename)]
    rename: Vec<(String, String)>,
    /// Save a difference as a diagram that the old version passes and the new one fails
    #[arg(short, long, value_name = "FILE", alias = "save")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: ModelFlags,
}

fn parse_rename(text: &str) -> std::result::Result<(String, String), &'static str> {
    let names = text
        .split_once('=')
        .map(|(old, new)| (old.trim(), new.trim()));
    match names {
        Some((old, new)) if !old.is_empty() && !new.is_empty() => Ok((old.into(), new.into())),
        _ => Err("write the port's two names as OLD=NEW"),
    }
}

fn span(values: &[Value]) -> String {
    match values {
        [first, _, .., last] if (last.0 - first.0) as usize + 1 == values.len() => {
            format!("{first}..{last}")
        }
        _ => values
            .iter()
            .map(Value::to_string)
            .collect::<Vec<_>>()
            .join(","),
    }
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    if let Some(path) = &arguments.output {
        Output::check_target(
            path,
            Content::Diagram,
            &[arguments.old.clone(), arguments.new.clone()],
        )?;
    }

    let mut options = arguments.flags.options(None, console);
    options.renames.clone_from(&arguments.rename);

    let comparison =
        console.while_searching(|| compare(&arguments.old, &arguments.new, &options))?;

    let word = match comparison.verdict {
        Verdict::Violated => "different",
        Verdict::Unknown => "unknown",
        Verdict::Holds | Verdict::Vacuous => "alike",
    };
    let effort = effort(comparison.engine, comparison.states);
    console.say(format!("{word}: {} ({effort})", comparison.explanation));
    console.assumptions(&comparison.assumptions);
    if let Some(run) = &comparison.run {
        console.detail(format!("\n{}", waveform(run, Some(run.steps.len() - 1))));
    }

    if let Some(path) = &arguments.output
        && let Some((diagram, confirmed)) =
            comparison.diagram(path, [&arguments.old, &arguments.new], &options)
    {
        let mut output = Output::default();
        output.add(path.clone(), diagram.to_xml());
        output.write(&comparison.files)?;
        console.say(format!("wrote {}", path.display()));
        if !confirmed {
            console.warn("the diagram shows the run, but does not tell the two versions apart");
        }
    }

    console.json(|| {
        let domains: Map<_, _> = comparison
            .domains
            .iter()
            .map(|(name, values)| (name.clone(), span(values).into()))
            .collect();
        let run = comparison.run.as_ref().map(trace_json);
        let [only_old, only_new] = comparison
            .left_out
            .each_ref()
            .map(|ports| Vec::from_iter(ports.iter().map(|port| &port.name)));
        json!({
            "verdict": word,
            "explanation": comparison.explanation,
            "states": comparison.states,
            "engine": comparison.engine.to_string(),
            "assumptions": comparison.assumptions,
            "domains": domains,
            "leftOut": { "old": only_old, "new": only_new },
            "run": run,
        })
    });
    Ok(comparison.verdict.into())
}
