//! Past a limit comes a refusal or `unknown`, and a fault of the system loses nothing.

use std::process::{Command, Stdio};

use crate::saved_forms::{FILES, project};
use crate::{Project, before, pulse};

fn assert_refused(project: Project, command: &str, words: &str) {
    let answer = project.run(command);
    assert!(
        answer.status == 2 && answer.err.contains(words),
        "{command}: {}, {:.300}",
        answer.status,
        answer.err
    );
}

#[test]
fn deep_nesting_is_refused() {
    let deep = |open: &str| open.repeat(200_000);
    assert_refused(
        project().file("sub/m.xml", deep("<a>")),
        "explore sub/m.xml",
        "nested",
    );
    assert_refused(
        project().file("f.ctl", deep("(EX ")),
        "ctl sub/m.xml --file f.ctl",
        "nested",
    );
    assert_refused(
        project().file("w.json5", deep("{'}':")),
        "convert w.json5 -o out.tde",
        "nested",
    );
    for code in [
        deep("IF Q THEN "),
        format!("Q := {}", deep("(")),
        format!("Q := {}Q;", deep("NOT ")),
        format!("Q := {}Q;", deep("Q OR ")),
    ] {
        assert_refused(
            project().file("b.fbt", FILES[2].1.replace("(* Tür *)", &code)),
            "explore b.fbt",
            "nested",
        );
    }
}

/// Runs `command` on what `make` gives for the stated figure, which is read, and for one more, which is not.
fn assert_most(figure: usize, command: &str, make: impl Fn(usize) -> Project) {
    let at_the_limit = make(figure).run(command);
    assert!(
        at_the_limit.status < 2,
        "{command} at {figure}: {:.300}",
        at_the_limit.err
    );

    assert_refused(make(figure + 1), command, &figure.to_string());
}

#[test]
fn the_limits_on_structured_text_are_as_stated() {
    let block = |code: String| {
        project().file(
            "b.fbt",
            FILES[2].1.replace("IF Q THEN Q := FALSE; END_IF;", &code),
        )
    };
    let chain = |operators: usize| " OR Q".repeat(operators);
    let around = |open: &str, inner: &str, close: &str, depth: usize| {
        open.repeat(depth) + inner + &close.repeat(depth)
    };

    assert_most(1_000, "explore b.fbt", |count| {
        block(format!("Q := Q{};", chain(count)))
    });
    assert_most(1_000, "explore b.fbt", |count| {
        block(format!("Q := (Q{}){};", chain(600), chain(count - 600)))
    });
    assert_most(125, "explore b.fbt", |depth| {
        block(format!("Q := {};", around("(", "Q", ")", depth)))
    });
    assert_most(125, "explore b.fbt", |depth| {
        block(around(
            "IF Q THEN ",
            &format!("Q := Q{};", chain(1_000)),
            " END_IF;",
            depth,
        ))
    });
}

