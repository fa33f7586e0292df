//! Reads the XML of the ViEd and TNCES editors.

use std::path::Path;

use super::{PORT_LISTS, arc_element};
use crate::files::parse_integer;
use crate::files::xml::Element;
use crate::module::{
    Arc, ArcKind, Extras, Firing, Instance, Mode, ModuleType, Place, Port, Transition,
};
use crate::{Interval, Origin, Priority, Result, Rules, Time, Tokens};

const RULES: [&str; 7] = [
    "Name",
    "Steps",
    "Greedy",
    "Timing",
    "ConditionWeight",
    "ParallelConditions",
    "OpenInputs",
];

impl ModuleType {
    /// Reads one type from NCES XML, PNML, or the `.pnt` of SESA or INA.
    pub fn read(path: &Path) -> Result<Self> {
        if path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("pnt"))
        {
            return super::pnt_read::read(&crate::files::read_text(path)?, &Origin::file(path));
        }
        module(Element::read(path)?)
    }

    /// Reads one type from NCES XML text.
    pub fn from_xml(text: &str) -> Result<Self> {
        Self::from_xml_in(text, &Origin::default())
    }

    /// The same, for the text of a file.
    #[doc(hidden)]
    pub fn from_xml_in(text: &str, file: &Origin) -> Result<Self> {
        module(Element::parse(text, file)?)
    }
}

fn module(mut root: Element) -> Result<ModuleType> {
    if root.is("pnml") {
        return super::pnml_read::read(&root);
    } else if !root.is("FBType") {
        return Err(root.origin.error(format!(
            "this is not an NCES module: its root is <{}>, not <FBType>",
            root.name
        )));
    }

    let mut module = ModuleType::new(root.require("Name")?);
    let children = std::mem::take(&mut root.children);
    module.extras = extras(&root, &RULES);
    let root = without_placeholders(root);
    module.rules = Rules {
        steps: root.keyword("Steps")?,
        greedy: root.keyword("Greedy")?,
        timing: root.keyword("Timing")?,
        untimed: false,
        condition_weight: root.keyword("ConditionWeight")?,
        parallel_conditions: root.keyword("ParallelConditions")?,
        open_inputs: root.keyword("OpenInputs")?,
    };

    for child in children {
        if child.is("InterfaceList") {
            interface(&mut module, child)?;
        } else if child.is("BasicFB") || child.is("SimpleFB") {
            return Err(child
                .origin
                .error("this is an IEC 61499 function block, not an NCES module"));
        } else if child.is("SNS")
            || child.is("FBNetwork")
            || child.children.iter().any(is_net_element)
        {
            module.body_extras.attributes.clone_from(&child.attributes);
            for element in child.children {
                body_element(&mut module, element)?;
            }
        } else if is_net_element(&child) {
            body_element(&mut module, child)?;
        } else {
            module.extras.children.push(child);
        }
    }
    Ok(module)
}

fn is_net_element(element: &Element) -> bool {
    [
        "place",
        "trans",
        "ModuleInstance",
        "arc",
        "condarc",
        "evarc",
    ]
    .iter()
    .any(|name| element.is(name))
}

fn interface(module: &mut ModuleType, interface: Element) -> Result<()> {
    module.interface_extras.attributes = interface.attributes;

    for (list, item, kind, direction) in PORT_LISTS {
        let lists = interface.children.iter().filter(|child| child.is(list));
        for element in lists.flat_map(|list| list.all(item)) {
            let name = element.require("Name")?.to_owned();
            module.ports.push(Port {
                name,
                kind,
                direction,
                extras: extras(element, &["Name"]),
            });
        }
    }

    let unknown = interface
        .children
        .into_iter()
        .filter(|child| !PORT_LISTS.iter().any(|list| child.is(list.0)));
    module.interface_extras.children.extend(unknown);
    Ok(())
}

