//! A log in memory.

use std::time::Duration;

use nces_engine::Origin;

use super::packed::{Series, Times};
use crate::base::{Sort, Width};
use crate::diagram::Role;
use crate::trace::Ending;

/// Lengths of time, in femtoseconds.
pub(super) const NANOSECOND: u128 = 1_000_000;
pub(super) const MICROSECOND: u128 = 1_000 * NANOSECOND;
pub(super) const MILLISECOND: u128 = 1_000 * MICROSECOND;
pub(super) const SECOND: u128 = 1_000 * MILLISECOND;

/// Signals over time, from a VCD or a CSV file. Each time stamp or row is one step.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub(super) origin: Origin,
    /// The time of each step in ticks; all zero if the log has no time.
    pub(super) times: Times,
    pub(super) first_line: usize,
    pub(super) signals: Vec<Signal>,
    /// `None` if the log has no time.
    pub(crate) timebase: Option<Timebase>,
    /// How long a diagram's time unit is, if that is not the log's own.
    pub(crate) diagram_unit: Option<Duration>,
    /// Only a log that TDE wrote can say that it goes on for ever.
    pub(super) ending: Ending,
    pub(super) is_own: bool,
}

/// What the times of a log count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timebase {
    /// The ticks in one of the log's own units.
    pub ticks_per_unit: u128,
    /// The femtoseconds of a tick, if the log says.
    pub tick: Option<u128>,
}

impl Timebase {
    /// For decimal numbers in a unit of so many femtoseconds. A tick is a billionth of it, or one femtosecond.
    pub(super) fn decimal(unit: Option<u128>) -> Self {
        let ticks_per_unit = unit.unwrap_or(u128::MAX).min(1_000_000_000);
        Self {
            ticks_per_unit,
            tick: unit.map(|unit| unit / ticks_per_unit),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Signal {
    /// With its scopes.
    pub(super) name: String,
    /// What else it is called, such as its name without an address or a unit.
    pub(super) alias: Option<String>,
    /// The index of an earlier signal that always has the same value.
    pub(super) same_as: Option<usize>,
    pub(super) style: Style,
    pub(super) is_integer: bool,
    pub(crate) notation: Notation,
    pub(crate) role: Option<Role>,
    /// Whether its values were read.
    pub(super) is_kept: bool,
    pub(super) series: Series,
}

impl Signal {
    pub(super) fn new(name: impl Into<String>, style: Style) -> Self {
        let series = Series::default();
        Self {
            name: name.into(),
            alias: None,
            same_as: None,
            style,
            is_integer: false,
            notation: Notation::Integers,
            role: None,
            is_kept: false,
            series,
        }
    }

    pub(crate) fn is_event(&self) -> bool {
        self.style == Style::Event
    }

    /// The sort of its values that are whole numbers.
    pub(crate) fn whole_sort(&self) -> Sort {
        const ANY: Width = Width {
            bits: 128,
            signed: true,
        };
        if self.is_integer {
            Sort::Integer(ANY)
        } else {
            Sort::Boolean
        }
    }
}

/// How a signal's numbers are written. One value of a later variant decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Notation {
    Integers,
    /// As `12.0`.
    WholeReals,
    /// As `12.5`.
    Fractions,
}

/// How a signal shows an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// By a rising edge.
    Wire,
    /// By being given a value. It has no level.
    Event,
    /// By a cell that is not zero or empty.
    Column,
}

impl Log {
    /// The greatest number of ticks that divides the time between any two steps.
    pub(crate) fn common_interval(&self) -> u128 {
        self.times.divisor
    }
}
