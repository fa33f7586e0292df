//! Checks timed nets without counting through their delays.
//!
//! A node of the search is a marking with a zone: a convex set of values of its clocks. The stepper
//! is asked about one state of each part of a zone, so the firing rules are those of [`crate::Checker`].
//!
//! Coarse searches, which find too many states, take turns with exact ones. That no run exists may
//! be shown by any of them. That one exists is shown only by a run that the stepper has confirmed.

mod backward;
mod budget;
mod cells;
mod course;
mod cycles;
mod drift;
mod graph;
mod markings;
mod path;
mod question;
mod search;
mod space;
mod zone;

use std::fmt;
use std::rc::Rc;

use crate::ectl::syntax::StateFormula;
use crate::{Formula, Limit, Limits, Net, Run, TransitionId};
use backward::States;
use budget::Budget;
use course::{Course, Failure};
use graph::{Graph, Link, Optional};
use markings::Markings;
use path::{MarkingId, firing_in};
use question::{Goal, Question, Sought};
use search::{Precision, Search};
use space::Space;
use zone::Zone;

/// Why a formula has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undecided {
    /// A limit was reached.
    Limit(Limit),
    /// The formula is not of a kind that zones decide.
    Unsupported,
    /// A path through the zones could be neither ruled out nor made into a run.
    Unconfirmed,
}

impl From<Limit> for Undecided {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(limit) => limit.fmt(f),
            Self::Unsupported => f.write_str("zones do not decide this kind of claim"),
            Self::Unconfirmed => f.write_str("no run was found along a path through the zones"),
        }
    }
}

/// What a search, as far as it has come, says to a question.
enum Finding<T> {
    Answer(T),
    /// It may say more when it has grown.
    Open,
    /// It never will.
    TooCoarse,
}

/// How many paths of a search are tried for a run before it grows again.
const PATHS_TRIED: usize = 16;

/// Checks some kinds of formula on one net, and keeps its zones for the next question.
///
/// With `p` a formula on tokens, the kinds are `EF p`, `AG p`, `AG (p -> AF NOT p)`,
/// `AG (p -> EF NOT p)`, `AG EF E t X TRUE`, and `AG EF (EX[1,oo] TRUE OR AX FALSE)`.
pub struct ZoneChecker<'n> {
    space: Space<'n>,
    optional: Vec<TransitionId>,
    /// From the coarsest to the finest.
    searches: [Search; 4],
    /// The formulas decided so far, each with the run that was sought.
    decided: Vec<(StateFormula, Option<Rc<Course>>)>,
}

impl<'n> ZoneChecker<'n> {
    /// The `optional` transitions stand for the net's surroundings. Each may fire whenever it is
    /// enabled, but keeps neither time from passing nor others from firing. None of them fires on
    /// the way to `NOT p`.
    pub fn new(net: &'n Net, optional: &[TransitionId], limits: &Limits) -> Self {
        let precisions = [
            Precision::Hull,
            Precision::Stretched,
            Precision::Included,
            Precision::Distinct,
        ];
        Self {
            space: Space {
                markings: Markings::new(net, optional),
                budget: Budget::new(limits),
            },
            optional: optional.to_vec(),
            searches: precisions.map(Search::new),
            decided: Vec::new(),
        }
    }

    /// The zones that have been made so far.
    pub fn zones(&self) -> u64 {
        self.space.budget.zones
    }

    /// Whether the formula holds in the initial state.
    pub fn check(&mut self, formula: &Formula) -> Result<bool, Undecided> {
        let question = self.question(formula)?;
        Ok(self.course(formula)?.is_some() == question.if_found)
    }

    /// As [`Self::check`], but it gives up after so many more zones.
    pub fn check_within(&mut self, formula: &Formula, zones: u64) -> Result<bool, Undecided> {
        let most = self.space.budget.most_zones;
        self.space.budget.most_zones = most.min(self.zones().saturating_add(zones));
        let holds = self.check(formula);
        self.space.budget.most_zones = most;
        holds
    }

    /// A run that shows why the formula holds or fails, if one can and has at most `most_steps`.
    /// A delay is part of the step that follows it. A deadlock is a loop in which only time passes.
    pub fn witness(
        &mut self,
        formula: &Formula,
        most_steps: u64,
    ) -> Result<Option<Run>, Undecided> {
        let Some(course) = self.course(formula)?.filter(|it| it.len() <= most_steps) else {
            return Ok(None);
        };
        let Space { markings, budget } = &mut self.space;
        Ok(Some(course.to_run(markings, budget)?))
    }

