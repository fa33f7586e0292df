//! How many tokens the supervisor must be able to count.

use std::sync::Arc;

use nces_engine::{Checker, Formula, Limits, Result, Tokens};

use super::driven_model::DrivenModel;
use crate::subject::{Source, SubjectNet};

/// The most that are ever counted.
const MOST_TOKENS: u32 = 256;

/// What is counted where a short search does not find the bound.
const ASSUMED_TOKENS: u32 = 16;

const MOST_STATES: u64 = 200_000;

/// A bound on the places among `sources`. More tokens are a fault, so no verdict rests on this search.
pub(super) fn token_bound(
    subject: &Arc<SubjectNet>,
    sources: &[Source],
    limits: &Limits,
) -> Result<Tokens> {
    let mut places = Vec::new();
    for source in sources {
        if let Source::Tokens(place) = source {
            places.push(place.index() + 1);
        }
    }
    if places.is_empty() {
        return Ok(Tokens(0));
    }

    let driven = DrivenModel::of_net(subject, true)?;
    let mut limits = limits.clone();
    limits.max_states = Some(MOST_STATES);

    let mut bound = 1;
    while bound < MOST_TOKENS {
        let within: Vec<String> = places
            .iter()
            .map(|place| format!("m(p{place})<={bound}"))
            .collect();
        let always = Formula::parse(&format!("AG ({})", within.join(" AND ")), driven.net())?;

        let mut checker = Checker::new(driven.net(), &limits);
        checker.prepare([&always], Some(&always));
        match checker.check(&always) {
            Ok(true) => break,
            Ok(false) => bound *= 2,
            Err(nces_engine::Limit::Unbounded(_)) => return Ok(Tokens(MOST_TOKENS)),
            Err(_) => return Ok(Tokens(bound.max(ASSUMED_TOKENS))),
        }
    }
    Ok(Tokens(bound))
}
