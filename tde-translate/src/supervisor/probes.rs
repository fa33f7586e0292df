//! Leads signals from inside the model out through added output ports. Nothing else in it changes.

use std::collections::{BTreeMap, HashMap};

use nces_engine::module::{Arc, Direction, ModuleType, Port, SignalKind};
use nces_engine::net::InstanceId;
use nces_engine::{Interval, Model, Net, PlaceId, Tokens, TransitionId};

use crate::base::Namer;
use crate::subject::SubjectNet;
use crate::synthesis::assembly::{Assembly, Condition, Event, Unit};

/// A port's type, its sources there, and the weight of its arcs.
type PortKey = (String, SignalKind, Vec<String>, Tokens);

pub(super) struct Probes<'a> {
    subject: &'a SubjectNet,
    net: &'a Net,
    model: Model,
    pub unit: Unit,
    added: HashMap<PortKey, String>,
    conditions: HashMap<(PlaceId, Tokens), Condition>,
}

impl<'a> Probes<'a> {
    /// The model is the first instance, so its places and transitions keep their numbers.
    pub fn new(assembly: &mut Assembly, subject: &'a SubjectNet) -> Self {
        Self {
            subject,
            net: &subject.net,
            model: subject.model.clone(),
            unit: assembly.unit("Model", ""),
            added: HashMap::new(),
            conditions: HashMap::new(),
        }
    }

    /// True while `place` has `weight` tokens.
    pub fn marking(
        &mut self,
        assembly: &mut Assembly,
        place: PlaceId,
        weight: Tokens,
        hint: &str,
    ) -> Condition {
        if let Some(&known) = self.conditions.get(&(place, weight)) {
            return known;
        }
        let nodes = [(self.net[place].instance, &self.net[place].name)];
        let port = self
            .lead_out(SignalKind::Condition, nodes, weight, hint)
            .expect("one node gives a port");
        *self
            .conditions
            .entry((place, weight))
            .or_insert(assembly.condition_port(self.unit, &port, weight))
    }

    /// Occurs when any of `transitions` fires; `None` if there are none.
    pub fn firing(
        &mut self,
        assembly: &mut Assembly,
        transitions: &[TransitionId],
        hint: &str,
    ) -> Option<Event> {
        let net = self.net;
        let nodes = transitions
            .iter()
            .map(|&id| (net[id].instance, &net[id].name));
        self.lead_out(SignalKind::Event, nodes, Tokens(1), hint)
            .map(|port| assembly.event_port(self.unit, &port))
    }

    /// Occurs when the tokens on any of `places` may change.
    pub fn touching(
        &mut self,
        assembly: &mut Assembly,
        places: &[PlaceId],
        hint: &str,
    ) -> Option<Event> {
        let changes = |transition: &nces_engine::net::FlatTransition, place: PlaceId| {
            let taken = transition
                .takes
                .iter()
                .find(|arc| arc.place == place)
                .map(|arc| arc.weight);
            taken
                != transition
                    .gives
                    .iter()
                    .find(|arc| arc.0 == place)
                    .map(|arc| arc.1)
        };
        let touching = self
            .net
            .transitions()
            .filter(|(_, transition)| places.iter().any(|&place| changes(transition, place)));
        self.firing(
            assembly,
            &touching.map(|(id, _)| id).collect::<Vec<_>>(),
            &format!("{hint}_touched"),
        )
    }

    /// Occurs in every step of the model that the user can see.
    pub fn any_shown_step(&mut self, assembly: &mut Assembly) -> Option<Event> {
        let shown = self
            .net
            .transitions()
            .map(|(id, _)| id)
            .filter(|&id| self.subject.label(id).is_some());
        self.firing(assembly, &shown.collect::<Vec<_>>(), "shown")
    }

    /// Occurs in every step of the model.
    pub fn any_step(&mut self, assembly: &mut Assembly) -> Option<Event> {
        let spontaneous = self
            .net
            .transitions()
            .filter(|(_, transition)| transition.sources.is_empty());
        self.firing(
            assembly,
            &spontaneous.map(|(id, _)| id).collect::<Vec<_>>(),
            "step",
        )
    }

    fn lead_out(
        &mut self,
        kind: SignalKind,
        nodes: impl IntoIterator<Item = (InstanceId, &'a String)>,
        weight: Tokens,
        hint: &str,
    ) -> Option<String> {
        let mut sources: BTreeMap<InstanceId, Vec<String>> = BTreeMap::new();
        for (instance, name) in nodes {
            sources
                .entry(instance)
                .or_default()
                .push(self.net[instance].local(name).to_owned());
        }
        // An instance has a higher number than its parent, so this goes from the inside out.
        loop {
            let (id, names) = sources.pop_last()?;
            let instance = &self.net[id];
            let port = self.port((instance.type_name.clone(), kind, names, weight), hint);
            let Some(parent) = instance.parent else {
                return Some(port);
            };
            sources
                .entry(parent)
                .or_default()
                .push(format!("{}.{port}", self.net[parent].local(&instance.name)));
        }
    }

    fn port(&mut self, key: PortKey, hint: &str) -> String {
        let port =
            self.added
                .entry(key)
                .or_insert_with_key(|(type_name, kind, sources, weight)| {
                    let module = self
                        .model
                        .types
                        .get_mut(type_name)
                        .unwrap_or(&mut self.model.top);
                    let names = module
                        .ports
                        .iter()
                        .map(|port| &port.name)
                        .chain(module.transitions.iter().map(|it| &it.name));
                    let port = Namer::avoiding(names).fresh(&format!("probe_{hint}"));
                    module
                        .ports
                        .push(Port::new(&port, *kind, Direction::Output));
                    module.arcs.extend(sources.iter().map(|source| {
                        let mut arc = Arc::new((*kind).into(), source, &port);
                        arc.weight = *weight;
                        arc
                    }));
                    port
                });
        port.clone()
    }

    /// Puts the probed model into the assembly, and gives the types that it needs.
    pub fn finish(mut self, assembly: &mut Assembly) -> Vec<ModuleType> {
        // The supervisor's own clocks must go on, so "untimed" cannot be left to the flattener.
        if self.net.rules().untimed {
            let modules = self.model.types.values_mut().chain([&mut self.model.top]);
            for arc in modules.flat_map(|module| &mut module.arcs) {
                arc.interval = Interval::default();
            }
        }
        *assembly.module_mut(self.unit) = self.model.top;
        self.model.types.into_values().collect()
    }
}
