//! The work on one target: the methods take turns, which grow longer.

use super::bounded::{Bmc, Induction};
use super::certificate::Certificate;
use super::facts::Facts;
use super::ic3::{Ic3, Outcome};
use super::invariants::{Guesses, Pruning};
use super::meter::{MILLISECOND, Meter, Stop};
use super::simulation::Simulation;
use super::witness::Witness;
use crate::circuit::gates::Bit;
use crate::circuit::sequential::Circuit;

const FIRST_TURN: u64 = MILLISECOND / 2;
const FIRST_RUN_STEPS: usize = 24;
const LONG_RUN_STEPS: usize = 128;

/// Long random runs are tried only on targets that are still open in this round.
const FIRST_ROUND_OF_LONG_RUNS: usize = 5;

/// The least work that goes into finding a shorter run than one that was found by chance.
const SHORTENING: u64 = 200 * MILLISECOND;

/// An answer that is yet to be checked.
#[derive(Clone)]
pub enum Finding {
    Proof(Certificate),
    Run(Witness),
}

#[derive(Clone, Copy)]
enum Method {
    Bmc,
    Invariants,
    Induction,
    Ic3,
    LongRuns,
}

const METHODS: [Method; 5] = [
    Method::Bmc,
    Method::Invariants,
    Method::Induction,
    Method::Ic3,
    Method::LongRuns,
];

pub struct Attempt<'a> {
    circuit: &'a Circuit,
    target: Bit,
    simulation: Simulation<'a>,
    /// The guesses that random runs left, until all are decided.
    plausible: Option<Guesses>,
    /// Those of them that are being pruned.
    guesses: Option<Guesses>,
    has_pruned: bool,
    /// The facts that the methods below use.
    facts: Facts,
    bmc: Bmc<'a>,
    induction: Option<Induction<'a>>,
    ic3: Option<Ic3<'a>>,
    turns: usize,
    finding: Option<Finding>,
    meter: Meter,
}

impl<'a> Attempt<'a> {
    pub fn new(
        circuit: &'a Circuit,
        target: Bit,
        hints: &[Bit],
        facts: &Facts,
        meter: &Meter,
    ) -> Self {
        let mut attempt = Self {
            circuit,
            target,
            simulation: Simulation::new(circuit, target, hints, meter),
            plausible: None,
            guesses: None,
            has_pruned: false,
            facts: facts.clone(),
            bmc: Bmc::new(circuit, target, facts, meter),
            induction: None,
            ic3: None,
            turns: 0,
            finding: None,
            meter: meter.clone(),
        };
        attempt.finding = attempt.simulate(FIRST_RUN_STEPS).map(Finding::Run);
        attempt
    }

    /// No run of so many steps reaches the target.
    pub fn depth(&self) -> usize {
        self.bmc.depth.max(self.ic3.as_ref().map_or(0, Ic3::depth))
    }

    /// Looks for the target in random runs, and guesses invariants from them.
    fn simulate(&mut self, steps: usize) -> Option<Witness> {
        let simulation = &mut self.simulation;
        let mut history = Vec::new();

        for step in 0..steps {
            simulation.step(0, &[]);
            let values = &simulation.values;
            let inputs = simulation.inputs.iter();
            history.push(Vec::from_iter(
                inputs.map(|&(input, gate)| (input, gate.among(values))),
            ));

            let hits = self.target.among(values);
            if hits != 0 {
                let run = 1 << hits.trailing_zeros();
                let steps = history.iter().map(|inputs| {
                    let true_inputs = inputs.iter().filter(|(_, value)| value & run != 0);
                    true_inputs.map(|&(input, _)| input).collect()
                });
                return Some(Witness(steps.collect()));
            }

            if step > 0 && !self.has_pruned {
                self.plausible
                    .get_or_insert_with(|| Guesses::new(simulation))
                    .refine(values);
            }
        }
        None
    }

    /// Makes long random runs until one reaches the target.
    fn wander(&mut self) -> Result<Witness, Stop> {
        loop {
            self.meter.check()?;
            self.simulation.restart();
            if let Some(witness) = self.simulate(LONG_RUN_STEPS) {
                return Ok(witness);
            }
        }
    }

