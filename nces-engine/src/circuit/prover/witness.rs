//! Runs that reach a target, and which of their inputs matter.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::facts::Facts;
use super::meter::{Meter, Stop};
use super::unrolling::{Start, Timed, Unrolling};
use crate::circuit::gates::{Bit, Gate, Gates};
use crate::circuit::sequential::{Circuit, Wire};

/// The work of simulating one gate in 64 cases.
pub const SIMULATION_WORK: u64 = 3;

/// For each step, the inputs that are true.
#[derive(Clone, Debug, Default)]
pub struct Witness(pub Vec<Vec<usize>>);

impl Witness {
    pub fn new(steps: usize, true_leaves: impl IntoIterator<Item = Timed>) -> Self {
        let mut inputs = vec![Vec::new(); steps];
        for Timed { step, wire } in true_leaves {
            if let Wire::Input(input) = wire
                && step < steps
            {
                inputs[step].push(input);
            }
        }
        Self(inputs)
    }

    /// All inputs of each step, if the circuit as it was given ends with `target` true on them.
    pub fn replay(&self, circuit: &Circuit, target: Bit) -> Option<Vec<Vec<bool>>> {
        let mut state = circuit.initial_state();
        let mut run = Vec::new();
        let mut is_reached = false;

        for true_inputs in &self.0 {
            let mut inputs = vec![false; circuit.input_count()];
            for &input in true_inputs {
                inputs[input] = true;
            }
            is_reached = circuit.step(&mut state, &inputs).bit(target);
            run.push(inputs);
        }
        is_reached.then_some(run)
    }

    /// Makes inputs false as long as the last step still reaches `target`.
    pub fn simplify(&mut self, circuit: &Circuit, target: Bit, meter: &Meter) -> Result<(), Stop> {
        let steps = self.0.len();
        let mut unrolling = Unrolling::new(circuit, Start::Initial, &Facts::none(circuit), meter);
        let goal = unrolling.at(steps - 1, target);
        let gates = &unrolling.gates;

        let mut kept = FxHashSet::default();
        for (step, inputs) in self.0.iter().enumerate() {
            let wires = inputs.iter().map(|&input| Wire::Input(input));
            kept.extend(wires.map(|wire| Timed { step, wire }));
        }
        let mut doubtful = Vec::from_iter(
            reasons(gates, &[goal], |leaf| kept.contains(&leaf), |_| true)
                .into_iter()
                .filter_map(|(leaf, value)| value.then_some(leaf)),
        );
        kept = doubtful.iter().copied().collect();
        *self = Self::new(steps, kept.iter().copied());

        while !doubtful.is_empty() {
            meter.check()?;
            meter.charge(gates.count() as u64 * SIMULATION_WORK * 2);

            // Case i does without input i alone, and case 32 + i without all up to it.
            let batch = doubtful.split_off(doubtful.len().saturating_sub(32));
            let values = gates.evaluate(|leaf| {
                if !kept.contains(&leaf) {
                    return 0;
                }
                let place = batch.iter().position(|&other| other == leaf);
                place.map_or(!0, |place| !(1 << place | !0 << (32 + place)))
            });
            let reached = goal.among(&values);

            let dropped = (64 - (reached >> 32).leading_zeros() as usize).min(batch.len());
            for (place, leaf) in batch.into_iter().enumerate() {
                if place < dropped {
                    kept.remove(&leaf);
                } else if place > dropped && reached >> place & 1 == 1 {
                    doubtful.push(leaf);
                }
            }
            *self = Self::new(steps, kept.iter().copied());
        }
        Ok(())
    }
}

/// Leaves, with their values, that are enough to give `roots` the values that they have.
/// Where there is a choice, it takes few costly ones.
pub fn reasons<L: Copy + Eq + Hash>(
    gates: &Gates<L>,
    roots: &[Bit],
    value_of: impl Fn(L) -> bool,
    is_costly: impl Fn(L) -> bool,
) -> Vec<(L, bool)> {
    let mut values = vec![false; gates.count()];
    let mut costs = vec![0_u32; gates.count()];
    let value = |values: &[bool], bit: Bit| values[bit.gate_index()] != bit.is_negated();

    for gate in gates.cone(roots.iter().copied()) {
        let index = gate.gate_index();
        match gates.gate(gate) {
            Gate::False => {}
            Gate::Leaf(leaf) => {
                values[index] = value_of(leaf);
                costs[index] = is_costly(leaf).into();
            }
            Gate::And(a, b) => {
                let [of_a, of_b] = [a, b].map(|input| costs[input.gate_index()]);
                costs[index] = match [value(&values, a), value(&values, b)] {
                    [true, true] => of_a.saturating_add(of_b),
                    [false, true] => of_a,
                    [true, false] => of_b,
                    [false, false] => of_a.min(of_b),
                };
                values[index] = value(&values, a) && value(&values, b);
            }
        }
    }

    let mut leaves = Vec::new();
    let mut is_taken = vec![false; gates.count()];
    let mut waiting = roots.to_vec();
    while let Some(bit) = waiting.pop() {
        let index = bit.gate_index();
        if std::mem::replace(&mut is_taken[index], true) {
            continue;
        }
        match gates.gate(bit) {
            Gate::False => {}
            Gate::Leaf(leaf) => leaves.push((leaf, values[index])),
            Gate::And(a, b) if values[index] => waiting.extend([a, b]),
            Gate::And(a, b) => {
                let false_inputs = [a, b].into_iter().filter(|&input| !value(&values, input));
                waiting.extend(false_inputs.min_by_key(|input| {
                    (!is_taken[input.gate_index()], costs[input.gate_index()])
                }));
            }
        }
    }
    leaves
}
