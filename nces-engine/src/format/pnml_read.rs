//! Reads PNML place/transition nets, also as TAPAAL, WoPeD, Tina and PIPE write them. A node's name is its `id`.

use rustc_hash::FxHashMap;

use super::pnml_labels::{
    ARC, COLOURS, DOCUMENT, FEATURES, Label, NET, PLACE, REFERENCE, TIMED_ARC, TRANSITION, check,
    foreign, is_among, labels,
};
use crate::files::parse_integer;
use crate::files::xml::Element;
use crate::module::{Arc, ArcKind, Extras, ModuleType, Place, Transition};
use crate::{Result, StepRule, Tokens, checkpoint};

/// The parts of a net and of its pages, in file order.
#[derive(Default)]
struct Parts<'a> {
    places: Vec<&'a Element>,
    transitions: Vec<&'a Element>,
    arcs: Vec<&'a Element>,
    references: Vec<&'a Element>,
}

impl<'a> Parts<'a> {
    fn gather(&mut self, page: &'a Element) -> Result<()> {
        check(page, NET)?;

        for child in &page.children {
            checkpoint()?;
            let (list, vocabulary) = if child.is("place") {
                (&mut self.places, PLACE)
            } else if child.is("transition") {
                (&mut self.transitions, TRANSITION)
            } else if child.is("arc") || child.is("inputArc") || child.is("outputArc") {
                (&mut self.arcs, ARC)
            } else if child.is("referencePlace") || child.is("referenceTransition") {
                (&mut self.references, REFERENCE)
            } else {
                if child.is("page") {
                    self.gather(child)?;
                }
                continue;
            };
            check(child, vocabulary)?;
            list.push(child);
        }
        Ok(())
    }

    /// For the id of each reference, the id that it stands for.
    fn referents(&self) -> Result<FxHashMap<&'a str, &'a str>> {
        let twice =
            |element: &Element, id| element.origin.error(format!("the id `{id}` is used twice"));

        let mut referents = FxHashMap::default();
        for reference in &self.references {
            let id = reference.require("id")?;
            if referents.insert(id, reference.require("ref")?).is_some() {
                return Err(twice(reference, id));
            }
        }
        for node in self.places.iter().chain(&self.transitions) {
            let id = node.require("id")?;
            if referents.contains_key(id) {
                return Err(twice(node, id));
            }
        }
        Ok(referents)
    }
}

pub(super) fn read(root: &Element) -> Result<ModuleType> {
    check(root, DOCUMENT)?;
    for features in root.all("feature") {
        check(features, FEATURES)?;
    }
    for shared in root.all("shared-transition") {
        check(shared, TRANSITION)?;
    }

    let net = only_net(root)?;
    let mut parts = Parts::default();
    parts.gather(net)?;
    check_type(net)?;
    check_equal(&parts.transitions, "priority", "priorities")?;
    check_equal(
        &parts.transitions,
        "timed",
        "immediate transitions that go before timed ones",
    )?;

    let mut module = ModuleType {
        extras: extras(net),
        ..ModuleType::new(net.get("id").unwrap_or("net"))
    };
    module.rules.steps = Some(StepRule::Single);
    for element in &parts.places {
        module.places.push(place(element, root)?);
    }
    for element in &parts.transitions {
        check_untimed(element)?;
        module.transitions.push(Transition {
            extras: extras(element),
            ..Transition::new(element.require("id")?)
        });
    }
    let referents = parts.referents()?;
    for element in &parts.arcs {
        if let Some(arc) = arc(element, &referents)? {
            module.arcs.push(arc);
        }
    }
    Ok(module)
}

/// TAPAAL keeps components that are switched off in the file.
fn only_net(root: &Element) -> Result<&Element> {
    let mut nets = root
        .all("net")
        .filter(|net| net.get("active") != Some("false"));
    let first = nets
        .next()
        .ok_or_else(|| root.origin.error("the file holds no active <net>"))?;

    match nets.next() {
        None => Ok(first),
        Some(second) => Err(second
            .origin
            .error("this is a second <net>, and a file of several nets is not read")
            .with_help("join them into one net, or save each in a file of its own")),
    }
}

fn check_type(net: &Element) -> Result<()> {
    const PLAIN: [&str; 5] = [
        "ptnet",
        "pnmlcoremodel",
        "basicpnml",
        "tinatpn",
        "resetinhibitornet",
    ];
    let Some(written) = net.get("type") else {
        return Ok(());
    };

    let letters = written
        .to_lowercase()
        .replace(|c: char| !c.is_alphabetic(), "");
    if PLAIN.iter().any(|plain| letters.contains(plain)) {
        return Ok(());
    }
    Err(foreign(
        &net.origin,
        &format!("type=\"{written}\""),
        "another kind of net",
    ))
}

/// A label that ranks transitions does nothing while it is the same on all.
fn check_equal(transitions: &[&Element], name: &str, what: &str) -> Result<()> {
    let mut first = None;
    for transition in transitions {
        let own: Vec<&str> = labels(transition, name)?
            .iter()
            .map(|label| label.value)
            .collect();
        if *first.get_or_insert_with(|| own.clone()) != own {
            let written = format!(
                "`{name}` differs between `{}` and `{}`. That",
                transitions[0].require("id")?,
                transition.require("id")?
            );
            return Err(foreign(&transition.origin, &written, what));
        }
    }
    Ok(())
}

