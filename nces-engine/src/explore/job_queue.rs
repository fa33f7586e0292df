//! Shares the expanding of blocks among threads, and gives the batches back in order.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Condvar, Mutex, MutexGuard};

use super::batch::{Batch, Expander};
use super::edges::Labels;
use crate::step::{CompiledNet, Halt};

/// Some consecutive states, and room for their successors.
pub(super) struct Job {
    pub number: usize,
    pub states: Vec<u64>,
    pub batch: Batch,
    /// If not, it met an overflow or too many edges, which only the storing thread can deal with.
    pub is_complete: bool,
}

#[derive(Default)]
struct Jobs {
    waiting: VecDeque<Job>,
    done: BTreeMap<usize, Job>,
    is_closed: bool,
}

#[derive(Default)]
pub(super) struct JobQueue {
    jobs: Mutex<Jobs>,
    posted: Condvar,
    finished: Condvar,
}

impl Job {
    pub fn new(labels: Option<Labels>) -> Self {
        Self {
            number: 0,
            states: Vec::new(),
            batch: Batch {
                labels,
                ..Batch::default()
            },
            is_complete: false,
        }
    }

    fn run<'a>(&mut self, expander: &mut Expander<'a>, net: &'a CompiledNet<'a>) {
        self.is_complete = expander
            .expand(&self.states, &mut self.batch, &mut |_| Err(Halt::Stopped))
            .is_ok();
        if !self.is_complete {
            // It takes what it has seen fire as told, but this batch is thrown away.
            *expander = Expander::new(net);
        }
    }
}

impl JobQueue {
    fn lock(&self) -> MutexGuard<'_, Jobs> {
        self.jobs
            .lock()
            .expect("no thread panics while it holds the lock")
    }

    pub fn post(&self, job: Job) {
        self.lock().waiting.push_back(job);
        self.posted.notify_one();
    }

    /// What a worker thread does, until the queue is closed.
    pub fn work<'a>(&self, net: &'a CompiledNet<'a>) {
        let mut expander = Expander::new(net);
        while let Some(mut job) = self.wait_for_job() {
            job.run(&mut expander, net);
            self.lock().done.insert(job.number, job);
            self.finished.notify_one();
        }
    }

    fn wait_for_job(&self) -> Option<Job> {
        let is_idle = |jobs: &mut Jobs| jobs.waiting.is_empty() && !jobs.is_closed;
        let mut jobs = self.posted.wait_while(self.lock(), is_idle).ok()?;
        if jobs.is_closed {
            return None;
        }
        jobs.waiting.pop_front()
    }

    /// The job with this number. Until it is done, this thread does others.
    pub fn collect<'a>(
        &self,
        number: usize,
        expander: &mut Expander<'a>,
        net: &'a CompiledNet<'a>,
    ) -> Job {
        loop {
            let jobs = self.finished.wait_while(self.lock(), |jobs| {
                jobs.waiting.is_empty() && !jobs.done.contains_key(&number)
            });
            let mut jobs = jobs.expect("no thread panics while it holds the lock");
            if let Some(job) = jobs.done.remove(&number) {
                return job;
            }

            if let Some(mut job) = jobs.waiting.pop_front() {
                drop(jobs);
                job.run(expander, net);
                self.lock().done.insert(job.number, job);
            }
        }
    }

    pub fn close(&self) {
        self.lock().is_closed = true;
        self.posted.notify_all();
    }
}
