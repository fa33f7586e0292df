//! Expands a type into instances, and gives each its variables, nodes and connections in one machine.

mod ecc;
mod links;
mod network;
mod queue;
mod services;
mod timers;

use nces_engine::{Error, Origin, Result, checkpoint};

use super::library::Library;
use super::types::{BlockType, Body, EventPort};
use crate::base::SignalClass;
use crate::diagram::Races;
use crate::machine::declarations::{Code, Variable, find_by_name};
use crate::machine::lower::{Data, Leaf, Lowering, Scalar, Scope};
use crate::machine::{Domain, Effect, Machine, MarkId, NodeId, OwnerId, Stmt, VarId};
use links::{DataId, DataLinks, DataPort, EventId, EventLinks, Holder, Passage, Preset};
use timers::{Expiry, TimerKind};

/// What a lane could follow.
#[derive(Clone, Debug)]
pub(crate) enum Observable {
    Event(MarkId),
    Data(Leaf),
    /// An ECC state: its variable, and the node that can be a step apart from entering it.
    State(VarId, Option<NodeId>),
}

/// A scalar data input of the whole.
pub(crate) struct DataInput {
    pub name: String,
    pub leaf: Leaf,
    pub has_parameter: bool,
    /// The indices of the entries that sample it; `None` if inner events do, at any time.
    pub sampled_by: Option<Vec<usize>>,
}

/// A block as a machine, with the names by which the user knows its parts.
#[derive(Default)]
pub(crate) struct Elaborated {
    pub machine: Machine,
    pub inputs: Vec<DataInput>,
    pub observables: Vec<(String, SignalClass, Observable)>,
    /// For each entry, the mark of its inputs having been sampled.
    pub receipts: Vec<MarkId>,
    /// Each with its remedy.
    pub warnings: Vec<(String, &'static str)>,
}

/// How the environment may raise a connected event input of an application: `raise Block.EI`.
pub(crate) const RAISE: &str = "raise ";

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
    events: EventLinks,
    data: DataLinks,
    races: Races,
    /// The types being expanded, outermost first.
    open_types: Vec<String>,
    /// The event inputs of all inner blocks.
    inner_events: Vec<(String, EventId)>,
    /// Where each of the machine's entries leads.
    input_events: Vec<EventId>,
    /// The data ports that a lane can follow.
    data_ports: Vec<(String, SignalClass, DataId)>,
    expiries: Vec<Expiry>,
}

/// What the user has said of the block's surroundings.
pub(crate) struct Surroundings<'a> {
    pub parameters: &'a [(String, Code)],
    /// The names that the environment is asked to raise, in an application.
    pub raised: &'a [&'a str],
    pub queue_length: Option<usize>,
    pub races: Races,
}

pub(crate) fn elaborate(
    top: &BlockType,
    library: &mut Library,
    around: &Surroundings<'_>,
) -> Result<Elaborated> {
    let mut elaborator = Elaborator {
        library,
        result: Elaborated::default(),
        events: EventLinks::default(),
        data: DataLinks::default(),
        races: around.races,
        open_types: Vec::new(),
        inner_events: Vec::new(),
        input_events: Vec::new(),
        data_ports: Vec::new(),
        expiries: Vec::new(),
    };
    let ports = elaborator.instance(top, String::new(), around.parameters, &top.origin)?;
    elaborator.face_environment(top, &ports, around.parameters, around.raised)?;
    elaborator.queue_simultaneous_events();

    let Elaborator {
        library,
        mut result,
        events,
        mut data,
        data_ports,
        ..
    } = elaborator;
    let code = Code {
        context: "a data connection".into(),
        ..Code::default()
    };
    let scope = Scope::new();
    let mut lowering = Lowering {
        machine: &mut result.machine,
        library,
        scope: &scope,
        code: &code,
        owner: OwnerId(0),
        depth: 0,
    };
    links::finish(&events, &mut data, &mut lowering, around.queue_length)?;

    for (name, class, point) in data_ports {
        let leaves = data.shown(point, &mut result.machine).leaves(&name);
        result.observables.extend(
            leaves
                .into_iter()
                .map(|(name, leaf)| (name, class, Observable::Data(leaf))),
        );
    }
    Ok(result)
}

