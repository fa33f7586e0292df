//! Passes that cover only some values of an input, and the assumptions that results state.

use crate::Project;
use crate::run_time::{basic, ports};

const AT_ONCE: &str = "Q := N > 100;";
const LATCHED: &str = "IF N > 100 THEN Seen := TRUE; END_IF; Q := Seen;";

/// "Q stays 0", on a block with this algorithm, and with this lane on its input `N`.
fn staying_low(algorithm: &str, settings: &str, lane: &str) -> Project {
    let ports = ports([
        "REQ:N,Unused",
        "CNF:Q",
        "N:INT Unused:INT",
        "Q:BOOL Seen:BOOL",
    ]);
    Project::new()
        .file("b.fbt", basic("B", &ports, &[("REQ", algorithm, "CNF")]))
        .diagram(
            &format!(r#"model="b.fbt" end="hold" {settings}"#),
            &[lane, r#"<Signal name="Q" initial="0"/>"#],
        )
}

fn misleads(project: &Project) -> bool {
    assert_eq!(project.run("check d.tde").status, 0);
    project.run("check d.tde --strict").status == 1
}

#[test]
fn values_that_the_user_did_not_leave_out_make_a_pass_mislead() {
    for lane in [
        "",
        r#"<Signal name="N" initial="0"><Change to="any"/></Signal>"#,
        r#"<Signal name="N" initial="stable"/>"#,
    ] {
        assert!(misleads(&staying_low(AT_ONCE, "", lane)), "{lane}");
    }
}

#[test]
fn values_that_the_user_chose_are_an_assumption_and_no_more() {
    for (lane, tried) in [
        (
            r#"<Signal name="N" initial="any" values="0..9,50"/>"#,
            "0..9, 50",
        ),
        (r#"<Signal name="N" initial="7"/>"#, "7"),
        (r#"<Parameter name="N" value="3"/>"#, "3"),
    ] {
        let project = staying_low(AT_ONCE, "", lane);
        assert!(!misleads(&project), "{lane}");

        let assumption = format!("The input `N` takes only {tried}");
        assert_eq!(
            project.check().field("assumptions"),
            serde_json::json!([assumption])
        );
        assert!(project.run("check d.tde").out.contains(&assumption));
    }
}

#[test]
fn a_lane_says_nothing_of_values_that_a_block_remembers_from_before_the_diagram() {
    let lane = r#"<Signal name="N" initial="7"/>"#;
    assert!(misleads(&staying_low(LATCHED, "", lane)));
    assert!(!misleads(&staying_low(LATCHED, r#"start="initial""#, lane)));
}

#[test]
fn an_input_that_cannot_matter_narrows_nothing() {
    let project = staying_low("Seen := N > 100;", "", "");
    assert!(!misleads(&project));
    assert_eq!(project.check().field("assumptions"), serde_json::json!([]));
}

#[test]
fn diff_states_its_assumptions() {
    let project = staying_low(AT_ONCE, "", "");
    let answer = project.run("diff b.fbt b.fbt --set N=1..4 --json").json();
    assert_eq!(
        answer["assumptions"],
        serde_json::json!(["The input `N` takes only 1..4"])
    );
    assert_eq!(answer["engine"], "explicit");
}
