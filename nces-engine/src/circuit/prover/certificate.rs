//! Checks a proof again, with fresh solvers, on the circuit as it was given.

use super::facts::{Claim, Facts};
use super::meter::{Meter, Stop};
use super::paths::Paths;
use super::unrolling::Start;
use crate::circuit::gates::{Bit, Gate};
use crate::circuit::sequential::{Circuit, Wire};

/// Why a target is never reached: the facts are inductive, and where they hold, `k` steps that
/// miss the target are followed by another.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub facts: Facts,
    pub k: usize,
}

/// Trusts nothing but what it has checked itself.
pub struct Checker<'a> {
    circuit: &'a Circuit,
    checked: Facts,
    meter: Meter,
}

impl<'a> Checker<'a> {
    pub fn new(circuit: &'a Circuit, meter: &Meter) -> Self {
        Self {
            circuit,
            checked: Facts::none(circuit),
            meter: meter.clone(),
        }
    }

    pub fn accepts(&mut self, certificate: &Certificate, target: Bit) -> Result<bool, Stop> {
        let Certificate { facts, k } = certificate;
        if !self.are_invariant(facts)? {
            return Ok(false);
        }

        // The facts say nothing of the first step, so the base has one step more than usual.
        let mut base = Paths::new(self.circuit, Start::Initial, facts, &self.meter);
        for step in 0..=*k {
            if base.allows(step, target)? {
                return Ok(false);
            }
        }

        let mut paths = Paths::new(self.circuit, Start::Anywhere, facts, &self.meter);
        for step in 0..*k {
            paths.require(step, &facts.clauses);
            paths.require(step, &[vec![!target]]);
        }
        paths.require(*k, &facts.clauses);
        Ok(!paths.allows(*k, target)?)
    }

    /// Whether the first step makes the facts true, and every step keeps them so.
    fn are_invariant(&mut self, facts: &Facts) -> Result<bool, Stop> {
        if !self.is_well_formed(facts) {
            return Ok(false);
        }
        if !facts.include(&self.checked) {
            self.checked = Facts::none(self.circuit);
        }
        let claims: Vec<Claim> = facts.beyond(&self.checked);

        for start in [Start::Initial, Start::Anywhere] {
            let mut paths = Paths::new(self.circuit, start, facts, &self.meter);
            if start == Start::Anywhere && !claims.is_empty() {
                paths.require(0, &facts.clauses);
            }
            for claim in &claims {
                if paths.can_break(claim)? {
                    return Ok(false);
                }
            }
        }

        self.checked = facts.clone();
        Ok(true)
    }

    /// Equalities must form no circle, and clauses must speak of states alone.
    fn is_well_formed(&self, facts: &Facts) -> bool {
        let gates = &self.circuit.gates;
        let points_back = |(latch, same): (usize, &Option<Bit>)| {
            same.is_none_or(|other| match gates.gate(other) {
                Gate::False => true,
                Gate::Leaf(Wire::Latch(index)) => index < latch,
                _ => false,
            })
        };
        let wires = gates.leaves_of(facts.clauses.iter().flatten().copied());

        facts.same.iter().enumerate().all(points_back)
            && wires.iter().all(|wire| matches!(wire, Wire::Latch(_)))
    }
}
