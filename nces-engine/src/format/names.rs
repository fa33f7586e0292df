//! Names for formats that allow only short ones, or only some characters.

use std::collections::{HashMap, HashSet};

use crate::Net;

impl Net {
    /// The full names of the places, and then of the transitions.
    pub(super) fn node_names(&self) -> impl Iterator<Item = &String> {
        let places = self.places.iter().map(|place| &place.name);
        places.chain(self.transitions.iter().map(|transition| &transition.name))
    }
}

/// Unique names of at most `longest` letters, digits and `allowed` marks. A long path loses its middle.
pub(super) fn short_names<'a>(
    names: impl Iterator<Item = &'a String>,
    longest: usize,
    allowed: &str,
) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut unused = HashMap::new();

    let unique = |name: &String| {
        let plain = identifier(name, allowed);
        let bare = shortened(&plain, longest);
        if taken.insert(bare.clone()) {
            return bare;
        }

        // Many names can shrink to one stem, so the numbers that are left are kept by stem.
        let mut digits = 0;
        loop {
            digits += 1;
            let stem = shortened(&plain, longest - 1 - digits as usize);
            let numbers = unused
                .entry((stem.clone(), digits))
                .or_insert(10_u64.pow(digits - 1).max(2)..10_u64.pow(digits));

            let mut names = numbers.map(|number| format!("{stem}_{number}"));
            if let Some(name) = names.find(|name| taken.insert(name.clone())) {
                return name;
            }
        }
    };
    names.map(unique).collect()
}

fn identifier(name: &str, allowed: &str) -> String {
    let is_allowed = |it: char| it.is_ascii_alphanumeric() || allowed.contains(it);
    let mut plain = name.replace(|it| !is_allowed(it), "_");
    if !plain.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        plain.insert(0, '_');
    }
    plain
}

fn shortened(ascii: &str, room: usize) -> String {
    if ascii.len() <= room {
        return ascii.to_owned();
    }

    let head = room / 3;
    let tail = room - head - 1;
    format!("{}_{}", &ascii[..head], &ascii[ascii.len() - tail..])
}
