//! Times and values as differences of variable length. A regular step or a toggle takes one byte.

use crate::base::Value;

/// What a log says of one signal in one step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sample {
    /// Nothing: a condition keeps its value, and an event does not occur.
    #[default]
    Blank,
    Whole(Value),
    /// The bits of a double that is no whole number, from this line on.
    Real {
        bits: u64,
        line: usize,
    },
    /// No number, such as `x`, from this line on.
    Gap {
        line: usize,
    },
}

impl Sample {
    pub fn real(real: f64, line: usize) -> Self {
        if real.is_finite() {
            Self::Real {
                bits: real.to_bits(),
                line,
            }
        } else {
            Self::Gap { line }
        }
    }

    /// Whether it says the same as `other`, on whatever line.
    fn repeats(self, other: Self) -> bool {
        match (self, other) {
            (Self::Gap { .. }, Self::Gap { .. }) => true,
            (Self::Real { bits, .. }, Self::Real { bits: known, .. }) => bits == known,
            _ => self == other,
        }
    }
}

fn put(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take(bytes: &mut &[u8]) -> Option<u128> {
    let mut number = 0;
    let mut shift = 0;
    loop {
        let byte = *bytes.split_off_first()?;
        number |= u128::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

/// Makes small negative numbers small.
fn zigzag(number: i128) -> u128 {
    ((number << 1) ^ (number >> 127)) as u128
}

fn unzigzag(number: u128) -> i128 {
    (number >> 1) as i128 ^ -((number & 1) as i128)
}

/// Times that never decrease. Each is held as the change of the interval.
#[derive(Clone, Debug, Default)]
pub(super) struct Times {
    bytes: Vec<u8>,
    first: i128,
    last: i128,
    interval: i128,
    pub count: usize,
    pub longest_interval: i128,
    /// The greatest common divisor of the intervals.
    pub divisor: u128,
}

impl Times {
    pub fn last(&self) -> Option<i128> {
        (self.count > 0).then_some(self.last)
    }

    pub fn push(&mut self, time: i128) {
        if self.count == 0 {
            self.first = time;
            self.last = time;
        }

        let interval = time - self.last;
        put(&mut self.bytes, zigzag(interval - self.interval));
        if interval != self.interval {
            self.divisor = num_integer::gcd(self.divisor, interval.unsigned_abs());
            self.longest_interval = self.longest_interval.max(interval);
        }

        self.interval = interval;
        self.last = time;
        self.count += 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = i128> {
        let mut bytes = self.bytes.as_slice();
        let mut time = self.first;
        let mut interval = 0;
        std::iter::from_fn(move || {
            interval += unzigzag(take(&mut bytes)?);
            time += interval;
            Some(time)
        })
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }
}

/// The samples of one signal, held where they change. Before the first they are blank.
///
/// An entry is a head, then the steps since the last entry unless that is one, then what the head lacks.
#[derive(Clone, Debug, Default)]
pub(super) struct Series {
    bytes: Vec<u8>,
    step: usize,
    sample: Sample,
    value: i128,
}

/// The lowest bit of a head says that a count of steps follows. The others are one of these.
const BLANK: u128 = 0;
const GAP: u128 = 1;
const FAR: u128 = 2;
const REAL: u128 = 3;
/// A small difference in value is added to this.
const NEAR: u128 = 4;

impl Series {
    /// Sets the sample from `step` on. Of several for one step, the last counts.
    pub fn set(&mut self, step: usize, sample: Sample) {
        if sample.repeats(self.sample) {
            return;
        }

        let (code, rest) = match sample {
            Sample::Blank => (BLANK, None),
            Sample::Gap { line } => (GAP, Some(line as u128)),
            Sample::Real { bits, line } => (REAL, Some((line as u128) << 64 | u128::from(bits))),
            Sample::Whole(Value(value)) => {
                let difference = zigzag(value.wrapping_sub(self.value));
                self.value = value;
                if difference >> 64 == 0 {
                    (NEAR + difference, None)
                } else {
                    (FAR, Some(difference))
                }
            }
        };
        let steps = Some((step - self.step) as u128).filter(|&steps| steps != 1);

        put(&mut self.bytes, code << 1 | u128::from(steps.is_some()));
        for number in [steps, rest].into_iter().flatten() {
            put(&mut self.bytes, number);
        }
        self.step = step;
        self.sample = sample;
    }

    /// Each sample that was set, with its step.
    pub fn changes(&self) -> impl Iterator<Item = (usize, Sample)> {
        let mut bytes = self.bytes.as_slice();
        let mut step = 0;
        let mut value = 0_i128;
        std::iter::from_fn(move || {
            let head = take(&mut bytes)?;
            step += if head & 1 == 1 {
                take(&mut bytes)? as usize
            } else {
                1
            };
            let difference = match head >> 1 {
                BLANK => return Some((step, Sample::Blank)),
                GAP => {
                    return Some((
                        step,
                        Sample::Gap {
                            line: take(&mut bytes)? as usize,
                        },
                    ));
                }
                REAL => {
                    let both = take(&mut bytes)?;
                    let bits = both as u64;
                    let line = (both >> 64) as usize;
                    return Some((step, Sample::Real { bits, line }));
                }
                FAR => take(&mut bytes)?,
                code => code - NEAR,
            };
            value = value.wrapping_add(unzigzag(difference));
            Some((step, Sample::Whole(Value(value))))
        })
    }

    /// The sample of each step, without end.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        let mut changes = self.changes().peekable();
        let mut current = Sample::Blank;
        (0..).map(move |step| {
            while let Some((_, sample)) = changes.next_if(|&(at, _)| at == step) {
                current = sample;
            }
            current
        })
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_packed_comes_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut series = Series::default();
        let mut times = Times::default();
        let mut expected = Vec::new();
        let mut time = -1_000_000;

        for step in 0..5_000 {
            let values = [0, 1, 1, -7, i128::MIN, i128::MAX, random.i128(..)]
                .map(|value| Sample::Whole(Value(value)));
            let choices = [
                &values[..],
                &[
                    Sample::Blank,
                    Sample::Gap { line: 300 },
                    Sample::real(-0.1, 7),
                ],
            ]
            .concat();
            let sample = random.choice(choices.clone()).unwrap();
            time += random.choice([0, 6, 6, 9 << 70]).unwrap();

            series.set(step, random.choice(choices).unwrap());
            series.set(step, sample);
            times.push(time);
            expected.push((time, sample));
        }

        assert_eq!(
            times.iter().zip(series.samples()).collect::<Vec<_>>(),
            expected
        );
        assert_eq!(times.divisor, 6);
    }

    #[test]
    fn a_toggle_at_a_regular_step_takes_two_bytes() {
        let mut series = Series::default();
        let mut times = Times::default();
        for step in 0..1_000 {
            series.set(step, Sample::Whole((step % 2 == 0).into()));
            times.push(step as i128 * 10_000_000_000);
        }
        assert!(series.size() + times.size() < 2_010);
    }
}
