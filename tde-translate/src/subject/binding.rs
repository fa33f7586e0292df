//! Matches the lanes of a diagram to the signals of a model.

use nces_engine::module::SignalKind;
use nces_engine::{Error, Result};

use super::signals::{InputId, ModelKind, Presence, Signal, SignalId, Signals};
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
    pub signals: Vec<SignalId>,
    pub drives: Vec<Drive>,
}

impl Signals {
    /// The lanes of `diagram` that do not suit this model.
    pub fn problems(&self, diagram: &Diagram) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut taken = Vec::new();

        for (index, (lane, role)) in diagram.lanes.iter().zip(self.roles(diagram)).enumerate() {
            let key = (
                self.named(lane.signal(), lane.kind())
                    .map(|signal| signal.id),
                role,
            );
            let error = match self.signal_of(lane).and_then(|_| self.opposite(lane)) {
                Err(error) => Some(error),
                Ok(_) if taken.contains(&key) => Some(
                    Error::new(format!("`{}` has two `{role}` lanes", lane.signal())).with_help(
                        "a signal may have one lane of each role; an input only an `if` lane",
                    ),
                ),
                Ok(_) => None,
            };
            taken.push(key);

            if let Some(error) = error {
                let part = Part::Lane(index);
                problems.push(Problem {
                    error: error.or_at(diagram.origin_of(part)),
                    parts: vec![part],
                });
            }
        }
        problems
    }

    fn require(&self, name: &str, kind: SignalKind) -> Result<&Signal> {
        if let Some(signal) = self.named(name, kind) {
            return Ok(signal);
        }
        Err(match self.iter().find(|signal| signal.name == name) {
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
                self.model_name
            ))
            .suggesting(name, self.iter().map(|signal| &signal.name)),
        })
    }

    fn signal_of(&self, lane: &Lane) -> Result<&Signal> {
        let signal = self.require(lane.signal(), lane.kind())?;
        if let Presence::Refused(cause) = &signal.presence {
            return Err(cause.clone());
        }

        for value in lane.levels().into_iter().filter_map(|level| level.value()) {
            signal.width.admit(&signal.name, value)?;
        }

        let is_block_input =
            self.model_kind == ModelKind::Block && signal.class == SignalClass::Input;
        if lane.values.is_some() && !is_block_input {
            return Err(Error::new(format!(
                "`values` is for data inputs of function blocks, and `{}` is not one",
                signal.name
            )));
        }
        Ok(signal)
    }

    /// The lane's input and the input that it names as its opposite.
    fn opposite(&self, lane: &Lane) -> Result<Option<(InputId, InputId)>> {
        let Some(name) = &lane.not_port else {
            return Ok(None);
        };
        let boolean_input = |name| {
            let signal = self.require(name, SignalKind::Condition)?;
            let input = signal.input().filter(|_| signal.is_boolean());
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

    pub fn bind(&self, diagram: &Diagram) -> Result<Binding> {
        if let Some(problem) = self.problems(diagram).into_iter().next() {
            return Err(problem.error);
        }
        if let (ModelKind::Net, Some(parameter)) = (self.model_kind, diagram.parameters.first()) {
            return Err(parameter
                .origin
                .error("<Parameter> is for function blocks, and this model is a net"));
        }

        let mut drives = self.drives_with_no_lane(diagram);
        let mut signals = Vec::new();
        for lane in &diagram.lanes {
            let signal = self.signal_of(lane)?;
            if !signal.is_available() {
                let name = &signal.name;
                let message = format!(
                    "the block was translated without `{name}`; read it anew for this diagram"
                );
                return Err(diagram.origin.error(message));
            }
            if let Some(input) = signal.input() {
                let start = lane
                    .initial
                    .value()
                    .filter(|_| diagram.start == Start::Initial);
                drives[input.0] = Drive::Free(start);
            }
            signals.push(signal.id);
        }

        for lane in &diagram.lanes {
            if let Some((own, other)) = self.opposite(lane)? {
                pair_opposites(&mut drives, own, other)
                    .map_err(|error| error.or_at(&lane.origin))?;
            }
        }
        Ok(Binding { signals, drives })
    }

    fn drives_with_no_lane(&self, diagram: &Diagram) -> Vec<Drive> {
        let drive = |input: &Signal| {
            // The domains of a block's data inputs already say whether they are quiet.
            let has_domain =
                self.model_kind == ModelKind::Block && input.kind == SignalKind::Condition;
            if diagram.other_inputs == OtherInputs::Quiet && !has_domain {
                Drive::Quiet
            } else {
                Drive::Free(None)
            }
        };
        self.inputs().into_iter().map(drive).collect()
    }
}

fn pair_opposites(drives: &mut [Drive], own: InputId, other: InputId) -> Result<()> {
    // The other input's lane has said the same already.
    if drives[own.0] == Drive::Opposite(other) {
        return Ok(());
    }

    let is_paired = |input: InputId| {
        matches!(drives[input.0], Drive::Opposite(_)) || drives.contains(&Drive::Opposite(input))
    };
    if is_paired(own) || is_paired(other) {
        return Err(Error::new("an input can have only one opposite"));
    }

    if let (Drive::Free(None), Drive::Free(Some(start))) = (drives[own.0], drives[other.0]) {
        drives[own.0] = Drive::Free(Some(Value::from(start == Value::ZERO)));
    }
    drives[other.0] = Drive::Opposite(own);
    Ok(())
}
