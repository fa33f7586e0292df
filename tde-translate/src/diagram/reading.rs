//! A diagram read back in plain English.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::phrase::{Tense, listed, staying};
use super::plan::{Cause, GroupId, Groups, Precedence};
use super::{ChangeRef, Claim, Diagram, End, Order, Phase, Progress, Role, Start};

struct Reader<'a> {
    diagram: &'a Diagram,
    groups: Groups,
    roles: &'a [Role],
    required: bool,
}

impl Diagram {
    /// The diagram in English. `roles` has one role for each lane; without a model, use
    /// [`Diagram::stated_roles`].
    pub fn reading(&self, roles: &[Role]) -> String {
        if self.lanes.is_empty() {
            return "The diagram has no lanes yet.".into();
        }
        let required = matches!(self.claim, Claim::Required | Claim::RequiredScenario);
        let reader = Reader {
            diagram: self,
            groups: Groups::of(self),
            roles,
            required,
        };
        let mut sentences = vec![reader.main_sentence()];
        sentences.extend(reader.provisos());
        sentences.extend(self.glossary());
        sentences.join(" ")
    }

    /// What starts an occurrence, as a clause.
    pub(crate) fn opening(&self) -> String {
        let triggers: Vec<ChangeRef> = self
            .changes()
            .filter(|(_, change)| change.phase == Some(Phase::Pre))
            .map(|(at, _)| at)
            .collect();
        let others = self
            .lanes
            .iter()
            .enumerate()
            .filter(|(lane, _)| !triggers.iter().any(|at| at.lane == *lane));
        let levels =
            listed(others.filter_map(|(_, lane)| {
                Some(format!("{} is {}", lane.name, lane.initial.value()?))
            }));
        let trigger = listed(triggers.iter().map(|&at| self.phrase(at, Tense::Present)));
        match (self.start, trigger.is_empty(), levels.is_empty()) {
            (Start::Initial, _, true) => String::new(),
            (Start::Initial, _, false) => format!("{levels} at the start"),
            (_, false, false) => format!("{trigger} while {levels}"),
            _ => trigger + &levels,
        }
    }

    /// Each lane's role as the file states it, without knowing which signals are inputs.
    pub fn stated_roles(&self) -> Vec<Role> {
        self.lanes
            .iter()
            .map(|lane| lane.role.unwrap_or_default())
            .collect()
    }
}

