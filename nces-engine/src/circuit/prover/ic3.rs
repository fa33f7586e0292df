//! IC3, also called PDR (Bradley 2011; Eén, Mishchenko and Brayton 2011).

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::frames::{Cause, Cube, Frames};
use super::meter::{Lease, Meter, Stop};
use super::witness::Witness;
use crate::circuit::gates::Bit;
use crate::circuit::sequential::Circuit;

pub enum Outcome {
    /// These facts are inductive, and rule the target out.
    Invariant(Facts),
    Run(Witness),
}

/// States that lead to the target.
struct Obligation {
    cause: Cause,
    /// The obligation that they lead to, unless the target is true in them.
    successor: Option<usize>,
}

pub struct Ic3<'a> {
    frames: Frames<'a>,
    target: Bit,
    has_begun: bool,
    obligations: Vec<Obligation>,
    /// A frame, and an obligation that is to be excluded from it.
    queue: BTreeSet<(usize, Reverse<usize>)>,
    /// For each bit, in how many excluded cubes it was.
    uses: FxHashMap<Bit, u32>,
    meter: Meter,
    memory: Lease,
}

impl<'a> Ic3<'a> {
    pub fn new(circuit: &'a Circuit, target: Bit, facts: &Facts, meter: &Meter) -> Self {
        Self {
            frames: Frames::new(circuit, facts, meter),
            target,
            has_begun: false,
            obligations: Vec::new(),
            queue: BTreeSet::new(),
            uses: FxHashMap::default(),
            meter: meter.clone(),
            memory: meter.lease(),
        }
    }

    /// No run of so many steps reaches the target.
    pub fn depth(&self) -> usize {
        if self.has_begun {
            self.frames.top() + 1
        } else {
            0
        }
    }

    /// If it is stopped, the next call goes on from there.
    pub fn search(&mut self) -> Result<Outcome, Stop> {
        if !self.has_begun {
            if let Some(witness) = self.frames.short_run(self.target)? {
                return Ok(Outcome::Run(witness));
            }
            self.has_begun = true;
        }

        loop {
            self.meter.check()?;
            if let Some(&(level, Reverse(index))) = self.queue.first() {
                if let Some(witness) = self.discharge(level, index)? {
                    return Ok(Outcome::Run(witness));
                }
            } else if let Some(cause) = self.frames.cause_of_target(self.target)? {
                self.obligations.clear();
                self.memory = self.meter.lease();
                self.oblige(self.frames.top(), cause, None);
            } else if let Some(level) = self.propagate()? {
                return Ok(Outcome::Invariant(self.frames.facts(level)));
            }
        }
    }

    fn oblige(&mut self, level: usize, cause: Cause, successor: Option<usize>) {
        let bytes = size_of_val(&cause.cube[..]) + size_of_val(&cause.true_inputs[..]);
        self.memory.grow(size_of::<Obligation>() + bytes);

        self.queue.insert((level, Reverse(self.obligations.len())));
        self.obligations.push(Obligation { cause, successor });
    }

    /// Excludes an obligation from a frame, or finds another that leads to it, or a whole run.
    fn discharge(&mut self, level: usize, index: usize) -> Result<Option<Witness>, Stop> {
        let cube = self.obligations[index].cause.cube.clone();

        let last = if let Some(last) = self.frames.last_without(level, &cube) {
            last
        } else if self.frames.apart_from_start(&cube)?.is_none() {
            return Ok(Some(self.run(self.frames.run_to_start(), index)));
        } else if let Some(part) = self.frames.unreachable_part(level - 1, &cube)? {
            self.learn(level, part)?
        } else if level == 1 {
            return Ok(Some(self.run(self.frames.run_from_start(), index)));
        } else {
            let cause = self.frames.cause_of_cube(level - 1, &cube);
            self.oblige(level - 1, cause, Some(index));
            return Ok(None);
        };

        self.queue.remove(&(level, Reverse(index)));
        if last < self.frames.top() {
            self.queue.insert((last + 1, Reverse(index)));
        }
        Ok(None)
    }

    /// Completes a run that ends in an obligation.
    fn run(&self, mut witness: Witness, index: usize) -> Witness {
        let mut next = Some(index);
        while let Some(index) = next {
            let obligation = &self.obligations[index];
            witness.0.push(obligation.cause.true_inputs.clone());
            next = obligation.successor;
        }
        witness
    }

    /// Widens a cube that frame `level` can do without, and excludes it from as many frames as it
    /// can. Gives the last of them.
    fn learn(&mut self, mut level: usize, mut cube: Cube) -> Result<usize, Stop> {
        let mut order = cube.clone();
        order.sort_by_key(|bit| self.uses.get(bit).copied());

        for bit in order {
            let wider = Vec::from_iter(cube.iter().copied().filter(|&other| other != bit));
            if wider.len() < cube.len()
                && self.frames.apart_from_start(&wider)?.is_some()
                && let Some(part) = self.frames.unreachable_part(level - 1, &wider)?
            {
                cube = part;
            }
        }

        while level < self.frames.top()
            && let Some(part) = self.frames.unreachable_part(level, &cube)?
        {
            cube = part;
            level += 1;
        }

        for &bit in &cube {
            *self.uses.entry(bit).or_default() += 1;
        }
        self.frames.exclude(cube, 1, level);
        Ok(level)
    }

    /// Adds a frame, and moves cubes on to later frames. Gives a frame that is inductive, if any.
    fn propagate(&mut self) -> Result<Option<usize>, Stop> {
        self.frames.add_frame();

        for level in 1..self.frames.top() {
            for cube in self.frames.cubes(level).to_vec() {
                if self.frames.cubes(level).contains(&cube)
                    && let Some(part) = self.frames.unreachable_part(level, &cube)?
                {
                    let first = if part == cube { level + 1 } else { 1 };
                    self.frames.exclude(part, first, level + 1);
                }
            }
            if self.frames.cubes(level).is_empty() {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }
}
