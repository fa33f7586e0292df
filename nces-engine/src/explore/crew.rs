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
struct Board {
    waiting: VecDeque<Job>,
    done: BTreeMap<usize, Job>,
    is_closed: bool,
}

#[derive(Default)]
pub(super) struct Crew {
    board: Mutex<Board>,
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

impl Crew {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board
            .lock()
            .expect("no thread panics while it holds the board")
    }

    pub fn post(&self, job: Job) {
        self.board().waiting.push_back(job);
        self.posted.notify_one();
    }

    /// The work of a helper thread, until the crew is dismissed.
    pub fn help<'a>(&self, net: &'a CompiledNet<'a>) {
        let mut expander = Expander::new(net);
        loop {
            let board = self.posted.wait_while(self.board(), |board| {
                board.waiting.is_empty() && !board.is_closed
            });
            let Some(mut job) = board
                .ok()
                .filter(|board| !board.is_closed)
                .and_then(|mut board| board.waiting.pop_front())
            else {
                return;
            };
            job.run(&mut expander, net);
            self.board().done.insert(job.number, job);
            self.finished.notify_one();
        }
    }

    /// The job with this number. Until it is done, this thread does others.
    pub fn collect<'a>(
        &self,
        number: usize,
        expander: &mut Expander<'a>,
        net: &'a CompiledNet<'a>,
    ) -> Job {
        loop {
            let board = self.finished.wait_while(self.board(), |board| {
                board.waiting.is_empty() && !board.done.contains_key(&number)
            });
            let mut board = board.expect("no thread panics while it holds the board");
            if let Some(job) = board.done.remove(&number) {
                return job;
            } else if let Some(mut job) = board.waiting.pop_front() {
                drop(board);
                job.run(expander, net);
                self.board().done.insert(job.number, job);
            }
        }
    }

    pub fn dismiss(&self) {
        self.board().is_closed = true;
        self.posted.notify_all();
    }
}
