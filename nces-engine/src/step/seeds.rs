//! Seeds: the sets of spontaneous transitions that may fire together.

use super::Flow;
use super::compiled::CompiledNet;
use super::demand::Demand;
use crate::TransitionId;
use crate::rules::{GreedyRule, StepRule};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    In,
    /// Left out because the tokens are gone.
    Crowded,
    /// Left out, though later choices may yet take its tokens.
    Contested,
    /// Left out, and sure to fit still.
    Spare,
}

#[derive(Clone, Copy, Default)]
struct SyncTally {
    chosen: u32,
    spare: u32,
}

/// Backtracks over the enabled transitions, the greedy ones first.
pub(super) struct Seeds {
    steps: StepRule,
    greedy: GreedyRule,
    choices: Vec<Choice>,
    demand: Demand,
    sync: Vec<SyncTally>,
    /// Whether some rule asks for a maximal set in this state.
    strict: bool,
    /// The transitions chosen so far.
    chosen: Vec<TransitionId>,
    /// The tokens that they leave.
    left: Vec<u64>,
}

impl Seeds {
    pub fn new(net: &CompiledNet<'_>) -> Self {
        Self {
            steps: net.net.rules.steps.unwrap_or_default(),
            greedy: net.net.rules.greedy.unwrap_or_default(),
            choices: Vec::new(),
            demand: Demand::new(net),
            sync: vec![SyncTally::default(); net.sync_sets],
            strict: false,
            chosen: Vec::new(),
            left: vec![0; net.layout.words],
        }
    }

    /// Calls `visit` with each seed and the tokens that it leaves, and with an empty seed at each
    /// dead end, so that a long search can be stopped.
    #[inline]
    pub fn each(
        &mut self,
        net: &CompiledNet<'_>,
        state: &[u64],
        enabled: &mut [TransitionId],
        mut visit: impl FnMut(&[TransitionId], &[u64]) -> Flow,
    ) -> Flow {
        self.left.copy_from_slice(state);

        // Mostly each enabled transition is a seed by itself, and there is no other.
        let plain = |&id: &TransitionId| !net.get(id).greedy && net.get(id).sync_set.is_none();
        if enabled.len() <= 1 || self.steps == StepRule::Single && enabled.iter().all(plain) {
            for &id in &*enabled {
                net.take(id, &mut self.left);
                visit(&[id], &self.left)?;
                net.put_back(id, &mut self.left);
            }
            return Ok(());
        }

        enabled.sort_unstable_by_key(|&id| (!net.get(id).greedy, id));
        self.backtrack(net, state, enabled, &mut visit)
    }

    fn backtrack(
        &mut self,
        net: &CompiledNet<'_>,
        state: &[u64],
        enabled: &[TransitionId],
        visit: &mut impl FnMut(&[TransitionId], &[u64]) -> Flow,
    ) -> Flow {
        let greedy_count = enabled.partition_point(|&id| net.get(id).greedy);
        self.reset(net, enabled, greedy_count);

        loop {
            let is_seed = self.decide_rest(net, state, enabled, greedy_count)
                && self.is_full_enough(net, enabled);
            visit(if is_seed { &self.chosen } else { &[] }, &self.left)?;

            if !self.leave_out_last(net, state, enabled) {
                return Ok(());
            }
        }
    }

    #[inline]
    fn reset(&mut self, net: &CompiledNet<'_>, enabled: &[TransitionId], greedy_count: usize) {
        self.choices.clear();
        self.chosen.clear();

        self.strict =
            self.steps == StepRule::Maximal || greedy_count > 0 && self.greedy == GreedyRule::All;
        for set in enabled.iter().filter_map(|&id| net.get(id).sync_set) {
            self.sync[set as usize] = SyncTally::default();
            self.strict = true;
        }
        if self.strict {
            self.demand.count(net, enabled);
        }
    }

    /// Chooses each undecided transition that can be chosen. False at a dead end.
    #[inline(always)]
    fn decide_rest(
        &mut self,
        net: &CompiledNet<'_>,
        state: &[u64],
        enabled: &[TransitionId],
        greedy_count: usize,
    ) -> bool {
        loop {
            let ends_greedy_part = greedy_count > 0 && self.choices.len() == greedy_count;
            if ends_greedy_part && !self.greedy_part_is_valid(net, enabled) {
                return false;
            }

            let Some(&id) = enabled.get(self.choices.len()) else {
                return true;
            };
            if !(self.choose(net, id) || self.leave_out(net, id, state)) {
                return false;
            }
        }
    }

