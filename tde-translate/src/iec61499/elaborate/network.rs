//! Composite blocks and subapplications.

use std::rc::Rc;

use nces_engine::Result;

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
    let pairs = |[from, to]: [&str; 2]| {
        let of_adapter = sources.iter().filter_map(|(name, point)| {
            let (adapter, member) = name.rsplit_once('.')?;
            Some((
                *point,
                sinks[find_by_name(sinks, &format!("{to}.{member}"), |it| &it.0)
                    .filter(|_| adapter.eq_ignore_ascii_case(from))?]
                .1,
            ))
        });
        of_adapter.collect::<Vec<_>>()
    };
    [pairs(ends), pairs([ends[1], ends[0]])].concat()
}

impl Elaborator<'_> {
    pub(super) fn network(
        &mut self,
        site: &Site<'_>,
        network: &Network,
        ports: &mut Ports,
    ) -> Result<()> {
        // Seen from inside: its outputs are what connections leave, and its inputs what they enter.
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
            ports.event_outputs.extend(
                interface
                    .event_outputs
                    .iter()
                    .map(|event| (event.name.clone(), self.events.point(None))),
            );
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
        network
            .connections
            .iter()
            .try_for_each(|connection| self.connect(site, &inside, connection))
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
        } else if self.open_types.len() >= MAX_DEPTH {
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
        fn end<T: Copy>(
            site: &Site<'_>,
            connection: &Connection,
            what: &str,
            name: &str,
            ports: &[(String, T)],
        ) -> Result<T> {
            let missing = || {
                unknown(
                    &connection.origin,
                    what,
                    name,
                    site.block,
                    ports.iter().map(|port| &port.0),
                )
            };
            Ok(ports[find_by_name(ports, name, |it| &it.0).ok_or_else(missing)?].1)
        }
        let Connection {
            from, to, origin, ..
        } = connection;
        let mut events = Vec::new();
        let mut data = Vec::new();
        match connection.kind {
            ConnectionKind::Event => events.push((
                end(
                    site,
                    connection,
                    "event source",
                    from,
                    &inside.event_outputs,
                )?,
                end(
                    site,
                    connection,
                    "event destination",
                    to,
                    &inside.event_inputs,
                )?,
            )),
            ConnectionKind::Data => {
                data.push((
                    end(site, connection, "data source", from, &inside.outputs)?,
                    end(site, connection, "data destination", to, &inside.inputs)?,
                ));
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
        for (from, to) in events {
            self.events.connect(from, to);
        }
        if !data
            .into_iter()
            .all(|(from, to)| self.data.connect(from, to, connection))
        {
            return Err(origin.error(format!("the data input `{to}` has two connections")));
        }
        Ok(())
    }
}
