//! Tells a difference as a sentence, as a run, and as diagrams.

use std::time::Duration;

use super::ports::NAMES;
use super::search::Difference;
use crate::analysis::behaviour::{Observation, trace_of};
use crate::diagram::phrase::listed;
use crate::diagram::{Claim, Diagram, End};
use crate::subject::Signal;
use crate::trace::Trace;

/// How the runs of two versions are shown.
pub(super) struct Display<'a> {
    /// Each one's side of the shared ports.
    pub ports: [&'a [Signal]; 2],
    pub unit: Option<Duration>,
    pub is_timed: bool,
}

impl Difference {
    /// The run that only one version has.
    pub fn run(&self, display: &Display<'_>) -> Trace {
        self.continued(display, self.side, std::slice::from_ref(&self.observation))
    }

    /// What both can do, and then `more`.
    fn continued(&self, display: &Display<'_>, side: usize, more: &[Observation]) -> Trace {
        trace_of(
            display.ports[side],
            display.unit,
            &[&self.common, more].concat(),
        )
    }

    /// What the one version does, and what the other does instead.
    pub fn sentence(&self, display: &Display<'_>) -> String {
        let is_input = |observation: &Observation| matches!(observation, Observation::Input(_));
        let other = 1 - self.side;

        let instead = match self.offers_instead.iter().find(|offer| !is_input(offer)) {
            Some(offer) if !is_input(&self.observation) => self
                .words(display, other, offer)
                .replace("can stay", "stays"),
            _ if self.offers_instead.is_empty() => "never comes to rest".into(),
            _ => "cannot".into(),
        };

        let after = match self.common.iter().filter(|it| is_input(it)).count() {
            0 => "With no input".into(),
            1 => "After 1 input step".into(),
            inputs => format!("After {inputs} input steps"),
        };
        let does = self.words(display, self.side, &self.observation);
        format!(
            "{after}, {} {does}, but {} {instead}.",
            NAMES[self.side], NAMES[other]
        )
    }

    /// An observation that follows the common part, as a predicate.
    fn words(&self, display: &Display<'_>, side: usize, observation: &Observation) -> String {
        let trace = self.continued(display, side, std::slice::from_ref(observation));
        // The last observation always has a step of its own.
        let actions = listed(trace.steps[trace.steps.len() - 1].actions.clone());

        match observation {
            Observation::Start(_) => {
                let values = trace
                    .waves
                    .iter()
                    .map(|wave| format!("{} = {}", wave.name, wave.spell(wave.values[0])));
                format!("starts with {}", listed(values))
            }
            Observation::Output(_) => format!("gives {actions}"),
            Observation::Input(_) => format!("can take the step \"{actions}\""),
            Observation::Tick => "can stay still".into(),
        }
    }

    /// Diagrams that may hold of the old version and fail of the new, the best first.
    pub fn candidates(&self, display: &Display<'_>) -> Vec<Diagram> {
        let timed = display.is_timed;
        let record = |trace: Trace, timed| Diagram::recording(&trace, 0..trace.steps.len(), timed);

        let mut answer = self.old_answer.clone();
        let answers_and_holds = Diagram {
            end: End::Hold,
            ..record(self.continued(display, 0, &answer), timed)
        };

        answer.push(Observation::Tick);
        let answers_and_waits = record(self.continued(display, 0, &answer), true);

        // A version that has a choice is bound to no answer, but the run itself can be claimed.
        let claim = if self.side == 0 {
            Claim::Possible
        } else {
            Claim::Forbidden
        };
        let run_itself = Diagram {
            claim,
            ..record(
                self.run(display),
                timed || self.observation == Observation::Tick,
            )
        };

        vec![answers_and_holds, answers_and_waits, run_itself]
    }
}
