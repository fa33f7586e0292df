//! Composite blocks and subapplications.

use std::rc::Rc;

use nces_engine::{Origin, Result};

use super::{Elaborator, Ports, Site, unknown};
use crate::iec61499::types::{Connection, ConnectionKind, Member, MemberType, Network};
use crate::machine::declarations::find_by_name;

const MAX_DEPTH: usize = 64;

fn prefixed<T>(name: &str, ports: Vec<(String, T)>) -> impl Iterator<Item = (String, T)> {
    ports
        .into_iter()
        .map(move |(port, point)| (format!("{name}.{port}"), point))
}

/// The ports of the two adapters that belong together, in the direction from a source to a sink.
fn member_pairs<T: Copy>(
    sources: &[(String, T)],
    sinks: &[(String, T)],
    ends: [&str; 2],
) -> Vec<(T, T)> {
    let mut pairs = Vec::new();
    for [from, to] in [ends, [ends[1], ends[0]]] {
        for (name, source) in sources {
            if let Some((adapter, member)) = name.rsplit_once('.')
                && adapter.eq_ignore_ascii_case(from)
                && let Some(sink) = find_by_name(sinks, &format!("{to}.{member}"), |it| &it.0)
            {
                pairs.push((*source, sinks[sink].1));
            }
        }
    }
    pairs
}

/// The port at one end of a connection.
fn end<T: Copy>(
    site: &Site<'_>,
    origin: &Origin,
    what: &str,
    name: &str,
    ports: &[(String, T)],
) -> Result<T> {
    let Some(at) = find_by_name(ports, name, |it| &it.0) else {
        let known = ports.iter().map(|port| &port.0);
        return Err(unknown(origin, what, name, site.block, known));
    };
    Ok(ports[at].1)
}

impl Elaborator<'_> {
    pub(super) fn network(
        &mut self,
        site: &Site<'_>,
        network: &Network,
        ports: &mut Ports,
    ) -> Result<()> {
        let mut inside = self.interface_from_inside(site, network, ports)?;

        for (at, member) in network.members.iter().enumerate() {
            if find_by_name(&network.members[..at], &member.name, |it| &it.name).is_some() {
                return Err(member
                    .origin
                    .error(format!("two instances are named `{}`", member.name)));
            }
            let own = self.member(site, member)?;
            inside
                .event_inputs
                .extend(prefixed(&member.name, own.event_inputs));
            inside
                .event_outputs
                .extend(prefixed(&member.name, own.event_outputs));
            inside.inputs.extend(prefixed(&member.name, own.inputs));
            inside.outputs.extend(prefixed(&member.name, own.outputs));
        }

        for connection in &network.connections {
            self.connect(site, &inside, connection)?;
        }
        Ok(())
    }

    /// The block's own ports as its network sees them: its inputs are what connections leave, and
    /// its outputs what they enter.
    fn interface_from_inside(
        &mut self,
        site: &Site<'_>,
        network: &Network,
        ports: &mut Ports,
    ) -> Result<Ports> {
        let mut inside = Ports {
            outputs: ports.inputs.clone(),
            inputs: ports.outputs.clone(),
            ..Ports::default()
        };

        let interface = &site.block.interface;
        for event in &interface.event_inputs {
            let inner = if network.is_transparent {
                let point = self.events.point(None);
                ports.event_inputs.push((event.name.clone(), point));
                point
            } else if site.block.is_adapter_member(&event.name) && !site.prefix.is_empty() {
                self.pass_in(site, event, ports)?
            } else {
                let node = self.receive(site, event, ports)?;
                let point = self.events.point(None);
                self.events.send(node, point);
                point
            };
            inside.event_outputs.push((event.name.clone(), inner));
        }

        if network.is_transparent && !site.prefix.is_empty() {
            for event in &interface.event_outputs {
                let point = self.events.point(None);
                ports.event_outputs.push((event.name.clone(), point));
            }
            inside.event_inputs = ports.event_outputs.clone();
        } else {
            let marks = self.declare_outputs(site, ports);
            for (output, event) in interface.event_outputs.iter().enumerate() {
                let node =
                    self.result
                        .machine
                        .node(site.owner, &format!("send_{}", event.name), true);
                self.emit(site, node, output, &marks, ports)?;
                inside
                    .event_inputs
                    .push((event.name.clone(), self.events.point(Some(node))));
            }
        }
        Ok(inside)
    }

    fn member(&mut self, site: &Site<'_>, member: &Member) -> Result<Ports> {
        let (block, key) = match &member.of_type {
            MemberType::Named(name) => (
                self.library.block(name, &member.origin)?,
                name.to_lowercase(),
            ),
            MemberType::Inline(block) => (
                Rc::new(self.library.with_adapters((**block).clone())?),
                format!("{}{}.", site.prefix, member.name),
            ),
        };
        if self.open_types.contains(&key) {
            return Err(member
                .origin
                .error(format!("the type `{}` contains itself", block.name)));
        }
        if self.open_types.len() >= MAX_DEPTH {
            return Err(member
                .origin
                .error(format!("blocks are nested more than {MAX_DEPTH} deep")));
        }

        self.open_types.push(key);
        let ports = self.instance(
            &block,
            format!("{}{}.", site.prefix, member.name),
            &member.parameters,
            &member.origin,
        );
        self.open_types.pop();
        ports
    }

    fn connect(&mut self, site: &Site<'_>, inside: &Ports, connection: &Connection) -> Result<()> {
        let Connection {
            from, to, origin, ..
        } = connection;
        let mut events = Vec::new();
        let mut data = Vec::new();
        match connection.kind {
            ConnectionKind::Event => {
                let source = end(site, origin, "event source", from, &inside.event_outputs)?;
                let sink = end(site, origin, "event destination", to, &inside.event_inputs)?;
                events.push((source, sink));
            }
            ConnectionKind::Data => {
                let source = end(site, origin, "data source", from, &inside.outputs)?;
                let sink = end(site, origin, "data destination", to, &inside.inputs)?;
                data.push((source, sink));
            }
            ConnectionKind::Adapter => {
                events = member_pairs(&inside.event_outputs, &inside.event_inputs, [from, to]);
                data = member_pairs(&inside.outputs, &inside.inputs, [from, to]);
                if events.is_empty() && data.is_empty() {
                    return Err(origin.error(format!(
                        "`{from}` and `{to}` are not a plug and a socket of one adapter type"
                    )));
                }
            }
        }
        if connection.negated && connection.kind != ConnectionKind::Data {
            return Err(origin.error("only a data connection can be negated"));
        }

        for (source, sink) in events {
            self.events.connect(source, sink);
        }
        for (source, sink) in data {
            if !self.data.connect(source, sink, connection) {
                return Err(origin.error(format!("the data input `{to}` has two connections")));
            }
        }
        Ok(())
    }
}
