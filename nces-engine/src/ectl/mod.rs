//! eCTL: CTL with transition formulas and time intervals.

mod checker;
mod formula;
mod labelling;
mod lexer;
mod parser;
mod printer;
mod scope;
pub(crate) mod syntax;
mod witness;

pub use checker::Checker;
pub use formula::Formula;
