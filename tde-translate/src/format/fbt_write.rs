//! The interface of a module as an IEC 61499 type.

use nces_engine::files::xml::Element;
use nces_engine::module::{Direction, ModuleType, SignalKind};

use crate::base::Namer;

/// A condition is a `BOOL`, and each event carries all data of its side.
pub(crate) fn interface(module: &ModuleType) -> String {
    let mut namer = Namer::default();
    let names: Vec<String> = module
        .ports
        .iter()
        .map(|port| namer.fresh(&port.name))
        .collect();
    let named = |kind, side| {
        module
            .ports
            .iter()
            .zip(&names)
            .filter(move |(port, _)| (port.kind, port.direction) == (kind, side))
            .map(|(_, name)| name)
    };

    let events = |list, side| {
        let with = || {
            named(SignalKind::Condition, side).map(|name| Element::new("With").with("Var", name))
        };
        Element::new(list).holding(named(SignalKind::Event, side).map(|name| {
            Element::new("Event")
                .with("Name", name)
                .with("Type", "Event")
                .holding(with())
        }))
    };
    let data = |list, side| {
        Element::new(list).holding(named(SignalKind::Condition, side).map(|name| {
            Element::new("VarDeclaration")
                .with("Name", name)
                .with("Type", "BOOL")
        }))
    };

    let lists = [
        events("EventInputs", Direction::Input),
        events("EventOutputs", Direction::Output),
        data("InputVars", Direction::Input),
        data("OutputVars", Direction::Output),
    ];
    let interface = Element::new("InterfaceList")
        .holding(lists.into_iter().filter(|list| !list.children.is_empty()));
    Element::new("FBType")
        .with("Name", Namer::default().fresh(&module.name))
        .with_some("Comment", module.extras.get("Comment"))
        .holding([interface])
        .to_document()
}
