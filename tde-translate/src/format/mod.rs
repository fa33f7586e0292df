//! File formats of diagrams, traces and reports, one file each.

pub(crate) mod fbt_write;
pub mod html;
pub mod junit;
mod tde_read;
mod tde_write;
pub mod terminal;
pub mod vcd_write;
pub mod wavejson_read;
pub mod wavejson_write;

/// The most changes that a diagram may have.
pub(crate) const MAX_CHANGES: usize = 5_000;