fn check_untimed(transition: &Element) -> Result<()> {
    // Any constant rate above zero allows the same steps.
    for Label { value, origin } in labels(transition, "rate")? {
        if !value.parse::<f64>().is_ok_and(|rate| rate > 0.0) {
            return Err(foreign(
                origin,
                &format!("the rate `{value}`"),
                "a rate that may be zero",
            ));
        }
    }

    if let Some(delay) = transition.get("delay") {
        return Err(foreign(
            &transition.origin,
            &format!("delay=\"{delay}\""),
            "a firing time",
        ));
    }
    match transition.all("delay").find(|delay| !is_any_time(delay)) {
        Some(delay) => Err(foreign(&delay.origin, "<delay>", "a firing interval")),
        None => Ok(()),
    }
}

/// Whether Tina's interval is from 0 on, with no end.
fn is_any_time(delay: &Element) -> bool {
    delay.child("interval").is_some_and(|interval| {
        let ends: Vec<&str> = interval
            .children
            .iter()
            .map(|end| end.text.trim())
            .collect();
        ends == ["0", "infty"]
            && interval
                .get("closure")
                .is_none_or(|closure| closure.starts_with("closed"))
    })
}

fn place(element: &Element, root: &Element) -> Result<Place> {
    let id = element.require("id")?;
    let mut markings = labels(element, "initialMarking")?;

    // TAPAAL declares a shared place once more, outside the net.
    for shared in root
        .all("shared-place")
        .filter(|shared| shared.get("name") == element.get("name").or(Some(id)))
    {
        check(shared, PLACE)?;
        markings.extend(labels(shared, "initialMarking")?);
    }

    let tokens = count(&markings, "initial marking")?.unwrap_or(Tokens(0));
    Ok(Place {
        extras: extras(element),
        ..Place::new(id, tokens)
    })
}

/// `None` for an arc of weight 0.
fn arc(element: &Element, referents: &FxHashMap<&str, &str>) -> Result<Option<Arc>> {
    const LONGEST_CHAIN: usize = 100;
    let end = |name| {
        let id = element.require(name)?;
        let chain = std::iter::successors(Some(id), |id| referents.get(id).copied());
        Ok::<_, crate::Error>(chain.take(LONGEST_CHAIN).last().unwrap_or(id))
    };

    let arc = Arc::new(arc_kind(element)?, end("source")?, end("target")?);
    let weight = weight(element)?;
    let extras = Extras {
        origin: element.origin.clone(),
        ..Extras::default()
    };
    Ok((weight.0 > 0).then_some(Arc {
        weight,
        extras,
        ..arc
    }))
}

fn arc_kind(arc: &Element) -> Result<ArcKind> {
    let mut kind = None;
    for Label { value, origin } in labels(arc, "type")?
        .into_iter()
        .chain(labels(arc, "arctype")?)
    {
        let own = match value.to_lowercase().as_str() {
            // TAPAAL calls every arc into a transition `timed`. Its guard is in the inscription.
            "normal" | "timed" => ArcKind::Flow,
            "test" | "read" => ArcKind::Condition,
            _ => {
                return Err(foreign(
                    origin,
                    &format!("the type `{value}`"),
                    "a special kind of arc",
                ));
            }
        };
        if kind.replace(own).is_some_and(|earlier| earlier != own) {
            return Err(origin.error("the arc has two types"));
        }
    }
    Ok(kind.unwrap_or(ArcKind::Flow))
}

fn weight(arc: &Element) -> Result<Tokens> {
    let mut weights = labels(arc, "weight")?;
    let mut inscriptions = labels(arc, "inscription")?;

    // TAPAAL's attribute is no weight: it has the guard of an input arc, and 1 on an output arc.
    if arc.get("inscription").is_some() {
        let Label { value, origin } = inscriptions.remove(0);
        if !is_among(value, &["[0,inf)", "1"]) {
            return Err(foreign(
                origin,
                &format!("inscription=\"{value}\""),
                TIMED_ARC,
            ));
        }
    }

    weights.extend(inscriptions);
    Ok(count(&weights, "weight")?.unwrap_or(Tokens(1)))
}

/// The number of tokens that all of `labels` agree on.
fn count(labels: &[Label<'_>], what: &str) -> Result<Option<Tokens>> {
    let mut count = None;
    for label in labels {
        let own = tokens(label, what)?;
        if let Some(earlier) = count.replace(own).filter(|&earlier| earlier != own) {
            return Err(label.origin.error(format!(
                "the {what} is given both as {earlier} and as {own}"
            )));
        }
    }
    Ok(count)
}

/// PIPE lists each colour with its count: `Default,3,Red,0`.
fn tokens(&Label { value, origin }: &Label<'_>, what: &str) -> Result<Tokens> {
    let number = |text: &str| {
        let wrong = || {
            origin.error(format!(
                "the {what} `{value}` is not a whole number from 0 to {}",
                u32::MAX
            ))
        };
        parse_integer(text).map(Tokens).ok_or_else(wrong)
    };
    let items: Vec<&str> = value.split(',').map(str::trim).collect();
    if !value.starts_with(char::is_alphabetic) || !items.len().is_multiple_of(2) {
        return number(value);
    }

    let mut plain = None;
    for pair in items.chunks(2) {
        let count = number(pair[1])?;
        if pair[0].eq_ignore_ascii_case("Default") && plain.is_none() {
            plain = Some(count);
        } else if count.0 > 0 {
            return Err(foreign(origin, &format!("the {what} `{value}`"), COLOURS));
        }
    }
    Ok(plain.unwrap_or(Tokens(0)))
}

fn extras(element: &Element) -> Extras {
    let mut extras = Extras {
        origin: element.origin.clone(),
        ..Extras::default()
    };
    let position = element
        .child("graphics")
        .and_then(|graphics| graphics.child("position"));

    for (axis, attribute) in [("X", "positionX"), ("Y", "positionY")] {
        if let Some(value) = position
            .and_then(|position| position.get(axis))
            .or(element.get(attribute))
        {
            extras.set(axis, value);
        }
    }
    extras
}
