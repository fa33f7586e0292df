#![no_main]

use std::sync::LazyLock;

use nces_engine::module::ModuleType;
use nces_engine::{Formula, Model, Net, Origin, Rules};

static NET: LazyLock<Net> = LazyLock::new(|| {
    let xml = r#"<FBType Name="M"><SNS><place Name="a"/><trans Name="go"/></SNS></FBType>"#;
    Model::new(ModuleType::from_xml(xml).unwrap(), [])
        .flatten(Rules::default())
        .unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| drop(Formula::parse_lines(
    text,
    &Origin::default(),
    &NET
)));
