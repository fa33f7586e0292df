//! Groups the spontaneous transitions whose steps touch like places, so that they can be remembered.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::field::Field;
use crate::{Net, PlaceId, StepRule, TransitionId};

/// Beyond these, testing the transitions of the marked places is quicker.
pub(super) const MAX_WORDS: usize = 4;
pub(super) const MAX_CLUSTERS: usize = 64;
const MAX_TRANSITIONS: usize = 5_000;
/// A cluster grows while its places have about so many bits.
const CLUSTER_BITS: u32 = 13;

/// Spontaneous transitions, and all places that their steps touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cluster {
    pub transitions: Vec<TransitionId>,
    pub places: BTreeSet<PlaceId>,
}

/// The clusters for states of so many words, with these fields. None, where remembering cannot pay.
pub(super) fn clusters(
    net: &Net,
    words: usize,
    tokens: &[Field],
    clocks: &[Field],
) -> Vec<Cluster> {
    // Under the other rules, transitions of different clusters fire together.
    if net.rules.steps != Some(StepRule::Single)
        || words > MAX_WORDS
        || net.transitions.len() > MAX_TRANSITIONS
    {
        return Vec::new();
    }

    let widths = Widths::new(tokens, clocks);
    let mut singles = singles(net);
    singles.sort_by_cached_key(|single| Reverse(widths.bits(&single.places)));

    let mut clusters: Vec<Cluster> = Vec::new();
    for single in singles {
        // It joins the first of the clusters that it widens least.
        let cheapest = clusters
            .iter()
            .enumerate()
            .filter_map(|(at, cluster)| Some((widths.bits_added(cluster, &single)?, at)))
            .min();
        match cheapest {
            Some((_, at)) => {
                clusters[at].transitions.extend(single.transitions);
                clusters[at].places.extend(single.places);
            }
            None if clusters.len() == MAX_CLUSTERS => return Vec::new(),
            None => clusters.push(single),
        }
    }
    clusters
}

/// A cluster for each spontaneous transition, with the places of all that it can force.
fn singles(net: &Net) -> Vec<Cluster> {
    let mut targets = vec![Vec::new(); net.transitions.len()];
    for (id, transition) in net.transitions() {
        for source in &transition.sources {
            targets[source.index()].push(id);
        }
    }

    let single = |id: TransitionId| {
        let mut closure = BTreeSet::from([id]);
        let mut waiting = vec![id];
        while let Some(source) = waiting.pop() {
            for &target in &targets[source.index()] {
                if closure.insert(target) {
                    waiting.push(target);
                }
            }
        }

        let touched = closure.iter().flat_map(|&id| net[id].touches());
        Cluster {
            transitions: vec![id],
            places: touched.map(|(place, _)| place).collect(),
        }
    };
    net.transitions()
        .filter(|(_, transition)| transition.sources.is_empty() && !transition.blocked)
        .map(|(id, _)| single(id))
        .collect()
}

/// Estimates how many bits places will have.
struct Widths<'a> {
    tokens: &'a [Field],
    clocks: &'a [Field],
    /// A counter's field starts narrow, but is likely to grow as wide as the widest.
    widest_counter: u32,
}

impl<'a> Widths<'a> {
    fn new(tokens: &'a [Field], clocks: &'a [Field]) -> Self {
        let counters = tokens.iter().filter(|field| field.code == 0);
        let widest_counter = counters.map(|field| field.bits).max().unwrap_or(1);
        Self {
            tokens,
            clocks,
            widest_counter,
        }
    }

    fn bits<'p>(&self, places: impl IntoIterator<Item = &'p PlaceId>) -> u32 {
        // By masks, so that a field which places share counts once.
        let mut masks = [0_u64; MAX_WORDS];
        let mut growth = 0;
        for place in places {
            let tokens = self.tokens[place.index()];
            let clock = self.clocks[place.index()];
            masks[tokens.word] |= tokens.mask();
            masks[clock.word] |= clock.mask();
            if tokens.code == 0 {
                growth += self.widest_counter - tokens.bits;
            }
        }

        growth + masks.iter().map(|mask| mask.count_ones()).sum::<u32>()
    }

    /// The bits that `cluster` gains if `other` joins it; `None` if that makes it too wide.
    fn bits_added(&self, cluster: &Cluster, other: &Cluster) -> Option<u32> {
        let before = self.bits(&cluster.places);
        let after = self.bits(cluster.places.union(&other.places));
        (after <= before.max(CLUSTER_BITS)).then(|| after - before)
    }
}
