//! The standard functions that an expression may call.

use nces_engine::Result;

use super::typing::Typing;
use super::{Form, Kind, TermId};
use crate::base::{Precision, Width};
use crate::st::{Expression, Operator, Position};

const FUNCTIONS: [&str; 11] = [
    "AT", "BEFORE", "SAMPLED", "m", "MIN", "MAX", "LIMIT", "ABS", "SEL", "SHL", "SHR",
];

/// The greatest exponent, and the greatest count of a shift.
const MAX_COUNT: i128 = 64;

impl Typing<'_> {
    pub fn call(
        &mut self,
        at: Position,
        name: &str,
        arguments: &[(Option<String>, Expression)],
    ) -> Result<TermId> {
        if arguments.iter().any(|(formal, _)| formal.is_some()) {
            return Err(self.error(at, "give the arguments in their order, with no names"));
        }
        let function = name.to_uppercase();
        if let ("SHL" | "SHR", [(_, value), (_, count)]) = (function.as_str(), arguments) {
            return self.shift(value, count, function == "SHL");
        }

        let mut terms = Vec::new();
        for (_, argument) in arguments {
            terms.push(self.term(argument)?);
        }

        let target = function.rsplit_once("TO_").map(|(_, target)| target);
        match (function.as_str(), &terms[..], target) {
            ("MIN", [_, _, ..], _) => self.extreme(at, Operator::Less, &terms),
            ("MAX", [_, _, ..], _) => self.extreme(at, Operator::Greater, &terms),
            ("LIMIT", &[low, value, high], _) => {
                let raised = self.extreme(at, Operator::Greater, &[value, low])?;
                self.extreme(at, Operator::Less, &[raised, high])
            }
            ("ABS", &[value], _) => {
                let zero = self.integer(0);
                let is_negative = self.binary(at, Operator::Less, value, zero)?;
                let negated = self.binary(at, Operator::Subtract, zero, value)?;
                Ok(self.choose(is_negative, negated, value))
            }
            ("SEL", &[condition, no, yes], _) if self.kind(condition) == Kind::Boolean => {
                Ok(self.choose(condition, yes, no))
            }
            (_, &[value], Some(target)) => self.convert(at, value, target),
            _ if FUNCTIONS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name)) =>
            {
                Err(self.error(at, format!("these are not the arguments that {name} takes")))
            }
            _ => Err(self
                .error(at, format!("there is no function `{name}`"))
                .suggesting(name, FUNCTIONS)),
        }
    }

    fn choose(&mut self, condition: TermId, yes: TermId, no: TermId) -> TermId {
        let (kind, yes, no) = self.unify(yes, no);
        self.add(kind, Form::Choose(condition, yes, no))
    }

    /// The first of the terms that no other `beats`.
    fn extreme(&mut self, at: Position, beats: Operator, terms: &[TermId]) -> Result<TermId> {
        let mut best = terms[0];
        for &other in &terms[1..] {
            let is_better = self.binary(at, beats, other, best)?;
            best = self.choose(is_better, other, best);
        }
        Ok(best)
    }

    fn count(&self, count: &Expression) -> Result<u32> {
        match count.bare_number() {
            Some(number @ 0..=MAX_COUNT) => Ok(number as u32),
            _ => Err(self.error(
                count.at,
                format!("a plain number from 0 to {MAX_COUNT} is needed here"),
            )),
        }
    }

    pub fn power(&mut self, base: TermId, exponent: &Expression) -> Result<TermId> {
        self.require_integer(exponent.at, base)?;
        let mut product = self.integer(1);
        for _ in 0..self.count(exponent)? {
            product = self.binary(exponent.at, Operator::Multiply, product, base)?;
        }
        Ok(product)
    }

    /// A string of bits keeps its length. Any other integer grows.
    fn shift(&mut self, value: &Expression, count: &Expression, left: bool) -> Result<TermId> {
        let term = self.term(value)?;
        self.require_integer(value.at, term)?;
        let count = self.count(count)?;

        let shifted = if left {
            let factor = self.integer(1 << count);
            self.binary(value.at, Operator::Multiply, term, factor)?
        } else {
            self.add(Kind::Integer(None), Form::ShiftRight(term, count))
        };
        Ok(match self.kind(term) {
            Kind::Integer(Some(bits)) => self.wrap(
                shifted,
                Width {
                    bits,
                    signed: false,
                },
            ),
            _ => shifted,
        })
    }

    /// A conversion is the one way to ask for wrapping.
    fn convert(&mut self, at: Position, value: TermId, target: &str) -> Result<TermId> {
        let (bits, signed) = match target {
            "REAL" => return Ok(self.real(value, Precision::Single)),
            "LREAL" => return Ok(self.real(value, Precision::Double)),
            "BOOL" => {
                let zero = self.integer(0);
                return self.binary(at, Operator::Unequal, value, zero);
            }
            "SINT" => (8, true),
            "INT" => (16, true),
            "DINT" => (32, true),
            "LINT" => (64, true),
            "USINT" | "BYTE" => (8, false),
            "UINT" | "WORD" => (16, false),
            "UDINT" | "DWORD" => (32, false),
            "ULINT" | "LWORD" => (64, false),
            _ => return Err(self.error(at, format!("an expression cannot convert to {target}"))),
        };
        self.require_integer(at, value)?;
        Ok(self.wrap(value, Width { bits, signed }))
    }
}
