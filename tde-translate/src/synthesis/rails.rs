//! A circuit's gates as forced transitions.

use std::collections::{BTreeMap, HashMap};

use super::assembly::{Assembly, Event, Flag, Unit};
use super::circuit::{Bit, Circuit, Gate, StateBit};

/// Makes each of `outputs` fire with `clock` just when its bit is true. None of the bits is always false.
pub(super) fn wire(
    assembly: &mut Assembly,
    flags: &BTreeMap<StateBit, Flag>,
    circuit: &Circuit,
    unit: Unit,
    clock: Event,
    outputs: Vec<(Event, Bit)>,
) {
    Wiring {
        assembly,
        flags,
        circuit,
        unit,
        clock,
        rails: HashMap::new(),
        unwired: outputs,
    }
    .run();
}

struct Wiring<'a> {
    assembly: &'a mut Assembly,
    flags: &'a BTreeMap<StateBit, Flag>,
    circuit: &'a Circuit,
    unit: Unit,
    clock: Event,
    rails: HashMap<Bit, Event>,
    unwired: Vec<(Event, Bit)>,
}

impl Wiring<'_> {
    fn run(mut self) {
        while let Some((event, bit)) = self.unwired.pop() {
            // A negated AND is an OR of negations.
            let is_or = bit.is_negated() && matches!(self.circuit.gate(bit), Gate::And(..));
            let terms = self
                .factors(if is_or { !bit } else { bit })
                .into_iter()
                .map(|factor| if is_or { !factor } else { factor });
            let mut places = Vec::new();
            let mut gates = Vec::new();
            for term in terms.collect::<Vec<_>>() {
                match self.circuit.gate(term) {
                    Gate::State(state) => places.push(self.flags[&state].is(!term.is_negated())),
                    Gate::And(..) => gates.push(self.rail(term)),
                    Gate::False | Gate::Unknown(_) => debug_assert_eq!(term, Bit::TRUE),
                }
            }
            match (is_or, gates.is_empty(), places.is_empty()) {
                (false, true, _) => self.assembly.edit(event).on([self.clock]).when(places),
                (false, false, _) => self.assembly.edit(event).on_all(gates).when(places),
                (true, true, _) => self.assembly.edit(event).on([self.clock]).when_any(places),
                (true, false, true) => self.assembly.edit(event).on(gates),
                (true, false, false) => {
                    let any_place = self
                        .assembly
                        .transition(self.unit, "or")
                        .on([self.clock])
                        .when_any(places)
                        .done();
                    self.assembly.edit(event).on(gates).on([any_place])
                }
            };
        }
    }

    /// The bit as an AND of a few others.
    fn factors(&self, bit: Bit) -> Vec<Bit> {
        const MOST: usize = 20;
        let mut factors = Vec::new();
        let mut waiting = vec![bit];
        while let Some(bit) = waiting.pop() {
            match self.circuit.gate(bit) {
                Gate::And(a, b) if !bit.is_negated() && factors.len() + waiting.len() < MOST => {
                    waiting.extend([a, b])
                }
                _ => factors.push(bit),
            }
        }
        factors
    }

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
