//! `tde convert`

use std::path::PathBuf;

use nces_engine::Result;

use crate::console::{Console, Status};
use crate::flags::ModelFlags;

/// Convert a file to the format of another's extension
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tde convert Motor.fbt -o out/Motor.xml    the block as NCES modules\n  tde convert Motor.fbt -o specs/           its service sequences as diagrams"
)]
pub struct Arguments {
    /// The file to read
    input: PathBuf,
    /// The file or folder to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    flags: ModelFlags,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<Status> {
    let (output, inputs) =
        tde_translate::convert::convert(&arguments.input, &arguments.output, &arguments.flags.options(None, console))?;
    console.write_files(&output, &inputs)
}