impl Reader<'_> {
    fn is_demanded(&self, lane: usize) -> bool {
        self.required && self.roles[lane] == Role::Then
    }

    /// The groups in an order that respects the operators, and otherwise the drawing.
    fn in_order(&self) -> Vec<GroupId> {
        let groups = &self.groups;
        let key = |group: GroupId| {
            Reverse((
                groups.trigger != Some(group),
                self.diagram[groups.members[group.0][0]].at,
                group,
            ))
        };

        let mut waiting_for = vec![0; groups.members.len()];
        for edge in &groups.precedences {
            waiting_for[edge.to.0] += 1;
        }
        let mut ready: BinaryHeap<_> = groups
            .ids()
            .filter(|group| waiting_for[group.0] == 0)
            .map(key)
            .collect();

        let mut ordered = Vec::new();
        while let Some(Reverse((.., group))) = ready.pop() {
            ordered.push(group);
            for edge in groups.precedences.iter().filter(|edge| edge.from == group) {
                waiting_for[edge.to.0] -= 1;
                if waiting_for[edge.to.0] == 0 {
                    ready.push(key(edge.to));
                }
            }
        }
        ordered
    }

    /// A group's clause, and whether it is ordered right after the group named last.
    fn clause(&self, group: GroupId, previous: Option<GroupId>) -> Option<(String, bool)> {
        let members = self.groups.members[group.0]
            .iter()
            .copied()
            .filter(|&at| self.diagram[at].phase != Some(Phase::Pre));
        let (demanded, assumed): (Vec<_>, Vec<_>) =
            members.partition(|at| self.is_demanded(at.lane));
        let words = |changes: &[ChangeRef], tense| {
            listed(changes.iter().map(|&at| self.diagram.phrase(at, tense)))
        };
        let demand = |&at: &ChangeRef| {
            let visible = self.groups.shown_by(self.diagram, at).is_some();
            self.diagram
                .phrase(at, if visible { Tense::Must } else { Tense::Present })
        };
        let given = words(&assumed, Tense::Present);
        let owed = listed(demanded.iter().map(demand));

        let mut text = match (given.is_empty(), owed.is_empty()) {
            (true, true) => return None,
            (false, false) => format!("when {given}, {owed}"),
            (false, true) if self.required => format!("if {given}"),
            _ => given + &owed,
        };
        let is_joint = self.groups.trigger == Some(group) || demanded.len() + assumed.len() > 1;
        if is_joint {
            text += " in the same step";
        }

        let mut follows = false;
        for (_, edge) in self.groups.leading_to(group) {
            let adjacent = Some(edge.from) == previous;
            follows |= adjacent;
            let order = edge.cause.order().map(|index| &self.diagram.orders[index]);
            let bounds = order.and_then(bounds);
            let earlier = self.diagram.phrase(edge.changes.0, Tense::Present);
            if self.allows_one_step(edge) {
                let earlier = (is_joint || !adjacent).then_some(earlier);
                text += &with_or_after(earlier, order);
                continue;
            }
            match bounds {
                Some(bounds) if adjacent => text += &format!(" {bounds}"),
                Some(bounds) => text += &format!(" {bounds} from when {earlier}"),
                None if !adjacent
                    && edge.cause != Cause::Post
                    && Some(edge.from) != self.groups.trigger =>
                {
                    text += &format!(" after {earlier}");
                }
                None => {}
            }
        }
        Some((text, follows))
    }

    /// Whether the two groups of `edge` may happen in one step: no other precedence parts them.
    fn allows_one_step(&self, edge: &Precedence) -> bool {
        let mut leading = self.groups.leading_to(edge.to);
        leading.all(|(_, other)| other.from != edge.from || other.or_with)
    }

    fn main_sentence(&self) -> String {
        let mut body = String::new();
        let mut previous = None;
        for group in self.in_order() {
            if let Some((clause, follows)) = self.clause(group, previous) {
                if !body.is_empty() {
                    body += if self.groups.post == Some(group) {
                        ", and last "
                    } else if follows {
                        ", then "
                    } else {
                        ", and "
                    };
                }
                body += &clause;
            }
            previous = Some(group);
        }

        let opening = self.diagram.opening();
        if !self.required {
            let pattern = [opening, body]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(", and ");
            let pattern = if pattern.is_empty() {
                "the diagram starts"
            } else {
                &pattern
            };
            return match self.diagram.claim {
                Claim::Forbidden => format!("It never happens that {pattern}."),
                Claim::Possible => format!("It can happen that {pattern}."),
                Claim::AllScenarios => {
                    format!("It can happen, in each order that is allowed, that {pattern}.")
                }
                Claim::InevitableScenario => {
                    format!("On every run it happens, in one fixed order, that {pattern}.")
                }
                _ => format!("On every run it happens that {pattern}."),
            };
        }

        let opening = match (self.diagram.start, opening.is_empty()) {
            (Start::Initial, true) => "From the start".into(),
            (Start::Initial, false) => format!("With {}", opening.replace(" is ", " at ")),
            (Start::Whenever, true) => "At any time".into(),
            (Start::Whenever, false) => format!("Whenever {opening}"),
        };
        match (
            body.is_empty(),
            self.levels(Role::Then, self.diagram.end == End::Hold),
        ) {
            (false, _) => format!("{opening}, {body}."),
            (true, Some(held)) if self.diagram.end == End::Hold => {
                format!("{opening}, {held} from then on.")
            }
            (true, _) => format!("{opening}, nothing more is demanded."),
        }
    }

    /// The final levels of the lanes of one role: of all, or only of those that never change.
    fn levels(&self, role: Role, all: bool) -> Option<String> {
        let lanes = self
            .diagram
            .lanes
            .iter()
            .enumerate()
            .filter(|(lane, drawn)| self.roles[*lane] == role && (all || drawn.changes.is_empty()));
        let levels = lanes.filter_map(|(lane, drawn)| {
            let (does, must) = staying(*self.groups.levels[lane].last()?)?;
            Some(format!(
                "{} {}",
                drawn.name,
                if self.is_demanded(lane) { must } else { does }
            ))
        });
        Some(listed(levels)).filter(|levels| !levels.is_empty())
    }

    fn provisos(&self) -> Vec<String> {
        let diagram = self.diagram;
        let hold = diagram.end == End::Hold;
        let has_body = diagram
            .changes()
            .any(|(_, change)| change.phase != Some(Phase::Pre));
        let mut sentences = Vec::new();

        if has_body {
            sentences.extend(
                self.levels(Role::Then, false)
                    .map(|levels| format!("Meanwhile {levels}.")),
            );
            sentences.extend(
                self.levels(Role::Then, true)
                    .filter(|_| hold)
                    .map(|levels| format!("Afterwards {levels}.")),
            );
        }

        for &(_, first, second) in &self.groups.aparts {
            let [first, second] = [first, second].map(|at| diagram.phrase(at, Tense::Present));
            sentences.push(format!("{first} and {second} in different steps."));
        }
        if has_body || hold {
            sentences.extend(
                self.levels(Role::If, hold)
                    .map(|levels| format!("This applies as long as {levels}.")),
            );
        }

        if diagram.claim == Claim::RequiredScenario {
            sentences.push("The changes must come in the same order each time.".into());
        }
        match diagram.progress {
            Progress::Can if self.required && has_body => {
                sentences.push("It is enough that each change stays possible.".into());
            }
            Progress::None if self.required && has_body => {
                sentences.push("A change with no deadline may also never come.".into());
            }
            _ => {}
        }
        sentences
    }
}

/// The words for `before-or-with`. `earlier` is the first change, if it must be named.
fn with_or_after(earlier: Option<String>, order: Option<&Order>) -> String {
    let bounds = order.and_then(bounds);
    // A `min` that names a parameter parts the two changes, unless it comes to 0.
    let may_wait = order.is_some_and(|order| order.min_expression.is_some());
    let proviso = if may_wait {
        " (in the same step only if no wait is asked for)"
    } else {
        ""
    };

    match (earlier, bounds) {
        (None, None) => " in the same step or later".into(),
        (None, Some(bounds)) if may_wait => format!(" {bounds}{proviso}"),
        (None, Some(bounds)) => format!(" in the same step or {bounds}"),
        (Some(earlier), None) => format!(", in or after the step in which {earlier}"),
        (Some(earlier), Some(bounds)) => {
            format!(", in or after the step in which {earlier}, and {bounds} from it{proviso}")
        }
    }
}

fn bounds(order: &Order) -> Option<String> {
    match order.bound_texts().into() {
        (Some(min), Some(max)) if min == max => Some(format!("after exactly {min}")),
        (Some(min), Some(max)) => Some(format!("after {min} to {max}")),
        (Some(min), None) => Some(format!("after at least {min}")),
        (None, Some(max)) => Some(format!("within {max}")),
        (None, None) => None,
    }
}
