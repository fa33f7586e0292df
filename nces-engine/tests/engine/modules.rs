//! Reading, writing, finding and flattening module types.

use std::path::Path;

use nces_engine::module::ModuleType;
use nces_engine::{
    ConditionWeight, Model, Net, OpenInputs, ParallelConditions, Result, Rules, Tokens,
};

use crate::random;

const SOURCE: &str = r#"<FBType Name="Source"><InterfaceList>
    <EventOutputs><Event Name="out"/></EventOutputs><OutputVars><VarDeclaration Name="level"/></OutputVars>
  </InterfaceList><SNS><place Name="p" Mark="3" Capacity="1"/><trans Name="t"/>
    <condarc StartPoint="p" EndPoint="level" ArcWeight="3"/><evarc StartPoint="t" EndPoint="out"/></SNS></FBType>"#;
const SINK: &str = r#"<FBType Name="Sink"><InterfaceList>
    <EventInputs><Event Name="in"/></EventInputs><InputVars><VarDeclaration Name="a"/><VarDeclaration Name="not b"/></InputVars>
  </InterfaceList><SNS><trans Name="t" Comment="&gt;in&#10;&gt;not b"/><condarc StartPoint="a" EndPoint="t" ArcWeight="2"/></SNS></FBType>"#;
const WIRES: &str = r#"<evarc StartPoint="A.out" EndPoint="B.in"/>
    <condarc StartPoint="A.level" EndPoint="B.a" ArcWeight="4"/><condarc StartPoint="A.level" EndPoint="B.not b"/>"#;

