//! Reads the XML of 4diac, FBDK, nxtSTUDIO and EcoStruxure.

use nces_engine::Result;
use nces_engine::files::xml::Element;

use super::types::*;
use crate::machine::declarations::{Code, Variable, find_by_name};

/// Some tools escape their text two or three times.
pub(crate) fn unescaped(text: &str) -> String {
    let entity = |name: &str| match name.strip_prefix('#') {
        Some(number) => char::from_u32(
            number
                .strip_prefix('x')
                .map_or(number.parse(), |hex| u32::from_str_radix(hex, 16))
                .ok()?,
        ),
        None => [
            ("amp", '&'),
            ("lt", '<'),
            ("gt", '>'),
            ("quot", '"'),
            ("apos", '\''),
        ]
        .iter()
        .find(|it| it.0 == name)
        .map(|it| it.1),
    };
    let once = |text: String| {
        let mut parts = text.split('&');
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |done, part| {
            match part
                .split_once(';')
                .and_then(|(name, rest)| Some((entity(name)?, rest)))
            {
                Some((letter, rest)) => format!("{done}{letter}{rest}"),
                None => done + "&" + part,
            }
        })
    };
    (0..3)
        .fold(text.to_owned(), |text, _| once(text))
        .replace("\r\n", "\n")
}

fn code(element: &Element, text: &str, context: String) -> Code {
    Code {
        text: unescaped(text),
        context,
        origin: element.origin.clone(),
        spans_lines: false,
    }
}

/// The children of all lists with one of these names.
fn listed<'a>(parent: &'a Element, lists: &'a [&str]) -> impl Iterator<Item = &'a Element> {
    parent
        .children
        .iter()
        .filter(|child| lists.iter().any(|list| child.is(list)))
        .flat_map(|list| &list.children)
        .filter(|item| !item.is("Attribute"))
}

pub(crate) fn variable(element: &Element, owner: &str) -> Result<Variable> {
    let name = element.require("Name")?;
    let base = element.require("Type")?;
    let dimension = |size: &str| {
        if size.contains("..") {
            size.to_owned()
        } else {
            format!("0..({size})-1")
        }
    };
    let type_name = match element.get("ArraySize").filter(|size| *size != "0") {
        Some(sizes) => format!(
            "ARRAY[{}] OF {base}",
            sizes
                .split(',')
                .map(dimension)
                .collect::<Vec<_>>()
                .join(",")
        ),
        None => base.to_owned(),
    };
    Ok(Variable {
        name: name.to_owned(),
        type_name: code(
            element,
            &type_name,
            format!("the type of `{name}` of `{owner}`"),
        ),
        initial: element.get("InitialValue").map(|text| {
            code(
                element,
                text,
                format!("the initial value of `{name}` of `{owner}`"),
            )
        }),
    })
}

