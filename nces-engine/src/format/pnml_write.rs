//! Writes a net as a PNML place/transition net.

use super::Exported;
use super::plain::PlainFormat;
use super::rewriting::short_names;
use crate::files::xml::Element;
use crate::{Net, Result};

impl Net {
    /// The net as PNML. One with event arcs is refused.
    #[doc(hidden)]
    pub fn to_pnml(&self) -> Result<Exported> {
        let (net, warnings) = self.plain(PlainFormat::Pnml)?;
        let arc_count = net
            .transitions
            .iter()
            .map(|it| it.takes.len() + it.gives.len())
            .sum();
        let others = [net.name.clone(), "page".to_owned()]
            .into_iter()
            .chain((1..=arc_count).map(|arc| format!("arc{arc}")))
            .collect::<Vec<_>>();
        let ids = short_names(net.node_names().chain(&others), usize::MAX, "_.-");
        let (nodes, others) = ids.split_at(ids.len() - others.len());
        let label = |name, text: &dyn std::fmt::Display| {
            Element::new(name).holding([Element::new("text").saying(text)])
        };
        let node = |kind, id, name: &String| {
            Element::new(kind)
                .with("id", id)
                .holding([label("name", name)])
        };
        let mut page = Element::new("page").with("id", &others[1]);
        for (place, id) in net.places.iter().zip(nodes) {
            page.children.push(
                node("place", id, &place.name)
                    .holding((place.tokens.0 > 0).then(|| label("initialMarking", &place.tokens))),
            );
        }
        let mut arcs = Vec::new();
        for (transition, id) in net.transitions.iter().zip(&nodes[net.places.len()..]) {
            page.children.push(node("transition", id, &transition.name));
            arcs.extend(
                transition
                    .takes
                    .iter()
                    .map(|arc| (&nodes[arc.place.index()], id, arc.weight)),
            );
            arcs.extend(
                transition
                    .gives
                    .iter()
                    .map(|&(place, weight)| (id, &nodes[place.index()], weight)),
            );
        }
        let arcs = arcs
            .into_iter()
            .zip(&others[2..])
            .map(|((source, target, weight), id)| {
                let arc = Element::new("arc")
                    .with("id", id)
                    .with("source", source)
                    .with("target", target);
                arc.holding((weight.0 > 1).then(|| label("inscription", &weight)))
            });
        const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
        let net = Element::new("net")
            .with("id", &others[0])
            .with("type", format!("{GRAMMAR}/ptnet"))
            .holding([page.holding(arcs)]);
        Ok(Exported {
            text: Element::new("pnml")
                .with("xmlns", format!("{GRAMMAR}/pnml"))
                .holding([net])
                .to_document(),
            warnings,
        })
    }
}
