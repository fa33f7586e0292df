//! Tests on the words of a packed state.

use super::field::Field;
use crate::{Interval, Tokens};

/// Passes when the masked word lies in `low..=low + span`.
#[derive(Clone, Copy)]
pub(super) struct Test {
    word: usize,
    mask: u64,
    low: u64,
    span: u64,
}

impl Test {
    const NEVER: Self = Self {
        word: 0,
        mask: 0,
        low: 1,
        span: 0,
    };

    pub fn between(field: Field, low: u64, high: u64) -> Self {
        if low > high {
            return Self::NEVER;
        }

        Self {
            word: field.word,
            mask: field.mask(),
            low: low << field.shift,
            span: (high - low) << field.shift,
        }
    }

    /// Whether the place with this field has at least `weight` tokens.
    pub fn at_least(field: Field, weight: Tokens) -> Self {
        match (u64::from(field.code), weight.0) {
            (0, _) => Self::between(field, weight.0.into(), field.max()),
            (_, 0) => Self::between(field, 0, field.max()),
            (code, 1) => Self::between(field, code, code),
            // A place that shares its field never has two tokens.
            _ => Self::NEVER,
        }
    }

    /// Whether the clock with this field lies in `interval`.
    pub fn within(field: Field, interval: Interval) -> Self {
        let high = interval.high.map_or(field.max(), |high| high.0);
        Self::between(field, interval.low.0, high)
    }

    fn is_exact(&self) -> bool {
        self.span == 0 && self.mask != 0
    }

    fn can_join(&self, other: &Self) -> bool {
        self.is_exact()
            && other.is_exact()
            && self.word == other.word
            && self.mask & other.mask == 0
    }

    #[inline]
    pub fn passes(&self, state: &[u64]) -> bool {
        (state[self.word] & self.mask).wrapping_sub(self.low) <= self.span
    }
}

/// Joins the tests for one exact value that fall in the same word.
pub(super) fn merged(tests: impl Iterator<Item = Test>) -> Vec<Test> {
    let mut merged: Vec<Test> = Vec::new();
    for test in tests {
        match merged.iter_mut().find(|other| test.can_join(other)) {
            Some(other) => {
                other.mask |= test.mask;
                other.low |= test.low;
            }
            None => merged.push(test),
        }
    }
    merged
}
