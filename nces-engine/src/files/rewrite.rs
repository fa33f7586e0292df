//! Saves an edited XML document with as few changes to its text as possible.

use super::xml::{Element, escape};

/// The text for `new`, where `old` is what the same writer gives for the unedited document, and
/// `written` is `source` as parsed. The n-th child of a name in `old` must stand for the n-th in `written`.
pub fn rewrite(source: &str, written: &Element, old: &Element, new: &Element) -> String {
    let mut out = utf8_prologue(&source[..written.span.start]);
    Rewriter {
        source,
        out: &mut out,
    }
    .element(written, old, new, 0);
    out + &source[written.span.end..]
}

fn utf8_prologue(prologue: &str) -> String {
    let declared = prologue.split("?>").next().and_then(|declaration| {
        declaration
            .split_once("encoding")?
            .1
            .split(['"', '\''])
            .nth(1)
    });
    match declared {
        Some(name) if !name.eq_ignore_ascii_case("utf-8") && !name.is_empty() => {
            prologue.replacen(name, "UTF-8", 1)
        }
        _ => prologue.to_owned(),
    }
}

struct Rewriter<'a> {
    source: &'a str,
    out: &'a mut String,
}

/// A child as written and as the writer gives it.
struct Known<'a> {
    written: &'a Element,
    old: &'a Element,
    /// The blank space and comments above it.
    lead: &'a str,
}

impl<'a> Rewriter<'a> {
    fn element(&mut self, written: &Element, old: &Element, new: &Element, depth: usize) {
        if old == new {
            return self.out.push_str(&self.source[written.span.clone()]);
        }
        let tag = &self.source[written.span.start..written.content_start];
        let bare = tag.trim_end_matches('>').trim_end_matches('/');
        if old.attributes == new.attributes {
            self.out.push_str(bare.trim_end());
        } else {
            self.out.push_str(&merged_tag(written, old, new));
        }
        if new.children.is_empty()
            && new.text.trim().is_empty()
            && !self.tail(written).contains("<!--")
        {
            return self
                .out
                .push_str(if bare.ends_with(' ') { " />" } else { "/>" });
        }
        self.out.push('>');
        self.out.push_str(&escape(new.text.trim()));
        self.children(written, old, new, depth);
        match self.tail(written) {
            _ if !new.text.trim().is_empty() => {}
            "" => self.out.push_str(&format!("\n{}", "  ".repeat(depth))),
            tail => self.out.push_str(tail),
        }
        self.out.push_str(&format!("</{}>", written.name));
    }

    /// What stands between the last child and the end tag.
    fn tail(&self, written: &Element) -> &'a str {
        let start = written
            .children
            .last()
            .map_or(written.content_start, |last| last.span.end);
        let rest = &self.source[start..written.span.end];
        rest.rfind("</").map_or("", |end| &rest[..end])
    }

    fn children(&mut self, written: &Element, old: &Element, new: &Element, depth: usize) {
        let mut unpaired: Vec<&Element> = old.children.iter().collect();
        let mut known = Vec::new();
        let mut lead_start = written.content_start;
        for child in &written.children {
            if let Some(at) = unpaired.iter().position(|old| child.is(&old.name)) {
                known.push(Known {
                    written: child,
                    old: unpaired.remove(at),
                    lead: &self.source[lead_start..child.span.start],
                });
            }
            lead_start = child.span.end;
        }
        let mut matches: Vec<Option<usize>> = vec![None; new.children.len()];
        let mut taken = vec![false; known.len()];
        let tests: [fn(&Element, &Element) -> bool; 4] = [
            |old, new| old == new,
            |old, new| old.attributes.first() == new.attributes.first(),
            |old, new| {
                old.attributes.get(1..) == new.attributes.get(1..) && old.children == new.children
            },
            |_, _| true,
        ];
        for alike in tests {
            for (child, found) in new
                .children
                .iter()
                .zip(&mut matches)
                .filter(|(_, found)| found.is_none())
            {
                *found = (0..known.len()).find(|&at| {
                    !taken[at] && known[at].old.name == child.name && alike(known[at].old, child)
                });
                found.inspect(|&at| taken[at] = true);
            }
        }
        // Children of one name fill, in their new order, the places that children of that name had.
        let mut slots: Vec<usize> = matches.iter().flatten().copied().collect();
        slots.sort_unstable();
        let mut slot = 0;
        let mut sequence: Vec<(usize, &Element, Option<usize>)> = Vec::new();
        for (child, found) in new.children.iter().zip(matches) {
            if let Some(at) = slots
                .iter()
                .position(|&at| known[at].old.name == child.name)
            {
                slot = if found.is_some() {
                    slots.remove(at)
                } else {
                    slots[at]
                };
            }
            sequence.push((slot, child, found));
        }
        sequence.sort_by_key(|&(slot, ..)| slot);
        for (_, child, found) in sequence {
            match found.map(|at| &known[at]) {
                Some(was) => {
                    self.out.push_str(was.lead);
                    self.element(was.written, was.old, child, depth + 1);
                }
                None => {
                    self.out.push_str(&format!("\n{}", "  ".repeat(depth + 1)));
                    child.write(self.out, depth + 1);
                }
            }
        }
        // The comment of a deleted element may be about its neighbours too.
        let orphaned = known
            .iter()
            .zip(taken)
            .filter(|(was, taken)| !taken && was.lead.contains("<!--"));
        orphaned.for_each(|(was, _)| self.out.push_str(was.lead.trim_end()));
    }
}

/// The tag as written, with only the attributes replaced whose meaning has changed.
fn merged_tag(written: &Element, old: &Element, new: &Element) -> String {
    let mut tag = Element::new(&written.name);
    for (name, value) in &written.attributes {
        tag = tag.with_some(
            name,
            if old.raw(name) == new.raw(name) {
                Some(value.as_str())
            } else {
                new.raw(name)
            },
        );
    }
    let added = new
        .attributes
        .iter()
        .filter(|(name, value)| written.raw(name).is_none() && old.raw(name) != Some(value));
    tag.attributes.extend(added.cloned());
    tag.open_tag()
}
