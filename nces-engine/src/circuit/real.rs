//! IEEE 754 arithmetic as circuits, rounded to nearest even. Every NaN that comes out is the quiet
//! one with sign 0 and no payload. Numbers in brackets are clauses of the standard.

use std::hash::Hash;

use super::gates::{Bit, Gates};
use super::real_format::{Parts, RealFormat, constant_last, constant_value};
use super::real_rounding::{Reach, Unrounded, padded};
use super::words::{Word, constant_word, inverted, resized};

/// Guard, round and sticky bit: with these below it, a sum rounds as the exact one does.
const EXTRA_SUM_BITS: usize = 3;

impl<L: Copy + Eq + Hash> Gates<L> {
    pub fn real_sum(&mut self, format: RealFormat, a: &[Bit], b: &[Bit]) -> Word {
        let [a, b] = constant_last(a, b);
        let swaps = self.less(format.magnitude(a), format.magnitude(b), false);
        let subtracts = self.xor(format.sign(a), format.sign(b));
        let a = self.parts(format, a);
        let b = self.parts(format, b);

        let large = self.choose_word(swaps, &b.significand, &a.significand);
        let small = self.choose_word(swaps, &a.significand, &b.significand);
        let high = self.choose_word(swaps, &b.exponent, &a.exponent);
        let low = self.choose_word(swaps, &a.exponent, &b.exponent);
        let distance = self.difference(&high[..format.exponent_bits], &low);
        let small = self.sticky_shifted(&padded(&small, EXTRA_SUM_BITS), &distance);

        let addend: Word = small.iter().map(|&bit| self.xor(subtracts, bit)).collect();
        let (mut total, carry) = self.sum(&padded(&large, EXTRA_SUM_BITS), &addend, subtracts);
        total.push(self.and(carry, !subtracts));

        // Operands that cancel exactly give +0 (6.3).
        let has_digits = self.any(total.iter().rev().copied());
        let cancels = self.and(subtracts, !has_digits);
        let sign = self.choose(swaps, b.sign, a.sign);

        // Infinities of opposite signs have no sum (7.2).
        let is_invalid = self.all([a.is_infinite, b.is_infinite, subtracts]);
        let exact = Unrounded {
            sign: self.and(sign, !cancels),
            headroom: high,
            significand: total,
            reach: Reach {
                left: format.precision() + 1,
                right: 0,
            },
            is_zero: Bit::FALSE,
            is_infinite: self.or(a.is_infinite, b.is_infinite),
            is_nan: self.any([a.is_nan, b.is_nan, is_invalid]),
        };
        self.rounded(format, &exact)
    }

    pub fn real_difference(&mut self, format: RealFormat, a: &[Bit], b: &[Bit]) -> Word {
        let negated = [format.magnitude(b), &[!format.sign(b)]].concat();
        self.real_sum(format, a, &negated)
    }

    pub fn real_product(&mut self, format: RealFormat, a: &[Bit], b: &[Bit]) -> Word {
        let [a, b] = constant_last(a, b);
        let reach = reach_of_product(format, b);
        let a = self.parts(format, a);
        let b = self.parts(format, b);

        let wide = resized(&a.significand, 2 * format.precision(), false);
        let scale = self.plus_constant(&b.exponent, -format.bias());

        // Zero times infinity has no value (7.2).
        let has_zero = self.or(a.is_zero, b.is_zero);
        let is_infinite = self.or(a.is_infinite, b.is_infinite);
        let is_invalid = self.and(has_zero, is_infinite);
        let exact = Unrounded {
            sign: self.xor(a.sign, b.sign),
            headroom: self.sum(&a.exponent, &scale, Bit::FALSE).0,
            significand: self.product(&wide, &b.significand),
            reach,
            is_zero: Bit::FALSE,
            is_infinite,
            is_nan: self.any([a.is_nan, b.is_nan, is_invalid]),
        };
        self.rounded(format, &exact)
    }

    pub fn real_quotient(&mut self, format: RealFormat, a: &[Bit], b: &[Bit]) -> Word {
        if let Some(reciprocal) = exact_reciprocal(format, b) {
            return self.real_product(format, a, &reciprocal);
        }
        let a = self.normal_parts(format, a);
        let b = self.normal_parts(format, b);
        let scale = self.difference(
            &constant_word(format.bias() - 1, b.exponent.len()),
            &b.exponent,
        );

        // 0 / 0 and infinity / infinity have no value (7.2). Anything else over 0 is infinite (7.3).
        let both_zero = self.and(a.is_zero, b.is_zero);
        let both_infinite = self.and(a.is_infinite, b.is_infinite);
        let exact = Unrounded {
            sign: self.xor(a.sign, b.sign),
            headroom: self.sum(&a.exponent, &scale, Bit::FALSE).0,
            significand: self.quotient_digits(&a.significand, &b.significand),
            reach: Reach {
                left: 1,
                right: usize::MAX,
            },
            is_zero: b.is_infinite,
            is_infinite: self.or(a.is_infinite, b.is_zero),
            is_nan: self.any([a.is_nan, b.is_nan, both_zero, both_infinite]),
        };
        self.rounded(format, &exact)
    }