impl Elaborator<'_> {
    fn lowering<'b>(
        &'b mut self,
        owner: OwnerId,
        code: &'b Code,
        scope: &'b Scope,
    ) -> Lowering<'b> {
        Lowering {
            machine: &mut self.result.machine,
            library: self.library,
            scope,
            code,
            owner,
            depth: 0,
        }
    }

    fn initial_value(&mut self, site: &Site<'_>, variable: &Variable) -> Data {
        self.lowering(site.owner, &variable.type_name, &Scope::new())
            .declared(variable)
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
            return Err(origin.error(format!(
                "the network has more than {MAX_INSTANCES} instances or {MAX_VARIABLES} variables"
            )));
        }
        let site = Site {
            block,
            owner: machine.owner(prefix.strip_suffix('.').unwrap_or(&block.name)),
            prefix,
        };
        let inputs = &block.interface.inputs;
        if let Some((name, code)) = parameters
            .iter()
            .find(|(name, _)| find_by_name(inputs, name, |it| &it.name).is_none())
        {
            let error = code.origin.error(format!(
                "`{}` has no data input `{name}` for this parameter",
                block.name
            ));
            return Err(error.suggesting(name, inputs.iter().map(|input| &input.name)));
        }

        let timer = TimerKind::of(block);
        let mut ports = self.data_ports(&site, parameters, timer.is_some());
        match (timer, &block.body) {
            (Some(kind), _) => self.timer(&site, kind, &mut ports, origin)?,
            (None, Body::Basic(basic)) => self.basic(&site, basic, &mut ports)?,
            (None, Body::Network(network)) => self.network(&site, network, &mut ports)?,
            (None, Body::Service) => self.service(&site, &mut ports, origin)?,
        }
        Ok(ports)
    }

    fn data_ports(
        &mut self,
        site: &Site<'_>,
        parameters: &[(String, Code)],
        is_timer: bool,
    ) -> Ports {
        let is_top = site.prefix.is_empty();
        let mut ports = Ports::default();

        for input in &site.block.interface.inputs {
            let declared = self.initial_value(site, input);
            let (initial, preset) = match find_by_name(parameters, &input.name, |it| &it.0) {
                Some(at) => {
                    let code = &parameters[at].1;
                    (
                        self.lowering(site.owner, code, &Scope::new())
                            .literal_for(code, &declared),
                        Preset::Parameter,
                    )
                }
                None if input.initial.is_some() => (declared, Preset::Declared),
                None => (declared, Preset::Default),
            };
            let point = self.data_point(site, input, initial, preset, is_timer);
            ports.inputs.push((input.name.clone(), point));
            if !is_top {
                self.data_ports.push((
                    format!("{}{}", site.prefix, input.name),
                    SignalClass::InnerPort,
                    point,
                ));
            }
        }

        for output in &site.block.interface.outputs {
            let initial = self.initial_value(site, output);
            let point = self.data_point(site, output, initial, Preset::Default, is_timer);
            let class = if is_top {
                SignalClass::Output
            } else {
                SignalClass::InnerPort
            };
            ports.outputs.push((output.name.clone(), point));
            self.data_ports
                .push((format!("{}{}", site.prefix, output.name), class, point));
        }
        ports
    }

    fn data_point(
        &mut self,
        site: &Site<'_>,
        port: &Variable,
        initial: Data,
        preset: Preset,
        is_timer: bool,
    ) -> DataId {
        let block = site.block;
        let holder = if site.prefix.is_empty()
            || block.is_transparent()
            || !block.is_adapter_member(&port.name)
        {
            Holder::Sampled
        } else if matches!(block.body, Body::Network(_)) && !is_timer {
            Holder::CompositeAdapter
        } else {
            Holder::SharedAdapter
        };

        let machine = &mut self.result.machine;
        let variable =
            (!block.is_transparent()).then(|| initial.allocate(machine, site.owner, &port.name));
        self.data.point(DataPort {
            variable,
            initial,
            preset,
            holder,
        })
    }

    /// Lets `node` copy the data that `event` carries.
    fn carry_with(
        &mut self,
        node: NodeId,
        event: &EventPort,
        ports: &[(String, DataId)],
    ) -> Result<()> {
        for point in carried_by(event, ports)? {
            self.data.transfer(node, point);
        }
        Ok(())
    }

    /// The node at which an input event arrives and samples its data.
    fn receive(&mut self, site: &Site<'_>, event: &EventPort, ports: &mut Ports) -> Result<NodeId> {
        let node = self
            .result
            .machine
            .node(site.owner, &format!("on_{}", event.name), true);
        let point = self.events.point(Some(node));

        if site.prefix.is_empty() {
            let sampled = self
                .result
                .machine
                .show(node, &format!("{}_sampled", event.name), None);
            self.result.receipts.push(sampled);
        } else {
            let arrival = self.arrival_mark(site, event);
            self.result.machine[node]
                .body
                .push(Stmt::Do(Effect::Show(arrival)));
            self.inner_events
                .push((format!("{}{}", site.prefix, event.name), point));
        }

        ports.event_inputs.push((event.name.clone(), point));
        self.carry_with(node, event, &ports.inputs).map(|()| node)
    }

    /// The point by which an adapter's event enters an inner composite block. It has no turn in the
    /// queue there, but goes straight to the blocks inside.
    fn pass_in(
        &mut self,
        site: &Site<'_>,
        event: &EventPort,
        ports: &mut Ports,
    ) -> Result<EventId> {
        let passage = Passage {
            mark: self.arrival_mark(site, event),
            carried: carried_by(event, &ports.inputs)?,
        };
        let point = self.events.passing_point(passage);

        self.inner_events
            .push((format!("{}{}", site.prefix, event.name), point));
        ports.event_inputs.push((event.name.clone(), point));
        Ok(point)
    }

    fn arrival_mark(&mut self, site: &Site<'_>, event: &EventPort) -> MarkId {
        let name = format!("{}{}", site.prefix, event.name);
        let mark =
            self.result
                .machine
                .mark(site.owner, &event.name, Some(format!("{name} arrives")));
        self.result
            .observables
            .push((name, SignalClass::InnerPort, Observable::Event(mark)));
        mark
    }

    /// Makes the output events known, and gives the mark of each.
    fn declare_outputs(&mut self, site: &Site<'_>, ports: &mut Ports) -> Vec<MarkId> {
        let class = if site.prefix.is_empty() {
            SignalClass::Output
        } else {
            SignalClass::InnerPort
        };
        let declare = |event: &EventPort| {
            let name = format!("{}{}", site.prefix, event.name);
            let mark = self
                .result
                .machine
                .mark(site.owner, &event.name, Some(name.clone()));
            self.result
                .observables
                .push((name, class, Observable::Event(mark)));
            ports
                .event_outputs
                .push((event.name.clone(), self.events.point(None)));
            mark
        };
        site.block
            .interface
            .event_outputs
            .iter()
            .map(declare)
            .collect()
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
        machine[emission]
            .body
            .push(Stmt::Do(Effect::Show(marks[output])));
        self.events.send(emission, ports.event_outputs[output].1);
        self.carry_with(
            emission,
            &site.block.interface.event_outputs[output],
            &ports.outputs,
        )
        .map(|()| emission)
    }

    fn warn_of_unsampled(&mut self, top: &BlockType, parameters: &[(String, Code)]) {
        let interface = &top.interface;
        let is_carried = |events: &[EventPort], port: &Variable| {
            events
                .iter()
                .flat_map(|event| &event.with)
                .any(|name| name.eq_ignore_ascii_case(&port.name))
        };
        for input in &interface.inputs {
            if !is_carried(&interface.event_inputs, input)
                && find_by_name(parameters, &input.name, |it| &it.0).is_none()
            {
                let message = format!(
                    "The input `{}` is in no With list, so it is never sampled",
                    input.name
                );
                self.result.warnings.push((
                    message,
                    "Add it to an input event's With list, or give it a Parameter",
                ));
            }
        }
        for output in interface
            .outputs
            .iter()
            .filter(|output| !is_carried(&interface.event_outputs, output))
        {
            let message = format!(
                "The output `{}` is in no With list, so it never changes",
                output.name
            );
            self.result
                .warnings
                .push((message, "Add it to an output event's With list"));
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
        let owner = OwnerId(0);
        let events = &top.interface.event_inputs;
        let is_transparent = top.is_transparent();
        let mut entries = ports.event_inputs.clone();
        if !is_transparent {
            self.warn_of_unsampled(top, parameters);
        } else if entries.is_empty() {
            let unconnected = self
                .inner_events
                .iter()
                .filter(|(_, point)| !self.events.is_fed(*point));
            let asked = self
                .inner_events
                .iter()
                .map(|(name, point)| (format!("{RAISE}{name}"), *point));
            entries =
                unconnected
                    .cloned()
                    .chain(asked.filter(|(name, _)| {
                        raised.iter().any(|wish| wish.eq_ignore_ascii_case(name))
                    }))
                    .collect();
            self.result.observables.retain(|(name, _, what)| {
                !matches!(what, Observable::Event(_))
                    || entries.iter().all(|entry| entry.0 != *name)
            });
        }
        for (name, point) in entries {
            let node = self.events.delivery(point).unwrap_or_else(|| {
                let node = self.result.machine.node(owner, &format!("on_{name}"), true);
                self.events.send(node, point);
                node
            });
            self.result.machine.entries.push((name, node));
            self.input_events.push(point);
        }
        for (name, point) in &ports.inputs {
            let machine = &mut self.result.machine;
            let has_parameter = self.data[*point].preset == Preset::Parameter;
            let first = machine.vars.len();
            let held = self.data[*point].initial.allocate(machine, owner, name);
            for var in machine.vars[first..].iter_mut() {
                var.domain = Some(Domain::Whole);
            }
            let samples = |event: &EventPort| {
                event
                    .with
                    .iter()
                    .any(|carried| carried.eq_ignore_ascii_case(name))
            };
            let sampled_by = (!is_transparent).then(|| {
                (0..events.len())
                    .filter(|&event| samples(&events[event]))
                    .collect()
            });
            let inputs = held.leaves(name).into_iter().map(|(name, leaf)| DataInput {
                name,
                leaf,
                has_parameter,
                sampled_by: sampled_by.clone(),
            });
            self.result.inputs.extend(inputs);
            self.data.feed_from(*point, held);
        }
        Ok(())
    }
}

/// The data ports in the event's With list.
fn carried_by(event: &EventPort, ports: &[(String, DataId)]) -> Result<Vec<DataId>> {
    let port = |name: &String| match find_by_name(ports, name, |it| &it.0) {
        Some(at) => Ok(ports[at].1),
        None => Err(event.origin.error(format!(
            "the event `{}` carries `{name}`, which is not a data port on its side",
            event.name
        ))),
    };
    event.with.iter().map(port).collect()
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
    origin
        .error(format!("`{}` has no {what} `{name}`", block.name))
        .suggesting(name, known)
}
