//! Boolean functions as a graph of AND gates with negated edges, in which equal gates are shared.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::ops::Not;

use crate::machine::{RefusalId, VarId};

/// One bit of a variable, the lowest being 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateBit(pub VarId, pub u32);

/// A gate's output, or its negation: twice the gate's index, plus 1 if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(u32);

impl Bit {
    pub const FALSE: Bit = Bit(0);
    pub const TRUE: Bit = Bit(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn gate_index(self) -> usize {
        self.0 as usize / 2
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    /// Its value before the step.
    State(StateBit),
    /// A bit of a value that has no translation.
    Unknown(RefusalId),
    And(Bit, Bit),
}

#[derive(Clone, Debug)]
pub(super) struct Circuit {
    gates: Vec<Gate>,
    shared: HashMap<Gate, Bit>,
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            gates: vec![Gate::False],
            shared: HashMap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, bit: Bit) -> Gate {
        self.gates[bit.gate_index()]
    }

    /// The gate's output. An equal gate is used again, but no two unknown bits are taken to be equal.
    pub fn add(&mut self, gate: Gate) -> Bit {
        let fresh = Bit(self.gates.len() as u32 * 2);
        if !matches!(gate, Gate::Unknown(_)) {
            match self.shared.entry(gate) {
                Entry::Occupied(known) => return *known.get(),
                Entry::Vacant(slot) => slot.insert(fresh),
            };
        }

        self.gates.push(gate);
        fresh
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        // The constants are the lowest bits, and a gate is higher than its inputs. So it is enough
        // to ask whether `low` is a constant, or an input of `high`.
        let low = a.min(b);
        let high = a.max(b);
        if low == Bit::FALSE || low == !high {
            return Bit::FALSE;
        }
        if low == Bit::TRUE || low == high {
            return high;
        }

        if let Gate::And(first, second) = self.gate(high) {
            let has_input = |bit: Bit| bit == first || bit == second;
            // x & (!x & y) = false
            if !high.is_negated() && has_input(!low) {
                return Bit::FALSE;
            }
            // x & (x & y) = x & y
            if !high.is_negated() && has_input(low) {
                return high;
            }
            // x & !(!x & y) = x
            if high.is_negated() && has_input(!low) {
                return low;
            }
        }
        self.add(Gate::And(low, high))
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        // Where the two ways of a branch meet again, the branch's condition drops out:
        // (x & c) | (x & !c) = x
        if let Some([p, q]) = self.conjuncts(a)
            && let Some(of_b) = self.conjuncts(b)
        {
            for (common, condition) in [(p, q), (q, p)] {
                if of_b == [common, !condition] || of_b == [!condition, common] {
                    return common;
                }
            }
        }
        !self.and(!a, !b)
    }

    /// The two bits that `bit` is the AND of, if it is one.
    fn conjuncts(&self, bit: Bit) -> Option<[Bit; 2]> {
        match self.gate(bit) {
            Gate::And(first, second) if !bit.is_negated() => Some([first, second]),
            _ => None,
        }
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter()
            .fold(Bit::FALSE, |so_far, bit| self.or(so_far, bit))
    }

    pub fn choose(&mut self, condition: Bit, yes: Bit, no: Bit) -> Bit {
        if yes == no {
            return yes;
        }
        if yes == Bit::TRUE {
            return self.or(condition, no);
        }
        if no == Bit::TRUE {
            return self.or(!condition, yes);
        }

        let taken = self.and(condition, yes);
        let other = self.and(!condition, no);
        self.or(taken, other)
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        self.choose(a, !b, b)
    }

    /// The state bits that `roots` depend on, or the first refusal among them.
    pub fn support(
        &self,
        roots: impl IntoIterator<Item = Bit>,
    ) -> Result<Vec<StateBit>, RefusalId> {
        let mut waiting = Vec::from_iter(roots);
        let mut seen = HashSet::new();
        let mut bits = Vec::new();
        let mut refusals = Vec::new();

        while let Some(bit) = waiting.pop() {
            if !seen.insert(bit.gate_index()) {
                continue;
            }
            match self.gate(bit) {
                Gate::False => {}
                Gate::State(state) => bits.push(state),
                Gate::Unknown(refusal) => refusals.push(refusal),
                Gate::And(a, b) => waiting.extend([a, b]),
            }
        }

        match refusals.into_iter().min() {
            Some(first) => Err(first),
            None => Ok(bits),
        }
    }
}
