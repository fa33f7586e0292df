//! A measure of time in which a log's times and a diagram's bounds are all whole.

use std::time::Duration;

use nces_engine::{Result, Time};

use crate::diagram::expression::Lookup;
use crate::diagram::plan::Plan;
use crate::diagram::{Bound, Diagram, Role};
use crate::trace::log::{Log, Scale};

const FEMTOSECONDS_PER_NANOSECOND: u128 = 1_000_000;

/// Lengths count in parts: femtoseconds if the log has a unit, and else its ticks.
pub(super) struct Clock {
    pub scale: Scale,
    log_unit: u128,
    /// What a bound with no unit counts.
    bare_unit: u128,
}

impl Clock {
    /// Fails if the diagram has a bound that the log cannot measure.
    pub fn new(diagram: &Diagram, log: &Log, bare_unit: Option<Duration>) -> Result<Self> {
        let tick = log.timebase.and_then(|base| base.tick);
        let finer = tick.unwrap_or(1);
        let log_unit = log
            .timebase
            .map_or(1, |base| base.ticks_per_unit)
            .saturating_mul(finer);
        let bare_unit = bare_unit
            .filter(|_| tick.is_some())
            .map_or(log_unit, femtoseconds);
        let mut clock = Self {
            scale: Scale { finer, grain: 1 },
            log_unit,
            bare_unit,
        };

        let mut grain = log.common_interval().saturating_mul(finer);
        if tick.is_none() {
            grain = num_integer::gcd(grain, log_unit);
        }
        for order in &diagram.orders {
            for bound in [order.min, order.max].into_iter().flatten() {
                let needs_unit = matches!(bound, Bound::Duration(_)) || log.diagram_unit.is_some();
                if log.timebase.is_none() || needs_unit && tick.is_none() {
                    let lack = log
                        .timebase
                        .map_or("has no column of time", |_| "does not say its unit of time");
                    let error = order
                        .origin
                        .error(format!("this operator is timed, but the log {lack}"));
                    return Err(error.with_help("head a column `time [ms]`"));
                }
                grain = num_integer::gcd(grain, clock.parts(bound));
            }
        }

        clock.scale.grain = grain.max(1);
        Ok(clock)
    }

    /// This clock's unit in the log's units, if the two differ.
    pub fn share_of_log_unit(&self) -> Option<f64> {
        (self.scale.grain != self.log_unit).then(|| self.scale.grain as f64 / self.log_unit as f64)
    }

    /// The diagram's plan, with its bounds in this clock's unit.
    pub fn plan(&self, diagram: &Diagram, roles: Vec<Role>, lookup: Lookup<'_>) -> Result<Plan> {
        Plan::with_clock(diagram, roles, &|bound| Ok(self.time(bound)), lookup)
    }

    fn parts(&self, bound: Bound) -> u128 {
        match bound {
            Bound::Units(time) => u128::from(time.0).saturating_mul(self.bare_unit),
            Bound::Duration(duration) => femtoseconds(duration),
        }
    }

    /// No log reaches the cap, so a longer bound means the same.
    fn time(&self, bound: Bound) -> Time {
        Time((self.parts(bound) / self.scale.grain).min(u128::from(u64::MAX / 8)) as u64)
    }
}

fn femtoseconds(duration: Duration) -> u128 {
    duration.as_nanos() * FEMTOSECONDS_PER_NANOSECOND
}
