//! The standard functions.

use super::operators::common;
use super::{Data, Lowered, Lowering, Scalar};
use crate::iec61499::machine::Op;
use crate::iec61499::st::{Expression, Operator, Position};
use crate::subject::Width;

/// Standard functions that have no exact translation, but no side effect either, so that they can be sliced away.
const INEXACT: [&str; 22] = [
    "SQRT", "LN", "LOG", "EXP", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "ATAN2", "TRUNC", "LEN", "LEFT", "RIGHT",
    "MID", "CONCAT", "INSERT", "DELETE", "REPLACE", "FIND", "NOW",
];

const AS_FUNCTIONS: [(&str, Operator); 15] = [
    ("ADD", Operator::Add),
    ("SUB", Operator::Subtract),
    ("MUL", Operator::Multiply),
    ("DIV", Operator::Divide),
    ("MOD", Operator::Modulo),
    ("EXPT", Operator::Power),
    ("AND", Operator::And),
    ("OR", Operator::Or),
    ("XOR", Operator::Xor),
    ("EQ", Operator::Equal),
    ("NE", Operator::Unequal),
    ("LT", Operator::Less),
    ("LE", Operator::AtMost),
    ("GT", Operator::Greater),
    ("GE", Operator::AtLeast),
];

/// Where a formal parameter stands in the list of a standard function.
fn rank(formal: &str) -> Option<usize> {
    match formal.to_uppercase().as_str() {
        "G" | "K" | "MN" => Some(0),
        "IN" => Some(1),
        "N" | "MX" => Some(2),
        other => other.strip_prefix("IN")?.parse::<u16>().ok().map(|number| usize::from(number) + 1),
    }
}

