//! The lengths that each timer can be started with. A net needs one timed arc for each.

use std::collections::BTreeSet;

use nces_engine::{Result, checkpoint};

use crate::base::Value;
use crate::machine::{Domain, ExprId, Machine, Stmt, Term};

const MAX_VALUES: usize = 256;

/// Every value that something can have, and perhaps more; `None` if there are too many.
type Values = Option<BTreeSet<Value>>;

fn bounded(values: impl IntoIterator<Item = Value>) -> Values {
    Some(values.into_iter().collect::<BTreeSet<_>>()).filter(|values| values.len() <= MAX_VALUES)
}

fn union(a: &Values, b: &Values) -> Values {
    bounded(a.as_ref()?.union(b.as_ref()?).copied())
}

fn each_statement<'a>(statements: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for statement in statements {
        visit(statement);
        if let Stmt::If(branches) = statement {
            for (_, body) in branches.iter() {
                each_statement(body, visit);
            }
        }
    }
}

/// For each timer, its lengths in milliseconds. The order of statements and their conditions are ignored.
pub(crate) fn durations(machine: &Machine) -> Result<Vec<Vec<Value>>> {
    let mut writes = vec![Vec::new(); machine.vars.len()];
    let mut starts = Vec::new();
    for node in &machine.nodes {
        each_statement(&node.body, &mut |statement| match statement {
            Stmt::Assign(pairs) => pairs
                .iter()
                .for_each(|&(var, expr)| writes[var.0].push(expr)),
            &Stmt::StartTimer(timer, length) => starts.push((timer, length)),
            Stmt::If(_) | Stmt::Do(_) => {}
        });
    }
    let operands = |expr: ExprId| match machine[expr].term {
        Term::Const(_) | Term::Refused(_) => Vec::new(),
        Term::Var(var) => writes[var.0].clone(),
        Term::Resize(inner) | Term::Unless(_, _, inner) => vec![inner],
        Term::Binary(_, a, b) | Term::Choose(_, a, b) => vec![a, b],
    };
    let mut relevant = BTreeSet::new();
    let mut waiting = Vec::from_iter(starts.iter().map(|start| start.1));
    while let Some(expr) = waiting.pop() {
        if relevant.insert(expr) {
            waiting.extend(operands(expr));
        }
    }
    let mut values: Vec<Values> = vec![Some(BTreeSet::new()); machine.exprs.len()];
    let mut growing = true;
    while std::mem::take(&mut growing) {
        for &expr in &relevant {
            checkpoint()?;
            let width = machine[expr].width;
            let of = |operand: ExprId| &values[operand.0];
            let own = match machine[expr].term {
                Term::Const(value) => bounded([value]),
                // That this reaches a timer is reported later, with its own cause.
                Term::Refused(_) => bounded([Value::ZERO, Value::ONE]),
                Term::Var(var) => match &machine[var].domain {
                    Some(Domain::Values(domain)) => bounded(domain.iter().copied()),
                    Some(Domain::Whole) => None,
                    None => writes[var.0]
                        .iter()
                        .fold(bounded([machine[var].initial]), |so_far, &written| {
                            union(&so_far, of(written))
                        }),
                },
                Term::Resize(inner) | Term::Unless(_, _, inner) => of(inner)
                    .as_ref()
                    .and_then(|inner| bounded(inner.iter().map(|value| width.wrap(value.0)))),
                Term::Choose(_, a, b) => union(of(a), of(b)),
                Term::Binary(op, a, b) => {
                    of(a)
                        .as_ref()
                        .zip(of(b).as_ref())
                        .and_then(|(left, right)| {
                            bounded(left.iter().flat_map(|&left| {
                                right.iter().map(move |&right| {
                                    width.wrap(op.apply(left, right, machine[a].width))
                                })
                            }))
                        })
                }
            };
            let own = own.or_else(|| (width.bits == 1).then(|| [Value::ZERO, Value::ONE].into()));
            growing |= std::mem::replace(&mut values[expr.0], own) != values[expr.0];
        }
    }
    let lengths = starts.into_iter().map(|(timer, length)| {
        let owner = &machine[machine[timer].owner];
        let origin = &machine[timer].origin;
        let unbounded = || {
            origin.error(format!(
                "the delay of `{owner}` is computed, and may have more than {MAX_VALUES} values"
            ))
        };
        Ok((timer, values[length.0].clone().ok_or_else(unbounded)?))
    });
    let mut by_timer = vec![Vec::new(); machine.timers.len()];
    for (timer, lengths) in lengths.collect::<Result<Vec<_>>>()? {
        by_timer[timer.0].extend(lengths);
    }
    Ok(by_timer)
}
