//! Diagrams that speak about data: expression lanes, captured values, `before-or-with` and parameters.

use crate::{Answer, Project, before, pulse, trigger};

/// Writes `d.tde` in version 2, with each of `lines` on a line of its own from line 2 on.
fn drawn(project: Project, attributes: &str, lines: &[String]) -> Project {
    let model = if project.path("B.fbt").exists() {
        "B.fbt"
    } else {
        "m.xml"
    };
    let text = format!(
        "<TimingDiagram version=\"2\" model=\"{model}\" {attributes}>\n{}\n</TimingDiagram>",
        lines.join("\n")
    );
    project.file("d.tde", text)
}

fn lane(name: &str, expression: &str, initial: &str, changes: &str) -> String {
    let escaped = expression.replace('<', "&lt;").replace('"', "&quot;");
    format!(
        r#"<Signal name="{name}" expr="{escaped}" kind="condition" initial="{initial}">{changes}</Signal>"#
    )
}

/// A lane `Right`, which demands the expression from its change `right` on.
fn becomes_true(expression: &str) -> String {
    lane(
        "Right",
        expression,
        "any",
        r#"<Change id="right" to="one"/>"#,
    )
}

fn order(first: &str, operator: &str, second: &str, bounds: &str) -> String {
    format!(r#"<Order first="{first}" op="{operator}" second="{second}" {bounds}/>"#)
}

fn parameter(name: &str, values: &str) -> String {
    format!(r#"<Parameter name="{name}" values="{values}"/>"#)
}

fn always(project: Project, expression: &str) -> Project {
    drawn(
        project,
        r#"start="initial" end="hold""#,
        &[lane("Safe", expression, "one", "")],
    )
}

/// After `event`, the block's `CNF` comes with the expression true.
fn answers(project: Project, event: &str, expression: &str, parameters: &[String]) -> Project {
    let lanes = [
        format!(
            r#"<Signal name="{event}" kind="event" initial="noevent"><Change id="up" to="always" phase="pre"/></Signal>"#
        ),
        pulse("CNF", ""),
        becomes_true(expression),
        before("up", "CNF", ""),
        order("CNF", "with", "right", ""),
    ];
    drawn(project, "", &[parameters, &lanes].concat())
}

/// A block that runs `on_load` for `LD`, which samples `PV`, and `on_count` for `CU`.
fn counter(initial: u16, on_load: &str, on_count: &str) -> Project {
    let block = format!(
        r#"<FBType Name="B"><InterfaceList>
<EventInputs><Event Name="LD"><With Var="PV"/></Event><Event Name="CU"/></EventInputs>
<EventOutputs><Event Name="CNF"><With Var="CV"/><With Var="Alarm"/></Event></EventOutputs>
<InputVars><VarDeclaration Name="PV" Type="UINT"/></InputVars>
<OutputVars><VarDeclaration Name="CV" Type="UINT" InitialValue="{initial}"/><VarDeclaration Name="Alarm" Type="BOOL"/></OutputVars>
</InterfaceList><BasicFB><ECC><ECState Name="Idle"/>
<ECState Name="Load"><ECAction Algorithm="Load" Output="CNF"/></ECState>
<ECState Name="Count"><ECAction Algorithm="Count" Output="CNF"/></ECState>
<ECTransition Source="Idle" Destination="Load" Condition="LD"/><ECTransition Source="Load" Destination="Idle" Condition="1"/>
<ECTransition Source="Idle" Destination="Count" Condition="CU"/><ECTransition Source="Count" Destination="Idle" Condition="1"/></ECC>
<Algorithm Name="Load"><ST><![CDATA[{on_load}]]></ST></Algorithm>
<Algorithm Name="Count"><ST><![CDATA[{on_count}]]></ST></Algorithm></BasicFB></FBType>"#
    );
    Project::new().file("B.fbt", block)
}

/// A net in which `run` comes `delay` after `start`.
fn motor(delay: u32) -> Project {
    let run = format!("starting -run@{delay};{delay}-> running");
    Project::new().model(&["idle"], &["idle -start-> starting", &run], "")
}

fn follows(project: Project, operator: &str, bounds: &str, parameters: &[String]) -> Project {
    let lanes = [
        trigger("start"),
        pulse("run", ""),
        order("start", operator, "run", bounds),
    ];
    drawn(project, "", &[parameters, &lanes].concat())
}

/// A net that moves three tokens, one by one, from `store` to `Level`.
fn tank() -> Project {
    let net = r#"<FBType Name="M"><SNS><place Name="the store" Mark="3"/><place Name="Level"/><trans Name="fill"/>
<arc StartPoint="the store" EndPoint="fill"/><arc StartPoint="fill" EndPoint="Level"/></SNS></FBType>"#;
    Project::new().file("m.xml", net)
}

#[track_caller]
fn assert_holds(project: &Project) {
    let answer = project.check();
    assert_eq!(answer.field("verdict"), "holds", "{}", answer.out);
}

#[track_caller]
fn assert_says(answer: &Answer, status: i32, words: &[&str]) {
    let said = format!("{}{}", answer.out, answer.err);
    let said = said.split_whitespace().collect::<Vec<_>>().join(" ");

    assert_eq!(answer.status, status, "{said:.2000}");
    for part in words {
        assert!(said.contains(part), "no {part:?} in {said:.2000}");
    }
}

#[track_caller]
fn assert_fails(project: &Project, words: &[&str]) {
    assert_says(&project.run("check d.tde"), 1, words);
}

#[track_caller]
fn assert_refused(project: &Project, words: &[&str]) {
    assert_says(&project.run("check d.tde"), 2, words);
}

#[test]
fn the_alarm_is_on_whenever_the_level_is_above_the_limit() {
    let alarm = |limit: u8| {
        let block = counter(0, &format!("CV := PV; Alarm := CV > {limit};"), "");
        let lanes = [
            parameter("PV", "4..6"),
            lane("Safe", "Alarm OR CV <= 4", "one", ""),
        ];
        drawn(block, r#"start="initial" end="hold""#, &lanes)
    };

    assert_holds(&alarm(4));
    assert_fails(&alarm(5), &["With PV = 5", "Alarm is 0", "CV is 5"]);
}

#[test]
fn after_a_load_the_count_equals_the_preset() {
    let preset = r#"<Signal name="PV" kind="condition" initial="any" values="0,7"/>"#.to_owned();
    let loads = |code, expression| {
        answers(
            counter(0, code, ""),
            "LD",
            expression,
            std::slice::from_ref(&preset),
        )
    };

    assert_holds(&loads("CV := PV;", "CV = AT(up, PV)"));
    assert_holds(&loads("CV := PV;", "CV = SAMPLED(PV)"));
    assert_fails(
        &loads("CV := PV / 2;", "CV = SAMPLED(PV)"),
        &["CV is 3, but SAMPLED(PV) is 7"],
    );
}

#[test]
fn a_sampled_value_stays_while_its_input_moves() {
    let preset = r#"<Signal name="PV" kind="condition" initial="any" values="0,7"/>"#.to_owned();
    let copies = |expression| {
        answers(
            counter(0, "", "CV := PV;"),
            "CU",
            expression,
            std::slice::from_ref(&preset),
        )
    };

    assert_holds(&copies("CV = SAMPLED(PV)"));
    assert_fails(&copies("CV = PV"), &["CV is 0, but PV is 7"]);
}

#[test]
fn each_count_adds_one_until_the_counter_wraps() {
    let counts = |code, expression| {
        answers(
            counter(65_533, "", code),
            "CU",
            expression,
            &[parameter("PV", "0")],
        )
    };

    assert_holds(&counts(
        "IF CV < 65535 THEN CV := CV + 1; END_IF;",
        "CV = MIN(AT(up, CV) + 1, 65535)",
    ));
    assert_fails(
        &counts("CV := CV + 1;", "CV = AT(up, CV) + 1"),
        &["CV is 0, but AT(up, CV) + 1 is 65536"],
    );
}

#[test]
fn forward_and_reverse_are_never_both_on() {
    let interlocked = Project::new().model(
        &["off"],
        &["off -f-> Forward", "Forward -s-> off", "off -r-> Reverse"],
        "",
    );
    let independent = Project::new().model(&["a", "b"], &["a -f-> Forward", "b -r-> Reverse"], "");

    assert_holds(&always(interlocked, "NOT (Forward AND Reverse)"));
    assert_fails(
        &always(independent, "NOT (Forward AND Reverse)"),
        &["Forward is 1 and Reverse is 1"],
    );
}

#[test]
fn the_motor_follows_in_the_same_step_or_within_a_time() {
    let at_once = || {
        let forcing = r#"<evarc StartPoint="start" EndPoint="run"/>"#;
        Project::new().model(
            &["idle", "still"],
            &["idle -start-> started", "still -run-> running"],
            forcing,
        )
    };

    assert_holds(&follows(at_once(), "before-or-with", r#"max="50""#, &[]));
    assert_holds(&follows(motor(50), "before-or-with", r#"max="50""#, &[]));
    assert_fails(
        &follows(motor(51), "before-or-with", r#"max="50""#, &[]),
        &["run must occur within 50"],
    );
    assert_fails(
        &follows(at_once(), "before", "", &[]),
        &["in the same step", "must come later"],
    );
    assert_fails(
        &follows(at_once(), "before-or-with", r#"min="1""#, &[]),
        &["in the same step"],
    );
}

#[test]
fn a_delay_fires_after_each_of_its_times() {
    let delay = |bounds| {
        let block = r#"<FBType Name="B"><InterfaceList><EventInputs><Event Name="start"><With Var="PT"/></Event></EventInputs>
<EventOutputs><Event Name="run"/></EventOutputs><InputVars><VarDeclaration Name="PT" Type="TIME"/></InputVars></InterfaceList>
<FBNetwork><FB Name="D" Type="E_RDELAY"/><EventConnections><Connection Source="start" Destination="D.START"/>
<Connection Source="D.EO" Destination="run"/></EventConnections>
<DataConnections><Connection Source="PT" Destination="D.DT"/></DataConnections></FBNetwork></FBType>"#;
        let lines = [
            parameter("PT", "20ms,50ms"),
            pulse("start", r#"phase="pre""#),
            r#"<Signal name="run" kind="event" initial="maybe"><Change id="run" to="always"/></Signal>"#.to_owned(),
            before("start", "run", bounds),
        ];
        drawn(Project::new().file("B.fbt", block), "", &lines)
    };

    assert_holds(&delay(r#"min="PT" max="PT + T#10ms""#));
    assert_fails(
        &delay(r#"max="MIN(PT, T#40ms)""#),
        &["With PT = 50ms", "within 40"],
    );
}

#[test]
fn tokens_are_counted_and_names_may_be_quoted() {
    assert_holds(&always(tank(), r#"m("the store") + m(Level) = 3"#));
    assert_fails(
        &always(tank(), r#"m("the store") > m(Level)"#),
        &[r#"m("the store") is 1, but m(Level) is 2"#],
    );
}

#[test]
fn a_division_by_zero_gives_no_verdict() {
    let project = always(tank(), r#"3 / m("the store") > 0"#);
    assert_says(&project.run("check d.tde"), 3, &["divides by zero"]);
}

/// The exit status of `tde ctl` on the export in this subfolder.
fn exported_status(project: &Project, folder: &str) -> i32 {
    project
        .run(&format!(
            "ctl out/{folder}composite.xml --file out/{folder}composite.ctl"
        ))
        .status
}

#[test]
fn the_export_gives_the_verdict() {
    let counts = |code| {
        answers(
            counter(0, "", code),
            "CU",
            "CV = MIN(AT(up, CV) + 1, 2)",
            &[r#"<Parameter name="PV" value="0"/>"#.into()],
        )
    };
    let cases = [
        (always(tank(), "m(Level) <= 3"), 0),
        (always(tank(), "m(Level) <= 2"), 1),
        (counts("CV := MIN(CV + 1, 2);"), 0),
        (counts("CV := 2;"), 1),
        (follows(motor(2), "before-or-with", r#"max="2""#, &[]), 0),
        (follows(motor(3), "before-or-with", r#"max="2""#, &[]), 1),
    ];

    for (number, (project, status)) in cases.into_iter().enumerate() {
        assert_says(&project.run("translate d.tde -o out"), 0, &[]);
        assert_eq!(project.check().status, status, "case {number}");
        assert_eq!(exported_status(&project, ""), status, "case {number}");
    }
}

#[test]
fn the_export_has_a_subfolder_for_each_choice_of_parameters() {
    let project = follows(
        motor(3),
        "before-or-with",
        r#"max="T + 1""#,
        &[parameter("T", "2,1")],
    );
    assert_says(&project.run("translate d.tde -o out"), 0, &[]);

    assert_eq!(exported_status(&project, "choice-1/"), 0);
    assert_eq!(exported_status(&project, "choice-2/"), 1);
    let listing = std::fs::read_to_string(project.path("out/scenarios.txt")).unwrap();
    assert!(listing.contains("choice-2: T = 1"), "{listing}");
}

#[test]
fn before_or_with_has_two_scenarios() {
    let count = |bounds| {
        let project = follows(
            motor(1),
            "before-or-with",
            bounds,
            &[r#"<Parameter name="T" value="2"/>"#.into()],
        );
        project.run("scenarios d.tde --json").json()["count"].clone()
    };

    assert_eq!(count(r#"max="T""#), 2);
    assert_eq!(count(r#"min="T""#), 1);
}

#[test]
fn each_infeasibility_is_named() {
    let fill = || pulse("fill", "");
    let captures = || becomes_true("m(Level) = AT(fill, m(Level))");
    let other = lane("Other", "AT(right, Level)", "any", "");
    let cases = [
        (
            vec![fill(), lane("Right", "AT(fill, Level)", "one", "")],
            "must start at `any`",
        ),
        (
            vec![fill(), captures()],
            "its first change may come earlier",
        ),
        (
            vec![
                fill(),
                captures(),
                order("right", "before-or-with", "fill", ""),
            ],
            "its first change may come earlier",
        ),
        (
            vec![fill(), captures(), before("fill", "right", ""), other],
            "whose own lane captures values",
        ),
        (
            vec![
                fill(),
                order("fill", "before-or-with", "fill", r#"min="1""#),
            ],
            "is a cycle",
        ),
        (
            vec![
                fill(),
                becomes_true("Level"),
                order("fill", "before-or-with", "right", ""),
                order("right", "before-or-with", "fill", ""),
            ],
            "is a cycle",
        ),
        (
            vec![
                trigger("fill"),
                becomes_true("Level"),
                order("right", "before-or-with", "fill", ""),
            ],
            "before the trigger",
        ),
        (
            vec![
                fill(),
                becomes_true("Level"),
                parameter("T", "1,2"),
                before("fill", "right", r#"min="T + 1" max="1""#),
            ],
            "cannot all be met",
        ),
        (
            vec![
                fill(),
                becomes_true("Level"),
                parameter("T", "1"),
                before("fill", "right", r#"max="T - 2""#),
            ],
            "negative",
        ),
    ];

    for (lines, cause) in cases {
        assert_refused(&drawn(tank(), "", &lines), &["d.tde:", cause]);
    }
}

#[test]
fn a_level_that_a_boolean_never_has_is_refused() {
    let project = drawn(tank(), "", &[lane("Two", "Level AND Level", "2", "")]);
    assert_refused(&project, &["d.tde:2", "`Two` is never 2"]);
}

#[test]
fn an_infeasible_choice_is_refused_even_if_an_earlier_one_fails() {
    let project = follows(
        motor(3),
        "before",
        r#"min="T" max="2""#,
        &[parameter("T", "1,3")],
    );
    assert_refused(&project, &["d.tde:5", "with T = 3", "cannot all be met"]);
}

#[test]
fn a_bad_expression_gets_its_place_and_its_cause() {
    let cases: [(&str, &[&str]); 8] = [
        (
            "1 + Levle > 0",
            &["column 5", "no signal `Levle`", "did you mean `Level`"],
        ),
        (
            "MAXX(1, Level) > 0",
            &["column 1", "no function `MAXX`", "did you mean `MAX`"],
        ),
        ("Level >", &["column 8", "expected a value"]),
        ("(Level", &["column 7", ")"]),
        ("AT(up, Level)", &["column 4", "no change has the id `up`"]),
        ("Level AND fill", &["column 11", "`fill`", "event"]),
        ("SAMPLED(Level)", &["column 1", "SAMPLED"]),
        ("LIMIT(1, Level) > 0", &["column 1", "LIMIT"]),
    ];

    for (expression, words) in cases {
        assert_refused(
            &always(tank(), expression),
            &[&["d.tde:2", "line 1"], words].concat(),
        );
    }
}

#[test]
fn nesting_and_chains_work_up_to_their_limits() {
    let nested =
        |opening: &str, depth| format!("{}Level{} < 2", opening.repeat(depth), ")".repeat(depth));
    let chained = |link: &str, count| format!("Level{} < 2", link.repeat(count));

    assert_holds(&always(tank(), &nested("(", 125)));
    assert_holds(&always(tank(), &nested("ABS(", 125)));
    assert_holds(&always(tank(), &chained(" * 1", 999)));
    assert_holds(&always(tank(), &chained(" < 2", 999)));
    assert_holds(&always(tank(), &chained(".%X0", 125)));
    assert_refused(&always(tank(), &chained(".a", 125)), &["no signal"]);

    assert_refused(
        &always(tank(), &nested("(", 5_000)),
        &["nested more than 125"],
    );
    assert_refused(
        &always(tank(), &("NOT ".repeat(5_000) + "Level")),
        &["nested more than 125"],
    );
    assert_refused(
        &always(tank(), &chained(" * 1", 5_000)),
        &["more than 1000 operators"],
    );
    for link in [".a", ".%X0", "[0]"] {
        assert_refused(&always(tank(), &chained(link, 50_000)), &["nested"]);
    }
}

#[test]
fn a_tower_of_powers_is_refused() {
    assert_holds(&always(tank(), "m(Level) ** 3 < 2 ** 64"));
    for tower in [
        "((m(Level) ** 64) ** 64) ** 64 > 0",
        "((3 ** 64) ** 64) ** 64 > 0",
    ] {
        assert_refused(
            &always(tank(), tower),
            &["d.tde:2", "column", "more than 512 bits"],
        );
    }
}
