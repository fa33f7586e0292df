//! No output takes the place of a file that someone has made.

use crate::Project;
use crate::saved_forms::{FILES, project};

fn assert_kept(project: &Project, file: &str, command: &str) {
    let before = std::fs::read(project.path(file)).unwrap();
    let answer = project.run(command);

    assert!(
        answer.status == 2 && answer.err.contains("not written over"),
        "{command}: {}",
        answer.err
    );
    assert_eq!(answer.out, "", "{command} has started its work");
    assert_eq!(
        std::fs::read(project.path(file)).unwrap(),
        before,
        "{command}"
    );
}

#[test]
fn a_report_replaces_no_diagram_model_or_log() {
    let utf16: Vec<u8> = FILES[1]
        .1
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let project = project()
        .file("first.tde", FILES[0].1)
        .file("broken.tde", "<Timing")
        .file("wide.xml", utf16)
        .file("licensed.xml", format!("<!-- <html> -->{}", FILES[1].1))
        .file("wave.json", FILES[6].1);
    let files = [
        "first.tde",
        "broken.tde",
        "wide.xml",
        "licensed.xml",
        "wave.json",
        "sub/m.xml",
        "b.fbt",
        "n.pnt",
        "l.csv",
    ];

    for file in files {
        for flag in ["--junit", "--html"] {
            assert_kept(&project, file, &format!("check {flag} {file} d.tde"));
        }
    }
    assert_kept(
        &project,
        "first.tde",
        "check d.tde --junit absent/../first.tde",
    );
}

#[test]
fn no_other_command_replaces_a_file_of_another_sort() {
    let project = project()
        .file("d.vcd", FILES[7].1)
        .file("model.svg", FILES[1].1)
        .file("diagram.xml", FILES[0].1);

    assert_kept(&project, "d.vcd", "check d.tde --trace d.vcd --traces .");
    assert_kept(&project, "model.svg", "render d.tde -o model.svg");
    assert_kept(&project, "diagram.xml", "convert b.fbt -o diagram.xml");
    assert_kept(&project, "n.pnml", "diff b.fbt b.fbt -o n.pnml");

    let project = project.file("out/composite.xml", FILES[0].1);
    assert_kept(&project, "out/composite.xml", "translate d.tde -o out");
}

#[cfg(unix)]
#[test]
fn a_link_does_not_hide_a_diagram() {
    let project = project().file("broken.tde", "<Timing");
    std::os::unix::fs::symlink("broken.tde", project.path("report.xml")).unwrap();

    assert_kept(&project, "broken.tde", "check d.tde --junit report.xml");
}

#[test]
fn an_output_replaces_what_the_same_command_wrote_before() {
    let project = project();
    let commands = [
        "check d.tde --junit out/j.xml --html out/r.html --traces out",
        "translate d.tde -o out",
        "render d.tde -o out/d.svg",
        "convert d.tde -o out/d.json",
        "convert d.tde -o out/d.json5",
        "convert w.json5 -o out/w.tde",
        "convert l.csv -o out/l.vcd",
        "convert n.pnt -o out/n.pnml",
        "convert n.pnt -o out/n.dot",
        "convert sub/m.xml -o out/m.fbt",
    ];

    for command in commands.iter().chain(&commands) {
        let answer = project.run(command);
        assert_eq!(answer.status, 0, "{command}: {}", answer.err);
    }
}
