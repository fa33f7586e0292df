//! Where each place's tokens and clock lie in a packed state.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::clusters::{Cluster, clusters};
use super::exclusion::exclusive_sets;
use super::field::Field;
use crate::{Net, PlaceId, Time, Tokens};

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

/// Finds room for a field in one of the last words, or in a new one. `used` has each word's bits.
fn allot(used: &mut Vec<u32>, bits: u32) -> Field {
    const WORDS_TRIED: usize = 8;
    if bits == 0 {
        return Field::default();
    }

    let mut recent = used.len().saturating_sub(WORDS_TRIED)..used.len();
    let word = recent
        .find(|&word| used[word] + bits <= 64)
        .unwrap_or(used.len());
    if word == used.len() {
        used.push(0);
    }

    let shift = used[word];
    used[word] += bits;
    Field {
        word,
        shift,
        bits,
        code: 0,
    }
}

impl Layout {
    /// The narrowest layout that holds the initial state and every weight. `read_clocks` raises caps.
    pub fn new(net: &Net, read_clocks: &[(PlaceId, Time)]) -> Self {
        let mut most: Vec<Tokens> = net
            .places
            .iter()
            .map(|place| place.tokens.max(Tokens(1)))
            .collect();
        for (place, weight) in net.transitions.iter().flat_map(|it| it.touches()) {
            most[place.index()] = most[place.index()].max(weight);
        }

        // A clock stops at the first value from which on no interval can tell the difference.
        let mut caps = vec![Time(0); net.places.len()];
        for arc in net.transitions.iter().flat_map(|it| &it.takes) {
            let cap = arc
                .interval
                .high
                .map_or(arc.interval.low, |high| high + Time(1));
            caps[arc.place.index()] = caps[arc.place.index()].max(cap);
        }
        for &(place, cap) in read_clocks {
            caps[place.index()] = caps[place.index()].max(cap);
        }

        let token_bits = most.iter().map(|tokens| bits_for(tokens.0.into()));
        let mut layout = Self::pack(token_bits, caps, exclusive_sets(net).into());
        layout.clusters = clusters(net, layout.words, &layout.tokens, &layout.clocks).into();
        layout
    }

    fn pack(
        token_bits: impl Iterator<Item = u32>,
        caps: Vec<Time>,
        exclusive: Arc<[Vec<PlaceId>]>,
    ) -> Self {
        let mut used = vec![0];

        let mut shared = vec![None; caps.len()];
        for set in &*exclusive {
            let field = allot(&mut used, bits_for(set.len() as u64));
            for (place, code) in set.iter().zip(1..) {
                shared[place.index()] = Some(Field { code, ..field });
            }
        }

        let tokens = token_bits
            .zip(shared)
            .map(|(bits, shared)| shared.unwrap_or_else(|| allot(&mut used, bits)))
            .collect();
        let clocks = caps
            .iter()
            .map(|cap| allot(&mut used, bits_for(cap.0)))
            .collect();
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
        if new <= old {
            return None;
        }

        let mut bits: Vec<u32> = self.tokens.iter().map(|field| field.bits).collect();
        bits[place.index()] = new;
        let tight = self.with_token_bits(&bits);

        // Others are likely to follow, and each widening rewrites every state. So they get the
        // bits that are spare, the narrowest first.
        let mut spare = tight
            .unused_bits()
            .saturating_sub(new * (tight.words as u32 - 1));
        for width in 1..new {
            for (bits, field) in bits.iter_mut().zip(&self.tokens) {
                if spare > 0 && *bits == width && field.code == 0 {
                    *bits += 1;
                    spare -= 1;
                }
            }
        }

        let roomy = self.with_token_bits(&bits);
        Some(if roomy.words == tight.words {
            roomy
        } else {
            tight
        })
    }

    /// The clusters stay, since the order of steps follows them.
    fn with_token_bits(&self, bits: &[u32]) -> Self {
        let mut layout = Self::pack(
            bits.iter().copied(),
            self.caps.clone(),
            self.exclusive.clone(),
        );
        layout.clusters = self.clusters.clone();
        layout
    }

    fn unused_bits(&self) -> u32 {
        let mut used = vec![0_u64; self.words];
        for field in self.tokens.iter().chain(&self.clocks) {
            used[field.word] |= field.mask();
        }
        used.iter().map(|word| word.count_zeros()).sum()
    }

    pub fn initial_state(&self, net: &Net) -> Vec<u64> {
        let mut state = vec![0; self.words];
        for (at, place) in net.places.iter().enumerate() {
            if place.tokens > Tokens(0) {
                self.tokens[at].set(&mut state, place.tokens.0.into());
                self.clocks[at].set(&mut state, place.clock.min(self.caps[at]).0);
            }
        }
        state
    }

    /// Rewrites a state that is packed by `old` as packed by this layout.
    pub fn repacker(&self, old: &Layout) -> impl Fn(&[u64], &mut [u64]) + use<> {
        // Fields that move alike move together: from a word, to a word, by a rotation.
        let mut moves = BTreeMap::<(usize, usize, u32), u64>::new();
        let tokens = self.tokens.iter().zip(&old.tokens);
        let clocks = self.clocks.iter().zip(&old.clocks);
        for (new, old) in tokens.chain(clocks) {
            let rotation = new.shift.wrapping_sub(old.shift) % 64;
            *moves.entry((old.word, new.word, rotation)).or_default() |= old.mask();
        }

        let moves = Vec::from_iter(moves);
        move |state, into| {
            into.fill(0);
            for &((from, to, by), mask) in &moves {
                into[to] |= (state[from] & mask).rotate_left(by);
            }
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
