//! The quantities that nets are made of.

use std::fmt;

/// A number of tokens, or the weight of an arc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tokens(pub u32);

/// A number of whole time units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub u64);

impl Time {
    /// The largest bound that a file or a formula may state.
    pub const LIMIT: Time = Time(2_000_000_000);
}

impl std::ops::Add for Time {
    type Output = Time;

    fn add(self, other: Time) -> Time {
        Time(self.0.saturating_add(other.0))
    }
}

/// The rank of a spontaneous transition. Only the highest enabled ones may fire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority(pub i64);

/// A span of time with both ends included. The default is `[0,∞]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The lower end.
    pub low: Time,
    /// The upper end; `None` is infinity.
    pub high: Option<Time>,
}

impl Interval {
    /// From `low` on, for ever.
    pub fn at_least(low: Time) -> Self {
        Self { low, high: None }
    }

    /// Whether `time` lies within.
    pub fn contains(self, time: Time) -> bool {
        self.low <= time && self.high.is_none_or(|high| time <= high)
    }

    /// Whether this is `[0,∞]`.
    pub fn is_always(self) -> bool {
        self == Self::default()
    }

    /// The times that lie in both.
    pub(crate) fn meet(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.into_iter().chain(other.high).min(),
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.high {
            Some(high) => write!(f, "[{},{high}]", self.low),
            None => write!(f, "[{},oo]", self.low),
        }
    }
}

macro_rules! display_as_number {
    ($($name:ident),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}
display_as_number!(Tokens, Time, Priority);
