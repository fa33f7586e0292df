//! Builds a composite from nets in several modules. An arc between two modules gets its ports and
//! its connection by itself.

use std::collections::{HashMap, HashSet};

use nces_engine::module::{
    Arc, ArcKind, Direction, Firing, Instance, Mode, ModuleType, Place, Port, SignalKind,
    Transition,
};
use nces_engine::{Interval, Model, Net, PlaceId, Priority, Time, Tokens, TransitionId};

use crate::base::Namer;

/// A module of the assembly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Unit(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node(u32);

/// A place, or a condition port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Condition(Node);

/// A transition, or an event port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Event(Node);

/// A Boolean kept in two places, so that both of its values can be read without an inhibitor arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Flag {
    pub on: Condition,
    pub off: Condition,
}

impl Flag {
    pub fn is(self, value: bool) -> Condition {
        if value { self.on } else { self.off }
    }
}

enum NodeKind {
    Place,
    /// With its index in its module.
    Transition(usize),
    /// A port of a ready-made module, or of the composite, with the weight of arcs from it.
    Port(Tokens),
}

struct NodeEntry {
    /// `None` for a port of the composite.
    unit: Option<Unit>,
    name: String,
    kind: NodeKind,
}

struct Member {
    instance: String,
    module: ModuleType,
    names: Namer,
}

pub(crate) struct Assembly {
    top: ModuleType,
    top_names: Namer,
    type_names: Namer,
    type_prefix: String,
    members: Vec<Member>,
    nodes: Vec<NodeEntry>,
    /// The port by which a node's signal leaves its module (`None`), or enters another.
    ports: HashMap<(Node, Option<Unit>), String>,
    linked: HashSet<(Node, Node)>,
}

