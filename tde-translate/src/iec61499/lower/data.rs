//! Data types, and values as trees of scalar expressions.

use nces_engine::Error;

use super::{Lowering, Scope};
use crate::diagram::Value;
use crate::iec61499::machine::{ExprId, Machine, OwnerId, RefusalId, Term, VarId};
use crate::iec61499::st::{Expression, Position, TypeName, parse_expression, parse_type};
use crate::iec61499::types::{Code, Variable, find_by_name};
use crate::subject::Width;

const MAX_SCALARS: usize = 4_096;
const MAX_LOOKUPS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::iec61499) enum Scalar {
    Bool,
    /// An integer or a bit string.
    Integer(Width),
    /// In milliseconds.
    Time,
}

impl Scalar {
    pub const LONG: Width = Width { bits: 64, signed: true };

    pub fn named(name: &str) -> Option<Self> {
        let integer = |bits, signed| Some(Self::Integer(Width { bits, signed }));
        match name.to_uppercase().as_str() {
            "BOOL" => Some(Self::Bool),
            "TIME" | "LTIME" => Some(Self::Time),
            "SINT" => integer(8, true),
            "INT" => integer(16, true),
            "DINT" => integer(32, true),
            "LINT" => integer(64, true),
            "USINT" | "BYTE" => integer(8, false),
            "UINT" | "WORD" => integer(16, false),
            "UDINT" | "DWORD" => integer(32, false),
            "ULINT" | "LWORD" => integer(64, false),
            _ => None,
        }
    }

    pub fn width(self) -> Width {
        match self {
            Self::Bool => Width::BOOLEAN,
            Self::Integer(width) => width,
            Self::Time => Self::LONG,
        }
    }
}

/// A value. A variable is a value whose expressions each read one of the machine's variables.
#[derive(Clone, Debug)]
pub(in crate::iec61499) enum Data {
    Scalar(ExprId, Scalar),
    /// A literal that takes its type from its use.
    Number(i128),
    /// With its lowest index.
    Array(i128, Vec<Data>),
    Structure(Vec<(String, Data)>),
    Refused(RefusalId),
}

/// A scalar of a value, or a part of it that has no translation.
pub(in crate::iec61499) type Leaf = Result<(ExprId, Scalar), RefusalId>;

impl Data {
    /// Each scalar with its name below `name`.
    pub fn leaves(&self, name: &str) -> Vec<(String, Leaf)> {
        match self {
            Self::Scalar(expr, scalar) => vec![(name.to_owned(), Ok((*expr, *scalar)))],
            Self::Number(_) => Vec::new(),
            Self::Array(low, items) => {
                items.iter().zip(*low..).flat_map(|(item, index)| item.leaves(&format!("{name}[{index}]"))).collect()
            }
            Self::Structure(members) => {
                members.iter().flat_map(|(member, data)| data.leaves(&format!("{name}.{member}"))).collect()
            }
            Self::Refused(refusal) => vec![(name.to_owned(), Err(*refusal))],
        }
    }

    /// A variable of this shape, which starts with this value. A scalar that is not constant is refused.
    pub fn allocate(&self, machine: &mut Machine, owner: OwnerId, name: &str) -> Data {
        match self {
            &Self::Scalar(expr, scalar) => match machine[expr].term {
                Term::Const(initial) => {
                    let var = machine.var(owner, name, scalar.width(), initial);
                    Self::Scalar(machine.read(var), scalar)
                }
                Term::Refused(refusal) => Self::Refused(refusal),
                _ => Self::Refused(
                    machine.refusal(Error::new(format!("the initial value of `{name}` is not a constant"))),
                ),
            },
            Self::Array(low, items) => Self::Array(
                *low,
                items
                    .iter()
                    .zip(*low..)
                    .map(|(item, index)| item.allocate(machine, owner, &format!("{name}[{index}]")))
                    .collect(),
            ),
            Self::Structure(members) => {
                let member = |(member, data): &(String, Data)| {
                    (member.clone(), data.allocate(machine, owner, &format!("{name}.{member}")))
                };
                Self::Structure(members.iter().map(member).collect())
            }
            Self::Number(_) | Self::Refused(_) => self.clone(),
        }
    }

    /// The variables of this variable, each with its scalar of `value`, which has the same shape.
    pub fn paired(&self, value: &Data, machine: &Machine) -> Option<Vec<(VarId, ExprId)>> {
        let pairs =
            self.leaves("").into_iter().zip(value.leaves("")).filter_map(|((_, own), (_, new))| own.ok().zip(new.ok()));
        pairs
            .map(|((own, _), (new, _))| if let Term::Var(var) = machine[own].term { Some((var, new)) } else { None })
            .collect()
    }
}

