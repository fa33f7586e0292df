//! The module that computes the expression lanes, and holds the values that they capture.
//!
//! The judge lets it compute after it has sampled a step, and before it matches that step.

use std::collections::BTreeMap;

use nces_engine::circuit::{Bit, Gates, Word, constant_word};
use nces_engine::{PlaceId, Tokens};

use super::judge::Evaluation;
use super::observation::{Observed, Surroundings};
use crate::diagram::expression::{Moment, Operand};
use crate::diagram::plan::Plan;
use crate::diagram::{ChangeRef, Claim, Role};
use crate::subject::Source;
use crate::synthesis::assembly::{Event, Flag, Unit};
use crate::synthesis::{compute, wire};

/// A reading as the supervisor sees it.
struct Seen {
    flags: Vec<Flag>,
    /// Whether flag `k` says "more than `k` tokens". Else the flags are the bits of the value.
    counts_tokens: bool,
}

pub(super) struct ExpressionLanes {
    unit: Unit,
    evaluation: Evaluation,
    gates: Gates<Flag>,
    /// For each change that captures values: the transition that is to be forced when it happens, and
    /// whether it has.
    captures: BTreeMap<ChangeRef, (Event, Flag)>,
    /// Whether a step has been judged, so that there is a value before this one.
    has_past: Option<Flag>,
}

impl ExpressionLanes {
    pub fn new(around: &mut Surroundings<'_, '_>, evaluation: Evaluation) -> Self {
        let comment = "Computes the expression lanes, and holds the values that they capture.";
        let unit = around.assembly.unit("Expressions", comment);
        Self {
            unit,
            evaluation,
            gates: Gates::default(),
            captures: BTreeMap::new(),
            has_past: None,
        }
    }

    /// Gives the flags of each expression lane. `sources` are those of the plan's readings.
    pub fn build(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        plan: &Plan,
        sources: &[Source],
        most_tokens: Tokens,
    ) -> BTreeMap<usize, Observed> {
        let mut readings = Vec::new();
        for ((reading, _), source) in plan.expressions.readings.iter().zip(sources) {
            readings.push(self.see(around, &reading.to_string(), source, most_tokens));
        }

        let mut operands = Vec::new();
        for (index, operand) in plan.expressions.operands.iter().enumerate() {
            let seen = &readings[operand.reading];
            let bits = self.operand(around, plan, operand, &seen.flags);
            let width = plan.expressions.sort_of(index).width().bits as usize;
            operands.push(if seen.counts_tokens {
                self.count(&bits, width)
            } else {
                bits
            });
        }

        let mut lanes = BTreeMap::new();
        let mut outputs = Vec::new();
        for (lane, expression) in plan.expressions.iter() {
            let levels = plan.groups.levels[lane]
                .iter()
                .filter_map(|level| level.value());
            let computed = compute(
                &mut self.gates,
                expression,
                &plan.expressions,
                &operands,
                levels,
            );

            let name = &plan.diagram.lanes[lane].name;
            lanes.insert(lane, self.hold(around, name, &computed.word, &mut outputs));
            if computed.is_undefined != Bit::FALSE {
                let undefined = self.hold(
                    around,
                    &format!("{name}_undefined"),
                    &[computed.is_undefined],
                    &mut outputs,
                );
                self.report_undefined(around, plan, lane, undefined.bits[0]);
            }
        }

        wire(
            around.assembly,
            &|flag| flag,
            &self.gates,
            self.unit,
            self.evaluation.evaluate,
            outputs,
        );
        lanes
    }

    /// The transitions that must fire with a change.
    pub fn captures(&self) -> impl Iterator<Item = (ChangeRef, Event)> {
        self.captures
            .iter()
            .map(|(&change, &(capture, _))| (change, capture))
    }

    fn see(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        name: &str,
        source: &Source,
        most_tokens: Tokens,
    ) -> Seen {
        if let Source::Tokens(place) = *source {
            return Seen {
                flags: self.see_tokens(around, name, place, most_tokens),
                counts_tokens: true,
            };
        }

        let Observed { bits, moves } = around.observe(self.unit, name, source);
        around.assembly.edit(around.judge.wake).on(moves);
        Seen {
            flags: bits,
            counts_tokens: false,
        }
    }

    /// An arc can only test for at least so many tokens. So there is a flag for each count, and one
    /// token more than they can tell is a fault.
    fn see_tokens(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        name: &str,
        place: PlaceId,
        most: Tokens,
    ) -> Vec<Flag> {
        let mut flags = Vec::new();
        for count in 1..=most.0 + 1 {
            let source = Source::Marked(Some((place, Tokens(count))));
            let Observed { bits, moves } =
                around.observe(self.unit, &format!("{name}_{count}"), &source);
            around.assembly.edit(around.judge.wake).on(moves);
            flags.extend(bits);
        }

        let too_many = flags.pop().map(|flag| flag.on);
        let overflow = around.assembly.transition(self.unit, "t_too_many_tokens");
        let overflow = overflow
            .on([self.evaluation.evaluate])
            .when(too_many)
            .done();
        around
            .assembly
            .force(overflow, self.evaluation.too_many_tokens.cause);
        flags
    }

