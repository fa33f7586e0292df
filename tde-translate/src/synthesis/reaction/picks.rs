//! The circuit's inputs, by what they choose. Two machines that are compared share them.

use std::collections::HashMap;

use nces_engine::circuit::{Bit, Circuit, Word};

use crate::machine::TimerId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pick {
    /// The value at power-up of the data input with this number.
    First(usize),
    Later(usize),
    Wait,
    Cause,
    /// Whether a timer expires together with so many others.
    Gathering(TimerId, usize),
    /// Something that the observer chooses.
    Observed,
}

#[derive(Default)]
pub(crate) struct Picks {
    /// `None` if each is made anew.
    shared: Option<HashMap<(Pick, usize), Bit>>,
    /// A wait has at least so many bits.
    pub wait_bits: usize,
}

impl Picks {
    /// Only for machines in which no input races with a timer, since each pick is then made once a step.
    pub fn shared(wait_bits: usize) -> Self {
        Self {
            shared: Some(HashMap::new()),
            wait_bits,
        }
    }

    pub fn word(&mut self, circuit: &mut Circuit, pick: Pick, bits: usize) -> Word {
        match &mut self.shared {
            Some(known) => (0..bits)
                .map(|at| *known.entry((pick, at)).or_insert_with(|| circuit.input()))
                .collect(),
            None => circuit.input_word(bits),
        }
    }
}
