//! The binary operators, and the type in which each is computed.

use super::{Data, Lowering, Scalar};
use crate::diagram::Value;
use crate::iec61499::machine::{ExprId, Op};
use crate::iec61499::st::{Operator, Position};
use crate::subject::Width;

/// Holds every value of the signed and the unsigned 64-bit types.
const WIDEST: Width = Width { bits: 66, signed: true };

/// The narrowest type that holds both ranges.
fn holding(first: Width, low: Value, high: Value) -> Width {
    let widths =
        [8, 16, 32, 64].into_iter().flat_map(|bits| [first.signed, !first.signed].map(|signed| Width { bits, signed }));
    let holds = |width: &Width| {
        [low, high, *first.range().start(), *first.range().end()].iter().all(|value| width.range().contains(value))
    };
    widths.into_iter().find(holds).unwrap_or(WIDEST)
}

/// The type to which both are converted. A literal takes the other's type if it fits.
pub(super) fn common(left: &Data, right: &Data) -> Option<Scalar> {
    match (left, right) {
        (&Data::Number(a), &Data::Number(b)) => Some(Scalar::Integer(holding(Scalar::LONG, Value(a), Value(b)))),
        (&Data::Scalar(_, a), &Data::Scalar(_, b)) if a == b => Some(a),
        (&Data::Scalar(_, scalar), &Data::Number(number)) | (&Data::Number(number), &Data::Scalar(_, scalar)) => {
            match scalar {
                Scalar::Time => (number == 0).then_some(scalar),
                _ if scalar.width().range().contains(&Value(number)) => Some(scalar),
                _ => Some(Scalar::Integer(holding(scalar.width(), Value(number), Value(number)))),
            }
        }
        (&Data::Scalar(_, a), &Data::Scalar(_, b)) if a != Scalar::Time && b != Scalar::Time => {
            Some(Scalar::Integer(holding(a.width(), *b.width().range().start(), *b.width().range().end())))
        }
        _ => None,
    }
}

impl Lowering<'_> {
    pub(super) fn operate(&mut self, at: Position, operator: Operator, left: &Data, right: &Data) -> Data {
        use Operator::*;
        let is_time = |data: &Data| matches!(data, Data::Scalar(_, Scalar::Time));
        let long = Scalar::Integer(Scalar::LONG);
        let (scalar, a, b) = match (operator, left, right, common(left, right)) {
            (And | Or, &Data::Scalar(known, Scalar::Bool), Data::Refused(_), _) => {
                (Scalar::Bool, known, self.as_scalar(at, right, Scalar::Bool))
            }
            (_, &Data::Refused(refusal), ..) | (_, _, &Data::Refused(refusal), _) => return Data::Refused(refusal),
            (Power, ..) => return self.power(at, left, right),
            (Multiply, ..) if is_time(right) && !is_time(left) => return self.operate(at, operator, right, left),
            (Multiply | Divide, &Data::Scalar(time, Scalar::Time), ..) => {
                (Scalar::Time, time, self.as_scalar(at, right, long))
            }
            (Add | Subtract | Multiply | Divide | Modulo, _, _, Some(Scalar::Bool))
            | (And | Or | Xor, _, _, Some(Scalar::Time))
            | (.., None) => {
                return self.refuse(at, "the operands do not suit this operator, or each other");
            }
            (.., Some(scalar)) => (scalar, self.as_scalar(at, left, scalar), self.as_scalar(at, right, scalar)),
        };
        let machine = &mut *self.machine;
        let (yes, no) = (machine.boolean(true), machine.boolean(false));
        let mut negated = |op, a, b| {
            let result = machine.binary(op, a, b);
            machine.not(result)
        };
        let (result, result_type) = match operator {
            Unequal => (negated(Op::Equal, a, b), Scalar::Bool),
            AtLeast => (negated(Op::Less, a, b), Scalar::Bool),
            AtMost => (negated(Op::Less, b, a), Scalar::Bool),
            Equal => (machine.binary(Op::Equal, a, b), Scalar::Bool),
            Less => (machine.binary(Op::Less, a, b), Scalar::Bool),
            Greater => (machine.binary(Op::Less, b, a), Scalar::Bool),
            // As in FORTE, the right side of a decided condition is not evaluated, and cannot fail.
            And if scalar == Scalar::Bool => (machine.choose(a, b, no), scalar),
            Or if scalar == Scalar::Bool => (machine.choose(a, yes, b), scalar),
            And => (machine.binary(Op::And, a, b), scalar),
            Or => (machine.binary(Op::Or, a, b), scalar),
            Xor => (machine.binary(Op::Xor, a, b), scalar),
            Add => (machine.binary(Op::Add, a, b), scalar),
            Subtract => (machine.binary(Op::Subtract, a, b), scalar),
            Multiply | Power => (machine.binary(Op::Multiply, a, b), scalar),
            Modulo => (machine.binary(Op::Modulo, a, b), scalar),
            Divide => (self.quotient(at, a, b, scalar), scalar),
        };
        match (left, right, self.machine.value_of(result)) {
            (Data::Number(_), Data::Number(_), Some(value)) if result_type != Scalar::Bool => Data::Number(value.0),
            _ => Data::Scalar(result, result_type),
        }
    }

    fn quotient(&mut self, at: Position, a: ExprId, b: ExprId, scalar: Scalar) -> ExprId {
        let mut quotient = self.machine.binary(Op::Divide, a, b);
        if scalar == Scalar::Time {
            let (rest, describe) = (
                self.machine.binary(Op::Modulo, a, b),
                self.describe_fault(at, "a TIME is divided to less than whole milliseconds"),
            );
            let exact = self.machine.with_number(Op::Equal, rest, 0);
            let inexact = self.machine.not(exact);
            quotient = self.machine.unless(inexact, describe, quotient);
        }
        let (is_zero, describe) =
            (self.machine.with_number(Op::Equal, b, 0), self.describe_fault(at, "there is a division by zero"));
        self.machine.unless(is_zero, describe, quotient)
    }

    /// By squaring, over the bits of the exponent.
    fn power(&mut self, at: Position, base: &Data, exponent: &Data) -> Data {
        let scalar = match base {
            &Data::Scalar(_, scalar) => Some(scalar),
            _ => common(base, exponent),
        };
        let (Some(scalar @ Scalar::Integer(width)), Some(count_type @ Scalar::Integer(count_width))) =
            (scalar, common(exponent, exponent))
        else {
            return self.refuse(at, "only integers can be raised to a power exactly");
        };
        let (mut square, count) = (self.as_scalar(at, base, scalar), self.as_scalar(at, exponent, count_type));
        let mut result = self.machine.constant(width, 1);
        for bit in 0..count_width.bits {
            let shifted = self.machine.with_number(Op::ShiftRight, count, bit.into());
            let (is_set, product) =
                (self.machine.resize(shifted, Width::BOOLEAN), self.machine.binary(Op::Multiply, result, square));
            (result, square) =
                (self.machine.choose(is_set, product, result), self.machine.binary(Op::Multiply, square, square));
        }
        let (is_negative, describe) =
            (self.machine.with_number(Op::Less, count, 0), self.describe_fault(at, "an exponent is negative"));
        let result = self.machine.unless(is_negative, describe, result);
        match (base, exponent, self.machine.value_of(result)) {
            (Data::Number(_), Data::Number(_), Some(value)) => Data::Number(value.0),
            _ => Data::Scalar(result, scalar),
        }
    }
}
