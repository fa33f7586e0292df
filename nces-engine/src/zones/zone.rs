//! Convex sets of clock values, as difference bound matrices (Bengtsson and Yi 2004).
//!
//! Time is in whole units, so no bound needs to be strict.

/// The bound that bounds nothing.
pub(super) const UNBOUNDED: i64 = i64::MAX;

/// The position of a clock in a zone, from 1.
pub(super) type Clock = usize;

/// The clock that is always 0.
pub(super) const ZERO: Clock = 0;

/// A range of one clock, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub clock: Clock,
    pub low: i64,
    pub high: i64,
}

/// An upper bound on the difference of every two clocks. It is never empty, and no bound is loose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Zone {
    size: usize,
    bounds: Box<[i64]>,
}

fn sum(a: i64, b: i64) -> i64 {
    if a == UNBOUNDED || b == UNBOUNDED {
        UNBOUNDED
    } else {
        a + b
    }
}

impl Zone {
    fn from_fn(size: usize, bound: impl Fn(Clock, Clock) -> i64) -> Self {
        let mut bounds = Vec::with_capacity(size * size);
        for a in 0..size {
            for b in 0..size {
                bounds.push(if a == b { 0 } else { bound(a, b) });
            }
        }
        Self {
            size,
            bounds: bounds.into(),
        }
    }

    /// Just these values, of which the first is that of [`ZERO`].
    pub fn point(values: &[i64]) -> Self {
        Self::from_fn(values.len(), |a, b| values[a] - values[b])
    }

    /// All values of so many clocks.
    pub fn everything(clocks: usize) -> Self {
        Self::from_fn(clocks + 1, |a, _| if a == ZERO { 0 } else { UNBOUNDED })
    }

