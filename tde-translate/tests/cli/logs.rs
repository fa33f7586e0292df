//! Recorded logs, judged with no model.

use crate::samples::FAULTY;
use crate::{Project, repository};

/// After `Req` rises, `Ack` must rise within `max`.
fn response(max: &str, log: &str, content: &str) -> Project {
    let lanes = [
        r#"<Signal name="Req" kind="condition" role="if" initial="zero"><Change id="r" to="one" phase="pre"/></Signal>"#,
        r#"<Signal name="Ack" kind="condition" initial="zero"><Change id="a" to="one"/></Signal>"#,
        &crate::before("r", "a", &format!(r#"max="{max}""#)),
    ];
    Project::new().diagram("", &lanes).file(log, content)
}

fn verdict(max: &str, log: &str, content: &str) -> String {
    let answer = response(max, log, content).run(&format!("check d.tde --trace {log} --json"));
    answer.field("verdict").as_str().map_or(answer.err, str::to_owned)
}

#[test]
fn a_counterexample_written_as_vcd_is_violated_at_the_same_step() {
    for (spec, model, _) in FAULTY {
        let (out, spec) = (Project::new(), repository().join(format!("specs/{spec}.tde")));
        let first = out.run(&format!(
            "check {} --model {} --traces . --json",
            spec.display(),
            repository().join("samples").join(model).display()
        ));
        let again =
            out.run(&format!("check {} --trace {}.vcd --json", spec.display(), spec.file_stem().unwrap().display()));
        assert_eq!(again.field("verdict"), "violated", "{model}: {}", again.out);
        assert_eq!(again.field("run")["failingStep"], first.field("run")["failingStep"], "{model}");
    }
}

#[test]
fn a_log_that_ends_while_something_is_owed_is_unknown() {
    for (rows, expected) in [
        ("1,1,0\n6,1,1", "holds"),
        ("1,1,0\n6,1,0", "unknown"),
        ("1,1,0\n7,1,0", "violated"),
        ("9,0,0", "vacuous"),
        ("1,1,0\n2,1,x\n3,1,1", "unknown"),
    ] {
        assert_eq!(verdict("5", "l.csv", &format!("time,Req,Ack\n0,0,0\n{rows}\n")), expected, "{rows}");
    }
}

#[test]
fn csv_is_read_as_spreadsheets_save_it() {
    let logs = [
        "# exported\nTime,Req,Ack\n[ms],,\n0,0,0\n500,1,0\n750,1,1\n",
        "Time [s],Req,Ack\n0,0,0\n0.5,1,0\n0.75,1,1\n",
        "Anlage 3; Aufzeichnung\r\n\r\nZeit (s);REQ; Ack ;\r\n0,0;FALSE;0,0;\r\n0,5;True;0,0;\r\n0,75;;1,0;\r\n",
        "Trace of 1 March\ntime_ms\tPlc.Req\tPlc.Ack\n0\toff\toff\n500\ton\toff\n7.5e2\ton\ton\n",
        "Timestamp,Req,Ack\n2026-02-28 23:59:59,0,0\n2026-02-28 23:59:59.9,1,0\n2026-03-01 00:00:00.15,1,1\n",
    ];
    for log in logs {
        assert_eq!([verdict("250ms", "l.csv", log), verdict("249ms", "l.csv", log)], ["holds", "violated"], "{log}");
    }
}

#[test]
fn a_log_that_could_be_misread_is_refused_with_its_cause() {
    for (log, cause) in [
        ("time,Req,Ack\n0,0,0\n\n0,5,1,0\n", "l.csv:4: this row has 4 cells"),
        ("time;Req;Ack\n0,5;0;0\n1.000;1;0\n", "l.csv:3: the time `1.000` is not written as"),
        ("time,Req,Ack\n0,0,0\n#N/A,1,0\n", "l.csv:3: `#N/A` is not a time"),
        ("time,Req,Ack\n2,0,0\n1,1,0\n", "l.csv:3: time runs backwards"),
        ("time,Req,Ack\n0,0,0\n", "does not say its unit of time"),
        ("time [s],A.Req,B.Req,Ack\n0,0,0,0\n", "may be `A.Req` or `B.Req`"),
    ] {
        let answer = response("1s", "l.csv", log).run("check d.tde --trace l.csv");
        assert!(answer.status == 2 && answer.err.contains(cause), "{cause}: {}", answer.err);
    }
}

#[test]
fn vcd_is_read_with_scopes_unknown_starts_and_vhdl_values() {
    let dump = "$timescale 10us $end\n$attrbegin misc 03 a.vhdl 1 $end\n$scope vhdl_architecture top $end\n$var logic 1 ! req $end\n\
        $var wire 1 b ack [0:0] $end\n$upscope $end\n$enddefinitions $end\n#0\nU!\nbx b\n#1\nL!\nb0 b\n#100\nH!\n#300\nb1 b\n";
    assert_eq!(
        [
            verdict("2ms", "l.vcd", dump),
            verdict("1999us", "l.vcd", dump),
            verdict("200", "l.vcd", dump),
            verdict("199", "l.vcd", dump)
        ],
        ["holds", "violated", "holds", "violated"]
    );
}
