//! The reasons for which a diagram is refused.

mod expressions;

use std::collections::HashSet;

use nces_engine::{Error, Result};
use petgraph::algo::kosaraju_scc;

use super::phrase::{Tense, listed, motion};
use super::plan::{Groups, Precedence};
use super::{
    Bound, ChangeRef, Claim, Diagram, End, Operator, Order, Part, Phase, SignalKind, Start, Target,
};

/// Why a diagram cannot be checked, and the parts at fault.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The cause, with its place in the file.
    pub error: Error,
    /// The parts at fault. It is empty for the diagram's own settings.
    pub parts: Vec<Part>,
}

struct Survey<'a> {
    diagram: &'a Diagram,
    groups: Groups,
    problems: Vec<Problem>,
}

impl Diagram {
    /// Everything that makes the diagram malformed or infeasible.
    pub fn problems(&self) -> Vec<Problem> {
        self.problems_of_instances().unwrap_or_else(|error| {
            let orders =
                (0..self.orders.len()).filter(|&index| self.orders[index].names_parameters());
            vec![Problem {
                error,
                parts: orders.map(Part::Order).collect(),
            }]
        })
    }

    /// Those of the first choice of the parameters' values that has any.
    fn problems_of_instances(&self) -> Result<Vec<Problem>> {
        // Only a bound can make one choice differ from another.
        let bounds_vary = self.orders.iter().any(Order::names_parameters);

        for (number, instance) in self.instances()?.enumerate() {
            let instance = instance?;
            let mut problems = instance.surveyed();

            if let Some(choice) = self.choice_in(&instance).filter(|_| number > 0) {
                for Problem { error, .. } in &mut problems {
                    let told = error
                        .origin()
                        .error(format!("with {choice}, {}", error.message()));
                    *error = match error.help() {
                        Some(help) => told.with_help(help),
                        None => told,
                    };
                }
            }
            if !problems.is_empty() || !bounds_vary {
                return Ok(problems);
            }
        }
        Ok(Vec::new())
    }

    /// The problems of a diagram whose bounds have been worked out.
    fn surveyed(&self) -> Vec<Problem> {
        let mut survey = Survey {
            diagram: self,
            groups: Groups::of(self),
            problems: Vec::new(),
        };

        survey.lanes();
        survey.operators();
        survey.aparts();
        survey.bands();
        survey.nothing_before_trigger();
        survey.settings();
        if !survey.cycles() {
            survey.time_bounds();
            survey.expressions();
        }
        survey.problems
    }

    /// The first of its [problems](Self::problems), as an error.
    pub fn validate(&self) -> Result<()> {
        self.problems()
            .into_iter()
            .next()
            .map_or(Ok(()), |problem| Err(problem.error))
    }
}

