//! Reads the columns of a plan in a block's machine.

use nces_engine::Result;
use nces_engine::circuit::{Word, constant_word, inverted};

use crate::base::{Sort, Value};
use crate::diagram::SignalKind;
use crate::diagram::expression::Aspect;
use crate::diagram::plan::Plan;
use crate::machine::{ExprId, Machine, VarId};
use crate::subject::block::{Block, Tap};
use crate::subject::{Sampling, Signal};
use crate::synthesis::reaction::Path;

/// Where a wave comes from.
#[derive(Clone, Debug)]
pub(crate) enum Probe {
    Tap(Tap),
    /// The value that this input's variable had when an event last carried it.
    Sampled(VarId, Sampling),
}

/// A column of a plan, or any other signal of a block.
#[derive(Clone, Debug)]
pub(crate) struct Probed {
    pub name: String,
    pub kind: SignalKind,
    pub sort: Sort,
    /// [`Tap::Nowhere`] for an expression lane.
    pub probe: Probe,
}

impl Probed {
    pub fn of_signal(name: &str, signal: &Signal, block: &Block) -> Self {
        Self {
            name: name.to_owned(),
            kind: signal.kind,
            sort: signal.sort(),
            probe: Probe::Tap(block.taps[signal.id.0]),
        }
    }

    pub fn of_plan(plan: &Plan, block: &Block) -> Result<Vec<Self>> {
        let mut columns = Vec::new();
        for (index, lane) in plan.diagram.lanes.iter().enumerate() {
            let signal = lane
                .port_name()
                .and_then(|name| block.signals.named(name, lane.kind()));
            columns.push(match signal {
                Some(signal) => Self::of_signal(&lane.name, signal, block),
                None => Self {
                    name: lane.name.clone(),
                    kind: SignalKind::Condition,
                    sort: plan.expressions.sort_of_lane(index),
                    probe: Probe::Tap(Tap::Nowhere),
                },
            });
        }

        for index in plan.readings_with_no_lane() {
            let (reading, _) = &plan.expressions.readings[index];
            let signal = block.signals.read_by(reading)?;
            let mut column = Self::of_signal(&reading.to_string(), signal, block);

            let variable = block.taps[signal.id.0].variable(&block.machine);
            if let (Aspect::Sampled, Some(var), Some(sampling)) =
                (reading.aspect, variable, &signal.sampling)
            {
                column.probe = Probe::Sampled(var, sampling.clone());
            }
            columns.push(column);
        }
        Ok(columns)
    }
}

/// The bits of a [`Tap::Value`] on a path.
pub(crate) fn tapped_word(machine: &Machine, expr: ExprId, path: &Path) -> Word {
    match machine.shown_variable(expr) {
        Some((var, false)) => path.word(var).to_vec(),
        Some((var, true)) => inverted(path.word(var)),
        None => constant_word(
            machine.value_of(expr).unwrap_or(Value::ZERO).0,
            machine[expr].width.bits as usize,
        ),
    }
}
