//! The search for scenarios, against trying every order.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::for_all;
use crate::diagram::plan::{GroupId, Groups};
use crate::diagram::{
    Change, ChangeRef, Diagram, Lane, Level, Operator, Order, Parameter, Phase, Target,
};

type Steps = Vec<BTreeSet<ChangeRef>>;

/// The lane of each change, whether it is exact, and its band.
fn changes() -> impl Strategy<Value = Vec<(usize, bool, Option<Phase>)>> {
    let phase =
        prop_oneof![12 => Just(None), 2 => Just(Some(Phase::Pre)), 1 => Just(Some(Phase::Post))];
    vec((0..6_usize, prop::bool::weighted(0.8), phase), 3..=5)
}

fn orders() -> impl Strategy<Value = Vec<Order>> {
    let bound = || prop::option::weighted(0.25, select(&["0", "1", "3", "K", "K - 2"][..]));
    let order =
        (0..5, 0..5, 0..8, bound(), bound()).prop_map(|(first, second, choice, min, max)| {
            let operator = match choice {
                0 => Operator::With,
                1 => Operator::Apart,
                _ => Operator::Before,
            };
            let [first, second] =
                [first, second].map(|number| crate::diagram::ChangeId(format!("c{number}")));
            let mut order = Order::new(first, operator, second);
            order.or_with = choice > 2;
            order.set_bounds(min, max).unwrap();
            order
        });
    vec(order, 2..8)
}

/// Leaves out each band and each operator that would make it infeasible.
fn feasible(changes: Vec<(usize, bool, Option<Phase>)>, orders: Vec<Order>) -> Diagram {
    let mut diagram = Diagram {
        parameters: vec![Parameter::new("K", "2")],
        lanes: (0..6)
            .map(|lane| Lane::new(format!("e{lane}"), Level::NoEvent))
            .collect(),
        ..Diagram::default()
    };
    for (number, &(lane, is_exact, _)) in changes.iter().enumerate() {
        let lane = &mut diagram.lanes[lane];
        let to = match lane.levels().last() {
            _ if is_exact => Target::Pulse(None),
            Some(Level::Maybe) => Target::Level(Level::NoEvent),
            _ => Target::Level(Level::Maybe),
        };
        lane.changes.push(Change::new(format!("c{number}"), to));
    }

    let all: Vec<ChangeRef> = diagram.changes().map(|(at, _)| at).collect();
    for (at, (_, _, phase)) in all.into_iter().zip(changes) {
        diagram[at].phase = phase;
        if diagram.validate().is_err() {
            diagram[at].phase = None;
        }
    }
    for order in orders {
        diagram.orders.push(order);
        if diagram.validate().is_err() {
            diagram.orders.pop();
        }
    }
    diagram
}

/// Every way to put the items into steps.
fn weak_orders(items: &[Vec<ChangeRef>]) -> Vec<Steps> {
    let Some((item, others)) = items.split_first() else {
        return vec![Vec::new()];
    };

    let mut all = Vec::new();
    for steps in weak_orders(others) {
        for at in 0..=steps.len() {
            let mut alone = steps.clone();
            alone.insert(at, item.iter().copied().collect());
            all.push(alone);
        }
        for at in 0..steps.len() {
            let mut joined = steps.clone();
            joined[at].extend(item);
            all.push(joined);
        }
    }
    all
}

fn is_feasible(diagram: &Diagram, steps: &Steps) -> bool {
    let mut fixed = diagram.clone();
    let mut previous: Option<(usize, ChangeRef)> = None;
    for (number, step) in steps.iter().enumerate() {
        for &change in step {
            if let Some((its_number, other)) = previous.replace((number, change)) {
                let operator = if its_number == number {
                    Operator::With
                } else {
                    Operator::Before
                };
                fixed.orders.push(Order::new(
                    diagram[other].id.clone(),
                    operator,
                    diagram[change].id.clone(),
                ));
            }
        }
    }

    let post_size = |diagram: &Diagram| {
        let groups = Groups::of(diagram);
        groups.post.map(|post| groups.members[post.0].len())
    };
    post_size(&fixed) == post_size(diagram) && fixed.problems().is_empty()
}

fn by_brute_force(diagram: &Diagram) -> Vec<Steps> {
    let groups = Groups::of(diagram);
    let exact_members = |group: GroupId| -> Vec<ChangeRef> {
        let members = groups.members[group.0].iter().copied();
        members.filter(|&at| groups.is_exact(diagram, at)).collect()
    };
    let exact: Vec<_> = groups
        .ids()
        .map(exact_members)
        .filter(|members| !members.is_empty())
        .collect();

    let mut all = weak_orders(&exact);
    all.retain(|steps| is_feasible(diagram, steps));
    all.sort();
    all
}

fn by_search(diagram: &Diagram) -> Vec<Steps> {
    let mut all: Vec<Steps> = Vec::new();
    for scenario in diagram.scenarios(1_000).unwrap().unwrap() {
        all.push(
            scenario
                .steps()
                .iter()
                .map(|step| step.iter().copied().collect())
                .collect(),
        );
    }
    all.sort();
    all
}

#[test]
fn the_scenarios_are_the_feasible_weak_orders() {
    let widened = Cell::new(0);

    for_all(300, (changes(), orders()), |(changes, orders)| {
        let diagram = feasible(changes, orders);
        let found = by_search(&diagram);
        assert_eq!(found, by_brute_force(&diagram), "{}", diagram.to_xml());

        for scenario in diagram.scenarios(1_000).unwrap().unwrap() {
            assert_eq!(
                by_search(&scenario.apply(&diagram)).len(),
                1,
                "{}",
                diagram.to_xml()
            );
        }

        let mut strict = diagram.clone();
        for order in &mut strict.orders {
            order.or_with = false;
        }
        if strict.validate().is_ok() && by_search(&strict).len() < found.len() {
            widened.set(widened.get() + 1);
        }
    });

    assert!(
        widened.get() >= 20,
        "`before-or-with` added scenarios only {widened:?} times"
    );
}
