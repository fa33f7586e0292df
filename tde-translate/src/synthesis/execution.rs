//! Runs one step of a machine on symbolic values, which gives the step's circuit.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::arithmetic::Word;
use super::circuit::{Bit, Circuit, Gate, StateBit};
use crate::base::Value;
use crate::machine::{
    Effect, ExprId, FaultId, Machine, NodeId, Op, SHORTEST_DELAY, Stmt, Term, VarId,
};

/// The most gates in one step.
pub(super) const MAX_GATES: usize = 1_000_000;

/// What one step does, as functions of the state before it.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub circuit: Circuit,
    pub writes: BTreeMap<StateBit, Bit>,
    pub effects: BTreeMap<Effect, Bit>,
    pub faults: BTreeMap<FaultId, Bit>,
    /// Where control is afterwards; `None` is rest.
    pub exits: BTreeMap<Option<NodeId>, Bit>,
}

pub(super) struct Execution<'a> {
    machine: &'a Machine,
    durations: &'a [Vec<Value>],
    /// The bits that are not known to keep their initial values.
    varying: &'a BTreeSet<StateBit>,
    read: BTreeSet<VarId>,
    written: BTreeMap<VarId, Word>,
    /// The expressions of the current statement, each with the condition under which each fault occurs in it.
    evaluated: HashMap<ExprId, (Word, Faults)>,
    step: Step,
}

type Faults = Vec<(FaultId, Bit)>;

fn note<K: Ord>(circuit: &mut Circuit, map: &mut BTreeMap<K, Bit>, key: K, when: Bit) {
    if when != Bit::FALSE {
        let known = map.entry(key).or_insert(Bit::FALSE);
        *known = circuit.or(*known, when);
    }
}

fn constant(value: Value, bits: u32) -> Word {
    (0..bits as usize).map(|at| value.bit(at).into()).collect()
}

impl<'a> Execution<'a> {
    /// All paths from `first` to the next steps run at once, each under its own condition.
    /// Also gives the variables that were read.
    pub fn run(
        machine: &'a Machine,
        durations: &'a [Vec<Value>],
        varying: &'a BTreeSet<StateBit>,
        first: NodeId,
    ) -> (Step, BTreeSet<VarId>) {
        let step = Step {
            circuit: Circuit::new(),
            writes: BTreeMap::new(),
            effects: BTreeMap::new(),
            faults: BTreeMap::new(),
            exits: BTreeMap::new(),
        };
        let mut execution = Self {
            machine,
            durations,
            varying,
            read: BTreeSet::new(),
            written: BTreeMap::new(),
            evaluated: HashMap::new(),
            step,
        };
        let mut reached = BTreeMap::from([(first, Bit::TRUE)]);
        for id in execution.nodes_in_order(first) {
            let (node, Some(mut reach)) = (&machine[id], reached.remove(&id)) else {
                continue;
            };
            execution.statements(&node.body, reach);
            let mut leave = |execution: &mut Self, target: Option<NodeId>, when| match target
                .filter(|&target| !machine[target].starts_step)
            {
                Some(inner) => note(&mut execution.step.circuit, &mut reached, inner, when),
                None => note(
                    &mut execution.step.circuit,
                    &mut execution.step.exits,
                    target,
                    when,
                ),
            };
            for &(condition, target) in &node.branches {
                let taken = execution.branch(condition, &mut reach);
                leave(&mut execution, Some(target), taken);
            }
            leave(&mut execution, node.next, reach);
        }
        execution.finish()
    }

    /// The nodes of the step, each after all that lead to it.
    fn nodes_in_order(&self, first: NodeId) -> Vec<NodeId> {
        let mut order = Vec::new();
        let mut seen = BTreeSet::new();
        let mut waiting = vec![(first, false)];
        while let Some((id, is_done)) = waiting.pop() {
            if is_done {
                order.push(id);
            } else if seen.insert(id) {
                let onward = self.machine[id]
                    .branches
                    .iter()
                    .map(|branch| branch.1)
                    .chain(self.machine[id].next);
                waiting.push((id, true));
                waiting.extend(
                    onward
                        .filter(|&next| !self.machine[next].starts_step)
                        .map(|next| (next, false)),
                );
            }
        }
        order.reverse();
        order
    }

    /// A block that is done hands over to the queue, if anything waits there.
    fn finish(mut self) -> (Step, BTreeSet<VarId>) {
        if let Some(queue) = &self.machine.queue {
            let queued = self
                .step
                .effects
                .iter()
                .filter(|(effect, _)| matches!(effect, Effect::Enqueue(_)))
                .map(|(_, &when)| when);
            let queued = queued.collect::<Vec<_>>();
            let first = self.read(queue.used[0])[0];
            let last = self.read(queue.used[queue.used.len() - 1])[0];
            let Step {
                circuit,
                exits,
                faults,
                ..
            } = &mut self.step;
            let queues = circuit.any(queued);
            let done = exits.remove(&None).unwrap_or(Bit::FALSE);
            let waiting = circuit.or(first, queues);
            let overflows = circuit.and(queues, last);
            note(circuit, faults, queue.overflow, overflows);
            for (target, condition) in [(Some(queue.dispatch), waiting), (None, !waiting)] {
                let when = circuit.and(done, condition);
                note(circuit, exits, target, when);
            }
        }
        for (var, word) in self.written {
            self.step
                .writes
                .extend((0..).map(|at| StateBit(var, at)).zip(word));
        }
        (self.step, self.read)
    }

