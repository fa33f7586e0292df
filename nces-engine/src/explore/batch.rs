//! Expands a block of states into a batch of successors. It needs no store, so any thread can do it.

use super::edges::{LabelId, Labels};
use super::store::hash;
use crate::step::{CompiledNet, Flow, Halt, Sink, Stepper};
use crate::{Time, TransitionId};

/// The slots of the filter that drops most repeats before they reach the store. It stays in the cache.
const FILTER_SLOTS: usize = 1 << 15;
/// A batch is handed over when it has about so many words or edges.
pub(super) const FULL_WORDS: usize = 1 << 18;
const FULL_EDGES: usize = 1 << 20;
const POLLS: usize = 1 << 18;

/// The edges of some consecutive states. The last state's may go on in the next batch.
#[derive(Default)]
pub(super) struct Batch {
    /// Room for successors, in the order in which they first came. Some are there twice.
    pub successors: Vec<u64>,
    pub count: usize,
    pub edges: usize,
    /// For each state that is complete: the numbers of successors and of edges up to its end.
    pub ends: Vec<(u32, u32)>,
    /// If edges are kept: the successor of each; and the edges that have a label, with it.
    pub targets: Vec<u32>,
    pub labelled: Vec<(u32, LabelId)>,
    /// The labels that those numbers stand for.
    pub labels: Option<Labels>,
    /// The transitions that this expander has seen fire for the first time.
    pub fired: Vec<TransitionId>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.count = 0;
        self.edges = 0;
        self.ends.clear();
        self.targets.clear();
        self.labelled.clear();
        self.fired.clear();
    }
}

/// Takes a full batch, or one that has taken long, and clears it.
pub(super) type Spill<'a> = dyn FnMut(&mut Batch) -> Flow + 'a;

pub(super) struct Expander<'a> {
    net: &'a CompiledNet<'a>,
    stepper: Stepper,
    filter: Box<[u32; FILTER_SLOTS]>,
    has_fired: Vec<bool>,
}

/// `WORDS` is the length of a state, or 0 for any. With `KEEPS`, the edges are kept.
struct Collector<'a, 's, const WORDS: usize, const KEEPS: bool> {
    batch: &'a mut Batch,
    filter: &'a mut [u32; FILTER_SLOTS],
    has_fired: &'a mut [bool],
    spill: &'a mut Spill<'s>,
    polls: usize,
}

impl<'a> Expander<'a> {
    pub fn new(net: &'a CompiledNet<'a>) -> Self {
        let filter = vec![0; FILTER_SLOTS]
            .try_into()
            .expect("it has that length");
        Self {
            net,
            stepper: Stepper::new(net),
            filter,
            has_fired: vec![false; net.net.transitions.len()],
        }
    }

    /// Adds the edges of `states` to `batch`.
    pub fn expand(&mut self, states: &[u64], batch: &mut Batch, spill: &mut Spill<'_>) -> Flow {
        match (self.net.layout.words, batch.labels.is_some()) {
            (1, false) => self.expand_as::<1, false>(states, batch, spill),
            (1, true) => self.expand_as::<1, true>(states, batch, spill),
            (2, false) => self.expand_as::<2, false>(states, batch, spill),
            (2, true) => self.expand_as::<2, true>(states, batch, spill),
            (_, false) => self.expand_as::<0, false>(states, batch, spill),
            (_, true) => self.expand_as::<0, true>(states, batch, spill),
        }
    }

    fn expand_as<const WORDS: usize, const KEEPS: bool>(
        &mut self,
        states: &[u64],
        batch: &mut Batch,
        spill: &mut Spill<'_>,
    ) -> Flow {
        let mut collector = Collector::<WORDS, KEEPS> {
            batch,
            filter: &mut self.filter,
            has_fired: &mut self.has_fired,
            spill,
            polls: 0,
        };
        for state in states.chunks_exact(self.net.layout.words) {
            self.stepper.edges(self.net, state, &mut collector)?;
            let batch = &mut *collector.batch;
            batch.ends.push((batch.count as u32, batch.edges as u32));
        }
        Ok(())
    }
}

impl<const WORDS: usize, const KEEPS: bool> Collector<'_, '_, WORDS, KEEPS> {
    #[inline(always)]
    fn add(&mut self, delay: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        let words = Self::words(next.len());
        if (self.batch.count + 1) * words > self.batch.successors.len()
            || self.batch.edges == FULL_EDGES
        {
            self.make_room(words)?;
        }

        let batch = &mut *self.batch;
        let next = &next[..words];
        // Written whether or not it is new, as a branch here could not be predicted.
        batch.successors[batch.count * words..][..words].copy_from_slice(next);

        let slot = &mut self.filter[(hash(next) >> 40) as usize % FILTER_SLOTS];
        // A slot may be left from another batch. Where to look must not wait for the count, which the last edge sets.
        let earlier = (*slot as usize).min(batch.successors.len() / words - 1);
        let differs = batch.successors[earlier * words..][..words]
            .iter()
            .zip(next)
            .fold(0, |differs, (a, b)| differs | a ^ b);
        let target =
            std::hint::select_unpredictable(differs == 0, earlier, usize::MAX).min(batch.count);
        *slot = target as u32;
        batch.count += usize::from(target == batch.count);

        if KEEPS {
            batch.targets.push(target as u32);
            let label = batch
                .labels
                .as_mut()
                .map_or(0, |labels| labels.number(delay, step));
            if label != 0 {
                batch.labelled.push((batch.edges as u32, label));
            }
        }
        batch.edges += 1;
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, words: usize) -> Flow {
        let room = self.batch.successors.len();
        if room >= FULL_WORDS.max(words) || self.batch.edges == FULL_EDGES {
            return (self.spill)(self.batch);
        }
        self.batch.successors.resize(2 * room.max(words), 0);
        Ok(())
    }
}

impl<const WORDS: usize, const KEEPS: bool> Sink for Collector<'_, '_, WORDS, KEEPS> {
    #[inline(always)]
    fn words(actual: usize) -> usize {
        if WORDS == 0 { actual } else { WORDS }
    }

    #[inline]
    fn edge(&mut self, delay: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        for &id in step {
            if !std::mem::replace(&mut self.has_fired[id.index()], true) {
                self.batch.fired.push(id);
            }
        }
        self.add(delay, step, next)
    }

    #[inline(always)]
    fn edge_again(&mut self, step: &[TransitionId], next: &[u64]) -> Flow {
        self.add(Time(0), step, next)
    }

    fn poll(&mut self) -> Result<(), Halt> {
        self.polls += 1;
        if self.polls.is_multiple_of(POLLS) {
            (self.spill)(self.batch)
        } else {
            Ok(())
        }
    }
}
