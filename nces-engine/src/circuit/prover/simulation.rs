//! Runs the cone of a target on random inputs, 64 runs at once.

use fastrand::Rng;

use super::meter::Meter;
use super::witness::SIMULATION_WORK;
use crate::circuit::gates::{Bit, Gate};
use crate::circuit::sequential::{Circuit, Wire};

/// In some runs an input seldom differs from one value. So a choice can be put off for long.
struct Habit {
    runs: u64,
    value: u64,
}

pub struct Simulation<'a> {
    circuit: &'a Circuit,
    /// The inputs of the cone: the index and the gate of each.
    pub inputs: Vec<(usize, Bit)>,
    /// The latches of the cone, likewise.
    pub latches: Vec<(usize, Bit)>,
    /// The hints that read only those latches.
    pub hints: Vec<Bit>,
    /// The output and the two inputs of each gate.
    ands: Vec<[Bit; 3]>,
    /// For each gate of the circuit, its value in the last step.
    pub values: Vec<u64>,
    /// For each latch of the circuit, its value in the next step.
    pub state: Vec<u64>,
    /// For each input, once the runs have been restarted.
    habits: Vec<Habit>,
    random: Rng,
    meter: Meter,
}

impl<'a> Simulation<'a> {
    pub fn new(circuit: &'a Circuit, target: Bit, hints: &[Bit], meter: &Meter) -> Self {
        let gates = &circuit.gates;
        let wires = circuit.cone([target]);

        let mut is_within = Vec::with_capacity(gates.count());
        for index in 0..gates.count() {
            is_within.push(match gates.gate(Bit::of_gate(index)) {
                Gate::False => true,
                Gate::Leaf(Wire::Input(_)) => false,
                Gate::Leaf(latch) => wires.binary_search(&latch).is_ok(),
                Gate::And(a, b) => is_within[a.gate_index()] && is_within[b.gate_index()],
            });
        }
        let mut hints = hints.to_vec();
        hints.retain(|hint| is_within[hint.gate_index()]);

        let next = wires.iter().filter_map(|&wire| match wire {
            Wire::Input(_) => None,
            Wire::Latch(index) => Some(circuit.next()[index]),
        });
        let mut inputs = Vec::new();
        let mut latches = Vec::new();
        let mut ands = Vec::new();
        for gate in gates.cone(next.chain([target]).chain(hints.iter().copied())) {
            match gates.gate(gate) {
                Gate::False => {}
                Gate::Leaf(Wire::Input(index)) => inputs.push((index, gate)),
                Gate::Leaf(Wire::Latch(index)) => latches.push((index, gate)),
                Gate::And(a, b) => ands.push([gate, a, b]),
            }
        }
        meter.charge(gates.count() as u64 * 20);

        Self {
            circuit,
            inputs,
            latches,
            hints,
            ands,
            values: vec![0; gates.count()],
            state: vec![0; circuit.next().len()],
            habits: Vec::new(),
            random: Rng::with_seed(1),
            meter: meter.clone(),
        }
    }

    /// Goes back to the initial state, and gives the inputs new habits.
    pub fn restart(&mut self) {
        self.state.fill(0);
        self.habits
            .resize_with(self.inputs.len(), || Habit { runs: 0, value: 0 });
        for habit in &mut self.habits {
            habit.runs = self.random.u64(..);
            habit.value = self.random.u64(..);
        }
    }

    /// Takes a step. In the runs of the mask `fixed`, just `true_inputs` are true.
    pub fn step(&mut self, fixed: u64, true_inputs: &[usize]) {
        // Words with few ones, or few zeros, are near the values where comparisons turn.
        let is_even = self.random.u64(..);
        let is_dense = self.random.u64(..) & self.random.u64(..);
        for (place, &(index, gate)) in self.inputs.iter().enumerate() {
            let rare = self.random.u64(..) & self.random.u64(..) & self.random.u64(..);
            let even = self.random.u64(..);
            let random = match self.habits.get(place) {
                Some(habit) => !habit.runs & even | habit.runs & (rare & even ^ habit.value),
                None => is_even & even | !is_even & (rare ^ is_dense),
            };
            let given = if true_inputs.contains(&index) {
                fixed
            } else {
                0
            };
            self.values[gate.gate_index()] = random & !fixed | given;
        }
        for &(index, gate) in &self.latches {
            self.values[gate.gate_index()] = self.state[index];
        }

        for &[gate, a, b] in &self.ands {
            self.values[gate.gate_index()] = a.among(&self.values) & b.among(&self.values);
        }
        for &(index, _) in &self.latches {
            self.state[index] = self.circuit.next()[index].among(&self.values);
        }

        let size = self.ands.len() + 4 * (self.inputs.len() + self.latches.len());
        self.meter.charge(size as u64 * SIMULATION_WORK);
    }
}
