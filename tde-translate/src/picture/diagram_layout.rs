//! Where the parts of a diagram lie.

use super::arrows::{Arrow, route};
use super::{Point, Rect, text_width};
use crate::diagram::plan::Groups;
use crate::diagram::{ChangeRef, Column, Diagram, Level, Part, Phase, Role, SignalKind, Start};
use crate::subject::Subject;

pub(super) const COLUMN: f32 = 44.0;
pub(super) const LANE: f32 = 54.0;
pub(super) const HEADER: f32 = 24.0;
pub(super) const SECTION: f32 = 22.0;
pub(super) const NAME_SIZE: f32 = 13.0;
const PRE: Column = Column(1);

/// What the model adds to the look of a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LaneLook {
    /// Its role.
    pub role: Role,
    /// Whether 0 and 1 are drawn as numbers.
    pub integer: bool,
}

impl LaneLook {
    /// The look of each lane.
    pub fn of(diagram: &Diagram, subject: Option<&Subject>) -> Vec<Self> {
        let roles =
            subject.map_or_else(|| diagram.stated_roles(), |subject| subject.roles(diagram));
        let looks = diagram.lanes.iter().zip(roles).map(|(lane, role)| {
            let is_number = |level: Level| {
                level.value().is_some() && level != Level::ZERO && level != Level::ONE
            };
            let signal =
                subject.and_then(|subject| subject.signal(lane.signal(), SignalKind::Condition));
            Self {
                role,
                integer: signal.is_some_and(|signal| !signal.is_boolean())
                    || lane.levels().into_iter().any(is_number),
            }
        });
        looks.collect()
    }
}

/// What a diagram is laid out for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frame {
    /// A picture: no more room than it needs.
    Tight,
    /// The editor: both bands and both sections, and at least this wide.
    Editing(f32),
    /// The editor during a drag: the postcondition stays in this column.
    Dragging(Column),
}

/// The positions of a diagram's lanes, changes and operators.
#[derive(Clone, Debug)]
pub struct DiagramLayout {
    /// The column of each change, lane by lane. It rises along each lane.
    pub columns: Vec<Vec<Column>>,
    /// The look of each lane.
    pub looks: Vec<LaneLook>,
    /// The last column.
    pub last: Column,
    /// The width of the names at the left.
    pub margin: f32,
    pub(super) has_pre: bool,
    pub(super) has_post: bool,
    pub(super) editing: bool,
    pub(super) tops: Vec<f32>,
    /// Each role's section, with its top and its bottom.
    pub(super) sections: Vec<(Role, f32, f32)>,
    pub(super) arrows: Vec<Arrow>,
}

/// The columns that the file states, and the others from the operators.
fn columns(diagram: &Diagram, has_pre: bool) -> Vec<Vec<Column>> {
    let groups = Groups::of(diagram);
    let stated = |group: usize| {
        groups.members[group]
            .iter()
            .filter_map(|&at| diagram[at].at)
            .max()
    };
    let first = Column(if has_pre { 3 } else { 2 });
    let mut of_group: Vec<Column> = (0..groups.members.len())
        .map(|group| stated(group).unwrap_or(first))
        .collect();
    let graph = groups.graph();
    for group in petgraph::algo::toposort(&graph, None).unwrap_or_default() {
        let after = graph
            .neighbors_directed(group, petgraph::Incoming)
            .map(|earlier| Column(of_group[earlier.index()].0 + 2));
        let is_trigger = groups
            .trigger
            .is_some_and(|trigger| trigger.0 == group.index());
        of_group[group.index()] = if is_trigger {
            PRE
        } else {
            stated(group.index()).or(after.max()).unwrap_or(first)
        };
    }
    let lane = |(lane, drawn): (usize, &crate::diagram::Lane)| {
        let mut least = PRE;
        let column = |(index, change): (usize, &crate::diagram::Change)| {
            let group = groups.group(ChangeRef { lane, index });
            let outside_band = Column(PRE.0 + u32::from(has_pre && groups.trigger != Some(group)));
            let wish = if change.phase == Some(Phase::Pre) {
                PRE
            } else {
                change.at.unwrap_or(of_group[group.0])
            };
            let column = wish.max(least).max(outside_band);
            least = Column(column.0 + 1);
            column
        };
        drawn.changes.iter().enumerate().map(column).collect()
    };
    diagram.lanes.iter().enumerate().map(lane).collect()
}

