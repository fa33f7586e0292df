//! The search of the state space.

mod batch;
mod bounds;
pub(crate) mod edges;
pub(crate) mod findings;
mod graph;
mod hints;
mod job_queue;
pub(crate) mod paths;
mod recorder;
mod room;
mod schedule;
pub(crate) mod search;
mod store;
mod unbounded;
mod walker;

use crate::limits::{Limit, Limits};
pub use graph::{GraphEdge, StateGraph};
pub(crate) use store::StateId;
pub use walker::{StateNumber, Walker};

use crate::{Net, Run, Tokens, TransitionId};
use findings::Ending;
use search::{Needs, Space};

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
