//! Expands instances, and joins each source to every target that it reaches through ports.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Driver, FlatInstance, FlatPlace, FlatPort, FlatTransition, InstanceId, Net, PlaceId, PortId,
    PreArc, TransitionId, hierarchy,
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

struct Flattener<'m> {
    net: Net,
    expanded: Vec<Expanded<'m>>,
    into_port: Vec<Vec<(Node, Tokens)>>,
    into_transition: Vec<Vec<(ArcKind, Node, Tokens)>>,
}

pub(crate) fn flatten(model: &Model, rules: Rules, most: hierarchy::Size) -> Result<Net> {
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
    fn expand(&mut self, model: &'m Model) -> Result<()> {
        let net = &mut self.net;
        let mut waiting = vec![(
            &model.top,
            String::new(),
            None::<InstanceId>,
            &model.top.extras.origin,
        )];
        while let Some((module, path, parent, origin)) = waiting.pop() {
            checkpoint()?;
            let instance = InstanceId(net.instances.len() as u32);
            let full = |name: &str| {
                if parent.is_none() {
                    name.to_owned()
                } else {
                    format!("{path}.{name}")
                }
            };
            if let Some(parent) = parent {
                self.expanded[parent.index()].inner.push(instance);
            }
            self.expanded.push(Expanded {
                module,
                first_place: net.places.len(),
                first_transition: net.transitions.len(),
                first_port: net.ports.len(),
                inner: Vec::new(),
                origin,
            });
            net.places
                .extend(module.places.iter().map(|place| FlatPlace {
                    name: full(&place.name),
                    instance,
                    tokens: place.tokens,
                    clock: place.clock,
                }));
            net.transitions
                .extend(module.transitions.iter().map(|transition| FlatTransition {
                    name: full(&transition.name),
                    instance,
                    firing: transition.firing.clone(),
                    takes: Vec::new(),
                    gives: Vec::new(),
                    conditions: Vec::new(),
                    sources: Vec::new(),
                    blocked: false,
                }));
            net.ports.extend(module.ports.iter().map(|port| FlatPort {
                name: full(&port.name),
                instance,
                kind: port.kind,
                direction: port.direction,
                drivers: Vec::new(),
            }));
            waiting.extend(module.instances.iter().rev().filter_map(|inner| {
                Some((
                    model.type_named(&inner.type_name)?,
                    full(&inner.name),
                    Some(instance),
                    &inner.extras.origin,
                ))
            }));
            net.instances.push(FlatInstance {
                name: path,
                type_name: module.name.clone(),
                parent,
            });
        }
        self.into_port.resize(net.ports.len(), Vec::new());
        self.into_transition
            .resize(net.transitions.len(), Vec::new());
        Ok(())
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

    fn add_wire(&mut self, instance: usize, wire: &Wire) {
        let weight = wire.weight;
        match (
            wire.kind,
            self.node(instance, wire.from),
            self.node(instance, wire.to),
        ) {
            (ArcKind::Flow, Node::Place(place), Node::Transition(transition)) => {
                let interval = if self.net.rules.untimed {
                    Interval::default()
                } else {
                    wire.interval
                };
                let takes = &mut self.net.transitions[transition.index()].takes;
                match takes.iter_mut().find(|arc| arc.place == place) {
                    Some(arc) => {
                        (arc.weight, arc.interval) =
                            (sum(arc.weight, weight), arc.interval.meet(interval))
                    }
                    None => takes.push(PreArc {
                        place,
                        weight,
                        interval,
                    }),
                }
            }
            (_, Node::Transition(transition), Node::Place(place)) => {
                merge(
                    &mut self.net.transitions[transition.index()].gives,
                    place,
                    weight,
                    sum,
                );
            }
            (kind, from, Node::Transition(to)) => {
                self.into_transition[to.index()].push((kind, from, weight))
            }
            (_, from, Node::Port(port)) => self.into_port[port.index()].push((from, weight)),
            (_, _, Node::Place(_)) => unreachable!("wiring lets only a transition lead to a place"),
        }
    }

    /// Follows arcs backwards through ports. `weight` is that of the path so far.
    fn drivers(&self, node: Node, weight: Option<Tokens>) -> Vec<Driver> {
        let along = match self.net.rules.condition_weight.unwrap_or_default() {
            ConditionWeight::Min => Tokens::min,
            ConditionWeight::Max => Tokens::max,
        };
        let (mut drivers, mut seen, mut waiting) =
            (Vec::new(), FxHashSet::default(), vec![(node, weight)]);
        while let Some((node, weight)) = waiting.pop() {
            match node {
                Node::Place(place) => {
                    drivers.push(Driver::Place(place, weight.unwrap_or(Tokens(1))))
                }
                Node::Transition(transition) => drivers.push(Driver::Transition(transition)),
                Node::Port(port) if !seen.insert(port) => {}
                Node::Port(port) if self.into_port[port.index()].is_empty() => {
                    drivers.push(Driver::Open(port))
                }
                Node::Port(port) => {
                    waiting.extend(self.into_port[port.index()].iter().map(|&(from, next)| {
                        (
                            from,
                            Some(weight.map_or(next, |weight| along(weight, next))),
                        )
                    }))
                }
            }
        }
        // A ring of ports has no source at all.
        if let (true, Node::Port(port)) = (drivers.is_empty(), node) {
            drivers.push(Driver::Open(port));
        }
        drivers.sort();
        drivers.dedup();
        drivers
    }

    fn join(&mut self) -> Result<()> {
        for index in 0..self.net.ports.len() {
            checkpoint()?;
            self.net.ports[index].drivers = self.drivers(Node::Port(PortId(index as u32)), None);
        }
        let parallel = match self.net.rules.parallel_conditions.unwrap_or_default() {
            ParallelConditions::Max => Tokens::max,
            ParallelConditions::Sum => sum,
        };
        let keep_open = self.net.rules.open_inputs.unwrap_or_default() == OpenInputs::Keep;
        let mut open_ports = BTreeSet::new();
        for (index, arcs) in std::mem::take(&mut self.into_transition)
            .into_iter()
            .enumerate()
        {
            let (mut open_event, mut open_condition) = (false, false);
            for (kind, from, weight) in arcs {
                checkpoint()?;
                for driver in self.drivers(from, Some(weight)) {
                    let transition = &mut self.net.transitions[index];
                    match driver {
                        Driver::Place(place, weight) => {
                            merge(&mut transition.conditions, place, weight, parallel)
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
            let transition = &mut self.net.transitions[index];
            transition.sources.sort();
            transition.sources.dedup();
            let no_event = open_event
                && (transition.firing.events == Mode::And || transition.sources.is_empty());
            let no_condition = open_condition
                && (transition.firing.conditions == Mode::And || transition.conditions.is_empty());
            transition.blocked = keep_open && (no_event || no_condition);
        }
        self.net.open_ports = open_ports
            .into_iter()
            .map(|port| (port, self.warn_open(port, keep_open)))
            .collect();
        Ok(())
    }

    fn warn_open(&self, id: PortId, kept: bool) -> crate::Error {
        let port = &self.net[id];
        let effect = match (kept, port.kind) {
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
