//! Boolean circuits, and arithmetic on them. They know nothing of nets or diagrams.

mod gates;
mod sequential;
mod words;

pub use gates::{Bit, Gate, Gates};
pub use sequential::{Circuit, Frame, Wire};
pub use words::{Word, constant_word, inverted, resized};
