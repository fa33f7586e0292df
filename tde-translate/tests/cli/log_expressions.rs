//! Expression lanes, captured values and parameters on recorded logs.

use serde_json::{Value, json};

use crate::{Answer, Project, before};

const UP: &str = r#"<Signal name="CU" kind="event" role="if" initial="noevent"><Change id="up" to="always" phase="pre" then="maybe"/></Signal>"#;
const WITH_UP: &str = r#"<Order first="up" op="with" second="ok"/>"#;

fn diagram(attributes: &str, lines: &[&str]) -> Project {
    let lines = lines.join("\n");
    let text = format!("<TimingDiagram version=\"2\" {attributes}>\n{lines}\n</TimingDiagram>");
    Project::new().file("d.tde", text)
}

fn always_lane(name: &str, expression: &str) -> String {
    format!(r#"<Signal name="{name}" kind="condition" expr="{expression}" initial="one"/>"#)
}

fn always(expression: &str) -> Project {
    diagram(
        r#"start="initial" end="hold""#,
        &[&always_lane("Good", expression)],
    )
}

/// A lane whose change `ok` is to the expression being true.
fn comes_true(expression: &str) -> String {
    format!(
        r#"<Signal name="Good" kind="condition" expr="{expression}" initial="any"><Change id="ok" to="one"/></Signal>"#
    )
}

fn judge(project: &Project, log: &str) -> Answer {
    std::fs::write(project.path("log"), log).unwrap();
    project.run("check d.tde --trace log --json")
}

#[track_caller]
fn assert_verdict(project: &Project, log: &str, verdict: &str, words: &str) {
    let answer = judge(project, log);
    let told = format!("{}{}", answer.out, answer.err);
    assert_eq!(answer.field("verdict"), verdict, "{told}");
    assert!(told.contains(words), "{told}");
}

/// A block that gives `N + 1` on `REQ`, and ignores `N` on `PEEK`.
const BLOCK: &str = r#"<FBType Name="B"><InterfaceList>
<EventInputs><Event Name="REQ"><With Var="N"/></Event><Event Name="PEEK"/></EventInputs>
<EventOutputs><Event Name="CNF"><With Var="OUT"/></Event></EventOutputs>
<InputVars><VarDeclaration Name="N" Type="USINT" InitialValue="7"/></InputVars>
<OutputVars><VarDeclaration Name="OUT" Type="USINT"/></OutputVars></InterfaceList>
<SimpleFB><Algorithm Name="REQ"><ST>OUT := N + 1;</ST></Algorithm><Algorithm Name="PEEK"><ST>;</ST></Algorithm></SimpleFB></FBType>"#;

#[test]
fn reals_are_read_exactly_from_a_table_and_from_a_dump() {
    let project = always("Level &lt;= 12.1");
    assert_verdict(
        &project,
        "time,Level,Note\n0,3,a\n1,12.1,b\n2,,c\n",
        "holds",
        "",
    );
    assert_verdict(
        &project,
        "time;Level\n0;3\n1;12,100000000000001\n",
        "violated",
        "Level is 12.100000000000001",
    );

    let dump = |last: &str| {
        format!("$var real 64 ! Level $end $enddefinitions $end\n#0\nr0.5 !\n#1\nr{last} !\n")
    };
    assert_verdict(&project, &dump("12.1"), "holds", "");
    assert_verdict(&project, &dump("13"), "violated", "Level is 13.0");
    assert_verdict(
        &project,
        &dump("nan"),
        "unknown",
        "`Level` has no value that is a number",
    );
}

#[test]
fn whole_numbers_with_a_decimal_mark_are_reals_unless_an_integer_is_needed() {
    let project = always("Run AND Level / 2 > 6");
    assert_verdict(&project, "time,Run,Level\n0,1.0,13.0\n", "holds", "");
    assert_verdict(&project, "time,Run,Level\n0,1,13\n", "violated", "");
}

#[test]
fn a_real_may_have_a_lane_too_while_it_is_whole() {
    let lane = r#"<Signal name="Level" kind="condition" initial="any"/>"#;
    let project = diagram(
        r#"start="initial" end="hold""#,
        &[lane, &always_lane("Good", "Level > 2.5")],
    );
    assert_verdict(
        &project,
        "time,Level\n0,3\n1,2\n2,0.5\n",
        "violated",
        "Level is 2.0",
    );
    assert_verdict(&project, "time,Level\n0,3\n1,3.5\n", "unknown", "log:3");
}

#[test]
fn a_gap_in_a_reading_or_a_division_by_zero_ends_the_judging() {
    let project = always("A / B = 2");
    assert_verdict(
        &project,
        "time,A,B\n0,4,2\n1,4,x\n2,4,1\n",
        "unknown",
        "`B` has no value",
    );
    assert_verdict(
        &project,
        "time,A,B\n0,4,2\n1,4,0\n2,4,2\n",
        "unknown",
        "`Good` divides by zero at step 1",
    );
    assert_verdict(&project, "time,A,B\n0,4,2\n1,4,1\n2,4,0\n", "violated", "");

    for claim in ["forbidden", "possible"] {
        let project = diagram(
            &format!(r#"claim="{claim}""#),
            &[&always_lane("Good", "A / B = 2")],
        );
        assert_verdict(
            &project,
            "time,A,B\n0,4,1\n1,4,0\n",
            "unknown",
            "divides by zero",
        );
    }
}

#[test]
fn what_the_log_lacks_is_an_error_with_a_remedy() {
    for (expression, remedy) in [
        ("Levl > 1", "did you mean `Level`?"),
        ("m(Level) > 1", "record the tokens"),
        ("SAMPLED(Level) > 1", "--model"),
    ] {
        assert_verdict(&always(expression), "time,Level\n0,2\n", "error", remedy);
    }
    let log = "time,p,m(Plant.p),SAMPLED(p)\n0,1,2,3\n";
    assert_verdict(&always("m(Plant.p) + SAMPLED(p) = 5 * p"), log, "holds", "");
}

#[test]
fn a_sampled_value_is_derived_from_the_with_lists() {
    let lane = always_lane("Good", "Seen = SAMPLED(N)");
    let project =
        diagram(r#"model="b.fbt" start="initial" end="hold""#, &[&lane]).file("b.fbt", BLOCK);

    let log = "time,REQ,PEEK,N,Seen\n0,0,0,1,7\n1,1,0,2,2\n2,0,1,3,2\n";
    assert_verdict(&project, log, "holds", "`SAMPLED(N)` is 7 until");
    assert_verdict(
        &project,
        &format!("{log}3,1,0,3,2\n"),
        "violated",
        "SAMPLED(N) is 3",
    );
    assert_verdict(&project, &format!("{log}3,x,0,3,2\n"), "unknown", "");
    assert_verdict(&project, "time,N,Seen\n0,1,7\n", "error", "nor `REQ`");
}

#[test]
fn a_log_must_pass_under_each_value_of_a_parameter() {
    let project = diagram(
        "",
        &[
            r#"<Parameter name="PT" values="20ms,10ms"/><Parameter name="Limit" value="4"/>"#,
            UP,
            &comes_true("CV > Limit"),
            r#"<Order first="up" op="before-or-with" second="ok" max="PT + T#5ms"/>"#,
        ],
    );
    let log = |rest: &str| format!("time [ms],CU,CV\n0,0,0\n{rest}\n");

    assert_verdict(&project, &log("10,1,5"), "holds", "");
    assert_verdict(&project, &log("10,1,0\n25,0,5"), "holds", "");
    assert_verdict(
        &project,
        &log("10,1,0\n26,0,5"),
        "violated",
        "With PT = 10ms",
    );
}

#[test]
fn overlapping_occurrences_keep_their_own_captured_values() {
    let project = diagram(
        "",
        &[UP, &comes_true("Out = AT(up, In)"), &before("up", "ok", "")],
    );
    let log = "time,CU,In,Out\n0,0,0,0\n1,1,5,0\n2,1,6,0\n3,0,0,5\n";
    assert_verdict(&project, log, "unknown", "still owed");
    assert_verdict(&project, &format!("{log}4,0,0,6\n"), "holds", "");
}

#[test]
fn the_run_shows_the_expression_and_what_it_reads() {
    let project = diagram("", &[UP, &comes_true("CV = BEFORE(up, CV) + 1"), WITH_UP]);
    let log = "time,CU,CV\n0,1,4\n1,1,5\n";
    assert_verdict(
        &project,
        log,
        "holds",
        "BEFORE has no value for the events of the first step",
    );

    let answer = judge(&project, &format!("{log}2,1,7\n"));
    assert!(
        answer.out.contains("CV is 7, but BEFORE(up, CV) + 1 is 6"),
        "{}",
        answer.out
    );
    let waves = answer.field("run")["signals"].clone();
    assert_eq!(waves[1]["values"], json!([0, 1, 0]), "{}", answer.out);
    assert_eq!(waves[2]["values"], json!([4, 5, 7]));
}

#[test]
fn of_many_held_comparisons_the_strictest_decides() {
    // With one occurrence for each row, these logs would take hours.
    const ROWS: i32 = 20_000;
    for (expression, sign) in [("CV >= AT(up, CV) - 3", 1), ("AT(up, CV) + 3 >= CV", -1)] {
        let project = diagram(r#"end="hold""#, &[UP, &comes_true(expression), WITH_UP]);
        let rows: String = (1..=ROWS)
            .map(|row| format!("{row},1,{}\n", sign * row))
            .collect();
        let log = |back: i32| {
            format!(
                "time,CU,CV\n0,0,0\n{rows}{ROWS},0,{}\n",
                sign * (ROWS - back)
            )
        };

        assert_eq!(judge(&project, &log(3)).status, 0);
        assert_eq!(judge(&project, &log(4)).field("run")["start"], ROWS);
    }
}

#[test]
fn a_counterexample_is_judged_alike_as_a_log_with_or_without_its_model() {
    let request = UP.replace("CU", "REQ");
    let confirm = r#"<Signal name="CNF" kind="event" initial="noevent"><Change id="done" to="always"/></Signal>"#;
    let answers = |lanes: &[&str]| {
        let orders = before("up", "done", "") + r#"<Order first="done" op="with" second="ok"/>"#;
        let lines = [&[&request, confirm], lanes, &[&orders]].concat();
        diagram(r#"model="b.fbt""#, &lines).file("b.fbt", BLOCK)
    };
    let renamed = r#"<Signal name="Input" port="N" kind="condition" initial="any"/>"#;
    let tokens = diagram(
        r#"model="m.xml" start="initial" end="hold""#,
        &[&always_lane("b", "b + m(b) &lt; 3")],
    )
    .model(&["a", "c"], &["a -t-> b", "c -u-> b"], "");

    for (project, model, flags) in [
        (
            answers(&[&comes_true("OUT = SAMPLED(N) + 1")]),
            "b.fbt",
            " --set N=254,255",
        ),
        (
            answers(&[renamed, &comes_true("OUT > AT(up, N)")]),
            "b.fbt",
            " --set N=254,255",
        ),
        (tokens, "m.xml", ""),
    ] {
        let outcome = |answer: Answer| -> [Value; 2] {
            assert_eq!(answer.status, 1, "{}{}", answer.out, answer.err);
            [
                answer.field("explanation"),
                answer.field("run")["failingStep"].clone(),
            ]
        };
        let first = outcome(project.run(&format!("check d.tde --traces . --json{flags}")));

        assert_eq!(
            outcome(project.run("check d.tde --trace d.vcd --json")),
            first
        );
        std::fs::remove_file(project.path(model)).unwrap();
        assert_eq!(
            outcome(project.run("check d.tde --trace d.vcd --json")),
            first
        );
    }
}
