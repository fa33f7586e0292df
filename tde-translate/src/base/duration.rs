//! Durations as IEC 61131-3 writes them.

use std::time::Duration;

const UNITS: [(&str, u128); 7] = [
    ("d", 86_400_000_000_000),
    ("h", 3_600_000_000_000),
    ("m", 60_000_000_000),
    ("s", 1_000_000_000),
    ("ms", 1_000_000),
    ("us", 1_000),
    ("ns", 1),
];

/// Reads `500ms`, `1.5 s` or `T#1m_30s`.
pub(crate) fn parse_duration(text: &str) -> Option<Duration> {
    let text = text
        .to_lowercase()
        .replace([' ', '_'], "")
        .replace(['µ', 'μ'], "u")
        .replace("min", "m");
    let prefixes = ["t#", "time#", "lt#", "ltime#"];
    let mut rest = prefixes
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))
        .unwrap_or(&text);

    let mut nanos: Option<u128> = None;
    while !rest.is_empty() {
        let (number, tail) = rest.split_at(rest.find(char::is_alphabetic)?);
        let (unit, tail) = tail.split_at(
            tail.find(|c: char| !c.is_alphabetic())
                .unwrap_or(tail.len()),
        );

        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits = u128::from(format!("{whole}{fraction}").parse::<u64>().ok()?);
        let scaled = digits * UNITS.iter().find(|known| known.0 == unit)?.1;
        let divisor = 10_u128.checked_pow(fraction.len() as u32)?;
        if scaled % divisor != 0 {
            return None;
        }

        nanos = Some(nanos.unwrap_or(0).checked_add(scaled / divisor)?);
        rest = tail;
    }
    Some(Duration::from_nanos(nanos?.try_into().ok()?))
}

/// The remedy for a duration whose unit is spelt in another way, such as `30 sec`.
pub(crate) fn spelling_help(text: &str) -> Option<String> {
    const SPELLINGS: [(&str, &[&str]); 7] = [
        ("d", &["day"]),
        ("h", &["hr", "hour"]),
        ("m", &["min", "minute"]),
        ("s", &["sec", "second"]),
        ("ms", &["msec", "milli", "millisec", "millisecond"]),
        ("us", &["usec", "micro", "microsec", "microsecond"]),
        ("ns", &["nsec", "nano", "nanosec", "nanosecond"]),
    ];
    let text = text.trim().trim_end_matches('.').to_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let word = text[number.len()..].trim_end_matches('s');

    let (unit, _) = SPELLINGS.iter().find(|(_, words)| words.contains(&word))?;
    let mended = format!("{}{unit}", number.trim_end());
    parse_duration(&mended)
        .map(|_| format!("write {mended}; the units are d, h, m, s, ms, us and ns"))
}

/// The duration in the largest unit, up to seconds, that it is a whole number of.
pub(crate) fn format_duration(duration: Duration) -> String {
    let nanos = duration.as_nanos();
    let (unit, size) = UNITS[3..]
        .iter()
        .find(|(_, size)| nanos.is_multiple_of(*size))
        .unwrap_or(&UNITS[6]);
    format!("{}{unit}", nanos / size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_read_in_all_their_spellings() {
        for (text, millis) in [
            ("500ms", 500),
            ("T#2s", 2_000),
            ("time#1m_30s", 90_000),
            ("1.5 s", 1_500),
            ("t#0s", 0),
        ] {
            assert_eq!(
                parse_duration(text),
                Some(Duration::from_millis(millis)),
                "{text}"
            );
        }
        for text in ["", "5", "ms", "-1s", "1x", "T#", "99999999999999999999d"] {
            assert_eq!(parse_duration(text), None, "{text}");
        }
    }
}
