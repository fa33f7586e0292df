//! The breadth-first search of zones, which can be stopped and taken up again.

use super::drift::Drift;
use super::markings::{Markings, OVERHEAD};
use super::path::{MarkingId, Move, firing_in, trace_back};
use super::space::{Edge, Space};
use super::zone::{Clock, UNBOUNDED, ZERO, Zone};
use crate::Limit;

/// How a search keeps its zones. Each finds all reachable states, and the first two find more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    /// One zone for each marking, which forgets in what order timers were started.
    Hull,
    /// The rounds of a fast cycle are one zone, which forgets the cycle's phase.
    Stretched,
    /// A zone is dropped if another includes it. The rounds of a fast cycle are also skipped, so
    /// that what follows them is found early.
    Included,
    /// A zone is dropped only if it is known, so that cycles of zones are cycles of runs.
    Distinct,
}

/// The position of a node in its search.
pub(super) type NodeId = usize;

pub(super) struct Node {
    pub marking: MarkingId,
    pub zone: Zone,
    parent: Option<NodeId>,
    /// How it was reached from there.
    moves: Vec<Move>,
    /// A later node includes it.
    pub is_covered: bool,
}

#[derive(Default)]
struct Bucket {
    /// The nodes of one marking that are not covered.
    nodes: Vec<NodeId>,
    /// How often a hull has grown.
    growths: u32,
}

pub(super) struct Search {
    precision: Precision,
    pub nodes: Vec<Node>,
    /// The nodes before this one have had their edges followed.
    expanded: usize,
    buckets: Vec<Bucket>,
}

impl Search {
    pub fn new(precision: Precision) -> Self {
        Self {
            precision,
            nodes: Vec::new(),
            expanded: 0,
            buckets: Vec::new(),
        }
    }

    /// Whether every reachable state is in a node that is not covered.
    pub fn is_complete(&self) -> bool {
        !self.nodes.is_empty() && self.expanded == self.nodes.len()
    }

    /// Goes on until it has about `size` nodes, or is complete.
    pub fn grow(&mut self, space: &mut Space<'_>, size: usize) -> Result<(), Limit> {
        if self.nodes.is_empty() {
            let start = space.start();
            self.add(space, None, start)?;
        }

        while self.expanded < self.nodes.len() && self.nodes.len() < size {
            let node = &self.nodes[self.expanded];
            if !node.is_covered {
                for edge in space.edges(node.marking, &node.zone)? {
                    self.follow(space, self.expanded, edge)?;
                }
            }
            self.expanded += 1;
        }
        Ok(())
    }

    /// The node that stands for the end of an edge, if there is one yet.
    pub fn target(&self, from: NodeId, edge: &Edge) -> Option<NodeId> {
        // Else each tick would make a zone of its own.
        let source = &self.nodes[from];
        if firing_in(&edge.moves).is_none() && source.zone.includes(&edge.zone) {
            return Some(from);
        }

        let stands_for = |&node: &NodeId| match self.precision {
            Precision::Distinct => self.nodes[node].zone == edge.zone,
            _ => self.nodes[node].zone.includes(&edge.zone),
        };
        let bucket = self.buckets.get(edge.marking.0)?;
        bucket.nodes.iter().rev().copied().find(stands_for)
    }

    /// The moves from the initial state to a node.
    pub fn path(&self, node: NodeId) -> Vec<Move> {
        self.moves_between(None, node)
    }

    fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    fn moves_between(&self, ancestor: Option<NodeId>, node: NodeId) -> Vec<Move> {
        let below = self.ancestry(node).take_while(|&it| Some(it) != ancestor);
        let backwards = below.flat_map(|it| self.nodes[it].moves.iter().rev());
        let mut moves: Vec<Move> = backwards.cloned().collect();
        moves.reverse();
        moves
    }

