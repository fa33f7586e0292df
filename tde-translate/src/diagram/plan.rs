//! A diagram's groups and their order: the form in which it is translated and matched.

use std::collections::HashMap;
use std::time::Duration;

use nces_engine::{Result, Time};
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;

use super::{Bound, ChangeId, ChangeRef, Diagram, Level, Operator, Phase, Role, Target};
use crate::base::Value;

/// A group's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GroupId(pub usize);

/// One group must happen in an earlier step than another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub from: GroupId,
    pub to: GroupId,
    /// The changes that say so.
    pub changes: (ChangeRef, ChangeRef),
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// They follow each other in one lane.
    Lane,
    /// The operator with this index.
    Order(usize),
    /// The second is in the postcondition.
    Post,
}

/// The groups of any diagram, feasible or not. Operators on unknown changes are left out.
#[derive(Clone, Debug)]
pub(crate) struct Groups {
    pub members: Vec<Vec<ChangeRef>>,
    of_change: Vec<Vec<GroupId>>,
    /// For each lane: its initial level, then the level after each change.
    pub levels: Vec<Vec<Level>>,
    pub precedences: Vec<Precedence>,
    /// Each `apart` operator with its two changes.
    pub aparts: Vec<(usize, ChangeRef, ChangeRef)>,
    pub trigger: Option<GroupId>,
    pub post: Option<GroupId>,
}

impl Groups {
    pub fn of(diagram: &Diagram) -> Self {
        let all: Vec<ChangeRef> = diagram.changes().map(|(at, _)| at).collect();
        let number: HashMap<&ChangeId, usize> = all
            .iter()
            .enumerate()
            .map(|(number, &at)| (&diagram[at].id, number))
            .collect();
        let orders = |operator| {
            let orders = diagram
                .orders
                .iter()
                .enumerate()
                .filter(move |(_, order)| order.operator == operator);
            orders.filter_map(|(index, order)| {
                Some((
                    index,
                    *number.get(&order.first)?,
                    *number.get(&order.second)?,
                ))
            })
        };
        let mut joined = UnionFind::new(all.len());
        for (_, first, second) in orders(Operator::With) {
            joined.union(first, second);
        }
        let [trigger, post] = [Phase::Pre, Phase::Post].map(|phase| {
            let mut marked =
                (0..all.len()).filter(|&number| diagram[all[number]].phase == Some(phase));
            let first = marked.next()?;
            for other in marked {
                joined.union(first, other);
            }
            Some(all[first])
        });
        let mut groups = Self {
            members: Vec::new(),
            of_change: vec![Vec::new(); diagram.lanes.len()],
            levels: diagram.lanes.iter().map(|lane| lane.levels()).collect(),
            precedences: Vec::new(),
            aparts: orders(Operator::Apart)
                .map(|(index, first, second)| (index, all[first], all[second]))
                .collect(),
            trigger: None,
            post: None,
        };
        let mut by_root = HashMap::new();
        for (number, &at) in all.iter().enumerate() {
            let group = *by_root
                .entry(joined.find(number))
                .or_insert(GroupId(groups.members.len()));
            groups
                .members
                .resize(groups.members.len().max(group.0 + 1), Vec::new());
            groups.members[group.0].push(at);
            groups.of_change[at.lane].push(group);
        }
        groups.trigger = trigger.map(|at| groups.group(at));
        groups.post = post.map(|at| groups.group(at));
        for pair in all.windows(2).filter(|pair| pair[0].lane == pair[1].lane) {
            groups.precede(pair[0], pair[1], Cause::Lane);
        }
        for (index, first, second) in orders(Operator::Before) {
            groups.precede(all[first], all[second], Cause::Order(index));
        }
        if let Some(post) = post {
            for &last in all
                .iter()
                .filter(|at| at.index + 1 == diagram.lanes[at.lane].changes.len())
            {
                if groups.group(last) != groups.group(post) {
                    groups.precede(last, post, Cause::Post);
                }
            }
        }
        groups
    }

    fn precede(&mut self, first: ChangeRef, second: ChangeRef, cause: Cause) {
        self.precedences.push(Precedence {
            from: self.group(first),
            to: self.group(second),
            changes: (first, second),
            cause,
        });
    }

    pub fn group(&self, change: ChangeRef) -> GroupId {
        self.of_change[change.lane][change.index]
    }

    pub fn ids(&self) -> impl Iterator<Item = GroupId> + use<> {
        (0..self.members.len()).map(GroupId)
    }

    /// The groups as nodes with the same indices, and the precedences as edges with theirs.
    pub fn graph(&self) -> DiGraph<(), (), usize> {
        let mut graph = DiGraph::default();
        for _ in self.ids() {
            graph.add_node(());
        }
        graph.extend_with_edges(self.precedences.iter().map(|edge| (edge.from.0, edge.to.0)));
        graph
    }

    /// The precedences that end in `group`, with their indices.
    pub fn leading_to(&self, group: GroupId) -> impl Iterator<Item = (usize, &Precedence)> {
        self.precedences
            .iter()
            .enumerate()
            .filter(move |(_, edge)| edge.to == group)
    }

