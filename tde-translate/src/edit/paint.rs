//! Drawing levels and pulses, and moving changes.

use std::collections::BTreeSet;

use crate::diagram::{Change, ChangeRef, Column, Diagram, Level, Part, SignalKind, Target};
use crate::picture::DiagramLayout;

/// Where on a lane a level is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke {
    /// The lane.
    pub lane: usize,
    /// Where it starts. Column 0 is the initial level.
    pub from: Column,
    /// Where the old level returns. With none, the stroke reaches to the next change.
    pub to: Option<Column>,
}

#[doc(hidden)]
impl Diagram {
    /// The level that a lane has just after a column.
    pub fn level_at(&self, layout: &DiagramLayout, lane: usize, column: Column) -> Level {
        self.lanes[lane].levels()[layout.columns[lane].partition_point(|&at| at <= column)]
    }

    /// The change in a column, made with `to` if there is none yet.
    fn change_in(
        &mut self,
        layout: &DiagramLayout,
        lane: usize,
        column: Column,
        to: Target,
    ) -> ChangeRef {
        let id = self.fresh_id();
        let changes = &mut self.lanes[lane].changes;
        let index = changes.partition_point(|change| change.at < Some(column));
        if changes
            .get(index)
            .is_none_or(|change| change.at != Some(column))
        {
            changes.insert(
                index,
                Change {
                    at: Some(column),
                    phase: layout.phase_at(column),
                    ..Change::new(id.0, to)
                },
            );
        }
        ChangeRef { lane, index }
    }

    /// Draws a level of the lane's kind. Pulses under it stay.
    pub fn paint(
        &mut self,
        layout: &DiagramLayout,
        Stroke { lane, from, to }: Stroke,
        level: Level,
    ) {
        if level.kind() != self.lanes[lane].kind() {
            return;
        }

        self.pin(layout);
        let known: BTreeSet<_> = self.lanes[lane]
            .changes
            .iter()
            .map(|change| change.id.clone())
            .collect();

        if let Some(to) = to {
            let resumed = self.level_at(layout, lane, to);
            let end = self.change_in(layout, lane, to, Target::Level(resumed));
            self.set_level(end, resumed);
            let covered = self.lanes[lane]
                .changes
                .iter()
                .enumerate()
                .filter(|(_, change)| Some(from) < change.at && change.at < Some(to));
            for index in covered.map(|(index, _)| index).collect::<Vec<_>>() {
                self.set_level(ChangeRef { lane, index }, level);
            }
        }

        if from == Column(0) {
            self.lanes[lane].initial = level;
        } else {
            let start = self.change_in(layout, lane, from, Target::Level(level));
            self.set_level(start, level);
            // Drawing ahead of an edge to the same level moves that edge, so it keeps its operators.
            let changes = &mut self.lanes[lane].changes;
            if let [new, old, ..] = &mut changes[start.index..]
                && !known.contains(&new.id)
                && old.to == new.to
            {
                std::mem::swap(&mut new.id, &mut old.id);
            }
        }

        self.tidy(lane);
    }

    /// Puts a pulse on an event lane.
    pub fn place_pulse(&mut self, layout: &DiagramLayout, lane: usize, column: Column) {
        if self.lanes[lane].kind() == SignalKind::Event {
            self.pin(layout);
            let at = self.change_in(layout, lane, column.max(Column(1)), Target::Pulse(None));
            if let Target::Level(level) = self[at].to {
                self[at].to = Target::Pulse(Some(level));
            }
        }
    }

    /// Sets the level after a change. Call [`Diagram::tidy`] afterwards.
    pub fn set_level(&mut self, at: ChangeRef, level: Level) {
        self[at].to = if matches!(self[at].to, Target::Pulse(_)) {
            Target::Pulse(Some(level))
        } else {
            Target::Level(level)
        };
    }

    /// Removes the changes of a lane that change nothing, and the operators that have lost an end.
    pub fn tidy(&mut self, lane: usize) {
        let mut before = self.lanes[lane].levels().into_iter();
        self.lanes[lane].changes.retain_mut(|change| {
            let before = before.next();
            if change.to == Target::Pulse(before) {
                change.to = Target::Pulse(None);
            }
            Some(change.to) != before.map(Target::Level)
        });
        self.drop_loose_orders();
    }

    pub(super) fn drop_loose_orders(&mut self) {
        let ids: BTreeSet<_> = self
            .changes()
            .map(|(_, change)| change.id.clone())
            .collect();
        self.orders
            .retain(|order| ids.contains(&order.first) && ids.contains(&order.second));
    }

    /// Moves the changes among `parts` by some columns, as far as their neighbours allow. One that
    /// enters or leaves a band is marked or unmarked.
    pub fn shift(&mut self, layout: &DiagramLayout, parts: &BTreeSet<Part>, columns: i64) {
        let moved: Vec<ChangeRef> = self
            .changes()
            .map(|(at, _)| at)
            .filter(|&at| parts.contains(&Part::Change(at)))
            .collect();

        // The range of shifts with which no change meets one that stays, or leaves the diagram.
        let mut least = i64::MIN;
        let mut most = i64::MAX;
        for &at in &moved {
            let here = i64::from(layout.column(at).0);
            let fixed = |index: Option<usize>| {
                let index = index
                    .filter(|&index| !parts.contains(&Part::Change(ChangeRef { index, ..at })))?;
                layout.columns[at.lane]
                    .get(index)
                    .map(|column| i64::from(column.0))
            };
            least = least.max(fixed(at.index.checked_sub(1)).unwrap_or(0) + 1 - here);
            most = most.min(
                fixed(Some(at.index + 1)).map_or(i64::from(layout.last.0), |next| next - 1) - here,
            );
        }

        let columns = columns.min(most).max(least);
        if columns != 0 && !moved.is_empty() {
            self.pin(layout);
            for at in moved {
                let column = Column((i64::from(layout.column(at).0) + columns) as u32);
                self[at].at = Some(column);
                self[at].phase = layout.phase_at(column);
            }
        }
    }
}