impl Assembly {
    /// Generated types are named `prefix_Instance`, and never as one of `taken_types`.
    pub fn new<'a>(
        name: &str,
        prefix: &str,
        taken_types: impl IntoIterator<Item = &'a String>,
    ) -> Self {
        let mut type_names = Namer::avoiding(taken_types);
        Self {
            top: ModuleType::new(type_names.fresh(name)),
            top_names: Namer::default(),
            type_names,
            type_prefix: prefix.to_owned(),
            members: Vec::new(),
            nodes: Vec::new(),
            ports: HashMap::new(),
            linked: HashSet::new(),
        }
    }

    /// Adds an empty module. `comment` says what it is for.
    pub fn unit(&mut self, instance: &str, comment: &str) -> Unit {
        let instance = self.top_names.fresh(instance);
        let mut module = ModuleType::new(
            self.type_names
                .fresh(&format!("{}_{instance}", self.type_prefix)),
        );
        if !comment.is_empty() {
            module.extras.set("Comment", comment);
        }
        self.members.push(Member {
            instance,
            module,
            names: Namer::default(),
        });
        Unit(self.members.len() - 1)
    }

    /// The type of a unit, to be filled with a ready-made module.
    pub fn module_mut(&mut self, unit: Unit) -> &mut ModuleType {
        &mut self.members[unit.0].module
    }

    fn node(&mut self, unit: Option<Unit>, name: String, kind: NodeKind) -> Node {
        self.nodes.push(NodeEntry { unit, name, kind });
        Node(self.nodes.len() as u32 - 1)
    }

    fn entry(&self, node: Node) -> &NodeEntry {
        &self.nodes[node.0 as usize]
    }

    /// An existing condition port of a ready-made module.
    pub fn condition_port(&mut self, unit: Unit, name: &str, weight: Tokens) -> Condition {
        Condition(self.node(Some(unit), name.to_owned(), NodeKind::Port(weight)))
    }

    /// An existing event port of a ready-made module.
    pub fn event_port(&mut self, unit: Unit, name: &str) -> Event {
        Event(self.node(Some(unit), name.to_owned(), NodeKind::Port(Tokens(1))))
    }

    /// A new condition port of the composite. The name is kept as it is.
    pub fn own_condition(&mut self, name: &str, direction: Direction) -> Condition {
        self.top
            .ports
            .push(Port::new(name, SignalKind::Condition, direction));
        Condition(self.node(None, name.to_owned(), NodeKind::Port(Tokens(1))))
    }

    /// A new event port of the composite.
    pub fn own_event(&mut self, name: &str, direction: Direction) -> Event {
        self.top
            .ports
            .push(Port::new(name, SignalKind::Event, direction));
        Event(self.node(None, name.to_owned(), NodeKind::Port(Tokens(1))))
    }

    pub fn place(&mut self, unit: Unit, name: &str, tokens: Tokens) -> Condition {
        let member = &mut self.members[unit.0];
        let name = member.names.fresh(name);
        member.module.places.push(Place::new(&name, tokens));
        Condition(self.node(Some(unit), name, NodeKind::Place))
    }

    pub fn empty_place(&mut self, unit: Unit, name: &str) -> Condition {
        self.place(unit, name, Tokens(0))
    }

    pub fn marked_place(&mut self, unit: Unit, name: &str) -> Condition {
        self.place(unit, name, Tokens(1))
    }

    /// A flag that starts off.
    pub fn flag(&mut self, unit: Unit, on: &str, off: &str) -> Flag {
        Flag {
            on: self.empty_place(unit, on),
            off: self.marked_place(unit, off),
        }
    }

    /// Adds a transition, whose arcs are then added through the result.
    pub fn transition(&mut self, unit: Unit, name: &str) -> Draft<'_> {
        let member = &mut self.members[unit.0];
        let name = member.names.fresh(name);
        let index = member.module.transitions.len();
        member.module.transitions.push(Transition::new(&name));
        let event = Event(self.node(Some(unit), name, NodeKind::Transition(index)));
        self.edit(event)
    }

    /// Adds more arcs to a transition.
    pub fn edit(&mut self, event: Event) -> Draft<'_> {
        Draft {
            assembly: self,
            event,
        }
    }

    /// Connects a signal to an input of a ready-made module.
    pub fn drive(&mut self, from: Condition, port: Condition) {
        self.link(SignalKind::Condition, from.0, port.0);
    }

    /// Lets one event force another.
    pub fn force(&mut self, from: Event, to: Event) {
        self.link(SignalKind::Event, from.0, to.0);
    }

    /// Lets `cause` force each ordinary transition of `unit` that nothing forces yet.
    pub fn force_the_unforced(&mut self, unit: Unit, cause: Event) {
        let module = &self.members[unit.0].module;
        let forced: HashSet<&String> = module
            .arcs
            .iter()
            .filter(|arc| arc.kind == ArcKind::Event)
            .map(|arc| &arc.to)
            .collect();
        let is_loose = |entry: &NodeEntry| {
            let ordinary = |index: usize| !module.transitions[index].firing.greedy;
            entry.unit == Some(unit)
                && matches!(entry.kind, NodeKind::Transition(index) if ordinary(index))
                && !forced.contains(&entry.name)
        };
        let loose: Vec<Node> = (0..self.nodes.len() as u32)
            .map(Node)
            .filter(|&node| node != cause.0 && is_loose(self.entry(node)))
            .collect();
        for node in loose {
            self.force(cause, Event(node));
        }
    }

    fn link(&mut self, kind: SignalKind, from: Node, to: Node) {
        if !self.linked.insert((from, to)) {
            return;
        }
        let weight = if let NodeKind::Port(weight) = self.entry(from).kind {
            weight
        } else {
            Tokens(1)
        };
        let arc = |from: String, to: String| {
            let mut arc = Arc::new(kind.into(), from, to);
            arc.weight = weight;
            arc
        };
        let source = self.entry(from);
        let target = self.entry(to);
        let target_name = target.name.clone();
        let Some(unit) = target
            .unit
            .filter(|_| !matches!(target.kind, NodeKind::Port(_)))
        else {
            let connection = arc(self.outside_name(kind, from), self.full_name(to));
            return self.top.arcs.push(connection);
        };
        let source_name = if source.unit == Some(unit) {
            source.name.clone()
        } else if let Some(input) = self.ports.get(&(from, Some(unit))) {
            input.clone()
        } else {
            let outside = self.outside_name(kind, from);
            let input = self.add_port(from, unit, kind, Direction::Input);
            self.top.arcs.push(arc(
                outside,
                format!("{}.{input}", self.members[unit.0].instance),
            ));
            input
        };
        self.members[unit.0]
            .module
            .arcs
            .push(arc(source_name, target_name));
    }

    /// How the composite's own arcs name the node's signal.
    fn outside_name(&mut self, kind: SignalKind, node: Node) -> String {
        let entry = self.entry(node);
        let Some(unit) = entry
            .unit
            .filter(|_| !matches!(entry.kind, NodeKind::Port(_)))
        else {
            return self.full_name(node);
        };
        let output = self.ports.get(&(node, None)).cloned().unwrap_or_else(|| {
            let output = self.add_port(node, unit, kind, Direction::Output);
            let arc = Arc::new(kind.into(), &self.entry(node).name, &output);
            self.members[unit.0].module.arcs.push(arc);
            output
        });
        format!("{}.{output}", self.members[unit.0].instance)
    }

    fn add_port(
        &mut self,
        node: Node,
        unit: Unit,
        kind: SignalKind,
        direction: Direction,
    ) -> String {
        let name = &self.nodes[node.0 as usize].name;
        let bare = name
            .strip_prefix("p_")
            .or(name.strip_prefix("t_"))
            .unwrap_or(name);
        let member = &mut self.members[unit.0];
        let port = member.names.fresh(bare);
        member.module.ports.push(Port::new(&port, kind, direction));
        self.ports.insert(
            (node, (direction == Direction::Input).then_some(unit)),
            port.clone(),
        );
        port
    }

    fn full_name(&self, node: Node) -> String {
        let entry = self.entry(node);
        entry.unit.map_or_else(
            || entry.name.clone(),
            |unit| format!("{}.{}", self.members[unit.0].instance, entry.name),
        )
    }

    /// Finds the assembly's nodes in the net that it was flattened to.
    pub fn ids_in<'a>(&'a self, net: &'a Net) -> Ids<'a> {
        Ids {
            assembly: self,
            places: net
                .places()
                .map(|(id, place)| (place.name.as_str(), id))
                .collect(),
            transitions: net
                .transitions()
                .map(|(id, transition)| (transition.name.as_str(), id))
                .collect(),
        }
    }

    /// The composite. `types` are those that ready-made modules need.
    pub fn to_model(&self, types: impl IntoIterator<Item = ModuleType>) -> Model {
        let mut top = self.top.clone();
        top.instances = self
            .members
            .iter()
            .map(|member| Instance::new(&member.instance, &member.module.name))
            .collect();
        Model::new(
            top,
            types
                .into_iter()
                .chain(self.members.iter().map(|member| member.module.clone())),
        )
    }
}

