//! Recorded logs, judged with no model.

use crate::samples::FAULTY;
use crate::{Project, pulse, repository, trigger};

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
    answer
        .field("verdict")
        .as_str()
        .map_or(answer.err, str::to_owned)
}

#[test]
fn a_counterexample_written_as_vcd_is_violated_at_the_same_step() {
    for (spec, model, _) in FAULTY {
        let out = Project::new();
        let spec = repository().join(format!("specs/{spec}.tde"));
        let first = out.run(&format!(
            "check {} --model {} --traces . --json",
            spec.display(),
            repository().join("samples").join(model).display()
        ));
        let again = out.run(&format!(
            "check {} --trace {}.vcd --json",
            spec.display(),
            spec.file_stem().unwrap().display()
        ));
        assert_eq!(again.field("verdict"), "violated", "{model}: {}", again.out);
        assert_eq!(
            again.field("run")["failingStep"],
            first.field("run")["failingStep"],
            "{model}"
        );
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
        assert_eq!(
            verdict("5", "l.csv", &format!("time,Req,Ack\n0,0,0\n{rows}\n")),
            expected,
            "{rows}"
        );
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
        assert_eq!(
            [
                verdict("250ms", "l.csv", log),
                verdict("249ms", "l.csv", log)
            ],
            ["holds", "violated"],
            "{log}"
        );
    }
}

