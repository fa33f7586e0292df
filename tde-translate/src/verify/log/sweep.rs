//! Follows all occurrences of a diagram along a log, in one pass.

use std::ops::ControlFlow;

use nces_engine::{Error, Limits, Result, Time};

use super::merging::merge;
use crate::base::Value;
use crate::diagram::Claim;
use crate::diagram::plan::Plan;
use crate::trace::log::Excerpt;
use crate::trace::{Ending, Trace};
use crate::verify::matcher::Status;
use crate::verify::replay::Replay;

/// What became of the occurrences.
#[derive(Default)]
pub(super) struct Sweep {
    pub some_started: bool,
    /// The first that was violated.
    pub violated: Option<Replay>,
    /// The first that finished.
    pub finished: Option<Replay>,
    /// The first in which an expression had no value. Nothing after it is judged.
    pub undefined: Option<Replay>,
    /// Those still open, oldest first.
    pub open: Vec<Replay>,
}

impl Sweep {
    /// Goes to the end of the log, or until no later step can change the verdict.
    pub fn of(plan: &Plan, excerpt: &Excerpt<'_>, limits: &Limits) -> Result<Self> {
        let mut sweep = Self::default();
        let mut before = Vec::new();
        let mut polled = Ok(());

        excerpt.walk(limits, |step, time, values| {
            sweep.match_step(plan, step, time, &before, values);
            values.clone_into(&mut before);
            // With many open occurrences, even one step takes long.
            polled = limits.poll();
            if polled.is_err() || sweep.is_decided(plan) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        polled.map_err(Error::ended_by)?;

        if !sweep.is_decided(plan) && excerpt.ending() != Ending::Open {
            sweep.follow_ending(plan, &excerpt.trace(usize::MAX, |_| true, limits)?);
        }
        Ok(sweep)
    }

    fn is_decided(&self, plan: &Plan) -> bool {
        let deciding = match plan.diagram.claim {
            Claim::Required => &self.violated,
            _ => &self.finished,
        };
        deciding.is_some() || self.undefined.is_some()
    }

    fn match_step(
        &mut self,
        plan: &Plan,
        step: usize,
        time: Time,
        before: &[Value],
        values: &[Value],
    ) {
        for replay in &mut self.open {
            replay.advance_by(plan, step, Time(time.0 - replay.time.0), values);
        }

        // `inevitable` watches one at a time, and starts none in the step that drops the last.
        let is_watching = plan.diagram.claim == Claim::Inevitable
            && self.open.iter().any(|replay| !replay.in_wait);
        if !is_watching && let Some(replay) = Replay::begin_with(plan, step, time, before, values) {
            self.some_started = true;
            self.open.push(replay);
        }
        self.take_stock();
        merge(plan, &mut self.open, values);
    }

    /// A run that TDE wrote may loop or stand still for ever, which can decide what is still open.
    fn follow_ending(&mut self, plan: &Plan, trace: &Trace) {
        self.open = match plan.diagram.claim {
            Claim::Inevitable => Vec::from_iter(Replay::one_at_a_time(plan, trace, true)),
            _ => self
                .open
                .iter()
                .filter_map(|replay| Replay::of(plan, trace, replay.start))
                .collect(),
        };
        self.take_stock();
    }

    /// Notes the occurrences that have ended.
    fn take_stock(&mut self) {
        for replay in &self.open {
            let first = match replay.status {
                Status::Violated(_) => &mut self.violated,
                Status::Finished => &mut self.finished,
                // With `end="hold"` it has finished, and stays open.
                Status::Open if replay.occurrence.is_complete() => &mut self.finished,
                Status::Undefined(_) => &mut self.undefined,
                Status::Open | Status::Dropped(_) => continue,
            };
            first.get_or_insert_with(|| replay.clone());
        }

        self.open.retain(|replay| replay.status == Status::Open);
    }
}
