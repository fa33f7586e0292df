//! A diagram's groups and their order: the form in which it is translated and matched.

use std::collections::HashMap;
use std::time::Duration;

use nces_engine::{Result, Time};
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;

use super::expression::{Aspect, Expressions, Lookup};
use super::phrase::{Tense, listed};
use super::{Bound, ChangeId, ChangeRef, Diagram, Level, Operator, Phase, Role, Target};
use super::{Lane, SignalKind, Start};
use crate::base::{Gauge, Value};

/// A group's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GroupId(pub usize);

/// One group must happen before another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub from: GroupId,
    pub to: GroupId,
    /// The changes that say so.
    pub changes: (ChangeRef, ChangeRef),
    pub cause: Cause,
    /// Whether both may also happen in one step.
    pub or_with: bool,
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

impl Cause {
    /// The index of the operator, if the cause is one.
    pub fn order(self) -> Option<usize> {
        match self {
            Self::Order(index) => Some(index),
            Self::Lane | Self::Post => None,
        }
    }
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
        let orders = |operator| numbered_orders(diagram, operator, &number);

        // Changes are in one group if `with` joins them, or if they lie in the same band.
        let mut joined = UnionFind::new(all.len());
        for (_, first, second) in orders(Operator::With) {
            joined.union(first, second);
        }
        let trigger = join_band(diagram, &all, Phase::Pre, &mut joined);
        let post = join_band(diagram, &all, Phase::Post, &mut joined);

        let mut groups = Self::unordered(diagram, &all, &joined);
        groups.trigger = trigger.map(|at| groups.group(at));
        groups.post = post.map(|at| groups.group(at));
        for (index, first, second) in orders(Operator::Apart) {
            groups.aparts.push((index, all[first], all[second]));
        }

        for pair in all.windows(2).filter(|pair| pair[0].lane == pair[1].lane) {
            groups.precede(pair[0], pair[1], Cause::Lane);
        }
        for (index, first, second) in orders(Operator::Before) {
            // A `min` leaves no room for one step. With none, changes of one group meet the operator.
            let order = &diagram.orders[index];
            let or_with = order.or_with && order.min.is_none_or(|min| min.duration().is_zero());
            if !or_with || groups.group(all[first]) != groups.group(all[second]) {
                groups
                    .precede(all[first], all[second], Cause::Order(index))
                    .or_with = or_with;
            }
        }
        if let Some(post) = post {
            for &at in &all {
                let ends_lane = at.index + 1 == diagram.lanes[at.lane].changes.len();
                if ends_lane && groups.group(at) != groups.group(post) {
                    groups.precede(at, post, Cause::Post);
                }
            }
        }

        groups
    }

    /// One group for each set of `joined`, numbered in the order of their first changes.
    fn unordered(diagram: &Diagram, all: &[ChangeRef], joined: &UnionFind<usize>) -> Self {
        let mut members: Vec<Vec<ChangeRef>> = Vec::new();
        let mut of_change = vec![Vec::new(); diagram.lanes.len()];
        let mut by_root = HashMap::new();
        for (number, &at) in all.iter().enumerate() {
            let group = *by_root.entry(joined.find(number)).or_insert_with(|| {
                members.push(Vec::new());
                GroupId(members.len() - 1)
            });
            members[group.0].push(at);
            of_change[at.lane].push(group);
        }

        Self {
            members,
            of_change,
            levels: diagram.lanes.iter().map(|lane| lane.levels()).collect(),
            precedences: Vec::new(),
            aparts: Vec::new(),
            trigger: None,
            post: None,
        }
    }

    fn precede(&mut self, first: ChangeRef, second: ChangeRef, cause: Cause) -> &mut Precedence {
        self.precedences.push(Precedence {
            from: self.group(first),
            to: self.group(second),
            changes: (first, second),
            cause,
            or_with: false,
        });
        let last = self.precedences.len() - 1;
        &mut self.precedences[last]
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

/// The orders with `operator` between known changes: the index of each, and its changes' numbers.
fn numbered_orders(
    diagram: &Diagram,
    operator: Operator,
    number: &HashMap<&ChangeId, usize>,
) -> Vec<(usize, usize, usize)> {
    let mut orders = Vec::new();
    for (index, order) in diagram.orders.iter().enumerate() {
        if order.operator == operator
            && let Some(&first) = number.get(&order.first)
            && let Some(&second) = number.get(&order.second)
        {
            orders.push((index, first, second));
        }
    }
    orders
}

/// Joins the changes of one band, and gives the first of them.
fn join_band(
    diagram: &Diagram,
    all: &[ChangeRef],
    phase: Phase,
    joined: &mut UnionFind<usize>,
) -> Option<ChangeRef> {
    let mut in_band = (0..all.len()).filter(|&number| diagram[all[number]].phase == Some(phase));
    let first = in_band.next()?;
    for other in in_band {
        joined.union(first, other);
    }
    Some(all[first])
}

/// A feasible diagram with the roles of its lanes settled and its bounds in time units.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub diagram: Diagram,
    pub groups: Groups,
    pub roles: Vec<Role>,
    /// For each lane: how its value is compared with a level.
    pub gauges: Vec<Gauge>,
    /// For each group: the changes that say when it happens, each with the value by which it is seen.
    pub locators: Vec<Vec<(ChangeRef, Value)>>,
    /// For each precedence: the least and the most time.
    pub bounds: Vec<(Time, Option<Time>)>,
    pub expressions: Expressions,
    /// For each reading of the expressions: its place among the values of a step. Those are the
    /// lanes' own, and then the readings that no lane shows.
    pub columns: Vec<usize>,
}

