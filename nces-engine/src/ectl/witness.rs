//! The run that shows why a formula has its value.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::labelling::{Graph, Limited, States, Subgraph, complement};
use super::syntax::{Atom, Logic, Quantifier, StateFormula, Temporal};
use crate::explore::StateId;
use crate::explore::paths::EdgeRef;
use crate::{Interval, Run, Time};

/// A run being built, operator by operator.
pub(super) struct Witness<'a> {
    graph: &'a Graph<'a>,
    edges: Vec<EdgeRef>,
    loop_start: Option<usize>,
    end: StateId,
}

/// A state with the time that has passed on the way to it, counted only as far as the interval can tell.
type Point = (StateId, Time);

/// The points found by a breadth-first search, each with its parent's index and the edge from there.
type Tree = Vec<(Point, usize, EdgeRef)>;

impl<'a> Witness<'a> {
    /// `None` if the value follows from all runs, so that no single one shows it.
    pub fn of(graph: &'a Graph<'a>, formula: &StateFormula, value: bool) -> Limited<Option<Run>> {
        let mut witness = Self {
            graph,
            edges: Vec::new(),
            loop_start: None,
            end: 0,
        };
        let shown = witness.show(formula, value)?;
        Ok(shown.then(|| {
            graph.space.found.run_along(
                &graph.space.net,
                witness.edges.into_iter(),
                witness.loop_start,
            )
        }))
    }