    fn read(&mut self, var: VarId) -> Word {
        self.read.insert(var);
        let initial = constant(self.machine[var].initial, self.machine[var].width.bits);
        let bit = |(at, initial)| {
            if self.varying.contains(&StateBit(var, at)) {
                self.step.circuit.add(Gate::State(StateBit(var, at)))
            } else {
                initial
            }
        };
        self.written
            .get(&var)
            .cloned()
            .unwrap_or_else(|| (0..).zip(initial).map(bit).collect())
    }

    /// When a branch is taken. `reach` is left with the cases in which it is not.
    fn branch(&mut self, condition: ExprId, reach: &mut Bit) -> Bit {
        if *reach == Bit::FALSE {
            return Bit::FALSE;
        }
        let holds = self.values(&[condition], *reach)[0][0];
        let taken = self.step.circuit.and(*reach, holds);
        *reach = self.step.circuit.and(*reach, !holds);
        taken
    }

    fn statements(&mut self, statements: &[Stmt], reach: Bit) {
        for statement in statements.iter().filter(|_| reach != Bit::FALSE) {
            match statement {
                Stmt::Assign(writes) => {
                    let values = self.values(
                        &writes.iter().map(|write| write.1).collect::<Vec<_>>(),
                        reach,
                    );
                    for (&(var, _), new) in writes.iter().zip(values) {
                        let old = self.read(var);
                        self.written
                            .insert(var, self.step.circuit.choose_word(reach, &new, &old));
                    }
                }
                Stmt::If(branches) => {
                    let mut rest = reach;
                    let taken: Vec<Bit> = branches
                        .iter()
                        .map(|&(condition, _)| self.branch(condition, &mut rest))
                        .collect();
                    for ((_, body), taken) in branches.iter().zip(taken) {
                        self.statements(body, taken);
                    }
                }
                &Stmt::Do(effect) => note(
                    &mut self.step.circuit,
                    &mut self.step.effects,
                    effect,
                    reach,
                ),
                &Stmt::StartTimer(timer, length) => {
                    let length = self.values(&[length], reach).remove(0);
                    for &known in &self.durations[timer.0] {
                        let is_it = self.step.circuit.operate(
                            Op::Equal,
                            &length,
                            &constant(known, length.len() as u32),
                            false,
                        )[0];
                        let when = self.step.circuit.and(reach, is_it);
                        let start = Effect::StartTimer(timer, known.max(SHORTEST_DELAY));
                        note(&mut self.step.circuit, &mut self.step.effects, start, when);
                    }
                }
            }
        }
    }

    fn values(&mut self, exprs: &[ExprId], reach: Bit) -> Vec<Word> {
        self.evaluated.clear();
        let value = |&expr: &ExprId| {
            let (word, faults) = self.evaluate(expr);
            for (fault, occurs) in faults {
                let when = self.step.circuit.and(reach, occurs);
                note(&mut self.step.circuit, &mut self.step.faults, fault, when);
            }
            word
        };
        exprs.iter().map(value).collect()
    }

    /// Operands are evaluated first, from a list, since an expression can be very deep.
    fn evaluate(&mut self, root: ExprId) -> (Word, Faults) {
        let mut waiting = vec![root];
        while let Some(&expr) = waiting.last() {
            let operands = self.machine[expr].term.operands();
            match operands
                .iter()
                .map(|operand| self.evaluated.get(operand).cloned().ok_or(*operand))
                .collect::<Result<Vec<_>, _>>()
            {
                Err(missing) => waiting.push(missing),
                Ok(operands) => {
                    let result = self.combine(expr, operands);
                    self.evaluated.insert(expr, result);
                    waiting.pop();
                }
            }
        }
        self.evaluated[&root].clone()
    }

    fn combine(&mut self, expr: ExprId, operands: Vec<(Word, Faults)>) -> (Word, Faults) {
        let (machine, bits, (words, mut faults)): (_, _, (Vec<Word>, Vec<Faults>)) = (
            self.machine,
            self.machine[expr].width.bits,
            operands.into_iter().unzip(),
        );
        let circuit = &mut self.step.circuit;
        let word = match machine[expr].term {
            // The step is refused for its size anyway.
            _ if circuit.len() > MAX_GATES => constant(Value::ZERO, bits),
            Term::Const(value) => constant(value, bits),
            Term::Var(var) => self.read(var),
            Term::Refused(refusal) => (0..bits)
                .map(|_| circuit.add(Gate::Unknown(refusal)))
                .collect(),
            Term::Resize(inner) => {
                let fill = words[0]
                    .last()
                    .copied()
                    .filter(|_| machine[inner].width.signed)
                    .unwrap_or(Bit::FALSE);
                words[0]
                    .iter()
                    .copied()
                    .chain(std::iter::repeat(fill))
                    .take(bits as usize)
                    .collect()
            }
            Term::Binary(op, a, _) => {
                circuit.operate(op, &words[0], &words[1], machine[a].width.signed)
            }
            Term::Choose(..) => {
                for (arm, chosen) in [(1, words[0][0]), (2, !words[0][0])] {
                    for (_, occurs) in faults[arm].iter_mut() {
                        *occurs = circuit.and(*occurs, chosen);
                    }
                }
                circuit.choose_word(words[0][0], &words[1], &words[2])
            }
            Term::Unless(_, fault, _) => {
                faults[0].push((fault, words[0][0]));
                words[1].clone()
            }
        };
        let mut joined = BTreeMap::new();
        for (fault, occurs) in faults.into_iter().flatten() {
            note(&mut self.step.circuit, &mut joined, fault, occurs);
        }
        (word, joined.into_iter().collect())
    }
}
