//! JSON5 as people write it for WaveDrom.

use nces_engine::{Origin, Result};
use serde_json::Value as Json;

/// The parser recurses, so deeper nesting would overflow its stack.
const MAX_NESTING: usize = 100;

pub(super) fn parse(text: &str, file: &Origin) -> Result<Json> {
    // People copy the fence or the script tag along with it. Such lines are emptied, not removed,
    // so that errors keep their line numbers.
    let is_wrapping = |line: &str| {
        let starts = ["```", "<script", "</script"];
        starts
            .iter()
            .any(|start| line.trim_start().starts_with(start))
    };
    let lines: Vec<&str> = text
        .lines()
        .map(|line| if is_wrapping(line) { "" } else { line })
        .collect();
    let text = lines.join("\n");

    if nesting(&text) > MAX_NESTING {
        return Err(file.error(format!("the file is nested more than {MAX_NESTING} deep")));
    }

    json5::from_str(text.trim_end().trim_end_matches(';')).map_err(|cause| {
        let origin = cause
            .position()
            .map_or(file.clone(), |at| file.at_line(at.line + 1));
        origin.error(format!("this is not JSON5: {cause}"))
    })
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
                    .map(|next| if next == '*' { '*' } else { '\n' });
            }
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

pub(super) fn field<'a>(object: &'a Json, key: &str) -> Option<&'a Json> {
    object
        .as_object()?
        .iter()
        .find(|(own, _)| own.trim().eq_ignore_ascii_case(key))
        .map(|(_, value)| value)
}

/// The text of a string, a number, or a JsonML list such as `["tspan", {…}, "text"]`.
pub(super) fn words(json: &Json) -> String {
    match json {
        Json::String(text) => text.clone(),
        Json::Number(number) => number.to_string(),
        Json::Array(parts) => parts.iter().skip(1).map(words).collect(),
        _ => String::new(),
    }
}
