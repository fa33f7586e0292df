//! File formats of diagrams, traces and reports, one file each.

pub mod junit;
mod tde_read;
mod tde_write;
pub mod terminal;

/// The newest version of `.tde` that is read, and the one that is written.
const TDE_VERSION: u32 = 1;
