//! States, steps and runs as callers see them.

use std::sync::Arc;

use super::Layout;
use crate::{Net, PlaceId, Time, Tokens, TransitionId};

/// The tokens and clocks of a net at one moment.
#[derive(Clone, Debug)]
pub struct State {
    pub(crate) layout: Arc<Layout>,
    pub(crate) words: Box<[u64]>,
}

impl State {
    /// The tokens on a place.
    pub fn tokens(&self, place: PlaceId) -> Tokens {
        Tokens(self.layout.tokens[place.index()].get(&self.words) as u32)
    }

    /// Whether it has at least as many places as the net.
    #[doc(hidden)]
    pub fn has_places_of(&self, net: &Net) -> bool {
        self.layout.tokens.len() >= net.places.len()
    }

    /// A place's clock. It stops at the largest value that any arc can tell apart.
    pub fn clock(&self, place: PlaceId) -> Time {
        Time(self.layout.clocks[place.index()].get(&self.words))
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        let places = self.layout.tokens.len();
        let same = |place| {
            (self.tokens(place), self.clock(place)) == (other.tokens(place), other.clock(place))
        };
        places == other.layout.tokens.len() && (0..places as u32).map(PlaceId).all(same)
    }
}

/// An edge: time passes, then some transitions fire together. With none it is a tick.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The time that passes first.
    pub delay: Time,
    /// The transitions that fire, in the order of the net.
    pub fired: Vec<TransitionId>,
    /// The state afterwards.
    pub state: State,
}

impl Step {
    pub(crate) fn new(
        delay: Time,
        fired: &[TransitionId],
        layout: &Arc<Layout>,
        next: &[u64],
    ) -> Self {
        let mut fired = fired.to_vec();
        fired.sort_unstable();
        Self {
            delay,
            fired,
            state: State {
                layout: layout.clone(),
                words: next.into(),
            },
        }
    }
}

/// A path from the initial state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The initial state.
    pub start: State,
    /// The steps in order.
    pub steps: Vec<Step>,
    /// If set, `steps[loop_start..]` repeat for ever.
    pub loop_start: Option<usize>,
}

impl Run {
    /// A run of one step in which nothing happens.
    #[doc(hidden)]
    pub fn idle(start: State) -> Self {
        Self {
            steps: vec![Step {
                delay: Time(0),
                fired: Vec::new(),
                state: start.clone(),
            }],
            start,
            loop_start: None,
        }
    }

    /// The state in which the run ends.
    pub fn end(&self) -> &State {
        self.steps.last().map_or(&self.start, |step| &step.state)
    }
}

impl Net {
    /// The state at the start.
    pub fn initial_state(&self) -> State {
        let layout = Layout::new(self, &[]);
        State {
            words: layout.initial_state(self).into(),
            layout: Arc::new(layout),
        }
    }
}
