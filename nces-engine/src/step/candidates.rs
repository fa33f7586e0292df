//! Finds the spontaneous transitions that may be enabled, without testing them all.

use std::collections::BTreeMap;
use std::ops::Range;

use super::field::Field;
use super::layout::Layout;
use super::ranges::{append, slice};
use crate::module::Mode;
use crate::net::FlatTransition;
use crate::{Net, PlaceId, Tokens, TransitionId};

/// Each spontaneous transition is filed under one place that it needs marked, so that only those of
/// marked places are tested.
pub(super) struct Candidates {
    /// The bits of such places, by word.
    key_bits: Vec<u64>,
    /// For each bit: its place's mask, and the transitions filed there.
    filed_at_bit: Vec<(u64, Range<u32>)>,
    /// For each field that places share: the transitions filed under each of its values.
    filed_at_code: Vec<(Field, Vec<Range<u32>>)>,
    filed: Vec<TransitionId>,
    /// Those that need no place marked.
    unfiled: Vec<TransitionId>,
}

impl Candidates {
    pub fn new(net: &Net, layout: &Layout) -> Self {
        let spontaneous = net
            .transitions()
            .filter(|(_, transition)| transition.sources.is_empty() && !transition.blocked);
        let mut users = vec![0_u32; net.places.len()];
        for (_, transition) in spontaneous.clone() {
            for place in needed_places(transition) {
                users[place.index()] += 1;
            }
        }

        // A place that starts empty and has few users is the least likely to be marked.
        let likelihood = |&place: &PlaceId| (net[place].tokens > Tokens(0), users[place.index()]);
        let mut by_place: BTreeMap<PlaceId, Vec<TransitionId>> = BTreeMap::new();
        let mut unfiled = Vec::new();
        for (id, transition) in spontaneous {
            match needed_places(transition).min_by_key(likelihood) {
                Some(key) => by_place.entry(key).or_default().push(id),
                None => unfiled.push(id),
            }
        }

        let mut key_bits = vec![0; layout.words];
        let mut filed_at_bit = vec![(0, 0..0); layout.words * 64];
        let mut by_field = BTreeMap::new();
        let mut filed = Vec::new();
        for (place, transitions) in by_place {
            let field = layout.tokens[place.index()];
            let range = append(&mut filed, transitions);
            if field.code > 0 {
                let (_, ranges) = by_field
                    .entry((field.word, field.shift))
                    .or_insert_with(|| (field, vec![0..0; 1 << field.bits]));
                ranges[field.code as usize] = range;
            } else {
                let first_bit = field.word * 64 + field.shift as usize;
                key_bits[field.word] |= field.mask();
                filed_at_bit[first_bit..][..field.bits as usize].fill((field.mask(), range));
            }
        }

        Self {
            key_bits,
            filed_at_bit,
            filed_at_code: by_field.into_values().collect(),
            filed,
            unfiled,
        }
    }

    /// Visits every spontaneous transition that may have its tokens in `state`.
    #[inline]
    pub fn each(&self, state: &[u64], mut visit: impl FnMut(TransitionId)) {
        for &id in &self.unfiled {
            visit(id);
        }

        for (field, ranges) in &self.filed_at_code {
            for &id in slice(&self.filed, &ranges[field.raw(state) as usize]) {
                visit(id);
            }
        }

        for (word, (value, keys)) in state.iter().zip(&self.key_bits).enumerate() {
            let mut marked = value & keys;
            while marked != 0 {
                let (mask, filed) =
                    &self.filed_at_bit[word * 64 + marked.trailing_zeros() as usize];
                marked &= !mask;
                for &id in slice(&self.filed, filed) {
                    visit(id);
                }
            }
        }
    }
}

/// The places that must be marked for the transition to be enabled.
fn needed_places(transition: &FlatTransition) -> impl Iterator<Item = PlaceId> {
    let conditions = transition
        .conditions
        .iter()
        .filter(|_| transition.firing.conditions == Mode::And);
    transition
        .takes
        .iter()
        .map(|arc| arc.place)
        .chain(conditions.map(|&(place, _)| place))
}
