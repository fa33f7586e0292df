//! From an exact result to the nearest number of a format.

use std::hash::Hash;

use super::gates::{Bit, Gates};
use super::real_format::RealFormat;
use super::words::{Word, constant_word, resized};

/// A result before it is rounded.
pub(super) struct Unrounded {
    pub sign: Bit,
    /// How far the significand's highest bit is above the smallest normal number: its biased
    /// exponent less 1. A signed word, at least a wide exponent long.
    pub headroom: Word,
    /// Of any length. The lowest bit may be sticky: set if anything at or below it is.
    pub significand: Word,
    pub reach: Reach,
    /// Each of these three overrides all that comes before it.
    pub is_zero: Bit,
    pub is_infinite: Bit,
    pub is_nan: Bit,
}

/// How far a significand may have to move. Shifters are built no larger than this.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// To get rid of leading zeros.
    pub left: usize,
    /// To become subnormal.
    pub right: usize,
}

/// The number of bits that it takes to write `number`.
pub(super) fn bit_length(number: usize) -> usize {
    (usize::BITS - number.leading_zeros()) as usize
}

/// The word with `zeros` more bits at its low end.
pub(super) fn padded(word: &[Bit], zeros: usize) -> Word {
    [&vec![Bit::FALSE; zeros], word].concat()
}

impl<L: Copy + Eq + Hash> Gates<L> {
    /// Rounds to the nearest number, and in a tie to the even one (IEEE 754, 4.3.1).
    pub(super) fn rounded(&mut self, format: RealFormat, exact: &Unrounded) -> Word {
        let (exponent, digits) = self.placed(format, exact);
        let sticky = digits[0];
        let half = digits[1];
        let fraction = &digits[2..digits.len() - 1];
        let is_normal = digits[digits.len() - 1];

        let (field, excess) = exponent.split_at(format.exponent_bits);
        let is_highest = self.all(field.iter().copied());
        let is_beyond = self.any(excess.iter().copied());
        let is_large = self.or(is_highest, is_beyond);
        let overflows = self.all([is_large, is_normal, !exact.is_zero]);

        // A carry out of the fraction raises the exponent, up to that of infinity (7.4).
        let field = self.masked(field, is_normal);
        let breaks_tie = self.or(sticky, fraction[0]);
        let goes_up = self.and(half, breaks_tie);
        let (magnitude, _) = self.incremented(&[fraction, &field].concat(), goes_up);

        let not_finite = self.any([exact.is_nan, exact.is_infinite, overflows]);
        let is_ordinary = self.and(!not_finite, !exact.is_zero);
        let mut word = self.masked(&magnitude, is_ordinary);
        for bit in &mut word[format.fraction_bits..] {
            *bit = self.or(*bit, not_finite);
        }

        // The highest bit of the fraction marks a quiet NaN (6.2.1).
        let quiet = format.fraction_bits - 1;
        word[quiet] = self.or(word[quiet], exact.is_nan);
        word.push(self.and(exact.sign, !exact.is_nan));
        word
    }

    /// The biased exponent, and the significand where the format has it, with two more bits below.
    /// The exponent counts only if the significand's highest bit is set.
    fn placed(&mut self, format: RealFormat, exact: &Unrounded) -> (Word, Word) {
        let headroom = &exact.headroom;
        let is_tiny = match exact.reach.right {
            0 => Bit::FALSE,
            _ => headroom[headroom.len() - 1],
        };

        let limit = self.masked(&headroom[..headroom.len() - 1], !is_tiny);
        let (digits, moved) = self.normalized(&exact.significand, exact.reach.left, &limit);
        let digits = self.sticky_resized(&digits, format.precision() + 2);

        let lack = self.negated_if(Bit::TRUE, headroom);
        let lack = resized(&lack, bit_length(exact.reach.right).min(lack.len()), false);
        let lack = self.masked(&lack, is_tiny);
        let digits = self.sticky_shifted(&digits, &lack);

        let left_over = self.difference(headroom, &resized(&moved, headroom.len(), false));
        let (mut exponent, _) = self.incremented(&left_over, Bit::TRUE);
        exponent.pop();
        (exponent, digits)
    }

    /// Shifts out leading zeros, but no more than `limit`. The caller knows that `reach` places are
    /// enough. Gives the word, and how far it moved.
    pub(super) fn normalized(&mut self, word: &[Bit], reach: usize, limit: &[Bit]) -> (Word, Word) {
        let stages = bit_length(reach);
        let mut word = word.to_vec();
        let mut moved = vec![Bit::FALSE; stages];

        // Once a bit of the limit is left unused, it pays for all smaller moves.
        let mut has_spare = self.any(limit[stages..].iter().copied());
        for power in (0..stages).rev() {
            let by = 1 << power;
            let is_blocked = self.any(word.iter().rev().take(by).copied());
            let is_allowed = self.or(has_spare, limit[power]);
            moved[power] = self.and(!is_blocked, is_allowed);

            let unused = self.and(limit[power], is_blocked);
            has_spare = self.or(has_spare, unused);
            word = self.choose_word(moved[power], &padded(&word, by), &word);
        }
        (word, moved)
    }

    /// Shifts right. The lowest bit collects all that falls off.
    pub(super) fn sticky_shifted(&mut self, word: &[Bit], count: &[Bit]) -> Word {
        let stages = bit_length(word.len() - 1).min(count.len());
        let is_far = self.any(count[stages..].iter().copied());

        let mut word = word.to_vec();
        for (power, &wanted) in count[..stages].iter().enumerate() {
            let kept = self.sticky_resized(&word, word.len() - (1 << power));
            let wanted = self.or(wanted, is_far);
            word = self.choose_word(wanted, &resized(&kept, word.len(), false), &word);
        }
        word
    }

    /// Cuts or extends the word at its low end. The lowest bit collects all that is cut.
    pub(super) fn sticky_resized(&mut self, word: &[Bit], bits: usize) -> Word {
        if word.len() <= bits {
            return padded(word, bits - word.len());
        }
        let (low, high) = word.split_at(word.len() - bits + 1);
        [&[self.any(low.iter().copied())], high].concat()
    }

    pub(super) fn masked(&mut self, word: &[Bit], keep: Bit) -> Word {
        word.iter().map(|&bit| self.and(bit, keep)).collect()
    }

    /// The word plus a bit, and the carry out of it.
    pub(super) fn incremented(&mut self, word: &[Bit], by: Bit) -> (Word, Bit) {
        self.sum(word, &vec![Bit::FALSE; word.len()], by)
    }

    pub(super) fn plus_constant(&mut self, word: &[Bit], number: i128) -> Word {
        self.sum(word, &constant_word(number, word.len()), Bit::FALSE)
            .0
    }
}
