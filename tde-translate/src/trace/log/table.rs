//! Reads logs as spreadsheets, data loggers and TIA Portal write them: a header, then one row a step.

use std::cmp::Reverse;

use nces_engine::Result;

use super::clock_time::{ClockTime, is_date};
use super::lines::Lines;
use super::number::{CellReader, Decimal, word_value};
use super::recorder::Recorder;
use super::rows::{Row, Rows};
use super::store::{SECOND, Signal, Style};
use super::time_columns::{TimeColumns, is_time_heading, unit_named};

/// A comma comes last, as it may be a decimal one.
const DELIMITERS: [char; 3] = [';', '\t', ','];

struct Header {
    delimiter: char,
    names: Row,
    units: Option<Row>,
    first_values: Row,
}

pub(super) fn read(lines: &mut Lines, recorder: &mut Recorder<'_>) -> Result<()> {
    let header = find_header(lines)?;
    let headings = header.headings();
    let mut time = TimeColumns::find(&headings, &header.first_values)
        .map_err(|error| error.or_at(&lines.at(header.names.line)))?;
    recorder.log.timebase = time.as_ref().map(|time| time.timebase);

    let mut columns = Vec::new();
    for (column, name) in header.names.cells().enumerate() {
        if !time.as_ref().is_some_and(|time| time.includes(column))
            && let Some(kept) = recorder.declare(signal(name))
        {
            columns.push((
                column,
                kept,
                CellReader {
                    decimal_mark: (header.delimiter == ',').then_some('.'),
                },
            ));
        }
    }

    let mut title = String::new();
    while lines.number + 1 < header.first_values.line && lines.take(&mut title)? {}

    let mut rows = Rows::new(lines, header.delimiter);
    let mut row = Row::default();
    let mut outcome = Ok(());
    while outcome.is_ok() && rows.take(&mut row)? {
        let ticks = match &mut time {
            _ if row.len() > headings.len() => Err(row.too_long(headings.len())),
            Some(time) => time.read(&row),
            None => Ok(0),
        };
        outcome = recorder.step(
            ticks.map_err(|error| error.or_at(&rows.lines.at(row.line)))?,
            row.line,
        );
        for (column, kept, reader) in &mut columns {
            let cell = row.cell(*column);
            recorder.set_from(*kept, reader.sample(cell, row.line), cell);
        }
    }

    // Grouped thousands are also the likely cause of a time that runs backwards.
    match (outcome, time.and_then(|time| time.doubt(header.delimiter))) {
        (Err(error), _) if error.limit().is_some() => Err(error),
        (_, Some((line, error))) => Err(error.or_at(&lines.at(line))),
        (outcome, _) => outcome,
    }
}

/// A column is also known without its quotes, and without an address or a unit, as in `"Start"[%I0.0]`.
fn signal(heading: &str) -> Signal {
    let name = heading.trim_start_matches("# ");
    let is_index = |rest: &str| {
        rest.chars()
            .all(|it| it.is_ascii_digit() || "-, ])".contains(it))
    };
    let bare = match name.rsplit_once(['[', '(']) {
        Some((bare, rest)) if rest.ends_with([']', ')']) && !is_index(rest) => bare,
        _ => name,
    };
    Signal {
        alias: Some(bare.trim().replace('"', "")),
        ..Signal::new(name, Style::Column)
    }
}

/// The header is the widest row of names that has a row of values below it.
fn find_header(lines: &Lines) -> Result<Header> {
    let mut headers = Vec::new();
    let mut failure = None;

    for delimiter in DELIMITERS {
        let mut preview = lines.preview();
        let mut rows = Rows::new(&mut preview, delimiter);
        let mut head = Vec::new();
        let mut row = Row::default();
        loop {
            match rows.take(&mut row) {
                Ok(true) => head.push(row.clone()),
                Ok(false) => break,
                Err(error) => {
                    failure = Some(error);
                    break;
                }
            }
        }
        headers
            .extend((0..head.len()).filter_map(|at| Header::at_start_of(&head[at..], delimiter)));
    }

    let rank = |header: &Header| {
        Reverse((
            header.names.len(),
            header.names.cells().any(is_time_heading),
        ))
    };
    headers.into_iter().min_by_key(rank).ok_or_else(|| {
        let missing = || {
            lines
                .at(1)
                .error("no header was found: a row of names, with a row of values below it")
        };
        failure.unwrap_or_else(missing)
    })
}

impl Header {
    fn at_start_of(rows: &[Row], delimiter: char) -> Option<Self> {
        let names = rows.first()?;
        let units = rows.get(1).filter(|row| is_units(row));
        let values = rows.get(1 + usize::from(units.is_some()))?;

        let is_figure = |cell: &str| {
            Decimal::parse(cell).is_some() || ClockTime::parse(cell).is_some() || is_date(cell)
        };
        let is_value = |cell: &str| is_figure(cell) || word_value(cell).is_some();
        // Beside a column of time, `High` and `Low` are names.
        let are_names = !names.cells().any(is_figure)
            && (names.cells().any(is_time_heading) || !names.cells().any(is_value))
            && !is_units(names);

        (are_names && values.len() <= names.len() && values.cells().any(is_value)).then(|| Self {
            delimiter,
            names: names.clone(),
            units: units.cloned(),
            first_values: values.clone(),
        })
    }

    /// The names, each with its unit.
    fn headings(&self) -> Vec<String> {
        let unit = |column| self.units.as_ref().map_or("", |units| units.cell(column));
        let heading = |(column, name): (usize, &str)| {
            format!("{} {}", name.trim_start_matches("# "), unit(column))
        };
        self.names
            .cells()
            .enumerate()
            .map(|cell| heading(cell).trim().to_owned())
            .collect()
    }
}

/// Whether the row gives the units of the columns that the row above it names.
fn is_units(row: &Row) -> bool {
    if row
        .cells()
        .all(|cell| cell.is_empty() || cell == "-" || cell.starts_with('[') && cell.ends_with(']'))
    {
        return true;
    }

    let mut units = row
        .cells()
        .map(|cell| cell.trim_matches(['[', ']', '(', ')']).to_lowercase());
    let is_unit = |unit: &str| {
        let is_short = unit.chars().count() <= 4 && !["t", "time", "zeit"].contains(&unit);
        is_short && Decimal::parse(unit).is_none() && word_value(unit).is_none()
    };
    units
        .clone()
        .any(|unit| unit == "min" || unit_named(&unit).is_some_and(|length| length <= SECOND))
        && units.all(|unit| is_unit(&unit))
}
