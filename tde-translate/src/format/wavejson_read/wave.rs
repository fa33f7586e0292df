//! The letters of a `wave`, such as `0.1x=`.

use crate::base::Value;
use crate::diagram::{Level, MAX_CHANGES};

/// Levels that repeat are merged later, so there may be many more of them than changes.
const MAX_LEVELS: usize = 100 * MAX_CHANGES;

pub(super) struct Wave {
    /// The level from each position on.
    pub levels: Vec<(f64, Level)>,
    /// Whether it was too long to be read to its end.
    pub is_cut_short: bool,
}

/// `data` has the labels of its data letters. `warn` hears of what has no exact meaning here.
pub(super) fn read(wave: &str, data: Vec<String>, period: f64, mut warn: impl FnMut(&str)) -> Wave {
    let mut levels = Vec::<(f64, Level)>::new();
    let mut data = data.into_iter();
    let mut at = 0.0;
    let mut width = period;
    let mut last = 'x';

    for written in wave.chars() {
        if levels.len() > MAX_LEVELS {
            return Wave {
                levels,
                is_cut_short: true,
            };
        }
        if written == '|' {
            warn("a gap means nothing, since any time may pass between changes");
        }

        // A dot or a gap continues a level, but repeats a clock.
        let repeats_clock = ".|".contains(written) && "pPnN".contains(last);
        let letter = if repeats_clock { last } else { written };
        match letter {
            '<' | '>' => {
                width = if letter == '<' { period / 2.0 } else { period };
                continue;
            }
            '.' | '|' if !levels.is_empty() => {}
            '0' | 'l' | 'L' => levels.push((at, Level::ZERO)),
            '1' | 'h' | 'H' => levels.push((at, Level::ONE)),
            'u' | 'd' => {
                warn("a weak pull is read as a plain level");
                levels.push((at, Level::Value((letter == 'u').into())));
            }
            'p' | 'P' | 'n' | 'N' => {
                warn("a clock is read as just so many changes, and samples nothing");
                let starts_high = "pP".contains(letter);
                levels.push((at, Level::Value(starts_high.into())));
                levels.push((at + 0.5 * width, Level::Value((!starts_high).into())));
            }
            '=' | '2'..='9' => {
                let level = data_level(&data.next().unwrap_or_default(), &mut warn);

                // A new value may come with each label.
                let before = levels.last().map(|&(_, level)| level);
                if level == Level::Stable && before == Some(Level::Stable) {
                    levels.push((at - 1.0, Level::Any));
                }
                levels.push((at, level));
            }
            'x' | 'X' | '.' | '|' => levels.push((at, Level::Any)),
            _ => {
                warn(&format!("`{letter}` is read as `any`"));
                levels.push((at, Level::Any));
            }
        }

        at += width;
        if !".|".contains(letter) {
            last = letter;
        }
    }

    Wave {
        levels,
        is_cut_short: false,
    }
}

fn data_level(label: &str, mut warn: impl FnMut(&str)) -> Level {
    let hex = label
        .strip_prefix("0x")
        .and_then(|digits| i64::from_str_radix(digits, 16).ok());
    let value = hex
        .map(|number| Value(number.into()))
        .or(Value::parse(label));

    if value.is_none() && !label.is_empty() && label != "stable" {
        warn("a label that is no whole number is read as `stable`");
    }
    value.map_or(Level::Stable, Level::Value)
}
