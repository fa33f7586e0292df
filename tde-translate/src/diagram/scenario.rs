//! Scenarios: the ways to put a diagram's exact changes in one order.

use std::cmp::Reverse;

use nces_engine::Result;
use petgraph::algo::toposort;
use petgraph::visit::{Dfs, EdgeFiltered, EdgeRef, Reversed, Walker};

use super::plan::{GroupId, Groups, Precedence};
use super::{ChangeRef, Diagram, Level, Operator, Order, Target};

/// How many orders may be tried for each scenario allowed, before the search gives up.
const TRIES_A_SCENARIO: usize = 50;

/// One order of all the groups that have an exact change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scenario {
    steps: Vec<Vec<ChangeRef>>,
}

impl Scenario {
    /// The exact changes, step by step.
    pub fn steps(&self) -> &[Vec<ChangeRef>] {
        &self.steps
    }

    /// `diagram`, with the operators added that leave only this scenario.
    pub fn apply(&self, diagram: &Diagram) -> Diagram {
        let order = |first: ChangeRef, operator, second: ChangeRef| {
            Order::new(
                diagram[first].id.clone(),
                operator,
                diagram[second].id.clone(),
            )
        };
        let groups = Groups::of(diagram);
        let mut fixed = diagram.clone();
        for step in &self.steps {
            let apart = step
                .windows(2)
                .filter(|pair| groups.group(pair[0]) != groups.group(pair[1]));
            fixed
                .orders
                .extend(apart.map(|pair| order(pair[0], Operator::With, pair[1])));
        }

        // `before-or-with` would leave two steps free to fall together.
        let groups = Groups::of(&fixed);
        for pair in self.steps.windows(2) {
            let first = pair[0][0];
            let second = pair[1][0];
            if !groups
                .leading_to(groups.group(second))
                .any(|(_, edge)| edge.from == groups.group(first) && !edge.or_with)
            {
                fixed.orders.push(order(first, Operator::Before, second));
            }
        }
        fixed
    }

    /// The scenario in short, such as `S2+ > (S1- = S2-)`.
    pub fn describe(&self, diagram: &Diagram) -> String {
        let change = |&at: &ChangeRef| {
            let lane = &diagram.lanes[at.lane];
            match (lane.levels()[at.index], diagram[at].to) {
                (Level::ZERO, Target::Level(Level::ONE)) => format!("{}+", lane.name),
                (Level::ONE, Target::Level(Level::ZERO)) => format!("{}-", lane.name),
                (_, Target::Level(Level::Value(value))) => format!("{}:{value}", lane.name),
                _ => lane.name.clone(),
            }
        };
        let step =
            |step: &Vec<ChangeRef>| match step.iter().map(change).collect::<Vec<_>>().as_slice() {
                [one] => one.clone(),
                several => format!("({})", several.join(" = ")),
            };
        if self.steps.is_empty() {
            "no exact change".into()
        } else {
            self.steps.iter().map(step).collect::<Vec<_>>().join(" > ")
        }
    }
}

impl Diagram {
    /// All scenarios, or `None` if there are more than `most`. Bounds that name parameters are
    /// taken at the first value of each.
    pub fn scenarios(&self, most: usize) -> Result<Option<Vec<Scenario>>> {
        self.validate()?;

        let instance = self.first_instance()?;
        let mut search = Search::new(&instance);
        let mut found = Vec::new();
        for _ in 0..most.saturating_add(1).saturating_mul(TRIES_A_SCENARIO) {
            if search.is_complete() && search.meets_bounds() {
                found.push(search.sequence());
            }
            if found.len() > most {
                break;
            }
            if !search.advance() {
                let scenarios = found.into_iter().map(|steps| search.scenario(steps));
                return Ok(Some(scenarios.collect()));
            }
        }
        Ok(None)
    }
}

/// A step being chosen: a non-empty subset of the groups that are ready.
/// A group stands in `ready` before those that it cannot happen without.
struct StepChoice {
    ready: Vec<GroupId>,
    taken: Vec<bool>,
}

impl StepChoice {
    fn chosen(&self) -> impl Iterator<Item = GroupId> {
        self.ready
            .iter()
            .zip(&self.taken)
            .filter(|(_, taken)| **taken)
            .map(|(&group, _)| group)
    }

    /// Counts on to the next subset in which each group `may_join` those that stand after it.
    fn next_subset(&mut self, may_join: impl Fn(GroupId, &Self) -> bool) -> bool {
        for at in 0..self.taken.len() {
            let was_taken = std::mem::take(&mut self.taken[at]);
            if !was_taken && may_join(self.ready[at], self) {
                self.taken[at] = true;
                return true;
            }
        }
        false
    }
}

/// What is ordered before a group.
struct Earlier {
    /// Whether anything must happen in an earlier step.
    any: bool,
    /// The nearest exact groups that must.
    exact: Vec<GroupId>,
    /// The exact groups that `before-or-with` also allows in the same step.
    loose: Vec<GroupId>,
}

/// Depth-first search over sequences of steps.
struct Search<'a> {
    diagram: &'a Diagram,
    groups: Groups,
    /// Each stands before its loose predecessors.
    exact: Vec<GroupId>,
    earlier: Vec<Earlier>,
    placed: Vec<bool>,
    steps: Vec<StepChoice>,
}

