//! The set of states found, stored exactly and numbered in order of discovery.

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

#[inline]
pub(crate) fn hash(state: &[u64]) -> u64 {
    state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    })
}

impl Store {
    /// The most states that the table can number.
    pub const CAPACITY: u64 = 3 << 30;

    pub fn new(words: usize) -> Self {
        Self { words, states: Vec::new(), len: 0, slots: vec![0; FIRST_SLOTS] }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, id: StateId) -> &[u64] {
        &self.states[id as usize * self.words..][..self.words]
    }

    /// The bytes in use once the table has next grown.
    pub fn bytes(&self) -> usize {
        self.states.len() * 8 + self.slots.len() * 8
    }

    /// The state's number, or the empty slot for it.
    #[inline]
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
            if slot & !(mask as u32) == tag && self.get(id).iter().zip(state).all(|(a, b)| a == b) {
                return Ok(id);
            }
            at = (at + 1) & mask;
        }
    }

    fn fill(&mut self, at: usize, hash: u64, id: StateId) {
        self.slots[at] = (hash >> 32) as u32 & !((self.slots.len() - 1) as u32) | (id + 1);
    }

    /// The state's number, new or old.
    #[inline]
    pub fn insert(&mut self, state: &[u64]) -> StateId {
        let hash = hash(state);
        self.probe(state, hash).unwrap_or_else(|at| {
            let id = self.len as StateId;
            self.fill(at, hash, id);
            self.states.extend_from_slice(state);
            self.len += 1;
            if self.len * 5 > self.slots.len() * 4 {
                self.rebuild(self.slots.len() * 2);
            }
            id
        })
    }

    fn rebuild(&mut self, slots: usize) {
        // Freed first: the states alone are enough to fill the new table.
        self.slots = Vec::new();
        self.slots = vec![0; slots];
        for id in 0..self.len as StateId {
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
        let mut states = vec![0; self.len * words];
        for (old, new) in self.states.chunks_exact(self.words).zip(states.chunks_exact_mut(words)) {
            rewrite(old, new);
        }
        (self.states, self.words) = (states, words);
        self.rebuild(self.slots.len());
    }
}
