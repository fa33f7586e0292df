//! The flat net: what is left of a model without its module boundaries.

mod cone;
mod flatten;
mod hierarchy;

use crate::module::{Direction, Firing, SignalKind};
use crate::{Error, Interval, Rules, Time, Tokens};

macro_rules! flat_id {
    ($(#[$meta:meta])* $name:ident => $item:ident in $field:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Its position in the net, from 0. Formulas and exports count from 1.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$name> for Net {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl Net {
            #[doc = concat!("All ", stringify!($field), ", depth first in file order.")]
            pub fn $field(&self) -> impl ExactSizeIterator<Item = ($name, &$item)> + Clone {
                self.$field.iter().enumerate().map(|(index, item)| ($name(index as u32), item))
            }
        }
    };
}

flat_id!(#[doc = "A place of a [`Net`]."] PlaceId => FlatPlace in places);
flat_id!(#[doc = "A transition of a [`Net`]."] TransitionId => FlatTransition in transitions);
flat_id!(#[doc = "A port of the top module or of an instance in a [`Net`]."] PortId => FlatPort in ports);
flat_id!(#[doc = "The top module or an instance in a [`Net`]."] InstanceId => FlatInstance in instances);

/// A flat net, with the rules under which it runs.
#[derive(Clone, Debug, Default)]
pub struct Net {
    pub(crate) name: String,
    pub(crate) places: Vec<FlatPlace>,
    pub(crate) transitions: Vec<FlatTransition>,
    pub(crate) ports: Vec<FlatPort>,
    pub(crate) instances: Vec<FlatInstance>,
    pub(crate) rules: Rules,
    pub(crate) open_ports: Vec<(PortId, Error)>,
}

/// A place with its full name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatPlace {
    /// Its instance path and name, such as `Plant.Sensor.p2`.
    pub name: String,
    /// The instance that holds it.
    pub instance: InstanceId,
    /// Its tokens at the start.
    pub tokens: Tokens,
    /// Its clock at the start.
    pub clock: Time,
}

/// A flow arc from a place to a transition.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PreArc {
    /// The place.
    pub place: PlaceId,
    /// The tokens taken.
    pub weight: Tokens,
    /// When the place's clock lets them pass.
    pub interval: Interval,
}

/// A transition with all its arcs. Each list names a place or a transition at most once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatTransition {
    /// Its instance path and name.
    pub name: String,
    /// The instance that holds it.
    pub instance: InstanceId,
    /// How it takes part in steps.
    pub firing: Firing,
    /// The tokens that it takes.
    pub takes: Vec<PreArc>,
    /// The tokens that it gives.
    pub gives: Vec<(PlaceId, Tokens)>,
    /// Its condition arcs.
    pub conditions: Vec<(PlaceId, Tokens)>,
    /// The transitions that force it. With none it is spontaneous.
    pub sources: Vec<TransitionId>,
    /// An unconnected input keeps it from ever firing.
    pub blocked: bool,
}

impl FlatTransition {
    /// The tokens that it takes or tests.
    pub(crate) fn reads(&self) -> impl Iterator<Item = (PlaceId, Tokens)> {
        self.takes
            .iter()
            .map(|arc| (arc.place, arc.weight))
            .chain(self.conditions.iter().copied())
    }

    /// Those, and the tokens that it gives.
    pub(crate) fn touches(&self) -> impl Iterator<Item = (PlaceId, Tokens)> {
        self.reads().chain(self.gives.iter().copied())
    }
}

/// What drives a port, once all arcs through other ports are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Driver {
    /// A place with at least so many tokens.
    Place(PlaceId, Tokens),
    /// A transition.
    Transition(TransitionId),
    /// A port that no arc enters, such as an input of the top module.
    Open(PortId),
}

/// A port with its full name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatPort {
    /// Its instance path and name. The top module's ports are named bare.
    pub name: String,
    /// The instance that has it.
    pub instance: InstanceId,
    /// Event or condition.
    pub kind: SignalKind,
    /// In or out.
    pub direction: Direction,
    /// What drives it.
    pub drivers: Vec<Driver>,
}

/// A node of the instance tree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatInstance {
    /// Its path; empty for the top module.
    pub name: String,
    /// The name of its type.
    pub type_name: String,
    /// The instance that holds it.
    pub parent: Option<InstanceId>,
}

impl FlatInstance {
    /// The last part of the full name of something in this instance.
    pub fn local<'a>(&self, full_name: &'a str) -> &'a str {
        let inside = full_name
            .strip_prefix(&self.name)
            .and_then(|rest| rest.strip_prefix('.'));
        inside
            .filter(|_| self.parent.is_some())
            .unwrap_or(full_name)
    }
}

impl Net {
    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rules that were chosen for it.
    pub fn rules(&self) -> Rules {
        self.rules
    }

    /// The place with this full name.
    pub fn place_named(&self, name: &str) -> Option<PlaceId> {
        self.places()
            .find(|(_, place)| place.name == name)
            .map(|(id, _)| id)
    }

    /// The transition with this full name.
    pub fn transition_named(&self, name: &str) -> Option<TransitionId> {
        self.transitions()
            .find(|(_, transition)| transition.name == name)
            .map(|(id, _)| id)
    }

    /// Whether the port is an input of the top module.
    pub fn is_input(&self, port: PortId) -> bool {
        self[port].direction == Direction::Input && self[self[port].instance].parent.is_none()
    }

    /// Whether any arc has an interval.
    pub fn is_timed(&self) -> bool {
        self.transitions
            .iter()
            .flat_map(|transition| &transition.takes)
            .any(|arc| !arc.interval.is_always())
    }

    /// A warning for each unconnected port that a transition depends on.
    pub fn open_ports(&self) -> &[(PortId, Error)] {
        &self.open_ports
    }
}
