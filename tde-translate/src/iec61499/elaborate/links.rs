//! Connections. They become statements only when the whole network is known.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use nces_engine::{Error, Origin, Result};

use crate::SignalClass;
use crate::diagram::Value;
use crate::iec61499::lower::{Data, Lowering, Scalar};
use crate::iec61499::machine::{Effect, ExprId, Machine, NodeId, OwnerId, Stmt, Term, VarId};
use crate::iec61499::st::Position;
use crate::iec61499::types::Code;
use crate::subject::Width;

const MAX_DELIVERIES: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EventId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct DataId(usize);

#[derive(Default)]
struct EventPoint {
    /// Where an event that gets here is handled. With none it passes straight on.
    delivery: Option<NodeId>,
    targets: Vec<EventId>,
    sources: Vec<EventId>,
}

struct DataPoint {
    owner: OwnerId,
    /// The variable that holds its value. With none it shows that of its feed.
    stored: Option<Data>,
    initial: Data,
    has_parameter: bool,
    /// Where its value comes from, whether negated, and the connection that says so.
    feed: Option<(DataId, bool, Origin)>,
}

#[derive(Default)]
pub(super) struct Links {
    events: Vec<EventPoint>,
    data: Vec<DataPoint>,
    sends: Vec<(NodeId, EventId)>,
    transfers: Vec<(NodeId, DataId)>,
    watched: Vec<(String, SignalClass, DataId)>,
}

impl Links {
    pub fn event(&mut self, delivery: Option<NodeId>) -> EventId {
        self.events.push(EventPoint { delivery, ..EventPoint::default() });
        EventId(self.events.len() - 1)
    }

    pub fn data(&mut self, owner: OwnerId, stored: Option<Data>, initial: Data, has_parameter: bool) -> DataId {
        self.data.push(DataPoint { owner, stored, initial, has_parameter, feed: None });
        DataId(self.data.len() - 1)
    }

    pub fn connect_events(&mut self, from: EventId, to: EventId) {
        self.events[from.0].targets.push(to);
        self.events[to.0].sources.push(from);
    }

    /// False if `to` has a source already.
    pub fn connect_data(&mut self, from: DataId, to: DataId, negated: bool, origin: &Origin) -> bool {
        self.data[to.0].feed.replace((from, negated, origin.clone())).is_none_or(|(old, ..)| old == from)
    }

    /// Feeds a point from a variable that is no port.
    pub fn feed_from_outside(&mut self, point: DataId, variable: Data) {
        let source = self.data(self.data[point.0].owner, Some(variable.clone()), variable, false);
        (self.data[point.0].feed, self.data[point.0].has_parameter) = (Some((source, false, Origin::default())), false);
    }

    /// Lets `node` queue the deliveries of an event that leaves `from`.
    pub fn send(&mut self, node: NodeId, from: EventId) {
        self.sends.push((node, from));
    }

    /// Lets `node` begin by giving `point` the value of its feed.
    pub fn transfer(&mut self, node: NodeId, point: DataId) {
        self.transfers.push((node, point));
    }

    pub fn watch(&mut self, name: String, class: SignalClass, point: DataId) {
        self.watched.push((name, class, point));
    }

    pub fn watched(&self) -> impl Iterator<Item = (&str, SignalClass, DataId)> {
        self.watched.iter().map(|(name, class, point)| (name.as_str(), *class, *point))
    }

    pub fn delivery(&self, point: EventId) -> Option<NodeId> {
        self.events[point.0].delivery
    }

    pub fn is_fed(&self, point: EventId) -> bool {
        !self.events[point.0].sources.is_empty()
    }

    pub fn initial(&self, point: DataId) -> (Data, bool) {
        (self.data[point.0].initial.clone(), self.data[point.0].has_parameter)
    }

    /// The variable or constant that a point shows; `None` behind a negated connection.
    pub fn stored(&self, point: DataId) -> Option<&Data> {
        let (source, negated) = if self.data[point.0].stored.is_some() { (point, false) } else { self.source(point) };
        (!negated).then(|| self.data[source.0].stored.as_ref().unwrap_or(&self.data[source.0].initial))
    }

    /// The nearest point upstream that holds a value, or else the last one there is.
    fn source(&self, mut point: DataId) -> (DataId, bool) {
        let mut negated = false;
        for _ in 0..self.data.len() {
            let Some((next, negates, _)) = self.data[point.0].feed else { break };
            (point, negated) = (next, negated != negates);
            if self.data[point.0].stored.is_some() {
                break;
            }
        }
        (point, negated)
    }

    pub fn finish(&self, lowering: &mut Lowering<'_>, queue_length: Option<usize>) -> Result<()> {
        self.write_transfers(lowering);
        self.write_queue(lowering.machine, queue_length)
    }

