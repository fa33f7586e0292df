//! Proves that a place is unbounded, by a run that can be repeated for ever and adds tokens each time.

use super::findings::Findings;
use super::{Limits, StateId};
use crate::net::FlatTransition;
use crate::step::CompiledNet;
use crate::{Net, PlaceId, State, StepRule};

/// Only so many of a run's last steps are searched.
const LONGEST_ROUND: usize = 2_000;
/// A round ends in one of so many last states.
const ENDS_TRIED: usize = 30;

impl Findings {
    /// A place that the end of the run to `state` shows to be unbounded.
    pub(super) fn growing_place(
        &self,
        compiled: &CompiledNet<'_>,
        state: StateId,
        limits: &Limits,
    ) -> Option<PlaceId> {
        let net = compiled.net;
        let run = self.runs_to(compiled, &[state], limits).pop()?;

        // The last state comes first.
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
        let is_monotone = is_monotone(net);
        let places = || net.places().map(|(id, _)| id);

        // The place that grows, if the steps from `start` to `end` can be repeated for ever.
        let round = |(end, start): (usize, usize)| {
            let before = states[start];
            let after = states[end];
            let covers = places().all(|id| {
                after.tokens(id) >= before.tokens(id) && after.clock(id) == before.clock(id)
            });
            if !covers {
                return None;
            }

            // The added tokens must not change the steps. A place with a clock must be marked
            // throughout, or they would make that clock run.
            let is_plenty = |id: PlaceId| {
                let least = plenty[id.index()].max(compiled.layout.caps[id.index()].0.min(1));
                states[end..=start]
                    .iter()
                    .all(|state| u64::from(state.tokens(id).0) >= least)
            };
            let mut grown = places().filter(|&id| after.tokens(id) > before.tokens(id));
            if !is_monotone && !grown.clone().all(is_plenty) {
                return None;
            }
            grown.next()
        };

        (0..states.len().min(ENDS_TRIED))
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
