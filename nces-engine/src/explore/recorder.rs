//! Records batches in the findings, in order, and watches the limits.

use std::collections::TryReserveError;
use std::ops::ControlFlow;

use super::batch::Batch;
use super::edges::Adjacency;
use super::findings::{Ending, Findings};
use super::room::make_room;
use super::store::Store;
use super::{Limit, Limits, StateId};
use crate::step::{Flow, Halt, Layout};

/// How many deadlocks are remembered.
const DEADLOCKS_KEPT: usize = 20;
/// Kept back from the limit on memory, for the batches and the program itself.
const RESERVE_BYTES: u64 = 64 << 20;
/// The clock is read after about so many edges.
const EDGES_BETWEEN_POLLS: usize = 512;

/// Looks at each new state, and may end the search.
pub(crate) type Watcher<'a> = dyn FnMut(StateId, &Layout, &[u64]) -> ControlFlow<()> + 'a;

pub(super) struct Recorder<'a, 'w> {
    pub found: Findings,
    limits: &'a Limits,
    max_states: u64,
    /// For the tables.
    max_memory: u64,
    /// For the batches that wait to be stored.
    pub batch_bytes: usize,
    watcher: Option<&'a mut Watcher<'w>>,
    /// The states before this one have been expanded.
    pub next: StateId,
    /// The edges of those.
    complete_edges: u64,
    /// The states before this one have been shown to the watcher.
    watched: usize,
    edges_since_poll: usize,
    /// The numbers of those successors of the current batch that have been stored.
    ids: Vec<StateId>,
    /// Set whenever it answers [`Halt::Stopped`].
    pub ending: Option<Ending>,
}

impl<'a, 'w> Recorder<'a, 'w> {
    pub fn new(found: Findings, limits: &'a Limits, watcher: Option<&'a mut Watcher<'w>>) -> Self {
        let max_memory = limits.max_memory.unwrap_or_else(Limits::default_memory);
        let reserve = (max_memory / 4).min(RESERVE_BYTES);

        Self {
            found,
            limits,
            max_states: limits.max_states.unwrap_or(u64::MAX).min(Store::CAPACITY),
            max_memory: max_memory - reserve,
            batch_bytes: (reserve * 3 / 4) as usize,
            watcher,
            next: 0,
            complete_edges: 0,
            watched: 0,
            edges_since_poll: EDGES_BETWEEN_POLLS,
            ids: Vec::new(),
            ending: None,
        }
    }

    /// Takes a batch that goes on where the last one ended, and clears it.
    pub fn record(&mut self, batch: &mut Batch, layout: &Layout) -> Flow {
        if self.make_room_for(batch).is_err() {
            self.ending = Some(Ending::Limited(Limit::Memory));
            return Err(Halt::Stopped);
        }

        self.ids.clear();
        for &(successors, edges) in &batch.ends {
            self.complete_state(self.found.edge_count + u64::from(edges));

            // When a level's last state is expanded, the states stored so far end the next level.
            if self.found.levels.last() == Some(&self.next) {
                self.store_up_to(successors as usize, batch, layout);
                let level_end = self.found.store.len() as StateId;
                if level_end > self.next {
                    self.found.levels.push(level_end);
                }
            }
        }
        self.store_up_to(batch.count, batch, layout);

        self.keep_edges(batch);
        self.found.edge_count += batch.edges as u64;
        for id in &batch.fired {
            self.found.fired[id.index()] = true;
        }

        // A batch that completes no state may have taken long, however few its edges.
        self.edges_since_poll += if batch.ends.is_empty() {
            EDGES_BETWEEN_POLLS
        } else {
            batch.edges
        };
        batch.clear();
        self.inspect(layout)
    }

    /// Notes that the state `next` is expanded, and that its edges end at `edges_end`.
    #[inline]
    fn complete_state(&mut self, edges_end: u64) {
        let found = &mut self.found;
        let has_no_edge = edges_end == self.complete_edges;
        if has_no_edge {
            found.deadlock_count += 1;
            if found.deadlocks.len() < DEADLOCKS_KEPT {
                found.deadlocks.push(self.next);
            }
        }
        if let Some((kept, _)) = &mut found.graph {
            kept.ends.push(edges_end as u32);
        }

        self.complete_edges = edges_end;
        self.next += 1;
    }

