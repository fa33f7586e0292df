//! The arcs of one module type with their ends looked up, and checked.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arc, ArcKind, Direction, Extras, Model, ModuleType, SignalKind, Transition};
use crate::{Error, Interval, Result, Tokens, checkpoint};

/// An end of an arc, by its index in the module type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Place(usize),
    Transition(usize),
    Port(usize),
    Inner { instance: usize, port: usize },
}

pub(crate) struct Wire {
    pub kind: ArcKind,
    pub from: End,
    pub to: End,
    pub weight: Tokens,
    pub interval: Interval,
}

/// What a name can stand for, as far as arcs care.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Place,
    Transition,
    /// A port that arcs may leave: an own input, or an instance's output.
    Source(SignalKind),
    /// A port that arcs may enter.
    Sink(SignalKind),
}

impl Sort {
    fn describe(self) -> String {
        match self {
            Sort::Place => "a place".into(),
            Sort::Transition => "a transition".into(),
            Sort::Source(kind) => format!("a port that gives {kind} signals"),
            Sort::Sink(kind) => format!("a port that takes {kind} signals"),
        }
    }
}

fn joins(kind: ArcKind, from: Sort, to: Sort) -> bool {
    use SignalKind::{Condition, Event};
    match kind {
        ArcKind::Flow => matches!(
            (from, to),
            (Sort::Place, Sort::Transition) | (Sort::Transition, Sort::Place)
        ),
        ArcKind::Condition => {
            matches!(from, Sort::Place | Sort::Source(Condition))
                && matches!(to, Sort::Transition | Sort::Sink(Condition))
        }
        ArcKind::Event => {
            matches!(from, Sort::Transition | Sort::Source(Event))
                && matches!(to, Sort::Transition | Sort::Sink(Event))
        }
    }
}

#[derive(Default)]
struct Names(FxHashMap<String, Vec<(Sort, End)>>);

impl Names {
    fn add(&mut self, name: String, sort: Sort, end: End, extras: &Extras) -> Result<()> {
        checkpoint()?;
        if self
            .0
            .get(&name)
            .is_some_and(|uses| uses.iter().any(|(other, _)| *other == sort))
        {
            return Err(extras
                .origin
                .error(format!("`{name}` is declared twice as {}", sort.describe())));
        }

        self.0.entry(name).or_default().push((sort, end));
        Ok(())
    }

    fn of(module: &ModuleType, model: &Model) -> Result<Self> {
        let mut names = Self::default();
        for (index, place) in module.places.iter().enumerate() {
            names.add(
                place.name.clone(),
                Sort::Place,
                End::Place(index),
                &place.extras,
            )?;
        }
        for (index, transition) in module.transitions.iter().enumerate() {
            names.add(
                transition.name.clone(),
                Sort::Transition,
                End::Transition(index),
                &transition.extras,
            )?;
        }

        let sort = |kind, gives| {
            if gives {
                Sort::Source(kind)
            } else {
                Sort::Sink(kind)
            }
        };
        for (index, port) in module.ports.iter().enumerate() {
            let sort = sort(port.kind, port.direction == Direction::Input);
            names.add(port.name.clone(), sort, End::Port(index), &port.extras)?;
        }

        let mut instances = FxHashSet::default();
        for (instance, inner) in module.instances.iter().enumerate() {
            if !instances.insert(&inner.name) {
                return Err(inner
                    .extras
                    .origin
                    .error(format!("two instances are named `{}`", inner.name)));
            }
            let Some(inner_type) = model.type_named(&inner.type_name) else {
                continue;
            };

            for (index, port) in inner_type.ports.iter().enumerate() {
                let sort = sort(port.kind, port.direction == Direction::Output);
                let end = End::Inner {
                    instance,
                    port: index,
                };
                names.add(
                    format!("{}.{}", inner.name, port.name),
                    sort,
                    end,
                    &port.extras,
                )?;
            }
        }
        Ok(names)
    }

