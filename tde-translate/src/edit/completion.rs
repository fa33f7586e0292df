//! Completes the name that is being typed in an expression.

use std::ops::Range;

use crate::base::SignalClass;
use crate::diagram::expression::{Mentions, is_capture};
use crate::diagram::{Diagram, SignalKind};
use crate::subject::{Signal, Subject};

/// Something that can stand where the caret is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// As it is written in an expression. A function ends in its opening bracket.
    pub text: String,
    /// What it is, in a few words.
    pub meaning: &'static str,
}

/// An expression that is being typed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Typed {
    text: String,
    /// An offset in bytes.
    caret: usize,
}

pub(super) fn in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// A name as an expression must spell it: in double quotes, unless it reads as itself without.
pub fn spelt_name(name: &str) -> String {
    let is_plain = Mentions::of(name, "")
        .is_ok_and(|mentions| matches!(&mentions.readings[..], [only] if only.name == name));
    if is_plain {
        name.to_owned()
    } else {
        format!("\"{}\"", name.replace('$', "$$").replace('"', "$\""))
    }
}

impl Typed {
    /// With the caret at the end.
    pub fn new(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            caret: text.len(),
        }
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many characters come before the caret.
    pub fn column(&self) -> usize {
        self.text[..self.caret].chars().count()
    }

    /// Takes the text after a keystroke. The caret is taken to be at the end of what has changed.
    pub fn retype(&mut self, text: String) {
        let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
            let same = pairs.take_while(|(old, new)| old == new);
            same.map(|(letter, _)| letter.len_utf8()).sum()
        };
        let head = shared(&mut self.text.chars().zip(text.chars()));
        let old_rest = self.text[head..].chars().rev();
        let tail = shared(&mut old_rest.zip(text[head..].chars().rev()));

        self.caret = text.len() - tail;
        self.text = text;
    }

    /// The place of the name that has been begun before the caret.
    fn begun(&self) -> Range<usize> {
        let before = &self.text[..self.caret];
        let open_quote = before
            .rfind('"')
            .filter(|_| before.matches('"').count() % 2 == 1);
        let word = before.trim_end_matches(|letter| in_word(letter) || letter == '.');
        open_quote.unwrap_or(word.len())..self.caret
    }

    /// Drops the name that has been begun.
    pub fn drop_begun(&mut self) {
        let begun = self.begun();
        self.caret = begun.start;
        self.text.replace_range(begun, "");
    }

    /// Writes at the caret. A bracket that this opens is closed after the caret.
    pub fn insert(&mut self, words: &str) {
        let opens = words.contains('(') && !words.ends_with(['"', ')']);
        if opens {
            self.text.insert(self.caret, ')');
        }
        self.text.insert_str(self.caret, words);
        self.caret += words.len();
    }

    /// Puts a completion in place of the name that has been begun. After the last argument of a
    /// function, the caret leaves its brackets.
    pub fn complete(&mut self, completion: &str) {
        self.drop_begun();
        self.insert(completion);
        if !completion.ends_with('(') && self.text[self.caret..].starts_with(')') {
            self.caret += 1;
        }
    }

    /// What the begun name may become, the best first. Nothing, where an operand has just ended.
    pub fn completions(&self, diagram: &Diagram, subject: Option<&Subject>) -> Vec<Completion> {
        let begun = self.begun();
        let before = self.text[..begun.start].trim_end();
        let word = self.text[begun].trim_start_matches('"').to_lowercase();

        let last_word = &before[before.trim_end_matches(in_word).len()..];
        let is_operator = ["AND", "OR", "XOR", "NOT", "MOD"]
            .iter()
            .any(|operator| last_word.eq_ignore_ascii_case(operator));
        let follows_operand = before.ends_with(|it| in_word(it) || ")]\"#".contains(it));
        let is_number = self.text[self.begun()].starts_with(|it: char| it.is_ascii_digit());
        if is_number || follows_operand && !is_operator {
            return Vec::new();
        }

        // What is captured is most often named already, and cannot be a capture itself.
        let last_call = before
            .rsplit_once('(')
            .filter(|(_, inside)| !inside.contains(')'));
        let is_captured = last_call.is_some_and(|(call, _)| {
            let function = &call[call.trim_end_matches(in_word).len()..];
            is_capture(function)
        });

        let mut found = Vec::new();
        for (name, meaning) in names(diagram, subject) {
            let lower = name.to_lowercase();
            let is_barred = is_captured && [AT, BEFORE].contains(&(name, meaning));
            if let Some(at) = lower.find(&word).filter(|_| !is_barred) {
                let is_likely = is_captured && before.contains(name);
                found.push(((lower != word, at > 0, !is_likely), name, meaning));
            }
        }
        found.sort_by_key(|(rank, ..)| *rank);

        let best = found.into_iter().take(MOST_COMPLETIONS);
        best.map(|(_, name, meaning)| Completion {
            text: if FUNCTIONS.contains(&(name, meaning)) {
                name.to_owned()
            } else {
                spelt_name(name)
            },
            meaning,
        })
        .collect()
    }
}