    /// Stores those of the batch's first `end` successors that have no number yet.
    #[inline]
    fn store_up_to(&mut self, end: usize, batch: &Batch, layout: &Layout) {
        let successors = &batch.successors[self.ids.len() * layout.words..end * layout.words];
        self.found.store.insert_all(successors, &mut self.ids);
    }

    /// Adds the batch's edges to the graph, if one is kept. They must not have been counted yet.
    fn keep_edges(&mut self, batch: &Batch) {
        let Some((kept, labels)) = &mut self.found.graph else {
            return;
        };
        let Some(own_labels) = &batch.labels else {
            return;
        };

        let targets = batch
            .targets
            .iter()
            .map(|&target| self.ids[target as usize]);
        kept.states.extend(targets);

        // Each batch numbers labels in its own way. The edges between those it lists have label 0.
        let first_edge = self.found.edge_count as usize;
        for &(edge, label) in &batch.labelled {
            let label = &own_labels.all[label as usize];
            kept.labels.resize(first_edge + edge as usize, 0);
            kept.labels.push(labels.number(label.delay, &label.fired));
        }
    }

    /// Fails if the system has less memory to give than the limit allows.
    fn make_room_for(&mut self, batch: &Batch) -> Result<(), TryReserveError> {
        let spare = usize::try_from(self.max_memory)
            .unwrap_or(usize::MAX)
            .saturating_sub(self.bytes_needed());

        self.found.store.make_room(batch.count, spare)?;
        if let Some((kept, _)) = &mut self.found.graph {
            make_room(&mut kept.ends, batch.ends.len(), spare)?;
            make_room(&mut kept.states, batch.targets.len(), spare)?;
        }
        Ok(())
    }

    /// Forgets the edges of a state that was only partly expanded. Its successors stay.
    pub fn roll_back(&mut self) {
        self.found.edge_count = self.complete_edges;
        if let Some((kept, _)) = &mut self.found.graph {
            kept.states.truncate(self.complete_edges as usize);
            kept.labels.truncate(self.complete_edges as usize);
        }
    }

    /// Shows the new states to the watcher, and tests the limits.
    pub fn inspect(&mut self, layout: &Layout) -> Flow {
        let is_answered = self.show_new_states(layout).is_break();
        let limit = self.limit_reached();

        // A state that was seen is an answer, whatever limit was reached with it.
        self.ending = if is_answered {
            Some(Ending::Answered)
        } else {
            limit.map(Ending::Limited)
        };
        match self.ending {
            Some(_) => Err(Halt::Stopped),
            None => Ok(()),
        }
    }

    fn show_new_states(&mut self, layout: &Layout) -> ControlFlow<()> {
        let store = &self.found.store;
        let first_new = std::mem::replace(&mut self.watched, store.len());
        self.limits.monitor.add_states(store.len() - first_new);

        // States beyond the limit are not shown, so an answer does not depend on where a batch ends.
        let allowed = store.len().min(self.max_states as usize);
        if let Some(watcher) = &mut self.watcher {
            for id in first_new as StateId..allowed as StateId {
                watcher(id, layout, store.get(id))?;
            }
        }
        ControlFlow::Continue(())
    }

    fn limit_reached(&mut self) -> Option<Limit> {
        if self.found.store.len() > self.max_states as usize {
            return Some(Limit::States);
        }
        if self.lacks_memory(0) {
            return Some(Limit::Memory);
        }
        if self.edges_since_poll < EDGES_BETWEEN_POLLS {
            return None;
        }

        self.edges_since_poll = 0;
        self.limits.poll().err()
    }

    /// Whether `more` bytes than it has would be too many.
    pub fn lacks_memory(&self, more: usize) -> bool {
        let kept_edges = self
            .found
            .graph
            .as_ref()
            .map_or(0, |(edges, _)| edges.states.len());
        (self.bytes_needed() + more) as u64 > self.max_memory || kept_edges > Adjacency::CAPACITY
    }

    fn bytes_needed(&self) -> usize {
        let Findings {
            store,
            graph,
            levels,
            ..
        } = &self.found;

        // Checking formulas needs the edges once more, reversed, and a few numbers for each state.
        let graph_bytes = graph
            .as_ref()
            .map_or(0, |(edges, _)| 2 * edges.bytes() + 16 * store.len());
        store.bytes() + graph_bytes + 4 * levels.len()
    }
}
