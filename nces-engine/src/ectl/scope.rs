//! What the names in a formula stand for.

use rustc_hash::FxHashMap;

use super::syntax::StateFormula;
use crate::{Net, PlaceId, TransitionId};

/// The names of a net, and the predicates defined so far.
pub(super) struct Scope<'n> {
    pub net: &'n Net,
    pub places: FxHashMap<&'n str, PlaceId>,
    pub transitions: FxHashMap<&'n str, TransitionId>,
    pub predicates: FxHashMap<String, Definition>,
}

pub(super) struct Definition {
    pub formula: StateFormula,
    pub size: usize,
    pub depth: usize,
}

impl<'n> Scope<'n> {
    pub fn new(net: &'n Net) -> Self {
        Self {
            net,
            places: net
                .places()
                .map(|(id, place)| (place.name.as_str(), id))
                .collect(),
            transitions: net
                .transitions()
                .map(|(id, transition)| (transition.name.as_str(), id))
                .collect(),
            predicates: FxHashMap::default(),
        }
    }

    pub fn has_node(&self, name: &str) -> bool {
        self.places.contains_key(name) || self.transitions.contains_key(name)
    }
}
