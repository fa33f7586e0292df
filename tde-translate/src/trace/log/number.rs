//! Numbers and values as the cells of a log spell them.

use super::packed::Sample;
use crate::base::Value;

/// Times stay below this many ticks, so that their differences cannot overflow.
const MAX_TICKS: u128 = 1 << 110;

/// The number `digits` × 10 ^ `exponent`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decimal {
    digits: i128,
    exponent: i32,
    /// Its decimal point or comma.
    pub mark: Option<char>,
    /// Whether the mark may as well set off thousands, as in `1.000`.
    pub may_be_grouped: bool,
}

impl Decimal {
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, power) = unsigned
            .split_once(['e', 'E'])
            .map_or((unsigned, None), |(a, b)| (a, Some(b)));
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }

        let decimals = fraction.trim_end_matches('0');
        let mut digits = 0_i128;
        for digit in whole.chars().chain(decimals.chars()) {
            digits = digits
                .checked_mul(10)?
                .checked_add(digit.to_digit(10)?.into())?;
        }

        let shift = power.map_or(Ok(0), str::parse::<i16>).ok()?;
        let leads_group = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        Some(Self {
            digits: if text.starts_with('-') {
                -digits
            } else {
                digits
            },
            exponent: i32::from(shift) - decimals.len() as i32,
            mark: mantissa[whole.len()..].chars().next(),
            may_be_grouped: leads_group && fraction.len() == 3 && power.is_none(),
        })
    }

    /// The nearest number of ticks, which takes away the noise of binary fractions.
    pub fn ticks(self, per_unit: u128) -> Option<i128> {
        let exponent = self.exponent + per_unit.ilog10() as i32;
        let ticks = match 10_i128.checked_pow(exponent.unsigned_abs()) {
            power if exponent >= 0 => self.digits.checked_mul(power?)?,
            Some(power) => self.digits.checked_add(power / 2)?.div_euclid(power),
            None => 0,
        };
        (ticks.unsigned_abs() < MAX_TICKS).then_some(ticks)
    }

    fn whole(self) -> Option<i128> {
        let power = 10_i128.checked_pow(self.exponent.unsigned_abs())?;
        if self.exponent >= 0 {
            self.digits.checked_mul(power)
        } else {
            (self.digits % power == 0).then(|| self.digits / power)
        }
    }
}

/// Reads the cells of one column.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CellReader {
    /// The mark that is known to be a decimal one.
    pub decimal_mark: Option<char>,
}

impl CellReader {
    pub fn sample(&mut self, cell: &str, line: usize) -> Sample {
        match cell {
            "" => Sample::Blank,
            "0" => Sample::Whole(Value::ZERO),
            "1" => Sample::Whole(Value::ONE),
            _ => self.number(cell, line).unwrap_or(Sample::Gap { line }),
        }
    }

    fn number(&mut self, cell: &str, line: usize) -> Option<Sample> {
        let real = |text: &str| Some(Sample::real(text.replace(',', ".").parse().ok()?, line));
        let Some(number) = Decimal::parse(cell) else {
            // It may have too many digits for a decimal.
            return word_value(cell).map(Sample::Whole).or_else(|| real(cell));
        };
        if number.may_be_grouped && number.mark != self.decimal_mark {
            return None;
        }

        self.decimal_mark = number.mark.or(self.decimal_mark);
        match number.whole() {
            Some(whole) => Some(Sample::Whole(Value(whole))),
            None => real(cell),
        }
    }
}

/// Whether the cell is a number with a decimal mark.
pub(super) fn has_decimal_mark(cell: &str) -> bool {
    cell.contains(['.', ',']) && Decimal::parse(cell).is_some()
}

/// A truth value, a duration, or a literal such as `16#0F`, `INT#5` or `0x0F`.
pub(super) fn word_value(cell: &str) -> Option<Value> {
    const TYPES: [&str; 13] = [
        "bool", "byte", "word", "dword", "lword", "sint", "int", "dint", "lint", "usint", "uint",
        "udint", "ulint",
    ];
    let lower = cell.to_lowercase();
    let text = lower
        .split_once('#')
        .filter(|(name, _)| TYPES.contains(name))
        .map_or(&*lower, |(_, literal)| literal);

    for (prefix, radix) in [("16#", 16), ("8#", 8), ("2#", 2), ("0x", 16), ("0b", 2)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            return u64::from_str_radix(&digits.replace('_', ""), radix)
                .ok()
                .map(|value| Value(value.into()));
        }
    }
    match text {
        "on" | "high" | "wahr" => Some(Value::ONE),
        "off" | "low" | "falsch" => Some(Value::ZERO),
        _ => Value::parse(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(reader: &mut CellReader, cell: &str) -> Option<Value> {
        match reader.sample(cell, 1) {
            Sample::Whole(value) => Some(value),
            _ => None,
        }
    }

    #[test]
    fn a_real_is_the_double_nearest_to_its_digits() {
        let long = format!("0.{}", "3".repeat(50));
        for (cell, real) in [
            ("12.5", 12.5),
            ("-0,1", -0.1),
            ("1e99", 1e99),
            (&long, 1.0 / 3.0),
        ] {
            assert_eq!(CellReader::default().sample(cell, 1), Sample::real(real, 1));
        }
        for cell in ["NaN", "inf", "1e999", "1.500", "1.2.3"] {
            assert_eq!(
                CellReader::default().sample(cell, 1),
                Sample::Gap { line: 1 }
            );
        }
    }

    #[test]
    fn whole_numbers_are_read_in_all_their_spellings() {
        let spellings = [
            "12",
            "+12",
            "12.0",
            "12,00",
            "1.2e+01",
            "1200E-2",
            "16#0C",
            "WORD#16#c",
            "2#11_00",
            "0xC",
            "T#12ms",
        ];
        for cell in spellings {
            assert_eq!(
                whole(&mut CellReader::default(), cell),
                Some(Value(12)),
                "{cell}"
            );
        }
        for cell in [
            "12.5",
            "1e-1",
            "1.000",
            "1,000",
            "1.000.000",
            "1e99",
            "NaN",
            "16#",
            "-",
            "e",
        ] {
            assert_eq!(whole(&mut CellReader::default(), cell), None, "{cell}");
        }
    }

    #[test]
    fn a_column_can_show_that_its_mark_is_a_decimal_one() {
        let mut reader = CellReader::default();
        assert_eq!(
            ["0,000", "1,000", "1.000"].map(|cell| whole(&mut reader, cell)),
            [Some(Value(0)), Some(Value(1)), None]
        );
    }
}
