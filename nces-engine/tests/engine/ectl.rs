//! The grammar, the verdicts and the witnesses of eCTL.

use fastrand::Rng;
use nces_engine::{Checker, Formula, Limit, Limits, Net, Origin, Run};

use crate::naive::{Naive, Set, State};
use crate::random::pick;
use crate::{at_most, flat, machine, random};

fn holds(net: &Net, text: &str) -> bool {
    let formula = Formula::parse(text, net).unwrap_or_else(|error| panic!("{text}: {error}"));
    Checker::new(net, &Limits::default())
        .check(&formula)
        .unwrap()
}

fn witness(net: &Net, text: &str) -> (Vec<String>, Option<usize>) {
    let run: Run = Checker::new(net, &Limits::default())
        .witness(&Formula::parse(text, net).unwrap())
        .unwrap()
        .unwrap();
    (
        run.steps
            .iter()
            .map(|step| net[step.fired[0]].name.clone())
            .collect(),
        run.loop_start,
    )
}

/// From `a` either a loop through `b` and `c`, or the deadlock `end`.
fn loop_or_end() -> Net {
    flat(machine(
        &["a"],
        &[
            "a -in@2-> b",
            "b -on@1-> c",
            "c -back-> b",
            "a -out@2-> end",
        ],
    ))
}

#[test]
fn every_spelling_of_the_grammar_is_read() {
    let net = loop_or_end();
    let true_ones = [
        "T",
        "TRUE",
        "-F",
        "!FALSE",
        "NOT NOT T",
        "p1 & ~p2",
        "p1 ^ T",
        "F V T",
        "F v T",
        "F | T",
        "F IMPL F",
        "F -> F",
        "F EQUIV F",
        "T <-> T <-> T",
        "m(1)=1",
        "m(p1)>=1",
        "m('a')#0",
        "m(p\"a\")<>0",
        "m(p1)!=2",
        "0<m(p1)<=1<oo",
        "m(p1)+m(p2)+1=2",
        "m(p1)<o",
        "\"a\"",
        "EF end",
        "EFdeadlock",
        "AGEF(p3|p4)",
        "E 1 X p2",
        "E t1 X p2",
        "A t\"out\" X p4",
        "E T X T",
        "A F X F",
        "A F G p1",
        "E F F p1",
        "NOT EF F",
        "E F [p2 U p1]",
        "E -t1 & -t2 F deadlock",
        "EF[3,3] p3",
        "EF[3,o] p3",
        "E[p1 U[2,2] p2]",
        "A[p1 B p2]",
        "ag (end -> deadlock) and true",
        "u(p1)=0",
        "EF u(\"b\")=0",
    ];
    true_ones
        .into_iter()
        .for_each(|text| assert!(holds(&net, text), "{text}"));
    for text in [
        "EF[0,1] p2",
        "AF deadlock",
        "AX[0,1] T",
        "E[p2 B p1]",
        "1<m(p1)<oo",
        "A t1 G p1",
    ] {
        assert!(!holds(&net, text), "{text}");
    }
}

#[test]
fn reading_a_clock_raises_its_cap() {
    let net = flat(machine(
        &["a", "idle"],
        &["a -tick@3-> a", "nothing -never-> idle"],
    ));
    assert!(holds(&net, "EF u(\"idle\") = 30"));
    assert!(!holds(&net, "EF u(\"idle\") = 31"));
    assert!(holds(&net, "EF u(\"idle\") = m(\"a\") + 5"));
}

#[test]
fn a_bad_formula_names_its_column_and_the_nearest_name() {
    let net = loop_or_end();
    let error = Formula::parse("EF m(\"emd\") = 1", &net).unwrap_err();
    assert_eq!(
        error.to_string(),
        "column 6: there is no place named `emd`\n  help: did you mean `end`?"
    );
    for text in [
        "",
        "EF",
        "p9",
        "p0",
        "E t9 X T",
        "(T",
        "T T",
        "EF[3,2] T",
        "P1",
        "\"a",
        "99999999999999999999",
        &"(".repeat(100_000),
    ] {
        assert!(Formula::parse(text, &net).is_err(), "{text}");
    }
}

#[test]
fn a_file_may_have_comments_and_definitions() {
    let net = loop_or_end();
    let lines = Formula::parse_lines(
        "# note\n\nP1 := p2 | p3\nEF P1\nEF ?",
        &Origin::default(),
        &net,
    );
    assert_eq!(
        Checker::new(&net, &Limits::default()).check(lines[0].1.as_ref().unwrap()),
        Ok(true)
    );
    assert_eq!(lines[1].1.as_ref().unwrap_err().origin().line(), Some(5));
}

#[test]
fn witnesses_are_shortest_and_liveness_gives_a_loop() {
    let net = loop_or_end();
    let run = |names: &[&str], loop_start| {
        (
            names.iter().map(|name| name.to_string()).collect(),
            loop_start,
        )
    };
    assert_eq!(witness(&net, "AG NOT c"), run(&["in", "on"], None));
    assert_eq!(witness(&net, "AF end"), run(&["in", "on", "back"], Some(1)));
    assert_eq!(
        witness(&net, "AG (c -> AF end)"),
        run(&["in", "on", "back", "on"], Some(2))
    );
    assert_eq!(witness(&net, "AF c"), run(&["out"], None));
    assert_eq!(
        witness(&net, "EF[4,4] c"),
        run(&["in", "on", "back", "on"], None)
    );
}

