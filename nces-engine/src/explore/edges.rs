//! The edges of the state graph, kept only when a formula needs them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::StateId;
use crate::{Net, Time, TransitionId};

/// What formulas can tell of an edge: its delay, and which of the transitions that they name fire.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub delay: Time,
    pub fired: Vec<TransitionId>,
}

/// A label's number. 0 is no delay and no watched transition.
pub(crate) type LabelId = u32;

/// Edges grouped by state, in one array.
#[derive(Default)]
pub(crate) struct Adjacency {
    /// Where each state's edges end.
    pub ends: Vec<u32>,
    pub states: Vec<StateId>,
    /// Empty if all are 0.
    pub labels: Vec<LabelId>,
}

impl Adjacency {
    /// The most edges that can be kept.
    pub const CAPACITY: usize = u32::MAX as usize - (1 << 24);

    #[inline]
    fn range(&self, state: StateId) -> Range<usize> {
        let start = state
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        start as usize..self.ends[state as usize] as usize
    }

    /// The other end and the label of each edge of `state`, in the order in which steps are listed.
    #[inline]
    pub fn of(&self, state: StateId) -> impl Iterator<Item = (StateId, LabelId)> + Clone {
        self.range(state).map(|edge| {
            (
                self.states[edge],
                self.labels.get(edge).copied().unwrap_or(0),
            )
        })
    }

    pub fn bytes(&self) -> usize {
        4 * (self.ends.len() + self.states.len() + self.labels.len())
    }

    /// The same edges, grouped by target.
    pub fn reversed(&self) -> Self {
        let mut ends = vec![0_u32; self.ends.len()];
        for &target in &self.states {
            ends[target as usize] += 1;
        }

        // A counting sort. Each entry of `ends` moves from the start of its group to the end.
        let mut start = 0;
        for end in &mut ends {
            let count = std::mem::replace(end, start);
            start += count;
        }

        let mut states = vec![0; self.states.len()];
        let mut labels = vec![0; self.labels.len()];
        for source in 0..self.ends.len() as StateId {
            for (target, label) in self.of(source) {
                let at = ends[target as usize] as usize;
                ends[target as usize] += 1;
                states[at] = source;
                if let Some(slot) = labels.get_mut(at) {
                    *slot = label;
                }
            }
        }
        Self {
            ends,
            states,
            labels,
        }
    }
}

/// Numbers the labels as they are met.
#[derive(Clone)]
pub(crate) struct Labels {
    watched: Vec<bool>,
    watches_none: bool,
    pub all: Vec<Label>,
    numbers: FxHashMap<Label, LabelId>,
    scratch: Label,
}

impl Labels {
    pub fn new(net: &Net, watch: &[TransitionId]) -> Self {
        let mut watched = vec![false; net.transitions.len()];
        for id in watch {
            watched[id.index()] = true;
        }
        Self {
            watched,
            watches_none: watch.is_empty(),
            all: vec![Label::default()],
            numbers: FxHashMap::default(),
            scratch: Label::default(),
        }
    }

    pub fn watches(&self, id: TransitionId) -> bool {
        self.watched[id.index()]
    }

    #[inline]
    pub fn number(&mut self, delay: Time, step: &[TransitionId]) -> LabelId {
        if delay == Time(0) && (self.watches_none || step.iter().all(|&id| !self.watches(id))) {
            0
        } else {
            self.look_up(delay, step)
        }
    }

    fn look_up(&mut self, delay: Time, step: &[TransitionId]) -> LabelId {
        self.scratch.delay = delay;
        self.scratch.fired.clear();
        self.scratch
            .fired
            .extend(step.iter().filter(|id| self.watched[id.index()]));
        self.scratch.fired.sort_unstable();

        if let Some(&id) = self.numbers.get(&self.scratch) {
            return id;
        }

        let id = self.all.len() as LabelId;
        self.all.push(self.scratch.clone());
        self.numbers.insert(self.scratch.clone(), id);
        id
    }
}
