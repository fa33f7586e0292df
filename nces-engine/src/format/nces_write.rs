//! Writes the XML of the ViEd and TNCES editors.

use super::{PORT_LISTS, arc_element};
use crate::files::xml::Element;
use crate::module::{Arc, Extras, Mode, ModuleType, Place, Transition};
use crate::{Priority, Time};

impl ModuleType {
    /// The type as an NCES XML file, with the layout and unknown attributes that it was read with.
    pub fn to_xml(&self) -> String {
        self.to_element().to_document()
    }

    /// As [`ModuleType::to_xml`], but what has not changed since `original` keeps its spelling and its
    /// comments, where the file's own structure allows that.
    #[doc(hidden)]
    pub fn rewrite_xml(&self, original: &str) -> String {
        let rewritten = || {
            let old = Self::from_xml(original).ok()?;
            let written = Element::parse(original, &Default::default()).ok()?;
            Some(crate::files::rewrite(
                original,
                &written,
                &old.to_element(),
                &self.to_element(),
            ))
        };

        let plain = self.to_xml();
        rewritten()
            .filter(|text| Self::from_xml(text).is_ok_and(|read| read.to_xml() == plain))
            .unwrap_or(plain)
    }

    fn to_element(&self) -> Element {
        let lists = PORT_LISTS.into_iter().map(|(list, item, kind, direction)| {
            let ports = self
                .ports
                .iter()
                .filter(|port| (port.kind, port.direction) == (kind, direction));
            Element::new(list).holding(
                ports.map(|port| kept(Element::new(item).with("Name", &port.name), &port.extras)),
            )
        });
        let interface =
            Element::new("InterfaceList").holding(lists.filter(|list| !list.children.is_empty()));

        let instances = self.instances.iter().map(|instance| {
            let element = Element::new("ModuleInstance")
                .with("Name", &instance.name)
                .with("Type", &instance.type_name);
            kept(element, &instance.extras)
        });
        let body = Element::new("SNS")
            .holding(self.places.iter().map(place))
            .holding(self.transitions.iter().map(transition))
            .holding(instances)
            .holding(self.arcs.iter().map(arc));

        let root = Element::new("FBType")
            .with("Name", &self.name)
            .with_some("Steps", self.rules.steps)
            .with_some("Greedy", self.rules.greedy)
            .with_some("Timing", self.rules.timing)
            .with_some("ConditionWeight", self.rules.condition_weight)
            .with_some("ParallelConditions", self.rules.parallel_conditions)
            .with_some("OpenInputs", self.rules.open_inputs)
            .holding([
                kept(interface, &self.interface_extras),
                kept(body, &self.body_extras),
            ]);
        kept(root, &self.extras)
    }
}

fn kept(mut element: Element, extras: &Extras) -> Element {
    element.attributes.extend(extras.attributes.iter().cloned());
    element.holding(extras.children.iter().cloned())
}

fn place(place: &Place) -> Element {
    let element = Element::new("place")
        .with("Name", &place.name)
        .with("Mark", place.tokens);
    kept(
        element.with_some("Clock", Some(place.clock).filter(|&clock| clock != Time(0))),
        &place.extras,
    )
}

fn transition(transition: &Transition) -> Element {
    let firing = &transition.firing;
    let element = Element::new("trans")
        .with("Name", &transition.name)
        .with("Type", firing.events)
        .with("SwitchMode", if firing.greedy { "g" } else { "s" })
        .with_some(
            "Priority",
            Some(firing.priority).filter(|&priority| priority != Priority(0)),
        )
        .with_some("SyncSet", firing.sync_set.as_ref())
        .with_some(
            "Conditions",
            Some(firing.conditions).filter(|&mode| mode == Mode::Or),
        );
    kept(element, &transition.extras)
}

fn arc(arc: &Arc) -> Element {
    let time = match arc.interval.high {
        _ if arc.interval.is_always() => String::new(),
        Some(high) => format!("{};{high}", arc.interval.low),
        None => format!("{};-2", arc.interval.low),
    };

    let element = Element::new(arc_element(arc.kind))
        .with("StartPoint", &arc.from)
        .with("EndPoint", &arc.to)
        .with("ArcWeight", arc.weight)
        .with("TimeValue", time);
    kept(element, &arc.extras)
}
