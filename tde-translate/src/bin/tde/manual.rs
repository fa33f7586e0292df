//! `tde completions`, `tde man` and `tde schema`: what is installed beside the program.

use std::path::PathBuf;

use clap::CommandFactory;
use nces_engine::{Error, Result};
use tde_translate::Output;

use crate::Cli;
use crate::console::{Console, Status};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tde completions bash > ~/.local/share/bash-completion/completions/tde"
)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Write the man pages
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tde man ~/.local/share/man/man1")]
pub struct Man {
    /// The folder to write them to
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

/// Print the XML schema of .tde files
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tde schema > tde.xsd")]
pub struct Schema {}

pub fn completions(arguments: &Completions, console: &Console) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "tde", &mut script);
    console.say(String::from_utf8_lossy(&script));
    Ok(Status::Passed)
}

pub fn man(arguments: &Man, console: &Console) -> Result<Status> {
    let mut top = Cli::command().disable_help_subcommand(true);
    let mut output = Output::default();
    top.build();
    for command in [&top].into_iter().chain(top.get_subcommands()) {
        let page = clap_mangen::Man::new(command.clone());
        let mut text = Vec::new();
        page.render(&mut text)
            .map_err(|cause| Error::new(cause.to_string()))?;
        output.add(arguments.folder.join(page.get_filename()), text);
    }
    console.write_files(&output, &[])
}

pub fn schema(console: &Console) -> Result<Status> {
    console.say(include_str!("../../../tde.xsd").trim_end());
    Ok(Status::Passed)
}
