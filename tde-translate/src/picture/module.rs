//! Draws a module type. A flow arc is a plain arrow, a condition arc ends in a dot, and an event arc
//! is dashed, so they differ in black and white too.

use std::collections::BTreeSet;

use nces_engine::module::{Arc, ArcKind, Mode, ModuleType, SignalKind, Transition};
use nces_engine::{Priority, Time, Tokens};

use super::module_layout::MARGIN;
use super::module_node::{HEAD, NODE, Node, TEXT};
use super::{Ink, Item, Label, Layer, ModuleLayout, Pen, Picture, Point, Rect, Shape};

/// What is shown on a module besides itself.
#[derive(Clone, Debug, Default)]
pub struct Overlay {
    /// The tokens and the clock of each place; if empty, those at the start.
    pub marking: Vec<(Tokens, Time)>,
    /// What can fire next, and the ports that are true.
    pub lit: Vec<Item>,
    /// What has just fired.
    pub fired: Vec<Item>,
    /// What the user has selected.
    pub selected: Option<Item>,
    /// The kinds of arc that are left out.
    pub hidden: BTreeSet<ArcKind>,
}

fn ink_of(kind: ArcKind) -> Ink {
    match kind {
        ArcKind::Flow => Ink::Text,
        ArcKind::Condition => Ink::Assumed,
        ArcKind::Event => Ink::Operator,
    }
}

impl ModuleLayout {
    /// The picture of `module`, which this layout was made for.
    pub fn draw(&self, module: &ModuleType, overlay: &Overlay) -> Picture {
        let mut body = Layer::default();
        body.text(
            Label::new(&module.name, 14.0, Ink::Text)
                .bold()
                .starting_at(MARGIN, MARGIN - 2.0),
        );
        let ink = |at: usize| {
            if overlay.selected == Some(Item::Arc(at)) {
                Ink::Accent
            } else {
                ink_of(module.arcs[at].kind)
            }
        };
        let is_shown = |at: usize| !overlay.hidden.contains(&module.arcs[at].kind);
        for (at, line) in self
            .lines
            .iter()
            .enumerate()
            .filter(|(at, line)| line.len() > 1 && is_shown(*at))
        {
            draw_arc(&mut body, &module.arcs[at], line, ink(at));
        }
        for node in &self.nodes {
            draw_node(&mut body, node, module, overlay);
            for (row, (at, text)) in node
                .tags
                .iter()
                .enumerate()
                .filter(|(_, (at, _))| is_shown(*at))
            {
                let rect = node.tag_rect(row);
                body.block(rect, Ink::Paper);
                body.text(
                    Label::new(text, TEXT - 1.0, ink(*at))
                        .centred_at(rect.centre().x, rect.centre().y),
                );
                if node.port.is_some() && row == 0 {
                    body.line(
                        [node.anchor() - Point::new(10.0, 0.0), node.anchor()],
                        Pen::new(ink(*at), 1.2),
                    );
                }
            }
        }
        Picture::around(body, MARGIN)
    }
}

fn draw_arc(body: &mut Layer, arc: &Arc, line: &[Point], ink: Ink) {
    let before = line[line.len() - 2];
    let tip = line[line.len() - 1];
    body.line(
        line.iter().copied(),
        Pen {
            dashed: arc.kind == ArcKind::Event,
            ..Pen::new(ink, if ink == Ink::Accent { 2.4 } else { 1.2 })
        },
    );
    match arc.kind {
        ArcKind::Condition => body
            .0
            .push(Shape::Disc(tip - (tip - before).unit() * 3.0, 3.2, ink)),
        _ => body.arrowhead(before, tip, 8.0, ink),
    }
    let weight = (arc.weight.0 != 1).then(|| arc.weight.to_string());
    let words: Vec<String> = weight
        .into_iter()
        .chain((!arc.interval.is_always()).then(|| arc.interval.to_string().replace("oo", "∞")))
        .collect();
    if !words.is_empty() {
        let middle = (line[(line.len() - 1) / 2] + line[line.len() / 2]) * 0.5;
        let label =
            Label::new(words.join(" "), TEXT - 1.0, ink).centred_at(middle.x, middle.y + 9.0);
        body.block(label.bounds, Ink::Paper);
        body.text(label);
    }
}

/// What makes a transition other than ordinary.
fn traits(transition: &Transition, module: &ModuleType) -> Vec<String> {
    let firing = &transition.firing;
    let has_several = |kind| {
        module
            .arcs
            .iter()
            .filter(|arc| arc.kind == kind && arc.to == transition.name)
            .count()
            > 1
    };
    let comment = transition
        .extras
        .get("Comment")
        .filter(|comment| comment.trim_start().starts_with('>'));
    let traits = [
        (firing.priority != Priority(0)).then(|| format!("prio {}", firing.priority)),
        firing.sync_set.as_ref().map(|set| format!("sync {set}")),
        (firing.events == Mode::And && has_several(ArcKind::Event)).then(|| "all events".into()),
        (firing.conditions == Mode::Or && has_several(ArcKind::Condition))
            .then(|| "any condition".into()),
        comment.map(str::to_owned),
    ];
    traits.into_iter().flatten().collect()
}

