//! Changes and levels in English.

use super::{ChangeRef, Diagram, Level, Target};

/// The grammatical form of a phrase.
#[derive(Clone, Copy)]
pub(crate) enum Tense {
    /// "Valve falls"
    Present,
    /// "Valve fell"
    Past,
    /// "Valve had fallen"
    Perfect,
    /// "Valve must fall"
    Must,
    /// "Valve to fall"
    Infinitive,
}

/// `name` going from one level to a target.
pub(crate) fn motion(name: &str, from: Level, to: Target, tense: Tense) -> String {
    let (forms, rest) = match (from, to) {
        (_, Target::Pulse(_)) => (["occurs", "occurred", "occurred", "occur"], String::new()),
        (Level::ZERO, Target::Level(Level::ONE)) => {
            (["rises", "rose", "risen", "rise"], String::new())
        }
        (Level::ONE, Target::Level(Level::ZERO)) => {
            (["falls", "fell", "fallen", "fall"], String::new())
        }
        (Level::Value(_), Target::Level(Level::Value(value))) => (
            ["becomes", "became", "become", "become"],
            format!(" {value}"),
        ),
        (_, Target::Level(level)) => {
            let state = match level {
                Level::Value(value) => value.to_string(),
                Level::Stable => "held steady".into(),
                Level::Any => "free to change".into(),
                Level::NoEvent => "ruled out".into(),
                Level::Maybe => "allowed".into(),
            };
            (["is", "was", "been", "be"], format!(" {state}"))
        }
    };
    match tense {
        Tense::Present => format!("{name} {}{rest}", forms[0]),
        Tense::Past => format!("{name} {}{rest}", forms[1]),
        Tense::Perfect => format!("{name} had {}{rest}", forms[2]),
        Tense::Must => format!("{name} must {}{rest}", forms[3]),
        Tense::Infinitive => format!("{name} to {}{rest}", forms[3]),
    }
}

/// What obeying a level means, without a subject: "stays 1" and "must stay 1".
pub(crate) fn staying(level: Level) -> Option<(String, String)> {
    match level {
        Level::Value(value) => Some((format!("stays {value}"), format!("must stay {value}"))),
        Level::Stable => Some(("does not change".into(), "must not change".into())),
        Level::NoEvent => Some(("does not occur".into(), "must not occur".into())),
        Level::Any | Level::Maybe => None,
    }
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl Diagram {
    /// A change in words, such as "Valve falls".
    pub fn in_words(&self, change: ChangeRef) -> String {
        self.phrase(change, Tense::Present)
    }

    pub(crate) fn phrase(&self, at: ChangeRef, tense: Tense) -> String {
        let lane = &self.lanes[at.lane];
        motion(&lane.name, lane.levels()[at.index], self[at].to, tense)
    }
}
