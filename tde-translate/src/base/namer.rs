//! Names for generated things.

use std::collections::{HashMap, HashSet};

/// Hands out names that differ, also on a file system that ignores letter case.
#[derive(Default)]
pub(crate) struct Namer {
    taken: HashSet<String>,
    next_suffix: HashMap<String, usize>,
}

impl Namer {
    pub fn avoiding<'a>(names: impl IntoIterator<Item = &'a String>) -> Self {
        Self {
            taken: names.into_iter().map(|name| name.to_lowercase()).collect(),
            ..Self::default()
        }
    }

    /// `wish` with only letters, digits and `_`, and a number added if it is taken.
    pub fn fresh(&mut self, wish: &str) -> String {
        const LONGEST: usize = 60;
        let base: String = wish
            .chars()
            .take(LONGEST)
            .map(|c| if c.is_alphanumeric() { c } else { '_' })
            .collect();
        let mut name = base.clone();
        while !self.taken.insert(name.to_lowercase()) {
            let suffix = self.next_suffix.entry(base.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{base}_{suffix}");
        }
        name
    }
}