    fn question<'f>(&self, formula: &'f Formula) -> Result<Question<'f>, Undecided> {
        Question::of(&formula.tree, &self.optional).ok_or(Undecided::Unsupported)
    }

    fn course(&mut self, formula: &Formula) -> Result<Option<Rc<Course>>, Undecided> {
        if let Some((_, course)) = self.decided.iter().find(|(it, _)| *it == formula.tree) {
            return Ok(course.clone());
        }

        let course = match self.question(formula)?.sought {
            Sought::State(test) => self.reach(|markings, marking| {
                let everything = || Zone::everything(markings[marking].places.len());
                Vec::from_iter(passes(markings, marking, test).then(everything))
            })?,
            Sought::Avoidance(test) => self.avoid(test)?,
            Sought::CutOff(goal) => self.reach_cut_off(goal)?,
        };

        let course = course.map(Rc::new);
        self.decided.push((formula.tree.clone(), course.clone()));
        Ok(course)
    }

    /// Grows a coarse and an exact search by turns, until `examine` has an answer from one.
    fn by_turns<T>(
        &mut self,
        mut examine: impl FnMut(&Search, &mut Space<'n>) -> Result<Finding<T>, Limit>,
    ) -> Result<T, Undecided> {
        const FIRST_SIZE: usize = 64;
        // A pass mostly needs a whole search, and a run only the beginning of one.
        const SHARES: [usize; 2] = [4, 1];

        let (coarse, exact) = self.searches.split_at_mut(2);
        let mut teams = [coarse, exact].map(|team| team.iter_mut().peekable());
        let mut size = FIRST_SIZE;

        while teams.iter_mut().any(|team| team.peek().is_some()) {
            for (team, share) in teams.iter_mut().zip(SHARES) {
                let Some(search) = team.peek_mut() else {
                    continue;
                };

                // What was found before a limit was reached still counts.
                let growth = search.grow(&mut self.space, size.saturating_mul(share));
                match examine(search, &mut self.space)? {
                    Finding::Answer(answer) => return Ok(answer),
                    Finding::Open if !search.is_complete() => growth?,
                    Finding::Open | Finding::TooCoarse => _ = team.next(),
                }
            }
            size = size.saturating_mul(2);
        }
        Err(Undecided::Unconfirmed)
    }

    /// A run into one of the zones that `sought` gives for a marking.
    fn reach(
        &mut self,
        sought: impl Fn(&Markings<'_>, MarkingId) -> Vec<Zone>,
    ) -> Result<Option<Course>, Undecided> {
        self.by_turns(|search, space| {
            let mut tried = 0;
            for (id, node) in search.nodes.iter().enumerate() {
                let mut ends = sought(&space.markings, node.marking);
                ends.retain(|end| end.meet(&node.zone).is_some());
                tried += usize::from(!ends.is_empty());

                for end in ends {
                    if let Some(course) = confirmed(Course::along(space, &search.path(id), &end))? {
                        return Ok(Finding::Answer(Some(course)));
                    }
                }
                if tried == PATHS_TRIED {
                    break;
                }
            }

            Ok(match tried {
                0 if search.is_complete() => Finding::Answer(None),
                0 => Finding::Open,
                _ => Finding::TooCoarse,
            })
        })
    }

    /// A run that from some state on fails the test for ever, with no optional transition.
    fn avoid(&mut self, test: &StateFormula) -> Result<Option<Course>, Undecided> {
        self.by_turns(|search, space| {
            let fails = |markings: &Markings<'_>, marking| !passes(markings, marking, test);
            let graph = Graph::of(search, space, fails, Optional::LeftOut)?;
            let cycles = cycles::cycles(&graph, search, space)?;
            if cycles.is_empty() && search.is_complete() {
                return Ok(Finding::Answer(None));
            }

            for cycle in cycles.iter().take(PATHS_TRIED) {
                let stem = search.path(cycle.node);
                if let Some(course) = confirmed(Course::round(space, &stem, &cycle.moves))? {
                    return Ok(Finding::Answer(Some(course)));
                }
            }
            Ok(Finding::Open)
        })
    }

    /// A run to a state from which the goal cannot be reached.
    fn reach_cut_off(&mut self, goal: Goal<'_>) -> Result<Option<Course>, Undecided> {
        // What must come can come, and that is decided without going through a fast cycle.
        if let Goal::State(test) = goal
            && matches!(self.avoid(test), Ok(None))
        {
            return Ok(None);
        }

        let states = self.by_turns(|search, space| {
            if !search.is_complete() {
                return Ok(Finding::Open);
            }
            cut_off(search, space, goal).map(Finding::Answer)
        })?;
        self.reach(|_, marking| states.get(&marking).cloned().unwrap_or_default())
    }
}

fn passes(markings: &Markings<'_>, marking: MarkingId, test: &StateFormula) -> bool {
    markings.satisfies(marking, |layout, state| test.holds_in(layout, state))
}

fn confirmed(outcome: Result<Course, Failure>) -> Result<Option<Course>, Limit> {
    match outcome {
        Ok(course) => Ok(Some(course)),
        Err(Failure::Spurious) => Ok(None),
        Err(Failure::Limit(limit)) => Err(limit),
    }
}

/// The states of a complete search from which the goal cannot be reached.
fn cut_off(search: &Search, space: &mut Space<'_>, goal: Goal<'_>) -> Result<States, Limit> {
    let graph = match goal {
        Goal::State(test) => {
            let fails = |markings: &Markings<'_>, marking| !passes(markings, marking, test);
            Graph::of(search, space, fails, Optional::LeftOut)?
        }
        Goal::Tick | Goal::Firing(_) => Graph::of(search, space, |_, _| true, Optional::Kept)?,
    };

    let is_goal = |link: &Link| match goal {
        Goal::State(_) => link.to.is_none(),
        Goal::Tick => firing_in(&link.moves).is_none(),
        Goal::Firing(id) => firing_in(&link.moves).is_some_and(|it| it.fired.contains(&id)),
    };
    backward::cut_off(&graph, search, is_goal, &mut space.budget)
}
