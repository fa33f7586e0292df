//! Formulas as callers see them.

use std::fmt;

use super::parser::Scope;
use super::syntax::{Atom, Logic, Quantifier, StateFormula, Temporal};

use crate::{Error, Net, Origin, Result};

/// An eCTL formula whose names have been looked up in one net.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub(crate) text: String,
    pub(crate) tree: StateFormula,
}

impl Formula {
    /// Reads one formula.
    pub fn parse(text: &str, net: &Net) -> Result<Self> {
        let tree = Scope::new(net).parse(text, &Origin::default())?;
        let tree =
            tree.ok_or_else(|| Error::new("this defines a predicate, but checks nothing"))?;
        Ok(Self {
            text: text.trim().to_owned(),
            tree,
        })
    }

    /// If one state alone decides it: the formula that such a state can be reached.
    #[doc(hidden)]
    pub fn as_reachability(&self) -> Option<Self> {
        let (always, interval) = (Logic::Constant(true), Default::default());
        let search = Temporal {
            quantifier: Quantifier::Exists,
            steps: Logic::Constant(true),
            interval,
            meanwhile: Some(always),
            goal: self.tree.clone(),
        };
        self.tree.is_predicate().then(|| Self {
            text: format!("EF ({self})"),
            tree: Logic::Atom(Atom::Temporal(Box::new(search))),
        })
    }

    /// Reads one formula a line, and gives each line's text with its formula or its error.
    /// Blank lines, comments (`#`, `//`) and definitions (`P1 := ...`) give nothing.
    pub fn parse_lines(text: &str, file: &Origin, net: &Net) -> Vec<(String, Result<Self>)> {
        let mut scope = Scope::new(net);
        let is_formula =
            |line: &str| !(line.is_empty() || line.starts_with('#') || line.starts_with("//"));
        let lines = text
            .lines()
            .enumerate()
            .filter(|(_, line)| is_formula(line.trim()));
        lines
            .filter_map(|(index, line)| {
                let tree = scope.parse(line, &file.at_line(index + 1)).transpose()?;
                let text = line.trim().to_owned();
                Some((text.clone(), tree.map(|tree| Self { text, tree })))
            })
            .collect()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
