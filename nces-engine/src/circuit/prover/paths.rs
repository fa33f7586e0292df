//! Questions about the paths of a circuit.

use super::cases::Cases;
use super::cnf::Cnf;
use super::facts::{Claim, Facts};
use super::meter::{MILLISECOND, Meter, Stop};
use super::unrolling::{Start, Timed, Unrolling};
use crate::circuit::gates::Bit;
use crate::circuit::sequential::Circuit;

/// A question that takes longer than this is also tried case by case.
const EASY: u64 = 4 * MILLISECOND;

/// An unrolling with a solver of its own.
pub struct Paths<'a> {
    pub unrolling: Unrolling<'a>,
    pub cnf: Cnf<Timed>,
    /// The last question, which may be asked again in a later turn.
    struggle: Struggle,
    meter: Meter,
}

struct Struggle {
    goal: Bit,
    /// The work that the solver has put into it.
    spent: u64,
    /// After so much work, cases are tried next.
    patience: u64,
}

impl Struggle {
    fn new(goal: Bit) -> Self {
        Self {
            goal,
            spent: 0,
            patience: EASY,
        }
    }
}

impl<'a> Paths<'a> {
    pub fn new(circuit: &'a Circuit, start: Start, facts: &Facts, meter: &Meter) -> Self {
        Self {
            unrolling: Unrolling::new(circuit, start, facts, meter),
            cnf: Cnf::new(meter),
            struggle: Struggle::new(Bit::FALSE),
            meter: meter.clone(),
        }
    }

    /// Keeps only the paths on which `clauses` hold in `step`.
    pub fn require(&mut self, step: usize, clauses: &[Vec<Bit>]) {
        for clause in clauses {
            let bits = self.unrolling.all_at(step, clause);
            self.cnf.require_any(&self.unrolling.gates, &bits);
        }
    }

    /// Whether `bit` can be true in `step`.
    pub fn allows(&mut self, step: usize, bit: Bit) -> Result<bool, Stop> {
        let goal = self.unrolling.at(step, bit);
        self.decide(goal)
    }

    /// Whether the first step can make `claim` fail.
    pub fn can_break(&mut self, claim: &Claim) -> Result<bool, Stop> {
        let goal = self.unrolling.breach(claim);
        self.decide(goal)
    }

    fn decide(&mut self, goal: Bit) -> Result<bool, Stop> {
        if self.struggle.goal != goal {
            self.struggle = Struggle::new(goal);
        }
        let gates = &self.unrolling.gates;
        let meter = &self.meter;
        let struggle = &mut self.struggle;

        loop {
            let before = meter.spent();
            let work = struggle.patience.saturating_sub(struggle.spent);
            let answer = meter.turn(work, || self.cnf.allows(gates, goal));
            struggle.spent += meter.spent() - before;
            if let Some(answer) = answer? {
                return Ok(answer);
            }

            struggle.patience = struggle.spent * 3;
            let by_cases = || Cases::decide(gates, &mut self.cnf, goal, meter);
            if let Some(answer) = meter.turn(struggle.patience, by_cases)?.flatten() {
                return Ok(answer);
            }
        }
    }
}
