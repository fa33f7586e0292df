//! The boxes into which thresholds cut the values of clocks. All states in one behave alike.

use super::budget::Budget;
use super::zone::{Clock, Span, UNBOUNDED, Zone};
use crate::Limit;

/// A box of values. It says nothing of a clock that it has no span for.
pub(super) type Cell = Vec<Span>;

/// The thresholds of one clock, in rising order and all above 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Scale(Vec<i64>);

impl Scale {
    pub fn add(&mut self, threshold: i64) {
        if let Err(at) = self.0.binary_search(&threshold)
            && threshold > 0
        {
            self.0.insert(at, threshold);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn thresholds(&self) -> impl Iterator<Item = i64> {
        self.0.iter().copied()
    }

    /// The first threshold above `value`.
    pub fn above(&self, value: i64) -> Option<i64> {
        self.thresholds().find(|&threshold| threshold > value)
    }

    /// The values that no threshold parts from `value`.
    pub fn around(&self, clock: Clock, value: i64) -> Span {
        let passed = self.thresholds().take_while(|&it| it <= value);
        Span {
            clock,
            low: passed.last().unwrap_or(0),
            high: self.above(value).map_or(UNBOUNDED, |next| next - 1),
        }
    }
}

/// The scales of those clocks of a marking that have any thresholds.
#[derive(Debug, Default)]
pub(super) struct Grid(pub Vec<(Clock, Scale)>);

impl Grid {
    /// The cell that holds the lowest values of `zone`.
    pub fn lowest_cell(&self, zone: &Zone) -> Cell {
        let span = |(clock, scale): &(Clock, Scale)| scale.around(*clock, zone.low(*clock));
        self.0.iter().map(span).collect()
    }

    /// The cells that `zone` meets.
    pub fn cells(&self, zone: &Zone, budget: &mut Budget) -> Result<Vec<Cell>, Limit> {
        let mut parts = vec![(Cell::new(), zone.clone())];
        for (clock, scale) in &self.0 {
            for (cell, part) in std::mem::take(&mut parts) {
                budget.afford_branches(parts.len(), zone.bytes())?;

                let mut next = Some(part.low(*clock));
                while let Some(value) = next.filter(|&value| value <= part.high(*clock)) {
                    let span = scale.around(*clock, value);
                    let smaller = part.clone().within(&[span]);
                    parts.extend(smaller.map(|it| ([&cell[..], &[span]].concat(), it)));
                    next = scale.above(value);
                }
            }
        }
        Ok(parts.into_iter().map(|(cell, _)| cell).collect())
    }
}

/// Boxes that hold the `chosen` of `cells` and none of the others: one box, if that will do.
pub(super) fn merged(cells: &[Cell], chosen: &[usize]) -> Vec<Cell> {
    let Some(&first) = chosen.first() else {
        return Vec::new();
    };

    let mut hull = cells[first].clone();
    for &index in chosen {
        for (wide, span) in hull.iter_mut().zip(&cells[index]) {
            wide.low = wide.low.min(span.low);
            wide.high = wide.high.max(span.high);
        }
    }

    let is_inside = |cell: &&Cell| {
        let mut spans = cell.iter().zip(&hull);
        spans.all(|(span, wide)| wide.low <= span.low && span.high <= wide.high)
    };
    if cells.iter().filter(is_inside).count() == chosen.len() {
        return vec![hull];
    }
    chosen.iter().map(|&index| cells[index].clone()).collect()
}
