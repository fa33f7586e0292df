//! A machine's expressions as gates.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use nces_engine::circuit::{Bit, Gates, Word, constant_word, resized};

use super::circuit::operate;
use crate::machine::{ExprId, FaultId, Machine, RefusalId, Term, VarId};

/// The most gates in one circuit.
pub(super) const MAX_GATES: usize = 1_000_000;

/// The faults of an expression, each with the condition under which it occurs.
pub(super) type Faults = Vec<(FaultId, Bit)>;

/// Where the gates go, and what they read.
pub(super) trait Operands {
    type Leaf: Copy + Eq + Hash;

    fn gates(&mut self) -> &mut Gates<Self::Leaf>;

    fn read(&mut self, var: VarId) -> Word;

    /// One bit of a value that has no translation.
    fn unknown(&mut self, refusal: RefusalId) -> Bit;
}

/// The values of expressions in one state, with all their faults.
pub(super) fn evaluate(
    machine: &Machine,
    operands: &mut impl Operands,
    roots: &[ExprId],
) -> (Vec<Word>, Faults) {
    let mut known: HashMap<ExprId, (Word, Faults)> = HashMap::new();

    // Operands come first, from a list, since an expression can be very deep.
    let mut waiting: Vec<ExprId> = roots.iter().rev().copied().collect();
    while let Some(&expr) = waiting.last() {
        let parts = machine[expr].term.operands();
        if let Some(&missing) = parts.iter().find(|part| !known.contains_key(part)) {
            waiting.push(missing);
            continue;
        }

        waiting.pop();
        if !known.contains_key(&expr) {
            let (words, faults): (Vec<_>, Vec<_>) =
                parts.iter().map(|part| known[part].clone()).unzip();
            known.insert(expr, combine(machine, operands, expr, &words, faults));
        }
    }

    let words = roots.iter().map(|root| known[root].0.clone());
    let faults = roots.iter().flat_map(|root| known[root].1.clone());
    (words.collect(), faults.collect())
}

/// The value and the faults of an expression, given those of its operands.
fn combine(
    machine: &Machine,
    operands: &mut impl Operands,
    expr: ExprId,
    words: &[Word],
    mut faults: Vec<Faults>,
) -> (Word, Faults) {
    let bits = machine[expr].width.bits as usize;
    let word = match machine[expr].term {
        // The circuit is refused for its size anyway.
        _ if operands.gates().count() > MAX_GATES => constant_word(0, bits),
        Term::Const(value) => constant_word(value.0, bits),
        Term::Var(var) => operands.read(var),
        Term::Refused(refusal) => (0..bits).map(|_| operands.unknown(refusal)).collect(),
        Term::Resize(inner) => resized(&words[0], bits, machine[inner].width.signed),
        Term::Binary(op, a, _) => operate(
            operands.gates(),
            op,
            &words[0],
            &words[1],
            machine[a].width.signed,
        ),
        Term::Choose(..) => {
            // Only the chosen operand can fail.
            let condition = words[0][0];
            for (operand, is_chosen) in [(1, condition), (2, !condition)] {
                for (_, occurs) in &mut faults[operand] {
                    *occurs = operands.gates().and(*occurs, is_chosen);
                }
            }
            operands
                .gates()
                .choose_word(condition, &words[1], &words[2])
        }
        Term::Unless(_, fault, _) => {
            faults[0].push((fault, words[0][0]));
            words[1].clone()
        }
    };

    let mut joined = BTreeMap::new();
    for (fault, occurs) in faults
        .into_iter()
        .flatten()
        .filter(|(_, occurs)| *occurs != Bit::FALSE)
    {
        let known = joined.entry(fault).or_insert(Bit::FALSE);
        *known = operands.gates().or(*known, occurs);
    }
    (word, joined.into_iter().collect())
}