impl Survey<'_> {
    fn report(&mut self, parts: Vec<Part>, message: String, help: &str) {
        let origin = parts
            .first()
            .map_or(&self.diagram.origin, |&part| self.diagram.origin_of(part));
        self.problems.push(Problem {
            error: origin.error(message).with_help(help),
            parts,
        });
    }

    fn name(&self, at: ChangeRef) -> String {
        let change = &self.diagram[at];
        let before = self.groups.levels[at.lane][at.index];
        format!(
            "`{}` ({})",
            change.id,
            motion(
                &self.diagram.lanes[at.lane].name,
                before,
                change.to,
                Tense::Present
            )
        )
    }

    fn lanes(&mut self) {
        let mut ids = HashSet::new();
        for (at, change) in self.diagram.changes() {
            let before = self.groups.levels[at.lane][at.index];
            let name = self.name(at);
            let part = vec![Part::Change(at)];
            let fits_lane = match change.to {
                Target::Level(level) => level.kind() == before.kind(),
                Target::Pulse(then) => [before, then.unwrap_or(before)]
                    .iter()
                    .all(|level| level.kind() == SignalKind::Event),
            };

            if !ids.insert(&change.id) {
                self.report(
                    part,
                    format!("two changes have the id `{}`", change.id),
                    "give each change its own id",
                );
            } else if !fits_lane {
                let help = "a condition has zero, one, an integer, stable or any; an event has noevent, maybe or always";
                self.report(
                    part,
                    format!("the change {name} does not suit the kind of its lane"),
                    help,
                );
            } else if change.to == Target::Level(before) {
                self.report(
                    part,
                    format!("the change {name} goes to {before}, which the lane already is"),
                    "remove it",
                );
            }
        }
    }

    fn operators(&mut self) {
        let diagram = self.diagram;
        let ids: HashSet<_> = diagram.changes().map(|(_, change)| &change.id).collect();
        for (index, order) in diagram.orders.iter().enumerate() {
            for id in [&order.first, &order.second]
                .into_iter()
                .filter(|id| !ids.contains(id))
            {
                let error = diagram
                    .origin_of(Part::Order(index))
                    .error(format!("no change has the id `{id}`"));
                let error =
                    error.suggesting(&id.0, diagram.changes().map(|(_, change)| &change.id.0));
                self.problems.push(Problem {
                    error,
                    parts: vec![Part::Order(index)],
                });
            }

            if order.operator != Operator::Before && order.is_timed() {
                let message = format!("`{}` cannot have time bounds", order.operator);
                self.report(
                    vec![Part::Order(index)],
                    message,
                    "only `before` has min and max",
                );
            }
        }
    }

    fn aparts(&mut self) {
        let diagram = self.diagram;
        for (index, first, second) in self.groups.aparts.clone() {
            let parts = vec![
                Part::Order(index),
                Part::Change(first),
                Part::Change(second),
            ];
            if self.groups.group(first) == self.groups.group(second) {
                let message = format!(
                    "{} and {} must be both together and apart",
                    self.name(first),
                    self.name(second)
                );
                self.report(parts, message, "remove one of the operators");
            } else if let Some(vague) = [first, second]
                .into_iter()
                .find(|&at| !self.groups.is_exact(diagram, at))
            {
                let message = format!(
                    "`apart` needs exact changes, and {} is not one",
                    self.name(vague)
                );
                self.report(parts, message, EXACT);
            }
        }
    }

    fn bands(&mut self) {
        let diagram = self.diagram;
        for (at, change) in diagram.changes() {
            let name = self.name(at);
            let part = vec![Part::Change(at)];
            match change.phase {
                Some(Phase::Pre) if at.index > 0 => {
                    self.report(
                        part,
                        format!("the trigger {name} is not the first change of its lane"),
                        "take it out of the precondition",
                    );
                }
                Some(Phase::Pre) if !self.groups.is_exact(diagram, at) => {
                    self.report(
                        part,
                        format!("the trigger {name} is not an exact change"),
                        EXACT,
                    );
                }
                Some(Phase::Pre) if diagram.start == Start::Initial => {
                    let message = format!(
                        "the diagram starts in the initial state, so {name} cannot be a trigger"
                    );
                    self.report(
                        part,
                        message,
                        "take it out of the precondition, or use start=\"whenever\"",
                    );
                }
                Some(Phase::Post) if at.index + 1 < diagram.lanes[at.lane].changes.len() => {
                    let message = format!(
                        "{name} is in the postcondition, but is not the last change of its lane"
                    );
                    self.report(part, message, "take it out of the postcondition");
                }
                _ => {}
            }
        }
    }

    fn nothing_before_trigger(&mut self) {
        let early = self
            .groups
            .precedences
            .iter()
            .filter(|edge| Some(edge.to) == self.groups.trigger && edge.from != edge.to);
        for edge in early.copied().collect::<Vec<_>>() {
            let first = self.name(edge.changes.0);
            let second = self.name(edge.changes.1);
            let message =
                format!("{first} is ordered before {second}, which happens with the trigger");
            self.report(
                parts_of(&[edge]),
                message,
                "nothing can come before the trigger",
            );
        }
    }

    fn settings(&mut self) {
        let Diagram { end, claim, .. } = self.diagram;
        if *end == End::Hold && !matches!(claim, Claim::Required | Claim::RequiredScenario) {
            let message = format!("end=\"hold\" has no meaning with claim=\"{claim}\"");
            self.report(
                Vec::new(),
                message,
                "only a required diagram can hold its final levels",
            );
        }
    }

    fn names_in(&self, edges: &[Precedence]) -> String {
        let mut changes: Vec<_> = edges
            .iter()
            .flat_map(|edge| [edge.changes.0, edge.changes.1])
            .collect();
        changes.sort();
        changes.dedup();
        listed(changes.into_iter().map(|at| self.name(at)))
    }

    /// Reports each cycle in the order of the groups, and tells whether there is one.
    fn cycles(&mut self) -> bool {
        let components = kosaraju_scc(&self.groups.graph());
        let mut component_of = vec![0; self.groups.members.len()];
        for (component, nodes) in components.iter().enumerate() {
            for node in nodes {
                component_of[node.index()] = component;
            }
        }

        let mut cycles = vec![Vec::new(); components.len()];
        for &edge in &self.groups.precedences {
            let component = component_of[edge.from.0];
            if component == component_of[edge.to.0] {
                cycles[component].push(edge);
            }
        }
        cycles.retain(|edges| !edges.is_empty());

        for edges in &cycles {
            let message = format!(
                "the order of {} is a cycle: a change would come before itself",
                self.names_in(edges)
            );
            self.report(
                parts_of(edges),
                message,
                "remove or reverse one of the operators",
            );
        }
        !cycles.is_empty()
    }

    /// The bounds are difference constraints, which contradict each other just when they form a cycle
    /// of negative length.
    fn time_bounds(&mut self) {
        let nanos = |bound: Bound| bound.duration().as_nanos() as i128;
        let mut constraints = Vec::new();
        for &edge in &self.groups.precedences {
            let order = edge.cause.order().map(|index| &self.diagram.orders[index]);
            let min = order.and_then(|order| order.min).map_or(0, nanos);
            constraints.push(Constraint {
                from: edge.to.0,
                to: edge.from.0,
                most: -min,
                edge,
            });
            if let Some(max) = order.and_then(|order| order.max) {
                constraints.push(Constraint {
                    from: edge.from.0,
                    to: edge.to.0,
                    most: nanos(max),
                    edge,
                });
            }
        }

        if let Some(edges) = negative_cycle(&constraints, self.groups.members.len()) {
            let message = format!(
                "the time bounds between {} cannot all be met",
                self.names_in(&edges)
            );
            self.report(parts_of(&edges), message, "raise a max, or lower a min");
        }
    }
}

