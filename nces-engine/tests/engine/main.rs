//! Tests of the engine through its public interface.

mod ectl;
mod ectl_oracle;
mod exchange;
mod modules;
mod naive;
mod pnml;
mod random;
mod reals;
mod released_api;
mod search;
mod steps;
mod zones;

use nces_engine::module::{Arc, ArcKind, ModuleType, Place, Transition};
use nces_engine::{Interval, Limits, Model, Net, Rules, Time, Tokens};

/// A basic module from moves such as `a -go-> b` or `a -go@3-> b`. `marked` has one token on each place.
fn machine(marked: &[&str], moves: &[&str]) -> ModuleType {
    let mut module = ModuleType::new("Machine");
    for text in moves {
        let (from, rest) = text.split_once(" -").unwrap();
        let (label, to) = rest.split_once("-> ").unwrap();
        let (name, delay) = label.split_once('@').unwrap_or((label, "0"));
        for place in [from, to] {
            if module.places.iter().all(|known| known.name != place) {
                module
                    .places
                    .push(Place::new(place, Tokens(marked.contains(&place).into())));
            }
        }
        let mut take = Arc::new(ArcKind::Flow, from, name);
        take.interval = Interval::at_least(Time(delay.parse().unwrap()));
        module
            .arcs
            .extend([take, Arc::new(ArcKind::Flow, name, to)]);
        module.transitions.push(Transition::new(name));
    }
    module
}

fn flat(module: ModuleType) -> Net {
    Model::new(module, []).flatten(Rules::default()).unwrap()
}

fn at_most(states: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_states = Some(states);
    limits
}