/// Reads a block, adapter or subapplication type, an application, or a subapplication within one.
pub(crate) fn block_type(root: &Element) -> Result<BlockType> {
    let name = root.require("Name")?;
    let none = Element::default();
    let ports = root
        .child("InterfaceList")
        .or(root.child("SubAppInterfaceList"))
        .unwrap_or(&none);
    if let Some(both_ways) = listed(ports, &["InOutVars"]).next() {
        return Err(both_ways.origin.error(format!(
            "`{name}` has an in-out variable, which is not supported"
        )));
    }
    let event = |element: &Element| {
        let with = element
            .all("With")
            .map(|with| with.require("Var").map(str::to_owned))
            .collect::<Result<_>>()?;
        let type_name = element
            .get("Type")
            .filter(|name| !name.eq_ignore_ascii_case("Event"))
            .map(str::to_lowercase);
        Ok(EventPort {
            name: element.require("Name")?.to_owned(),
            with,
            type_name,
            origin: element.origin.clone(),
        })
    };
    let interface = Interface {
        event_inputs: listed(ports, &["EventInputs", "SubAppEventInputs"])
            .map(event)
            .collect::<Result<_>>()?,
        event_outputs: listed(ports, &["EventOutputs", "SubAppEventOutputs"])
            .map(event)
            .collect::<Result<_>>()?,
        inputs: listed(ports, &["InputVars"])
            .map(|element| variable(element, name))
            .collect::<Result<_>>()?,
        outputs: listed(ports, &["OutputVars"])
            .map(|element| variable(element, name))
            .collect::<Result<_>>()?,
    };
    let sides = listed(ports, &["Plugs"])
        .map(|plug| (plug, true))
        .chain(listed(ports, &["Sockets"]).map(|socket| (socket, false)));
    let adapters = sides.map(|(element, is_plug)| {
        let name = element.require("Name")?.to_owned();
        let type_name = element.require("Type")?.to_owned();
        Ok(AdapterPort {
            name,
            type_name,
            is_plug,
            origin: element.origin.clone(),
        })
    });
    let body = match (
        root.child("BasicFB").or(root.child("SimpleFB")),
        root.child("FBNetwork").or(root.child("SubAppNetwork")),
    ) {
        (Some(body), _) => Body::Basic(basic(body, name, &interface)?),
        (None, Some(body)) => Body::Network(network(body, !root.is("FBType"))?),
        (None, None) if root.is("FBType") || root.is("AdapterType") => Body::Service,
        (None, None) => Body::Network(Network {
            is_transparent: true,
            ..Network::default()
        }),
    };
    Ok(BlockType {
        name: name.to_owned(),
        interface,
        adapters: adapters.collect::<Result<_>>()?,
        body,
        origin: root.origin.clone(),
    })
}

fn basic(body: &Element, block: &str, interface: &Interface) -> Result<Basic> {
    let ecc = body.child("ECC").unwrap_or(body);
    let state = |element: &Element| {
        let text = |action: &Element, name| action.get(name).map(str::to_owned);
        let actions = element.all("ECAction").map(|it| Action {
            algorithm: text(it, "Algorithm"),
            output: text(it, "Output"),
            origin: it.origin.clone(),
        });
        Ok(EccState {
            name: element.require("Name")?.to_owned(),
            actions: actions.collect(),
            position: position(element),
        })
    };
    let transition = |element: &Element| {
        let from = element.require("Source")?.to_owned();
        let to = element.require("Destination")?.to_owned();
        let condition = code(
            element,
            element.require("Condition")?,
            format!("the condition from `{from}` to `{to}` of `{block}`"),
        );
        Ok(EccTransition {
            from,
            to,
            condition,
        })
    };
    let internals = listed(body, &["InternalVars", "InternalConstVars"])
        .filter(|element| element.is("VarDeclaration"));
    let mut basic = Basic {
        is_simple: body.is("SimpleFB"),
        internals: internals
            .map(|element| variable(element, block))
            .collect::<Result<_>>()?,
        states: ecc.all("ECState").map(state).collect::<Result<_>>()?,
        transitions: ecc
            .all("ECTransition")
            .map(transition)
            .collect::<Result<_>>()?,
        algorithms: body
            .all("Algorithm")
            .map(|element| {
                Ok((
                    element.require("Name")?.to_owned(),
                    algorithm(element, block),
                ))
            })
            .collect::<Result<_>>()?,
    };
    if basic.is_simple && basic.states.is_empty() {
        basic.states = implied_states(&basic, interface, body);
    }
    Ok(basic)
}