    /// Extends the run to show that `formula` has `value` at its end; false if no run can.
    fn show(&mut self, formula: &StateFormula, value: bool) -> Limited<bool> {
        match formula {
            Logic::Constant(_) | Logic::Atom(Atom::Compare(_)) => Ok(false),
            Logic::Not(inner) => self.show(inner, !value),
            Logic::And(parts) | Logic::Or(parts) | Logic::Equivalent(parts) => {
                for part in parts.iter().filter(|part| !part.is_predicate()) {
                    let own = self.graph.states(part)?[self.end as usize];
                    if (own == value || matches!(formula, Logic::Equivalent(_)))
                        && self.show(part, own)?
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Logic::Atom(Atom::Temporal(temporal))
                if value == (temporal.quantifier == Quantifier::Exists) =>
            {
                self.show_temporal(temporal, value).map(|()| true)
            }
            Logic::Atom(Atom::Temporal(_)) => Ok(false),
        }
    }

    fn show_temporal(&mut self, temporal: &Temporal, value: bool) -> Limited<()> {
        let (edges, goal) = (
            self.graph.subgraph(&temporal.steps),
            self.graph.states(&temporal.goal)?,
        );
        let interval = temporal.interval;
        let is_goal = |(state, time): Point| goal[state as usize] && interval.contains(time);
        let Some(meanwhile) = &temporal.meanwhile else {
            let decisive = self
                .steps(&edges, (self.end, Time(0)))
                .find(|&(_, point)| is_goal(point) == value);
            if let Some((edge, (target, _))) = decisive {
                self.edges.push(edge);
                self.end = target;
                if goal[target as usize] == value {
                    self.show(&temporal.goal, value)?;
                }
            }
            return Ok(());
        };
        let allowed = self.graph.states(meanwhile)?;
        if value {
            let (tree, found) = self.search(
                &edges,
                interval,
                |_| true,
                |(state, _)| allowed[state as usize],
                is_goal,
            )?;
            self.follow(&tree, found.unwrap_or(0));
            self.show(&temporal.goal, true)?;
        } else if self.miss_goal(&edges, interval, &complement(allowed.clone()), is_goal)?
            && !allowed[self.end as usize]
        {
            self.show(meanwhile, false)?;
        }
        Ok(())
    }

    /// A run that never meets the goal. True if it ends; false if it loops.
    fn miss_goal(
        &mut self,
        edges: &Subgraph<'_>,
        interval: Interval,
        broken: &States,
        is_goal: impl Fn(Point) -> bool,
    ) -> Limited<bool> {
        let fails = |(state, time): Point| {
            broken[state as usize]
                || interval.high.is_some_and(|high| time > high)
                || edges.from(state).next().is_none()
        };
        let (tree, dead_end) =
            self.search(edges, interval, |point| !is_goal(point), |_| true, fails)?;
        let index: FxHashMap<Point, usize> = tree
            .iter()
            .enumerate()
            .map(|(at, node)| (node.0, at))
            .collect();
        let mut region: DiGraph<(), ()> = DiGraph::new();
        tree.iter().for_each(|_| _ = region.add_node(()));
        for (at, &(point, ..)) in tree.iter().enumerate() {
            for &target in self
                .steps(edges, point)
                .filter_map(|(_, next)| index.get(&capped(next, interval)))
            {
                region.add_edge(NodeIndex::new(at), NodeIndex::new(target), ());
            }
        }
        let cycles = petgraph::algo::kosaraju_scc(&region);
        let cycles = cycles
            .iter()
            .filter(|nodes| nodes.len() > 1 || region.contains_edge(nodes[0], nodes[0]));
        let nearest = cycles.flatten().map(|node| node.index()).min();
        let (Some(entry), None) = (nearest, dead_end) else {
            self.follow(&tree, dead_end.unwrap_or(0));
            return Ok(true);
        };
        self.follow(&tree, entry);
        self.loop_start = Some(self.edges.len());
        let home = tree[entry].0;
        let back_home = |point| {
            self.steps(edges, point)
                .find(|&(_, next)| capped(next, interval) == home)
        };
        let inside = |point| index.contains_key(&point);
        let (round, last) = self.search_from(
            home,
            edges,
            interval,
            inside,
            |_| true,
            |point| back_home(point).is_some(),
        )?;
        let closing = last.and_then(|last| back_home(round[last].0));
        self.follow(&round, last.unwrap_or(0));
        self.edges.extend(closing.map(|(edge, _)| edge));
        self.end = home.0;
        Ok(false)
    }

    fn steps<'s>(
        &'s self,
        edges: &'s Subgraph<'_>,
        (source, time): Point,
    ) -> impl Iterator<Item = (EdgeRef, Point)> {
        self.graph
            .forward
            .of(source)
            .enumerate()
            .filter_map(move |(position, edge)| {
                edges
                    .keep(edge)
                    .map(|(target, delay)| (EdgeRef { source, position }, (target, time + delay)))
            })
    }

    fn search(
        &self,
        edges: &Subgraph<'_>,
        interval: Interval,
        enter: impl Fn(Point) -> bool,
        leave: impl Fn(Point) -> bool,
        sought: impl Fn(Point) -> bool,
    ) -> Limited<(Tree, Option<usize>)> {
        self.search_from((self.end, Time(0)), edges, interval, enter, leave, sought)
    }

    fn search_from(
        &self,
        start: Point,
        edges: &Subgraph<'_>,
        interval: Interval,
        enter: impl Fn(Point) -> bool,
        leave: impl Fn(Point) -> bool,
        sought: impl Fn(Point) -> bool,
    ) -> Limited<(Tree, Option<usize>)> {
        const BYTES_A_POINT: u64 = 160;
        let mut tree: Tree = vec![(
            start,
            0,
            EdgeRef {
                source: start.0,
                position: 0,
            },
        )];
        let mut seen = rustc_hash::FxHashSet::from_iter([start]);
        let mut at = 0;
        while let Some(&(point, ..)) = tree.get(at) {
            if sought(point) {
                return Ok((tree, Some(at)));
            }
            if at % 4096 == 0 {
                self.graph.limits.poll()?;
                if self
                    .graph
                    .limits
                    .max_memory
                    .is_some_and(|most| tree.len() as u64 * BYTES_A_POINT > most)
                {
                    return Err(crate::Limit::Memory);
                }
            }
            for (edge, next) in self.steps(edges, point).filter(|_| leave(point)) {
                let next = capped(next, interval);
                if enter(next) && seen.insert(next) {
                    tree.push((next, at, edge));
                }
            }
            at += 1;
        }
        Ok((tree, None))
    }

    fn follow(&mut self, tree: &Tree, mut at: usize) {
        self.end = tree[at].0.0;
        let known = self.edges.len();
        while at != 0 {
            self.edges.push(tree[at].2);
            at = tree[at].1;
        }
        self.edges[known..].reverse();
    }
}

fn capped((state, time): Point, interval: Interval) -> Point {
    (
        state,
        time.min(interval.high.map_or(interval.low, |high| high + Time(1))),
    )
}
