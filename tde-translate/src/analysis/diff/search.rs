//! Searches for something that only one of the versions can do.

use std::collections::{BTreeMap, HashSet, VecDeque};

use crate::analysis::behaviour::{Behaviour, Belief, Observation, Obstacle};

/// The most outputs in a row that a diagram records. A model may give them without end.
const LONGEST_ANSWER: usize = 100;

/// Where the versions part.
pub(super) struct Difference {
    /// What both can do.
    pub common: Vec<Observation>,
    /// What only one can do next.
    pub observation: Observation,
    /// Which one: 0 for the old version, 1 for the new.
    pub side: usize,
    /// What the other can do next.
    pub offers_instead: Vec<Observation>,
    /// Outputs that the old version gives after the common part, with no input and no wait.
    pub old_answer: Vec<Observation>,
}

/// How a pair of beliefs was reached: from which earlier pair, and by what. The first has none.
type Arrival = Option<(usize, Observation)>;

/// Searches pairs of beliefs, those after the fewest inputs first.
///
/// A belief holds all that a version may be in after what has been seen. So the versions are alike
/// just when, in every pair that is reached, both offer the same observations.
pub(super) fn find_difference(
    sides: &mut [Behaviour<'_>; 2],
) -> Result<Option<Difference>, Obstacle> {
    let mut arrivals: Vec<Arrival> = Vec::new();
    let mut seen = HashSet::new();
    let mut queued = HashSet::new();
    let start = [Behaviour::before_start(), Behaviour::before_start()];
    let mut waiting = VecDeque::from([(start, None)]);

    while let Some((beliefs, arrival)) = waiting.pop_front() {
        if !seen.insert(beliefs.clone()) {
            continue;
        }
        let here = arrivals.len();
        arrivals.push(arrival);
        sides[0].check_count(here).map_err(Obstacle::Limit)?;

        let offers = [sides[0].next(&beliefs[0])?, sides[1].next(&beliefs[1])?];
        if let Some((observation, side)) = unmatched(&offers) {
            let common = path_to(here, &arrivals);
            return Ok(Some(Difference {
                common,
                offers_instead: offers[1 - side].keys().cloned().collect(),
                old_answer: answer(&mut sides[0], beliefs[0].clone())?,
                observation,
                side,
            }));
        }

        // Both have the same keys now, so their values pair up.
        for ((observation, old), new) in offers[0].iter().zip(offers[1].values()).rev() {
            let next = [old.clone(), new.clone()];
            let arrival = Some((here, observation.clone()));

            // Only inputs count as distance, so all else goes to the front.
            if !matches!(observation, Observation::Input(_)) {
                waiting.push_front((next, arrival));
            } else if queued.insert(next.clone()) {
                waiting.push_back((next, arrival));
            }
        }
    }
    Ok(None)
}

/// An observation that only one side offers, and that side. An output tells most, so it is preferred.
fn unmatched(offers: &[BTreeMap<Observation, Belief>; 2]) -> Option<(Observation, usize)> {
    let only = |side: usize| {
        let mut own = offers[side].keys();
        let observation = own.find(|it| !offers[1 - side].contains_key(it))?;
        Some((observation.clone(), side))
    };

    (0..2)
        .filter_map(only)
        .min_by_key(|(observation, _)| !matches!(observation, Observation::Output(_)))
}

/// What is seen on the way from the start to a pair.
fn path_to(mut pair: usize, arrivals: &[Arrival]) -> Vec<Observation> {
    let mut path = Vec::new();
    while let Some((parent, observation)) = &arrivals[pair] {
        path.push(observation.clone());
        pair = *parent;
    }

    path.reverse();
    path
}

/// Outputs that a version gives next, with no input and no wait.
fn answer(version: &mut Behaviour<'_>, mut belief: Belief) -> Result<Vec<Observation>, Obstacle> {
    let is_own = |it: &Observation| matches!(it, Observation::Output(_) | Observation::Start(_));

    let mut answer = Vec::new();
    while let Some((output, next)) = version
        .next(&belief)?
        .into_iter()
        .find(|(it, _)| is_own(it))
        && answer.len() < LONGEST_ANSWER
    {
        answer.push(output);
        belief = next;
    }
    Ok(answer)
}