impl Plan {
    /// `unit` is the length of a time unit; a net has none.
    pub fn new(
        diagram: &Diagram,
        roles: Vec<Role>,
        unit: Option<Duration>,
        lookup: Lookup<'_>,
    ) -> Result<Self> {
        Self::with_clock(diagram, roles, &|bound| in_units(bound, unit), lookup)
    }

    /// `time_of` gives a bound in the units of the run.
    pub fn with_clock(
        diagram: &Diagram,
        roles: Vec<Role>,
        time_of: &dyn Fn(Bound) -> Result<Time>,
        lookup: Lookup<'_>,
    ) -> Result<Self> {
        diagram.validate()?;
        let expressions = Expressions::compile(diagram, lookup)?;
        let groups = Groups::of(diagram);
        let locators = groups
            .ids()
            .map(|group| locators(diagram, &groups, &roles, group))
            .collect();
        let bounds = groups
            .precedences
            .iter()
            .map(|edge| bounds(diagram, edge, time_of))
            .collect::<Result<_>>()?;

        Ok(Self {
            diagram: diagram.clone(),
            groups,
            roles,
            gauges: vec![Gauge::default(); diagram.lanes.len()],
            locators,
            bounds,
            columns: columns(diagram, &expressions),
            expressions,
        })
    }

    /// How many values a step has.
    pub fn column_count(&self) -> usize {
        self.diagram.lanes.len() + self.readings_with_no_lane().count()
    }

    /// The indices of the readings whose columns follow those of the lanes.
    pub fn readings_with_no_lane(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&reading| self.columns[reading] >= self.diagram.lanes.len())
    }

    /// Whether the lane's value decides where occurrences start.
    pub fn decides_start(&self, lane: usize) -> bool {
        self.diagram.start == Start::Whenever && self.diagram.lanes[lane].initial.value().is_some()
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
    pub fn describe(&self, group: GroupId, tense: Tense) -> String {
        let located: Vec<ChangeRef> = self.locators[group.0].iter().map(|&(at, _)| at).collect();
        let changes = if located.is_empty() {
            &self.groups.members[group.0]
        } else {
            &located
        };
        listed(changes.iter().map(|&at| self.diagram.phrase(at, tense)))
    }
}

fn columns(diagram: &Diagram, expressions: &Expressions) -> Vec<usize> {
    let mut unused = diagram.lanes.len()..;
    let mut columns = Vec::new();
    for (reading, sort) in &expressions.readings {
        // A lane has whole numbers, even where it follows a real.
        let shows_it = |lane: &Lane| {
            sort.precision().is_none()
                && reading.aspect == Aspect::Value
                && lane.kind() == SignalKind::Condition
                && lane.port_name() == Some(&reading.name)
        };
        columns.extend(
            diagram
                .lanes
                .iter()
                .position(shows_it)
                .or_else(|| unused.next()),
        );
    }
    columns
}

/// The trigger is located by the changes in the precondition. Any other group is located by its
/// assumed changes if it has a visible one, and else by its demanded ones.
fn locators(
    diagram: &Diagram,
    groups: &Groups,
    roles: &[Role],
    group: GroupId,
) -> Vec<(ChangeRef, Value)> {
    let mut visible: Vec<_> = groups.members[group.0]
        .iter()
        .filter_map(|&at| Some((at, groups.shown_by(diagram, at)?)))
        .collect();
    let is_assumed = |&(at, _): &(ChangeRef, Value)| roles[at.lane] == Role::If;

    if groups.trigger == Some(group) {
        visible.retain(|&(at, _)| diagram[at].phase == Some(Phase::Pre));
    } else if visible.iter().any(is_assumed) {
        visible.retain(is_assumed);
    }
    visible
}

/// The least and the most time that `edge` allows.
fn bounds(
    diagram: &Diagram,
    edge: &Precedence,
    time_of: &dyn Fn(Bound) -> Result<Time>,
) -> Result<(Time, Option<Time>)> {
    let Cause::Order(index) = edge.cause else {
        return Ok((Time(0), None));
    };
    let order = &diagram.orders[index];
    let convert = |bound| time_of(bound).map_err(|error| error.or_at(&order.origin));

    let min = order.min.map(convert).transpose()?;
    let max = order.max.map(convert).transpose()?;
    Ok((min.unwrap_or_default(), max))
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
                Ok(units) if nanos.is_multiple_of(unit_nanos) => Ok(Time(units)),
                _ => refuse(format!(
                    "is not a whole number of the time unit, {}",
                    Bound::Duration(unit)
                )),
            }
        }
    }
}
