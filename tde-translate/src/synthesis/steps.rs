//! All steps of a machine, with only the bits that matter.
//!
//! A bit that never changes becomes a constant. A bit that no branch and no watched signal will read
//! is left out, or put back to its initial value, so that states which differ only in it are one.

use std::collections::{BTreeMap, BTreeSet};

use nces_engine::{Error, Result, checkpoint};
use petgraph::graphmap::DiGraphMap;

use super::circuit::{Bit, Gate, StateBit};
use super::execution::{Execution, MAX_GATES, Step};
use crate::base::Value;
use crate::machine::{Domain, Effect, Machine, NodeId, VarId};

type Bits = BTreeSet<StateBit>;

pub(crate) struct StepCircuits {
    pub(super) steps: BTreeMap<NodeId, Step>,
    /// The bits that can change.
    pub varying: Bits,
    /// Those of them that the net keeps.
    pub kept: Bits,
}

pub(super) fn initial(machine: &Machine, StateBit(var, at): StateBit) -> bool {
    machine[var].initial.bit(at as usize)
}

fn bits_of(machine: &Machine, var: VarId) -> impl Iterator<Item = StateBit> + use<> {
    (0..machine[var].width.bits).map(move |at| StateBit(var, at))
}

impl StepCircuits {
    /// `watched` variables keep their true values in every state.
    pub fn new(machine: &Machine, durations: &[Vec<Value>], watched: &[VarId]) -> Result<Self> {
        let mut circuits = Self {
            steps: BTreeMap::new(),
            varying: Bits::new(),
            kept: Bits::new(),
        };
        for (at, var) in machine.vars.iter().enumerate() {
            let varies = |bit: &StateBit| match &var.domain {
                Some(Domain::Values(values)) => values
                    .iter()
                    .any(|value| value.bit(bit.1 as usize) != initial(machine, *bit)),
                whole => whole.is_some(),
            };
            circuits
                .varying
                .extend(bits_of(machine, VarId(at)).filter(varies));
        }
        let queue: Bits = machine
            .queue
            .iter()
            .flat_map(|queue| [&queue.slots, &queue.used])
            .flatten()
            .flat_map(|&var| bits_of(machine, var))
            .collect();
        circuits.varying.extend(&queue);
        circuits.find_steps(machine, durations)?;
        let always = watched
            .iter()
            .flat_map(|&var| bits_of(machine, var))
            .filter(|bit| circuits.varying.contains(bit))
            .chain(queue)
            .collect();
        circuits.drop_dead_bits(machine, &always)?;
        Ok(circuits)
    }

    fn starts(machine: &Machine) -> impl Iterator<Item = NodeId> {
        machine
            .entries
            .iter()
            .map(|entry| entry.1)
            .chain(machine.timers.iter().map(|timer| timer.expiry))
    }

    /// Assumes that nothing varies, and takes that back bit by bit until the steps agree.
    fn find_steps(&mut self, machine: &Machine, durations: &[Vec<Value>]) -> Result<()> {
        let mut reads: BTreeMap<VarId, BTreeSet<NodeId>> = BTreeMap::new();
        let mut waiting: BTreeSet<NodeId> = Self::starts(machine).chain(machine.boot).collect();
        let mut gates = 0;
        while let Some(node) = waiting.pop_first() {
            checkpoint()?;
            let (step, read) = Execution::run(machine, durations, &self.varying, node);
            gates = gates + step.circuit.len()
                - self.steps.get(&node).map_or(0, |old| old.circuit.len());
            if gates > MAX_GATES {
                return Err(Error::new(format!(
                    "the block is too large: its translation has more than {MAX_GATES} gates"
                )));
            }
            for var in read {
                reads.entry(var).or_default().insert(node);
            }
            waiting.extend(
                step.exits
                    .keys()
                    .flatten()
                    .filter(|next| **next != node && !self.steps.contains_key(next)),
            );
            for (&bit, _) in step
                .writes
                .iter()
                .filter(|(bit, value)| **value != initial(machine, **bit).into())
            {
                if self.varying.insert(bit) {
                    waiting.extend(reads.get(&bit.0).into_iter().flatten());
                }
            }
            self.steps.insert(node, step);
        }
        Ok(())
    }

