//! Names, literals, and the parts of arrays, structures and bit strings.

use super::{Data, Lowered, Lowering, Scalar};
use crate::diagram::Value;
use crate::iec61499::machine::{ExprId, Op, Term, VarId};
use crate::iec61499::st::{Expression, Form, Literal, Operator, Position};
use crate::iec61499::types::find_by_name;
use crate::subject::Width;

const MAX_LITERAL_ITEMS: usize = 4_096;

/// `Adapter.Member` is one name.
fn dotted(expression: &Expression) -> Option<String> {
    match &expression.form {
        Form::Name(name) => Some(name.to_lowercase()),
        Form::Member(base, member) => Some(format!("{}.{}", dotted(base)?, member.to_lowercase())),
        _ => None,
    }
}

fn part_type(size: u32) -> Scalar {
    if size == 1 { Scalar::Bool } else { Scalar::Integer(Width { bits: size, signed: false }) }
}

impl Lowering<'_> {
    pub fn condition(&mut self, expression: &Expression) -> Lowered<ExprId> {
        let value = self.expression(expression)?;
        Ok(self.as_scalar(expression.at, &value, Scalar::Bool))
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Lowered<Data> {
        let at = expression.at;
        if let Form::Name(name) = &expression.form
            && let Some(event) = self.scope.get(&super::event_key(name))
        {
            return Ok(event.clone());
        }
        match &expression.form {
            Form::Binary(operator, left, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                Ok(self.operate(at, *operator, &left, &right))
            }
            _ => self.operand(expression),
        }
    }

    /// Kept apart from [`Self::expression`], whose frames pile up on a long chain of operators.
    #[inline(never)]
    fn operand(&mut self, expression: &Expression) -> Lowered<Data> {
        if let Some(known) = dotted(expression).and_then(|name| self.scope.get(&name)) {
            return Ok(known.clone());
        }
        let at = expression.at;
        Ok(match &expression.form {
            Form::Binary(..) => self.expression(expression)?,
            Form::Literal(literal) => self.literal(at, literal),
            Form::Name(name) => self.global(at, name),
            Form::Member(base, member) => match self.expression(base)? {
                refused @ Data::Refused(_) => refused,
                Data::Structure(members) => find_by_name(&members, member, |it| &it.0).map_or_else(
                    || self.refuse(at, format!("the structure has no member `{member}`")),
                    |found| members[found].1.clone(),
                ),
                _ => self.refuse(at, format!("only a structure has members such as `{member}`")),
            },
            Form::Part(base, size, number) => match self.expression(base)? {
                Data::Scalar(whole, Scalar::Integer(width)) if *number < width.bits / size => {
                    let shifted = self.machine.with_number(Op::ShiftRight, whole, (size * number).into());
                    Data::Scalar(self.machine.resize(shifted, part_type(*size).width()), part_type(*size))
                }
                refused @ Data::Refused(_) => refused,
                _ => self.refuse(at, "the value has no such part"),
            },
            Form::Index(base, index) => match (self.expression(base)?, self.expression(index)?) {
                (Data::Array(low, items), index) => {
                    self.element(at, &index, low, &items, "an index is outside its array")
                }
                (refused @ Data::Refused(_), _) => refused,
                _ => self.refuse(at, "only an array has an index"),
            },
            Form::Not(inner) => match self.expression(inner)? {
                Data::Scalar(expr, scalar) if scalar != Scalar::Time => Data::Scalar(self.machine.not(expr), scalar),
                refused @ Data::Refused(_) => refused,
                // For a literal, BOOL and bit strings would differ only in the width of the result.
                Data::Number(number) if number > 1 => Data::Number(!number),
                other => self.operate(at, Operator::Equal, &other, &Data::Number(0)),
            },
            Form::Negate(inner) => {
                self.expression(inner).map(|value| self.operate(at, Operator::Subtract, &Data::Number(0), &value))?
            }
            Form::Call(name, arguments) => self.call(at, name, arguments)?,
            Form::Array(items) => {
                let mut values = Vec::new();
                for (count, item) in items {
                    let value = self.expression(item)?;
                    if values.len().saturating_add(count.saturating_mul(value.leaves("").len().max(1)))
                        > MAX_LITERAL_ITEMS
                    {
                        return Ok(self.refuse(at, format!("an array has at most {MAX_LITERAL_ITEMS} elements")));
                    }
                    values.extend(std::iter::repeat_n(value, *count));
                }
                Data::Array(0, values)
            }
            Form::Structure(members) => Data::Structure(
                members
                    .iter()
                    .map(|(name, member)| Ok((name.clone(), self.expression(member)?)))
                    .collect::<Lowered<_>>()?,
            ),
        })
    }

    fn literal(&mut self, at: Position, literal: &Literal) -> Data {
        let (number, scalar) = match literal {
            Literal::Boolean(value) => ((*value).into(), Scalar::Bool),
            Literal::Milliseconds(time) => (*time, Scalar::Time),
            Literal::Integer(number, None) => return Data::Number(*number),
            Literal::Integer(number, Some(name)) => match Scalar::named(name) {
                Some(scalar) => (*number, scalar),
                None => return self.refuse(at, format!("the type {name} cannot be translated exactly")),
            },
            Literal::Other(what) => return self.refuse(at, format!("{what} cannot be translated exactly")),
        };
        Data::Scalar(self.machine.constant(scalar.width(), number), scalar)
    }

    fn global(&mut self, at: Position, name: &str) -> Data {
        match self.library.constant(name) {
            Ok(Some(_)) if self.is_too_involved() => {
                self.refuse(at, format!("the constant `{name}` is defined by itself"))
            }
            Ok(Some(constant)) => self.declared(&constant),
            Ok(None) => self.refuse(at, format!("`{name}` is not declared, nor a global constant in a library folder")),
            Err(error) => self.refuse(at, error.message()),
        }
    }

    /// For each of `count` indices from `low` on, whether `index` is that one; and whether it is none.
    fn positions(&mut self, at: Position, index: &Data, low: i128, count: usize) -> (Vec<ExprId>, ExprId) {
        let mut test = |operator, number| {
            let result = self.operate(at, operator, index, &Data::Number(number));
            self.as_scalar(at, &result, Scalar::Bool)
        };
        let (below, above) = (test(Operator::Less, low), test(Operator::AtLeast, low + count as i128));
        let each = (low..).take(count).map(|number| test(Operator::Equal, number)).collect();
        (each, self.machine.binary(Op::Or, below, above))
    }

    /// The item at `index`. All items have one shape.
    pub(super) fn element(&mut self, at: Position, index: &Data, low: i128, items: &[Data], fault: &str) -> Data {
        if let Some(item) = if let Data::Number(index) = index {
            usize::try_from(index - low).ok().and_then(|at| items.get(at))
        } else {
            None
        } {
            return item.clone();
        }
        let (each, outside) = self.positions(at, index, low, items.len());
        // Chosen in pairs, so that the expression is shallow.
        let mut choices: Vec<(ExprId, Data)> = each.into_iter().zip(items.iter().cloned()).collect();
        while choices.len() > 1 {
            let join = |pair: &[(ExprId, Data)]| match pair {
                [(first, yes), (second, no)] => {
                    (self.machine.binary(Op::Or, *first, *second), self.either(*first, yes, no))
                }
                _ => pair[0].clone(),
            };
            choices = choices.chunks(2).map(join).collect();
        }
        let Some((_, chosen)) = choices.pop() else { return self.refuse(at, fault) };
        self.map_scalars(&chosen, &chosen, &mut |lowering, expr, _| {
            let describe = lowering.describe_fault(at, fault);
            lowering.machine.unless(outside, describe, expr)
        })
    }

    /// `yes` if the condition holds, else `no`. Both have one shape.
    pub(super) fn either(&mut self, condition: ExprId, yes: &Data, no: &Data) -> Data {
        self.map_scalars(yes, no, &mut |lowering, yes, no| lowering.machine.choose(condition, yes, no))
    }

    fn map_scalars(
        &mut self,
        first: &Data,
        second: &Data,
        map: &mut impl FnMut(&mut Self, ExprId, ExprId) -> ExprId,
    ) -> Data {
        match (first, second) {
            (&Data::Scalar(a, scalar), &Data::Scalar(b, other)) if scalar == other => {
                Data::Scalar(map(self, a, b), scalar)
            }
            (Data::Array(low, a), Data::Array(_, b)) => {
                Data::Array(*low, a.iter().zip(b).map(|(a, b)| self.map_scalars(a, b, map)).collect())
            }
            (Data::Structure(a), Data::Structure(b)) => Data::Structure(
                a.iter().zip(b).map(|((name, a), (_, b))| (name.clone(), self.map_scalars(a, b, map))).collect(),
            ),
            (Data::Refused(refusal), _) | (_, Data::Refused(refusal)) => Data::Refused(*refusal),
            _ => self.refuse(Position { line: 1, column: 1 }, "the values to choose from are not of one type"),
        }
    }

    /// The writes that give `target` a value. Writing to a part writes the whole with that part replaced.
    pub(super) fn assignment(&mut self, target: &Expression, value: &Data) -> Lowered<Vec<(VarId, ExprId)>> {
        let at = target.at;
        if let Some(variable) = dotted(target).and_then(|name| self.scope.get(&name)) {
            let value = self.converted(at, value, variable);
            let writes = variable.paired(&value, self.machine).ok_or_else(|| at.flaw("this is not a variable"))?;
            return Ok(writes
                .into_iter()
                .filter(|&(var, new)| !matches!(self.machine[new].term, Term::Var(read) if read == var))
                .collect());
        }
        let (Form::Member(base, _) | Form::Index(base, _) | Form::Part(base, ..)) = &target.form else {
            return Err(at.flaw(format!("`{}` is not a variable of this block", dotted(target).unwrap_or_default())));
        };
        let whole = match (&target.form, self.expression(base)?) {
            (_, refused @ Data::Refused(_)) => refused,
            (Form::Member(_, member), Data::Structure(mut members)) => {
                let found = find_by_name(&members, member, |it| &it.0)
                    .ok_or_else(|| at.flaw(format!("the structure has no member `{member}`")))?;
                members[found].1 = self.converted(at, value, &members[found].1);
                Data::Structure(members)
            }
            (Form::Index(_, index), Data::Array(low, items)) => {
                let index = self.expression(index)?;
                let (each, outside) = self.positions(at, &index, low, items.len());
                let item = |(here, item): (ExprId, &Data)| {
                    let describe = self.describe_fault(at, "an index is outside its array");
                    let (here, new) = (self.machine.unless(outside, describe, here), self.converted(at, value, item));
                    self.either(here, &new, item)
                };
                Data::Array(low, each.into_iter().zip(&items).map(item).collect())
            }
            (&Form::Part(_, size, number), Data::Scalar(whole, Scalar::Integer(width)))
                if number < width.bits / size =>
            {
                let (part, Value(ones)) =
                    (self.as_scalar(at, value, part_type(size)), *part_type(size).width().range().end());
                let widened = self.machine.resize(part, width);
                let placed = self.machine.with_number(Op::ShiftLeft, widened, (size * number).into());
                let rest = self.machine.with_number(Op::And, whole, !(ones << (size * number)));
                Data::Scalar(self.machine.binary(Op::Or, rest, placed), Scalar::Integer(width))
            }
            _ => return Err(at.flaw("the variable has no such part")),
        };
        self.assignment(base, &whole)
    }
}
