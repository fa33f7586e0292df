//! State charts: the ECC of a function block, and reachability graphs.

use std::collections::BTreeSet;

use nces_engine::{Net, StateGraph};

use super::geometry::curve;
use super::layered::{fitting_scale, layered};
use super::routing::{bowed, smoothed, trimmed};
use super::{Ink, Label, Layer, Pen, Picture, Point, Rect, text_width};

const LINE: f32 = 15.0;
const SMALL: f32 = 11.0;
const MARGIN: f32 = 24.0;
const MOST_LINES: usize = 6;

/// States and labelled edges.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    /// The states.
    pub nodes: Vec<ChartNode>,
    /// The edges.
    pub edges: Vec<ChartEdge>,
}

/// A state.
#[derive(Clone, Debug)]
pub struct ChartNode {
    /// Its name.
    pub title: String,
    /// What is said below that.
    pub lines: Vec<String>,
    /// Whether it has a double frame.
    pub is_first: bool,
    /// Whether some of its edges are not shown.
    pub is_open: bool,
    /// Its place in its file.
    pub position: Option<Point>,
}

/// An edge.
#[derive(Clone, Debug)]
pub struct ChartEdge {
    /// The index of its source.
    pub from: usize,
    /// The index of its target.
    pub to: usize,
    /// Its label.
    pub lines: Vec<String>,
}

impl ChartEdge {
    /// A long label as short lines.
    pub fn wrapped(text: &str) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut().filter(|line| line.len() + word.len() < 26) {
                Some(line) => *line += &format!(" {word}"),
                None => lines.push(word.into()),
            }
        }
        lines
    }
}

/// A chart with everything in its place.
#[derive(Clone, Debug)]
pub struct ChartLayout {
    chart: Chart,
    boxes: Vec<Rect>,
    /// Each edge's line, and the box of its label.
    edges: Vec<(Vec<Point>, Rect)>,
}

fn size_of(lines: &[String]) -> Point {
    Point::new(
        lines
            .iter()
            .map(|line| text_width(line, SMALL, false))
            .fold(0.0, f32::max)
            + 6.0,
        lines.len() as f32 * LINE + 2.0,
    )
}

fn abridged(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_LINES {
        let more = lines.drain(MOST_LINES - 1..).count();
        lines.push(format!("and {more} more"));
    }
    lines
}

impl Chart {
    /// A state lists its marked places, without those that all states have. If they are many, it lists
    /// those that its step has marked.
    pub fn of_graph(graph: &StateGraph, net: &Net) -> Self {
        let markings: Vec<Vec<String>> =
            graph.states.iter().map(|state| state.words(net)).collect();
        let common: BTreeSet<&String> = markings[0]
            .iter()
            .filter(|word| {
                markings.len() > 1 && markings.iter().all(|marking| marking.contains(word))
            })
            .collect();
        let node = |(at, marking): (usize, &Vec<String>)| {
            let is_open = at >= graph.expanded;
            let title = format!(
                "s{}{}",
                at + 1,
                if !is_open && graph.edges_from(at).is_empty() {
                    ": deadlock"
                } else {
                    ""
                }
            );
            let mut lines: Vec<String> = marking
                .iter()
                .filter(|word| !common.contains(word))
                .cloned()
                .collect();
            if let Some(edge) = graph
                .path_to(at)
                .last()
                .filter(|_| lines.len() > MOST_LINES)
            {
                lines = lines
                    .iter()
                    .filter(|word| !markings[edge.from].contains(word))
                    .map(|word| format!("+ {word}"))
                    .collect();
            }
            ChartNode {
                title,
                lines: abridged(lines),
                is_first: at == 0,
                is_open,
                position: None,
            }
        };
        let edges = graph.edges.iter().map(|edge| ChartEdge {
            from: edge.from,
            to: edge.to,
            lines: abridged(edge.words(net)),
        });
        Self {
            nodes: markings.iter().enumerate().map(node).collect(),
            edges: edges.collect(),
        }
    }

