//! Zones against the search that lists states, and on delays that it could not list.

use nces_engine::module::ModuleType;
use nces_engine::zones::{Undecided, ZoneChecker};
use nces_engine::{Checker, Formula, Keyword, Limit, Limits, Net, Run, Time, TimingRule};
use proptest::prelude::*;

use crate::{at_most, flat, machine, random};

/// `TDE_TEST_SEEDS=100000` runs the property for longer.
fn cases(usual: u32) -> u32 {
    let wished = std::env::var("TDE_TEST_SEEDS").ok();
    wished.and_then(|it| it.parse().ok()).unwrap_or(usual)
}

fn formulas(net: &Net) -> Vec<Formula> {
    let mut texts = vec!["AG EF (EX[1,oo] TRUE OR AX FALSE)".to_owned()];
    for place in 1..=net.places().len() {
        texts.push(format!("EF (m(p{place})>1)"));
        texts.push(format!("AG (m(p{place})>0 OR m(p1)>0)"));
        for quantifier in ['A', 'E'] {
            let test = format!("(m(p{place})>0)");
            texts.push(format!("AG ({test} -> {quantifier}F NOT {test})"));
        }
    }
    texts.push("AG EF E t1 X TRUE".to_owned());

    let parse = |text: &String| Formula::parse(text, net).unwrap();
    texts.iter().map(parse).collect()
}

/// Follows the steps of `run` in the net itself, unit by unit.
fn assert_is_a_run(net: &Net, run: &Run) {
    let mut state = net.initial_state();
    let mut owed = 0;
    for step in &run.steps {
        owed += step.delay.0;
        let is_tick = |it: &nces_engine::Step| it.fired.is_empty();
        while owed > 0 {
            let Some(tick) = net.steps_from(&state, usize::MAX).into_iter().find(is_tick) else {
                break;
            };
            state = tick.state;
            owed -= 1;
        }
        if step.fired.is_empty() {
            continue;
        }

        let steps = net.steps_from(&state, usize::MAX);
        let is_it = |it: &nces_engine::Step| it.fired == step.fired && it.delay == Time(owed);
        state = steps.into_iter().find(is_it).expect("a step").state;
        assert_eq!(state, step.state);
        owed = 0;
    }
}

/// Makes some delays so long that cycles go round many times beside them.
fn with_long_delays(mut module: ModuleType, factors: &[u64]) -> ModuleType {
    for (arc, factor) in module.arcs.iter_mut().zip(factors.iter().cycle()) {
        arc.interval.low.0 *= factor;
        arc.interval.high = arc.interval.high.map(|high| Time(high.0 * factor));
    }
    module
}

#[test]
fn zones_give_the_answers_of_the_explicit_search() {
    let factors = proptest::collection::vec(proptest::sample::select(&[1, 1, 1, 7, 12]), 7);
    let modules = (random::module(), factors).prop_map(|(it, by)| with_long_delays(it, &by));

    random::check(cases(1_500), modules, |module| {
        let net = flat(module);
        let mut explicit = Checker::new(&net, &at_most(50_000));
        let mut zones = ZoneChecker::new(&net, &[], &at_most(1_000_000));

        for formula in formulas(&net) {
            let Ok(expected) = explicit.check(&formula) else {
                return;
            };
            assert_eq!(zones.check(&formula), Ok(expected), "{formula}");
            if let Some(run) = zones.witness(&formula, u64::MAX).unwrap() {
                assert_is_a_run(&net, &run);
            }
        }
    });
}

/// A cycle of 10 units beside a delay, and an alarm that is one unit too late to come first.
fn cycle_beside(delay: u64, timing: TimingRule) -> Net {
    let mut module = machine(
        &["low", "busy", "armed"],
        &[
            "low -rise@4-> high",
            "high -fall@6-> low",
            &format!("busy -finish@{delay}-> done"),
            &format!("armed -ring@{}-> alarm", delay + 1),
        ],
    );
    for transition in &mut module.transitions {
        transition.firing.greedy = timing == TimingRule::Interval;
    }
    for arc in module.arcs.iter_mut().filter(|it| !it.interval.is_always()) {
        arc.interval.high = Some(arc.interval.low);
    }
    module.rules.timing = Some(timing);
    flat(module)
}

#[test]
fn the_number_of_zones_does_not_grow_with_a_delay_beside_a_fast_cycle() {
    for &timing in TimingRule::ALL {
        let zones = [5_000, 3_600_000, 1_000_000_000].map(|delay| {
            let net = cycle_beside(delay, timing);
            let mut checker = ZoneChecker::new(&net, &[], &at_most(5_000));
            for text in [
                "AG NOT (alarm AND busy)",
                "AG (busy -> AF NOT busy)",
                "AG (busy -> EF NOT busy)",
                "AG EF (EX[1,oo] TRUE OR AX FALSE)",
                "EF alarm",
            ] {
                let formula = Formula::parse(text, &net).unwrap();
                assert_eq!(checker.check(&formula), Ok(true), "{text} under {timing}");
            }
            checker.zones()
        });
        assert_eq!(zones, [zones[0]; 3], "under {timing}");
    }
}

#[test]
fn a_run_through_skipped_rounds_has_them_all() {
    let net = cycle_beside(2_003, TimingRule::Ultimo);
    let formula = Formula::parse("EF alarm", &net).unwrap();
    let mut checker = ZoneChecker::new(&net, &[], &Limits::default());

    let run = checker.witness(&formula, u64::MAX).unwrap().unwrap();
    assert_is_a_run(&net, &run);
    assert_eq!(run.steps.iter().map(|it| it.delay.0).sum::<u64>(), 2_004);
    assert_eq!(checker.witness(&formula, 100), Ok(None));
}

#[test]
fn an_optional_transition_may_fire_at_any_time_and_need_not() {
    let moves = ["idle -press-> pressed", "busy -finish@1000000-> done"];
    let net = flat(machine(&["idle", "busy"], &moves));
    let press = net.transition_named("press").unwrap();

    let check = |optional: &[_], text| {
        let formula = Formula::parse(text, &net).unwrap();
        ZoneChecker::new(&net, optional, &Limits::default()).check(&formula)
    };
    assert_eq!(check(&[], "EF (idle AND done)"), Ok(false));
    assert_eq!(check(&[press], "EF (idle AND done)"), Ok(true));
    assert_eq!(check(&[press], "EF (pressed AND busy)"), Ok(true));
    assert_eq!(check(&[press], "AG (idle -> AF NOT idle)"), Ok(false));
}

#[test]
fn a_limit_or_another_kind_of_formula_gives_no_answer() {
    let net = cycle_beside(5_000, TimingRule::Earliest);
    let check = |limits: &Limits, text| {
        ZoneChecker::new(&net, &[], limits).check(&Formula::parse(text, &net).unwrap())
    };
    let safe = "AG NOT (alarm AND busy)";

    let mut small = Limits::default();
    small.max_memory = Some(1_000);
    let cancelled = Limits::default();
    cancelled.monitor.cancel();
    assert_eq!(check(&at_most(3), safe), Err(Limit::States.into()));
    assert_eq!(check(&small, safe), Err(Limit::Memory.into()));
    assert_eq!(check(&cancelled, safe), Err(Limit::Cancelled.into()));

    for text in ["AF[0,9] done", "EF (u(p1)>2)", "AG (busy -> AF done)"] {
        assert_eq!(check(&Limits::default(), text), Err(Undecided::Unsupported));
    }
}
