//! What the number in a [`Value`] stands for.

use super::value::{Value, Width};

/// One of the two formats of IEEE 754.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Precision {
    /// `REAL`
    Single,
    /// `LREAL`
    Double,
}

/// How the values of a condition are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Boolean,
    Integer(Width),
    /// The value holds the bits of the real.
    Real(Precision),
}

impl Precision {
    pub fn width(self) -> Width {
        let bits = if self == Self::Single { 32 } else { 64 };
        Width {
            bits,
            signed: false,
        }
    }

    /// The nearest real of this precision.
    pub fn round(self, real: f64) -> f64 {
        match self {
            Self::Single => f64::from(real as f32),
            Self::Double => real,
        }
    }

    pub fn encode(self, real: f64) -> Value {
        match self {
            Self::Single => Value((real as f32).to_bits().into()),
            Self::Double => Value(real.to_bits().into()),
        }
    }

    /// The real that is nearest to an integer. By way of an `f64` it would be rounded twice.
    pub fn nearest(self, number: i128) -> Value {
        match self {
            Self::Single => self.encode((number as f32).into()),
            Self::Double => self.encode(number as f64),
        }
    }

    /// The real that stands for a number which the user has written.
    pub fn meant_by(self, listed: Value) -> Value {
        let written = listed.written_real();
        written.map_or_else(|| self.nearest(listed.0), |real| self.encode(real))
    }

    /// As [`Self::meant_by`], but fails unless the signal `name` can have that value.
    pub fn admit(self, name: &str, listed: Value) -> nces_engine::Result<Value> {
        let real = self.meant_by(listed);
        if self.decode(real).is_finite() {
            return Ok(real);
        }
        Err(nces_engine::Error::new(format!(
            "`{name}` is never {listed}: that is too large for a REAL"
        )))
    }

    /// A real as the user would list it, which [`Self::meant_by`] turns back.
    pub fn listed(self, value: Value) -> Value {
        let real = self.decode(value);
        Value::parse_real(&self.spell(real))
            .filter(|&short| self.meant_by(short) == value)
            .unwrap_or(Value::written(real))
    }

    pub fn decode(self, value: Value) -> f64 {
        match self {
            Self::Single => f32::from_bits(value.0 as u32).into(),
            Self::Double => f64::from_bits(value.0 as u64),
        }
    }

    /// The shortest text that reads back as this real.
    pub fn spell(self, real: f64) -> String {
        match self {
            Self::Single => format!("{:?}", real as f32),
            Self::Double => format!("{real:?}"),
        }
    }
}

impl Sort {
    pub fn of_width(width: Width) -> Self {
        if width == Width::BOOLEAN {
            Self::Boolean
        } else {
            Self::Integer(width)
        }
    }

    pub fn width(self) -> Width {
        match self {
            Self::Boolean => Width::BOOLEAN,
            Self::Integer(width) => width,
            Self::Real(precision) => precision.width(),
        }
    }

    pub fn spell(self, value: Value) -> String {
        match self {
            Self::Real(precision) => precision.spell(precision.decode(value)),
            Self::Boolean | Self::Integer(_) => value.to_string(),
        }
    }

    pub fn precision(self) -> Option<Precision> {
        match self {
            Self::Real(precision) => Some(precision),
            Self::Boolean | Self::Integer(_) => None,
        }
    }
}

/// How the value of a lane is compared with its levels. Those of a real are numbers, not its bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gauge(pub Option<Precision>);

impl Gauge {
    pub fn is_at(self, held: Value, level: Value) -> bool {
        match self.0 {
            Some(real) => real.decode(held) == real.decode(real.meant_by(level)),
            None => held == level,
        }
    }

    /// The bits that a word of this length must have to be at the level, the lowest first.
    pub fn bits(self, level: Value, length: usize) -> impl Iterator<Item = bool> {
        let value = self.0.map_or(level, |real| real.meant_by(level));

        // The sign of a real is its highest bit, and -0.0 equals 0.0.
        let ignores_sign = self.0.is_some_and(|real| real.decode(value) == 0.0);
        (0..length - usize::from(ignores_sign)).map(move |at| value.bit(at))
    }

    /// The level that a value is at.
    pub fn level(self, held: Value) -> Value {
        self.0.map_or(held, |real| real.listed(held))
    }
}
