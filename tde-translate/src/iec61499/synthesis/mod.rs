//! From a machine to NCES modules.
//!
//! Each bit of a variable is a pair of places. All that a block computes between two visible events
//! is one step: a circuit of forced transitions, in which event arcs are the wires. A wire has two
//! rails, one that fires if it is true and one that fires if it is false, as NCES has no negation.

mod arithmetic;
mod circuit;
mod durations;
mod execution;
mod net;
mod program;
mod rails;

pub(super) use circuit::StateBit;
pub(super) use durations::durations;
pub(super) use net::{Synthesis, bit_port};
pub(super) use program::Program;
