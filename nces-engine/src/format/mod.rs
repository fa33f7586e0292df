//! File formats of nets, one file each.

mod nces_read;
mod nces_write;

use crate::module::{ArcKind, Direction, SignalKind};

/// The lists of an NCES interface: the list's element, its items' element, and what they declare.
const PORT_LISTS: [(&str, &str, SignalKind, Direction); 4] = [
    ("EventInputs", "Event", SignalKind::Event, Direction::Input),
    ("EventOutputs", "Event", SignalKind::Event, Direction::Output),
    ("InputVars", "VarDeclaration", SignalKind::Condition, Direction::Input),
    ("OutputVars", "VarDeclaration", SignalKind::Condition, Direction::Output),
];

fn arc_element(kind: ArcKind) -> &'static str {
    match kind {
        ArcKind::Flow => "arc",
        ArcKind::Condition => "condarc",
        ArcKind::Event => "evarc",
    }
}
