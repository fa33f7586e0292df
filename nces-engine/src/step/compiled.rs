//! Transitions as tests and sums on the words of a packed state.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bit_test::{Test, merged};
use super::candidates::Candidates;
use super::layout::Layout;
use super::ranges::{append, slice};
use crate::module::Mode;
use crate::net::FlatTransition;
use crate::{Net, PlaceId, Priority, Time, Tokens, TransitionId};

/// What firing does to one word.
#[derive(Clone, Copy, Default)]
struct Effect {
    word: usize,
    take: u64,
    give: u64,
    reset_clocks: u64,
}

/// A sync set, numbered from 0.
pub(super) type SyncSet = u32;

pub(super) struct Compiled {
    /// Tests of tokens, then of conditions, then of clocks.
    guard: Range<u32>,
    tokens_end: u32,
    conditions_end: u32,
    /// Conditions of which one is enough.
    alternatives: Range<u32>,
    /// Tests that the tokens given will not overflow their fields.
    room: Range<u32>,
    effects: Range<u32>,
    targets: Range<u32>,
    /// How many of its event sources must fire to force it.
    pub sources_needed: i32,
    /// Its position in the order in which steps are listed.
    pub rank: u32,
    pub priority: Priority,
    pub greedy: bool,
    pub sync_set: Option<SyncSet>,
}

/// All transitions of a net, compiled for one layout.
pub(crate) struct CompiledNet<'n> {
    pub net: &'n Net,
    pub layout: Layout,
    pub(super) sync_sets: usize,
    transitions: Vec<Compiled>,
    tests: Vec<Test>,
    effects: Vec<Effect>,
    targets: Vec<TransitionId>,
    pub(super) candidates: Candidates,
}

/// What firing does to each word that it changes.
fn effects(transition: &FlatTransition, layout: &Layout) -> impl Iterator<Item = Effect> {
    let takes = transition
        .takes
        .iter()
        .map(|arc| (arc.place, arc.weight, Tokens(0)));
    let gives = transition
        .gives
        .iter()
        .map(|&(place, give)| (place, Tokens(0), give));

    let mut by_word: BTreeMap<usize, Effect> = BTreeMap::new();
    for (place, take, give) in takes.chain(gives) {
        let tokens = layout.tokens[place.index()];
        let effect = by_word.entry(tokens.word).or_default();
        effect.take |= tokens.amount(take.0.into());
        effect.give |= tokens.amount(give.0.into());

        let clock = layout.clocks[place.index()];
        if clock.bits > 0 {
            by_word.entry(clock.word).or_default().reset_clocks |= clock.mask();
        }
    }

    by_word
        .into_iter()
        .map(|(word, effect)| Effect { word, ..effect })
}

impl<'n> CompiledNet<'n> {
    pub fn new(net: &'n Net, layout: Layout) -> Self {
        let mut compiled = Self {
            net,
            sync_sets: 0,
            transitions: Vec::new(),
            tests: Vec::new(),
            effects: Vec::new(),
            targets: Vec::new(),
            candidates: Candidates::new(net, &layout),
            layout,
        };

        let mut targets = vec![Vec::new(); net.transitions.len()];
        for (id, transition) in net.transitions().filter(|(_, it)| !it.blocked) {
            for source in &transition.sources {
                targets[source.index()].push(id);
            }
        }

        let mut sync_sets: FxHashMap<&str, SyncSet> = FxHashMap::default();
        for (transition, targets) in net.transitions.iter().zip(targets) {
            let next = sync_sets.len() as SyncSet;
            let name = transition.firing.sync_set.as_deref();
            let sync_set = name.map(|name| *sync_sets.entry(name).or_insert(next));
            compiled.compile(transition, targets, sync_set);
        }
        compiled.sync_sets = sync_sets.len();

        // Steps are listed cluster by cluster, whether or not they are remembered.
        let clusters = &compiled.layout.clusters;
        let clustered = clusters.iter().flat_map(|cluster| &cluster.transitions);
        for (id, rank) in clustered.zip(0..) {
            compiled.transitions[id.index()].rank = rank;
        }
        compiled
    }

