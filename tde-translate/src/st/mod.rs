//! Structured Text: its syntax tree, and the parser that builds it.

mod lexer;
mod parser;

pub(crate) use lexer::{LONGEST_MILLISECONDS, NEVER_MILLISECONDS};
pub(crate) use parser::{parse_algorithm, parse_expression, parse_type};

/// A place in a piece of text, counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

/// What is wrong with a piece of text, or cannot be translated in it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flaw {
    pub at: Position,
    pub message: String,
}

impl Position {
    pub fn flaw(self, message: impl Into<String>) -> Flaw {
        Flaw {
            at: self,
            message: message.into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Boolean(bool),
    /// With the name of its type, if it has one.
    Integer(i128, Option<String>),
    Milliseconds(i128),
    /// With its precision, if it names its type.
    Real(f64, Option<crate::base::Precision>),
    /// A text in double quotes: a `WSTRING` in a block, and a name in a diagram.
    Quoted(String),
    /// One that has no exact translation, and what it is.
    Other(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    Xor,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

impl Operator {
    pub fn compares(self) -> bool {
        matches!(
            self,
            Self::Equal | Self::Unequal | Self::Less | Self::AtMost | Self::Greater | Self::AtLeast
        )
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expression {
    pub at: Position,
    pub form: Form,
}

impl Expression {
    /// The value of an integer literal that names no type. A sign is part of it.
    pub fn bare_number(&self) -> Option<i128> {
        let (sign, unsigned) = if let Form::Negate(inner) = &self.form {
            (-1, &**inner)
        } else {
            (1, self)
        };
        if let Form::Literal(Literal::Integer(number, None)) = unsigned.form {
            Some(sign * number)
        } else {
            None
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Literal(Literal),
    /// It may be qualified with `::`.
    Name(String),
    Member(Box<Expression>, String),
    /// A part of a bit string, by its size and its number: `x.%B1`.
    Part(Box<Expression>, u32, u32),
    Index(Box<Expression>, Box<Expression>),
    Not(Box<Expression>),
    Negate(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    /// Each argument may have a formal name.
    Call(String, Vec<(Option<String>, Expression)>),
    /// Each item with how often it is repeated.
    Array(Vec<(usize, Expression)>),
    Structure(Vec<(String, Expression)>),
}

/// A label of `CASE`: one value, or a range.
pub(crate) type Label = (Expression, Option<Expression>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statement {
    Assign(Expression, Expression),
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
    Case(
        Expression,
        Vec<(Vec<Label>, Vec<Statement>)>,
        Vec<Statement>,
    ),
    For(Box<ForLoop>),
    While(Expression, Vec<Statement>),
    Repeat(Vec<Statement>, Expression),
    Exit(Position),
    Continue(Position),
    Return,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ForLoop {
    pub counter: Expression,
    pub from: Expression,
    pub to: Expression,
    pub by: Option<Expression>,
    pub body: Vec<Statement>,
}

/// A type as written: a name, and the bounds of each array dimension.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TypeName {
    pub name: String,
    pub dimensions: Vec<(Expression, Expression)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Temporary {
    pub at: Position,
    pub name: String,
    pub type_name: TypeName,
    pub initial: Option<Expression>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Algorithm {
    pub temporaries: Vec<Temporary>,
    pub body: Vec<Statement>,
}