/// An event of a simple block runs the algorithm of its name, and answers with the first output
/// event of its type.
fn implied_states(basic: &Basic, interface: &Interface, body: &Element) -> Vec<EccState> {
    let is_event =
        |name: &str| find_by_name(&interface.event_inputs, name, |event| &event.name).is_some();
    // Older files have one algorithm, of any name, for all events.
    let common = match &basic.algorithms[..] {
        [(only, _)] if !is_event(only) => Some(only),
        _ => None,
    };

    let state = |event: &EventPort| {
        let own = find_by_name(&basic.algorithms, &event.name, |it| &it.0)
            .map(|at| &basic.algorithms[at].0);
        let outputs = &interface.event_outputs;
        let output = outputs
            .iter()
            .find(|output| output.type_name == event.type_name)
            .or(outputs.first());
        let action = Action {
            algorithm: own.or(common).cloned(),
            output: output.map(|output| output.name.clone()),
            origin: body.origin.clone(),
        };
        EccState {
            name: event.name.clone(),
            actions: vec![action],
            position: None,
        }
    };
    interface.event_inputs.iter().map(state).collect()
}

fn algorithm(element: &Element, block: &str) -> Result<Code> {
    let context = format!("the algorithm `{}` of `{block}`", element.require("Name")?);
    let source = element
        .children
        .iter()
        .find(|child| !child.is("Attribute"))
        .unwrap_or(element);
    let language = if source.is("Other") {
        source.get("Language").unwrap_or("an unnamed language")
    } else {
        &source.name
    };
    if !(language.eq_ignore_ascii_case("ST") || source.is("Algorithm")) {
        return Err(source.origin.error(format!(
            "{context} is written in {language}; only Structured Text can be translated"
        )));
    }
    if let Some(declaration) = element
        .children
        .iter()
        .find(|child| child.is("VarDeclaration"))
    {
        return Err(declaration.origin.error(format!(
            "{context} declares variables outside its text, which is not supported"
        )));
    }
    let attribute = source.raw("Text").filter(|_| source.text.trim().is_empty());
    Ok(Code {
        spans_lines: attribute.is_none(),
        ..code(source, attribute.unwrap_or(&source.text), context)
    })
}

fn network(body: &Element, is_transparent: bool) -> Result<Network> {
    let mut network = Network {
        is_transparent,
        ..Network::default()
    };
    for element in &body.children {
        let kinds = [
            ("EventConnections", ConnectionKind::Event),
            ("DataConnections", ConnectionKind::Data),
            ("AdapterConnections", ConnectionKind::Adapter),
        ];
        if let Some((_, kind)) = kinds.into_iter().find(|(list, _)| element.is(list)) {
            for connection in element.all("Connection") {
                let negates = |it: &Element| {
                    it.get("Name") == Some("Negated")
                        && it
                            .get("Value")
                            .is_some_and(|value| value.eq_ignore_ascii_case("true"))
                };
                let from = connection.require("Source")?.to_owned();
                let to = connection.require("Destination")?.to_owned();
                network.connections.push(Connection {
                    kind,
                    from,
                    to,
                    negated: connection.all("Attribute").any(negates),
                    origin: connection.origin.clone(),
                });
            }
        } else if element.is("FB") || element.is("SubApp") {
            network.members.push(member(element)?);
        }
    }
    Ok(network)
}

fn member(element: &Element) -> Result<Member> {
    let name = element.require("Name")?;
    let of_type = match element.get("Type") {
        None if element.is("SubApp") => MemberType::Inline(Box::new(block_type(element)?)),
        _ => MemberType::Named(element.require("Type")?.to_owned()),
    };
    let mut parameters = Vec::new();
    for parameter in element.all("Parameter") {
        let port = parameter.require("Name")?;
        // 4diac writes one with no value to hold a port's attributes.
        if let Some(value) = parameter.get("Value") {
            parameters.push((
                port.to_owned(),
                code(parameter, value, format!("the parameter `{name}.{port}`")),
            ));
        }
    }
    Ok(Member {
        name: name.to_owned(),
        of_type,
        parameters,
        position: position(element),
        origin: element.origin.clone(),
    })
}

fn position(element: &Element) -> Option<(f32, f32)> {
    let coordinate = |name| {
        element
            .get(name)?
            .parse()
            .ok()
            .filter(|value: &f32| value.abs() < 1e7)
    };
    coordinate("x").zip(coordinate("y"))
}
