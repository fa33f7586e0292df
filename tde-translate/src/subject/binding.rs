//! Matches the lanes of a diagram to the signals of a model.

use nces_engine::module::SignalKind;
use nces_engine::{Error, Result};

use super::{Input, InputId, InputShape, Signal, Source, Subject};
use crate::base::{SignalClass, Value};
use crate::diagram::{Diagram, Lane, OtherInputs, Part, Problem, Start};

/// What the environment does with an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drive {
    /// Anything. It starts at the value given, or else at any.
    Free(Option<Value>),
    /// It is zero, or never occurs.
    Quiet,
    /// It always has the opposite value of another.
    Opposite(InputId),
}

/// The signal of each lane, and what drives each input.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub signals: Vec<usize>,
    pub drives: Vec<Drive>,
}

impl Signal {
    fn own_input(&self) -> Option<InputId> {
        match (&self.source, self.class) {
            (Source::Input(input), SignalClass::Input) => Some(*input),
            (Source::Fired(_, inputs), SignalClass::Input) => inputs.first().copied(),
            _ => None,
        }
    }
}

impl Subject {
    /// The lanes of `diagram` that do not suit this model.
    pub fn problems(&self, diagram: &Diagram) -> Vec<Problem> {
        let lanes = &diagram.lanes;
        let roles = self.roles(diagram);
        let signals: Vec<_> = lanes
            .iter()
            .map(|lane| self.signal_index(lane.signal(), lane.kind()))
            .collect();
        let problem = |index: usize| {
            let lane = &lanes[index];
            let same =
                |other: usize| (signals[other], roles[other]) == (signals[index], roles[index]);
            let error = self
                .bind_lane(lane)
                .and_then(|_| self.opposite(lane))
                .err()
                .or_else(|| {
                    let error = Error::new(format!(
                        "`{}` has two `{}` lanes",
                        lane.signal(),
                        roles[index]
                    ));
                    (0..index).any(same).then(|| {
                        error.with_help(
                            "a signal may have one lane of each role; an input only an `if` lane",
                        )
                    })
                })?;
            Some(Problem {
                error: error.or_at(diagram.origin_of(Part::Lane(index))),
                parts: vec![Part::Lane(index)],
            })
        };
        (0..lanes.len()).filter_map(problem).collect()
    }

    fn find(&self, name: &str, kind: SignalKind) -> Result<usize> {
        self.signal_index(name, kind).ok_or_else(|| {
            match self.signals.iter().find(|signal| signal.name == name) {
                Some(other) => Error::new(format!(
                    "`{name}` is of the kind {}, but its lane is of the kind {kind}",
                    other.kind
                ))
                .with_help(format!(
                    "write kind=\"{}\", with levels of that kind",
                    other.kind
                )),
                None => Error::new(format!(
                    "the model `{}` has no signal `{name}`",
                    self.net.name()
                ))
                .suggesting(name, self.signals.iter().map(|signal| &signal.name)),
            }
        })
    }

    fn bind_lane(&self, lane: &Lane) -> Result<usize> {
        let index = self.find(lane.signal(), lane.kind())?;
        let signal = &self.signals[index];
        let range = self.signals[index].width.range();
        if let Source::Missing(Some(cause)) = &signal.source {
            return Err(cause.clone());
        }
        if let Some(value) = lane
            .levels()
            .into_iter()
            .filter_map(|level| level.value())
            .find(|value| !range.contains(value))
        {
            return Err(Error::new(format!(
                "`{}` is never {value}: its values run from {} to {}",
                signal.name,
                range.start(),
                range.end()
            )));
        }
        if lane.values.is_some() && (self.block.is_none() || signal.class != SignalClass::Input) {
            return Err(Error::new(format!(
                "`values` is for data inputs of function blocks, and `{}` is not one",
                signal.name
            )));
        }
        Ok(index)
    }

    /// The lane's input and the input that it names as its opposite.
    fn opposite(&self, lane: &Lane) -> Result<Option<(InputId, InputId)>> {
        let Some(name) = &lane.not_port else {
            return Ok(None);
        };
        let boolean_input = |name| {
            let signal = &self.signals[self.find(name, SignalKind::Condition)?];
            let input = signal.own_input().filter(|_| signal.is_boolean());
            input.ok_or_else(|| {
                Error::new(format!(
                    "`notPort` joins two condition inputs, and `{name}` is not one"
                ))
            })
        };
        match (boolean_input(lane.signal())?, boolean_input(name)?) {
            (own, other) if own == other => {
                Err(Error::new(format!("`{name}` cannot be its own opposite")))
            }
            pair => Ok(Some(pair)),
        }
    }

    pub(crate) fn bind(&self, diagram: &Diagram) -> Result<Binding> {
        if let Some(problem) = self.problems(diagram).into_iter().next() {
            return Err(problem.error);
        }
        if let (None, Some(parameter)) = (&self.block, diagram.parameters.first()) {
            return Err(parameter
                .origin
                .error("<Parameter> is for function blocks, and this model is a net"));
        }
        let signals = diagram
            .lanes
            .iter()
            .map(|lane| self.bind_lane(lane))
            .collect::<Result<Vec<_>>>()?;
        let unwatched = if diagram.other_inputs == OtherInputs::Quiet {
            Drive::Quiet
        } else {
            Drive::Free(None)
        };
        // The domains of a block's data inputs already say whether they are quiet.
        let is_block_data =
            |input: &Input| self.block.is_some() && matches!(input.shape, InputShape::Data { .. });
        let mut drives: Vec<Drive> = self
            .inputs
            .iter()
            .map(|input| {
                if is_block_data(input) {
                    Drive::Free(None)
                } else {
                    unwatched
                }
            })
            .collect();
        if let Some(missing) = signals
            .iter()
            .map(|&signal| &self.signals[signal])
            .find(|signal| !signal.is_available())
        {
            return Err(diagram.origin.error(format!(
                "the block was translated without `{}`; read it anew for this diagram",
                missing.name
            )));
        }
        for (lane, &signal) in diagram.lanes.iter().zip(&signals) {
            if let Some(input) = self.signals[signal].own_input() {
                drives[input.0] = Drive::Free(
                    lane.initial
                        .value()
                        .filter(|_| diagram.start == Start::Initial),
                );
            }
        }
        for lane in &diagram.lanes {
            let Some((own, other)) = self.opposite(lane)? else {
                continue;
            };
            if drives[own.0] == Drive::Opposite(other) {
                continue;
            }
            let is_paired = |input: InputId| {
                matches!(drives[input.0], Drive::Opposite(_))
                    || drives.contains(&Drive::Opposite(input))
            };
            if is_paired(own) || is_paired(other) {
                return Err(lane.origin.error("an input can have only one opposite"));
            }
            if let (Drive::Free(None), Drive::Free(Some(start))) = (drives[own.0], drives[other.0])
            {
                drives[own.0] = Drive::Free(Some(Value::from(start == Value::ZERO)));
            }
            drives[other.0] = Drive::Opposite(own);
        }
        Ok(Binding { signals, drives })
    }
}
