//! The module with one process a lane, one transition a group, and the places of the operators.

use nces_engine::Time;

use super::judge::{Judge, Priorities};
use super::signal_generator::SignalGenerator;
use crate::diagram::plan::{Cause, GroupId, Plan, Precedence};
use crate::diagram::{ChangeRef, Role};
use crate::synthesis::assembly::{Assembly, Condition, Event, Unit};

pub(super) struct EventGenerator {
    /// The transition of each group.
    pub happens: Vec<Event>,
    /// For each group: one of each inner list is marked once all that is ordered before it has happened.
    pub unblocked: Vec<Vec<Vec<Condition>>>,
    /// For each lane: the place before each change, and the one after the last.
    pub positions: Vec<Vec<Condition>>,
}

struct Builder<'a> {
    assembly: &'a mut Assembly,
    unit: Unit,
    judge: &'a Judge,
}

impl Builder<'_> {
    /// A timer that reports a breach once `due` has been marked for longer than `max`. It comes with
    /// whether that is a violation, by which timers are ranked.
    fn deadline(
        &mut self,
        plan: &Plan,
        name: &str,
        edge: &Precedence,
        due: Condition,
        max: Time,
    ) -> (bool, Event) {
        let role = plan.deadline_role(edge.to);
        let late = self
            .assembly
            .transition(self.unit, &format!("t_{name}_max"));
        let late = late.takes_after(due, max + Time(1)).done();
        self.assembly.force(late, self.judge.breach(role));
        (role != Role::If, late)
    }

    /// A place that is emptied, into `home` if there is one, when the occurrence ends.
    fn place(&mut self, name: &str, home: Option<Condition>) -> Condition {
        let place = self.assembly.empty_place(self.unit, &format!("p_{name}"));
        let reset = self
            .assembly
            .transition(self.unit, &format!("t_reset_{name}"))
            .on([self.judge.reset])
            .takes(place);
        if let Some(home) = home {
            reset.gives(home);
        }
        place
    }
}

impl EventGenerator {
    pub fn build(
        assembly: &mut Assembly,
        judge: &Judge,
        plan: &Plan,
        signals: &[SignalGenerator],
        priorities: &mut Priorities,
    ) -> Self {
        let unit = assembly.unit(
            "EventGenerator",
            "One process for each lane, joined by the places of the operators.",
        );
        let mut builder = Builder {
            assembly,
            unit,
            judge,
        };

        let start = builder
            .assembly
            .transition(unit, "t_start")
            .on([judge.begin])
            .done();
        let mut positions = Vec::new();
        for lane in &plan.diagram.lanes {
            let not_started = builder
                .assembly
                .marked_place(unit, &format!("p_notstart_{}", lane.name));
            let places: Vec<_> = (0..=lane.changes.len())
                .map(|at| builder.place(&format!("{}_{at}", lane.name), Some(not_started)))
                .collect();
            builder.assembly.edit(start).moves(not_started, places[0]);
            positions.push(places);
        }

        let mut generator = Self {
            happens: Vec::new(),
            unblocked: Vec::new(),
            positions,
        };
        for group in plan.groups.ids() {
            generator.add_group(&mut builder, plan, signals, group);
        }
        generator.add_operators(&mut builder, plan, priorities);
        generator
    }

    fn add_group(
        &mut self,
        builder: &mut Builder<'_>,
        plan: &Plan,
        signals: &[SignalGenerator],
        group: GroupId,
    ) {
        let members = &plan.groups.members[group.0];
        let ids: Vec<&str> = members
            .iter()
            .map(|&at| plan.diagram[at].id.0.as_str())
            .collect();
        let seen = plan.locators[group.0]
            .iter()
            .flat_map(|&(at, value)| signals[at.lane].is(value));

        let mut happens = builder
            .assembly
            .transition(builder.unit, &format!("t_{}", ids.join("_")))
            .on([builder.judge.advance])
            .when(seen);
        for at in members {
            happens = happens.moves(
                self.positions[at.lane][at.index],
                self.positions[at.lane][at.index + 1],
            );
        }
        self.happens.push(happens.done());

        self.unblocked.push(
            members
                .iter()
                .map(|at| vec![self.positions[at.lane][at.index]])
                .collect(),
        );
    }

