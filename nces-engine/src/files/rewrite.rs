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
        let known = known_children(self.source, written, old);
        let matches = match_children(&known, &new.children);

        for at in written_order(&known, &new.children, &matches) {
            let child = &new.children[at];
            if let Some(was) = matches[at].map(|found| &known[found]) {
                self.out.push_str(was.lead);
                self.element(was.written, was.old, child, depth + 1);
            } else {
                self.out.push_str(&format!("\n{}", "  ".repeat(depth + 1)));
                child.write(self.out, depth + 1);
            }
        }

        // The comment of a deleted element may be about its neighbours too.
        for (at, was) in known.iter().enumerate() {
            if was.lead.contains("<!--") && !matches.contains(&Some(at)) {
                self.out.push_str(was.lead.trim_end());
            }
        }
    }
}

/// Pairs the children as written with those that the writer gives, by name and in order.
fn known_children<'a>(source: &'a str, written: &'a Element, old: &'a Element) -> Vec<Known<'a>> {
    let mut unpaired: Vec<&Element> = old.children.iter().collect();
    let mut known = Vec::new();
    let mut lead_start = written.content_start;

    for child in &written.children {
        if let Some(at) = unpaired.iter().position(|old| child.is(&old.name)) {
            known.push(Known {
                written: child,
                old: unpaired.remove(at),
                lead: &source[lead_start..child.span.start],
            });
        }
        lead_start = child.span.end;
    }
    known
}

/// For each new child, the known one that it is an edit of.
fn match_children(known: &[Known<'_>], children: &[Element]) -> Vec<Option<usize>> {
    // The surest signs come first: unchanged, named alike, only renamed, and of the same kind.
    let signs: [fn(&Element, &Element) -> bool; 4] = [
        |old, new| old == new,
        |old, new| old.attributes.first() == new.attributes.first(),
        |old, new| {
            old.attributes.get(1..) == new.attributes.get(1..) && old.children == new.children
        },
        |_, _| true,
    ];

    let mut matches = vec![None; children.len()];
    let mut taken = vec![false; known.len()];
    for alike in signs {
        for (child, found) in children.iter().zip(&mut matches) {
            let fits = |&at: &usize| {
                let old = known[at].old;
                !taken[at] && old.name == child.name && alike(old, child)
            };
            if found.is_none()
                && let Some(at) = (0..known.len()).find(fits)
            {
                *found = Some(at);
                taken[at] = true;
            }
        }
    }
    matches
}

/// The indices of `children` in the order in which they are written: children of one name fill, in
/// their new order, the places that children of that name had.
fn written_order(
    known: &[Known<'_>],
    children: &[Element],
    matches: &[Option<usize>],
) -> Vec<usize> {
    let mut free: Vec<usize> = matches.iter().flatten().copied().collect();
    free.sort_unstable();

    // A child whose name has no free place follows the child before it.
    let mut slot = 0;
    let mut slots = Vec::new();
    for (child, found) in children.iter().zip(matches) {
        if let Some(at) = free.iter().position(|&at| known[at].old.name == child.name) {
            slot = free[at];
            if found.is_some() {
                free.remove(at);
            }
        }
        slots.push(slot);
    }

    let mut order: Vec<usize> = (0..children.len()).collect();
    order.sort_by_key(|&at| slots[at]);
    order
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
