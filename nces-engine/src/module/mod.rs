//! Module types: nets and networks of instances behind an interface of ports.

mod library;
mod model;
pub(crate) mod wiring;

pub use model::Model;

use crate::files::xml::Element;
use crate::{Interval, Origin, Priority, Rules, Time, Tokens, keywords};

keywords! {
    /// The two kinds of signal.
    pub enum SignalKind {
        /// A value that lasts.
        Condition = "condition",
        /// Something that occurs in a step.
        Event = "event",
    }
}

/// Which way a signal crosses a module's boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Into the module.
    Input,
    /// Out of it.
    Output,
}

keywords! {
    /// How a transition combines its incoming arcs of one kind.
    pub enum Mode {
        /// One is enough.
        Or = "OR",
        /// All are needed.
        And = "AND",
    }
}

/// The three kinds of arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ArcKind {
    /// Moves tokens.
    Flow,
    /// Reads a place, and consumes nothing.
    Condition,
    /// Forces a transition.
    Event,
}

impl From<SignalKind> for ArcKind {
    fn from(kind: SignalKind) -> Self {
        match kind {
            SignalKind::Condition => Self::Condition,
            SignalKind::Event => Self::Event,
        }
    }
}

/// What a file says of an element beyond its meaning, such as its layout. It is written back as read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) children: Vec<Element>,
    pub(crate) origin: Origin,
}

impl Extras {
    /// An attribute such as `X` or `Comment`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    /// Sets such an attribute.
    pub fn set(&mut self, name: &str, value: impl ToString) {
        match self
            .attributes
            .iter_mut()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
        {
            Some((_, old)) => *old = value.to_string(),
            None => self.attributes.push((name.to_owned(), value.to_string())),
        }
    }

    /// Where the element was read.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }
}

/// An input or an output of a module type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Port {
    /// Its name.
    pub name: String,
    /// Event or condition.
    pub kind: SignalKind,
    /// In or out.
    pub direction: Direction,
    /// Layout and unknown attributes.
    pub extras: Extras,
}

impl Port {
    /// A port with no layout.
    pub fn new(name: impl Into<String>, kind: SignalKind, direction: Direction) -> Self {
        Self {
            name: name.into(),
            kind,
            direction,
            extras: Extras::default(),
        }
    }
}

/// A place of a module type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Its name.
    pub name: String,
    /// Its tokens at the start.
    pub tokens: Tokens,
    /// Its clock at the start.
    pub clock: Time,
    /// Layout, `Capacity` and unknown attributes.
    pub extras: Extras,
}

impl Place {
    /// A place whose clock starts at zero.
    pub fn new(name: impl Into<String>, tokens: Tokens) -> Self {
        Self {
            name: name.into(),
            tokens,
            clock: Time(0),
            extras: Extras::default(),
        }
    }
}

/// How a transition takes part in steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Firing {
    /// How its event arcs combine.
    pub events: Mode,
    /// How its condition arcs combine.
    pub conditions: Mode,
    /// While it is enabled, every step has a greedy transition, and no time passes.
    pub greedy: bool,
    /// Its rank among spontaneous transitions.
    pub priority: Priority,
    /// The device whose transitions fire together. The name is global.
    pub sync_set: Option<String>,
}

impl Default for Firing {
    fn default() -> Self {
        Self {
            events: Mode::Or,
            conditions: Mode::And,
            greedy: false,
            priority: Priority(0),
            sync_set: None,
        }
    }
}

/// A transition of a module type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transition {
    /// Its name.
    pub name: String,
    /// How it takes part in steps.
    pub firing: Firing,
    /// Layout, `Comment` and unknown attributes.
    pub extras: Extras,
}

impl Transition {
    /// An ordinary transition.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            firing: Firing::default(),
            extras: Extras::default(),
        }
    }
}

/// A use of another module type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Its name.
    pub name: String,
    /// The name of its type.
    pub type_name: String,
    /// Layout and unknown attributes.
    pub extras: Extras,
}

impl Instance {
    /// An instance with no layout.
    pub fn new(name: impl Into<String>, type_name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            type_name: type_name.into(),
            extras: Extras::default(),
        }
    }
}

/// An arc. Each end is a place, a transition, a port, or `Instance.port`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Flow, condition or event.
    pub kind: ArcKind,
    /// The name of its source.
    pub from: String,
    /// The name of its target.
    pub to: String,
    /// Tokens moved or demanded.
    pub weight: Tokens,
    /// On a flow arc from a place: when the place's clock lets it pass.
    pub interval: Interval,
    /// Layout and unknown attributes.
    pub extras: Extras,
}

impl Arc {
    /// An untimed arc of weight 1.
    pub fn new(kind: ArcKind, from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            kind,
            from: from.into(),
            to: to.into(),
            weight: Tokens(1),
            interval: Interval::default(),
            extras: Extras::default(),
        }
    }
}

/// A module type. A basic one has places and transitions, a composite one has instances.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModuleType {
    /// The name by which instances refer to it.
    pub name: String,
    /// Its interface.
    pub ports: Vec<Port>,
    /// Its own places.
    pub places: Vec<Place>,
    /// Its own transitions.
    pub transitions: Vec<Transition>,
    /// The modules inside it.
    pub instances: Vec<Instance>,
    /// Its arcs and connections.
    pub arcs: Vec<Arc>,
    /// The rules that it asks for when it is the top of a model.
    pub rules: Rules,
    /// Layout and unknown attributes of the type.
    pub extras: Extras,
    pub(crate) interface_extras: Extras,
    pub(crate) body_extras: Extras,
}

impl ModuleType {
    /// An empty type.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }
}
