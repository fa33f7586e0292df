//! Files that a command is about to write.

use std::panic::resume_unwind;
use std::path::{Component, Path, PathBuf};

use nces_engine::files::{same_file, write_atomically};
use nces_engine::{Dialect, Exported, Model, Net, Origin, Result};

use super::{Content, Namer};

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

    /// Writes each file atomically. None is written if one of them is among `inputs`, or would take the
    /// place of a diagram, a model or a log without being of that sort itself.
    pub fn write(&self, inputs: &[PathBuf]) -> Result<()> {
        for (path, bytes) in &self.files {
            let content = Content::of_bytes(bytes).unwrap_or(Content::Report);
            Self::check_target(path, content, inputs)?;
        }

        // Each file waits for the disk, which takes far less time when many wait together.
        const MOST_WRITERS: usize = 16;
        const LEAST_SHARE: usize = 32;
        let share = self.files.len().div_ceil(MOST_WRITERS).max(LEAST_SHARE);
        let (own, others) = self.files.split_at(share.min(self.files.len()));

        std::thread::scope(|scope| {
            let mut writers = Vec::new();
            for files in others.chunks(share) {
                match std::thread::Builder::new().spawn_scoped(scope, || write_each(files)) {
                    Ok(writer) => writers.push(writer),
                    Err(_) => write_each(files)?,
                }
            }

            write_each(own)?;
            for writer in writers {
                writer.join().unwrap_or_else(|it| resume_unwind(it))?;
            }
            Ok(())
        })
    }

    /// Fails if [`Output::write`] would refuse to put `new` at `path`. A command asks before it starts its work.
    #[doc(hidden)]
    pub fn check_target(path: &Path, new: Content, inputs: &[PathBuf]) -> Result<()> {
        let file = destination(path);
        let refusal = |what: &str| {
            Origin::file(path).error(format!("this file is {what}, and is not written over"))
        };

        if file.exists() && inputs.iter().any(|input| same_file(input, &file)) {
            return Err(refusal("an input").with_help("choose another place for the output"));
        }
        match Content::of_file(&file) {
            Some(old) if old != new && old != Content::Report => Err(refusal(old.noun())
                .with_help(format!("give {} a file name of its own", new.noun()))),
            _ => Ok(()),
        }
    }
}

fn write_each(files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    for (path, bytes) in files {
        write_atomically(path, bytes)?;
    }
    Ok(())
}

/// The file that writing to `path` reaches: through links, and through folders that are yet to be made.
fn destination(path: &Path) -> PathBuf {
    if let Ok(existing) = path.canonicalize() {
        return existing;
    }

    let mut reached = PathBuf::from(".");
    for part in path.components() {
        if part == Component::ParentDir && !reached.exists() {
            reached.pop();
        } else {
            reached.push(part);
        }
    }
    reached.canonicalize().unwrap_or(reached)
}

impl Output {
    /// Adds the top module as `path`, and the types that it needs beside it.
    pub(crate) fn add_model(&mut self, model: &Model, path: &Path) {
        let stem = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut names = Namer::avoiding([&stem]);
        self.add(path.to_owned(), model.top.to_xml());
        for module in model.types.values() {
            self.add(
                path.with_file_name(names.fresh(&module.name) + ".xml"),
                module.to_xml(),
            );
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
        let news: Vec<String> = exported
            .warnings
            .into_iter()
            .filter(|warning| !self.warnings.contains(warning))
            .collect();
        self.warnings.extend(news);
    }
}
