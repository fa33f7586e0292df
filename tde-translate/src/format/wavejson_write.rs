//! Diagrams and traces as WaveJSON. WaveDrom ignores the keys that only TDE reads.

use std::collections::HashMap;

use nces_engine::Exported;
use nces_engine::module::SignalKind;
use serde_json::{Value as Json, json};

use crate::diagram::{ChangeId, Diagram, Level, Operator, Phase, Role, Target};
use crate::picture::{DiagramLayout, Frame, LaneLook};
use crate::trace::Trace;

/// A signal with one level in each cycle; `None` goes on as before.
fn signal(name: &str, kind: SignalKind, is_integer: bool, cycles: &[Option<Level>]) -> Json {
    let mut data = Vec::new();
    let letter = |level: &Option<Level>| match *level {
        None => '.',
        Some(Level::Any | Level::Maybe) => 'x',
        Some(Level::NoEvent) => '0',
        Some(Level::Value(value)) if !is_integer => {
            if value.0 == 0 {
                '0'
            } else {
                '1'
            }
        }
        Some(level) => {
            data.push(
                level
                    .value()
                    .map_or("stable".into(), |value| value.to_string()),
            );
            '='
        }
    };
    let mut signal = json!({ "name": name, "wave": cycles.iter().map(letter).collect::<String>() });
    if !data.is_empty() {
        signal["data"] = data.into();
    }
    if kind == SignalKind::Event {
        signal["kind"] = "event".into();
    }
    signal
}

/// One signal a line.
fn document(signals: &[Json], rest: &[(&str, Json)]) -> String {
    let signals: Vec<String> = signals.iter().map(|signal| format!("  {signal}")).collect();
    format!(
        "{{\"signal\": [\n{}\n]{}}}\n",
        signals.join(",\n"),
        rest.iter()
            .map(|(key, value)| format!(",\n\"{key}\": {value}"))
            .collect::<String>()
    )
}

/// Each column is two cycles, so that a pulse has room to end.
pub fn of_diagram(diagram: &Diagram) -> Exported {
    let layout = DiagramLayout::new(diagram, LaneLook::of(diagram, None), Frame::Tight);
    let columns = Vec::from_iter(std::collections::BTreeSet::from_iter(
        layout.columns.iter().flatten(),
    ));
    // WaveDrom hides the letter of a node that is upper case.
    let mut letters = ('A'..)
        .filter(|letter| letter.is_uppercase() && letter.len_utf16() == 1)
        .chain('一'..);
    let mut nodes: HashMap<&ChangeId, char> = HashMap::new();
    for id in diagram
        .orders
        .iter()
        .flat_map(|order| [&order.first, &order.second])
    {
        _ = nodes
            .entry(id)
            .or_insert_with(|| letters.next().unwrap_or('?'))
    }
    let mut signals = Vec::new();
    for ((lane, look), own_columns) in diagram.lanes.iter().zip(&layout.looks).zip(&layout.columns)
    {
        let mut cycles = vec![None; 2 * columns.len() + 3];
        let mut marks = vec!['.'; 2 * columns.len() + 3];
        cycles[0] = Some(lane.initial);
        for ((change, column), level) in lane
            .changes
            .iter()
            .zip(own_columns)
            .zip(&lane.levels()[1..])
        {
            let cycle = 2 + 2 * columns.partition_point(|other| *other < column);
            let is_pulse = matches!(change.to, Target::Pulse(_));
            cycles[cycle] = Some(Level::ONE);
            marks[cycle] = nodes.get(&change.id).copied().unwrap_or('.');
            cycles[cycle + usize::from(is_pulse)] = Some(*level);
        }
        let mut signal = signal(
            &lane.name,
            lane.kind(),
            look.integer && lane.kind() == SignalKind::Condition,
            &cycles,
        );
        let has_phase = |phase| {
            lane.changes
                .iter()
                .any(|change| change.phase == Some(phase))
                .then_some(Json::Bool(true))
        };
        let node = marks
            .iter()
            .any(|&mark| mark != '.')
            .then(|| String::from_iter(&marks).into());
        let more = [
            ("node", node),
            ("role", (look.role == Role::If).then(|| "if".into())),
            ("port", lane.port.clone().map(Into::into)),
            ("pre", has_phase(Phase::Pre)),
            ("post", has_phase(Phase::Post)),
        ];
        for (key, value) in more
            .into_iter()
            .filter_map(|(key, value)| Some((key, value?)))
        {
            signal[key] = value;
        }
        signals.push(signal);
    }
    let edges = diagram.orders.iter().map(|order| {
        let column = |id| diagram.find(id).map(|change| layout.column(change));
        let (shape, label) = match (order.operator, order.min, order.max) {
            (Operator::With, ..) => ("-", "=".into()),
            (Operator::Apart, ..) => ("-", "≠".into()),
            (_, None, None) => (
                "~>",
                if column(&order.first) == column(&order.second) {
                    ">".into()
                } else {
                    String::new()
                },
            ),
            (_, Some(min), None) => ("~>", format!("≥ {min}")),
            (_, None, Some(max)) => ("~>", format!("≤ {max}")),
            (_, Some(min), Some(max)) => ("~>", format!("{min}..{max}")),
        };
        format!(
            "{}{shape}{} {label}",
            nodes[&order.first], nodes[&order.second]
        )
        .trim_end()
        .to_owned()
    });
    let text = document(
        &signals,
        &[
            ("edge", edges.collect()),
            ("head", json!({ "text": diagram.name })),
            ("foot", json!({ "text": diagram.description })),
        ],
    );
    let carried = Diagram {
        version: diagram.version,
        name: diagram.name.clone(),
        description: diagram.description.clone(),
        lanes: diagram.lanes.clone(),
        orders: diagram.orders.clone(),
        origin: diagram.origin.clone(),
        ..Diagram::default()
    };
    let is_whole = carried == *diagram
        && diagram
            .lanes
            .iter()
            .all(|lane| lane.values.is_none() && lane.not_port.is_none());
    Exported {
        text,
        warnings: Vec::from_iter((!is_whole).then(|| {
            "WaveJSON keeps the drawing, but not its model, its claim or its other settings".into()
        })),
    }
}

/// Each step is two cycles, and an event lasts for the first.
pub fn of_trace(trace: &Trace) -> String {
    let signals = trace.waves.iter().map(|wave| {
        let step = |(at, &value): (usize, &crate::base::Value)| match wave.kind {
            SignalKind::Event if value.0 != 0 => [Some(Level::ONE), Some(Level::ZERO)],
            SignalKind::Event => [(at == 0).then_some(Level::ZERO), None],
            SignalKind::Condition => [
                (at == 0 || wave.values[at - 1] != value).then_some(Level::Value(value)),
                None,
            ],
        };
        signal(
            &wave.name,
            wave.kind,
            wave.integer,
            &wave
                .values
                .iter()
                .enumerate()
                .flat_map(step)
                .collect::<Vec<_>>(),
        )
    });
    let times: Vec<String> = trace
        .steps
        .iter()
        .flat_map(|step| [trace.format_time(step.time), String::new()])
        .collect();
    document(
        &signals.collect::<Vec<_>>(),
        &Vec::from_iter(trace.is_timed().then(|| ("head", json!({ "tick": times })))),
    )
}
