//! Formulas as callers see them.

use std::fmt;

use super::scope::Scope;
use super::syntax::{Atom, Logic, Quantifier, StateFormula, Temporal};
use crate::{Error, Interval, Net, Origin, Result};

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
        if !self.tree.is_predicate() {
            return None;
        }

        let search = Temporal {
            quantifier: Quantifier::Exists,
            steps: Logic::Constant(true),
            interval: Interval::default(),
            meanwhile: Some(Logic::Constant(true)),
            goal: self.tree.clone(),
        };
        Some(Self {
            text: format!("EF ({self})"),
            tree: Logic::Atom(Atom::Temporal(Box::new(search))),
        })
    }

    /// Reads one formula a line, and gives each line's text with its formula or its error.
    /// Blank lines, comments (`#`, `//`) and definitions (`P1 := ...`) give nothing.
    pub fn parse_lines(text: &str, file: &Origin, net: &Net) -> Vec<(String, Result<Self>)> {
        let mut scope = Scope::new(net);
        let mut formulas = Vec::new();

        for (line, number) in text.lines().zip(1..) {
            let written = line.trim();
            if written.is_empty() || written.starts_with('#') || written.starts_with("//") {
                continue;
            }

            if let Some(tree) = scope.parse(line, &file.at_line(number)).transpose() {
                let formula = tree.map(|tree| Self {
                    text: written.to_owned(),
                    tree,
                });
                formulas.push((written.to_owned(), formula));
            }
        }
        formulas
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
