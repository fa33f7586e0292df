//! Reads value change dumps (IEEE 1364), with what VHDL and SystemVerilog simulators add to them.

use std::collections::HashMap;
use std::time::Duration;

use nces_engine::{Error, Result};

use super::lines::Lines;
use super::number::Decimal;
use super::packed::{Sample, Times};
use super::recorder::{Kept, Recorder};
use super::store::{Log, Notation, Signal, Style, Timebase};
use crate::base::Value;
use crate::trace::Ending;
use crate::trace::vcd_write::{OWN_COMMENT, SCOPES};

const MAX_SCOPE_DEPTH: usize = 200;
/// The words of a command that are looked at.
const MAX_WORDS: usize = 64;

pub(super) fn recognises(head: &[String]) -> bool {
    head.iter()
        .find_map(|line| line.split_whitespace().next())
        .is_some_and(|word| word.starts_with('$'))
}

pub(super) fn read(lines: &mut Lines, recorder: &mut Recorder<'_>) -> Result<()> {
    recorder.log.timebase = Some(Timebase {
        ticks_per_unit: 1,
        tick: None,
    });
    let mut reader = Reader::new(recorder);
    let mut line = String::new();
    while lines.take(&mut line)? {
        reader.line = lines.number;
        for word in line.split_ascii_whitespace() {
            reader.take(word)?;
        }
    }

    match &reader.awaited {
        Awaited::Anything => {}
        Awaited::Code => return Err(reader.invalid("the last value has no code")),
        Awaited::End(words) => return Err(reader.invalid(format!("`{}` has no `$end`", words[0]))),
    }
    let own = reader.own;
    if !own.is_empty() && apply_own_comment(&mut recorder.log, &own).is_none() {
        let message = format!("the comment `{OWN_COMMENT}` does not suit the rest of the file");
        return Err(recorder.log.origin.error(message));
    }
    Ok(())
}

/// One name of a code. Each has its own type.
struct Variable {
    index: usize,
    kept: Option<Kept>,
    width: u32,
    is_signed: bool,
    is_event: bool,
}

enum Awaited {
    Anything,
    /// The code that a vector, a real or a string is for.
    Code,
    /// The end of the command with these words.
    End(Vec<String>),
}

struct Reader<'a, 'b> {
    recorder: &'a mut Recorder<'b>,
    line: usize,
    awaited: Awaited,
    /// The value whose code is awaited.
    value: String,
    scopes: Vec<String>,
    codes: HashMap<String, Vec<Variable>>,
    /// The events of the present step.
    occurred: Vec<Kept>,
    own: HashMap<String, String>,
    /// Within `$dumpvars` and its like, which list values and are no events.
    is_listing: bool,
    is_off: bool,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(recorder: &'a mut Recorder<'b>) -> Self {
        Self {
            recorder,
            line: 0,
            awaited: Awaited::Anything,
            value: String::new(),
            scopes: Vec::new(),
            codes: HashMap::new(),
            occurred: Vec::new(),
            own: HashMap::new(),
            is_listing: false,
            is_off: false,
        }
    }

    fn invalid(&self, cause: impl std::fmt::Display) -> Error {
        self.recorder
            .log
            .origin
            .at_line(self.line)
            .error(format!("this is not valid VCD: {cause}"))
    }

    fn take(&mut self, word: &str) -> Result<()> {
        match std::mem::replace(&mut self.awaited, Awaited::Anything) {
            Awaited::Anything => self.begin(word),
            Awaited::Code => {
                let value = std::mem::take(&mut self.value);
                self.change(&value, word)?;
                self.value = value;
                Ok(())
            }
            Awaited::End(words) if word.eq_ignore_ascii_case("$end") => self.obey(&words),
            Awaited::End(mut words) => {
                if words.len() < MAX_WORDS {
                    words.push(word.to_owned());
                }
                self.awaited = Awaited::End(words);
                Ok(())
            }
        }
    }

    fn begin(&mut self, word: &str) -> Result<()> {
        match word.as_bytes()[0].to_ascii_lowercase() {
            b'#' => {
                // Some tools write `#10.0`.
                let (whole, zeros) = word[1..].split_once('.').unwrap_or((&word[1..], ""));
                let time = whole
                    .parse::<u64>()
                    .ok()
                    .filter(|_| zeros.bytes().all(|digit| digit == b'0'));
                self.move_to(
                    time.ok_or_else(|| self.invalid(format!("`{word}` is not a time")))?
                        .into(),
                )
            }
            b'$' => self.begin_command(word.to_lowercase()),
            b'b' | b'r' | b's' => {
                word.clone_into(&mut self.value);
                self.awaited = Awaited::Code;
                Ok(())
            }
            first if b"01xzuwhl-".contains(&first) => match word.split_at(1) {
                (_, "") => {
                    self.value = format!("b{word}");
                    self.awaited = Awaited::Code;
                    Ok(())
                }
                (bit, code) => self.change(bit, code),
            },
            _ => Err(self.invalid(format!("`{word}` is no command, time or value"))),
        }
    }

