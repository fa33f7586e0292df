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
        mut places: Vec<PlaceId>,
        mut transitions: Vec<TransitionId>,
        others: Priority,
    ) -> Vec<TransitionId> {
        let mut changers = vec![Vec::new(); self.places.len()];
        for (id, transition) in self.transitions() {
            transition
                .takes
                .iter()
                .map(|arc| arc.place)
                .chain(transition.gives.iter().map(|arc| arc.0))
                .for_each(|place| changers[place.index()].push(id));
        }
        let (mut matters, mut sync_sets) = (vec![false; self.transitions.len()], HashSet::new());
        loop {
            transitions.extend(
                places
                    .drain(..)
                    .flat_map(|place| std::mem::take(&mut changers[place.index()])),
            );
            let Some(id) = transitions.pop() else { break };
            if !std::mem::replace(&mut matters[id.index()], true) {
                places.extend(self[id].reads().map(|(place, _)| place));
                transitions.extend(&self[id].sources);
                if let Some(set) = self[id]
                    .firing
                    .sync_set
                    .as_ref()
                    .filter(|set| sync_sets.insert(*set))
                {
                    transitions.extend(
                        self.transitions()
                            .filter(|(_, other)| other.firing.sync_set.as_ref() == Some(set))
                            .map(|(id, _)| id),
                    );
                }
            }
        }
        let (inside, outside): (Vec<_>, Vec<_>) = self
            .transitions()
            .filter(|(_, it)| it.sources.is_empty())
            .partition(|(id, _)| matters[id.index()]);
        let lowest = inside
            .iter()
            .map(|(_, it)| it.firing.priority)
            .fold(others, Priority::min);
        let is_harmless = outside
            .iter()
            .all(|(_, it)| !it.firing.greedy && it.firing.priority <= lowest);
        let is_sound =
            is_harmless && !self.is_timed() && self.rules.steps != Some(StepRule::Maximal);
        outside
            .into_iter()
            .filter(|_| is_sound)
            .map(|(id, _)| id)
            .collect()
    }

    /// The same net, in which these transitions never fire.
    #[doc(hidden)]
    pub fn without(&self, transitions: &[TransitionId]) -> Net {
        let mut net = self.clone();
        transitions
            .iter()
            .for_each(|id| net.transitions[id.index()].blocked = true);
        net
    }
}
