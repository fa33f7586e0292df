//! The search of the state space.

pub(crate) mod edges;
mod graph;
mod limits;
pub(crate) mod paths;
pub(crate) mod search;
mod store;
mod walker;

use std::ops::ControlFlow;

pub use graph::{GraphEdge, StateGraph};
pub use limits::{Limit, Limits, Monitor};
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
        let space = Space::search(self, &Needs::default(), limits, &mut |_, _, _| ControlFlow::Continue(()));
        let limit = match &space.ending {
            Ending::Limited(limit) => Some(limit.clone()),
            _ => None,
        };
        Exploration {
            states: space.store.len() as u64,
            edges: space.edge_count,
            deadlocks: space.deadlock_count,
            runs_to_deadlocks: if limits.poll().is_ok() { space.runs_to(&space.deadlocks) } else { Vec::new() },
            never_fired: self.transitions().map(|(id, _)| id).filter(|id| !space.fired[id.index()]).collect(),
            bounds: space.bounds(),
            limit,
        }
    }
}

impl Space<'_> {
    pub(crate) fn bounds(&self) -> Vec<Tokens> {
        let layout = &self.net.layout;
        let wide: Vec<_> = layout.tokens.iter().filter(|field| field.bits > 1).collect();
        let mut most = vec![0; wide.len()];
        let mut any = vec![0; layout.words];
        for state in (0..self.store.len() as StateId).map(|id| self.store.get(id)) {
            any.iter_mut().zip(state).for_each(|(any, word)| *any |= word);
            most.iter_mut().zip(&wide).for_each(|(most, field)| *most = field.get(state).max(*most));
        }
        wide.iter().zip(most).for_each(|(field, most)| field.set(&mut any, most));
        layout.tokens.iter().map(|field| Tokens(field.get(&any) as u32)).collect()
    }
}
