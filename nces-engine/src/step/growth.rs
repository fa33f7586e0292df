//! Growing a seed into steps by adding the transitions that it forces.

use super::compiled::CompiledNet;
use super::demand::Demand;
use super::{Flow, Halt, Sink};
use crate::{Time, TransitionId};

/// A forced transition's count of sources. It is valid only in the round in which it was written.
#[derive(Clone, Copy, Default)]
struct Mark {
    round: u64,
    sources_missing: i32,
}

/// A decision on a contested transition, with what is needed to undo it.
#[derive(Clone, Copy)]
enum Decision {
    In { step_len: usize, pending_len: usize },
    Crowded,
    LeftOut,
}

pub(super) struct Growth {
    marks: Vec<Mark>,
    round: u64,
    step: Vec<TransitionId>,
    left: Vec<u64>,
    next: Vec<u64>,
    demand: Demand,
    /// Everything that the seed could force if tokens were no object.
    closure: Vec<TransitionId>,
    /// Forced transitions that compete for tokens, in the order in which they were forced.
    pending: Vec<TransitionId>,
    decisions: Vec<Decision>,
}

/// The state in which a seed fires.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    pub state: &'a [u64],
    pub delay: Time,
}

impl Growth {
    pub fn new(net: &CompiledNet<'_>) -> Self {
        Self {
            marks: vec![Mark::default(); net.net.transitions.len()],
            round: 0,
            step: Vec::new(),
            left: vec![0; net.layout.words],
            next: vec![0; net.layout.words],
            demand: Demand::new(net),
            closure: Vec::new(),
            pending: Vec::new(),
            decisions: Vec::new(),
        }
    }

    /// Sends each step that grows from `seed`, which leaves the tokens `left`, to `sink`.
    #[inline]
    pub fn each(
        &mut self,
        net: &CompiledNet<'_>,
        now: Moment<'_>,
        seed: &[TransitionId],
        left: &[u64],
        sink: &mut impl Sink,
    ) -> Flow {
        self.next.copy_from_slice(left);
        if seed.iter().all(|&id| net.targets(id).is_empty()) {
            return fire(net, now, seed, &mut self.next, sink);
        }

        // Mostly all that is forced fits together, and then there is just one step.
        self.step.clear();
        self.step.extend_from_slice(seed);
        self.round += 1;
        let mut conflict = false;
        let mut done = 0;
        while let Some(&source) = self.step.get(done) {
            done += 1;
            for &target in net.targets(source) {
                if !(self.is_now_forced(net, target) && net.enabled(target, now.state)) {
                    continue;
                }
                if net.fits(target, &self.next) {
                    net.take(target, &mut self.next);
                } else if net.fits(target, left) {
                    conflict = true;
                } else {
                    continue;
                }
                self.step.push(target);
            }
        }

        if conflict {
            return self.resolve_conflicts(net, now, seed.len(), left, sink);
        }
        fire(net, now, &self.step, &mut self.next, sink)
    }

    /// Counts one more source of `target`; true for the one that forces it.
    #[inline]
    fn is_now_forced(&mut self, net: &CompiledNet<'_>, target: TransitionId) -> bool {
        let mark = &mut self.marks[target.index()];
        if mark.round != self.round {
            *mark = Mark {
                round: self.round,
                sources_missing: net.get(target).sources_needed,
            };
        }
        mark.sources_missing -= 1;
        mark.sources_missing == 0
    }

    /// Tries each contested transition in and out, so that every maximal set is met exactly once.
    fn resolve_conflicts(
        &mut self,
        net: &CompiledNet<'_>,
        now: Moment<'_>,
        seed_len: usize,
        left: &[u64],
        sink: &mut impl Sink,
    ) -> Flow {
        self.closure.clear();
        self.closure.extend(self.step.drain(seed_len..));
        self.demand.count(net, &self.closure);
        self.left.copy_from_slice(left);
        self.pending.clear();
        self.decisions.clear();
        self.round += 1;
        self.spread(net, now, 0, left);

        loop {
            while let Some(&id) = self.pending.get(self.decisions.len()) {
                if net.fits(id, &self.left) {
                    self.decisions.push(Decision::In {
                        step_len: self.step.len(),
                        pending_len: self.pending.len(),
                    });
                    net.take(id, &mut self.left);
                    self.step.push(id);
                    self.spread(net, now, self.step.len() - 1, left);
                } else {
                    self.decisions.push(Decision::Crowded);
                }
            }

            // The set is not maximal if a transition that was left out still fits.
            let mut decided = self.decisions.iter().zip(&self.pending);
            if decided.any(|(decision, &id)| {
                matches!(decision, Decision::LeftOut) && net.fits(id, &self.left)
            }) {
                sink.poll()?;
            } else {
                self.next.copy_from_slice(&self.left);
                fire(net, now, &self.step, &mut self.next, sink)?;
            }

            if !self.leave_out_last(net, left) {
                return Ok(());
            }
        }
    }

    /// Follows event arcs from `step[done..]`. Uncontested transitions join the step at once.
    fn spread(
        &mut self,
        net: &CompiledNet<'_>,
        now: Moment<'_>,
        mut done: usize,
        left_by_seed: &[u64],
    ) {
        while let Some(&source) = self.step.get(done) {
            done += 1;
            for &target in net.targets(source) {
                if !(self.is_now_forced(net, target)
                    && net.enabled(target, now.state)
                    && net.fits(target, left_by_seed))
                {
                    continue;
                }
                if self.demand.contests(net, target, left_by_seed) {
                    self.pending.push(target);
                } else {
                    net.take(target, &mut self.left);
                    self.step.push(target);
                }
            }
        }
    }

    /// Undoes decisions back to the last transition that can be left out instead; false if there is none.
    fn leave_out_last(&mut self, net: &CompiledNet<'_>, left_by_seed: &[u64]) -> bool {
        while let Some(decision) = self.decisions.pop() {
            let id = self.pending[self.decisions.len()];
            match decision {
                Decision::Crowded => {}
                Decision::LeftOut => self.demand.add(net, id),
                Decision::In {
                    step_len,
                    pending_len,
                } => {
                    for fired in self.step.drain(step_len..) {
                        net.put_back(fired, &mut self.left);
                        for target in net.targets(fired) {
                            self.marks[target.index()].sources_missing += 1;
                        }
                    }
                    self.pending.truncate(pending_len);
                    if self.demand.contests(net, id, left_by_seed) {
                        self.demand.remove(net, id);
                        self.decisions.push(Decision::LeftOut);
                        return true;
                    }
                }
            }
        }
        false
    }
}

/// Completes a step whose tokens have been taken from `next`.
#[inline]
fn fire(
    net: &CompiledNet<'_>,
    now: Moment<'_>,
    step: &[TransitionId],
    next: &mut [u64],
    sink: &mut impl Sink,
) -> Flow {
    for &id in step {
        net.give(id, next).map_err(Halt::Overflow)?;
    }
    sink.edge(now.delay, step, next)
}
