//! What makes an expression lane malformed, whatever the model is.

use petgraph::algo::has_path_connecting;

use super::{Problem, Survey};
use crate::diagram::expression::Mentions;
use crate::diagram::{ChangeId, ChangeRef, Level, Part, SignalKind};

impl Survey<'_> {
    pub(super) fn expressions(&mut self) {
        for (index, lane) in self.diagram.lanes.iter().enumerate() {
            let Some(text) = &lane.expression else {
                continue;
            };
            let part = Part::Lane(index);

            let has_port = lane.port.is_some() || lane.not_port.is_some() || lane.values.is_some();
            if has_port || lane.kind() == SignalKind::Event {
                let message = format!(
                    "`{}` follows an expression, so it is a condition with no port",
                    lane.name
                );
                self.report(
                    vec![part],
                    message,
                    "remove `port`, `notPort`, `values` and the levels of events",
                );
            }

            match Mentions::of(text, &format!("the expression of `{}`", lane.name)) {
                Ok(mentions) => {
                    for id in &mentions.changes {
                        self.capture(index, id);
                    }
                }
                Err(error) => {
                    let error = error.or_at(self.diagram.origin_of(part));
                    self.problems.push(Problem {
                        error,
                        parts: vec![part],
                    });
                }
            }
        }
    }

    /// A lane may demand nothing of a value before that has been captured.
    fn capture(&mut self, index: usize, id: &ChangeId) {
        let diagram = self.diagram;
        let lane = &diagram.lanes[index];
        // A change that does not exist is reported with its place in the expression.
        let Some(change) = diagram.find(id) else {
            return;
        };
        let parts = vec![Part::Lane(index), Part::Change(change)];
        let captured = format!(
            "`{}` uses a value captured at {}",
            lane.name,
            self.name(change)
        );

        if diagram.lanes[change.lane]
            .mentions()
            .is_some_and(|own| !own.changes.is_empty())
        {
            let message = format!("{captured}, whose own lane captures values");
            self.report(parts, message, "capture at a change of another lane");
        } else if lane.initial != Level::Any {
            self.report(
                parts,
                format!("{captured}, so it must start at `any`"),
                "it has no value before that change",
            );
        } else if !lane.changes.is_empty()
            && !self.is_with_or_after(
                ChangeRef {
                    lane: index,
                    index: 0,
                },
                change,
            )
        {
            let message = format!("{captured}, but its first change may come earlier");
            self.report(
                parts,
                message,
                "order its first change with or after that one",
            );
        }
    }

    fn is_with_or_after(&self, later: ChangeRef, earlier: ChangeRef) -> bool {
        let [from, to] = [earlier, later].map(|change| self.groups.group(change).0.into());
        has_path_connecting(&self.groups.graph(), from, to, None)
    }
}
