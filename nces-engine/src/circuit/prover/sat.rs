//! The SAT solver, with its work and memory counted. No other file names the crate.

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

use super::meter::{Lease, Meter, Stop};

pub use batsat::Lit as Literal;

const CALL_WORK: u64 = 500;
const CLAUSE_WORK: u64 = 150;
const CONFLICT_WORK: u64 = 2_000;
const DECISION_WORK: u64 = 60;
const LEARNT_WORK: u64 = 4;
const LITERAL_WORK: u64 = 150;
const PROPAGATION_WORK: u64 = 110;

const VARIABLE_BYTES: usize = 160;

fn clause_bytes(clause: &[Literal]) -> usize {
    48 + 8 * clause.len()
}

/// Watches one call of the solver from inside.
struct Watch {
    meter: Meter,
    memory: Lease,
    /// How many learnt clauses the solver keeps.
    learnt: u64,
    conflicts: u64,
    most_conflicts: u64,
    polls: Cell<u32>,
}

impl Callbacks for Watch {
    fn on_new_clause(&mut self, clause: &[Literal], _: ClauseKind) {
        // The count of propagations does not show how each gets slower with more learnt clauses.
        self.meter
            .charge(self.learnt * LEARNT_WORK + clause.len() as u64 * LITERAL_WORK);
        self.conflicts += 1;
        self.learnt += 1;
        self.memory.grow(clause_bytes(clause));
    }

    fn on_delete_clause(&mut self, clause: &[Literal]) {
        self.learnt = self.learnt.saturating_sub(1);
        self.memory.shrink(clause_bytes(clause));
    }

    fn stop(&self) -> bool {
        // This is asked before each decision, which takes less time than reading the clock.
        let polls = self.polls.get().wrapping_add(1);
        if polls.is_multiple_of(256) && self.meter.check().is_err() {
            return true;
        }
        self.polls.set(polls);
        self.conflicts > self.most_conflicts
    }
}

pub struct Solver {
    inner: batsat::Solver<Watch>,
    meter: Meter,
    clause: Vec<Literal>,
}

impl Solver {
    pub fn new(meter: &Meter) -> Self {
        let options = SolverOpts {
            min_learnts_lim: 2_000,
            ..SolverOpts::default()
        };
        let watch = Watch {
            meter: meter.clone(),
            memory: meter.lease(),
            learnt: 0,
            conflicts: 0,
            most_conflicts: 0,
            polls: Cell::new(0),
        };
        Self {
            inner: batsat::Solver::new(options, watch),
            meter: meter.clone(),
            clause: Vec::new(),
        }
    }

    /// A new variable. The solver tries it as false first.
    pub fn variable(&mut self) -> Literal {
        self.inner.cb_mut().memory.grow(VARIABLE_BYTES);
        Literal::new(self.inner.new_var_default(), true)
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.meter.charge(CLAUSE_WORK);
        self.inner.cb_mut().memory.grow(clause_bytes(clause));

        self.clause.clear();
        self.clause.extend(clause);
        self.inner.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses and the assumptions can all be true.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<bool, Stop> {
        loop {
            self.meter.check()?;

            // The solver tells its propagations only afterwards, so the work is bounded by conflicts.
            let usual = self.work() / (self.inner.num_conflicts() + 1);
            let conflicts = self.meter.left() / usual.clamp(5 * CONFLICT_WORK, 100 * CONFLICT_WORK);
            if let Some(answer) = self.solve_within(assumptions, conflicts + 1) {
                return Ok(answer);
            }
        }
    }

    pub fn solve_within(&mut self, assumptions: &[Literal], most_conflicts: u64) -> Option<bool> {
        let watch = self.inner.cb_mut();
        watch.conflicts = 0;
        watch.most_conflicts = most_conflicts;

        let before = self.work();
        let answer = self.inner.solve_limited(assumptions);
        self.meter.charge(CALL_WORK + self.work() - before);

        (answer != lbool::UNDEF).then(|| answer == lbool::TRUE)
    }

    fn work(&self) -> u64 {
        self.inner.num_conflicts() * CONFLICT_WORK
            + self.inner.num_decisions() * DECISION_WORK
            + self.inner.num_propagations() * PROPAGATION_WORK
    }

    /// The value in the solution that was found last.
    pub fn value(&self, literal: Literal) -> bool {
        self.inner.value_lit(literal) == lbool::TRUE
    }

    /// Whether the last call needed this assumption to show that there is no solution.
    pub fn needed(&self, assumption: Literal) -> bool {
        self.inner.unsat_core().contains(&!assumption)
    }
}
