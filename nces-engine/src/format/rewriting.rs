//! Changes to a flat net that keep its states and its edges, and the numbers of its nodes.

use std::collections::BTreeMap;

use crate::module::Mode;
use crate::net::{FlatPlace, FlatTransition, InstanceId, PreArc};
use crate::{GreedyRule, Interval, Net, PlaceId, Priority, StepRule, Time, TimingRule, Tokens};

/// The tokens that are taken, and those that are given.
type Flow = [u32; 2];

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
        let flows = self.flows_by_place();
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
                    .or_insert_with_key(|parts| self.add_sum(parts, &flows));
                self.transitions[at].conditions = vec![(sum, Tokens(1))];
            }
            self.transitions[at].firing.conditions = Mode::And;
        }
    }

    /// For each place, what each transition takes from it or gives to it.
    fn flows_by_place(&self) -> Vec<Vec<(usize, Flow)>> {
        let mut flows = vec![Vec::new(); self.places.len()];
        for (at, transition) in self.transitions.iter().enumerate() {
            for arc in &transition.takes {
                flows[arc.place.index()].push((at, [arc.weight.0, 0]));
            }
            for (place, weight) in &transition.gives {
                flows[place.index()].push((at, [0, weight.0]));
            }
        }
        flows
    }

    fn add_sum(&mut self, parts: &[PlaceId], flows: &[Vec<(usize, Flow)>]) -> PlaceId {
        let mut tokens = 0;
        let mut totals: BTreeMap<usize, Flow> = BTreeMap::new();
        for &part in parts {
            tokens = self[part].tokens.0.saturating_add(tokens);
            for &(transition, flow) in &flows[part.index()] {
                let total = totals.entry(transition).or_default();
                *total = [0, 1].map(|side| total[side].saturating_add(flow[side]));
            }
        }

        let sum = self.add_place(format!("any_of_{}", self.places.len() + 1), Tokens(tokens));
        for (transition, [take, give]) in totals {
            // The place is new, so there is no arc to merge with.
            let transition = &mut self.transitions[transition];
            if take > 0 {
                transition.takes.push(PreArc {
                    place: sum,
                    weight: Tokens(take),
                    interval: Interval::default(),
                });
            }
            if give > 0 {
                transition.gives.push((sum, Tokens(give)));
            }
        }
        sum
    }

    /// Numbers the priorities from 0, and clears the marks of greed that make no difference.
    pub(super) fn simplify_ranks(&mut self) {
        #[derive(Default)]
        struct Rank {
            number: i64,
            spontaneous: usize,
            greedy: usize,
        }

        let mut ranks: BTreeMap<Priority, Rank> = BTreeMap::new();
        for transition in &mut self.transitions {
            let rank = ranks.entry(transition.firing.priority).or_default();
            if transition.sources.is_empty() {
                rank.spontaneous += 1;
                rank.greedy += usize::from(transition.firing.greedy);
            } else {
                transition.firing.greedy = false;
                transition.firing.sync_set = None;
            }
        }

        for (rank, number) in ranks.values_mut().zip(0..) {
            rank.number = number;
        }

        let rules = self.rules;
        let any_subset = rules.steps.unwrap_or_default() == StepRule::Combinations
            && rules.greedy.unwrap_or_default() == GreedyRule::Any;
        let fires_earliest = rules.timing.unwrap_or_default() == TimingRule::Earliest;
        for FlatTransition { firing, .. } in &mut self.transitions {
            // Greed does nothing where it has no peer to go before, and no delay to cut short.
            let peers = &ranks[&firing.priority];
            let outranks_none =
                peers.spontaneous == 1 || any_subset && peers.greedy == peers.spontaneous;
            if outranks_none && fires_earliest {
                firing.greedy = false;
            }
            firing.priority = Priority(peers.number);
        }
    }
}
