//! Runs random blocks directly. It shares no code with the translation.

use std::collections::VecDeque;
use std::time::Duration;

use super::blocks::{Block, Body, End, INPUTS, OUTPUTS, TimerKind};
use super::program::{Integer, Memory, run};

/// An output event, and both outputs with it.
pub type Emission = (usize, [i64; 2]);

#[derive(Clone)]
struct Instance<'a> {
    block: &'a Block,
    /// The composite that holds it, and its number there.
    parent: Option<(usize, usize)>,
    members: Vec<usize>,
    state: usize,
    memory: Memory,
    outputs: [i64; 2],
    /// Whether a timer takes itself to be running.
    is_active: bool,
    /// The time until it is due.
    left: Option<Duration>,
}

/// An event on its way: into an instance, or out of a composite.
#[derive(Clone, Copy, PartialEq)]
enum Delivery {
    In(usize, usize),
    Out(usize, usize),
    Expiry(usize),
}

#[derive(Clone)]
pub struct Interpreter<'a> {
    integer: Integer,
    instances: Vec<Instance<'a>>,
    queue: VecDeque<Delivery>,
    /// What it has sent, and nobody has looked at yet.
    pub emitted: VecDeque<Emission>,
}

fn delay(milliseconds: u32) -> Duration {
    Duration::from_millis(milliseconds.max(1).into())
}

impl<'a> Interpreter<'a> {
    pub fn new(top: &'a Block, integer: Integer) -> Self {
        let mut interpreter = Self {
            integer,
            instances: Vec::new(),
            queue: VecDeque::new(),
            emitted: VecDeque::new(),
        };
        interpreter.add(top, None);
        interpreter
    }

    fn add(&mut self, block: &'a Block, parent: Option<(usize, usize)>) -> usize {
        let id = self.instances.len();
        let memory = Memory::from([("A", 0), ("N", 0), ("Q", 0), ("V", 0), ("K", 1)]);
        self.instances.push(Instance {
            block,
            parent,
            members: Vec::new(),
            state: 0,
            memory,
            outputs: [0, 0],
            is_active: false,
            left: None,
        });
        if let Body::Composite { members, .. } = &block.body {
            self.instances[id].members = members
                .iter()
                .enumerate()
                .map(|(at, member)| self.add(member, Some((id, at))))
                .collect();
        }
        id
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let same = |(a, b): (&Instance<'_>, &Instance<'_>)| {
            (a.state, &a.memory, a.outputs, a.is_active, a.left)
                == (b.state, &b.memory, b.outputs, b.is_active, b.left)
        };
        self.emitted == other.emitted && self.instances.iter().zip(&other.instances).all(same)
    }

    fn due_timers(&self) -> impl Iterator<Item = usize> {
        (0..self.instances.len()).filter(|&id| self.instances[id].left == Some(Duration::ZERO))
    }

    /// `None` if a timer is due.
    pub fn after_waiting(&self, time: Duration) -> Option<Self> {
        let mut later = self.clone();
        for left in later
            .instances
            .iter_mut()
            .filter_map(|instance| instance.left.as_mut())
        {
            *left = left.checked_sub(time)?;
        }
        Some(later)
    }

    /// Each way in which some of the timers that are due expire together.
    pub fn after_expiries(&self) -> Vec<Self> {
        let batches = self
            .with_expiries_queued()
            .into_iter()
            .filter(|batch| !batch.queue.is_empty());
        batches.map(|batch| batch.run([0, 0])).collect()
    }

    /// Each way in which it answers an input event. With `races`, expiries may be queued around that.
    pub fn after_input(&self, event: usize, inputs: [i64; 2], races: bool) -> Vec<Self> {
        let around = |moment: &Self| {
            if races {
                moment.with_expiries_queued()
            } else {
                vec![moment.clone()]
            }
        };
        let mut answers = Vec::new();
        for mut batch in around(self) {
            batch.queue.push_back(Delivery::In(0, event));
            answers.extend(around(&batch).into_iter().map(|batch| batch.run(inputs)));
        }
        answers
    }

