//! What a step of a run shows on a module: its tokens, what has fired, and what can fire next.

use std::collections::BTreeSet;

use nces_engine::module::{ModuleType, SignalKind};
use nces_engine::{Net, TransitionId};
use tde_translate::Evidence;
use tde_translate::picture::{Item, Overlay};

use super::{Tab, Workbench};

impl Workbench {
    /// The run whose tokens are shown, and its step.
    fn moment(&self) -> Option<(&Evidence, usize)> {
        match self.tab {
            Tab::Edit => None,
            Tab::Result => self
                .checked
                .as_ref()
                .filter(|_| !self.is_changed())
                .map(|(evidence, step)| (&**evidence, *step)),
            Tab::Simulate | Tab::Explore => self
                .simulator
                .as_ref()
                .map(|simulator| (&simulator.evidence, simulator.run.cursor)),
        }
    }

    pub(super) fn is_true(&self, local: &str, kind: SignalKind) -> bool {
        let value = |(evidence, step): (&Evidence, usize)| {
            evidence
                .wave(&self.shown_part().full_name(local), kind)?
                .values
                .get(step)
                .copied()
        };
        self.moment()
            .and_then(value)
            .is_some_and(|value| value.0 != 0)
    }

    pub fn overlay(&self, module: &ModuleType) -> Overlay {
        let mut overlay = Overlay {
            selected: self.canvas.selected,
            hidden: self.canvas.hidden.clone(),
            ..Overlay::default()
        };
        let Some((evidence, step)) = self.moment() else {
            return overlay;
        };
        let Ok(subject) = &self.subject else {
            return overlay;
        };
        let net = subject.net();

        if let Some(state) = evidence.state(step)
            && state.has_places_of(net)
        {
            let part = self.shown_part();
            let places = module
                .places
                .iter()
                .filter_map(|place| net.place_named(&part.full_name(&place.name)));
            overlay.marking = places
                .map(|place| (state.tokens(place), state.clock(place)))
                .collect();
        }
        overlay.fired = self.items_of(module, net, evidence.fired(step));

        // A simulation goes on only from the end of its run.
        if let Some(simulator) = &self.simulator
            && self.tab != Tab::Result
            && step + 1 == evidence.trace.steps.len()
        {
            let moves = simulator.simulation.moves();
            let enabled = moves.flat_map(|(_, next)| next.fired.iter().copied());
            overlay.lit = self.items_of(module, net, enabled);
        }
        overlay.lit.extend(self.true_ports(module));
        overlay
    }

    /// Those of `transitions` that are in `module`, and its instances that hold others.
    fn items_of(
        &self,
        module: &ModuleType,
        net: &Net,
        transitions: impl IntoIterator<Item = TransitionId>,
    ) -> Vec<Item> {
        let part = self.shown_part();
        let names: BTreeSet<&str> = transitions
            .into_iter()
            .filter(|id| id.index() < net.transitions().len())
            .map(|id| net[id].name.as_str())
            .collect();

        let mut items = Vec::new();
        for (at, transition) in module.transitions.iter().enumerate() {
            if names.contains(part.full_name(&transition.name).as_str()) {
                items.push(Item::Transition(at));
            }
        }
        for (at, instance) in module.instances.iter().enumerate() {
            let prefix = part.full_name(&instance.name) + ".";
            if names.iter().any(|name| name.starts_with(&prefix)) {
                items.push(Item::Instance(at));
            }
        }
        items
    }

    /// The ports of `module` and of its instances that are true in the step that is shown.
    fn true_ports(&self, module: &ModuleType) -> Vec<Item> {
        let mut items = Vec::new();
        for (at, port) in module.ports.iter().enumerate() {
            if self.is_true(&port.name, port.kind) {
                items.push(Item::Port(at));
            }
        }

        for (instance, inner) in module.instances.iter().enumerate() {
            let Some(inner_type) = self.outline.model.type_named(&inner.type_name) else {
                continue;
            };
            for (at, port) in inner_type.ports.iter().enumerate() {
                if self.is_true(&format!("{}.{}", inner.name, port.name), port.kind) {
                    items.push(Item::Pin(instance, at));
                }
            }
        }
        items
    }
}
