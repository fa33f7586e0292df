//! The service blocks whose behaviour is known: the two delays, and the restart event.

use nces_engine::{Origin, Result};

use super::{Elaborator, Ports, Site};
use crate::diagram::Value;
use crate::iec61499::lower::{Data, Scalar};
use crate::iec61499::machine::{Effect, ExprId, Stmt, Timer, TimerId};
use crate::iec61499::types::{EventPort, find_by_name};
use crate::subject::Width;

impl Elaborator<'_> {
    pub(super) fn service(&mut self, site: &Site<'_>, ports: &mut Ports, used_at: &Origin) -> Result<()> {
        let (interface, name) = (&site.block.interface, site.block.name.to_uppercase());
        let names = |events: &[EventPort]| events.iter().map(|event| event.name.to_uppercase()).collect::<Vec<_>>();
        let delay =
            find_by_name(&ports.inputs, "DT", |it| &it.0).and_then(|at| self.links.stored(ports.inputs[at].1).cloned());
        let is_delay = names(&interface.event_inputs) == ["START", "STOP"] && names(&interface.event_outputs) == ["EO"];
        match (name.as_str(), delay, find_by_name(&interface.event_outputs, "COLD", |event| &event.name)) {
            ("E_DELAY" | "E_RDELAY", Some(Data::Refused(refusal)), _) => Err(self.result.machine[refusal].clone()),
            ("E_DELAY" | "E_RDELAY", Some(Data::Scalar(length, Scalar::Time)), _) if is_delay => {
                self.delay(site, ports, length, name == "E_RDELAY", used_at)
            }
            ("E_RESTART", _, Some(cold)) if interface.event_inputs.is_empty() => self.restart(site, ports, cold),
            _ => Err(used_at
                .error(format!("`{}` is a service block whose behaviour is not known", site.block.name))
                .with_help("put a basic or composite block with that name, which models it, beside the model")),
        }
    }

    fn delay(
        &mut self,
        site: &Site<'_>,
        ports: &mut Ports,
        length: ExprId,
        restarts: bool,
        origin: &Origin,
    ) -> Result<()> {
        let (events, marks) = (&site.block.interface.event_inputs, self.declare_outputs(site, ports));
        let (start, stop) = (self.receive(site, &events[0], ports)?, self.receive(site, &events[1], ports)?);
        let machine = &mut self.result.machine;
        let (timer, expiry) = (TimerId(machine.timers.len()), machine.node(site.owner, "expired", true));
        machine.timers.push(Timer { owner: site.owner, expiry, origin: origin.clone() });
        let running = machine.var(site.owner, "running", Width::BOOLEAN, Value::ZERO);
        let [idle, busy] = [Value::ZERO, Value::ONE].map(|value| machine.set([(running, value)]));
        let (is_running, cancel) = (machine.read(running), Stmt::Do(Effect::StopTimer(timer)));
        let may_start = if restarts { machine.boolean(true) } else { machine.not(is_running) };
        machine[start]
            .body
            .push(Stmt::If(vec![(may_start, vec![cancel.clone(), Stmt::StartTimer(timer, length), busy])]));
        machine[stop].body.extend([cancel, idle.clone()]);
        machine[expiry].body.push(idle);
        self.emit(site, expiry, 0, &marks, ports).map(drop)
    }

    /// `COLD` comes once, before anything else. Several such blocks give theirs in file order.
    fn restart(&mut self, site: &Site<'_>, ports: &mut Ports, cold: usize) -> Result<()> {
        let (marks, node) = (self.declare_outputs(site, ports), self.result.machine.node(site.owner, "restart", true));
        let mut last = *self.result.machine.boot.get_or_insert(node);
        while let Some(next) = self.result.machine[last].next {
            last = next;
        }
        self.result.machine[last].next = Some(node).filter(|&node| node != last);
        self.emit(site, node, cold, &marks, ports).map(drop)
    }
}
