//! Changes to a flat net that keep its states and its edges, and the numbers of its nodes.

use std::collections::BTreeMap;

use crate::module::Mode;
use crate::net::{FlatPlace, FlatTransition, InstanceId, PreArc};
use crate::{GreedyRule, Interval, Net, PlaceId, Priority, StepRule, Time, Tokens};

impl FlatTransition {
    pub(super) fn add_flow(&mut self, place: PlaceId, take: Tokens, give: Tokens) {
        match self.takes.iter_mut().find(|arc| arc.place == place) {
            Some(arc) => arc.weight.0 = arc.weight.0.saturating_add(take.0),
            None => self.takes.extend((take.0 > 0).then_some(PreArc {
                place,
                weight: take,
                interval: Interval::default(),
            })),
        }
        match self.gives.iter_mut().find(|arc| arc.0 == place) {
            Some((_, weight)) => weight.0 = weight.0.saturating_add(give.0),
            None => self.gives.extend((give.0 > 0).then_some((place, give))),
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
                (
                    transition.conditions,
                    transition.firing.conditions,
                    transition.blocked,
                ) = (vec![(never, Tokens(1))], Mode::And, false);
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
            if firing.conditions == Mode::And
                || conditions.len() > 1 && conditions.iter().any(|(_, weight)| weight.0 > 1)
            {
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
                (transition.firing.greedy, transition.firing.sync_set) = (false, None);
            }
        }
        let rules = self.rules;
        let any_subset = rules.steps.unwrap_or_default() == StepRule::Combinations
            && rules.greedy.unwrap_or_default() == GreedyRule::Any;
        for firing in self
            .transitions
            .iter_mut()
            .map(|transition| &mut transition.firing)
        {
            let peers = &ranks[&firing.priority];
            let is_idle = peers.len() == 1 || any_subset && peers.iter().all(|&greedy| greedy);
            firing.greedy &=
                !(is_idle && rules.timing.unwrap_or_default() == crate::TimingRule::Earliest);
            firing.priority = Priority(ranks.range(..firing.priority).count() as i64);
        }
    }
}

/// Unique names of at most `longest` letters, digits and `allowed` marks. A long path loses its middle.
pub(super) fn short_names<'a>(
    names: impl Iterator<Item = &'a String>,
    longest: usize,
    allowed: &str,
) -> Vec<String> {
    let (mut taken, mut counts) = (
        std::collections::HashSet::new(),
        std::collections::HashMap::new(),
    );
    let shorten = |name: &String| {
        let mut plain: String = name
            .chars()
            .map(|it| {
                if it.is_ascii_alphanumeric() || allowed.contains(it) {
                    it
                } else {
                    '_'
                }
            })
            .collect();
        if !plain.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            plain.insert(0, '_');
        }
        let within = |room: usize| match plain.len() > room {
            true => format!(
                "{}_{}",
                &plain[..room / 3],
                &plain[plain.len() - (room - room / 3 - 1)..]
            ),
            false => plain.clone(),
        };
        let count = counts.entry(within(longest)).or_insert(0_usize);
        loop {
            *count += 1;
            let suffix = if *count == 1 {
                String::new()
            } else {
                format!("_{count}")
            };
            let name = within(longest - suffix.len()) + &suffix;
            if taken.insert(name.clone()) {
                return name;
            }
        }
    };
    names.map(shorten).collect()
}

impl Net {
    /// The full names of the places, and then of the transitions.
    pub(super) fn node_names(&self) -> impl Iterator<Item = &String> {
        self.places
            .iter()
            .map(|place| &place.name)
            .chain(self.transitions.iter().map(|transition| &transition.name))
    }
}