    fn begin_command(&mut self, command: String) -> Result<()> {
        match command.as_str() {
            "$end" => self.is_listing = false,
            "$dumpvars" | "$dumpall" => self.is_listing = true,
            "$dumpoff" | "$dumpon" => {
                self.is_listing = true;
                self.switch(command == "$dumpoff")?;
            }
            _ => self.awaited = Awaited::End(vec![command]),
        }
        Ok(())
    }

    /// While the dump is off nothing is known, not even that no event occurs.
    fn switch(&mut self, is_off: bool) -> Result<()> {
        if is_off == self.is_off {
            return Ok(());
        }
        self.is_off = is_off;
        self.move_to(self.recorder.log.times.last().unwrap_or(0))?;

        // What happened at this time before the switch is a step of its own.
        if is_off {
            self.next_step(self.recorder.log.times.last().unwrap_or(0))?;
        }
        for variable in self.codes.values().flatten() {
            match variable.kept {
                Some(kept) if is_off => self.recorder.set(kept, Sample::Gap { line: self.line }),
                Some(kept) if variable.is_event => self.recorder.set(kept, Sample::Blank),
                _ => {}
            }
        }
        Ok(())
    }

    fn move_to(&mut self, time: i128) -> Result<()> {
        if self.recorder.log.times.last() == Some(time) {
            Ok(())
        } else {
            self.next_step(time)
        }
    }

    fn next_step(&mut self, time: i128) -> Result<()> {
        self.recorder.step(time, self.line)?;
        for kept in self.occurred.drain(..) {
            self.recorder.set(kept, Sample::Blank);
        }
        Ok(())
    }

    fn change(&mut self, text: &str, code: &str) -> Result<()> {
        if self.recorder.log.times.count == 0 {
            self.next_step(0)?;
        }
        let variables = self
            .codes
            .get(code)
            .ok_or_else(|| self.invalid(format!("no signal has the code `{code}`")))?;

        for variable in variables {
            let Some(kept) = variable.kept.filter(|_| !self.is_off) else {
                continue;
            };
            let sample = variable.sample(text, self.line);
            if !variable.is_event {
                self.recorder.set(kept, sample);
            } else if !self.is_listing && sample == Sample::Whole(Value::ONE) {
                self.recorder.set(kept, Sample::Whole(Value::ONE));
                self.occurred.push(kept);
            }
        }
        Ok(())
    }

