//! Turns a path through zones into a run: delays are chosen, and the stepper confirms each move.

use super::budget::Budget;
use super::markings::{Markings, OVERHEAD, RawStep};
use super::path::{Firing, MarkingId, Move, Repeat, trace_back};
use super::space::Space;
use super::zone::{Clock, Span, UNBOUNDED, ZERO, Zone};
use crate::{Limit, PlaceId, Run, State, Step, Time, TransitionId};

/// The values of a marking's clocks, from [`ZERO`] on. They do not stop at their caps.
type Values = Vec<i64>;

/// A step of a run, or a mere delay.
#[derive(Clone)]
struct Stage {
    delay: i64,
    fired: Vec<TransitionId>,
    marking: MarkingId,
    values: Values,
}

enum Leg {
    Once(Stage),
    /// A round, and what each of its repeats adds to the clocks that it does not reset.
    Repeated {
        round: Vec<Stage>,
        drifting: Vec<PlaceId>,
        period: i64,
        times: i64,
    },
}

/// A run in which a fast cycle is written only once.
pub(super) struct Course {
    legs: Vec<Leg>,
    /// The leg from which it repeats for ever.
    loop_start: Option<usize>,
}

/// The values before each move and after the last, as low as can be; `None` if there are none.
fn choose_values(start: &[i64], moves: &[Move], end: Option<&Zone>) -> Option<Vec<Values>> {
    let mut zones = vec![Zone::point(start)];
    for next in moves {
        zones.push(next.after(zones.last()?.clone())?);
    }

    let last = zones.pop()?;
    let mut chosen = vec![last.meet(end.unwrap_or(&last))?.lowest()];
    for (next, zone) in moves.iter().zip(zones).rev() {
        let before = next.before(Zone::point(chosen.last()?))?;
        chosen.push(before.meet(&zone)?.lowest());
    }
    chosen.reverse();
    Some(chosen)
}

/// Why a path has given no run.
pub(super) enum Failure {
    /// No run follows it.
    Spurious,
    Limit(Limit),
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

fn require(condition: bool) -> Result<(), Failure> {
    condition.then_some(()).ok_or(Failure::Spurious)
}

impl Course {
    /// A run along `moves` that ends in the zone `end`.
    pub fn along(space: &mut Space<'_>, moves: &[Move], end: &Zone) -> Result<Self, Failure> {
        let start = space.markings.initial_values();
        let values = choose_values(&start, moves, Some(end)).ok_or(Failure::Spurious)?;

        let mut walk = Walk::new(space, Markings::INITIAL, start);
        walk.follow(moves, &values)?;
        Ok(Self {
            legs: walk.legs,
            loop_start: None,
        })
    }

    /// A run along `stem`, and then round `cycle` for ever.
    pub fn round(space: &mut Space<'_>, stem: &[Move], cycle: &[Move]) -> Result<Self, Failure> {
        // The first rounds may have to differ from the later ones.
        const ROUNDS_TRIED: [usize; 3] = [3, 10, 50];

        let start = space.markings.initial_values();
        for rounds in ROUNDS_TRIED {
            let laps = std::iter::repeat_n(cycle, rounds).flatten();
            let moves: Vec<Move> = stem.iter().chain(laps).cloned().collect();
            space.budget.afford(moves.len() * 4 * OVERHEAD)?;
            let values = choose_values(&start, &moves, None).ok_or(Failure::Spurious)?;

            let lap = |round: usize| stem.len() + round * cycle.len();
            let free = free_clocks(cycle, values[lap(0)].len());
            let is_same = |&(first, last): &(usize, usize)| {
                let pairs = values[first].iter().zip(&values[last]).zip(&free);
                pairs
                    .into_iter()
                    .all(|((a, b), &is_free)| a == b || is_free)
            };
            let mut pairs = (1..=rounds).flat_map(|b| (0..b).map(move |a| (lap(a), lap(b))));
            let Some((first, last)) = pairs.find(is_same) else {
                continue;
            };

            let mut walk = Walk::new(space, Markings::INITIAL, start);
            walk.follow(&moves[..first], &values)?;
            let loop_start = Some(walk.legs.len());
            walk.follow(&moves[first..last], &values[first..])?;
            return Ok(Self {
                legs: walk.legs,
                loop_start,
            });
        }
        Err(Failure::Spurious)
    }

