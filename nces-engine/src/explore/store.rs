//! The set of states found, stored exactly and numbered in order of discovery.

use std::collections::TryReserveError;

use super::hints::{prefer_huge_pages, prefetch};
use super::room::{bytes_copied, make_room};

/// A state's number.
pub(crate) type StateId = u32;

/// Packed states back to back, and an open-addressed table of their numbers.
///
/// A slot holds the number plus one in its low bits. The bits that the number does not need hold
/// part of the hash, which saves most comparisons of whole states.
pub(crate) struct Store {
    words: usize,
    states: Vec<u64>,
    len: usize,
    slots: Vec<u32>,
}

const FIRST_SLOTS: usize = 1 << 8;
/// A slot is fetched so many states before it is needed.
const AHEAD: usize = 32;

#[inline]
pub(crate) fn hash(state: &[u64]) -> u64 {
    state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    })
}

impl Store {
    /// The most states that the table can number.
    pub const CAPACITY: u64 = (3 << 30) - (1 << 24);

    pub fn new(words: usize) -> Self {
        Self {
            words,
            states: Vec::new(),
            len: 0,
            slots: vec![0; FIRST_SLOTS],
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, id: StateId) -> &[u64] {
        &self.states[id as usize * self.words..][..self.words]
    }

    /// `count` states, back to back.
    pub fn range(&self, first: usize, count: usize) -> &[u64] {
        &self.states[first * self.words..][..count * self.words]
    }

    /// The most bytes in use until both tables have next grown.
    pub fn bytes(&self) -> usize {
        let states = size_of_val(self.states.as_slice());
        states + bytes_copied(states) + self.next_slots() * size_of::<u32>()
    }

    /// While it is small, the table grows faster, since each growth hashes all states again.
    fn next_slots(&self) -> usize {
        self.slots.len() * if self.slots.len() < 1 << 20 { 4 } else { 2 }
    }

    /// Makes room for `count` more states.
    pub fn make_room(&mut self, count: usize, spare_bytes: usize) -> Result<(), TryReserveError> {
        make_room(&mut self.states, count * self.words, spare_bytes)
    }

    /// The state's number, or the empty slot for it.
    #[inline(always)]
    fn probe(&self, state: &[u64], hash: u64) -> Result<StateId, usize> {
        let mask = self.slots.len() - 1;
        let tag = (hash >> 32) as u32 & !(mask as u32);
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return Err(at);
            }
            let id = (slot & mask as u32) - 1;
            if slot & !(mask as u32) == tag
                && self.states[id as usize * state.len()..][..state.len()]
                    .iter()
                    .zip(state)
                    .all(|(a, b)| a == b)
            {
                return Ok(id);
            }
            at = (at + 1) & mask;
        }
    }

    fn fill(&mut self, at: usize, hash: u64, id: StateId) {
        self.slots[at] = (hash >> 32) as u32 & !((self.slots.len() - 1) as u32) | (id + 1);
    }

    /// The state's number, new or old.
    #[inline(always)]
    pub fn insert(&mut self, state: &[u64]) -> StateId {
        let hash = hash(state);
        let at = match self.probe(state, hash) {
            Ok(id) => return id,
            Err(at) => at,
        };

        self.fill(at, hash, self.len as StateId);
        self.states.extend_from_slice(state);
        self.len += 1;
        if self.len * 4 > self.slots.len() * 3 {
            self.rebuild(self.next_slots());
        }
        self.len as StateId - 1
    }

    /// Inserts states that lie back to back, and appends their numbers to `ids`.
    pub fn insert_all(&mut self, states: &[u64], ids: &mut Vec<StateId>) {
        match self.words {
            1 => self.insert_each(states, 1, ids),
            2 => self.insert_each(states, 2, ids),
            words => self.insert_each(states, words, ids),
        }
    }

    #[inline(always)]
    fn insert_each(&mut self, states: &[u64], words: usize, ids: &mut Vec<StateId>) {
        let count = states.len() / words;
        let home = |store: &Self, at: usize| {
            hash(&states[at * words..][..words]) as usize & (store.slots.len() - 1)
        };

        for at in 0..count.min(AHEAD) {
            prefetch(&self.slots[home(self, at)]);
        }
        ids.reserve(count);
        for at in 0..count {
            if at + AHEAD < count {
                prefetch(&self.slots[home(self, at + AHEAD)]);
                // By now that slot has come, and says which state may have to be compared.
                let id = self.slots[home(self, at + AHEAD / 2)] as usize & (self.slots.len() - 1);
                prefetch(&self.states[id.saturating_sub(1) * words]);
            }
            ids.push(self.insert(&states[at * words..][..words]));
        }
    }

    #[cold]
    fn rebuild(&mut self, slots: usize) {
        // Freed first: the states alone are enough to fill the new table.
        self.slots = Vec::new();
        self.slots = vec![0; slots];
        prefer_huge_pages(&self.slots);

        for id in 0..self.len as StateId {
            if id as usize + AHEAD < self.len {
                prefetch(&self.slots[hash(self.get(id + AHEAD as StateId)) as usize & (slots - 1)]);
            }
            let hash = hash(self.get(id));
            let mut at = hash as usize & (slots - 1);
            while self.slots[at] != 0 {
                at = (at + 1) & (slots - 1);
            }
            self.fill(at, hash, id);
        }
    }

    /// Rewrites every state into `words` words. The numbers stay.
    pub fn repack(&mut self, words: usize, rewrite: impl Fn(&[u64], &mut [u64])) {
        let old_words = std::mem::replace(&mut self.words, words);
        let mut new = vec![0; words];
        self.states
            .reserve_exact(self.len * words.saturating_sub(old_words));
        self.states.resize(self.len * words.max(old_words), 0);

        // In place, so in the direction in which no state is written over before it is read.
        for turn in 0..self.len {
            let id = if words > old_words {
                self.len - 1 - turn
            } else {
                turn
            };
            rewrite(&self.states[id * old_words..][..old_words], &mut new);
            for (word, new) in self.states[id * words..][..words].iter_mut().zip(&new) {
                *word = *new;
            }
        }

        self.states.truncate(self.len * words);
        self.rebuild(self.slots.len());
    }
}
