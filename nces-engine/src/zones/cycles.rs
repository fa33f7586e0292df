//! The cycles of a graph of zones that a run might follow for ever.
//!
//! Inclusion makes cycles that no run follows, but hides none. A run that goes on for ever has
//! finitely many ticks or not, and each case rules out some edges (Herbreteau, Srivathsan and
//! Walukiewicz 2012).

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Graph;
use super::path::{Move, firing_in, guarded};
use super::search::{NodeId, Search};
use super::space::Space;
use super::zone::UNBOUNDED;
use crate::{Limit, PlaceId};

/// Moves that lead from a node back to it.
pub(super) struct Cycle {
    pub node: NodeId,
    pub moves: Vec<Move>,
}

/// An edge, with what it does to the clocks of places.
struct Hop<'a> {
    from: NodeId,
    to: NodeId,
    moves: &'a [Move],
    is_tick: bool,
    resets: Vec<PlaceId>,
    /// The clocks that must not be too high.
    bounds: Vec<PlaceId>,
    /// It resets a clock that is above 0, so time must pass before it is taken again.
    needs_time: bool,
}

type Hops<'a> = Vec<&'a Hop<'a>>;

/// A cycle from each part of the graph that a run might stay in. If there is none, no run does.
pub(super) fn cycles(
    graph: &Graph,
    search: &Search,
    space: &mut Space<'_>,
) -> Result<Vec<Cycle>, Limit> {
    let hops = hops(graph, search, space)?;
    let mut cycles = Vec::new();

    let instant = hops.iter().filter(|hop| !hop.is_tick && !hop.needs_time);
    for component in components(instant.collect()) {
        let mut cycle = cycle_of(&round_through(&component, component[0]));
        cycle.moves.retain(|it| !matches!(it, Move::Wait(_)));
        cycles.push(cycle);
    }

    // While time goes on, a clock that is never reset passes every bound.
    let mut waiting = components(hops.iter().collect());
    while let Some(component) = waiting.pop() {
        space.budget.poll()?;
        let reset: FxHashSet<_> = component.iter().flat_map(|hop| &hop.resets).collect();
        let mut lasting = component.clone();
        lasting.retain(|hop| hop.bounds.iter().all(|place| reset.contains(place)));

        if lasting.len() < component.len() {
            waiting.extend(components(lasting));
        } else if let Some(mut round) = timed_round(&component) {
            cycles.push(cycle_of(&round));

            // A tick within one zone may not fit the rest, and the waits can do without it.
            round.retain(|hop| !(hop.is_tick && hop.from == hop.to));
            cycles.extend((!round.is_empty()).then(|| cycle_of(&round)));
        }
    }

    cycles.sort_by_key(|cycle| cycle.node);
    Ok(cycles)
}

fn hops<'a>(
    graph: &'a Graph,
    search: &Search,
    space: &mut Space<'_>,
) -> Result<Vec<Hop<'a>>, Limit> {
    let mut hops = Vec::new();
    for link in &graph.links {
        space.budget.poll()?;
        let node = &search.nodes[link.from];
        let (Some(to), Some(zone)) = (link.to, guarded(&node.zone, &link.moves)) else {
            continue;
        };

        let firing = firing_in(&link.moves);
        let place = |clock| space.markings[node.marking].place(clock);
        let is_reset = |clock: &_| firing.is_some_and(|it| !it.sources.contains(clock));
        let bounded = zone.clocks().filter(|&it| zone.high(it) != UNBOUNDED);
        hops.push(Hop {
            from: link.from,
            to,
            moves: &link.moves,
            is_tick: firing.is_none(),
            resets: zone.clocks().filter(is_reset).map(place).collect(),
            bounds: bounded.map(place).collect(),
            needs_time: zone.clocks().filter(is_reset).any(|it| zone.low(it) > 0),
        });
    }
    Ok(hops)
}

/// The hops that lie on cycles, by strongly connected component and in their order.
fn components(hops: Hops<'_>) -> Vec<Hops<'_>> {
    let graph: DiGraphMap<NodeId, ()> = hops.iter().map(|hop| (hop.from, hop.to)).collect();
    let members = kosaraju_scc(&graph);
    let mut component_of = FxHashMap::default();
    for (index, nodes) in members.iter().enumerate() {
        component_of.extend(nodes.iter().map(|&node| (node, index)));
    }

    let mut components = vec![Vec::new(); members.len()];
    for hop in hops {
        if component_of[&hop.from] == component_of[&hop.to] {
            components[component_of[&hop.from]].push(hop);
        }
    }
    components.retain(|hops| !hops.is_empty());
    components
}

/// A cycle in which time passes, and which resets every clock that it bounds.
fn timed_round<'a>(component: &Hops<'a>) -> Option<Hops<'a>> {
    let ticks = component.iter().filter(|hop| hop.is_tick);
    let tick = ticks.min_by_key(|hop| hop.bounds.len())?;
    let mut round = round_through(component, tick);

    loop {
        let is_reset = |place: &&PlaceId| round.iter().any(|hop| hop.resets.contains(place));
        let mut bounded = round.iter().flat_map(|hop| &hop.bounds);
        let Some(place) = bounded.find(|place| !is_reset(place)) else {
            break;
        };
        let detour = way(component, tick.from, |hop| hop.resets.contains(place));
        let back = way_between(component, detour.last()?.to, tick.from);
        round.extend(detour.into_iter().chain(back));
    }
    Some(round)
}

fn cycle_of(round: &Hops<'_>) -> Cycle {
    Cycle {
        node: round[0].from,
        moves: round.iter().flat_map(|hop| hop.moves).cloned().collect(),
    }
}

/// A shortest cycle that begins with `first`.
fn round_through<'a>(component: &Hops<'a>, first: &'a Hop<'a>) -> Hops<'a> {
    [vec![first], way_between(component, first.to, first.from)].concat()
}

fn way_between<'a>(component: &Hops<'a>, from: NodeId, to: NodeId) -> Hops<'a> {
    if from == to {
        return Vec::new();
    }
    way(component, from, |hop| hop.to == to)
}

/// A shortest path that ends with a hop that `is_last`. It is empty if there is none.
fn way<'a>(component: &Hops<'a>, from: NodeId, is_last: impl Fn(&Hop<'_>) -> bool) -> Hops<'a> {
    let mut leaving: FxHashMap<NodeId, Hops<'a>> = FxHashMap::default();
    for hop in component {
        leaving.entry(hop.from).or_default().push(hop);
    }

    let mut reached_by: FxHashMap<NodeId, &Hop<'_>> = FxHashMap::default();
    let mut waiting = VecDeque::from([from]);
    while let Some(node) = waiting.pop_front() {
        for &hop in &leaving[&node] {
            if is_last(hop) {
                let backwards =
                    std::iter::successors(Some(hop), |hop| reached_by.get(&hop.from).copied());
                let mut way: Hops<'a> = backwards.collect();
                way.reverse();
                return way;
            }
            if hop.to != from && !reached_by.contains_key(&hop.to) {
                reached_by.insert(hop.to, hop);
                waiting.push_back(hop.to);
            }
        }
    }
    Vec::new()
}
