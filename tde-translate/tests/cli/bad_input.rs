//! Bad input gets its file, line and cause, and status 2.

use crate::{Project, before, pulse, trigger};

fn model() -> Project {
    Project::new().model(
        &["Ready"],
        &["Ready -Start-> Busy", "Busy -Done-> Ready"],
        "",
    )
}

fn assert_refused(attributes: &str, lines: &[&str], line: usize, words: &str) {
    let answer = model().diagram(attributes, lines).check();
    assert_eq!(
        (answer.status, answer.field("verdict")),
        (2, "error".into()),
        "{words}"
    );
    assert!(
        answer.err.contains(&format!("d.tde:{line}: ")) && answer.err.contains(words),
        "{words}: {}",
        answer.err
    );
}

#[test]
fn a_typo_gets_the_nearest_name() {
    assert_refused(
        "",
        &[r#"<Signal name="Redy" kind="condition" initial="one"/>"#],
        2,
        "did you mean `Ready`?",
    );
    assert_refused(
        "",
        &[r#"<Singal name="Ready"/>"#],
        2,
        "did you mean `Signal`?",
    );
    assert_refused(r#"clam="possible""#, &[], 1, "did you mean `claim`?");
    assert_refused(r#"claim="posible""#, &[], 1, "did you mean `possible`?");
    assert_refused(
        "",
        &[r#"<Signal name="Ready" kind="condition" initial="stabel"/>"#],
        2,
        "did you mean `stable`?",
    );
    assert_refused(
        "",
        &[&pulse("Start", ""), &before("Start", "Strat", "")],
        3,
        "did you mean `Start`?",
    );
    assert_refused(r#"model="n.xml""#, &[], 1, "did you mean `m.xml`?");
}

#[test]
fn a_lane_must_suit_its_signal() {
    assert_refused("", &[&pulse("Ready", "")], 2, "is of the kind condition");
    assert_refused(
        "",
        &[r#"<Signal name="Ready" kind="condition" initial="2"/>"#],
        2,
        "is never 2",
    );
    assert_refused(
        "",
        &[r#"<Signal name="Ready" initial="one"/>"#; 2],
        3,
        "two `then` lanes",
    );
    assert_refused(
        "",
        &[r#"<Signal name="Ready" initial="one" notPort="Busy"/>"#],
        2,
        "joins two condition inputs",
    );
}

#[test]
fn orders_that_contradict_are_refused_with_their_changes() {
    let start = pulse("Start", "");
    let done = pulse("Done", "");
    let order = |op| format!(r#"<Order first="Start" op="{op}" second="Done"/>"#);
    let lane = |changes| format!(r#"<Signal name="Busy" initial="zero">{changes}</Signal>"#);
    assert_refused(
        "",
        &[
            &start,
            &done,
            &order("before"),
            &before("Done", "Start", ""),
        ],
        4,
        "`Start` (Start occurs) and `Done` (Done occurs) is a cycle",
    );
    assert_refused(
        "",
        &[&start, &done, &order("before"), &order("with")],
        4,
        "is a cycle",
    );
    assert_refused(
        "",
        &[&start, &done, &order("with"), &order("apart")],
        5,
        "both together and apart",
    );
    assert_refused(
        "",
        &[
            &start,
            &lane(r#"<Change id="Done" to="any"/>"#),
            &order("apart"),
        ],
        4,
        "needs exact changes",
    );
}

#[test]
fn misplaced_phases_and_impossible_settings_are_refused_with_their_changes() {
    let start = pulse("Start", "");
    let done = pulse("Done", "");
    let lane = |changes| format!(r#"<Signal name="Busy" initial="zero">{changes}</Signal>"#);
    assert_refused(
        "",
        &[&lane(r#"<Change id="x" to="any" phase="pre"/>"#)],
        2,
        "not an exact change",
    );
    assert_refused(
        "",
        &[&lane(
            r#"<Change id="x" to="one"/><Change id="y" to="zero" phase="pre"/>"#,
        )],
        2,
        "not the first change",
    );
    assert_refused(
        "",
        &[&lane(
            r#"<Change id="x" to="one" phase="post"/><Change id="y" to="zero"/>"#,
        )],
        2,
        "not the last change",
    );
    assert_refused(
        "",
        &[
            &start,
            &trigger("Done"),
            r#"<Order first="Start" op="before" second="Done"/>"#,
        ],
        4,
        "nothing can come before the trigger",
    );
    assert_refused(
        "",
        &[
            &start,
            &done,
            &before("Start", "Done", r#"min="3" max="2""#),
        ],
        4,
        "cannot all be met",
    );
    assert_refused(
        r#"start="initial""#,
        &[&trigger("Done")],
        2,
        "cannot be a trigger",
    );
    assert_refused(
        r#"end="hold" claim="possible""#,
        &[&start],
        1,
        "has no meaning",
    );
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let project = model()
        .diagram("", &[&trigger("Start"), &pulse("Done", "")])
        .file("a.tde", "<Timing");
    let answer = project.run("check . --json");
    assert_eq!(
        (
            answer.status,
            answer.field("verdict"),
            &answer.json()["results"][1]["verdict"]
        ),
        (2, "error".into(), &"holds".into())
    );
    assert_eq!(Project::new().run("check .").status, 2);
    assert_eq!(
        project.run("ctl m.xml EF( EF(p1) --json").json()["results"][1]["verdict"],
        "holds"
    );
}

#[test]
fn an_export_is_never_written_over_its_input() {
    let project = model().diagram("", &[&trigger("Start")]);
    std::fs::rename(project.path("m.xml"), project.path("composite.xml")).unwrap();
    let answer = project.run("translate d.tde --model composite.xml -o .");
    assert!(
        answer.status == 2
            && answer.err.contains("is an input")
            && !project.path("composite.ctl").exists()
    );
}

#[test]
fn a_file_in_the_wrong_place_gets_the_right_command() {
    let bare = r#"<TimingDiagram><Signal name="a" initial="0"/></TimingDiagram>"#;
    let project = crate::saved_forms::project().file("bare.tde", bare);

    for (command, remedy) in [
        ("check d.tde l.csv", "--trace l.csv"),
        ("check d.tde l.vcd", "--trace l.vcd"),
        ("check d.tde --model l.csv", "--trace l.csv"),
        ("check bare.tde", "--trace FILE"),
        ("check sub/m.xml", "tde explore sub/m.xml"),
        ("check b.fbt", "--model b.fbt"),
        ("check n.pnt", "tde explore n.pnt"),
        ("explore d.tde", "tde check d.tde"),
        ("ctl d.tde TRUE", "tde check d.tde"),
        ("ctl sub/m.xml f.ctl", "--file f.ctl"),
        ("explore sub/m.xml --lib absent", "--lib starts from"),
        ("explore b.fbt --lib absent", "--lib starts from"),
        (
            "explore b.fbt --lib n.pnt",
            "the folder that this file is in",
        ),
    ] {
        let answer = project.run(command);
        let help = answer.err.split_once("help: ").unwrap_or_default().1;
        assert!(
            answer.status == 2 && help.contains(remedy),
            "{command}: {}",
            answer.err
        );
    }
}

#[test]
fn the_spelling_of_another_language_gets_this_one() {
    for (formula, remedy) in [
        ("Ready=>Busy", "`->`"),
        ("Ready<=>Busy", "`<->`"),
        ("AF[0,500ms]Busy", "not 500ms"),
    ] {
        let answer = model().run(&format!("ctl m.xml {formula}"));
        assert!(
            answer.status == 2 && answer.err.contains(remedy),
            "{formula}: {}",
            answer.err
        );
    }

    for (bound, remedy) in [
        ("30 sec", "write 30s"),
        ("2 Minutes", "write 2m"),
        ("500ms", "number with no unit"),
    ] {
        let order = before("Start", "Done", &format!(r#"max="{bound}""#));
        assert_refused(
            "",
            &[&trigger("Start"), &pulse("Done", ""), &order],
            4,
            remedy,
        );
    }
}
