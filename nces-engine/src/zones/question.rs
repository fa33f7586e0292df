//! The kinds of formula that zones decide.

use crate::ectl::syntax::{Atom, Logic, Quantifier, StateFormula, StepFormula, Temporal, Term};
use crate::{Interval, Time, TransitionId};

/// What a run would have to show. A test is a formula on the tokens of one state.
#[derive(Clone, Copy, Debug)]
pub(super) enum Sought<'f> {
    /// A state that passes the test.
    State(&'f StateFormula),
    /// That the net can go on for ever, with no optional transition, and never pass the test.
    Avoidance(&'f StateFormula),
    /// A state from which no run reaches the goal.
    CutOff(Goal<'f>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Goal<'f> {
    /// A state that passes the test, with no optional transition.
    State(&'f StateFormula),
    Tick,
    Firing(TransitionId),
}

pub(super) struct Question<'f> {
    pub sought: Sought<'f>,
    /// The value of the formula if there is such a run.
    pub if_found: bool,
}

impl<'f> Question<'f> {
    /// `None` if the formula is of another kind.
    pub fn of(formula: &'f StateFormula, optional: &[TransitionId]) -> Option<Self> {
        if let Some((test, if_found)) = formula.as_search() {
            let sought = Sought::State(test);
            return is_test(test).then_some(Self { sought, if_found });
        }

        // `AG body` is written `NOT EF NOT body`.
        let body = negation_of(reached(negation_of(formula)?)?)?;
        let sought = match body {
            Logic::Or(parts) => progress(parts, optional)?,
            _ => Sought::CutOff(edge_goal(reached(body)?)?),
        };
        Some(Self {
            sought,
            if_found: false,
        })
    }
}

fn is_test(formula: &StateFormula) -> bool {
    let mut reads_clock = false;
    formula.walk(&mut |atom| {
        if let Atom::Compare(comparison) = atom {
            let mut terms = comparison.left.iter().chain(&comparison.right);
            reads_clock |= terms.any(|term| matches!(term, Term::Clock(_)));
        }
    });
    formula.is_predicate() && !reads_clock
}

fn negation_of<A>(formula: &Logic<A>) -> Option<&Logic<A>> {
    match formula {
        Logic::Not(inner) => Some(inner),
        _ => None,
    }
}

fn temporal(formula: &StateFormula) -> Option<&Temporal> {
    match formula {
        Logic::Atom(Atom::Temporal(temporal)) => Some(temporal),
        _ => None,
    }
}

/// An `F` with no interval.
fn eventually(formula: &StateFormula) -> Option<&Temporal> {
    temporal(formula)
        .filter(|it| it.interval.is_always() && it.meanwhile == Some(Logic::Constant(true)))
}

/// The `goal` of `EF goal`.
fn reached(formula: &StateFormula) -> Option<&StateFormula> {
    let search = eventually(formula)?;
    let is_plain = search.quantifier == Quantifier::Exists && search.steps == Logic::Constant(true);
    is_plain.then_some(&search.goal)
}

/// `test OR AF test`, or the same with `EF`.
fn progress<'f>(parts: &'f [StateFormula], optional: &[TransitionId]) -> Option<Sought<'f>> {
    let [test, later] = parts else {
        return None;
    };
    let later = eventually(later)?;

    let excludes_optional = |id: &TransitionId| later.steps == Logic::Atom(*id).negated();
    let keeps_own_steps =
        later.steps == Logic::Constant(true) || optional.iter().any(excludes_optional);
    if !(keeps_own_steps && is_test(test) && later.goal == *test) {
        return None;
    }

    Some(match later.quantifier {
        Quantifier::All => Sought::Avoidance(test),
        Quantifier::Exists => Sought::CutOff(Goal::State(test)),
    })
}

fn next(quantifier: Quantifier, steps: StepFormula, low: u64, value: bool) -> StateFormula {
    Logic::Atom(Atom::Temporal(Box::new(Temporal {
        quantifier,
        steps,
        interval: Interval::at_least(Time(low)),
        meanwhile: None,
        goal: Logic::Constant(value),
    })))
}

/// `EX[1,oo] TRUE OR AX FALSE`, or `E t X TRUE`.
fn edge_goal(goal: &StateFormula) -> Option<Goal<'static>> {
    let time_passes = next(Quantifier::Exists, Logic::Constant(true), 1, true);
    let deadlock = next(Quantifier::All, Logic::Constant(true), 0, false);
    if *goal == Logic::Or(vec![time_passes, deadlock]) {
        return Some(Goal::Tick);
    }

    let Logic::Atom(id) = temporal(goal)?.steps else {
        return None;
    };
    let fires = next(Quantifier::Exists, Logic::Atom(id), 0, true);
    (*goal == fires).then_some(Goal::Firing(id))
}
