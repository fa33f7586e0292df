//! Files as people and Windows programs save them.

use crate::Project;

const DIAGRAM: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<TimingDiagram version="1" name="Tür" model="sub/m.xml" claim="possible">
  <Signal name="Tür auf" kind="condition" initial="zero">
    <Change id="a" to="1" at="1"/>
  </Signal>
</TimingDiagram>
"#;
const MODULE: &str = r#"<FBType Name="M">
  <SNS>
    <place Name="zu" Mark="1"/>
    <place Name="Tür auf" Mark="0"/>
    <trans Name="öffnen" Type="OR" SwitchMode="s"/>
    <arc StartPoint="zu" EndPoint="öffnen" ArcWeight="1"/>
    <arc StartPoint="öffnen" EndPoint="Tür auf"/>
  </SNS>
</FBType>
"#;
const BLOCK: &str = r#"<FBType Name="B" Comment="Tür">
<InterfaceList><EventInputs><Event Name="REQ"/></EventInputs><EventOutputs><Event Name="CNF"><With Var="Q"/></Event></EventOutputs>
<OutputVars><VarDeclaration Name="Q" Type="BOOL" InitialValue="TRUE"/></OutputVars></InterfaceList>
<SimpleFB><Algorithm Name="REQ"><ST><![CDATA[(* Tür *)
IF Q THEN Q := FALSE; END_IF;]]></ST></Algorithm></SimpleFB></FBType>
"#;
const PNML: &str = r#"<pnml><net id="n">
<place id="Tür"><initialMarking><text>1</text></initialMarking></place>
<transition id="t"/><arc id="a" source="Tür" target="t"/>
</net></pnml>
"#;
const PNT: &str = "P   M   PRE,POST  NETZ 1:n\n 1 1 , 1\n 2 0 1: 2,\n@\nplace nr. name capacity time\n 1: Tür oo 0\n 2: b oo 0\n@\n";
const WAVE: &str = "{signal: [\n  {name: 'Tür auf', wave: '0.=', data: '1'},\n]}\n";
const VCD: &str =
    "$timescale 1 ms $end\n$var wire 1 ! Tür_auf $end\n$enddefinitions $end\n#0\n0!\n#1\n1!\n";

/// Each reader's file, and a command whose output shows what was read.
pub const FILES: [(&str, &str, &str); 9] = [
    ("d.tde", DIAGRAM, "check d.tde --json"),
    ("sub/m.xml", MODULE, "explore sub/m.xml --json"),
    ("b.fbt", BLOCK, "explore b.fbt --json"),
    ("n.pnml", PNML, "explore n.pnml --json"),
    ("n.pnt", PNT, "explore n.pnt --json"),
    (
        "f.ctl",
        "# Tür\nEF m(\"Tür auf\") = 1\nAG NOT deadlock\n",
        "ctl sub/m.xml --file f.ctl",
    ),
    ("w.json5", WAVE, "convert w.json5 -o out.tde"),
    ("l.vcd", VCD, "check d.tde --trace l.vcd --json"),
    (
        "l.csv",
        "time,Tür auf\n0,0\n1,1\n",
        "check d.tde --trace l.csv --json",
    ),
];

pub fn project() -> Project {
    FILES
        .iter()
        .fold(Project::new(), |project, (name, text, _)| {
            project.file(name, text)
        })
}

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(to_bytes)
            .collect()
    };
    let replaced = |pairs: &[(&str, &str)]| {
        pairs
            .iter()
            .fold(text.to_owned(), |text, (old, new)| text.replace(old, new))
            .into_bytes()
    };
    let case = [
        ("possible", "Possible"),
        ("condition", "CONDITION"),
        ("zero", "Zero"),
        ("\"OR\"", "\"or\""),
        ("Mark=", "MARK="),
        ("END_IF", "end_if"),
        ("BOOL", "bool"),
        ("oo", "OO"),
        ("place nr", "PLACE NR"),
        ("$var wire", "$VAR Wire"),
        ("time,", "TIME,"),
        ("wave:", "Wave:"),
    ];
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16", utf16(u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(u16::to_be_bytes)),
        (
            "Windows-1252",
            text.chars().map(|letter| letter as u8).collect(),
        ),
        ("CRLF", replaced(&[("\n", "\r\n")])),
        (
            "blank lines and stray spaces",
            replaced(&[
                ("\n", "  \n\n "),
                ("\"1\"", "\" 1 \""),
                (">1<", "> 1 <"),
                (",1", ", 1 "),
            ]),
        ),
        ("other letter case", replaced(&case)),
        (
            "1.0 for 1",
            replaced(&[
                ("\"1\"", "\"1.0\""),
                (">1<", ">1.0<"),
                (" 1 1 ,", " 1 1.0 ,"),
                ("'1'", "'1.0'"),
                ("#1", "#1.0"),
                ("1,1", "1.0,1.0"),
            ]),
        ),
        ("backslashes", replaced(&[("sub/m", "sub\\m")])),
    ]
}

#[test]
fn every_reader_gives_the_same_result_for_every_way_of_saving() {
    for (name, text, command) in FILES {
        let result = |project: Project| {
            let answer = project.run(command);
            assert!(answer.status < 2, "{name}: {}", answer.err);
            (
                answer.status,
                answer.out,
                std::fs::read_to_string(project.path("out.tde")).ok(),
            )
        };
        let expected = result(project());
        for (form, bytes) in forms(text) {
            assert_eq!(
                result(project().file(name, bytes)),
                expected,
                "{name} with {form}"
            );
        }
    }
}

#[test]
fn names_may_be_in_any_script() {
    let project = FILES
        .iter()
        .fold(Project::new(), |project, (name, text, _)| {
            project.file(name, text.replace("Tür", "Бак水"))
        });
    for (name, _, command) in FILES.iter() {
        assert!(project.run(command).status < 2, "{name}");
    }
}
