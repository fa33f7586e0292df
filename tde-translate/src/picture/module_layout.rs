//! Where the nodes and arcs of a module type lie: a net, a block diagram, or both.

use std::collections::HashMap;

use nces_engine::Model;
use nces_engine::module::{Arc, ArcKind, Extras, ModuleType};

use super::layered::{fitting_scale, layered, shelved};
use super::module_node::{Item, NODE, Node, ROW, TAG_ROW, TEXT, nodes_of};
use super::routing::{Router, bowed, smoothed, trimmed};
use super::{Point, Rect, text_width};

pub(super) const MARGIN: f32 = 24.0;
const BELOW_TITLE: f32 = MARGIN + 16.0;
/// On a type that the editor has arranged: how many pixels one unit of its coordinates is.
const SCALE: &str = "PixelsPerUnit";
/// With more arcs than these, lines cannot be followed, and arcs are written as names.
const MOST_PORT_LINES: usize = 10;
const MOST_SIGNAL_LINES: usize = 24;
const MOST_WIRES: usize = 44;

/// A module type with everything in its place.
#[derive(Clone, Debug)]
pub struct ModuleLayout {
    pub(super) nodes: Vec<Node>,
    /// For each arc; empty if it is not drawn.
    pub(super) lines: Vec<Vec<Point>>,
    /// A file's coordinate times `scale`, plus `shift`, is a pixel.
    scale: f32,
    shift: Point,
}

fn coordinates(extras: &Extras) -> Option<Point> {
    let read = |axis| {
        extras
            .get(axis)?
            .trim()
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|value: &f32| value.abs() < 1e6)
    };
    read("X").zip(read("Y")).map(Point::from)
}

impl ModuleLayout {
    /// By the type's coordinates, or automatically where it has none. `model` has the types of its instances.
    pub fn new(module: &ModuleType, model: &Model) -> Self {
        let drawn = Self::with_wires_up_to(MOST_WIRES, module, model);
        // Room for names is made only where all wires are names.
        let has_stray_names = drawn
            .nodes
            .iter()
            .any(|node| node.port.is_some() && !node.tags.is_empty())
            && drawn.lines.iter().any(|line| !line.is_empty());
        if has_stray_names && module.extras.get(SCALE).is_none() {
            Self::with_wires_up_to(0, module, model)
        } else {
            drawn
        }
    }

    fn with_wires_up_to(most_wires: usize, module: &ModuleType, model: &Model) -> Self {
        let mut layout = Self {
            nodes: nodes_of(module, model),
            lines: vec![Vec::new(); module.arcs.len()],
            scale: 1.0,
            shift: Point::default(),
        };
        let mut ends = layout.ends(module);
        let is_dense = layout.write_dense_arcs(module, &mut ends, most_wires);
        let bends = layout.place_nodes(module, &ends, is_dense);
        layout.place_ports(module, &ends);
        let obstacles: Vec<Rect> = layout
            .nodes
            .iter()
            .filter(|node| node.port.is_none())
            .map(|node| node.rect)
            .collect();
        let boxes = layout
            .nodes
            .iter()
            .filter(|node| !matches!(node.item, Item::Pin(..)))
            .map(|node| node.rect)
            .collect();
        let wires = ends
            .iter()
            .flatten()
            .map(|&(from, to)| (&layout.nodes[from], &layout.nodes[to]))
            .filter(|(from, to)| from.port.is_some() && to.port.is_some());
        let mut router = Router::new(boxes, wires.map(|(from, to)| (from.anchor(), to.anchor())));
        let pairs: std::collections::HashSet<_> = ends.iter().flatten().collect();
        for (at, &(from, to)) in ends
            .iter()
            .enumerate()
            .filter_map(|(at, ends)| Some((at, ends.as_ref()?)))
        {
            let source = &layout.nodes[from];
            let target = &layout.nodes[to];
            let start = source.anchor();
            let end = target.anchor();
            let line = match bends.get(&at) {
                _ if source.port.is_some() && target.port.is_some() => router.route(start, end),
                Some(bends) if !bends.is_empty() => {
                    Some(smoothed(&[&[start], &bends[..], &[end]].concat()))
                }
                _ if from == to => None,
                _ if obstacles.len() > 1_000 => Some(vec![start, end]),
                _ => Some(bowed(
                    start,
                    end,
                    if pairs.contains(&(to, from)) {
                        14.0
                    } else {
                        0.0
                    },
                    &obstacles,
                )),
            };
            match line {
                Some(line) => {
                    layout.lines[at] = trimmed(
                        &line,
                        [&|point| source.covers(point), &|point| target.covers(point)],
                    )
                }
                None => layout.write_arc(at, &module.arcs[at], (from, to)),
            }
        }
        let tags = layout
            .nodes
            .iter()
            .flat_map(|node| (0..node.tags.len()).map(|row| node.tag_rect(row)))
            .map(|rect| Point::new(rect.x, rect.y));
        let reach = Rect::around(
            &layout
                .lines
                .iter()
                .flatten()
                .copied()
                .chain(tags)
                .chain([Point::new(MARGIN, BELOW_TITLE)])
                .collect::<Vec<_>>(),
        );
        layout.move_all(Point::new(MARGIN - reach.x, BELOW_TITLE - reach.y));
        layout
    }

