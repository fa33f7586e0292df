//! Random Structured Text: how it is written, and what it computes.

use std::collections::HashMap;

use fastrand::Rng;

/// The values of a block's variables. `A` and `Q` are Boolean; `N`, `V` and `K` are integers.
pub type Memory = HashMap<&'static str, i64>;

/// The one integer type of a system.
#[derive(Clone, Copy)]
pub struct Integer {
    pub name: &'static str,
    bits: u32,
    signed: bool,
}

impl Integer {
    pub fn random(rng: &mut Rng) -> Self {
        let (name, bits, signed) =
            [("SINT", 8, true), ("USINT", 8, false), ("INT", 16, true)][rng.usize(..3)];
        Self { name, bits, signed }
    }

    pub fn wrap(self, number: i64) -> i64 {
        let low = if self.signed {
            -(1 << (self.bits - 1))
        } else {
            0
        };
        (number - low).rem_euclid(1 << self.bits) + low
    }

    pub fn any(self, rng: &mut Rng) -> i64 {
        self.wrap(if rng.bool() {
            rng.i64(-2..4)
        } else {
            rng.i64(0..1 << self.bits)
        })
    }
}

pub enum Expr {
    Read(&'static str),
    Number(i64),
    Infix(&'static str, Box<Expr>, Box<Expr>),
    Call(&'static str, Vec<Expr>),
}

impl Expr {
    pub fn number(rng: &mut Rng, integer: Integer, depth: u32) -> Self {
        let inner = |rng: &mut Rng| Self::number(rng, integer, depth - 1);
        match rng.u32(..if depth == 0 { 3 } else { 9 }) {
            0 | 1 => Self::Read(["N", "V", "K"][rng.usize(..3)]),
            2 => Self::Number(integer.any(rng)),
            3..=5 => Self::Infix(
                ["+", "-", "*"][rng.usize(..3)],
                inner(rng).into(),
                inner(rng).into(),
            ),
            6 => Self::Infix(
                ["/", "MOD"][rng.usize(..2)],
                inner(rng).into(),
                Self::Number(rng.i64(1..9)).into(),
            ),
            7 => Self::Call(["MIN", "MAX"][rng.usize(..2)], vec![inner(rng), inner(rng)]),
            _ => Self::Call(
                "SEL",
                vec![Self::truth(rng, integer, depth - 1), inner(rng), inner(rng)],
            ),
        }
    }

    pub fn truth(rng: &mut Rng, integer: Integer, depth: u32) -> Self {
        let inner = |rng: &mut Rng| Self::truth(rng, integer, depth - 1);
        let number = |rng: &mut Rng| Box::new(Self::number(rng, integer, depth - 1));
        match rng.u32(..if depth == 0 { 1 } else { 5 }) {
            0 => Self::Read(["A", "Q"][rng.usize(..2)]),
            1 => Self::Call("NOT", vec![inner(rng)]),
            2 => Self::Infix(
                ["AND", "OR", "XOR"][rng.usize(..3)],
                inner(rng).into(),
                inner(rng).into(),
            ),
            _ => Self::Infix(
                ["<", "<=", "=", "<>", ">", ">="][rng.usize(..6)],
                number(rng),
                number(rng),
            ),
        }
    }

    pub fn text(&self, integer: Integer) -> String {
        match self {
            Self::Read(name) => name.to_string(),
            Self::Number(number) => format!("{}#{number}", integer.name),
            Self::Infix(operator, left, right) => {
                format!(
                    "({} {operator} {})",
                    left.text(integer),
                    right.text(integer)
                )
            }
            Self::Call(name, arguments) => {
                format!(
                    "{name}({})",
                    arguments
                        .iter()
                        .map(|it| it.text(integer))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
        }
    }

    pub fn value(&self, integer: Integer, memory: &Memory) -> i64 {
        let value = |expr: &Expr| expr.value(integer, memory);
        integer.wrap(match self {
            Self::Read(name) => memory[name],
            Self::Number(number) => *number,
            Self::Infix(operator, left, right) => {
                let a = value(left);
                let b = value(right);
                match *operator {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    "MOD" => a % b,
                    "AND" => a & b,
                    "OR" => a | b,
                    "XOR" => a ^ b,
                    "<>" => (a != b).into(),
                    relation => relation
                        .contains(["<", "=", ">"][(a.cmp(&b) as i8 + 1) as usize])
                        .into(),
                }
            }
            Self::Call("NOT", arguments) => 1 - value(&arguments[0]),
            Self::Call("SEL", arguments) => value(&arguments[1 + value(&arguments[0]) as usize]),
            Self::Call("MIN", arguments) => value(&arguments[0]).min(value(&arguments[1])),
            Self::Call(_, arguments) => value(&arguments[0]).max(value(&arguments[1])),
        })
    }
}

pub enum Statement {
    Assign(&'static str, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The first branch is for 0 and for 2 to 3.
    Case(Expr, Vec<Statement>, Vec<Statement>),
    /// A loop of the given keyword, whose body runs so many times.
    Loop(&'static str, i64, Vec<Statement>),
    Exit,
    Return,
}

/// Why a list of statements was left early.
#[derive(PartialEq)]
pub enum Jump {
    Exit,
    Return,
}

pub fn statements(rng: &mut Rng, integer: Integer, depth: u32, in_loop: bool) -> Vec<Statement> {
    let statement = |rng: &mut Rng| {
        let inner = |rng: &mut Rng| statements(rng, integer, depth - 1, in_loop);
        match rng.u32(..if depth == 0 { 4 } else { 8 }) {
            0 => Statement::Assign("Q", Expr::truth(rng, integer, 2)),
            4 => Statement::If(Expr::truth(rng, integer, 1), inner(rng), inner(rng)),
            5 => Statement::Case(Expr::number(rng, integer, 1), inner(rng), inner(rng)),
            6 => Statement::If(
                Expr::truth(rng, integer, 1),
                vec![if in_loop {
                    Statement::Exit
                } else {
                    Statement::Return
                }],
                Vec::new(),
            ),
            7 if !in_loop => Statement::Loop(
                ["FOR", "WHILE", "REPEAT"][rng.usize(..3)],
                rng.i64(1..4),
                statements(rng, integer, depth - 1, true),
            ),
            _ => Statement::Assign(["V", "K"][rng.usize(..2)], Expr::number(rng, integer, 2)),
        }
    };
    (0..rng.usize(1..4)).map(|_| statement(rng)).collect()
}

pub fn text(statements: &[Statement], integer: Integer) -> String {
    let list = |statements: &[Statement]| text(statements, integer);
    let one = |statement: &Statement| match statement {
        Statement::Assign(name, value) => format!("{name} := {};\n", value.text(integer)),
        Statement::If(test, yes, no) if no.is_empty() => {
            format!("IF {} THEN\n{}END_IF;\n", test.text(integer), list(yes))
        }
        Statement::If(test, yes, no) => {
            format!(
                "IF {} THEN\n{}ELSE\n{}END_IF;\n",
                test.text(integer),
                list(yes),
                list(no)
            )
        }
        Statement::Case(key, low, other) => {
            format!(
                "CASE {} OF\n0, 2..3: {}ELSE\n{}END_CASE;\n",
                key.text(integer),
                list(low),
                list(other)
            )
        }
        Statement::Loop("FOR", times, body) => {
            format!("FOR i := 1 TO {times} DO\n{}END_FOR;\n", list(body))
        }
        Statement::Loop("WHILE", times, body) => {
            format!(
                "i := 0; WHILE i < {times} DO i := i + 1;\n{}END_WHILE;\n",
                list(body)
            )
        }
        Statement::Loop(_, times, body) => {
            format!(
                "i := 0; REPEAT i := i + 1;\n{}UNTIL i = {times} END_REPEAT;\n",
                list(body)
            )
        }
        Statement::Exit => "EXIT;\n".into(),
        Statement::Return => "RETURN;\n".into(),
    };
    statements.iter().map(one).collect()
}

pub fn run(statements: &[Statement], integer: Integer, memory: &mut Memory) -> Result<(), Jump> {
    for statement in statements {
        match statement {
            Statement::Assign(name, value) => _ = memory.insert(name, value.value(integer, memory)),
            Statement::If(test, yes, no) => run(
                if test.value(integer, memory) == 1 {
                    yes
                } else {
                    no
                },
                integer,
                memory,
            )?,
            Statement::Case(key, low, other) => run(
                if [0, 2, 3].contains(&key.value(integer, memory)) {
                    low
                } else {
                    other
                },
                integer,
                memory,
            )?,
            Statement::Loop(_, times, body) => {
                for _ in 0..*times {
                    match run(body, integer, memory) {
                        Ok(()) => {}
                        Err(Jump::Exit) => break,
                        Err(Jump::Return) => return Err(Jump::Return),
                    }
                }
            }
            Statement::Exit => return Err(Jump::Exit),
            Statement::Return => return Err(Jump::Return),
        }
    }
    Ok(())
}
