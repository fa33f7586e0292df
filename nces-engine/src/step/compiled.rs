//! Transitions as tests and sums on the words of a packed state.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::layout::{Field, Layout};
use crate::module::Mode;
use crate::net::FlatTransition;
use crate::{Net, PlaceId, Priority, Time, Tokens, TransitionId};

/// Passes when the masked word lies in `low..=low + span`.
#[derive(Clone, Copy)]
struct Test {
    word: usize,
    mask: u64,
    low: u64,
    span: u64,
}

impl Test {
    fn between(field: Field, low: u64, high: u64) -> Self {
        if low > high {
            return Self {
                word: 0,
                mask: 0,
                low: 1,
                span: 0,
            };
        }
        Self {
            word: field.word,
            mask: field.mask(),
            low: low << field.shift,
            span: (high - low) << field.shift,
        }
    }

    #[inline]
    fn passes(&self, state: &[u64]) -> bool {
        (state[self.word] & self.mask).wrapping_sub(self.low) <= self.span
    }
}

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
    /// Each spontaneous transition is filed under one place that it needs marked, so that only
    /// those of marked places are tested. These are the bits of such places, by word.
    key_bits: Vec<u64>,
    /// For each bit: its place's mask, and the transitions filed there.
    filed_at_bit: Vec<(u64, Range<u32>)>,
    /// For each field that places share: the transitions filed under each of its values.
    filed_at_code: Vec<(Field, Vec<Range<u32>>)>,
    filed: Vec<TransitionId>,
    unfiled: Vec<TransitionId>,
}

#[inline]
fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

fn append<T>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Range<u32> {
    let start = list.len() as u32;
    list.extend(items);
    start..list.len() as u32
}

/// Joins the tests for one exact value that fall in the same word.
fn merged(tests: impl Iterator<Item = Test>) -> Vec<Test> {
    let mut merged: Vec<Test> = Vec::new();
    let exact = |test: &Test| test.span == 0 && test.mask != 0;
    for test in tests {
        match merged.iter_mut().find(|other| {
            exact(&test) && exact(other) && other.word == test.word && other.mask & test.mask == 0
        }) {
            Some(other) => (other.mask, other.low) = (other.mask | test.mask, other.low | test.low),
            None => merged.push(test),
        }
    }
    merged
}

