//! The signals of an NCES model: its ports, places and transitions.

use std::collections::HashMap;
use std::sync::Arc;

use nces_engine::module::{Direction, SignalKind};
use nces_engine::net::{Driver, FlatPort, PortId};
use nces_engine::{Model, Net, Result, Rules, Tokens};

use super::net::{Input, InputShape, Source, SubjectNet};
use super::signals::{InputId, ModelKind, Presence, Signal, Signals};
use crate::base::{SignalClass, Value, Warning, WarningKind, Width};

pub(super) fn subject_net(model: Model, rules: Rules) -> Result<SubjectNet> {
    let net = model.flatten(rules)?;

    let mut inputs = Vec::new();
    let mut input_ids = HashMap::new();
    for (id, port) in net.ports().filter(|&(id, _)| net.is_input(id)) {
        input_ids.insert(id, InputId(inputs.len()));
        inputs.push(input(port));
    }

    let (signals, sources) = Signals::new(net.name(), ModelKind::Net, signals_of(&net, &input_ids));
    Ok(SubjectNet {
        signals: Arc::new(signals),
        model,
        net,
        sources,
        inputs,
        block: None,
    })
}

pub(super) fn open_port_warnings(net: &Net) -> Vec<Warning> {
    let inner = net
        .open_ports()
        .iter()
        .filter(|(port, _)| !net.is_input(*port));
    inner
        .map(|(_, open)| Warning::new(WarningKind::Model, open.to_string(), "Connect it"))
        .collect()
}

fn signals_of(net: &Net, input_ids: &HashMap<PortId, InputId>) -> Vec<(Signal, Source)> {
    let mut signals = Vec::new();

    for (id, port) in net.ports() {
        let class = match (net[port.instance].parent, port.direction) {
            (Some(_), _) => SignalClass::InnerPort,
            (None, Direction::Input) => SignalClass::Input,
            (None, Direction::Output) => SignalClass::Output,
        };
        let presence = input_ids
            .get(&id)
            .map_or(Presence::Kept, |&input| Presence::Input(input));
        let signal = Signal::new(&port.name, port.kind, class, Width::BOOLEAN, presence);
        signals.push((signal, source_of(port, input_ids)));
    }

    let node = |name, kind, class| Signal::new(name, kind, class, Width::BOOLEAN, Presence::Kept);
    for (id, place) in net.places() {
        let signal = node(&place.name, SignalKind::Condition, SignalClass::Place);
        signals.push((signal, Source::Marked(Some((id, Tokens(1))))));
    }
    for (id, transition) in net.transitions() {
        let signal = node(&transition.name, SignalKind::Event, SignalClass::Transition);
        signals.push((signal, Source::Fired(vec![id], Vec::new())));
    }
    signals
}

fn input(port: &FlatPort) -> Input {
    let name = port.name.clone();
    let shape = match port.kind {
        SignalKind::Event => InputShape::Event(name.clone()),
        SignalKind::Condition => InputShape::Data {
            rails: vec![[Some(name.clone()), None]],
            width: Width::BOOLEAN,
            domain: vec![Value::ZERO, Value::ONE],
            sampled_by: None,
        },
    };
    Input { name, shape }
}

fn source_of(port: &FlatPort, input_ids: &HashMap<PortId, InputId>) -> Source {
    let mut place = None;
    let mut transitions = Vec::new();
    let mut inputs = Vec::new();
    for driver in &port.drivers {
        match *driver {
            Driver::Place(id, weight) => place = Some((id, weight)),
            Driver::Transition(id) => transitions.push(id),
            Driver::Open(id) => inputs.extend(input_ids.get(&id)),
        }
    }
    match (port.kind, inputs.first()) {
        (SignalKind::Event, _) => Source::Fired(transitions, inputs),
        (SignalKind::Condition, Some(&input)) => Source::Input(input),
        (SignalKind::Condition, None) => Source::Marked(place),
    }
}