    fn add_operators(
        &mut self,
        builder: &mut Builder<'_>,
        plan: &Plan,
        priorities: &mut Priorities,
    ) {
        let mut deadlines = Vec::new();
        let mut minimums = Vec::new();
        for (edge, &(min, max)) in plan.groups.precedences.iter().zip(&plan.bounds) {
            // The order within a lane is kept by the lane's own places.
            let mut enables = self.happens[edge.from.0];
            if edge.cause != Cause::Lane {
                let name = operator_name(plan, edge.changes.0, "before", edge.changes.1);
                if edge.or_with {
                    let due = self.add_loose_precedence(builder, &name, edge);
                    if let Some(max) = max {
                        deadlines.push(builder.deadline(plan, &name, edge, due, max));
                    }
                } else if let Some(timer) = self.add_precedence(builder, &name, edge, min) {
                    enables = timer;
                    minimums.push(timer);
                }
                if let Some(max) = max.filter(|_| !edge.or_with) {
                    let due = builder.place(&format!("{name}_due"), None);
                    builder.assembly.edit(self.happens[edge.from.0]).gives(due);
                    builder.assembly.edit(self.happens[edge.to.0]).takes(due);
                    deadlines.push(builder.deadline(plan, &name, edge, due, max));
                }
            }
            if plan.can_happen_idle(edge.to) {
                builder.assembly.force(enables, builder.judge.unsettle);
            }
        }

        // Of timers that run out together, a drop comes first, then a violation, then settling.
        deadlines.sort();
        for timer in deadlines.into_iter().map(|(_, late)| late).chain(minimums) {
            builder.assembly.edit(timer).urgent(priorities.next());
        }

        for &(_, first, second) in &plan.groups.aparts {
            let both = [first, second].map(|at| self.happens[plan.groups.group(at).0]);
            let name = operator_name(plan, first, "apart", second);
            let clash = builder
                .assembly
                .transition(builder.unit, &format!("t_{name}"))
                .on_all(both)
                .done();
            let breach = builder.judge.breach(plan.apart_role(first, second));
            builder.assembly.force(clash, breach);
        }
    }

    /// Passes a token from the earlier group to the later. If it must wait for `min`, gives its timer.
    fn add_precedence(
        &mut self,
        builder: &mut Builder<'_>,
        name: &str,
        edge: &Precedence,
        min: Time,
    ) -> Option<Event> {
        let first = self.happens[edge.from.0];
        let second = self.happens[edge.to.0];

        let ready = builder.place(name, None);
        builder.assembly.edit(second).takes(ready);
        if min == Time(0) {
            builder.assembly.edit(first).gives(ready);
            self.unblocked[edge.to.0].push(vec![ready]);
            return None;
        }

        let early = builder.place(&format!("{name}_early"), None);
        let timer = builder
            .assembly
            .transition(builder.unit, &format!("t_{name}_min"))
            .takes_after(early, min)
            .gives(ready)
            .done();
        builder.assembly.edit(first).gives(early);
        self.unblocked[edge.to.0].push(vec![ready, early]);
        Some(timer)
    }

    /// Lets the later group happen after the earlier, or with it. Gives a place that is
    /// marked between the two.
    fn add_loose_precedence(
        &mut self,
        builder: &mut Builder<'_>,
        name: &str,
        edge: &Precedence,
    ) -> Condition {
        let first = self.happens[edge.from.0];
        let second = self.happens[edge.to.0];
        let unit = builder.unit;

        // A token cannot be taken in the step that gives it. So the later group only reads it, or is
        // forced by the earlier itself.
        let ready = builder.place(name, None);
        builder.assembly.edit(first).gives(ready);
        let earlier = builder
            .assembly
            .transition(unit, &format!("t_{name}_earlier"));
        let earlier = earlier.on([builder.judge.advance]).when([ready]).done();
        let allowed = builder
            .assembly
            .transition(unit, &format!("t_{name}"))
            .on([earlier, first])
            .done();
        builder.assembly.edit(second).on_all([allowed]);
        self.unblocked[edge.to.0].push(vec![ready]);

        // The tokens go in the judge's next stage, before any time can pass.
        let met = builder.place(&format!("{name}_met"), None);
        builder.assembly.edit(second).gives(met);
        let tidy = builder.assembly.transition(unit, &format!("t_{name}_done"));
        tidy.on([builder.judge.compare]).takes(ready).takes(met);
        ready
    }
}

fn operator_name(plan: &Plan, first: ChangeRef, word: &str, second: ChangeRef) -> String {
    format!(
        "{}_{word}_{}",
        plan.diagram[first].id, plan.diagram[second].id
    )
}
