//! Signals that each have times of their own, and their merging into steps.

use nces_engine::{Error, Result};

use super::number::{CellReader, has_decimal_mark};
use super::packed::{Sample, Series, Times};
use super::recorder::{Kept, Recorder};

pub(super) struct Channel {
    kept: Kept,
    times: Times,
    series: Series,
    last_cell: String,
    last_line: usize,
    has_decimal_mark: bool,
}

impl Channel {
    pub fn new(kept: Kept) -> Self {
        Self {
            kept,
            last_cell: String::new(),
            times: Times::default(),
            series: Series::default(),
            last_line: 0,
            has_decimal_mark: false,
        }
    }

    /// Whether this is the last sample once more.
    pub fn repeats(&self, time: i128, cell: &str) -> bool {
        self.times.last() == Some(time) && self.last_cell == cell
    }

    pub fn push(&mut self, time: i128, cell: &str, line: usize) -> Result<()> {
        if self.times.last().is_some_and(|last| time < last) {
            return Err(Error::new("time runs backwards here"));
        }

        // These tools never group thousands.
        let mut reader = CellReader {
            decimal_mark: cell.chars().find(|it| ".,".contains(*it)),
        };
        self.series.set(self.times.count, reader.sample(cell, line));
        self.times.push(time);
        cell.clone_into(&mut self.last_cell);
        self.last_line = line;
        self.has_decimal_mark = self.has_decimal_mark || has_decimal_mark(cell);
        Ok(())
    }

    pub fn size(&self) -> usize {
        self.times.size() + self.series.size()
    }

    /// What is known at a time without a sample. The last value lasts no longer than any other did.
    fn between_samples(&self, time: i128) -> Sample {
        match self.times.last() {
            Some(last) if time - last > self.times.longest_interval => Sample::Gap {
                line: self.last_line,
            },
            _ => Sample::Blank,
        }
    }
}

/// Makes a step of each time at which a channel has a sample. `line` is where the samples begin.
pub(super) fn merge(channels: &[Channel], line: usize, recorder: &mut Recorder<'_>) -> Result<()> {
    let mut cursors: Vec<_> = channels
        .iter()
        .map(|channel| {
            channel
                .times
                .iter()
                .zip(channel.series.samples())
                .peekable()
        })
        .collect();

    for channel in channels.iter().filter(|channel| channel.has_decimal_mark) {
        recorder.note_decimal_mark(channel.kept);
    }

    // With no channel wanted, the log must still tell which it has.
    if channels.is_empty() {
        return recorder.step(0, line);
    }

    while let Some(time) = cursors
        .iter_mut()
        .filter_map(|cursor| Some(cursor.peek()?.0))
        .min()
    {
        recorder.step(time, line)?;
        for (channel, cursor) in channels.iter().zip(&mut cursors) {
            let own = cursor.next_if(|&(at, _)| at == time);
            recorder.set(
                channel.kept,
                own.map_or_else(|| channel.between_samples(time), |(_, sample)| sample),
            );
        }
    }
    Ok(())
}
