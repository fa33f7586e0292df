//! Imports WaveJSON, the JSON5 of WaveDrom, as a diagram.

mod edge;
mod extras;
mod json;
mod wave;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use nces_engine::files::read_text;
use nces_engine::{Origin, Result};
use serde_json::Value as Json;

use self::edge::{Edge, bounds};
use self::json::{field, words};
use crate::diagram::{
    Change, ChangeId, Column, Diagram, Lane, Level, MAX_CHANGES, Operator, Order, Phase, Role,
    Target, Version,
};

const SIGNAL_KEYS: &[&str] = &[
    "name", "wave", "data", "node", "period", "phase", "kind", "role", "port", "pre", "post",
    "expr", "ids",
];

const DIAGRAM_KEYS: &[&str] = &["signal", "edge", "head", "foot", "operators", "parameters"];

/// Positions are held in parts of a cycle.
const CYCLE: f64 = 240.0;
type Position = i64;

#[derive(Default)]
struct Importer {
    diagram: Diagram,
    warnings: Vec<String>,
    /// The position of each change, lane by lane.
    positions: Vec<Vec<Position>>,
    /// Each node's position, and the change there.
    nodes: HashMap<char, (Position, Option<ChangeId>)>,
    changes: usize,
    /// The ids that the file gives to changes.
    given_ids: BTreeSet<String>,
    /// The expression of each lane.
    expressions: Vec<Option<String>>,
}

/// How the letters of a signal lie in time, in parts of a cycle.
#[derive(Clone, Copy)]
struct Timing {
    period: f64,
    shift: f64,
}

impl Timing {
    fn of(signal: &Json) -> Self {
        let number = |key| {
            let number: f64 = text(signal, key).trim().parse().ok()?;
            (number.abs() < 1e4).then_some(number)
        };
        let period = number("period").filter(|&period| period > 0.01);
        Self {
            period: period.unwrap_or(1.0) * CYCLE,
            shift: number("phase").unwrap_or(0.0) * CYCLE,
        }
    }

    fn position(self, at: f64) -> Position {
        (at - self.shift).round() as Position
    }
}

fn text(object: &Json, key: &str) -> String {
    field(object, key).map(words).unwrap_or_default()
}

/// The diagram, with a warning for each thing that has no meaning in it.
pub fn read(path: &Path) -> Result<(Diagram, Vec<String>)> {
    let file = Origin::file(path);
    let root = json::parse(&read_text(path)?, &file)?;
    let signals = field(&root, "signal")
        .filter(|signals| signals.is_array())
        .ok_or_else(|| file.error("there is no list `signal`; only waveforms are imported"))?;

    let mut importer = Importer::default();
    importer.diagram.version = Version::Two;
    importer.diagram.parameters = extras::parameters(&root);
    importer.given_ids = extras::ids(signals).into_iter().collect();
    importer.signals(signals);
    if importer.changes > MAX_CHANGES || importer.diagram.lanes.is_empty() {
        return Err(file.error(format!(
            "a diagram needs a signal with a `wave`, and has at most {MAX_CHANGES} changes"
        )));
    }
    importer.set_columns();

    let edges: Vec<String> = field(&root, "edge")
        .and_then(Json::as_array)
        .into_iter()
        .flatten()
        .map(words)
        .collect();
    importer.edges(&edges, field(&root, "operators"));

    // These come last, since a lane that captures a value is infeasible until it has its order.
    for (lane, expression) in importer.diagram.lanes.iter_mut().zip(&importer.expressions) {
        lane.expression.clone_from(expression);
    }

    let caption = |key| field(&root, key).map_or(String::new(), |part| text(part, "text"));
    importer.diagram.name = caption("head");
    importer.diagram.description = caption("foot");
    importer.unknown_keys(&root, DIAGRAM_KEYS, "the diagram");

    let changing_lanes = importer.positions.iter().filter(|lane| !lane.is_empty());
    if changing_lanes.count() > 1 {
        importer.warn(
            "horizontal position orders nothing here, only arrows do; \"Order as drawn\" in the editor adds them"
                .into(),
        );
    }

    importer
        .diagram
        .validate()
        .map_err(|error| error.or_at(&file))?;
    Ok((importer.diagram, importer.warnings))
}

