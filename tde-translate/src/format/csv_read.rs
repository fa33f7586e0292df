//! Reads logs as spreadsheets and PLC tools write them: a header, then one row a step.

use nces_engine::{Error, Origin, Result};

use crate::diagram::Value;
use crate::diagram::duration::parse_duration;
use crate::log::{Log, LogSignal, Style};

/// Times are held in billionths of their unit.
const DECIMALS: u32 = 9;
const TICKS: u128 = 10_u128.pow(DECIMALS);
const ROWS_BEFORE_HEADER: usize = 50;

/// A row's line, and its cells without the empty ones at its end.
type Row = (usize, Vec<String>);

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        let mut cells: Vec<String> =
            record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        // A record's position is that of the blank lines before it.
        let line = record.position().map_or(0, |at| {
            at.line() as usize + text.as_bytes()[at.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count()
        });
        (line, cells)
    };
    reader
        .into_records()
        .flatten()
        .map(row)
        .filter(|(_, cells)| cells.first().is_some_and(|first| !first.starts_with("# ") || cells.len() > 1))
}

fn value(cell: &str) -> Option<Value> {
    match cell.to_lowercase().as_str() {
        "on" | "high" | "wahr" => Some(Value::ONE),
        "off" | "low" | "falsch" => Some(Value::ZERO),
        other => Value::parse(other),
    }
}

/// Whether the row gives the units of the columns that the row above it names.
fn is_units((_, cells): &Row) -> bool {
    let mut units = cells.iter().map(|cell| cell.trim_matches(['[', ']', '(', ')']).to_lowercase());
    units.clone().any(|unit| {
        matches!(time_heading(&format!("time {unit}")), Some(Some(_))) && unit != "d" && unit != "h" && unit != "m"
    }) && units.all(|unit| unit.chars().count() <= 4 && value(&unit).is_none() && time_heading(&unit).is_none())
}

/// The header is the last row of names before the first row of values.
fn header_position(rows: &[Row]) -> Option<usize> {
    let is_value = |cell: &String| value(cell).is_some() || cell.replace(',', ".").parse::<f64>().is_ok();
    let is_data = |(_, cells): &Row| {
        2 * cells.iter().filter(|cell| is_value(cell)).count() >= cells.iter().filter(|cell| !cell.is_empty()).count()
    };
    let heads_data = |at: &usize| {
        !rows[*at].1.iter().any(is_value) && is_data(&rows[at + 1]) && rows[at + 1].1.len() <= rows[*at].1.len()
    };
    (0..rows.len().saturating_sub(1)).filter(heads_data).min_by_key(|&at| std::cmp::Reverse(rows[at].1.len()))
}

/// For the heading of a column of time: the femtoseconds of its unit, if it names one.
fn time_heading(heading: &str) -> Option<Option<u128>> {
    let heading = heading.to_lowercase().replace("time stamp", "time");
    let mut words = heading.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty() && *word != "in");
    words.next().filter(|word| {
        ["time", "t", "timestamp", "datetime", "zeit", "zeitstempel", "temps", "tiempo"].contains(word)
    })?;
    let Some(unit) = words.next() else { return Some(None) };
    let short = [("sec", "s"), ("milli", "ms"), ("msec", "ms"), ("micro", "us"), ("µs", "us"), ("min", "m")]
        .into_iter()
        .find(|(start, _)| unit.starts_with(start));
    parse_duration(&format!("1{}", short.map_or(unit, |(_, short)| short)))
        .map(|unit| Some(unit.as_nanos() * 1_000_000))
}

fn decimal(text: &str) -> Option<u128> {
    let text = if text.contains(['e', 'E']) {
        format!("{:.9}", text.replace(',', ".").parse::<f64>().ok()?)
    } else {
        text.to_owned()
    };
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((&text, ""));
    let fraction: String = fraction.chars().chain(std::iter::repeat('0')).take(DECIMALS as usize).collect();
    Some(u128::from(whole.parse::<u64>().ok()?) * TICKS + fraction.parse::<u128>().ok()?)
}

