//! The firing rules taken word for word, over all subsets of the transitions.

use std::collections::{BTreeSet, HashMap};

use nces_engine::module::Mode;
use nces_engine::net::FlatTransition;
use nces_engine::{GreedyRule, Net, StepRule, TimingRule};

/// The tokens and the clock of each place.
pub type State = Vec<(u32, u64)>;
/// A set of transitions, one bit each.
pub type Set = u32;
pub type Edge = (u64, Set, State);
pub type NumberedEdge = (u64, Set, usize);

pub struct Naive<'n> {
    net: &'n Net,
    transitions: Vec<&'n FlatTransition>,
    caps: Vec<u64>,
}

fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |at| set >> at & 1 == 1)
}

impl<'n> Naive<'n> {
    pub fn new(net: &'n Net) -> Self {
        let mut caps = vec![0; net.places().len()];
        for arc in net
            .transitions()
            .flat_map(|(_, transition)| &transition.takes)
        {
            let cap = &mut caps[arc.place.index()];
            *cap = arc
                .interval
                .high
                .map_or(arc.interval.low.0, |high| high.0 + 1)
                .max(*cap);
        }
        Self {
            net,
            transitions: net
                .transitions()
                .map(|(_, transition)| transition)
                .collect(),
            caps,
        }
    }

    /// All states, the initial one first, and for each its edges as delay, step and target.
    pub fn graph(&self) -> (Vec<State>, Vec<Vec<NumberedEdge>>) {
        let mut states: Vec<State> = vec![
            self.net
                .places()
                .map(|(_, place)| (place.tokens.0, 0))
                .collect(),
        ];
        let mut numbers = HashMap::from([(states[0].clone(), 0)]);
        let mut edges = Vec::new();
        while let Some(state) = states.get(edges.len()).cloned() {
            let numbered = self.edges(&state).into_iter().map(|(delay, step, next)| {
                let target = *numbers.entry(next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                (delay, step, target)
            });
            edges.push(numbered.collect());
        }
        (states, edges)
    }

    fn such_that(&self, test: impl Fn(&FlatTransition) -> bool) -> Set {
        self.transitions
            .iter()
            .enumerate()
            .map(|(at, transition)| Set::from(test(transition)) << at)
            .sum()
    }

    fn enabled(&self, state: &State) -> Set {
        self.such_that(|transition| {
            let mut conditions = transition
                .conditions
                .iter()
                .map(|(place, weight)| state[place.index()].0 >= weight.0);
            let any = transition.firing.conditions == Mode::Or && !transition.conditions.is_empty();
            let has = |arc: &nces_engine::net::PreArc| {
                let (tokens, clock) = state[arc.place.index()];
                tokens >= arc.weight.0 && arc.interval.contains(nces_engine::Time(clock))
            };
            transition.takes.iter().all(has)
                && if any {
                    conditions.any(|holds| holds)
                } else {
                    conditions.all(|holds| holds)
                }
        })
    }

    fn spontaneous(&self, state: &State) -> Set {
        self.enabled(state) & self.such_that(|transition| transition.sources.is_empty())
    }

    fn fits(&self, set: Set, state: &State) -> bool {
        let arcs = members(set).flat_map(|at| &self.transitions[at].takes);
        (0..state.len()).all(|place| {
            arcs.clone()
                .filter(|arc| arc.place.index() == place)
                .map(|arc| arc.weight.0)
                .sum::<u32>()
                <= state[place].0
        })
    }

    fn seeds(&self, state: &State) -> Vec<Set> {
        let rules = self.net.rules();
        let enabled = self.spontaneous(state);
        let highest = members(enabled)
            .map(|at| self.transitions[at].firing.priority)
            .max();
        let top =
            enabled & self.such_that(|transition| Some(transition.firing.priority) == highest);
        let greedy = top & self.such_that(|transition| transition.firing.greedy);
        let full =
            |set: Set, pool: Set| members(pool & !set).all(|at| !self.fits(set | 1 << at, state));
        let sync_set = |at: usize| self.transitions[at].firing.sync_set.as_ref();

        let is_seed = |&seed: &Set| {
            let units: BTreeSet<_> = members(seed & !greedy)
                .map(|at| sync_set(at).ok_or(at))
                .collect();
            let mut sync_sets = members(seed).filter_map(sync_set);
            seed & !top == 0
                && self.fits(seed, state)
                && sync_sets.all(|name| {
                    full(
                        seed,
                        top & self.such_that(|other| other.firing.sync_set.as_ref() == Some(name)),
                    )
                })
                && (greedy == 0 || seed & greedy != 0)
                && (rules.greedy != Some(GreedyRule::All) || full(seed & greedy, greedy))
                && (rules.steps != Some(StepRule::Single) || units.len() <= 1)
                && (rules.steps != Some(StepRule::Maximal) || full(seed, top & !greedy))
        };
        (1..=top).filter(is_seed).collect()
    }

    fn steps(&self, state: &State) -> BTreeSet<Set> {
        let mut waiting = self.seeds(state);
        let mut seen = BTreeSet::new();
        let mut steps = BTreeSet::new();
        while let Some(set) = waiting.pop() {
            let forced = self.such_that(|transition| {
                let fired = transition
                    .sources
                    .iter()
                    .filter(|source| set >> source.index() & 1 == 1)
                    .count();
                fired > 0
                    && (transition.firing.events == Mode::Or || fired == transition.sources.len())
            });
            let grown: Vec<Set> = members(forced & self.enabled(state) & !set)
                .map(|at| set | 1 << at)
                .filter(|&set| self.fits(set, state))
                .collect();
            if grown.is_empty() {
                steps.insert(set);
            }
            waiting.extend(grown.into_iter().filter(|&set| seen.insert(set)));
        }
        steps
    }

    fn later(&self, state: &State, delay: u64) -> State {
        state
            .iter()
            .zip(&self.caps)
            .map(|(&(tokens, clock), &cap)| {
                (
                    tokens,
                    if tokens > 0 {
                        cap.min(clock + delay)
                    } else {
                        0
                    },
                )
            })
            .collect()
    }

    fn fire(&self, state: &State, step: Set) -> State {
        let mut next = state.clone();
        for transition in members(step).map(|at| self.transitions[at]) {
            for arc in transition.takes.iter() {
                next[arc.place.index()] = (next[arc.place.index()].0 - arc.weight.0, 0);
            }
            for (place, weight) in transition.gives.iter() {
                next[place.index()] = (next[place.index()].0 + weight.0, 0);
            }
        }
        next
    }

    pub fn edges(&self, state: &State) -> Vec<Edge> {
        let timing = self.net.rules().timing.unwrap_or_default();
        let Some(least) = (0..10).find(|&delay| self.spontaneous(&self.later(state, delay)) != 0)
        else {
            return Vec::new();
        };
        let delay = if timing == TimingRule::Earliest {
            least
        } else {
            0
        };
        let now = self.later(state, delay);
        let mut edges: Vec<Edge> = self
            .steps(&now)
            .into_iter()
            .map(|step| (delay, step, self.fire(&now, step)))
            .collect();
        let enabled = self.spontaneous(state);
        let ticked = self.later(state, 1);
        let disables = timing == TimingRule::Ultimo && enabled & !self.spontaneous(&ticked) != 0;
        if timing != TimingRule::Earliest
            && !disables
            && enabled & self.such_that(|transition| transition.firing.greedy) == 0
        {
            edges.push((1, 0, ticked));
        }
        edges
    }
}