impl<'a> Search<'a> {
    fn new(diagram: &'a Diagram) -> Self {
        let groups = Groups::of(diagram);
        let is_exact: Vec<bool> = groups
            .members
            .iter()
            .map(|members| members.iter().any(|&at| groups.is_exact(diagram, at)))
            .collect();

        // To join two groups across an inexact one would be a cycle, even by `before-or-with`.
        let is_loose = |edge: &Precedence| edge.or_with && is_exact[edge.from.0];
        let graph = groups.graph();
        let earlier = groups.ids().map(|group| {
            let through_inexact = EdgeFiltered::from_fn(&graph, |edge| {
                let to = edge.target().index();
                !is_exact[to]
                    || (to == group.0 && !is_loose(&groups.precedences[edge.id().index()]))
            });
            let backwards = Reversed(&through_inexact);
            let found: Vec<_> = Dfs::new(backwards, group.0.into())
                .iter(backwards)
                .skip(1)
                .map(|node| GroupId(node.index()))
                .collect();
            Earlier {
                any: !found.is_empty(),
                exact: found
                    .into_iter()
                    .filter(|other| is_exact[other.0])
                    .collect(),
                loose: groups
                    .leading_to(group)
                    .filter(|(_, edge)| is_loose(edge))
                    .map(|(_, edge)| edge.from)
                    .collect(),
            }
        });

        let earlier: Vec<Earlier> = earlier.collect();

        // The longest chain of loose precedences that ends in each group.
        let mut depth = vec![0; earlier.len()];
        for node in toposort(&graph, None).expect("a feasible diagram has no cycle") {
            let through = earlier[node.index()]
                .loose
                .iter()
                .map(|other| depth[other.0] + 1);
            depth[node.index()] = through.max().unwrap_or(0);
        }
        let mut exact: Vec<GroupId> = groups.ids().filter(|group| is_exact[group.0]).collect();
        exact.sort_by_key(|group| Reverse(depth[group.0]));

        Self {
            diagram,
            exact,
            earlier,
            placed: vec![false; groups.members.len()],
            steps: Vec::new(),
            groups,
        }
    }

    fn is_complete(&self) -> bool {
        self.exact.iter().all(|group| self.placed[group.0])
    }

    /// The groups chosen so far, step by step.
    fn sequence(&self) -> Vec<Vec<GroupId>> {
        self.steps
            .iter()
            .map(|step| step.chosen().collect())
            .collect()
    }

    fn scenario(&self, steps: Vec<Vec<GroupId>>) -> Scenario {
        let changes = |step: Vec<GroupId>| {
            let members = step
                .into_iter()
                .flat_map(|group| self.groups.members[group.0].iter().copied());
            members
                .filter(|&at| self.groups.is_exact(self.diagram, at))
                .collect()
        };
        Scenario {
            steps: steps.into_iter().map(changes).collect(),
        }
    }

    /// Only a `max` can make an order infeasible that respects the operators.
    fn meets_bounds(&self) -> bool {
        if self.diagram.orders.iter().all(|order| order.max.is_none()) {
            return true;
        }
        let fixed = self.scenario(self.sequence()).apply(self.diagram);
        fixed.problems().is_empty()
    }

    /// The choice among the groups that are ready now, with none taken yet.
    fn next_step(&self) -> StepChoice {
        let is_placed = |group: &GroupId| self.placed[group.0];
        let is_ready = |group: &GroupId| {
            !is_placed(group) && self.earlier[group.0].exact.iter().all(is_placed)
        };
        let mut ready: Vec<GroupId> = self.exact.iter().copied().filter(is_ready).collect();

        if let Some(trigger) = self.groups.trigger
            && self.steps.is_empty()
        {
            // With the trigger last, the subsets that have it are the last to be counted.
            ready.retain(|&group| group != trigger && !self.earlier[group.0].any);
            ready.push(trigger);
        }

        StepChoice {
            taken: vec![false; ready.len()],
            ready,
        }
    }

    /// Whether the group may happen with those that `step` has taken so far.
    fn may_join(&self, group: GroupId, step: &StepChoice) -> bool {
        let is_there =
            |other: &GroupId| self.placed[other.0] || step.chosen().any(|it| it == *other);

        self.earlier[group.0].loose.iter().all(is_there)
            && !step.chosen().any(|other| self.are_apart(group, other))
    }

    fn are_apart(&self, a: GroupId, b: GroupId) -> bool {
        self.groups.aparts.iter().any(|&(_, first, second)| {
            let pair = (self.groups.group(first), self.groups.group(second));
            pair == (a, b) || pair == (b, a)
        })
    }

    /// Goes on to the next complete sequence; false after the last.
    fn advance(&mut self) -> bool {
        let mut retreat = self.is_complete();
        loop {
            if !retreat {
                self.steps.push(self.next_step());
            }
            let Some(mut step) = self.steps.pop() else {
                return false;
            };
            for group in step.chosen() {
                self.placed[group.0] = false;
            }

            let opens_with_trigger =
                self.steps.is_empty() && self.groups.trigger.is_some() && !retreat;
            retreat = match step.taken.last_mut().filter(|_| opens_with_trigger) {
                Some(trigger) => std::mem::replace(trigger, true),
                None => !step.next_subset(|group, step| self.may_join(group, step)),
            };
            if !retreat {
                for group in step.chosen() {
                    self.placed[group.0] = true;
                }
                self.steps.push(step);
                if self.is_complete() {
                    return true;
                }
            }
        }
    }
}
