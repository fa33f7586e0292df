//! `tde scenarios`

use std::path::PathBuf;

use nces_engine::Result;
use serde_json::json;
use tde_translate::Diagram;

use crate::console::{Console, Status, counted};

const MAX_LISTED: usize = 100_000;

/// List the orders in which a diagram's changes can happen
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tde scenarios specs/handshake.tde")]
pub struct Arguments {
    /// The diagram; it needs no model
    diagram: PathBuf,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    let diagram = Diagram::read(&arguments.diagram)?;
    let Some(scenarios) = diagram.scenarios(MAX_LISTED)? else {
        let message = format!("the diagram has more scenarios than the limit of {MAX_LISTED}");
        let help = "order more of its changes; \
                    `tde check` needs no scenarios for the claims that do not name them";
        return Err(diagram.origin.error(message).with_help(help));
    };

    let lines: Vec<String> = scenarios
        .iter()
        .map(|scenario| scenario.describe(&diagram))
        .collect();
    console.json(|| json!({ "count": lines.len(), "scenarios": lines }));
    console.say(counted(lines.len(), "scenario"));
    for line in &lines {
        console.detail(line);
    }
    Ok(Status::Passed)
}
