//! Proves that a place is unbounded, by a run that can be repeated for ever and adds tokens each time.

use super::search::Findings;
use super::{Limits, StateId};
use crate::net::FlatTransition;
use crate::step::CompiledNet;
use crate::{Net, PlaceId, State, StepRule};

/// Only so many of a run's last steps are searched.
const LONGEST_ROUND: usize = 2_000;

impl Findings {
    /// A place that the end of the run to `state` shows to be unbounded.
    pub(super) fn growing_place(
        &self,
        compiled: &CompiledNet<'_>,
        state: StateId,
        limits: &Limits,
    ) -> Option<PlaceId> {
        let (net, run) = (
            compiled.net,
            self.runs_to(compiled, &[state], limits).pop()?,
        );
        let states: Vec<&State> = run
            .steps
            .iter()
            .rev()
            .map(|step| &step.state)
            .chain([&run.start])
            .take(LONGEST_ROUND)
            .collect();
        // With this many tokens, more make no difference to any step.
        let mut plenty = vec![0_u64; net.places.len()];
        for (place, weight) in net.transitions.iter().flat_map(FlatTransition::reads) {
            plenty[place.index()] += u64::from(weight.0);
        }
        let (is_monotone, places) = (is_monotone(net), || net.places().map(|(id, _)| id));
        let round = |(end, start): (usize, usize)| {
            let (before, after) = (states[start], states[end]);
            let mut grown = places().filter(|&id| after.tokens(id) > before.tokens(id));
            let covers = places().all(|id| {
                after.tokens(id) >= before.tokens(id) && after.clock(id) == before.clock(id)
            });
            let is_plenty = |id: PlaceId| {
                states[end..=start].iter().all(|state| {
                    u64::from(state.tokens(id).0)
                        >= plenty[id.index()].max(compiled.layout.caps[id.index()].0.min(1))
                })
            };
            (covers && (is_monotone || grown.clone().all(is_plenty)))
                .then(|| grown.next())
                .flatten()
        };
        (0..states.len().min(30))
            .flat_map(|end| (end + 1..states.len()).map(move |start| (end, start)))
            .find_map(round)
    }
}

/// Whether more tokens never take a step away.
fn is_monotone(net: &Net) -> bool {
    let is_plain = |transition: &FlatTransition| {
        transition.sources.is_empty()
            && !transition.firing.greedy
            && transition.firing.sync_set.is_none()
            && transition.firing.priority.0 == 0
    };
    !net.is_timed()
        && net.rules.steps != Some(StepRule::Maximal)
        && net.transitions.iter().all(is_plain)
}
