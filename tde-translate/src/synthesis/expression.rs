//! A diagram's expression as gates.
//!
//! An integer is a word in two's complement that is as long as its values need, so nothing wraps.

use std::hash::Hash;

use nces_engine::circuit::{Bit, Gates, RealFormat, Word, constant_word, resized};

use crate::base::{Precision, Sort, Value};
use crate::diagram::expression::{Expression, Expressions, Form, Kind, Term, TermId};
use crate::st::Operator;

/// The bits of a lane's value.
const MOST_BITS: usize = 128;

pub(crate) struct Computed {
    /// One bit for a Boolean. Else it is signed, and long enough for each of the lane's levels.
    pub word: Word,
    /// It divides by zero, or is too large.
    pub is_undefined: Bit,
}

pub(crate) fn real_format(precision: Precision) -> RealFormat {
    RealFormat::of_bits(precision.width().bits as usize)
}

/// `operands` has the bits of each operand of `all`, as long as its sort says.
pub(crate) fn compute<L: Copy + Eq + Hash>(
    gates: &mut Gates<L>,
    expression: &Expression,
    all: &Expressions,
    operands: &[Word],
    levels: impl IntoIterator<Item = Value>,
) -> Computed {
    let mut computing = Computing {
        gates,
        terms: &expression.terms,
        words: Vec::new(),
        is_undefined: Bit::FALSE,
    };
    for term in &expression.terms {
        let word = computing.term(term, all, operands);
        computing.words.push(if matches!(term.kind, Kind::Real(_)) {
            word
        } else {
            trimmed(word)
        });
    }

    let Computing {
        words,
        mut is_undefined,
        ..
    } = computing;
    let whole = &words[expression.root().0];
    let bits = match expression.kind() {
        Kind::Boolean => 1,
        _ => levels
            .into_iter()
            .map(|level| integer(level.0).len())
            .fold(whole.len().max(2), usize::max),
    };

    let word = resized(whole, bits.min(MOST_BITS), true);
    if bits > MOST_BITS {
        let fits = gates.equal(whole, &resized(&word, whole.len(), true));
        is_undefined = gates.or(is_undefined, !fits);
    }
    Computed {
        word: word
            .iter()
            .map(|&bit| gates.and(bit, !is_undefined))
            .collect(),
        is_undefined,
    }
}

/// Without the copies of its sign bit.
fn trimmed(mut word: Word) -> Word {
    while word.len() > 1 && word[word.len() - 1] == word[word.len() - 2] {
        word.pop();
    }
    word
}

fn integer(number: i128) -> Word {
    trimmed(constant_word(number, MOST_BITS))
}

fn truth(bit: Bit) -> Word {
    vec![bit, Bit::FALSE]
}

struct Computing<'a, L> {
    gates: &'a mut Gates<L>,
    terms: &'a [Term],
    words: Vec<Word>,
    is_undefined: Bit,
}