impl Lowering<'_> {
    /// `value` in the shape and the types of `like`. What a literal leaves out keeps the value of `like`.
    pub fn converted(&mut self, at: Position, value: &Data, like: &Data) -> Data {
        match (like, value) {
            (Data::Refused(_) | Data::Number(_), _) => like.clone(),
            (&Data::Scalar(_, scalar), _) => Data::Scalar(self.as_scalar(at, value, scalar), scalar),
            (Data::Array(low, items), Data::Array(_, given)) if given.len() <= items.len() => {
                let item = |(index, item): (usize, &Data)| {
                    given.get(index).map_or_else(|| item.clone(), |given| self.converted(at, given, item))
                };
                Data::Array(*low, items.iter().enumerate().map(item).collect())
            }
            (Data::Structure(members), Data::Structure(given))
                if given.iter().all(|(name, _)| find_by_name(members, name, |it| &it.0).is_some()) =>
            {
                let member = |(name, member): &(String, Data)| {
                    (
                        name.clone(),
                        find_by_name(given, name, |it| &it.0)
                            .map_or_else(|| member.clone(), |at_given| self.converted(at, &given[at_given].1, member)),
                    )
                };
                Data::Structure(members.iter().map(member).collect())
            }
            (Data::Array(low, items), Data::Refused(_)) => {
                Data::Array(*low, items.iter().map(|item| self.converted(at, value, item)).collect())
            }
            (Data::Structure(members), Data::Refused(_)) => Data::Structure(
                members.iter().map(|(name, member)| (name.clone(), self.converted(at, value, member))).collect(),
            ),
            _ => {
                let refused =
                    self.refuse(at, "the value does not have the shape of the array or structure that it is for");
                self.converted(at, &refused, like)
            }
        }
    }

    /// An implicit conversion. Integers wrap.
    pub(super) fn as_scalar(&mut self, at: Position, value: &Data, wanted: Scalar) -> ExprId {
        let why = match (value, wanted) {
            (&Data::Refused(refusal), _) => return self.machine.expr(wanted.width(), Term::Refused(refusal)),
            (&Data::Number(number @ (0 | 1)), Scalar::Bool)
            | (&Data::Number(number @ 0), _)
            | (&Data::Number(number), Scalar::Integer(_)) => {
                return self.machine.constant(wanted.width(), number);
            }
            (&Data::Scalar(expr, own), _)
                if own == wanted || own != Scalar::Time && matches!(wanted, Scalar::Integer(_)) =>
            {
                return self.machine.resize(expr, wanted.width());
            }
            (_, Scalar::Bool) => "a BOOL is needed here",
            (_, Scalar::Time) => "a TIME is needed here",
            (_, Scalar::Integer(_)) => "an integer is needed here",
        };
        let refused = self.refuse(at, why);
        self.as_scalar(at, &refused, wanted)
    }

    /// The initial value of a declared variable.
    pub fn declared(&mut self, variable: &Variable) -> Data {
        let no_names = Scope::new();
        let mut typing = self.within(&variable.type_name, &no_names);
        let blank = match parse_type(&variable.type_name.text) {
            Ok(type_name) => typing.blank(Position { line: 1, column: 1 }, &type_name),
            Err(flaw) => typing.refuse(flaw.at, flaw.message),
        };
        variable.initial.as_ref().map_or(blank.clone(), |initial| self.literal_for(initial, &blank))
    }

    /// A constant's text as a value like `like`.
    pub fn literal_for(&mut self, code: &Code, like: &Data) -> Data {
        let no_names = Scope::new();
        let mut inner = self.within(code, &no_names);
        let value = parse_expression(&code.text).and_then(|expression| inner.expression(&expression));
        let value = value.unwrap_or_else(|flaw| inner.refuse(flaw.at, flaw.message));
        inner.converted(Position { line: 1, column: 1 }, &value, like)
    }

    /// A type's default value.
    pub(super) fn blank(&mut self, at: Position, type_name: &TypeName) -> Data {
        const INEXACT: [&str; 14] = [
            "REAL",
            "LREAL",
            "STRING",
            "WSTRING",
            "CHAR",
            "WCHAR",
            "DATE",
            "LDATE",
            "TIME_OF_DAY",
            "TOD",
            "LTOD",
            "DATE_AND_TIME",
            "DT",
            "LDT",
        ];
        let name = type_name.name.to_uppercase();
        let mut data = match Scalar::named(&name) {
            Some(scalar) => Data::Scalar(self.machine.constant(scalar.width(), 0), scalar),
            None if INEXACT.contains(&name.as_str()) || name == "ANY" || name.starts_with("ANY_") => {
                return self.refuse(at, format!("the type {name} cannot be translated exactly"));
            }
            None if self.is_too_involved() => {
                return self.refuse(at, format!("the type `{}` contains itself, or is too large", type_name.name));
            }
            None => match self.library.structure(&type_name.name) {
                Ok(members) => {
                    Data::Structure(members.iter().map(|member| (member.name.clone(), self.declared(member))).collect())
                }
                Err(error) => return Data::Refused(self.machine.refusal(error.or_at(&self.code.origin))),
            },
        };
        for (low, high) in type_name.dimensions.iter().rev() {
            let scalars = data.leaves("").len().max(1);
            let size = |(Value(low), Value(high))| {
                usize::try_from(high - low + 1).ok().filter(|size| (1..=MAX_SCALARS / scalars).contains(size))
            };
            let bounds = self.constant_number(low).zip(self.constant_number(high));
            let Some(((Value(low), _), size)) = bounds.zip(bounds.and_then(size)) else {
                return self
                    .refuse(at, format!("an array needs constant bounds, and from 1 to {MAX_SCALARS} elements"));
            };
            data = Data::Array(low, vec![data; size]);
        }
        data
    }

    /// Types and constants that refer to each other could otherwise grow without end.
    pub(super) fn is_too_involved(&self) -> bool {
        const MAX_PARTS: usize = 1_000_000;
        self.depth > MAX_LOOKUPS || self.machine.exprs.len() + 20 * self.machine.refusals.len() > MAX_PARTS
    }

    fn constant_number(&mut self, expression: &Expression) -> Option<Value> {
        match self.expression(expression).ok()? {
            Data::Number(number) => Some(Value(number)),
            Data::Scalar(expr, _) => self.machine.value_of(expr),
            _ => None,
        }
    }
}
