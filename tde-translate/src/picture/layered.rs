//! Lays a graph out in columns, after Sugiyama, Tagawa and Toda (1981).

use super::{Point, Rect};

/// Beyond this many bends, long edges are left straight.
const MAX_BENDS: usize = 20_000;
const SWEEPS: usize = 8;

pub(super) struct Layered {
    pub centres: Vec<Point>,
    /// For each edge, the points that it passes between its ends.
    pub bends: Vec<Vec<Point>>,
}

/// `roots` are tried first as the start of a connected part. The parts are then packed in rows.
pub(super) fn layered(
    sizes: &[Point],
    edges: &[(usize, usize)],
    roots: &[usize],
    gap: Point,
) -> Layered {
    let (columns, parts) = rank(sizes.len(), edges, roots);
    let mut grid = Grid {
        sizes: sizes.to_vec(),
        columns,
        parts,
        links: vec![[Vec::new(), Vec::new()]; sizes.len()],
        centres: Vec::new(),
    };
    let chains: Vec<Vec<usize>> = edges
        .iter()
        .map(|&(from, to)| grid.add_edge(from, to, sizes.len() + MAX_BENDS))
        .collect();
    grid.centres = vec![Point::default(); grid.sizes.len()];

    let mut members: Vec<Vec<Vec<usize>>> =
        vec![Vec::new(); grid.parts.iter().max().map_or(0, |last| last + 1)];
    for (node, (&part, &column)) in grid.parts.iter().zip(&grid.columns).enumerate() {
        let length = members[part].len().max(column + 1);
        members[part].resize(length, Vec::new());
        members[part][column].push(node);
    }

    let bounds: Vec<Rect> = members
        .iter_mut()
        .map(|columns| grid.arrange(columns, gap))
        .collect();
    let corners = shelved(
        &bounds
            .iter()
            .map(|it| Point::new(it.width, it.height) + gap)
            .collect::<Vec<_>>(),
    );

    let centre = |node: usize| {
        grid.centres[node] + corners[grid.parts[node]]
            - Point::new(bounds[grid.parts[node]].x, bounds[grid.parts[node]].y)
    };
    Layered {
        centres: (0..sizes.len()).map(centre).collect(),
        bends: chains
            .iter()
            .map(|chain| chain.iter().copied().map(centre).collect())
            .collect(),
    }
}

/// The top left corners of boxes packed in rows, about as wide as a screen is to its height.
pub(super) fn shelved(sizes: &[Point]) -> Vec<Point> {
    let area: f32 = sizes.iter().map(|size| size.x * size.y).sum();
    let width = sizes
        .iter()
        .map(|size| size.x)
        .fold((area * 2.2).sqrt(), f32::max);

    let mut next = Point::default();
    let mut bottom = 0.0_f32;
    let place = |size: &Point| {
        let corner = if next.x + size.x > width {
            Point::new(0.0, bottom)
        } else {
            next
        };
        next = Point::new(corner.x + size.x, corner.y);
        bottom = bottom.max(corner.y + size.y);
        corner
    };
    sizes.iter().map(place).collect()
}

/// Each node's column and connected part. Edges point the way of a breadth-first search.
fn rank(count: usize, edges: &[(usize, usize)], roots: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut targets = vec![Vec::new(); count];
    let mut neighbours = vec![Vec::new(); count];
    let mut joined = petgraph::unionfind::UnionFind::new(count);
    for &(from, to) in edges {
        targets[from].push(to);
        neighbours[from].push(to);
        neighbours[to].push(from);
        joined.union(from, to);
    }

    let mut order = Vec::new();
    let mut seen = vec![false; count];
    for root in roots.iter().copied().chain(0..count) {
        let mut done = order.len();
        if !std::mem::replace(&mut seen[root], true) {
            order.push(root);
        }
        while let Some(&node) = order.get(done) {
            done += 1;
            for &next in &targets[node] {
                if !std::mem::replace(&mut seen[next], true) {
                    order.push(next);
                }
            }
        }
    }

    let mut columns = vec![None; count];
    for node in order {
        let rightmost = neighbours[node]
            .iter()
            .filter_map(|&other| columns[other])
            .max();
        columns[node] = Some(rightmost.map_or(0, |column: usize| column + 1));
    }

    let mut numbers = std::collections::HashMap::new();
    let mut parts = Vec::new();
    for node in 0..count {
        let next = numbers.len();
        parts.push(*numbers.entry(joined.find_mut(node)).or_insert(next));
    }

    (columns.into_iter().flatten().collect(), parts)
}

