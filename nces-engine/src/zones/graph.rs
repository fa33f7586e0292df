//! The edges among some nodes of a search. Each run through their states is a path in it.

use super::markings::{Markings, OVERHEAD};
use super::path::{MarkingId, Move, firing_in};
use super::search::{NodeId, Search};
use super::space::Space;
use crate::Limit;

pub(super) struct Link {
    pub from: NodeId,
    /// `None` if it leaves the markings of the graph.
    pub to: Option<NodeId>,
    pub moves: Vec<Move>,
}

pub(super) struct Graph {
    pub nodes: Vec<NodeId>,
    pub links: Vec<Link>,
}

/// Whether the steps of optional transitions are in a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Optional {
    Kept,
    LeftOut,
}

impl Graph {
    /// If the search is not complete, the edges to zones that it has not met are missing.
    pub fn of(
        search: &Search,
        space: &mut Space<'_>,
        is_inside: impl Fn(&Markings<'_>, MarkingId) -> bool,
        optional: Optional,
    ) -> Result<Self, Limit> {
        let mut nodes = Vec::new();
        let mut links = Vec::new();

        for (from, node) in search.nodes.iter().enumerate() {
            if node.is_covered || !is_inside(&space.markings, node.marking) {
                continue;
            }
            nodes.push(from);

            for edge in space.edges(node.marking, &node.zone)? {
                space.budget.afford(links.len() * 4 * OVERHEAD)?;
                let is_optional = firing_in(&edge.moves).is_some_and(|it| it.is_optional);
                if is_optional && optional == Optional::LeftOut {
                    continue;
                }

                let stays_inside = is_inside(&space.markings, edge.marking);
                let to = stays_inside.then(|| search.target(from, &edge)).flatten();
                if to.is_some() || !stays_inside {
                    let moves = edge.moves;
                    links.push(Link { from, to, moves });
                }
            }
        }
        Ok(Self { nodes, links })
    }
}
