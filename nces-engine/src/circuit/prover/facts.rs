//! What is known, or supposed, of the states of a circuit.

use crate::circuit::gates::{Bit, Gate};
use crate::circuit::sequential::{Circuit, Wire};

/// Statements about every state but the initial one.
///
/// With that one left out, the logic for power-up is constant, and latches can be opposite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    /// For each latch, a constant or an earlier latch (or its negation) that it is equal to.
    pub same: Vec<Option<Bit>>,
    /// Of each, one bit is true. The bits read only latches.
    pub clauses: Vec<Vec<Bit>>,
}

impl Facts {
    pub fn none(circuit: &Circuit) -> Self {
        Self {
            same: vec![None; circuit.next().len()],
            clauses: Vec::new(),
        }
    }

    /// Gives each latch that is equal to another the value of that one, in 64 states at once.
    pub fn complete(&self, circuit: &Circuit, state: &mut [u64]) {
        for (latch, same) in self.same.iter().enumerate() {
            let Some(other) = *same else { continue };
            let value = match circuit.gates.gate(other) {
                Gate::Leaf(Wire::Latch(index)) => state[index],
                _ => 0,
            };
            state[latch] = if other.is_negated() { !value } else { value };
        }
    }

    /// Whether these facts came from `earlier` by adding to them.
    pub fn include(&self, earlier: &Self) -> bool {
        let mut pairs = self.same.iter().zip(&earlier.same);
        self.clauses.starts_with(&earlier.clauses)
            && pairs.all(|(now, before)| before.is_none() || now == before)
    }

    /// The statements that were added since these facts were `known`.
    pub fn beyond(&self, known: &Self) -> Vec<Claim> {
        let equalities = self.same.iter().enumerate().filter_map(|(latch, &same)| {
            let other = same.filter(|_| same != known.same[latch])?;
            Some(Claim::Same { latch, other })
        });
        let clauses = self.clauses[known.clauses.len()..].iter().cloned();

        equalities.chain(clauses.map(Claim::Any)).collect()
    }
}

/// One statement of [`Facts`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    Same { latch: usize, other: Bit },
    Any(Vec<Bit>),
}
