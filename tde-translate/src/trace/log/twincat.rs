//! Reads the CSV export of TwinCAT Scope. Each `Name` in the header stands above a column of time,
//! which the channels to its right share.

use nces_engine::{Error, Result};

use super::channels::{Channel, merge};
use super::lines::Lines;
use super::number::Decimal;
use super::recorder::{Recorder, STEPS_PER_POLL};
use super::rows::{Row, Rows};
use super::store::{MILLISECOND, Signal, Style, Timebase};

/// With "Full Timestamp", times count 100 ns since 1601. No recording lasts that many milliseconds.
const LEAST_FILE_TIME: i128 = 10_i128.pow(16);
const FILE_TIMES_PER_MILLISECOND: i128 = 10_000;

/// The delimiter, if this is such an export.
pub(super) fn delimiter(head: &[String]) -> Option<char> {
    ['\t', ';', ','].into_iter().find(|&delimiter| {
        let rows = |key: &'static str| {
            head.iter().filter(move |line| {
                line.strip_prefix(key)
                    .is_some_and(|rest| rest.starts_with(delimiter))
            })
        };
        let has_key = ["Starttime of export", "SampleTime[ms]", "SymbolName"]
            .iter()
            .any(|key| rows(key).count() > 0);
        let repeats_name =
            |line: &String| line.split(delimiter).filter(|cell| *cell == "Name").count() > 1;
        let has_title = rows("Name").count() > 1 && rows("File").count() > 0;
        has_title || rows("Name").any(|line| has_key || repeats_name(line))
    })
}

pub(super) fn read(lines: &mut Lines, delimiter: char, recorder: &mut Recorder<'_>) -> Result<()> {
    let mut rows = Rows::unquoted(lines, delimiter);
    let mut row = Row::default();
    let mut names = Row::default();
    let mut symbols = Row::default();

    // A comment on a symbol may run over several lines.
    loop {
        if !rows.take(&mut row)? {
            return Ok(());
        }
        match row.cell(0) {
            "Name" => names = row.clone(),
            "SymbolName" => symbols = row.clone(),
            _ if is_values(&row) && names.len() > 0 => break,
            _ => {}
        }
    }
    if row.len() < names.len() || row.cell(0).is_empty() {
        let error = rows
            .lines
            .here()
            .error("this row lacks a time or a value for some channel");
        return Err(error.with_help("export with Timelines set to All"));
    }

    let mut channels = Vec::new();
    let mut columns = Vec::new();
    let mut time_column = 0;
    for (column, name) in names
        .cells()
        .enumerate()
        .filter(|(_, name)| !name.is_empty())
    {
        if name == "Name" {
            time_column = column;
        } else if let Some(kept) = recorder.declare(signal(name, symbols.cell(column))) {
            channels.push(Channel::new(kept));
            columns.push((time_column, column));
        }
    }

    let timebase = Timebase::decimal(Some(MILLISECOND));
    let first_line = row.line;
    loop {
        if row.len() > names.len() {
            return Err(row.too_long(names.len()).or_at(&rows.lines.here()));
        }
        for (channel, &(time, value)) in channels.iter_mut().zip(&columns) {
            add_sample(channel, row.cell(time), row.cell(value), row.line, timebase)
                .map_err(|error| error.or_at(&rows.lines.here()))?;
        }

        if row.line.is_multiple_of(STEPS_PER_POLL) {
            recorder.poll(channels.iter().map(Channel::size).sum())?;
        }
        if !rows.take(&mut row)? {
            break;
        }
    }

    recorder.log.timebase = Some(timebase);
    merge(&channels, first_line, recorder)
}

fn is_values(row: &Row) -> bool {
    row.len() > 1
        && row
            .cells()
            .find(|cell| !cell.is_empty())
            .and_then(Decimal::parse)
            .is_some()
}

fn signal(name: &str, symbol: &str) -> Signal {
    let full_name = if symbol.is_empty() { name } else { symbol };
    Signal {
        alias: Some(name.to_owned()),
        ..Signal::new(full_name, Style::Column)
    }
}

fn add_sample(
    channel: &mut Channel,
    time: &str,
    value: &str,
    line: usize,
    timebase: Timebase,
) -> Result<()> {
    if value.is_empty() {
        return Ok(());
    }

    let mut ticks = Decimal::parse(time)
        .and_then(|number| number.ticks(timebase.ticks_per_unit))
        .ok_or_else(|| Error::new(format!("`{time}` is not a time")))?;
    if ticks >= LEAST_FILE_TIME * timebase.ticks_per_unit as i128 {
        ticks /= FILE_TIMES_PER_MILLISECOND;
    }

    // The rows of a slow channel may be filled up with its last sample.
    if channel.repeats(ticks, value) {
        Ok(())
    } else {
        channel.push(ticks, value, line)
    }
}
