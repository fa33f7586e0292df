//! Turns gates into clauses, as far as questions need them.

use std::hash::Hash;

use super::meter::{Meter, Stop};
use super::sat::{Literal, Solver};
use crate::circuit::gates::{Bit, Gate, Gates};

/// What one variable stands for. Gates with only one reader get no variable of their own.
enum Shape {
    All(Vec<Bit>),
    /// A condition, the value if it is true, and the value if it is false.
    Choice([Bit; 3]),
}

/// A solver for one graph of gates, which may grow between questions.
pub struct Cnf<L> {
    pub solver: Solver,
    literals: Vec<Option<Literal>>,
    /// For each gate, how many gates read it.
    readers: Vec<u8>,
    leaves: Vec<(L, Literal)>,
}

impl<L: Copy + Eq + Hash> Cnf<L> {
    pub fn new(meter: &Meter) -> Self {
        let mut solver = Solver::new(meter);
        let never = solver.variable();
        solver.add(&[!never]);

        Self {
            solver,
            literals: vec![Some(never)],
            readers: vec![0],
            leaves: Vec::new(),
        }
    }

    /// Whether `bit` can be true.
    pub fn allows(&mut self, gates: &Gates<L>, bit: Bit) -> Result<bool, Stop> {
        if bit == Bit::FALSE {
            return Ok(false);
        }
        let literal = self.literal(gates, bit);
        self.solver.solve(&[literal])
    }

    /// From now on, one of `bits` is true.
    pub fn require_any(&mut self, gates: &Gates<L>, bits: &[Bit]) {
        if !bits.contains(&Bit::TRUE) {
            let clause = self.literals(gates, bits);
            self.solver.add(&clause);
        }
    }

    /// The leaves that are true in the solution that was found last.
    pub fn true_leaves(&self) -> impl Iterator<Item = L> {
        self.leaves
            .iter()
            .filter(|&&(_, literal)| self.solver.value(literal))
            .map(|&(leaf, _)| leaf)
    }

    pub fn literals(&mut self, gates: &Gates<L>, bits: &[Bit]) -> Vec<Literal> {
        bits.iter().map(|&bit| self.literal(gates, bit)).collect()
    }

    pub fn literal(&mut self, gates: &Gates<L>, bit: Bit) -> Literal {
        self.count_readers(gates);
        if self.literals[bit.gate_index()].is_none() {
            self.encode(gates, bit);
        }
        self.known(bit)
    }

    fn known(&self, bit: Bit) -> Literal {
        let literal = self.literals[bit.gate_index()].expect("inputs are encoded first");
        if bit.is_negated() { !literal } else { literal }
    }

    fn count_readers(&mut self, gates: &Gates<L>) {
        for index in self.readers.len()..gates.count() {
            self.readers.push(0);
            self.literals.push(None);

            if let Gate::And(a, b) = gates.gate(Bit::of_gate(index)) {
                for input in [a.gate_index(), b.gate_index()] {
                    self.readers[input] = self.readers[input].saturating_add(1);
                }
            }
        }
    }

    fn encode(&mut self, gates: &Gates<L>, root: Bit) {
        // A gate waits twice: to find its shape, and then until its inputs are encoded.
        let mut waiting = vec![(root, None)];

        while let Some((bit, shape)) = waiting.pop() {
            let index = bit.gate_index();
            if self.literals[index].is_some() {
                continue;
            }

            match (shape, gates.gate(bit)) {
                (Some(shape), _) => self.literals[index] = Some(self.define(&shape)),
                (None, Gate::And(a, b)) => {
                    let shape = self.shape(gates, a, b);
                    let place = waiting.len();
                    let inputs = match &shape {
                        Shape::All(inputs) => &inputs[..],
                        Shape::Choice(inputs) => &inputs[..],
                    };
                    waiting.push((bit, None));
                    waiting.extend(inputs.iter().map(|&input| (input, None)));
                    waiting[place].1 = Some(shape);
                }
                (None, Gate::Leaf(leaf)) => {
                    let literal = self.solver.variable();
                    self.leaves.push((leaf, literal));
                    self.literals[index] = Some(literal);
                }
                (None, Gate::False) => {}
            }
        }
    }

    fn shape(&self, gates: &Gates<L>, a: Bit, b: Bit) -> Shape {
        if let Some(choice) = as_choice(gates, a, b) {
            return Shape::Choice(choice);
        }

        let mut inputs = Vec::new();
        let mut waiting = vec![a, b];
        while let Some(bit) = waiting.pop() {
            let index = bit.gate_index();
            let is_private = self.readers[index] == 1 && self.literals[index].is_none();
            match gates.gate(bit) {
                Gate::And(a, b)
                    if is_private && !bit.is_negated() && as_choice(gates, a, b).is_none() =>
                {
                    waiting.extend([a, b]);
                }
                _ => inputs.push(bit),
            }
        }
        Shape::All(inputs)
    }

    fn define(&mut self, shape: &Shape) -> Literal {
        let output = self.solver.variable();

        match shape {
            Shape::All(inputs) => {
                let mut clause = Vec::from_iter(inputs.iter().map(|&input| !self.known(input)));
                for &negated in &clause {
                    self.solver.add(&[!output, !negated]);
                }
                clause.push(output);
                self.solver.add(&clause);
            }
            Shape::Choice(inputs) => {
                let [condition, yes, no] = inputs.map(|input| self.known(input));
                self.solver.add(&[!condition, !yes, output]);
                self.solver.add(&[!condition, yes, !output]);
                self.solver.add(&[condition, !no, output]);
                self.solver.add(&[condition, no, !output]);

                // These follow from the others, but spare a decision where both ways agree.
                if yes != !no {
                    self.solver.add(&[!yes, !no, output]);
                    self.solver.add(&[yes, no, !output]);
                }
            }
        }
        output
    }
}

/// `a & b` as a condition and two values, if it is `!(c & x) & !(!c & y)`. That includes XOR.
pub fn as_choice<L: Copy + Eq + Hash>(gates: &Gates<L>, a: Bit, b: Bit) -> Option<[Bit; 3]> {
    if !a.is_negated() || !b.is_negated() {
        return None;
    }
    let Gate::And(p, q) = gates.gate(a) else {
        return None;
    };
    let Gate::And(r, s) = gates.gate(b) else {
        return None;
    };

    [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]]
        .into_iter()
        .find(|&[condition, _, opposite, _]| condition == !opposite)
        .map(|[condition, x, _, y]| [condition, !x, !y])
}
