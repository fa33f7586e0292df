//! The moves that paths through zones are made of, and what each does to a zone.

use std::rc::Rc;

use super::cells::Cell;
use super::zone::{Clock, ZERO, Zone};
use crate::TransitionId;

/// The number of a marking, in the order in which they are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct MarkingId(pub usize);

/// A step from some marking.
#[derive(Debug)]
pub(super) struct Firing {
    pub fired: Box<[TransitionId]>,
    /// An optional transition is among them.
    pub is_optional: bool,
    pub target: MarkingId,
    /// For each clock of the target, the clock whose value it keeps; [`ZERO`] if it is reset.
    pub sources: Box<[Clock]>,
    /// How many clocks there were before.
    pub clocks_before: usize,
}

/// Many more rounds of a cycle, in each of which the clocks that it never resets gain a period.
#[derive(Debug)]
pub(super) struct Repeat {
    pub round: Vec<Move>,
    pub drifting: Vec<Clock>,
    pub period: i64,
    pub times: i64,
}

#[derive(Clone, Debug)]
pub(super) enum Move {
    /// Only the values in this box go on.
    Guard(Cell),
    Fire(Rc<Firing>),
    /// One unit of time passes.
    Tick,
    /// Any time passes, or none, while the values stay in this box.
    Wait(Cell),
    Repeat(Rc<Repeat>),
}

impl Repeat {
    /// The zone so many rounds later.
    pub fn shift(&self, zone: &Zone, rounds: i64) -> Zone {
        zone.shifted(|clock| self.drifting.contains(&clock), self.period * rounds)
    }
}

impl Move {
    pub fn firing(&self) -> Option<&Firing> {
        match self {
            Self::Fire(firing) => Some(firing),
            _ => None,
        }
    }

    /// Where it leads from `zone`.
    pub fn after(&self, zone: Zone) -> Option<Zone> {
        match self {
            Self::Guard(cell) => zone.within(cell),
            Self::Fire(firing) => Some(zone.carried(&firing.sources)),
            Self::Tick => Some(zone.shifted(|_| true, 1)),
            Self::Wait(cell) => zone.within(cell)?.future().within(cell),
            Self::Repeat(repeat) => Some(repeat.shift(&zone, repeat.times)),
        }
    }

    /// From where it can lead into `zone`. The caller must cut off values below 0.
    pub fn before(&self, zone: Zone) -> Option<Zone> {
        match self {
            Self::Guard(cell) => zone.within(cell),
            Self::Fire(firing) => zone.before_carrying(&firing.sources, firing.clocks_before),
            Self::Tick => Some(zone.shifted(|_| true, -1)),
            Self::Wait(cell) => zone.within(cell)?.past().within(cell),
            Self::Repeat(repeat) => Some(repeat.shift(&zone, -repeat.times)),
        }
    }
}

/// The step among the moves of one edge; `None` if the edge is a tick.
pub(super) fn firing_in(moves: &[Move]) -> Option<&Firing> {
    moves.iter().find_map(Move::firing)
}

/// The part of `zone` from which an edge with these moves can be taken.
pub(super) fn guarded(zone: &Zone, moves: &[Move]) -> Option<Zone> {
    match moves.first() {
        Some(Move::Guard(cell)) => zone.clone().within(cell),
        _ => Some(zone.clone()),
    }
}

/// Follows clocks back through a step: each becomes the clock whose value it has kept, or [`ZERO`].
pub(super) fn trace_back(clocks: &mut [Clock], firing: &Firing) {
    for clock in clocks.iter_mut().filter(|clock| **clock != ZERO) {
        *clock = firing.sources[*clock];
    }
}
