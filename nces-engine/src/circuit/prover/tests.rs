//! Each method, and the prover as a whole, against a search that lists all states.

use std::collections::BTreeSet;
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::bounded::{Bmc, Induction};
use super::cases::Cases;
use super::certificate::{Certificate, Checker};
use super::cnf::Cnf;
use super::facts::Facts;
use super::ic3::{Ic3, Outcome};
use super::invariants::{Guesses, Pruning};
use super::meter::{MILLISECOND, Meter};
use super::simulation::Simulation;
use super::{Answer, Prover, is_satisfiable};
use crate::circuit::{Bit, Circuit, Gates, Word, constant_word, resized};
use crate::limits::{Limit, Limits};

const INPUTS: usize = 2;
const LATCHES: usize = 7;

#[derive(Clone, Debug)]
struct Problem {
    circuit: Circuit,
    latches: Vec<Bit>,
    hints: Vec<Bit>,
    targets: Vec<Bit>,
}

fn problems() -> impl Strategy<Value = Problem> {
    let gates = vec((0..4_u8, any::<[u8; 3]>()), 4..24);
    let picks = any::<([u8; LATCHES], [[u8; 2]; 6], [[u8; 4]; 3])>();

    (gates, picks).prop_map(|(gates, (next, hints, targets))| {
        let pick = |bits: &[Bit], number: u8| {
            bits[usize::from(number / 2) % bits.len()].negated_if(number % 2 == 1)
        };
        let mut circuit = Circuit::default();
        let latches = Vec::from_iter((0..LATCHES).map(|_| circuit.latch(false)));
        let mut bits = [
            vec![Bit::FALSE],
            circuit.input_word(INPUTS),
            latches.clone(),
        ]
        .concat();

        for (kind, inputs) in gates {
            let [a, b, c] = inputs.map(|number| pick(&bits, number));
            bits.push(match kind {
                0 => circuit.gates.xor(a, b),
                1 => circuit.gates.choose(a, b, c),
                _ => circuit.gates.and(a, b),
            });
        }
        for (&latch, number) in latches.iter().zip(next) {
            circuit.set_next(latch, pick(&bits, number));
        }

        let gates = &mut circuit.gates;
        let hints = hints.map(|hint| gates.any(hint.map(|number| pick(&latches, number))));
        let targets = targets.map(|[a, b, c, d]| {
            let state = [a, b, c].map(|number| pick(&latches, number));
            gates.all(state.into_iter().chain([pick(&bits, d)]))
        });
        Problem {
            circuit,
            latches,
            hints: hints.into(),
            targets: targets.into(),
        }
    })
}

fn all_inputs() -> impl Iterator<Item = Vec<bool>> {
    (0..1 << INPUTS).map(|number| (0..INPUTS).map(|bit| number >> bit & 1 == 1).collect())
}

/// The fewest steps, but more than `skipped`, of a run with `target` true in the last.
fn shortest(circuit: &Circuit, target: Bit, skipped: usize) -> Option<usize> {
    let mut seen = BTreeSet::new();
    let mut layer = vec![circuit.initial_state()];
    let mut steps = 0;

    while !layer.is_empty() {
        steps += 1;
        for state in std::mem::take(&mut layer) {
            for inputs in all_inputs() {
                let mut next = state.clone();
                if circuit.step(&mut next, &inputs).bit(target) && steps > skipped {
                    return Some(steps);
                }
                if seen.insert(next.clone()) {
                    layer.push(next);
                }
            }
        }
    }
    None
}

fn reaches(circuit: &Circuit, target: Bit, run: &[Vec<bool>]) -> bool {
    let mut state = circuit.initial_state();
    let mut is_reached = false;
    for inputs in run {
        is_reached = circuit.step(&mut state, inputs).bit(target);
    }
    is_reached
}

fn meter() -> Meter {
    Meter::new(&Limits::default())
}

fn is_accepted(circuit: &Circuit, target: Bit, facts: &Facts, k: usize) -> bool {
    let facts = facts.clone();
    Checker::new(circuit, &meter())
        .accepts(&Certificate { facts, k }, target)
        .unwrap()
}

/// What pruning proves with no help from random runs.
fn invariants(problem: &Problem, target: Bit) -> Facts {
    let circuit = &problem.circuit;
    let meter = meter();
    let mut simulation = Simulation::new(circuit, target, &problem.hints, &meter);
    simulation.step(0, &[]);
    simulation.step(0, &[]);
    let mut guesses = Guesses::new(&simulation);

    let mut pruning = Pruning {
        circuit,
        known: &Facts::none(circuit),
        simulation: &mut simulation,
        meter: &meter,
        patience: u64::MAX,
    };
    let facts = pruning.prove(&mut guesses).unwrap();
    assert!(!guesses.has_given_up);
    facts
}

