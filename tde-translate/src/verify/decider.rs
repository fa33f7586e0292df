//! What a check asks of the engine that decides the formulas of its composite.

use nces_engine::zones::{Undecided, ZoneChecker};
use nces_engine::{Checker, Formula, Run};

/// The methods are those of [`Checker`].
pub(super) trait Decider {
    fn prepare(&mut self, _formulas: Vec<&Formula>, _decisive: Option<&Formula>) {}

    fn check(&mut self, formula: &Formula) -> Result<bool, Undecided>;

    fn witness(&mut self, formula: &Formula) -> Result<Option<Run>, Undecided>;

    fn states(&self) -> u64;

    /// As `check`, for a remark that is not worth a long search.
    fn check_for_remark(&mut self, formula: &Formula) -> Result<bool, Undecided> {
        self.check(formula)
    }

    /// As `witness`, for an example that is not worth much memory.
    fn example(&mut self, formula: &Formula) -> Result<Option<Run>, Undecided> {
        self.witness(formula)
    }
}

impl Decider for Checker<'_> {
    fn prepare(&mut self, formulas: Vec<&Formula>, decisive: Option<&Formula>) {
        Checker::prepare(self, formulas, decisive);
    }

    fn check(&mut self, formula: &Formula) -> Result<bool, Undecided> {
        Ok(Checker::check(self, formula)?)
    }

    fn witness(&mut self, formula: &Formula) -> Result<Option<Run>, Undecided> {
        Ok(Checker::witness(self, formula)?)
    }

    fn states(&self) -> u64 {
        Checker::states(self)
    }
}

impl Decider for ZoneChecker<'_> {
    fn check(&mut self, formula: &Formula) -> Result<bool, Undecided> {
        ZoneChecker::check(self, formula)
    }

    fn witness(&mut self, formula: &Formula) -> Result<Option<Run>, Undecided> {
        ZoneChecker::witness(self, formula, u64::MAX)
    }

    fn states(&self) -> u64 {
        self.zones()
    }

    fn check_for_remark(&mut self, formula: &Formula) -> Result<bool, Undecided> {
        const FEW_ZONES: u64 = 20_000;
        self.check_within(formula, FEW_ZONES + 4 * self.zones())
    }

    fn example(&mut self, formula: &Formula) -> Result<Option<Run>, Undecided> {
        const MOST_STEPS: u64 = 100_000;
        ZoneChecker::witness(self, formula, MOST_STEPS)
    }
}
