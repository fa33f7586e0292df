//! The model under check, seen as signals that lanes can follow.

mod binding;
pub(crate) mod block;
mod nces;

use std::path::{Path, PathBuf};
use std::time::Duration;

use nces_engine::module::SignalKind;
use nces_engine::{Error, Model, Net, Origin, PlaceId, Result, Tokens, TransitionId};

pub(crate) use binding::{Binding, Drive};

use crate::base::{Content, Options, SignalClass, Value, Warning, Width};
use crate::diagram::{Diagram, OtherInputs, Role};
use crate::iec61499::{is_block, split_part};
use crate::subject::block::{Purpose, Request, ZeroDelays, translate};

/// A model with the signals that it offers.
#[derive(Clone, Debug)]
pub struct Subject {
    pub(crate) model: Model,
    pub(crate) net: Net,
    pub(crate) signals: Vec<Signal>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<Warning>,
    /// Set for a function block.
    pub(crate) block: Option<BlockTraits>,
}

/// How the net of a function block differs from a net that a user drew.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BlockTraits {
    /// The length of a time unit.
    pub unit: Duration,
    /// What each transition does, in the block's own terms. The rest are hidden.
    pub labels: Vec<Option<String>>,
    /// The transitions at which the block has sampled its inputs.
    pub receipts: Vec<TransitionId>,
    /// The places that are marked after a fault at run time, each with its cause.
    pub faults: Vec<(PlaceId, String)>,
    /// Whether its control has a cycle.
    pub may_hang: bool,
    /// The fault of starting a timer with no delay, if the time unit is too coarse to show that.
    pub zero_delay: Option<PlaceId>,
    pub assumptions: Vec<String>,
    /// The data inputs that are in no `With` list, each with the unit that its values are written in.
    pub unsampled: Vec<(String, &'static str)>,
}

/// Something in a model that a lane can follow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// Its full name.
    pub name: String,
    /// Event or condition.
    pub kind: SignalKind,
    /// What it is in the model.
    pub class: SignalClass,
    pub(crate) width: Width,
    pub(crate) source: Source,
}

/// The index of one of a subject's inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InputId(pub usize);

