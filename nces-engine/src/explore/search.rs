//! Breadth-first search of the state space.

use std::ops::ControlFlow;

use super::edges::{Adjacency, Labels};
use super::store::Store;
use super::{Limit, Limits, StateId};
use crate::step::{CompiledNet, Flow, Halt, Layout, Sink, Stepper};
use crate::{Net, PlaceId, Time, TransitionId};

/// How many deadlocks are remembered.
const DEADLOCKS_KEPT: usize = 20;
/// Successors are stored, and limits tested, in batches of this many.
const BATCH: usize = 512;

/// Looks at each new state, and may end the search.
pub(crate) type Watcher<'a> = dyn FnMut(StateId, &Layout, &[u64]) -> ControlFlow<()> + 'a;

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Complete,
    /// The watcher saw what it was looking for.
    Answered,
    Limited(Limit),
}

/// The states found so far, in order of distance from the initial one.
pub(crate) struct Space<'n> {
    pub net: CompiledNet<'n>,
    pub store: Store,
    /// The first state at each distance.
    pub levels: Vec<StateId>,
    pub edge_count: u64,
    pub deadlock_count: u64,
    pub deadlocks: Vec<StateId>,
    pub fired: Vec<bool>,
    pub graph: Option<(Adjacency, Labels)>,
    pub ending: Ending,
}

/// Takes successors from the stepper into the store.
struct Intake<'a> {
    store: &'a mut Store,
    layout: &'a Layout,
    graph: Option<&'a mut (Adjacency, Labels)>,
    fired: &'a mut [bool],
    edge_count: &'a mut u64,
    guard: &'a mut Guard,
    watcher: &'a mut Watcher<'a>,
    batch: Vec<u64>,
    polls: usize,
    ending: Option<Ending>,
}

struct Guard {
    limits: Limits,
    max_states: u64,
    max_memory: u64,
    /// The states before this one have been shown to the watcher.
    watched: usize,
}

impl Intake<'_> {
    fn flush(&mut self) -> Flow {
        for state in self.batch.chunks_exact(self.layout.words) {
            let id = self.store.insert(state);
            if let Some((edges, _)) = &mut self.graph {
                edges.states.push(id);
            }
        }
        self.batch.clear();
        self.ending = self.inspect().err();
        if self.ending.is_some() { Err(Halt::Stopped) } else { Ok(()) }
    }

    fn inspect(&mut self) -> Result<(), Ending> {
        let guard = &mut *self.guard;
        guard.limits.monitor.add_states(self.store.len() - guard.watched);
        for id in std::mem::replace(&mut guard.watched, self.store.len())..self.store.len() {
            if id as u64 >= guard.max_states {
                return Err(Ending::Limited(Limit::States));
            }
            if (self.watcher)(id as StateId, self.layout, self.store.get(id as StateId)).is_break() {
                return Err(Ending::Answered);
            }
        }
        // Checking formulas needs the edges once more, reversed, and a few numbers for each state.
        let (graph_bytes, edges) = match &self.graph {
            Some((edges, _)) => (2 * edges.bytes() + 16 * self.store.len(), edges.states.len()),
            None => (0, 0),
        };
        if (self.store.bytes() + graph_bytes) as u64 > guard.max_memory || edges > Adjacency::CAPACITY {
            return Err(Ending::Limited(Limit::Memory));
        }
        guard.limits.poll().map_err(Ending::Limited)
    }
}

impl Sink for Intake<'_> {
    #[inline]
    fn edge(&mut self, delay: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        step.iter().for_each(|id| self.fired[id.index()] = true);
        if let Some((edges, labels)) = &mut self.graph {
            let label = labels.number(delay, step);
            if label != 0 {
                edges.labels.resize(*self.edge_count as usize, 0);
                edges.labels.push(label);
            }
        }
        *self.edge_count += 1;
        self.batch.extend_from_slice(next);
        if self.batch.len() >= BATCH * next.len() { self.flush() } else { Ok(()) }
    }

    fn poll(&mut self) -> Flow {
        self.polls += 1;
        if self.polls.is_multiple_of(BATCH) { self.flush() } else { Ok(()) }
    }
}

