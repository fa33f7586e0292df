//! A copy of the gates that one bit depends on, in which gates can be taken as constant.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::circuit::gates::{Bit, Gate, Gates};

pub struct Cone {
    /// The leaves are numbered from 0.
    pub gates: Gates<usize>,
    pub root: Bit,
    pub leaves: Vec<Bit>,
    /// For each gate, a bit of the first graph that is equal to it in the case at hand.
    origins: Vec<Bit>,
}

impl Cone {
    pub fn of<L: Copy + Eq + Hash>(gates: &Gates<L>, root: Bit) -> Self {
        Self::copy(gates, root, &FxHashMap::default(), |bit| bit)
    }

    pub fn origin(&self, bit: Bit) -> Bit {
        self.origins[bit.gate_index()].negated_if(bit.is_negated())
    }

    /// What is left of it where `bit` is true.
    pub fn assuming(&self, bit: Bit) -> Self {
        let mut constants = FxHashMap::default();
        let mut waiting = vec![bit];
        while let Some(bit) = waiting.pop() {
            let value = Bit::from(!bit.is_negated());
            if constants.insert(bit.gate_index(), value).is_none()
                && let Gate::And(a, b) = self.gates.gate(bit)
                && !bit.is_negated()
            {
                waiting.extend([a, b]);
            }
        }

        // The second copy leaves out the gates that the constants have made needless.
        let loose = Self::copy(&self.gates, self.root, &constants, |bit| self.origin(bit));
        Self::copy(&loose.gates, loose.root, &FxHashMap::default(), |bit| {
            loose.origin(bit)
        })
    }

    fn copy<L: Copy + Eq + Hash>(
        source: &Gates<L>,
        root: Bit,
        constants: &FxHashMap<usize, Bit>,
        origin: impl Fn(Bit) -> Bit,
    ) -> Self {
        let mut gates = Gates::default();
        let mut leaves = Vec::new();
        let mut origins = vec![Bit::FALSE];
        let mut copies = vec![Bit::FALSE; root.gate_index() + 1];
        let copy_of =
            |copies: &[Bit], bit: Bit| copies[bit.gate_index()].negated_if(bit.is_negated());

        for gate in source.cone([root]) {
            let copy = match (constants.get(&gate.gate_index()), source.gate(gate)) {
                (Some(&constant), _) => constant,
                (None, Gate::False) => Bit::FALSE,
                (None, Gate::Leaf(_)) => {
                    leaves.push(gates.distinct_leaf(leaves.len()));
                    leaves[leaves.len() - 1]
                }
                (None, Gate::And(a, b)) => !gates.or(!copy_of(&copies, a), !copy_of(&copies, b)),
            };
            copies[gate.gate_index()] = copy;
            origins.resize(gates.count(), origin(gate));
        }

        Self {
            root: copy_of(&copies, root),
            gates,
            leaves,
            origins,
        }
    }
}
