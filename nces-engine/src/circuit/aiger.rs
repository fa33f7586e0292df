//! Binary AIGER, which other model checkers read.

use super::gates::{Bit, Gate};
use super::sequential::{Circuit, Wire};

impl Circuit {
    /// The cone of `output` as binary AIGER, with that one output and latches that start at 0.
    pub fn to_aiger(&self, output: Bit) -> Vec<u8> {
        let wires = self.cone([output]);
        let next = Vec::from_iter(wires.iter().filter_map(|&wire| match wire {
            Wire::Input(_) => None,
            Wire::Latch(index) => Some(self.next()[index]),
        }));

        // The format numbers the inputs first, then the latches, then the gates.
        let mut variables = vec![0; self.gates.count()];
        let mut ands = Vec::new();
        for gate in self.gates.cone(next.iter().copied().chain([output])) {
            variables[gate.gate_index()] = match self.gates.gate(gate) {
                Gate::False => 0,
                Gate::Leaf(wire) => wires.partition_point(|&other| other <= wire),
                Gate::And(a, b) => {
                    ands.push([gate, a, b]);
                    wires.len() + ands.len()
                }
            };
        }
        let literal = |bit: Bit| 2 * variables[bit.gate_index()] + usize::from(bit.is_negated());

        let mut text = format!(
            "aig {} {} {} 1 {}\n",
            wires.len() + ands.len(),
            wires.len() - next.len(),
            next.len(),
            ands.len()
        );
        for &bit in next.iter().chain([&output]) {
            text += &format!("{}\n", literal(bit));
        }

        let mut bytes = text.into_bytes();
        for and in ands {
            let [gate, a, b] = and.map(literal);
            push_number(&mut bytes, gate - a.max(b));
            push_number(&mut bytes, a.abs_diff(b));
        }
        bytes
    }
}

/// Seven bits a byte, the lowest first. The top bit says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
