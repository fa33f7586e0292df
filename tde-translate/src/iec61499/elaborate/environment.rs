//! Connects the inputs of the top block to the environment.

use std::collections::BTreeSet;

use super::links::{DataId, EventId, Preset};
use super::{DataInput, Elaborator, Observable, Ports, RAISE};
use crate::iec61499::types::{BlockType, EventPort};
use crate::machine::declarations::{Code, find_by_name};
use crate::machine::{Domain, OwnerId};

const TOP: OwnerId = OwnerId(0);

/// Whether a data port is in the event's With list.
fn carries(event: &EventPort, port: &str) -> bool {
    event
        .with
        .iter()
        .any(|name| name.eq_ignore_ascii_case(port))
}

impl Elaborator<'_> {
    pub(super) fn face_environment(
        &mut self,
        top: &BlockType,
        ports: &Ports,
        parameters: &[(String, Code)],
        raised: &[&str],
    ) {
        if !top.is_transparent() {
            self.warn_of_unsampled(top, parameters);
        }

        let entries = if top.is_transparent() && ports.event_inputs.is_empty() {
            self.open_inner_events(raised)
        } else {
            ports.event_inputs.clone()
        };
        for (name, point) in entries {
            self.add_entry(name, point);
        }

        for (name, point) in &ports.inputs {
            self.add_data_input(top, name, *point);
        }
    }

    /// An application has no event inputs of its own. Its entries are those of its blocks that
    /// nothing feeds, and those that the environment is asked to raise.
    fn open_inner_events(&mut self, raised: &[&str]) -> Vec<(String, EventId)> {
        let mut entries = self.inner_events.clone();
        entries.retain(|&(_, point)| !self.events.is_fed(point));
        for (name, point) in &self.inner_events {
            let name = format!("{RAISE}{name}");
            if raised.iter().any(|wish| wish.eq_ignore_ascii_case(&name)) {
                entries.push((name, *point));
            }
        }

        // The name of an entry now stands for the input, and no longer for the event's arrival.
        let taken: BTreeSet<&String> = entries.iter().map(|(name, _)| name).collect();
        self.result.observables.retain(|(name, _, what)| {
            let is_event = matches!(what, Observable::Event(_));
            !is_event || !taken.contains(name)
        });
        entries
    }

    fn add_entry(&mut self, name: String, point: EventId) {
        let node = self.events.delivery(point).unwrap_or_else(|| {
            let node = self.result.machine.node(TOP, &format!("on_{name}"), true);
            self.events.send(node, point);
            node
        });
        self.result.machine.entries.push((name, node));
        self.input_events.push(point);
    }

    /// Feeds a data input from new variables, which the environment holds.
    fn add_data_input(&mut self, top: &BlockType, name: &str, point: DataId) {
        let machine = &mut self.result.machine;
        let first_new = machine.vars.len();
        let held = self.data[point].initial.allocate(machine, TOP, name);
        for var in &mut machine.vars[first_new..] {
            var.domain = Some(Domain::Whole);
        }

        let has_parameter = self.data[point].preset == Preset::Parameter;
        let events = &top.interface.event_inputs;
        let sampling = (0..events.len()).filter(|&event| carries(&events[event], name));
        let sampled_by = (!top.is_transparent()).then(|| sampling.collect());
        for (name, leaf) in held.leaves(name) {
            self.result.inputs.push(DataInput {
                name,
                leaf,
                has_parameter,
                sampled_by: sampled_by.clone(),
            });
        }

        self.data.feed_from(point, held);
    }

    fn warn_of_unsampled(&mut self, top: &BlockType, parameters: &[(String, Code)]) {
        let interface = &top.interface;

        for input in &interface.inputs {
            let name = &input.name;
            let is_carried = interface.event_inputs.iter().any(|it| carries(it, name));
            let has_parameter = find_by_name(parameters, name, |it| &it.0).is_some();
            if !is_carried && !has_parameter {
                self.result.warnings.push((
                    format!("The input `{name}` is in no With list, so it is never sampled"),
                    "Add it to an input event's With list, or give it a Parameter",
                ));
            }
        }

        for output in &interface.outputs {
            let name = &output.name;
            if !interface.event_outputs.iter().any(|it| carries(it, name)) {
                self.result.warnings.push((
                    format!("The output `{name}` is in no With list, so it never changes"),
                    "Add it to an output event's With list",
                ));
            }
        }
    }
}
