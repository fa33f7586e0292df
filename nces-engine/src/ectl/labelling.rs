//! The set of states in which a formula holds, by the labelling algorithm of Clarke, Emerson and
//! Sistla (1986): one backward search for each operator.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fixedbitset::FixedBitSet;

use super::syntax::{Atom, Logic, Quantifier, StateFormula, StepFormula, Temporal};
use crate::explore::StateId;
use crate::explore::edges::{Adjacency, Label, LabelId};
use crate::explore::search::Space;
use crate::{Interval, Limit, Limits, Time};

pub(super) type States = FixedBitSet;
pub(super) type Limited<T> = Result<T, Limit>;

/// A complete state graph.
pub(super) struct Graph<'a> {
    pub space: &'a Space<'a>,
    pub forward: &'a Adjacency,
    pub backward: &'a Adjacency,
    pub labels: &'a [Label],
    pub limits: &'a Limits,
}

/// The edges that a transition formula keeps.
pub(super) struct Subgraph<'a> {
    graph: &'a Graph<'a>,
    /// By label: the delay of an edge that is kept.
    delays: Vec<Option<Time>>,
}

impl<'a> Graph<'a> {
    fn len(&self) -> usize {
        self.space.found.store.len()
    }

    fn select(&self, test: impl Fn(StateId) -> bool) -> States {
        let mut states = States::with_capacity(self.len());
        states.extend((0..self.len()).filter(|&state| test(state as StateId)));
        states
    }

    pub fn subgraph(&'a self, steps: &StepFormula) -> Subgraph<'a> {
        let delay = |label: &Label| {
            steps
                .holds(&|id| label.fired.contains(id))
                .then_some(label.delay)
        };
        Subgraph {
            graph: self,
            delays: self.labels.iter().map(delay).collect(),
        }
    }

    pub fn states(&self, formula: &StateFormula) -> Limited<States> {
        self.limits.poll()?;

        let constant = |value| {
            let mut states = States::with_capacity(self.len());
            states.set_range(.., value);
            states
        };
        let fold = |parts: &[StateFormula], start, join: fn(&mut States, &States)| {
            parts.iter().try_fold(constant(start), |mut all, part| {
                join(&mut all, &self.states(part)?);
                Ok(all)
            })
        };

        match formula {
            Logic::Constant(value) => Ok(constant(*value)),
            Logic::Not(inner) => self.states(inner).map(complement),
            Logic::And(parts) => fold(parts, true, States::intersect_with),
            Logic::Or(parts) => fold(parts, false, States::union_with),
            Logic::Equivalent(parts) => fold(parts, true, |all, part| {
                all.symmetric_difference_with(part);
                all.toggle_range(..);
            }),
            Logic::Atom(Atom::Compare(comparison)) => Ok(self.select(|state| {
                comparison.holds(&self.space.net.layout, self.space.found.store.get(state))
            })),
            Logic::Atom(Atom::Temporal(temporal)) => self.temporal(temporal),
        }
    }

    fn temporal(&self, temporal: &Temporal) -> Limited<States> {
        let Temporal {
            quantifier,
            interval,
            ..
        } = *temporal;
        let edges = self.subgraph(&temporal.steps);
        let goal = self.states(&temporal.goal)?;

        // With nothing to hold meanwhile, the operator is `X`: it looks one edge ahead.
        let Some(meanwhile) = &temporal.meanwhile else {
            let good = |(target, delay): (StateId, Time)| {
                goal[target as usize] && interval.contains(delay)
            };
            return Ok(self.select(|state| match quantifier {
                Quantifier::Exists => edges.from(state).any(good),
                Quantifier::All => edges.from(state).all(good),
            }));
        };

        let meanwhile = self.states(meanwhile)?;
        let until = Until {
            edges,
            quantifier,
            meanwhile,
        };
        until.within(goal, interval)
    }
}

pub(super) fn complement(mut states: States) -> States {
    states.toggle_range(..);
    states
}

impl Subgraph<'_> {
    #[inline]
    pub fn keep(&self, (state, label): (StateId, LabelId)) -> Option<(StateId, Time)> {
        Some((state, self.delays[label as usize]?))
    }

    #[inline]
    pub fn from(&self, state: StateId) -> impl Iterator<Item = (StateId, Time)> {
        self.graph
            .forward
            .of(state)
            .filter_map(|edge| self.keep(edge))
    }

    #[inline]
    fn to(&self, state: StateId) -> impl Iterator<Item = (StateId, Time)> {
        self.graph
            .backward
            .of(state)
            .filter_map(|edge| self.keep(edge))
    }
}

struct Until<'a> {
    edges: Subgraph<'a>,
    quantifier: Quantifier,
    meanwhile: States,
}

