//! Demands such as `CV >= AT(up, CV)`, which hold present values to one side of captured ones.

use super::{Expression, Expressions, Form, Moment, Number, TermId};
use crate::base::Value;
use crate::st::Operator;

#[derive(Clone, Copy)]
pub(crate) struct Threshold<'a> {
    expression: &'a Expression,
    /// The side of the comparison that reads no present value. The other reads no captured one.
    limit: TermId,
    /// Whether the other side must stay above it.
    is_floor: bool,
}

/// Which sorts of operand a term reads.
#[derive(Clone, Copy, Default)]
struct Reads {
    present: bool,
    captured: bool,
}

impl<'a> Threshold<'a> {
    /// The demand that `expression` has the value `level`, if it is of this form.
    pub fn of(expression: &'a Expression, all: &Expressions, level: Value) -> Option<Self> {
        let Form::Binary(operator, left, right) = expression.terms[expression.root().0].form else {
            return None;
        };
        let (low, high) = match operator {
            Operator::Less | Operator::AtMost => (left, right),
            Operator::Greater | Operator::AtLeast => (right, left),
            _ => return None,
        };

        let reads = reads(expression, all);
        let is_limit =
            |side: TermId, other: TermId| !reads[side.0].present && !reads[other.0].captured;
        let limit = if is_limit(low, high) {
            low
        } else if is_limit(high, low) {
            high
        } else {
            return None;
        };
        Some(Self {
            expression,
            limit,
            is_floor: (limit == low) == (level != Value::ZERO),
        })
    }

    /// Whether it allows less with the operands `first` than with `second`; `None` if nobody can say.
    pub fn is_stricter(
        &self,
        all: &Expressions,
        first: &[Value],
        second: &[Value],
    ) -> Option<bool> {
        let first = self.expression.numbers(all, first).ok()?;
        let second = self.expression.numbers(all, second).ok()?;
        let order = match (&first[self.limit.0], &second[self.limit.0]) {
            (Number::Integer(first), Number::Integer(second)) => first.cmp(second),
            (Number::Real(first), Number::Real(second)) => first.partial_cmp(second)?,
            _ => return None,
        };
        Some(if self.is_floor {
            order.is_gt()
        } else {
            order.is_lt()
        })
    }
}

/// One for each term.
fn reads(expression: &Expression, all: &Expressions) -> Vec<Reads> {
    let mut reads: Vec<Reads> = Vec::new();
    for term in &expression.terms {
        let mut own = Reads::default();
        let parts = match term.form {
            Form::Integer(_) | Form::Real(_) => Vec::new(),
            Form::Operand(operand) => {
                own.present = all.operands[operand].moment == Moment::Now;
                own.captured = !own.present;
                Vec::new()
            }
            Form::Negate(part)
            | Form::ShiftRight(part, _)
            | Form::Wrap(part, _)
            | Form::ToReal(part) => vec![part],
            Form::Binary(_, left, right) => vec![left, right],
            Form::Choose(condition, first, second) => vec![condition, first, second],
        };

        for part in parts {
            own.present |= reads[part.0].present;
            own.captured |= reads[part.0].captured;
        }
        reads.push(own);
    }
    reads
}