impl<L: Copy + Eq + Hash> Computing<'_, L> {
    fn format_of(&self, term: TermId) -> Option<RealFormat> {
        match self.terms[term.0].kind {
            Kind::Real(precision) => Some(real_format(precision)),
            _ => None,
        }
    }

    /// Both at one length, which is `spare` more than the longer needs.
    fn aligned(&self, left: TermId, right: TermId, spare: usize) -> [Word; 2] {
        let bits = self.words[left.0].len().max(self.words[right.0].len()) + spare;
        [left, right].map(|term| resized(&self.words[term.0], bits, true))
    }

    fn term(&mut self, term: &Term, all: &Expressions, operands: &[Word]) -> Word {
        match (term.form, term.kind) {
            (Form::Integer(number), _) => integer(number),
            (Form::Real(real), Kind::Real(precision)) => {
                constant_word(precision.encode(real).0, precision.width().bits as usize)
            }
            (Form::Operand(operand), _) => match all.sort_of(operand) {
                Sort::Real(_) => operands[operand].clone(),
                sort => resized(
                    &operands[operand],
                    operands[operand].len() + 1,
                    sort.width().signed,
                ),
            },
            (Form::Negate(inner), Kind::Real(_)) => {
                let mut word = self.words[inner.0].clone();
                let sign = word.len() - 1;
                word[sign] = !word[sign];
                word
            }
            (Form::Negate(inner), _) => {
                let [word, _] = self.aligned(inner, inner, 1);
                self.gates.negated_if(Bit::TRUE, &word)
            }
            (Form::Binary(operator, left, right), _) => match self.format_of(left) {
                Some(format) => self.on_reals(operator, format, left, right),
                None => self.on_integers(operator, left, right),
            },
            (Form::Choose(condition, yes, no), _) => {
                let [yes, no] = self.aligned(yes, no, 0);
                self.gates
                    .choose_word(self.words[condition.0][0], &yes, &no)
            }
            (Form::ShiftRight(inner, count), _) => {
                let word = &self.words[inner.0];
                word[(count as usize).min(word.len() - 1)..].to_vec()
            }
            (Form::Wrap(inner, width), _) => {
                let low_bits = resized(&self.words[inner.0], width.bits as usize, true);
                resized(&low_bits, low_bits.len() + 1, width.signed)
            }
            (Form::ToReal(inner), Kind::Real(precision)) => match self.format_of(inner) {
                Some(from) => {
                    self.gates
                        .real_from_real(real_format(precision), from, &self.words[inner.0])
                }
                None => {
                    self.gates
                        .real_from_integer(real_format(precision), &self.words[inner.0], true)
                }
            },
            (Form::Real(_) | Form::ToReal(_), _) => unreachable!("the typing makes these reals"),
        }
    }

    fn on_integers(&mut self, operator: Operator, left: TermId, right: TermId) -> Word {
        let spare = match operator {
            Operator::Add | Operator::Subtract | Operator::Divide | Operator::Modulo => 1,
            Operator::Multiply => self.words[left.0].len().min(self.words[right.0].len()),
            _ => 0,
        };
        let [a, b] = self.aligned(left, right, spare);
        let gates = &mut *self.gates;

        match operator {
            Operator::Or => gates.bitwise(Gates::or, &a, &b),
            Operator::Xor => gates.bitwise(Gates::xor, &a, &b),
            Operator::And => gates.bitwise(Gates::and, &a, &b),
            Operator::Equal => truth(gates.equal(&a, &b)),
            Operator::Unequal => truth(!gates.equal(&a, &b)),
            Operator::Less => truth(gates.less(&a, &b, true)),
            Operator::AtMost => truth(!gates.less(&b, &a, true)),
            Operator::Greater => truth(gates.less(&b, &a, true)),
            Operator::AtLeast => truth(!gates.less(&a, &b, true)),
            Operator::Add => gates.sum(&a, &b, Bit::FALSE).0,
            Operator::Subtract => gates.difference(&a, &b),
            Operator::Multiply => gates.product(&a, &b),
            Operator::Divide | Operator::Modulo => {
                let is_zero = !gates.any(b.iter().copied());
                self.is_undefined = gates.or(self.is_undefined, is_zero);
                let (quotient, remainder) = gates.division(&a, &b, true);
                if operator == Operator::Divide {
                    quotient
                } else {
                    remainder
                }
            }
            Operator::Power => unreachable!("the typing spells a power out"),
        }
    }

    fn on_reals(
        &mut self,
        operator: Operator,
        format: RealFormat,
        left: TermId,
        right: TermId,
    ) -> Word {
        let [a, b] = self.aligned(left, right, 0);
        let gates = &mut *self.gates;
        let mut at_most = |low: &[Bit], high: &[Bit]| {
            let is_less = gates.real_less(format, low, high);
            let is_equal = gates.real_equal(format, low, high);
            truth(gates.or(is_less, is_equal))
        };

        match operator {
            Operator::AtMost => at_most(&a, &b),
            Operator::AtLeast => at_most(&b, &a),
            Operator::Equal => truth(gates.real_equal(format, &a, &b)),
            Operator::Unequal => truth(!gates.real_equal(format, &a, &b)),
            Operator::Less => truth(gates.real_less(format, &a, &b)),
            Operator::Greater => truth(gates.real_less(format, &b, &a)),
            Operator::Add => gates.real_sum(format, &a, &b),
            Operator::Subtract => gates.real_difference(format, &a, &b),
            Operator::Multiply => gates.real_product(format, &a, &b),
            Operator::Divide => {
                let is_zero = gates.real_is_zero(format, &b);
                self.is_undefined = gates.or(self.is_undefined, is_zero);
                gates.real_quotient(format, &a, &b)
            }
            _ => unreachable!("the typing allows no other operator on reals"),
        }
    }
}
