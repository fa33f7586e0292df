//! The circuit of a step: its gates read the bits of a machine's variables.

use std::hash::Hash;

use nces_engine::circuit::{Bit, Gates, Word};

use crate::machine::{Op, RefusalId, VarId};

/// One bit of a variable, the lowest being 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateBit(pub VarId, pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    /// Its value before the step.
    State(StateBit),
    /// A bit of a value that has no translation.
    Unknown(RefusalId),
}

pub(super) type Circuit = Gates<Leaf>;

/// The state bits that `roots` depend on, or the first refusal among them.
pub(super) fn support(
    circuit: &Circuit,
    roots: impl IntoIterator<Item = Bit>,
) -> Result<Vec<StateBit>, RefusalId> {
    let mut bits = Vec::new();
    let mut refusals = Vec::new();
    for leaf in circuit.leaves_of(roots) {
        match leaf {
            Leaf::State(state) => bits.push(state),
            Leaf::Unknown(refusal) => refusals.push(refusal),
        }
    }
    refusals.into_iter().min().map_or(Ok(bits), Err)
}

/// One of the machine's operations as gates.
pub(crate) fn operate<L: Copy + Eq + Hash>(
    gates: &mut Gates<L>,
    op: Op,
    a: &[Bit],
    b: &[Bit],
    signed: bool,
) -> Word {
    match op {
        Op::And => gates.bitwise(Gates::and, a, b),
        Op::Or => gates.bitwise(Gates::or, a, b),
        Op::Xor => gates.bitwise(Gates::xor, a, b),
        Op::Equal => vec![gates.equal(a, b)],
        Op::Less => vec![gates.less(a, b, signed)],
        Op::Add => gates.sum(a, b, Bit::FALSE).0,
        Op::Subtract => gates.difference(a, b),
        Op::Multiply => gates.product(a, b),
        Op::Divide => gates.division(a, b, signed).0,
        Op::Modulo => gates.division(a, b, signed).1,
        Op::ShiftLeft | Op::ShiftRight => gates.shifted(a, b, op == Op::ShiftLeft),
    }
}
