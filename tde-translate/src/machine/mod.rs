//! A whole block as one program: scalar variables, and a graph of nodes that compute on them.
//!
//! Blocks run to completion, so there is one point of control. With none, the block is at rest.

pub(crate) mod declarations;
pub(crate) mod influence;
pub(crate) mod lower;

use std::collections::BTreeMap;

use nces_engine::Error;

use crate::base::{Value, Width};

/// One tick of FORTE's timer, in milliseconds. A delay of 0 or less lasts this long.
pub(crate) const SHORTEST_DELAY: Value = Value(1);

macro_rules! ids {
    ($($name:ident => $item:ty, $field:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub usize);

        impl std::ops::Index<$name> for Machine {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$field[id.0]
            }
        }

        impl std::ops::IndexMut<$name> for Machine {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

ids! {
    OwnerId => String, owners;
    VarId => Var, vars;
    ExprId => Expr, exprs;
    NodeId => Node, nodes;
    MarkId => Mark, marks;
    TimerId => Timer, timers;
    RefusalId => Error, refusals;
    FaultId => String, faults;
}

#[derive(Clone, Default)]
pub(crate) struct Machine {
    /// The path of each instance. Each becomes a module.
    pub owners: Vec<String>,
    pub vars: Vec<Var>,
    pub exprs: Vec<Expr>,
    pub nodes: Vec<Node>,
    pub marks: Vec<Mark>,
    pub timers: Vec<Timer>,
    /// Why a value has no translation. That is an error only if the check depends on it.
    pub refusals: Vec<Error>,
    /// What can go wrong at run time. Each leaves the check with no verdict.
    pub faults: Vec<String>,
    /// Where control goes on each input event.
    pub entries: Vec<(String, NodeId)>,
    /// Where control is at the start, unless the block is at rest then.
    pub boot: Option<NodeId>,
    pub queue: Option<Queue>,
    /// Where any timer that is due may expire, in place of the node's own step. Else timers expire
    /// only at rest.
    pub gathering: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Var {
    pub name: String,
    pub owner: OwnerId,
    pub width: Width,
    pub initial: Value,
    /// Set if the environment holds it.
    pub domain: Option<Domain>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Domain {
    Values(Vec<Value>),
    Whole,
}

/// The operands of one have the same width, except for the count of a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    ShiftLeft,
    ShiftRight,
    Equal,
    Less,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    Const(Value),
    Var(VarId),
    /// Extended by its sign, or cut.
    Resize(ExprId),
    Binary(Op, ExprId, ExprId),
    /// A condition, the value if it holds, and the value if not. Only the chosen one can fail.
    Choose(ExprId, ExprId, ExprId),
    /// The last, unless the condition holds, which is a fault.
    Unless(ExprId, FaultId, ExprId),
    Refused(RefusalId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr {
    pub width: Width,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub(crate) enum Stmt {
    /// All values are read before any is written.
    Assign(Vec<(VarId, ExprId)>),
    /// The first branch whose condition holds runs.
    If(Vec<(ExprId, Vec<Stmt>)>),
    Do(Effect),
    /// For so many milliseconds, but at least [`SHORTEST_DELAY`].
    StartTimer(TimerId, ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    Show(MarkId),
    /// Appends this number, which stands for some deliveries, to the queue.
    Enqueue(usize),
    /// For so many milliseconds.
    StartTimer(TimerId, Value),
    StopTimer(TimerId),
}

/// Something that the user can see happen.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub name: String,
    pub owner: OwnerId,
    /// How a run tells of it; `None` if it is told of otherwise.
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Timer {
    pub owner: OwnerId,
    pub expiry: NodeId,
    pub origin: nces_engine::Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub name: String,
    pub owner: OwnerId,
    /// Whether a new step of the net begins here. Every cycle has such a node.
    pub starts_step: bool,
    pub body: Vec<Stmt>,
    /// Control takes the first branch whose condition holds.
    pub branches: Vec<(ExprId, NodeId)>,
    /// Else it goes here; with none, the running block is done.
    pub next: Option<NodeId>,
}

/// The events that wait for delivery, oldest first. An empty slot is 0.
#[derive(Clone, Debug)]
pub(crate) struct Queue {
    pub slots: Vec<VarId>,
    /// For each slot, whether it is in use.
    pub used: Vec<VarId>,
    pub dispatch: NodeId,
    pub overflow: FaultId,
}

impl Term {
    pub fn operands(self) -> Vec<ExprId> {
        match self {
            Self::Const(_) | Self::Var(_) | Self::Refused(_) => Vec::new(),
            Self::Resize(a) => vec![a],
            Self::Binary(_, a, b) | Self::Unless(a, _, b) => vec![a, b],
            Self::Choose(a, b, c) => vec![a, b, c],
        }
    }
}

impl Op {
    /// The result, before it is wrapped to its width. Dividing by zero gives 0.
    pub fn apply(self, Value(a): Value, Value(b): Value, operands: Width) -> i128 {
        let count = u32::try_from(b).ok().filter(|&count| count < operands.bits);
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Modulo => a.checked_rem(b).unwrap_or(0),
            Self::ShiftLeft => count.map_or(0, |count| a << count),
            Self::ShiftRight => count.map_or(0, |count| {
                Width {
                    signed: false,
                    ..operands
                }
                .wrap(a)
                .0 >> count
            }),
            Self::Equal => (a == b).into(),
            Self::Less => (a < b).into(),
        }
    }
}

impl Machine {
    pub fn owner(&mut self, path: &str) -> OwnerId {
        self.owners.push(path.to_owned());
        OwnerId(self.owners.len() - 1)
    }

    pub fn var(&mut self, owner: OwnerId, name: &str, width: Width, initial: Value) -> VarId {
        self.vars.push(Var {
            name: name.to_owned(),
            owner,
            width,
            initial,
            domain: None,
        });
        VarId(self.vars.len() - 1)
    }

    pub fn node(&mut self, owner: OwnerId, name: &str, starts_step: bool) -> NodeId {
        self.nodes.push(Node {
            name: name.to_owned(),
            owner,
            starts_step,
            body: Vec::new(),
            branches: Vec::new(),
            next: None,
        });
        NodeId(self.nodes.len() - 1)
    }

    pub fn mark(&mut self, owner: OwnerId, name: &str, label: Option<String>) -> MarkId {
        self.marks.push(Mark {
            name: name.to_owned(),
            owner,
            label,
        });
        MarkId(self.marks.len() - 1)
    }

    /// Makes a node show a new mark.
    pub fn show(&mut self, node: NodeId, name: &str, label: Option<String>) -> MarkId {
        let mark = self.mark(self[node].owner, name, label);
        self[node].body.push(Stmt::Do(Effect::Show(mark)));
        mark
    }

    /// Lets all that reads or writes a key of `merged` use its value instead, and so on along a chain.
    pub fn merge_variables(&mut self, merged: &BTreeMap<VarId, VarId>) {
        fn redirect(statements: &mut [Stmt], target: &impl Fn(VarId) -> VarId) {
            for statement in statements {
                match statement {
                    Stmt::Assign(writes) => {
                        for (var, _) in writes {
                            *var = target(*var);
                        }
                    }
                    Stmt::If(branches) => {
                        for (_, body) in branches {
                            redirect(body, target);
                        }
                    }
                    Stmt::Do(_) | Stmt::StartTimer(..) => {}
                }
            }
        }
        let target = |var| {
            let chain = std::iter::successors(Some(var), |var| merged.get(var).copied());
            chain.take(merged.len() + 1).last().unwrap_or(var)
        };

        for expr in &mut self.exprs {
            if let Term::Var(var) = &mut expr.term {
                *var = target(*var);
            }
        }
        for node in &mut self.nodes {
            redirect(&mut node.body, &target);
        }
    }

    /// Makes it a fault to start a timer with less than [`SHORTEST_DELAY`].
    pub fn forbid_zero_delays(&mut self) -> FaultId {
        fn guard(machine: &mut Machine, statements: &mut [Stmt], fault: FaultId) {
            for statement in statements {
                match statement {
                    Stmt::StartTimer(_, length) => {
                        let is_short = machine.with_number(Op::Less, *length, SHORTEST_DELAY.0);
                        *length = machine.expr(
                            machine[*length].width,
                            Term::Unless(is_short, fault, *length),
                        );
                    }
                    Stmt::If(branches) => {
                        for (_, body) in branches {
                            guard(machine, body, fault);
                        }
                    }
                    Stmt::Assign(_) | Stmt::Do(_) => {}
                }
            }
        }

        let fault = self.fault(
            "deep in a run a timer is started with no delay, which needs a finer unit of time"
                .into(),
        );
        let mut nodes = std::mem::take(&mut self.nodes);
        for node in &mut nodes {
            guard(self, &mut node.body, fault);
        }
        self.nodes = nodes;
        fault
    }

    /// The variable that an expression shows bit for bit, and whether each bit is inverted.
    pub fn shown_variable(&self, expr: ExprId) -> Option<(VarId, bool)> {
        match self[expr].term {
            Term::Var(var) => Some((var, false)),
            Term::Binary(Op::Xor, inner, mask)
                if self.value_of(mask) == Some(self[mask].width.wrap(-1)) =>
            {
                self.shown_variable(inner)
                    .map(|(var, inverted)| (var, !inverted))
            }
            _ => None,
        }
    }

    pub fn refusal(&mut self, error: Error) -> RefusalId {
        self.refusals.push(error);
        RefusalId(self.refusals.len() - 1)
    }

    pub fn fault(&mut self, message: String) -> FaultId {
        FaultId(
            self.faults
                .iter()
                .position(|known| *known == message)
                .unwrap_or_else(|| {
                    self.faults.push(message);
                    self.faults.len() - 1
                }),
        )
    }

    /// A condition that has no translation.
    pub fn refused(&mut self, error: Error) -> ExprId {
        let refusal = self.refusal(error);
        self.expr(Width::BOOLEAN, Term::Refused(refusal))
    }

    /// Stops the translation if control can get to `node`.
    pub fn refuse_at(&mut self, node: NodeId, error: Error) {
        let unknown = self.refused(error);
        let elsewhere = self.node(self[node].owner, "refused", true);
        self[node].branches.push((unknown, elsewhere));
    }

    pub fn expr(&mut self, width: Width, term: Term) -> ExprId {
        self.exprs.push(Expr { width, term });
        ExprId(self.exprs.len() - 1)
    }

    pub fn value_of(&self, expr: ExprId) -> Option<Value> {
        if let Term::Const(value) = self[expr].term {
            Some(value)
        } else {
            None
        }
    }

    pub fn constant(&mut self, width: Width, number: i128) -> ExprId {
        self.expr(width, Term::Const(width.wrap(number)))
    }

    pub fn boolean(&mut self, value: bool) -> ExprId {
        self.constant(Width::BOOLEAN, value.into())
    }

    pub fn read(&mut self, var: VarId) -> ExprId {
        self.expr(self[var].width, Term::Var(var))
    }

    /// A statement that gives variables constant values.
    pub fn set(&mut self, values: impl IntoIterator<Item = (VarId, Value)>) -> Stmt {
        Stmt::Assign(
            values
                .into_iter()
                .map(|(var, value)| (var, self.constant(self[var].width, value.0)))
                .collect(),
        )
    }

    pub fn resize(&mut self, expr: ExprId, width: Width) -> ExprId {
        match self.value_of(expr) {
            _ if self[expr].width == width => expr,
            Some(value) => self.constant(width, value.0),
            None => self.expr(width, Term::Resize(expr)),
        }
    }

    pub fn binary(&mut self, op: Op, a: ExprId, b: ExprId) -> ExprId {
        let width = if matches!(op, Op::Equal | Op::Less) {
            Width::BOOLEAN
        } else {
            self[a].width
        };
        match self.value_of(a).zip(self.value_of(b)) {
            Some((left, right)) => self.constant(width, op.apply(left, right, self[a].width)),
            None => self.expr(width, Term::Binary(op, a, b)),
        }
    }

    /// As [`Machine::binary`], with a constant on the right.
    pub fn with_number(&mut self, op: Op, a: ExprId, number: i128) -> ExprId {
        let b = self.constant(self[a].width, number);
        self.binary(op, a, b)
    }

    /// Whether any of the conditions holds. They are joined in pairs, so that the expression is shallow.
    pub fn any(&mut self, mut conditions: Vec<ExprId>) -> ExprId {
        while conditions.len() > 1 {
            conditions = conditions
                .chunks(2)
                .map(|pair| self.binary(Op::Or, pair[0], pair[pair.len() - 1]))
                .collect();
        }
        conditions.pop().unwrap_or_else(|| self.boolean(false))
    }

    pub fn not(&mut self, expr: ExprId) -> ExprId {
        self.with_number(Op::Xor, expr, -1)
    }

    pub fn choose(&mut self, condition: ExprId, yes: ExprId, no: ExprId) -> ExprId {
        match self.value_of(condition) {
            Some(value) => {
                if value == Value::ZERO {
                    no
                } else {
                    yes
                }
            }
            None => self.expr(self[yes].width, Term::Choose(condition, yes, no)),
        }
    }

    pub fn unless(
        &mut self,
        wrong: ExprId,
        fault: impl FnOnce() -> String,
        value: ExprId,
    ) -> ExprId {
        if self.value_of(wrong) == Some(Value::ZERO) {
            return value;
        }
        let fault = self.fault(fault());
        self.expr(self[value].width, Term::Unless(wrong, fault, value))
    }
}
