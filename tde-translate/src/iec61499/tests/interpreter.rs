//! Runs random blocks directly. It shares no code with the translation.

use std::collections::VecDeque;

use super::blocks::{Block, Body, End, INPUTS, OUTPUTS};
use super::program::{Integer, Memory, run};

/// An output event, and both outputs with it.
pub type Emission = (usize, [i64; 2]);

struct Instance<'a> {
    block: &'a Block,
    /// The composite that holds it, and its number there.
    parent: Option<(usize, usize)>,
    members: Vec<usize>,
    state: usize,
    memory: Memory,
    outputs: [i64; 2],
}

/// An event on its way: into an instance, or out of a composite.
#[derive(Clone, Copy)]
enum Delivery {
    In(usize, usize),
    Out(usize, usize),
}

pub struct Interpreter<'a> {
    integer: Integer,
    instances: Vec<Instance<'a>>,
    queue: VecDeque<Delivery>,
    emitted: Vec<Emission>,
}

impl<'a> Interpreter<'a> {
    pub fn new(top: &'a Block, integer: Integer) -> Self {
        let mut interpreter = Self { integer, instances: Vec::new(), queue: VecDeque::new(), emitted: Vec::new() };
        interpreter.add(top, None);
        interpreter
    }

    fn add(&mut self, block: &'a Block, parent: Option<(usize, usize)>) -> usize {
        let (id, memory) = (self.instances.len(), Memory::from([("A", 0), ("N", 0), ("Q", 0), ("V", 0), ("K", 1)]));
        self.instances.push(Instance { block, parent, members: Vec::new(), state: 0, memory, outputs: [0, 0] });
        if let Body::Composite { members, .. } = &block.body {
            self.instances[id].members =
                members.iter().enumerate().map(|(at, member)| self.add(member, Some((id, at)))).collect();
        }
        id
    }

    /// Raises an input event, and runs until all is at rest.
    pub fn raise(&mut self, event: usize, inputs: [i64; 2]) -> Vec<Emission> {
        self.queue.push_back(Delivery::In(0, event));
        while let Some(delivery) = self.queue.pop_front() {
            match delivery {
                Delivery::In(id, event) => {
                    for &port in &self.instances[id].block.with[0][event] {
                        let value = self.instances[id]
                            .parent
                            .map_or(Some(inputs[port]), |(parent, at)| self.feed(parent, (Some(at), port)));
                        self.instances[id].memory.extend(value.map(|value| (INPUTS[port], value)));
                    }
                    self.send(id, (None, event));
                    self.run_chart(id, event);
                }
                Delivery::Out(id, event) => {
                    self.emit(id, event, [0, 1].map(|port| self.feed(id, (None, port)).unwrap_or(0)))
                }
            }
        }
        std::mem::take(&mut self.emitted)
    }

    /// The value on the data connection that ends at `end` in a composite.
    fn feed(&self, composite: usize, end: End) -> Option<i64> {
        let owner = &self.instances[composite];
        let Body::Composite { data, .. } = &owner.block.body else { return None };
        let ((member, port), _) = *data.iter().find(|(_, to)| *to == end)?;
        Some(member.map_or(owner.memory[INPUTS[port]], |member| self.instances[owner.members[member]].outputs[port]))
    }

    fn send(&mut self, composite: usize, from: End) {
        let owner = &self.instances[composite];
        let Body::Composite { events, .. } = &owner.block.body else { return };
        for &(_, (member, port)) in events.iter().filter(|(source, _)| *source == from) {
            self.queue.push_back(
                member.map_or(Delivery::Out(composite, port), |member| Delivery::In(owner.members[member], port)),
            );
        }
    }

    fn emit(&mut self, id: usize, event: usize, values: [i64; 2]) {
        let instance = &mut self.instances[id];
        instance.block.with[1][event].iter().for_each(|&port| instance.outputs[port] = values[port]);
        match instance.parent {
            Some((parent, at)) => self.send(parent, (Some(at), event)),
            None => self.emitted.push((event, instance.outputs)),
        }
    }

    fn run_chart(&mut self, id: usize, event: usize) {
        let Body::Basic { states, transitions } = &self.instances[id].block.body else { return };
        let mut event = Some(event);
        loop {
            let (Instance { state, memory, .. }, now) = (&self.instances[id], event.take());
            let mut leaving =
                transitions.iter().filter(|it| it.from == *state && (it.event.is_none() || it.event == now));
            let Some(taken) =
                leaving.find(|it| it.guard.as_ref().is_none_or(|guard| guard.value(self.integer, memory) == 1))
            else {
                return;
            };
            self.instances[id].state = taken.to;
            for (code, output) in &states[taken.to] {
                let _returned_early = run(code, self.integer, &mut self.instances[id].memory);
                let values = OUTPUTS.map(|name| self.instances[id].memory[name]);
                output.iter().for_each(|&output| self.emit(id, output, values));
            }
        }
    }
}