    fn write_transfers(&self, lowering: &mut Lowering<'_>) {
        // A parameter on a connected input stands until the source has first sent a value.
        let mut has_sent: BTreeMap<DataId, VarId> = BTreeMap::new();
        for (at, point) in self.data.iter().enumerate().filter(|(_, point)| point.has_parameter && point.feed.is_some())
        {
            let source = self.source(DataId(at)).0;
            if self.transfers.iter().any(|&(_, written)| written == source) {
                has_sent
                    .entry(source)
                    .or_insert_with(|| lowering.machine.var(point.owner, "has_sent", Width::BOOLEAN, Value::ZERO));
            }
        }
        let sampled = self.transfers.iter().map(|&(node, point)| (Some(node), point));
        for (node, id) in sampled.chain((0..self.data.len()).map(|point| (None, DataId(point)))) {
            let (point, (source, negated)) = (&self.data[id.0], self.source(id));
            let (Some(variable), Some((.., origin))) = (&point.stored, &point.feed) else { continue };
            let (from, code) = (&self.data[source.0], Code { origin: origin.clone(), ..lowering.code.clone() });
            // Behind subapplications with no source there is only their parameter, which holds from the start.
            if from.stored.is_some() != node.is_some() || from.stored.is_none() && !from.has_parameter {
                continue;
            }
            let mut lowering =
                Lowering { machine: lowering.machine, library: lowering.library, code: &code, ..*lowering };
            let mut value = from.stored.as_ref().unwrap_or(&from.initial).clone();
            if negated {
                value = match value {
                    Data::Scalar(expr, scalar) if scalar != Scalar::Time => {
                        Data::Scalar(lowering.machine.not(expr), scalar)
                    }
                    _ => Data::Refused(
                        lowering.machine.refusal(origin.error("only a BOOL or a bit string can be negated")),
                    ),
                };
            }
            let value = lowering.converted(Position { line: 1, column: 1 }, &value, variable);
            let machine = &mut *lowering.machine;
            let writes = variable.paired(&value, machine).unwrap_or_default();
            let Some(node) = node else {
                set_initial_values(machine, writes);
                continue;
            };
            let transfer = match has_sent.get(&source).filter(|_| point.has_parameter) {
                Some(&flag) => Stmt::If(vec![(machine.read(flag), vec![Stmt::Assign(writes)])]),
                None => Stmt::Assign(writes),
            };
            let noted = machine.set(has_sent.get(&id).map(|&flag| (flag, Value::ONE)));
            machine[node].body.splice(0..0, [transfer, noted]);
        }
    }

    /// The nodes that an event from `point` is delivered to, in file order.
    fn deliveries(&self, point: EventId) -> Result<Vec<NodeId>> {
        let (mut nodes, mut waiting) = (Vec::new(), Vec::from_iter(self.events[point.0].targets.iter().rev()));
        for _ in 0..MAX_DELIVERIES {
            let Some(next) = waiting.pop().map(|next| &self.events[next.0]) else { return Ok(nodes) };
            match next.delivery {
                Some(node) => nodes.push(node),
                None => waiting.extend(next.targets.iter().rev()),
            }
        }
        Err(Error::new("an event passes through subapplications without end"))
    }

    fn write_queue(&self, machine: &mut Machine, length: Option<usize>) -> Result<()> {
        let mut deliveries: Vec<(NodeId, bool)> = Vec::new();
        let mut first_of: BTreeMap<EventId, Option<usize>> = BTreeMap::new();
        for &(node, point) in &self.sends {
            if let Entry::Vacant(unnumbered) = first_of.entry(point) {
                let nodes = self.deliveries(point)?;
                unnumbered.insert((!nodes.is_empty()).then_some(deliveries.len() + 1));
                deliveries.extend(nodes.iter().enumerate().map(|(at, &node)| (node, at + 1 == nodes.len())));
            }
            machine[node].body.extend(first_of[&point].map(|number| Stmt::Do(Effect::Enqueue(number))));
            if deliveries.len() > MAX_DELIVERIES {
                return Err(Error::new(format!("the network has more than {MAX_DELIVERIES} event connections")));
            }
        }
        if !deliveries.is_empty() {
            super::queue::add(machine, &deliveries, length.unwrap_or(first_of.values().flatten().count().clamp(8, 32)));
        }
        Ok(())
    }
}

/// A value that is not a constant makes every use of its variable a refusal.
fn set_initial_values(machine: &mut Machine, writes: Vec<(VarId, ExprId)>) {
    for (var, expr) in writes {
        match machine[expr].term {
            Term::Const(value) => machine[var].initial = value,
            term => machine
                .exprs
                .iter_mut()
                .filter(|expr| matches!(expr.term, Term::Var(read) if read == var))
                .for_each(|expr| expr.term = term),
        }
    }
}