    pub fn clocks(&self) -> std::ops::Range<Clock> {
        1..self.size
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.bounds)
    }

    /// The most that `a - b` can be.
    #[inline]
    fn bound(&self, a: Clock, b: Clock) -> i64 {
        self.bounds[a * self.size + b]
    }

    pub fn low(&self, clock: Clock) -> i64 {
        -self.bound(ZERO, clock)
    }

    pub fn high(&self, clock: Clock) -> i64 {
        self.bound(clock, ZERO)
    }

    /// The values at which every clock is at its least.
    pub fn lowest(&self) -> Vec<i64> {
        (0..self.size).map(|clock| self.low(clock)).collect()
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(a, b)| a >= b)
    }

    /// Makes every bound tight; `None` if they contradict each other.
    fn tightened(mut self) -> Option<Self> {
        let size = self.size;
        for via in 0..size {
            for a in 0..size {
                let first = self.bound(a, via);
                if first == UNBOUNDED {
                    continue;
                }
                for b in 0..size {
                    let detour = sum(first, self.bound(via, b));
                    let bound = &mut self.bounds[a * size + b];
                    *bound = detour.min(*bound);
                }
                if self.bound(a, a) < 0 {
                    return None;
                }
            }
        }
        Some(self)
    }

    /// A larger zone. `loosen` gets two clocks with their bound, and must not lower it.
    fn loosened(&self, loosen: impl Fn(Clock, Clock, i64) -> i64) -> Self {
        let loose = Self::from_fn(self.size, |a, b| loosen(a, b, self.bound(a, b)));
        if loose == *self {
            return loose;
        }
        loose.tightened().expect("a larger zone is not empty")
    }

    /// The part in which `a - b` is at most `most`.
    fn constrained(mut self, a: Clock, b: Clock, most: i64) -> Option<Self> {
        if most >= self.bound(a, b) {
            return Some(self);
        }
        if sum(most, self.bound(b, a)) < 0 {
            return None;
        }

        for from in 0..self.size {
            let to_b = sum(self.bound(from, a), most);
            for to in 0..self.size {
                let detour = sum(to_b, self.bound(b, to));
                let bound = &mut self.bounds[from * self.size + to];
                *bound = detour.min(*bound);
            }
        }
        Some(self)
    }

    /// The part that lies in all `spans`.
    pub fn within(mut self, spans: &[Span]) -> Option<Self> {
        for span in spans {
            self = self.constrained(span.clock, ZERO, span.high)?;
            self = self.constrained(ZERO, span.clock, -span.low)?;
        }
        Some(self)
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        Self::from_fn(self.size, |a, b| self.bound(a, b).min(other.bound(a, b))).tightened()
    }

    /// The least zone that includes both.
    pub fn hull(&self, other: &Self) -> Self {
        Self::from_fn(self.size, |a, b| self.bound(a, b).max(other.bound(a, b)))
    }

    /// Disjoint zones that make up what `other` leaves of this one.
    pub fn minus(self, other: &Self) -> Vec<Self> {
        if self.meet(other).is_none() {
            return vec![self];
        }

        let mut pieces = Vec::new();
        let mut rest = self;
        for a in 0..other.size {
            for b in 0..other.size {
                let most = other.bound(a, b);
                if most < rest.bound(a, b) {
                    pieces.extend(rest.clone().constrained(b, a, -most - 1));
                    rest = rest.constrained(a, b, most).expect("the zones meet");
                }
            }
        }
        pieces
    }

    /// All that any delay leads to.
    pub fn future(mut self) -> Self {
        for clock in self.clocks() {
            self.bounds[clock * self.size] = UNBOUNDED;
        }
        self
    }

    /// All from which some delay leads here.
    pub fn past(&self) -> Self {
        self.loosened(|a, _, bound| if a == ZERO { bound.max(0) } else { bound })
    }

    /// With `amount` added to each clock that `moves`.
    pub fn shifted(&self, moves: impl Fn(Clock) -> bool, amount: i64) -> Self {
        let shift = |clock| amount * i64::from(clock != ZERO && moves(clock));
        Self::from_fn(self.size, |a, b| sum(self.bound(a, b), shift(a) - shift(b)))
    }

    /// With any amount added to all clocks that `move_on`.
    pub fn stretched(&self, move_on: impl Fn(Clock) -> bool) -> Self {
        let moves = |clock| clock != ZERO && move_on(clock);
        self.loosened(|a, b, bound| {
            if moves(a) && !moves(b) {
                UNBOUNDED
            } else {
                bound
            }
        })
    }

    /// The zone whose clock `c` has the value of this one's `sources[c]`.
    pub fn carried(&self, sources: &[Clock]) -> Self {
        Self::from_fn(sources.len(), |a, b| self.bound(sources[a], sources[b]))
    }

    /// The values of so many clocks that are [carried](Self::carried) into this zone.
    pub fn before_carrying(&self, sources: &[Clock], clocks: usize) -> Option<Self> {
        let mut before = Self::everything(clocks);
        for (a, &source_a) in sources.iter().enumerate() {
            for (b, &source_b) in sources.iter().enumerate() {
                let bound = &mut before.bounds[source_a * before.size + source_b];
                *bound = self.bound(a, b).min(*bound);
            }
        }
        before.tightened()
    }

    /// Forgets what is beyond each clock's cap, which no arc can tell. This is Extra⁺ of Behrmann,
    /// Bouyer, Larsen and Pelánek (2006), and leaves finitely many zones.
    pub fn extrapolated(self, caps: &[i64]) -> Self {
        let is_beyond = |clock| self.low(clock) > caps[clock];
        self.loosened(|a, b, bound| match a {
            ZERO if is_beyond(b) => -caps[b] - 1,
            ZERO => bound,
            _ if bound > caps[a] || is_beyond(a) || is_beyond(b) => UNBOUNDED,
            _ => bound,
        })
    }

    /// Each bound that has grown since `earlier` grows on as far as `next` says.
    pub fn widened(&self, earlier: &Self, next: impl Fn(Clock, Clock, i64) -> i64) -> Self {
        self.loosened(|a, b, bound| {
            if bound > earlier.bound(a, b) {
                next(a, b, bound)
            } else {
                bound
            }
        })
    }
}
