//! Passes that mislead.

use crate::{Project, before, pulse, trigger};

/// The diagram passes with one warning, which has these words, and fails under `--strict`.
fn assert_misleads(project: &Project, words: &str) {
    let answer = project.check();
    let warnings = answer.field("warnings");
    assert_eq!(
        (answer.status, warnings.as_array().unwrap().len()),
        (0, 1),
        "{}",
        answer.out
    );
    assert!(
        warnings[0].as_str().unwrap().contains(words) && answer.err.contains(words),
        "{warnings}"
    );
    assert_eq!(project.run("check d.tde --strict").status, 1);
}

fn assert_clean(project: &Project) {
    let answer = project.run("check d.tde --strict");
    assert_eq!(
        (answer.status, answer.err.as_str()),
        (0, ""),
        "{}",
        answer.out
    );
}

fn a_then_b() -> Project {
    Project::new().model(&["p"], &["p -A-> q", "q -B-> r", "z -C-> z"], "")
}

#[test]
fn a_vacuous_diagram_says_how_far_it_got() {
    let project = a_then_b().diagram(
        r#"progress="none""#,
        &[
            &trigger("A"),
            &pulse("B", ""),
            &pulse("C", ""),
            &before("A", "B", ""),
            &before("B", "C", ""),
        ],
    );
    assert_eq!(project.check().field("verdict"), "vacuous");
    assert_misleads(
        &project,
        r#"as far as "B occurs", but none gets past "C occurs""#,
    );
}

#[test]
fn a_forbidden_diagram_that_never_starts() {
    assert_misleads(
        &a_then_b().diagram(r#"claim="forbidden""#, &[&trigger("C")]),
        "never even starts",
    );
    assert_clean(&a_then_b().diagram(r#"claim="forbidden""#, &[&trigger("B"), &pulse("A", "")]));
}

#[test]
fn a_plain_never_is_meant_not_to_start() {
    let both =
        ["a", "b"].map(|name| format!(r#"<Signal name="{name}" kind="condition" initial="one"/>"#));
    let project = Project::new().model(&["a"], &["a -go-> b"], "");
    assert_clean(&project.diagram(r#"claim="forbidden""#, &[&both[0], &both[1]]));
}

#[test]
fn a_diagram_that_finishes_as_soon_as_it_starts() {
    let lines = [
        &*trigger("A"),
        r#"<Signal name="C" kind="event" initial="noevent"/>"#,
    ];
    assert_misleads(&a_then_b().diagram("", &lines), r#"end="hold""#);
    assert_clean(&a_then_b().diagram(r#"end="hold""#, &lines));
}

#[test]
fn an_interval_of_which_only_the_start_is_tried() {
    let project = |attributes| {
        Project::new()
            .model(&["p"], &["p -A-> q", "q -B@1;3-> r"], "")
            .diagram(attributes, &[&trigger("A"), &pulse("B", "")])
    };
    assert_misleads(&project(""), "ultimo");
    assert_clean(&project(r#"timing="earliest""#));
}

#[test]
fn a_loop_that_stops_time() {
    let lines = [trigger("A"), pulse("B", ""), before("A", "B", r#"max="9""#)];
    let project = |spin| {
        Project::new()
            .model(&["p"], &["p -A-> q", "q -B-> r", spin], "")
            .diagram("", &lines.each_ref().map(String::as_str))
    };
    assert_misleads(&project("r -spin-> r"), "time never passes");
    assert_clean(&project("r -spin@1;1-> r"));
}

#[test]
fn priorities_that_lock_the_inputs_out() {
    let project = |priority| {
        let more = format!(
            r#"<evarc StartPoint="In" EndPoint="A"/><trans Name="spin" Priority="{priority}"/><condarc StartPoint="r" EndPoint="spin"/>"#
        );
        Project::new()
            .model(&["p"], &["p -A-> q", "q -B-> r"], &more)
            .diagram("", &[&trigger("A"), &pulse("B", "")])
    };
    assert_misleads(&project(1), "keep the inputs from ever changing");
    assert_clean(&project(0));
}
