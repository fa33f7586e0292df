//! The nodes of a module's picture, before they are placed.

use nces_engine::Model;
use nces_engine::module::{ArcKind, Direction, Extras, ModuleType, Port};

use super::{Point, Rect, text_width};

pub(super) const NODE: f32 = 28.0;
pub(super) const TEXT: f32 = 11.0;
pub(super) const ROW: f32 = 17.0;
pub(super) const TAG_ROW: f32 = 13.0;
pub(super) const HEAD: f32 = 36.0;

/// Something in a module type, by its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// A place.
    Place(usize),
    /// A transition.
    Transition(usize),
    /// An instance.
    Instance(usize),
    /// One of its own ports.
    Port(usize),
    /// An instance, and a port of that instance's type.
    Pin(usize, usize),
    /// An arc.
    Arc(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub item: Item,
    /// As arcs name it.
    pub name: String,
    pub rect: Rect,
    pub port: Option<Port>,
    /// The arcs that are written beside it, not drawn.
    pub tags: Vec<(usize, String)>,
}

impl Item {
    pub(super) fn extras(self, module: &ModuleType) -> Option<&Extras> {
        match self {
            Self::Place(at) => Some(&module.places[at].extras),
            Self::Transition(at) => Some(&module.transitions[at].extras),
            Self::Instance(at) => Some(&module.instances[at].extras),
            _ => None,
        }
    }

    pub(super) fn is_net_node(self) -> bool {
        matches!(self, Self::Place(_) | Self::Transition(_))
    }
}

impl Node {
    pub fn is_source(&self) -> bool {
        self.port.as_ref().is_some_and(|port| {
            (port.direction == Direction::Input) == matches!(self.item, Item::Port(_))
        })
    }

    /// Where arcs meet it.
    pub fn anchor(&self) -> Point {
        let centre = self.rect.centre();
        self.port.as_ref().map_or(centre, |_| {
            Point::new(
                if self.is_source() {
                    self.rect.right()
                } else {
                    self.rect.x
                },
                centre.y,
            )
        })
    }

    pub(super) fn covers(&self, point: Point) -> bool {
        match self.item {
            Item::Place(_) => (point - self.rect.centre()).length() <= NODE / 2.0 + 1.0,
            _ => self.port.is_none() && self.rect.grown(1.0).contains(point),
        }
    }

    /// Whether an arc of this kind can leave it, or else enter it.
    pub(super) fn suits(&self, kind: ArcKind, leaves: bool) -> bool {
        match (&self.port, self.item) {
            (Some(port), _) => ArcKind::from(port.kind) == kind && self.is_source() == leaves,
            (None, Item::Place(_)) => kind == ArcKind::Flow || kind == ArcKind::Condition && leaves,
            (None, item) => {
                matches!(item, Item::Transition(_)) && !(kind == ArcKind::Condition && leaves)
            }
        }
    }

    pub fn tag_width(&self) -> f32 {
        self.tags
            .iter()
            .map(|(_, text)| text_width(text, TEXT - 1.0, false))
            .fold(0.0, f32::max)
    }

    /// Where a tag is written: below a place or a transition, and to the left of a port.
    pub fn tag_rect(&self, row: usize) -> Rect {
        let width = |row: usize| text_width(&self.tags[row].1, TEXT - 1.0, false) + 6.0;
        let below = Point::new(
            self.rect.centre().x,
            self.rect.bottom() + 3.0 + (row as f32 + 0.5) * TAG_ROW,
        );
        let beside = self.anchor()
            - Point::new(
                10.0 + (0..row).map(width).sum::<f32>() + width(row) / 2.0,
                0.0,
            );
        Rect::centred(
            if self.port.is_some() { beside } else { below },
            width(row),
            TAG_ROW,
        )
    }

    pub(super) fn room_for_tags(&self) -> f32 {
        self.tags
            .len()
            .checked_sub(1)
            .map_or(0.0, |last| self.anchor().x - self.tag_rect(last).x)
    }
}

/// Places, transitions and instances, each about the origin; then the pins; then the own ports.
pub(super) fn nodes_of(module: &ModuleType, model: &Model) -> Vec<Node> {
    let node = |item, name: &str, rect, port: Option<&Port>| Node {
        item,
        name: name.to_owned(),
        rect,
        port: port.cloned(),
        tags: Vec::new(),
    };
    let square = |side| Rect::centred(Point::default(), side, side);
    let places = module
        .places
        .iter()
        .enumerate()
        .map(|(at, place)| node(Item::Place(at), &place.name, square(NODE), None));
    let transitions = module
        .transitions
        .iter()
        .enumerate()
        .map(|(at, it)| node(Item::Transition(at), &it.name, square(NODE - 6.0), None));
    let (mut nodes, mut pins): (Vec<Node>, _) = (places.chain(transitions).collect(), Vec::new());
    let width_of = |port: &Port| text_width(&port.name, TEXT, false) + 18.0;
    for (at, instance) in module.instances.iter().enumerate() {
        let ports = model
            .type_named(&instance.type_name)
            .map_or(&[][..], |inner| &inner.ports);
        let sides = [Direction::Input, Direction::Output].map(|side| {
            ports
                .iter()
                .enumerate()
                .filter(|(_, port)| port.direction == side)
                .collect::<Vec<_>>()
        });
        let widths = sides.each_ref().map(|side| {
            side.iter()
                .map(|(_, port)| width_of(port))
                .fold(0.0, f32::max)
        });
        let width = (widths[0] + widths[1]).max(
            text_width(&instance.name, 12.0, true).max(text_width(
                &instance.type_name,
                TEXT,
                false,
            )) + 16.0,
        );
        let rect = Rect::centred(
            Point::default(),
            width,
            HEAD + 6.0 + sides[0].len().max(sides[1].len()) as f32 * ROW,
        );
        nodes.push(node(Item::Instance(at), &instance.name, rect, None));
        for (side, left) in [(0, rect.x), (1, rect.right() - widths[1])] {
            let pin = |(row, &(index, port)): (usize, &(usize, &Port))| {
                let rect = Rect::new(
                    left,
                    rect.y + HEAD + 3.0 + row as f32 * ROW,
                    widths[side],
                    ROW,
                );
                node(
                    Item::Pin(at, index),
                    &format!("{}.{}", instance.name, port.name),
                    rect,
                    Some(port),
                )
            };
            pins.extend(sides[side].iter().enumerate().map(pin));
        }
    }
    let ports = module.ports.iter().enumerate().map(|(at, port)| {
        node(
            Item::Port(at),
            &port.name,
            Rect::new(0.0, 0.0, width_of(port), ROW),
            Some(port),
        )
    });
    nodes.into_iter().chain(pins).chain(ports).collect()
}