/// Reads binary AIGER with one output.
fn read_aiger(mut bytes: &[u8]) -> (Circuit, Bit) {
    let mut line = || {
        let end = bytes.iter().position(|&byte| byte == b'\n').unwrap();
        let text = std::str::from_utf8(&bytes[..end]).unwrap();
        bytes = &bytes[end + 1..];
        Vec::from_iter(
            text.split(' ')
                .filter_map(|word| word.parse::<usize>().ok()),
        )
    };
    let [variables, inputs, latches, 1, ands] = line()[..] else {
        panic!("the header has five numbers, and says that there is one output")
    };
    assert_eq!(variables, inputs + latches + ands);
    let next = Vec::from_iter((0..latches).map(|_| line()[0]));
    let output = line()[0];

    let mut circuit = Circuit::default();
    let mut bits = [vec![Bit::FALSE], circuit.input_word(inputs)].concat();
    bits.extend((0..latches).map(|_| circuit.latch(false)));
    let bit = |bits: &[Bit], literal: usize| bits[literal / 2].negated_if(literal % 2 == 1);

    let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(|bytes| {
        let digits = bytes.iter().rev().map(|byte| usize::from(byte & 0x7f));
        digits.fold(0, |number, digit| number << 7 | digit)
    });
    for _ in 0..ands {
        let high = 2 * bits.len() - numbers.next().unwrap();
        let low = high - numbers.next().unwrap();
        bits.push(circuit.gates.and(bit(&bits, high), bit(&bits, low)));
    }
    assert_eq!(numbers.next(), None);

    for (latch, literal) in next.into_iter().enumerate() {
        circuit.set_next(bits[1 + inputs + latch], bit(&bits, literal));
    }
    (circuit, bit(&bits, output))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_prover_agrees_with_listing_states(problem in problems()) {
        let circuit = &problem.circuit;
        let mut prover = Prover::new(circuit, &problem.hints, &Limits::default());

        for &target in &problem.targets {
            let steps = match prover.reach(target, None) {
                Answer::Never => None,
                Answer::Run(run) => {
                    prop_assert!(reaches(circuit, target, &run));
                    Some(run.len())
                }
                undecided => panic!("{undecided:?}"),
            };
            prop_assert_eq!(steps, shortest(circuit, target, 0));
        }
    }

    #[test]
    fn each_method_alone_agrees_with_listing_states(problem in problems(), has_facts: bool) {
        let circuit = &problem.circuit;
        for &target in &problem.targets {
            let steps = shortest(circuit, target, 0);
            let facts = if has_facts { invariants(&problem, target) } else { Facts::none(circuit) };

            let mut bmc = Bmc::new(circuit, target, &facts, &meter());
            let run = bmc.search(steps.unwrap_or(8)).unwrap();
            prop_assert_eq!(run.map(|run| run.replay(circuit, target).unwrap().len()), steps);

            let mut induction = Induction::new(circuit, target, &facts, &meter());
            if let Some(k) = induction.search(bmc.depth).unwrap() {
                prop_assert_eq!(steps, None);
                prop_assert!(is_accepted(circuit, target, &facts, k));
            }

            match Ic3::new(circuit, target, &facts, &meter()).search().unwrap() {
                Outcome::Run(run) => prop_assert!(run.replay(circuit, target).is_some()),
                Outcome::Invariant(facts) => {
                    prop_assert_eq!(steps, None);
                    prop_assert!(is_accepted(circuit, target, &facts, 0));
                }
            }
        }
    }

    #[test]
    fn proved_guesses_hold_after_every_step(mut problem in problems()) {
        let facts = invariants(&problem, problem.targets[0]);
        let gates = &mut problem.circuit.gates;

        let mut breaches = Vec::from_iter(facts.clauses.iter().map(|clause| !clause[0]));
        for (&latch, same) in problem.latches.iter().zip(facts.same) {
            breaches.extend(same.map(|other| gates.xor(latch, other)));
        }
        let breach = gates.any(breaches);
        prop_assert_eq!(shortest(&problem.circuit, breach, 1), None);
    }

    #[test]
    fn no_certificate_is_accepted_for_a_target_that_is_reached(
        problem in problems(),
        latch in 1..LATCHES,
        other in 0..LATCHES,
        k in 0..3_usize,
    ) {
        let circuit = &problem.circuit;
        for &target in &problem.targets {
            if shortest(circuit, target, 0).is_none() {
                continue;
            }
            let proved = invariants(&problem, target);
            let mut damaged = [proved.clone(), proved.clone(), proved.clone(), proved];
            damaged[1].same[latch] = Some(problem.latches[other]);
            damaged[2].clauses.push(vec![problem.hints[0]]);
            damaged[3].clauses.push(vec![!target]);

            for facts in &damaged {
                prop_assert!(!is_accepted(circuit, target, facts, k));
            }
        }
    }

    #[test]
    fn cases_agree_with_a_truth_table(
        steps in vec((0..4_u8, any::<[usize; 4]>()), 3..10),
        value in 0..64_i128,
        work in 0..MILLISECOND / 2,
    ) {
        const LEAVES: usize = 14;
        let mut gates = Gates::default();
        let leaves = Vec::from_iter((0..LEAVES).map(|leaf| gates.leaf(leaf)));
        let mut words = Vec::from_iter(leaves.windows(6).step_by(4).map(<[Bit]>::to_vec));
        for (kind, picks) in steps {
            let [a, b, c, _] = picks.map(|pick| &words[pick % words.len()]);
            words.push(match kind {
                0 => gates.product(a, b),
                _ => gates.choose_word(c[picks[3] % 6], a, b),
            });
        }
        let last = &words[words.len() - 3..];
        let square = gates.product(&last[1], &last[2]);
        let product = gates.product(&square, &last[0]);
        let goal = gates.equal(&product, &constant_word(value, 6));

        let meter = meter();
        let mut cnf = Cnf::new(&meter);
        let answer = meter.turn(work, || Cases::decide(&gates, &mut cnf, goal, &meter));
        match answer.unwrap().flatten() {
            Some(true) => {
                let ones = Vec::from_iter(cnf.true_leaves());
                let values = gates.evaluate(|leaf| ones.contains(&leaf).into());
                prop_assert_eq!(goal.among(&values) & 1, 1);
            }
            Some(false) => {
                for first in (0..1_u64 << LEAVES).step_by(64) {
                    let column = |leaf| (0..64).map(|row| ((first + row) >> leaf & 1) << row).sum();
                    prop_assert_eq!(goal.among(&gates.evaluate(column)), 0);
                }
            }
            None => {}
        }
    }

    #[test]
    fn aiger_keeps_the_meaning(problem in problems()) {
        let target = problem.targets[0];
        let (read, output) = read_aiger(&problem.circuit.to_aiger(target));
        prop_assert_eq!(shortest(&read, output, 0), shortest(&problem.circuit, target, 0));
    }

    #[test]
    fn satisfiability_agrees_with_a_truth_table(problem in problems()) {
        let mut circuit = problem.circuit;
        let bit = circuit.gates.all([problem.targets[0], circuit.next()[0], circuit.next()[1]]);
        let expected = (0..1 << LATCHES).any(|number| {
            let state = Vec::from_iter((0..LATCHES).map(|latch| number >> latch & 1 == 1));
            all_inputs().any(|inputs| circuit.step(&mut state.clone(), &inputs).bit(bit))
        });
        prop_assert_eq!(is_satisfiable(&circuit.gates, bit, 1_000), Some(expected));
    }
}

