//! Takes batches into the store, in order, and watches the limits.

use std::collections::TryReserveError;
use std::ops::ControlFlow;

use super::batch::Batch;
use super::edges::Adjacency;
use super::room::make_room;
use super::search::{Ending, Findings, Watcher};
use super::store::Store;
use super::{Limit, Limits, StateId};
use crate::step::{Flow, Halt, Layout};

/// How many deadlocks are remembered.
const DEADLOCKS_KEPT: usize = 20;
/// Kept back from the limit on memory, for the batches and the program itself.
const RESERVE_BYTES: u64 = 64 << 20;
/// The clock is read after about so many edges.
const EDGES_BETWEEN_POLLS: usize = 512;

pub(super) struct Intake<'a, 'w> {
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
    ids: Vec<StateId>,
    pub ending: Option<Ending>,
}

impl<'a, 'w> Intake<'a, 'w> {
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
    pub fn absorb(&mut self, batch: &mut Batch, layout: &Layout) -> Flow {
        if self.make_room_for(batch).is_err() {
            self.ending = Some(Ending::Limited(Limit::Memory));
            return Err(Halt::Stopped);
        }

        let (found, mut stored) = (&mut self.found, 0);
        self.ids.clear();
        let mut store_up_to = |store: &mut Store, end: usize| {
            store.insert_all(
                &batch.successors
                    [std::mem::replace(&mut stored, end) * layout.words..end * layout.words],
                &mut self.ids,
            );
        };
        for &(successors, edges) in &batch.ends {
            let edges = found.edge_count + u64::from(edges);
            if std::mem::replace(&mut self.complete_edges, edges) == edges {
                found.deadlock_count += 1;
                found
                    .deadlocks
                    .extend((found.deadlocks.len() < DEADLOCKS_KEPT).then_some(self.next));
            }
            if let Some((kept, _)) = &mut found.graph {
                kept.ends.push(edges as u32);
            }
            self.next += 1;
            if found.levels.last() == Some(&self.next) {
                store_up_to(&mut found.store, successors as usize);
                found
                    .levels
                    .extend(Some(found.store.len() as StateId).filter(|&end| end > self.next));
            }
        }
        store_up_to(&mut found.store, batch.count);
        if let (Some((kept, labels)), Some(own_labels)) = (&mut found.graph, &batch.labels) {
            kept.states.extend(
                batch
                    .targets
                    .iter()
                    .map(|&target| self.ids[target as usize]),
            );
            for &(edge, label) in &batch.labelled {
                let label = &own_labels.all[label as usize];
                kept.labels
                    .resize(found.edge_count as usize + edge as usize, 0);
                kept.labels.push(labels.number(label.delay, &label.fired));
            }
        }
        batch
            .fired
            .iter()
            .for_each(|id| found.fired[id.index()] = true);
        found.edge_count += batch.edges as u64;
        self.edges_since_poll += if batch.ends.is_empty() {
            EDGES_BETWEEN_POLLS
        } else {
            batch.edges
        };
        batch.clear();
        self.inspect(layout)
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
        let (store, mut ending) = (&self.found.store, None);
        let allowed = store.len().min(self.max_states as usize);
        self.limits.monitor.add_states(store.len() - self.watched);
        let mut new =
            std::mem::replace(&mut self.watched, store.len()) as StateId..allowed as StateId;
        if let Some(watcher) = &mut self.watcher
            && new.any(|id| watcher(id, layout, store.get(id)) == ControlFlow::Break(()))
        {
            ending = Some(Ending::Answered);
        }
        let limit = if allowed < store.len() {
            Some(Limit::States)
        } else {
            self.lacks_memory(0).then_some(Limit::Memory)
        };
        let polled = (self.edges_since_poll >= EDGES_BETWEEN_POLLS)
            .then(|| self.limits.poll().err())
            .inspect(|_| self.edges_since_poll = 0);
        self.ending = ending.or(limit.or(polled.flatten()).map(Ending::Limited));
        if self.ending.is_some() {
            Err(Halt::Stopped)
        } else {
            Ok(())
        }
    }

    /// Whether `more` bytes than it has would be too many.
    pub fn lacks_memory(&self, more: usize) -> bool {
        (self.bytes_needed() + more) as u64 > self.max_memory
            || self
                .found
                .graph
                .as_ref()
                .is_some_and(|(edges, _)| edges.states.len() > Adjacency::CAPACITY)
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
