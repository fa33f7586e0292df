//! The edges that leave a marking with a zone.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::budget::Budget;
use super::cells::{Cell, merged};
use super::markings::Markings;
use super::path::{Firing, MarkingId, Move};
use super::zone::{UNBOUNDED, Zone};
use crate::Limit;

/// A step or a tick, and then all the waiting that meets no threshold of time.
///
/// The waiting only saves edges: each step and each tick of a state in the zone has an edge, which
/// leads to a zone with its target in it.
pub(super) struct Edge {
    pub moves: Vec<Move>,
    pub marking: MarkingId,
    pub zone: Zone,
}

pub(super) struct Space<'n> {
    pub markings: Markings<'n>,
    pub budget: Budget,
}

impl Space<'_> {
    /// The edge that leads into the initial state.
    pub fn start(&mut self) -> Edge {
        let zone = Zone::point(&self.markings.initial_values());
        self.arrive(Vec::new(), Markings::INITIAL, zone)
    }

    pub fn edges(&mut self, marking: MarkingId, zone: &Zone) -> Result<Vec<Edge>, Limit> {
        // Of paths that are equally short the first is kept, and it should need few inputs.
        let mut firings = self.guarded_firings(marking, zone)?;
        firings.sort_by_key(|(_, firing)| firing.is_optional);

        let mut edges = Vec::new();
        for (guard, firing) in firings {
            self.budget.afford_branches(edges.len(), zone.bytes())?;
            let target = firing.target;
            edges.extend(self.edge(zone, guard, Move::Fire(firing), target));
        }

        for guard in self.guards_of_ticks(marking, zone)? {
            edges.extend(self.edge(zone, guard, Move::Tick, marking));
        }
        Ok(edges)
    }

    /// The steps of the zone. One that fires in several cells is listed once, if they make a box.
    fn guarded_firings(
        &mut self,
        marking: MarkingId,
        zone: &Zone,
    ) -> Result<Vec<(Cell, Rc<Firing>)>, Limit> {
        let grid = &self.markings[marking].step_grid;
        let cells = grid.cells(zone, &mut self.budget)?;

        let mut by_cell = Vec::new();
        for cell in &cells {
            by_cell.push(self.markings.firings(marking, cell, &mut self.budget)?);
        }
        if let ([cell], [firings]) = (&cells[..], &by_cell[..]) {
            let guarded = firings.iter().map(|it| (cell.clone(), it.clone()));
            return Ok(guarded.collect());
        }

        let mut by_step = BTreeMap::new();
        for (index, firings) in by_cell.iter().enumerate() {
            for firing in firings.iter() {
                let (_, chosen) = by_step.entry(&firing.fired).or_insert((firing, Vec::new()));
                chosen.push(index);
            }
        }

        let mut guarded = Vec::new();
        for (firing, chosen) in by_step.into_values() {
            self.budget.poll()?;
            for guard in merged(&cells, &chosen) {
                guarded.push((guard, firing.clone()));
            }
        }
        Ok(guarded)
    }

    /// The cells of the zone in which time can pass.
    fn guards_of_ticks(&mut self, marking: MarkingId, zone: &Zone) -> Result<Vec<Cell>, Limit> {
        let Some(grid) = &self.markings[marking].time_grid else {
            return Ok(Vec::new());
        };
        let mut cells = grid.cells(zone, &mut self.budget)?;
        cells.retain(|cell| self.markings.lets_time_pass(marking, cell));
        Ok(cells)
    }

    fn edge(&mut self, from: &Zone, guard: Cell, action: Move, target: MarkingId) -> Option<Edge> {
        let zone = action.after(from.clone().within(&guard)?)?;
        let moves = if guard.is_empty() {
            vec![action]
        } else {
            vec![Move::Guard(guard), action]
        };
        Some(self.arrive(moves, target, zone))
    }

    fn arrive(&mut self, mut moves: Vec<Move>, marking: MarkingId, mut zone: Zone) -> Edge {
        if let Some(cell) = self.room_to_wait(marking, &zone) {
            let later = zone.future().within(&cell);
            zone = later.expect("the zone lies in the box");
            moves.push(Move::Wait(cell));
        }

        Edge {
            moves,
            marking,
            zone: zone.extrapolated(&self.markings[marking].caps),
        }
    }

    /// A box around the whole zone, through which time can pass up to its far sides.
    fn room_to_wait(&mut self, marking: MarkingId, zone: &Zone) -> Option<Cell> {
        let mut cell = self.markings[marking].time_grid.as_ref()?.lowest_cell(zone);
        if !self.markings.lets_time_pass(marking, &cell) {
            return None;
        }

        // The last tick in the cell leads one unit beyond it.
        for span in cell.iter_mut().filter(|span| span.high != UNBOUNDED) {
            span.high += 1;
        }
        let holds_zone = cell.iter().all(|span| zone.high(span.clock) <= span.high);
        holds_zone.then_some(cell)
    }
}
