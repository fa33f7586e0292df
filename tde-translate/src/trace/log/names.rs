//! Which signal of a log a name means.

use std::collections::HashSet;

use nces_engine::module::SignalKind;
use nces_engine::{Error, Result};

use super::store::{Log, Signal, Style};
use crate::diagram::Lane;
use crate::trace::vcd_write::identifier;

/// The signals whose values a reader keeps.
#[derive(Debug)]
pub(crate) enum Wanted {
    All,
    /// Those whose names end in one of these words.
    Words(HashSet<String>),
}

impl Wanted {
    /// All signals that one of these names may mean.
    pub fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self::Words(names.into_iter().map(last_word).collect())
    }

    pub(super) fn includes(&self, signal: &Signal) -> bool {
        match self {
            Self::All => true,
            Self::Words(words) => signal
                .alias
                .iter()
                .chain([&signal.name])
                .any(|name| words.contains(&last_word(name))),
        }
    }
}

fn last_word(name: &str) -> String {
    identifier(name)
        .rsplit('.')
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

impl Signal {
    /// One that was not kept would pass for an event that never occurs.
    fn if_kept(&self, wish: &str) -> Result<&Self> {
        if self.is_kept {
            Ok(self)
        } else {
            Err(Error::new(format!("the log was read without `{wish}`")))
        }
    }
}

impl Log {
    /// The signal of a lane: by its port, or else by its name.
    pub(crate) fn signal_of(&self, lane: &Lane) -> Result<&Signal> {
        let Some(signal) = self
            .find_for(lane)
            .map_err(|error| error.or_at(&lane.origin))?
        else {
            return Err(self.lacks(lane.signal()).or_at(&lane.origin));
        };
        if signal.style == Style::Event && lane.kind() != SignalKind::Event {
            return Err(lane
                .origin
                .error(format!("`{}` is an event in the log", lane.name)));
        }
        Ok(signal)
    }

    /// The error for a name that means no signal.
    pub(crate) fn lacks(&self, name: &str) -> Error {
        Error::new(format!("the log has no signal `{name}`"))
            .suggesting(name, self.signals.iter().map(|signal| &signal.name))
    }

    /// In a run that TDE wrote, the wave of just this name. A lane and another signal may share one.
    pub(crate) fn own_signal(&self, name: &str, is_lane: bool) -> Result<Option<&Signal>> {
        let name = identifier(name);
        let mut found = self.signals.iter().filter(|signal| {
            self.is_own && signal.name == name && signal.role.is_some() == is_lane
        });
        match (found.next(), found.next()) {
            (Some(signal), None) => signal.if_kept(&name).map(Some),
            _ => Ok(None),
        }
    }

    fn find_for(&self, lane: &Lane) -> Result<Option<&Signal>> {
        // TDE writes a lane under its name.
        if let Some(signal) = self.own_signal(&lane.name, true)? {
            return Ok(Some(signal));
        }
        if self.is_own
            && let Some(signal) = self
                .find(&lane.name)?
                .filter(|signal| signal.name == identifier(&lane.name))
        {
            return Ok(Some(signal));
        }
        if let Some(signal) = self.find(lane.signal())? {
            return Ok(Some(signal));
        }

        // The lane's name must not lead out of the scope that its port names.
        let Some((scope, _)) = lane.signal().rsplit_once('.') else {
            return self.find(&lane.name);
        };
        if let Some(signal) = self.find(&format!("{scope}.{}", lane.name))? {
            return Ok(Some(signal));
        }
        let is_bare = |signal: &Signal| {
            identifier(&signal.name).to_lowercase() == identifier(&lane.name).to_lowercase()
        };
        if self.signals.iter().any(is_bare) {
            Ok(self.find(&lane.name)?.filter(|it| is_bare(it)))
        } else {
            Ok(None)
        }
    }

    /// The signal whose name, or else whose alias, ends in `wish`. Letter case counts only to tell two apart.
    pub(crate) fn find(&self, wish: &str) -> Result<Option<&Signal>> {
        for (by_alias, folds_case) in [(false, false), (false, true), (true, false), (true, true)] {
            let spelled = |name: &str| {
                if folds_case {
                    identifier(name).to_lowercase()
                } else {
                    identifier(name)
                }
            };
            let ending = spelled(wish);
            let candidate = |(index, signal): (usize, &Signal)| {
                let name = spelled(if by_alias {
                    signal.alias.as_ref()?
                } else {
                    &signal.name
                });
                let scope = name
                    .strip_suffix(&ending)
                    .filter(|scope| scope.is_empty() || scope.ends_with('.'))?;
                Some((index, scope.to_owned()))
            };

            let found: Vec<_> = self
                .signals
                .iter()
                .enumerate()
                .filter_map(candidate)
                .collect();
            if let Some(signal) = self.outermost(wish, &found)? {
                return signal.if_kept(wish).map(Some);
            }
        }
        Ok(None)
    }

    /// Of some signals, by index and scope, the one whose scope holds the scopes of all others.
    fn outermost(&self, wish: &str, found: &[(usize, String)]) -> Result<Option<&Signal>> {
        let Some((best, outer)) = found
            .iter()
            .min_by_key(|(_, scope)| scope.matches('.').count())
        else {
            return Ok(None);
        };
        let identity = |index: usize| self.signals[index].same_as.unwrap_or(index);
        let is_inside = |scope: &str| scope.len() > outer.len() && scope.starts_with(outer);

        match found
            .iter()
            .find(|(other, scope)| identity(*other) != identity(*best) && !is_inside(scope))
        {
            None => Ok(Some(&self.signals[*best])),
            Some(&(other, _)) => {
                let [first, second] = [*best, other].map(|index| &self.signals[index].name);
                Err(Error::new(format!(
                    "`{wish}` may be `{first}` or `{second}` of the log"
                ))
                .with_help("give the full name, in the lane's `port` or its expression"))
            }
        }
    }
}
