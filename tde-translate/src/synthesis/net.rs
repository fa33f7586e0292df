//! Writes a program's steps as places and transitions, one module an instance.

use std::collections::BTreeMap;
use std::time::Duration;

use nces_engine::module::Direction;
use nces_engine::{Priority, Result, Time, Tokens, checkpoint};

use super::assembly::{Assembly, Condition, Event, Flag, Unit};
use super::circuit::{Bit, StateBit};
use super::execution::Step;
use super::rails::wire;
use super::steps::{StepCircuits, initial};
use crate::base::Value;
use crate::machine::{Effect, FaultId, Machine, MarkId, NodeId, OwnerId, TimerId};
use crate::st::NEVER_MILLISECONDS;

/// Above the environment and the timers, which therefore act only at rest.
const RUNNING: Priority = Priority(1);

/// The net of a machine, and where its parts are in it.
pub(crate) struct Synthesis<'a> {
    machine: &'a Machine,
    pub assembly: Assembly,
    units: BTreeMap<OwnerId, Unit>,
    pub flags: BTreeMap<StateBit, Flag>,
    /// The transitions that change each bit.
    pub changes: BTreeMap<StateBit, Vec<Event>>,
    pub marks: BTreeMap<MarkId, Event>,
    pub faults: BTreeMap<FaultId, Condition>,
    control: BTreeMap<NodeId, Condition>,
    constants: BTreeMap<bool, Condition>,
    /// The transition that carries out each effect, for all steps alike.
    effects: BTreeMap<Effect, Event>,
}

/// The name of the port for one bit of a variable.
pub(crate) fn bit_port(name: &str, bits: u32, at: u32) -> String {
    if bits == 1 {
        name.to_owned()
    } else {
        format!("{name}.%X{at}")
    }
}

impl<'a> Synthesis<'a> {
    pub fn new(
        machine: &'a Machine,
        circuits: &StepCircuits,
        name: &str,
        unit: Duration,
    ) -> Result<Self> {
        let mut net = Self {
            machine,
            assembly: Assembly::new(name, name, []),
            units: BTreeMap::new(),
            flags: BTreeMap::new(),
            changes: BTreeMap::new(),
            marks: BTreeMap::new(),
            faults: BTreeMap::new(),
            control: BTreeMap::new(),
            constants: BTreeMap::new(),
            effects: BTreeMap::new(),
        };
        net.unit(OwnerId(0));
        for &bit in circuits.kept.iter() {
            net.add_flag(bit);
        }
        for &node in circuits.steps.keys() {
            let unit = net.unit(machine[node].owner);
            let tokens = Tokens((machine.boot == Some(node)).into());
            net.control.insert(
                node,
                net.assembly
                    .place(unit, &format!("at_{}", machine[node].name), tokens),
            );
        }
        for (name, node) in &machine.entries {
            let port = net.assembly.own_event(name, Direction::Input);
            let unit = net.unit(machine[*node].owner);
            net.assembly
                .transition(unit, &format!("t_{name}"))
                .on([port])
                .gives(net.control[node]);
        }
        for (&node, step) in &circuits.steps {
            checkpoint()?;
            net.add_step(node, step);
        }
        net.add_queue();
        (0..machine.timers.len()).try_for_each(|timer| net.add_timer(TimerId(timer), unit))?;
        Ok(net)
    }

    /// The two ports that carry a bit: one that is true when it is, and one when it is not.
    pub fn rail_names(&self, StateBit(var, at): StateBit) -> [String; 2] {
        let name = bit_port(&self.machine[var].name, self.machine[var].width.bits, at);
        [name.clone(), format!("not {name}")]
    }

    /// A place that is always marked, or never.
    pub fn constant(&mut self, value: bool) -> Condition {
        let unit = self.unit(OwnerId(0));
        *self.constants.entry(value).or_insert_with(|| {
            self.assembly.place(
                unit,
                if value { "always" } else { "never" },
                Tokens(value.into()),
            )
        })
    }

    fn unit(&mut self, owner: OwnerId) -> Unit {
        *self.units.entry(owner).or_insert_with(|| {
            self.assembly.unit(
                &self.machine[owner],
                &format!("The translation of {}.", self.machine[owner]),
            )
        })
    }

