//! Gives Structured Text its types, and turns it into the machine's expressions and statements.

mod conversions;
mod counting;
mod data;
mod expression;
mod fordiac;
mod functions;
mod inference;
mod initial;
mod operators;
mod reals;
mod statement;

use std::collections::HashMap;

pub(crate) use data::{Data, Leaf, Scalar};

use super::declarations::{Code, Declarations};
use super::{ExprId, Machine, OwnerId};
use crate::st::{Flaw, Position};

/// A flaw that no slicing can make harmless, such as a call that may have side effects.
type Lowered<T> = Result<T, Flaw>;

/// The names that a piece of text can use, in lower case.
pub(crate) type Scope = HashMap<String, Data>;

/// Lowers one piece of text.
pub(crate) struct Lowering<'a> {
    pub machine: &'a mut Machine,
    pub library: &'a mut dyn Declarations,
    pub scope: &'a Scope,
    pub code: &'a Code,
    pub owner: OwnerId,
    /// How many types and constants are being looked up within each other.
    pub depth: usize,
}

impl Lowering<'_> {
    /// A value that has no translation.
    fn refuse(&mut self, at: Position, why: impl Into<String>) -> Data {
        Data::Refused(self.machine.refusal(self.code.error(&at.flaw(why))))
    }

    fn constant(&mut self, scalar: Scalar, number: i128) -> Data {
        Data::Scalar(self.machine.constant(scalar.width(), number), scalar)
    }

    /// `value`, unless the condition holds at run time, which is a fault.
    fn failing_if(&mut self, condition: ExprId, at: Position, what: &str, value: ExprId) -> ExprId {
        let code = self.code;
        self.machine
            .unless(condition, || code.error(&at.flaw(what)).to_string(), value)
    }

    fn within<'b>(&'b mut self, code: &'b Code, scope: &'b Scope) -> Lowering<'b> {
        Lowering {
            machine: self.machine,
            library: self.library,
            scope,
            code,
            owner: self.owner,
            depth: self.depth + 1,
        }
    }
}

/// The key of an event in a condition's scope. Its exact spelling wins over a variable that differs
/// only in letter case, as `REQ` and `Req` do in real files.
pub(crate) fn event_key(name: &str) -> String {
    format!("event {name}")
}
