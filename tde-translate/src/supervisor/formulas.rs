//! The eCTL that is asked of a composite. It uses only SESA's grammar and flat numbers.

use nces_engine::{Formula, PlaceId};

use super::Composite;
use crate::diagram::phrase::Tense;
use crate::diagram::plan::GroupId;
use crate::diagram::{Claim, Progress, Role};

/// What a formula that decides the verdict asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    NoViolation,
    Progress(GroupId),
    NoneFinishes,
    SomeFinishes,
    AlwaysFinishes,
}

/// A formula that must hold for the diagram to hold.
#[derive(Clone, Debug)]
pub(crate) struct Obligation {
    pub demand: Demand,
    /// What it checks, in words.
    pub comment: String,
    pub formula: Formula,
}

fn marked(place: PlaceId) -> String {
    format!("m(p{})>0", place.index() + 1)
}

impl Composite {
    fn formula(&self, text: &str) -> Formula {
        Formula::parse(text, &self.net).expect("generated formulas follow the grammar")
    }

    /// The diagram holds just when all of these do.
    pub(crate) fn obligations(&self) -> Vec<Obligation> {
        let finished = marked(self.marks.finished);
        let violated = marked(self.marks.violated);
        let obligation = |demand, comment: &str, text: String| Obligation {
            demand,
            comment: comment.into(),
            formula: self.formula(&text),
        };

        match self.plan.diagram.claim {
            Claim::Forbidden => vec![obligation(
                Demand::NoneFinishes,
                "No occurrence of the diagram finishes.",
                format!("AG NOT ({finished})"),
            )],
            Claim::Possible => vec![obligation(
                Demand::SomeFinishes,
                "Some occurrence of the diagram finishes.",
                format!("EF ({finished})"),
            )],
            Claim::Inevitable => vec![obligation(
                Demand::AlwaysFinishes,
                "Every run has a finished occurrence.",
                format!("AF ({finished})"),
            )],
            _ => {
                let comment = "No occurrence breaks a `then` lane, an operator or a deadline.";
                let safety =
                    obligation(Demand::NoViolation, comment, format!("AG NOT ({violated})"));
                std::iter::once(safety)
                    .chain(self.progress(self.plan.diagram.progress))
                    .collect()
            }
        }
    }

    /// One obligation for each group that can be owed.
    pub(crate) fn progress(&self, progress: Progress) -> Vec<Obligation> {
        let (quantifier, runs) = match progress {
            Progress::Must => ('A', "every"),
            Progress::Can => ('E', "some"),
            Progress::None => return Vec::new(),
        };
        let (inputs_kept, kept) = match self.reader.act {
            Some(act) => (
                format!(" NOT t{} ", act.index() + 1),
                " with the inputs kept as they are",
            ),
            None => (String::new(), ""),
        };

        let owed_groups = self
            .plan
            .groups
            .ids()
            .filter(|&group| self.plan.located_by(group) == Some(Role::Then));
        owed_groups
            .map(|group| {
                let one_of = |places: &Vec<PlaceId>| {
                    places.iter().map(|place| format!("m(p{})", place.index() + 1)).collect::<Vec<_>>().join("+")
                };
                let owed = self.marks.unblocked[group.0]
                    .iter()
                    .map(|places| one_of(places) + ">0")
                    .collect::<Vec<_>>()
                    .join(" AND ");
                let what = self.plan.describe(group, Tense::Present);
                Obligation {
                    demand: Demand::Progress(group),
                    comment: format!("Once it is owed, {what} on {runs} run{kept}, unless the occurrence is dropped."),
                    formula: self.formula(&format!("AG (({owed}) -> {quantifier}{inputs_kept}F NOT ({owed}))")),
                }
            })
            .collect()
    }

    /// No fault at run time can happen; `None` if the model has none that could.
    pub(crate) fn no_fault(&self) -> Option<Formula> {
        let faults: Vec<String> = self
            .reader
            .faults
            .iter()
            .map(|(place, _)| marked(*place))
            .collect();
        (!faults.is_empty()).then(|| self.formula(&format!("AG NOT ({})", faults.join(" OR "))))
    }

    pub(crate) fn some_starts(&self) -> Formula {
        self.formula(&format!("EF ({})", marked(self.marks.watching)))
    }

    pub(crate) fn some_finishes(&self) -> Formula {
        self.formula(&format!("EF ({})", marked(self.marks.finished)))
    }

    /// Some occurrence gets past `group` with no breach.
    pub(crate) fn some_passes(&self, group: GroupId) -> Formula {
        let at = self.plan.groups.members[group.0][0];
        let past = marked(self.marks.positions[at.lane][at.index + 1]);
        let judged = self.marks.judged.map(marked).join(" AND ");
        self.formula(&format!("EF ({past} AND {judged})"))
    }

    pub(crate) fn time_can_always_pass(&self) -> Formula {
        self.formula("AG EF (EX[1,oo] TRUE OR AX FALSE)")
    }

    /// `None` if there is no environment.
    pub(crate) fn environment_can_always_act(&self) -> Option<Formula> {
        self.reader
            .act
            .map(|act| self.formula(&format!("AG EF E t{} X TRUE", act.index() + 1)))
    }
}
