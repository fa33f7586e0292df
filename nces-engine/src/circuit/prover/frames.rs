//! The frames of IC3, and the questions that it asks of them.

use super::cnf::Cnf;
use super::facts::Facts;
use super::meter::{Lease, Meter, Stop};
use super::paths::Paths;
use super::unrolling::{Start, Timed, Unrolling};
use super::witness::{SIMULATION_WORK, Witness, reasons};
use crate::circuit::gates::{Bit, Gate};
use crate::circuit::sequential::{Circuit, Wire};

/// A solver is made anew after so many questions, to be rid of cones that it no longer needs.
const QUESTIONS_PER_SOLVER: usize = 300;

/// The states in which all these bits are true. Each is a latch or its negation. They are sorted.
pub type Cube = Vec<Bit>;

/// Whether every state of `inner` is in `outer`.
pub fn covers(outer: &[Bit], inner: &[Bit]) -> bool {
    let mut rest = inner.iter();
    outer.len() <= inner.len() && outer.iter().all(|bit| rest.any(|other| other == bit))
}

fn negation(cube: &[Bit]) -> Vec<Bit> {
    cube.iter().map(|&bit| !bit).collect()
}

/// States, and inputs with which each of them does what was asked.
pub struct Cause {
    pub cube: Cube,
    pub true_inputs: Vec<usize>,
}

#[derive(Default)]
struct Frame {
    /// The cubes that are excluded from this frame and those before, but not from the next.
    cubes: Vec<Cube>,
    cnf: Option<Cnf<Timed>>,
    questions: usize,
}

/// Frame 0 has just the states after the first step. Frame `n` has at least those that `n` more
/// steps, or fewer, can reach.
pub struct Frames<'a> {
    frames: Vec<Frame>,
    facts: Facts,
    /// For the states after one step.
    first: Paths<'a>,
    /// For the states after two steps.
    second: Paths<'a>,
    /// One step from any state. The solvers of all frames but the first share it.
    step: Unrolling<'a>,
    /// The gate of each latch.
    latches: Vec<Bit>,
    meter: Meter,
    memory: Lease,
}

impl<'a> Frames<'a> {
    pub fn new(circuit: &'a Circuit, facts: &Facts, meter: &Meter) -> Self {
        let mut latches = vec![Bit::FALSE; circuit.next().len()];
        for gate in (0..circuit.gates.count()).map(Bit::of_gate) {
            if let Gate::Leaf(Wire::Latch(index)) = circuit.gates.gate(gate) {
                latches[index] = gate;
            }
        }

        Self {
            frames: vec![Frame::default(), Frame::default()],
            facts: facts.clone(),
            first: Paths::new(circuit, Start::Initial, facts, meter),
            second: Paths::new(circuit, Start::Initial, facts, meter),
            step: Unrolling::new(circuit, Start::Anywhere, facts, meter),
            latches,
            meter: meter.clone(),
            memory: meter.lease(),
        }
    }

