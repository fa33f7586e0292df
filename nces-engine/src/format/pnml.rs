//! PNML place/transition nets. A node's name is its `id`.

use rustc_hash::FxHashMap;

use super::Exported;
use super::plain::PlainFormat;
use super::rewriting::short_names;
use crate::files::parse_integer;
use crate::files::xml::Element;
use crate::module::{Arc, ArcKind, Extras, ModuleType, Place, Transition};
use crate::{Net, Result, StepRule, Tokens};

/// The elements of a net and of its pages, in file order.
fn contents<'a>(parent: &'a Element, found: &mut Vec<&'a Element>) {
    for child in &parent.children {
        if child.is("page") { contents(child, found) } else { found.push(child) }
    }
}

/// Older tools write `<value>`, some as `Default,3`.
fn label<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let label = element.child(name)?;
    let text = label.child("text").or(label.child("value")).unwrap_or(label).text.trim();
    Some(text.strip_prefix("Default,").unwrap_or(text)).filter(|text| !text.is_empty()).or(label.get("value"))
}

fn tokens(element: &Element, name: &str, default: u32) -> Result<Tokens> {
    let wrong =
        |text| element.origin.error(format!("the {name} `{text}` is not a whole number from 0 to {}", u32::MAX));
    label(element, name).map_or(Ok(default), |text| parse_integer(text).ok_or_else(|| wrong(text))).map(Tokens)
}

fn extras(element: &Element) -> Extras {
    let mut extras = Extras { origin: element.origin.clone(), ..Extras::default() };
    let position = element.child("graphics").and_then(|graphics| graphics.child("position"));
    for axis in ["X", "Y"] {
        position
            .filter(|_| !element.is("arc"))
            .and_then(|position| position.get(axis))
            .inspect(|value| extras.set(axis, value));
    }
    extras
}

pub(super) fn read(root: &Element) -> Result<ModuleType> {
    let [net] = root.all("net").collect::<Vec<_>>()[..] else {
        return Err(root.origin.error("a PNML file must hold just one <net>"));
    };
    let mut elements = Vec::new();
    contents(net, &mut elements);
    let is_coloured = |element: &&&Element| {
        ["hlinitialMarking", "hlinscription", "condition"].iter().any(|name| element.child(name).is_some())
    };
    if let Some(coloured) = elements.iter().find(is_coloured) {
        return Err(coloured.origin.error("this is a coloured net, and only place/transition nets are read"));
    }
    let mut module = ModuleType { extras: extras(net), ..ModuleType::new(net.get("id").unwrap_or("net")) };
    module.rules.steps = Some(StepRule::Single);
    let references =
        elements.iter().filter(|element| element.is("referencePlace") || element.is("referenceTransition"));
    let references = references
        .map(|element| Ok((element.require("id")?, element.require("ref")?)))
        .collect::<Result<FxHashMap<_, _>>>()?;
    let resolved =
        |id| std::iter::successors(Some(id), |id| references.get(id).copied()).take(100).last().unwrap_or(id);
    for element in elements {
        if element.is("place") {
            module.places.push(Place {
                extras: extras(element),
                ..Place::new(element.require("id")?, tokens(element, "initialMarking", 0)?)
            });
        } else if element.is("transition") {
            module.transitions.push(Transition { extras: extras(element), ..Transition::new(element.require("id")?) });
        } else if element.is("arc") {
            let kind = element.get("type").or(label(element, "type")).or(label(element, "arctype"));
            if let Some(kind) = kind.filter(|kind| !kind.eq_ignore_ascii_case("normal")) {
                return Err(element
                    .origin
                    .error(format!("this is an arc of the kind `{kind}`, which place/transition nets do not have")));
            }
            let arc =
                Arc::new(ArcKind::Flow, resolved(element.require("source")?), resolved(element.require("target")?));
            let weight = tokens(element, "inscription", 1)?;
            module.arcs.extend((weight.0 > 0).then(|| Arc { weight, extras: extras(element), ..arc }));
        }
    }
    Ok(module)
}

impl Net {
    /// The net as PNML. One with event arcs is refused.
    #[doc(hidden)]
    pub fn to_pnml(&self) -> Result<Exported> {
        let (net, warnings) = self.plain(PlainFormat::Pnml)?;
        let arc_count = net.transitions.iter().map(|it| it.takes.len() + it.gives.len()).sum();
        let others = [net.name.clone(), "page".to_owned()]
            .into_iter()
            .chain((1..=arc_count).map(|arc| format!("arc{arc}")))
            .collect::<Vec<_>>();
        let ids = short_names(net.node_names().chain(&others), usize::MAX, "_.-");
        let (nodes, others) = ids.split_at(ids.len() - others.len());
        let label =
            |name, text: &dyn std::fmt::Display| Element::new(name).holding([Element::new("text").saying(text)]);
        let node = |kind, id, name: &String| Element::new(kind).with("id", id).holding([label("name", name)]);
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
            arcs.extend(transition.takes.iter().map(|arc| (&nodes[arc.place.index()], id, arc.weight)));
            arcs.extend(transition.gives.iter().map(|&(place, weight)| (id, &nodes[place.index()], weight)));
        }
        let arcs = arcs.into_iter().zip(&others[2..]).map(|((source, target, weight), id)| {
            let arc = Element::new("arc").with("id", id).with("source", source).with("target", target);
            arc.holding((weight.0 > 1).then(|| label("inscription", &weight)))
        });
        const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
        let net = Element::new("net")
            .with("id", &others[0])
            .with("type", format!("{GRAMMAR}/ptnet"))
            .holding([page.holding(arcs)]);
        Ok(Exported {
            text: Element::new("pnml").with("xmlns", format!("{GRAMMAR}/pnml")).holding([net]).to_document(),
            warnings,
        })
    }
}
