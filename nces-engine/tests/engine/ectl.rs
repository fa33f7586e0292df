//! The grammar, the verdicts and the witnesses of eCTL.

use nces_engine::{Checker, Formula, Limit, Limits, Net, Origin, Run};

use crate::{at_most, flat, machine};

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
    for text in true_ones {
        assert!(holds(&net, text), "{text}");
    }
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
