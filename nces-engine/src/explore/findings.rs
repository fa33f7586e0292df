//! What a search has found, and how it ended.

use super::edges::{Adjacency, Labels};
use super::store::{StateId, Store};
use crate::step::Layout;
use crate::{Limit, Net};

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Complete,
    /// The watcher saw what it was looking for.
    Answered,
    Limited(Limit),
}

/// The states found so far, in order of distance from the initial one.
pub(crate) struct Findings {
    pub store: Store,
    /// The first state at each distance, and then the end of the last level that is whole.
    pub levels: Vec<StateId>,
    pub edge_count: u64,
    pub deadlock_count: u64,
    /// The nearest few.
    pub deadlocks: Vec<StateId>,
    /// By transition: whether it is in some step.
    pub fired: Vec<bool>,
    pub graph: Option<(Adjacency, Labels)>,
}

impl Findings {
    /// Only the initial state. With `labels`, edges will be kept.
    pub(super) fn new(net: &Net, layout: &Layout, labels: Option<Labels>) -> Self {
        let mut store = Store::new(layout.words);
        store.insert(&layout.initial_state(net));

        Self {
            store,
            levels: vec![0, 1],
            edge_count: 0,
            deadlock_count: 0,
            deadlocks: Vec::new(),
            fired: vec![false; net.transitions.len()],
            graph: labels.map(|labels| (Adjacency::default(), labels)),
        }
    }
}