    /// The steps of the whole run.
    pub fn len(&self) -> u64 {
        self.total(|_| 1)
    }

    /// The sum of `measure` over the steps of the whole run.
    fn total(&self, measure: impl Fn(&Stage) -> u64) -> u64 {
        let of_leg = |leg: &Leg| match leg {
            Leg::Once(stage) => measure(stage),
            Leg::Repeated { round, times, .. } => {
                round.iter().map(&measure).sum::<u64>() * *times as u64
            }
        };
        self.legs.iter().map(of_leg).sum()
    }

    /// The run with every round written out.
    pub fn to_run(&self, markings: &Markings<'_>, budget: &mut Budget) -> Result<Run, Limit> {
        let start = markings.initial_values().into_iter().enumerate();
        let mut run = Run {
            start: markings.state(Markings::INITIAL, start),
            steps: Vec::new(),
            loop_start: None,
        };
        let bare = size_of::<Step>() + size_of_val(&*run.start.words) + OVERHEAD;
        let bytes = self.total(|stage| (bare + size_of_val(&*stage.fired)) as u64);
        budget.afford(usize::try_from(bytes).unwrap_or(usize::MAX))?;
        run.steps.reserve_exact(self.len() as usize);

        for (index, leg) in self.legs.iter().enumerate() {
            if self.loop_start == Some(index) {
                run.loop_start = Some(run.steps.len());
            }
            match leg {
                Leg::Once(stage) => run.steps.push(stage.to_step(markings, &[], 0)),
                Leg::Repeated {
                    round,
                    drifting,
                    period,
                    times,
                } => {
                    for done in 0..*times {
                        budget.poll()?;
                        let step = |it: &Stage| it.to_step(markings, drifting, done * period);
                        run.steps.extend(round.iter().map(step));
                    }
                }
            }
        }
        Ok(run)
    }
}

impl Stage {
    /// With `gain` added to the clocks of the `drifting` places.
    fn to_step(&self, markings: &Markings<'_>, drifting: &[PlaceId], gain: i64) -> Step {
        let value = |clock: Clock| {
            let drifts = drifting.contains(&markings[self.marking].place(clock));
            (clock, self.values[clock] + gain * i64::from(drifts))
        };
        Step {
            delay: Time(self.delay as u64),
            fired: self.fired.clone(),
            state: markings.state(self.marking, (1..self.values.len()).map(value)),
        }
    }
}

/// For each clock at the start of a cycle, whether the cycle neither resets nor bounds it.
fn free_clocks(cycle: &[Move], count: usize) -> Vec<bool> {
    let mut clocks: Vec<Clock> = (ZERO..count).collect();
    for next in cycle.iter().rev() {
        match next {
            Move::Fire(firing) => trace_back(&mut clocks, firing),
            Move::Guard(cell) | Move::Wait(cell) => {
                for span in cell.iter().filter(|span| span.high != UNBOUNDED) {
                    for clock in clocks.iter_mut().filter(|clock| **clock == span.clock) {
                        *clock = ZERO;
                    }
                }
            }
            Move::Tick | Move::Repeat(_) => {}
        }
    }
    clocks.into_iter().map(|clock| clock != ZERO).collect()
}

fn sorted(fired: &[TransitionId]) -> Vec<TransitionId> {
    let mut sorted = fired.to_vec();
    sorted.sort_unstable();
    sorted
}

/// Goes along a run state by state, and takes no move on trust.
struct Walk<'a, 'n> {
    space: &'a mut Space<'n>,
    marking: MarkingId,
    values: Values,
    /// The time that has passed since the last leg.
    delay: i64,
    legs: Vec<Leg>,
}

impl<'a, 'n> Walk<'a, 'n> {
    fn new(space: &'a mut Space<'n>, marking: MarkingId, values: Values) -> Self {
        Self {
            space,
            marking,
            values,
            delay: 0,
            legs: Vec::new(),
        }
    }

