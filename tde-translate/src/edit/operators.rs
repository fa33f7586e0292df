//! Making operators.

use std::collections::BTreeMap;

use petgraph::algo::has_path_connecting;

use crate::diagram::plan::Groups;
use crate::diagram::{ChangeRef, Column, Diagram, Operator, Order, Part, Phase};
use crate::picture::DiagramLayout;

/// An operator as the user chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrow {
    /// In an earlier step.
    Before,
    /// In an earlier step, or the same.
    BeforeOrWith,
    /// In the same step.
    With,
    /// Not in the same step.
    Apart,
}

impl Arrow {
    /// The kind of an operator.
    pub fn of(order: &Order) -> Self {
        match order.operator {
            Operator::Before if order.or_with => Self::BeforeOrWith,
            Operator::Before => Self::Before,
            Operator::With => Self::With,
            Operator::Apart => Self::Apart,
        }
    }

    fn operator(self) -> Operator {
        match self {
            Self::Before | Self::BeforeOrWith => Operator::Before,
            Self::With => Operator::With,
            Self::Apart => Operator::Apart,
        }
    }
}

#[doc(hidden)]
impl Diagram {
    /// Joins two changes, and gives the operator's index. It replaces one that joined them before.
    /// For `with`, the second is moved under the first if there is room.
    pub fn connect(
        &mut self,
        layout: &DiagramLayout,
        first: ChangeRef,
        arrow: Arrow,
        second: ChangeRef,
    ) -> usize {
        if arrow == Arrow::With && self[second].phase.is_none() {
            let mut aligned = self.clone();
            aligned.shift(
                layout,
                &[Part::Change(second)].into(),
                i64::from(layout.column(first).0) - i64::from(layout.column(second).0),
            );
            if aligned[second].at == Some(layout.column(first))
                && self[first].phase != Some(Phase::Post)
            {
                aligned[second].phase = None;
                *self = aligned;
            }
        }

        let operator = arrow.operator();
        let order = Order::new(self[first].id.clone(), operator, self[second].id.clone());
        let joins_them = |old: &Order| {
            [&old.first, &old.second]
                .iter()
                .all(|id| [&order.first, &order.second].contains(id))
        };

        let index = self
            .orders
            .iter()
            .position(joins_them)
            .unwrap_or(self.orders.len());
        match self.orders.get_mut(index) {
            Some(old) if (&old.first, old.operator) == (&order.first, operator) => {}
            Some(old) => *old = order,
            None => self.orders.push(order),
        }
        self.set_operator(index, arrow);
        index
    }

    /// Changes an operator's kind. Only the two that say "before" keep their bounds.
    pub fn set_operator(&mut self, order: usize, arrow: Arrow) {
        let order = &mut self.orders[order];
        order.operator = arrow.operator();
        order.or_with = arrow == Arrow::BeforeOrWith;
        if order.operator != Operator::Before {
            order.min = None;
            order.max = None;
            order.min_expression = None;
            order.max_expression = None;
        }
    }

    /// Adds the fewest operators that make the columns count: changes in one column happen together,
    /// and before those to their right.
    pub fn order_as_drawn(&mut self, layout: &DiagramLayout) {
        self.pin(layout);
        let mut columns: BTreeMap<Column, Vec<ChangeRef>> = BTreeMap::new();
        for (at, _) in self.changes() {
            columns.entry(layout.column(at)).or_default().push(at);
        }
        let order = |diagram: &Self, first: ChangeRef, operator, second: ChangeRef| {
            Order::new(
                diagram[first].id.clone(),
                operator,
                diagram[second].id.clone(),
            )
        };

        // Each column becomes one group, from the top down.
        for changes in columns.values_mut() {
            changes.sort_by(|a, b| layout.anchor(*a).y.total_cmp(&layout.anchor(*b).y));
            let groups = Groups::of(self);
            let mut joined = vec![groups.group(changes[0])];
            for pair in changes.windows(2) {
                if !joined.contains(&groups.group(pair[1])) {
                    joined.push(groups.group(pair[1]));
                    self.orders
                        .push(order(self, pair[0], Operator::With, pair[1]));
                }
            }
        }

        // Neighbouring columns that are not yet in order get the shortest arrow between them.
        let groups = Groups::of(self);
        let mut graph = groups.graph();
        let columns = columns.into_values().collect::<Vec<_>>();
        for pair in columns.windows(2) {
            let [from, to] = [pair[0][0], pair[1][0]].map(|at| groups.group(at).0.into());
            if !has_path_connecting(&graph, from, to, None) {
                let ends = pair[0]
                    .iter()
                    .flat_map(|&first| pair[1].iter().map(move |&second| (first, second)));
                let length = |&(first, second): &(ChangeRef, ChangeRef)| {
                    (layout.anchor(first) - layout.anchor(second)).length() as u32
                };
                if let Some((first, second)) = ends.min_by_key(length) {
                    self.orders
                        .push(order(self, first, Operator::Before, second));
                }
                graph.add_edge(from, to, ());
            }
        }
    }
}
