//! Imports WaveJSON, the JSON5 of WaveDrom, as a diagram.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use nces_engine::files::read_text;
use nces_engine::{Origin, Result};
use serde_json::Value as Json;

use crate::base::Value;
use crate::diagram::{
    Bound, Change, ChangeId, Column, Diagram, Lane, Level, MAX_CHANGES, Operator, Order, Phase,
    Role, Target,
};

const MAX_NESTING: usize = 100;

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
}

/// The diagram, with a warning for each thing that has no meaning in it.
pub fn read(path: &Path) -> Result<(Diagram, Vec<String>)> {
    let text = read_text(path)?;
    let file = Origin::file(path);
    // People copy the fence or the script tag along with it.
    let lines: Vec<&str> = text
        .lines()
        .map(|line| {
            if ["```", "<script", "</script"]
                .iter()
                .any(|start| line.trim_start().starts_with(start))
            {
                ""
            } else {
                line
            }
        })
        .collect();
    let text = lines.join("\n");
    if nesting(&text) > MAX_NESTING {
        return Err(file.error(format!("the file is nested more than {MAX_NESTING} deep")));
    }
    let root: Json = json5::from_str(text.trim_end().trim_end_matches(';')).map_err(|cause| {
        cause
            .position()
            .map_or(file.clone(), |at| file.at_line(at.line + 1))
            .error(format!("this is not JSON5: {cause}"))
    })?;
    let signals = field(&root, "signal")
        .filter(|signals| signals.is_array())
        .ok_or_else(|| file.error("there is no list `signal`; only waveforms are imported"))?;
    let mut importer = Importer::default();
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
    importer.edges(&edges);
    let caption = |key| {
        field(&root, key)
            .and_then(|part| field(part, "text"))
            .map(words)
            .unwrap_or_default()
    };
    importer.diagram.name = caption("head");
    importer.diagram.description = caption("foot");
    importer.unknown_keys(&root, &["signal", "edge", "head", "foot"], "the diagram");
    if importer
        .positions
        .iter()
        .filter(|changes| !changes.is_empty())
        .count()
        > 1
    {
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

/// An upper bound that no quoting can hide brackets from: a closing one counts only outside of quotes and comments.
fn nesting(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    let mut closer = None;
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match (closer, letter) {
            (Some('"' | '\''), '\\') => _ = letters.next(),
            (Some('*'), '*') => closer = closer.filter(|_| letters.next_if_eq(&'/').is_none()),
            (Some('\n'), '\u{2028}' | '\u{2029}') => closer = None,
            (Some(end), _) => closer = closer.filter(|_| end != letter),
            (None, '"' | '\'') => closer = Some(letter),
            (None, '/') => {
                closer = letters
                    .next()
                    .map(|next| if next == '*' { '*' } else { '\n' })
            }
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn field<'a>(object: &'a Json, key: &str) -> Option<&'a Json> {
    object
        .as_object()?
        .iter()
        .find(|(own, _)| own.trim().eq_ignore_ascii_case(key))
        .map(|(_, value)| value)
}

/// The text of a string, a number, or a JsonML list such as `["tspan", {…}, "text"]`.
fn words(json: &Json) -> String {
    match json {
        Json::String(text) => text.clone(),
        Json::Number(number) => number.to_string(),
        Json::Array(parts) => parts.iter().skip(1).map(words).collect(),
        _ => String::new(),
    }
}

impl Importer {
    fn warn(&mut self, warning: String) {
        if self.warnings.len() < 1_000 && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn unknown_keys(&mut self, object: &Json, known: &[&str], owner: &str) {
        for key in object
            .as_object()
            .into_iter()
            .flat_map(|object| object.keys())
            .filter(|key| !known.contains(&key.trim().to_lowercase().as_str()))
        {
            self.warn(format!("`{key}` of {owner} has no meaning here"));
        }
    }

    fn signals(&mut self, json: &Json) {
        match json {
            Json::Array(items) => items.iter().for_each(|item| self.signals(item)),
            Json::Object(_) if self.changes <= MAX_CHANGES => self.lane(json),
            Json::String(group) => self.warn(format!(
                "the group `{group}` has no meaning here; its signals are kept"
            )),
            _ => {}
        }
    }

    fn lane(&mut self, json: &Json) {
        let text = |key| field(json, key).map(words).unwrap_or_default();
        let number = |key| {
            text(key)
                .trim()
                .parse::<f64>()
                .ok()
                .filter(|number| number.abs() < 1e4)
        };
        let period = number("period")
            .filter(|&period| period > 0.01)
            .unwrap_or(1.0)
            * CYCLE;
        let shift = number("phase").unwrap_or(0.0) * CYCLE;
        let wave = text("wave");
        let first_change = self.diagram.lanes.len();
        if !wave.trim().is_empty() {
            let name = self.diagram.fresh_lane_name(
                Some(text("name").trim())
                    .filter(|name| !name.is_empty())
                    .unwrap_or("signal"),
            );
            self.unknown_keys(
                json,
                &[
                    "name", "wave", "data", "node", "period", "phase", "kind", "role", "port",
                    "pre", "post",
                ],
                &format!("`{name}`"),
            );
            let data = match field(json, "data") {
                Some(Json::Array(items)) => items.iter().map(words).collect(),
                _ => text("data").split_whitespace().map(str::to_owned).collect(),
            };
            let levels = self.levels(&name, wave.trim(), data, period);
            let mut lane = self.changes_of(
                name,
                levels
                    .into_iter()
                    .map(|(at, level)| ((at - shift).round() as Position, level)),
                text("kind").eq_ignore_ascii_case("event"),
            );
            lane.role = text("role").eq_ignore_ascii_case("if").then_some(Role::If);
            lane.port = Some(text("port")).filter(|port| !port.is_empty());
            for last in lane.changes.last_mut() {
                last.phase = field(json, "post").map(|_| Phase::Post);
            }
            for first in lane.changes.first_mut() {
                first.phase = field(json, "pre").map(|_| Phase::Pre).or(first.phase)
            }
            self.diagram.lanes.push(lane);
        }
        for (at, letter) in text("node")
            .chars()
            .enumerate()
            .filter(|(_, letter)| !". ".contains(*letter))
        {
            let position = (at as f64 * period - shift).round() as Position;
            let index = self
                .positions
                .get(first_change)
                .and_then(|positions| positions.iter().position(|&own| own == position));
            if self
                .nodes
                .insert(
                    letter,
                    (
                        position,
                        index.map(|index| {
                            self.diagram.lanes[first_change].changes[index].id.clone()
                        }),
                    ),
                )
                .is_some()
            {
                self.warn(format!(
                    "the node `{letter}` is used twice; the last one counts"
                ));
            }
        }
    }

    /// The level from each position on.
    fn levels(
        &mut self,
        name: &str,
        wave: &str,
        data: Vec<String>,
        period: f64,
    ) -> Vec<(f64, Level)> {
        let mut levels = Vec::<(f64, Level)>::new();
        let mut data = data.into_iter();
        let mut at = 0.0;
        let mut width = period;
        let mut last = 'x';
        for written in wave.chars() {
            // Levels that repeat are merged later, so there may be many more of them than changes.
            if levels.len() > 100 * MAX_CHANGES {
                self.changes += levels.len();
                break;
            }
            let letter = if ".|".contains(written) && "pPnN".contains(last) {
                last
            } else {
                written
            };
            let mut warn = |what: &str| self.warn(format!("`{name}`: {what}"));
            if written == '|' {
                warn("a gap means nothing, since any time may pass between changes");
            }
            match letter {
                '<' | '>' => {
                    width = if letter == '<' { period / 2.0 } else { period };
                    continue;
                }
                '.' | '|' if !levels.is_empty() => {}
                '0' | 'l' | 'L' | '1' | 'h' | 'H' => {
                    levels.push((at, Level::Value("1hH".contains(letter).into())))
                }
                'u' | 'd' => {
                    warn("a weak pull is read as a plain level");
                    levels.push((at, Level::Value((letter == 'u').into())));
                }
                'p' | 'P' | 'n' | 'N' => {
                    warn("a clock is read as just so many changes, and samples nothing");
                    levels.extend([0.0, 0.5].map(|half| {
                        (
                            at + half * width,
                            Level::Value(((half == 0.0) == "pP".contains(letter)).into()),
                        )
                    }));
                }
                '=' | '2'..='9' => {
                    let label = data.next().unwrap_or_default();
                    let value = label
                        .strip_prefix("0x")
                        .and_then(|hex| i64::from_str_radix(hex, 16).ok())
                        .map(|it| Value(it.into()))
                        .or(Value::parse(&label));
                    if value.is_none() && !label.is_empty() && label != "stable" {
                        warn("a label that is no whole number is read as `stable`");
                    }
                    // A new value may come with each label.
                    let follows_stable = value.is_none()
                        && levels
                            .last()
                            .is_some_and(|(_, level)| *level == Level::Stable);
                    levels.extend(
                        follows_stable
                            .then_some((at - 1.0, Level::Any))
                            .into_iter()
                            .chain([(at, value.map_or(Level::Stable, Level::Value))]),
                    );
                }
                _ => {
                    if !"xX.|".contains(letter) {
                        warn(&format!("`{letter}` is read as `any`"));
                    }
                    levels.push((at, Level::Any));
                }
            }
            at = at + width;
            last = if ".|".contains(letter) { last } else { letter };
        }
        levels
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
        let mut lane = Lane::new(
            name,
            resting(levels.next().map_or(Level::Any, |(_, level)| level)),
        );
        let mut positions = Vec::new();
        let mut current = lane.initial;
        let mut is_in_pulse = false;
        for (position, level) in levels {
            let is_pulse = is_event && level == Level::ONE;
            match lane.changes.last_mut() {
                Some(pulse) if is_in_pulse && !is_pulse => {
                    pulse.to = Target::Pulse(Some(resting(level)).filter(|&level| level != current))
                }
                _ if is_pulse || resting(level) != current => {
                    self.changes += 1;
                    lane.changes.push(Change::new(
                        format!("c{}", self.changes),
                        if is_pulse {
                            Target::Pulse(None)
                        } else {
                            Target::Level(resting(level))
                        },
                    ));
                    positions.push(position);
                }
                _ => {}
            }
            current = if is_pulse { current } else { resting(level) };
            is_in_pulse = is_pulse;
        }
        self.positions.push(positions);
        lane
    }

    fn set_columns(&mut self) {
        let all = Vec::from_iter(BTreeSet::from_iter(
            self.positions.iter().flatten().copied(),
        ));
        for (change, position) in self
            .diagram
            .lanes
            .iter_mut()
            .flat_map(|lane| &mut lane.changes)
            .zip(self.positions.iter().flatten())
        {
            change.at = Some(Column(
                2 + all.partition_point(|other| other < position) as u32,
            ));
        }
    }

    fn edges(&mut self, edges: &[String]) {
        let parsed: Vec<Option<Edge<'_>>> = edges
            .iter()
            .take(2_000)
            .map(|edge| Edge::parse(edge))
            .collect();
        // A plain line straight down carries a change to a node that has none.
        let mut guides = BTreeSet::new();
        for (at, edge) in parsed
            .iter()
            .enumerate()
            .filter_map(|(at, edge)| Some((at, edge.as_ref()?)))
            .filter(|(_, edge)| !edge.is_arrow())
        {
            for [known, loose] in [edge.ends, [edge.ends[1], edge.ends[0]]] {
                if let Some(node @ (position, Some(_))) = self.nodes.get(&known)
                    && self.nodes.get(&loose) == Some(&(*position, None))
                {
                    self.nodes.insert(loose, node.clone());
                    guides.insert(at);
                }
            }
        }
        for (at, text) in edges
            .iter()
            .enumerate()
            .filter(|(at, _)| !guides.contains(at))
        {
            if let Err(why) = parsed
                .get(at)
                .and_then(Option::as_ref)
                .ok_or("it cannot be read")
                .and_then(|edge| self.order(edge))
            {
                self.warn(format!("the edge `{text}` is left out: {why}"));
            }
        }
    }

    fn order(&mut self, edge: &Edge<'_>) -> std::result::Result<(), &'static str> {
        let [first, second] = edge.ends.map(|end| {
            self.nodes
                .get(&end)
                .cloned()
                .ok_or("a node of it does not exist")
                .and_then(|(at, change)| Ok((at, change.ok_or("a node of it is not on a change")?)))
        });
        let mut ends = [first?, second?];
        match (edge.shape.contains('<'), edge.shape.contains('>')) {
            (true, false) => ends.reverse(),
            (false, true) => {}
            _ => ends.sort(),
        }
        let [(from, first), (to, second)] = ends;
        let operator = match () {
            () if edge.label == "≠" => Operator::Apart,
            () if edge.label == "=" || from == to && edge.label != ">" => Operator::With,
            () if edge.is_arrow() => Operator::Before,
            () => return Err("it is no arrow"),
        };
        let bounds = bounds(edge.label).filter(|_| operator == Operator::Before);
        let (min, max) = bounds.unwrap_or_default();
        self.diagram.orders.push(Order {
            min,
            max,
            ..Order::new(first, operator, second)
        });
        if self.diagram.validate().is_err() {
            self.diagram.orders.pop();
            return Err("it contradicts the order of the other changes");
        } else if bounds.is_none() && !["", "=", "≠", ">"].contains(&edge.label) {
            self.warn(format!(
                "the label `{}` is no time such as `<= 5ms` or `2..5`, and is left out",
                edge.label
            ));
        }
        Ok(())
    }
}

struct Edge<'a> {
    ends: [char; 2],
    shape: &'a str,
    label: &'a str,
}

impl<'a> Edge<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (link, label) = text
            .trim()
            .split_once(char::is_whitespace)
            .unwrap_or((text.trim(), ""));
        let mut letters = link.chars();
        Some(Self {
            ends: [letters.next()?, letters.next_back()?],
            shape: letters.as_str(),
            label: label.trim(),
        })
    }

    fn is_arrow(&self) -> bool {
        self.shape.contains(['<', '>', '+'])
    }
}

fn bounds(label: &str) -> Option<(Option<Bound>, Option<Bound>)> {
    let label = label.replace(' ', "").replace('≤', "<=").replace('≥', ">=");
    let bound = |text: &str| Bound::parse(text).ok();
    match (
        label.split_once(".."),
        label.strip_prefix("<="),
        label.strip_prefix(">="),
    ) {
        (Some((min, max)), ..) => Some((Some(bound(min)?), Some(bound(max)?))),
        (_, Some(max), _) => Some((None, Some(bound(max)?))),
        (_, _, Some(min)) => Some((Some(bound(min)?), None)),
        _ => bound(&label).map(|exact| (Some(exact), Some(exact))),
    }
}