    /// The nodes at each arc's ends, if it has both.
    fn ends(&self, module: &ModuleType) -> Vec<Option<(usize, usize)>> {
        let mut named: HashMap<&str, Vec<usize>> = HashMap::new();
        for (at, node) in self.nodes.iter().enumerate() {
            named.entry(&node.name).or_default().push(at);
        }
        let find = |name: &str, kind, leaves| {
            named
                .get(name)?
                .iter()
                .copied()
                .find(|&at| self.nodes[at].suits(kind, leaves))
        };
        module
            .arcs
            .iter()
            .map(|arc| find(&arc.from, arc.kind, true).zip(find(&arc.to, arc.kind, false)))
            .collect()
    }

    fn write_arc(&mut self, at: usize, arc: &Arc, (from, to): (usize, usize)) {
        let weight = if arc.weight.0 == 1 {
            String::new()
        } else {
            format!(" ×{}", arc.weight)
        };
        let (node, text) = match (
            self.nodes[from].item.is_net_node(),
            self.nodes[to].item.is_net_node(),
        ) {
            (_, true) => (
                to,
                format!(
                    "{} {}{weight}",
                    if arc.kind == ArcKind::Event {
                        "on"
                    } else {
                        "if"
                    },
                    arc.from
                ),
            ),
            (true, false) => (from, format!("→ {}{weight}", arc.to)),
            (false, false) => (to, arc.from.clone()),
        };
        self.nodes[node].tags.push((at, text));
    }

    /// Turns the arcs of each crowded sort into tags, and tells whether the wires were among them.
    fn write_dense_arcs(
        &mut self,
        module: &ModuleType,
        ends: &mut [Option<(usize, usize)>],
        most_wires: usize,
    ) -> bool {
        let mut by_ports: [Vec<(usize, (usize, usize))>; 3] = Default::default();
        for (at, (from, to)) in ends
            .iter()
            .enumerate()
            .filter_map(|(at, ends)| Some((at, (*ends)?)))
            .filter(|(at, _)| module.arcs[*at].kind != ArcKind::Flow)
        {
            by_ports[[from, to]
                .into_iter()
                .filter(|&node| self.nodes[node].port.is_some())
                .count()]
            .push((at, (from, to)));
        }
        for (arcs, most) in by_ports
            .iter()
            .zip([MOST_SIGNAL_LINES, MOST_PORT_LINES, most_wires])
        {
            for &(at, nodes) in arcs.iter().filter(|_| arcs.len() > most) {
                self.write_arc(at, &module.arcs[at], nodes);
                ends[at] = None;
            }
        }
        by_ports[2].len() > most_wires
    }

    /// The room that a node needs around its centre, with its texts.
    fn cell(&self, node: &Node) -> Point {
        let Item::Instance(own) = node.item else {
            let width = text_width(&node.name, TEXT, false)
                .max(node.tag_width())
                .max(NODE);
            return Point::new(
                width,
                NODE + 2.0 * (node.tags.len() as f32 * TAG_ROW).max(14.0),
            );
        };
        let pins = self
            .nodes
            .iter()
            .filter(|pin| matches!(pin.item, Item::Pin(instance, _) if instance == own));
        Point::new(
            node.rect.width + pins.map(Node::room_for_tags).fold(0.0, f32::max),
            node.rect.height,
        )
    }

