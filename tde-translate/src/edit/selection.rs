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
    /// The changes at which its expressions capture values, each with the name of its lane.
    sources: Vec<(String, Change)>,
}

impl Clipping {
    /// Whether nothing was copied.
    pub fn is_empty(&self) -> bool {
        self.lanes.is_empty()
    }

    /// By how many columns its changes must move to come after all those of the lanes `homes`.
    fn offset_after(&self, homes: &[Option<usize>], layout: &DiagramLayout) -> u32 {
        let lasts = homes
            .iter()
            .flatten()
            .filter_map(|&lane| layout.columns[lane].last());
        let free = lasts.map(|last| last.0 + 2).max().unwrap_or(0);

        let firsts = self
            .lanes
            .iter()
            .filter_map(|(lane, _)| lane.changes.first()?.at);
        let first = firsts.min().unwrap_or(Column(0));
        free.saturating_sub(first.0)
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

        let captured = copy.lanes.iter().flat_map(Lane::captured_changes);
        let sources = captured
            .filter_map(|id| self.find(&id))
            .map(|at| (self.lanes[at.lane].name.clone(), self[at].clone()))
            .collect();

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
            sources,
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
        let homes = self.homes(clipping, onto);
        let offset = clipping.offset_after(&homes, layout);

        let mut renamed: BTreeMap<&ChangeId, ChangeId> = BTreeMap::new();
        let first_new_lane = self.lanes.len();
        let lost = self.lost_captures(clipping);
        let mut pasted = BTreeSet::new();
        for ((copied, _), home) in clipping.lanes.iter().zip(homes) {
            let lane = home.unwrap_or_else(|| self.add_lane_like(copied));
            if home.is_none() {
                pasted.insert(Part::Lane(lane));
            }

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

        for order in &clipping.orders {
            if let Some(first) = renamed.get(&order.first)
                && let Some(second) = renamed.get(&order.second)
            {
                self.orders.push(Order {
                    first: first.clone(),
                    second: second.clone(),
                    ..order.clone()
                });
            }
        }
        self.drop_loose_orders();

        for lane in first_new_lane..self.lanes.len() {
            self.lanes[lane].move_captures(|id| renamed.get(id).or(lost.get(id)).cloned());
            for id in self.lanes[lane].captured_changes() {
                if let Some(source) = self.find(&id) {
                    self.order_after_capture(lane, source);
                }
            }
        }

        // A new lane stands for all its changes.
        for (at, change) in self.changes() {
            let is_new = renamed.values().any(|id| *id == change.id);
            if is_new && !pasted.contains(&Part::Lane(at.lane)) {
                pasted.insert(Part::Change(at));
            }
        }
        pasted
    }

    /// The captures of a clipping whose changes this diagram lacks. Their ids may mean other changes
    /// here, so each gets one that names nothing.
    fn lost_captures(&self, clipping: &Clipping) -> BTreeMap<ChangeId, ChangeId> {
        let is_here = |id: &ChangeId| {
            self.find(id).is_some_and(|at| {
                clipping.sources.iter().any(|(lane, source)| {
                    source.id == *id
                        && source.to == self[at].to
                        && *lane == self.lanes[at.lane].name
                })
            })
        };

        let mut lost = BTreeMap::new();
        let lanes = clipping.lanes.iter();
        for id in lanes.flat_map(|(lane, _)| lane.captured_changes()) {
            if !is_here(&id) {
                let mut unused = ChangeId(format!("lost_{id}"));
                while self.find(&unused).is_some() {
                    unused.0.push('_');
                }
                lost.insert(id, unused);
            }
        }
        lost
    }

    /// For each lane of a clipping, the lane that takes its changes; `None` if it needs a new one.
    fn homes(&self, clipping: &Clipping, onto: Option<usize>) -> Vec<Option<usize>> {
        let onto = onto.filter(|_| clipping.lanes.len() == 1);
        let home = |(copied, whole): &(Lane, bool)| {
            let namesake = self.lanes.iter().position(|lane| lane.name == copied.name);
            let lane = onto.or(namesake)?;
            (!whole && self.lanes[lane].kind() == copied.kind()).then_some(lane)
        };
        clipping.lanes.iter().map(home).collect()
    }

    /// Adds a lane without changes on the same signal, under a name of its own.
    fn add_lane_like(&mut self, copied: &Lane) -> usize {
        let is_name_taken = self.lanes.iter().any(|other| other.name == copied.name);
        let lane = self.lanes.len();
        self.lanes.push(Lane {
            changes: Vec::new(),
            ..copied.clone()
        });

        if is_name_taken {
            self.rename_lane(lane, &self.fresh_lane_name(&copied.name), true);
        }
        lane
    }
}
