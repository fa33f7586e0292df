//! Guesses invariants from simulation and hints, and drops guesses until the rest are inductive
//! (van Eijk 1998; Flanagan and Leino 2001).

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Claim, Facts};
use super::meter::{Meter, Stop};
use super::paths::Paths;
use super::simulation::Simulation;
use super::unrolling::Start;
use crate::circuit::gates::Bit;
use crate::circuit::sequential::{Circuit, Wire};

/// A latch that is guessed to be equal to a constant or to an earlier latch.
#[derive(Clone, Copy)]
struct Equality {
    latch: usize,
    own: Bit,
    other: Bit,
}

/// Statements that no state has refuted so far.
#[derive(Clone)]
pub struct Guesses {
    equalities: Vec<Equality>,
    hints: Vec<Bit>,
    /// Whether one was dropped only for being hard to decide.
    pub has_given_up: bool,
}

impl Guesses {
    /// All hints, and that each latch keeps the value that it has in the first run.
    pub fn new(simulation: &Simulation) -> Self {
        let equalities = simulation.latches.iter().map(|&(latch, own)| Equality {
            latch,
            own,
            other: Bit::from(own.among(&simulation.values) & 1 == 1),
        });
        Self {
            equalities: equalities.collect(),
            hints: simulation.hints.clone(),
            has_given_up: false,
        }
    }

    /// Drops what fails in one of 64 states. Latches that fail alike are then guessed to be equal.
    /// Says whether anything failed.
    pub fn refine(&mut self, values: &[u64]) -> bool {
        let hints_before = self.hints.len();
        self.hints.retain(|hint| hint.among(values) == !0);

        let mut leaders = FxHashMap::default();
        self.equalities.retain_mut(|equality| {
            let difference = equality.own.among(values) ^ equality.other.among(values);
            if difference == 0 {
                return true;
            }

            let is_opposite = equality.other.is_negated();
            let own = equality.own.negated_if(is_opposite);
            let class = (equality.other.gate_index(), difference);
            let leader = *leaders.entry(class).or_insert(own);
            equality.other = leader.negated_if(is_opposite);
            leader != own
        });

        !leaders.is_empty() || self.hints.len() < hints_before
    }

    /// The known facts, and the guesses.
    fn with(&self, known: &Facts) -> Facts {
        let mut facts = known.clone();
        for equality in &self.equalities {
            facts.same[equality.latch].get_or_insert(equality.other);
        }

        let mut stated = FxHashSet::default();
        for clause in &known.clauses {
            if let [bit] = clause[..] {
                stated.insert(bit);
            }
        }
        for &hint in &self.hints {
            if stated.insert(hint) {
                facts.clauses.push(vec![hint]);
            }
        }
        facts
    }

    fn makes(&self, claim: &Claim) -> bool {
        match claim {
            &Claim::Same { latch, other } => self
                .equalities
                .binary_search_by_key(&latch, |equality| equality.latch)
                .is_ok_and(|place| self.equalities[place].other == other),
            Claim::Any(bits) => self.hints.contains(&bits[0]),
        }
    }

    fn give_up(&mut self, claim: &Claim) {
        self.has_given_up = true;
        match claim {
            Claim::Same { latch, .. } => self.equalities.retain(|other| other.latch != *latch),
            Claim::Any(bits) => self.hints.retain(|hint| !bits.contains(hint)),
        }
    }
}

/// What the pruning of guesses works with.
pub struct Pruning<'a, 'b> {
    pub circuit: &'a Circuit,
    pub known: &'b Facts,
    pub simulation: &'b mut Simulation<'a>,
    pub meter: &'b Meter,
    /// The most work for one guess.
    pub patience: u64,
}

impl Pruning<'_, '_> {
    /// The known facts, and those guesses that can be proved together.
    pub fn prove(&mut self, guesses: &mut Guesses) -> Result<Facts, Stop> {
        loop {
            // The first step is checked last, as it is seldom at fault.
            if self.all_hold(guesses, Start::Anywhere)? && self.all_hold(guesses, Start::Initial)? {
                return Ok(guesses.with(self.known));
            }
        }
    }

    /// Checks that one step keeps each guess, and drops those that it does not keep.
    fn all_hold(&mut self, guesses: &mut Guesses, start: Start) -> Result<bool, Stop> {
        let supposed = guesses.with(self.known);
        let claims = supposed.beyond(self.known);
        if claims.is_empty() {
            return Ok(true);
        }

        let mut paths = Paths::new(self.circuit, start, &supposed, self.meter);
        if start == Start::Anywhere {
            paths.require(0, &supposed.clauses);
        }

        let mut all_hold = true;
        for claim in &claims {
            if !guesses.makes(claim) {
                continue;
            }
            match self.meter.turn(self.patience, || paths.can_break(claim))? {
                Some(false) => continue,
                None => guesses.give_up(claim),
                Some(true) => {
                    // After a change the solver may blame a guess for the failure of another.
                    if !self.follow(&paths, start, &supposed, guesses) && all_hold {
                        guesses.give_up(claim);
                    }
                }
            }
            all_hold = false;
        }
        Ok(all_hold)
    }

    /// Runs on from the solver's solution, and says whether that refuted a guess.
    ///
    /// All guesses hold in its state. So those that can be proved hold in all that follow.
    fn follow(
        &mut self,
        paths: &Paths,
        start: Start,
        supposed: &Facts,
        guesses: &mut Guesses,
    ) -> bool {
        let simulation = &mut *self.simulation;
        let mut true_inputs = Vec::new();
        simulation.state.fill(0);
        for leaf in paths.cnf.true_leaves() {
            match leaf.wire {
                Wire::Input(input) => true_inputs.push(input),
                Wire::Latch(latch) => simulation.state[latch] = !0,
            }
        }
        if start == Start::Anywhere {
            supposed.complete(self.circuit, &mut simulation.state);
        }
        simulation.step(0xffff_ffff, &true_inputs);

        let mut has_refuted = false;
        loop {
            simulation.step(0, &[]);
            if !guesses.refine(&simulation.values) {
                return has_refuted;
            }
            has_refuted = true;
        }
    }
}