    /// The value by which a visible change is seen. For a pulse that is 1.
    pub fn shown_by(&self, diagram: &Diagram, change: ChangeRef) -> Option<Value> {
        match diagram[change].to {
            Target::Pulse(_) => Some(Value::ONE),
            Target::Level(level) => level.value(),
        }
    }

    /// A pulse, or a change from one value to another.
    pub fn is_exact(&self, diagram: &Diagram, change: ChangeRef) -> bool {
        match diagram[change].to {
            Target::Pulse(_) => true,
            Target::Level(level) => level
                .value()
                .and(self.levels[change.lane][change.index].value())
                .is_some(),
        }
    }
}

/// A feasible diagram with the roles of its lanes settled and its bounds in time units.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub diagram: Diagram,
    pub groups: Groups,
    pub roles: Vec<Role>,
    /// For each group: the changes that say when it happens, each with the value by which it is seen.
    pub locators: Vec<Vec<(ChangeRef, Value)>>,
    /// For each precedence: the least and the most time.
    pub bounds: Vec<(Time, Option<Time>)>,
}

impl Plan {
    /// `unit` is the length of a time unit; a net has none.
    pub fn new(diagram: &Diagram, roles: Vec<Role>, unit: Option<Duration>) -> Result<Self> {
        diagram.validate()?;
        let groups = Groups::of(diagram);
        let locators = groups.ids().map(|group| {
            let visible = groups.members[group.0]
                .iter()
                .filter_map(|&at| Some((at, groups.shown_by(diagram, at)?)));
            let assumed = |at: ChangeRef| roles[at.lane] == Role::If;
            let has_assumed = visible.clone().any(|(at, _)| assumed(at));
            let locates = |at| match groups.trigger == Some(group) {
                true => diagram[at].phase == Some(Phase::Pre),
                false => assumed(at) == has_assumed,
            };
            visible.filter(|&(at, _)| locates(at)).collect()
        });
        let bounds = groups.precedences.iter().map(|edge| {
            let Cause::Order(index) = edge.cause else {
                return Ok((Time(0), None));
            };
            let order = &diagram.orders[index];
            let [min, max] = [order.min, order.max]
                .map(|bound| bound.map(|bound| in_units(bound, unit)).transpose());
            min.and_then(|min| Ok((min.unwrap_or_default(), max?)))
                .map_err(|error| error.or_at(&order.origin))
        });
        let locators = locators.collect();
        let bounds = bounds.collect::<Result<_>>()?;
        Ok(Self {
            diagram: diagram.clone(),
            groups,
            roles,
            locators,
            bounds,
        })
    }

    /// The role of the changes that locate the group. The trigger is an assumption.
    pub fn located_by(&self, group: GroupId) -> Option<Role> {
        let &(first, _) = self.locators[group.0].first()?;
        Some(if self.groups.trigger == Some(group) {
            Role::If
        } else {
            self.roles[first.lane]
        })
    }

    /// Whether the group can happen in a step in which no signal moves.
    pub fn can_happen_idle(&self, group: GroupId) -> bool {
        !self.locators[group.0]
            .iter()
            .any(|&(at, _)| self.groups.is_exact(&self.diagram, at))
    }

    /// The role of a breach of `apart` between these changes.
    pub fn apart_role(&self, first: ChangeRef, second: ChangeRef) -> Role {
        if self.roles[first.lane] == Role::If && self.roles[second.lane] == Role::If {
            Role::If
        } else {
            Role::Then
        }
    }

    /// The role of a missed deadline before `group`.
    pub fn deadline_role(&self, group: GroupId) -> Role {
        self.located_by(group).unwrap_or(Role::Then)
    }

    /// The group in words, such as "Valve falls and Done occurs".
    pub fn describe(&self, group: GroupId, tense: super::phrase::Tense) -> String {
        let located: Vec<ChangeRef> = self.locators[group.0].iter().map(|&(at, _)| at).collect();
        let changes = if located.is_empty() {
            &self.groups.members[group.0]
        } else {
            &located
        };
        super::phrase::listed(changes.iter().map(|&at| self.diagram.phrase(at, tense)))
    }
}

fn in_units(bound: Bound, unit: Option<Duration>) -> Result<Time> {
    let refuse = |why: String| Err(nces_engine::Error::new(format!("the bound {bound} {why}")));
    match (bound, unit) {
        (Bound::Units(time), None) => Ok(time),
        (Bound::Duration(_), None) => {
            let refusal = refuse("is a duration, but this model counts time in bare units".into());
            let help = "write a whole number with no unit, as the net's TimeValue has; for a log, give --unit";
            refusal.map_err(|error| error.with_help(help))
        }
        (_, Some(unit)) => {
            let nanos = bound.duration().as_nanos();
            let unit_nanos = unit.as_nanos().max(1);
            match u64::try_from(nanos / unit_nanos) {
                Ok(units) if nanos % unit_nanos == 0 => Ok(Time(units)),
                _ => refuse(format!(
                    "is not a whole number of the time unit, {}",
                    Bound::Duration(unit)
                )),
            }
        }
    }
}
