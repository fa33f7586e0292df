//! Remembers the steps of each part of the net, as LTSmin's caching does (Blom, van de Pol and Weber, 2010).
//!
//! The steps that grow from one spontaneous transition depend only on the few places that it and all
//! that it can force touch. Transitions with like places form a cluster, and one look-up of those
//! places' bits gives all steps of the cluster, with their forced transitions, as bits to flip.

use std::collections::BTreeSet;

use super::compiled::CompiledNet;
use super::growth::{Growth, Moment};
use super::layout::Layout;
use super::{Flow, Halt, Sink};
use crate::{Net, PlaceId, Priority, StepRule, Time, TransitionId};

/// Beyond these, testing the transitions of the marked places is quicker.
const MAX_WORDS: usize = 4;
const MAX_CLUSTERS: usize = 64;
const MAX_ENTRIES: usize = 1 << 18;
const MAX_TRANSITIONS: usize = 5_000;
/// A cluster grows while its places have about so many bits.
const CLUSTER_BITS: u32 = 13;
const MAX_STEPS_OF_AN_ENTRY: usize = 255;

/// Spontaneous transitions, and all places that their steps touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cluster {
    pub transitions: Vec<TransitionId>,
    places: BTreeSet<PlaceId>,
}

/// No clusters, where remembering cannot pay.
pub(super) fn clusters(net: &Net, layout: &Layout) -> Vec<Cluster> {
    if net.rules.steps != Some(StepRule::Single)
        || layout.words > MAX_WORDS
        || net.transitions.len() > MAX_TRANSITIONS
    {
        return Vec::new();
    }
    let mut targets = vec![Vec::new(); net.transitions.len()];
    net.transitions().for_each(|(id, transition)| {
        transition
            .sources
            .iter()
            .for_each(|source| targets[source.index()].push(id))
    });
    let alone = |(id, _)| {
        let (mut closure, mut waiting) = (BTreeSet::from([id]), vec![id]);
        while let Some(source) = waiting.pop() {
            waiting.extend(
                targets[TransitionId::index(source)]
                    .iter()
                    .filter(|&&target| closure.insert(target)),
            );
        }
        let touched = closure
            .iter()
            .flat_map(|&id| net[id].touches())
            .map(|(place, _)| place);
        Cluster {
            transitions: vec![id],
            places: touched.collect(),
        }
    };
    // A counter's field starts narrow, but is likely to grow as wide as the widest.
    let widest = layout
        .tokens
        .iter()
        .filter(|field| field.code == 0)
        .map(|field| field.bits)
        .max()
        .unwrap_or(1);
    let bits = |places: &mut dyn Iterator<Item = &PlaceId>| {
        let mut masks = [0_u64; MAX_WORDS];
        let growth = places.map(|place| {
            let fields = [layout.tokens[place.index()], layout.clocks[place.index()]];
            fields
                .iter()
                .for_each(|field| masks[field.word] |= field.mask());
            if fields[0].code == 0 {
                widest - fields[0].bits
            } else {
                0
            }
        });
        growth.sum::<u32>() + masks.iter().map(|mask| mask.count_ones()).sum::<u32>()
    };
    let mut singles: Vec<Cluster> = net
        .transitions()
        .filter(|(_, it)| it.sources.is_empty() && !it.blocked)
        .map(alone)
        .collect();
    singles.sort_by_cached_key(|single| std::cmp::Reverse(bits(&mut single.places.iter())));
    let mut clusters: Vec<Cluster> = Vec::new();
    for single in singles {
        let costs = clusters.iter().enumerate().map(|(at, cluster)| {
            (
                bits(&mut cluster.places.union(&single.places)),
                bits(&mut cluster.places.iter()),
                at,
            )
        });
        match costs
            .filter(|&(after, before, _)| after <= before.max(CLUSTER_BITS))
            .min_by_key(|(after, before, _)| after - before)
        {
            Some((.., at)) => {
                clusters[at].transitions.extend(single.transitions);
                clusters[at].places.extend(single.places);
            }
            None if clusters.len() == MAX_CLUSTERS => return Vec::new(),
            None => clusters.push(single),
        }
    }
    clusters
}

/// What a cluster does in one of its local states: a range of outcomes.
#[derive(Clone, Copy, Default)]
struct Entry {
    start: u32,
    count: u16,
    is_used: bool,
    /// Something is enabled that bears on the other clusters, such as a greedy transition.
    is_entangled: bool,
    has_been_sent: bool,
}

/// An open-addressed table, by the cluster's bits.
struct Table {
    mask: [u64; MAX_WORDS],
    keys: Vec<u64>,
    entries: Vec<Entry>,
    used: usize,
}

#[derive(Default)]
pub(super) struct Memo {
    tables: Vec<Table>,
    /// For each outcome: the bits that it flips, and its step.
    flips: Vec<u64>,
    steps: Vec<Box<[TransitionId]>>,
    entries: usize,
    /// The table and slot of each entry of the current state that has outcomes.
    found: Vec<(u32, u32)>,
}

