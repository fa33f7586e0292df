//! Remembers the steps of each part of the net, as LTSmin's caching does (Blom, van de Pol and Weber, 2010).
//!
//! The steps that grow from one spontaneous transition depend only on the few places that it and all
//! that it can force touch. Transitions with like places form a cluster, and one look-up of those
//! places' bits gives all steps of the cluster, with their forced transitions, as bits to flip.

use super::clusters::{Cluster, MAX_CLUSTERS, MAX_WORDS};
use super::compiled::CompiledNet;
use super::growth::{Growth, Moment};
use super::layout::Layout;
use super::{Flow, Halt, Sink};
use crate::{Priority, Time, TransitionId};

/// Beyond this size, remembering is given up.
const MAX_ENTRIES: usize = 1 << 18;
const MAX_STEPS_OF_AN_ENTRY: usize = 255;

/// What a cluster does in one of its local states: a range of outcomes.
#[derive(Clone, Copy, Default)]
struct Entry {
    start: u32,
    count: u16,
    /// If not, the slot is empty.
    is_used: bool,
    /// The outcomes must not be used: something is enabled that bears on the other clusters, such
    /// as a greedy transition, or they could not all be listed.
    needs_whole_state: bool,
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
    /// Its size: the entries of all tables, of which those with many outcomes count more.
    entries: usize,
    /// The table and slot of each entry of the current state that has outcomes.
    found: Vec<(u32, u32)>,
}

impl Table {
    fn new(cluster: &Cluster, layout: &Layout) -> Self {
        const FIRST_SLOTS: usize = 64;

        let mut mask = [0; MAX_WORDS];
        for place in &cluster.places {
            for field in [layout.tokens[place.index()], layout.clocks[place.index()]] {
                mask[field.word] |= field.mask();
            }
        }
        Self::empty(mask, FIRST_SLOTS, layout.words)
    }

    fn empty(mask: [u64; MAX_WORDS], slots: usize, words: usize) -> Self {
        Self {
            mask,
            keys: vec![0; slots * words],
            entries: vec![Entry::default(); slots],
            used: 0,
        }
    }

    /// The slot that has `key`, or the empty one for it.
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
        self.entries[at] = entry;
        self.used += 1;

        if self.used * 4 > self.entries.len() {
            let larger = Self::empty(self.mask, self.entries.len() * 2, key.len());
            let old = std::mem::replace(self, larger);
            for (key, entry) in old.keys.chunks(key.len()).zip(old.entries) {
                if entry.is_used {
                    self.insert(key, entry);
                }
            }
        }
    }
}

impl Memo {
    pub fn new(layout: &Layout) -> Self {
        // Widening keeps the clusters, though the states may have grown too long for them.
        let clusters: &[Cluster] = if layout.words <= MAX_WORDS {
            &layout.clusters
        } else {
            &[]
        };

        Self {
            tables: clusters
                .iter()
                .map(|cluster| Table::new(cluster, layout))
                .collect(),
            found: vec![(0, 0); MAX_CLUSTERS + 1],
            ..Self::default()
        }
    }

    /// Sends the steps that are enabled now, in the order that they would have without it. `None`,
    /// with nothing sent, if there are none or they must be worked out together.
    #[inline(always)]
    pub fn steps<S: Sink>(
        &mut self,
        net: &CompiledNet<'_>,
        growth: &mut Growth,
        state: &[u64],
        sink: &mut S,
    ) -> Option<Flow> {
        if self.entries > MAX_ENTRIES {
            // With no tables, it finds nothing from now on.
            *self = Self::default();
        }

        // Longer states have no tables, so nothing that is read is cut off.
        let words = S::words(state.len()).min(MAX_WORDS);
        let state = &state[..words];
        let mut buffer = [0; MAX_WORDS];
        let buffer = &mut buffer[..words];

        let found = self.look_up(net, growth, state, buffer)?;
        Some(self.send(found, state, buffer, sink))
    }

