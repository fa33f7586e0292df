//! The search of the state space.

mod batch;
mod crew;
pub(crate) mod edges;
mod graph;
mod hints;
mod intake;
pub(crate) mod paths;
mod room;
pub(crate) mod search;
mod store;
mod unbounded;
mod walker;

use crate::limits::{Limit, Limits};
pub use graph::{GraphEdge, StateGraph};
pub(crate) use store::StateId;
pub use walker::{StateNumber, Walker};

use crate::{Net, Run, Tokens, TransitionId};
use search::{Ending, Needs, Space};

/// The size and the main facts of a state space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exploration {
    /// The states found.
    pub states: u64,
    /// The distinct pairs of a state and a step.
    pub edges: u64,
    /// The states with no edge.
    pub deadlocks: u64,
    /// A shortest run to each of the nearest 20 deadlocks.
    pub runs_to_deadlocks: Vec<Run>,
    /// The transitions that are in no step.
    pub never_fired: Vec<TransitionId>,
    /// The most tokens seen on each place, by its index.
    pub bounds: Vec<Tokens>,
    /// If set, the search ended early, and all of the above covers only a part.
    pub limit: Option<Limit>,
}

impl Net {
    /// Searches all reachable states.
    pub fn explore(&self, limits: &Limits) -> Exploration {
        let space = Space::search(self, &Needs::default(), limits, None);
        let limit = match &space.ending {
            Ending::Limited(limit) => Some(limit.clone()),
            _ => None,
        };
        Exploration {
            states: space.found.store.len() as u64,
            edges: space.found.edge_count,
            deadlocks: space.found.deadlock_count,
            runs_to_deadlocks: space
                .found
                .runs_to(&space.net, &space.found.deadlocks, limits),
            never_fired: self
                .transitions()
                .map(|(id, _)| id)
                .filter(|id| !space.found.fired[id.index()])
                .collect(),
            bounds: space.bounds(),
            limit,
        }
    }
}

impl Space<'_> {
    pub(crate) fn bounds(&self) -> Vec<Tokens> {
        let (net, layout, store) = (self.net.net, &self.net.layout, &self.found.store);
        let mut bounds: Vec<Tokens> = net.places.iter().map(|place| place.tokens).collect();
        let fired = net
            .transitions
            .iter()
            .zip(&self.found.fired)
            .filter(|(_, fired)| **fired);
        fired
            .flat_map(|(transition, _)| &transition.gives)
            .for_each(|&(place, _)| bounds[place.index()].0 = bounds[place.index()].0.max(1));
        let mut counters = vec![Vec::new(); layout.words];
        layout
            .tokens
            .iter()
            .enumerate()
            .filter(|(_, field)| field.code == 0 && field.bits > 1)
            .for_each(|(place, field)| counters[field.word].push((place, *field)));
        for (word, counters) in counters
            .iter()
            .enumerate()
            .filter(|(_, counters)| !counters.is_empty())
        {
            let (mask, past_ends) = counters.iter().fold((0, 0), |(mask, ends), (_, field)| {
                (
                    mask | field.mask(),
                    ends | (field.mask() << 1) & !field.mask(),
                )
            });
            let mut most = 0_u64;
            for state in store.range(0, store.len()).chunks_exact(layout.words) {
                // One subtraction shows by its borrows whether any counter is above its most so far.
                let value = state[word] & mask;
                if value > most || (most ^ value ^ (most - value)) & past_ends != 0 {
                    most = counters
                        .iter()
                        .map(|(_, field)| (most & field.mask()).max(value & field.mask()))
                        .sum();
                }
            }
            counters.iter().for_each(|(place, field)| {
                bounds[*place] = Tokens(((most & field.mask()) >> field.shift) as u32)
            });
        }
        bounds
    }
}