impl Table {
    #[inline(always)]
    fn slot(&self, key: &[u64]) -> usize {
        let hash = key.iter().fold(0_u64, |hash, word| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let mut at = (hash >> (64 - self.entries.len().trailing_zeros())) as usize;
        while self.entries[at].is_used && self.keys[at * key.len()..][..key.len()] != *key {
            at = (at + 1) & (self.entries.len() - 1);
        }
        at
    }

    fn insert(&mut self, key: &[u64], entry: Entry) {
        let at = self.slot(key);
        self.keys[at * key.len()..][..key.len()].copy_from_slice(key);
        (self.entries[at], self.used) = (entry, self.used + 1);
        if self.used * 4 > self.entries.len() {
            let larger = Self {
                mask: self.mask,
                keys: vec![0; self.keys.len() * 2],
                entries: vec![Entry::default(); self.entries.len() * 2],
                used: 0,
            };
            let old = std::mem::replace(self, larger);
            old.keys
                .chunks(key.len())
                .zip(old.entries)
                .filter(|(_, entry)| entry.is_used)
                .for_each(|(key, entry)| self.insert(key, entry));
        }
    }
}

impl Memo {
    pub fn new(layout: &Layout) -> Self {
        const FIRST_SLOTS: usize = 64;
        let table = |cluster: &Cluster| {
            let mut mask = [0; MAX_WORDS];
            cluster
                .places
                .iter()
                .flat_map(|place| [layout.tokens[place.index()], layout.clocks[place.index()]])
                .for_each(|field| mask[field.word] |= field.mask());
            Table {
                mask,
                keys: vec![0; FIRST_SLOTS * layout.words],
                entries: vec![Entry::default(); FIRST_SLOTS],
                used: 0,
            }
        };
        Self {
            tables: layout
                .clusters
                .iter()
                .filter(|_| layout.words <= MAX_WORDS)
                .map(table)
                .collect(),
            found: vec![(0, 0); MAX_CLUSTERS + 1],
            ..Self::default()
        }
    }

    /// Sends the steps that are enabled now, in the order that they would have without it. `None` if
    /// there are none, or they must be worked out together.
    #[inline(always)]
    pub fn steps<S: Sink>(
        &mut self,
        net: &CompiledNet<'_>,
        growth: &mut Growth,
        state: &[u64],
        sink: &mut S,
    ) -> Option<Flow> {
        if self.entries > MAX_ENTRIES {
            *self = Self::default();
        }
        let (words, mut buffer, mut found, mut is_entangled) = (
            S::words(state.len()).min(MAX_WORDS),
            [0; MAX_WORDS],
            0,
            false,
        );
        let (state, buffer) = (&state[..words], &mut buffer[..words]);
        for cluster in 0..self.tables.len() {
            (0..words)
                .for_each(|word| buffer[word] = state[word] & self.tables[cluster].mask[word]);
            let mut slot = self.tables[cluster].slot(buffer);
            if !self.tables[cluster].entries[slot].is_used {
                slot = self.learn(net, growth, cluster, buffer);
            }
            let entry = self.tables[cluster].entries[slot];
            self.found[found] = (cluster as u32, slot as u32);
            found += usize::from(entry.count > 0);
            is_entangled |= entry.is_entangled;
        }
        if found == 0 || is_entangled {
            return None;
        }
        for &(cluster, slot) in &self.found[..found] {
            let entry = &mut self.tables[cluster as usize].entries[slot as usize];
            let (outcomes, is_new) = (
                entry.start as usize..entry.start as usize + usize::from(entry.count),
                !std::mem::replace(&mut entry.has_been_sent, true),
            );
            for (step, flips) in self.steps[outcomes.clone()]
                .iter()
                .zip(self.flips[outcomes.start * words..].chunks_exact(words))
            {
                (0..words).for_each(|word| buffer[word] = state[word] ^ flips[word]);
                let flow = if is_new {
                    sink.edge(Time(0), step, buffer)
                } else {
                    sink.edge_again(step, buffer)
                };
                if flow.is_err() {
                    return Some(flow);
                }
            }
        }
        Some(Ok(()))
    }

    /// Works out the steps of a cluster from its bits alone, and gives the new entry's slot.
    #[cold]
    fn learn(
        &mut self,
        net: &CompiledNet<'_>,
        growth: &mut Growth,
        cluster: usize,
        key: &[u64],
    ) -> usize {
        let (start, mut is_entangled) = (self.steps.len(), false);
        for &id in net.layout.clusters[cluster]
            .transitions
            .iter()
            .filter(|&&id| net.enabled(id, key))
        {
            let (transition, mut left) = (net.get(id), key.to_vec());
            net.take(id, &mut left);
            let mut note = |_, step: &[TransitionId], next: &[u64]| {
                self.steps.push(step.into());
                self.flips
                    .extend(key.iter().zip(next).map(|(before, after)| before ^ after));
                if self.steps.len() - start > MAX_STEPS_OF_AN_ENTRY {
                    Err(Halt::Stopped)
                } else {
                    Ok(())
                }
            };
            is_entangled = is_entangled
                || transition.greedy
                || transition.sync_set.is_some()
                || transition.priority != Priority(0)
                || growth
                    .each(
                        net,
                        Moment {
                            state: key,
                            delay: Time(0),
                        },
                        &[id],
                        &left,
                        &mut Impatient(&mut note, 0),
                    )
                    .is_err();
        }
        let entry = Entry {
            start: start as u32,
            count: (self.steps.len() - start) as u16,
            is_used: true,
            is_entangled,
            has_been_sent: false,
        };
        self.entries += 1 + usize::from(entry.count) / 4;
        self.tables[cluster].insert(key, entry);
        self.tables[cluster].slot(key)
    }
}

/// Gives up a search for steps that finds none, which only the real sink can wait for.
struct Impatient<'a, S>(&'a mut S, usize);

impl<S: Sink> Sink for Impatient<'_, S> {
    fn edge(&mut self, delay: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        self.0.edge(delay, step, next)
    }

    fn poll(&mut self) -> Flow {
        self.1 += 1;
        if self.1 > MAX_STEPS_OF_AN_ENTRY {
            Err(Halt::Stopped)
        } else {
            Ok(())
        }
    }
}
