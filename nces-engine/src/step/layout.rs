//! Where each place's tokens and clock lie in a packed state.

use std::sync::Arc;

use super::exclusion::exclusive_sets;
use super::memo::{Cluster, clusters};
use crate::{Net, PlaceId, Time, Tokens};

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
    /// The sets of places that share a field.
    exclusive: Arc<[Vec<PlaceId>]>,
    pub(super) clusters: Arc<[Cluster]>,
}

fn bits_for(value: u64) -> u32 {
    64 - value.leading_zeros()
}

impl Layout {
    /// The narrowest layout that holds the initial state and every weight. `read_clocks` raises caps.
    pub fn new(net: &Net, read_clocks: &[(PlaceId, Time)]) -> Self {
        let mut most: Vec<Tokens> = net
            .places
            .iter()
            .map(|place| place.tokens.max(Tokens(1)))
            .collect();
        let mut caps = vec![Time(0); net.places.len()];
        for (place, weight) in net
            .transitions
            .iter()
            .flat_map(|transition| transition.touches())
        {
            most[place.index()] = most[place.index()].max(weight);
        }
        let arcs = net
            .transitions
            .iter()
            .flat_map(|transition| &transition.takes);
        let needs = arcs.map(|arc| {
            (
                arc.place,
                arc.interval
                    .high
                    .map_or(arc.interval.low, |high| high + Time(1)),
            )
        });
        for (place, cap) in needs.chain(read_clocks.iter().copied()) {
            caps[place.index()] = caps[place.index()].max(cap);
        }
        let layout = Self::pack(
            most.iter().map(|tokens| bits_for(tokens.0.into())),
            caps,
            exclusive_sets(net).into(),
        );
        Self {
            clusters: clusters(net, &layout).into(),
            ..layout
        }
    }

    fn pack(
        token_bits: impl Iterator<Item = u32>,
        caps: Vec<Time>,
        exclusive: Arc<[Vec<PlaceId>]>,
    ) -> Self {
        const WORDS_TRIED: usize = 8;
        let mut used: Vec<u32> = vec![0];
        let mut allot = |bits: u32| {
            if bits == 0 {
                return Field::default();
            }
            let recent = used.len().saturating_sub(WORDS_TRIED)..used.len();
            let word = recent
                .into_iter()
                .find(|&word| used[word] + bits <= 64)
                .unwrap_or_else(|| {
                    used.push(0);
                    used.len() - 1
                });
            used[word] += bits;
            Field {
                word,
                shift: used[word] - bits,
                bits,
                code: 0,
            }
        };
        let mut shared = vec![None; caps.len()];
        for set in &*exclusive {
            let field = allot(bits_for(set.len() as u64));
            set.iter()
                .zip(1..)
                .for_each(|(place, code)| shared[place.index()] = Some(Field { code, ..field }));
        }
        let tokens = token_bits
            .zip(shared)
            .map(|(bits, shared)| shared.unwrap_or_else(|| allot(bits)))
            .collect();
        let clocks = caps.iter().map(|cap| allot(bits_for(cap.0))).collect();
        let clocked = (0..caps.len())
            .filter(|&place| caps[place] > Time(0))
            .map(|place| PlaceId(place as u32))
            .collect();
        Self {
            words: used.len(),
            tokens,
            clocks,
            caps,
            clocked,
            exclusive,
            clusters: Arc::default(),
        }
    }

    /// A layout with more room on `place`, or `None` at the limit of 32 bits.
    pub fn widened(&self, place: PlaceId) -> Option<Self> {
        let old = self.tokens[place.index()].bits;
        let new = (old + 1 + old / 6 * 2).min(u32::BITS);
        let mut bits: Vec<u32> = self.tokens.iter().map(|field| field.bits).collect();
        bits[place.index()] = new;
        let pack = |bits: &[u32]| Self {
            clusters: self.clusters.clone(),
            ..Self::pack(
                bits.iter().copied(),
                self.caps.clone(),
                self.exclusive.clone(),
            )
        };
        let tight = pack(&bits);
        // Others are likely to follow, and each widening rewrites every state. So they get the bits that are spare.
        let mut used = vec![0_u64; tight.words];
        tight
            .tokens
            .iter()
            .chain(&tight.clocks)
            .for_each(|field| used[field.word] |= field.mask());
        let mut spare = used
            .iter()
            .map(|word| word.count_zeros())
            .sum::<u32>()
            .saturating_sub(new * (tight.words as u32 - 1));
        for (width, at) in
            (1..new).flat_map(|width| (0..self.tokens.len()).map(move |at| (width, at)))
        {
            if spare > 0 && bits[at] == width && self.tokens[at].code == 0 {
                (bits[at], spare) = (width + 1, spare - 1);
            }
        }
        (new > old).then(|| {
            Some(pack(&bits))
                .filter(|roomy| roomy.words == tight.words)
                .unwrap_or(tight)
        })
    }

    pub fn initial_state(&self, net: &Net) -> Vec<u64> {
        let mut state = vec![0; self.words];
        for (at, place) in net
            .places
            .iter()
            .enumerate()
            .filter(|(_, place)| place.tokens > Tokens(0))
        {
            self.tokens[at].set(&mut state, place.tokens.0.into());
            self.clocks[at].set(&mut state, place.clock.min(self.caps[at]).0);
        }
        state
    }

    /// Rewrites a state that is packed by `old` as packed by this layout.
    pub fn repacker(&self, old: &Layout) -> impl Fn(&[u64], &mut [u64]) + use<> {
        // Fields that move alike move together: from a word, to a word, by a rotation.
        let mut moves = std::collections::BTreeMap::<(usize, usize, u32), u64>::new();
        for (new, old) in self
            .tokens
            .iter()
            .zip(&old.tokens)
            .chain(self.clocks.iter().zip(&old.clocks))
        {
            *moves
                .entry((old.word, new.word, new.shift.wrapping_sub(old.shift) % 64))
                .or_default() |= old.mask();
        }
        let moves = Vec::from_iter(moves);
        move |state, into| {
            into.fill(0);
            moves.iter().for_each(|&((from, to, by), mask)| {
                into[to] |= (state[from] & mask).rotate_left(by)
            });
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