    /// `chosen` has the values before each move, and after the last.
    fn follow(&mut self, moves: &[Move], chosen: &[Values]) -> Result<(), Failure> {
        for (next, after) in moves.iter().zip(&chosen[1..]) {
            match next {
                Move::Guard(_) => {}
                Move::Fire(firing) => self.fire(firing)?,
                Move::Tick => self.wait(1)?,
                Move::Wait(_) => self.wait(after.get(1).map_or(0, |it| it - self.values[1]))?,
                Move::Repeat(repeat) => self.repeat(repeat)?,
            }
            require(self.values == *after)?;
        }
        self.end_wait();
        Ok(())
    }

    fn state(&self) -> State {
        let values = self.values.iter().copied().enumerate();
        self.space.markings.state(self.marking, values)
    }

    fn clocks(&self) -> std::ops::Range<Clock> {
        1..self.values.len()
    }

    /// How long it is until the clock reaches a threshold.
    fn time_to_threshold(&self, clock: Clock) -> i64 {
        let value = self.values[clock];
        let next = self.space.markings.scale(self.marking, clock).above(value);
        next.map_or(UNBOUNDED, |next| next - value)
    }

    fn wait(&mut self, mut time: i64) -> Result<(), Failure> {
        while time > 0 {
            let state = self.state();
            require(!self.space.markings.stops_time(&state))?;

            let distances = self.clocks().map(|clock| self.time_to_threshold(clock));
            let stride = distances.fold(time, i64::min);
            for value in &mut self.values[1..] {
                *value += stride;
            }
            self.delay += stride;
            time -= stride;
        }
        Ok(())
    }

    fn add_stage(&mut self, fired: Vec<TransitionId>) {
        self.legs.push(Leg::Once(Stage {
            delay: std::mem::take(&mut self.delay),
            fired,
            marking: self.marking,
            values: self.values.clone(),
        }));
    }

    fn end_wait(&mut self) {
        if self.delay > 0 {
            self.add_stage(Vec::new());
        }
    }

    fn fire(&mut self, firing: &Firing) -> Result<(), Failure> {
        let exactly = |clock| Span {
            clock,
            low: self.values[clock],
            high: self.values[clock],
        };
        let point: Vec<Span> = self.clocks().map(exactly).collect();
        let Space { markings, budget } = &mut *self.space;
        let steps = markings.steps(self.marking, &point, budget)?;

        self.marking = firing.target;
        self.values = firing.sources.iter().map(|&it| self.values[it]).collect();
        let state = self.state();
        let fired = sorted(&firing.fired);
        let is_it = |step: &RawStep| step.next == state.words && sorted(&step.fired) == fired;
        require(steps.iter().any(is_it))?;

        self.add_stage(fired);
        Ok(())
    }

    /// One round is walked. The others are like it, since they differ only in clocks that reach no
    /// threshold.
    fn repeat(&mut self, repeat: &Repeat) -> Result<(), Failure> {
        let gain = repeat.period * repeat.times;
        let stays_short = |&clock: &Clock| gain < self.time_to_threshold(clock);
        require(repeat.drifting.iter().all(stays_short))?;

        let end = repeat.shift(&Zone::point(&self.values), 1);
        let chosen = choose_values(&self.values, &repeat.round, Some(&end));
        let mut walk = Walk::new(self.space, self.marking, self.values.clone());
        walk.follow(&repeat.round, &chosen.ok_or(Failure::Spurious)?)?;
        require(walk.marking == self.marking)?;

        let mut round = Vec::new();
        for leg in walk.legs {
            let Leg::Once(stage) = leg else {
                return Err(Failure::Spurious);
            };
            round.push(stage);
        }

        self.end_wait();
        let marking = &self.space.markings[self.marking];
        self.legs.push(Leg::Repeated {
            round,
            drifting: repeat
                .drifting
                .iter()
                .map(|&it| marking.place(it))
                .collect(),
            period: repeat.period,
            times: repeat.times,
        });
        for &clock in &repeat.drifting {
            self.values[clock] += gain;
        }
        Ok(())
    }
}
