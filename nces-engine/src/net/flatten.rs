//! Expands instances, and joins each source to every target that it reaches through ports.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::{self, Size};
use super::{
    Driver, FlatInstance, FlatPlace, FlatPort, FlatTransition, InstanceId, Net, PlaceId, PortId,
    PreArc, TransitionId,
};
use crate::module::wiring::{End, Wire, wires};
use crate::module::{ArcKind, Direction, Mode, Model, ModuleType, SignalKind};
use crate::{
    ConditionWeight, Interval, OpenInputs, Origin, ParallelConditions, Result, Rules, Tokens,
    checkpoint,
};

#[derive(Clone, Copy)]
enum Node {
    Place(PlaceId),
    Transition(TransitionId),
    Port(PortId),
}

/// An instance whose nodes are in the net, from these numbers on.
struct Expanded<'m> {
    module: &'m ModuleType,
    first_place: usize,
    first_transition: usize,
    first_port: usize,
    inner: Vec<InstanceId>,
    origin: &'m Origin,
}

/// An instance whose nodes are not yet in the net.
struct Waiting<'m> {
    module: &'m ModuleType,
    path: String,
    parent: Option<InstanceId>,
    origin: &'m Origin,
}

impl Waiting<'_> {
    fn full_name(&self, name: &str) -> String {
        match self.parent {
            Some(_) => format!("{}.{name}", self.path),
            None => name.to_owned(),
        }
    }
}

struct Flattener<'m> {
    net: Net,
    expanded: Vec<Expanded<'m>>,
    into_port: Vec<Vec<(Node, Tokens)>>,
    into_transition: Vec<Vec<(ArcKind, Node, Tokens)>>,
}

impl Model {
    /// Removes the module boundaries. `rules` win over those of the top module.
    pub fn flatten(&self, rules: Rules) -> Result<Net> {
        flatten(self, rules.or(self.top.rules), Size::OF_A_MODEL)
    }

    /// As [`Model::flatten`], for modules that were put around a model: they do not count against its limits.
    #[doc(hidden)]
    pub fn flatten_composite(&self) -> Result<Net> {
        flatten(self, self.top.rules, Size::OF_A_COMPOSITE)
    }
}

fn flatten(model: &Model, rules: Rules, most: Size) -> Result<Net> {
    hierarchy::check(model, most)?;

    let net = Net {
        name: model.top.name.clone(),
        rules,
        ..Net::default()
    };
    let mut flattener = Flattener {
        net,
        expanded: Vec::new(),
        into_port: Vec::new(),
        into_transition: Vec::new(),
    };
    flattener.expand(model)?;

    // The arcs of a type are looked up once, however many instances it has.
    let mut wiring: FxHashMap<&str, Vec<Wire>> = FxHashMap::default();
    for index in 0..flattener.expanded.len() {
        let module = flattener.expanded[index].module;
        let wires = match wiring.entry(&module.name) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(wires(module, model)?),
        };
        for wire in wires {
            checkpoint()?;
            flattener.add_wire(index, wire);
        }
    }

    flattener.join()?;
    Ok(flattener.net)
}

impl<'m> Flattener<'m> {
    /// Adds the nodes of every instance, depth first and in the order of the files.
    fn expand(&mut self, model: &'m Model) -> Result<()> {
        let mut waiting = vec![Waiting {
            module: &model.top,
            path: String::new(),
            parent: None,
            origin: &model.top.extras.origin,
        }];
        while let Some(outer) = waiting.pop() {
            checkpoint()?;
            let id = self.add_instance(&outer);

            for inner in outer.module.instances.iter().rev() {
                if let Some(module) = model.type_named(&inner.type_name) {
                    waiting.push(Waiting {
                        module,
                        path: outer.full_name(&inner.name),
                        parent: Some(id),
                        origin: &inner.extras.origin,
                    });
                }
            }
        }

        self.into_port.resize(self.net.ports.len(), Vec::new());
        self.into_transition
            .resize(self.net.transitions.len(), Vec::new());
        Ok(())
    }

