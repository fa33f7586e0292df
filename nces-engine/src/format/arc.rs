//! The `.arc` reachability graph of SESA and Visual Verifier.

use std::collections::HashMap;
use std::fmt::Write;

use crate::{Net, StateGraph};

impl StateGraph {
    /// The graph as `.arc`. States, markings and clock vectors are each numbered from 1.
    pub fn to_arc(&self, net: &Net) -> String {
        let (mut text, mut known) = (String::new(), [HashMap::new(), HashMap::new()]);
        for (at, state) in self.states.iter().enumerate() {
            let marked = || {
                net.places()
                    .map(|(id, _)| id)
                    .filter(|&id| state.tokens(id).0 > 0)
            };
            let marking = marked().map(|id| format!(" p{}:{}", id.index() + 1, state.tokens(id)));
            let clocks = marked()
                .filter(|&id| state.clock(id).0 > 0)
                .map(|id| format!(" p{}:{}", id.index() + 1, state.clock(id)));
            let rows: [String; 2] = [marking.collect(), clocks.collect()];
            let [marking, clocks] = [0, 1].map(|kind| {
                let next = known[kind].len() + 1;
                *known[kind].entry(rows[kind].clone()).or_insert(next)
            });
            let edges = self.edges_from(at);
            let delay = edges
                .iter()
                .map(|edge| edge.delay)
                .min()
                .unwrap_or_default();
            let _ = writeln!(
                text,
                "State nr. {} Marking nr. {marking} Clocks nr. {clocks} delay = {delay}",
                at + 1
            );
            let _ = writeln!(text, "tokens:{}\nclocks:{}", rows[0], rows[1]);
            for edge in edges {
                let fired: Vec<_> = edge
                    .fired
                    .iter()
                    .map(|id| format!("t{}", id.index() + 1))
                    .collect();
                let _ = writeln!(text, "=={{{}}}=> s{}", fired.join(","), edge.to + 1);
            }
        }
        text
    }
}