/// The places that must be marked for the transition to be enabled.
fn needed_places(transition: &FlatTransition) -> impl Iterator<Item = PlaceId> {
    let conditions = transition
        .conditions
        .iter()
        .filter(|_| transition.firing.conditions == Mode::And);
    transition
        .takes
        .iter()
        .map(|arc| arc.place)
        .chain(conditions.map(|&(place, _)| place))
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
            key_bits: vec![0; layout.words],
            filed_at_bit: vec![(0, 0..0); layout.words * 64],
            filed_at_code: Vec::new(),
            filed: Vec::new(),
            unfiled: Vec::new(),
            layout,
        };
        let mut targets = vec![Vec::new(); net.transitions.len()];
        for (id, transition) in net
            .transitions()
            .filter(|(_, transition)| !transition.blocked)
        {
            transition
                .sources
                .iter()
                .for_each(|source| targets[source.index()].push(id));
        }
        let mut sync_sets: FxHashMap<&str, SyncSet> = FxHashMap::default();
        for (transition, targets) in net.transitions.iter().zip(targets) {
            let next = sync_sets.len() as SyncSet;
            let sync_set = transition
                .firing
                .sync_set
                .as_deref()
                .map(|name| *sync_sets.entry(name).or_insert(next));
            compiled.compile(transition, targets, sync_set);
        }
        compiled.sync_sets = sync_sets.len();
        let clustered = compiled
            .layout
            .clusters
            .iter()
            .flat_map(|cluster| &cluster.transitions);
        clustered
            .zip(0..)
            .for_each(|(id, rank)| compiled.transitions[id.index()].rank = rank);
        compiled.file_spontaneous();
        compiled
    }

    fn compile(
        &mut self,
        transition: &FlatTransition,
        targets: Vec<TransitionId>,
        sync_set: Option<SyncSet>,
    ) {
        let layout = &self.layout;
        let at_least = |(place, weight): (PlaceId, Tokens)| {
            let field = layout.tokens[place.index()];
            match (u64::from(field.code), weight.0) {
                (0, _) => Test::between(field, weight.0.into(), field.max()),
                (_, 0) => Test::between(field, 0, field.max()),
                (code, 1) => Test::between(field, code, code),
                _ => Test::between(field, 1, 0),
            }
        };
        let conditions = |mode| {
            transition
                .conditions
                .iter()
                .filter(move |_| transition.firing.conditions == mode)
        };
        let clocks = transition
            .takes
            .iter()
            .filter(|arc| !arc.interval.is_always())
            .map(|arc| {
                let field = layout.clocks[arc.place.index()];
                Test::between(
                    field,
                    arc.interval.low.0,
                    arc.interval.high.map_or(field.max(), |high| high.0),
                )
            });
        let room = transition
            .gives
            .iter()
            .filter(|(place, _)| layout.tokens[place.index()].code == 0)
            .map(|&(place, weight)| {
                let field = layout.tokens[place.index()];
                Test::between(field, 0, field.max() - u64::from(weight.0))
            });
        let mut effects: BTreeMap<usize, Effect> = BTreeMap::new();
        let takes = transition
            .takes
            .iter()
            .map(|arc| (arc.place, arc.weight, Tokens(0)));
        for (place, take, give) in takes.chain(
            transition
                .gives
                .iter()
                .map(|&(place, give)| (place, Tokens(0), give)),
        ) {
            let (tokens, clock) = (layout.tokens[place.index()], layout.clocks[place.index()]);
            let effect = effects.entry(tokens.word).or_default();
            effect.take |= tokens.amount(take.0.into());
            effect.give |= tokens.amount(give.0.into());
            if clock.bits > 0 {
                effects.entry(clock.word).or_default().reset_clocks |= clock.mask();
            }
        }
        let tests = &mut self.tests;
        let tokens = append(
            tests,
            merged(
                transition
                    .takes
                    .iter()
                    .map(|arc| at_least((arc.place, arc.weight))),
            ),
        );
        let conditions_end =
            append(tests, merged(conditions(Mode::And).copied().map(at_least))).end;
        self.transitions.push(Compiled {
            guard: tokens.start..append(tests, clocks).end,
            tokens_end: tokens.end,
            conditions_end,
            alternatives: append(tests, conditions(Mode::Or).copied().map(at_least)),
            room: append(tests, merged(room)),
            effects: append(
                &mut self.effects,
                effects
                    .into_iter()
                    .map(|(word, effect)| Effect { word, ..effect }),
            ),
            targets: append(&mut self.targets, targets),
            sources_needed: if transition.firing.events == Mode::And {
                transition.sources.len() as i32
            } else {
                1
            },
            rank: self.transitions.len() as u32,
            priority: transition.firing.priority,
            greedy: transition.firing.greedy,
            sync_set,
        });
    }

    fn file_spontaneous(&mut self) {
        let net = self.net;
        let spontaneous = net
            .transitions()
            .filter(|(_, transition)| transition.sources.is_empty() && !transition.blocked);
        let mut users = vec![0_u32; net.places.len()];
        spontaneous
            .clone()
            .flat_map(|(_, transition)| needed_places(transition))
            .for_each(|place| users[place.index()] += 1);
        let mut by_place: BTreeMap<PlaceId, Vec<TransitionId>> = BTreeMap::new();
        for (id, transition) in spontaneous {
            // A place that starts empty and has few users is the least likely to be marked.
            match needed_places(transition)
                .min_by_key(|&place| (net[place].tokens > Tokens(0), users[place.index()]))
            {
                Some(key) => by_place.entry(key).or_default().push(id),
                None => self.unfiled.push(id),
            }
        }
        let mut by_field = BTreeMap::new();
        for (place, transitions) in by_place {
            let field = self.layout.tokens[place.index()];
            if field.code > 0 {
                let (_, ranges) = by_field
                    .entry((field.word, field.shift))
                    .or_insert_with(|| (field, vec![0..0; 1 << field.bits]));
                ranges[field.code as usize] = append(&mut self.filed, transitions);
                continue;
            }
            let first_bit = field.word * 64 + field.shift as usize;
            self.key_bits[field.word] |= field.mask();
            self.filed_at_bit[first_bit..][..field.bits as usize]
                .fill((field.mask(), append(&mut self.filed, transitions)));
        }
        self.filed_at_code = by_field.into_values().collect();
    }

    /// Visits every spontaneous transition that may have its tokens in `state`.
    #[inline]
    pub(super) fn candidates(&self, state: &[u64], mut visit: impl FnMut(TransitionId)) {
        self.unfiled.iter().copied().for_each(&mut visit);
        for (field, ranges) in &self.filed_at_code {
            slice(&self.filed, &ranges[field.raw(state) as usize])
                .iter()
                .copied()
                .for_each(&mut visit);
        }
        for (word, (value, keys)) in state.iter().zip(&self.key_bits).enumerate() {
            let mut marked = value & keys;
            while marked != 0 {
                let (mask, filed) =
                    &self.filed_at_bit[word * 64 + marked.trailing_zeros() as usize];
                marked &= !mask;
                slice(&self.filed, filed)
                    .iter()
                    .copied()
                    .for_each(&mut visit);
            }
        }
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

    /// The least delay after which the transition is enabled, if there is one.
    pub(super) fn delay_until_enabled(&self, id: TransitionId, state: &[u64]) -> Option<Time> {
        let transition = self.get(id);
        if !(self.all_pass(transition.guard.start..transition.conditions_end, state)
            && self.has_alternative(transition, state))
        {
            return None;
        }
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
        slice(&self.effects, &self.get(id).effects)
            .iter()
            .for_each(|effect| left[effect.word] -= effect.take);
    }

    #[inline]
    pub(super) fn put_back(&self, id: TransitionId, left: &mut [u64]) {
        slice(&self.effects, &self.get(id).effects)
            .iter()
            .for_each(|effect| left[effect.word] += effect.take);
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