    /// The number of those bits that are true. They are all true up to some point.
    fn count(&mut self, more_than: &[Bit], width: usize) -> Word {
        let mut count = constant_word(0, width);
        for (&is_more, number) in more_than.iter().zip(1..) {
            count = self
                .gates
                .choose_word(is_more, &constant_word(number, width), &count);
        }
        count
    }

    fn operand(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        plan: &Plan,
        operand: &Operand,
        now: &[Flag],
    ) -> Word {
        let current: Word = now.iter().map(|&flag| self.gates.leaf(flag)).collect();
        let Some(change) = operand.moment.change() else {
            return current;
        };

        let (capture, is_captured) = self.capture(around, plan, change);
        let judge = around.judge;
        let name = format!(
            "{}_{}",
            plan.expressions.readings[operand.reading].0, plan.diagram[change].id
        );

        let (register, is_held) = if matches!(operand.moment, Moment::At(_)) {
            let register = around.register(self.unit, &name, now, capture, None);
            // What a finished occurrence has captured would only tell equal states apart.
            for &flag in &register {
                around
                    .assembly
                    .transition(self.unit, "t_forget")
                    .on([judge.reset])
                    .turns(flag, false);
            }
            (register, is_captured)
        } else {
            // It follows the signal one step behind, and stops at the change.
            let follow = around.assembly.transition(self.unit, "t_follow");
            let follow = follow.on([judge.clear]).when([is_captured.off]).done();
            self.settle_after_each_step(around, is_captured);
            let load = around
                .assembly
                .transition(self.unit, "t_load")
                .on([follow, judge.reset])
                .done();
            (
                around.register(self.unit, &name, now, load, None),
                self.has_past(around),
            )
        };

        let held: Word = register.iter().map(|&flag| self.gates.leaf(flag)).collect();
        let is_held = self.gates.leaf(is_held);
        self.gates.choose_word(is_held, &held, &current)
    }

    /// Until its change has happened, `BEFORE` reads other values in an idle step than in the step
    /// that led there. So that idle step must be matched too.
    fn settle_after_each_step(&self, around: &mut Surroundings<'_, '_>, is_captured: Flag) {
        let judge = around.judge;
        let stepped = around
            .assembly
            .transition(self.unit, "t_stepped")
            .on([judge.wake])
            .when([judge.watching, is_captured.off])
            .done();

        around.assembly.force(stepped, judge.unsettle);
        around.assembly.force(judge.begin, judge.unsettle);
    }

    fn capture(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        plan: &Plan,
        change: ChangeRef,
    ) -> (Event, Flag) {
        *self.captures.entry(change).or_insert_with(|| {
            let id = &plan.diagram[change].id;
            let is_captured = around.assembly.flag(
                self.unit,
                &format!("p_{id}_captured"),
                &format!("p_{id}_awaited"),
            );
            around
                .assembly
                .transition(self.unit, "t_release")
                .on([around.judge.reset])
                .turns(is_captured, false);

            let capture = around
                .assembly
                .transition(self.unit, &format!("t_capture_{id}"));
            (capture.turns(is_captured, true).done(), is_captured)
        })
    }

    fn has_past(&mut self, around: &mut Surroundings<'_, '_>) -> Flag {
        *self.has_past.get_or_insert_with(|| {
            let flag = around
                .assembly
                .flag(self.unit, "p_has_past", "p_first_state");
            around
                .assembly
                .transition(self.unit, "t_first_judged")
                .on([around.judge.clear])
                .turns(flag, true);
            flag
        })
    }

    /// Flags that take the value of `word` each time that the judge evaluates.
    fn hold(
        &self,
        around: &mut Surroundings<'_, '_>,
        name: &str,
        word: &[Bit],
        outputs: &mut Vec<(Event, Bit)>,
    ) -> Observed {
        let mut bits = Vec::new();
        let mut changes = Vec::new();

        for (at, &bit) in word.iter().enumerate() {
            let flag = around.assembly.flag(
                self.unit,
                &format!("p_{name}_{at}"),
                &format!("p_not_{name}_{at}"),
            );
            for (value, when) in [(true, bit), (false, !bit)]
                .into_iter()
                .filter(|(_, when)| *when != Bit::FALSE)
            {
                let change = around
                    .assembly
                    .transition(self.unit, &format!("t_{name}_{at}_{value}"));
                let change = change.turns(flag, value).done();
                outputs.push((change, when));
                changes.push(change);
            }
            bits.push(flag);
        }
        Observed {
            bits,
            moves: around.relay(self.unit, name, changes),
        }
    }

    /// The rules are those of the direct matcher.
    fn report_undefined(
        &self,
        around: &mut Surroundings<'_, '_>,
        plan: &Plan,
        lane: usize,
        undefined: Flag,
    ) {
        let judge = around.judge;
        let can_be_excused =
            plan.roles[lane] == Role::Then && plan.diagram.claim == Claim::Required;
        let (moment, effect) = if plan.decides_start(lane) {
            (judge.clear, self.evaluation.undefined.cause)
        } else if can_be_excused {
            (judge.compare, self.evaluation.suspect)
        } else {
            (judge.compare, self.evaluation.undefined.cause)
        };

        let report = around
            .assembly
            .transition(self.unit, "t_undefined")
            .on([moment])
            .when([undefined.on])
            .done();
        around.assembly.force(report, effect);
    }
}
