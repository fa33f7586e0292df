//! The first-in, first-out queue of a network's events.
//!
//! One entry stands for all deliveries of one event. They have consecutive numbers from 1 on, so
//! the head counts up until the last is made, and only then leaves the queue.

use crate::base::{Value, Width};
use crate::machine::{Machine, NodeId, Op, Queue, Stmt};

/// `deliveries` are the nodes by their numbers, each with whether it is the last of its event.
pub(super) fn add(machine: &mut Machine, deliveries: &[(NodeId, bool)], length: usize) {
    let owner = machine.owner("Queue");
    let width = Width {
        bits: deliveries.len().ilog2() + 1,
        signed: false,
    };
    let mut row = |name, width| {
        (1..=length)
            .map(|at| machine.var(owner, &format!("{name}{at}"), width, Value::ZERO))
            .collect::<Vec<_>>()
    };
    let slots = row("slot", width);
    let used = row("used", Width::BOOLEAN);

    // Each entry moves one slot forward.
    let mut shift = Vec::new();
    for row in [&slots, &used] {
        for (at, &var) in row.iter().enumerate() {
            let behind = match row.get(at + 1) {
                Some(&next) => machine.read(next),
                None => machine.constant(machine[var].width, 0),
            };
            shift.push((var, behind));
        }
    }

    // `current` keeps the head's number for the branches, which are taken after the queue has moved.
    let dispatch = machine.node(owner, "dispatch", true);
    let current = machine.var(owner, "current", width, Value::ZERO);
    let head = machine.read(slots[0]);
    let number = machine.read(current);
    let mut lasts = Vec::new();
    for (&(node, is_last), own) in deliveries.iter().zip(1..) {
        let is_this = machine.with_number(Op::Equal, number, own);
        machine[dispatch].branches.push((is_this, node));
        if is_last {
            lasts.push(is_this);
        }
    }

    let is_last = machine.any(lasts);
    let otherwise = machine.boolean(true);
    let count_up = machine.with_number(Op::Add, head, 1);
    let advance = Stmt::If(vec![
        (is_last, vec![Stmt::Assign(shift)]),
        (otherwise, vec![Stmt::Assign(vec![(slots[0], count_up)])]),
    ]);
    machine[dispatch].body = vec![Stmt::Assign(vec![(current, head)]), advance];

    let overflow = machine.fault(format!(
        "more than {length} events wait for delivery, which is the bound that --queue sets"
    ));
    machine.queue = Some(Queue {
        slots,
        used,
        dispatch,
        overflow,
        capacity: length,
        deliveries: deliveries.to_vec(),
    });
}