/// A counter that goes up when the first input is true, and from `last` back to 0.
fn counter(bits: usize, last: i128) -> (Circuit, Word) {
    let mut circuit = Circuit::default();
    let up = circuit.input_word(INPUTS)[0];
    let count = Vec::from_iter((0..bits).map(|_| circuit.latch(false)));

    let zero = constant_word(0, bits);
    let (sum, _) = circuit.gates.sum(&count, &zero, up);
    let is_last = circuit.gates.equal(&count, &constant_word(last, bits));
    let next = circuit.gates.choose_word(is_last, &zero, &sum);
    for (&latch, next) in count.iter().zip(next) {
        circuit.set_next(latch, next);
    }
    (circuit, count)
}

/// A bit that is never true, which no solver shows soon: wide products differ by their order.
fn hard_bit(circuit: &mut Circuit, a: &[Bit], b: &[Bit]) -> Bit {
    let one = circuit.gates.product(a, b);
    let other = circuit.gates.product(b, a);
    !circuit.gates.equal(&one, &other)
}

fn hard_problem() -> (Circuit, Bit) {
    let mut circuit = Circuit::default();
    let a = circuit.input_word(24);
    let b = circuit.input_word(24);
    let target = hard_bit(&mut circuit, &a, &b);
    (circuit, target)
}

