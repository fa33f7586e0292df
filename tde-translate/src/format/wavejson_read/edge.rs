//! The text of an edge, such as `a~>b <= 5ms`.

use crate::diagram::Bound;

pub(super) struct Edge<'a> {
    pub(super) ends: [char; 2],
    pub(super) shape: &'a str,
    pub(super) label: &'a str,
}

impl<'a> Edge<'a> {
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let (link, label) = text
            .trim()
            .split_once(char::is_whitespace)
            .unwrap_or((text.trim(), ""));
        let mut letters = link.chars();
        Some(Self {
            ends: [letters.next()?, letters.next_back()?],
            shape: letters.as_str(),
            label: label.trim(),
        })
    }

    pub(super) fn is_arrow(&self) -> bool {
        self.shape.contains(['<', '>', '+'])
    }
}

/// The least and the most time that a label allows.
pub(super) fn bounds(label: &str) -> Option<(Option<Bound>, Option<Bound>)> {
    let label = label.replace(' ', "").replace('≤', "<=").replace('≥', ">=");
    let bound = |text: &str| Bound::parse(text).ok();

    if let Some((min, max)) = label.split_once("..") {
        Some((Some(bound(min)?), Some(bound(max)?)))
    } else if let Some(max) = label.strip_prefix("<=") {
        Some((None, Some(bound(max)?)))
    } else if let Some(min) = label.strip_prefix(">=") {
        Some((Some(bound(min)?), None))
    } else {
        bound(&label).map(|exact| (Some(exact), Some(exact)))
    }
}
