//! `tde diff` on versions with an added, removed or renamed port.

use serde_json::json;

use crate::Project;

/// A simple block whose event `REQ` runs `algorithm` and gives `CNF`. Data ports are as `NAME:TYPE` or
/// `NAME:TYPE:INITIAL`.
fn block(inputs: &[&str], outputs: &[&str], algorithm: &str) -> String {
    let with = |ports: &[&str]| -> String {
        let names = ports.iter().map(|port| port.split(':').next().unwrap());
        names.map(|it| format!(r#"<With Var="{it}"/>"#)).collect()
    };
    let declaration = |port: &&str| {
        let parts: Vec<&str> = port.split(':').collect();
        let initial = parts.get(2).map(|it| format!(r#"InitialValue="{it}""#));
        let initial = initial.unwrap_or_default();
        format!(
            r#"<VarDeclaration Name="{}" Type="{}" {initial}/>"#,
            parts[0], parts[1]
        )
    };
    format!(
        r#"<FBType Name="B"><InterfaceList>
<EventInputs><Event Name="REQ">{}</Event></EventInputs><EventOutputs><Event Name="CNF">{}</Event></EventOutputs>
<InputVars>{}</InputVars><OutputVars>{}</OutputVars></InterfaceList>
<SimpleFB><Algorithm Name="REQ"><ST><![CDATA[{algorithm}]]></ST></Algorithm></SimpleFB></FBType>"#,
        with(inputs),
        with(outputs),
        inputs.iter().map(declaration).collect::<String>(),
        outputs.iter().map(declaration).collect::<String>(),
    )
}

fn copy_against(new: String) -> Project {
    Project::new()
        .file("old.fbt", block(&["A:BOOL"], &["Q:BOOL"], "Q := A;"))
        .file("new.fbt", new)
}

/// Saves the difference, which must be confirmed, and checks that the new version fails it.
#[track_caller]
fn assert_saves_difference(project: &Project, flags: &str) {
    let answer = project.run(&format!("diff old.fbt new.fbt -o d.tde{flags}"));
    assert_eq!((answer.status, answer.err.as_str()), (1, ""));
    assert_eq!(project.run("check d.tde").status, 1);
}

#[test]
fn an_added_input_keeps_its_initial_value_or_the_one_that_is_set() {
    let project = copy_against(block(
        &["A:BOOL", "EN:BOOL:TRUE"],
        &["Q:BOOL"],
        "Q := A AND EN;",
    ));

    let answer = project.run("diff old.fbt new.fbt --json").json();
    assert_eq!(answer["verdict"], "alike");
    assert_eq!(answer["leftOut"], json!({"old": [], "new": ["EN"]}));
    assert_eq!(
        answer["assumptions"],
        json!(["Only the new version has the condition input `EN`, so it stays at 1"])
    );
    assert_eq!(project.run("diff new.fbt old.fbt").status, 0);

    assert_saves_difference(&project, " --set EN=0");
    let answer = project.run("diff old.fbt new.fbt --set EN=0,1");
    assert!(answer.err.contains("so it cannot change"), "{}", answer.err);
}

#[test]
fn a_saved_difference_holds_the_added_input_as_the_comparison_did() {
    let project = copy_against(block(
        &["A:BOOL", "EN:BOOL:TRUE"],
        &["Q:BOOL"],
        "Q := A XOR EN;",
    ));
    assert_saves_difference(&project, "");
}

#[test]
fn an_added_event_never_occurs() {
    let new = |algorithm| {
        block(&["A:BOOL"], &["Q:BOOL"], algorithm)
            .replace("</EventInputs>", r#"<Event Name="R"/></EventInputs>"#)
            .replace(
                "</SimpleFB>",
                r#"<Algorithm Name="R"><ST>Q := TRUE;</ST></Algorithm></SimpleFB>"#,
            )
    };

    let answer = copy_against(new("Q := A;")).run("diff old.fbt new.fbt");
    assert_eq!(answer.status, 0, "{}", answer.err);
    assert!(answer.out.contains("`R`, so it never occurs"));

    let project = copy_against(new("Q := FALSE;"));
    assert_saves_difference(&project, "");
    assert_eq!(project.run("check d.tde --model old.fbt").status, 0);
}

#[test]
fn an_added_output_is_not_compared() {
    for (output, assignment) in [("X:BOOL", "X := NOT X;"), ("X:STRING", "X := 'ok';")] {
        let algorithm = format!("Q := A; {assignment}");
        let project = copy_against(block(&["A:BOOL"], &["Q:BOOL", output], &algorithm));
        let answer = project.run("diff old.fbt new.fbt");
        assert_eq!(answer.status, 0, "{}", answer.err);
        assert!(answer.out.contains("`X`, so it is not compared"));
    }
}

#[test]
fn renamed_ports_are_compared_and_set_by_either_name() {
    let project = Project::new()
        .file(
            "old.fbt",
            block(&["N:SINT"], &["Q:SINT"], "Q := MIN(N, 3);"),
        )
        .file(
            "new.fbt",
            block(&["M:SINT"], &["R:SINT"], "R := MIN(M, 2);"),
        );
    let renames = " --rename N=M --rename q=r";

    let answer = project.run(&format!(
        "diff old.fbt new.fbt{renames} --set N=0..2 --json"
    ));
    assert_eq!(answer.json()["verdict"], "alike");
    assert_eq!(answer.json()["domains"], json!({"M": "0..2"}));
    assert_saves_difference(&project, &format!("{renames} --set M=0..3"));
}

#[test]
fn swapped_names_tell_a_block_from_itself() {
    let same = block(&["A:BOOL", "B:BOOL"], &["Q:BOOL"], "Q := A;");
    let project = Project::new().file("old.fbt", &same).file("new.fbt", &same);
    assert_saves_difference(&project, " --rename A=B --rename B=A");
}

#[test]
fn ports_that_cannot_be_paired_are_errors() {
    let renamed =
        copy_against(block(&["A:BOOL"], &["Quit:BOOL"], "Quit := A;").replace("CNF", "DONE"));
    let turned = copy_against(block(&[], &["A:BOOL", "Q:BOOL"], "Q := A;"));

    for (project, flags, message) in [
        (&renamed, "", "no output in common"),
        (&renamed, " --rename Q=Quiet", "did you mean `Quit`?"),
        (&renamed, " --rename CNG=DONE", "did you mean `CNF`?"),
        (&renamed, " --rename Q=DONE", "has the event output `DONE`"),
        (&renamed, " --rename Q=Quit --rename Q=A", "renamed twice"),
        (&renamed, " --rename Q", "OLD=NEW"),
        (&turned, "", "has the condition output `A`"),
    ] {
        let answer = project.run(&format!("diff old.fbt new.fbt{flags}"));
        assert_eq!(answer.status, 2, "{flags}");
        assert!(answer.err.contains(message), "{}", answer.err);
    }
}

#[test]
fn a_module_has_its_added_input_false_and_its_added_output_unseen() {
    let module = |ports: &str, net: &str| {
        format!(
            r#"<FBType Name="M"><InterfaceList>{ports}<OutputVars><VarDeclaration Name="Q"/></OutputVars></InterfaceList>
<SNS><place Name="a" Mark="1"/><place Name="b"/><trans Name="t"/><arc StartPoint="t" EndPoint="b"/>
<arc StartPoint="a" EndPoint="t"/><condarc StartPoint="b" EndPoint="Q"/>{net}</SNS></FBType>"#
        )
    };
    let status = |ports, net| {
        let project = Project::new()
            .file("old/m.xml", module("", ""))
            .file("new/m.xml", module(ports, net));
        project.run("diff old/m.xml new/m.xml").status
    };

    let input = r#"<InputVars><VarDeclaration Name="Go"/></InputVars>"#;
    assert_eq!(status(input, ""), 0);
    assert_eq!(
        status(input, r#"<condarc StartPoint="Go" EndPoint="t"/>"#),
        1
    );

    let output = r#"<EventOutputs><Event Name="E"/></EventOutputs>"#;
    let aside = r#"<place Name="c" Mark="1"/><trans Name="u"/><arc StartPoint="c" EndPoint="u"/>
<evarc StartPoint="u" EndPoint="E"/>"#;
    assert_eq!(status(output, aside), 0);
}