/// What a search must keep beyond the states.
#[derive(Default)]
pub(crate) struct Needs {
    /// Keep the edges, labelled with these transitions.
    pub edges: Option<Vec<TransitionId>>,
    /// Let these clocks count at least so far.
    pub clocks: Vec<(PlaceId, Time)>,
}

impl<'n> Space<'n> {
    pub fn search(net: &'n Net, needs: &Needs, limits: &Limits, watcher: &mut Watcher<'_>) -> Self {
        let layout = Layout::new(net, &needs.clocks);
        let mut store = Store::new(layout.words);
        store.insert(&layout.initial_state(net));
        let mut space = Self {
            net: CompiledNet::new(net, layout),
            store,
            levels: vec![0, 1],
            edge_count: 0,
            deadlock_count: 0,
            deadlocks: Vec::new(),
            fired: vec![false; net.transitions.len()],
            graph: needs.edges.as_ref().map(|watch| (Adjacency::default(), Labels::new(net, watch))),
            ending: Ending::Complete,
        };
        let mut guard = Guard {
            limits: limits.clone(),
            max_states: limits.max_states.unwrap_or(u64::MAX).min(Store::CAPACITY),
            max_memory: limits.max_memory.unwrap_or_else(Limits::default_memory),
            watched: 0,
        };
        let mut next = 0;
        while let Some(full) = space.expand_from(&mut next, &mut guard, watcher) {
            let Some(wider) = space.net.layout.widened(full) else {
                space.ending = Ending::Limited(Limit::Unbounded(net[full].name.clone()));
                break;
            };
            space.store.repack(wider.words, |old, new| wider.repack(&space.net.layout, old, new));
            space.net = CompiledNet::new(net, wider);
        }
        if let Some((edges, _)) = space.graph.as_mut().filter(|(edges, _)| !edges.labels.is_empty()) {
            edges.labels.resize(edges.states.len(), 0);
        }
        space
    }

    /// Expands states until the search ends, or until the returned place overflows in state `next`.
    fn expand_from(&mut self, next: &mut StateId, guard: &mut Guard, watcher: &mut Watcher<'_>) -> Option<PlaceId> {
        let mut stepper = Stepper::new(&self.net);
        let mut state = vec![0; self.net.layout.words];
        let mut intake = Intake {
            store: &mut self.store,
            layout: &self.net.layout,
            graph: self.graph.as_mut(),
            fired: &mut self.fired,
            edge_count: &mut self.edge_count,
            guard,
            watcher: &mut |id, layout, state| watcher(id, layout, state),
            batch: Vec::new(),
            polls: 0,
            ending: None,
        };
        let mut flow = intake.flush();
        while flow.is_ok() {
            if Some(&*next) == self.levels.last() {
                flow = intake.flush();
                if intake.store.len() == *next as usize || flow.is_err() {
                    break;
                }
                self.levels.push(intake.store.len() as StateId);
            }
            state.copy_from_slice(intake.store.get(*next));
            let edges_before = *intake.edge_count;
            flow = stepper.edges(&self.net, &state, &mut intake);
            if let Err(Halt::Overflow(place)) = flow
                && intake.flush().is_ok()
            {
                *intake.edge_count = edges_before;
                if let Some((edges, _)) = intake.graph {
                    edges.states.truncate(edges_before as usize);
                    edges.labels.truncate(edges_before as usize);
                }
                return Some(place);
            }
            if flow.is_ok() && *intake.edge_count == edges_before {
                self.deadlock_count += 1;
                if self.deadlocks.len() < DEADLOCKS_KEPT {
                    self.deadlocks.push(*next);
                }
            }
            if let Some((edges, _)) = &mut intake.graph {
                edges.ends.push(*intake.edge_count as u32);
            }
            *next += 1;
        }
        self.ending = intake.ending.unwrap_or(Ending::Complete);
        None
    }
}
