//! Cuts the states that wait into blocks, has them expanded, and records the results in order.
//!
//! Any thread expands blocks of states, but one thread stores the successors, block by block. So the
//! states have the same numbers, and every result is the same, whatever the number of threads.

use std::thread::{self, Scope};

use super::batch::{Expander, FULL_WORDS};
use super::edges::Labels;
use super::job_queue::{Job, JobQueue};
use super::recorder::Recorder;
use super::store::Store;
use crate::step::{CompiledNet, Flow, Halt};

/// The states of a block.
const BLOCK: usize = 2_048;
/// So many blocks for each thread are posted ahead.
const BLOCKS_AHEAD: usize = 4;

/// Expands states until there are no more, the search is ended, or a place overflows.
pub(super) fn expand_all<'a>(
    net: &'a CompiledNet<'a>,
    recorder: &mut Recorder<'_, '_>,
    labels: Option<&Labels>,
    threads: usize,
) -> Flow {
    let queue = JobQueue::default();
    let job_bytes = size_of::<u64>() * (FULL_WORDS + BLOCK * net.layout.words);
    let mut schedule = Schedule {
        net,
        queue: &queue,
        labels,
        expander: Expander::new(net),
        threads,
        workers: 0,
        most_ahead: (BLOCKS_AHEAD * threads).min(recorder.batch_bytes / job_bytes),
        spare: Vec::new(),
        handed_out: recorder.next as usize,
        posted: 0,
        collected: 0,
    };

    thread::scope(|scope| {
        let flow = schedule.run(recorder, scope);
        queue.close();
        flow
    })
}

/// The state of the thread that stores.
struct Schedule<'a> {
    net: &'a CompiledNet<'a>,
    queue: &'a JobQueue,
    labels: Option<&'a Labels>,
    expander: Expander<'a>,
    /// The most threads, with this one.
    threads: usize,
    /// The other threads that have been started.
    workers: usize,
    /// The most jobs that may be posted and not yet collected.
    most_ahead: usize,
    /// Recorded jobs, whose buffers are used again.
    spare: Vec<Job>,
    /// The states before this one have been put in a block.
    handed_out: usize,
    posted: usize,
    collected: usize,
}

impl<'a> Schedule<'a> {
    fn run<'s>(&mut self, recorder: &mut Recorder<'_, '_>, scope: &'s Scope<'s, '_>) -> Flow
    where
        'a: 's,
    {
        loop {
            self.post_full_blocks(&recorder.found.store, scope);
            let Some(mut job) = self.next_in_order(&recorder.found.store) else {
                return Ok(());
            };

            self.record(&mut job, recorder)?;
            self.spare.push(job);
        }
    }

    /// Gives work to the other threads, and starts them as it is needed.
    fn post_full_blocks<'s>(&mut self, store: &Store, scope: &'s Scope<'s, '_>)
    where
        'a: 's,
    {
        while self.threads > 1
            && self.posted - self.collected < self.most_ahead
            && let Some(mut job) = self.next_block(store, BLOCK)
        {
            job.number = self.posted;
            self.queue.post(job);
            self.posted += 1;

            if self.workers + 1 < self.threads.min(self.posted - self.collected) {
                let Self { queue, net, .. } = *self;
                // If no thread can be had, this one does all the work.
                let _ = thread::Builder::new().spawn_scoped(scope, move || queue.work(net));
                self.workers += 1;
            }
        }
    }

    /// The oldest job that was posted, or else a new one. `None` when all states are expanded.
    fn next_in_order(&mut self, store: &Store) -> Option<Job> {
        if self.collected == self.posted {
            // A block is cut short only when all before it are stored, so its size does not
            // depend on timing.
            return self.next_block(store, 1);
        }

        let job = self
            .queue
            .collect(self.collected, &mut self.expander, self.net);
        self.collected += 1;
        Some(job)
    }

    /// A job for the next states, if at least `least` are waiting.
    fn next_block(&mut self, store: &Store, least: usize) -> Option<Job> {
        let count = (store.len() - self.handed_out).min(BLOCK);
        if count < least {
            return None;
        }

        let mut job = self
            .spare
            .pop()
            .unwrap_or_else(|| Job::new(self.labels.cloned()));
        job.states.clear();
        job.states
            .extend_from_slice(store.range(self.handed_out, count));
        job.is_complete = false;
        self.handed_out += count;
        Some(job)
    }

    /// Stores a job's successors. One that is not complete is first expanded here, from its start.
    fn record(&mut self, job: &mut Job, recorder: &mut Recorder<'_, '_>) -> Flow {
        let layout = &self.net.layout;
        let mut flow = Ok(());
        if !job.is_complete {
            job.batch.clear();
            flow = self
                .expander
                .expand(&job.states, &mut job.batch, &mut |batch| {
                    recorder.record(batch, layout)
                });
        }

        // What came before an overflow is kept. After a stop the recorder takes no more.
        if flow != Err(Halt::Stopped) {
            recorder.record(&mut job.batch, layout)?;
        }
        flow
    }
}