/// Where in the net a signal comes from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    /// True when the place has so many tokens. With no place it is always false.
    Marked(Option<(PlaceId, Tokens)>),
    /// Occurs when one of the transitions fires, or one of the inputs is raised.
    Fired(Vec<TransitionId>, Vec<InputId>),
    /// The value of a condition input.
    Input(InputId),
    /// The value of a condition input with each bit inverted.
    InvertedInput(InputId),
    /// A variable of a function block, the lowest bit first.
    Word(Vec<WordBit>),
    /// It is not in the net: because of this error, or else because nothing watches it.
    Missing(Option<Error>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WordBit {
    Constant(bool),
    /// The place that is marked when it is one, and the place that is when it is zero.
    Places(PlaceId, PlaceId),
}

/// Whether `wish` stands for the signal `name` of a function block. Letter case does not matter, and
/// the `ECC.` before a state may be left out.
pub(crate) fn names_signal(wish: &str, name: &str) -> bool {
    let short = name
        .rsplit_once("ECC.")
        .filter(|(path, _)| path.is_empty() || path.ends_with('.'));
    wish.eq_ignore_ascii_case(name)
        || short.is_some_and(|(path, state)| wish.eq_ignore_ascii_case(&format!("{path}{state}")))
}

/// An input that the environment drives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Input {
    pub name: String,
    pub shape: InputShape,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum InputShape {
    /// The model's event port.
    Event(String),
    Data {
        /// For each bit, the model's ports that are true when it is one and when it is zero.
        rails: Vec<[Option<String>; 2]>,
        width: Width,
        domain: Vec<Value>,
        /// If set, nothing but these events can see it, so it is given a value only with them.
        sampled_by: Option<Vec<InputId>>,
    },
}

impl Signal {
    /// Whether it has only the values 0 and 1.
    pub fn is_boolean(&self) -> bool {
        self.width == Width::BOOLEAN
    }

    pub(crate) fn is_available(&self) -> bool {
        !matches!(self.source, Source::Missing(_))
    }
}

impl Subject {
    /// Reads the model that `diagram` is to be checked against.
    pub fn for_diagram(diagram: &Diagram, options: &Options) -> Result<Self> {
        Self::of_diagram(diagram, Purpose::Check, options)
    }

    fn of_diagram(diagram: &Diagram, purpose: Purpose, options: &Options) -> Result<Self> {
        let path = options.model.clone().or_else(|| diagram.model_path()).ok_or_else(|| {
            let error = diagram.origin.error("the diagram names no model");
            error.with_help(
                "add model=\"FILE\" to <TimingDiagram>, or give --model FILE, or --trace FILE to judge a log",
            )
        })?;
        Self::open(&path, purpose, Some(diagram), options, None).map_err(|error| {
            if error.limit().is_some() || options.model.is_some() || split_part(&path).0.exists() {
                return error;
            }
            let missing = diagram
                .origin
                .error(format!("the model {} does not exist", path.display()));
            missing.with_help(
                error
                    .help()
                    .unwrap_or("its path is relative to the diagram's file"),
            )
        })
    }

    /// Reads the model of `diagram` only to list its signals, whatever the lanes are.
    #[doc(hidden)]
    pub fn to_browse(diagram: &Diagram) -> Result<Self> {
        Self::of_diagram(diagram, Purpose::Browse, &Options::default())
    }

    /// Reads the model of `diagram` with all its outputs, under the diagram's parameters and domains.
    #[doc(hidden)]
    pub fn to_run(diagram: &Diagram) -> Result<Self> {
        Self::of_diagram(diagram, Purpose::Run, &Options::default())
    }

    /// Reads a model of any kind, to run it with no diagram.
    pub fn load(path: &Path, options: &Options) -> Result<Self> {
        Self::open(path, Purpose::Run, None, options, None)
    }

    pub(crate) fn open(
        path: &Path,
        purpose: Purpose,
        diagram: Option<&Diagram>,
        options: &Options,
        unit: Option<Duration>,
    ) -> Result<Self> {
        // A delay of zero needs a fine unit of time, which is costly. Most blocks only seem to have one.
        let request = Request {
            path,
            purpose,
            diagram,
            options,
            unit,
            zero_delays: ZeroDelays::AreFaults,
        };
        let subject = options.limits.bound(|| match is_block(path) {
            true => Self::open_block(&request),
            false => Self::open_modules(path, diagram, options),
        });
        subject.map_err(|error| Content::Model.explain_mix_up(path, error))
    }

    fn open_block(request: &Request<'_>) -> Result<Self> {
        let subject = translate(request)?;
        if request.purpose == Purpose::Browse
            || !subject.starts_a_zero_delay(&request.options.limits)?
        {
            return Ok(subject);
        }
        translate(&Request {
            zero_delays: ZeroDelays::LastOneTick,
            ..*request
        })
    }

    fn open_modules(path: &Path, diagram: Option<&Diagram>, options: &Options) -> Result<Self> {
        if let Some((name, _)) = options.domains.first() {
            return Err(Origin::file(path).error(format!(
                "`{name}` is given values, but only function blocks have integer inputs"
            )));
        }
        let libraries = [
            options.libraries.clone(),
            diagram.map(Diagram::library_paths).unwrap_or_default(),
        ]
        .concat();
        Self::from_model(
            Model::load(path, &libraries)?,
            options
                .rules
                .or(diagram.map(|diagram| diagram.rules).unwrap_or_default()),
        )
    }

    /// Whether the two have the same modules, under the same rules, and show the same values.
    pub(crate) fn is_same_net_as(&self, other: &Self) -> bool {
        self.model == other.model
            && self.signals == other.signals
            && self.inputs == other.inputs
            && self.net.rules() == other.net.rules()
            && self.time_unit() == other.time_unit()
    }

    /// All that narrows a verdict on `diagram`.
    pub(crate) fn assumptions_under(&self, diagram: &Diagram) -> Vec<String> {
        let mut assumptions = self
            .block
            .as_ref()
            .map(|block| block.assumptions.clone())
            .unwrap_or_default();

        let has_lane = |input: &Input| {
            let mut named = diagram
                .lanes
                .iter()
                .flat_map(|lane| [Some(lane.signal()), lane.not_port.as_deref()]);
            named.any(|name| name.is_some_and(|name| name.eq_ignore_ascii_case(&input.name)))
        };
        if diagram.other_inputs == OtherInputs::Quiet && !self.inputs.iter().all(has_lane) {
            assumptions.push("Inputs with no lane are quiet".into());
        }
        for lane in &diagram.lanes {
            let opposite = lane.not_port.as_ref();
            assumptions.extend(
                opposite.map(|other| {
                    format!("`{other}` is always the opposite of `{}`", lane.signal())
                }),
            );
        }
        if self.net.rules().untimed {
            assumptions.push("The model's time intervals are ignored".into());
        }
        assumptions
    }

    /// The modules.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The flat net.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// Everything that a lane can follow, the model's own ports first.
    pub fn signals(&self) -> &[Signal] {
        &self.signals
    }

    /// Remarks on the model.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The files that it was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The signal with this name and kind.
    pub fn signal(&self, name: &str, kind: SignalKind) -> Option<&Signal> {
        self.signal_index(name, kind)
            .map(|index| &self.signals[index])
    }

    pub(crate) fn signal_index(&self, name: &str, kind: SignalKind) -> Option<usize> {
        let position = |matches: fn(&str, &str) -> bool| {
            self.signals
                .iter()
                .position(|signal| signal.kind == kind && matches(name, &signal.name))
        };
        position(|wish, name| wish == name)
            .or_else(|| self.block.as_ref().and_then(|_| position(names_signal)))
    }

    /// The role of each lane of `diagram`: `if` on inputs, else as stated.
    pub fn roles(&self, diagram: &Diagram) -> Vec<Role> {
        let roles =
            diagram
                .lanes
                .iter()
                .map(|lane| match self.signal(lane.signal(), lane.kind()) {
                    Some(signal) if signal.class == SignalClass::Input => Role::If,
                    _ => lane.role.unwrap_or_default(),
                });
        roles.collect()
    }

    /// The length of a time unit, if the model has one.
    pub fn time_unit(&self) -> Option<Duration> {
        self.block.as_ref().map(|block| block.unit)
    }

    /// What a transition does, as the user knows it; `None` if it is of no interest to them.
    pub(crate) fn label(&self, transition: TransitionId) -> Option<&str> {
        match &self.block {
            Some(block) => block.labels[transition.index()].as_deref(),
            None => Some(&self.net[transition].name),
        }
    }
}