#[test]
fn a_limit_gives_no_verdict_but_a_violation_before_it_counts() {
    let mut module = machine(&["source"], &["source -more-> pile"]);
    module.arcs.push(nces_engine::module::Arc::new(
        nces_engine::module::ArcKind::Flow,
        "more",
        "source",
    ));
    let net = flat(module);
    let check =
        |text| Checker::new(&net, &at_most(100)).check(&Formula::parse(text, &net).unwrap());
    assert_eq!(check("AG m(\"pile\") < 50"), Ok(false));
    assert!(matches!(
        check("AG m(\"pile\") < 5000"),
        Err(Limit::States | Limit::Unbounded(_))
    ));
    assert!(check("AG EF source").is_err());
}

/// Makes random formulas, and evaluates them by iterating over states and elapsed times.
struct Evaluator {
    states: Vec<State>,
    edges: Vec<Vec<(u64, Set, usize)>>,
    rng: Rng,
}

impl Evaluator {
    const HORIZON: u64 = 9;

    fn formula(&mut self, depth: u8) -> (String, Vec<bool>) {
        if depth == 0 {
            let (place, least) = (self.rng.usize(..2), self.rng.u32(1..=2));
            let negated = self.rng.bool();
            let text = format!(
                "m(p{}){}{least}",
                place + 1,
                if negated { "<" } else { ">=" }
            );
            return (
                text,
                self.states
                    .iter()
                    .map(|state| (state[place].0 >= least) != negated)
                    .collect(),
            );
        }
        let ((first_text, first), (goal_text, goal)) =
            (self.formula(depth - 1), self.formula(depth - 1));
        let (all, (steps_text, wanted)) = (
            self.rng.bool(),
            pick(
                &mut self.rng,
                &[("", None), ("", None), ("t1", Some(1)), ("NOT t1", Some(0))],
            ),
        );
        let (low, width) = (
            pick(&mut self.rng, &[0, 0, 1, 2, 4]),
            pick(&mut self.rng, &[None, None, Some(0), Some(3)]),
        );
        let interval = format!(
            "[{low},{}]",
            width.map_or("oo".into(), |width| (low + width).to_string())
        );
        let within = |time: u64| time >= low && width.is_none_or(|width| time <= low + width);
        let kept = |state: usize| {
            self.edges[state]
                .iter()
                .filter(move |(_, step, _)| wanted.is_none_or(|wanted| step & 1 == wanted))
        };
        let head = format!("{} {steps_text}", if all { "A" } else { "E" });
        if self.rng.u8(..4) == 0 {
            let good = |&(delay, _, target): &(u64, Set, usize)| within(delay) && goal[target];
            let values = (0..goal.len()).map(|state| {
                if all {
                    kept(state).all(good)
                } else {
                    kept(state).any(good)
                }
            });
            return (
                format!("{head} X{interval} ({goal_text})"),
                values.collect(),
            );
        }
        let mut reached: Vec<Vec<bool>> = (0..=Self::HORIZON)
            .map(|time| goal.iter().map(|&goal| goal && within(time)).collect())
            .collect();
        loop {
            let before = reached.clone();
            for (time, layer) in reached.iter_mut().enumerate() {
                let good = |&(delay, _, target): &(u64, Set, usize)| {
                    before[Self::HORIZON.min(time as u64 + delay) as usize][target]
                };
                for (state, value) in layer.iter_mut().enumerate() {
                    *value |=
                        first[state] && kept(state).any(good) && (!all || kept(state).all(good));
                }
            }
            if reached == before {
                return (
                    format!("{head} [{first_text} U{interval} {goal_text}]"),
                    reached.swap_remove(0),
                );
            }
        }
    }
}

#[test]
fn the_checker_agrees_with_plain_iteration_and_its_witnesses_are_runs() {
    let mut true_ones = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let net = flat(random::module(&mut rng));
        let (states, edges) = Naive::new(&net).graph();
        let (mut evaluator, mut checker) = (
            Evaluator { states, edges, rng },
            Checker::new(&net, &Limits::default()),
        );
        for depth in [1, 1, 1, 2, 2] {
            let (text, values) = evaluator.formula(depth);
            let formula = Formula::parse(&text, &net).unwrap();
            assert_eq!(
                checker.check(&formula),
                Ok(values[0]),
                "seed {seed}: {text}"
            );
            true_ones += usize::from(values[0]);
            let run = checker.witness(&formula).unwrap();
            assert_eq!(
                run.is_some(),
                text.starts_with('E') == values[0],
                "seed {seed}: {text}"
            );
            let Some(run) = run else { continue };
            let states: Vec<_> = std::iter::once(&run.start)
                .chain(run.steps.iter().map(|step| &step.state))
                .collect();
            assert!(
                run.steps
                    .iter()
                    .zip(&states)
                    .all(|(step, from)| net.steps_from(from, usize::MAX).contains(step)),
                "seed {seed}: {text}"
            );
            assert!(
                run.loop_start
                    .is_none_or(|first| states[first] == run.end() && first < run.steps.len()),
                "seed {seed}: {text}"
            );
        }
    }
    assert!((300..1_700).contains(&true_ones));
}