impl Until<'_> {
    /// The states from which the goal is met at a time in `interval`, on some path or on all.
    fn within(&self, goal: States, interval: Interval) -> Limited<States> {
        if interval.is_always() {
            return Ok(self.reach(goal, self.edges_needed(), |_| true, |_, _, _| {}));
        }

        // Once the interval has opened, all that matters is to meet the goal before it closes.
        let time_to_goal = self.time_to(goal);
        let in_time = |state: StateId, elapsed: Time| {
            time_to_goal[state as usize]
                .is_some_and(|time| interval.high.is_none_or(|high| elapsed + time <= high))
        };
        if interval.low == Time(0) {
            return Ok(self.edges.graph.select(|state| in_time(state, Time(0))));
        }
        self.wait_until(interval.low, in_time)
    }

    /// The states from which the time `low` is reached, and in a state that is then `in_time`.
    ///
    /// Before `low` the goal does not count. One layer of states for each elapsed time below it is
    /// computed from the later layers.
    fn wait_until(&self, low: Time, in_time: impl Fn(StateId, Time) -> bool) -> Limited<States> {
        let graph = self.edges.graph;

        // All delays are multiples of `unit`, so no other time can elapse. With none, `low` never comes.
        let delays = || self.edges.delays.iter().flatten().map(|delay| delay.0);
        let unit = delays().fold(0, gcd);
        if unit == 0 {
            return Ok(States::with_capacity(graph.len()));
        }

        // The next layer comes first. Only those that the longest delay can reach are kept.
        let mut later: VecDeque<States> = VecDeque::new();
        let window = (delays().max().unwrap_or(unit) / unit) as usize;
        let most_bytes = graph.limits.max_memory.unwrap_or(u64::MAX) / 2;
        for layer in (0..low.0.div_ceil(unit)).rev() {
            graph.limits.poll()?;
            if (later.len() * graph.len() / 8) as u64 > most_bytes {
                return Err(Limit::Memory);
            }

            let elapsed = Time(layer * unit);
            let states = self.layer(|target, delay| {
                if elapsed + delay >= low {
                    in_time(target, elapsed + delay)
                } else {
                    later[(delay.0 / unit) as usize - 1][target as usize]
                }
            });
            later.push_front(states);
            later.truncate(window);
        }
        Ok(later.pop_front().unwrap_or_default())
    }

    /// The states that succeed at one moment, given which of the edges with a delay do.
    fn layer(&self, succeeds: impl Fn(StateId, Time) -> bool) -> States {
        let mut needed = self.edges_needed();
        let mut done = States::with_capacity(self.edges.graph.len());
        for state in self.meanwhile.ones() {
            let edges = self.edges.from(state as StateId);
            let good = edges.filter(|&(target, delay)| delay != Time(0) && succeeds(target, delay));
            let before = needed[state];
            needed[state] = before.saturating_sub(good.count() as u32);
            done.set(state, before > 0 && needed[state] == 0);
        }

        // Edges with no delay stay within the layer.
        self.reach(done, needed, |delay| delay == Time(0), |_, _, _| {})
    }

    /// How many of each state's edges must lead into the set before the state joins it; 0 if it never can.
    fn edges_needed(&self) -> Vec<u32> {
        let needed = |state: usize| match self.quantifier {
            _ if !self.meanwhile[state] => 0,
            Quantifier::Exists => 1,
            Quantifier::All => self.edges.from(state as StateId).count() as u32,
        };
        (0..self.meanwhile.len()).map(needed).collect()
    }

    /// Grows `reached` backwards. `visit` sees each edge that counts, once its target has joined.
    fn reach(
        &self,
        mut reached: States,
        mut needed: Vec<u32>,
        follow: impl Fn(Time) -> bool,
        mut visit: impl FnMut(StateId, Time, StateId),
    ) -> States {
        let mut waiting: Vec<StateId> = reached.ones().map(|state| state as StateId).collect();
        for &state in &waiting {
            needed[state as usize] = 0;
        }

        while let Some(target) = waiting.pop() {
            for (source, delay) in self.edges.to(target) {
                let needed = &mut needed[source as usize];
                if *needed > 0 && follow(delay) {
                    visit(source, delay, target);
                    *needed -= 1;
                    if *needed == 0 {
                        reached.insert(source as usize);
                        waiting.push(source);
                    }
                }
            }
        }
        reached
    }

    /// The time to the goal on the quickest path for `E`, and on the slowest for `A`.
    fn time_to(&self, goal: States) -> Vec<Option<Time>> {
        let mut times: Vec<Option<Time>> = (0..goal.len())
            .map(|state| goal[state].then_some(Time(0)))
            .collect();
        match self.quantifier {
            Quantifier::All => self.fill_slowest(goal, &mut times),
            Quantifier::Exists => self.fill_quickest(&goal, &mut times),
        }
        times
    }

    /// A state joins only after all its successors have, so their times are final when they are read.
    fn fill_slowest(&self, goal: States, times: &mut [Option<Time>]) {
        let lengthen = |source: StateId, delay: Time, target: StateId| {
            let by_this_edge = times[target as usize].map(|time| time + delay);
            times[source as usize] = times[source as usize].max(by_this_edge);
        };
        let reached = self.reach(goal, self.edges_needed(), |_| true, lengthen);

        // From the others, some path misses the goal.
        for state in reached.zeroes() {
            times[state] = None;
        }
    }

    /// Dijkstra's algorithm. Edges with no delay, which are most, bypass the heap.
    fn fill_quickest(&self, goal: &States, times: &mut [Option<Time>]) {
        let mut time = Time(0);
        let mut now: Vec<StateId> = goal.ones().map(|state| state as StateId).collect();
        let mut heap = BinaryHeap::new();
        loop {
            while let Some(target) = now.pop() {
                for (source, delay) in self.edges.to(target) {
                    let known = &mut times[source as usize];
                    if self.meanwhile[source as usize]
                        && known.is_none_or(|known| time + delay < known)
                    {
                        *known = Some(time + delay);
                        if delay == Time(0) {
                            now.push(source);
                        } else {
                            heap.push(Reverse((time + delay, source)));
                        }
                    }
                }
            }

            let Some(Reverse((next, state))) = heap.pop() else {
                return;
            };
            time = next;
            // The entry is stale if a quicker path has been found since.
            if times[state as usize] == Some(time) {
                now.push(state);
            }
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
