//! The markings met so far, with what the stepper says of each cell of their clocks.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::cells::{Cell, Grid, Scale};
use super::path::{Firing, MarkingId};
use super::zone::{Clock, Span, ZERO};
use crate::net::FlatTransition;
use crate::step::{
    CompiledNet, Flow, Halt, Layout, Sink, Stepper, Threshold, Thresholds, timed_forced,
};
use crate::{Limit, Net, PlaceId, State, Time, TransitionId};

/// About what the allocator and the tables add to each thing that is kept.
pub(super) const OVERHEAD: usize = 96;

pub(super) struct Marking {
    /// A state with all clocks at 0.
    words: Rc<[u64]>,
    /// The place of each clock from 1 on: those that are marked and have a timed arc.
    pub places: Vec<PlaceId>,
    /// By clock, the value from which on it makes no difference.
    pub caps: Vec<i64>,
    pub step_grid: Grid,
    /// `None` if time never passes.
    pub time_grid: Option<Grid>,
    firings: FxHashMap<Cell, Rc<[Rc<Firing>]>>,
}

impl Marking {
    pub fn place(&self, clock: Clock) -> PlaceId {
        self.places[clock - 1]
    }
}

pub(super) struct Markings<'n> {
    net: CompiledNet<'n>,
    layout: Arc<Layout>,
    stepper: Stepper,
    optional: Vec<TransitionId>,
    timed_forced: Vec<TransitionId>,
    /// By transition, the places whose clocks it resets.
    resets: Vec<Vec<PlaceId>>,
    /// By place, the thresholds of all markings together.
    scales: Vec<Scale>,
    all: Vec<Marking>,
    numbers: FxHashMap<Rc<[u64]>, MarkingId>,
}

impl std::ops::Index<MarkingId> for Markings<'_> {
    type Output = Marking;

    fn index(&self, id: MarkingId) -> &Marking {
        &self.all[id.0]
    }
}

/// A step as the stepper gives it.
pub(super) struct RawStep {
    /// In no particular order: a step of a block has hundreds, which few need sorted.
    pub fired: Box<[TransitionId]>,
    pub next: Box<[u64]>,
}

/// Takes the steps of one state, within the limits.
struct Collector<'a> {
    layout: &'a Layout,
    budget: &'a mut Budget,
    steps: Vec<RawStep>,
    limit: Option<Limit>,
}

impl Sink for Collector<'_> {
    fn edge(&mut self, _: Time, step: &[TransitionId], next: &[u64]) -> Flow {
        self.steps.push(RawStep {
            fired: step.into(),
            next: next.into(),
        });
        self.poll()
    }

    fn poll(&mut self) -> Flow {
        let bytes = self.layout.words * 8 + 2 * OVERHEAD;
        let outcome = self.budget.afford_branches(self.steps.len(), bytes);
        outcome.map_err(|limit| {
            self.limit = Some(limit);
            Halt::Stopped
        })
    }
}

fn grid(places: &[PlaceId], thresholds: &[Threshold]) -> Grid {
    let mut grid = Grid::default();
    for (&place, clock) in places.iter().zip(1..) {
        let mut scale = Scale::default();
        for (_, time) in thresholds.iter().filter(|(own, _)| *own == place) {
            scale.add(time.0 as i64);
        }
        if !scale.is_empty() {
            grid.0.push((clock, scale));
        }
    }
    grid
}

impl<'n> Markings<'n> {
    pub const INITIAL: MarkingId = MarkingId(0);

    pub fn new(net: &'n Net, optional: &[TransitionId]) -> Self {
        let mut scales = vec![Scale::default(); net.places.len()];
        for (place, time) in Thresholds::all(net) {
            scales[place.index()].add(time.0 as i64);
        }

        let start = net.initial_state();
        let resets = |transition: &FlatTransition| {
            let taken = transition.takes.iter().map(|arc| arc.place);
            let given = transition.gives.iter().map(|&(place, _)| place);
            let has_clock = |place: &PlaceId| start.layout.caps[place.index()] > Time(0);
            taken.chain(given).filter(has_clock).collect()
        };

        let compiled = CompiledNet::new(net, (*start.layout).clone());
        let mut markings = Self {
            resets: net.transitions.iter().map(resets).collect(),
            stepper: Stepper::new(&compiled),
            net: compiled,
            layout: start.layout,
            optional: optional.to_vec(),
            timed_forced: timed_forced(net),
            scales,
            all: Vec::new(),
            numbers: FxHashMap::default(),
        };
        markings.number(start.words);
        markings
    }

    /// All thresholds of a clock, whether or not they count in this marking.
    pub fn scale(&self, marking: MarkingId, clock: Clock) -> &Scale {
        &self.scales[self[marking].place(clock).index()]
    }

    /// The values of the clocks at the start.
    pub fn initial_values(&self) -> Vec<i64> {
        let start = &self[Self::INITIAL];
        let value =
            |(&place, &cap): (&PlaceId, &i64)| self.net.net[place].clock.0.min(cap as u64) as i64;
        let values = start.places.iter().zip(&start.caps[1..]).map(value);
        std::iter::once(0).chain(values).collect()
    }

    /// Applies a test of tokens to a marking.
    pub fn satisfies(&self, marking: MarkingId, test: impl Fn(&Layout, &[u64]) -> bool) -> bool {
        test(&self.layout, &self[marking].words)
    }

