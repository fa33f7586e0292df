//! Expands a type into instances, and gives each its variables, nodes and connections in one machine.

mod ecc;
mod links;
mod network;
mod queue;
mod services;

use nces_engine::{Error, Origin, Result, checkpoint};

use super::library::Library;
use super::lower::{Data, Leaf, Lowering, Scalar, Scope};
use super::machine::{Domain, Effect, Machine, MarkId, NodeId, OwnerId, Stmt, VarId};
use super::types::{BlockType, Body, Code, EventPort, Variable, find_by_name};
use crate::SignalClass;
use links::{DataId, EventId, Links};

/// What a lane could follow.
#[derive(Clone, Debug)]
pub(super) enum Observable {
    Event(MarkId),
    Data(Leaf),
    /// An ECC state: its variable, and the node that can be a step apart from entering it.
    State(VarId, Option<NodeId>),
}

/// A scalar data input of the whole.
pub(super) struct DataInput {
    pub name: String,
    pub leaf: Leaf,
    pub has_parameter: bool,
    /// The indices of the entries that sample it; `None` if inner events do, at any time.
    pub sampled_by: Option<Vec<usize>>,
}

/// A block as a machine, with the names by which the user knows its parts.
#[derive(Default)]
pub(super) struct Elaborated {
    pub machine: Machine,
    pub inputs: Vec<DataInput>,
    pub observables: Vec<(String, SignalClass, Observable)>,
    /// For each entry, the mark of its inputs having been sampled.
    pub receipts: Vec<MarkId>,
    /// Each with its remedy.
    pub warnings: Vec<(String, &'static str)>,
}

/// How the environment may raise a connected event input of an application: `raise Block.EI`.
pub(super) const RAISE: &str = "raise ";

/// An instance's ports, as the network around it sees them.
#[derive(Default)]
struct Ports {
    event_inputs: Vec<(String, EventId)>,
    event_outputs: Vec<(String, EventId)>,
    inputs: Vec<(String, DataId)>,
    outputs: Vec<(String, DataId)>,
}

/// An instance that is being built.
struct Site<'a> {
    block: &'a BlockType,
    /// Its path with a dot after it; empty for the top.
    prefix: String,
    owner: OwnerId,
}

struct Elaborator<'a> {
    library: &'a mut Library,
    result: Elaborated,
    links: Links,
    /// The types being expanded, outermost first.
    open_types: Vec<String>,
    /// The event inputs of all inner blocks.
    inner_events: Vec<(String, EventId)>,
}

/// `raised` are names that the environment is asked to raise, in an application.
pub(super) fn elaborate(
    top: &BlockType,
    library: &mut Library,
    parameters: &[(String, Code)],
    raised: &[&str],
    queue_length: Option<usize>,
) -> Result<Elaborated> {
    let mut elaborator = Elaborator {
        library,
        result: Elaborated::default(),
        links: Links::default(),
        open_types: Vec::new(),
        inner_events: Vec::new(),
    };
    let ports = elaborator.instance(top, String::new(), parameters, &top.origin)?;
    elaborator.face_environment(top, &ports, parameters, raised)?;
    let Elaborator { library, mut result, links, .. } = elaborator;
    let (code, scope) = (Code { context: "a data connection".into(), ..Code::default() }, Scope::new());
    links.finish(
        &mut Lowering {
            machine: &mut result.machine,
            library,
            scope: &scope,
            code: &code,
            owner: OwnerId(0),
            depth: 0,
        },
        queue_length,
    )?;
    for (name, class, point) in links.watched() {
        let leaves = links.stored(point).map(|data| data.leaves(name)).unwrap_or_default();
        result.observables.extend(leaves.into_iter().map(|(name, leaf)| (name, class, Observable::Data(leaf))));
    }
    Ok(result)
}