    /// By the file's coordinates if all states have some, and else automatically.
    pub fn lay_out(&self) -> ChartLayout {
        let size = |node: &ChartNode| {
            let body = size_of(&node.lines);
            Point::new(
                body.x.max(text_width(&node.title, 12.0, true)) + 18.0,
                body.y + LINE + 10.0,
            )
        };
        let sizes: Vec<Point> = self.nodes.iter().map(size).collect();
        let (centres, lines) = self
            .by_file(&sizes)
            .unwrap_or_else(|| self.automatically(&sizes));
        let labels = lines.iter().zip(&self.edges).map(|((_, middle), edge)| {
            Rect::centred(*middle, size_of(&edge.lines).x, size_of(&edge.lines).y)
        });
        let boxes: Vec<Rect> = centres
            .iter()
            .zip(&sizes)
            .map(|(&centre, size)| Rect::centred(centre, size.x, size.y))
            .collect();
        let corners = boxes
            .iter()
            .copied()
            .chain(labels.clone())
            .map(|rect| Point::new(rect.x, rect.y));
        let bounds = Rect::around(
            &corners
                .chain(lines.iter().flat_map(|(line, _)| line.clone()))
                .collect::<Vec<_>>(),
        );
        let shift = Point::new(MARGIN - bounds.x, MARGIN - bounds.y);
        let edge = |(((line, _), label), edge): ((&(Vec<Point>, Point), Rect), &ChartEdge)| {
            let line = trimmed(
                line,
                [&|point| boxes[edge.from].contains(point), &|point| {
                    boxes[edge.to].grown(1.0).contains(point)
                }],
            );
            (
                line.into_iter().map(|point| point + shift).collect(),
                label.moved(shift),
            )
        };
        let edges = lines
            .iter()
            .zip(labels)
            .zip(&self.edges)
            .map(edge)
            .collect();
        ChartLayout {
            chart: self.clone(),
            boxes: boxes.iter().map(|rect| rect.moved(shift)).collect(),
            edges,
        }
    }

    fn by_file(&self, sizes: &[Point]) -> Option<Placement> {
        let room = self
            .edges
            .iter()
            .map(|edge| size_of(&edge.lines))
            .fold(Point::new(40.0, 40.0), |room, size| {
                Point::new(room.x.max(size.x), room.y.max(size.y + 30.0))
            });
        let nodes = self
            .nodes
            .iter()
            .zip(sizes)
            .map(|(node, &size)| Some((node.position?, size + room)))
            .collect::<Option<Vec<_>>>()?;
        let scale = fitting_scale(&nodes)?;
        let centres: Vec<Point> = nodes
            .iter()
            .map(|(position, _)| *position * scale)
            .collect();
        let mut taken: Vec<Rect> = centres
            .iter()
            .zip(sizes)
            .map(|(&centre, size)| Rect::centred(centre, size.x, size.y))
            .collect();
        let line = |(at, edge): (usize, &ChartEdge)| {
            let from = centres[edge.from];
            let to = centres[edge.to];
            let label = size_of(&edge.lines);
            let twins = self.edges[..at]
                .iter()
                .filter(|other| (other.from, other.to) == (edge.from, edge.to))
                .count() as f32;
            let line = match edge.from == edge.to {
                true => own_loop(
                    from,
                    Point::new(0.0, -sizes[edge.from].y - 30.0 * (twins + 1.0)),
                ),
                false => bowed(from, to, 22.0 + 36.0 * twins, &taken[..sizes.len()]),
            };
            let around = |point: Point| Rect::centred(point, label.x, label.y);
            let mut spots = [10, 9, 11, 8, 12, 7, 13, 6, 14, 5, 15]
                .into_iter()
                .map(|at| line[at]);
            let middle = spots
                .find(|&spot| taken.iter().all(|rect| !rect.overlaps(around(spot))))
                .unwrap_or(line[10]);
            taken.push(around(middle));
            (line, middle)
        };
        let lines = self.edges.iter().enumerate().map(line).collect();
        Some((centres, lines))
    }

