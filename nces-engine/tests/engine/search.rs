//! Threads, widening and unbounded nets.

use fastrand::Rng;
use nces_engine::module::{Arc, ArcKind, ModuleType, Place, Transition};
use nces_engine::{Checker, Formula, Limit, Limits, StepRule, Tokens};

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
    module
        .places
        .iter_mut()
        .filter(|place| place.name.starts_with('a'))
        .for_each(|place| place.tokens = Tokens(tokens));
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
            let (mut checker, formula) = (
                Checker::new(&net, &limits),
                Formula::parse(text, &net).unwrap(),
            );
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

/// Rings with one token share a field, and under `single` their steps are remembered.
#[test]
fn packed_rings_have_the_states_and_the_bounds_of_the_naive_search() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut module = random::module(&mut rng);
        let length = rng.usize(3..6);
        module
            .places
            .extend((0..length).map(|at| Place::new(format!("r{at}"), Tokens((at == 0).into()))));
        for at in 0..length + 2 {
            let (name, from) = (
                format!("x{}", rng.usize(..module.transitions.len())),
                format!("r{}", at % length),
            );
            match rng.u8(..4) {
                0 => module.arcs.push(Arc::new(ArcKind::Condition, from, name)),
                _ => module.arcs.extend([
                    Arc::new(ArcKind::Flow, from, &name),
                    Arc::new(ArcKind::Flow, &name, format!("r{}", (at + 1) % length)),
                ]),
            }
        }
        let net = flat(module);
        let ((states, edges), space) = (Naive::new(&net).graph(), net.explore(&Limits::default()));
        let bounds: Vec<Tokens> = (0..net.places().len())
            .map(|place| Tokens(states.iter().map(|state| state[place].0).max().unwrap()))
            .collect();
        assert_eq!(
            (space.states, space.edges, space.bounds),
            (
                states.len() as u64,
                edges.iter().map(Vec::len).sum::<usize>() as u64,
                bounds
            ),
            "seed {seed}"
        );
    }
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
    let (mut stop, mut enough) = (
        Transition::new("stop"),
        Arc::new(ArcKind::Condition, "heap", "stop"),
    );
    (stop.firing.priority.0, enough.weight) = (1, Tokens(100));
    module.transitions.push(stop);
    module
        .arcs
        .extend([enough, Arc::new(ArcKind::Flow, "a", "stop")]);
    assert_eq!(flat(module).explore(&Limits::default()).limit, None);
}
