//! Runs the direct matcher along a trace.

use nces_engine::Time;

use super::matcher::{Occurrence, Status};
use super::operands::evaluate;
use crate::base::Value;
use crate::diagram::Start;
use crate::diagram::plan::Plan;
use crate::trace::{Ending, Trace};

/// One occurrence, followed as far as it or the trace goes.
#[derive(Clone, Debug)]
pub(crate) struct Replay {
    pub start: usize,
    pub occurrence: Occurrence,
    pub status: Status,
    /// The last step matched, or the step that was being waited for.
    pub step: usize,
    /// Whether it ended while time was passing.
    pub in_wait: bool,
    /// The time reached.
    pub time: Time,
    /// The step in which each group happened.
    pub happened_in: Vec<Option<usize>>,
}

impl Replay {
    /// The occurrence that starts in `step` or the state after it, if one does.
    pub fn begin(plan: &Plan, trace: &Trace, step: usize) -> Option<Self> {
        let values = |step| trace.values_at(step, plan.column_count());
        Self::begin_with(
            plan,
            step,
            trace.steps[step].time,
            &values(step.saturating_sub(1)),
            &values(step),
        )
    }

    /// As [`Replay::begin`], given the values of the lanes before and after the step.
    pub fn begin_with(
        plan: &Plan,
        step: usize,
        time: Time,
        before: &[Value],
        after: &[Value],
    ) -> Option<Self> {
        let (occurrence, status) = match plan.groups.trigger {
            Some(_) if step == 0 => return None,
            Some(_) => Occurrence::start_in_step(plan, before, after)?,
            None if plan.diagram.start == Start::Initial && step > 0 => return None,
            None => Occurrence::start_in_state(plan, after)?,
        };

        let happened_in = occurrence
            .ages
            .iter()
            .map(|age| age.map(|_| step))
            .collect();
        Some(Self {
            start: step,
            occurrence,
            status,
            step,
            in_wait: false,
            time,
            happened_in,
        })
    }

    /// Waits for `step` and matches it.
    pub fn advance(&mut self, plan: &Plan, trace: &Trace, step: usize) {
        let delay = Time(trace.steps[step].time.0 - trace.steps[step - 1].time.0);
        self.advance_by(
            plan,
            step,
            delay,
            &trace.values_at(step, plan.column_count()),
        );
    }

    /// As [`Replay::advance`], given the time until the step and the values of the lanes after it.
    pub fn advance_by(&mut self, plan: &Plan, step: usize, delay: Time, after: &[Value]) {
        self.step = step;
        self.wait(plan, delay);
        if self.status == Status::Open {
            self.status = self.occurrence.step(plan, after);
        }
        for (noted, age) in self.happened_in.iter_mut().zip(&self.occurrence.ages) {
            *noted = noted.or(age.map(|_| step));
        }
    }

    fn wait(&mut self, plan: &Plan, time: Time) {
        let (status, passed) = self.occurrence.wait(plan, time);
        self.status = status;
        self.in_wait = status != Status::Open;
        self.time = self.time + passed;
    }

    /// Follows the occurrence that starts at `start` to the end of the trace, and once more round its loop.
    pub fn of(plan: &Plan, trace: &Trace, start: usize) -> Option<Self> {
        let mut replay = Self::begin(plan, trace, start)?;
        for step in steps_after(trace, start) {
            if replay.status == Status::Open {
                replay.advance(plan, trace, step);
            }
        }
        if replay.status == Status::Open && trace.ending == Ending::Still {
            replay.wait(plan, FOR_EVER);
        }
        Some(replay)
    }

    /// Watches one occurrence at a time, and gives the last one begun. It stops at one that finishes.
    pub fn one_at_a_time(plan: &Plan, trace: &Trace, starts_while_waiting: bool) -> Option<Self> {
        let mut last = Self::begin(plan, trace, 0);
        for step in steps_after(trace, 0) {
            let mut may_begin = starts_while_waiting || !trace.steps[step].actions.is_empty();
            if let Some(open) = last.as_mut().filter(|last| last.status == Status::Open) {
                open.advance(plan, trace, step);
                may_begin &= open.in_wait;
            }

            if last
                .as_ref()
                .is_some_and(|last| last.status == Status::Finished)
            {
                break;
            }
            if may_begin {
                last = Self::begin(plan, trace, step).or(last);
            }
        }

        if let Some(open) = last
            .as_mut()
            .filter(|last| last.status == Status::Open && trace.ending == Ending::Still)
        {
            open.wait(plan, FOR_EVER);
        }
        last
    }
}

/// The values that `replay` had captured before `step`, or has in it.
pub(super) fn captured_by(plan: &Plan, replay: Option<&Replay>, step: usize) -> Vec<Option<Value>> {
    let Some(replay) = replay else {
        return Vec::new();
    };
    let operands = plan
        .expressions
        .operands
        .iter()
        .zip(&replay.occurrence.captured);
    let captured = operands.map(|(operand, &value)| {
        let happened_in = replay.happened_in[plan.groups.group(operand.moment.change()?).0]?;
        value.filter(|_| happened_in <= step)
    });
    captured.collect()
}

/// Gives the expression lanes their waves, with the values that `replay` has captured.
pub(crate) fn fill_expression_waves(plan: &Plan, trace: &mut Trace, replay: Option<&Replay>) {
    if plan.expressions.iter().next().is_none() {
        return;
    }
    for step in 0..trace.steps.len() {
        let [before, after] =
            [step.saturating_sub(1), step].map(|at| trace.values_at(at, plan.column_count()));
        let evaluated = evaluate(plan, &captured_by(plan, replay, step), &before, &after);
        for (lane, _) in plan.expressions.iter() {
            trace.waves[lane].values[step] = evaluated.values[lane];
        }
    }
}

const FOR_EVER: Time = Time(u64::MAX / 4);

fn steps_after(trace: &Trace, start: usize) -> impl Iterator<Item = usize> + use<> {
    let end = trace.steps.len();
    (start + 1..end).chain(if let Ending::Loop(first) = trace.ending {
        first..end
    } else {
        end..end
    })
}