fn draw_node(body: &mut Layer, node: &Node, module: &ModuleType, overlay: &Overlay) {
    let rect = node.rect;
    let centre = node.rect.centre();
    let is_lit = overlay.lit.contains(&node.item);
    let (fill, pen) = match () {
        () if overlay.selected == Some(node.item) => (Ink::AccentWash, Pen::new(Ink::Accent, 2.6)),
        () if is_lit => (Ink::GoodWash, Pen::new(Ink::Good, 2.6)),
        () if overlay.fired.contains(&node.item) => (Ink::WaveWash, Pen::new(Ink::Wave, 2.6)),
        () => (Ink::Paper, Pen::new(Ink::Text, 1.3)),
    };
    let mut above = |text: &str, row: f32, size, ink| {
        let label = Label::new(text, size, ink).centred_at(centre.x, rect.y - 9.0 - 11.0 * row);
        body.block(label.bounds.grown(-1.0), Ink::Paper);
        body.text(label);
    };
    match (node.item, &node.port) {
        (Item::Place(at), _) => {
            let (tokens, clock) = overlay
                .marking
                .get(at)
                .copied()
                .unwrap_or((module.places[at].tokens, module.places[at].clock));
            above(&node.name, 0.0, TEXT, Ink::Text);
            if clock > Time(0) {
                above(&format!("clock {clock}"), 1.0, TEXT - 1.0, Ink::Wave);
            }
            body.ring(centre, NODE / 2.0, fill, pen);
            match tokens.0 {
                0 => {}
                1 => body.0.push(Shape::Disc(centre, 5.5, Ink::Text)),
                _ => body.text(
                    Label::new(tokens.to_string(), 12.0, Ink::Text)
                        .bold()
                        .centred_at(centre.x, centre.y),
                ),
            }
        }
        (Item::Transition(at), _) => {
            above(&node.name, 0.0, TEXT, Ink::Text);
            Some(traits(&module.transitions[at], module))
                .filter(|traits| !traits.is_empty())
                .inspect(|traits| above(&traits.join(", "), 1.0, TEXT - 2.0, Ink::Muted));
            body.block(rect, fill);
            body.outline(rect, pen);
            if module.transitions[at].firing.greedy {
                body.text(
                    Label::new("G", 12.0, Ink::Text)
                        .bold()
                        .centred_at(centre.x, centre.y),
                );
            }
        }
        (Item::Instance(at), _) => {
            body.block(rect, Ink::Paper);
            body.block(
                Rect {
                    height: HEAD,
                    ..rect
                },
                if fill == Ink::Paper { Ink::Panel } else { fill },
            );
            body.line(
                [(rect.x, rect.y + HEAD), (rect.right(), rect.y + HEAD)],
                Pen::new(Ink::Rule, 1.0),
            );
            body.outline(rect, pen);
            body.text(
                Label::new(&node.name, 12.0, Ink::Text)
                    .bold()
                    .centred_at(centre.x, rect.y + 11.0),
            );
            body.text(
                Label::new(&module.instances[at].type_name, TEXT, Ink::Muted)
                    .centred_at(centre.x, rect.y + 26.0),
            );
        }
        (item, Some(port)) => {
            if fill != Ink::Paper || matches!(item, Item::Port(_)) {
                body.block(
                    rect.grown(-1.5),
                    if fill == Ink::Paper { Ink::Panel } else { fill },
                );
            }
            let inwards = if node.is_source() { -1.0 } else { 1.0 };
            let ink = ink_of(port.kind.into());
            let mark = node.anchor() + Point::new(6.0 * inwards, 0.0);
            let label = Label::new(&port.name, TEXT, Ink::Text);
            match port.kind {
                SignalKind::Event => body.0.push(Shape::Area(
                    [(-4.0, 0.0), (0.0, -4.0), (4.0, 0.0), (0.0, 4.0)]
                        .map(|offset| mark + offset.into())
                        .into(),
                    ink,
                )),
                SignalKind::Condition if is_lit => {
                    body.block(Rect::centred(mark, 7.0, 7.0), Ink::Good)
                }
                SignalKind::Condition => {
                    body.outline(Rect::centred(mark, 5.0, 5.0), Pen::new(ink, 1.2))
                }
            }
            body.text(if node.is_source() {
                label.ending_at(mark.x - 7.0, mark.y)
            } else {
                label.starting_at(mark.x + 7.0, mark.y)
            });
        }
        _ => {}
    }
}