    fn compile(
        &mut self,
        transition: &FlatTransition,
        targets: Vec<TransitionId>,
        sync_set: Option<SyncSet>,
    ) {
        let FlatTransition {
            takes,
            gives,
            firing,
            ..
        } = transition;
        let layout = &self.layout;
        let tests = &mut self.tests;
        let field = |place: PlaceId| layout.tokens[place.index()];

        let tokens = takes
            .iter()
            .map(|arc| Test::at_least(field(arc.place), arc.weight));
        let tokens = append(tests, merged(tokens));

        let conditions = |mode| {
            let arcs = transition
                .conditions
                .iter()
                .filter(move |_| firing.conditions == mode);
            arcs.map(|&(place, weight)| Test::at_least(field(place), weight))
        };
        let conditions_end = append(tests, merged(conditions(Mode::And))).end;

        let timed = takes.iter().filter(|arc| !arc.interval.is_always());
        let clocks = timed.map(|arc| Test::within(layout.clocks[arc.place.index()], arc.interval));
        let clocks_end = append(tests, clocks).end;
        let alternatives = append(tests, conditions(Mode::Or));

        // A field that places share cannot overflow: they have at most one token among them.
        let counted = gives.iter().filter(|&&(place, _)| field(place).code == 0);
        let room = counted.map(|&(place, weight)| {
            Test::between(field(place), 0, field(place).max() - u64::from(weight.0))
        });
        let room = append(tests, merged(room));

        let sources_needed = match firing.events {
            Mode::And => transition.sources.len() as i32,
            Mode::Or => 1,
        };
        self.transitions.push(Compiled {
            guard: tokens.start..clocks_end,
            tokens_end: tokens.end,
            conditions_end,
            alternatives,
            room,
            effects: append(&mut self.effects, effects(transition, layout)),
            targets: append(&mut self.targets, targets),
            sources_needed,
            rank: self.transitions.len() as u32,
            priority: firing.priority,
            greedy: firing.greedy,
            sync_set,
        });
    }

    #[inline]
    pub(super) fn get(&self, id: TransitionId) -> &Compiled {
        &self.transitions[id.index()]
    }

    #[inline]
    pub(super) fn targets(&self, id: TransitionId) -> &[TransitionId] {
        slice(&self.targets, &self.get(id).targets)
    }

    #[inline]
    fn all_pass(&self, tests: Range<u32>, state: &[u64]) -> bool {
        slice(&self.tests, &tests)
            .iter()
            .all(|test| test.passes(state))
    }

    #[inline]
    fn has_alternative(&self, transition: &Compiled, state: &[u64]) -> bool {
        transition.alternatives.is_empty()
            || slice(&self.tests, &transition.alternatives)
                .iter()
                .any(|test| test.passes(state))
    }

    #[inline]
    pub(super) fn enabled(&self, id: TransitionId, state: &[u64]) -> bool {
        let transition = self.get(id);
        self.all_pass(transition.guard.clone(), state) && self.has_alternative(transition, state)
    }

    /// Whether the transition has its tokens and conditions, so that only clocks can disable it.
    #[inline]
    pub(super) fn is_armed(&self, id: TransitionId, state: &[u64]) -> bool {
        let transition = self.get(id);
        self.all_pass(transition.guard.start..transition.conditions_end, state)
            && self.has_alternative(transition, state)
    }

    /// The least delay after which the transition is enabled, if there is one.
    pub(super) fn delay_until_enabled(&self, id: TransitionId, state: &[u64]) -> Option<Time> {
        if !self.is_armed(id, state) {
            return None;
        }

        // The delay that the last interval to open needs; no other may have closed by then.
        let mut arcs = self.net[id].takes.iter().map(|arc| {
            (
                arc.interval,
                self.layout.clocks[arc.place.index()].get(state),
            )
        });
        let delay = arcs
            .clone()
            .map(|(interval, clock)| interval.low.0.saturating_sub(clock))
            .max()
            .unwrap_or(0);
        arcs.all(|(interval, clock)| interval.contains(Time(clock) + Time(delay)))
            .then_some(Time(delay))
    }

    /// Whether the tokens `left` by the rest of a step cover the transition.
    #[inline]
    pub(super) fn fits(&self, id: TransitionId, left: &[u64]) -> bool {
        let transition = self.get(id);
        self.all_pass(transition.guard.start..transition.tokens_end, left)
    }

    #[inline]
    pub(super) fn take(&self, id: TransitionId, left: &mut [u64]) {
        for effect in slice(&self.effects, &self.get(id).effects) {
            left[effect.word] -= effect.take;
        }
    }

    #[inline]
    pub(super) fn put_back(&self, id: TransitionId, left: &mut [u64]) {
        for effect in slice(&self.effects, &self.get(id).effects) {
            left[effect.word] += effect.take;
        }
    }

    /// Gives the transition's tokens and resets its clocks, or names a place whose field is too narrow.
    #[inline]
    pub(super) fn give(&self, id: TransitionId, next: &mut [u64]) -> Result<(), PlaceId> {
        let transition = self.get(id);
        if !self.all_pass(transition.room.clone(), next) {
            return Err(self.fullest_place(id, next));
        }

        for effect in slice(&self.effects, &transition.effects) {
            next[effect.word] = (next[effect.word] + effect.give) & !effect.reset_clocks;
        }
        Ok(())
    }

    #[cold]
    fn fullest_place(&self, id: TransitionId, next: &[u64]) -> PlaceId {
        let overflows = |&&(place, weight): &&(PlaceId, Tokens)| {
            let field = self.layout.tokens[place.index()];
            field.code == 0 && field.get(next) + u64::from(weight.0) > field.max()
        };
        self.net[id]
            .gives
            .iter()
            .find(overflows)
            .expect("a failed test of room has a place")
            .0
    }
}
