//! Reads value change dumps, with the `vcd` crate.

use std::collections::HashMap;
use std::time::Duration;

use nces_engine::{Origin, Result};
use vcd::{Command, IdCode, VarType};

use super::vcd_write::{OWN_COMMENT, SCOPES};
use crate::diagram::Value;
use crate::log::{Log, LogSignal, Style};
use crate::trace::Ending;

/// Rewrites what VHDL simulators add to the standard, and keeps every line where it is.
fn standardised(text: &str) -> String {
    let digits =
        |word: &str| word.replace(['u', 'U', 'w', 'W', '-'], "x").replace(['h', 'H'], "1").replace(['l', 'L'], "0");
    let (mut out, mut command, mut position, mut is_code) =
        (String::with_capacity(text.len()), String::new(), 0, false);
    for line in text.lines() {
        for word in line.split_whitespace() {
            let lower = if word.starts_with('$') || !command.is_empty() { word.to_lowercase() } else { String::new() };
            position += 1;
            let word = match (command.as_str(), position, lower.as_str()) {
                _ if std::mem::take(&mut is_code) => word.to_owned(),
                ("", _, "$dumpvars" | "$dumpall" | "$dumpon" | "$dumpoff") | (_, _, "$end") => {
                    command.clear();
                    lower
                }
                ("", ..) if word.starts_with('$') => {
                    let is_known =
                        ["$scope", "$upscope", "$var", "$timescale", "$enddefinitions"].contains(&lower.as_str());
                    (command, position) = (if is_known { lower } else { "$comment".into() }, 0);
                    command.clone()
                }
                ("", ..) => {
                    is_code = word.starts_with(['b', 'B', 'r', 'R', 's', 'S']);
                    let (first, rest) = word.split_at_checked(1).unwrap_or(("", word));
                    match first {
                        "b" | "B" => format!("b{}", digits(rest)),
                        "#" => format!(
                            "#{}",
                            rest.split_once('.')
                                .filter(|(_, zeros)| zeros.bytes().all(|digit| digit == b'0'))
                                .map_or(rest, |(whole, _)| whole)
                        ),
                        _ => digits(first) + rest,
                    }
                }
                ("$scope", 1, _) => "module".into(),
                ("$var", 1, "event" | "integer" | "real" | "string") | ("$timescale", ..) => lower,
                ("$var", 1, "int" | "shortint" | "longint") => "integer".into(),
                ("$var", 1, _) => "wire".into(),
                // The rest of a name, or its bit range.
                ("$var", 5.., _) | ("$scope", 3.., _) if out.ends_with(' ') => {
                    out.pop();
                    if word.starts_with('[') { word.to_owned() } else { format!("_{word}") }
                }
                _ => word.to_owned(),
            };
            out.extend([&word, " "]);
        }
        out.push('\n');
    }
    out
}

#[derive(Default)]
struct Reader {
    log: Log,
    scopes: Vec<String>,
    /// The signals of each code, its width, and whether it has a sign.
    codes: HashMap<IdCode, (Vec<usize>, u32, bool)>,
    own: HashMap<String, String>,
    is_dumping: bool,
}

pub(crate) fn read(text: &str, file: &Origin) -> Result<Log> {
    let standard = standardised(text);
    let (mut parser, mut reader) = (vcd::Parser::new(standard.as_bytes()), Reader::default());
    (reader.log.has_time, reader.log.ticks_per_unit) = (true, 1);
    while let Some(command) = parser.next() {
        let line = parser.line() as usize;
        let command = command.map_err(|cause| {
            cause
                .get_ref()
                .and_then(|it| it.downcast_ref::<vcd::ParseError>())
                .map_or(cause.to_string(), |it| it.kind().to_string())
        });
        command
            .and_then(|command| reader.obey(command, line))
            .map_err(|cause| file.at_line(line).error(format!("this is not valid VCD: {cause}")))?;
    }
    reader.finish().ok_or_else(|| file.error(format!("the comment `{OWN_COMMENT}` does not suit the rest of the file")))
}