    pub fn real_square_root(&mut self, format: RealFormat, a: &[Bit]) -> Word {
        let a = self.normal_parts(format, a);

        // The exponent is halved. If it is odd, the significand takes the factor 2 that is left.
        let doubled = self.plus_constant(&a.exponent, format.bias() - 2);
        let plain = resized(&a.significand, format.precision() + 1, false);
        let radicand = self.choose_word(doubled[0], &padded(&a.significand, 1), &plain);

        // The root of -0 is -0 (6.3). Other negative numbers have none (7.2).
        let is_invalid = self.and(a.sign, !a.is_zero);
        let exact = Unrounded {
            sign: a.sign,
            headroom: resized(&doubled[1..], doubled.len(), false),
            significand: self.root_digits(&radicand),
            reach: Reach { left: 0, right: 0 },
            is_zero: Bit::FALSE,
            is_infinite: a.is_infinite,
            is_nan: self.or(a.is_nan, is_invalid),
        };
        self.rounded(format, &exact)
    }

    /// Parts whose significand starts with 1 unless it is zero. The exponent may be negative.
    fn normal_parts(&mut self, format: RealFormat, a: &[Bit]) -> Parts {
        let parts = self.parts(format, a);
        let no_limit = constant_word(-1, parts.exponent.len());
        let (significand, moved) =
            self.normalized(&parts.significand, format.fraction_bits, &no_limit);
        let moved = resized(&moved, parts.exponent.len(), false);
        Parts {
            exponent: self.difference(&parts.exponent, &moved),
            significand,
            ..parts
        }
    }

    /// Long division of normal significands. The first digit may be 0, so there are two more digits
    /// than they have, and then a sticky bit.
    fn quotient_digits(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let divisor = resized(b, b.len() + 1, false);
        let mut rest = resized(a, divisor.len(), false);
        let mut digits = Word::new();

        for _ in 0..b.len() + 2 {
            let (reduced, fits) = self.sum(&rest, &inverted(&divisor), Bit::TRUE);
            digits.push(fits);
            rest = padded(&self.choose_word(fits, &reduced[..b.len()], &rest), 1);
        }

        digits.push(self.any(rest));
        digits.reverse();
        digits
    }

    /// The root of a number with two bits before its point: as many digits, and then a sticky bit.
    fn root_digits(&mut self, radicand: &[Bit]) -> Word {
        let mut root = Word::new();
        let mut rest = Word::new();

        for pair in padded(radicand, radicand.len()).rchunks(2) {
            // (2r + 1)² exceeds (2r)² by 4r + 1.
            let current = [pair, &rest].concat();
            let step = [&[Bit::TRUE, Bit::FALSE], &root[..]].concat();
            let step = resized(&step, current.len(), false);
            let (reduced, fits) = self.sum(&current, &inverted(&step), Bit::TRUE);
            root.insert(0, fits);

            // The rest is at most twice the root.
            rest = self.choose_word(fits, &reduced[..=root.len()], &current);
        }

        // The root of a significand never lies halfway between two others, so with the digit for
        // the half set there is always more below it.
        root.insert(0, Bit::TRUE);
        root
    }
}

/// The unbiased exponent of a word, if that is constant and belongs to normal numbers.
fn constant_exponent(format: RealFormat, word: &[Bit]) -> Option<i128> {
    let field = constant_value(format.exponent(word))?;
    (1..=2 * format.bias())
        .contains(&field)
        .then_some(field - format.bias())
}

/// A known factor moves a number only so far into the subnormal range, or out of it.
fn reach_of_product(format: RealFormat, factor: &[Bit]) -> Reach {
    let Some(exponent) = constant_exponent(format, factor) else {
        return Reach {
            left: format.precision(),
            right: usize::MAX,
        };
    };

    let least_headroom = exponent + 1;
    Reach {
        left: least_headroom.clamp(1, format.precision() as i128) as usize,
        right: (-least_headroom).max(0) as usize,
    }
}

/// The reciprocal of a constant power of two, if both are normal.
fn exact_reciprocal(format: RealFormat, word: &[Bit]) -> Option<Word> {
    let field = format.bias() - constant_exponent(format, word)?;
    if field == 0 || constant_value(format.fraction(word))? != 0 {
        return None;
    }

    let mut reciprocal = constant_word(field << format.fraction_bits, format.bits() - 1);
    reciprocal.push(format.sign(word));
    Some(reciprocal)
}
