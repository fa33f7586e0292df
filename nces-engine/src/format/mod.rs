//! File formats of nets, one file each.

mod arc;
mod dot;
mod names;
mod nces_read;
mod nces_write;
mod plain;
mod pnml_labels;
mod pnml_read;
mod pnml_write;
mod pnt_read;
mod pnt_write;
mod rewriting;
mod script;

pub use pnt_write::Dialect;
pub use script::Script;

use crate::module::{ArcKind, Direction, SignalKind};

/// A net in another tool's format.
#[derive(Clone, Debug)]
pub struct Exported {
    /// The file's content.
    pub text: String,
    /// What the format could not carry.
    pub warnings: Vec<String>,
}

/// The lists of an NCES interface: the list's element, its items' element, and what they declare.
const PORT_LISTS: [(&str, &str, SignalKind, Direction); 4] = [
    ("EventInputs", "Event", SignalKind::Event, Direction::Input),
    (
        "EventOutputs",
        "Event",
        SignalKind::Event,
        Direction::Output,
    ),
    (
        "InputVars",
        "VarDeclaration",
        SignalKind::Condition,
        Direction::Input,
    ),
    (
        "OutputVars",
        "VarDeclaration",
        SignalKind::Condition,
        Direction::Output,
    ),
];

fn arc_element(kind: ArcKind) -> &'static str {
    match kind {
        ArcKind::Flow => "arc",
        ArcKind::Condition => "condarc",
        ArcKind::Event => "evarc",
    }
}