fn composite(name: &str, body: &str) -> String {
    format!(r#"<FBType Name="{name}"><SNS>{body}</SNS></FBType>"#)
}

fn pair(wires: &str, rules: Rules) -> Result<Net> {
    let top = composite(
        "Top",
        &format!(
            r#"<ModuleInstance Name="A" Type="Source"/><ModuleInstance Name="B" Type="Sink"/>{wires}"#
        ),
    );
    Model::new(
        ModuleType::from_xml(&top)?,
        [ModuleType::from_xml(SOURCE)?, ModuleType::from_xml(SINK)?],
    )
    .flatten(rules)
}

fn sink(net: &Net) -> &nces_engine::net::FlatTransition {
    &net[net.transition_named("B.t").unwrap()]
}

#[test]
fn joined_conditions_take_their_weight_by_the_rules() {
    let weight = |along, parallel| {
        let mut rules = Rules::default();
        rules.condition_weight = along;
        rules.parallel_conditions = parallel;
        sink(&pair(WIRES, rules).unwrap()).conditions[0].1
    };
    assert_eq!(weight(None, None), Tokens(2));
    assert_eq!(weight(Some(ConditionWeight::Max), None), Tokens(4));
    assert_eq!(weight(None, Some(ParallelConditions::Sum)), Tokens(3));
}

#[test]
fn an_open_input_blocks_its_target_or_is_dropped_and_is_named_either_way() {
    let mut rules = Rules::default();
    for (choice, blocked) in [(None, true), (Some(OpenInputs::Drop), false)] {
        rules.open_inputs = choice;
        let net = pair("", rules).unwrap();
        assert_eq!(sink(&net).blocked, blocked);
        assert!(
            net.open_ports()
                .iter()
                .any(|(_, warning)| warning.message().contains("`B.not b`"))
        );
    }
}

#[test]
fn wrong_wiring_is_refused_with_its_cause() {
    let error = |wires: &str| pair(wires, Rules::default()).unwrap_err().to_string();
    assert!(
        error(&format!(
            r#"{WIRES}<condarc StartPoint="A.level" EndPoint="B.a"/>"#
        ))
        .contains("two condition arcs enter the port `B.a`")
    );
    assert!(
        error(r#"<evarc StartPoint="A.outt" EndPoint="B.in"/>"#).contains("did you mean `A.out`?")
    );
    assert!(error(r#"<evarc StartPoint="A.level" EndPoint="B.in"/>"#).contains("cannot lead from"));
    assert!(
        error(r#"<evrac StartPoint="A.out" EndPoint="B.in"/>"#).contains("did you mean `evarc`?")
    );
}

#[test]
fn the_function_block_form_of_a_composite_is_read() {
    let top = r#"<FBType Name="Top"><FBNetwork><FB Name="A" Type="Source"/><FB Name="B" Type="Sink"/>
        <EventConnections><Connection Source="A.out" Destination="B.in"/></EventConnections>
        <DataConnections><Connection Source="A.level" Destination="B.a"/></DataConnections></FBNetwork></FBType>"#;
    let [top, types @ ..] = [top, SOURCE, SINK].map(|text| ModuleType::from_xml(text).unwrap());
    let net = Model::new(top, types).flatten(Rules::default()).unwrap();
    assert_eq!(
        (sink(&net).sources.len(), sink(&net).conditions.len()),
        (1, 1)
    );
}

/// Each level holds `width` instances of the next.
fn tower(levels: usize, width: usize) -> Result<Net> {
    let level = |at: usize| {
        let instances: String = (0..width)
            .map(|n| format!(r#"<ModuleInstance Name="i{n}" Type="L{}"/>"#, at + 1))
            .collect();
        ModuleType::from_xml(&composite(
            &format!("L{at}"),
            if at == levels {
                r#"<place Name="p"/>"#
            } else {
                &instances
            },
        ))
        .unwrap()
    };
    Model::new(level(0), (1..=levels).map(level)).flatten(Rules::default())
}

#[test]
fn depth_is_no_obstacle_but_billions_of_places_are_refused() {
    assert_eq!(tower(1_000, 1).unwrap().places().len(), 1);
    assert!(tower(12, 10).unwrap_err().message().contains("too large"));
}

fn load(files: &[(&str, &str)]) -> Result<Net> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("lib/deep")).unwrap();
    for (name, text) in files.iter() {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    Model::load(
        &folder.path().join(files[0].0),
        &[folder.path().join("lib")],
    )?
    .flatten(Rules::default())
}

#[test]
fn types_are_found_by_name_and_bad_files_matter_only_when_needed() {
    let top = (
        "top.xml",
        &*composite("Top", r#"<ModuleInstance Name="A" Type="Source"/>"#),
    );
    assert!(
        load(&[
            top,
            ("lib/deep/any.xml", SOURCE),
            ("broken.xml", "<FBType Name=\"X\"><"),
            ("a.xml", SINK),
            ("b.xml", SINK)
        ])
        .is_ok()
    );
    assert!(load(&[top, ("near.xml", SOURCE), ("lib/far.xml", &SOURCE[..60])]).is_ok());
    assert!(
        load(&[top, ("a.xml", SOURCE), ("b.xml", SOURCE)])
            .unwrap_err()
            .message()
            .contains("defined twice")
    );
    assert_eq!(
        load(&[top, ("cut.xml", &SOURCE[..60])])
            .unwrap_err()
            .origin()
            .path()
            .and_then(Path::file_name)
            .unwrap(),
        "cut.xml"
    );
    assert_eq!(
        load(&[top, ("a.xml", &composite("Sorce", ""))])
            .unwrap_err()
            .help(),
        Some("did you mean `Sorce`?")
    );
    let inner = composite("Source", r#"<ModuleInstance Name="T" Type="Top"/>"#);
    assert!(
        load(&[top, ("a.xml", &inner)])
            .unwrap_err()
            .message()
            .contains("Top contains Source contains Top")
    );
}

#[test]
fn what_is_written_is_read_back_with_its_layout() {
    let drawn = r#"<!DOCTYPE NetConditionEventSystem><?Editor Version="1"?><FBType Name="M" X="4"><SNS Border="7">
        <place Name="p" Mark="1" Clock="2" Colour="red"/><trans Name="t" SwitchMode="i" SyncSet="_"/><note Text="hi"/>
        <arc StartPoint="p" EndPoint="t" TimeValue="1;-2"><Point X="1" Y="2"/></arc></SNS></FBType>"#;
    let module = ModuleType::from_xml(drawn).unwrap();
    for kept in [
        r#"X="4""#,
        r#"Border="7""#,
        r#"Colour="red""#,
        r#"<note Text="hi"/>"#,
        r#"<Point X="1" Y="2"/>"#,
    ] {
        assert!(module.to_xml().contains(kept), "{kept}");
    }

    let comes_back = |module: ModuleType| {
        assert_eq!(ModuleType::from_xml(&module.to_xml()).unwrap(), module);
    };
    comes_back(module);
    random::check(100, random::module(), comes_back);
}
