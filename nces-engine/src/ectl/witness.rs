//! The run that shows why a formula has its value.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::labelling::{Graph, Limited, States, Subgraph, complement};
use super::syntax::{Atom, Logic, Quantifier, StateFormula, Temporal};
use crate::explore::StateId;
use crate::explore::paths::EdgeRef;
use crate::explore::search::Space;
use crate::{Interval, Limit, Run, Time};

/// A run being built, operator by operator.
pub(super) struct Witness<'a> {
    graph: &'a Graph<'a>,
    edges: Vec<EdgeRef>,
    loop_start: Option<usize>,
    end: StateId,
}

/// A state with the time that has passed on the way to it, counted only as far as the interval can tell.
type Point = (StateId, Time);

/// A point found by a breadth-first search.
#[derive(Clone, Copy)]
struct Node {
    point: Point,
    /// The parent's index, and the edge from there. They mean nothing in the root, which comes first.
    parent: usize,
    edge: EdgeRef,
}

type Tree = Vec<Node>;

impl<'a> Witness<'a> {
    /// `None` if the value follows from all runs, so that no single one shows it.
    pub fn of(graph: &'a Graph<'a>, formula: &StateFormula, value: bool) -> Limited<Option<Run>> {
        let mut witness = Self {
            graph,
            edges: Vec::new(),
            loop_start: None,
            end: 0,
        };
        if !witness.show(formula, value)? {
            return Ok(None);
        }

        let Space { found, net, .. } = graph.space;
        Ok(Some(found.run_along(
            net,
            witness.edges.into_iter(),
            witness.loop_start,
        )))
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
            // One run shows that `E` holds, or that `A` fails.
            Logic::Atom(Atom::Temporal(temporal))
                if value == (temporal.quantifier == Quantifier::Exists) =>
            {
                self.show_temporal(temporal, value).map(|()| true)
            }
            Logic::Atom(Atom::Temporal(_)) => Ok(false),
        }
    }

    fn show_temporal(&mut self, temporal: &Temporal, value: bool) -> Limited<()> {
        let edges = self.graph.subgraph(&temporal.steps);
        let goal = self.graph.states(&temporal.goal)?;
        let interval = temporal.interval;
        let is_goal = |(state, time): Point| goal[state as usize] && interval.contains(time);

        // `X` is shown by one edge. `AX` may fail by its delay alone, and then no more is to be shown.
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

        // `E[ U ]` holds by a run to the goal, and `A[ U ]` fails by a run that misses it.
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
        if let Some(at) = dead_end {
            self.follow(&tree, at);
            return Ok(true);
        }

        // With no dead end the search was complete, and the goal is missed by going round for ever.
        let index: FxHashMap<Point, usize> = tree
            .iter()
            .enumerate()
            .map(|(at, node)| (node.point, at))
            .collect();
        let Some(entry) = self.nearest_on_cycle(edges, interval, &tree, &index) else {
            return Ok(true);
        };
        self.follow(&tree, entry);
        self.close_loop(edges, interval, tree[entry].point, |point| {
            index.contains_key(&point)
        })?;
        Ok(false)
    }

    /// The first node that lies on a cycle among the tree's points. `index` gives each one's node.
    fn nearest_on_cycle(
        &self,
        edges: &Subgraph<'_>,
        interval: Interval,
        tree: &Tree,
        index: &FxHashMap<Point, usize>,
    ) -> Option<usize> {
        let mut region: DiGraph<(), ()> = DiGraph::new();
        for _ in tree {
            region.add_node(());
        }
        for (at, node) in tree.iter().enumerate() {
            for (_, next) in self.steps(edges, node.point) {
                if let Some(&target) = index.get(&capped(next, interval)) {
                    region.add_edge(NodeIndex::new(at), NodeIndex::new(target), ());
                }
            }
        }

        let components = petgraph::algo::kosaraju_scc(&region);
        let cycles = components
            .iter()
            .filter(|nodes| nodes.len() > 1 || region.contains_edge(nodes[0], nodes[0]));
        cycles.flatten().map(|node| node.index()).min()
    }

    /// Adds a shortest loop from `home`, where the run now ends, through points that are `inside`.
    fn close_loop(
        &mut self,
        edges: &Subgraph<'_>,
        interval: Interval,
        home: Point,
        inside: impl Fn(Point) -> bool,
    ) -> Limited<()> {
        let back_home = |point| {
            self.steps(edges, point)
                .find(|&(_, next)| capped(next, interval) == home)
        };
        let leads_home = |point| back_home(point).is_some();
        let (round, last) =
            self.search_from(home, edges, interval, inside, |_| true, leads_home)?;
        let closing = last.and_then(|last| back_home(round[last].point));

        self.loop_start = Some(self.edges.len());
        self.follow(&round, last.unwrap_or(0));
        if let Some((edge, _)) = closing {
            self.edges.push(edge);
        }
        self.end = home.0;
        Ok(())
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

    /// Breadth first, into points that it may `enter` and on from those that it may `leave`.
    /// Gives the tree, and the first node that is `sought`.
    fn search_from(
        &self,
        start: Point,
        edges: &Subgraph<'_>,
        interval: Interval,
        enter: impl Fn(Point) -> bool,
        leave: impl Fn(Point) -> bool,
        sought: impl Fn(Point) -> bool,
    ) -> Limited<(Tree, Option<usize>)> {
        let no_edge = EdgeRef {
            source: start.0,
            position: 0,
        };
        let mut tree = vec![Node {
            point: start,
            parent: 0,
            edge: no_edge,
        }];
        let mut seen = FxHashSet::from_iter([start]);

        let mut at = 0;
        while let Some(&Node { point, .. }) = tree.get(at) {
            if sought(point) {
                return Ok((tree, Some(at)));
            }
            if at % 4096 == 0 {
                self.test_limits(tree.len())?;
            }

            if leave(point) {
                for (edge, next) in self.steps(edges, point) {
                    let next = capped(next, interval);
                    if enter(next) && seen.insert(next) {
                        tree.push(Node {
                            point: next,
                            parent: at,
                            edge,
                        });
                    }
                }
            }
            at += 1;
        }
        Ok((tree, None))
    }

    fn test_limits(&self, points: usize) -> Limited<()> {
        const BYTES_A_POINT: u64 = 160;
        let limits = self.graph.limits;

        limits.poll()?;
        if limits
            .max_memory
            .is_some_and(|most| points as u64 * BYTES_A_POINT > most)
        {
            return Err(Limit::Memory);
        }
        Ok(())
    }

    /// Extends the run by the path from the tree's root to the node `at`.
    fn follow(&mut self, tree: &Tree, mut at: usize) {
        self.end = tree[at].point.0;

        let known = self.edges.len();
        while at != 0 {
            self.edges.push(tree[at].edge);
            at = tree[at].parent;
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
