//! Files that a command is about to write.

use std::path::{Path, PathBuf};

use nces_engine::files::{same_file, write_atomically};
use nces_engine::{Dialect, Exported, Model, Net, Origin, Result};

use crate::assembly::Namer;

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

impl Output {
    /// Adds the top module as `path`, and the types that it needs beside it.
    pub(crate) fn add_model(&mut self, model: &Model, path: &Path) {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut names = Namer::avoiding([&stem]);
        self.add(path.to_owned(), model.top.to_xml());
        for module in model.types.values() {
            self.add(path.with_file_name(names.fresh(&module.name) + ".xml"), module.to_xml());
        }
    }

    /// Adds the net as `path`, and the map of its names beside it.
    pub(crate) fn add_pnt(&mut self, net: &Net, path: &Path, dialect: Dialect) -> Result<()> {
        let (exported, names) = net.to_pnt(dialect)?;
        self.add_exported(path, exported);
        self.add(path.with_extension("names"), names);
        Ok(())
    }

    pub(crate) fn add_exported(&mut self, path: &Path, exported: Exported) {
        self.add(path.to_owned(), exported.text);
        let news: Vec<String> =
            exported.warnings.into_iter().filter(|warning| !self.warnings.contains(warning)).collect();
        self.warnings.extend(news);
    }
}