impl DiagramLayout {
    /// Lays a diagram out. It need not be feasible.
    pub fn new(diagram: &Diagram, looks: Vec<LaneLook>, frame: Frame) -> Self {
        let editing = frame != Frame::Tight;
        let uses = |phase| {
            diagram
                .changes()
                .any(|(_, change)| change.phase == Some(phase))
        };
        let has_pre = uses(Phase::Pre) || editing && diagram.start == Start::Whenever;
        let mut columns = columns(diagram, has_pre);
        let widest = diagram.lanes.iter().map(|lane| {
            text_width(&lane.name, NAME_SIZE, true).max(text_width(lane.signal(), 10.0, false))
        });
        let margin = (widest.fold(0.0, f32::max) + 32.0)
            .clamp(if editing { 130.0 } else { 80.0 }, 260.0)
            .round();

        let is_post = |at: &ChangeRef| {
            diagram[*at].phase == Some(Phase::Post) && at.index + 1 == columns[at.lane].len()
        };
        let (post, body): (Vec<_>, Vec<_>) = diagram.changes().map(|(at, _)| at).partition(is_post);
        let [post_end, body_end] = [&post, &body]
            .map(|changes| changes.iter().map(|at| columns[at.lane][at.index].0).max());
        let body_end = body_end.unwrap_or(1);
        let last = Column(match (frame, post_end) {
            (Frame::Dragging(last), _) => last.0,
            (_, Some(post_end)) => post_end.max(body_end + 2),
            (Frame::Editing(width), None) => (body_end + 3)
                .max((((width - margin) / COLUMN) as u32).saturating_sub(3))
                .max(8),
            (Frame::Tight, None) => (body_end + 1).max(3),
        });
        for at in post.iter() {
            columns[at.lane][at.index] = last;
        }

        let mut tops = vec![0.0; looks.len()];
        let mut sections = Vec::new();
        let mut y = HEADER;
        for role in [Role::If, Role::Then]
            .into_iter()
            .filter(|&role| editing || looks.iter().any(|look| look.role == role))
        {
            let top = y;
            y += SECTION;
            for lane in (0..looks.len()).filter(|&lane| looks[lane].role == role) {
                tops[lane] = y;
                y += LANE;
            }
            sections.push((role, top, y));
        }
        let has_post = editing || post_end.is_some();
        let mut layout = Self {
            columns,
            looks,
            last,
            margin,
            has_pre,
            has_post,
            editing,
            tops,
            sections,
            arrows: Vec::new(),
        };
        layout.arrows = route(diagram, &layout);
        layout
    }

    /// The whole width.
    pub fn width(&self) -> f32 {
        self.x(self.last) + 1.5 * COLUMN
    }

    /// The whole height.
    pub fn height(&self) -> f32 {
        self.sections.last().map_or(HEADER, |section| section.2)
    }

    /// Where a column lies. Column 0 stands for the initial level.
    pub fn x(&self, column: Column) -> f32 {
        self.margin + (column.0 as f32 + 0.5) * COLUMN
    }

    /// The nearest column.
    pub fn column_at(&self, x: f32) -> Column {
        Column(((x - self.margin) / COLUMN) as u32).min(self.last)
    }

    /// The band that a column lies in.
    pub fn phase_at(&self, column: Column) -> Option<Phase> {
        (self.has_pre && column == PRE)
            .then_some(Phase::Pre)
            .or((self.has_post && column == self.last).then_some(Phase::Post))
    }

    /// The strip of a lane, with its name.
    pub fn lane_rect(&self, lane: usize) -> Rect {
        Rect::new(0.0, self.tops[lane], self.width(), LANE)
    }

    /// The lane at this height.
    pub fn lane_at(&self, y: f32) -> Option<usize> {
        self.tops
            .iter()
            .position(|&top| (top..top + LANE).contains(&y))
    }

    /// Where a lane dropped at this height belongs: its role, and the lane that it goes above.
    pub fn drop_at(&self, y: f32) -> (Role, Option<usize>) {
        let then_starts = self
            .sections
            .iter()
            .find(|section| section.0 == Role::Then)
            .map_or(f32::INFINITY, |section| section.1);
        let role = if y < then_starts + SECTION / 2.0 {
            Role::If
        } else {
            Role::Then
        };
        (
            role,
            (0..self.tops.len())
                .find(|&lane| self.looks[lane].role == role && y < self.tops[lane] + LANE / 2.0),
        )
    }

    /// The column of a change.
    pub fn column(&self, change: ChangeRef) -> Column {
        self.columns[change.lane][change.index]
    }

    /// The point at which a change is held and arrows meet it.
    pub fn anchor(&self, change: ChangeRef) -> Point {
        Point::new(
            self.x(self.column(change)),
            self.tops[change.lane] + LANE / 2.0 + 2.0,
        )
    }

    /// The change near a point.
    pub fn change_at(&self, point: Point) -> Option<ChangeRef> {
        let lane = self.lane_at(point.y)?;
        let near =
            |&change: &ChangeRef| Rect::centred(self.anchor(change), 22.0, 32.0).contains(point);
        (0..self.columns[lane].len())
            .map(|index| ChangeRef { lane, index })
            .find(near)
    }

    /// The two points by which the ends of an operator's arrow are held.
    pub fn arrow_ends(&self, order: usize) -> Option<[Point; 2]> {
        self.arrows
            .iter()
            .find(|arrow| arrow.order == order)
            .map(Arrow::grips)
    }

    /// The box of each operator's label.
    pub fn order_labels(&self) -> impl Iterator<Item = (usize, Rect)> {
        self.arrows
            .iter()
            .map(|arrow| (arrow.order, arrow.label.bounds.grown(3.0)))
    }

    /// The operator or change at a point of the body.
    pub fn part_at(&self, point: Point) -> Option<Part> {
        let by_label = self
            .order_labels()
            .find(|(_, label)| label.contains(point))
            .map(|(order, _)| Part::Order(order));
        let by_line = || {
            self.arrows
                .iter()
                .find(|arrow| point.distance_to_line(&arrow.points) < 4.0)
                .map(|arrow| Part::Order(arrow.order))
        };
        by_label
            .or_else(|| self.change_at(point).map(Part::Change))
            .or_else(by_line)
    }
}
