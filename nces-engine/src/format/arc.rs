//! The `.arc` reachability graph of SESA and Visual Verifier.

use std::collections::HashMap;
use std::fmt::Write;

use crate::{Net, StateGraph};

impl StateGraph {
    /// The graph as `.arc`. States, markings and clock vectors are each numbered from 1.
    pub fn to_arc(&self, net: &Net) -> String {
        let mut text = String::new();
        let mut markings = HashMap::new();
        let mut clock_vectors = HashMap::new();

        for (at, state) in self.states.iter().enumerate() {
            let mut tokens = String::new();
            let mut clocks = String::new();
            for (id, _) in net.places().filter(|&(id, _)| state.tokens(id).0 > 0) {
                let _ = write!(tokens, " p{}:{}", id.index() + 1, state.tokens(id));
                if state.clock(id).0 > 0 {
                    let _ = write!(clocks, " p{}:{}", id.index() + 1, state.clock(id));
                }
            }

            let edges = self.edges_from(at);
            let delay = edges.iter().map(|edge| edge.delay).min();
            let _ = writeln!(
                text,
                "State nr. {} Marking nr. {} Clocks nr. {} delay = {}",
                at + 1,
                number_of(&tokens, &mut markings),
                number_of(&clocks, &mut clock_vectors),
                delay.unwrap_or_default()
            );
            let _ = writeln!(text, "tokens:{tokens}\nclocks:{clocks}");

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

/// A row that is new gets the next number.
fn number_of(row: &str, known: &mut HashMap<String, usize>) -> usize {
    let next = known.len() + 1;
    *known.entry(row.to_owned()).or_insert(next)
}