    /// Lists in `self.found` the entries of `state` that have outcomes, and counts them. `None` if
    /// they may not be all of its steps. `key` is scratch space.
    #[inline(always)]
    fn look_up(
        &mut self,
        net: &CompiledNet<'_>,
        growth: &mut Growth,
        state: &[u64],
        key: &mut [u64],
    ) -> Option<usize> {
        let mut found = 0;
        let mut needs_whole_state = false;
        for cluster in 0..self.tables.len() {
            for word in 0..state.len() {
                key[word] = state[word] & self.tables[cluster].mask[word];
            }
            let mut slot = self.tables[cluster].slot(key);
            if !self.tables[cluster].entries[slot].is_used {
                slot = self.learn(net, growth, cluster, key);
            }

            // Written whether or not it has outcomes, as a branch here could not be predicted.
            let entry = self.tables[cluster].entries[slot];
            self.found[found] = (cluster as u32, slot as u32);
            found += usize::from(entry.count > 0);
            needs_whole_state |= entry.needs_whole_state;
        }

        // With nothing enabled now, there may still be steps after a delay.
        if found == 0 || needs_whole_state {
            return None;
        }
        Some(found)
    }

    /// Sends the outcomes of the first `found` entries in `self.found`. `next` is scratch space.
    #[inline(always)]
    fn send(
        &mut self,
        found: usize,
        state: &[u64],
        next: &mut [u64],
        sink: &mut impl Sink,
    ) -> Flow {
        let words = state.len();
        for &(cluster, slot) in &self.found[..found] {
            let entry = &mut self.tables[cluster as usize].entries[slot as usize];
            let is_new = !std::mem::replace(&mut entry.has_been_sent, true);
            let start = entry.start as usize;
            let steps = &self.steps[start..start + usize::from(entry.count)];
            let flips = self.flips[start * words..].chunks_exact(words);

            for (step, flips) in steps.iter().zip(flips) {
                for word in 0..words {
                    next[word] = state[word] ^ flips[word];
                }
                if is_new {
                    sink.edge(Time(0), step, next)?;
                } else {
                    sink.edge_again(step, next)?;
                }
            }
        }
        Ok(())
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
        let start = self.steps.len();
        let is_listed = self.list_outcomes(net, growth, cluster, key);
        let entry = Entry {
            start: start as u32,
            count: (self.steps.len() - start) as u16,
            is_used: true,
            needs_whole_state: !is_listed,
            has_been_sent: false,
        };

        self.entries += 1 + usize::from(entry.count) / 4;
        self.tables[cluster].insert(key, entry);
        self.tables[cluster].slot(key)
    }

    /// Appends the cluster's outcomes in the local state `key`. False if they cannot be relied on.
    fn list_outcomes(
        &mut self,
        net: &CompiledNet<'_>,
        growth: &mut Growth,
        cluster: usize,
        key: &[u64],
    ) -> bool {
        let now = Moment {
            state: key,
            delay: Time(0),
        };
        let start = self.steps.len();

        for &id in &net.layout.clusters[cluster].transitions {
            if !net.enabled(id, key) {
                continue;
            }
            // These join or suppress the steps of other clusters.
            let transition = net.get(id);
            if transition.greedy
                || transition.sync_set.is_some()
                || transition.priority != Priority(0)
            {
                return false;
            }

            let mut left = key.to_vec();
            net.take(id, &mut left);
            let mut outcomes = Outcomes {
                memo: self,
                key,
                start,
                polls: 0,
            };
            // It fails on an overflow too, which the stepper then meets itself and reports.
            if growth.each(net, now, &[id], &left, &mut outcomes).is_err() {
                return false;
            }
        }
        true
    }
}

/// Notes the outcomes of a new entry, and stops when they are too many.
struct Outcomes<'a> {
    memo: &'a mut Memo,
    key: &'a [u64],
    /// The entry's first outcome.
    start: usize,
    polls: usize,
}

impl Sink for Outcomes<'_> {
    fn edge(&mut self, _: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        let flips = self
            .key
            .iter()
            .zip(next)
            .map(|(before, after)| before ^ after);
        self.memo.flips.extend(flips);
        self.memo.steps.push(step.into());

        if self.memo.steps.len() - self.start > MAX_STEPS_OF_AN_ENTRY {
            return Err(Halt::Stopped);
        }
        Ok(())
    }

    /// Gives up a search that finds no steps: only the stepper's own sink can watch the limits.
    fn poll(&mut self) -> Flow {
        self.polls += 1;
        if self.polls > MAX_STEPS_OF_AN_ENTRY {
            return Err(Halt::Stopped);
        }
        Ok(())
    }
}
