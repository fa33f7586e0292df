//! Reals at the ports of a function block: their values, and lanes on them.

use crate::{Answer, Project, before, pulse, trigger};

/// `HOT` tells whether `X` scaled by `K` is above 1.
fn block(real: &str, algorithm: &str) -> String {
    format!(
        r#"<FBType Name="B"><InterfaceList>
<EventInputs><Event Name="REQ"><With Var="X"/><With Var="K"/></Event></EventInputs>
<EventOutputs><Event Name="CNF"><With Var="HOT"/></Event></EventOutputs>
<InputVars><VarDeclaration Name="X" Type="{real}"/><VarDeclaration Name="K" Type="REAL" InitialValue="2"/></InputVars>
<OutputVars><VarDeclaration Name="HOT" Type="BOOL"/></OutputVars></InterfaceList>
<SimpleFB><Algorithm Name="REQ"><ST><![CDATA[{algorithm}]]></ST></Algorithm></SimpleFB></FBType>"#
    )
}

const SCALED: &str = "HOT := X * K > 1.0;";

/// Checks that no answer is hot. `more` is a further line of the diagram.
fn check_never_hot(more: &str, flags: &str) -> Answer {
    let lines = [
        &trigger("REQ"),
        &pulse("CNF", ""),
        r#"<Signal name="HOT" kind="condition" initial="any"><Change id="cold" to="zero"/></Signal>"#,
        &before("REQ", "CNF", ""),
        r#"<Order first="CNF" op="with" second="cold"/>"#,
        more,
    ];
    Project::new()
        .file("b.fbt", block("REAL", SCALED))
        .diagram(r#"model="b.fbt""#, &lines)
        .run(&format!("check d.tde {flags}"))
}

fn lane_of_x(attributes: &str) -> String {
    format!(r#"<Signal name="X" kind="condition" {attributes}/>"#)
}

#[test]
fn listed_values_of_a_real_are_numbers_and_not_bits() {
    for (values, status) in [("-3,0.5,1e-3", 0), ("0.5,0.50001", 1), ("0..1", 1)] {
        let lane = lane_of_x(&format!(r#"initial="any" values="{values}""#));
        let listed = check_never_hot(&lane, "--set K=2");
        let set = check_never_hot("", &format!("--set K=2.0 --set X={values}"));
        assert_eq!([listed.status, set.status], [status; 2], "{values}");
    }
}

#[test]
fn a_parameter_may_be_a_real() {
    for (value, status) in [("0.25", 0), ("REAL#0.3", 1), ("1", 1), ("1e39", 2)] {
        let parameter = format!(r#"<Parameter name="K" value="{value}"/>"#);
        let answer = check_never_hot(&parameter, "--set X=4");
        assert_eq!(answer.status, status, "{value}: {}", answer.err);
    }
}

#[test]
fn a_run_and_its_assumptions_show_a_real_as_a_number() {
    let lane = lane_of_x(r#"initial="any" values="0.7""#);
    let answer = check_never_hot(&lane, "--set K=2 --json");

    assert!(answer.out.contains("takes only 0.7"), "{}", answer.out);
    assert!(!answer.out.contains(&0.7_f32.to_bits().to_string()));
}

#[test]
fn a_value_that_does_not_suit_its_input_is_refused() {
    let too_large = check_never_hot("", "--set X=1e39");
    let fraction = Project::new()
        .file("b.fbt", block("INT", SCALED))
        .run("diff b.fbt b.fbt --set X=0.5");
    let level = check_never_hot(&lane_of_x(r#"initial="1e39""#), "--set K=2");

    for (answer, words) in [
        (too_large, "too large for a REAL"),
        (fraction, "`X` is never 0.5"),
        (level, "too large for a REAL"),
    ] {
        assert_eq!(answer.status, 2);
        assert!(answer.err.contains(words), "{}", answer.err);
    }
}

#[test]
fn versions_are_compared_on_the_same_reals() {
    let compare = |real: &str, algorithm: &str| {
        Project::new()
            .file("old/b.fbt", block("REAL", SCALED))
            .file("new/b.fbt", block(real, algorithm))
            .run("diff old/b.fbt new/b.fbt --set X=0.5,3 --set K=2")
            .status
    };

    assert_eq!(compare("REAL", "HOT := X > 0.5;"), 0);
    assert_eq!(compare("REAL", "HOT := X >= 0.5;"), 1);
    assert_eq!(compare("LREAL", SCALED), 2);
}

/// Checks that the first answer has `Y` at the level, if `X` stays at its own.
fn check_levels(version: u8, algorithm: &str, x: &str, y: &str) -> Answer {
    let block = block("REAL", algorithm)
        .replace("HOT", "Y")
        .replace("BOOL", "REAL");
    let lines = [
        r#"<Parameter name="K" value="2"/>"#,
        &pulse("REQ", ""),
        &pulse("CNF", ""),
        &lane_of_x(&format!(r#"initial="{x}""#)),
        &format!(
            r#"<Signal name="Y" kind="condition" initial="any"><Change id="y" to="{y}"/></Signal>"#
        ),
        &before("REQ", "CNF", ""),
        r#"<Order first="CNF" op="with" second="y"/>"#,
    ];
    let diagram = format!(
        r#"<TimingDiagram version="{version}" model="b.fbt" start="initial">{}</TimingDiagram>"#,
        lines.concat()
    );
    Project::new()
        .file("b.fbt", block)
        .file("d.tde", diagram)
        .run("check d.tde")
}

#[test]
fn a_level_on_a_real_is_a_number() {
    let bits_of_one = 1_f32.to_bits().to_string();
    for (algorithm, x, y, status) in [
        ("Y := X * K;", "3", "6", 0),
        ("Y := X * K;", "0.1", "0.2", 0),
        ("Y := X * K;", "0.5", "1.0", 0),
        ("Y := X * K;", "0.5", &bits_of_one, 1),
        ("Y := X * K;", "3", "-6", 1),
        ("Y := X * 0.0;", "-1", "0", 0),
        ("Y := SQRT(X);", "-1", "0", 1),
    ] {
        // In version 2 `X` takes all values, so circuits decide.
        for version in [1, 2] {
            let answer = check_levels(version, algorithm, x, y);
            let said = answer.out + &answer.err;
            assert_eq!(
                answer.status, status,
                "version {version}, {x} to {y}: {said}"
            );
        }
    }
}

#[test]
fn the_levels_of_a_real_must_differ_once_they_are_rounded() {
    let lane = r#"<Signal name="X" kind="condition" initial="16777216"><Change id="x" to="16777217"/></Signal>"#;
    let answer = check_never_hot(lane, "--set K=2");
    assert!(answer.err.contains("cannot tell"), "{}", answer.err);
}

#[test]
fn an_upgrade_keeps_the_values_of_reals() {
    let lane =
        r#"<Signal name="X" kind="condition" initial="0.1"><Change id="x" to="3"/></Signal>"#;
    let project = Project::new()
        .file("b.fbt", block("REAL", SCALED))
        .diagram(r#"model="b.fbt""#, &[lane]);
    let answer = project.run("convert d.tde --upgrade -o new.tde");
    assert_eq!(answer.status, 0, "{}", answer.err);

    let text = std::fs::read_to_string(project.path("new.tde")).unwrap();
    assert!(text.contains(r#"values="0.1,3.0""#), "{text}");
    assert!(text.contains(r#"name="K" value="2.0""#), "{text}");
}
