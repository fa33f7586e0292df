//! Boolean functions as a graph of AND gates with negated edges, in which equal gates are shared.

use std::hash::Hash;
use std::ops::Not;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// A gate's output, or its negation: twice the gate's index, plus 1 if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

impl Bit {
    pub const FALSE: Bit = Bit(0);
    pub const TRUE: Bit = Bit(1);
    /// The output of no gate.
    pub(super) const UNUSED: Bit = Bit(u32::MAX);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn of_gate(index: usize) -> Self {
        Self(index as u32 * 2)
    }

    pub fn gate_index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// Its values, given those of all gates.
    pub fn among(self, values: &[u64]) -> u64 {
        let value = values[self.gate_index()];
        if self.is_negated() { !value } else { value }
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
pub enum Gate<L> {
    False,
    /// A bit from outside.
    Leaf(L),
    And(Bit, Bit),
}

/// Each gate comes after those that it reads. `L` names the bits from outside.
#[derive(Clone, Debug)]
pub struct Gates<L> {
    gates: Vec<Gate<L>>,
    shared: FxHashMap<Gate<L>, Bit>,
}

impl<L> Default for Gates<L> {
    fn default() -> Self {
        Self {
            gates: vec![Gate::False],
            shared: FxHashMap::default(),
        }
    }
}

impl<L: Copy + Eq + Hash> Gates<L> {
    pub fn count(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, bit: Bit) -> Gate<L> {
        self.gates[bit.gate_index()]
    }

    pub fn leaf(&mut self, leaf: L) -> Bit {
        self.shared(Gate::Leaf(leaf))
    }

    /// A leaf that is not taken to be equal to any other, even of the same name.
    pub fn distinct_leaf(&mut self, leaf: L) -> Bit {
        self.gates.push(Gate::Leaf(leaf));
        Bit::of_gate(self.gates.len() - 1)
    }

    fn shared(&mut self, gate: Gate<L>) -> Bit {
        *self.shared.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Bit::of_gate(self.gates.len() - 1)
        })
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
        self.shared(Gate::And(low, high))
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

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter()
            .fold(Bit::TRUE, |so_far, bit| self.and(so_far, bit))
    }

    /// The leaves that `roots` depend on.
    pub fn leaves_of(&self, roots: impl IntoIterator<Item = Bit>) -> Vec<L> {
        let mut waiting = Vec::from_iter(roots);
        let mut seen = FxHashSet::default();
        let mut leaves = Vec::new();

        while let Some(bit) = waiting.pop() {
            if !seen.insert(bit.gate_index()) {
                continue;
            }
            match self.gate(bit) {
                Gate::False => {}
                Gate::Leaf(leaf) => leaves.push(leaf),
                Gate::And(a, b) => waiting.extend([a, b]),
            }
        }
        leaves
    }

    /// The gates that `roots` depend on, each after those that it reads.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Bit>) -> Vec<Bit> {
        let mut waiting = Vec::from_iter(roots);
        let mut seen = FixedBitSet::with_capacity(self.gates.len());

        while let Some(bit) = waiting.pop() {
            if !seen.put(bit.gate_index())
                && let Gate::And(a, b) = self.gate(bit)
            {
                waiting.extend([a, b]);
            }
        }
        seen.ones().map(Bit::of_gate).collect()
    }

    /// The output of each gate in 64 cases at once, one in each bit.
    pub fn evaluate(&self, mut value_of: impl FnMut(L) -> u64) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(match *gate {
                Gate::False => 0,
                Gate::Leaf(leaf) => value_of(leaf),
                Gate::And(a, b) => a.among(&values) & b.among(&values),
            });
        }
        values
    }
}