    /// Places all but the module's own ports, and gives the bends of the flow arcs.
    fn place_nodes(
        &mut self,
        module: &ModuleType,
        ends: &[Option<(usize, usize)>],
        is_dense: bool,
    ) -> HashMap<usize, Vec<Point>> {
        let count = module.places.len() + module.transitions.len() + module.instances.len();
        let cells: Vec<Point> = self.nodes[..count]
            .iter()
            .map(|node| self.cell(node))
            .collect();
        let given: Vec<Option<Point>> = self.nodes[..count]
            .iter()
            .map(|node| node.item.extras(module).and_then(coordinates))
            .collect();
        let clearance = if module.instances.is_empty() {
            Point::new(14.0, 4.0)
        } else {
            Point::new(70.0, 30.0)
        };
        let known: Vec<(Point, Point)> = given
            .iter()
            .zip(&cells)
            .filter_map(|(position, &cell)| Some(((*position)?, cell + clearance)))
            .collect();
        let stated = module
            .extras
            .get(SCALE)
            .and_then(|scale| scale.parse().ok())
            .filter(|scale| (1e-3..=100.0).contains(scale));
        let scale = stated.or_else(|| fitting_scale(&known));
        let mut bends = HashMap::new();
        self.scale = scale.unwrap_or(1.0);
        let centres: Vec<Point> = if scale.is_some() {
            let bounds = Rect::around(
                &known
                    .iter()
                    .map(|(position, _)| *position * self.scale)
                    .collect::<Vec<_>>(),
            );
            let corners = shelved(
                &cells
                    .iter()
                    .zip(&given)
                    .map(|(&cell, given)| {
                        if given.is_some() {
                            Point::default()
                        } else {
                            cell + clearance
                        }
                    })
                    .collect::<Vec<_>>(),
            );
            let below = |at: usize| {
                Point::new(bounds.x, bounds.bottom() + 90.0) + corners[at] + cells[at] * 0.5
            };
            (0..count)
                .map(|at| given[at].map_or_else(|| below(at), |position| position * self.scale))
                .collect()
        } else {
            let owner = |node: usize| {
                if let Item::Pin(instance, _) = self.nodes[node].item {
                    count - module.instances.len() + instance
                } else {
                    node
                }
            };
            let links = ends
                .iter()
                .enumerate()
                .filter_map(|(at, ends)| Some((at, (*ends)?)));
            let links = links.filter(|&(at, (from, _))| {
                module.arcs[at].kind == ArcKind::Flow
                    || matches!(self.nodes[from].item, Item::Pin(..))
            });
            let (arcs, edges): (Vec<_>, Vec<_>) = links
                .map(|(at, (from, to))| (at, (owner(from), owner(to))))
                .filter(|(_, (from, to))| *from.max(to) < count)
                .unzip();
            let wires = (edges.len() as f32 * 4.0).min(90.0);
            let gap = if module.instances.is_empty() || is_dense {
                Point::new(44.0, 24.0)
            } else {
                Point::new(50.0 + wires, 40.0)
            };
            let marked: Vec<usize> = (0..module.places.len())
                .filter(|&at| module.places[at].tokens.0 > 0)
                .collect();
            let automatic = layered(&cells, &edges, &marked, gap);
            bends = arcs
                .into_iter()
                .zip(automatic.bends)
                .filter(|(at, _)| module.arcs[*at].kind == ArcKind::Flow)
                .collect();
            automatic.centres
        };
        let corners = centres
            .iter()
            .zip(&cells)
            .map(|(&centre, &cell)| centre - cell * 0.5)
            .chain(bends.values().flatten().copied());
        let bounds = Rect::around(&corners.collect::<Vec<_>>());
        let inputs = self
            .nodes
            .iter()
            .filter(|node| matches!(node.item, Item::Port(_)) && node.is_source());
        let least = Point::new(
            MARGIN
                + inputs
                    .map(|node| node.rect.width + 70.0)
                    .fold(0.0, f32::max)
                - bounds.x,
            MARGIN + 26.0 - bounds.y,
        );
        self.shift = if stated.is_some() {
            Point::new(least.x.max(0.0), least.y.max(0.0))
        } else {
            least
        };
        // An instance stands at the right of its cell, after the tags of its inputs.
        let spare = |at: usize| {
            if self.nodes[at].item.is_net_node() {
                0.0
            } else {
                (cells[at].x - self.nodes[at].rect.width) / 2.0
            }
        };
        let moves: Vec<Point> = (0..count)
            .map(|at| centres[at] + self.shift + Point::new(spare(at), 0.0))
            .collect();
        for (at, node) in self.nodes.iter_mut().enumerate() {
            let owner = if let Item::Pin(instance, _) = node.item {
                count - module.instances.len() + instance
            } else {
                at
            };
            node.rect = node
                .rect
                .moved(moves.get(owner).copied().unwrap_or_default());
        }
        for bend in bends.values_mut().flatten() {
            *bend = *bend + self.shift;
        }
        if scale.is_none() {
            self.shift = Point::default();
        }
        bends
    }

