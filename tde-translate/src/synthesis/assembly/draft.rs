//! Gives a transition its arcs and its way of firing.

use nces_engine::module::{Arc, ArcKind, Firing, Mode, ModuleType, SignalKind};
use nces_engine::{Interval, Priority, Time, Tokens};

use super::{Assembly, Condition, Event, Flag, Node, NodeKind};

/// A transition whose arcs are being added. Its flow arcs stay within its module.
pub(crate) struct Draft<'a> {
    assembly: &'a mut Assembly,
    event: Event,
}

impl Assembly {
    /// Adds more arcs to a transition.
    pub fn edit(&mut self, event: Event) -> Draft<'_> {
        Draft {
            assembly: self,
            event,
        }
    }
}

impl Draft<'_> {
    fn module(&mut self) -> (&mut ModuleType, usize) {
        let entry = self.assembly.entry(self.event.0);
        if let Some(unit) = entry.unit
            && let NodeKind::Transition(index) = entry.kind
        {
            return (&mut self.assembly.members[unit.0].module, index);
        }
        unreachable!("only a transition is edited");
    }

    fn firing(&mut self) -> &mut Firing {
        let (module, index) = self.module();
        &mut module.transitions[index].firing
    }

    fn flow(mut self, from: Node, to: Node, weight: Tokens, interval: Interval) -> Self {
        let from = self.assembly.entry(from);
        let to = self.assembly.entry(to);
        debug_assert_eq!(from.unit, to.unit);

        let mut arc = Arc::new(ArcKind::Flow, &from.name, &to.name);
        arc.weight = weight;
        arc.interval = interval;
        self.module().0.arcs.push(arc);
        self
    }

    pub fn takes(self, place: Condition) -> Self {
        self.takes_after(place, Time(0))
    }

    /// Takes the token once it has lain there for `time`.
    pub fn takes_after(self, place: Condition, time: Time) -> Self {
        let transition = self.event.0;
        self.flow(place.0, transition, Tokens(1), Interval::at_least(time))
    }

    pub fn gives(self, place: Condition) -> Self {
        let transition = self.event.0;
        self.flow(transition, place.0, Tokens(1), Interval::default())
    }

    pub fn moves(self, from: Condition, to: Condition) -> Self {
        self.takes(from).gives(to)
    }

    pub fn moves_many(self, from: Condition, to: Condition, tokens: Tokens) -> Self {
        let transition = self.event.0;
        self.flow(from.0, transition, tokens, Interval::default())
            .flow(transition, to.0, tokens, Interval::default())
    }

    /// Fires only if the flag has the other value, and gives it this one.
    pub fn turns(self, flag: Flag, value: bool) -> Self {
        self.moves(flag.is(!value), flag.is(value))
    }

    /// Needs all of `conditions`.
    pub fn when(self, conditions: impl IntoIterator<Item = Condition>) -> Self {
        for condition in conditions {
            self.assembly
                .link(SignalKind::Condition, condition.0, self.event.0);
        }
        self
    }

    /// Needs one of `conditions`, of which there is at least one. It cannot be mixed with [`Draft::when`].
    pub fn when_any(mut self, conditions: Vec<Condition>) -> Self {
        if conditions.len() > 1 {
            self.firing().conditions = Mode::Or;
        }
        self.when(conditions)
    }

    /// Is forced by any of `events`.
    pub fn on(self, events: impl IntoIterator<Item = Event>) -> Self {
        for event in events {
            self.assembly.force(event, self.event);
        }
        self
    }

    /// Is forced by all of `events` together.
    pub fn on_all(mut self, events: impl IntoIterator<Item = Event>) -> Self {
        self.firing().events = Mode::And;
        self.on(events)
    }

    /// Fires by itself, before anything of a lower priority and before time passes.
    pub fn urgent(mut self, priority: Priority) -> Self {
        let firing = self.firing();
        firing.greedy = true;
        firing.priority = priority;
        self
    }

    pub fn done(self) -> Event {
        self.event
    }
}