    fn bit_name(&self, StateBit(var, at): StateBit) -> String {
        if self.machine[var].width.bits == 1 {
            self.machine[var].name.clone()
        } else {
            format!("{}_{at}", self.machine[var].name)
        }
    }

    fn add_flag(&mut self, bit: StateBit) {
        let [on, off] = if self.machine[bit.0].domain.is_some() {
            self.rail_names(bit)
                .map(|name| self.assembly.own_condition(&name, Direction::Input))
        } else {
            let unit = self.unit(self.machine[bit.0].owner);
            let name = self.bit_name(bit);
            let set = initial(self.machine, bit);
            [(name.clone(), set), (format!("not_{name}"), !set)]
                .map(|(name, marked)| self.assembly.place(unit, &name, Tokens(marked.into())))
        };
        self.flags.insert(bit, Flag { on, off });
    }

    fn add_step(&mut self, node: NodeId, step: &Step) {
        let unit = self.unit(self.machine[node].owner);
        let name = &self.machine[node].name;
        let mut circuit = step.circuit.clone();
        let fire = self
            .assembly
            .transition(unit, &format!("t_{name}"))
            .urgent(RUNNING)
            .takes(self.control[&node])
            .done();
        let failing = circuit.any(step.faults.values().copied());
        let faults: Vec<_> = step
            .faults
            .iter()
            .map(|(&fault, &when)| (self.fail(unit, fault), when))
            .collect();
        if failing == Bit::TRUE {
            return wire(
                &mut self.assembly,
                &self.flags,
                &circuit,
                unit,
                fire,
                faults,
            );
        }
        let mut outputs = Vec::new();
        for (&bit, &value) in &step.writes {
            let home = self.unit(self.machine[bit.0].owner);
            let name = self.bit_name(bit);
            let flag = self.flags[&bit];
            for (verb, to, when) in [("set", true, value), ("clear", false, !value)]
                .into_iter()
                .filter(|change| change.2 != Bit::FALSE)
            {
                let change = self
                    .assembly
                    .transition(home, &format!("{verb}_{name}"))
                    .turns(flag, to)
                    .done();
                self.changes.entry(bit).or_default().push(change);
                outputs.push((change, when));
            }
        }
        for (target, &when) in step
            .exits
            .iter()
            .filter_map(|(target, when)| Some((target.as_ref()?, when)))
        {
            let home = self.unit(self.machine[*target].owner);
            outputs.push((
                self.assembly
                    .transition(home, &format!("to_{}", self.machine[*target].name))
                    .gives(self.control[target])
                    .done(),
                when,
            ));
        }
        for (&effect, &when) in &step.effects {
            let cause = self.assembly.transition(unit, "t_effect").done();
            let shared = self.effect(effect);
            self.assembly.force(cause, shared);
            outputs.push((cause, when));
        }
        // A step that fails does nothing else, so that no run shows a made-up value.
        let sound = if failing == Bit::FALSE {
            fire
        } else {
            self.assembly.transition(unit, "t_sound").done()
        };
        let checks = faults
            .into_iter()
            .chain((sound != fire).then_some((sound, !failing)))
            .collect();
        wire(
            &mut self.assembly,
            &self.flags,
            &circuit,
            unit,
            fire,
            checks,
        );
        wire(
            &mut self.assembly,
            &self.flags,
            &circuit,
            unit,
            sound,
            outputs,
        );
    }

    /// After a fault the block spins, and so keeps both time and its inputs from going on.
    fn fail(&mut self, unit: Unit, fault: FaultId) -> Event {
        let top = self.unit(OwnerId(0));
        let place = *self.faults.entry(fault).or_insert_with(|| {
            let place = self.assembly.empty_place(top, "fault");
            self.assembly
                .transition(top, "t_halt")
                .urgent(RUNNING)
                .when([place]);
            place
        });
        let cause = self.assembly.transition(unit, "t_fails").done();
        self.assembly
            .transition(top, "t_fault")
            .on([cause])
            .gives(place);
        cause
    }

