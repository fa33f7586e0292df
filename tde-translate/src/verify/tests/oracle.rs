//! The verdict of a diagram from the direct matcher alone, run over a whole state graph.

use std::collections::HashMap;

use nces_engine::module::SignalKind;
use nces_engine::{Time, Tokens};

use super::open_system::{Edge, OpenSystem};
use crate::base::Value;
use crate::diagram::expression::Aspect;
use crate::diagram::plan::Plan;
use crate::diagram::{Claim, Progress, Start};
use crate::verify::Verdict;
use crate::verify::matcher::{Occurrence, Status};

/// Beyond every bound of the random diagrams.
const LONG: Time = Time(6);

/// A state of the model with the open occurrence, if there is one.
type Node = (usize, Option<Occurrence>);

/// Where an edge leads: to a node, or to the end of its occurrence.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Node(usize),
    Over(Status),
}

pub struct Oracle<'a> {
    system: &'a OpenSystem,
    plan: &'a Plan,
    /// Whether the state after a tick is one in which an inevitable diagram starts.
    starts_after_ticks: bool,
    nodes: Vec<Node>,
    numbers: HashMap<Node, usize>,
    /// For each node: whether the environment acts, and where that leads.
    edges: Vec<Vec<(bool, Next)>>,
    roots: Vec<Next>,
}

impl<'a> Oracle<'a> {
    pub fn verdict(system: &'a OpenSystem, plan: &'a Plan, starts_after_ticks: bool) -> Verdict {
        let mut oracle = Self {
            system,
            plan,
            starts_after_ticks,
            nodes: Vec::new(),
            numbers: HashMap::new(),
            edges: Vec::new(),
            roots: Vec::new(),
        };
        for &state in &system.initial {
            let started = Occurrence::start_in_state(plan, &oracle.values(state, None));
            let roots = oracle.maybe_start(state, started);
            oracle.roots.extend(roots);
        }
        while let Some(node) = oracle.nodes.get(oracle.edges.len()).cloned() {
            let edges = oracle.expand(node);
            oracle.edges.push(edges);
        }
        oracle.decide()
    }

    fn one_at_a_time(&self) -> bool {
        self.plan.diagram.claim == Claim::Inevitable
    }

    fn values(&self, state: usize, edge: Option<&Edge>) -> Vec<Value> {
        let tokens = |name: &str| {
            self.system.states[state].tokens(self.system.net.place_named(name).unwrap())
        };
        let marked = |name: &str| tokens(name) > Tokens(0);
        let lanes = self
            .plan
            .diagram
            .lanes
            .iter()
            .map(|lane| match lane.kind() {
                SignalKind::Event => edge.is_some_and(|edge| edge.fired.contains(&lane.name)),
                SignalKind::Condition => lane.port_name().is_some_and(marked),
            });

        let mut values: Vec<Value> = lanes.map(Value::from).collect();
        for index in self.plan.readings_with_no_lane() {
            let (reading, _) = &self.plan.expressions.readings[index];
            values.push(match reading.aspect {
                Aspect::Tokens => Value(tokens(&reading.name).0.into()),
                _ => marked(&reading.name).into(),
            });
        }
        values
    }

    fn node(&mut self, state: usize, mut occurrence: Option<Occurrence>) -> Next {
        for age in occurrence
            .iter_mut()
            .flat_map(|occurrence| &mut occurrence.ages)
            .flatten()
        {
            *age = LONG.min(*age);
        }
        Next::Node(
            *self
                .numbers
                .entry((state, occurrence))
                .or_insert_with_key(|node| {
                    self.nodes.push(node.clone());
                    self.nodes.len() - 1
                }),
        )
    }

    fn after(&mut self, state: usize, occurrence: Occurrence, status: Status) -> Next {
        match status {
            Status::Open => self.node(state, Some(occurrence)),
            Status::Dropped(_) if self.one_at_a_time() => self.node(state, None),
            Status::Finished if self.one_at_a_time() => {
                // No edge leads there, but a later fault still leaves the check with no verdict.
                self.node(state, None);
                Next::Over(status)
            }
            over => Next::Over(over),
        }
    }

    fn maybe_start(&mut self, state: usize, started: Option<(Occurrence, Status)>) -> Vec<Next> {
        let mut next = Vec::from_iter(
            started.map(|(occurrence, status)| self.after(state, occurrence, status)),
        );
        let is_halted = matches!(next[..], [Next::Over(Status::Undefined(lane))] if self.plan.decides_start(lane));
        if next.is_empty() || !(self.one_at_a_time() || is_halted) {
            next.push(self.node(state, None));
        }
        next
    }

