//! Builds a log step by step, and keeps only the values that are wanted.

use nces_engine::{Error, Limit, Limits, Origin, Result};

use super::names::Wanted;
use super::number::has_decimal_mark;
use super::packed::Sample;
use super::store::{Log, Notation, Signal};

/// The steps between two looks at the limits.
pub(super) const STEPS_PER_POLL: usize = 4096;

/// A signal whose values are kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kept(usize);

pub(super) struct Recorder<'a> {
    pub log: Log,
    wanted: &'a Wanted,
    limits: &'a Limits,
    max_memory: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(origin: Origin, wanted: &'a Wanted, limits: &'a Limits) -> Self {
        let max_memory = limits.max_memory.unwrap_or_else(Limits::default_memory);
        Self {
            log: Log {
                origin,
                ..Log::default()
            },
            wanted,
            limits,
            max_memory,
        }
    }

    /// Adds a signal. One that is not wanted is known only by its name.
    pub fn declare(&mut self, signal: Signal) -> Option<Kept> {
        let kept = self
            .wanted
            .includes(&signal)
            .then_some(Kept(self.log.signals.len()));
        self.log.signals.push(Signal {
            is_kept: kept.is_some(),
            ..signal
        });
        kept
    }

    /// Begins the next step.
    pub fn step(&mut self, time: i128, line: usize) -> Result<()> {
        match self.log.times.last() {
            None => self.log.first_line = line,
            Some(last) if time < last => {
                return Err(self
                    .log
                    .origin
                    .at_line(line)
                    .error("time runs backwards here"));
            }
            Some(_) => {}
        }

        self.log.times.push(time);
        if self.log.times.count.is_multiple_of(STEPS_PER_POLL) {
            self.poll(0)?;
        }
        Ok(())
    }

    /// Sets a signal from the present step on.
    pub fn set(&mut self, kept: Kept, sample: Sample) {
        let signal = &mut self.log.signals[kept.0];
        signal.is_integer |= matches!(sample, Sample::Whole(value) if !(0..=1).contains(&value.0));
        if matches!(sample, Sample::Real { .. }) {
            signal.notation = Notation::Fractions;
        }
        signal.series.set(self.log.times.count - 1, sample);
    }

    /// As [`Self::set`], for the sample that was read from `cell`.
    pub fn set_from(&mut self, kept: Kept, sample: Sample, cell: &str) {
        if self.log.signals[kept.0].notation == Notation::Integers && has_decimal_mark(cell) {
            self.note_decimal_mark(kept);
        }
        self.set(kept, sample);
    }

    pub fn note_decimal_mark(&mut self, kept: Kept) {
        let notation = &mut self.log.signals[kept.0].notation;
        *notation = Notation::WholeReals.max(*notation);
    }

    /// Fails at a limit. The reader itself holds `other_bytes`.
    pub fn poll(&self, other_bytes: usize) -> Result<()> {
        let values: usize = self
            .log
            .signals
            .iter()
            .map(|signal| signal.series.size())
            .sum();
        if (values + self.log.times.size() + other_bytes) as u64 > self.max_memory {
            return Err(Error::ended_by(Limit::Memory));
        }
        self.limits.poll().map_err(Error::ended_by)
    }
}