    /// With any of the timers that are due queued, in any order; first with none.
    fn with_expiries_queued(&self) -> Vec<Self> {
        let mut batches = vec![self.clone()];
        for id in self.due_timers() {
            let mut batch = self.clone();
            batch.instances[id].left = match self.instances[id].block.body {
                Body::Timer {
                    kind: TimerKind::Cycle,
                    milliseconds,
                } => Some(delay(milliseconds)),
                _ => None,
            };
            batch.queue.push_back(Delivery::Expiry(id));
            batches.extend(batch.with_expiries_queued());
        }
        batches
    }

    fn command_timer(&mut self, id: usize, is_start: bool) {
        let timer = &mut self.instances[id];
        let Body::Timer { kind, milliseconds } = timer.block.body else {
            return;
        };
        if !is_start || !timer.is_active || kind == TimerKind::RestartingDelay {
            timer.is_active = is_start;
            timer.left = is_start.then(|| delay(milliseconds));
        }
    }

    /// Runs until all is at rest.
    fn run(mut self, inputs: [i64; 2]) -> Self {
        while let Some(delivery) = self.queue.pop_front() {
            match delivery {
                Delivery::Expiry(id) => {
                    let timer = &mut self.instances[id];
                    timer.is_active &= matches!(
                        timer.block.body,
                        Body::Timer {
                            kind: TimerKind::Cycle,
                            ..
                        }
                    );
                    self.emit(id, 0, [0, 0]);
                }
                Delivery::In(id, event) => {
                    self.command_timer(id, event == 0);
                    for &port in &self.instances[id].block.with[0][event] {
                        let value = self.instances[id]
                            .parent
                            .map_or(Some(inputs[port]), |(parent, at)| {
                                self.feed(parent, (Some(at), port))
                            });
                        self.instances[id]
                            .memory
                            .extend(value.map(|value| (INPUTS[port], value)));
                    }
                    self.send(id, (None, event));
                    self.run_chart(id, event);
                }
                Delivery::Out(id, event) => self.emit(
                    id,
                    event,
                    [0, 1].map(|port| self.feed(id, (None, port)).unwrap_or(0)),
                ),
            }
        }
        self
    }

    /// The value on the data connection that ends at `end` in a composite.
    fn feed(&self, composite: usize, end: End) -> Option<i64> {
        let owner = &self.instances[composite];
        let Body::Composite { data, .. } = &owner.block.body else {
            return None;
        };
        let ((member, port), _) = *data.iter().find(|(_, to)| *to == end)?;
        Some(member.map_or(owner.memory[INPUTS[port]], |member| {
            self.instances[owner.members[member]].outputs[port]
        }))
    }

    fn send(&mut self, composite: usize, from: End) {
        let owner = &self.instances[composite];
        let Body::Composite { events, .. } = &owner.block.body else {
            return;
        };
        for &(_, (member, port)) in events.iter().filter(|(source, _)| *source == from) {
            self.queue
                .push_back(member.map_or(Delivery::Out(composite, port), |member| {
                    Delivery::In(owner.members[member], port)
                }));
        }
    }

    fn emit(&mut self, id: usize, event: usize, values: [i64; 2]) {
        let instance = &mut self.instances[id];
        for &port in instance.block.with[1][event].iter() {
            instance.outputs[port] = values[port];
        }
        match instance.parent {
            Some((parent, at)) => self.send(parent, (Some(at), event)),
            None => self.emitted.push_back((event, instance.outputs)),
        }
    }

    fn run_chart(&mut self, id: usize, event: usize) {
        let Body::Basic {
            states,
            transitions,
        } = &self.instances[id].block.body
        else {
            return;
        };
        let mut event = Some(event);
        loop {
            let Instance { state, memory, .. } = &self.instances[id];
            let now = event.take();
            let mut leaving = transitions
                .iter()
                .filter(|it| it.from == *state && (it.event.is_none() || it.event == now));
            let Some(taken) = leaving.find(|it| {
                it.guard
                    .as_ref()
                    .is_none_or(|guard| guard.value(self.integer, memory) == 1)
            }) else {
                return;
            };
            self.instances[id].state = taken.to;
            for (code, output) in &states[taken.to] {
                let _returned_early = run(code, self.integer, &mut self.instances[id].memory);
                let values = OUTPUTS.map(|name| self.instances[id].memory[name]);
                for &output in output.iter() {
                    self.emit(id, output, values);
                }
            }
        }
    }
}
