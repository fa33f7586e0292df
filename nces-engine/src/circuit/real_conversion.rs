//! Conversions between integers and the formats of IEEE 754.

use std::hash::Hash;

use super::gates::{Bit, Gates};
use super::real_format::RealFormat;
use super::real_rounding::{Reach, Unrounded, bit_length};
use super::words::{Word, constant_word, resized};

/// Which integer stands for a real number (IEEE 754, 4.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    TowardZero,
    /// The nearest, and in a tie the even one.
    NearestEven,
    /// The nearest, and in a tie the one further from zero.
    NearestAway,
}

impl<L: Copy + Eq + Hash> Gates<L> {
    /// The number nearest to an integer of any length. One that is too large gives infinity.
    pub fn real_from_integer(&mut self, format: RealFormat, word: &[Bit], signed: bool) -> Word {
        let sign = resized(word, word.len() + 1, signed)[word.len()];
        let headroom = format.bias() + word.len() as i128 - 2;
        let exact = Unrounded {
            sign,
            headroom: constant_word(
                headroom,
                format.wide_exponent_bits() + bit_length(word.len()),
            ),
            significand: self.negated_if(sign, word),
            reach: Reach {
                left: word.len().saturating_sub(1),
                right: 0,
            },
            is_zero: Bit::FALSE,
            is_infinite: Bit::FALSE,
            is_nan: Bit::FALSE,
        };
        self.rounded(format, &exact)
    }

    /// The number of `format` that is nearest to `a`, a number of the format `from`.
    pub fn real_from_real(&mut self, format: RealFormat, from: RealFormat, a: &[Bit]) -> Word {
        let a = self.parts(from, a);
        let exponent_bits = format.wide_exponent_bits().max(from.wide_exponent_bits());
        let exponent = resized(&a.exponent, exponent_bits, false);

        let least_headroom = format.bias() - from.bias();
        let exact = Unrounded {
            sign: a.sign,
            headroom: self.plus_constant(&exponent, least_headroom - 1),
            significand: a.significand,
            reach: Reach {
                left: least_headroom.clamp(0, from.fraction_bits as i128) as usize,
                right: (-least_headroom).max(0) as usize,
            },
            is_zero: Bit::FALSE,
            is_infinite: a.is_infinite,
            is_nan: a.is_nan,
        };
        self.rounded(format, &exact)
    }

    /// The integer, and whether there is none: `a` is a NaN, or does not fit once it is rounded
    /// (IEEE 754, 5.8). The word is then 0.
    pub fn real_to_integer(
        &mut self,
        format: RealFormat,
        a: &[Bit],
        rounding: Rounding,
        bits: usize,
        signed: bool,
    ) -> (Word, Bit) {
        let is_finite = self.real_is_finite(format, a);
        let a = self.parts(format, a);

        // The significand starts at the integer's highest bit, and moves down to its place.
        let exponent_bits = format.exponent_bits.max(bit_length(bits)) + 2;
        let highest = constant_word(format.bias() + bits as i128 - 1, exponent_bits);
        let distance = self.difference(&highest, &resized(&a.exponent, exponent_bits, false));
        let is_large = distance[exponent_bits - 1];
        let digits = self.sticky_resized(&a.significand, bits + 2);
        let digits = self.sticky_shifted(&digits, &distance[..exponent_bits - 1]);

        let half = digits[1];
        let goes_up = match rounding {
            Rounding::TowardZero => Bit::FALSE,
            Rounding::NearestAway => half,
            Rounding::NearestEven => {
                let is_odd = digits.get(2).copied().unwrap_or(Bit::FALSE);
                let breaks_tie = self.or(digits[0], is_odd);
                self.and(half, breaks_tie)
            }
        };
        let (magnitude, carry) = self.incremented(&digits[2..], goes_up);

        // A magnitude that is out of range shows as a word with the wrong sign.
        let is_nonzero = self.any(magnitude.iter().copied());
        let negates = self.and(a.sign, signed.into());
        let word = self.negated_if(negates, &magnitude);
        let signs_differ = self.xor(a.sign, resized(&word, bits + 1, signed)[bits]);
        let has_wrong_sign = self.and(is_nonzero, signs_differ);

        let fails = self.any([!is_finite, is_large, carry, has_wrong_sign]);
        (self.masked(&word, !fails), fails)
    }
}
