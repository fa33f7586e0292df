//! Integer operations as circuits on words, the lowest bit first.

use std::hash::Hash;

use super::gates::{Bit, Gates};

pub type Word = Vec<Bit>;

pub fn constant_word(number: i128, bits: usize) -> Word {
    (0..bits)
        .map(|at| Bit::from((number >> at.min(127)) & 1 == 1))
        .collect()
}

pub fn inverted(word: &[Bit]) -> Word {
    word.iter().map(|&bit| !bit).collect()
}

/// The word cut, or extended by its sign or by zeros.
pub fn resized(word: &[Bit], bits: usize, signed: bool) -> Word {
    let fill = word
        .last()
        .copied()
        .filter(|_| signed)
        .unwrap_or(Bit::FALSE);
    word.iter()
        .copied()
        .chain(std::iter::repeat(fill))
        .take(bits)
        .collect()
}

impl<L: Copy + Eq + Hash> Gates<L> {
    pub fn choose_word(&mut self, condition: Bit, yes: &[Bit], no: &[Bit]) -> Word {
        yes.iter()
            .zip(no)
            .map(|(&yes, &no)| self.choose(condition, yes, no))
            .collect()
    }

    /// The sum, and the carry out of it.
    pub fn sum(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let mut digits = Word::new();
        for (&a, &b) in a.iter().zip(b) {
            let differ = self.xor(a, b);
            let both = self.and(a, b);
            digits.push(self.xor(differ, carry));

            let passed = self.and(differ, carry);
            carry = self.or(both, passed);
        }
        (digits, carry)
    }

    pub fn negated_if(&mut self, condition: Bit, word: &[Bit]) -> Word {
        let flipped: Word = word.iter().map(|&bit| self.xor(condition, bit)).collect();
        self.sum(&flipped, &vec![Bit::FALSE; word.len()], condition)
            .0
    }

    pub fn product(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let mut total = vec![Bit::FALSE; a.len()];
        for (shift, &factor) in b.iter().enumerate() {
            if factor == Bit::FALSE {
                continue;
            }
            let row: Word = a[..a.len() - shift]
                .iter()
                .map(|&bit| self.and(bit, factor))
                .collect();
            let upper = self.sum(&total[shift..], &row, Bit::FALSE).0;
            total[shift..].copy_from_slice(&upper);
        }
        total
    }

    /// The quotient, rounded towards zero, and the remainder, by long division.
    pub fn division(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> (Word, Word) {
        let [sign_a, sign_b] = [a, b].map(|word| {
            if signed {
                word[word.len() - 1]
            } else {
                Bit::FALSE
            }
        });
        let a = self.negated_if(sign_a, a);
        let mut b = self.negated_if(sign_b, b);
        b.push(Bit::FALSE);

        let mut quotient = vec![Bit::FALSE; a.len()];
        let mut rest = vec![Bit::FALSE; b.len()];
        for at in (0..a.len()).rev() {
            rest.rotate_right(1);
            rest[0] = a[at];
            let (less_divisor, fits) = self.sum(&rest, &inverted(&b), Bit::TRUE);
            quotient[at] = fits;
            rest = self.choose_word(fits, &less_divisor, &rest);
        }

        // The remainder has the sign of the dividend. Dividing by zero gives 0 for both.
        let differ = self.xor(sign_a, sign_b);
        let nonzero = self.any(b);
        let zero = vec![Bit::FALSE; a.len()];
        let quotient = self.negated_if(differ, &quotient);
        let rest = self.negated_if(sign_a, &rest[..a.len()]);
        (
            self.choose_word(nonzero, &quotient, &zero),
            self.choose_word(nonzero, &rest, &zero),
        )
    }

    /// A barrel shifter: each bit of `count` moves the word by its power of two, or leaves it.
    pub fn shifted(&mut self, word: &[Bit], count: &[Bit], left: bool) -> Word {
        let mut word = word.to_vec();
        for (power, &wanted) in count.iter().enumerate() {
            // No word is this long, so higher powers have the same effect.
            let by = 1_usize << power.min(16);
            let moved_to = |at: usize| {
                let from = if left {
                    at.checked_sub(by)
                } else {
                    Some(at + by)
                };
                from.and_then(|from| word.get(from).copied())
                    .unwrap_or(Bit::FALSE)
            };

            let moved: Word = (0..word.len()).map(moved_to).collect();
            word = self.choose_word(wanted, &moved, &word);
        }
        word
    }

    /// The highest bit in which the words differ decides. A sign bit counts the other way round.
    pub fn less(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> Bit {
        let mut is_less = Bit::FALSE;
        for (at, (&a_bit, &b_bit)) in a.iter().zip(b).enumerate() {
            let mut low = a_bit;
            let mut high = b_bit;
            if signed && at + 1 == a.len() {
                std::mem::swap(&mut low, &mut high);
            }

            let decides = self.and(!low, high);
            let allows = self.or(!low, high);
            let kept = self.and(allows, is_less);
            is_less = self.or(decides, kept);
        }
        is_less
    }

    pub fn bitwise(&mut self, join: fn(&mut Self, Bit, Bit) -> Bit, a: &[Bit], b: &[Bit]) -> Word {
        a.iter().zip(b).map(|(&a, &b)| join(self, a, b)).collect()
    }

    pub fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let differences = self.bitwise(Self::xor, a, b);
        !self.any(differences)
    }

    pub fn difference(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.sum(a, &inverted(b), Bit::TRUE).0
    }
}
