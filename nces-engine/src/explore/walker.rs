//! The state graph, built only where it is walked.

use std::sync::Arc;

use super::store::Store;
use super::{Limit, StateId};
use crate::step::{CompiledNet, Halt, Layout, Stepper};
use crate::{Net, PlaceId, State, Step};

/// A state that a [`Walker`] has met. They are numbered from 0 as they are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateNumber(StateId);

impl StateNumber {
    /// The initial state.
    pub const INITIAL: StateNumber = StateNumber(0);

    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Lists the steps of any state that it has met, and tells which of their targets are the same.
pub struct Walker<'n> {
    net: CompiledNet<'n>,
    layout: Arc<Layout>,
    stepper: Stepper,
    store: Store,
}

impl<'n> Walker<'n> {
    /// A walker that has met only the initial state.
    pub fn new(net: &'n Net) -> Self {
        Self::from_state(net, &net.initial_state())
    }

    /// A walker whose state 0 is some other state of the net.
    pub fn from_state(net: &'n Net, state: &State) -> Self {
        let net = CompiledNet::new(net, (*state.layout).clone());
        let mut store = Store::new(state.words.len());
        store.insert(&state.words);
        Self {
            layout: state.layout.clone(),
            stepper: Stepper::new(&net),
            net,
            store,
        }
    }

    /// How many states it has met.
    pub fn states(&self) -> usize {
        self.store.len()
    }

    /// The bytes that they take.
    pub fn bytes(&self) -> usize {
        self.store.bytes()
    }

    /// The tokens and clocks of a state.
    pub fn state(&self, number: StateNumber) -> State {
        State {
            layout: self.layout.clone(),
            words: self.store.get(number.0).into(),
        }
    }

    /// The first `most` steps from a state, each with its target.
    pub fn steps(
        &mut self,
        from: StateNumber,
        most: usize,
    ) -> Result<Vec<(Step, StateNumber)>, Limit> {
        loop {
            let mut steps = Vec::new();
            let layout = &self.layout;
            let flow = self.stepper.edges(
                &self.net,
                self.store.get(from.0),
                &mut |delay, fired: &[_], next: &[u64]| {
                    if steps.len() == most {
                        return Err(Halt::Stopped);
                    }
                    steps.push(Step::new(delay, fired, layout, next));
                    Ok(())
                },
            );

            if let Err(Halt::Overflow(place)) = flow {
                self.widen(place)?;
                continue;
            }

            let with_target = |step: Step| {
                let target = StateNumber(self.store.insert(&step.state.words));
                (step, target)
            };
            return Ok(steps.into_iter().map(with_target).collect());
        }
    }

    /// Gives `place` more bits in all states.
    fn widen(&mut self, place: PlaceId) -> Result<(), Limit> {
        let net = self.net.net;
        let Some(wider) = self.layout.widened(place) else {
            return Err(Limit::Unbounded(net[place].name.clone()));
        };

        self.store.repack(wider.words, wider.repacker(&self.layout));
        self.layout = Arc::new(wider.clone());
        self.net = CompiledNet::new(net, wider);
        self.stepper = Stepper::new(&self.net);
        Ok(())
    }
}

impl Net {
    /// The first `most` steps that can follow a state of this net. There are none if one
    /// would put more than 2³² − 1 tokens on a place.
    pub fn steps_from(&self, state: &State, most: usize) -> Vec<Step> {
        let steps = Walker::from_state(self, state).steps(StateNumber::INITIAL, most);
        steps
            .unwrap_or_default()
            .into_iter()
            .map(|(step, _)| step)
            .collect()
    }
}
