//! Noticing that a file has changed.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time and size of some files.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stamps(Vec<(PathBuf, Option<(SystemTime, u64)>)>);

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Stamps {
    /// The files as they are now.
    pub fn of(paths: impl IntoIterator<Item = PathBuf>) -> Self {
        Self(
            paths
                .into_iter()
                .map(|path| (path.clone(), stamp(&path)))
                .collect(),
        )
    }

    /// Whether they still are so.
    pub fn are_current(&self) -> bool {
        self.0.iter().all(|(path, old)| stamp(path) == *old)
    }
}
