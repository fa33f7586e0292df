//! Builds a subject's net when it is first asked for.

use std::sync::Arc;

use nces_engine::{Checker, Formula, Limits, Net, Result};

use super::driven_model::DrivenModel;
use crate::subject::block::{Block, ZeroDelays};
use crate::subject::{Subject, SubjectNet};

impl Subject {
    pub(crate) fn require_net(&self, limits: &Limits) -> Result<&Arc<SubjectNet>> {
        if let (None, Some(block)) = (self.as_net.get(), &self.block) {
            let built = limits.bound(|| net_of(block, limits))?;
            self.as_net.get_or_init(|| built);
        }
        Ok(self.built_net())
    }

    /// The net of the model alone, with remarks on it. A function block does nothing by itself, so it
    /// gets an environment.
    #[doc(hidden)]
    pub fn net_by_itself(self) -> Result<(Net, Vec<String>)> {
        if self.block.is_none() {
            let warnings = self
                .net()
                .open_ports()
                .iter()
                .map(|(_, warning)| warning.to_string());
            return Ok((self.net().clone(), warnings.collect()));
        }

        let warnings = self.warnings.iter().map(ToString::to_string).collect();
        Ok((
            DrivenModel::of_net(self.built_net(), false)?.net().clone(),
            warnings,
        ))
    }
}

/// A delay of zero needs a fine unit of time, which is costly, and most blocks only seem to have one.
/// So it is first taken as a fault. If a short search does not meet that fault, it remains one, and so
/// no verdict rests on its absence.
fn net_of(block: &Block, limits: &Limits) -> Result<Arc<SubjectNet>> {
    const MOST_STATES: u64 = 200_000;

    let coarse = Arc::new(block.to_net(ZeroDelays::AreFaults)?);
    let Some(fault) = coarse.block.as_ref().and_then(|traits| traits.zero_delay) else {
        return Ok(coarse);
    };

    let driven = DrivenModel::of_net(&coarse, false)?;
    let never = Formula::parse(
        &format!("AG NOT (m(p{})>0)", fault.index() + 1),
        driven.net(),
    )?;
    let mut limits = limits.clone();
    limits.max_states = Some(MOST_STATES);

    let mut checker = Checker::new(driven.net(), &limits);
    checker.prepare([&never], Some(&never));
    match checker.check(&never) {
        Ok(false) => block.to_net(ZeroDelays::LastOneTick).map(Arc::new),
        Ok(true) | Err(_) => Ok(coarse),
    }
}
