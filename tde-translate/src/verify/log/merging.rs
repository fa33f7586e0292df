//! Keeps the open occurrences few, by forgetting those that cannot decide anything.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use nces_engine::Time;

use crate::base::Value;
use crate::diagram::expression::Threshold;
use crate::diagram::plan::Plan;
use crate::diagram::{Claim, Level, Role};
use crate::verify::matcher::Occurrence;
use crate::verify::operands::operands;
use crate::verify::replay::Replay;

/// All that tells what will become of an occurrence.
#[derive(PartialEq, Eq, Hash)]
struct Future {
    ages: Vec<Option<Time>>,
    captured: Vec<Option<Value>>,
}

/// Of occurrences with the same future, keeps the oldest. Of those that only hold a signal above or
/// below a captured value, keeps the one that will fail first. `values` are those of the last step.
pub(super) fn merge(plan: &Plan, open: &mut Vec<Replay>, values: &[Value]) {
    if open.len() < 2 {
        return;
    }

    let mut futures = HashMap::new();
    let mut is_kept = vec![false; open.len()];
    for (index, replay) in open.iter().enumerate() {
        let occurrence = &replay.occurrence;
        let lanes = lanes_using_captures(plan, occurrence);
        let held = held_threshold(plan, occurrence, &lanes);
        let future = Future {
            ages: ages(plan, occurrence),
            captured: match held {
                Some(_) => Vec::new(),
                None => captured(plan, occurrence, &lanes),
            },
        };

        match (futures.entry(future), held) {
            (Entry::Vacant(entry), _) => {
                entry.insert(index);
                is_kept[index] = true;
            }
            (Entry::Occupied(mut entry), Some(threshold)) => {
                let [own, known] = [index, *entry.get()]
                    .map(|at| operands(plan, &open[at].occurrence.captured, values, values));
                match threshold.is_stricter(&plan.expressions, &own, &known) {
                    Some(true) => {
                        is_kept[entry.insert(index)] = false;
                        is_kept[index] = true;
                    }
                    Some(false) => {}
                    None => is_kept[index] = true,
                }
            }
            (Entry::Occupied(_), None) => {}
        }
    }

    let mut is_kept = is_kept.into_iter();
    open.retain(|_| is_kept.next() == Some(true));
}

/// The age of each group, as far as any bound that is still running can tell.
fn ages(plan: &Plan, occurrence: &Occurrence) -> Vec<Option<Time>> {
    let mut horizons = vec![Time(0); occurrence.ages.len()];
    for (edge, &(min, max)) in plan.groups.precedences.iter().zip(&plan.bounds) {
        if !occurrence.has_happened(edge.to) {
            horizons[edge.from.0] = horizons[edge.from.0].max(max.unwrap_or(min));
        }
    }
    occurrence
        .ages
        .iter()
        .zip(horizons)
        .map(|(age, horizon)| age.map(|age| age.min(horizon)))
        .collect()
}

/// The lanes that read a captured value, and that still have a demand or a change to come.
fn lanes_using_captures(plan: &Plan, occurrence: &Occurrence) -> Vec<usize> {
    let mut lanes = Vec::new();
    for (lane, expression) in plan.expressions.iter() {
        let levels_left = &plan.groups.levels[lane][occurrence.position(plan, lane)..];
        let is_captured = |operand: usize| occurrence.captured[operand].is_some();
        if levels_left != [Level::Any] && expression.operands().any(is_captured) {
            lanes.push(lane);
        }
    }
    lanes
}

/// The captured values that these lanes read.
fn captured(plan: &Plan, occurrence: &Occurrence, lanes: &[usize]) -> Vec<Option<Value>> {
    let expressions = lanes
        .iter()
        .filter_map(|&lane| plan.expressions.of_lane(lane));
    expressions
        .flat_map(|expression| expression.operands())
        .map(|operand| occurrence.captured[operand])
        .collect()
}

/// The threshold, if all that is left of the captured values is one demand that holds for ever.
fn held_threshold<'a>(
    plan: &'a Plan,
    occurrence: &Occurrence,
    lanes: &[usize],
) -> Option<Threshold<'a>> {
    let &[lane] = lanes else {
        return None;
    };
    let is_demand = plan.diagram.claim == Claim::Required && plan.roles[lane] == Role::Then;
    if !is_demand || !occurrence.is_complete() {
        return None;
    }

    let level = plan.groups.levels[lane].last()?.value()?;
    Threshold::of(plan.expressions.of_lane(lane)?, &plan.expressions, level)
}
