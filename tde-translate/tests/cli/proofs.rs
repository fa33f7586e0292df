//! Checks and comparisons for all values of wide inputs.

use crate::run_time::{basic, ports};
use crate::{Project, before, pulse, repository, tde_in};

const ANSWER: &str = r#"<Signal name="CNF" kind="event" initial="maybe"><Change id="done" to="always" phase="pre"/></Signal>"#;

fn block(inputs: &str, outputs: &str, algorithm: &str) -> String {
    let names = |declared: &str| {
        let names = declared.split(' ').map(|it| it.split(':').next().unwrap());
        names.collect::<Vec<_>>().join(",")
    };
    let [request, answer] = [
        format!("REQ:{}", names(inputs)),
        format!("CNF:{}", names(outputs)),
    ];
    basic(
        "B",
        &ports([&request, &answer, inputs, outputs]),
        &[("REQ", algorithm, "CNF")],
    )
}

fn diagram(settings: &str, lines: &str) -> String {
    format!(r#"<TimingDiagram version="2" model="b.fbt" {settings}>{lines}</TimingDiagram>"#)
}

/// With each answer of the block, `expression` is true.
fn answering(block: String, settings: &str, expression: &str) -> Project {
    let lines = format!(
        r#"{ANSWER}<Signal name="Right" expr="{expression}" initial="any"><Change id="right" to="one"/></Signal>
        <Order first="done" op="with" second="right"/>"#
    );
    Project::new()
        .file("b.fbt", block)
        .file("d.tde", diagram(settings, &lines))
}

#[test]
fn the_one_pair_that_overflows_is_found() {
    let answer = tde_in(
        &repository(),
        "check specs/blocks/distance-adds-up.tde --model samples/blocks/TravelNarrow.fbt",
    );
    assert_eq!(answer.status, 1, "{}", answer.out);
    assert!(
        answer.out.contains("65536") && answer.out.contains("-32768"),
        "{}",
        answer.out
    );
}

#[test]
fn a_counterexample_has_the_plainest_value_and_leaves_other_inputs_alone() {
    let project = answering(
        block("N:LINT M:LINT", "Q:BOOL", "Q := N > 1000000;"),
        "",
        "NOT Q",
    );
    let answer = project.run("check d.tde");
    assert_eq!(answer.status, 1, "{}", answer.out);
    assert!(
        answer.out.contains("N := 1000001") && !answer.out.contains("M :="),
        "{}",
        answer.out
    );
    assert_eq!(answer.out.matches("input REQ").count(), 1, "{}", answer.out);
}

#[test]
fn reals_are_rounded_as_the_processor_does() {
    let adds_one = || block("X:REAL", "Y:REAL", "Y := X + 1.0;");
    assert_eq!(
        answering(adds_one(), "", "Y >= X")
            .run("check d.tde --strict")
            .status,
        0
    );
    assert_eq!(
        answering(adds_one(), "", "Y > X").run("check d.tde").status,
        1
    );
}

#[test]
fn a_fault_at_run_time_leaves_no_verdict() {
    let divides = block("N:DINT", "Q:DINT", "Q := 100 / (N - 123456);");
    let answer = answering(divides, "", "Q &lt;= 100").run("check d.tde");
    assert_eq!(answer.status, 3, "{}", answer.out);
    assert!(
        answer.out.contains("123456") && answer.out.contains("zero"),
        "{}",
        answer.out
    );
}

#[test]
fn the_prover_decides_vacuity_and_each_claim() {
    let doubles = || block("N:DINT", "Q:DINT", "Q := N + N;");
    let when = |level: u32| {
        format!(
            r#"<Signal name="Q" role="if" initial="0"><Change to="{level}" phase="pre"/></Signal>"#
        )
    };

    for (claim, level, verdict) in [
        ("possible", 123_456, "holds"),
        ("possible", 123_457, "violated"),
        ("forbidden", 123_456, "violated"),
        ("forbidden", 123_457, "holds"),
        ("required", 123_457, "vacuous"),
    ] {
        let text = diagram(&format!(r#"claim="{claim}""#), &when(level));
        let answer = Project::new()
            .file("b.fbt", doubles())
            .file("d.tde", text)
            .run("check d.tde --json");
        assert_eq!(answer.field("verdict"), verdict, "{claim} {level}");
        assert_eq!(answer.field("engine"), "symbolic");
    }
}

#[test]
fn an_answer_that_one_value_holds_back_is_missed() {
    let lines =
        pulse("REQ", r#"phase="pre" then="maybe""#) + &pulse("CNF", "") + &before("REQ", "CNF", "");
    let run = |algorithm: &str| {
        let project = Project::new().file("b.fbt", block("N:DINT", "Q:DINT", algorithm));
        project
            .file("d.tde", diagram("", &lines))
            .run("check d.tde")
    };

    assert_eq!(run("Q := N;").status, 0);
    let hangs = run("WHILE N = 987654 DO Q := 1; END_WHILE;");
    assert_eq!(hangs.status, 1, "{}", hangs.out);
    assert!(
        hangs.out.contains("987654") && hangs.err.contains("never comes to rest"),
        "{}{}",
        hangs.out,
        hangs.err
    );
}

#[test]
fn versions_are_compared_for_all_values() {
    let larger = |algorithm| block("A:DINT B:DINT", "Q:DINT", algorithm);
    let project = Project::new()
        .file("old.fbt", larger("Q := MAX(A, B);"))
        .file(
            "tidy.fbt",
            larger("IF B >= A THEN Q := B; ELSE Q := A; END_IF;"),
        )
        .file(
            "wraps.fbt",
            larger("Q := A - B; IF Q > 0 THEN Q := A; ELSE Q := B; END_IF;"),
        );

    assert_eq!(project.run("diff old.fbt tidy.fbt").status, 0);
    let different = project.run("diff old.fbt wraps.fbt -o d.tde");
    assert_eq!(
        (different.status, different.err.as_str()),
        (1, ""),
        "{}",
        different.out
    );
    assert_eq!(project.run("check d.tde").status, 1);
    assert_eq!(project.run("check d.tde --model old.fbt").status, 0);
}

#[test]
fn versions_that_read_other_bits_of_an_input_can_be_alike() {
    let gives = |algorithm| block("N:USINT", "Q:USINT", algorithm);
    let project = Project::new()
        .file("old.fbt", gives("Q := 1;"))
        .file("new.fbt", gives("Q := N / 3 * 3 + N MOD 3 - N + 1;"));

    for engine in ["explicit", "symbolic"] {
        let answer = project.run(&format!("diff old.fbt new.fbt --engine {engine}"));
        assert_eq!(answer.status, 0, "{engine}: {}", answer.out);
    }
}

#[test]
fn a_translation_has_the_circuit() {
    let project = answering(block("N:DINT", "Q:BOOL", "Q := N > 5;"), "", "NOT Q");
    assert_eq!(project.run("translate d.tde -o out").status, 0);

    let circuit = std::fs::read(project.path("out/safety.aig")).unwrap();
    let header = String::from_utf8_lossy(circuit.split(|&byte| byte == b'\n').next().unwrap());
    let counts: Vec<usize> = header
        .split(' ')
        .skip(1)
        .map(|count| count.parse().unwrap())
        .collect();
    assert!(
        header.starts_with("aig ") && counts[1] >= 32 && counts[3] == 1,
        "{header}"
    );
}
