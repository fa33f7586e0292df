//! Steps, time and the search.

use nces_engine::module::{Arc, ArcKind, ModuleType, Place, Transition};
use nces_engine::{Limit, Limits, Net, State, Step, StepRule, Time, Tokens};
use proptest::prelude::any;
use proptest::sample::Index;

use crate::naive::{self, Naive};
use crate::{at_most, flat, machine, random};

fn plain(net: &Net, state: &State) -> naive::State {
    net.places()
        .map(|(id, _)| (state.tokens(id).0, state.clock(id).0))
        .collect()
}

#[test]
fn the_fast_step_generator_agrees_with_the_naive_one() {
    let walks = (random::module(), any::<[Index; 12]>());
    random::check(2_000, walks, |(module, choices)| {
        let net = flat(module);
        let naive = Naive::new(&net);
        let edge = |step: &Step| {
            let fired = step.fired.iter().map(|id| 1 << id.index()).sum();
            (step.delay.0, fired, plain(&net, &step.state))
        };

        let mut state = net.initial_state();
        for choice in choices {
            let steps = net.steps_from(&state, usize::MAX);
            let mut fast: Vec<naive::Edge> = steps.iter().map(edge).collect();
            let mut slow = naive.edges(&plain(&net, &state));
            fast.sort();
            slow.sort();
            assert_eq!(fast, slow);

            if !steps.is_empty() {
                state = choice.get(&steps).state.clone();
            }
        }
    });
}

#[test]
fn the_search_counts_what_the_naive_one_counts() {
    random::check(500, random::module(), |module| {
        let net = flat(module);
        let (states, edges) = Naive::new(&net).graph();
        let space = net.explore(&Limits::default());

        let deadlocks = edges.iter().filter(|edges| edges.is_empty());
        assert_eq!(space.states, states.len() as u64);
        assert_eq!(space.edges, edges.iter().flatten().count() as u64);
        assert_eq!(space.deadlocks, deadlocks.count() as u64);

        for (id, _) in net.places() {
            let most = states.iter().map(|state| state[id.index()].0).max();
            assert_eq!(Some(space.bounds[id.index()].0), most);
        }
        for (id, _) in net.transitions() {
            let fires = edges
                .iter()
                .flatten()
                .any(|(_, step, _)| step >> id.index() & 1 == 1);
            assert_eq!(space.never_fired.contains(&id), !fires);
        }
        for run in &space.runs_to_deadlocks {
            assert!(net.steps_from(run.end(), 1).is_empty());
        }
    });
}

/// Two processes that are on, each with an observer that the tick generator named for it drives.
fn observed_processes(generators: [&str; 2]) -> ModuleType {
    let mut module = machine(
        &["on1", "on2", "idle1", "idle2"],
        &[
            "off1 -start1-> on1",
            "on1 -stop1-> off1",
            "idle1 -detect1-> busy1",
            "off2 -start2-> on2",
            "on2 -stop2-> off2",
            "idle2 -detect2-> busy2",
        ],
    );
    for (generator, (process, observer)) in generators
        .into_iter()
        .zip([("on1", "detect1"), ("on2", "detect2")])
    {
        if module
            .transitions
            .iter()
            .all(|known| known.name != generator)
        {
            let mut tick = Transition::new(generator);
            tick.firing.greedy = true;
            module.transitions.push(tick);
        }
        module.arcs.extend([
            Arc::new(ArcKind::Event, generator, observer),
            Arc::new(ArcKind::Condition, process, observer),
        ]);
    }
    module
}

#[test]
fn two_greedy_tick_generators_give_12_steps_and_one_gives_4() {
    for (generators, steps) in [(["tick1", "tick2"], 12), (["tick", "tick"], 4)] {
        let net = flat(observed_processes(generators));
        assert_eq!(
            net.steps_from(&net.initial_state(), usize::MAX).len(),
            steps
        );
    }
}

#[test]
fn a_long_delay_is_one_edge() {
    let net = flat(machine(&["a"], &["a -go@1000000-> b"]));
    assert_eq!(net.explore(&Limits::default()).states, 2);
    assert_eq!(
        net.steps_from(&net.initial_state(), 9)[0].delay,
        Time(1_000_000)
    );
}

#[test]
fn a_limit_ends_even_a_state_with_astronomically_many_steps() {
    let moves: Vec<String> = (0..200)
        .map(|at| format!("a{at} -go{at}-> b{at}"))
        .collect();
    let mut module = machine(&[], &moves.iter().map(String::as_str).collect::<Vec<_>>());
    for place in module.places.iter_mut().step_by(2) {
        place.tokens = Tokens(1);
    }
    assert_eq!(
        flat(module.clone()).explore(&at_most(1_000)).limit,
        Some(Limit::States)
    );
    module.rules.steps = Some(StepRule::Maximal);
    assert_eq!(flat(module).explore(&Limits::default()).edges, 1);
}

#[test]
fn fields_widen_as_tokens_pile_up() {
    let mut module = machine(&[], &["store -move-> pile"]);
    module.places[0] = Place::new("store", Tokens(70_000));
    let space = flat(module).explore(&Limits::default());
    assert_eq!(
        (space.states, space.edges, space.bounds[1], space.limit),
        (70_001, 70_000, Tokens(70_000), None)
    );
}
