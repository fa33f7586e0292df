//! Levels, values and time bounds, and their spellings.

use std::fmt;
use std::time::Duration;

use nces_engine::files::parse_integer;
use nces_engine::module::SignalKind;
use nces_engine::{Error, Result, Time};

use crate::base::Value;
use crate::base::duration::{format_duration, parse_duration, spelling_help};

/// What a lane demands of its signal between two changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// The condition has this value.
    Value(Value),
    /// The condition does not change.
    Stable,
    /// No demand on the condition.
    Any,
    /// The event does not occur.
    NoEvent,
    /// No demand on the event.
    Maybe,
}

impl Level {
    /// The condition is false.
    pub const ZERO: Level = Level::Value(Value::ZERO);
    /// The condition is true.
    pub const ONE: Level = Level::Value(Value::ONE);

    /// Reads a level of either kind.
    pub fn parse(text: &str) -> Result<Self> {
        match text
            .to_ascii_lowercase()
            .replace([' ', '_', '-'], "")
            .as_str()
        {
            "stable" => Ok(Self::Stable),
            "any" => Ok(Self::Any),
            "noevent" => Ok(Self::NoEvent),
            "maybe" => Ok(Self::Maybe),
            _ => Value::parse(text)
                .or_else(|| Value::parse_level(text))
                .map(Self::Value)
                .ok_or_else(|| {
                    let known = ["zero", "one", "stable", "any", "noevent", "maybe", "always"];
                    let error = Error::new(format!("`{text}` is not a level"));
                    match spelling_help(text) {
                        Some(help) => error.with_help(help),
                        None => {
                            error.suggesting(text, known.into_iter().filter(|word| *word != text))
                        }
                    }
                }),
        }
    }

    /// The kind of lane that can have this level.
    pub fn kind(self) -> SignalKind {
        match self {
            Self::Value(_) | Self::Stable | Self::Any => SignalKind::Condition,
            Self::NoEvent | Self::Maybe => SignalKind::Event,
        }
    }

    /// The value, if the level is one.
    pub fn value(self) -> Option<Value> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// Whether a signal can disobey it.
    pub fn demands(self) -> bool {
        !matches!(self, Self::Any | Self::Maybe)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::ZERO => "zero",
            Self::ONE => "one",
            Self::Value(value) => return value.fmt(f),
            Self::Stable => "stable",
            Self::Any => "any",
            Self::NoEvent => "noevent",
            Self::Maybe => "maybe",
        })
    }
}

/// A `min` or `max` on the time between two changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// Time units of a net; on a function block, milliseconds.
    Units(Time),
    /// A duration, for function blocks and recorded logs.
    Duration(Duration),
}

impl Bound {
    /// Reads `20`, `500ms` or `T#2s`.
    pub fn parse(text: &str) -> Result<Self> {
        let units = parse_integer(text)
            .map(Time)
            .filter(|&time| time <= Time::LIMIT)
            .map(Self::Units);
        units
            .or_else(|| parse_duration(text).map(Self::Duration))
            .ok_or_else(|| {
                let usual = || {
                    format!(
                        "write a whole number up to {}, or a duration such as 500ms",
                        Time::LIMIT
                    )
                };
                Error::new(format!("`{text}` is not a time"))
                    .with_help(spelling_help(text).unwrap_or_else(usual))
            })
    }

    /// The bound as a duration, with a unit taken as a millisecond.
    pub fn duration(self) -> Duration {
        match self {
            Self::Units(time) => Duration::from_millis(time.0),
            Self::Duration(duration) => duration,
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Units(time) => time.fmt(f),
            Self::Duration(duration) => f.write_str(&format_duration(duration)),
        }
    }
}