/// `12:00:01.5`, `2026-03-01 12:00:01.5` or `T#1s500ms`, in ticks of a second.
fn clock_time(text: &str) -> Option<u128> {
    let Some((rest, seconds)) = text.trim_end_matches('Z').rsplit_once(':') else {
        return parse_duration(text).map(|time| time.as_nanos());
    };
    let numbers = rest
        .split([':', '-', ' ', 'T'])
        .map(|number| number.parse::<u16>().ok().map(u128::from))
        .collect::<Option<Vec<_>>>()?;
    let (days, hours, minutes) = match numbers[..] {
        [hours, minutes] => (0, hours, minutes),
        [year @ 1000..=9999, month @ 1..=12, day, hours, minutes] => {
            let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
            (365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day, hours, minutes)
        }
        _ => return None,
    };
    Some(((days * 24 + hours) * 60 + minutes) * 60 * TICKS + decimal(seconds)?)
}

pub(crate) fn read(text: &str, file: &Origin) -> Result<Log> {
    // A comma comes last, as it may be a decimal one.
    let layouts = [b';', b'\t', b','].map(|delimiter| {
        let head: Vec<Row> = rows(text, delimiter).take(ROWS_BEFORE_HEADER).filter(|row| !is_units(row)).collect();
        header_position(&head).map(|at| (head[at].1.len(), delimiter, head[at].0))
    });
    let layout = layouts.into_iter().flatten().min_by_key(|&(columns, ..)| std::cmp::Reverse(columns));
    let (_, delimiter, first_line) =
        layout.ok_or_else(|| file.error("no header was found: a row of names, with a row of values below it"))?;
    let mut rows = rows(text, delimiter).skip_while(|(line, _)| *line < first_line).peekable();
    let names = rows.next().unwrap_or_default().1;
    let units = rows.next_if(is_units).unwrap_or_default().1;
    let heading = |column: usize| format!("{} {}", names[column], units.get(column).map_or("", String::as_str));
    let time = (0..names.len()).find_map(|column| Some((column, time_heading(&heading(column))?)));
    let mut log = Log {
        has_time: time.is_some(),
        ticks_per_unit: TICKS,
        tick: time.and_then(|(_, unit)| unit).map(|unit| (unit / TICKS).max(1)),
        ..Log::default()
    };
    let signal = |(identity, name): (usize, &String)| LogSignal {
        name: name.clone(),
        identity,
        style: Style::Column,
        is_integer: false,
        role: None,
        changes: Vec::new(),
    };
    log.signals = names.iter().enumerate().map(signal).collect();
    let mut notation = None;
    for (line, cells) in rows {
        let origin = file.at_line(line);
        if cells.len() > names.len() {
            return Err(origin
                .error(format!("this row has {} cells, but the header has {}", cells.len(), names.len()))
                .with_help("with decimal commas, separate the cells by semicolons"));
        }
        let stamp = time
            .map(|(column, unit)| stamp(cells.get(column).map_or("", String::as_str), unit, &mut notation, &mut log));
        log.times.push(stamp.transpose().map_err(|error| error.or_at(&origin))?.unwrap_or(0));
        log.lines.push(line);
        for (signal, cell) in log.signals.iter_mut().zip(&cells).filter(|(_, cell)| !cell.is_empty()) {
            signal.is_integer |= value(cell).is_some_and(|value| !(0..=1).contains(&value.0));
            signal.changes.push((log.times.len() - 1, value(cell)));
        }
    }
    time.inspect(|&(column, _)| _ = log.signals.remove(column));
    Ok(log)
}

/// How the times of a log are written. A mixture could only be misread.
#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Clock,
    /// With its decimal mark, once one has been seen.
    Number(Option<char>),
}

fn stamp(cell: &str, unit: Option<u128>, notation: &mut Option<Notation>, log: &mut Log) -> Result<u128> {
    let number = decimal(cell).map(|ticks| (ticks, Notation::Number(cell.chars().find(|it| ".,".contains(*it)))));
    let (ticks, own) = number
        .or_else(|| Some((clock_time(cell)?, Notation::Clock)))
        .ok_or_else(|| Error::new(format!("`{cell}` is not a time")))?;
    match (*notation, own) {
        (Some(Notation::Number(_)), Notation::Number(None)) => {}
        (None, _) | (Some(Notation::Number(None)), Notation::Number(_)) => *notation = Some(own),
        (Some(earlier), _) if earlier == own => {}
        _ => {
            return Err(Error::new(format!("the time `{cell}` is not written as those above it are"))
                .with_help("use one decimal mark, and none for thousands"));
        }
    }
    Ok(match (own, unit) {
        (Notation::Clock, _) => {
            log.tick = Some(1_000_000);
            ticks
        }
        // A tick is never shorter than a femtosecond.
        (_, Some(unit)) if unit < TICKS => {
            log.ticks_per_unit = unit;
            ticks * unit / TICKS
        }
        _ => ticks,
    })
}
