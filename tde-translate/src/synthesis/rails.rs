//! A circuit's gates as forced transitions.

use std::collections::HashMap;
use std::hash::Hash;

use nces_engine::circuit::{Bit, Gate, Gates};

use super::assembly::{Assembly, Condition, Event, Flag, Unit};

/// Makes each of `outputs` fire with `clock` just when its bit is true. None of the bits is always false.
pub(crate) fn wire<L: Copy + Eq + Hash>(
    assembly: &mut Assembly,
    flag_of: &dyn Fn(L) -> Flag,
    circuit: &Gates<L>,
    unit: Unit,
    clock: Event,
    outputs: Vec<(Event, Bit)>,
) {
    Wiring {
        assembly,
        flag_of,
        circuit,
        unit,
        clock,
        rails: HashMap::new(),
        unwired: outputs,
    }
    .run();
}

struct Wiring<'a, L> {
    assembly: &'a mut Assembly,
    flag_of: &'a dyn Fn(L) -> Flag,
    circuit: &'a Gates<L>,
    unit: Unit,
    clock: Event,
    rails: HashMap<Bit, Event>,
    unwired: Vec<(Event, Bit)>,
}

impl<L: Copy + Eq + Hash> Wiring<'_, L> {
    fn run(mut self) {
        while let Some((event, bit)) = self.unwired.pop() {
            // A negated AND is an OR of negations.
            if bit.is_negated() && matches!(self.circuit.gate(bit), Gate::And(..)) {
                let terms = self.factors(!bit).into_iter().map(|factor| !factor);
                self.wire_or(event, terms.collect());
            } else {
                self.wire_and(event, self.factors(bit));
            }
        }
    }

    fn wire_and(&mut self, event: Event, terms: Vec<Bit>) {
        let (places, rails) = self.inputs(terms);

        // A rail fires only with the clock, so it can stand in for it.
        if rails.is_empty() {
            self.assembly.edit(event).on([self.clock]).when(places);
        } else {
            self.assembly.edit(event).on_all(rails).when(places);
        }
    }

    fn wire_or(&mut self, event: Event, terms: Vec<Bit>) {
        let (places, mut rails) = self.inputs(terms);
        if rails.is_empty() {
            self.assembly.edit(event).on([self.clock]).when_any(places);
            return;
        }

        // A transition needs both its events and its conditions, so the places get a rail of their own.
        if !places.is_empty() {
            let any_place = self
                .assembly
                .transition(self.unit, "or")
                .on([self.clock])
                .when_any(places)
                .done();
            rails.push(any_place);
        }
        self.assembly.edit(event).on(rails);
    }

    /// The places that show the leaves among `terms`, and the rails that carry the gates.
    fn inputs(&mut self, terms: Vec<Bit>) -> (Vec<Condition>, Vec<Event>) {
        let mut places = Vec::new();
        let mut rails = Vec::new();
        for term in terms {
            match self.circuit.gate(term) {
                Gate::Leaf(leaf) => places.push((self.flag_of)(leaf).is(!term.is_negated())),
                Gate::And(..) => rails.push(self.rail(term)),
                Gate::False => debug_assert_eq!(term, Bit::TRUE),
            }
        }
        (places, rails)
    }

    /// The bit as an AND of a few others.
    fn factors(&self, bit: Bit) -> Vec<Bit> {
        const MOST: usize = 20;
        let mut factors = Vec::new();
        let mut waiting = vec![bit];
        while let Some(bit) = waiting.pop() {
            match self.circuit.gate(bit) {
                Gate::And(a, b) if !bit.is_negated() && factors.len() + waiting.len() < MOST => {
                    waiting.extend([a, b]);
                }
                _ => factors.push(bit),
            }
        }
        factors
    }

    /// The transition that fires with the clock just when `bit` is true.
    fn rail(&mut self, bit: Bit) -> Event {
        *self.rails.entry(bit).or_insert_with(|| {
            let rail = self
                .assembly
                .transition(self.unit, if bit.is_negated() { "or" } else { "and" })
                .done();
            self.unwired.push((rail, bit));
            rail
        })
    }
}
