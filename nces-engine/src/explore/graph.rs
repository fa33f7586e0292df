//! A small part of the state graph, held whole so that it can be drawn or written.

use super::{Limit, Limits, StateNumber, Walker};
use crate::{Net, State, Time, TransitionId};

/// An edge between states, by their indices.
#[derive(Clone, Debug)]
pub struct GraphEdge {
    /// Its source.
    pub from: usize,
    /// Its target.
    pub to: usize,
    /// The time that passes first.
    pub delay: Time,
    /// The transitions that fire.
    pub fired: Vec<TransitionId>,
}

/// States in order of their distance from the first.
#[derive(Clone, Debug)]
pub struct StateGraph {
    /// The states.
    pub states: Vec<State>,
    /// The edges, by source.
    pub edges: Vec<GraphEdge>,
    /// The states before this one have all their edges.
    pub expanded: usize,
    /// Why the others have not.
    pub limit: Option<Limit>,
}

impl StateGraph {
    /// The graph from `start` on, as far as it has at most `most` states and 20 times as many edges.
    pub fn around(net: &Net, start: &State, most: usize, limits: &Limits) -> Self {
        let (mut walker, mut numbers) =
            (Walker::from_state(net, start), vec![StateNumber::INITIAL]);
        let mut graph = Self {
            states: vec![start.clone()],
            edges: Vec::new(),
            expanded: 0,
            limit: None,
        };
        let most_edges = most.saturating_mul(20);
        while let Some(&from) = numbers
            .get(graph.expanded)
            .filter(|_| graph.limit.is_none())
        {
            let steps = limits
                .poll()
                .and_then(|()| walker.steps(from, most_edges))
                .map_err(|limit| graph.limit = Some(limit));
            for (step, to) in steps.unwrap_or_default() {
                if to.index() >= most || graph.edges.len() + 1 >= most_edges {
                    graph.limit = Some(Limit::States);
                    continue;
                } else if to.index() == numbers.len() {
                    numbers.push(to);
                    graph.states.push(step.state);
                }
                graph.edges.push(GraphEdge {
                    from: from.index(),
                    to: to.index(),
                    delay: step.delay,
                    fired: step.fired,
                });
            }
            graph.expanded += usize::from(graph.limit.is_none());
        }
        graph
    }

    /// A shortest path from the first state.
    pub fn path_to(&self, state: usize) -> Vec<&GraphEdge> {
        let into = |state: usize| {
            self.edges
                .iter()
                .find(|edge| edge.to == state)
                .filter(|_| state > 0)
        };
        let mut path: Vec<_> = std::iter::successors(into(state), |edge| into(edge.from)).collect();
        path.reverse();
        path
    }

    /// The edges that leave a state.
    pub fn edges_from(&self, state: usize) -> &[GraphEdge] {
        &self.edges[self.edges.partition_point(|edge| edge.from < state)
            ..self.edges.partition_point(|edge| edge.from <= state)]
    }
}

impl GraphEdge {
    /// The delay, if there is one, and the names of the transitions.
    pub fn words(&self, net: &Net) -> Vec<String> {
        (self.delay > Time(0))
            .then(|| format!("after {}", self.delay))
            .into_iter()
            .chain(self.fired.iter().map(|&id| net[id].name.clone()))
            .collect()
    }
}

impl State {
    /// Each marked place, with its tokens if there are several and its clock if it has run.
    #[doc(hidden)]
    pub fn words(&self, net: &Net) -> Vec<String> {
        let marked = net
            .places()
            .filter(|(id, _)| self.tokens(*id).0 > 0)
            .map(|(id, place)| {
                let (tokens, clock) = (
                    Some(self.tokens(id)).filter(|it| it.0 > 1),
                    Some(self.clock(id)).filter(|it| it.0 > 0),
                );
                format!(
                    "{}{}{}",
                    place.name,
                    tokens.map(|it| format!(" ×{it}")).unwrap_or_default(),
                    clock.map(|it| format!(" @{it}")).unwrap_or_default()
                )
            });
        marked.collect()
    }
}
