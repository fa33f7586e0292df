//! Writes a net as a PNML place/transition net.

use super::Exported;
use super::names::short_names;
use super::plain::PlainFormat;
use crate::files::xml::Element;
use crate::{Net, Result, Tokens};

const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";

impl Net {
    /// The net as PNML. One with event arcs is refused.
    #[doc(hidden)]
    pub fn to_pnml(&self) -> Result<Exported> {
        let (net, warnings) = self.plain(PlainFormat::Pnml)?;

        // The net, its page, its arcs and its nodes all need ids that differ. Nodes have first choice.
        let arc_count = net
            .transitions
            .iter()
            .map(|it| it.takes.len() + it.gives.len())
            .sum();
        let mut others = vec![net.name.clone(), "page".to_owned()];
        others.extend((1..=arc_count).map(|arc| format!("arc{arc}")));
        let ids = short_names(net.node_names().chain(&others), usize::MAX, "_.-");
        let (node_ids, other_ids) = ids.split_at(ids.len() - others.len());

        let page = Element::new("page")
            .with("id", &other_ids[1])
            .holding(nodes(&net, node_ids))
            .holding(arcs(&net, node_ids, &other_ids[2..]));
        let net = Element::new("net")
            .with("id", &other_ids[0])
            .with("type", format!("{GRAMMAR}/ptnet"))
            .holding([page]);
        let root = Element::new("pnml")
            .with("xmlns", format!("{GRAMMAR}/pnml"))
            .holding([net]);
        Ok(Exported {
            text: root.to_document(),
            warnings,
        })
    }
}

fn label(name: &str, text: impl ToString) -> Element {
    Element::new(name).holding([Element::new("text").saying(text)])
}

fn nodes(net: &Net, ids: &[String]) -> Vec<Element> {
    let node = |kind, id, name| {
        Element::new(kind)
            .with("id", id)
            .holding([label("name", name)])
    };

    let mut nodes = Vec::new();
    for (place, id) in net.places.iter().zip(ids) {
        let mut element = node("place", id, &place.name);
        if place.tokens.0 > 0 {
            element.children.push(label("initialMarking", place.tokens));
        }
        nodes.push(element);
    }
    for (transition, id) in net.transitions.iter().zip(&ids[net.places.len()..]) {
        nodes.push(node("transition", id, &transition.name));
    }
    nodes
}

fn arcs(net: &Net, node_ids: &[String], arc_ids: &[String]) -> Vec<Element> {
    let mut arcs = Vec::new();
    let mut add = |source: &String, target: &String, weight: Tokens| {
        let mut arc = Element::new("arc")
            .with("id", &arc_ids[arcs.len()])
            .with("source", source)
            .with("target", target);
        if weight.0 > 1 {
            arc.children.push(label("inscription", weight));
        }
        arcs.push(arc);
    };

    for (transition, id) in net.transitions.iter().zip(&node_ids[net.places.len()..]) {
        for arc in &transition.takes {
            add(&node_ids[arc.place.index()], id, arc.weight);
        }
        for &(place, weight) in &transition.gives {
            add(id, &node_ids[place.index()], weight);
        }
    }
    arcs
}