    fn effect(&mut self, effect: Effect) -> Event {
        let machine = self.machine;
        let (owner, name) = match effect {
            Effect::Show(mark) => (machine[mark].owner, format!("t_{}", machine[mark].name)),
            Effect::Enqueue(number) => (
                machine
                    .queue
                    .as_ref()
                    .map_or(OwnerId(0), |queue| machine[queue.dispatch].owner),
                format!("t_enqueue_{number}"),
            ),
            Effect::StartTimer(timer, length) => {
                (self.home_of(timer), format!("t_start_{length}ms"))
            }
            Effect::StopTimer(timer) => (self.home_of(timer), "t_cancel".into()),
        };
        let unit = self.unit(owner);
        let event = *self
            .effects
            .entry(effect)
            .or_insert_with(|| self.assembly.transition(unit, &name).done());
        if let Effect::Show(mark) = effect {
            self.marks.insert(mark, event);
        }
        event
    }

    /// Writes the number of whichever event is queued into the first free slot.
    fn add_queue(&mut self) {
        let queued: Vec<(usize, Event)> = self
            .effects
            .iter()
            .filter_map(|(effect, &event)| {
                if let Effect::Enqueue(number) = effect {
                    Some((*number, event))
                } else {
                    None
                }
            })
            .collect();
        let Some(queue) = self.machine.queue.as_ref().filter(|_| !queued.is_empty()) else {
            return;
        };
        let unit = self.unit(self.machine[queue.dispatch].owner);
        let any = self
            .assembly
            .transition(unit, "t_enqueue")
            .on(queued.iter().map(|it| it.1))
            .done();
        let ones = (0..self.machine[queue.slots[0]].width.bits).filter_map(|at| {
            let causes: Vec<Event> = queued
                .iter()
                .filter(|(number, _)| number >> at & 1 == 1)
                .map(|it| it.1)
                .collect();
            (!causes.is_empty()).then(|| {
                (
                    at,
                    self.assembly
                        .transition(unit, &format!("t_enqueue_bit_{at}"))
                        .on(causes)
                        .done(),
                )
            })
        });
        let (ones, mut earlier): (Vec<_>, _) = (ones.collect(), None);
        for (&slot, &used) in queue.slots.iter().zip(&queue.used) {
            let used = self.flags[&StateBit(used, 0)];
            let fill = self
                .assembly
                .transition(unit, "t_fill")
                .on([any])
                .when(earlier.replace(used.on))
                .turns(used, true)
                .done();
            for &(at, one) in &ones {
                self.assembly
                    .transition(unit, "t_write")
                    .on_all([fill, one])
                    .turns(self.flags[&StateBit(slot, at)], true);
            }
        }
    }

    /// Timers that can be gathered compete for one token, so they must stand in its module.
    fn home_of(&self, timer: TimerId) -> OwnerId {
        self.machine
            .gathering
            .map_or(self.machine[timer].owner, |node| self.machine[node].owner)
    }

    fn add_timer(&mut self, timer: TimerId, time_unit: Duration) -> Result<()> {
        let details = &self.machine[timer];
        let cancel = self.effects.get(&Effect::StopTimer(timer)).copied();
        let starts = self.effects.range(
            Effect::StartTimer(timer, Value(i128::MIN))
                ..Effect::StartTimer(timer, Value(NEVER_MILLISECONDS)),
        );
        for (effect, start) in starts
            .map(|(&effect, &start)| (effect, start))
            .collect::<Vec<_>>()
        {
            let (Effect::StartTimer(_, Value(length)), unit) =
                (effect, self.unit(self.home_of(timer)))
            else {
                continue;
            };
            let delay = Time((length as u128 * 1_000_000 / time_unit.as_nanos()) as u64);
            if delay > Time::LIMIT {
                return Err(details.origin.error(format!(
                    "a delay of {length} ms is more than {} time units",
                    Time::LIMIT
                )));
            }
            let waiting = self.assembly.empty_place(
                unit,
                &format!("{}_waiting_{length}ms", self.machine[details.owner]),
            );
            self.assembly.edit(start).gives(waiting);
            self.assembly
                .transition(unit, "t_expire")
                .takes_after(waiting, delay)
                .gives(self.control[&details.expiry]);
            if let Some(gathering) = self.machine.gathering {
                let expire_too = self
                    .assembly
                    .transition(unit, "t_expire_too")
                    .urgent(RUNNING);
                expire_too
                    .takes_after(waiting, delay)
                    .moves(self.control[&gathering], self.control[&details.expiry]);
            }
            for cancel in cancel {
                _ = self
                    .assembly
                    .transition(unit, "t_stop")
                    .on([cancel])
                    .takes(waiting)
            }
        }
        Ok(())
    }
}
