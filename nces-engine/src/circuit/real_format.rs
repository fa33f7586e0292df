//! The binary formats of IEEE 754 (3.4): what a word means, and how two words compare.

use std::hash::Hash;

use super::gates::{Bit, Gates};
use super::words::{Word, resized};

/// The layout of a real number. From the lowest bit: the fraction, the exponent, the sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RealFormat {
    pub(super) exponent_bits: usize,
    pub(super) fraction_bits: usize,
}

impl RealFormat {
    pub const SINGLE: RealFormat = RealFormat {
        exponent_bits: 8,
        fraction_bits: 23,
    };
    pub const DOUBLE: RealFormat = RealFormat {
        exponent_bits: 11,
        fraction_bits: 52,
    };

    pub fn bits(self) -> usize {
        self.fraction_bits + self.exponent_bits + 1
    }

    /// The format whose words have this length.
    ///
    /// # Panics
    /// If `bits` is neither 32 nor 64.
    pub fn of_bits(bits: usize) -> RealFormat {
        match bits {
            32 => Self::SINGLE,
            64 => Self::DOUBLE,
            _ => panic!("no real format has {bits} bits"),
        }
    }

    /// The length of a significand, with its leading bit.
    pub(super) fn precision(self) -> usize {
        self.fraction_bits + 1
    }

    pub(super) fn bias(self) -> i128 {
        (1 << (self.exponent_bits - 1)) - 1
    }

    /// Enough for the signed exponent of any product or quotient.
    pub(super) fn wide_exponent_bits(self) -> usize {
        self.exponent_bits + 2
    }

    pub(super) fn fraction(self, word: &[Bit]) -> &[Bit] {
        &word[..self.fraction_bits]
    }

    pub(super) fn exponent(self, word: &[Bit]) -> &[Bit] {
        &word[self.fraction_bits..self.bits() - 1]
    }

    /// All but the sign. As unsigned integers, these are in the order of the absolute values.
    pub(super) fn magnitude(self, word: &[Bit]) -> &[Bit] {
        &word[..self.bits() - 1]
    }

    pub(super) fn sign(self, word: &[Bit]) -> Bit {
        word[self.bits() - 1]
    }
}

/// A real number taken apart.
pub(super) struct Parts {
    pub sign: Bit,
    /// The biased exponent of the significand's highest bit, as a wide signed word.
    pub exponent: Word,
    pub significand: Word,
    pub is_zero: Bit,
    pub is_infinite: Bit,
    pub is_nan: Bit,
}

impl<L: Copy + Eq + Hash> Gates<L> {
    pub fn real_is_finite(&mut self, format: RealFormat, a: &[Bit]) -> Bit {
        !self.all(format.exponent(a).iter().copied())
    }

    pub fn real_is_nan(&mut self, format: RealFormat, a: &[Bit]) -> Bit {
        let is_finite = self.real_is_finite(format, a);
        let has_fraction = self.any(format.fraction(a).iter().copied());
        self.and(!is_finite, has_fraction)
    }

    pub fn real_is_zero(&mut self, format: RealFormat, a: &[Bit]) -> Bit {
        let has_exponent = self.any(format.exponent(a).iter().copied());
        let has_fraction = self.any(format.fraction(a).iter().copied());
        self.and(!has_exponent, !has_fraction)
    }

    /// A NaN is unordered, and the sign of zero is ignored (IEEE 754, 5.11).
    pub fn real_less(&mut self, format: RealFormat, a: &[Bit], b: &[Bit]) -> Bit {
        let smaller = self.less(format.magnitude(a), format.magnitude(b), false);
        let larger = self.less(format.magnitude(b), format.magnitude(a), false);
        let zeros = [a, b].map(|word| self.real_is_zero(format, word));
        let both_zero = self.all(zeros);

        let if_negative = self.choose(format.sign(b), larger, !both_zero);
        let if_positive = self.and(!format.sign(b), smaller);
        let is_less = self.choose(format.sign(a), if_negative, if_positive);

        let ordered = [a, b].map(|word| !self.real_is_nan(format, word));
        let ordered = self.all(ordered);
        self.and(ordered, is_less)
    }

    /// A NaN equals nothing, and -0 equals +0 (IEEE 754, 5.11).
    pub fn real_equal(&mut self, format: RealFormat, a: &[Bit], b: &[Bit]) -> Bit {
        // With equal magnitudes it is enough to classify one of them: the constant, if there is one.
        let [a, b] = constant_last(a, b);
        let is_zero = self.real_is_zero(format, b);
        let is_nan = self.real_is_nan(format, b);

        let same_magnitude = self.equal(format.magnitude(a), format.magnitude(b));
        let signs_differ = self.xor(format.sign(a), format.sign(b));
        let signs_agree = self.or(!signs_differ, is_zero);
        self.all([same_magnitude, signs_agree, !is_nan])
    }

    pub(super) fn parts(&mut self, format: RealFormat, a: &[Bit]) -> Parts {
        // A subnormal number has no leading 1, and the exponent of the smallest normal one (3.4).
        let leading = self.any(format.exponent(a).iter().copied());
        let mut exponent = resized(format.exponent(a), format.wide_exponent_bits(), false);
        exponent[0] = self.or(exponent[0], !leading);

        let is_finite = self.real_is_finite(format, a);
        let is_nan = self.real_is_nan(format, a);
        Parts {
            sign: format.sign(a),
            exponent,
            significand: [format.fraction(a), &[leading]].concat(),
            is_zero: self.real_is_zero(format, a),
            is_infinite: self.and(!is_finite, !is_nan),
            is_nan,
        }
    }
}

/// The unsigned value of a word of at most 127 bits, if it is constant.
pub(super) fn constant_value(word: &[Bit]) -> Option<i128> {
    word.iter().rev().try_fold(0, |value, &bit| match bit {
        Bit::FALSE => Some(2 * value),
        Bit::TRUE => Some(2 * value + 1),
        _ => None,
    })
}

/// The operands of a commutative operation in a fixed order, so that both orders share their gates.
pub(super) fn constant_last<'a>(a: &'a [Bit], b: &'a [Bit]) -> [&'a [Bit]; 2] {
    let mut operands = [a, b];
    operands.sort_by_key(|&word| (constant_value(word).is_some(), word));
    operands
}
