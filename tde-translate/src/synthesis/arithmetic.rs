//! Integer operations as circuits on words, the lowest bit first.

use super::circuit::{Bit, Circuit};
use crate::machine::Op;

pub(super) type Word = Vec<Bit>;

fn inverted(word: &[Bit]) -> Word {
    word.iter().map(|&bit| !bit).collect()
}

impl Circuit {
    pub fn choose_word(&mut self, condition: Bit, yes: &[Bit], no: &[Bit]) -> Word {
        yes.iter()
            .zip(no)
            .map(|(&yes, &no)| self.choose(condition, yes, no))
            .collect()
    }

    /// The sum, and the carry out of it.
    fn sum(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let digit = |(&a, &b): (&Bit, &Bit)| {
            let differ = self.xor(a, b);
            let both = self.and(a, b);
            let digit = self.xor(differ, carry);
            let passed = self.and(differ, carry);
            carry = self.or(both, passed);
            digit
        };
        (a.iter().zip(b).map(digit).collect(), carry)
    }

    fn negated_if(&mut self, condition: Bit, word: &[Bit]) -> Word {
        let flipped: Word = word.iter().map(|&bit| self.xor(condition, bit)).collect();
        self.sum(&flipped, &vec![Bit::FALSE; word.len()], condition)
            .0
    }

    fn product(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let mut total = vec![Bit::FALSE; a.len()];
        for (shift, &factor) in b
            .iter()
            .enumerate()
            .filter(|(_, factor)| **factor != Bit::FALSE)
        {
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
    fn division(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> (Word, Word) {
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

    fn shifted(&mut self, word: &[Bit], count: &[Bit], left: bool) -> Word {
        count
            .iter()
            .enumerate()
            .fold(word.to_vec(), |word, (power, &wanted)| {
                let by = 1_usize << power.min(16);
                let moved = (0..word.len()).map(|at| {
                    if left {
                        at.checked_sub(by)
                    } else {
                        Some(at + by)
                    }
                    .and_then(|from| word.get(from).copied())
                });
                self.choose_word(
                    wanted,
                    &moved.map(|bit| bit.unwrap_or(Bit::FALSE)).collect::<Word>(),
                    &word,
                )
            })
    }

    fn less(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> Bit {
        a.iter()
            .zip(b)
            .enumerate()
            .fold(Bit::FALSE, |below, (at, (&a_bit, &b_bit))| {
                let (low, high) = if signed && at + 1 == a.len() {
                    (b_bit, a_bit)
                } else {
                    (a_bit, b_bit)
                };
                let decides = self.and(!low, high);
                let allows = self.or(!low, high);
                let kept = self.and(allows, below);
                self.or(decides, kept)
            })
    }

    pub fn operate(&mut self, op: Op, a: &[Bit], b: &[Bit], signed: bool) -> Word {
        let mut bitwise = |join: fn(&mut Self, Bit, Bit) -> Bit| {
            a.iter()
                .zip(b)
                .map(|(&a, &b)| join(self, a, b))
                .collect::<Word>()
        };
        match op {
            Op::And => bitwise(Self::and),
            Op::Or => bitwise(Self::or),
            Op::Xor => bitwise(Self::xor),
            Op::Equal => {
                let differences = bitwise(Self::xor);
                vec![!self.any(differences)]
            }
            Op::Less => vec![self.less(a, b, signed)],
            Op::Add => self.sum(a, b, Bit::FALSE).0,
            Op::Subtract => self.sum(a, &inverted(b), Bit::TRUE).0,
            Op::Multiply => self.product(a, b),
            Op::Divide => self.division(a, b, signed).0,
            Op::Modulo => self.division(a, b, signed).1,
            Op::ShiftLeft | Op::ShiftRight => self.shifted(a, b, op == Op::ShiftLeft),
        }
    }
}
