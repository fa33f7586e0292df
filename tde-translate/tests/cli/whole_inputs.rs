//! The values that a block's inputs take in a diagram of version 2.

use crate::run_time::{basic, ports};
use crate::{Project, before, pulse};

fn diagram(settings: &str, lines: &str) -> String {
    format!(r#"<TimingDiagram version="2" model="b.fbt" {settings}>{lines}</TimingDiagram>"#)
}

/// "Q stays 0", on a block that computes it from an input `N` of this type.
fn staying_low(type_name: &str, condition: &str, settings: &str, lane: &str) -> Project {
    let inputs = format!("N:{type_name} Unused:LINT");
    let ports = ports(["REQ:N,Unused", "CNF:Q", &inputs, "Q:BOOL"]);
    let algorithm = format!("Q := {condition};");
    let requests = r#"<Signal name="REQ" kind="event" initial="maybe"/>"#;
    let lines = format!(r#"{lane}{requests}<Signal name="Q" initial="0"/>"#);

    Project::new()
        .file("b.fbt", basic("B", &ports, &[("REQ", &algorithm, "CNF")]))
        .file(
            "d.tde",
            diagram(&format!(r#"end="hold" {settings}"#), &lines),
        )
}

#[test]
fn an_input_takes_every_value_of_its_type() {
    for (condition, status) in [("N = -128", 1), ("N = 77", 1), ("N + 1 = N", 0)] {
        let project = staying_low("SINT", condition, "", "");
        let answer = project.run("check d.tde --strict");
        assert_eq!(answer.status, status, "{condition}: {}", answer.out);
    }
}

#[test]
fn only_the_user_narrows_an_input() {
    for (settings, lane, status) in [
        ("", r#"<Signal name="N" initial="any" values="0..9"/>"#, 0),
        ("", r#"<Parameter name="N" value="3"/>"#, 0),
        (r#"otherInputs="quiet""#, "", 0),
        (
            r#"otherInputs="quiet""#,
            r#"<Signal name="N" initial="any"/>"#,
            1,
        ),
        (
            "",
            r#"<Signal name="N" initial="7"><Change to="any"/></Signal>"#,
            1,
        ),
    ] {
        let project = staying_low("USINT", "N = 77", settings, lane);
        let answer = project.run("check d.tde --strict");
        assert_eq!(answer.status, status, "{settings} {lane}: {}", answer.out);
    }
}

#[test]
fn a_search_of_a_wide_input_ends_at_its_limit() {
    let project = staying_low("DINT", "N = 1234567890", "", "");
    let answer = project.run("check d.tde --engine explicit --max-states 1000 --json");
    assert_eq!(answer.field("verdict"), "unknown");
    assert_eq!(project.run("check d.tde").status, 1);
}

#[test]
fn an_input_that_sets_a_timer_is_tried_around_the_bounds() {
    let answer = |bounds: &str| {
        let lines =
            pulse("START", r#"then="maybe""#) + &pulse("EO", "") + &before("START", "EO", bounds);
        let block = format!(
            r#"<FBType Name="B"><InterfaceList>{}</InterfaceList><FBNetwork>
            <FB Name="T" Type="E_DELAY"/>
            <EventConnections><Connection Source="START" Destination="T.START"/>
            <Connection Source="T.EO" Destination="EO"/></EventConnections>
            <DataConnections><Connection Source="DT" Destination="T.DT"/></DataConnections>
            </FBNetwork></FBType>"#,
            ports(["START:DT", "EO", "DT:TIME=T#2s", ""])
        );
        let project = Project::new().file("b.fbt", block);
        let project = project.file("d.tde", diagram(r#"start="initial""#, &lines));
        project.run("check d.tde")
    };

    let late = answer(r#"max="4s""#);
    assert_eq!(late.status, 1, "{}", late.out);

    let unbounded = answer("");
    let warning = "`DT` sets a timer, and only 500ms, 1000ms, 1500ms, 2000ms is tried";
    assert_eq!(unbounded.status, 0, "{}", unbounded.out);
    assert!((unbounded.out + &unbounded.err).contains(warning));
}
