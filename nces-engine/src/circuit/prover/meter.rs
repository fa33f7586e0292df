//! Counts work and memory, so that methods can take turns in the same way on every run.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::limits::{Limit, Limits};

/// Work is counted in rough nanoseconds of a release build.
pub const MILLISECOND: u64 = 1_000_000;

/// Below this, it is not worth asking how much memory the machine has.
const LITTLE_MEMORY: u64 = 32 << 20;

/// Why work was broken off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The work that was allowed is done.
    Spent,
    Limit(Limit),
}

/// A handle on the counts that all parts of a prover share.
#[derive(Clone)]
pub struct Meter(Arc<Counts>);

struct Counts {
    limits: Limits,
    spent: AtomicU64,
    /// The value of `spent` at which the present turn ends.
    end: AtomicU64,
    bytes: AtomicU64,
    default_memory: OnceLock<u64>,
}

impl Meter {
    pub fn new(limits: &Limits) -> Self {
        Self(Arc::new(Counts {
            limits: limits.clone(),
            spent: AtomicU64::new(0),
            end: AtomicU64::new(u64::MAX),
            bytes: AtomicU64::new(0),
            default_memory: OnceLock::new(),
        }))
    }

    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    pub fn spent(&self) -> u64 {
        self.0.spent.load(Relaxed)
    }

    /// The work that is left in this turn.
    pub fn left(&self) -> u64 {
        self.0.end.load(Relaxed).saturating_sub(self.spent())
    }

    pub fn charge(&self, work: u64) {
        self.0.spent.store(self.spent() + work, Relaxed);
    }

    /// Fails if the turn is over or a limit is reached.
    pub fn check(&self) -> Result<(), Stop> {
        self.0.limits.poll().map_err(Stop::Limit)?;

        let bytes = self.0.bytes.load(Relaxed);
        let is_full = match self.0.limits.max_memory {
            Some(most) => bytes > most,
            None if bytes < LITTLE_MEMORY => false,
            None => bytes > *self.0.default_memory.get_or_init(Limits::default_memory),
        };

        if is_full {
            Err(Stop::Limit(Limit::Memory))
        } else if self.left() == 0 {
            Err(Stop::Spent)
        } else {
            Ok(())
        }
    }

    /// Lets `job` do at most `work`, and gives `None` if that was too little.
    /// It fails if the turn around this one is over as well.
    pub fn turn<T>(
        &self,
        work: u64,
        job: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer_end = self.0.end.load(Relaxed);
        let end = outer_end.min(self.spent().saturating_add(work));

        self.0.end.store(end, Relaxed);
        let outcome = job();
        self.0.end.store(outer_end, Relaxed);

        match outcome {
            Err(Stop::Spent) if end < outer_end => self.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// Lets a job that may be left undone do `work`, even if the present turn is over.
    pub fn overtime<T>(&self, work: u64, job: impl FnOnce() -> Result<T, Stop>) -> Option<T> {
        let outer_end = self.0.end.swap(self.spent().saturating_add(work), Relaxed);
        let outcome = job();
        self.0.end.store(outer_end, Relaxed);
        outcome.ok()
    }

    pub fn lease(&self) -> Lease {
        Lease {
            meter: self.clone(),
            bytes: 0,
        }
    }
}

/// Memory that counts against the limit until this is dropped.
pub struct Lease {
    meter: Meter,
    bytes: u64,
}

impl Lease {
    pub fn grow(&mut self, bytes: usize) {
        let total = &self.meter.0.bytes;
        total.store(total.load(Relaxed) + bytes as u64, Relaxed);
        self.bytes += bytes as u64;
    }

    pub fn shrink(&mut self, bytes: usize) {
        let bytes = self.bytes.min(bytes as u64);
        self.meter.0.bytes.fetch_sub(bytes, Relaxed);
        self.bytes -= bytes;
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.meter.0.bytes.fetch_sub(self.bytes, Relaxed);
    }
}
