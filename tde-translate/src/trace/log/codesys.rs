//! Reads the `.trace.csv` of CODESYS: settings as `key; value`, and a block of `; time; value` for each variable.

use nces_engine::{Error, Result};

use super::channels::{Channel, merge};
use super::lines::Lines;
use super::number::Decimal;
use super::recorder::{Recorder, STEPS_PER_POLL};
use super::rows::{Row, Rows};
use super::store::{MICROSECOND, MILLISECOND, Signal, Style, Timebase};

/// The bits of `Flags` that give the unit of the time stamps.
const IN_MILLISECONDS: u32 = 0x10;
const IN_MICROSECONDS: u32 = 0x20;

pub(super) fn recognises(head: &[String]) -> bool {
    head.iter()
        .any(|line| line.starts_with("[key];") || line.starts_with("0.Variable;"))
}

pub(super) fn read(lines: &mut Lines, recorder: &mut Recorder<'_>) -> Result<()> {
    let mut rows = Rows::unquoted(lines, ';');
    let mut row = Row::default();
    let mut timebase = Timebase::decimal(Some(MILLISECOND));
    let mut channels: Vec<Channel> = Vec::new();
    let mut is_wanted = false;
    let mut first_line = None;

    while rows.take(&mut row)? {
        let locate = |error: Error| error.or_at(&rows.lines.here());
        match row.cell(0) {
            "" if recorder.log.signals.is_empty() => {
                return Err(locate(Error::new("this sample belongs to no variable")));
            }
            "" => {
                first_line.get_or_insert(row.line);
                if let Some(channel) = channels.last_mut().filter(|_| is_wanted) {
                    add_sample(channel, &row, timebase).map_err(locate)?;
                }
            }
            "Flags" if first_line.is_none() => {
                timebase = timebase_of(row.cell(1)).map_err(locate)?;
            }
            key if key
                .strip_suffix(".Variable")
                .is_some_and(|index| index.parse::<u32>().is_ok()) =>
            {
                let kept = recorder.declare(Signal::new(row.cell(1), Style::Column));
                is_wanted = kept.is_some();
                if let Some(kept) = kept {
                    channels.push(Channel::new(kept));
                }
            }
            _ => {}
        }

        if row.line.is_multiple_of(STEPS_PER_POLL) {
            recorder.poll(channels.iter().map(Channel::size).sum())?;
        }
    }

    recorder.log.timebase = Some(timebase);
    merge(&channels, first_line.unwrap_or(1), recorder)
}

fn add_sample(channel: &mut Channel, row: &Row, timebase: Timebase) -> Result<()> {
    if row.len() > 3 {
        // A string may have semicolons in it. It is no number, whatever it begins with.
        return channel.push(time_of(row, timebase)?, ";", row.line);
    }
    channel.push(time_of(row, timebase)?, row.cell(2), row.line)
}

fn time_of(row: &Row, timebase: Timebase) -> Result<i128> {
    let number = Decimal::parse(row.cell(1)).filter(|number| number.mark.is_none());
    let ticks = number.and_then(|number| number.ticks(timebase.ticks_per_unit));
    ticks.ok_or_else(|| Error::new(format!("`{}` is not a time", row.cell(1))))
}

fn timebase_of(flags: &str) -> Result<Timebase> {
    match flags
        .parse::<u32>()
        .map(|flags| flags & (IN_MILLISECONDS | IN_MICROSECONDS))
    {
        Ok(0 | IN_MILLISECONDS) => Ok(Timebase::decimal(Some(MILLISECOND))),
        Ok(IN_MICROSECONDS) => Ok(Timebase::decimal(Some(MICROSECOND))),
        _ => Err(Error::new(format!(
            "the flags `{flags}` do not tell the unit of time"
        ))),
    }
}
