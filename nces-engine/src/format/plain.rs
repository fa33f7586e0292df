//! A net as a plain place/transition net, for the formats that know no other kind.

use crate::module::Mode;
use crate::net::FlatTransition;
use crate::{Error, Interval, Net, Priority, Result, StepRule, Tokens};

/// What a format can say besides places, transitions and weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PlainFormat {
    Pnml,
    /// It has priorities.
    Ina,
}

impl Net {
    /// The net with each condition arc as a loop, and a warning for each thing that is lost.
    pub(super) fn plain(&self, format: PlainFormat) -> Result<(Net, Vec<String>)> {
        let name = if format == PlainFormat::Ina {
            "INA"
        } else {
            "PNML"
        };
        let first = |has: &dyn Fn(&FlatTransition) -> bool| {
            self.transitions
                .iter()
                .find(|it| has(it))
                .map(|it| &it.name)
        };
        let refused =
            |message: String| Error::new(message).with_help("write SESA's .pnt, or NCES .xml");
        if let Some(forced) = first(&|transition| !transition.sources.is_empty()) {
            return Err(refused(format!(
                "{name} has no event arcs, so `{forced}` would fire by itself and not with its source"
            )));
        }
        if let Some(either) =
            first(&|it| it.firing.conditions == Mode::Or && it.conditions.len() > 1)
        {
            return Err(refused(format!(
                "{name} has no OR of conditions, which `{either}` needs"
            )));
        }
        let losses = [
            (
                "time intervals",
                first(&|it| it.takes.iter().any(|arc| !arc.interval.is_always())),
            ),
            (
                "priorities",
                first(&|it| it.firing.priority != Priority(0))
                    .filter(|_| format == PlainFormat::Pnml),
            ),
            ("greedy transitions", first(&|it| it.firing.greedy)),
            ("sync sets", first(&|it| it.firing.sync_set.is_some())),
        ];
        let lost = |(what, user): (&str, Option<&String>)| {
            Some(format!(
                "{name} has no {what}, as at `{}`; they are left out, and the net may behave otherwise",
                user?
            ))
        };
        let mut warnings: Vec<String> = losses.into_iter().filter_map(lost).collect();
        if self.rules.steps != Some(StepRule::Single) {
            warnings.push(format!("{name} nets fire one transition at a time, so the export behaves as the model does under --steps single"));
        }
        let mut net = self.clone();
        net.bar_blocked();
        for transition in &mut net.transitions {
            transition
                .takes
                .iter_mut()
                .for_each(|arc| arc.interval = Interval::default());
            for (place, weight) in std::mem::take(&mut transition.conditions) {
                let taken = transition
                    .takes
                    .iter()
                    .find(|arc| arc.place == place)
                    .map_or(0, |arc| arc.weight.0);
                let more = Tokens(weight.0.saturating_sub(taken));
                transition.add_flow(place, more, more);
            }
        }
        Ok((net, warnings))
    }
}
