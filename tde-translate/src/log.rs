//! A log that was recorded from a real controller, or written from a run.

use std::path::Path;
use std::time::Duration;

use nces_engine::files::read_text;
use nces_engine::module::SignalKind;
use nces_engine::{Error, Origin, Result, Time};

use crate::diagram::{Lane, Role, Value};
use crate::format::{csv_read, vcd_read, vcd_write::identifier};
use crate::suite::has_extension;
use crate::trace::{Ending, Trace, TraceStep, Wave};

/// The most values that the signals in use may have together.
const MAX_VALUES: usize = 50_000_000;

/// Signals over time, from a VCD or a CSV file. Each time stamp or row is one step.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub(crate) origin: Origin,
    /// The time of each step in ticks; all zero if the log has no time.
    pub(crate) times: Vec<u128>,
    pub(crate) has_time: bool,
    /// The line of each step.
    pub(crate) lines: Vec<usize>,
    pub(crate) signals: Vec<LogSignal>,
    /// The ticks in one of the log's own units.
    pub(crate) ticks_per_unit: u128,
    /// The femtoseconds of a tick, if the log says.
    pub(crate) tick: Option<u128>,
    /// How long a diagram's time unit is, if that is not the log's own.
    pub(crate) diagram_unit: Option<Duration>,
    /// Only a log that TDE wrote can say that it goes on for ever.
    pub(crate) ending: Ending,
    pub(crate) is_own: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct LogSignal {
    /// With its scopes.
    pub name: String,
    /// The same for two names of one signal.
    pub identity: usize,
    pub style: Style,
    pub is_integer: bool,
    pub role: Option<Role>,
    /// The steps in which it is given a value. `None` is no whole number, such as `x`.
    pub changes: Vec<(usize, Option<Value>)>,
}

/// How a signal shows an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// By a rising edge.
    Wire,
    /// By being given a value. It has no level.
    Event,
    /// By a cell that is not zero or empty.
    Column,
}

impl LogSignal {
    fn values(&self, steps: usize, kind: SignalKind) -> Vec<Option<Value>> {
        let is_momentary = self.style == Style::Event || self.style == Style::Column && kind == SignalKind::Event;
        let (mut changes, mut held) = (self.changes.iter().peekable(), None);
        let value = |step| {
            let before = if is_momentary { held.replace(Value::ZERO).and(Some(Value::ZERO)) } else { held };
            while let Some((_, value)) = changes.next_if(|(at, _)| *at == step) {
                held = *value;
            }
            let rises = |now: Value| now != Value::ZERO && (is_momentary || before == Some(Value::ZERO));
            if kind == SignalKind::Event { held.map(|now| rises(now).into()) } else { held }
        };
        (0..steps).map(value).collect()
    }
}

/// The steps of a log in which some signals all have values.
pub(crate) struct Excerpt {
    pub trace: Trace,
    /// If it starts late, why.
    pub late_start: Option<Error>,
    /// If it ends early, why.
    pub early_end: Option<Error>,
}

impl Log {
    /// Reads a VCD or a CSV file. A bare number in a diagram counts in `unit`, or else in the log's own unit.
    pub fn read(path: &Path, unit: Option<Duration>) -> Result<Self> {
        let (text, origin) = (read_text(path)?, Origin::file(path));
        let is_vcd = has_extension(path, &["vcd"]) || text.trim_start().starts_with('$');
        let log = if is_vcd { vcd_read::read(&text, &origin)? } else { csv_read::read(&text, &origin)? };
        if let Some(step) = (1..log.times.len()).find(|&step| log.times[step] < log.times[step - 1]) {
            return Err(origin.at_line(log.lines[step]).error("time runs backwards here"));
        } else if log.times.is_empty() || log.signals.is_empty() {
            return Err(origin.error("the log has no values"));
        }
        Ok(Self { diagram_unit: unit.or(log.diagram_unit), origin, ..log })
    }

    /// The signal of a lane: by its port or its name, with or without scopes, and at last in any letter case.
    pub(crate) fn signal_of(&self, lane: &Lane) -> Result<&LogSignal> {
        let wishes =
            if self.is_own { [&lane.name, lane.signal()] } else { [lane.signal(), &lane.name] }.map(identifier);
        for (folds_case, wish) in
            [false, true].into_iter().flat_map(|folds_case| wishes.iter().map(move |wish| (folds_case, wish)))
        {
            let folded = |name: &str| if folds_case { identifier(name).to_lowercase() } else { identifier(name) };
            let scopes = |signal: &LogSignal| {
                folded(&signal.name)
                    .strip_suffix(&folded(wish))
                    .filter(|rest| rest.is_empty() || rest.ends_with('.'))
                    .map(|rest| rest.matches('.').count())
            };
            let Some(nearest) = self.signals.iter().filter_map(scopes).min() else { continue };
            let found: Vec<&LogSignal> = self.signals.iter().filter(|signal| scopes(signal) == Some(nearest)).collect();
            return match found.iter().find(|other| other.identity != found[0].identity) {
                Some(other) => Err(lane
                    .origin
                    .error(format!("`{}` may be `{}` or `{}` of the log", lane.name, found[0].name, other.name))
                    .with_help("give the lane a `port` with the full name")),
                None if found[0].style == Style::Event && lane.kind() != SignalKind::Event => {
                    Err(lane.origin.error(format!("`{}` is an event in the log", lane.name)))
                }
                None => Ok(found[0]),
            };
        }
        Err(lane
            .origin
            .error(format!("the log has no signal `{}`", lane.signal()))
            .suggesting(lane.signal(), self.signals.iter().map(|signal| &signal.name)))
    }

