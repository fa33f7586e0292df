//! Small random nets that use every feature, and the runner of the properties.
//!
//! A choice shrinks towards its first alternative, so the plainest one stands first.

use nces_engine::module::{Arc, ArcKind, Firing, Mode, ModuleType, Place, Transition};
use nces_engine::{
    GreedyRule, Interval, Keyword, Priority, Rules, StepRule, Time, TimingRule, Tokens,
};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Runs `property` on the same `cases` values every time, and shrinks one that makes it panic.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, values: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 10_000,
        ..Config::default()
    };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);

    let outcome = TestRunner::new_with_rng(config, rng).run(&values, |value| {
        property(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// A pair of arcs that moves tokens from one place to another.
#[derive(Debug)]
struct Flow {
    from: Index,
    to: Index,
    weight: Tokens,
    interval: Interval,
}

/// The transitions among which the source of an event arc is.
#[derive(Clone, Copy, Debug)]
enum Among {
    First,
    Earlier,
    All,
}

/// A transition with its arcs. Their ends are indices that fit a net of any size.
#[derive(Debug)]
struct Wired {
    firing: Firing,
    flows: Vec<Flow>,
    conditions: Vec<(Index, Tokens)>,
    sources: Vec<(Index, Among)>,
}

/// Up to two items; `counts` gives the odds of how many.
fn some<S: Strategy>(counts: &'static [usize], item: S) -> impl Strategy<Value = Vec<S::Value>> {
    (select(counts), vec(item, 2)).prop_map(|(count, mut items)| {
        items.truncate(count);
        items
    })
}

fn tokens(counts: &'static [u32]) -> impl Strategy<Value = Tokens> {
    select(counts).prop_map(Tokens)
}

fn flow() -> impl Strategy<Value = Flow> {
    let interval = (0..=3_u64, option::of(0..=2_u64)).prop_map(|(low, width)| Interval {
        low: Time(low),
        high: width.map(|width| Time(low + width)),
    });
    let ends = any::<[Index; 2]>();

    (ends, tokens(&[1, 1, 1, 1, 2]), option::of(interval)).prop_map(
        |([from, to], weight, interval)| Flow {
            from,
            to,
            weight,
            interval: interval.unwrap_or_default(),
        },
    )
}

fn firing() -> impl Strategy<Value = Firing> {
    let modes = [select(Mode::ALL), select(Mode::ALL)];
    let greedy = proptest::bool::weighted(1.0 / 6.0);
    let priority = select(&[0, 0, 0, 0, 0, 0, 0, 0, 1, -1]);
    let sync_set = select(&[None, None, None, Some("plc"), Some("plc"), Some("io")]);

    (modes, greedy, priority, sync_set).prop_map(|(modes, greedy, priority, sync_set)| {
        let mut firing = Firing::default();
        [firing.events, firing.conditions] = modes;
        firing.greedy = greedy;
        firing.priority = Priority(priority);
        firing.sync_set = sync_set.map(str::to_owned);
        firing
    })
}

fn wired() -> impl Strategy<Value = Wired> {
    let flows = some(&[0, 1, 1, 1, 1, 2], flow());
    let conditions = some(&[0, 0, 0, 1, 2], (any::<Index>(), tokens(&[1, 1, 2])));
    let among = select(&[Among::First, Among::Earlier, Among::All]);
    let sources = some(&[0, 0, 1, 2], (any::<Index>(), among));

    (firing(), flows, conditions, sources).prop_map(|(firing, flows, conditions, sources)| Wired {
        firing,
        flows,
        conditions,
        sources,
    })
}

fn rules() -> impl Strategy<Value = Rules> {
    let choices = (
        select(StepRule::ALL),
        select(GreedyRule::ALL),
        select(TimingRule::ALL),
    );

    choices.prop_map(|(steps, greedy, timing)| {
        let mut rules = Rules::default();
        rules.steps = Some(steps);
        rules.greedy = Some(greedy);
        rules.timing = Some(timing);
        rules
    })
}

/// No transition gives more tokens than it takes, so the net is bounded.
pub fn module() -> impl Strategy<Value = ModuleType> {
    let marking = vec(tokens(&[0, 1, 1, 1, 2]), 2..=5);
    let parts = (marking, vec(wired(), 2..=8), any::<bool>(), rules());

    parts.prop_map(|(marking, transitions, timed, rules)| {
        let mut module = ModuleType::new("Random");
        module.rules = rules;
        for (at, tokens) in marking.into_iter().enumerate() {
            module.places.push(Place::new(format!("a{at}"), tokens));
        }

        let count = transitions.len();
        for transition in transitions {
            add_transition(&mut module, transition, count, timed);
        }
        module
    })
}

/// Adds the next of `count` transitions.
fn add_transition(module: &mut ModuleType, wired: Wired, count: usize, timed: bool) {
    let at = module.transitions.len();
    let name = format!("x{at}");
    let mut transition = Transition::new(&name);
    transition.firing = wired.firing;
    module.transitions.push(transition);

    let place = |index: Index| &index.get(&module.places).name;
    for flow in wired.flows {
        let mut take = Arc::new(ArcKind::Flow, place(flow.from), &name);
        let mut give = Arc::new(ArcKind::Flow, &name, place(flow.to));
        take.weight = flow.weight;
        give.weight = flow.weight;
        if timed {
            take.interval = flow.interval;
        }
        module.arcs.extend([take, give]);
    }

    for (from, weight) in wired.conditions {
        let mut condition = Arc::new(ArcKind::Condition, place(from), &name);
        condition.weight = weight;
        module.arcs.push(condition);
    }

    // The first transition stays spontaneous, so that something can start a step.
    if at == 0 {
        return;
    }
    for (from, among) in wired.sources {
        let source = match among {
            Among::First => 0,
            Among::Earlier => from.index(at),
            Among::All => from.index(count),
        };
        module
            .arcs
            .push(Arc::new(ArcKind::Event, format!("x{source}"), &name));
    }
}
