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

impl PlainFormat {
    fn name(self) -> &'static str {
        match self {
            Self::Pnml => "PNML",
            Self::Ina => "INA",
        }
    }
}

impl Net {
    /// The net with each condition arc as a loop, and a warning for each thing that is lost.
    pub(super) fn plain(&self, format: PlainFormat) -> Result<(Net, Vec<String>)> {
        if let Some(obstacle) = self.obstacle(format) {
            return Err(Error::new(obstacle).with_help("write SESA's .pnt, or NCES .xml"));
        }

        let mut net = self.clone();
        net.bar_blocked();
        for transition in &mut net.transitions {
            for arc in &mut transition.takes {
                arc.interval = Interval::default();
            }

            // The loop borrows only what the transition does not take anyway.
            for (place, weight) in std::mem::take(&mut transition.conditions) {
                let arc = transition.takes.iter().find(|arc| arc.place == place);
                let taken = arc.map_or(0, |arc| arc.weight.0);
                let more = Tokens(weight.0.saturating_sub(taken));
                transition.add_flow(place, more, more);
            }
        }
        Ok((net, self.losses(format)))
    }

    fn first_with(&self, has: fn(&FlatTransition) -> bool) -> Option<&str> {
        let found = self.transitions.iter().find(|it| has(it))?;
        Some(&found.name)
    }

    /// Why the net cannot be written at all.
    fn obstacle(&self, format: PlainFormat) -> Option<String> {
        let name = format.name();
        if let Some(forced) = self.first_with(|it| !it.sources.is_empty()) {
            return Some(format!(
                "{name} has no event arcs, so `{forced}` would fire by itself and not with its source"
            ));
        }

        let either =
            self.first_with(|it| it.firing.conditions == Mode::Or && it.conditions.len() > 1)?;
        Some(format!(
            "{name} has no OR of conditions, which `{either}` needs"
        ))
    }

    fn losses(&self, format: PlainFormat) -> Vec<String> {
        let name = format.name();
        let mut warnings = Vec::new();
        let mut lose = |what: &str, has: fn(&FlatTransition) -> bool| {
            if let Some(user) = self.first_with(has) {
                warnings.push(format!(
                    "{name} has no {what}, as at `{user}`; they are left out, and the net may behave \
                     otherwise"
                ));
            }
        };

        lose("time intervals", |it| {
            it.takes.iter().any(|arc| !arc.interval.is_always())
        });
        if format == PlainFormat::Pnml {
            lose("priorities", |it| it.firing.priority != Priority(0));
        }
        lose("greedy transitions", |it| it.firing.greedy);
        lose("sync sets", |it| it.firing.sync_set.is_some());

        if self.rules.steps != Some(StepRule::Single) {
            warnings.push(format!(
                "{name} nets fire one transition at a time, so the export behaves as the model does \
                 under --steps single"
            ));
        }
        warnings
    }
}
