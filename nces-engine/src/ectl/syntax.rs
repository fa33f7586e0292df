//! Formulas as trees.

use crate::step::Layout;
use crate::{Interval, PlaceId, TransitionId};

/// A Boolean combination of atoms.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Logic<A> {
    Constant(bool),
    Atom(A),
    Not(Box<Logic<A>>),
    And(Vec<Logic<A>>),
    Or(Vec<Logic<A>>),
    /// A chain of equivalences, grouped from the left.
    Equivalent(Vec<Logic<A>>),
}

impl<A> Logic<A> {
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn holds(&self, atom: &impl Fn(&A) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Atom(inner) => atom(inner),
            Self::Not(inner) => !inner.holds(atom),
            Self::And(parts) => parts.iter().all(|part| part.holds(atom)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(atom)),
            Self::Equivalent(parts) => parts
                .iter()
                .fold(true, |so_far, part| so_far == part.holds(atom)),
        }
    }

    pub fn each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a A)) {
        match self {
            Self::Constant(_) => {}
            Self::Atom(atom) => visit(atom),
            Self::Not(inner) => inner.each_atom(visit),
            Self::And(parts) | Self::Or(parts) | Self::Equivalent(parts) => {
                for part in parts {
                    part.each_atom(visit);
                }
            }
        }
    }
}

/// A formula on steps: a transition is true when it is in the step.
pub(crate) type StepFormula = Logic<TransitionId>;
pub(crate) type StateFormula = Logic<Atom>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Atom {
    Compare(Comparison),
    Temporal(Box<Temporal>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    All,
}

/// A temporal operator. `F`, `G`, `B` and `deadlock` are written with these two.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Temporal {
    pub quantifier: Quantifier,
    pub steps: StepFormula,
    pub interval: Interval,
    /// `None` for `X`; for `U`, what must hold before the goal.
    pub meanwhile: Option<StateFormula>,
    pub goal: StateFormula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Number(u64),
    Infinity,
    Tokens(PlaceId),
    Clock(PlaceId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// Two sums and how they must compare.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comparison {
    pub left: Vec<Term>,
    pub relation: Relation,
    pub right: Vec<Term>,
}

impl Comparison {
    pub fn holds(&self, layout: &Layout, state: &[u64]) -> bool {
        let value = |term: &Term| match *term {
            Term::Number(number) => number,
            Term::Infinity => u64::MAX,
            Term::Tokens(place) => layout.tokens[place.index()].get(state),
            Term::Clock(place) => layout.clocks[place.index()].get(state),
        };
        let sum = |terms: &[Term]| terms.iter().map(value).fold(0, u64::saturating_add);
        let order = sum(&self.left).cmp(&sum(&self.right));
        match self.relation {
            Relation::Less => order.is_lt(),
            Relation::AtMost => order.is_le(),
            Relation::Equal => order.is_eq(),
            Relation::Unequal => order.is_ne(),
            Relation::AtLeast => order.is_ge(),
            Relation::Greater => order.is_gt(),
        }
    }
}

impl StateFormula {
    /// Visits every atom, also those inside temporal operators.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom)) {
        self.each_atom(&mut |atom| {
            visit(atom);
            if let Atom::Temporal(temporal) = atom {
                for inner in temporal.meanwhile.iter().chain([&temporal.goal]) {
                    inner.walk(visit);
                }
            }
        });
    }

    /// Whether one state alone decides it.
    pub fn is_predicate(&self) -> bool {
        let mut temporal = false;
        self.each_atom(&mut |atom| temporal |= matches!(atom, Atom::Temporal(_)));
        !temporal
    }

    /// The value of a formula that [is a predicate](Self::is_predicate).
    pub fn holds_in(&self, layout: &Layout, state: &[u64]) -> bool {
        self.holds(
            &|atom| matches!(atom, Atom::Compare(comparison) if comparison.holds(layout, state)),
        )
    }

    /// For `EF p` and `AG p`: the predicate to search for, and the formula's value if it is found.
    pub fn as_search(&self) -> Option<(&StateFormula, bool)> {
        match self {
            Self::Not(inner) => inner.as_search().map(|(sought, value)| (sought, !value)),
            Self::Atom(Atom::Temporal(temporal)) => {
                let always = Logic::Constant(true);
                let plain = temporal.quantifier == Quantifier::Exists
                    && temporal.steps == Logic::Constant(true)
                    && temporal.interval.is_always()
                    && temporal.meanwhile.as_ref() == Some(&always);
                (plain && temporal.goal.is_predicate()).then_some((&temporal.goal, true))
            }
            _ => None,
        }
    }
}
