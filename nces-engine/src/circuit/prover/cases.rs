//! Decides a hard question case by case.
//!
//! A SAT solver is poor at arithmetic. But once it is fixed which way the words flow, two products
//! often become the same gates, or so few bits are left that all their values can be tried.

use std::hash::Hash;

use super::cnf::{Cnf, as_choice};
use super::cone::Cone;
use super::meter::{Meter, Stop};
use super::sat::Literal;
use super::witness::SIMULATION_WORK;
use crate::circuit::gates::{Bit, Gate, Gates};

const MOST_SPLITS: usize = 12;
const MOST_LEAVES: usize = 36;
const CONFLICTS_PER_CASE: u64 = 10;

/// A condition is worth a split if it chooses between words of at least so many bits.
const LEAST_WIDTH: u64 = 4;

/// The work of making a case, for each gate.
const SPLIT_WORK: u64 = 100;

/// In the first six leaves, the 64 cases of one simulation have all values.
const PATTERNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

pub struct Cases<'a, L> {
    gates: &'a Gates<L>,
    cnf: &'a mut Cnf<L>,
    meter: &'a Meter,
    /// The goal, and the conditions of the case at hand.
    assumed: Vec<Literal>,
}

impl<'a, L: Copy + Eq + Hash> Cases<'a, L> {
    /// Whether `goal` can be true, if cases show it. The solver then has the solution.
    pub fn decide(
        gates: &'a Gates<L>,
        cnf: &'a mut Cnf<L>,
        goal: Bit,
        meter: &'a Meter,
    ) -> Result<Option<bool>, Stop> {
        let mut cases = Self {
            assumed: vec![cnf.literal(gates, goal)],
            gates,
            cnf,
            meter,
        };
        cases.split(&Cone::of(gates, goal))
    }

    fn split(&mut self, cone: &Cone) -> Result<Option<bool>, Stop> {
        self.meter.charge(cone.gates.count() as u64 * SPLIT_WORK);
        self.meter.check()?;
        if cone.root == Bit::FALSE {
            return Ok(Some(false));
        }
        if let Some(answer) = self.try_all_values(cone)? {
            return Ok(Some(answer));
        }

        let Some(condition) = best_condition(cone).filter(|_| self.assumed.len() <= MOST_SPLITS)
        else {
            return Ok(None);
        };
        for case in [condition, !condition] {
            let literal = self.cnf.literal(self.gates, cone.origin(case));
            self.assumed.push(literal);
            let answer = match self
                .cnf
                .solver
                .solve_within(&self.assumed, CONFLICTS_PER_CASE)
            {
                None => self.split(&cone.assuming(case))?,
                answer => answer,
            };
            self.assumed.pop();

            if answer != Some(false) {
                return Ok(answer);
            }
        }
        Ok(Some(false))
    }

    /// `None` if they are too many, or if one will do for the cone but not for the solver.
    fn try_all_values(&mut self, cone: &Cone) -> Result<Option<bool>, Stop> {
        if cone.leaves.len() > MOST_LEAVES {
            return Ok(None);
        }
        let rounds = 1_u64 << cone.leaves.len().saturating_sub(PATTERNS.len());
        let work = cone.gates.count() as u64 * SIMULATION_WORK;
        if rounds.saturating_mul(work) > self.meter.left() {
            return Ok(None);
        }

        for round in 0..rounds {
            self.meter.charge(work);
            self.meter.check()?;
            let values = cone
                .gates
                .evaluate(|leaf| match leaf.checked_sub(PATTERNS.len()) {
                    None => PATTERNS[leaf],
                    Some(place) => (round >> place & 1).wrapping_neg(),
                });

            let hits = cone.root.among(&values);
            if hits != 0 {
                let mut assumed = self.assumed.clone();
                for &leaf in &cone.leaves {
                    let is_false = leaf.among(&values) >> hits.trailing_zeros() & 1 == 0;
                    let bit = cone.origin(leaf).negated_if(is_false);
                    assumed.push(self.cnf.literal(self.gates, bit));
                }
                let answer = self.cnf.solver.solve_within(&assumed, CONFLICTS_PER_CASE);
                return Ok(answer.filter(|&is_solution| is_solution));
            }
        }
        Ok(Some(false))
    }
}

/// A condition that chooses for many bits and is near the leaves, as those of control are.
fn best_condition(cone: &Cone) -> Option<Bit> {
    let mut levels = vec![1_u64; cone.gates.count()];
    let mut widths = vec![0_u64; cone.gates.count()];

    for index in 0..cone.gates.count() {
        if let Gate::And(a, b) = cone.gates.gate(Bit::of_gate(index)) {
            levels[index] = 1 + levels[a.gate_index()].max(levels[b.gate_index()]);
            if let Some([condition, yes, no]) = as_choice(&cone.gates, a, b)
                && yes != !no
            {
                widths[condition.gate_index()] += 1;
            }
        }
    }

    (0..cone.gates.count())
        .filter(|&index| widths[index] >= LEAST_WIDTH)
        .max_by_key(|&index| 1_000 * widths[index] / levels[index])
        .map(Bit::of_gate)
}
