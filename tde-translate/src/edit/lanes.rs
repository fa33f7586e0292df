//! Adding, binding, renaming and moving lanes.

use crate::base::SignalClass;
use crate::diagram::{Diagram, Lane, Level, Role, SignalKind};
use crate::subject::Signal;

#[doc(hidden)]
impl Diagram {
    pub(crate) fn fresh_lane_name(&self, wish: &str) -> String {
        let mut names =
            std::iter::once(wish.to_owned()).chain((2..).map(|number| format!("{wish} {number}")));
        names
            .find(|name| self.lanes.iter().all(|lane| lane.name != *name))
            .unwrap_or_default()
    }

    /// Adds a lane that is not yet bound to a signal, and gives its index.
    pub fn add_blank_lane(&mut self, kind: SignalKind) -> usize {
        let (name, initial) = if kind == SignalKind::Event {
            ("Event", Level::NoEvent)
        } else {
            ("Signal", Level::ZERO)
        };
        self.lanes
            .push(Lane::new(self.fresh_lane_name(name), initial));
        self.lanes.len() - 1
    }

    /// Adds a lane whose expression is still to be written, and is demanded to be true.
    pub fn add_expression_lane(&mut self) -> usize {
        self.lanes.push(Lane {
            expression: Some(String::new()),
            ..Lane::new(self.fresh_lane_name("Expression"), Level::ONE)
        });
        self.lanes.len() - 1
    }

    /// Adds a lane on a signal, with the role that is still free; or finds the lane that is there.
    pub fn add_lane(&mut self, signal: &Signal) -> usize {
        let known: Vec<usize> = (0..self.lanes.len())
            .filter(|&at| {
                let lane = &self.lanes[at];
                lane.port_name() == Some(&signal.name) && lane.kind() == signal.kind
            })
            .collect();
        let role = match known[..] {
            [] => (signal.class == SignalClass::Input).then_some(Role::If),
            [only] if signal.class != SignalClass::Input => {
                (self.lanes[only].role != Some(Role::If)).then_some(Role::If)
            }
            [first, ..] => return first,
        };

        let lane = self.add_blank_lane(signal.kind);
        self.lanes[lane].role = role;
        self.bind_lane(lane, signal);
        lane
    }

    /// Makes a lane follow a signal. A lane that still has a made-up name takes the signal's.
    pub fn bind_lane(&mut self, lane: usize, signal: &Signal) {
        let drawn = &mut self.lanes[lane];
        let stem = drawn
            .name
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
        if drawn.port.is_none() && ["Signal", "Event"].contains(&stem) {
            drawn.name.clone_from(&signal.name);
        }
        drawn.port = Some(signal.name.clone()).filter(|port| *port != drawn.name);
        if signal.class == SignalClass::Input {
            drawn.role = Some(Role::If);
        }
    }

    /// Renames a lane. One that is `bound` stays on its signal.
    pub fn rename_lane(&mut self, lane: usize, name: &str, bound: bool) {
        let lane = &mut self.lanes[lane];
        let bound = bound && lane.expression.is_none();
        let signal = bound.then(|| lane.signal().to_owned()).or(lane.port.take());
        lane.name = name.trim().to_owned();
        lane.port = signal.filter(|signal| *signal != lane.name);
    }

    /// Gives a lane a role, leaving the default unstated.
    pub fn set_role(&mut self, lane: usize, role: Role) {
        if self.lanes[lane].role.unwrap_or_default() != role {
            self.lanes[lane].role = Some(role).filter(|&role| role == Role::If);
        }
    }

    /// Moves a lane above another, or to the end, and gives its new index.
    pub fn move_lane(&mut self, lane: usize, above: Option<usize>) -> usize {
        let target = above.unwrap_or(self.lanes.len());
        let moved = self.lanes.remove(lane);
        let target = target - usize::from(target > lane);
        self.lanes.insert(target, moved);
        target
    }
}