#[test]
fn a_damaged_invariant_is_rejected() {
    let (mut circuit, count) = counter(4, 9);
    let target = circuit.gates.equal(&count, &constant_word(15, 4));
    let with = |clauses: &[[Bit; 2]]| Facts {
        clauses: clauses.iter().map(|clause| clause.to_vec()).collect(),
        ..Facts::none(&circuit)
    };
    let not_12 = [!count[3], !count[2]];
    let not_10 = [!count[3], !count[1]];
    let not_9 = [!count[3], !count[0]];

    assert!(is_accepted(&circuit, target, &with(&[not_12, not_10]), 0));
    for damaged in [
        &[][..],
        &[not_12],
        &[not_12, not_10, not_9],
        &[[count[0]; 2], [!count[0]; 2]],
    ] {
        assert!(!is_accepted(&circuit, target, &with(damaged), 0));
    }
}

#[test]
fn a_run_is_shortest_and_has_no_needless_input() {
    let (mut circuit, count) = counter(8, 200);
    let target = circuit.gates.equal(&count, &constant_word(40, 8));

    let mut run = vec![vec![true, false]; 40];
    run.push(vec![false, false]);
    let answer = Prover::new(&circuit, &[], &Limits::default()).reach(target, None);
    assert_eq!(answer, Answer::Run(run));
}

#[test]
fn a_hard_hint_does_not_stall_a_proof() {
    let (mut circuit, count) = counter(48, 1_000_000_000_000);
    let bound = constant_word(1_000_000_000_001, 48);
    let useful = circuit.gates.less(&count, &bound, false);
    let hard = !hard_bit(&mut circuit, &count[..20], &count[20..40]);

    let mut prover = Prover::new(&circuit, &[hard, !count[1], useful], &Limits::default());
    assert_eq!(prover.reach(count[47], Some(2_000)), Answer::Never);
}

#[test]
fn products_are_compared_in_the_case_that_matters() {
    for (bits, is_swapped) in [(32, false), (8, true)] {
        let mut circuit = Circuit::default();
        let [is_asked, is_other] = [(); 2].map(|()| circuit.input());
        let words = [(); 4].map(|()| circuit.input_word(bits));
        let [a, b, old_a, old_b] = words.map(|word| resized(&word, 32, false));

        let gates = &mut circuit.gates;
        let [one, other] = [is_asked, gates.or(is_asked, is_other)].map(|is_read| {
            let a = gates.choose_word(is_read, &a, &old_a);
            let b = gates.choose_word(is_read, &b, &old_b);
            if is_swapped && is_read == is_asked {
                gates.product(&b, &a)
            } else {
                gates.product(&a, &b)
            }
        });
        let are_equal = gates.equal(&one, &other);
        let target = gates.and(is_asked, !are_equal);

        let mut prover = Prover::new(&circuit, &[], &Limits::default());
        assert_eq!(prover.reach(target, Some(400)), Answer::Never);
    }
}

#[test]
fn a_small_effort_ends_a_search_that_can_be_taken_up_again() {
    let (mut circuit, count) = counter(8, 200);
    let target = circuit.gates.equal(&count, &constant_word(100, 8));
    let limits = Limits::default();
    let mut prover = Prover::new(&circuit, &[], &limits);

    let first = prover.reach(target, Some(3));
    assert!(matches!(
        first,
        Answer::Undecided {
            depth: 1..100,
            limit: None
        }
    ));
    assert!(limits.monitor.depth() > 0);
    assert_eq!(
        Prover::new(&circuit, &[], &limits).reach(target, Some(3)),
        first
    );
    assert!(matches!(prover.reach(target, None), Answer::Run(run) if run.len() == 101));
}

#[test]
fn limits_end_a_hard_question() {
    let (circuit, target) = hard_problem();
    let undecided = |limit| Answer::Undecided { depth: 0, limit };
    let answer = |limits: &Limits, effort| Prover::new(&circuit, &[], limits).reach(target, effort);

    assert_eq!(is_satisfiable(&circuit.gates, target, 100), None);
    assert_eq!(answer(&Limits::default(), Some(20)), undecided(None));

    let soon = Limits::default().within(Duration::from_millis(50));
    assert_eq!(answer(&soon, None), undecided(Some(Limit::Timeout)));

    let small = Limits {
        max_memory: Some(1 << 20),
        ..Limits::default()
    };
    assert_eq!(answer(&small, None), undecided(Some(Limit::Memory)));

    let cancelled = Limits::default();
    cancelled.monitor.cancel();
    assert_eq!(answer(&cancelled, None), undecided(Some(Limit::Cancelled)));
}
