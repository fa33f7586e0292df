//! Breadth-first search of the state space.
//!
//! Any thread expands blocks of states, but one thread stores the successors, block by block. So the
//! states have the same numbers, and every result is the same, whatever the number of threads.

use std::ops::ControlFlow;

use super::batch::{Expander, FULL_WORDS};
use super::crew::{Crew, Job};
use super::edges::{Adjacency, Labels};
use super::intake::Intake;
use super::store::Store;
use super::{Limit, Limits, StateId};
use crate::step::{CompiledNet, Flow, Halt, Layout};
use crate::{Net, PlaceId, Time, TransitionId};

/// The states of a block.
const BLOCK: usize = 2_048;
/// So many blocks for each thread are posted ahead.
const BLOCKS_AHEAD: usize = 4;
/// One thread stores for all, and cannot keep up with more.
const MAX_THREADS: usize = 6;
/// Looking for endless growth costs as much as the search so far, so it is done at once only up to here.
const EARLY_STATES: usize = 1 << 16;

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
pub(crate) struct Findings {
    pub store: Store,
    /// The first state at each distance.
    pub levels: Vec<StateId>,
    pub edge_count: u64,
    pub deadlock_count: u64,
    pub deadlocks: Vec<StateId>,
    pub fired: Vec<bool>,
    pub graph: Option<(Adjacency, Labels)>,
}

/// A search that has ended.
pub(crate) struct Space<'n> {
    pub net: CompiledNet<'n>,
    pub found: Findings,
    pub ending: Ending,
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
    /// With a watcher, it goes on in a net that is known to be unbounded: an answer may still come.
    pub fn search(
        net: &'n Net,
        needs: &Needs,
        limits: &Limits,
        watcher: Option<&mut Watcher<'_>>,
    ) -> Self {
        let layout = Layout::new(net, &needs.clocks);
        let (mut store, labels) = (
            Store::new(layout.words),
            needs.edges.as_ref().map(|watch| Labels::new(net, watch)),
        );
        store.insert(&layout.initial_state(net));
        let (fired, graph) = (
            vec![false; net.transitions.len()],
            labels.clone().map(|labels| (Adjacency::default(), labels)),
        );
        let found = Findings {
            store,
            levels: vec![0, 1],
            edge_count: 0,
            deadlock_count: 0,
            deadlocks: Vec::new(),
            fired,
            graph,
        };
        let (is_watched, threads) = (watcher.is_some(), limits.thread_count().min(MAX_THREADS));
        let (mut intake, mut compiled) = (
            Intake::new(found, limits, watcher),
            CompiledNet::new(net, layout),
        );
        let (mut growing, mut has_widened, mut next_look) = (None, false, 0);
        let mut flow = intake.inspect(&compiled.layout);
        while flow.is_ok() {
            let Err(Halt::Overflow(full)) =
                expand_all(&compiled, &mut intake, labels.as_ref(), threads)
            else {
                break;
            };
            intake.roll_back();
            has_widened = true;
            let (states, wider) = (intake.found.store.len(), compiled.layout.widened(full));
            if growing.is_none() && (next_look..EARLY_STATES).contains(&states) {
                (growing, next_look) = (
                    intake.found.growing_place(&compiled, intake.next, limits),
                    2 * states,
                );
            }
            match wider.filter(|_| is_watched || growing.is_none()) {
                Some(wider) if intake.lacks_memory(8 * states * wider.words) => {
                    (intake.ending, flow) =
                        (Some(Ending::Limited(Limit::Memory)), Err(Halt::Stopped))
                }
                Some(wider) => {
                    intake
                        .found
                        .store
                        .repack(wider.words, wider.repacker(&compiled.layout));
                    compiled = CompiledNet::new(net, wider);
                }
                None => {
                    (intake.ending, flow) = (
                        Some(Ending::Limited(Limit::Unbounded(
                            net[growing.unwrap_or(full)].name.clone(),
                        ))),
                        Err(Halt::Stopped),
                    )
                }
            }
        }
        let (mut found, mut ending) = (intake.found, intake.ending.unwrap_or(Ending::Complete));
        if matches!(
            ending,
            Ending::Limited(Limit::States | Limit::Memory | Limit::Timeout)
        ) {
            let last = found.store.len().min(16 * EARLY_STATES) as StateId - 1;
            if let Some(place) = growing.or_else(|| {
                has_widened
                    .then(|| found.growing_place(&compiled, last, limits))
                    .flatten()
            }) {
                ending = Ending::Limited(Limit::Unbounded(net[place].name.clone()));
            }
        }
        if let Some((edges, _)) = found
            .graph
            .as_mut()
            .filter(|(edges, _)| !edges.labels.is_empty())
        {
            edges.labels.resize(edges.states.len(), 0);
        }
        Self {
            net: compiled,
            found,
            ending,
        }
    }
}

/// Expands states until there are no more, the search is ended, or a place overflows.
fn expand_all<'a>(
    net: &'a CompiledNet<'a>,
    intake: &mut Intake<'_, '_>,
    labels: Option<&Labels>,
    threads: usize,
) -> Flow {
    let (crew, layout, mut expander) = (Crew::default(), &net.layout, Expander::new(net));
    let (mut spare, mut helpers) = (Vec::<Job>::new(), 0);
    let (mut handed_out, mut posted, mut collected) = (intake.next as usize, 0, 0);
    let job_bytes = size_of::<u64>() * (FULL_WORDS + BLOCK * layout.words);
    let most_ahead = (BLOCKS_AHEAD * threads).min(intake.batch_bytes / job_bytes);
    std::thread::scope(|scope| {
        let mut work = || loop {
            let mut next_block = |spare: &mut Vec<Job>, store: &Store, least: usize| {
                let states = (store.len() - handed_out).min(BLOCK);
                let mut job = (states >= least)
                    .then(|| spare.pop().unwrap_or_else(|| Job::new(labels.cloned())))?;
                job.states.clear();
                job.states
                    .extend_from_slice(store.range(handed_out, states));
                (job.is_complete, handed_out) = (false, handed_out + states);
                Some(job)
            };
            // A block is cut short only when all before it are stored, so its size does not depend on timing.
            while threads > 1
                && posted - collected < most_ahead
                && let Some(job) = next_block(&mut spare, &intake.found.store, BLOCK)
            {
                crew.post(Job {
                    number: posted,
                    ..job
                });
                posted += 1;
                if helpers + 1 < threads.min(posted - collected) {
                    // If no thread can be had, this one does all the work.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, || crew.help(net));
                    helpers += 1;
                }
            }
            let mut job = if collected < posted {
                collected += 1;
                crew.collect(collected - 1, &mut expander, net)
            } else {
                let Some(job) = next_block(&mut spare, &intake.found.store, 1) else {
                    return Ok(());
                };
                job
            };
            let mut flow = Ok(());
            if !job.is_complete {
                job.batch.clear();
                flow = expander.expand(&job.states, &mut job.batch, &mut |batch| {
                    intake.absorb(batch, layout)
                });
            }
            if flow != Err(Halt::Stopped) {
                intake.absorb(&mut job.batch, layout)?;
            }
            flow?;
            spare.push(job);
        };
        let flow = work();
        crew.dismiss();
        flow
    })
}