/// The nodes, and one more for each column that an edge passes.
struct Grid {
    sizes: Vec<Point>,
    columns: Vec<usize>,
    parts: Vec<usize>,
    /// Each node's neighbours to the left, and to the right.
    links: Vec<[Vec<usize>; 2]>,
    centres: Vec<Point>,
}

impl Grid {
    fn add_edge(&mut self, from: usize, to: usize, most_nodes: usize) -> Vec<usize> {
        let (left, right) = if self.columns[from] < self.columns[to] {
            (from, to)
        } else {
            (to, from)
        };

        let mut chain = Vec::new();
        for column in (self.columns[left] + 1..self.columns[right])
            .take(most_nodes.saturating_sub(self.sizes.len()))
        {
            chain.push(self.sizes.len());
            self.sizes.push(Point::default());
            self.columns.push(column);
            self.parts.push(self.parts[left]);
            self.links.push([Vec::new(), Vec::new()]);
        }

        for pair in [&[left], &chain[..], &[right]]
            .concat()
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
        {
            self.links[pair[0]][1].push(pair[1]);
            self.links[pair[1]][0].push(pair[0]);
        }
        if left != from {
            chain.reverse();
        }
        chain
    }

    /// Places one connected part, and gives its bounds.
    fn arrange(&mut self, columns: &mut [Vec<usize>], gap: Point) -> Rect {
        let mut x = 0.0;
        for column in &*columns {
            let width = column
                .iter()
                .map(|&node| self.sizes[node].x)
                .fold(0.0, f32::max);
            for &node in column.iter() {
                self.centres[node].x = x + width / 2.0;
            }
            x += width + gap.x;
        }

        for sweep in 0..=SWEEPS {
            for step in 0..columns.len() {
                let column = if sweep % 2 == 0 {
                    step
                } else {
                    columns.len() - 1 - step
                };
                self.settle(&mut columns[column], sweep % 2, gap.y);
            }
        }

        let corners = columns
            .iter()
            .flatten()
            .flat_map(|&node| [-0.5, 0.5].map(|side| self.centres[node] + self.sizes[node] * side));
        Rect::around(&corners.collect::<Vec<_>>())
    }

    /// Moves each node of a column towards the mean of its neighbours on one side, as far as the others let it.
    fn settle(&mut self, column: &mut [usize], side: usize, gap: f32) {
        let wish = |&node: &usize| match &self.links[node][side][..] {
            [] => (self.centres[node].y, node),
            links => (
                links
                    .iter()
                    .map(|&other| self.centres[other].y)
                    .sum::<f32>()
                    / links.len() as f32,
                node,
            ),
        };
        let mut wishes: Vec<(f32, usize)> = column.iter().map(wish).collect();
        wishes.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Runs of nodes that touch move as one: the sum of the shifts that they wish for, and their number.
        let mut stacked = Vec::new();
        let mut runs = Vec::<(f32, f32)>::new();
        let mut bottom = 0.0;
        for &(wish, node) in &wishes {
            let height = if self.sizes[node].y == 0.0 {
                10.0
            } else {
                self.sizes[node].y + gap
            };
            stacked.push(bottom + height / 2.0);
            let mut run = (wish - bottom - height / 2.0, 1.0);
            while let Some(last) = runs.pop_if(|last| last.0 / last.1 > run.0 / run.1) {
                run = (run.0 + last.0, run.1 + last.1);
            }
            runs.push(run);
            bottom += height;
        }

        let shifts = runs
            .iter()
            .flat_map(|&(sum, count)| std::iter::repeat_n(sum / count, count as usize));
        for (at, shift) in shifts.enumerate() {
            column[at] = wishes[at].1;
            self.centres[wishes[at].1].y = stacked[at] + shift;
        }
    }
}

/// The least factor on a file's coordinates at which boxes of these sizes keep clear of each other.
/// `None` if some lie on one spot, or the picture would be vast.
pub(super) fn fitting_scale(nodes: &[(Point, Point)]) -> Option<f32> {
    const MAX_NODES: usize = 3_000;
    const MAX_SIDE: f32 = 12_000.0;
    if nodes.len() > MAX_NODES {
        return None;
    }

    let mut scale: f32 = if nodes.len() == 1 { 1.0 } else { 0.0 };
    for (at, (position, size)) in nodes.iter().enumerate() {
        for (other, other_size) in &nodes[..at] {
            let apart = *position - *other;
            let room = (*size + *other_size) * 0.5;
            scale = scale.max((room.x / apart.x.abs()).min(room.y / apart.y.abs()));
        }
    }

    let positions: Vec<Point> = nodes.iter().map(|(position, _)| *position).collect();
    let bounds = Rect::around(&positions);
    let fits = scale > 0.0 && scale * bounds.width.max(bounds.height) <= MAX_SIDE;
    fits.then_some(scale)
}
