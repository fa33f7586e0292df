//! A circuit with state: gates, free inputs, and latches that start at 0.

use super::gates::{Bit, Gate, Gates};
use super::words::Word;

/// What the gates of a [`Circuit`] read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Wire {
    /// It takes any value in each step.
    Input(usize),
    /// It has the value that its next bit had in the step before.
    Latch(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub gates: Gates<Wire>,
    inputs: usize,
    next: Vec<Bit>,
}

/// The value of each gate in one step.
#[derive(Clone, Debug)]
pub struct Frame(Vec<u64>);

impl Frame {
    pub fn bit(&self, bit: Bit) -> bool {
        bit.among(&self.0) & 1 == 1
    }

    /// The word as a number with no sign.
    pub fn word(&self, word: &[Bit]) -> u128 {
        word.iter()
            .rev()
            .fold(0, |number, &bit| number << 1 | u128::from(self.bit(bit)))
    }
}

impl Circuit {
    pub fn input(&mut self) -> Bit {
        self.inputs += 1;
        self.gates.leaf(Wire::Input(self.inputs - 1))
    }

    pub fn input_word(&mut self, bits: usize) -> Word {
        (0..bits).map(|_| self.input()).collect()
    }

    /// A bit of state that starts at `initial`. It keeps its value until [`Self::set_next`] says otherwise.
    pub fn latch(&mut self, initial: bool) -> Bit {
        let latch = self.gates.leaf(Wire::Latch(self.next.len()));
        self.next.push(latch);
        latch.negated_if(initial)
    }

    /// `latch` is a result of [`Self::latch`].
    pub fn set_next(&mut self, latch: Bit, next: Bit) {
        let Gate::Leaf(Wire::Latch(index)) = self.gates.gate(latch) else {
            panic!("only a latch has a next value")
        };
        self.next[index] = next.negated_if(latch.is_negated());
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    /// For each latch, its value in the next step.
    pub fn next(&self) -> &[Bit] {
        &self.next
    }

    /// The inputs and latches that `roots` depend on, in this step or an earlier one.
    pub fn cone(&self, roots: impl IntoIterator<Item = Bit>) -> Vec<Wire> {
        let mut waiting = Vec::from_iter(roots);
        let mut is_seen = vec![false; self.gates.count()];
        let mut wires = Vec::new();

        while let Some(bit) = waiting.pop() {
            if std::mem::replace(&mut is_seen[bit.gate_index()], true) {
                continue;
            }
            match self.gates.gate(bit) {
                Gate::False => {}
                Gate::And(a, b) => waiting.extend([a, b]),
                Gate::Leaf(wire) => {
                    wires.push(wire);
                    if let Wire::Latch(index) = wire {
                        waiting.push(self.next[index]);
                    }
                }
            }
        }
        wires.sort();
        wires
    }

    pub fn initial_state(&self) -> Vec<bool> {
        vec![false; self.next.len()]
    }

    /// Takes one step from `state`, which becomes the next state.
    pub fn step(&self, state: &mut [bool], inputs: &[bool]) -> Frame {
        let frame = Frame(self.gates.evaluate(|wire| match wire {
            Wire::Input(index) => inputs[index].into(),
            Wire::Latch(index) => state[index].into(),
        }));
        for (latch, &next) in state.iter_mut().zip(&self.next) {
            *latch = frame.bit(next);
        }
        frame
    }
}
