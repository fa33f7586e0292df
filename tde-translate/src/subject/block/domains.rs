//! The values that each data input is tried with.

use nces_engine::{Error, Result};

use super::{Purpose, Request};
use crate::base::Value;
use crate::diagram::{OtherInputs, SignalKind};
use crate::iec61499::elaborate::DataInput;
use crate::machine::lower::Scalar;
use crate::machine::{Domain, Var, VarId};

const MAX_VALUES: usize = 4_096;

/// Reads `0..3`, `0,5,10` or `T#1s,T#2s`.
pub fn parse_values(text: &str) -> Result<Vec<Value>> {
    let wrong = || {
        Error::new(format!(
            "`{text}` is not a list of at most {MAX_VALUES} values"
        ))
        .with_help("write 0..3, or 0,5,10, or 100ms,2s")
    };
    let mut values = Vec::new();
    for part in text.split([',', ';']) {
        let (low, high) = part.split_once("..").unwrap_or((part, part));
        let (Value(low), Value(high)) = Value::parse(low)
            .zip(Value::parse(high))
            .filter(|(low, high)| low <= high)
            .ok_or_else(wrong)?;
        values.extend((low..=high).take(MAX_VALUES + 1).map(Value));
        values.sort();
        values.dedup();
        if values.len() > MAX_VALUES {
            return Err(wrong());
        }
    }
    Ok(values)
}

/// Why an input has the domain that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    /// The user has said so.
    Stated,
    /// Its lane names these values, and has no other level.
    AllLevels,
    /// Its lane names these values, and allows others too.
    SomeLevels,
    /// It is a BOOL that nothing watches.
    Unwatched,
    /// Nothing was said, so it has only its initial value.
    Assumed,
}

/// A data input whose domain has been chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub var: VarId,
    pub scalar: Scalar,
    pub basis: Basis,
}

pub(super) fn choose(
    input: &DataInput,
    var: &Var,
    scalar: Scalar,
    request: &Request<'_>,
) -> Result<(Domain, Basis)> {
    let is_it = |name: &str| name.eq_ignore_ascii_case(&input.name);
    let lane = request.diagram.and_then(|diagram| {
        diagram
            .lanes
            .iter()
            .find(|lane| lane.kind() == SignalKind::Condition && is_it(lane.signal()))
    });
    let is_opposite = request.diagram.is_some_and(|diagram| {
        diagram
            .lanes
            .iter()
            .filter_map(|lane| lane.not_port.as_deref())
            .any(is_it)
    });
    let origin = lane.map(|lane| lane.origin.clone()).unwrap_or_default();
    let listed = lane
        .and_then(|lane| lane.values.as_deref())
        .map(parse_values)
        .transpose()
        .map_err(|error| error.or_at(&origin))?;
    let set = request
        .options
        .domains
        .iter()
        .find(|(name, _)| is_it(name))
        .map(|(_, values)| values.clone());
    let mut levels: Vec<Value> = lane
        .iter()
        .flat_map(|lane| lane.levels())
        .filter_map(|level| level.value())
        .collect();
    levels.sort();
    levels.dedup();
    let allows_others = lane
        .iter()
        .flat_map(|lane| lane.levels())
        .any(|level| level.value().is_none());
    let is_quiet = request
        .diagram
        .is_some_and(|diagram| diagram.other_inputs == OtherInputs::Quiet);
    let (values, basis) = match (set.or(listed), scalar) {
        (Some(values), _) => (values, Basis::Stated),
        (None, Scalar::Integer(_) | Scalar::Bits(_) | Scalar::Time) if !levels.is_empty() => (
            levels,
            if allows_others {
                Basis::SomeLevels
            } else {
                Basis::AllLevels
            },
        ),
        (None, _) if input.has_parameter => (vec![var.initial], Basis::Stated),
        (None, Scalar::Bool) if lane.is_some() || is_opposite => {
            (vec![Value::ZERO, Value::ONE], Basis::Stated)
        }
        (None, Scalar::Bool) if is_quiet => (vec![Value::ZERO], Basis::Stated),
        (None, Scalar::Bool) => (vec![Value::ZERO, Value::ONE], Basis::Unwatched),
        (None, Scalar::Integer(_) | Scalar::Bits(_)) if request.purpose == Purpose::Export => {
            return Ok((Domain::Whole, Basis::Stated));
        }
        (None, _) if is_quiet && lane.is_none() => (vec![var.initial], Basis::Stated),
        (None, _) => (vec![var.initial], Basis::Assumed),
    };
    let range = var.width.range();
    match values.iter().find(|value| !range.contains(value)) {
        Some(value) => Err(origin.error(format!(
            "`{}` is never {value}: its values run from {} to {}",
            input.name,
            range.start(),
            range.end()
        ))),
        None => Ok((Domain::Values(values), basis)),
    }
}
