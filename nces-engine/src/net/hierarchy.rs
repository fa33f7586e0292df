//! Checks a model's tree of types before any of it is expanded.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::module::{Model, ModuleType};

const MAX_DEPTH: usize = 2_000;
const MAX_ELEMENTS: u64 = 5_000_000;

/// Refuses a missing or recursive type, and a model that would be too deep or too large.
pub(super) fn check(model: &Model) -> Result<()> {
    let mut measured: FxHashMap<&str, (u64, usize)> = FxHashMap::default();
    let mut path: Vec<(&ModuleType, usize)> = vec![(&model.top, 0)];
    while let Some((module, next)) = path.pop() {
        let Some(instance) = module.instances.get(next) else {
            let own = 1 + module.places.len() + module.transitions.len() + module.ports.len() + module.arcs.len();
            let inner = module.instances.iter().map(|instance| measured[instance.type_name.as_str()]);
            let (size, depth) = inner.fold((own as u64, 0), |a, b| (a.0 + b.0, a.1.max(b.1 + 1)));
            if size > MAX_ELEMENTS || depth > MAX_DEPTH {
                return Err(module.extras.origin.error(format!(
                    "`{}` is too large to flatten: the limits are {MAX_ELEMENTS} nodes and arcs, and {MAX_DEPTH} levels",
                    module.name
                )));
            }
            measured.insert(&module.name, (size, depth));
            continue;
        };
        path.push((module, next + 1));
        let (name, origin) = (instance.type_name.as_str(), &instance.extras.origin);
        if measured.contains_key(name) {
            continue;
        }
        if let Some(first) = path.iter().position(|(outer, _)| outer.name == name) {
            let cycle: Vec<_> = path[first..].iter().map(|(outer, _)| outer.name.as_str()).chain([name]).collect();
            return Err(origin.error(format!("the type `{name}` is recursive: {}", cycle.join(" contains "))));
        }
        let missing = || origin.error(format!("the type `{name}` was not found")).suggesting(name, model.types.keys());
        path.push((model.type_named(name).ok_or_else(missing)?, 0));
    }
    Ok(())
}
