//! The values of clocks at which the edges of a marking can change.

use super::compiled::CompiledNet;
use crate::net::{FlatTransition, PreArc};
use crate::rules::TimingRule;
use crate::{Net, PlaceId, Time, TransitionId};

/// What can happen may differ between this value of a place's clock and the value before it.
pub(crate) type Threshold = (PlaceId, Time);

/// States with one marking behave alike unless one of these lies between them.
pub(crate) struct Thresholds {
    /// For the steps that can fire.
    pub of_steps: Vec<Threshold>,
    /// For whether time can pass; `None` if it cannot, whatever the clocks say.
    pub of_time: Option<Vec<Threshold>>,
}

fn timed_arcs(transition: &FlatTransition) -> impl Iterator<Item = &PreArc> {
    let arcs = transition.takes.iter();
    arcs.filter(|arc| !arc.interval.is_always())
}

fn is_timed(transition: &FlatTransition) -> bool {
    timed_arcs(transition).next().is_some()
}

/// The forced transitions that have a timed arc.
pub(crate) fn timed_forced(net: &Net) -> Vec<TransitionId> {
    let is_wanted = |it: &FlatTransition| !it.sources.is_empty() && !it.blocked && is_timed(it);
    let wanted = net.transitions().filter(|(_, it)| is_wanted(it));
    wanted.map(|(id, _)| id).collect()
}

fn opening(arc: &PreArc) -> Threshold {
    (arc.place, arc.interval.low)
}

fn last_moment(arc: &PreArc) -> Option<Threshold> {
    Some((arc.place, arc.interval.high?))
}

fn closing(arc: &PreArc) -> Option<Threshold> {
    Some((arc.place, arc.interval.high? + Time(1)))
}

impl Thresholds {
    /// Every threshold that any marking can have.
    pub fn all(net: &Net) -> Vec<Threshold> {
        let mut all = Vec::new();
        for arc in net.transitions.iter().flat_map(timed_arcs) {
            all.push(opening(arc));
            all.extend(last_moment(arc));
            all.extend(closing(arc));
        }
        all
    }

    /// Those of the marking of `state`. `forced` comes from [`timed_forced`].
    pub fn of(
        net: &CompiledNet<'_>,
        state: &[u64],
        optional: &[TransitionId],
        forced: &[TransitionId],
    ) -> Self {
        let mut armed = Vec::new();
        net.candidates.each(state, |id| {
            if net.is_armed(id, state) {
                armed.push(id);
            }
        });
        let binding = armed.iter().copied().filter(|id| !optional.contains(id));

        // A transition that is enabled at all times hides those of a lower priority.
        let always_enabled = binding.clone().filter(|&id| !is_timed(&net.net[id]));
        let highest = always_enabled.map(|id| net.get(id).priority).max();
        let unhidden = armed
            .iter()
            .filter(|&&id| Some(net.get(id).priority) >= highest);
        let forced = forced.iter().filter(|&&id| net.is_armed(id, state));

        let mut of_steps = Vec::new();
        for arc in unhidden
            .chain(forced)
            .flat_map(|&id| timed_arcs(&net.net[id]))
        {
            of_steps.push(opening(arc));
            of_steps.extend(closing(arc));
        }

        Self {
            of_steps,
            of_time: of_time(net.net, binding),
        }
    }
}

/// The thresholds at which one of the `armed` transitions starts or ceases to be urgent.
fn of_time(net: &Net, armed: impl Iterator<Item = TransitionId>) -> Option<Vec<Threshold>> {
    let timing = net.rules.timing.unwrap_or_default();
    let mut thresholds = Vec::new();

    for transition in armed.map(|id| &net[id]) {
        if timing == TimingRule::Earliest || transition.firing.greedy {
            if !is_timed(transition) {
                return None;
            }
            thresholds.extend(timed_arcs(transition).map(opening));
            thresholds.extend(timed_arcs(transition).filter_map(closing));
        } else if timing == TimingRule::Ultimo {
            // It is urgent at the end of one interval, if the others are open by then.
            if timed_arcs(transition).count() > 1 {
                thresholds.extend(timed_arcs(transition).map(opening));
            }
            thresholds.extend(timed_arcs(transition).filter_map(last_moment));
            thresholds.extend(timed_arcs(transition).filter_map(closing));
        }
    }
    Some(thresholds)
}
