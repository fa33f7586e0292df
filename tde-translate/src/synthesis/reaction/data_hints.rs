//! Facts on counters and stored values that may always hold, after the shapes of the machine's own
//! expressions. They are what a proof about a buffer or a queue needs.

use std::collections::BTreeSet;

use nces_engine::circuit::{Bit, Gates, Wire, Word, constant_word, resized};

use super::path::Workspace;
use crate::machine::{ExprId, Machine, Op, RefusalId, Term, VarId};
use crate::synthesis::evaluation::{Operands, evaluate};

const MOST_COUNTERS: usize = 5;
const MOST_TESTS: usize = 12;
const MOST_SELECTIONS: usize = 8;

/// Sums of counters are compared in so many low bits, which serves rings of up to 256 places.
const SUM_BITS: usize = 8;

/// Functions of the state at rest.
#[derive(Default)]
pub(crate) struct DataHints {
    pub facts: Vec<Bit>,
    /// Comparisons of a counter with a limit.
    pub tests: Vec<Bit>,
    /// Values that an index picks from an array.
    pub selections: Vec<Word>,
}

struct AtRest<'a>(&'a mut Workspace);

impl Operands for AtRest<'_> {
    type Leaf = Wire;

    fn gates(&mut self) -> &mut Gates<Wire> {
        &mut self.0.circuit.gates
    }

    fn read(&mut self, var: VarId) -> Word {
        self.0.state(var.into()).to_vec()
    }

    /// A hint may be anything, since it is proved before it is used.
    fn unknown(&mut self, _: RefusalId) -> Bit {
        Bit::FALSE
    }
}

impl DataHints {
    pub fn new(machine: &Machine, workspace: &mut Workspace) -> Self {
        let assignments = machine.assignments();
        let counts = |&&(var, expr): &&(VarId, ExprId)| is_step_of(machine, expr, var);
        let counters: BTreeSet<VarId> = assignments
            .iter()
            .filter(counts)
            .map(|&(var, _)| var)
            .collect();
        let counters: Vec<VarId> = counters.into_iter().take(MOST_COUNTERS).collect();

        let mut hints = Self::default();
        hints.add_sums(workspace, &counters);
        hints.add_limits(machine, workspace, &counters);

        let selections = assignments
            .iter()
            .map(|&(_, expr)| expr)
            .filter(|&expr| is_selection(machine, expr));
        let selections: Vec<ExprId> = selections.rev().take(MOST_SELECTIONS).collect();
        hints.selections = evaluate(machine, &mut AtRest(workspace), &selections).0;
        hints
    }

    /// One counter is the sum of two others, and some constant.
    fn add_sums(&mut self, workspace: &mut Workspace, counters: &[VarId]) {
        let words: Vec<Word> = counters
            .iter()
            .map(|&var| resized(workspace.state(var.into()), SUM_BITS, false))
            .collect();
        let gates = &mut workspace.circuit.gates;

        for (first, a) in words.iter().enumerate() {
            for (second, b) in words[..first].iter().enumerate() {
                let (sum, _) = gates.sum(a, b, Bit::FALSE);
                for (_, total) in words
                    .iter()
                    .enumerate()
                    .filter(|&(third, _)| third != first && third != second)
                {
                    let rest = gates.difference(&sum, total);
                    self.facts
                        .extend(rest.into_iter().flat_map(|bit| [bit, !bit]));
                }
            }
        }
    }

    /// A counter stays on one side of each limit that it is compared with.
    fn add_limits(&mut self, machine: &Machine, workspace: &mut Workspace, counters: &[VarId]) {
        let mut limits = BTreeSet::new();
        for expr in &machine.exprs {
            let Term::Binary(Op::Less, a, b) = expr.term else {
                continue;
            };
            for [counter, limit] in [[a, b], [b, a]] {
                let counter = variable_in(machine, counter).filter(|var| counters.contains(var));
                limits.extend(counter.zip(machine.value_of(limit)));
            }
        }

        for (var, limit) in limits.into_iter().take(MOST_TESTS) {
            let width = machine[var].width;
            let word = resized(
                workspace.state(var.into()),
                width.bits as usize + 2,
                width.signed,
            );
            for least in [limit.0, limit.0 + 1] {
                let is_less =
                    workspace
                        .circuit
                        .gates
                        .less(&word, &constant_word(least, word.len()), true);
                self.facts.extend([is_less, !is_less]);
                self.tests.extend([is_less, !is_less]);
            }
        }
    }
}

fn variable_in(machine: &Machine, mut expr: ExprId) -> Option<VarId> {
    while let Term::Resize(inner) = machine[expr].term {
        expr = inner;
    }
    machine.shown_variable(expr).map(|(var, _)| var)
}

/// Whether `expr` is `var` with a constant added or taken away, perhaps round a ring.
fn is_step_of(machine: &Machine, mut expr: ExprId, var: VarId) -> bool {
    loop {
        expr = match machine[expr].term {
            Term::Resize(inner)
            | Term::Unless(_, _, inner)
            | Term::Binary(Op::Modulo | Op::And, inner, _) => inner,
            Term::Binary(Op::Add | Op::Subtract, a, b) => {
                return variable_in(machine, a) == Some(var) && machine.value_of(b).is_some();
            }
            _ => return false,
        };
    }
}

/// Whether `expr` chooses among three or more values.
fn is_selection(machine: &Machine, mut expr: ExprId) -> bool {
    while let Term::Resize(inner) | Term::Unless(_, _, inner) = machine[expr].term {
        expr = inner;
    }
    let is_choice = |expr: ExprId| matches!(machine[expr].term, Term::Choose(..));
    matches!(machine[expr].term, Term::Choose(_, yes, no) if is_choice(yes) || is_choice(no))
}