    /// The usual backward analysis of live variables, on bits. Rest leads on to every start.
    fn drop_dead_bits(&mut self, machine: &Machine, always: &Bits) -> Result<()> {
        let mut live: BTreeMap<Option<NodeId>, Bits> = self
            .steps
            .keys()
            .map(|&node| Some(node))
            .chain([None])
            .map(|at| (at, always.clone()))
            .collect();
        let mut growing = true;
        while std::mem::take(&mut growing) {
            for (&node, step) in self.steps.iter().rev() {
                checkpoint()?;
                let after: Bits = step
                    .exits
                    .keys()
                    .flat_map(|exit| &live[exit])
                    .chain(always)
                    .copied()
                    .collect();
                let roots = step
                    .exits
                    .values()
                    .chain(step.effects.values())
                    .chain(step.faults.values());
                let read = step.circuit.support(
                    roots
                        .chain(after.iter().filter_map(|bit| step.writes.get(bit)))
                        .copied(),
                );
                let untouched = after
                    .iter()
                    .filter(|bit| !step.writes.contains_key(bit))
                    .copied();
                let needed: Bits = read
                    .map_err(|refusal| machine[refusal].clone())?
                    .into_iter()
                    .chain(untouched)
                    .collect();
                for at in [Some(node)].into_iter().chain(
                    Self::starts(machine)
                        .any(|start| start == node)
                        .then_some(None),
                ) {
                    let known = live.entry(at).or_default();
                    growing |= !needed.is_subset(known);
                    known.extend(&needed);
                }
            }
        }
        self.kept = live.values().flatten().copied().collect();
        let starts: BTreeSet<NodeId> = Self::starts(machine).collect();
        for (node, step) in &mut self.steps {
            checkpoint()?;
            let before = &live[&Some(*node).filter(|node| !starts.contains(node))];
            let before: Bits = before.union(&live[&Some(*node)]).copied().collect();
            let touched = step
                .writes
                .keys()
                .chain(&before)
                .filter(|bit| self.kept.contains(bit) && machine[bit.0].domain.is_none());
            let mut writes = BTreeMap::new();
            for &bit in touched.collect::<BTreeSet<_>>() {
                let old = step.circuit.add(Gate::State(bit));
                let (needing, others): (Vec<_>, Vec<_>) = step
                    .exits
                    .iter()
                    .partition(|(exit, _)| live[exit].contains(&bit));
                let is_needed = if others.is_empty() {
                    Bit::TRUE
                } else {
                    step.circuit.any(needing.into_iter().map(|(_, &when)| when))
                };
                let new = step.circuit.choose(
                    is_needed,
                    step.writes.get(&bit).copied().unwrap_or(old),
                    initial(machine, bit).into(),
                );
                writes.extend((new != old).then_some((bit, new)));
            }
            step.writes = writes;
        }
        Ok(())
    }

    /// Whether control could go round for ever without coming to rest.
    pub fn has_cycle(&self) -> bool {
        let edges = self
            .steps
            .iter()
            .flat_map(|(&node, step)| step.exits.keys().flatten().map(move |&next| (node, next)));
        petgraph::algo::toposort(&DiGraphMap::<NodeId, ()>::from_edges(edges), None).is_err()
    }

    /// The lengths, in milliseconds, that some step can start a timer with.
    pub fn delays(&self) -> impl Iterator<Item = Value> {
        let effects = self.steps.values().flat_map(|step| step.effects.keys());
        effects.filter_map(|effect| {
            if let Effect::StartTimer(_, length) = effect {
                Some(*length)
            } else {
                None
            }
        })
    }
}
