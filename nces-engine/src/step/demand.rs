//! How many tokens the undecided and chosen transitions of a step could still take.

use super::compiled::CompiledNet;
use crate::TransitionId;

/// The summed demand on each place. It tells early that leaving a transition out cannot give a
/// maximal set, which keeps the search for such sets in proportion to their number.
pub(super) struct Demand(Vec<u64>);

impl Demand {
    pub fn new(net: &CompiledNet<'_>) -> Self {
        Self(vec![0; net.net.places.len()])
    }

    pub fn clear(&mut self, net: &CompiledNet<'_>, transitions: &[TransitionId]) {
        for arc in transitions.iter().flat_map(|&id| &net.net[id].takes) {
            self.0[arc.place.index()] = 0;
        }
    }

    /// Counts just these transitions. Places that they do not take from are never read.
    pub fn count(&mut self, net: &CompiledNet<'_>, transitions: &[TransitionId]) {
        self.clear(net, transitions);
        for &id in transitions {
            self.add(net, id);
        }
    }

    pub fn add(&mut self, net: &CompiledNet<'_>, id: TransitionId) {
        for arc in &net.net[id].takes {
            self.0[arc.place.index()] += u64::from(arc.weight.0);
        }
    }

    pub fn remove(&mut self, net: &CompiledNet<'_>, id: TransitionId) {
        for arc in &net.net[id].takes {
            self.0[arc.place.index()] -= u64::from(arc.weight.0);
        }
    }

    /// Whether the others could take the tokens of `id`, which is itself counted.
    pub fn contests(&self, net: &CompiledNet<'_>, id: TransitionId, tokens: &[u64]) -> bool {
        let mut places = net.net[id].takes.iter().map(|arc| arc.place.index());
        places.any(|place| self.0[place] > net.layout.tokens[place].get(tokens))
    }
}
