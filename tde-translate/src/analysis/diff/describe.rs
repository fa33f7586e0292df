//! Tells a difference as a sentence, as a run, and as diagrams.

use super::ports::NAMES;
use super::search::Difference;
use crate::analysis::behaviour::{Behaviour, Observation, Obstacle};
use crate::diagram::phrase::listed;
use crate::diagram::{Claim, Diagram, End};
use crate::trace::Trace;

/// The most outputs in a row that a diagram records. A model may give them without end.
const LONGEST_ANSWER: usize = 100;

impl Difference {
    /// The run that only one version has.
    pub fn run(&self, sides: &[Behaviour<'_>; 2]) -> Trace {
        self.continued(&sides[self.side], std::slice::from_ref(&self.observation))
    }

    /// What both can do, and then `more`.
    fn continued(&self, behaviour: &Behaviour<'_>, more: &[Observation]) -> Trace {
        behaviour.trace(&[&self.common, more].concat())
    }

    /// What the one version does, and what the other does instead.
    pub fn sentence(&self, sides: &mut [Behaviour<'_>; 2]) -> Result<String, Obstacle> {
        let is_input = |observation: &Observation| matches!(observation, Observation::Input(_));
        let other = 1 - self.side;

        let offers = sides[other].next(&self.beliefs[other])?;
        let instead = match offers.keys().find(|offer| !is_input(offer)) {
            Some(offer) if !is_input(&self.observation) => self
                .words(&sides[other], offer)
                .replace("can stay", "stays"),
            _ if offers.is_empty() => "never comes to rest".into(),
            _ => "cannot".into(),
        };

        let after = match self.common.iter().filter(|it| is_input(it)).count() {
            0 => "With no input".into(),
            1 => "After 1 input step".into(),
            inputs => format!("After {inputs} input steps"),
        };
        let does = self.words(&sides[self.side], &self.observation);
        Ok(format!(
            "{after}, {} {does}, but {} {instead}.",
            NAMES[self.side], NAMES[other]
        ))
    }

    /// An observation that follows the common part, as a predicate.
    fn words(&self, behaviour: &Behaviour<'_>, observation: &Observation) -> String {
        let trace = self.continued(behaviour, std::slice::from_ref(observation));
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
    pub fn candidates(
        &self,
        sides: &mut [Behaviour<'_>; 2],
        timed: bool,
    ) -> Result<Vec<Diagram>, Obstacle> {
        let record = |trace: Trace, timed| Diagram::recording(&trace, 0..trace.steps.len(), timed);

        let mut answer = self.old_answer(&mut sides[0])?;
        let answers_and_holds = Diagram {
            end: End::Hold,
            ..record(self.continued(&sides[0], &answer), timed)
        };

        answer.push(Observation::Tick);
        let answers_and_waits = record(self.continued(&sides[0], &answer), true);

        // A version that has a choice is bound to no answer, but the run itself can be claimed.
        let claim = if self.side == 0 {
            Claim::Possible
        } else {
            Claim::Forbidden
        };
        let run_itself = Diagram {
            claim,
            ..record(
                self.run(sides),
                timed || self.observation == Observation::Tick,
            )
        };

        Ok(vec![answers_and_holds, answers_and_waits, run_itself])
    }

    /// Outputs that the old version gives after the common part, with no input and no wait.
    fn old_answer(&self, old: &mut Behaviour<'_>) -> Result<Vec<Observation>, Obstacle> {
        let is_own =
            |it: &Observation| matches!(it, Observation::Output(_) | Observation::Start(_));

        let mut answer = Vec::new();
        let mut belief = self.beliefs[0].clone();
        while let Some((output, next)) = old.next(&belief)?.into_iter().find(|(it, _)| is_own(it))
            && answer.len() < LONGEST_ANSWER
        {
            answer.push(output);
            belief = next;
        }
        Ok(answer)
    }
}