    fn follow(&mut self, space: &mut Space<'_>, from: NodeId, mut edge: Edge) -> Result<(), Limit> {
        space.budget.poll()?;
        if self.target(from, &edge).is_some() {
            return Ok(());
        }

        let mut skip = None;
        match self.precision {
            Precision::Hull => edge.zone = self.hull(&space.markings, &edge),
            Precision::Stretched => {
                let stretch = |drift: &Drift<'_>, _| Some(drift.stretched());
                if let Some(zone) = self.find_drift(&space.markings, from, &edge, stretch) {
                    edge.zone = zone.extrapolated(&space.markings[edge.marking].caps);
                }
            }
            Precision::Included => skip = self.skip(&space.markings, from, &edge),
            Precision::Distinct => {}
        }

        let node = self.add(space, Some(from), edge)?;
        if let Some(skip) = skip.filter(|skip| self.target(node, skip).is_none()) {
            self.add(space, Some(node), skip)?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        space: &mut Space<'_>,
        parent: Option<NodeId>,
        edge: Edge,
    ) -> Result<NodeId, Limit> {
        let moves = edge.moves.len() * (size_of::<Move>() + OVERHEAD);
        let bytes = 2 * size_of::<Node>() + edge.zone.bytes() + moves;
        space.budget.add_zone(bytes)?;

        if self.buckets.len() <= edge.marking.0 {
            self.buckets
                .resize_with(edge.marking.0 + 1, Bucket::default);
        }
        let bucket = &mut self.buckets[edge.marking.0];
        if self.precision != Precision::Distinct {
            bucket.nodes.retain(|&old| {
                let old = &mut self.nodes[old];
                old.is_covered = edge.zone.includes(&old.zone);
                !old.is_covered
            });
        }

        let id = self.nodes.len();
        bucket.nodes.push(id);
        self.nodes.push(Node {
            marking: edge.marking,
            zone: edge.zone,
            parent,
            moves: edge.moves,
            is_covered: false,
        });
        Ok(id)
    }

    /// The marking's zone, grown to include the end of the edge. A bound that keeps growing jumps
    /// to the next threshold, so that a cycle is not gone through round by round.
    fn hull(&mut self, markings: &Markings<'_>, edge: &Edge) -> Zone {
        const EXACT_GROWTHS: u32 = 1;

        let bucket = self.buckets.get_mut(edge.marking.0);
        let Some(bucket) = bucket.filter(|bucket| !bucket.nodes.is_empty()) else {
            return edge.zone.clone();
        };
        let old = &self.nodes[bucket.nodes[0]].zone;
        let hull = old.hull(&edge.zone);
        bucket.growths += 1;
        if bucket.growths <= EXACT_GROWTHS {
            return hull;
        }

        let thresholds = |clock: Clock| {
            let scale = (clock != ZERO).then(|| markings.scale(edge.marking, clock));
            scale.into_iter().flat_map(|scale| scale.thresholds())
        };
        hull.widened(old, |a, b, bound| {
            let above = thresholds(a).flat_map(|it| [it - 1, it]);
            let below = thresholds(b).map(|it| -it);
            let stops = above.chain(below).chain([0]);
            stops.filter(|&it| it >= bound).min().unwrap_or(UNBOUNDED)
        })
    }

    /// If the edge ends a round of a fast cycle: an edge from there past most other rounds.
    fn skip(&self, markings: &Markings<'_>, from: NodeId, edge: &Edge) -> Option<Edge> {
        let moves = self.find_drift(markings, from, edge, |drift, ancestor| {
            // A round may begin in the middle of the wait with which it ends.
            drift.skip(|| {
                let wait = &edge.moves[edge.moves.len() - 1..];
                [wait, &self.moves_between(Some(ancestor), from), &edge.moves].concat()
            })
        })?;

        let mut zone = edge.zone.clone();
        for next in &moves {
            zone = next.after(zone)?;
        }
        Some(Edge {
            moves,
            marking: edge.marking,
            zone: zone.extrapolated(&markings[edge.marking].caps),
        })
    }

    /// Offers each drift from an ancestor to the end of the edge, the nearest first.
    fn find_drift<T>(
        &self,
        markings: &Markings<'_>,
        from: NodeId,
        edge: &Edge,
        offer: impl Fn(&Drift<'_>, NodeId) -> Option<T>,
    ) -> Option<T> {
        const LONGEST_ROUND: usize = 1_000;

        // A round that takes time has a wait in it, so it is enough to look there.
        if !matches!(edge.moves.last(), Some(Move::Wait(_))) {
            return None;
        }

        let mut sources: Vec<Clock> = (ZERO..edge.zone.clocks().end).collect();
        let mut moves = &edge.moves;
        for id in self.ancestry(from).take(LONGEST_ROUND) {
            if let Some(firing) = firing_in(moves) {
                trace_back(&mut sources, firing);
            }
            let has_skipped = matches!(moves.last(), Some(Move::Repeat(_)));
            if has_skipped || sources.iter().all(|&source| source == ZERO) {
                return None;
            }

            let ancestor = &self.nodes[id];
            let zones = [&ancestor.zone, &edge.zone];
            if ancestor.marking == edge.marking
                && let Some(drift) = Drift::between(markings, edge.marking, zones, &sources)
                && let Some(result) = offer(&drift, id)
            {
                return Some(result);
            }
            moves = &ancestor.moves;
        }
        None
    }
}
