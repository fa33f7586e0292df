//! Deleting, copying and pasting parts of a diagram.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagram::{Change, ChangeId, ChangeRef, Column, Diagram, Lane, Order, Part};
use crate::picture::DiagramLayout;

/// Copied lanes and changes, with the operators among them.
#[derive(Clone, Debug, Default)]
pub struct Clipping {
    /// Each lane, and whether it was copied whole or only holds copied changes.
    lanes: Vec<(Lane, bool)>,
    orders: Vec<Order>,
}

impl Clipping {
    /// Whether nothing was copied.
    pub fn is_empty(&self) -> bool {
        self.lanes.is_empty()
    }
}

fn keep<T>(items: &mut Vec<T>, wanted: impl Fn(usize) -> bool) {
    let mut index = 0..;
    items.retain(|_| index.next().is_some_and(&wanted));
}

#[doc(hidden)]
impl Diagram {
    /// Deletes parts, and the operators that lose an end by it.
    pub fn delete(&mut self, layout: &DiagramLayout, parts: &BTreeSet<Part>) {
        self.pin(layout);
        keep(&mut self.orders, |order| {
            !parts.contains(&Part::Order(order))
        });
        for lane in 0..self.lanes.len() {
            let count = self.lanes[lane].changes.len();
            keep(&mut self.lanes[lane].changes, |index| {
                !parts.contains(&Part::Change(ChangeRef { lane, index }))
            });
            if self.lanes[lane].changes.len() < count {
                self.tidy(lane);
            }
        }
        keep(&mut self.lanes, |lane| !parts.contains(&Part::Lane(lane)));
        self.drop_loose_orders();
    }

    /// Copies the lanes and changes among `parts`.
    pub fn copy(&self, layout: &DiagramLayout, parts: &BTreeSet<Part>) -> Clipping {
        let mut copy = self.clone();
        copy.pin(layout);
        let whole = |lane| parts.contains(&Part::Lane(lane));
        for (lane, drawn) in copy.lanes.iter_mut().enumerate() {
            keep(&mut drawn.changes, |index| {
                whole(lane) || parts.contains(&Part::Change(ChangeRef { lane, index }))
            });
        }
        copy.drop_loose_orders();
        let lanes = copy
            .lanes
            .into_iter()
            .enumerate()
            .map(|(lane, drawn)| (drawn, whole(lane)));
        Clipping {
            lanes: lanes
                .filter(|(lane, whole)| *whole || !lane.changes.is_empty())
                .collect(),
            orders: copy.orders,
        }
    }

    /// Pastes whole lanes as new ones, and changes after the last of their own lane, or of `onto`.
    /// Gives what was pasted.
    pub fn paste(
        &mut self,
        layout: &DiagramLayout,
        clipping: &Clipping,
        onto: Option<usize>,
    ) -> BTreeSet<Part> {
        self.pin(layout);
        let onto = onto.filter(|_| clipping.lanes.len() == 1);
        let homes: Vec<Option<usize>> = (clipping.lanes.iter())
            .map(|(copied, whole)| {
                let namesake = || self.lanes.iter().position(|lane| lane.name == copied.name);
                onto.or_else(namesake)
                    .filter(|&lane| !whole && self.lanes[lane].kind() == copied.kind())
            })
            .collect();
        let free = homes
            .iter()
            .flatten()
            .filter_map(|&lane| layout.columns[lane].last())
            .map(|last| last.0 + 2)
            .max();
        let first = clipping
            .lanes
            .iter()
            .filter_map(|(lane, _)| lane.changes.first()?.at)
            .min()
            .unwrap_or(Column(0));
        let offset = free.unwrap_or(0).saturating_sub(first.0);
        let mut renamed: BTreeMap<&ChangeId, ChangeId> = BTreeMap::new();
        let mut pasted = BTreeSet::new();
        for ((copied, _), home) in clipping.lanes.iter().zip(homes) {
            let lane = home.unwrap_or_else(|| {
                self.lanes.push(Lane {
                    changes: Vec::new(),
                    ..copied.clone()
                });
                let lane = self.lanes.len() - 1;
                if self.lanes[..lane]
                    .iter()
                    .any(|other| other.name == copied.name)
                {
                    self.rename_lane(lane, &self.fresh_lane_name(&copied.name), true);
                }
                pasted.insert(Part::Lane(lane));
                lane
            });
            for change in &copied.changes {
                let id = renamed.entry(&change.id).or_insert(self.fresh_id()).clone();
                let at = change.at.map(|at| Column(at.0 + offset));
                let phase = change.phase.filter(|_| offset == 0);
                self.lanes[lane].changes.push(Change {
                    id,
                    at,
                    phase,
                    ..change.clone()
                });
            }
            self.tidy(lane);
        }
        let order = |order: &Order| {
            Some(Order {
                first: renamed.get(&order.first)?.clone(),
                second: renamed.get(&order.second)?.clone(),
                ..order.clone()
            })
        };
        self.orders.extend(clipping.orders.iter().filter_map(order));
        self.drop_loose_orders();
        let is_new = |(at, _): &(ChangeRef, &Change)| {
            renamed.values().any(|id| *id == self[*at].id) && !pasted.contains(&Part::Lane(at.lane))
        };
        let changes: Vec<Part> = self
            .changes()
            .filter(is_new)
            .map(|(at, _)| Part::Change(at))
            .collect();
        pasted.into_iter().chain(changes).collect()
    }
}
