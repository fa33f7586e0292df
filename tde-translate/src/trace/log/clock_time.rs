//! Dates and times of day.

use chrono::{Datelike, NaiveDate};
use nces_engine::{Error, Result};

use super::number::Decimal;

pub(super) const NANOS_PER_SECOND: i128 = 1_000_000_000;
const NANOS_PER_DAY: i128 = 86_400 * NANOS_PER_SECOND;

const DATE_FORMATS: [&str; 19] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%m/%d/%y",
    "%y/%m/%d",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%y-%m-%d",
    "%d-%m-%y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%d %B %Y",
    "%B %d, %Y",
    "%B %d %Y",
];

/// Each format that a date fits, with the day that it then means.
fn readings(text: &str) -> impl Iterator<Item = (&'static str, i32)> {
    let text = text.rsplit('#').next().unwrap_or(text);
    DATE_FORMATS.into_iter().filter_map(move |format| {
        let date = NaiveDate::parse_from_str(text, format)
            .ok()
            .filter(|date| date.year() >= 1000)?;
        Some((format, date.num_days_from_ce()))
    })
}

pub(super) fn is_date(text: &str) -> bool {
    readings(text).next().is_some()
}

/// Follows the dates of a log. The order of day and month may stay open for as long as it does not matter.
#[derive(Default)]
pub(super) struct Calendar {
    last: String,
    /// The formats that fit all dates so far, each with the day of the last.
    formats: Vec<(&'static str, i32)>,
    days: i32,
}

impl Calendar {
    /// The nanoseconds from the start of the first date to the start of this one.
    pub fn start_of(&mut self, date: &str) -> Result<i128> {
        if self.formats.is_empty() || date != self.last {
            self.turn_to(date)?;
        }
        Ok(i128::from(self.days) * NANOS_PER_DAY)
    }

    fn turn_to(&mut self, date: &str) -> Result<()> {
        let refuse = |why: &str| {
            Err(Error::new(format!("`{date}` {why}")).with_help("write dates as 2026-12-31"))
        };
        let mut formats: Vec<_> = readings(date).collect();
        if formats.is_empty() {
            return refuse("is not a date");
        }

        if !self.formats.is_empty() {
            let leap = |&(format, day): &(&str, i32)| {
                Some(day - self.formats.iter().find(|it| it.0 == format)?.1)
            };
            formats.retain(|reading| leap(reading).is_some());
            let leaps: Vec<i32> = formats.iter().filter_map(leap).collect();
            match leaps.first() {
                None => return refuse("is not written as the dates above it are"),
                Some(first) if leaps.iter().all(|leap| leap == first) => self.days += first,
                Some(_) => return refuse("may have the day or the month first"),
            }
        }

        self.formats = formats;
        date.clone_into(&mut self.last);
        Ok(())
    }
}

/// A time of day, such as `12:00:01.5`, `3/1/2026 1:00:01 PM` or `2026-03-01T12:00:01+01:00`.
pub(super) struct ClockTime<'a> {
    pub date: Option<&'a str>,
    /// Since midnight; in UTC if it has a zone.
    pub nanos: i128,
    pub has_zone: bool,
}

impl<'a> ClockTime<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        // IEC 61131-3 puts `DT#` or `TOD#` first.
        let text = text.rsplit('#').next()?;
        let (front, mut rest) = text.split_once(':')?;
        let date = front.trim_end_matches(|it: char| it.is_ascii_digit());
        let mut hours = i128::from(front[date.len()..].parse::<u32>().ok()?);
        let date = (!date.is_empty()).then(|| date.trim_end_matches([' ', 'T', '-', '_', ',']));

        let minutes = take_digits(&mut rest)
            .parse::<u8>()
            .ok()
            .filter(|&minutes| minutes < 60)?;
        let seconds = match rest.strip_prefix(':') {
            Some(after) => {
                rest = after;
                take_seconds(&mut rest)?
            }
            // Alone, `12:30` may be minutes and seconds.
            None => date.map(|_| 0)?,
        };

        rest = rest.trim_start();
        for (half, start) in [("AM", 0), ("am", 0), ("PM", 12), ("pm", 12)] {
            if let Some(after) = rest.strip_prefix(half).filter(|_| hours <= 12) {
                hours = hours % 12 + start;
                rest = after.trim_start();
            }
        }

        let minutes = hours * 60 + i128::from(minutes) - zone_minutes(rest)?;
        Some(Self {
            date,
            nanos: minutes * 60 * NANOS_PER_SECOND + seconds,
            has_zone: !rest.is_empty(),
        })
    }
}

fn take_digits<'a>(text: &mut &'a str) -> &'a str {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    digits
}

/// `01`, `01.5`, or with milliseconds as `01:500` or `01 500`, in nanoseconds.
fn take_seconds(text: &mut &str) -> Option<i128> {
    let start = *text;
    take_digits(text)
        .parse::<u8>()
        .ok()
        .filter(|&seconds| seconds <= 60)?;
    if let Some(after) = text.strip_prefix(['.', ',']) {
        *text = after;
        take_digits(text);
    }
    let number = Decimal::parse(&start[..start.len() - text.len()])?;
    let mut nanos = number.ticks(NANOS_PER_SECOND as u128)?;

    if let Some(mut after) = text
        .strip_prefix([':', ' '])
        .filter(|_| number.mark.is_none())
        && let millis = take_digits(&mut after)
        && millis.len() == 3
    {
        nanos += millis.parse::<i128>().ok()? * 1_000_000;
        *text = after;
    }
    Some(nanos)
}

/// How far `Z`, `UTC`, `+01`, `+0100` or `UTC+01:00` is ahead of UTC.
fn zone_minutes(zone: &str) -> Option<i128> {
    let offset = ["Z", "UTC", "GMT"]
        .iter()
        .find_map(|name| zone.strip_prefix(name))
        .unwrap_or(zone);
    if offset.is_empty() {
        return Some(0);
    }

    let digits = offset.strip_prefix(['+', '-'])?;
    let (hours, minutes) = digits
        .split_once(':')
        .or(digits.split_at_checked(2))
        .unwrap_or((digits, ""));
    let minutes = if minutes.is_empty() {
        0
    } else {
        minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?
    };
    let size = i128::from(hours.parse::<u8>().ok().filter(|&hours| hours < 24)?) * 60
        + i128::from(minutes);
    Some(if offset.starts_with('-') { -size } else { size })
}
