#![no_main]

use std::sync::{Arc, LazyLock};

use nces_engine::module::ModuleType;
use nces_engine::{Model, Rules};
use tde_translate::diagram::{Change, Lane, Level, Operator, Order, Parameter, Target};
use tde_translate::{Diagram, Subject};

static SUBJECT: LazyLock<Arc<Subject>> = LazyLock::new(|| {
    let xml = r#"<FBType Name="M"><SNS><place Name="a"/><place Name="b c"/></SNS></FBType>"#;
    let model = Model::new(ModuleType::from_xml(xml).unwrap(), []);
    Arc::new(Subject::from_model(model, Rules::default()).unwrap())
});

// A lane has the text parsed and typed. A bound also has it computed.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut plain = Lane::new("a", Level::ZERO);
    plain
        .changes
        .push(Change::new("up", Target::Level(Level::ONE)));
    let mut computed = Lane::new("x", Level::Any);
    computed.expression = Some(text.to_owned());
    computed
        .changes
        .push(Change::new("on", Target::Level(Level::ONE)));

    let mut diagram = Diagram::default();
    diagram.parameters.push(Parameter::new("K", "2"));
    diagram.orders.push(Order::new(
        plain.changes[0].id.clone(),
        Operator::Before,
        computed.changes[0].id.clone(),
    ));
    diagram.lanes = vec![plain, computed];
    drop(SUBJECT.problems(&diagram));

    if diagram.orders[0].set_bounds(None, Some(text)).is_ok() {
        drop(diagram.problems());
    }
});
