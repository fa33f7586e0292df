//! Decides formulas, with as little of the state graph as they need.

use std::cell::{Cell, OnceCell};
use std::ops::ControlFlow;

use super::Formula;
use super::labelling::Graph;
use super::syntax::{Atom, StateFormula, Term};
use super::witness::Witness;
use crate::explore::StateId;
use crate::explore::edges::Adjacency;
use crate::explore::findings::Ending;
use crate::explore::search::{Needs, Space};
use crate::step::Layout;
use crate::{Limit, Limits, Net, PlaceId, Run, Time, Tokens, TransitionId};

/// Checks formulas on one net, and keeps the state graph for the next question.
///
/// `AG p` and `EF p` are decided during the search, and need no edges.
pub struct Checker<'n> {
    net: &'n Net,
    limits: Limits,
    searched: Option<Searched<'n>>,
}

struct Searched<'n> {
    space: Space<'n>,
    backward: OnceCell<Adjacency>,
    /// The last formula decided, since its witness is mostly asked for next.
    decided: Cell<Option<(StateFormula, bool)>>,
    /// The predicates that the search looked for, with the first state that satisfies each.
    sought: Vec<(StateFormula, Option<StateId>)>,
}

impl<'n> Checker<'n> {
    /// A checker that has not searched yet.
    pub fn new(net: &'n Net, limits: &Limits) -> Self {
        let max_memory = limits.max_memory.or_else(|| Some(Limits::default_memory()));
        Self {
            net,
            limits: Limits {
                max_memory,
                ..limits.clone()
            },
            searched: None,
        }
    }

    /// Searches once for all of `formulas`. Without it, [`Checker::check`] may search again for each.
    ///
    /// The search ends early when all are decided, or when a state decides `decisive`, an `AG p` or `EF p`.
    pub fn prepare<'f>(
        &mut self,
        formulas: impl IntoIterator<Item = &'f Formula>,
        decisive: Option<&'f Formula>,
    ) {
        // The old graph is freed before the new one is built.
        self.searched = None;

        let mut trees: Vec<&StateFormula> = Vec::new();
        if let Some(formula) = decisive {
            trees.push(&formula.tree);
        }
        trees.extend(formulas.into_iter().map(|formula| &formula.tree));

        // Any formula but `AG p` and `EF p` needs the whole graph.
        let mut sought: Vec<_> = trees
            .iter()
            .filter_map(|tree| Some((tree.as_search()?.0.clone(), None)))
            .collect();
        let needs_graph = sought.len() < trees.len();
        let named = || {
            trees
                .iter()
                .flat_map(|tree| named_transitions(tree))
                .collect()
        };
        let needs = Needs {
            edges: needs_graph.then(named),
            clocks: self.clock_caps(&trees),
        };

        let first_decides = decisive.is_some_and(|formula| formula.tree.as_search().is_some());
        let is_watching = !sought.is_empty();
        let mut watch = |id, layout: &Layout, state: &[u64]| {
            let mut has_news = false;
            for (predicate, found) in &mut sought {
                if found.is_none() && predicate.holds_in(layout, state) {
                    *found = Some(id);
                    has_news = true;
                }
            }
            if !has_news {
                return ControlFlow::Continue(());
            }

            let is_decided = first_decides && sought[0].1.is_some();
            let has_found_all = sought.iter().all(|(_, found)| found.is_some());
            if is_decided || has_found_all && !needs_graph {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };

        let space = Space::search(
            self.net,
            &needs,
            &self.limits,
            is_watching.then_some(&mut watch),
        );
        self.searched = Some(Searched {
            space,
            backward: OnceCell::new(),
            decided: Cell::new(None),
            sought,
        });
    }

    /// How far each clock must count for the formulas to be decided exactly.
    fn clock_caps(&self, trees: &[&StateFormula]) -> Vec<(PlaceId, Time)> {
        const NO_CAP: Time = Time(1 << 62);

        let bounds: OnceCell<Vec<Tokens>> = OnceCell::new();
        let most = |term: &Term| match *term {
            Term::Number(number) => Time(number),
            Term::Infinity => Time(0),
            Term::Clock(_) => NO_CAP,
            Term::Tokens(place) => {
                let bounds = bounds.get_or_init(|| self.token_bounds());
                Time(bounds[place.index()].0.into())
            }
        };

        // A clock that is above all that the other side can be compares alike from then on.
        let mut caps = Vec::new();
        let mut add_caps = |side: &[Term], other: &[Term]| {
            for term in side {
                if let Term::Clock(place) = *term {
                    let above = other.iter().map(most).fold(Time(1), |a, b| a + b);
                    caps.push((place, above.min(NO_CAP)));
                }
            }
        };
        for tree in trees {
            tree.walk(&mut |atom| {
                if let Atom::Compare(comparison) = atom {
                    add_caps(&comparison.left, &comparison.right);
                    add_caps(&comparison.right, &comparison.left);
                }
            });
        }
        caps
    }

    /// The most tokens that each place can have. A search that ends early bounds nothing.
    fn token_bounds(&self) -> Vec<Tokens> {
        let exploration = self.net.explore(&self.limits);
        match exploration.limit {
            Some(_) => vec![Tokens(u32::MAX); exploration.bounds.len()],
            None => exploration.bounds,
        }
    }

    /// The states that the last search found.
    pub fn states(&self) -> u64 {
        self.searched
            .as_ref()
            .map_or(0, |searched| searched.space.found.store.len() as u64)
    }

    /// Whether the formula holds in the initial state, or the limit that kept it undecided.
    pub fn check(&mut self, formula: &Formula) -> Result<bool, Limit> {
        let (searched, limits) = self.search_for(formula)?;
        match formula.tree.as_search() {
            Some((predicate, if_found)) => Ok(searched.first(predicate).is_some() == if_found),
            None => searched.by_labelling(&formula.tree, limits),
        }
    }

    /// A shortest run that shows why the formula holds or fails, if a single run can. A run that
    /// must go on for ever ends in a loop.
    pub fn witness(&mut self, formula: &Formula) -> Result<Option<Run>, Limit> {
        let (searched, limits) = self.search_for(formula)?;
        if let Some((predicate, _)) = formula.tree.as_search() {
            // What has been found is shown, even if time is up meanwhile.
            let Space { found, net, .. } = &searched.space;
            return Ok(searched
                .first(predicate)
                .and_then(|state| found.runs_to(net, &[state], &Limits::default()).pop()));
        }

        let holds = searched.by_labelling(&formula.tree, limits)?;
        Witness::of(&searched.graph(limits), &formula.tree, holds)
    }

    /// A search that decides the formula: the last one if it will do, or else a new one.
    fn search_for(&mut self, formula: &Formula) -> Result<(&Searched<'n>, &Limits), Limit> {
        let caps = self.clock_caps(&[&formula.tree]);
        let is_fit = |searched: &Searched<'_>| searched.was_fit_for(&formula.tree, &caps);
        if !self.searched.as_ref().is_some_and(is_fit) {
            self.prepare([formula], None);
        }

        // A state that was found stands. Any other verdict needs a search that met no limit.
        let searched = self.searched.as_ref().expect("a search has just been made");
        match &searched.space.ending {
            Ending::Limited(limit) if !searched.has_found(&formula.tree) => Err(limit.clone()),
            _ => Ok((searched, &self.limits)),
        }
    }
}