impl Importer {
    fn warn(&mut self, warning: String) {
        if self.warnings.len() < 1_000 && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn unknown_keys(&mut self, object: &Json, known: &[&str], owner: &str) {
        let Some(object) = object.as_object() else {
            return;
        };
        for key in object.keys() {
            if !known.contains(&key.trim().to_lowercase().as_str()) {
                self.warn(format!("`{key}` of {owner} has no meaning here"));
            }
        }
    }

    fn signals(&mut self, json: &Json) {
        match json {
            Json::Array(items) => {
                for item in items {
                    self.signals(item);
                }
            }
            Json::Object(_) if self.changes <= MAX_CHANGES => self.signal(json),
            Json::String(group) => self.warn(format!(
                "the group `{group}` has no meaning here; its signals are kept"
            )),
            _ => {}
        }
    }

    /// A signal without a wave makes no lane, but may still have nodes.
    fn signal(&mut self, signal: &Json) {
        let timing = Timing::of(signal);
        let wave = text(signal, "wave");
        let mut index = None;
        if !wave.trim().is_empty() {
            let lane = self.lane(signal, wave.trim(), timing);
            index = Some(self.diagram.lanes.len());
            self.diagram.lanes.push(lane);
        }

        for (at, letter) in text(signal, "node").chars().enumerate() {
            if ". ".contains(letter) {
                continue;
            }

            let position = timing.position(at as f64 * timing.period);
            let change = index.and_then(|lane| self.change_at(lane, position));
            if self.nodes.insert(letter, (position, change)).is_some() {
                self.warn(format!(
                    "the node `{letter}` is used twice; the last one counts"
                ));
            }
        }
    }

    fn change_at(&self, lane: usize, position: Position) -> Option<ChangeId> {
        let index = self.positions[lane]
            .iter()
            .position(|&own| own == position)?;
        Some(self.diagram.lanes[lane].changes[index].id.clone())
    }

    fn lane(&mut self, signal: &Json, letters: &str, timing: Timing) -> Lane {
        let text = |key| text(signal, key);
        let name = match text("name").trim() {
            "" => self.diagram.fresh_lane_name("signal"),
            name => self.diagram.fresh_lane_name(name),
        };
        self.unknown_keys(signal, SIGNAL_KEYS, &format!("`{name}`"));

        let data = match field(signal, "data") {
            Some(Json::Array(items)) => items.iter().map(words).collect(),
            _ => text("data").split_whitespace().map(str::to_owned).collect(),
        };
        let warn = |what: &str| self.warn(format!("`{name}`: {what}"));
        let wave = wave::read(letters, data, timing.period, warn);
        if wave.is_cut_short {
            // This is beyond the limit on changes, so the file is refused.
            self.changes += wave.levels.len();
        }

        let levels = wave
            .levels
            .into_iter()
            .map(|(at, level)| (timing.position(at), level));
        let is_event = text("kind").eq_ignore_ascii_case("event");
        let mut lane = self.changes_of(name, levels, is_event);

        lane.role = text("role").eq_ignore_ascii_case("if").then_some(Role::If);
        lane.port = Some(text("port")).filter(|port| !port.is_empty());
        self.expressions.push(field(signal, "expr").map(words));
        self.name_changes(&mut lane, extras::ids(signal));
        if let Some(last) = lane.changes.last_mut() {
            last.phase = field(signal, "post").map(|_| Phase::Post);
        }
        if let Some(first) = lane.changes.first_mut()
            && field(signal, "pre").is_some()
        {
            first.phase = Some(Phase::Pre);
        }
        lane
    }

    /// Gives the changes the `ids`, if there is one for each; else keeps theirs clear of all given ids.
    fn name_changes(&mut self, lane: &mut Lane, ids: Vec<String>) {
        if ids.len() == lane.changes.len() {
            for (change, id) in lane.changes.iter_mut().zip(ids) {
                change.id = ChangeId(id);
            }
            return;
        }

        if !ids.is_empty() {
            self.warn(format!(
                "`{}`: `ids` is left out, as it has not one id for each change",
                lane.name
            ));
        }
        for change in &mut lane.changes {
            while self.given_ids.contains(&change.id.0) {
                change.id.0.push('_');
            }
        }
    }

    fn changes_of(
        &mut self,
        name: String,
        mut levels: impl Iterator<Item = (Position, Level)>,
        is_event: bool,
    ) -> Lane {
        let resting = |level| match level {
            _ if !is_event => level,
            Level::Any => Level::Maybe,
            _ => Level::NoEvent,
        };
        let initial = levels.next().map_or(Level::Any, |(_, level)| level);
        let mut lane = Lane::new(name, resting(initial));

        let mut positions = Vec::new();
        let mut current = lane.initial;
        let mut is_in_pulse = false;
        for (position, level) in levels {
            let is_pulse = is_event && level == Level::ONE;
            let level = resting(level);

            if is_in_pulse
                && !is_pulse
                && let Some(pulse) = lane.changes.last_mut()
            {
                // The level after a pulse belongs to that pulse.
                pulse.to = Target::Pulse((level != current).then_some(level));
            } else if is_pulse || level != current {
                let to = if is_pulse {
                    Target::Pulse(None)
                } else {
                    Target::Level(level)
                };
                self.changes += 1;
                lane.changes
                    .push(Change::new(format!("c{}", self.changes), to));
                positions.push(position);
            }

            if !is_pulse {
                current = level;
            }
            is_in_pulse = is_pulse;
        }

        self.positions.push(positions);
        lane
    }

    fn set_columns(&mut self) {
        let positions = self.positions.iter().flatten();
        let distinct = Vec::from_iter(BTreeSet::from_iter(positions.clone()));

        let changes = self
            .diagram
            .lanes
            .iter_mut()
            .flat_map(|lane| &mut lane.changes);
        for (change, position) in changes.zip(positions) {
            let rank = distinct.partition_point(|&other| other < position);
            change.at = Some(Column(2 + rank as u32));
        }
    }

    fn edges(&mut self, edges: &[String], operators: Option<&Json>) {
        let parsed: Vec<Option<Edge<'_>>> = edges
            .iter()
            .take(2_000)
            .map(|edge| Edge::parse(edge))
            .collect();

        // A plain line straight down carries a change to a node that has none.
        let mut guides = BTreeSet::new();
        for (at, edge) in parsed.iter().enumerate() {
            let Some(edge) = edge.as_ref().filter(|edge| !edge.is_arrow()) else {
                continue;
            };
            for [known, loose] in [edge.ends, [edge.ends[1], edge.ends[0]]] {
                if let Some(node @ (position, Some(_))) = self.nodes.get(&known)
                    && self.nodes.get(&loose) == Some(&(*position, None))
                {
                    self.nodes.insert(loose, node.clone());
                    guides.insert(at);
                }
            }
        }

        for (at, text) in edges.iter().enumerate() {
            if guides.contains(&at) {
                continue;
            }
            let outcome = match parsed.get(at) {
                Some(Some(edge)) => self.order(edge, operators.and_then(|all| all.get(text))),
                _ => Err("it cannot be read"),
            };
            if let Err(why) = outcome {
                self.warn(format!("the edge `{text}` is left out: {why}"));
            }
        }
    }

    fn order(
        &mut self,
        edge: &Edge<'_>,
        details: Option<&Json>,
    ) -> std::result::Result<(), &'static str> {
        let end = |letter| match self.nodes.get(&letter) {
            Some((at, Some(change))) => Ok((*at, change.clone())),
            Some((_, None)) => Err("a node of it is not on a change"),
            None => Err("a node of it does not exist"),
        };
        let mut ends = [end(edge.ends[0])?, end(edge.ends[1])?];
        match (edge.shape.contains('<'), edge.shape.contains('>')) {
            (true, false) => ends.reverse(),
            (false, true) => {}
            _ => ends.sort(),
        }
        let [(from, first), (to, second)] = ends;

        let operator = if edge.label == "≠" {
            Operator::Apart
        } else if edge.label == "=" || from == to && edge.label != ">" {
            Operator::With
        } else if edge.is_arrow() {
            Operator::Before
        } else {
            return Err("it is no arrow");
        };
        let bounds = bounds(edge.label).filter(|_| operator == Operator::Before);
        let (min, max) = bounds.unwrap_or_default();

        let mut order = Order {
            min,
            max,
            ..Order::new(first, operator, second)
        };
        if let Some(details) = details {
            extras::refine(&mut order, details).map_err(|_| "a bound of it cannot be read")?;
        }

        self.diagram.orders.push(order);
        if self.diagram.validate().is_err() {
            self.diagram.orders.pop();
            return Err("it contradicts the order of the other changes");
        }

        if bounds.is_none() && details.is_none() && !["", "=", "≠", ">"].contains(&edge.label) {
            self.warn(format!(
                "the label `{}` is no time such as `<= 5ms` or `2..5`, and is left out",
                edge.label
            ));
        }
        Ok(())
    }
}
