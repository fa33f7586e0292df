//! The runs of a suite as value change dumps.

use std::collections::HashSet;
use std::path::Path;

pub use crate::trace::vcd_write::vcd;

use crate::base::{Namer, Output};
use crate::verify::suite::Outcome;

/// Adds the run of each outcome that has one, named as its diagram is.
pub fn add_traces(output: &mut Output, outcomes: &[Outcome], folder: &Path) {
    let mut taken = HashSet::new();
    let mut namer = Namer::default();
    for outcome in outcomes {
        let Some(evidence) = outcome
            .result
            .as_ref()
            .ok()
            .and_then(|report| report.evidence.as_ref())
        else {
            continue;
        };

        let mut name = outcome
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        while !taken.insert(name.to_lowercase()) {
            name = namer.fresh(&outcome.path.with_extension("").to_string_lossy());
        }
        output.add(
            folder.join(name + ".vcd"),
            vcd(&evidence.trace, &evidence.roles),
        );
    }
}
