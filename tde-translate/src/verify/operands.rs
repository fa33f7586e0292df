//! The values that expressions are computed from, in one step of a run.

use crate::base::Value;
use crate::diagram::expression::{Moment, Operand};
use crate::diagram::plan::Plan;

/// The value of each operand in a step from `before` to `after`. `captured` has those whose change
/// has happened; any other is taken as if its change happened in this step.
pub(super) fn operands(
    plan: &Plan,
    captured: &[Option<Value>],
    before: &[Value],
    after: &[Value],
) -> Vec<Value> {
    let value = |(index, operand): (usize, &Operand)| {
        let column = plan.columns[operand.reading];
        let fresh = if matches!(operand.moment, Moment::Before(_)) {
            before[column]
        } else {
            after[column]
        };
        captured.get(index).copied().flatten().unwrap_or(fresh)
    };
    plan.expressions
        .operands
        .iter()
        .enumerate()
        .map(value)
        .collect()
}

/// The values after a step, with those of the expression lanes worked out.
pub(super) struct Evaluated {
    pub values: Vec<Value>,
    pub operands: Vec<Value>,
    /// The lanes whose expression has no value. They show 0.
    pub undefined: Vec<usize>,
}

pub(super) fn evaluate(
    plan: &Plan,
    captured: &[Option<Value>],
    before: &[Value],
    after: &[Value],
) -> Evaluated {
    let mut evaluated = Evaluated {
        values: after.to_vec(),
        operands: operands(plan, captured, before, after),
        undefined: Vec::new(),
    };

    for (lane, expression) in plan.expressions.iter() {
        evaluated.values[lane] = expression
            .value(&plan.expressions, &evaluated.operands)
            .unwrap_or_else(|_| {
                evaluated.undefined.push(lane);
                Value::ZERO
            });
    }
    evaluated
}