    /// Undoes choices back to the last transition that can be left out instead; false if there is none.
    #[inline(always)]
    fn leave_out_last(
        &mut self,
        net: &CompiledNet<'_>,
        state: &[u64],
        enabled: &[TransitionId],
    ) -> bool {
        while let Some(choice) = self.choices.pop() {
            let id = enabled[self.choices.len()];
            self.undo(net, id, choice);
            if choice == Choice::In && self.leave_out(net, id, state) {
                return true;
            }
        }
        false
    }

    /// Adds the transition to the seed, if the rules and the tokens allow it.
    fn choose(&mut self, net: &CompiledNet<'_>, id: TransitionId) -> bool {
        let transition = net.get(id);
        let second_of_single = || {
            let last = self
                .chosen
                .last()
                .map(|&last| net.get(last))
                .filter(|last| !last.greedy);
            last.is_some_and(|last| last.sync_set.is_none() || last.sync_set != transition.sync_set)
        };
        if self.steps == StepRule::Single && second_of_single() || !net.fits(id, &self.left) {
            return false;
        }
        if let Some(set) = transition.sync_set {
            if self.sync[set as usize].spare > 0 {
                return false;
            }
            self.sync[set as usize].chosen += 1;
        }
        net.take(id, &mut self.left);
        self.chosen.push(id);
        self.choices.push(Choice::In);
        true
    }

    /// Leaves the transition out, unless no seed can then come of it.
    fn leave_out(&mut self, net: &CompiledNet<'_>, id: TransitionId, state: &[u64]) -> bool {
        if !self.strict {
            self.choices.push(Choice::Contested);
            return true;
        }
        let transition = net.get(id);

        let choice = if !net.fits(id, &self.left) {
            Choice::Crowded
        } else if self.demand.contests(net, id, state) {
            Choice::Contested
        } else if self.must_be_crowded_out(net, id)
            || transition.greedy && self.greedy == GreedyRule::All
        {
            return false;
        } else {
            if let Some(set) = transition.sync_set {
                self.sync[set as usize].spare += 1;
            }
            Choice::Spare
        };

        self.demand.remove(net, id);
        self.choices.push(choice);
        true
    }

    fn undo(&mut self, net: &CompiledNet<'_>, id: TransitionId, choice: Choice) {
        if let Some(set) = net.get(id).sync_set {
            self.sync[set as usize].chosen -= u32::from(choice == Choice::In);
            self.sync[set as usize].spare -= u32::from(choice == Choice::Spare);
        }

        if choice == Choice::In {
            net.put_back(id, &mut self.left);
            self.chosen.pop();
        } else if self.strict {
            self.demand.add(net, id);
        }
    }

    fn must_be_crowded_out(&self, net: &CompiledNet<'_>, id: TransitionId) -> bool {
        let transition = net.get(id);
        self.steps == StepRule::Maximal && !transition.greedy
            || transition
                .sync_set
                .is_some_and(|set| self.sync[set as usize].chosen > 0)
    }

    fn contested<'a>(&'a self, enabled: &'a [TransitionId]) -> impl Iterator<Item = TransitionId> {
        self.choices
            .iter()
            .zip(enabled)
            .filter(|(choice, _)| **choice == Choice::Contested)
            .map(|(_, &id)| id)
    }

    fn greedy_part_is_valid(&self, net: &CompiledNet<'_>, enabled: &[TransitionId]) -> bool {
        !self.chosen.is_empty()
            && (self.greedy == GreedyRule::Any
                || self.contested(enabled).all(|id| !net.fits(id, &self.left)))
    }

    fn is_full_enough(&self, net: &CompiledNet<'_>, enabled: &[TransitionId]) -> bool {
        !self.strict
            || self
                .contested(enabled)
                .all(|id| !(self.must_be_crowded_out(net, id) && net.fits(id, &self.left)))
    }
}
