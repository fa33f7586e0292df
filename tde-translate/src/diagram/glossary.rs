//! What the names in a diagram's reading stand for: its expressions, captures and parameters.

use super::phrase::{Tense, listed};
use super::{ChangeRef, Diagram};

impl Diagram {
    /// The changes at which an expression captures a value, lane by lane.
    pub(crate) fn capturing_changes(&self) -> Vec<ChangeRef> {
        let mentions = self.lanes.iter().filter_map(|lane| lane.mentions());
        let ids = Vec::from_iter(mentions.flat_map(|mentions| mentions.changes));
        self.changes()
            .filter(|(_, change)| ids.contains(&change.id))
            .map(|(at, _)| at)
            .collect()
    }

    /// Sentences that end the reading.
    pub(super) fn glossary(&self) -> Vec<String> {
        let mut meanings = Vec::new();
        for lane in &self.lanes {
            if let Some(text) = lane.expression.as_ref().filter(|text| **text != lane.name) {
                let words = Vec::from_iter(text.split_whitespace());
                meanings.push(format!("{} stands for `{}`", lane.name, words.join(" ")));
            }
        }

        let mut ranges = Vec::new();
        for parameter in &self.parameters {
            let name = &parameter.name;
            match &parameter.values {
                Some(values) => ranges.push(format!("each {name} in {values}")),
                None if self.uses_parameter(name) => {
                    meanings.push(format!("{name} is {}", parameter.value));
                }
                None => {}
            }
        }

        let mut sentences = Vec::new();
        if !meanings.is_empty() {
            sentences.push(format!("Here {}.", listed(meanings)));
        }
        for at in self.capturing_changes() {
            sentences.push(format!(
                "A value AT or BEFORE `{}` is the one just after or just before the step in which {}.",
                self[at].id,
                self.phrase(at, Tense::Present)
            ));
        }
        if !ranges.is_empty() {
            sentences.push(format!("All this is claimed for {}.", listed(ranges)));
        }
        sentences
    }
}