    /// Each label is a node of its own, so nothing is drawn over it. The chart runs downwards.
    fn automatically(&self, sizes: &[Point]) -> Placement {
        let turned = |point: Point| Point::new(point.y, point.x);
        let all: Vec<Point> = sizes
            .iter()
            .copied()
            .chain(self.edges.iter().map(|edge| size_of(&edge.lines)))
            .map(turned)
            .collect();
        let halves: Vec<_> = self
            .edges
            .iter()
            .zip(sizes.len()..)
            .flat_map(|(edge, label)| [(edge.from, label), (label, edge.to)])
            .collect();
        let layout = layered(&all, &halves, &[], Point::new(26.0, 16.0));
        let centres: Vec<Point> = layout.centres.into_iter().map(turned).collect();
        let line = |(at, edge): (usize, &ChartEdge)| {
            let middle = centres[sizes.len() + at];
            let [out, back] =
                [0, 1].map(|half| layout.bends[2 * at + half].iter().copied().map(turned));
            let points: Vec<Point> = [centres[edge.from]]
                .into_iter()
                .chain(out)
                .chain([middle, middle])
                .chain(back)
                .chain([centres[edge.to]])
                .collect();
            (
                if edge.from == edge.to {
                    own_loop(centres[edge.from], middle - centres[edge.from])
                } else {
                    smoothed(&points)
                },
                middle,
            )
        };
        let lines = self.edges.iter().enumerate().map(line).collect();
        (centres[..sizes.len()].to_vec(), lines)
    }
}

/// The centre of each state; and each edge's line, with the middle of its label.
type Placement = (Vec<Point>, Vec<(Vec<Point>, Point)>);

fn own_loop(centre: Point, reach: Point) -> Vec<Point> {
    let far = centre + reach * (4.0 / 3.0);
    let aside = reach.unit().turned() * 45.0;
    curve([centre, far + aside, far - aside, centre])
}

impl ChartLayout {
    /// The state at a point.
    pub fn node_at(&self, point: Point) -> Option<usize> {
        self.boxes.iter().position(|rect| rect.contains(point))
    }

    /// The picture, with one state shown as the current one.
    pub fn draw(&self, current: Option<usize>) -> Picture {
        let mut body = Layer::default();
        let write = |body: &mut Layer, lines: &[String], x: f32, top: f32, ink| {
            for (line, row) in lines.iter().zip(0..) {
                body.text(
                    Label::new(line, SMALL, ink).centred_at(x, top + (row as f32 + 0.5) * LINE),
                )
            }
        };
        for (line, _) in &self.edges {
            body.line(line.iter().copied(), Pen::new(Ink::Muted, 1.2));
            body.arrowhead(
                line[line.len().saturating_sub(2)],
                line[line.len() - 1],
                9.0,
                Ink::Muted,
            );
        }
        for ((_, label), edge) in self.edges.iter().zip(&self.chart.edges) {
            body.block(*label, Ink::Paper);
            write(
                &mut body,
                &edge.lines,
                label.centre().x,
                label.y + 1.0,
                Ink::Operator,
            );
        }
        for (at, (&rect, node)) in self.boxes.iter().zip(&self.chart.nodes).enumerate() {
            let (fill, pen) = if current == Some(at) {
                (Ink::GoodWash, Pen::new(Ink::Good, 2.6))
            } else {
                (Ink::Panel, Pen::new(Ink::Text, 1.2))
            };
            body.block(rect, fill);
            body.outline(
                rect,
                Pen {
                    dashed: node.is_open,
                    ..pen
                },
            );
            if node.is_first {
                body.outline(rect.grown(-3.0), Pen::new(Ink::Text, 1.0));
            }
            body.text(
                Label::new(&node.title, 12.0, Ink::Text)
                    .bold()
                    .centred_at(rect.centre().x, rect.y + 13.0),
            );
            write(
                &mut body,
                &node.lines,
                rect.centre().x,
                rect.y + LINE + 6.0,
                Ink::Text,
            );
        }
        Picture::around(body, MARGIN)
    }
}
