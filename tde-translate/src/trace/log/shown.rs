//! A signal of a log as a wave: its value in each step.

use nces_engine::module::SignalKind;

use super::packed::Sample;
use super::store::{Signal, Style};
use crate::base::{Sort, Value};

/// The wave of this name and kind.
pub(crate) struct Shown<'a> {
    pub name: String,
    pub kind: SignalKind,
    pub sort: Sort,
    pub feed: Feed<'a>,
}

/// Where the values of a wave come from.
#[derive(Clone)]
pub(crate) enum Feed<'a> {
    Signal(&'a Signal),
    /// What `input` was when one of `events` last occurred.
    Sampled {
        input: &'a Signal,
        events: Vec<&'a Signal>,
        initial: Value,
    },
    /// They are worked out later, and are 0 until then.
    Computed,
}

/// A value, or the line from which there is none.
type Level = Result<Value, usize>;

impl<'a> Shown<'a> {
    /// A signal as events, or as whole numbers.
    pub fn whole(name: &str, kind: SignalKind, signal: &'a Signal) -> Self {
        let sort = match kind {
            SignalKind::Event => Sort::Boolean,
            SignalKind::Condition => signal.whole_sort(),
        };
        Self {
            name: name.to_owned(),
            kind,
            sort,
            feed: Feed::Signal(signal),
        }
    }

    /// The level in each step, without end.
    pub(super) fn levels(&self, first_line: usize) -> Box<dyn Iterator<Item = Level> + 'a> {
        match self.feed {
            Feed::Signal(signal) => Box::new(levels(signal, self.kind, self.sort, first_line)),
            Feed::Computed => Box::new(std::iter::repeat(Ok(Value::ZERO))),
            Feed::Sampled {
                input,
                ref events,
                initial,
            } => {
                let mut events: Vec<_> = events
                    .iter()
                    .map(|event| levels(event, SignalKind::Event, Sort::Boolean, first_line))
                    .collect();
                let mut held = Ok(initial);

                let input = levels(input, SignalKind::Condition, self.sort, first_line);
                Box::new(input.map(move |now| {
                    let mut is_sampled = false;
                    for event in events.iter_mut().flat_map(Iterator::next) {
                        match event {
                            Ok(occurs) => is_sampled |= occurs == Value::ONE,
                            Err(line) => held = Err(line),
                        }
                    }
                    if is_sampled {
                        held = now;
                    }
                    held
                }))
            }
        }
    }
}

fn levels(
    signal: &Signal,
    kind: SignalKind,
    sort: Sort,
    first_line: usize,
) -> impl Iterator<Item = Level> {
    let mut level = Err(first_line);
    signal.series.samples().map(move |sample| {
        let before = level;
        level = match (sample, sort.precision()) {
            (Sample::Blank, _) => level,
            (Sample::Whole(value), None) => Ok(value),
            (Sample::Whole(value), Some(precision)) => Ok(precision.encode(value.0 as f64)),
            (Sample::Real { bits, .. }, Some(precision)) => {
                Ok(precision.encode(f64::from_bits(bits)))
            }
            (Sample::Real { line, .. }, None) | (Sample::Gap { line }, _) => Err(line),
        };

        match (kind, signal.style) {
            (SignalKind::Condition, _) => level,
            (SignalKind::Event, Style::Wire) => {
                level.map(|now| (before == Ok(Value::ZERO) && now.0 != 0).into())
            }
            (SignalKind::Event, _) if sample == Sample::Blank => Ok(Value::ZERO),
            (SignalKind::Event, _) => level.map(|now| (now.0 != 0).into()),
        }
    })
}
