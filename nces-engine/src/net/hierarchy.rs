//! Checks a model's tree of types before any of it is expanded.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::module::{Model, ModuleType};

/// The measures of a type with all that is below it.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// Places, transitions, ports and arcs.
    elements: u64,
    instances: u64,
    levels: usize,
}

impl Size {
    pub const OF_A_MODEL: Self = Self {
        elements: 5_000_000,
        instances: 5_000_000,
        levels: 2_000,
    };
    /// The largest model must still have room for the modules that drive and watch it.
    pub const OF_A_COMPOSITE: Self = Self {
        elements: 10_000_000,
        instances: 10_000_000,
        levels: 2_001,
    };

    fn of(module: &ModuleType, measured: &FxHashMap<&str, Self>) -> Self {
        let own =
            module.places.len() + module.transitions.len() + module.ports.len() + module.arcs.len();
        let mut size = Self {
            elements: own as u64,
            instances: 0,
            levels: 0,
        };

        for instance in &module.instances {
            let inner = measured[instance.type_name.as_str()];
            size.elements += inner.elements;
            size.instances += inner.instances + 1;
            size.levels = size.levels.max(inner.levels + 1);
        }
        size
    }

    /// The first measure of `most` that it is beyond.
    fn excess(self, most: Self) -> Option<String> {
        if self.elements > most.elements {
            Some(format!("{} nodes and arcs", most.elements))
        } else if self.instances > most.instances {
            Some(format!("{} instances", most.instances))
        } else {
            (self.levels > most.levels).then(|| format!("{} levels", most.levels))
        }
    }
}

/// Refuses a missing or recursive type, and a model that would be too deep or too large.
pub(super) fn check(model: &Model, most: Size) -> Result<()> {
    let mut measured: FxHashMap<&str, Size> = FxHashMap::default();

    // The types from the top down, each with the number of its next instance.
    let mut path: Vec<(&ModuleType, usize)> = vec![(&model.top, 0)];
    while let Some((module, next)) = path.pop() {
        let Some(instance) = module.instances.get(next) else {
            let size = Size::of(module, &measured);
            if let Some(excess) = size.excess(most) {
                let message = format!(
                    "`{}` is too large to flatten: it has more than {excess}",
                    module.name
                );
                return Err(module.extras.origin.error(message));
            }
            measured.insert(&module.name, size);
            continue;
        };
        path.push((module, next + 1));

        let name = instance.type_name.as_str();
        let origin = &instance.extras.origin;
        if measured.contains_key(name) {
            continue;
        }
        if let Some(first) = path.iter().position(|(outer, _)| outer.name == name) {
            let cycle: Vec<_> = path[first..]
                .iter()
                .map(|(outer, _)| outer.name.as_str())
                .chain([name])
                .collect();
            return Err(origin.error(format!(
                "the type `{name}` is recursive: {}",
                cycle.join(" contains ")
            )));
        }

        let missing = || {
            origin
                .error(format!("the type `{name}` was not found"))
                .suggesting(name, model.types.keys())
        };
        path.push((model.type_named(name).ok_or_else(missing)?, 0));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tokens;
    use crate::module::{Instance, Place};

    fn with_places(name: &str, count: usize) -> ModuleType {
        let mut module = ModuleType::new(name);
        module.places = (0..count)
            .map(|at| Place::new(format!("p{at}"), Tokens(0)))
            .collect();
        module
    }

    #[test]
    fn five_million_elements_are_the_most() {
        let five_million_and = |more: usize| {
            let mut top = with_places("Top", more);
            top.instances = (0..5_000)
                .map(|at| Instance::new(format!("i{at}"), "Part"))
                .collect();
            check(
                &Model::new(top, [with_places("Part", 1_000)]),
                Size::OF_A_MODEL,
            )
        };

        assert_eq!(five_million_and(0), Ok(()));
        assert!(
            five_million_and(1)
                .unwrap_err()
                .message()
                .contains("more than 5000000 nodes and arcs")
        );
    }
}
