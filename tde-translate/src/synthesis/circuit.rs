//! Boolean functions as a graph of AND gates with negated edges, in which equal gates are shared.

use std::collections::{HashMap, HashSet};
use std::ops::Not;

use crate::machine::{RefusalId, VarId};

/// One bit of a variable, the lowest being 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateBit(pub VarId, pub u32);

/// A gate's output, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(u32);

impl Bit {
    pub const FALSE: Bit = Bit(0);
    pub const TRUE: Bit = Bit(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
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
        self.gates[bit.0 as usize / 2]
    }

    /// No two unknown bits are taken to be equal.
    pub fn add(&mut self, gate: Gate) -> Bit {
        let fresh = Bit(self.gates.len() as u32 * 2);
        let bit = if matches!(gate, Gate::Unknown(_)) {
            fresh
        } else {
            *self.shared.entry(gate).or_insert(fresh)
        };
        self.gates.extend((bit == fresh).then_some(gate));
        bit
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let low = a.min(b);
        let high = a.max(b);
        let parts = if let Gate::And(first, second) = self.gate(high) {
            [first, second]
        } else {
            [high; 2]
        };
        match low {
            Bit::FALSE => Bit::FALSE,
            _ if low == Bit::TRUE || low == high => high,
            _ if low == !high || !high.is_negated() && parts.contains(&!low) => Bit::FALSE,
            _ if !high.is_negated() && parts.contains(&low) => high,
            _ if high.is_negated() && parts.contains(&!low) => low,
            _ => self.add(Gate::And(low, high)),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        // Where the two ways of a branch meet again, the branch's condition drops out.
        if let (Gate::And(p, q), Gate::And(r, s), false) =
            (self.gate(a), self.gate(b), a.is_negated() || b.is_negated())
            && let Some(&(common, ..)) = [(p, q, r, s), (p, q, s, r), (q, p, r, s), (q, p, s, r)]
                .iter()
                .find(|it| it.0 == it.2 && it.1 == !it.3)
        {
            return common;
        }
        !self.and(!a, !b)
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter()
            .fold(Bit::FALSE, |so_far, bit| self.or(so_far, bit))
    }

    pub fn choose(&mut self, condition: Bit, yes: Bit, no: Bit) -> Bit {
        match (yes, no) {
            _ if yes == no => yes,
            (Bit::TRUE, _) => self.or(condition, no),
            (_, Bit::TRUE) => self.or(!condition, yes),
            _ => {
                let taken = self.and(condition, yes);
                let other = self.and(!condition, no);
                self.or(taken, other)
            }
        }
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
            match self.gate(bit) {
                _ if !seen.insert(bit.0 / 2) => {}
                Gate::False => {}
                Gate::State(state) => bits.push(state),
                Gate::Unknown(refusal) => refusals.push(refusal),
                Gate::And(a, b) => waiting.extend([a, b]),
            }
        }
        refusals.into_iter().min().map_or(Ok(bits), Err)
    }
}
