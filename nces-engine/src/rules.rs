//! The choices that decide what a model means.

use crate::keywords;

keywords! {
    /// How many ordinary spontaneous transitions fire in one step.
    pub enum StepRule {
        /// Any number that fit together.
        Combinations = "combinations",
        /// At most one; a sync set counts as one.
        Single = "single",
        /// As many as fit.
        Maximal = "maximal",
    }
}

keywords! {
    /// How many of the enabled greedy transitions a step must have.
    pub enum GreedyRule {
        /// At least one.
        Any = "any",
        /// As many as fit.
        All = "all",
    }
}

keywords! {
    /// When time passes.
    pub enum TimingRule {
        /// Only while no spontaneous transition is enabled.
        Earliest = "earliest",
        /// Unit by unit, but never past the end of an enabled transition's interval.
        Ultimo = "ultimo",
        /// Unit by unit, also past the end of an interval.
        Interval = "interval",
    }
}

keywords! {
    /// The weight of a condition arc that is joined through ports.
    pub enum ConditionWeight {
        /// The least weight along its path.
        Min = "min",
        /// The greatest weight along its path.
        Max = "max",
    }
}

keywords! {
    /// The weight of several condition arcs from one place to one transition.
    pub enum ParallelConditions {
        /// The greatest of their weights.
        Max = "max",
        /// The sum of their weights.
        Sum = "sum",
    }
}

keywords! {
    /// What an unconnected input means.
    pub enum OpenInputs {
        /// It is false, or never fires.
        Keep = "keep",
        /// Its arcs are removed.
        Drop = "drop",
    }
}

/// The rules chosen by a flag, a diagram or a model. What nobody chooses takes its default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// See [`StepRule`].
    pub steps: Option<StepRule>,
    /// See [`GreedyRule`].
    pub greedy: Option<GreedyRule>,
    /// See [`TimingRule`].
    pub timing: Option<TimingRule>,
    /// Ignore all intervals.
    pub untimed: bool,
    /// See [`ConditionWeight`].
    pub condition_weight: Option<ConditionWeight>,
    /// See [`ParallelConditions`].
    pub parallel_conditions: Option<ParallelConditions>,
    /// See [`OpenInputs`].
    pub open_inputs: Option<OpenInputs>,
}

impl Rules {
    /// These choices, with the gaps filled from `weaker`.
    pub fn or(self, weaker: Rules) -> Rules {
        Rules {
            steps: self.steps.or(weaker.steps),
            greedy: self.greedy.or(weaker.greedy),
            timing: self.timing.or(weaker.timing),
            untimed: self.untimed || weaker.untimed,
            condition_weight: self.condition_weight.or(weaker.condition_weight),
            parallel_conditions: self.parallel_conditions.or(weaker.parallel_conditions),
            open_inputs: self.open_inputs.or(weaker.open_inputs),
        }
    }
}