impl Elaborator<'_> {
    fn lowering<'b>(&'b mut self, owner: OwnerId, code: &'b Code, scope: &'b Scope) -> Lowering<'b> {
        Lowering { machine: &mut self.result.machine, library: self.library, scope, code, owner, depth: 0 }
    }

    fn initial_value(&mut self, site: &Site<'_>, variable: &Variable) -> Data {
        self.lowering(site.owner, &variable.type_name, &Scope::new()).declared(variable)
    }

    fn instance(
        &mut self,
        block: &BlockType,
        prefix: String,
        parameters: &[(String, Code)],
        origin: &Origin,
    ) -> Result<Ports> {
        const MAX_INSTANCES: usize = 5_000;
        const MAX_VARIABLES: usize = 100_000;
        checkpoint()?;
        let machine = &mut self.result.machine;
        if machine.owners.len() > MAX_INSTANCES || machine.vars.len() > MAX_VARIABLES {
            return Err(origin
                .error(format!("the network has more than {MAX_INSTANCES} instances or {MAX_VARIABLES} variables")));
        }
        let site = Site { block, owner: machine.owner(prefix.strip_suffix('.').unwrap_or(&block.name)), prefix };
        let inputs = &block.interface.inputs;
        if let Some((name, code)) =
            parameters.iter().find(|(name, _)| find_by_name(inputs, name, |it| &it.name).is_none())
        {
            let error = code.origin.error(format!("`{}` has no data input `{name}` for this parameter", block.name));
            return Err(error.suggesting(name, inputs.iter().map(|input| &input.name)));
        }
        let is_transparent = matches!(&block.body, Body::Network(network) if network.is_transparent);
        let mut ports = Ports::default();
        for input in inputs {
            let declared = self.initial_value(&site, input);
            let parameter = find_by_name(parameters, &input.name, |it| &it.0).map(|at| &parameters[at].1);
            let value =
                parameter.map(|code| self.lowering(site.owner, code, &Scope::new()).literal_for(code, &declared));
            ports.inputs.push((input.name.clone(), self.data_point(&site, input, declared, value, is_transparent)));
        }
        for output in &block.interface.outputs {
            let declared = self.initial_value(&site, output);
            ports.outputs.push((output.name.clone(), self.data_point(&site, output, declared, None, is_transparent)));
        }
        let is_top = site.prefix.is_empty();
        let inner_inputs = ports.inputs.iter().filter(|_| !is_top).map(|port| (port, SignalClass::InnerPort));
        let outputs =
            ports.outputs.iter().map(|port| (port, if is_top { SignalClass::Output } else { SignalClass::InnerPort }));
        inner_inputs
            .chain(outputs)
            .for_each(|((name, point), class)| self.links.watch(format!("{}{name}", site.prefix), class, *point));
        match &block.body {
            Body::Basic(basic) => self.basic(&site, basic, &mut ports)?,
            Body::Network(network) => self.network(&site, network, &mut ports)?,
            Body::Service => self.service(&site, &mut ports, origin)?,
        }
        Ok(ports)
    }

    fn data_point(
        &mut self,
        site: &Site<'_>,
        port: &Variable,
        declared: Data,
        parameter: Option<Data>,
        passes_through: bool,
    ) -> DataId {
        let (has_parameter, initial) = (parameter.is_some(), parameter.unwrap_or(declared));
        let stored = (!passes_through).then(|| initial.allocate(&mut self.result.machine, site.owner, &port.name));
        self.links.data(site.owner, stored, initial, has_parameter)
    }

    /// Lets `node` copy the data that `event` carries.
    fn carry_with(&mut self, node: NodeId, event: &EventPort, ports: &[(String, DataId)]) -> Result<()> {
        for name in &event.with {
            let missing = || {
                event
                    .origin
                    .error(format!("the event `{}` carries `{name}`, which is not a data port on its side", event.name))
            };
            self.links.transfer(node, ports[find_by_name(ports, name, |it| &it.0).ok_or_else(missing)?].1);
        }
        Ok(())
    }

    /// The node at which an input event arrives and samples its data.
    fn receive(&mut self, site: &Site<'_>, event: &EventPort, ports: &mut Ports) -> Result<NodeId> {
        let (machine, name) = (&mut self.result.machine, format!("{}{}", site.prefix, event.name));
        let node = machine.node(site.owner, &format!("on_{}", event.name), true);
        let point = self.links.event(Some(node));
        if site.prefix.is_empty() {
            self.result.receipts.push(machine.show(node, &format!("{}_sampled", event.name), None));
        } else {
            let mark = machine.show(node, &event.name, Some(format!("{name} arrives")));
            self.result.observables.push((name.clone(), SignalClass::InnerPort, Observable::Event(mark)));
            self.inner_events.push((name, point));
        }
        ports.event_inputs.push((event.name.clone(), point));
        self.carry_with(node, event, &ports.inputs).map(|()| node)
    }

    /// Makes the output events known, and gives the mark of each.
    fn declare_outputs(&mut self, site: &Site<'_>, ports: &mut Ports) -> Vec<MarkId> {
        let class = if site.prefix.is_empty() { SignalClass::Output } else { SignalClass::InnerPort };
        let declare = |event: &EventPort| {
            let name = format!("{}{}", site.prefix, event.name);
            let mark = self.result.machine.mark(site.owner, &event.name, Some(name.clone()));
            self.result.observables.push((name, class, Observable::Event(mark)));
            ports.event_outputs.push((event.name.clone(), self.links.event(None)));
            mark
        };
        site.block.interface.event_outputs.iter().map(declare).collect()
    }

    /// Appends the emission of an output event to `node`. It must be the only one in its step.
    fn emit(
        &mut self,
        site: &Site<'_>,
        node: NodeId,
        output: usize,
        marks: &[MarkId],
        ports: &Ports,
    ) -> Result<NodeId> {
        let machine = &mut self.result.machine;
        let emission = machine.node(site.owner, "emit", false);
        machine[node].next = Some(emission);
        machine[emission].body.push(Stmt::Do(Effect::Show(marks[output])));
        self.links.send(emission, ports.event_outputs[output].1);
        self.carry_with(emission, &site.block.interface.event_outputs[output], &ports.outputs).map(|()| emission)
    }

    fn warn_of_unsampled(&mut self, top: &BlockType, parameters: &[(String, Code)]) {
        let interface = &top.interface;
        let is_carried = |events: &[EventPort], port: &Variable| {
            events.iter().flat_map(|event| &event.with).any(|name| name.eq_ignore_ascii_case(&port.name))
        };
        for input in &interface.inputs {
            if !is_carried(&interface.event_inputs, input)
                && find_by_name(parameters, &input.name, |it| &it.0).is_none()
            {
                let message = format!("The input `{}` is in no With list, so it is never sampled", input.name);
                self.result.warnings.push((message, "Add it to an input event's With list, or give it a Parameter"));
            }
        }
        for output in interface.outputs.iter().filter(|output| !is_carried(&interface.event_outputs, output)) {
            let message = format!("The output `{}` is in no With list, so it never changes", output.name);
            self.result.warnings.push((message, "Add it to an output event's With list"));
        }
    }

    /// Connects the top's inputs to the environment.
    fn face_environment(
        &mut self,
        top: &BlockType,
        ports: &Ports,
        parameters: &[(String, Code)],
        raised: &[&str],
    ) -> Result<()> {
        let (owner, events) = (OwnerId(0), &top.interface.event_inputs);
        let is_transparent = matches!(&top.body, Body::Network(network) if network.is_transparent);
        let mut entries = ports.event_inputs.clone();
        if !is_transparent {
            self.warn_of_unsampled(top, parameters);
        } else if entries.is_empty() {
            let unconnected = self.inner_events.iter().filter(|(_, point)| !self.links.is_fed(*point));
            let asked = self.inner_events.iter().map(|(name, point)| (format!("{RAISE}{name}"), *point));
            entries = unconnected
                .cloned()
                .chain(asked.filter(|(name, _)| raised.iter().any(|wish| wish.eq_ignore_ascii_case(name))))
                .collect();
            self.result.observables.retain(|(name, _, what)| {
                !matches!(what, Observable::Event(_)) || entries.iter().all(|entry| entry.0 != *name)
            });
        }
        for (name, point) in entries {
            let node = self.links.delivery(point).unwrap_or_else(|| {
                let node = self.result.machine.node(owner, &format!("on_{name}"), true);
                self.links.send(node, point);
                node
            });
            self.result.machine.entries.push((name, node));
        }
        for (name, point) in &ports.inputs {
            let (machine, (initial, has_parameter)) = (&mut self.result.machine, self.links.initial(*point));
            let first = machine.vars.len();
            let held = initial.allocate(machine, owner, name);
            machine.vars[first..].iter_mut().for_each(|var| var.domain = Some(Domain::Whole));
            let samples = |event: &EventPort| event.with.iter().any(|carried| carried.eq_ignore_ascii_case(name));
            let sampled_by =
                (!is_transparent).then(|| (0..events.len()).filter(|&event| samples(&events[event])).collect());
            let inputs = held.leaves(name).into_iter().map(|(name, leaf)| DataInput {
                name,
                leaf,
                has_parameter,
                sampled_by: sampled_by.clone(),
            });
            self.result.inputs.extend(inputs);
            self.links.feed_from_outside(*point, held);
        }
        Ok(())
    }
}

fn boolean(machine: &mut Machine, value: bool) -> Data {
    Data::Scalar(machine.boolean(value), Scalar::Bool)
}

fn unknown(
    origin: &Origin,
    what: &str,
    name: &str,
    block: &BlockType,
    known: impl IntoIterator<Item = impl AsRef<str>>,
) -> Error {
    origin.error(format!("`{}` has no {what} `{name}`", block.name)).suggesting(name, known)
}
