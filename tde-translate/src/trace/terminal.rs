//! Text for a terminal.

use std::fmt::Write;
use std::ops::Range;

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

    let mut out = String::new();
    write_waves(&mut out, trace, steps.clone(), failing_step);
    write_actions(&mut out, trace, steps);
    printable(&out)
}

/// A table with a column for each step.
fn write_waves(out: &mut String, trace: &Trace, steps: Range<usize>, failing_step: Option<usize>) {
    let times: Vec<String> = steps
        .clone()
        .map(|step| trace.format_time(trace.steps[step].time))
        .collect();
    let width = column_width(trace, steps.clone(), &times);
    let name_lengths = trace.waves.iter().map(|wave| wave.name.chars().count());
    let margin = name_lengths.fold(4, usize::max);
    let mut write_row = |name: &str, cells: Vec<String>| {
        let cells: String = cells.iter().map(|cell| format!("{cell:width$}")).collect();
        let row = format!("{:margin$}  {cells}", name.replace('\n', " "));
        let _ = writeln!(out, "{}", row.trim_end());
    };

    let numbers = steps
        .clone()
        .map(|step| trace.step_number(step).to_string());
    write_row("step", numbers.collect());
    if trace.is_timed() {
        write_row("time", without_repeats(&times));
    }
    for wave in &trace.waves {
        let cells = steps
            .clone()
            .map(|step| cell(wave, step, step == steps.start, width));
        write_row(&wave.name, cells.collect());
    }

    let in_loop = |step| matches!(trace.ending, Ending::Loop(first) if step >= first);
    let mark = |step| {
        if failing_step == Some(step) {
            "^".to_owned()
        } else if in_loop(step) {
            "~".repeat(width)
        } else {
            String::new()
        }
    };
    let mut marks: Vec<String> = steps.clone().map(mark).collect();
    if marks.iter().any(|mark| !mark.is_empty()) {
        if in_loop(steps.end - 1) {
            marks.push(" repeats".to_owned());
        }
        write_row("", marks);
    }
}

/// Room for each value, time and step number, and a space after it.
fn column_width(trace: &Trace, steps: Range<usize>, times: &[String]) -> usize {
    let mut texts = times.to_vec();
    for wave in trace.waves.iter().filter(|wave| wave.integer) {
        texts.extend(
            wave.values[steps.clone()]
                .iter()
                .map(|&value| wave.spell(value)),
        );
    }
    let last_number = trace.step_number(steps.end.saturating_sub(1));
    texts.push((last_number + 1).to_string());

    texts.iter().map(|text| text.len() + 1).fold(3, usize::max)
}

/// The cells, with each that equals the one before it left empty.
fn without_repeats(cells: &[String]) -> Vec<String> {
    let mut shown = cells.to_vec();
    for at in 1..cells.len() {
        if cells[at] == cells[at - 1] {
            shown[at].clear();
        }
    }
    shown
}

fn write_actions(out: &mut String, trace: &Trace, steps: Range<usize>) {
    if steps.start > 1 {
        let last_left_out = trace.step_number(steps.start) - 1;
        let _ = writeln!(out, "(steps 1 to {last_left_out} are left out)");
    }

    for step in steps.filter(|&step| step > 0) {
        let actions = &trace.steps[step].actions;
        let text = if actions.is_empty() {
            "time passes".into()
        } else {
            actions.join(", ")
        };
        let _ = writeln!(out, "{:>4}  {text}", trace.step_number(step));
    }
}

fn cell(wave: &Wave, step: usize, first: bool, width: usize) -> String {
    let value = wave.values[step];
    let is_zero = value == Value::ZERO;
    let changed = step > 0 && wave.values[step - 1] != value;

    let head = match wave.kind {
        SignalKind::Event if is_zero => "_".into(),
        SignalKind::Event => "|".into(),
        SignalKind::Condition if wave.integer && (changed || first) => wave.spell(value),
        SignalKind::Condition if !changed => String::new(),
        SignalKind::Condition if is_zero => "\\".into(),
        SignalKind::Condition => "/".into(),
    };
    let fill = match wave.kind {
        SignalKind::Event => '_',
        SignalKind::Condition if wave.integer => '=',
        SignalKind::Condition if is_zero => '_',
        SignalKind::Condition => '‾',
    };
    head.chars()
        .chain(std::iter::repeat(fill))
        .take(width)
        .collect()
}