    fn start_on(&mut self, source: usize, edge: &Edge) -> Vec<Next> {
        let before = self.values(source, None);
        let after = self.values(edge.target, Some(edge));
        let is_state = !edge.fired.is_empty() || self.starts_after_ticks || !self.one_at_a_time();
        let started = Occurrence::start_in_step(self.plan, &before, &after)
            .or_else(|| Occurrence::start_in_state(self.plan, &after));
        self.maybe_start(
            edge.target,
            started.filter(|_| is_state && self.plan.diagram.start == Start::Whenever),
        )
    }

    fn expand(&mut self, (state, occurrence): Node) -> Vec<(bool, Next)> {
        let system = self.system;
        let mut edges = Vec::new();
        for edge in &system.edges[state] {
            let next = match occurrence
                .clone()
                .map(|mut occurrence| (occurrence.wait(self.plan, edge.delay).0, occurrence))
            {
                None => self.start_on(state, edge),
                Some((Status::Dropped(_), _)) if self.one_at_a_time() => self.start_on(state, edge),
                Some((Status::Open, mut occurrence)) => {
                    let status = occurrence.step(self.plan, &self.values(edge.target, Some(edge)));
                    vec![self.after(edge.target, occurrence, status)]
                }
                Some((over, _)) => vec![Next::Over(over)],
            };
            edges.extend(next.into_iter().map(|next| (edge.by_environment, next)));
        }
        // Time goes on in a deadlock.
        if let Some(mut occurrence) = occurrence.filter(|_| system.edges[state].is_empty()) {
            let status = occurrence.wait(self.plan, Time(1)).0;
            edges.push((false, self.after(state, occurrence, status)));
        }
        edges
    }

    /// The nodes from which all runs, or some run, along the `allowed` edges get to a goal.
    fn eventually(
        &self,
        all: bool,
        allowed: impl Fn(bool) -> bool,
        goal: impl Fn(Next) -> bool,
    ) -> Vec<bool> {
        let mut good: Vec<bool> = (0..self.nodes.len())
            .map(|node| goal(Next::Node(node)))
            .collect();
        loop {
            let before = good.clone();
            for (node, edges) in self.edges.iter().enumerate().rev() {
                let kept = edges.iter().filter(|(acts, _)| allowed(*acts));
                let results: Vec<bool> = kept
                    .map(|&(_, next)| goal(next) || matches!(next, Next::Node(node) if good[node]))
                    .collect();
                good[node] |= results.contains(&true) && !(all && results.contains(&false));
            }
            if good == before {
                return good;
            }
        }
    }

    fn decide(&self) -> Verdict {
        let all_next = || {
            self.roots
                .iter()
                .copied()
                .chain(self.edges.iter().flatten().map(|&(_, next)| next))
        };
        let open = |next: Next| {
            if let Next::Node(node) = next {
                self.nodes[node].1.as_ref()
            } else {
                None
            }
        };
        let finished = |next: Next| {
            next == Next::Over(Status::Finished) || open(next).is_some_and(Occurrence::is_complete)
        };
        let progress = self.plan.diagram.progress;
        let starves = |group| {
            let paid = |next: Next| {
                !open(next).is_some_and(|occurrence| occurrence.owes(self.plan, group))
            };
            progress != Progress::None
                && self
                    .eventually(progress == Progress::Must, |acts| !acts, paid)
                    .contains(&false)
        };

        // A run that decides the claim stands. Any other verdict needs expressions that have values.
        let is_violated = all_next().any(|next| matches!(next, Next::Over(Status::Violated(_))));
        let is_decided_by_a_run = match self.plan.diagram.claim {
            Claim::Forbidden | Claim::Possible => all_next().any(finished),
            _ => is_violated,
        };
        if !is_decided_by_a_run
            && all_next().any(|next| matches!(next, Next::Over(Status::Undefined(_))))
        {
            return Verdict::Unknown;
        }

        let holds = match self.plan.diagram.claim {
            Claim::Forbidden => !all_next().any(finished),
            Claim::Possible => all_next().any(finished),
            Claim::Inevitable => {
                let good = self.eventually(true, |_| true, finished);
                self.roots
                    .iter()
                    .all(|&root| finished(root) || matches!(root, Next::Node(node) if good[node]))
            }
            _ if is_violated || self.plan.groups.ids().any(starves) => false,
            _ if !all_next().any(finished) => return Verdict::Vacuous,
            _ => true,
        };
        if holds {
            Verdict::Holds
        } else {
            Verdict::Violated
        }
    }
}