impl Lowering<'_> {
    pub(super) fn call(
        &mut self,
        at: Position,
        written: &str,
        arguments: &[(Option<String>, Expression)],
    ) -> Lowered<Data> {
        let name = written.to_uppercase();
        let mut ranked = Vec::new();
        for (position, (formal, argument)) in arguments.iter().enumerate() {
            let rank = formal
                .as_deref()
                .map_or(Some(position), rank)
                .ok_or_else(|| argument.at.flaw(format!("`{written}` has no such parameter")))?;
            ranked.push((rank, self.expression(argument)?));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        let values: Vec<Data> = ranked.into_iter().map(|(_, value)| value).collect();
        let operator = AS_FUNCTIONS.iter().find(|known| known.0 == name).map(|known| known.1);
        let conversion = name.strip_prefix("TO_").map(|to| ("", to)).or(name.split_once("_TO_"));
        Ok(match (name.as_str(), &values[..], operator, conversion) {
            (_, [left, right], Some(operator), _) => self.operate(at, operator, left, right),
            ("ADD" | "MUL" | "AND" | "OR" | "XOR", [first, rest @ ..], Some(operator), _) if rest.len() <= 64 => {
                rest.iter().fold(first.clone(), |so_far, next| self.operate(at, operator, &so_far, next))
            }
            ("MIN" | "MAX", [first, rest @ ..], ..) if rest.len() <= 64 => {
                let operator = if name == "MIN" { Operator::Less } else { Operator::Greater };
                rest.iter().fold(first.clone(), |so_far, next| self.extreme(at, operator, &so_far, next))
            }
            ("LIMIT", [low, value, high], ..) => {
                let raised = self.extreme(at, Operator::Greater, value, low);
                self.extreme(at, Operator::Less, &raised, high)
            }
            ("ABS", [value], ..) => {
                let [is_negative, opposite] =
                    [(Operator::Less, value, &Data::Number(0)), (Operator::Subtract, &Data::Number(0), value)]
                        .map(|(operator, left, right)| self.operate(at, operator, left, right));
                self.select(at, &is_negative, &opposite, value)
            }
            ("SEL", [selector, no, yes], ..) => self.select(at, selector, yes, no),
            ("MUX", [selector, inputs @ ..], ..) if !inputs.is_empty() => {
                let inputs = self.unified(at, inputs);
                self.element(at, selector, 0, &inputs, "MUX has no input with this number")
            }
            ("MOVE", [value], ..) => value.clone(),
            ("SHL" | "SHR" | "ROL" | "ROR", [value, count], ..) => self.shift(at, &name, value, count),
            (_, [value], _, Some((from, to))) if is_type_name(to) && (from.is_empty() || is_type_name(from)) => {
                self.convert(at, from, to, value)
            }
            _ if INEXACT.contains(&name.as_str()) => {
                self.refuse(at, format!("the function {name} cannot be translated exactly"))
            }
            _ => {
                return Err(
                    at.flaw(format!("the function `{written}` with {} arguments is not supported", values.len()))
                );
            }
        })
    }

    /// The values in their common type, if they are scalars.
    fn unified(&mut self, at: Position, values: &[Data]) -> Vec<Data> {
        let (typed, literals): (Vec<&Data>, Vec<&Data>) =
            values.iter().partition(|value| !matches!(value, Data::Number(_)));
        let widen = |so_far: Data, next: &Data| {
            common(&so_far, next)
                .map_or(so_far, |scalar| Data::Scalar(self.machine.constant(scalar.width(), 0), scalar))
        };
        let like = typed
            .iter()
            .chain(&literals)
            .copied()
            .fold(typed.first().map_or(Data::Number(0), |&first| first.clone()), widen);
        values.iter().map(|value| self.converted(at, value, &like)).collect()
    }

    fn select(&mut self, at: Position, condition: &Data, yes: &Data, no: &Data) -> Data {
        let condition = self.as_scalar(at, condition, Scalar::Bool);
        if let (Some(known), Data::Number(_), Data::Number(_)) = (self.machine.value_of(condition), yes, no) {
            return if known.bit(0) { yes.clone() } else { no.clone() };
        }
        let both = self.unified(at, &[yes.clone(), no.clone()]);
        self.either(condition, &both[0], &both[1])
    }

    fn extreme(&mut self, at: Position, beats: Operator, first: &Data, second: &Data) -> Data {
        let first_wins = self.operate(at, beats, first, second);
        self.select(at, &first_wins, first, second)
    }

    fn shift(&mut self, at: Position, name: &str, value: &Data, count: &Data) -> Data {
        let (bits, width) = match *value {
            Data::Scalar(bits, Scalar::Integer(width)) if width.bits.is_power_of_two() => (bits, width),
            Data::Number(number) if name.starts_with("SH") => {
                (self.machine.constant(Scalar::LONG, number), Scalar::LONG)
            }
            Data::Refused(_) => return value.clone(),
            _ => return self.refuse(at, format!("{name} needs a bit string of a known type")),
        };
        let (count, describe) = (
            self.as_scalar(at, count, Scalar::Integer(Scalar::LONG)),
            self.describe_fault(at, "a shift has a negative count"),
        );
        let machine = &mut *self.machine;
        let (with, against) =
            if name.ends_with('L') { (Op::ShiftLeft, Op::ShiftRight) } else { (Op::ShiftRight, Op::ShiftLeft) };
        let result = if name.starts_with("SH") {
            machine.binary(with, bits, count)
        } else {
            let (turn, whole) = (
                machine.with_number(Op::And, count, (width.bits - 1).into()),
                machine.constant(Scalar::LONG, width.bits.into()),
            );
            let back = machine.binary(Op::Subtract, whole, turn);
            let (moved, wrapped) = (machine.binary(with, bits, turn), machine.binary(against, bits, back));
            machine.binary(Op::Or, moved, wrapped)
        };
        let is_negative = machine.with_number(Op::Less, count, 0);
        Data::Scalar(machine.unless(is_negative, describe, result), Scalar::Integer(width))
    }

    /// Run times disagree on the unit of a TIME as a number, so such a conversion must name it.
    fn convert(&mut self, at: Position, from: &str, to: &str, value: &Data) -> Data {
        let in_milliseconds = |name| (name == "TIME_IN_MS").then_some(Scalar::Time);
        let own = if from.is_empty() { common(value, value) } else { Scalar::named(from).or(in_milliseconds(from)) };
        let (Some(own), Some(wanted)) = (own, Scalar::named(to).or(in_milliseconds(to))) else {
            return self.refuse(at, format!("the conversion {from}_TO_{to} cannot be translated exactly"));
        };
        if (own == Scalar::Time) != (wanted == Scalar::Time) && ![from, to].contains(&"TIME_IN_MS") {
            return self.refuse(
                at,
                format!(
                    "the unit of {from}_TO_{to} depends on the run time; multiply by T#1ms, or use TIME_IN_MS_TO_LINT"
                ),
            );
        }
        let expr = self.as_scalar(at, value, own);
        let converted = if wanted.width() == Width::BOOLEAN {
            let is_zero = self.machine.with_number(Op::Equal, expr, 0);
            self.machine.not(is_zero)
        } else {
            self.machine.resize(expr, wanted.width())
        };
        Data::Scalar(converted, wanted)
    }
}

/// A name that only looks like a conversion may be a method with side effects.
fn is_type_name(name: &str) -> bool {
    Scalar::named(name).is_some()
        || ["REAL", "STRING", "CHAR", "DATE", "TOD", "BCD", "TIME_IN_"].iter().any(|part| name.contains(part))
}
