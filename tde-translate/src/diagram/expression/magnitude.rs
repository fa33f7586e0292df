//! How large the integers of an expression can get. Exact arithmetic costs time and gates by the bit.

use super::{Expressions, Form, Kind, TermId};
use crate::st::Operator;

/// The most bits that any part of an expression may need.
pub(super) const MAX_BITS: u32 = 512;

/// For each term, a bound on its absolute value. It need not be tight, as no value rests on it.
#[derive(Default)]
pub(super) struct Magnitudes(Vec<f64>);

impl Magnitudes {
    /// Takes in the next term.
    pub fn note(&mut self, kind: Kind, form: Form, all: &Expressions) {
        let of = |term: TermId| self.0[term.0];

        let magnitude = match form {
            // A real keeps its length, and never turns into an integer.
            _ if matches!(kind, Kind::Boolean | Kind::Real(_)) => 1.0,
            Form::Real(_) | Form::ToReal(_) => 1.0,
            Form::Integer(number) => number.unsigned_abs() as f64,
            Form::Operand(operand) => power_of_two(all.sort_of(operand).width().bits),
            Form::Wrap(_, width) => power_of_two(width.bits),
            Form::Negate(inner) | Form::ShiftRight(inner, _) => of(inner),
            Form::Choose(_, yes, no) => of(yes).max(of(no)),
            Form::Binary(Operator::Multiply, left, right) => of(left) * of(right),
            Form::Binary(Operator::Divide | Operator::Modulo, left, _) => of(left),
            Form::Binary(_, left, right) => of(left) + of(right),
        };
        self.0.push(magnitude);
    }

    pub fn is_too_large(&self, term: TermId) -> bool {
        self.0[term.0] > power_of_two(MAX_BITS)
    }
}

fn power_of_two(exponent: u32) -> f64 {
    f64::from(exponent).exp2()
}
