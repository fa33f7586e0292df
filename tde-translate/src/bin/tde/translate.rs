//! `tde translate`

use std::path::PathBuf;
use std::sync::Arc;

use nces_engine::Result;
use tde_translate::{Diagram, Subject, Translation};

use crate::console::{Console, Status};
use crate::flags::ModelFlags;

/// Write the composite of a diagram and its model, with the formulas that decide it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tde translate specs/valve.tde -o out && tde ctl out/composite.xml --file out/composite.ctl"
)]
pub struct Arguments {
    /// The diagram
    diagram: PathBuf,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Use this model, not the diagram's own
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    flags: ModelFlags,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    let options = arguments.flags.options(arguments.model.as_ref(), console);
    let (subject, translation) = console.within(&options.limits, || {
        let diagram = Diagram::read(&arguments.diagram)?;
        let subject = Arc::new(Subject::for_diagram(&diagram, &options)?);
        let translation = Translation::new(&diagram, &subject)?;
        Ok((subject, translation))
    })?;
    let output = console.within(&options.limits, || Ok(translation.files(&arguments.output)))?;

    let inputs = [subject.files(), std::slice::from_ref(&arguments.diagram)].concat();
    let status = console.write_files(&output, &inputs)?;
    if let Some(combination) = translation.combination() {
        console.say(combination.trim_end());
    }
    Ok(status)
}
