//! Hints that one output of a block needs or excludes another.

use std::collections::HashMap;

use nces_engine::circuit::Bit;

use crate::base::SignalClass;
use crate::machine::{Machine, VarId};
use crate::subject::block::Block;
use crate::synthesis::reaction::Workspace;

/// Each output is paired with so many that are declared before it.
const NEIGHBOURS: usize = 3;
const MOST_OUTPUTS: usize = 256;
const MOST_COPIES: usize = 16;

pub(super) fn interlocks(block: &Block, workspace: &mut Workspace) -> Vec<Bit> {
    let copies = copies(&block.machine);

    // The first copy is the output that other blocks read. What it copies is often only written.
    let first_copy = |var| {
        let sources = std::iter::successors(Some(var), |var| *copies.get(var)?).take(MOST_COPIES);
        sources
            .filter(|var| copies.get(var).is_some_and(Option::is_some))
            .last()
            .unwrap_or(var)
    };

    let signals = block.signals.iter().zip(&block.taps);
    let outputs =
        signals.filter(|(signal, _)| signal.class == SignalClass::Output && signal.is_boolean());
    let variables = outputs
        .filter_map(|(_, tap)| tap.variable(&block.machine).map(first_copy))
        .take(MOST_OUTPUTS);
    let bits: Vec<Bit> = variables
        .map(|var| workspace.state(var.into())[0])
        .collect();

    let mut facts = Vec::new();
    for (place, &a) in bits.iter().enumerate() {
        for &b in &bits[place.saturating_sub(NEIGHBOURS)..place] {
            facts.extend(
                [[a, !b], [!a, b], [!a, !b]].map(|[a, b]| workspace.circuit.gates.or(a, b)),
            );
        }
    }
    facts
}

/// For each variable that is written: the other that it only ever copies, if there is one.
fn copies(machine: &Machine) -> HashMap<VarId, Option<VarId>> {
    let mut copies = HashMap::new();
    for (var, expr) in machine.assignments() {
        let source = machine.shown_variable(expr).map(|(source, _)| source);
        let known = copies.entry(var).or_insert(source);
        *known = source.filter(|_| *known == source);
    }
    copies
}