    fn add_instance(&mut self, new: &Waiting<'m>) -> InstanceId {
        let net = &mut self.net;
        let module = new.module;
        let instance = InstanceId(net.instances.len() as u32);
        net.instances.push(FlatInstance {
            name: new.path.clone(),
            type_name: module.name.clone(),
            parent: new.parent,
        });

        if let Some(parent) = new.parent {
            self.expanded[parent.index()].inner.push(instance);
        }
        self.expanded.push(Expanded {
            module,
            first_place: net.places.len(),
            first_transition: net.transitions.len(),
            first_port: net.ports.len(),
            inner: Vec::new(),
            origin: new.origin,
        });

        for place in &module.places {
            net.places.push(FlatPlace {
                name: new.full_name(&place.name),
                instance,
                tokens: place.tokens,
                clock: place.clock,
            });
        }
        for transition in &module.transitions {
            net.transitions.push(FlatTransition {
                name: new.full_name(&transition.name),
                instance,
                firing: transition.firing.clone(),
                takes: Vec::new(),
                gives: Vec::new(),
                conditions: Vec::new(),
                sources: Vec::new(),
                blocked: false,
            });
        }
        for port in &module.ports {
            net.ports.push(FlatPort {
                name: new.full_name(&port.name),
                instance,
                kind: port.kind,
                direction: port.direction,
                drivers: Vec::new(),
            });
        }
        instance
    }

    fn node(&self, instance: usize, end: End) -> Node {
        let here = &self.expanded[instance];
        match end {
            End::Place(index) => Node::Place(PlaceId((here.first_place + index) as u32)),
            End::Transition(index) => {
                Node::Transition(TransitionId((here.first_transition + index) as u32))
            }
            End::Port(index) => Node::Port(PortId((here.first_port + index) as u32)),
            End::Inner { instance, port } => {
                self.node(here.inner[instance].index(), End::Port(port))
            }
        }
    }

    /// A flow arc goes into the net at once. Any other may lead through ports, and waits for `join`.
    fn add_wire(&mut self, instance: usize, wire: &Wire) {
        let from = self.node(instance, wire.from);
        let to = self.node(instance, wire.to);

        match (from, to) {
            (Node::Place(place), Node::Transition(transition)) if wire.kind == ArcKind::Flow => {
                self.add_take(place, transition, wire);
            }
            (Node::Transition(transition), Node::Place(place)) => {
                let gives = &mut self.net.transitions[transition.index()].gives;
                merge(gives, place, wire.weight, sum);
            }
            (_, Node::Transition(transition)) => {
                self.into_transition[transition.index()].push((wire.kind, from, wire.weight));
            }
            (_, Node::Port(port)) => self.into_port[port.index()].push((from, wire.weight)),
            (_, Node::Place(_)) => unreachable!("wiring lets only a transition lead to a place"),
        }
    }

    fn add_take(&mut self, place: PlaceId, transition: TransitionId, wire: &Wire) {
        let interval = if self.net.rules.untimed {
            Interval::default()
        } else {
            wire.interval
        };

        let takes = &mut self.net.transitions[transition.index()].takes;
        match takes.iter_mut().find(|arc| arc.place == place) {
            // Parallel arcs must both be satisfied.
            Some(arc) => {
                arc.weight = sum(arc.weight, wire.weight);
                arc.interval = arc.interval.meet(interval);
            }
            None => takes.push(PreArc {
                place,
                weight: wire.weight,
                interval,
            }),
        }
    }

    /// Follows arcs backwards through ports. `weight` is that of the path so far.
    fn drivers(&self, node: Node, weight: Option<Tokens>) -> Vec<Driver> {
        let along = match self.net.rules.condition_weight.unwrap_or_default() {
            ConditionWeight::Min => Tokens::min,
            ConditionWeight::Max => Tokens::max,
        };

        let mut drivers = Vec::new();
        let mut seen = FxHashSet::default();
        let mut waiting = vec![(node, weight)];
        while let Some((node, weight)) = waiting.pop() {
            match node {
                Node::Place(place) => {
                    drivers.push(Driver::Place(place, weight.unwrap_or(Tokens(1))));
                }
                Node::Transition(transition) => drivers.push(Driver::Transition(transition)),
                Node::Port(port) if !seen.insert(port) => {}
                Node::Port(port) if self.into_port[port.index()].is_empty() => {
                    drivers.push(Driver::Open(port));
                }
                Node::Port(port) => {
                    for &(from, next) in &self.into_port[port.index()] {
                        let weight = weight.map_or(next, |so_far| along(so_far, next));
                        waiting.push((from, Some(weight)));
                    }
                }
            }
        }

        // A ring of ports has no source at all.
        if drivers.is_empty()
            && let Node::Port(port) = node
        {
            drivers.push(Driver::Open(port));
        }

        drivers.sort();
        drivers.dedup();
        drivers
    }

