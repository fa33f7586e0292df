//! Runs of a net, for people and for programs.

use nces_engine::{Net, Run, Step, Time, Tokens};
use serde_json::{Value, json};
use tde_translate::trace::{Ending, Trace, Wave};

const STEPS_SHOWN: usize = 50;

fn fired<'n>(net: &'n Net, step: &Step) -> Vec<&'n str> {
    step.fired.iter().map(|&id| net[id].name.as_str()).collect()
}

/// One line a step, and the marking at the end.
pub fn text(net: &Net, run: &Run) -> String {
    let skipped = run.steps.len().saturating_sub(STEPS_SHOWN);
    let mut lines = Vec::new();
    if skipped > 0 {
        lines.push(format!(
            "(steps 1 to {skipped} are left out; --json has them)"
        ));
    }

    for (index, step) in run.steps.iter().enumerate().skip(skipped) {
        let action = match (fired(net, step).join(", "), step.delay) {
            (names, _) if names.is_empty() => "time passes".to_owned(),
            (names, Time(0)) => names,
            (names, delay) => format!("after {delay}: {names}"),
        };
        lines.push(format!("{:>3}. {action}", index + 1));
    }
    if let Some(first) = run.loop_start {
        lines.push(format!("then again from step {}, for ever", first + 1));
    }

    let marked = net
        .places()
        .filter_map(|(id, place)| match run.end().tokens(id) {
            Tokens(0) => None,
            Tokens(1) => Some(place.name.clone()),
            tokens => Some(format!("{} ({tokens})", place.name)),
        });
    let marked = marked.collect::<Vec<_>>().join(", ");
    lines.push(format!(
        "marked at the end: {}",
        if marked.is_empty() {
            "nothing"
        } else {
            &marked
        }
    ));
    lines.join("\n")
}

pub fn json(net: &Net, run: &Run) -> Value {
    let steps: Vec<Value> = run
        .steps
        .iter()
        .map(|step| json!({ "delay": step.delay.0, "fired": fired(net, step) }))
        .collect();
    json!({ "steps": steps, "loopStart": run.loop_start })
}

/// A number if JSON can hold it exactly, and else its text.
fn number(text: String) -> Value {
    if let Ok(integer) = text.parse::<i64>() {
        return integer.into();
    }
    match text.parse::<f64>() {
        Ok(real) if real.is_finite() && text.contains(['.', 'e']) => real.into(),
        _ => text.into(),
    }
}

pub fn trace_json(trace: &Trace) -> Value {
    let wave = |wave: &Wave| {
        let values = wave.values.iter().map(|&value| number(wave.spell(value)));
        json!({ "name": wave.name, "kind": wave.kind.to_string(), "values": values.collect::<Vec<_>>() })
    };

    let mut steps = Vec::new();
    for (index, step) in trace.steps.iter().enumerate() {
        steps.push(json!({ "time": step.time.0, "actions": step.actions }));
        if trace.step_number(index) != index {
            steps[index]["number"] = trace.step_number(index).into();
        }
    }

    json!({
        "steps": steps,
        "signals": trace.waves.iter().map(wave).collect::<Vec<_>>(),
        "loopStart": if let Ending::Loop(first) = trace.ending { Some(first) } else { None },
    })
}
