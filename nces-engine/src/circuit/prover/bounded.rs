//! Bounded model checking and k-induction (Biere et al. 1999; Sheeran, Singh and Stålmarck 2000).

use super::facts::Facts;
use super::meter::{Meter, Stop};
use super::paths::Paths;
use super::unrolling::Start;
use super::witness::Witness;
use crate::circuit::gates::Bit;
use crate::circuit::sequential::Circuit;

/// Looks for the shortest run to a target.
pub struct Bmc<'a> {
    paths: Paths<'a>,
    target: Bit,
    /// No run of so many steps reaches the target.
    pub depth: usize,
    meter: Meter,
}

impl<'a> Bmc<'a> {
    pub fn new(circuit: &'a Circuit, target: Bit, facts: &Facts, meter: &Meter) -> Self {
        Self {
            paths: Paths::new(circuit, Start::Initial, facts, meter),
            target,
            depth: 0,
            meter: meter.clone(),
        }
    }

    /// Goes on to runs of `most_steps` steps.
    pub fn search(&mut self, most_steps: usize) -> Result<Option<Witness>, Stop> {
        while self.depth < most_steps {
            self.meter.check()?;
            if self.paths.allows(self.depth, self.target)? {
                let leaves = self.paths.cnf.true_leaves();
                return Ok(Some(Witness::new(self.depth + 1, leaves)));
            }

            self.paths.require(self.depth, &[vec![!self.target]]);
            self.depth += 1;
            self.meter.limits().monitor.set_depth(self.depth as u64);
        }
        Ok(None)
    }
}

/// Looks for a `k` such that `k` steps that miss the target are followed by another.
pub struct Induction<'a> {
    paths: Paths<'a>,
    target: Bit,
    clauses: Vec<Vec<Bit>>,
    /// The least that may still do.
    pub k: usize,
    meter: Meter,
}

impl<'a> Induction<'a> {
    pub fn new(circuit: &'a Circuit, target: Bit, facts: &Facts, meter: &Meter) -> Self {
        let mut paths = Paths::new(circuit, Start::Anywhere, facts, meter);
        paths.require(0, &facts.clauses);
        Self {
            paths,
            target,
            clauses: facts.clauses.clone(),
            k: 0,
            meter: meter.clone(),
        }
    }

    /// Tries each `k` below `depth`. If no run of `depth` steps reaches the target, it is a proof.
    pub fn search(&mut self, depth: usize) -> Result<Option<usize>, Stop> {
        while self.k < depth {
            self.meter.check()?;
            if !self.paths.allows(self.k, self.target)? {
                return Ok(Some(self.k));
            }

            self.paths.require(self.k, &[vec![!self.target]]);
            self.k += 1;
            self.paths.require(self.k, &self.clauses);
        }
        Ok(None)
    }
}