    fn uses(&self, name: &str) -> Result<&[(Sort, End)]> {
        self.0.get(name).map(Vec::as_slice).ok_or_else(|| {
            let mut known: Vec<_> = self.0.keys().collect();
            known.sort();
            Error::new(format!(
                "an arc names `{name}`, which this module does not have"
            ))
            .suggesting(name, known)
        })
    }

    fn wire(&self, arc: &Arc, kinds: &[ArcKind]) -> Result<Wire> {
        checkpoint()?;
        let sources = self.uses(&arc.from)?;
        let targets = self.uses(&arc.to)?;

        let mut readings = Vec::new();
        for &kind in kinds {
            for &(from_sort, from) in sources {
                let fitting = targets
                    .iter()
                    .filter(|(to_sort, _)| joins(kind, from_sort, *to_sort));
                readings.extend(fitting.map(|&(_, to)| Wire {
                    kind,
                    from,
                    to,
                    weight: arc.weight,
                    interval: arc.interval,
                }));
            }
        }

        let from = &arc.from;
        let to = &arc.to;
        match (readings.pop(), readings.is_empty()) {
            (Some(wire), true) => Ok(wire),
            (Some(_), false) => Err(Error::new(format!(
                "the arc from `{from}` to `{to}` can be read in two ways"
            ))
            .with_help("two things share a name; rename one")),
            (None, _) => Err(Error::new(format!(
                "this kind of arc cannot lead from `{from}`, {}, to `{to}`, {}",
                sources[0].0.describe(),
                targets[0].0.describe()
            ))),
        }
    }
}

/// Looks up every arc of `module`, those written as `>NAME` in a transition's comment included.
pub(crate) fn wires(module: &ModuleType, model: &Model) -> Result<Vec<Wire>> {
    let names = Names::of(module, model)?;
    let mut wires = Vec::new();

    let mut driven_ports = FxHashSet::default();
    for arc in &module.arcs {
        let origin = &arc.extras.origin;
        let wire = names
            .wire(arc, &[arc.kind])
            .map_err(|error| error.or_at(origin))?;

        let drives_port = wire.kind == ArcKind::Condition && !matches!(wire.to, End::Transition(_));
        if drives_port && !driven_ports.insert(wire.to) {
            return Err(origin
                .error(format!("two condition arcs enter the port `{}`", arc.to))
                .with_help("a condition port has one source; combine the two in a module"));
        }

        let takes_tokens = wire.kind == ArcKind::Flow && matches!(wire.from, End::Place(_));
        if !takes_tokens && !wire.interval.is_always() {
            return Err(origin
                .error("only a flow arc from a place to a transition can have a time interval"));
        }
        wires.push(wire);
    }

    for transition in &module.transitions {
        for source in comment_sources(transition.extras.get("Comment").unwrap_or_default()) {
            let wire = comment_wire(&names, source, transition)?;
            let is_same =
                |it: &Wire| it.kind == wire.kind && it.from == wire.from && it.to == wire.to;
            if !wires.iter().any(is_same) {
                wires.push(wire);
            }
        }
    }
    Ok(wires)
}

/// The arc that `>source` stands for. What `source` is decides its kind.
fn comment_wire(names: &Names, source: &str, transition: &Transition) -> Result<Wire> {
    let arc = Arc::new(ArcKind::Event, source, &transition.name);
    let explain = |error: Error| {
        let cause = error.message();
        let message = format!("the comment line `>{source}` stands for an arc, but {cause}");
        let help = error.help().unwrap_or("reword the comment");
        transition.extras.origin.error(message).with_help(help)
    };
    names
        .wire(&arc, &[ArcKind::Condition, ArcKind::Event])
        .map_err(explain)
}

/// XML tools turn the line breaks of an attribute into spaces, so one line may hold several sources.
fn comment_sources(comment: &str) -> impl Iterator<Item = &str> {
    let lines = comment
        .lines()
        .filter_map(|line| line.trim().strip_prefix('>'));
    lines
        .flat_map(|line| line.split('>'))
        .map(str::trim)
        .filter(|name| !name.is_empty())
}
