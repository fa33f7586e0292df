//! Edits of a module type.

use nces_engine::module::{
    Arc, ArcKind, Direction, Instance, ModuleType, Place, Port, SignalKind, Transition,
};
use nces_engine::{Error, Result, Tokens};

use crate::picture::Item;

/// Something to add to a module type.
#[derive(Clone, Debug, PartialEq)]
pub enum Addition {
    /// An empty place.
    Place,
    /// An ordinary transition.
    Transition,
    /// A port.
    Port(SignalKind, Direction),
    /// An instance of the type with this name.
    Instance(String),
}

fn is_taken(module: &ModuleType, name: &str) -> bool {
    let nodes = module
        .places
        .iter()
        .map(|it| &it.name)
        .chain(module.transitions.iter().map(|it| &it.name));
    nodes
        .chain(module.ports.iter().map(|it| &it.name))
        .chain(module.instances.iter().map(|it| &it.name))
        .any(|own| own == name)
}

/// Appends an item, and gives its index.
fn pushed<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

/// Adds it under a name that is free.
pub fn add(module: &mut ModuleType, addition: Addition) -> Item {
    let stem = match &addition {
        Addition::Place => "p".into(),
        Addition::Transition => "t".into(),
        Addition::Port(kind, side) => format!(
            "{}{}",
            if *kind == SignalKind::Event { 'e' } else { 'c' },
            if *side == Direction::Input { 'i' } else { 'o' }
        ),
        Addition::Instance(type_name) => type_name.replace('.', "_"),
    };
    let name = (1..)
        .map(|number| format!("{stem}{number}"))
        .find(|name| !is_taken(module, name))
        .unwrap_or(stem);

    match addition {
        Addition::Place => Item::Place(pushed(&mut module.places, Place::new(name, Tokens(0)))),
        Addition::Transition => {
            Item::Transition(pushed(&mut module.transitions, Transition::new(name)))
        }
        Addition::Port(kind, side) => {
            // In the order of the file, so that saving moves nothing.
            let rank = |kind, side| (kind == SignalKind::Condition, side);
            let at = module
                .ports
                .partition_point(|port| rank(port.kind, port.direction) <= rank(kind, side));
            module.ports.insert(at, Port::new(name, kind, side));
            Item::Port(at)
        }
        Addition::Instance(type_name) => Item::Instance(pushed(
            &mut module.instances,
            Instance::new(name, type_name),
        )),
    }
}

/// The name of a node, an instance or an own port.
pub fn name_of(module: &ModuleType, item: Item) -> Option<&str> {
    match item {
        Item::Place(at) => module.places.get(at).map(|it| it.name.as_str()),
        Item::Transition(at) => module.transitions.get(at).map(|it| it.name.as_str()),
        Item::Instance(at) => module.instances.get(at).map(|it| it.name.as_str()),
        Item::Port(at) => module.ports.get(at).map(|it| it.name.as_str()),
        Item::Pin(..) | Item::Arc(_) => None,
    }
}

/// Whether an end of an arc is the item. A place, a transition and a port may share a name.
fn is_end(module: &ModuleType, item: Item, arc: &Arc, leaves: bool) -> bool {
    let end = if leaves { &arc.from } else { &arc.to };
    let name = name_of(module, item).unwrap_or_default();
    match item {
        Item::Instance(_) => {
            !is_taken(module, end)
                && end
                    .strip_prefix(name)
                    .is_some_and(|port| port.starts_with('.'))
        }
        _ if end != name => false,
        Item::Place(_) => arc.kind == ArcKind::Flow || arc.kind == ArcKind::Condition && leaves,
        Item::Port(at) => {
            arc.kind == module.ports[at].kind.into()
                && leaves == (module.ports[at].direction == Direction::Input)
        }
        _ => !(arc.kind == ArcKind::Condition && leaves),
    }
}

/// Renames it, in its arcs too.
pub fn rename(module: &mut ModuleType, item: Item, name: &str) -> Result<()> {
    let Some(old) = name_of(module, item)
        .filter(|old| *old != name)
        .map(str::len)
    else {
        return Ok(());
    };
    if name.is_empty() || name == "_" || is_taken(module, name) {
        return Err(Error::new("it needs a name of its own"));
    }

    let ends: Vec<_> = module
        .arcs
        .iter()
        .map(|arc| [true, false].map(|leaves| is_end(module, item, arc, leaves)))
        .collect();
    for (arc, [leaves_it, enters_it]) in module.arcs.iter_mut().zip(ends) {
        if leaves_it {
            arc.from.replace_range(..old, name);
        }
        if enters_it {
            arc.to.replace_range(..old, name);
        }
    }

    name.clone_into(match item {
        Item::Place(at) => &mut module.places[at].name,
        Item::Transition(at) => &mut module.transitions[at].name,
        Item::Instance(at) => &mut module.instances[at].name,
        Item::Port(at) => &mut module.ports[at].name,
        Item::Pin(..) | Item::Arc(_) => return Ok(()),
    });
    Ok(())
}

/// Follows the renaming of a port of the type `type_name`, in a module that has instances of it.
pub fn follow_port(module: &mut ModuleType, type_name: &str, old: &str, new: &str) {
    for instance in module
        .instances
        .iter()
        .filter(|instance| instance.type_name == type_name)
    {
        let ends = module
            .arcs
            .iter_mut()
            .flat_map(|arc| [&mut arc.from, &mut arc.to]);
        for end in ends.filter(|end| **end == format!("{}.{old}", instance.name)) {
            *end = format!("{}.{new}", instance.name);
        }
    }
}

/// Removes it, with its arcs.
pub fn remove(module: &mut ModuleType, item: Item) {
    if name_of(module, item).is_some() {
        module.arcs = module
            .arcs
            .iter()
            .filter(|arc| !is_end(module, item, arc, true) && !is_end(module, item, arc, false))
            .cloned()
            .collect();
    }
    match item {
        Item::Place(at) => _ = module.places.remove(at),
        Item::Transition(at) => _ = module.transitions.remove(at),
        Item::Instance(at) => _ = module.instances.remove(at),
        Item::Port(at) => _ = module.ports.remove(at),
        Item::Arc(at) => _ = module.arcs.remove(at),
        Item::Pin(..) => {}
    }
}