    /// The state in which these clocks have these values, and all others are 0.
    pub fn state(&self, marking: MarkingId, values: impl Iterator<Item = (Clock, i64)>) -> State {
        let marking = &self[marking];
        let mut words: Box<[u64]> = (*marking.words).into();
        for (clock, value) in values.filter(|&(clock, _)| clock != ZERO) {
            let field = self.layout.clocks[marking.place(clock).index()];
            field.set(&mut words, value.min(marking.caps[clock]) as u64);
        }
        State {
            layout: self.layout.clone(),
            words,
        }
    }

    fn state_in(&self, marking: MarkingId, cell: &[Span]) -> State {
        self.state(marking, cell.iter().map(|span| (span.clock, span.low)))
    }

    pub fn stops_time(&mut self, state: &State) -> bool {
        self.stepper
            .stops_time(&self.net, &state.words, &self.optional)
    }

    /// Whether time can pass in a cell of the marking's grid for time.
    pub fn lets_time_pass(&mut self, marking: MarkingId, cell: &[Span]) -> bool {
        let state = self.state_in(marking, cell);
        !self.stops_time(&state)
    }

    /// The steps of the state in which the clocks are at the low ends of `cell`.
    pub fn steps(
        &mut self,
        marking: MarkingId,
        cell: &[Span],
        budget: &mut Budget,
    ) -> Result<Vec<RawStep>, Limit> {
        loop {
            let state = self.state_in(marking, cell);
            let mut collector = Collector {
                layout: &self.layout,
                budget,
                steps: Vec::new(),
                limit: None,
            };
            let flow =
                self.stepper
                    .steps_now(&self.net, &state.words, &self.optional, &mut collector);

            match flow {
                Err(Halt::Overflow(place)) => self.widen(place)?,
                _ => return collector.limit.map_or(Ok(collector.steps), Err),
            }
        }
    }

    /// The steps in a cell of the marking's grid for steps.
    pub fn firings(
        &mut self,
        marking: MarkingId,
        cell: &Cell,
        budget: &mut Budget,
    ) -> Result<Rc<[Rc<Firing>]>, Limit> {
        if let Some(known) = self[marking].firings.get(cell) {
            return Ok(known.clone());
        }

        let mut firings = Vec::new();
        for step in self.steps(marking, cell, budget)? {
            let known = self.all.len();
            let target = self.number(step.next);
            let clocks = self[target].places.len();
            if self.all.len() > known {
                let size = size_of::<Marking>() + self.layout.words * 8;
                budget.spend(2 * size + (clocks + 3) * OVERHEAD)?;
            }

            budget.spend(step.fired.len() * 4 + clocks * 8 + 2 * OVERHEAD)?;
            firings.push(Rc::new(self.firing(marking, step.fired, target)));
        }

        let firings: Rc<[_]> = firings.into();
        let known = &mut self.all[marking.0].firings;
        known.insert(cell.clone(), firings.clone());
        Ok(firings)
    }

    fn firing(&self, from: MarkingId, fired: Box<[TransitionId]>, target: MarkingId) -> Firing {
        let before = &self[from].places;
        let mut kept: Vec<Clock> = (1..=before.len()).collect();
        for place in fired.iter().flat_map(|id| &self.resets[id.index()]) {
            if let Ok(at) = before.binary_search(place) {
                kept[at] = ZERO;
            }
        }

        let source = |place| before.binary_search(place).map_or(ZERO, |at| kept[at]);
        let sources = self[target].places.iter().map(source);
        Firing {
            is_optional: self.optional.iter().any(|id| fired.contains(id)),
            fired,
            target,
            sources: std::iter::once(ZERO).chain(sources).collect(),
            clocks_before: before.len(),
        }
    }

    /// The number of the marking of a state.
    fn number(&mut self, mut words: Box<[u64]>) -> MarkingId {
        let layout = &self.layout;
        for place in &layout.clocked {
            layout.clocks[place.index()].set(&mut words, 0);
        }
        if let Some(&known) = self.numbers.get(&*words) {
            return known;
        }

        let is_marked = |place: &PlaceId| layout.tokens[place.index()].get(&words) > 0;
        let places: Vec<PlaceId> = layout.clocked.iter().copied().filter(is_marked).collect();
        let caps = places.iter().map(|it| layout.caps[it.index()].0 as i64);
        let thresholds = Thresholds::of(&self.net, &words, &self.optional, &self.timed_forced);
        let marking = Marking {
            words: words.into(),
            caps: std::iter::once(0).chain(caps).collect(),
            step_grid: grid(&places, &thresholds.of_steps),
            time_grid: thresholds.of_time.map(|of_time| grid(&places, &of_time)),
            places,
            firings: FxHashMap::default(),
        };

        let id = MarkingId(self.all.len());
        self.numbers.insert(marking.words.clone(), id);
        self.all.push(marking);
        id
    }

    /// Gives `place` more bits in all markings.
    fn widen(&mut self, place: PlaceId) -> Result<(), Limit> {
        let net = self.net.net;
        let Some(wider) = self.layout.widened(place) else {
            return Err(Limit::Unbounded(net[place].name.clone()));
        };

        let repack = wider.repacker(&self.layout);
        self.numbers.clear();
        for (index, marking) in self.all.iter_mut().enumerate() {
            let mut words = vec![0; wider.words];
            repack(&marking.words, &mut words);
            marking.words = words.into();
            self.numbers.insert(marking.words.clone(), MarkingId(index));
        }

        self.layout = Arc::new(wider.clone());
        self.net = CompiledNet::new(net, wider);
        self.stepper = Stepper::new(&self.net);
        Ok(())
    }
}