#[test]
fn a_log_that_could_be_misread_is_refused_with_its_cause() {
    for (log, cause) in [
        (
            "time,Req,Ack\n0,0,0\n\n0,5,1,0\n",
            "l.csv:4: this row has 4 cells",
        ),
        (
            "time;Req;Ack\n0,5;0;0\n1.000;1;0\n",
            "l.csv:3: the time `1.000` is not written as",
        ),
        (
            "time,Req,Ack\n0,0,0\n#N/A,1,0\n",
            "l.csv:3: `#N/A` is not a time",
        ),
        (
            "time,Req,Ack\n2,0,0\n1,1,0\n",
            "l.csv:3: time runs backwards",
        ),
        ("time,Req,Ack\n0,0,0\n", "does not say its unit of time"),
        (
            "time [s],A.Req,B.Req,Ack\n0,0,0,0\n",
            "may be `A.Req` or `B.Req`",
        ),
    ] {
        let answer = response("1s", "l.csv", log).run("check d.tde --trace l.csv");
        assert!(
            answer.status == 2 && answer.err.contains(cause),
            "{cause}: {}",
            answer.err
        );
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

/// In each log `Ack` rises exactly 250 ms after `Req`.
fn assert_answered_in_250_ms(file: &str, logs: &[&str]) {
    for log in logs {
        assert_eq!(
            [verdict("250ms", file, log), verdict("249ms", file, log)],
            ["holds", "violated"],
            "{log}"
        );
    }
}

#[test]
fn times_are_read_with_dates_zones_signs_and_columns_of_their_own() {
    assert_answered_in_250_ms(
        "l.csv",
        &[
            "Date;Time;Req;Ack\n31.12.25;23:59:58;0;0\n31.12.25;23:59:59,9;1;0\n01.01.26;00:00:00,15;1;1\n",
            "No,Day,UTC Time,Req,Ack\n1,1/31/2026,23:00:00,0,0\n2,1/31/2026,23:59:59.75,1,0\n3,2/1/2026,0:00:00,1,1\n//END\n",
            "Time,Millitm,Req,Ack\n09:00:00,5,0,0\n09:00:00,800,1,0\n09:00:01,50,1,1\n",
            "time [s],nsec,Req,Ack\n7,0,0,0\n7,750000000,1,0\n8,0,1,1\n",
            "When,Req,Ack\n3/4/2026 11:59:59 AM,0,0\n3/4/2026 11:59:59.9 AM,1,0\n3/4/2026 12:00:00.15 PM,1,1\n",
            "time,Req,Ack\n2026-10-25T02:00:00+02:00,0,0\n2026-10-25T02:59:59.75+02:00,1,0\n2026-10-25T02:00:00+0100,1,1\n",
            "time,Req,Ack\nDT#2026-01-05-08:00:00,0,0\nDT#2026-01-05-08:00:01,1,0\nDT#2026-01-05-08:00:01.25,1,1\n",
            "time,Req,Ack\n,-,-\n8:00:00,0,0\n8:00:01,1,0\n8:00:01.25,1,1\n",
            "time [s],MS,Req,Ack\n0,0,0,0\n1,1,1,0\n1.25,1,1,1\n",
            "t [ms],Req,Ack\n-300,0,0\n-100,1,0\n150,1,1\n",
            "T [s],Req,Ack,Zeit [ms]\n9,0,0,0\n9,1,0,50\n9,1,1,300\n",
            "Time [s];Req;Ack\n1,000;0;0\n1,500;1;0\n1,750;1;1\n",
            "# time [s],Req,Ack\n0.0e+00,0.0e+00,0.0e+00\n5.0e-02,1.0e+00,0.0e+00\n2.999999999999999889e-01,1.0e+00,1.0e+00\n",
        ],
    );
}

#[test]
fn text_columns_notes_and_literals_are_read() {
    assert_answered_in_250_ms(
        "l.csv",
        &[
            "time [ms],Job,User,Mode,Shift,Req,Ack\n0,a,b,c,d,16#00,2#0\n1,a,b,c,d,16#01,2#0\n251,a,b,c,d,16#01,BOOL#1\n",
            "time [ms],Note,Req,Ack\n0,\"two, \"\"long\"\"\nlines\",0,0\n1,3\" pipe,1,0\n251,,1,1\n",
        ],
    );
}

#[test]
fn the_traces_of_plc_tools_and_logic_analysers_are_read() {
    let twincat = "Name\tPress\nFile\tD:\\press.csv\n\nName\tReq\tName\tDone\nSymbolComment\t\"a\n1\nb\tSymbolComment\t\n\
        SampleTime[ms]\t50\tSampleTime[ms]\t150\nSymbolName\tGVL.Req\tSymbolName\tGVL.Ack\n\n";
    let codesys = |flags: u32, zeros: &str| {
        format!(
            "[key]; [value]\nFlags; {flags}\n0.Variable; P.Req\n0.Data;\n; 0; FALSE\n; 50{zeros}; TRUE\n; 300{zeros}; TRUE\n\
            1.Variable; P.Text\n1.Data;\n; 0; a; b\n2.Variable; P.Ack\n2.Flags; 0\n2.Data;\n; 0; 0\n; 300{zeros}; 1\n"
        )
    };
    let sigrok = "; CSV generated by libsigrok\n; Channels (2/16): Ack, Req\n; Samplerate: 8 Hz\n";
    assert_answered_in_250_ms(
        "l.csv",
        &[
            &format!("{twincat}0\t0\t0\t0\n50,0\t1\t150\t0\n100\t1\t300\t1\n300\t1\n\nEOF\n"),
            "Name;Press\nFile;p.csv\n\nName;Req;Ack\n134000000000000000;0;0\n134000000000010000;1;0\n134000000002510000;1;1\n",
            &codesys(16, ""),
            &codesys(36, "000"),
            "Sample;X(ms) [01.02.2026 07:00:00 000 UTC];\"\"\"Io\"\".Req\";\"Ack[%Q4.1]\"\n0;-0,5;0;0\n1;0,5;1;0\n2;250,5;1;1\n",
            &format!("{sigrok}0,0\n0,1\n0,1\n1,1\n"),
            &format!("{sigrok}milliseconds,logic,logic\n0,0,0\n125,0,1\n375,1,1\n"),
        ],
    );

    let cut_off = "[key]; [value]\n0.Variable; Req\n; 0; 0\n; 1; 1\n; 900; 1\n1.Variable; Ack\n; 0; 0\n; 2; 1\n";
    assert_eq!(verdict("1s", "l.csv", cut_off), "unknown");
}

#[test]
fn what_is_ambiguous_is_refused_by_name() {
    for (log, cause) in [
        (
            "Zeit [ms];Req;Ack\n0;0;0\n3.000;1;0\n4.000;1;1\n",
            "l.csv:3: the time `3.000` may have decimals, or grouped",
        ),
        (
            "Zeit [ms];Req;Ack\n900;0;0\n1.100;1;0\n",
            "l.csv:3: the time `1.100` may have decimals, or grouped",
        ),
        (
            "time [s],Req,Ack,N\n0,0,0,\n1,1,0,\"a\n5,1,1,\n6,1,1,b\"\n",
            "l.csv:3: a quote opens here",
        ),
        (
            "time [s],Req,Ack,N\n0,0,0,\n1,1,0,\"a\n",
            "l.csv:3: a quote opens here",
        ),
        (
            "time [s],Zeit [ms],Req,Ack\n0,0,0,0\n",
            "l.csv:1: the time may be the column `time [s]` or `Zeit [ms]`",
        ),
        ("time,ms,Req,Ack\n0,0,0,0\n", "`ms` may be a part of `time`"),
        (
            "time,ms,Req,Ack\n10:00:00,1500,0,0\n",
            "l.csv:2: `1500` cannot be the rest of the second",
        ),
        (
            "time,Req,Ack\n1/2/2026 1:00:00,0,0\n1/3/2026 1:00:00,1,0\n",
            "l.csv:3: `1/3/2026` may have the day or",
        ),
        (
            "time,Req,Ack\n2026-02-28 1:00:00,0,0\n2026-02-30 1:00:00,1,0\n",
            "l.csv:3: `2026-02-30` is not a date",
        ),
        (
            "time,Req,Ack\n1:00:00Z,0,0\n2:00:00,1,0\n",
            "l.csv:3: the time `2:00:00` is not written as",
        ),
        (
            "Date,time [s],Req,Ack\n2026-01-01,1,0,0\n2026-01-02,2,1,0\n",
            "l.csv:3: the date changes",
        ),
        (
            "time [s],A.Req,B.C.Req,Ack\n0,0,0,0\n",
            "may be `A.Req` or `B.C.Req`",
        ),
        (
            "Name\tReq\tName\tAck\n0\t0\n",
            "l.csv:2: this row lacks a time",
        ),
    ] {
        let answer = response("1s", "l.csv", log).run("check d.tde --trace l.csv");
        assert!(
            answer.status == 2 && answer.err.contains(cause),
            "{cause}: {}",
            answer.err
        );
    }
    assert!(verdict("1s", "l.fst", "").contains("fst2vcd"));
}

#[test]
fn a_port_is_not_matched_in_another_scope() {
    let lane = r#"<Signal name="Pump" port="B.Run" kind="condition" initial="one"/>"#;
    for (column, status) in [
        ("A.Pump", 2),
        ("A.Run", 2),
        ("Plc.B.Run", 1),
        ("B.Pump", 1),
        ("Pump", 1),
    ] {
        let project = Project::new()
            .diagram(r#"claim="forbidden""#, &[lane])
            .file("l.csv", format!("{column}\n1\n"));
        assert_eq!(
            project.run("check d.tde --trace l.csv").status,
            status,
            "{column}"
        );
    }
}

#[test]
fn names_of_one_vcd_code_keep_their_own_types() {
    let dump = "$scope module $end $var wire 8 ! raw [7:0] $end $var integer 8 ! n $end $var wire 0 % no $end\n\
        $upscope $end $enddefinitions $end\n#0 b11111110 ! b %\n";
    for (name, value) in [("raw", 254), ("n", -2)] {
        let lane = format!(r#"<Signal name="{name}" kind="condition" initial="{value}"/>"#);
        let project = Project::new()
            .diagram(r#"claim="forbidden""#, &[&lane])
            .file("l.vcd", dump);
        assert_eq!(
            project
                .run("check d.tde --trace l.vcd --json")
                .field("verdict"),
            "violated",
            "{name}"
        );
    }
}

#[test]
fn nothing_is_known_while_a_dump_is_off() {
    let lanes = [
        &*trigger("A"),
        r#"<Signal name="B" kind="event" initial="noevent"/>"#,
    ];
    let head = "$var event 1 a A $end $var event 1 b B $end $enddefinitions $end #0 #1 1a";
    for (rest, expected) in [
        ("#9", "holds"),
        ("#2 $dumpoff $end #8 $dumpon $end #9", "unknown"),
        ("#2 1b $dumpoff $end #9", "violated"),
    ] {
        let project = Project::new()
            .diagram(r#"end="hold""#, &lanes)
            .file("l.vcd", format!("{head} {rest}"));
        assert_eq!(
            project
                .run("check d.tde --trace l.vcd --json")
                .field("verdict"),
            expected,
            "{rest}"
        );
    }
}

#[test]
fn a_deadline_that_passes_before_a_gap_is_violated() {
    assert_eq!(
        verdict("5", "l.csv", "time,Req,Ack\n0,0,0\n1,1,0\n7,1,x\n"),
        "violated"
    );
}

#[test]
fn a_pass_on_a_log_can_mislead_too() {
    let warnings = |attributes: &str, lanes: &[&str]| {
        let project = Project::new()
            .diagram(attributes, lanes)
            .file("l.csv", "A,B,C\n0,0,0\n1,0,0\n");
        let answer = project.run("check d.tde --trace l.csv --strict --json");
        (answer.status, answer.field("warnings").to_string())
    };
    let quiet = r#"<Signal name="B" kind="event" initial="noevent"/>"#;
    let both =
        ["A", "B"].map(|name| format!(r#"<Signal name="{name}" kind="condition" initial="one"/>"#));

    for ((status, text), expected) in [
        (warnings("", &[&trigger("A"), quiet]), "never watched"),
        (
            warnings(r#"claim="forbidden""#, &[&trigger("C")]),
            "never even starts",
        ),
        (
            warnings("", &[&trigger("C"), &pulse("B", "")]),
            "none even starts",
        ),
    ] {
        assert!(status == 1 && text.contains(expected), "{expected}: {text}");
    }
    assert_eq!(
        warnings(r#"claim="forbidden""#, &[&both[0], &both[1]]),
        (0, "[]".into())
    );
}

#[test]
fn an_inevitable_diagram_is_watched_one_occurrence_at_a_time() {
    // The second `A` drops the first occurrence, and so starts none.
    let lanes = [
        pulse("A", r#"phase="pre""#),
        pulse("B", ""),
        crate::before("A", "B", ""),
    ];
    for (claim, expected) in [("possible", "holds"), ("inevitable", "unknown")] {
        let project = Project::new().diagram(
            &format!(r#"claim="{claim}""#),
            &lanes.each_ref().map(String::as_str),
        );
        let answer = project
            .file("l.csv", "A,B\n0,0\n1,0\n1,0\n0,1\n")
            .run("check d.tde --trace l.csv --json");
        assert_eq!(answer.field("verdict"), expected);
    }
}

/// `Req` rises in step 5, and `Ack` never.
fn long_log() -> Project {
    let rows: String = (0..150_000)
        .map(|row| format!("{row},{},0\n", u8::from(row >= 5)))
        .collect();
    response("120s", "l.csv", &format!("time [ms],Req,Ack\n{rows}"))
}

#[test]
fn a_late_violation_is_shown_by_the_steps_that_matter() {
    let answer = long_log().run("check d.tde --trace l.csv --json");
    let run = answer.field("run");
    let step = |field: &str| &run["steps"][run[field].as_u64().unwrap() as usize];

    assert!(
        answer.out.contains("at step 5 (time 5ms)"),
        "{}",
        answer.field("explanation")
    );
    assert!(run["steps"].as_array().unwrap().len() < 1_010);
    assert_eq!(step("start")["number"], 5);
    assert_eq!(step("failingStep")["number"], 120_006);
}

#[test]
fn a_limit_ends_the_reading_and_the_matching_of_a_log() {
    let project = long_log();
    let options = tde_translate::Options::default();
    options.limits.monitor.cancel();

    let diagram = tde_translate::Diagram::read(&project.path("d.tde")).unwrap();
    let log = tde_translate::Log::read(&project.path("l.csv"), None).unwrap();
    let report = tde_translate::check_log(&diagram, &log, &options).unwrap();
    assert_eq!(report.verdict, tde_translate::Verdict::Unknown);

    // The bad row is never reached.
    let text = std::fs::read_to_string(project.path("l.csv")).unwrap() + "bad,0,0\n";
    let project = project.file("l.csv", text);
    for limit in ["--timeout 0.000001", "--max-memory 1K"] {
        let answer = project.run(&format!("check d.tde --trace l.csv --json {limit}"));
        assert_eq!(answer.field("verdict"), "unknown", "{limit}");
    }
}