impl Searched<'_> {
    /// `None` if the search did not look for the predicate; else the first state that it found.
    fn noted(&self, predicate: &StateFormula) -> Option<Option<StateId>> {
        self.sought
            .iter()
            .find(|(sought, _)| sought == predicate)
            .map(|(_, found)| *found)
    }

    fn has_found(&self, tree: &StateFormula) -> bool {
        tree.as_search()
            .is_some_and(|(predicate, _)| self.noted(predicate).flatten().is_some())
    }

    /// Whether another search would tell no more about the formula than this one.
    fn was_fit_for(&self, tree: &StateFormula, caps: &[(PlaceId, Time)]) -> bool {
        if self.has_found(tree) {
            return true;
        }
        // It was cut short for the sake of another formula.
        let space = &self.space;
        if space.ending == Ending::Answered {
            return false;
        }

        let enough_kept = match (tree.as_search(), &space.found.graph) {
            (Some((predicate, _)), _) => {
                space.ending == Ending::Complete || self.noted(predicate).is_some()
            }
            (None, Some((_, labels))) => named_transitions(tree)
                .into_iter()
                .all(|id| labels.watches(id)),
            (None, None) => false,
        };
        let counts_far_enough = caps
            .iter()
            .all(|(place, cap)| space.net.layout.caps[place.index()] >= *cap);
        enough_kept && counts_far_enough
    }

    /// The nearest state that satisfies the predicate.
    fn first(&self, predicate: &StateFormula) -> Option<StateId> {
        let store = &self.space.found.store;
        let layout = &self.space.net.layout;
        let scan =
            || (0..store.len() as StateId).find(|&id| predicate.holds_in(layout, store.get(id)));
        self.noted(predicate).unwrap_or_else(scan)
    }

    fn by_labelling(&self, tree: &StateFormula, limits: &Limits) -> Result<bool, Limit> {
        let holds = match self.decided.take() {
            Some((decided, holds)) if decided == *tree => holds,
            _ => self.graph(limits).states(tree)?[0],
        };

        self.decided.set(Some((tree.clone(), holds)));
        Ok(holds)
    }

    fn graph<'a>(&'a self, limits: &'a Limits) -> Graph<'a> {
        let (forward, labels) = self
            .space
            .found
            .graph
            .as_ref()
            .expect("the search kept edges for this formula");
        let backward = self.backward.get_or_init(|| forward.reversed());
        Graph {
            space: &self.space,
            forward,
            backward,
            labels: &labels.all,
            limits,
        }
    }
}

fn named_transitions(tree: &StateFormula) -> Vec<TransitionId> {
    let mut named = Vec::new();
    tree.walk(&mut |atom| {
        if let Atom::Temporal(temporal) = atom {
            temporal.steps.each_atom(&mut |&id| named.push(id));
        }
    });
    named
}