impl Reader {
    fn obey(&mut self, command: Command, line: usize) -> std::result::Result<(), String> {
        let bit = |bit: vcd::Value| {
            [vcd::Value::V0, vcd::Value::V1].iter().position(|known| *known == bit).map(|it| it as i128)
        };
        let (code, value) = match command {
            Command::ChangeScalar(code, value) => (code, bit(value)),
            Command::ChangeVector(code, bits) => {
                (code, bits.iter().try_fold(0_i128, |high, low| high.checked_mul(2)?.checked_add(bit(low)?)))
            }
            Command::ChangeReal(code, real) => (code, (real.fract() == 0.0).then_some(real as i128)),
            Command::ChangeString(code, text) => (code, Value::parse(&text).map(|value| value.0)),
            other => {
                self.note(other, line);
                return Ok(());
            }
        };
        if self.log.times.is_empty() {
            self.note(Command::Timestamp(0), line);
        }
        let (signals, width, is_signed) =
            self.codes.get(&code).ok_or_else(|| format!("no signal has the code `{code}`"))?;
        let value = value.map(|value| {
            Value(if *is_signed && (2..=64).contains(width) && value >> (width - 1) == 1 {
                value - (1 << width)
            } else {
                value
            })
        });
        for &signal in signals {
            let signal = &mut self.log.signals[signal];
            if signal.style != Style::Event || !self.is_dumping && value == Some(Value::ONE) {
                signal.changes.push((self.log.times.len() - 1, value));
            }
        }
        Ok(())
    }

    fn note(&mut self, command: Command, line: usize) {
        match command {
            Command::Timescale(count, unit) => {
                self.log.tick = Some(u128::from(count.max(1)) * 1_000_000_000_000_000 / u128::from(unit.divisor()))
            }
            Command::ScopeDef(_, name) => self.scopes.push(name),
            Command::Upscope => _ = self.scopes.pop(),
            Command::Begin(_) | Command::End(_) => self.is_dumping = matches!(command, Command::Begin(_)),
            Command::Comment(text) if text.trim_start().starts_with(OWN_COMMENT) => {
                self.own = text
                    .split_whitespace()
                    .filter_map(|pair| pair.split_once('='))
                    .map(|(key, value)| (key.into(), value.into()))
                    .collect();
            }
            Command::Timestamp(time) if self.log.times.last() != Some(&time.into()) => {
                self.log.times.push(time.into());
                self.log.lines.push(line);
            }
            Command::VarDef(sort, width, code, name, _) => {
                let name = name
                    .rsplit_once('[')
                    .filter(|(_, range)| range.contains(':'))
                    .map_or(name.as_str(), |(bare, _)| bare);
                let own_scope = SCOPES.iter().find(|(scope, _)| !self.own.is_empty() && self.scopes == [*scope]);
                let path: Vec<&str> = self
                    .scopes
                    .iter()
                    .map(String::as_str)
                    .filter(|_| own_scope.is_none())
                    .take(200)
                    .chain([name])
                    .collect();
                let (signals, ..) = self.codes.entry(code).or_insert((Vec::new(), width, sort == VarType::Integer));
                signals.push(self.log.signals.len());
                self.log.signals.push(LogSignal {
                    name: path.join("."),
                    identity: signals[0],
                    style: if sort == VarType::Event { Style::Event } else { Style::Wire },
                    is_integer: width != 1 || sort == VarType::Real,
                    role: own_scope.and_then(|(_, role)| *role),
                    changes: Vec::new(),
                });
            }
            _ => {}
        }
    }

    fn finish(self) -> Option<Log> {
        let (mut log, own) = (self.log, self.own);
        if own.is_empty() {
            return Some(log);
        }
        let (steps, ticks) = (
            own.get("steps")?.parse::<usize>().ok()?,
            own.get("ticks")?.parse::<u64>().ok().filter(|&ticks| ticks > 0)?,
        );
        let is_whole = log.times.len() == steps.checked_add(1)?;
        log.times.truncate(if is_whole { steps } else { usize::MAX });
        log.times.iter_mut().for_each(|time| *time /= u128::from(ticks));
        log.tick = log
            .tick
            .filter(|_| own.get("timed").is_some_and(|timed| timed == "true"))
            .and_then(|tick| tick.checked_mul(ticks.into()));
        log.diagram_unit = log.tick.map(|_| Duration::from_millis(1));
        log.ending = match own.get("ending")?.as_str() {
            ending if ending == "open" || !is_whole => Ending::Open,
            "still" => Ending::Still,
            first => Ending::Loop(first.parse().ok().filter(|first| (1..steps).contains(first))?),
        };
        Some(Log { is_own: true, ..log })
    }
}
