//! The bits of a packed state that hold one place's tokens or clock.

/// A run of bits within one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Field {
    pub word: usize,
    pub shift: u32,
    pub bits: u32,
    /// 0 if the bits count. Else several places share them, and they hold this number while this one is marked.
    pub code: u32,
}

impl Field {
    pub fn max(self) -> u64 {
        u64::MAX.checked_shr(64 - self.bits).unwrap_or(0)
    }

    pub fn mask(self) -> u64 {
        self.max() << self.shift
    }

    #[inline]
    pub fn raw(self, state: &[u64]) -> u64 {
        (state[self.word] >> self.shift) & self.max()
    }

    #[inline]
    pub fn get(self, state: &[u64]) -> u64 {
        if self.code == 0 {
            self.raw(state)
        } else {
            (self.raw(state) == self.code.into()).into()
        }
    }

    /// What so many tokens add to the word.
    pub fn amount(self, tokens: u64) -> u64 {
        (if self.code == 0 || tokens == 0 {
            tokens
        } else {
            self.code.into()
        }) << self.shift
    }

    #[inline]
    pub fn set(self, state: &mut [u64], value: u64) {
        if self.code == 0 || value > 0 {
            state[self.word] = (state[self.word] & !self.mask()) | self.amount(value);
        }
    }
}
