//! Everything that keeps the user's work: undo, saving, recovery and preferences.

mod document;
mod preferences;
mod recovery;

use std::path::PathBuf;

pub use document::{Content, Document};
pub use nces_engine::files::Stamps;
pub use preferences::Preferences;
pub use recovery::{Orphan, Recovery, Rescued};

/// Where preferences, examples and unsaved work are kept. `TDE_STATE_DIR` overrides it.
pub fn state_folder() -> PathBuf {
    let usual = || {
        dirs::state_dir()
            .or_else(dirs::data_local_dir)
            .unwrap_or_else(std::env::temp_dir)
            .join("tde")
    };
    std::env::var_os("TDE_STATE_DIR").map_or_else(usual, PathBuf::from)
}
