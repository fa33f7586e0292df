//! The signals of an NCES model: its ports, places and transitions.

use std::collections::HashMap;

use nces_engine::module::{Direction, SignalKind};
use nces_engine::net::{Driver, FlatPort, PortId};
use nces_engine::{Model, Result, Rules, Tokens};

use super::{Input, InputId, InputShape, Signal, Source, Subject};
use crate::base::{SignalClass, Value, Warning, WarningKind, Width};

impl Subject {
    /// A subject from modules in memory. `rules` win over the model's own.
    pub fn from_model(model: Model, rules: Rules) -> Result<Self> {
        let net = model.flatten(rules)?;
        let input_ports = net.ports().filter(|&(id, _)| net.is_input(id));
        let input_ids: HashMap<PortId, InputId> = input_ports
            .clone()
            .enumerate()
            .map(|(at, (id, _))| (id, InputId(at)))
            .collect();
        let signal = |name: &String, kind, class, source| Signal {
            name: name.clone(),
            kind,
            class,
            width: Width::BOOLEAN,
            source,
        };
        let ports = net.ports().map(|(_, port)| {
            let class = match (net[port.instance].parent, port.direction) {
                (Some(_), _) => SignalClass::InnerPort,
                (None, Direction::Input) => SignalClass::Input,
                (None, Direction::Output) => SignalClass::Output,
            };
            signal(&port.name, port.kind, class, source_of(port, &input_ids))
        });
        let places = net.places().map(|(id, place)| {
            signal(
                &place.name,
                SignalKind::Condition,
                SignalClass::Place,
                Source::Marked(Some((id, Tokens(1)))),
            )
        });
        let transitions = net.transitions().map(|(id, transition)| {
            signal(
                &transition.name,
                SignalKind::Event,
                SignalClass::Transition,
                Source::Fired(vec![id], Vec::new()),
            )
        });
        let mut signals: Vec<Signal> = ports.chain(places).chain(transitions).collect();
        signals.sort_by_key(|signal| signal.class);
        let open_ports = net
            .open_ports()
            .iter()
            .filter(|(port, _)| !net.is_input(*port));
        let warnings = open_ports
            .map(|(_, open)| Warning::new(WarningKind::Model, open.to_string(), "Connect it"));
        Ok(Self {
            inputs: input_ports.map(|(_, port)| input(port)).collect(),
            warnings: warnings.collect(),
            files: model.files(),
            block: None,
            signals,
            model,
            net,
        })
    }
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
