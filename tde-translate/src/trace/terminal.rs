//! Text for a terminal.

use std::fmt::Write;

use nces_engine::module::SignalKind;

use super::{Ending, Trace, Wave};
use crate::base::Value;

const STEPS_SHOWN: usize = 20;

/// `text` with its control characters, other than line ends, made harmless.
pub fn printable(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(
        |c: char| c.is_control() && c != '\n' || reorders(c),
        "\u{fffd}",
    )
}

/// The last steps of a run as waveforms, and under them what fired in each.
pub fn waveform(trace: &Trace, failing_step: Option<usize>) -> String {
    let end = failing_step
        .filter(|_| trace.ending == Ending::Open)
        .map_or(trace.steps.len(), |step| step + 1);
    let steps = end.saturating_sub(STEPS_SHOWN)..end;
    let times: Vec<String> = steps
        .clone()
        .map(|step| trace.format_time(trace.steps[step].time))
        .collect();
    let numbers = trace
        .waves
        .iter()
        .filter(|wave| wave.integer)
        .flat_map(|wave| &wave.values[steps.clone()])
        .map(Value::to_string);
    let width = numbers
        .chain(times.iter().cloned())
        .chain([(trace.step_number(end.saturating_sub(1)) + 1).to_string()])
        .map(|text| text.len() + 1)
        .fold(3, usize::max);
    let margin = trace
        .waves
        .iter()
        .map(|wave| wave.name.chars().count())
        .fold(4, usize::max);
    let mut out = String::new();
    let mut line = |name: &str, cells: &mut dyn Iterator<Item = String>| {
        let cells: String = cells.map(|cell| format!("{cell:width$}")).collect();
        let _ = writeln!(
            out,
            "{}",
            format!("{:margin$}  {cells}", name.replace('\n', " ")).trim_end()
        );
    };
    line(
        "step",
        &mut steps
            .clone()
            .map(|step| trace.step_number(step).to_string()),
    );
    if trace.is_timed() {
        line(
            "time",
            &mut times.iter().enumerate().map(|(at, time)| {
                if at > 0 && times[at - 1] == *time {
                    String::new()
                } else {
                    time.clone()
                }
            }),
        );
    }
    for wave in &trace.waves {
        line(
            &wave.name,
            &mut steps
                .clone()
                .map(|step| cell(wave, step, step == steps.start, width)),
        );
    }
    let in_loop = |step| matches!(trace.ending, Ending::Loop(first) if step >= first);
    let mark = |step| match step {
        _ if failing_step == Some(step) => "^".to_owned(),
        _ if in_loop(step) => "~".repeat(width),
        _ => String::new(),
    };
    if steps.clone().any(|step| !mark(step).is_empty()) {
        let legend = if in_loop(end - 1) { " repeats" } else { "" };
        line("", &mut steps.clone().map(mark).chain([legend.to_owned()]));
    }
    if steps.start > 1 {
        let _ = writeln!(
            out,
            "(steps 1 to {} are left out)",
            trace.step_number(steps.start) - 1
        );
    }
    for step in steps.filter(|&step| step > 0) {
        let actions = &trace.steps[step].actions;
        let step = trace.step_number(step);
        let _ = writeln!(
            out,
            "{step:>4}  {}",
            if actions.is_empty() {
                "time passes".into()
            } else {
                actions.join(", ")
            }
        );
    }
    printable(&out)
}

fn cell(wave: &Wave, step: usize, first: bool, width: usize) -> String {
    let value = wave.values[step];
    let changed = step > 0 && wave.values[step - 1] != value;
    let (head, fill) = match (wave.kind, value == Value::ZERO) {
        (SignalKind::Event, true) => ("_".into(), '_'),
        (SignalKind::Event, false) => ("|".into(), '_'),
        _ if wave.integer => (
            if changed || first {
                value.to_string()
            } else {
                String::new()
            },
            '=',
        ),
        (SignalKind::Condition, true) => (if changed { "\\" } else { "" }.into(), '_'),
        (SignalKind::Condition, false) => (if changed { "/" } else { "" }.into(), '‾'),
    };
    head.chars()
        .chain(std::iter::repeat(fill))
        .take(width)
        .collect()
}
