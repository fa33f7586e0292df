//! A fast cycle beside a long delay: each round leads to the same zone, but for some clocks that
//! it never resets. Going through all rounds would take as long as counting through the delay.

use std::rc::Rc;

use super::markings::Markings;
use super::path::{MarkingId, Move, Repeat};
use super::zone::{Clock, Span, UNBOUNDED, ZERO, Zone};

/// A zone that a cycle has led to from an earlier one.
pub(super) struct Drift<'a> {
    markings: &'a Markings<'a>,
    marking: MarkingId,
    earlier: &'a Zone,
    zone: &'a Zone,
    /// The clocks that the cycle does not reset.
    drifting: Vec<Clock>,
    /// Those of them that have not yet passed their caps.
    counting: Vec<Clock>,
    period: i64,
}

impl<'a> Drift<'a> {
    /// `kept` has each clock at its own position, or [`ZERO`] if the cycle resets it.
    pub fn between(
        markings: &'a Markings<'a>,
        marking: MarkingId,
        [earlier, zone]: [&'a Zone; 2],
        kept: &[Clock],
    ) -> Option<Self> {
        let (drifting, reset): (Vec<Clock>, Vec<Clock>) =
            zone.clocks().partition(|&clock| kept[clock] != ZERO);
        let caps = &markings[marking].caps;
        let mut counting = drifting.clone();
        counting.retain(|&clock| zone.low(clock) <= caps[clock]);

        let gain = |&clock: &Clock| zone.low(clock) - earlier.low(clock);
        let period = counting.iter().map(gain).min()?;
        if period <= 0 || reset.is_empty() {
            return None;
        }

        let own = [&[ZERO], &reset[..]].concat();
        (earlier.carried(&own) == zone.carried(&own)).then_some(Self {
            markings,
            marking,
            earlier,
            zone,
            drifting,
            counting,
            period,
        })
    }

    fn next_threshold(&self, clock: Clock, value: i64) -> i64 {
        let scale = self.markings.scale(self.marking, clock);
        scale.above(value).unwrap_or(UNBOUNDED)
    }

    /// A box that bounds each counting clock from above.
    fn up_to(&self, high: impl Fn(Clock) -> i64) -> Vec<Span> {
        let span = |&clock: &Clock| Span {
            clock,
            low: 0,
            high: high(clock),
        };
        self.counting.iter().map(span).collect()
    }

    /// The zones of all rounds up to the next threshold, and all that lies between them.
    pub fn stretched(&self) -> Zone {
        let limits = self.up_to(|clock| self.next_threshold(clock, self.zone.high(clock) - 1));
        let stretched = self.zone.stretched(|clock| self.counting.contains(&clock));
        stretched.within(&limits).expect("it includes the zone")
    }

    /// The moves that skip most rounds before the next threshold, if all rounds are alike.
    pub fn skip(&self, round: impl FnOnce() -> Vec<Move>) -> Option<Vec<Move>> {
        let threshold = |clock| self.next_threshold(clock, self.zone.low(clock));
        let rounds_left = |end: fn(&Zone, Clock) -> i64| {
            let bounded = self
                .counting
                .iter()
                .filter(|&&it| threshold(it) != UNBOUNDED);
            let room = bounded.map(|&clock| threshold(clock) - 1 - end(self.zone, clock));
            Some(room.min()? / self.period - 1).filter(|&rounds| rounds > 1)
        };
        // Where a part of the zone is at a threshold already, only the rest goes on.
        let times = rounds_left(Zone::high).or_else(|| rounds_left(Zone::low))?;

        let is_counting = |clock| self.counting.contains(&clock);
        let expected = self.earlier.shifted(is_counting, self.period);
        let expected = expected.within(&self.up_to(|clock| self.zone.high(clock)))?;
        if !self.zone.includes(&expected) {
            return None;
        }

        let guard = self.up_to(|clock| match threshold(clock) {
            UNBOUNDED => UNBOUNDED,
            threshold => threshold - 1 - times * self.period,
        });
        let repeat = Repeat {
            round: round(),
            drifting: self.drifting.clone(),
            period: self.period,
            times,
        };
        Some(vec![Move::Guard(guard), Move::Repeat(Rc::new(repeat))])
    }
}
