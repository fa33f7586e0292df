//! Builds a subject's net when it is first asked for.

use std::sync::Arc;

use nces_engine::zones::ZoneChecker;
use nces_engine::{Checker, Formula, Limits, Net, PlaceId, Result};

use super::driven_model::DrivenModel;
use super::monitor::has_no_zero_delay;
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
/// So it is first taken as a fault. If a short proof or search does not meet that fault, it remains one, and so
/// no verdict rests on its absence.
fn net_of(block: &Block, limits: &Limits) -> Result<Arc<SubjectNet>> {
    let coarse = Arc::new(block.to_net(ZeroDelays::AreFaults)?);
    let Some(fault) = coarse.block.as_ref().and_then(|traits| traits.zero_delay) else {
        return Ok(coarse);
    };
    if has_no_zero_delay(block, limits) {
        return Ok(coarse);
    }

    if is_soon_marked(&DrivenModel::of_net(&coarse, false)?, fault, limits)? {
        return block.to_net(ZeroDelays::LastOneTick).map(Arc::new);
    }
    Ok(coarse)
}

/// Whether a short search finds a token on `place`. Zones go first: they count through no delay.
fn is_soon_marked(driven: &DrivenModel, place: PlaceId, limits: &Limits) -> Result<bool> {
    const MOST_ZONES: u64 = 5_000;
    const MOST_STATES: u64 = 200_000;

    let marked = Formula::parse(&format!("EF (m(p{})>0)", place.index() + 1), driven.net())?;
    let mut limits = limits.clone();

    limits.max_states = Some(MOST_ZONES);
    let net = driven.net_for_zones();
    if let Ok(found) = ZoneChecker::new(&net, driven.reader.act.as_slice(), &limits).check(&marked)
    {
        return Ok(found);
    }

    limits.max_states = Some(MOST_STATES);
    Ok(Checker::new(driven.net(), &limits).check(&marked) == Ok(true))
}