    /// Replaces each path through ports by an arc from its source.
    fn join(&mut self) -> Result<()> {
        for index in 0..self.net.ports.len() {
            checkpoint()?;
            self.net.ports[index].drivers = self.drivers(Node::Port(PortId(index as u32)), None);
        }

        let mut open_ports = BTreeSet::new();
        for index in 0..self.net.transitions.len() {
            self.join_transition(index, &mut open_ports)?;
        }

        self.net.open_ports = open_ports
            .into_iter()
            .map(|port| (port, self.warn_open(port)))
            .collect();
        Ok(())
    }

    fn join_transition(&mut self, index: usize, open_ports: &mut BTreeSet<PortId>) -> Result<()> {
        let parallel = match self.net.rules.parallel_conditions.unwrap_or_default() {
            ParallelConditions::Max => Tokens::max,
            ParallelConditions::Sum => sum,
        };

        let mut open_event = false;
        let mut open_condition = false;
        for (kind, from, weight) in std::mem::take(&mut self.into_transition[index]) {
            checkpoint()?;
            for driver in self.drivers(from, Some(weight)) {
                let transition = &mut self.net.transitions[index];
                match driver {
                    Driver::Place(place, weight) => {
                        merge(&mut transition.conditions, place, weight, parallel);
                    }
                    Driver::Transition(source) => transition.sources.push(source),
                    Driver::Open(port) => {
                        open_ports.insert(port);
                        open_event |= kind == ArcKind::Event;
                        open_condition |= kind == ArcKind::Condition;
                    }
                }
            }
        }

        let keeps_open = self.keeps_open_inputs();
        let transition = &mut self.net.transitions[index];
        transition.sources.sort();
        transition.sources.dedup();

        // An open input that is kept never signals. That blocks an AND, and an OR with no other input.
        let firing = &transition.firing;
        let needs_open_event = firing.events == Mode::And || transition.sources.is_empty();
        let needs_open_condition =
            firing.conditions == Mode::And || transition.conditions.is_empty();
        let lacks_event = open_event && needs_open_event;
        let lacks_condition = open_condition && needs_open_condition;
        transition.blocked = keeps_open && (lacks_event || lacks_condition);
        Ok(())
    }

    fn keeps_open_inputs(&self) -> bool {
        self.net.rules.open_inputs.unwrap_or_default() == OpenInputs::Keep
    }

    fn warn_open(&self, id: PortId) -> crate::Error {
        let port = &self.net[id];
        let effect = match (self.keeps_open_inputs(), port.kind) {
            (false, _) => "its arcs are dropped",
            (true, SignalKind::Event) => "it never fires",
            (true, SignalKind::Condition) => "it is always false",
        };
        let side = if port.direction == Direction::Input {
            "input"
        } else {
            "output"
        };

        let message = format!(
            "the {} {side} `{}` is not connected, so {effect}",
            port.kind, port.name
        );
        self.expanded[port.instance.index()].origin.error(message)
    }
}

fn sum(a: Tokens, b: Tokens) -> Tokens {
    Tokens(a.0.saturating_add(b.0))
}

fn merge(
    arcs: &mut Vec<(PlaceId, Tokens)>,
    place: PlaceId,
    weight: Tokens,
    combine: fn(Tokens, Tokens) -> Tokens,
) {
    match arcs.iter_mut().find(|(known, _)| *known == place) {
        Some((_, old)) => *old = combine(*old, weight),
        None => arcs.push((place, weight)),
    }
}
