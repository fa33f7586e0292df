//! A function block as a subject.

mod domains;
mod narrowing;
mod translate;

use std::path::Path;
use std::time::Duration;

pub use domains::parse_values;
pub(crate) use translate::translate;

use crate::base::Options;
use crate::diagram::Diagram;

/// What a translation is for. That decides which signals it must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Checking the diagram: its lanes are kept.
    Check,
    /// Listing the signals: none is kept.
    Browse,
    /// Running the block by itself: all its outputs are kept.
    Run,
    /// As `Run`, with a port for every bit of an integer input.
    Export,
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub path: &'a Path,
    pub purpose: Purpose,
    pub diagram: Option<&'a Diagram>,
    pub options: &'a Options,
    /// The time unit must divide this.
    pub unit: Option<Duration>,
    pub zero_delays: ZeroDelays,
}

/// What becomes of a timer that is started with a delay of zero or less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ZeroDelays {
    /// It runs for a millisecond, as in FORTE. The time unit must then be fine enough for that.
    LastOneTick,
    /// The block stops with a fault.
    AreFaults,
}
