//! The state graph of a model under every behaviour of its inputs, built with no supervisor: the
//! environment is spelt out as one ordinary transition for each thing that it can do.

use std::collections::HashMap;

use nces_engine::module::{Arc, ArcKind, ModuleType, Place, Transition};
use nces_engine::{Model, Net, Rules, State, Step, Time, TimingRule, Tokens};

use super::random::{CONDITION_INPUT, EVENT_INPUT};

pub struct Edge {
    pub delay: Time,
    /// The names of the transitions that fire, the event input among them.
    pub fired: Vec<String>,
    pub by_environment: bool,
    pub target: usize,
}

pub struct OpenSystem {
    pub net: Net,
    pub states: Vec<State>,
    pub initial: Vec<usize>,
    pub edges: Vec<Vec<Edge>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Variant {
    Refraining,
    Acting,
    /// Something is always enabled, so that there are ticks in a deadlock.
    Waiting,
}

fn spelt_out(model: &ModuleType, variant: Variant, input_starts: bool) -> Net {
    let mut module = model.clone();
    if !std::mem::take(&mut module.ports).is_empty() {
        let value = |high: bool| if high { CONDITION_INPUT } else { "low" };
        module.places.extend(
            [true, false]
                .map(|high| Place::new(value(high), Tokens((high == input_starts).into()))),
        );
        module.places.push(Place::new("never", Tokens(0)));
        module
            .transitions
            .extend([Transition::new(EVENT_INPUT), Transition::new("idle")]);
        if variant != Variant::Waiting {
            module
                .arcs
                .push(Arc::new(ArcKind::Condition, "never", "idle"));
        }
        for (from, to, raises) in (0..8)
            .map(|bits| (bits & 1 > 0, bits & 2 > 0, bits & 4 > 0))
            .filter(|it| it.0 != it.1 || it.2)
        {
            let name = format!("act {from} {to} {raises}");
            module.arcs.extend([
                Arc::new(ArcKind::Flow, value(from), &name),
                Arc::new(ArcKind::Flow, &name, value(to)),
            ]);
            module
                .arcs
                .extend(raises.then(|| Arc::new(ArcKind::Event, &name, EVENT_INPUT)));
            module.arcs.extend(
                (variant != Variant::Acting).then(|| Arc::new(ArcKind::Condition, "never", &name)),
            );
            module.transitions.push(Transition::new(name));
        }
        if variant == Variant::Waiting && module.rules.timing == Some(TimingRule::Earliest) {
            module.rules.timing = Some(TimingRule::Interval);
        }
    }
    Model::new(module, []).flatten(Rules::default()).unwrap()
}

impl OpenSystem {
    /// `input_starts` are the values that the condition input may start with.
    pub fn new(model: &ModuleType, input_starts: &[bool]) -> Self {
        let [net, acting, waiting] = [Variant::Refraining, Variant::Acting, Variant::Waiting]
            .map(|variant| spelt_out(model, variant, false));
        let acts = |step: &Step| step.fired.iter().any(|&id| net[id].name.starts_with("act"));
        let mut states = Vec::new();
        let mut numbers = HashMap::new();
        let mut number = |states: &mut Vec<State>, state: State| {
            let key: Vec<_> = net
                .places()
                .map(|(id, _)| (state.tokens(id), state.clock(id)))
                .collect();
            *numbers.entry(key).or_insert_with(|| {
                states.push(state);
                states.len() - 1
            })
        };
        let initial = input_starts
            .iter()
            .map(|&high| {
                number(
                    &mut states,
                    spelt_out(model, Variant::Refraining, high).initial_state(),
                )
            })
            .collect();
        let mut edges = Vec::new();
        while let Some(state) = states.get(edges.len()).cloned() {
            let mut steps = net.steps_from(&state, usize::MAX);
            if !model.ports.is_empty() {
                steps.retain(|step| step.delay == Time(0));
                if steps.is_empty() || model.rules.timing != Some(TimingRule::Earliest) {
                    steps.extend(
                        waiting
                            .steps_from(&state, usize::MAX)
                            .into_iter()
                            .filter(|step| step.fired.is_empty()),
                    );
                }
                steps.extend(
                    acting
                        .steps_from(&state, usize::MAX)
                        .into_iter()
                        .filter(acts),
                );
            }
            let edge = |step: Step| Edge {
                delay: step.delay,
                fired: step.fired.iter().map(|&id| net[id].name.clone()).collect(),
                by_environment: acts(&step),
                target: number(&mut states, step.state),
            };
            edges.push(steps.into_iter().map(edge).collect());
        }
        Self {
            net,
            states,
            initial,
            edges,
        }
    }
}
