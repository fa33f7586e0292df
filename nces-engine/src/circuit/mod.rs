//! Boolean circuits, and arithmetic on them. They know nothing of nets or diagrams.

mod aiger;
mod gates;
mod prover;
mod real;
mod real_conversion;
mod real_format;
mod real_rounding;
mod sequential;
mod words;

pub use gates::{Bit, Gate, Gates};
pub use prover::{Answer, Prover, is_satisfiable};
pub use real_conversion::Rounding;
pub use real_format::RealFormat;
pub use sequential::{Circuit, Frame, Wire};
pub use words::{Word, constant_word, inverted, resized};
