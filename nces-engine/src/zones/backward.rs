//! The states from which a goal cannot be reached, found by going back from the goal.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::graph::{Graph, Link};
use super::markings::OVERHEAD;
use super::path::{MarkingId, guarded};
use super::search::{NodeId, Search};
use super::zone::Zone;
use crate::Limit;

/// A set of states.
pub(super) type States = FxHashMap<MarkingId, Vec<Zone>>;

/// The states of the graph from which no run takes an edge that `is_goal`.
///
/// The search must be complete. The result is then exact even if the search is not, since no run
/// leaves its zones. But some of these states may not be reachable.
pub(super) fn cut_off(
    graph: &Graph,
    search: &Search,
    is_goal: impl Fn(&Link) -> bool,
    budget: &mut Budget,
) -> Result<States, Limit> {
    let reaching = reaching(graph, search, is_goal, budget)?;

    let mut states = States::default();
    for &id in &graph.nodes {
        let node = &search.nodes[id];
        let mut rest = vec![node.zone.clone()];
        for zone in &reaching[id] {
            budget.afford_branches(rest.len(), zone.bytes())?;
            rest = rest.into_iter().flat_map(|it| it.minus(zone)).collect();
        }
        if !rest.is_empty() {
            states.entry(node.marking).or_default().extend(rest);
        }
    }
    Ok(states)
}

/// By node, the zones from which the goal can be reached.
fn reaching(
    graph: &Graph,
    search: &Search,
    is_goal: impl Fn(&Link) -> bool,
    budget: &mut Budget,
) -> Result<Vec<Vec<Zone>>, Limit> {
    let mut entering: Vec<Vec<&Link>> = vec![Vec::new(); search.nodes.len()];
    let mut waiting: VecDeque<(NodeId, Zone)> = VecDeque::new();
    for link in &graph.links {
        if is_goal(link) {
            let zone = guarded(&search.nodes[link.from].zone, &link.moves);
            waiting.extend(zone.map(|zone| (link.from, zone)));
        }
        if let Some(to) = link.to {
            entering[to].push(link);
        }
    }

    let mut reaching: Vec<Vec<Zone>> = vec![Vec::new(); search.nodes.len()];
    while let Some((node, zone)) = waiting.pop_front() {
        budget.afford(waiting.len() * (zone.bytes() + OVERHEAD))?;
        if reaching[node].iter().any(|known| known.includes(&zone)) {
            continue;
        }
        budget.add_zone(zone.bytes() + OVERHEAD)?;

        for link in &entering[node] {
            let mut backwards = link.moves.iter().rev();
            let before = backwards.try_fold(zone.clone(), |zone, next| next.before(zone));
            let before = before.and_then(|it| it.meet(&search.nodes[link.from].zone));
            waiting.extend(before.map(|before| (link.from, before)));
        }
        reaching[node].retain(|known| !zone.includes(known));
        reaching[node].push(zone);
    }
    Ok(reaching)
}
