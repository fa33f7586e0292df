//! Nets and reachability graphs for Graphviz.

use std::fmt::Write;

use crate::{Net, StateGraph, Tokens};

fn quoted(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let escape = |line: &str| {
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    format!(
        "\"{}\"",
        lines
            .into_iter()
            .map(|line| escape(line.as_ref()))
            .collect::<Vec<_>>()
            .join("\\n")
    )
}

impl Net {
    /// The net as DOT, with a cluster for each instance. A condition arc ends in a dot, and an event arc is dashed.
    #[doc(hidden)]
    pub fn to_dot(&self) -> String {
        let mut nodes = vec![String::new(); self.instances.len()];
        for (at, place) in self.places.iter().enumerate() {
            let tokens = (place.tokens.0 > 0).then(|| format!("● {}", place.tokens));
            let label = quoted(
                [self[place.instance].local(&place.name)]
                    .into_iter()
                    .chain(tokens.as_deref()),
            );
            let _ = writeln!(
                nodes[place.instance.index()],
                "    p{} [label={label}];",
                at + 1
            );
        }
        let mut arcs = String::new();
        let weight = |weight: Tokens| {
            if weight.0 == 1 {
                String::new()
            } else {
                weight.to_string()
            }
        };
        for (transition, own) in self.transitions.iter().zip(1..) {
            let label = quoted([self[transition.instance].local(&transition.name)]);
            let _ = writeln!(
                nodes[transition.instance.index()],
                "    t{own} [shape=box, label={label}];"
            );
            for arc in &transition.takes {
                let interval = if arc.interval.is_always() {
                    String::new()
                } else {
                    format!(" {}", arc.interval)
                };
                let _ = writeln!(
                    arcs,
                    "  p{} -> t{own} [label=\"{}{interval}\"];",
                    arc.place.index() + 1,
                    weight(arc.weight)
                );
            }
            arcs.extend(transition.gives.iter().map(|&(place, tokens)| {
                format!(
                    "  t{own} -> p{} [label=\"{}\"];\n",
                    place.index() + 1,
                    weight(tokens)
                )
            }));
            arcs.extend(transition.conditions.iter().map(|&(place, tokens)| {
                format!(
                    "  p{} -> t{own} [arrowhead=dot, color=gray40, label=\"{}\"];\n",
                    place.index() + 1,
                    weight(tokens)
                )
            }));
            arcs.extend(transition.sources.iter().map(|source| {
                format!(
                    "  t{} -> t{own} [style=dashed, arrowhead=vee];\n",
                    source.index() + 1
                )
            }));
        }
        let clusters = nodes
            .iter()
            .zip(&self.instances)
            .enumerate()
            .filter(|(_, (nodes, _))| !nodes.is_empty());
        let clusters: String = clusters
            .map(|(at, (nodes, instance))| {
                format!(
                    "  subgraph cluster{at} {{\n    label={};\n{nodes}  }}\n",
                    quoted([&instance.name])
                )
            })
            .collect();
        format!("digraph {} {{\n{clusters}{arcs}}}\n", quoted([&self.name]))
    }
}

impl StateGraph {
    /// The graph as DOT. A deadlock has a double frame.
    pub fn to_dot(&self, net: &Net) -> String {
        let mut text = format!(
            "digraph {} {{\n  node [shape=box, style=rounded];\n",
            quoted([&net.name])
        );
        for (at, state) in self.states.iter().enumerate() {
            let (label, frames) = (
                quoted([format!("s{}", at + 1)].into_iter().chain(state.words(net))),
                1 + u8::from(self.edges_from(at).is_empty()),
            );
            let _ = writeln!(text, "  s{} [label={label}, peripheries={frames}];", at + 1);
        }
        text.extend(self.edges.iter().map(|edge| {
            format!(
                "  s{} -> s{} [label={}];\n",
                edge.from + 1,
                edge.to + 1,
                quoted(edge.words(net))
            )
        }));
        text + "}\n"
    }
}
