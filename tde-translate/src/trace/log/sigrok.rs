//! Reads the CSV of sigrok and PulseView, whose comments give the channels and the rate.

use nces_engine::{Error, Result};

use super::lines::Lines;
use super::number::{CellReader, Decimal};
use super::recorder::Recorder;
use super::rows::{Row, Rows};
use super::store::{Signal, Style, Timebase};

const PICOSECONDS: i128 = 1_000_000_000_000;

pub(super) fn recognises(head: &[String]) -> bool {
    head.iter().any(|line| line.starts_with("; Channels ("))
}

pub(super) fn read(lines: &mut Lines, recorder: &mut Recorder<'_>) -> Result<()> {
    let mut rows = Rows::unquoted(lines, ',');
    let mut row = Row::default();
    let Some(header) = read_header(&mut rows, &mut row)? else {
        return Ok(());
    };

    let skipped = usize::from(header.has_time);
    let width = skipped + header.names.len() + usize::from(header.has_trigger);
    let mut columns = Vec::new();
    for (column, name) in (skipped..).zip(&header.names) {
        if let Some(kept) = recorder.declare(Signal::new(name, Style::Column)) {
            columns.push((column, kept));
        }
    }
    recorder.log.timebase = header.rate.map(|_| Timebase {
        ticks_per_unit: PICOSECONDS as u128,
        tick: Some(1_000),
    });

    let mut reader = CellReader {
        decimal_mark: Some('.'),
    };
    for index in 0.. {
        if row.len() != width {
            let error = rows.lines.here().error(format!(
                "this row has {} cells, but {width} are named",
                row.len()
            ));
            return Err(error.with_help("export with sigrok's default options, or as VCD"));
        }
        let time = match header.rate {
            Some(rate) if header.has_time => {
                stamp(row.cell(0), rate).map_err(|error| error.or_at(&rows.lines.here()))?
            }
            Some(rate) => index * PICOSECONDS / rate,
            None => 0,
        };

        recorder.step(time, row.line)?;
        for &(column, kept) in &columns {
            let cell = row.cell(column);
            recorder.set_from(kept, reader.sample(cell, row.line), cell);
        }
        if !rows.take(&mut row)? {
            break;
        }
    }
    Ok(())
}

/// What the lines before the first sample say.
struct Header {
    names: Vec<String>,
    /// In hertz.
    rate: Option<i128>,
    /// Whether a column of times comes before the channels.
    has_time: bool,
    /// Whether a column of triggers comes after them.
    has_trigger: bool,
}

/// Leaves the first sample in `row`. `None` if there is no sample.
fn read_header(rows: &mut Rows<'_>, row: &mut Row) -> Result<Option<Header>> {
    let mut names = Vec::new();
    let mut rate = None;
    let mut has_time = false;
    let mut has_trigger = false;

    loop {
        if !rows.take(row)? {
            return Ok(None);
        }
        let first = row.cell(0);
        if let Some((_, name)) = first
            .split_once("):")
            .filter(|_| first.starts_with("; Channels ("))
        {
            names = [name.trim()]
                .into_iter()
                .chain(row.cells().skip(1))
                .map(str::to_owned)
                .collect();
        } else if let Some(text) = first
            .strip_prefix("; Samplerate:")
            .or(first.strip_prefix("META samplerate:"))
        {
            rate = Some(hertz(text).map_err(|error| error.or_at(&rows.lines.here()))?);
        } else if Decimal::parse(first).is_some() {
            return Ok(Some(Header {
                names,
                rate,
                has_time,
                has_trigger,
            }));
        } else if !first.starts_with(';') {
            has_time = ["Time", "Time (sample_rate)", "samples"].contains(&first)
                || first.ends_with("seconds");
            has_time &= row.len() > names.len();
            has_trigger = row.len() > names.len() && row.cell(row.len() - 1) == "Trigger";
        }
    }
}

/// Reads a rate such as `1.5 MHz`.
fn hertz(text: &str) -> Result<i128> {
    let text = text.trim();
    let (number, unit) = text.split_once(' ').unwrap_or((text, "Hz"));
    let thousands = ["Hz", "kHz", "MHz", "GHz"]
        .iter()
        .position(|known| *known == unit);
    let rate = thousands
        .and_then(|thousands| Decimal::parse(number)?.ticks(1_000_u128.pow(thousands as u32)));
    rate.filter(|rate| (1..=PICOSECONDS).contains(rate))
        .ok_or_else(|| Error::new(format!("`{text}` is not a rate")))
}

/// A time in picoseconds. It counts in the longest of s, ms, µs and ns that is not longer than a sample.
fn stamp(cell: &str, rate: i128) -> Result<i128> {
    let mut unit = PICOSECONDS;
    while unit * rate > PICOSECONDS {
        unit /= 1_000;
    }
    let ticks = Decimal::parse(cell).and_then(|number| number.ticks(unit as u128));
    ticks.ok_or_else(|| Error::new(format!("`{cell}` is not a time")))
}
