//! Enabling, steps and time: the firing rules.

mod bit_test;
mod candidates;
mod clusters;
mod compiled;
mod demand;
mod exclusion;
mod field;
mod growth;
mod layout;
mod memo;
mod ranges;
mod seeds;
mod state;
mod thresholds;

pub(crate) use compiled::CompiledNet;
pub(crate) use field::Field;
pub(crate) use layout::Layout;
pub use state::{Run, State, Step};
pub(crate) use thresholds::{Threshold, Thresholds, timed_forced};

use crate::rules::TimingRule;
use crate::{PlaceId, Priority, Time, TransitionId};
use growth::{Growth, Moment};
use memo::Memo;
use seeds::Seeds;

/// Why the edges of a state were not all listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The place needs a wider field.
    Overflow(PlaceId),
    /// The sink asked for it.
    Stopped,
}

pub(crate) type Flow = Result<(), Halt>;

/// Receives the edges of a state.
pub(crate) trait Sink {
    fn edge(&mut self, delay: Time, step: &[TransitionId], next: &[u64]) -> Flow;

    /// An edge with no delay, whose step this stepper has sent before.
    fn edge_again(&mut self, step: &[TransitionId], next: &[u64]) -> Flow {
        self.edge(Time(0), step, next)
    }

    /// The words of a state. A sink that knows them as a constant lets the loops over them unroll.
    fn words(actual: usize) -> usize {
        actual
    }

    /// Called during work that gives no edge.
    fn poll(&mut self) -> Flow {
        Ok(())
    }
}

impl<F: FnMut(Time, &[TransitionId], &[u64]) -> Flow> Sink for F {
    fn edge(&mut self, delay: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        self(delay, step, next)
    }
}

/// Lists the edges of states. It owns all its buffers, so it allocates nothing for an edge.
pub(crate) struct Stepper {
    timing: TimingRule,
    enabled: Vec<TransitionId>,
    later: Vec<u64>,
    seeds: Seeds,
    growth: Growth,
    memo: Memo,
}

impl Stepper {
    pub fn new(net: &CompiledNet<'_>) -> Self {
        Self {
            timing: net.net.rules.timing.unwrap_or_default(),
            enabled: Vec::new(),
            later: vec![0; net.layout.words],
            seeds: Seeds::new(net),
            growth: Growth::new(net),
            memo: Memo::new(&net.layout),
        }
    }

    /// Sends each edge of `state` to `sink`, once, in an order that no widening of the layout changes.
    #[inline(always)]
    pub fn edges(&mut self, net: &CompiledNet<'_>, state: &[u64], sink: &mut impl Sink) -> Flow {
        match self.memo.steps(net, &mut self.growth, state, sink) {
            Some(flow) => flow?,
            None => self.steps(net, state, sink)?,
        }

        if self.timing != TimingRule::Earliest {
            self.later.copy_from_slice(state);
            net.layout.advance(&mut self.later, Time(1));
            if may_tick(net, self.timing, state, &self.later) {
                sink.edge(Time(1), &[], &self.later)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn steps(&mut self, net: &CompiledNet<'_>, state: &[u64], sink: &mut impl Sink) -> Flow {
        let Self {
            timing,
            enabled,
            later,
            seeds,
            growth,
            ..
        } = self;
        let mut now = Moment {
            state,
            delay: Time(0),
        };
        find_enabled(net, state, |_| true, enabled);

        // Under this rule time passes only when nothing is enabled, and then as part of the step.
        if *timing == TimingRule::Earliest && enabled.is_empty() {
            let Some(delay) = least_delay(net, state) else {
                return Ok(());
            };
            later.copy_from_slice(state);
            net.layout.advance(later, delay);
            find_enabled(net, later, |_| true, enabled);
            now = Moment {
                state: later,
                delay,
            };
        }

        seeds.each(net, now.state, enabled, |seed, left| match seed {
            [] => sink.poll(),
            _ => growth.each(net, now, seed, left, sink),
        })
    }

    /// Sends the steps that need no delay to `sink`. An `optional` transition may fire, but hinders
    /// nothing: the steps are those without all of them, and those of each one without the others.
    pub fn steps_now(
        &mut self,
        net: &CompiledNet<'_>,
        state: &[u64],
        optional: &[TransitionId],
        sink: &mut impl Sink,
    ) -> Flow {
        let now = Moment {
            state,
            delay: Time(0),
        };

        for guest in std::iter::once(None).chain(optional.iter().map(Some)) {
            let take_part = |id| guest == Some(&id) || !optional.contains(&id);
            find_enabled(net, state, take_part, &mut self.enabled);

            let has_guest = |seed: &[_]| guest.is_none_or(|guest| seed.contains(guest));
            if !has_guest(&self.enabled) {
                continue;
            }
            self.seeds
                .each(net, state, &mut self.enabled, |seed, left| {
                    if seed.is_empty() || !has_guest(seed) {
                        return sink.poll();
                    }
                    self.growth.each(net, now, seed, left, sink)
                })?;
        }
        Ok(())
    }

    /// Whether a transition that is not `optional` must fire before more time passes.
    pub fn stops_time(
        &mut self,
        net: &CompiledNet<'_>,
        state: &[u64],
        optional: &[TransitionId],
    ) -> bool {
        self.later.copy_from_slice(state);
        net.layout.advance(&mut self.later, Time(1));

        let mut urgent = false;
        net.candidates.each(state, |id| {
            urgent |= !optional.contains(&id)
                && net.enabled(id, state)
                && is_urgent(net, self.timing, id, &self.later);
        });
        urgent
    }
}

/// Of the enabled spontaneous transitions that `take_part`, those of the highest priority.
#[inline]
fn find_enabled(
    net: &CompiledNet<'_>,
    state: &[u64],
    take_part: impl Fn(TransitionId) -> bool,
    enabled: &mut Vec<TransitionId>,
) {
    enabled.clear();
    let mut highest = Priority(i64::MIN);
    net.candidates.each(state, |id| {
        let priority = net.get(id).priority;
        if priority >= highest && take_part(id) && net.enabled(id, state) {
            if priority > highest {
                highest = priority;
                enabled.clear();
            }
            enabled.push(id);
        }
    });

    enabled.sort_unstable_by_key(|&id| net.get(id).rank);
}

fn least_delay(net: &CompiledNet<'_>, state: &[u64]) -> Option<Time> {
    let mut least: Option<Time> = None;
    net.candidates.each(state, |id| {
        if let Some(delay) = net.delay_until_enabled(id, state) {
            least = Some(least.map_or(delay, |least| least.min(delay)));
        }
    });
    least
}

/// Whether a unit of time may pass: some transition can yet fire, and none must fire now.
fn may_tick(net: &CompiledNet<'_>, timing: TimingRule, state: &[u64], later: &[u64]) -> bool {
    let mut alive = false;
    let mut urgent = false;
    net.candidates.each(state, |id| {
        let delay = net.delay_until_enabled(id, state);
        alive |= delay.is_some();
        urgent |= delay == Some(Time(0)) && is_urgent(net, timing, id, later);
    });
    alive && !urgent
}

/// Whether an enabled spontaneous transition keeps time from passing on to the state `later`.
#[inline]
fn is_urgent(net: &CompiledNet<'_>, timing: TimingRule, id: TransitionId, later: &[u64]) -> bool {
    match timing {
        TimingRule::Earliest => true,
        TimingRule::Ultimo => net.get(id).greedy || !net.enabled(id, later),
        TimingRule::Interval => net.get(id).greedy,
    }
}
