//! `tde explore`

use std::collections::BTreeMap;
use std::path::PathBuf;

use nces_engine::{Error, Exploration, Net, Result, Tokens};
use serde_json::{Map, Value, json};

use crate::console::{Console, Status, counted};
use crate::flags::{ModelFlags, read_net};
use crate::runs;

/// Count a model's states, and list its deadlocks, dead transitions and bounds
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tde explore Plant.xml\n  tde explore Plant.xml --steps single --max-states 1000000"
)]
pub struct Arguments {
    /// The model
    model: PathBuf,
    #[command(flatten)]
    flags: ModelFlags,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    let options = arguments.flags.options(None, console);
    let net = match read_net(&arguments.model, &options, console) {
        Ok(net) => net,
        Err(error) => return nothing_searched(error, console),
    };

    let space = console.while_searching(|| net.explore(&options.limits));
    let never_fired: Vec<&str> = space
        .never_fired
        .iter()
        .map(|&id| net[id].name.as_str())
        .collect();
    console.json(|| result_json(&net, &space, &never_fired));
    describe(&net, &space, &never_fired, console);
    Ok(if space.limit.is_some() {
        Status::Unknown
    } else {
        Status::Passed
    })
}

fn result_json(net: &Net, space: &Exploration, never_fired: &[&str]) -> Value {
    let bounds: Map<String, Value> = net
        .places()
        .map(|(id, place)| (place.name.clone(), space.bounds[id.index()].0.into()))
        .collect();
    let deadlock_runs: Vec<Value> = space
        .runs_to_deadlocks
        .iter()
        .map(|run| runs::json(net, run))
        .collect();

    let mut result = json!({
        "states": space.states,
        "edges": space.edges,
        "deadlocks": space.deadlocks,
        "complete": space.limit.is_none(),
        "deadlockRuns": deadlock_runs,
        "neverFired": never_fired,
        "bounds": bounds,
    });
    if let Some(limit) = &space.limit {
        result["verdict"] = "unknown".into();
        result["limit"] = limit.to_string().into();
    }
    result
}

/// The result if a limit has ended the reading; any other error stays one.
fn nothing_searched(error: Error, console: &Console) -> Result<Status> {
    let Some(limit) = error.limit() else {
        return Err(error);
    };

    console.say(format!("unknown: {limit} while reading and translating."));
    console.json(|| {
        json!({
            "states": 0,
            "edges": 0,
            "deadlocks": 0,
            "complete": false,
            "deadlockRuns": [],
            "neverFired": [],
            "bounds": {},
            "verdict": "unknown",
            "limit": limit.to_string(),
        })
    });
    Ok(Status::Unknown)
}

fn describe(net: &Net, space: &Exploration, never_fired: &[&str], console: &Console) {
    const NAMES_SHOWN: usize = 30;
    let some_of = |names: &[&str]| match names.len().saturating_sub(NAMES_SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..NAMES_SHOWN].join(", ")),
    };

    if let Some(limit) = &space.limit {
        console.say(format!(
            "unknown: {limit}. What follows covers only the part that was searched."
        ));
    }
    console.say(format!(
        "{}, {}, {}",
        counted(space.states, "state"),
        counted(space.edges, "edge"),
        counted(space.deadlocks, "deadlock")
    ));

    for (index, run) in space.runs_to_deadlocks.iter().enumerate() {
        console.say(format!(
            "Deadlock {} of {}, after {}:",
            index + 1,
            space.deadlocks,
            counted(run.steps.len(), "step")
        ));
        console.detail(runs::text(net, run));
    }

    if !never_fired.is_empty() {
        console.say(format!(
            "Transitions that never fire: {}",
            some_of(never_fired)
        ));
    }

    let mut by_bound: BTreeMap<Tokens, Vec<&str>> = BTreeMap::new();
    for (id, place) in net.places() {
        by_bound
            .entry(space.bounds[id.index()])
            .or_default()
            .push(&place.name);
    }
    for (bound, names) in by_bound.iter().rev() {
        match bound.0 {
            0 => console.say(format!("Places that are never marked: {}", some_of(names))),
            _ => console.say(format!(
                "Places with at most {}: {}",
                counted(bound.0, "token"),
                some_of(names)
            )),
        }
    }
}
