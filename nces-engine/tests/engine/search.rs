//! Threads, widening and unbounded nets.

use nces_engine::module::{Arc, ArcKind, ModuleType, Place, Transition};
use nces_engine::{Checker, Formula, Limit, Limits, StepRule, Tokens};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::naive::Naive;
use crate::{at_most, flat, machine, random};

/// Tokens that trickle along chains, so that fields overflow late and levels have many blocks.
fn chains(count: usize, tokens: u32) -> ModuleType {
    let moves: Vec<String> = (0..count)
        .flat_map(|at| {
            [
                format!("a{at} -x{at}-> b{at}"),
                format!("b{at} -y{at}-> c{at}"),
            ]
        })
        .collect();
    let mut module = machine(&[], &moves.iter().map(String::as_str).collect::<Vec<_>>());
    for place in module
        .places
        .iter_mut()
        .filter(|place| place.name.starts_with('a'))
    {
        place.tokens = Tokens(tokens);
    }
    module.arcs.push(Arc::new(ArcKind::Event, "x0", "y1"));
    module.rules.steps = Some(StepRule::Single);
    module
}

#[test]
fn no_result_depends_on_the_number_of_threads() {
    let net = flat(chains(4, 6));
    let results = [1, 2, 5].map(|threads| {
        let mut limits = Limits::default();
        limits.threads = Some(threads);
        let space = net.explore(&limits);
        let witnesses = [
            "AG m(c0) + m(c2) < 9",
            "AF m(c1) = 6",
            "AG (m(b2) = 5 -> E NOT t\"y2\" F m(c2) > 0)",
        ]
        .map(|text| {
            let mut checker = Checker::new(&net, &limits);
            let formula = Formula::parse(text, &net).unwrap();
            (
                checker.check(&formula),
                checker.states(),
                checker.witness(&formula).unwrap().unwrap(),
            )
        });
        limits.max_states = Some(space.states / 2);
        (
            space.states,
            space.edges,
            space.bounds,
            space.runs_to_deadlocks,
            witnesses,
            net.explore(&limits).edges,
        )
    });
    assert!(results[0].0 > 100_000 && results[0] == results[1] && results[0] == results[2]);
}

/// A random net with a ring of places round which one token goes.
fn with_a_ring() -> impl Strategy<Value = ModuleType> {
    // Each is a transition, and whether it only reads its place of the ring.
    let users = vec((any::<Index>(), proptest::bool::weighted(0.25)), 5..8);

    (random::module(), users).prop_map(|(mut module, users)| {
        // Two places have a second user.
        let length = users.len() - 2;
        for at in 0..length {
            module
                .places
                .push(Place::new(format!("r{at}"), Tokens((at == 0).into())));
        }

        for (at, (transition, only_reads)) in users.into_iter().enumerate() {
            let name = &transition.get(&module.transitions).name;
            let from = format!("r{}", at % length);
            let to = format!("r{}", (at + 1) % length);
            if only_reads {
                module.arcs.push(Arc::new(ArcKind::Condition, from, name));
            } else {
                module.arcs.push(Arc::new(ArcKind::Flow, from, name));
                module.arcs.push(Arc::new(ArcKind::Flow, name, to));
            }
        }
        module
    })
}

/// Rings with one token share a field, and under `single` their steps are remembered.
#[test]
fn packed_rings_have_the_states_and_the_bounds_of_the_naive_search() {
    random::check(400, with_a_ring(), |module| {
        let net = flat(module);
        let (states, edges) = Naive::new(&net).graph();
        let bounds: Vec<Tokens> = (0..net.places().len())
            .map(|place| Tokens(states.iter().map(|state| state[place].0).max().unwrap()))
            .collect();

        let space = net.explore(&Limits::default());
        assert_eq!(space.states, states.len() as u64);
        assert_eq!(space.edges, edges.iter().flatten().count() as u64);
        assert_eq!(space.bounds, bounds);
    });
}

#[test]
fn an_unbounded_net_is_reported_with_the_place_that_grows() {
    let mut module = machine(&["a"], &["a -go-> b", "b -back-> a"]);
    module.places.extend([
        Place::new("heap", Tokens(0)),
        Place::new("other", Tokens(0)),
    ]);
    module.transitions.push(Transition::new("drop"));
    module.arcs.extend([
        Arc::new(ArcKind::Event, "go", "drop"),
        Arc::new(ArcKind::Flow, "drop", "heap"),
    ]);
    let net = flat(module.clone());
    assert_eq!(
        net.explore(&Limits::default()).limit,
        Some(Limit::Unbounded("heap".into()))
    );
    let check =
        |text| Checker::new(&net, &at_most(5_000)).check(&Formula::parse(text, &net).unwrap());
    assert_eq!(
        (check("AG m(heap) < 900"), check("AG NOT other")),
        (Ok(false), Err(Limit::Unbounded("heap".into())))
    );

    // It only looks so: at 100 tokens a transition of higher priority ends it.
    let mut stop = Transition::new("stop");
    let mut enough = Arc::new(ArcKind::Condition, "heap", "stop");
    stop.firing.priority.0 = 1;
    enough.weight = Tokens(100);
    module.transitions.push(stop);
    module
        .arcs
        .extend([enough, Arc::new(ArcKind::Flow, "a", "stop")]);
    assert_eq!(flat(module).explore(&Limits::default()).limit, None);
}