    fn obey(&mut self, words: &[String]) -> Result<()> {
        match (words[0].as_str(), &words[1..]) {
            ("$scope", rest) => self
                .scopes
                .push(rest.get(1..).unwrap_or_default().join("_")),
            ("$upscope", _) => _ = self.scopes.pop(),
            ("$var", [sort, width, code, name @ ..]) if !name.is_empty() => {
                let width = width
                    .parse()
                    .map_err(|_| self.invalid(format!("`{width}` is not a width")))?;
                self.declare(&sort.to_lowercase(), width, code, name);
            }
            ("$var", _) => {
                return Err(self.invalid("a `$var` needs a type, a width, a code and a name"));
            }
            ("$timescale", rest) => {
                let scale = rest.concat().to_lowercase();
                let tick = femtoseconds(&scale)
                    .ok_or_else(|| self.invalid(format!("`{scale}` is not a time scale")))?;
                self.recorder.log.timebase = Some(Timebase {
                    ticks_per_unit: 1,
                    tick: Some(tick),
                });
            }
            ("$comment", [first, pairs @ ..]) if first == OWN_COMMENT => {
                let pairs = pairs.iter().filter_map(|pair| pair.split_once('='));
                self.own = pairs
                    .map(|(key, value)| (key.into(), value.into()))
                    .collect();
            }
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, sort: &str, width: u32, code: &str, words: &[String]) {
        let name = words.join("_").replace("_[", "[");
        let name = name
            .rsplit_once('[')
            .filter(|(_, range)| range.contains(':'))
            .map_or(&*name, |(bare, _)| bare);
        let own_scope = SCOPES
            .iter()
            .find(|(scope, _)| !self.own.is_empty() && self.scopes == [*scope]);
        let scopes = self
            .scopes
            .iter()
            .take(MAX_SCOPE_DEPTH)
            .filter(|scope| own_scope.is_none() && !scope.is_empty());
        let path: Vec<&str> = scopes.map(String::as_str).chain([name]).collect();

        let is_signed = ["integer", "int", "shortint", "longint", "byte"].contains(&sort);
        let is_event = sort == "event";
        let aliases = self.codes.entry(code.to_owned()).or_default();
        let twin = aliases
            .iter()
            .find(|it| it.width == width && it.is_signed == is_signed && it.is_event == is_event);

        let index = self.recorder.log.signals.len();
        let kept = self.recorder.declare(Signal {
            same_as: twin.map(|twin| twin.index),
            is_integer: width != 1 || sort == "real",
            notation: if sort.contains("real") {
                Notation::WholeReals
            } else {
                Notation::Integers
            },
            role: own_scope.and_then(|(_, role)| *role),
            ..Signal::new(
                path.join("."),
                if is_event { Style::Event } else { Style::Wire },
            )
        });
        aliases.push(Variable {
            index,
            kept,
            width,
            is_signed,
            is_event,
        });
    }
}

impl Variable {
    /// Reads `1`, `b101`, `r2.5` or `strue`.
    fn sample(&self, text: &str, line: usize) -> Sample {
        let sample = match text.strip_prefix(['r', 'R']).map(str::parse::<f64>) {
            Some(Ok(real)) if real.fract() == 0.0 && real.abs() < 1e38 => {
                Some(Sample::Whole(Value(real as i128)))
            }
            Some(real) => real.ok().map(|real| Sample::real(real, line)),
            None => self.whole(text).map(Sample::Whole),
        };
        sample.unwrap_or(Sample::Gap { line })
    }

    fn whole(&self, text: &str) -> Option<Value> {
        let bits = match text.split_at(1) {
            ("s" | "S", string) => return Value::parse(string),
            ("b" | "B", "") => return None,
            ("b" | "B", bits) => bits,
            _ => text,
        };

        let mut value = 0_i128;
        for bit in bits.bytes() {
            let bit = match bit {
                b'0' | b'l' | b'L' => 0,
                b'1' | b'h' | b'H' => 1,
                _ => return None,
            };
            value = value.checked_mul(2)? + bit;
        }
        let is_negative =
            self.is_signed && (2..=64).contains(&self.width) && value >> (self.width - 1) == 1;
        Some(Value(if is_negative {
            value - (1 << self.width)
        } else {
            value
        }))
    }
}

/// Reads a time scale such as `10us`.
fn femtoseconds(scale: &str) -> Option<u128> {
    let (number, unit) = scale.split_at(scale.find(char::is_alphabetic)?);
    let thousands = ["fs", "ps", "ns", "us", "ms", "s"]
        .iter()
        .position(|known| *known == unit)?;
    let length = Decimal::parse(number)?.ticks(1_000_u128.pow(thousands as u32))?;
    u128::try_from(length).ok().filter(|&length| length > 0)
}

/// Restores the steps, the unit and the ending of a run that TDE wrote.
fn apply_own_comment(log: &mut Log, own: &HashMap<String, String>) -> Option<()> {
    let steps = own.get("steps")?.parse::<usize>().ok()?;
    let ticks = own
        .get("ticks")?
        .parse::<u64>()
        .ok()
        .filter(|&ticks| ticks > 0)?;

    // The last time stamp only closes the last step.
    let is_whole = log.times.count == steps.checked_add(1)?;
    let mut times = Times::default();
    for time in log
        .times
        .iter()
        .take(if is_whole { steps } else { usize::MAX })
    {
        times.push(time / i128::from(ticks));
    }
    log.times = times;

    let is_timed = own.get("timed").is_some_and(|timed| timed == "true");
    let tick = log
        .timebase?
        .tick
        .filter(|_| is_timed)
        .and_then(|tick| tick.checked_mul(ticks.into()));
    log.timebase = Some(Timebase {
        ticks_per_unit: 1,
        tick,
    });
    log.diagram_unit = tick.map(|_| Duration::from_millis(1));
    log.ending = match own.get("ending")?.as_str() {
        ending if ending == "open" || !is_whole => Ending::Open,
        "still" => Ending::Still,
        first => Ending::Loop(
            first
                .parse()
                .ok()
                .filter(|first| (1..steps).contains(first))?,
        ),
    };
    log.is_own = true;
    Some(())
}
