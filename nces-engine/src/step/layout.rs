//! Where each place's tokens and clock lie in a packed state.

use crate::{Net, PlaceId, Time, Tokens};

/// A run of bits within one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Field {
    pub word: usize,
    pub shift: u32,
    pub bits: u32,
}

impl Field {
    pub fn max(self) -> u64 {
        u64::MAX.checked_shr(64 - self.bits).unwrap_or(0)
    }

    pub fn mask(self) -> u64 {
        self.max() << self.shift
    }

    #[inline]
    pub fn get(self, state: &[u64]) -> u64 {
        (state[self.word] >> self.shift) & self.max()
    }

    #[inline]
    pub fn set(self, state: &mut [u64], value: u64) {
        state[self.word] = (state[self.word] & !self.mask()) | (value << self.shift);
    }
}

/// The packing of a net's states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub words: usize,
    pub tokens: Vec<Field>,
    /// Zero bits wide for a place whose clock nothing reads.
    pub clocks: Vec<Field>,
    /// The value at which each clock stops.
    pub caps: Vec<Time>,
    /// The places with a clock.
    pub clocked: Vec<PlaceId>,
}

fn bits_for(value: u64) -> u32 {
    64 - value.leading_zeros()
}

impl Layout {
    /// The narrowest layout that holds the initial state and every weight. `read_clocks` raises caps.
    pub fn new(net: &Net, read_clocks: &[(PlaceId, Time)]) -> Self {
        let mut most: Vec<Tokens> = net.places.iter().map(|place| place.tokens.max(Tokens(1))).collect();
        let mut caps = vec![Time(0); net.places.len()];
        for transition in &net.transitions {
            let takes = transition.takes.iter().map(|arc| (arc.place, arc.weight));
            for (place, weight) in takes.chain(transition.gives.iter().chain(&transition.conditions).copied()) {
                most[place.index()] = most[place.index()].max(weight);
            }
        }
        let arcs = net.transitions.iter().flat_map(|transition| &transition.takes);
        let needs = arcs.map(|arc| (arc.place, arc.interval.high.map_or(arc.interval.low, |high| high + Time(1))));
        for (place, cap) in needs.chain(read_clocks.iter().copied()) {
            caps[place.index()] = caps[place.index()].max(cap);
        }
        Self::pack(most.iter().map(|tokens| bits_for(tokens.0.into())), caps)
    }

    fn pack(token_bits: impl Iterator<Item = u32>, caps: Vec<Time>) -> Self {
        const WORDS_TRIED: usize = 8;
        let mut used: Vec<u32> = vec![0];
        let mut allot = |bits: u32| {
            if bits == 0 {
                return Field::default();
            }
            let recent = used.len().saturating_sub(WORDS_TRIED)..used.len();
            let word = recent.into_iter().find(|&word| used[word] + bits <= 64).unwrap_or_else(|| {
                used.push(0);
                used.len() - 1
            });
            used[word] += bits;
            Field { word, shift: used[word] - bits, bits }
        };
        let tokens = token_bits.map(&mut allot).collect();
        let clocks = caps.iter().map(|cap| allot(bits_for(cap.0))).collect();
        let clocked =
            (0..caps.len()).filter(|&place| caps[place] > Time(0)).map(|place| PlaceId(place as u32)).collect();
        Self { words: used.len(), tokens, clocks, caps, clocked }
    }

    /// A layout with more room on `place`, or `None` at the limit of 32 bits.
    pub fn widened(&self, place: PlaceId) -> Option<Self> {
        let old = self.tokens[place.index()].bits;
        let new = (old + 1 + old / 6 * 2).min(u32::BITS);
        let bits = self.tokens.iter().enumerate().map(|(at, field)| if at == place.index() { new } else { field.bits });
        (new > old).then(|| Self::pack(bits, self.caps.clone()))
    }

    pub fn initial_state(&self, net: &Net) -> Vec<u64> {
        let mut state = vec![0; self.words];
        for (at, place) in net.places.iter().enumerate().filter(|(_, place)| place.tokens > Tokens(0)) {
            self.tokens[at].set(&mut state, place.tokens.0.into());
            self.clocks[at].set(&mut state, place.clock.min(self.caps[at]).0);
        }
        state
    }

    /// Writes `state`, which is packed by `old`, into `into` as packed by this layout.
    pub fn repack(&self, old: &Layout, state: &[u64], into: &mut [u64]) {
        into.fill(0);
        for (new, old) in self.tokens.iter().zip(&old.tokens) {
            new.set(into, old.get(state));
        }
        for place in &self.clocked {
            self.clocks[place.index()].set(into, old.clocks[place.index()].get(state));
        }
    }

    /// Lets `delay` pass on every marked place.
    pub fn advance(&self, state: &mut [u64], delay: Time) {
        for place in self.clocked.iter().map(|place| place.index()) {
            if self.tokens[place].get(state) > 0 {
                let clock = Time(self.clocks[place].get(state)) + delay;
                self.clocks[place].set(state, clock.min(self.caps[place]).0);
            }
        }
    }
}