const MOST_COMPLETIONS: usize = 6;

const AT: (&str, &str) = ("AT(", "value after a change");
const BEFORE: (&str, &str) = ("BEFORE(", "value before a change");
const SAMPLED: (&str, &str) = ("SAMPLED(", "input as last sampled");
const TOKENS: (&str, &str) = ("m(", "tokens on a place");
const FUNCTIONS: [(&str, &str); 4] = [AT, BEFORE, SAMPLED, TOKENS];

/// All that an expression can name, each with what it is.
fn names<'a>(diagram: &'a Diagram, subject: Option<&'a Subject>) -> Vec<(&'a str, &'static str)> {
    let signals = subject.map_or(&[][..], Subject::signals);
    let mut names = Vec::new();

    for signal in signals {
        if signal.kind == SignalKind::Condition {
            names.push((signal.name.as_str(), meaning_of(signal)));
        }
    }
    // With no model, the lanes tell which signals there are.
    for lane in diagram.lanes.iter().filter(|_| subject.is_none()) {
        if lane.kind() == SignalKind::Condition {
            names.extend(lane.port_name().map(|name| (name, "signal")));
        }
    }
    for parameter in &diagram.parameters {
        if names.iter().all(|(name, _)| *name != parameter.name) {
            names.push((&parameter.name, "parameter"));
        }
    }

    names.extend([AT, BEFORE]);
    if signals.iter().any(|signal| signal.sampling.is_some()) {
        names.push(SAMPLED);
    }
    if signals.iter().any(|it| it.class == SignalClass::Place) {
        names.push(TOKENS);
    }
    names
}

fn meaning_of(signal: &Signal) -> &'static str {
    match signal.class {
        SignalClass::Input => "input",
        SignalClass::Output => "output",
        SignalClass::Place => "place",
        SignalClass::State => "state",
        SignalClass::Variable => "variable",
        _ => "port",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::{Lane, Level};

    #[test]
    fn a_name_is_quoted_only_if_it_would_be_read_otherwise() {
        for plain in ["CV", "Plant.Table[2]"] {
            assert_eq!(spelt_name(plain), plain);
        }
        for odd in ["not Req", "TRUE", "a-b", "2nd", "m(p)", "say \"$\""] {
            let spelt = spelt_name(odd);
            assert!(spelt.starts_with('"'), "{spelt}");
            assert_eq!(Mentions::of(&spelt, "").unwrap().readings[0].name, odd);
        }
    }

    #[test]
    fn a_name_is_completed_in_the_middle_of_a_text() {
        let mut diagram = Diagram::default();
        diagram.lanes.push(Lane::new("Tür auf", Level::Any));
        let mut typed = Typed::new("NOT  OR x");
        typed.retype("NOT tü OR x".into());

        typed.complete(&typed.completions(&diagram, None)[0].text);
        assert_eq!(typed.text(), "NOT \"Tür auf\" OR x");
        assert_eq!(typed.column(), 13);
        assert_eq!(typed.completions(&diagram, None), []);
    }
}
