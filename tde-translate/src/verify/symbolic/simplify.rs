//! Makes a run plain: few events, few changes of inputs, and round numbers.

use nces_engine::Time;

use crate::base::{Precision, Value};
use crate::machine::interpreter::{Cause, Script, Stimulus};
use crate::machine::{Machine, Var};
use crate::synthesis::reaction::Drives;

/// The most stimuli to run in all, times the machine's variables. A long script is tried less often.
const MOST_WORK: usize = 1_000_000;

/// Simplifies `script` for as long as it still `shows` what it is to show.
pub(crate) fn simplify(
    script: Script,
    machine: &Machine,
    drives: &Drives,
    shows: &dyn Fn(&Script) -> bool,
) -> Script {
    let mut simplifier = Simplifier {
        script,
        machine,
        drives,
        shows,
        work: 0,
    };
    // Each kind of change can make room for another.
    for _ in 0..2 {
        simplifier.drop_stimuli();
        for input in
            (0..drives.data.len()).filter(|&input| drives.data[input].opposite_of.is_none())
        {
            simplifier.calm(input);
        }
        simplifier.shorten_waits();
    }
    simplifier.script
}

struct Simplifier<'a> {
    script: Script,
    machine: &'a Machine,
    drives: &'a Drives,
    shows: &'a dyn Fn(&Script) -> bool,
    work: usize,
}

/// The values of the inputs at power-up, and after each stimulus that gives any.
fn settings(script: &mut Script) -> Vec<&mut Vec<Value>> {
    let given = script
        .stimuli
        .iter_mut()
        .filter_map(|stimulus| match &mut stimulus.cause {
            Cause::Input { values, .. } => Some(values),
            Cause::Expiry(_) => None,
        });
    [&mut script.first_values]
        .into_iter()
        .chain(given)
        .collect()
}

impl Simplifier<'_> {
    /// Keeps a change if the script still serves.
    fn attempt(&mut self, change: impl FnOnce(&mut Script)) -> bool {
        self.work += (self.script.stimuli.len() + 1) * (self.machine.vars.len() + 10);
        if self.work > MOST_WORK {
            return false;
        }

        let mut changed = self.script.clone();
        change(&mut changed);
        let serves = changed == self.script || (self.shows)(&changed);
        if serves {
            self.script = changed;
        }
        serves
    }

    fn drop_stimuli(&mut self) {
        for at in (0..self.script.stimuli.len()).rev() {
            let keeping_time = |script: &mut Script| {
                let Stimulus { wait, .. } = script.stimuli.remove(at);
                if let Some(next) = script.stimuli.get_mut(at) {
                    next.wait = next.wait + wait;
                }
            };
            if !self.attempt(|script| _ = script.stimuli.remove(at)) && !self.attempt(keeping_time)
            {
                self.attempt(|script| {
                    if let Cause::Input { event, .. } = &mut script.stimuli[at].cause {
                        *event = None;
                    }
                });
            }
        }
    }

    fn shorten_waits(&mut self) {
        for at in 0..self.script.stimuli.len() {
            self.attempt(|script| {
                let wait = std::mem::replace(&mut script.stimuli[at].wait, Time(0));
                if let Some(next) = script.stimuli.get_mut(at + 1) {
                    next.wait = next.wait + wait;
                }
            });
        }
    }

    /// Tries `value` for an input in some of the script's settings.
    fn set(&mut self, input: usize, among: std::ops::Range<usize>, value: Value) -> bool {
        let drives = self.drives;
        let drive = drives.data[input];
        let moves_start = among.start == 0 && drive.start.is_some_and(|start| start != value);

        !moves_start
            && self.machine[drive.var].admits(value)
            && self.attempt(|script| {
                for values in &mut settings(script)[among] {
                    values[input] = value;
                    for (other, _) in drives
                        .data
                        .iter()
                        .enumerate()
                        .filter(|(_, it)| it.opposite_of == Some(input))
                    {
                        values[other] = (value == Value::ZERO).into();
                    }
                }
            })
    }

    /// Lets an input keep its value for as long as it can, and makes each value that it takes plain.
    fn calm(&mut self, input: usize) {
        let count = settings(&mut self.script).len();
        let value_at = |this: &mut Self, at: usize| settings(&mut this.script)[at][input];
        let var = &self.machine[self.drives.data[input].var];

        if self.set(input, 0..1, var.initial) && self.set(input, 0..count, var.initial) {
            return;
        }
        for at in 1..count {
            let earlier = value_at(self, at - 1);
            self.set(input, at..at + 1, earlier);
        }

        let mut start = 0;
        while start < count {
            let value = value_at(self, start);
            let end = (start..count)
                .find(|&at| value_at(self, at) != value)
                .unwrap_or(count);
            if self.drives.data[input].is_real {
                plain_reals(var, value)
                    .into_iter()
                    .any(|plain| self.set(input, start..end, plain));
            } else {
                self.shrink(input, start..end, value);
            }
            start = end;
        }
    }

    /// Seeks the value nearest to 0 that serves, as if all beyond it did. Limits of the type and
    /// thresholds are found so.
    fn shrink(&mut self, input: usize, among: std::ops::Range<usize>, value: Value) {
        if [0, 1, 2, -1]
            .into_iter()
            .any(|small| self.set(input, among.clone(), Value(small)))
        {
            return;
        }

        let mut fails = 0;
        let mut serves = value.0;
        while (serves - fails).abs() > 1 {
            let middle = fails + (serves - fails) / 2;
            if self.set(input, among.clone(), Value(middle)) {
                serves = middle;
            } else {
                fails = middle;
            }
        }
    }
}

/// Small numbers, then powers of ten, then the real itself with ever more digits.
fn plain_reals(var: &Var, value: Value) -> Vec<Value> {
    let precision = if var.width.bits == 32 {
        Precision::Single
    } else {
        Precision::Double
    };
    let real = precision.decode(value);

    let powers = (1..=38).map(|exponent| 10_f64.powi(exponent).copysign(real));
    let rounded = (0..8).filter_map(|digits| format!("{real:.digits$e}").parse().ok());
    let candidates = [0.0, 1.0, -1.0, 2.0]
        .into_iter()
        .chain(powers)
        .chain(rounded);
    candidates
        .filter(|&plain| precision.round(plain).is_finite())
        .map(|plain| precision.encode(plain))
        .collect()
}
