//! Files that a command is about to write.

use std::path::{Path, PathBuf};

use nces_engine::files::{same_file, write_atomically};
use nces_engine::{Origin, Result};

/// Some files with their content, and warnings about what they could not carry.
#[derive(Clone, Debug, Default)]
pub struct Output {
    files: Vec<(PathBuf, Vec<u8>)>,
    pub(crate) warnings: Vec<String>,
}

impl Output {
    /// Adds a file.
    pub fn add(&mut self, path: PathBuf, content: impl Into<Vec<u8>>) {
        self.files.push((path, content.into()));
    }

    /// The files' paths.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| path.as_path())
    }

    /// What the files could not carry.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes each file atomically. If one of them is among `inputs`, none is written.
    pub fn write(&self, inputs: &[PathBuf]) -> Result<()> {
        if let Some(path) = self.paths().find(|path| path.exists() && inputs.iter().any(|input| same_file(input, path)))
        {
            return Err(Origin::file(path)
                .error("this file is an input, and is not written over")
                .with_help("choose another place for the output"));
        }
        self.files.iter().try_for_each(|(path, content)| write_atomically(path, content))
    }
}