    /// The greatest number of ticks that divides all its times, and `others`.
    pub(crate) fn grain(&self, others: impl Iterator<Item = u128>, finer: u128) -> u128 {
        self.times
            .iter()
            .map(|time| (time - self.times[0]).saturating_mul(finer))
            .chain(others)
            .fold(0, num_integer::gcd)
            .max(1)
    }

    /// These signals under these names. A tick is split in `finer` parts, and `grain` of those are a unit of the trace.
    pub(crate) fn excerpt(
        &self,
        shown: &[(&str, SignalKind, &LogSignal)],
        finer: u128,
        grain: u128,
    ) -> Result<Excerpt> {
        let steps = self.times.len();
        if steps.saturating_mul(shown.len()) > MAX_VALUES {
            return Err(self.origin.error(format!("the signals in use have more than {MAX_VALUES} values")));
        }
        let values: Vec<_> = shown.iter().map(|(_, kind, signal)| signal.values(steps, *kind)).collect();
        let gap = |step: usize| {
            let (_, (name, ..)) = values.iter().zip(shown).find(|(values, _)| values[step].is_none())?;
            Some(self.origin.at_line(self.lines[step]).error(format!("`{name}` has no value that is a whole number")))
        };
        let first = (0..steps)
            .find(|&step| gap(step).is_none())
            .ok_or_else(|| gap(steps - 1).unwrap_or_else(|| self.origin.error("the log has no values")))?;
        let end = (first..steps).find(|&step| gap(step).is_some()).unwrap_or(steps);
        // An event needs a state before it.
        let starts_with_event = values
            .iter()
            .zip(shown)
            .any(|(values, it)| it.1 == SignalKind::Event && values[first] != Some(Value::ZERO));
        let rows: Vec<usize> = starts_with_event.then_some(first).into_iter().chain(first..end).collect();
        let mut trace =
            Trace { ending: if (first, end) == (0, steps) { self.ending } else { Ending::Open }, ..Trace::default() };
        let femtoseconds = self
            .tick
            .and_then(|tick| tick.checked_mul(grain))
            .map(|length| length / finer)
            .filter(|length| length % 1_000_000 == 0);
        trace.unit = femtoseconds.and_then(|length| u64::try_from(length / 1_000_000).ok()).map(Duration::from_nanos);
        for &row in &rows {
            let time = (self.times[row] - self.times[0])
                .checked_mul(finer)
                .and_then(|time| u64::try_from(time / grain).ok())
                .filter(|&time| time < u64::MAX / 8);
            trace.steps.push(TraceStep {
                time: Time(time.ok_or_else(|| self.origin.at_line(self.lines[row]).error("this time is too large"))?),
                actions: Vec::new(),
            });
        }
        for (values, &(name, kind, signal)) in values.iter().zip(shown) {
            let mut wave = Wave {
                name: name.to_owned(),
                kind,
                integer: signal.is_integer && kind != SignalKind::Event,
                values: rows.iter().map(|&row| values[row].unwrap_or_default()).collect(),
            };
            if kind == SignalKind::Event {
                wave.values[0] = Value::ZERO;
            }
            trace.waves.push(wave);
        }
        Ok(Excerpt {
            trace,
            late_start: (first > 0).then(|| gap(0)).flatten(),
            early_end: (end < steps).then(|| gap(end)).flatten(),
        })
    }

    /// All signals that can be shown, with a warning for those that cannot.
    pub(crate) fn whole_trace(&self) -> Result<(Trace, Vec<String>)> {
        let is_whole = |signal: &&LogSignal| {
            let mut known = signal.changes.iter().skip_while(|(_, value)| value.is_none()).peekable();
            signal.style == Style::Event || known.peek().is_some() && known.all(|(_, value)| value.is_some())
        };
        let (whole, others): (Vec<&LogSignal>, Vec<_>) = self.signals.iter().partition(is_whole);
        let kind =
            |signal: &LogSignal| if signal.style == Style::Event { SignalKind::Event } else { SignalKind::Condition };
        let shown: Vec<_> = whole.iter().map(|&signal| (signal.name.as_str(), kind(signal), signal)).collect();
        let excerpt = self.excerpt(
            &shown,
            1,
            if self.tick.is_some() {
                self.grain([].into_iter(), 1)
            } else {
                self.grain([self.ticks_per_unit].into_iter(), 1)
            },
        )?;
        let left_out =
            others.iter().map(|signal| format!("`{}` is left out: not all its values are whole numbers", signal.name));
        Ok((
            excerpt.trace,
            left_out
                .chain(excerpt.late_start.map(|cause| format!("{cause}, so the first steps are left out")))
                .collect(),
        ))
    }
}
