//! Finds places of which at most one is ever marked, so that they can share a few bits.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Net, PlaceId};

/// A smaller set saves nothing.
const SMALLEST: usize = 3;

/// Disjoint sets of such places. Each is part of a place invariant with one token.
pub(super) fn exclusive_sets(net: &Net) -> Vec<Vec<PlaceId>> {
    let mut search = Search::new(net);
    let size: usize = search.of_transition.iter().map(Vec::len).sum();

    // The work is bounded, for each start and in all. A set that is missed costs only bits.
    let mut budget = 200_000 + 40 * size;
    let mut sets = Vec::new();
    for start in (0..net.places.len()).filter(|&place| net.places[place].tokens.0 == 1) {
        search.work = budget.min(20_000 + 100 * size);
        budget -= search.work;
        if let Some(set) = search.invariant_from(start) {
            sets.push(set);
        }
        budget += search.work;
    }

    // The larger sets keep the places that several have.
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let mut is_taken = vec![false; net.places.len()];
    sets.retain_mut(|set| {
        set.retain(|&place| !is_taken[place]);
        set.sort_unstable();
        for &place in set.iter() {
            is_taken[place] = set.len() >= SMALLEST;
        }
        set.len() >= SMALLEST
    });

    sets.into_iter()
        .map(|set| set.into_iter().map(|place| PlaceId(place as u32)).collect())
        .collect()
}

/// Adds places until no transition changes their sum, and backtracks.
struct Search<'n> {
    net: &'n Net,
    /// What each transition does to each place, by transition and by place. Loops are left out.
    of_transition: Vec<Vec<(usize, i64)>>,
    of_place: Vec<Vec<(usize, i64)>>,
    is_member: Vec<bool>,
    /// What each transition does to the sum.
    balance: Vec<i64>,
    unbalanced: BTreeSet<usize>,
    work: usize,
}

impl<'n> Search<'n> {
    fn new(net: &'n Net) -> Self {
        let mut of_place = vec![Vec::new(); net.places.len()];
        let mut of_transition = Vec::new();
        for (at, transition) in net.transitions.iter().enumerate() {
            let mut effects = BTreeMap::<usize, i64>::new();
            for arc in &transition.takes {
                *effects.entry(arc.place.index()).or_default() -= i64::from(arc.weight.0);
            }
            for (place, weight) in &transition.gives {
                *effects.entry(place.index()).or_default() += i64::from(weight.0);
            }

            effects.retain(|_, effect| *effect != 0);
            for (&place, &effect) in &effects {
                of_place[place].push((at, effect));
            }
            of_transition.push(effects.into_iter().collect());
        }

        let is_member = vec![false; net.places.len()];
        let balance = vec![0; net.transitions.len()];
        Self {
            net,
            of_transition,
            of_place,
            is_member,
            balance,
            unbalanced: Default::default(),
            work: 0,
        }
    }

    fn toggle(&mut self, place: usize) {
        self.is_member[place] ^= true;
        self.work = self.work.saturating_sub(1 + self.of_place[place].len());
        for &(transition, effect) in &self.of_place[place] {
            self.balance[transition] += if self.is_member[place] {
                effect
            } else {
                -effect
            };
            if self.balance[transition] == 0 {
                self.unbalanced.remove(&transition);
            } else {
                self.unbalanced.insert(transition);
            }
        }
    }

    /// The places that could mend the transition that has the fewest such.
    fn choices(&mut self) -> Vec<usize> {
        let mut fewest: Option<Vec<usize>> = None;
        for &transition in &self.unbalanced {
            let mends = |&&(place, effect): &&(usize, i64)| {
                effect == -self.balance[transition]
                    && !self.is_member[place]
                    && self.net.places[place].tokens.0 == 0
            };
            let choices: Vec<usize> = self.of_transition[transition]
                .iter()
                .filter(mends)
                .map(|(place, _)| *place)
                .collect();
            self.work = self
                .work
                .saturating_sub(self.of_transition[transition].len());

            if fewest
                .as_ref()
                .is_none_or(|fewest| choices.len() < fewest.len())
            {
                fewest = Some(choices);
            }
            if fewest.as_ref().is_some_and(Vec::is_empty) {
                break;
            }
        }
        fewest.unwrap_or_default()
    }

    fn invariant_from(&mut self, start: usize) -> Option<Vec<usize>> {
        // Each member, with the places that are still to be tried in its stead.
        let mut path = Vec::<(usize, Vec<usize>)>::new();
        let mut choices = vec![start];
        let found = loop {
            if let Some(place) = choices.pop().filter(|_| self.work > 0) {
                self.toggle(place);
                path.push((place, choices));
                if self.unbalanced.is_empty() {
                    break path.iter().map(|(place, _)| *place).collect::<Vec<_>>();
                }
                choices = self.choices();
            } else {
                let (place, others) = path.pop()?;
                self.toggle(place);
                choices = others;
            }
        };

        for &place in &found {
            self.toggle(place);
        }
        Some(found)
    }
}