    /// Inputs stand at the left and outputs at the right, each as level with its arc's other end as it can be.
    fn place_ports(&mut self, module: &ModuleType, ends: &[Option<(usize, usize)>]) {
        let inner = self.nodes.iter().filter(|node| node.port.is_none());
        let right = inner
            .map(|node| {
                node.rect.centre().x
                    + if node.item.is_net_node() {
                        self.cell(node).x
                    } else {
                        node.rect.width
                    } / 2.0
            })
            .fold(160.0, f32::max);
        let own = |node: &Node| matches!(node.item, Item::Port(_));
        let gap = self
            .nodes
            .iter()
            .filter(|node| own(node))
            .map(Node::room_for_tags)
            .fold(40.0, f32::max)
            + 30.0
            + 3.0 * module.arcs.len().min(12) as f32;
        for is_input in [true, false] {
            let level = |at: usize| {
                let other = ends.iter().flatten().find_map(|&(from, to)| {
                    (from == at).then_some(to).or((to == at).then_some(from))
                });
                other
                    .map(|other| &self.nodes[other])
                    .filter(|other| !own(other))
                    .map_or(0.0, |other| other.anchor().y)
            };
            let side = (0..self.nodes.len())
                .filter(|&at| own(&self.nodes[at]) && self.nodes[at].is_source() == is_input);
            let mut side: Vec<(f32, usize)> = side.map(|at| (level(at), at)).collect();
            side.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut y = MARGIN + 18.0;
            for (level, at) in side {
                y = level.max(y + ROW);
                self.nodes[at].rect.x = if is_input { MARGIN } else { right + gap };
                self.nodes[at].rect.y = y - ROW / 2.0;
            }
        }
    }

    fn move_all(&mut self, by: Point) {
        for node in self.nodes.iter_mut() {
            node.rect = node.rect.moved(by);
        }
        for point in self.lines.iter_mut().flatten() {
            *point = *point + by;
        }
        self.shift = self.shift + by;
    }

    /// What lies at a point.
    pub fn item_at(&self, point: Point) -> Option<Item> {
        let node = self.nodes.iter().rev().find(|node| {
            node.rect
                .grown(if node.port.is_some() { 0.0 } else { 3.0 })
                .contains(point)
        });
        let tag = |node: &Node| {
            (0..node.tags.len())
                .find(|&row| node.tag_rect(row).contains(point))
                .map(|row| node.tags[row].0)
        };
        let arc = || {
            self.nodes.iter().find_map(tag).or(self
                .lines
                .iter()
                .position(|line| point.distance_to_line(line) < 5.0))
        };
        node.map(|node| node.item).or_else(|| arc().map(Item::Arc))
    }

    /// The middle of a node.
    pub fn centre(&self, item: Item) -> Option<Point> {
        self.node(item).map(|node| node.rect.centre())
    }

    fn node(&self, item: Item) -> Option<&Node> {
        self.nodes.iter().find(|node| node.item == item)
    }

    /// An arc of this kind between two items, if there can be one.
    pub fn arc_between(&self, kind: ArcKind, from: Item, to: Item) -> Option<Arc> {
        let source = self.node(from)?;
        let target = self.node(to)?;
        let alternates =
            kind != ArcKind::Flow || std::mem::discriminant(&from) != std::mem::discriminant(&to);
        (from != to && alternates && source.suits(kind, true) && target.suits(kind, false))
            .then(|| Arc::new(kind, &source.name, &target.name))
    }

    /// Writes this arrangement into the type, so that it stays when the type is changed.
    pub fn pin(&self, module: &mut ModuleType) {
        let is_by_file = module.extras.get(SCALE).is_some() || self.scale != 1.0;
        for node in self.nodes.iter().filter(|node| node.port.is_none()) {
            if !is_by_file || node.item.extras(module).and_then(coordinates).is_none() {
                self.put(module, node.item, node.rect.centre());
            }
        }
        module.extras.set(SCALE, self.scale);
    }

    /// Gives a place, a transition or an instance the coordinates of a pixel.
    pub fn put(&self, module: &mut ModuleType, item: Item, pixel: Point) {
        let extras = match item {
            Item::Place(at) => &mut module.places[at].extras,
            Item::Transition(at) => &mut module.transitions[at].extras,
            Item::Instance(at) => &mut module.instances[at].extras,
            _ => return,
        };
        let position = (pixel - self.shift) * (1.0 / self.scale);
        extras.set("X", position.x.round());
        extras.set("Y", position.y.round());
    }
}