pub(crate) struct Ids<'a> {
    assembly: &'a Assembly,
    places: HashMap<&'a str, PlaceId>,
    transitions: HashMap<&'a str, TransitionId>,
}

impl Ids<'_> {
    pub fn place(&self, place: Condition) -> PlaceId {
        self.places[self.assembly.full_name(place.0).as_str()]
    }

    pub fn transition(&self, transition: Event) -> TransitionId {
        self.transitions[self.assembly.full_name(transition.0).as_str()]
    }
}

/// A transition whose arcs are being added. Its flow arcs stay within its module.
pub(crate) struct Draft<'a> {
    assembly: &'a mut Assembly,
    event: Event,
}

impl Draft<'_> {
    fn module(&mut self) -> (&mut ModuleType, usize) {
        let entry = self.assembly.entry(self.event.0);
        let (Some(unit), &NodeKind::Transition(index)) = (entry.unit, &entry.kind) else {
            unreachable!("only a transition is edited");
        };
        (&mut self.assembly.members[unit.0].module, index)
    }

    fn firing(&mut self) -> &mut Firing {
        let (module, index) = self.module();
        &mut module.transitions[index].firing
    }

    fn flow(mut self, from: Node, to: Node, weight: Tokens, interval: Interval) -> Self {
        let from = self.assembly.entry(from);
        let to = self.assembly.entry(to);
        debug_assert_eq!(from.unit, to.unit);
        let mut arc = Arc::new(ArcKind::Flow, &from.name, &to.name);
        arc.weight = weight;
        arc.interval = interval;
        self.module().0.arcs.push(arc);
        self
    }

    pub fn takes(self, place: Condition) -> Self {
        self.takes_after(place, Time(0))
    }

    /// Takes the token once it has lain there for `time`.
    pub fn takes_after(self, place: Condition, time: Time) -> Self {
        let transition = self.event.0;
        self.flow(place.0, transition, Tokens(1), Interval::at_least(time))
    }

    pub fn gives(self, place: Condition) -> Self {
        let transition = self.event.0;
        self.flow(transition, place.0, Tokens(1), Interval::default())
    }

    pub fn moves(self, from: Condition, to: Condition) -> Self {
        self.takes(from).gives(to)
    }

    pub fn moves_many(self, from: Condition, to: Condition, tokens: Tokens) -> Self {
        let transition = self.event.0;
        self.flow(from.0, transition, tokens, Interval::default())
            .flow(transition, to.0, tokens, Interval::default())
    }

    /// Fires only if the flag has the other value, and gives it this one.
    pub fn turns(self, flag: Flag, value: bool) -> Self {
        self.moves(flag.is(!value), flag.is(value))
    }

    /// Needs all of `conditions`.
    pub fn when(self, conditions: impl IntoIterator<Item = Condition>) -> Self {
        for condition in conditions {
            self.assembly
                .link(SignalKind::Condition, condition.0, self.event.0)
        }
        self
    }

    /// Needs one of `conditions`, of which there is at least one. It cannot be mixed with [`Draft::when`].
    pub fn when_any(mut self, conditions: Vec<Condition>) -> Self {
        if conditions.len() > 1 {
            self.firing().conditions = Mode::Or;
        }
        self.when(conditions)
    }

    /// Is forced by any of `events`.
    pub fn on(self, events: impl IntoIterator<Item = Event>) -> Self {
        for event in events {
            self.assembly.force(event, self.event);
        }
        self
    }

    /// Is forced by all of `events` together.
    pub fn on_all(mut self, events: impl IntoIterator<Item = Event>) -> Self {
        self.firing().events = Mode::And;
        self.on(events)
    }

    /// Fires by itself, before anything of a lower priority and before time passes.
    pub fn urgent(mut self, priority: Priority) -> Self {
        let firing = self.firing();
        firing.greedy = true;
        firing.priority = priority;
        self
    }

    pub fn done(self) -> Event {
        self.event
    }
}