#[test]
fn the_limits_on_nesting_are_as_stated() {
    assert_most(250, "ctl sub/m.xml --file f.ctl", |depth| {
        project().file("f.ctl", "NOT ".repeat(depth) + "TRUE")
    });
    assert_most(200, "explore m.xml", |depth| {
        let pages =
            "<page>".repeat(depth - 3) + r#"<place id="p"/>"# + &"</page>".repeat(depth - 3);
        Project::new().file("m.xml", format!("<pnml><net>{pages}</net></pnml>"))
    });
    assert_most(2_000, "check d.tde", |levels| {
        let module = |level: usize, inside: &str| {
            format!(r#"<FBType Name="T{level}"><SNS>{inside}</SNS></FBType>"#)
        };
        let mut project = Project::new().file(&format!("T{levels}.xml"), module(levels, ""));
        for level in 0..levels {
            let inside = format!(
                r#"<place Name="p"/><ModuleInstance Name="i" Type="T{}"/>"#,
                level + 1
            );
            project = project.file(&format!("T{level}.xml"), module(level, &inside));
        }
        project.diagram(
            r#"model="T0.xml""#,
            &[r#"<Signal name="p" initial="zero"/>"#],
        )
    });
}

#[test]
fn the_limit_on_changes_is_as_stated() {
    assert_most(5_000, "convert d.tde -o out.tde", |count| {
        let changes: String = (1..=count)
            .map(|at| format!(r#"<Change id="c{at}" to="{}"/>"#, at % 2))
            .collect();
        let lane = format!(r#"<Signal name="a" initial="0">{changes}</Signal>"#);
        Project::new().diagram("", &[&lane, &before("c1", "c2", "")])
    });
    assert_most(5_000, "convert w.json -o out.tde", |count| {
        let wave: String = (0..=count).map(|at| format!("{}..", at % 2)).collect();
        Project::new().file(
            "w.json",
            format!("{{signal: [{{name: 'a', wave: '{wave}'}}]}}"),
        )
    });
}

#[test]
fn a_few_types_that_make_billions_of_places_are_refused() {
    let tower = |extension: &str, instance: &str, body: &str, bottom: &str| {
        let types = (0..12).fold(Project::new(), |project, level| {
            let instances: String = (0..10)
                .map(|at| format!(r#"<{instance} Name="i{at}" Type="T{}"/>"#, level + 1))
                .collect();
            project.file(
                &format!("T{level}.{extension}"),
                format!(r#"<FBType Name="T{level}"><{body}>{instances}</{body}></FBType>"#),
            )
        });
        types.file(
            &format!("T12.{extension}"),
            format!(r#"<FBType Name="T12"><{body}>{bottom}</{body}></FBType>"#),
        )
    };
    assert_refused(
        tower("xml", "ModuleInstance", "SNS", r#"<place Name="p"/>"#),
        "explore T0.xml",
        "too large to flatten",
    );
    assert_refused(
        tower("fbt", "FB", "FBNetwork", ""),
        "explore T0.fbt",
        "more than",
    );
    assert_refused(
        tower(
            "xml",
            "ModuleInstance",
            "SNS",
            r#"<ModuleInstance Name="i" Type="T0"/>"#,
        ),
        "explore T0.xml",
        "T0",
    );
}

#[test]
fn entities_are_not_expanded_and_too_many_tokens_are_refused() {
    let entity = format!(
        "<!DOCTYPE FBType [<!ENTITY x SYSTEM \"d.tde\">]>{}",
        FILES[1].1.replace("Name=\"M\"", "Name=\"&x;\"")
    );
    assert_refused(
        project().file("sub/m.xml", entity),
        "explore sub/m.xml",
        "m.xml:1",
    );
    assert_refused(
        project().file(
            "sub/m.xml",
            FILES[1].1.replace("Mark=\"1\"", "Mark=\"4294967296\""),
        ),
        "explore sub/m.xml",
        "m.xml:3",
    );
}

#[test]
fn each_limit_gives_unknown_even_within_one_state() {
    let moves: Vec<String> = (0..60).map(|at| format!("a{at} -t{at}-> b{at}")).collect();
    let marked: Vec<&str> = moves
        .iter()
        .map(|text| text.split(' ').next().unwrap())
        .collect();
    let project = Project::new().model(
        &marked,
        &moves.iter().map(String::as_str).collect::<Vec<_>>(),
        "",
    );
    for flag in ["--max-states 1000", "--max-memory 8M", "--timeout 0.05"] {
        let answer = project.run(&format!("explore m.xml --json {flag}"));
        assert_eq!(
            (answer.status, &answer.json()["verdict"]),
            (3, &"unknown".into()),
            "{flag}"
        );
    }
    let lanes: Vec<String> = (0..14).map(|at| pulse(&format!("t{at}"), "")).collect();
    let project = project.diagram(
        r#"claim="all-scenarios""#,
        &lanes.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    assert_eq!(project.check().field("verdict"), "unknown");
}

#[test]
fn a_time_limit_that_ends_the_reading_gives_unknown_in_every_command() {
    let project = project();
    let answer_to = |command: &str| {
        let answer = project.run(&format!("{command} --timeout 0 --json"));
        assert_eq!((answer.status, answer.err.as_str()), (3, ""), "{command}");
        answer
    };

    for command in ["check d.tde", "ctl b.fbt TRUE", "ctl sub/m.xml TRUE"] {
        assert_eq!(answer_to(command).field("verdict"), "unknown", "{command}");
    }
    for command in [
        "explore b.fbt",
        "diff b.fbt b.fbt",
        "translate d.tde -o out",
        "convert b.fbt -o out/b.xml",
        "render d.tde --run -o out/d.svg",
        "new out --model b.fbt",
    ] {
        assert_eq!(answer_to(command).json()["verdict"], "unknown", "{command}");
    }
    assert!(!project.path("out").exists());
}

#[test]
fn junit_gives_the_cause_of_an_unknown_as_text() {
    let project = project();
    assert_eq!(
        project
            .run("check d.tde --max-states 1 --junit junit.xml")
            .status,
        3
    );

    let root = nces_engine::files::xml::Element::read(&project.path("junit.xml")).unwrap();
    let error = root.children[0].children[0].child("error").unwrap();
    assert!(error.text.contains("the limit on states"), "{}", error.text);
}

#[test]
fn an_output_that_cannot_be_written_gives_a_message_and_keeps_the_old_file() {
    let project = project().file("old.pnt", "old");
    let mut permissions = std::fs::metadata(project.path("old.pnt"))
        .unwrap()
        .permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(project.path("old.pnt"), permissions).unwrap();
    assert_eq!(project.run("convert sub/m.xml -o old.pnt").status, 2);
    assert_eq!(
        std::fs::read_to_string(project.path("old.pnt")).unwrap(),
        "old"
    );
    assert_refused(
        project,
        "check d.tde --junit d.tde/below.xml",
        "cannot write",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_a_closed_pipe_are_no_panic() {
    let project = project().file("old.html", "old");
    let run = |out: Stdio| {
        Command::new(env!("CARGO_BIN_EXE_tde"))
            .args(["check", "d.tde"])
            .current_dir(project.path(""))
            .stdout(out)
            .output()
            .unwrap()
    };
    let full = run(std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap()
        .into());
    assert!(
        full.status.code() == Some(2)
            && String::from_utf8_lossy(&full.stderr).contains("cannot write")
    );
    let closed = run(std::io::pipe().unwrap().1.into());
    assert_eq!((closed.status.code(), closed.stderr), (Some(0), Vec::new()));

    // A limit on the size of files makes a write fail half way, as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" check d.tde --html old.html";
    let cut = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_tde")])
        .current_dir(project.path(""))
        .output()
        .unwrap();
    assert_eq!(
        (
            cut.status.code(),
            std::fs::read_to_string(project.path("old.html"))
                .unwrap()
                .as_str()
        ),
        (Some(2), "old")
    );
}
