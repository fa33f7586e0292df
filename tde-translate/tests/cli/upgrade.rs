//! `tde convert --upgrade` writes out what version 1 implied.

use std::fs;

use crate::Project;

const BLOCK: &str = r#"<FBType Name="Sum"><InterfaceList>
  <EventInputs><Event Name="REQ">
    <With Var="A"/><With Var="B"/><With Var="C"/><With Var="D"/><With Var="T"/><With Var="ON"/>
  </Event></EventInputs>
  <EventOutputs><Event Name="CNF"><With Var="Q"/></Event></EventOutputs>
  <InputVars>
    <VarDeclaration Name="A" Type="INT"/>
    <VarDeclaration Name="B" Type="INT" InitialValue="-2"/>
    <VarDeclaration Name="C" Type="INT" ArraySize="2" InitialValue="[1, 2]"/>
    <VarDeclaration Name="D" Type="INT"/>
    <VarDeclaration Name="T" Type="TIME" InitialValue="T#2s"/>
    <VarDeclaration Name="ON" Type="BOOL"/>
  </InputVars>
  <OutputVars><VarDeclaration Name="Q" Type="BOOL"/></OutputVars>
</InterfaceList><SimpleFB><Algorithm Name="REQ">
  <ST Text="Q := ON AND (A + B + C[0] + C[1] + D &gt; 20 OR T &gt; T#2s);"/>
</Algorithm></SimpleFB></FBType>"#;

const OLD: &str = r#"<TimingDiagram version="1" model="Sum.fbt" start="initial" end="hold">
  <Parameter name="D" value="4"/>
  <Signal name="A" kind="condition" initial="3"><Change id="a" to="7"/></Signal>
  <Signal name="Q" kind="condition" initial="zero"/>
</TimingDiagram>"#;

#[test]
fn an_upgrade_names_the_values_of_each_input() {
    let project = Project::new().file("Sum.fbt", BLOCK).file("old.tde", OLD);
    project.run("convert old.tde -o new.tde --upgrade");

    let new = fs::read_to_string(project.path("new.tde")).unwrap();
    for part in [
        r#"version="2""#,
        r#"<Parameter name="D" value="4"/>"#,
        r#"<Parameter name="B" value="-2"/>"#,
        r#"<Parameter name="T" value="T#2000ms"/>"#,
        r#"initial="3" values="3,7""#,
        r#"<Signal name="C[1]" kind="condition" role="if" initial="any" values="2"/>"#,
    ] {
        assert!(new.contains(part), "no {part} in {new}");
    }
    assert!(!new.contains(r#""ON""#), "{new}");

    for file in ["old.tde", "new.tde"] {
        let answer = project.run(&format!("check {file} --json"));
        assert_eq!(answer.field("verdict"), "holds", "{file}");
    }
}

#[test]
fn a_plain_conversion_keeps_version_1_and_an_upgrade_needs_the_block() {
    let project = Project::new().file("old.tde", OLD);

    project.run("convert old.tde -o same.tde");
    let same = fs::read_to_string(project.path("same.tde")).unwrap();
    assert!(same.contains(r#"version="1""#), "{same}");

    project.run("convert old.tde -o new.tde --upgrade");
    assert!(!project.path("new.tde").exists());
}