/// The time of group `to`, less that of group `from`, is at most `most` nanoseconds.
struct Constraint {
    from: usize,
    to: usize,
    most: i128,
    edge: Precedence,
}

/// Bellman and Ford's algorithm, over `count` groups. Without a negative cycle the times settle
/// within `count` rounds.
fn negative_cycle(constraints: &[Constraint], count: usize) -> Option<Vec<Precedence>> {
    let mut time = vec![0_i128; count];
    let mut lowered_by = vec![0; count];
    let mut last_lowered = 0;
    for _ in 0..=count {
        let mut lowered = None;
        for (index, &Constraint { from, to, most, .. }) in constraints.iter().enumerate() {
            if time[from] + most < time[to] {
                time[to] = time[from] + most;
                lowered_by[to] = index;
                lowered = Some(to);
            }
        }
        last_lowered = lowered?;
    }

    // The group lowered last may only hang off the cycle, but `count` steps back lead into it.
    let cause = |group: usize| &constraints[lowered_by[group]];
    let start = (0..count).fold(last_lowered, |group, _| cause(group).from);
    let cycle = std::iter::successors(Some(start), |&group| {
        Some(cause(group).from).filter(|&next| next != start)
    });
    Some(cycle.take(count).map(|group| cause(group).edge).collect())
}

const EXACT: &str = "an exact change is a pulse, or goes from one value to another";

/// The operators come first, so that the error points at one.
fn parts_of(edges: &[Precedence]) -> Vec<Part> {
    let orders = edges.iter().filter_map(|edge| edge.cause.order());
    let changes = edges
        .iter()
        .flat_map(|edge| [edge.changes.0, edge.changes.1]);
    orders
        .map(Part::Order)
        .chain(changes.map(Part::Change))
        .collect()
}
