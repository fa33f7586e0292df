//! Steps of a circuit side by side, as gates with no state. Only what is asked for is built.

use super::facts::{Claim, Facts};
use super::meter::{Lease, Meter};
use crate::circuit::gates::{Bit, Gate, Gates};
use crate::circuit::sequential::{Circuit, Wire};

const GATE_WORK: u64 = 50;
const GATE_BYTES: usize = 56;

/// Marks a gate that has no copy yet.
const MISSING: Bit = Bit::UNUSED;

/// An input in some step, or a latch in the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timed {
    pub step: usize,
    pub wire: Wire,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// The initial state.
    Initial,
    /// Any later state.
    Anywhere,
}

pub struct Unrolling<'a> {
    pub gates: Gates<Timed>,
    circuit: &'a Circuit,
    start: Start,
    /// As in [`Facts`]. Such a latch is replaced, so that equal logic is shared.
    same: Vec<Option<Bit>>,
    /// For each step, the copy of each gate of the circuit.
    copies: Vec<Vec<Bit>>,
    meter: Meter,
    memory: Lease,
}

impl<'a> Unrolling<'a> {
    pub fn new(circuit: &'a Circuit, start: Start, facts: &Facts, meter: &Meter) -> Self {
        Self {
            gates: Gates::default(),
            circuit,
            start,
            same: facts.same.clone(),
            copies: Vec::new(),
            meter: meter.clone(),
            memory: meter.lease(),
        }
    }

    /// The value of a bit of the circuit in a step.
    pub fn at(&mut self, step: usize, bit: Bit) -> Bit {
        while self.copies.len() <= step {
            let count = self.circuit.gates.count();
            self.copies.push(vec![MISSING; count]);
            self.memory.grow(count * size_of::<Bit>());
            self.meter.charge(count as u64 / 2 + GATE_WORK);
        }
        if let Ok(copy) = self.copy(step, bit) {
            return copy;
        }

        let gates_before = self.gates.count();
        let mut copied = 0;
        let mut waiting = vec![(step, bit)];
        while let Some(&(step, bit)) = waiting.last() {
            match self.build(step, bit) {
                Err(needed) => waiting.push(needed),
                Ok(copy) => {
                    self.copies[step][bit.gate_index()] = copy;
                    copied += 1;
                    waiting.pop();
                }
            }
        }

        self.meter.charge(copied * GATE_WORK);
        self.memory
            .grow((self.gates.count() - gates_before) * GATE_BYTES);
        self.copies[step][bit.gate_index()].negated_if(bit.is_negated())
    }

    pub fn all_at(&mut self, step: usize, bits: &[Bit]) -> Vec<Bit> {
        bits.iter().map(|&bit| self.at(step, bit)).collect()
    }

    fn copy(&self, step: usize, bit: Bit) -> Result<Bit, (usize, Bit)> {
        match self.copies[step][bit.gate_index()] {
            MISSING => Err((step, bit)),
            copy => Ok(copy.negated_if(bit.is_negated())),
        }
    }

    /// Copies the gate of `bit`, or says what must be copied first.
    fn build(&mut self, step: usize, bit: Bit) -> Result<Bit, (usize, Bit)> {
        match self.circuit.gates.gate(bit) {
            Gate::False => Ok(Bit::FALSE),
            Gate::And(a, b) => {
                if self.copy(step, b) == Ok(Bit::FALSE) {
                    return Ok(Bit::FALSE);
                }
                let a = self.copy(step, a)?;
                if a == Bit::FALSE {
                    return Ok(Bit::FALSE);
                }
                let b = self.copy(step, b)?;
                Ok(!self.gates.or(!a, !b))
            }
            Gate::Leaf(wire @ Wire::Input(_)) => Ok(self.gates.leaf(Timed { step, wire })),
            Gate::Leaf(wire @ Wire::Latch(latch)) => match self.same[latch] {
                _ if step == 0 && self.start == Start::Initial => Ok(Bit::FALSE),
                Some(other) => self.copy(step, other),
                None if step == 0 => Ok(self.gates.leaf(Timed { step, wire })),
                None => self.copy(step - 1, self.circuit.next()[latch]),
            },
        }
    }

    /// True if the first step leads to a state where `claim` fails.
    ///
    /// That state too is read with its equal latches replaced. So the result is exact only if no
    /// equality fails there, which makes no difference to whether *some* claim fails.
    pub fn breach(&mut self, claim: &Claim) -> Bit {
        match claim {
            &Claim::Same { latch, other } => {
                let own = self.at(0, self.circuit.next()[latch]);
                let other = self.at(1, other);
                self.gates.xor(own, other)
            }
            Claim::Any(bits) => {
                let bits = self.all_at(1, bits);
                !self.gates.any(bits)
            }
        }
    }
}
