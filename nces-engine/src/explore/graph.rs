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
        let mut walker = Walker::from_state(net, start);
        let mut numbers = vec![StateNumber::INITIAL];
        let mut graph = Self {
            states: vec![start.clone()],
            edges: Vec::new(),
            expanded: 0,
            limit: None,
        };
        let most_edges = most.saturating_mul(20);

        while graph.limit.is_none()
            && let Some(&from) = numbers.get(graph.expanded)
        {
            let steps = match limits.poll().and_then(|()| walker.steps(from, most_edges)) {
                Ok(steps) => steps,
                Err(limit) => {
                    graph.limit = Some(limit);
                    break;
                }
            };

            for (step, to) in steps {
                if to.index() >= most || graph.edges.len() + 1 >= most_edges {
                    graph.limit = Some(Limit::States);
                    continue;
                }

                if to.index() == numbers.len() {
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
        let start = self.edges.partition_point(|edge| edge.from < state);
        let end = self.edges.partition_point(|edge| edge.from <= state);
        &self.edges[start..end]
    }
}

impl GraphEdge {
    /// The delay, if there is one, and the names of the transitions.
    pub fn words(&self, net: &Net) -> Vec<String> {
        let mut words = Vec::new();
        if self.delay > Time(0) {
            words.push(format!("after {}", self.delay));
        }
        words.extend(self.fired.iter().map(|&id| net[id].name.clone()));
        words
    }
}

impl State {
    /// Each marked place, with its tokens if there are several and its clock if it has run.
    #[doc(hidden)]
    pub fn words(&self, net: &Net) -> Vec<String> {
        let mut words = Vec::new();
        for (id, place) in net.places().filter(|(id, _)| self.tokens(*id).0 > 0) {
            let mut word = place.name.clone();
            if self.tokens(id).0 > 1 {
                word += &format!(" ×{}", self.tokens(id));
            }
            if self.clock(id).0 > 0 {
                word += &format!(" @{}", self.clock(id));
            }
            words.push(word);
        }
        words
    }
}