    pub fn top(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn add_frame(&mut self) {
        self.frames.push(Frame::default());
    }

    /// The cubes whose last frame is `level`.
    pub fn cubes(&self, level: usize) -> &[Cube] {
        &self.frames[level].cubes
    }

    /// The facts that describe a frame.
    pub fn facts(&self, level: usize) -> Facts {
        let mut facts = self.facts.clone();
        let cubes = self.frames[level..].iter().flat_map(|frame| &frame.cubes);
        facts.clauses.extend(cubes.map(|cube| negation(cube)));
        facts
    }

    /// The last frame, from `level` on, from which one cube excludes all of `cube`.
    pub fn last_without(&self, level: usize, cube: &[Bit]) -> Option<usize> {
        (level..=self.top()).rev().find(|&level| {
            let cubes = self.cubes(level);
            self.meter.charge(10 * cubes.len() as u64);
            cubes.iter().any(|other| covers(other, cube))
        })
    }

    /// Takes `cube` out of the frames up to `last`. Those before `first` are without it already.
    pub fn exclude(&mut self, cube: Cube, first: usize, last: usize) {
        let clause = self.step.all_at(0, &negation(&cube));
        for (level, frame) in self.frames[..=last].iter_mut().enumerate() {
            self.meter.charge(10 * frame.cubes.len() as u64);
            frame.cubes.retain(|other| !covers(&cube, other));
            if let Some(cnf) = frame.cnf.as_mut().filter(|_| level >= first) {
                cnf.require_any(&self.step.gates, &clause);
            }
        }

        self.memory.grow(size_of::<Cube>() + size_of_val(&cube[..]));
        self.frames[last].cubes.push(cube);
    }

    /// Takes the solver of a frame after the first. It is to be put back.
    fn take_solver(&mut self, level: usize) -> Cnf<Timed> {
        let frame = &mut self.frames[level];
        frame.questions += 1;
        if let Some(cnf) = frame.cnf.take()
            && !frame.questions.is_multiple_of(QUESTIONS_PER_SOLVER)
        {
            return cnf;
        }

        let mut cnf = Cnf::new(&self.meter);
        for clause in self.facts(level).clauses {
            let bits = self.step.all_at(0, &clause);
            cnf.require_any(&self.step.gates, &bits);
        }
        cnf
    }

    /// A run of two steps at most that ends with `target` true.
    pub fn short_run(&mut self, target: Bit) -> Result<Option<Witness>, Stop> {
        for step in 0..2 {
            if self.second.allows(step, target)? {
                return Ok(Some(Witness::new(step + 1, self.second.cnf.true_leaves())));
            }
        }
        Ok(None)
    }

    /// States of the last frame in which `target` can be true.
    pub fn cause_of_target(&mut self, target: Bit) -> Result<Option<Cause>, Stop> {
        let top = self.top();
        let goal = self.step.at(0, target);

        let mut cnf = self.take_solver(top);
        let is_possible = cnf.allows(&self.step.gates, goal);
        self.frames[top].cnf = Some(cnf);

        Ok(is_possible?.then(|| self.cause(top, &[goal])))
    }

    /// A part of `cube` that has no state of frame 0, or `None` if `cube` itself has one.
    pub fn apart_from_start(&mut self, cube: &[Bit]) -> Result<Option<Cube>, Stop> {
        impossible_part(&mut self.first, 1, cube)
    }

    /// The run that made [`Self::apart_from_start`] give `None`.
    pub fn run_to_start(&self) -> Witness {
        Witness::new(1, self.first.cnf.true_leaves())
    }

    /// The run that made [`Self::unreachable_part`] give `None` for frame 0.
    pub fn run_from_start(&self) -> Witness {
        Witness::new(2, self.second.cnf.true_leaves())
    }

    /// A part of `cube` that has no state of frame 0, and that no step enters from frame `level`.
    /// `None` if a step enters `cube`, which itself must have no state of frame 0.
    pub fn unreachable_part(&mut self, level: usize, cube: &[Bit]) -> Result<Option<Cube>, Stop> {
        let part = match level {
            0 => impossible_part(&mut self.second, 2, cube)?,
            _ => self.unentered_part(level, cube)?,
        };
        let Some(mut part) = part else {
            return Ok(None);
        };

        if part.len() < cube.len() && self.apart_from_start(&part)?.is_none() {
            let more = self.apart_from_start(cube)?;
            part.extend(more.as_deref().unwrap_or(cube));
            part.sort();
            part.dedup();
        }
        Ok(Some(part))
    }

    fn unentered_part(&mut self, level: usize, cube: &[Bit]) -> Result<Option<Cube>, Stop> {
        let outside = self.step.all_at(0, &negation(cube));
        let inside = self.step.all_at(1, cube);
        let mut cnf = self.take_solver(level);

        // The clause that the step starts outside the cube holds for this question only.
        let switch = cnf.solver.variable();
        let mut clause = cnf.literals(&self.step.gates, &outside);
        clause.push(!switch);
        cnf.solver.add(&clause);

        let mut assumptions = vec![switch];
        assumptions.extend(cnf.literals(&self.step.gates, &inside));
        let part = cnf.solver.solve(&assumptions).map(|is_entered| {
            let pairs = cube.iter().zip(&assumptions[1..]);
            let needed = pairs.filter(|&(_, &literal)| cnf.solver.needed(literal));
            (!is_entered).then(|| needed.map(|(&bit, _)| bit).collect())
        });

        cnf.solver.add(&[!switch]);
        self.frames[level].cnf = Some(cnf);
        part
    }

    /// The states that made [`Self::unreachable_part`] give `None` for a frame after the first.
    pub fn cause_of_cube(&mut self, level: usize, cube: &[Bit]) -> Cause {
        let goals = self.step.all_at(1, cube);
        self.cause(level, &goals)
    }

    /// Widens the last solution in a frame to all states that make `goals` true in the same way.
    fn cause(&self, level: usize, goals: &[Bit]) -> Cause {
        let solution = self.frames[level].cnf.iter().flat_map(Cnf::true_leaves);
        let true_leaves = rustc_hash::FxHashSet::from_iter(solution);
        let is_latch = |leaf: Timed| matches!(leaf.wire, Wire::Latch(_));
        let gates = &self.step.gates;
        self.meter
            .charge(gates.count() as u64 * SIMULATION_WORK * 3);

        let mut cube = Vec::new();
        let mut true_inputs = Vec::new();
        for (leaf, value) in reasons(gates, goals, |leaf| true_leaves.contains(&leaf), is_latch) {
            match leaf.wire {
                Wire::Latch(index) => cube.push(self.latches[index].negated_if(!value)),
                Wire::Input(index) if value => true_inputs.push(index),
                Wire::Input(_) => {}
            }
        }
        cube.sort();
        Cause { cube, true_inputs }
    }
}

/// A part of `cube` that no path is in at `step`, or `None` if one is in `cube`.
fn impossible_part(paths: &mut Paths, step: usize, cube: &[Bit]) -> Result<Option<Cube>, Stop> {
    let bits = paths.unrolling.all_at(step, cube);
    if let Some(place) = bits.iter().position(|&bit| bit == Bit::FALSE) {
        return Ok(Some(vec![cube[place]]));
    }

    let assumptions = paths.cnf.literals(&paths.unrolling.gates, &bits);
    if paths.cnf.solver.solve(&assumptions)? {
        return Ok(None);
    }
    let pairs = cube.iter().zip(assumptions);
    let needed = pairs.filter(|&(_, literal)| paths.cnf.solver.needed(literal));
    Ok(Some(needed.map(|(&bit, _)| bit).collect()))
}
