//! The part of a signal generator that shows its signal as flags.

use nces_engine::{PlaceId, Tokens, TransitionId};

use super::environment::{Driven, Environment, inverted};
use super::judge::Judge;
use super::probes::Probes;
use crate::base::Value;
use crate::subject::{InputId, Sampling, Source, WordBit};
use crate::synthesis::assembly::{Assembly, Event, Flag, Unit};

/// What a signal generator is wired to.
pub(super) struct Surroundings<'a, 'n> {
    pub assembly: &'a mut Assembly,
    pub probes: &'a mut Probes<'n>,
    pub environment: &'a Environment,
    pub judge: &'a Judge,
}

/// A signal as the supervisor sees it.
pub(super) struct Observed {
    pub bits: Vec<Flag>,
    /// Occurs in each step in which the signal may move.
    pub moves: Option<Event>,
}

impl Surroundings<'_, '_> {
    /// Adds to `unit` what it needs to see the signal `name`.
    pub fn observe(&mut self, unit: Unit, name: &str, source: &Source) -> Observed {
        match source {
            Source::Fired(transitions, inputs) => self.event(unit, name, transitions, inputs),
            Source::Marked(place) => self.marking(unit, name, *place),
            Source::Input(input) => self.input(unit, name, *input),
            Source::InvertedInput(input) => {
                let Observed { bits, moves } = self.input(unit, name, *input);
                Observed {
                    bits: inverted(&bits),
                    moves,
                }
            }
            Source::Word(word) => self.word(unit, name, word),
            Source::Sampled(input, sampling) => self.sampled(unit, name, *input, sampling),
            Source::Tokens(_) => unreachable!("tokens are counted as so many markings"),
            Source::Missing => unreachable!("a lane is bound only to a signal that is in the net"),
        }
    }

    /// An event is remembered until its step has been judged.
    fn event(
        &mut self,
        unit: Unit,
        name: &str,
        transitions: &[TransitionId],
        inputs: &[InputId],
    ) -> Observed {
        let fired = self.probes.firing(self.assembly, transitions, name);
        let raised = inputs
            .iter()
            .filter_map(|input| self.environment.inputs[input.0].raise());
        let causes = fired.into_iter().chain(raised).collect();

        let seen = self
            .assembly
            .flag(unit, &format!("p_{name}_seen"), &format!("p_{name}_unseen"));
        self.assembly
            .transition(unit, "t_forget")
            .on([self.judge.clear])
            .turns(seen, false);
        let moves = self.relay(unit, name, causes);
        if let Some(moves) = moves {
            self.assembly.edit(moves).turns(seen, true);
        }

        Observed {
            bits: vec![seen],
            moves,
        }
    }

    /// No arc can test for an empty place. So a touch clears a copy, and sampling sets it again.
    fn marking(&mut self, unit: Unit, name: &str, place: Option<(PlaceId, Tokens)>) -> Observed {
        let copy = self
            .assembly
            .flag(unit, &format!("p_{name}_high"), &format!("p_{name}_low"));
        let bits = vec![copy];
        let Some((place, weight)) = place else {
            return Observed { bits, moves: None };
        };

        let marked = self.probes.marking(self.assembly, place, weight, name);
        self.assembly
            .transition(unit, "t_reads_high")
            .on([self.judge.sample])
            .when([marked])
            .turns(copy, true);

        let touched = self.probes.touching(self.assembly, &[place], name);
        let moves = self.relay(unit, name, touched.into_iter().collect());
        if let Some(moves) = moves {
            self.assembly
                .transition(unit, "t_forget")
                .on([moves])
                .turns(copy, false);
        }

        Observed { bits, moves }
    }

    fn input(&mut self, unit: Unit, name: &str, input: InputId) -> Observed {
        let Driven::Data(bits, changes) = self.environment.inputs[input.0].clone() else {
            unreachable!("an input with a lane is held as data")
        };
        let moves = self.relay(unit, name, changes);
        Observed { bits, moves }
    }

    /// The input is copied when the judge samples a step in which an event has carried it.
    fn sampled(&mut self, unit: Unit, name: &str, input: InputId, sampling: &Sampling) -> Observed {
        let Observed {
            bits: carried,
            moves,
        } = self.event(unit, name, &[], &sampling.events);
        let now = self.input(unit, &format!("{name}_input"), input).bits;

        let load = self.assembly.transition(unit, &format!("t_{name}_load"));
        let load = load.on([self.judge.sample]).when([carried[0].on]).done();
        Observed {
            bits: self.register(unit, name, &now, load, Some(sampling.initial)),
            moves,
        }
    }

    /// Flags that take the values of `from` when `load` fires. They start at `initial`, or else at 0.
    pub fn register(
        &mut self,
        unit: Unit,
        name: &str,
        from: &[Flag],
        load: Event,
        initial: Option<Value>,
    ) -> Vec<Flag> {
        let mut register = Vec::new();
        for (at, source) in from.iter().enumerate() {
            let starts_on = initial.is_some_and(|initial| initial.bit(at));
            let flag = Flag {
                on: self
                    .assembly
                    .place(unit, &format!("p_{name}_{at}"), Tokens(starts_on.into())),
                off: self.assembly.place(
                    unit,
                    &format!("p_not_{name}_{at}"),
                    Tokens((!starts_on).into()),
                ),
            };

            for value in [false, true] {
                let copy = self
                    .assembly
                    .transition(unit, &format!("t_{name}_{at}_{value}"));
                copy.on([load]).when([source.is(value)]).turns(flag, value);
            }
            register.push(flag);
        }
        register
    }

    fn word(&mut self, unit: Unit, name: &str, word: &[WordBit]) -> Observed {
        let mut constant = None;
        let mut places = Vec::new();
        let mut bits = Vec::new();
        for bit in word {
            match *bit {
                WordBit::Constant(value) => {
                    let never = *constant
                        .get_or_insert_with(|| self.assembly.flag(unit, "p_never", "p_always"));
                    bits.push(Flag {
                        on: never.is(!value),
                        off: never.is(value),
                    });
                }
                WordBit::Places(on, off) => {
                    places.push(on);
                    let on = self.probes.marking(self.assembly, on, Tokens(1), name);
                    let off = self.probes.marking(self.assembly, off, Tokens(1), name);
                    bits.push(Flag { on, off });
                }
            }
        }

        let touched = self.probes.touching(self.assembly, &places, name);
        let moves = self.relay(unit, name, touched.into_iter().collect());
        Observed { bits, moves }
    }

    /// A transition that any of `causes` forces; `None` if there are none.
    pub fn relay(&mut self, unit: Unit, name: &str, causes: Vec<Event>) -> Option<Event> {
        if causes.is_empty() {
            return None;
        }
        let relay = self.assembly.transition(unit, &format!("t_{name}_moves"));
        Some(relay.on(causes).done())
    }
}