fn body_element(module: &mut ModuleType, element: Element) -> Result<()> {
    let arc_kind = [ArcKind::Flow, ArcKind::Condition, ArcKind::Event]
        .into_iter()
        .find(|&kind| element.is(arc_element(kind)));

    if let Some(kind) = arc_kind {
        module
            .arcs
            .push(arc(element, kind, ["StartPoint", "EndPoint"])?);
    } else if element.is("place") {
        module.places.push(place(element)?);
    } else if element.is("trans") {
        module.transitions.push(transition(element)?);
    } else if element.is("ModuleInstance") || element.is("FB") {
        let instance = Instance::new(element.require("Name")?, element.require("Type")?);
        module.instances.push(Instance {
            extras: extras(&element, &["Name", "Type"]),
            ..instance
        });
    } else if element.is("EventConnections") || element.is("DataConnections") {
        let kind = if element.is("EventConnections") {
            ArcKind::Event
        } else {
            ArcKind::Condition
        };
        for connection in element.children {
            module
                .arcs
                .push(arc(connection, kind, ["Source", "Destination"])?);
        }
    } else if ["StartPoint", "Mark", "SwitchMode"]
        .iter()
        .any(|name| element.raw(name).is_some())
    {
        // Keeping it as layout would silently take a part out of the net.
        let error = element.origin.error(format!(
            "<{}> looks like a part of the net, but is not known",
            element.name
        ));
        return Err(error.suggesting(&element.name, ["place", "trans", "arc", "condarc", "evarc"]));
    } else if element.children.iter().any(is_net_element) {
        for inner in element.children {
            body_element(module, inner)?;
        }
    } else {
        module.body_extras.children.push(element);
    }
    Ok(())
}

fn place(element: Element) -> Result<Place> {
    let name = element.require("Name")?.to_owned();
    let extras = extras(&element, &["Name", "Mark", "Clock"]);
    let element = without_placeholders(element);
    let tokens = Tokens(element.integer("Mark")?.unwrap_or(0));
    Ok(Place {
        name,
        tokens,
        clock: Time(element.integer("Clock")?.unwrap_or(0)),
        extras,
    })
}

fn transition(element: Element) -> Result<Transition> {
    let name = element.require("Name")?.to_owned();
    let extras = extras(
        &element,
        &[
            "Name",
            "Type",
            "SwitchMode",
            "Priority",
            "SyncSet",
            "Conditions",
        ],
    );
    let element = without_placeholders(element);

    let greedy = match element.get("SwitchMode").unwrap_or("s") {
        "s" | "S" => false,
        "g" | "G" | "i" | "I" => true,
        other => {
            let error = element
                .origin
                .error(format!("SwitchMode=\"{other}\" is not known"));
            return Err(
                error.with_help("write `s` for an ordinary transition, `g` for a greedy one")
            );
        }
    };

    let firing = Firing {
        events: element.keyword("Type")?.unwrap_or(Mode::Or),
        conditions: element.keyword("Conditions")?.unwrap_or(Mode::And),
        greedy,
        priority: Priority(element.integer("Priority")?.unwrap_or(0)),
        sync_set: element.get("SyncSet").map(str::to_owned),
    };
    Ok(Transition {
        name,
        firing,
        extras,
    })
}

fn arc(element: Element, kind: ArcKind, [from, to]: [&str; 2]) -> Result<Arc> {
    let mut arc = Arc::new(kind, element.require(from)?, element.require(to)?);
    arc.extras = extras(&element, &[from, to, "ArcWeight", "TimeValue"]);
    let element = without_placeholders(element);

    arc.weight = Tokens(element.integer("ArcWeight")?.unwrap_or(1));
    if arc.weight == Tokens(0) && kind != ArcKind::Event {
        return Err(element.origin.error("an arc's weight must be at least 1"));
    }

    if let Some(text) = element.get("TimeValue") {
        arc.interval = interval(text).ok_or_else(|| {
            let help = format!(
                "write `low;high` with low ≤ high ≤ {}; a negative high means no end",
                Time::LIMIT
            );
            element
                .origin
                .error(format!("TimeValue=\"{text}\" is not an interval"))
                .with_help(help)
        })?;
    }
    Ok(arc)
}

fn interval(text: &str) -> Option<Interval> {
    let (low, high) = text.split_once(';')?;
    let low = Time(parse_integer(low)?);
    let high = match high.trim() {
        "oo" | "∞" => None,
        number => u64::try_from(parse_integer::<i64>(number)?).ok().map(Time),
    };

    (low <= high.unwrap_or(low) && high.unwrap_or(low) <= Time::LIMIT)
        .then_some(Interval { low, high })
}

/// The editors write `_` for an empty text.
fn without_placeholders(mut element: Element) -> Element {
    element.attributes.retain(|(_, value)| value.trim() != "_");
    element
}

fn extras(element: &Element, understood: &[&str]) -> Extras {
    let unknown = |(name, _): &&(String, String)| {
        !understood
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    Extras {
        attributes: element.attributes.iter().filter(unknown).cloned().collect(),
        children: element.children.clone(),
        origin: element.origin.clone(),
    }
}
