//! Nets and reachability graphs for Graphviz.

use std::fmt::Write;

use crate::net::FlatTransition;
use crate::{Net, StateGraph, Tokens};

fn quoted(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let escape = |line: &str| {
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    let lines: Vec<_> = lines
        .into_iter()
        .map(|line| escape(line.as_ref()))
        .collect();
    format!("\"{}\"", lines.join("\\n"))
}

impl Net {
    /// The net as DOT, with a cluster for each instance. A condition arc ends in a dot, and an event arc is dashed.
    #[doc(hidden)]
    pub fn to_dot(&self) -> String {
        // The nodes of each instance.
        let mut nodes = vec![String::new(); self.instances.len()];
        for (place, own) in self.places.iter().zip(1..) {
            let mut lines = vec![self[place.instance].local(&place.name).to_owned()];
            if place.tokens.0 > 0 {
                lines.push(format!("● {}", place.tokens));
            }
            let cluster = &mut nodes[place.instance.index()];
            let _ = writeln!(cluster, "    p{own} [label={}];", quoted(lines));
        }
        for (transition, own) in self.transitions.iter().zip(1..) {
            let label = quoted([self[transition.instance].local(&transition.name)]);
            let cluster = &mut nodes[transition.instance.index()];
            let _ = writeln!(cluster, "    t{own} [shape=box, label={label}];");
        }

        let mut text = format!("digraph {} {{\n", quoted([&self.name]));
        for (at, (nodes, instance)) in nodes.iter().zip(&self.instances).enumerate() {
            if !nodes.is_empty() {
                let label = quoted([&instance.name]);
                let _ = writeln!(
                    text,
                    "  subgraph cluster{at} {{\n    label={label};\n{nodes}  }}"
                );
            }
        }
        for (transition, own) in self.transitions.iter().zip(1..) {
            write_arcs(&mut text, transition, own);
        }
        text + "}\n"
    }
}

/// The arcs of the transition with the number `own`.
fn write_arcs(text: &mut String, transition: &FlatTransition, own: usize) {
    let weight_label = |weight: Tokens| match weight {
        Tokens(1) => String::new(),
        _ => weight.to_string(),
    };

    for arc in &transition.takes {
        let place = arc.place.index() + 1;
        let mut label = weight_label(arc.weight);
        if !arc.interval.is_always() {
            let _ = write!(label, " {}", arc.interval);
        }
        let _ = writeln!(text, "  p{place} -> t{own} [label=\"{label}\"];");
    }
    for &(place, weight) in &transition.gives {
        let place = place.index() + 1;
        let label = weight_label(weight);
        let _ = writeln!(text, "  t{own} -> p{place} [label=\"{label}\"];");
    }

    for &(place, weight) in &transition.conditions {
        let place = place.index() + 1;
        let label = weight_label(weight);
        let _ = writeln!(
            text,
            "  p{place} -> t{own} [arrowhead=dot, color=gray40, label=\"{label}\"];"
        );
    }
    for source in &transition.sources {
        let source = source.index() + 1;
        let _ = writeln!(text, "  t{source} -> t{own} [style=dashed, arrowhead=vee];");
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
            let label = quoted([format!("s{}", at + 1)].into_iter().chain(state.words(net)));
            let frames = 1 + u8::from(self.edges_from(at).is_empty());
            let _ = writeln!(text, "  s{} [label={label}, peripheries={frames}];", at + 1);
        }
        for edge in &self.edges {
            let label = quoted(edge.words(net));
            let _ = writeln!(
                text,
                "  s{} -> s{} [label={label}];",
                edge.from + 1,
                edge.to + 1
            );
        }
        text + "}\n"
    }
}
