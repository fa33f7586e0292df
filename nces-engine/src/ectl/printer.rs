//! Writes formulas in SESA's own grammar, with flat numbers.

use super::Formula;
use super::syntax::{Atom, Logic, Quantifier, Relation, StateFormula, Temporal, Term};
use crate::TransitionId;

impl Formula {
    pub(crate) fn in_sesa_grammar(&self) -> String {
        state_formula(&self.tree)
    }
}

/// Gives a factor: something that needs no more brackets.
fn logic<A>(formula: &Logic<A>, atom: &impl Fn(&A, bool) -> String) -> String {
    let chain = |parts: &[Logic<A>], operator, if_empty: &str| match parts {
        [] => if_empty.to_owned(),
        _ => format!(
            "({})",
            parts
                .iter()
                .map(|part| logic(part, atom))
                .collect::<Vec<_>>()
                .join(operator)
        ),
    };
    match formula {
        Logic::Constant(value) => value.to_string().to_uppercase(),
        Logic::Atom(inner) => atom(inner, false),
        Logic::Not(inner) => match &**inner {
            Logic::Atom(inner) => atom(inner, true),
            inner => format!("NOT {}", logic(inner, atom)),
        },
        Logic::And(parts) => chain(parts, " AND ", "TRUE"),
        Logic::Or(parts) => chain(parts, " OR ", "FALSE"),
        Logic::Equivalent(parts) => chain(parts, " EQUIV ", "TRUE"),
    }
}

fn not(negated: bool) -> &'static str {
    if negated { "NOT " } else { "" }
}

fn state_formula(formula: &StateFormula) -> String {
    logic(formula, &|atom, negated| match atom {
        Atom::Temporal(inner) => temporal(inner, negated),
        Atom::Compare(comparison) => {
            let relation = match comparison.relation {
                Relation::Less => "<",
                Relation::AtMost => "<=",
                Relation::Equal => "=",
                Relation::Unequal => "#",
                Relation::AtLeast => ">=",
                Relation::Greater => ">",
            };
            format!(
                "{}({} {relation} {})",
                not(negated),
                sum(&comparison.left),
                sum(&comparison.right)
            )
        }
    })
}

fn sum(terms: &[Term]) -> String {
    let term = |term: &Term| match *term {
        Term::Number(number) => number.to_string(),
        Term::Infinity => "oo".into(),
        Term::Tokens(place) => format!("m(p{})", place.index() + 1),
        Term::Clock(place) => format!("u(p{})", place.index() + 1),
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" + ")
}

fn temporal(formula: &Temporal, negated: bool) -> String {
    let Temporal {
        quantifier,
        steps,
        interval,
        meanwhile,
        goal,
    } = formula;
    let (own, dual) = if *quantifier == Quantifier::Exists {
        ('E', 'A')
    } else {
        ('A', 'E')
    };
    let steps = match steps {
        Logic::Constant(true) => String::new(),
        _ => {
            let transition =
                |id: &TransitionId, negated| format!("{}t{}", not(negated), id.index() + 1);
            format!(" ({}) ", logic(steps, &transition))
        }
    };
    let within = if interval.is_always() {
        String::new()
    } else {
        interval.to_string()
    };
    let not = not(negated);

    match meanwhile {
        Some(Logic::Constant(true)) if negated && within.is_empty() => {
            format!("{dual}{steps}G {}", state_formula(&goal.clone().negated()))
        }
        Some(Logic::Constant(true)) => {
            format!("{not}{own}{steps}F{within} {}", state_formula(goal))
        }
        Some(meanwhile) => format!(
            "{not}{own}{steps}[{} U{within} {}]",
            state_formula(meanwhile),
            state_formula(goal)
        ),
        None => format!("{not}{own}{steps}X{within} {}", state_formula(goal)),
    }
}
