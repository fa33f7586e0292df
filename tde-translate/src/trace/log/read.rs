//! Tells the format of a log, and reads it.

use std::path::Path;
use std::time::Duration;

use nces_engine::{Limits, Origin, Result};

use super::lines::Lines;
use super::names::Wanted;
use super::recorder::Recorder;
use super::store::Log;
use super::{codesys, sigrok, table, twincat, vcd};

/// The tools' own formats, by extension, and the way to one that can be read.
const UNREAD: [(&str, &str); 5] = [
    ("fst", "convert it with `fst2vcd`"),
    ("ghw", "run GHDL with `--vcd`"),
    ("sr", "convert it with `sigrok-cli -i FILE -O vcd`"),
    ("svdx", "export it from TwinCAT Scope as CSV"),
    ("ttrecx", "export it from TIA Portal as CSV"),
];

impl Log {
    /// Reads a VCD or a CSV file. A bare number in a diagram counts in `unit`, or else in the log's own unit.
    pub fn read(path: &Path, unit: Option<Duration>) -> Result<Self> {
        Self::read_wanted(path, unit, &Wanted::All, &Limits::default())
    }

    /// As [`Log::read`], but keeps only the values of the signals that are wanted.
    pub(crate) fn read_wanted(
        path: &Path,
        unit: Option<Duration>,
        wanted: &Wanted,
        limits: &Limits,
    ) -> Result<Self> {
        let origin = Origin::file(path);
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if let Some((_, remedy)) = UNREAD.iter().find(|(unread, _)| *unread == extension) {
            return Err(origin
                .error(format!("a `.{extension}` file cannot be read as a log"))
                .with_help(*remedy));
        }

        let mut lines = Lines::open(path)?;
        let mut recorder = Recorder::new(origin.clone(), wanted, limits);
        let head = lines.head()?;
        if extension == "vcd" || vcd::recognises(&head) {
            vcd::read(&mut lines, &mut recorder)?;
        } else if codesys::recognises(&head) {
            codesys::read(&mut lines, &mut recorder)?;
        } else if sigrok::recognises(&head) {
            sigrok::read(&mut lines, &mut recorder)?;
        } else if let Some(delimiter) = twincat::delimiter(&head) {
            twincat::read(&mut lines, delimiter, &mut recorder)?;
        } else {
            table::read(&mut lines, &mut recorder)?;
        }

        let log = recorder.log;
        if log.times.count == 0 || log.signals.is_empty() {
            return Err(origin.error("the log has no values"));
        }
        Ok(Self {
            diagram_unit: unit.or(log.diagram_unit),
            ..log
        })
    }
}