    /// Adds the invariants that it proves to `known`. If it is stopped, the next call goes on.
    pub fn search(&mut self, known: &mut Facts) -> Result<Finding, Stop> {
        let spent_before = self.meter.spent();
        let finding = loop {
            if let Some(finding) = &self.finding {
                break finding.clone();
            }
            self.adopt(known);
            self.finding = self.take_turn(known)?;
            self.turns += 1;
            self.meter.limits().monitor.set_depth(self.depth() as u64);
        };

        let Finding::Run(witness) = finding else {
            return Ok(finding);
        };
        let work = SHORTENING.max(self.meter.spent() - spent_before);
        let shorter = self
            .meter
            .overtime(work, || self.bmc.search(witness.0.len() - 1));
        Ok(Finding::Run(shorter.flatten().unwrap_or(witness)))
    }

    /// Starts the methods again if more is known than they use.
    fn adopt(&mut self, known: &Facts) {
        if *known == self.facts {
            return;
        }
        if known.same != self.facts.same {
            let depth = self.bmc.depth;
            self.bmc = Bmc::new(self.circuit, self.target, known, &self.meter);
            self.bmc.depth = depth;
        }
        self.induction = None;
        self.ic3 = None;
        self.facts = known.clone();
    }

    fn take_turn(&mut self, known: &mut Facts) -> Result<Option<Finding>, Stop> {
        let round = (self.turns / METHODS.len()).min(30);
        let work = FIRST_TURN << round;
        let meter = self.meter.clone();

        // Until induction has decided whether any state at all shows the target, the other methods
        // would only be stuck on the same question.
        let is_stuck = self.induction.as_ref().is_some_and(|it| it.k == 0) && self.bmc.depth > 0;

        match METHODS[self.turns % METHODS.len()] {
            Method::Bmc => {
                let work = if is_stuck { work / 4 } else { work };
                let witness = meter.turn(work, || self.bmc.search(4 << round))?;
                Ok(witness.flatten().map(Finding::Run))
            }
            Method::Invariants => {
                // The other methods gain much from the first invariants, and less from hard ones.
                let share = if self.has_pruned { 3 } else { 8 };
                meter.turn(share * work, || self.prove_guesses(known, work))?;
                Ok(None)
            }
            Method::Induction => {
                let depth = self.depth();
                let induction = self.induction.get_or_insert_with(|| {
                    Induction::new(self.circuit, self.target, &self.facts, &meter)
                });
                let k = meter.turn(work, || induction.search(depth))?.flatten();
                let facts = self.facts.clone();
                Ok(k.map(|k| Finding::Proof(Certificate { facts, k })))
            }
            Method::LongRuns if is_stuck || round < FIRST_ROUND_OF_LONG_RUNS => Ok(None),
            Method::LongRuns => Ok(meter.turn(work / 4, || self.wander())?.map(Finding::Run)),
            Method::Ic3 if is_stuck || self.bmc.depth < 2 => Ok(None),
            Method::Ic3 => {
                let ic3 = self.ic3.get_or_insert_with(|| {
                    Ic3::new(self.circuit, self.target, &self.facts, &meter)
                });
                let outcome = meter.turn(work, || ic3.search())?;
                Ok(outcome.map(|outcome| match outcome {
                    Outcome::Invariant(facts) => Finding::Proof(Certificate { facts, k: 0 }),
                    Outcome::Run(witness) => Finding::Run(witness),
                }))
            }
        }
    }

    fn prove_guesses(&mut self, known: &mut Facts, patience: u64) -> Result<(), Stop> {
        let Some(plausible) = &self.plausible else {
            return Ok(());
        };
        let guesses = self.guesses.get_or_insert_with(|| plausible.clone());

        let mut pruning = Pruning {
            circuit: self.circuit,
            known,
            simulation: &mut self.simulation,
            meter: &self.meter,
            patience,
        };
        *known = pruning.prove(guesses)?;

        // Guesses that were too hard get another chance in the next, longer turn.
        if !guesses.has_given_up {
            self.plausible = None;
        }
        self.guesses = None;
        self.has_pruned = true;
        Ok(())
    }
}
