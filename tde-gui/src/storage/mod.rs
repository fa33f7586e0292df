//! Everything that keeps the user's work: undo, saving, recovery and preferences.

mod document;
mod preferences;
mod recovery;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use document::{Content, Document};
pub use preferences::Preferences;
pub use recovery::{Orphan, Recovery, Rescued};

/// Where preferences, examples and unsaved work are kept. `TDE_STATE_DIR` overrides it.
pub fn state_folder() -> PathBuf {
    let usual = || dirs::state_dir().or_else(dirs::data_local_dir).unwrap_or_else(std::env::temp_dir).join("tde");
    std::env::var_os("TDE_STATE_DIR").map_or_else(usual, PathBuf::from)
}

/// The time and size of some files, by which a change to one is noticed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stamps(Vec<(PathBuf, Option<(SystemTime, u64)>)>);

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Stamps {
    pub fn of(paths: impl IntoIterator<Item = PathBuf>) -> Self {
        Self(paths.into_iter().map(|path| (path.clone(), stamp(&path))).collect())
    }

    pub fn are_current(&self) -> bool {
        self.0.iter().all(|(path, old)| stamp(path) == *old)
    }
}
