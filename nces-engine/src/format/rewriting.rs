//! Changes to a flat net that keep its states and its edges, and the numbers of its nodes.

use std::collections::BTreeMap;

use crate::module::Mode;
use crate::net::{FlatPlace, FlatTransition, InstanceId, PreArc};
use crate::{GreedyRule, Interval, Net, PlaceId, Priority, StepRule, Time, TimingRule, Tokens};

impl FlatTransition {
    pub(super) fn add_flow(&mut self, place: PlaceId, take: Tokens, give: Tokens) {
        if let Some(arc) = self.takes.iter_mut().find(|arc| arc.place == place) {
            arc.weight.0 = arc.weight.0.saturating_add(take.0);
        } else if take.0 > 0 {
            self.takes.push(PreArc {
                place,
                weight: take,
                interval: Interval::default(),
            });
        }

        if let Some((_, weight)) = self.gives.iter_mut().find(|arc| arc.0 == place) {
            weight.0 = weight.0.saturating_add(give.0);
        } else if give.0 > 0 {
            self.gives.push((place, give));
        }
    }
}

impl Net {
    fn add_place(&mut self, name: String, tokens: Tokens) -> PlaceId {
        self.places.push(FlatPlace {
            name,
            instance: InstanceId(0),
            tokens,
            clock: Time(0),
        });
        PlaceId(self.places.len() as u32 - 1)
    }

    /// Lets each transition that an unconnected input blocks wait for a place that is never marked.
    pub(super) fn bar_blocked(&mut self) {
        if self.transitions.iter().any(|transition| transition.blocked) {
            let never = self.add_place("never".into(), Tokens(0));
            for transition in self
                .transitions
                .iter_mut()
                .filter(|transition| transition.blocked)
            {
                transition.conditions = vec![(never, Tokens(1))];
                transition.firing.conditions = Mode::And;
                transition.blocked = false;
            }
        }
    }

    /// One of some places is marked just when their sum is, so a new place keeps that sum. An OR
    /// with weights above 1 stays.
    pub(super) fn replace_or_conditions(&mut self) {
        let mut sums: BTreeMap<Vec<PlaceId>, PlaceId> = BTreeMap::new();
        for at in 0..self.transitions.len() {
            let FlatTransition {
                conditions, firing, ..
            } = &self.transitions[at];
            let is_weighted =
                conditions.len() > 1 && conditions.iter().any(|(_, weight)| weight.0 > 1);
            if firing.conditions == Mode::And || is_weighted {
                continue;
            }

            if conditions.len() > 1 {
                let parts = conditions.iter().map(|(place, _)| *place).collect();
                let sum = *sums
                    .entry(parts)
                    .or_insert_with_key(|parts| self.add_sum(parts));
                self.transitions[at].conditions = vec![(sum, Tokens(1))];
            }
            self.transitions[at].firing.conditions = Mode::And;
        }
    }

    fn add_sum(&mut self, parts: &[PlaceId]) -> PlaceId {
        let total = |weights: &mut dyn Iterator<Item = (PlaceId, Tokens)>| {
            Tokens(
                weights
                    .filter(|(place, _)| parts.contains(place))
                    .fold(0, |sum, (_, weight)| weight.0.saturating_add(sum)),
            )
        };
        let tokens = total(&mut self.places().map(|(id, place)| (id, place.tokens)));
        let sum = self.add_place(format!("any_of_{}", self.places.len() + 1), tokens);
        for transition in &mut self.transitions {
            let take = total(&mut transition.takes.iter().map(|arc| (arc.place, arc.weight)));
            transition.add_flow(sum, take, total(&mut transition.gives.iter().copied()));
        }
        sum
    }

    /// Numbers the priorities from 0, and clears the marks of greed that make no difference.
    pub(super) fn simplify_ranks(&mut self) {
        let mut ranks: BTreeMap<Priority, Vec<bool>> = BTreeMap::new();
        for transition in &mut self.transitions {
            let greed = ranks.entry(transition.firing.priority).or_default();
            if transition.sources.is_empty() {
                greed.push(transition.firing.greedy);
            } else {
                transition.firing.greedy = false;
                transition.firing.sync_set = None;
            }
        }

        let rules = self.rules;
        let any_subset = rules.steps.unwrap_or_default() == StepRule::Combinations
            && rules.greedy.unwrap_or_default() == GreedyRule::Any;
        let fires_earliest = rules.timing.unwrap_or_default() == TimingRule::Earliest;
        for FlatTransition { firing, .. } in &mut self.transitions {
            // Greed does nothing where it has no peer to go before, and no delay to cut short.
            let peers = &ranks[&firing.priority];
            let outranks_none =
                peers.len() == 1 || any_subset && peers.iter().all(|&greedy| greedy);
            if outranks_none && fires_earliest {
                firing.greedy = false;
            }
            firing.priority = Priority(ranks.range(..firing.priority).count() as i64);
        }
    }
}
