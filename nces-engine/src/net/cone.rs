//! Leaves out what cannot influence some places and transitions.

use std::collections::HashSet;

use super::{Net, PlaceId, TransitionId};
use crate::{Priority, StepRule};

impl Net {
    /// The spontaneous transitions that cannot influence the watched nodes, nor keep any other
    /// transition from firing. It is empty if the rules let unrelated transitions bear on each other.
    ///
    /// Without them the net has the same sequences of steps on the watched nodes, and each of its
    /// runs is a run of the whole. That keeps what can and cannot happen, but not what must: they
    /// might starve the rest. `others` is the priority of any transition that is added later.
    #[doc(hidden)]
    pub fn bystanders(
        &self,
        places: Vec<PlaceId>,
        transitions: Vec<TransitionId>,
        others: Priority,
    ) -> Vec<TransitionId> {
        // Time passes for all transitions at once, and a maximal step takes in all that can fire.
        if self.is_timed() || self.rules.steps == Some(StepRule::Maximal) {
            return Vec::new();
        }

        let in_cone = self.cone(places, transitions);
        let (inside, outside): (Vec<_>, Vec<_>) = self
            .transitions()
            .filter(|(_, it)| it.sources.is_empty())
            .partition(|(id, _)| in_cone[id.index()]);

        // A greedy transition, or one of higher priority, can keep others from firing.
        let lowest = inside
            .iter()
            .map(|(_, it)| it.firing.priority)
            .fold(others, Priority::min);
        let may_hinder = outside
            .iter()
            .any(|(_, it)| it.firing.greedy || it.firing.priority > lowest);
        if may_hinder {
            return Vec::new();
        }

        outside.into_iter().map(|(id, _)| id).collect()
    }

    /// For each transition, whether it is watched or can influence a watched node.
    fn cone(&self, mut places: Vec<PlaceId>, mut transitions: Vec<TransitionId>) -> Vec<bool> {
        let mut changers = self.changers();
        let mut in_cone = vec![false; self.transitions.len()];
        let mut sync_sets = HashSet::new();

        loop {
            // A place depends on all that change it. Their list is emptied, so it is followed once.
            for place in places.drain(..) {
                transitions.append(&mut changers[place.index()]);
            }

            let Some(id) = transitions.pop() else {
                return in_cone;
            };
            if in_cone[id.index()] {
                continue;
            }
            in_cone[id.index()] = true;

            // A transition depends on the places it reads, on its event sources and on its sync set.
            let transition = &self[id];
            places.extend(transition.reads().map(|(place, _)| place));
            transitions.extend(&transition.sources);
            if let Some(set) = &transition.firing.sync_set
                && sync_sets.insert(set)
            {
                let members = self
                    .transitions()
                    .filter(|(_, it)| it.firing.sync_set.as_ref() == Some(set));
                transitions.extend(members.map(|(id, _)| id));
            }
        }
    }

    /// For each place, the transitions that take from it or give to it.
    fn changers(&self) -> Vec<Vec<TransitionId>> {
        let mut changers = vec![Vec::new(); self.places.len()];
        for (id, transition) in self.transitions() {
            for arc in &transition.takes {
                changers[arc.place.index()].push(id);
            }
            for (place, _) in &transition.gives {
                changers[place.index()].push(id);
            }
        }
        changers
    }

    /// The same net, in which these transitions never fire.
    #[doc(hidden)]
    pub fn without(&self, transitions: &[TransitionId]) -> Net {
        let mut net = self.clone();
        for id in transitions {
            net.transitions[id.index()].blocked = true;
        }
        net
    }
}
