//! Converts between file formats, by their extensions.

use std::path::{Path, PathBuf};

use nces_engine::{Origin, Result};

use crate::iec61499::{Purpose, is_block, service_diagrams};
use crate::suite::has_extension;
use crate::{Options, Output, Subject};

/// The files that converting `input` to `target` gives, and the files that were read for it.
pub fn convert(input: &Path, target: &Path, options: &Options) -> Result<(Output, Vec<PathBuf>)> {
    if is_block(input)
        && (target.is_dir() || target.extension().is_none() || target.to_string_lossy().ends_with(['/', '\\']))
    {
        return Ok((service_diagrams(input, target, options)?, vec![input.to_owned()]));
    }
    let (subject, mut output) = (Subject::open(input, Purpose::Export, None, options, None)?, Output::default());
    output.warnings.extend(subject.warnings.iter().map(ToString::to_string));
    if !has_extension(target, &["xml"]) {
        return Err(Origin::file(target).error("a model is converted to .xml"));
    }
    output.add_model(&subject.model, target);
    Ok((output, subject.files))
}
