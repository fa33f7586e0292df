//! A model with an environment that drives its inputs, and no diagram.

use std::sync::Arc;

use nces_engine::{Checker, Formula, Limits, Net, Priority, Result};

use super::environment::{Environment, Setting};
use super::probes::Probes;
use super::signal_reader::SignalReader;
use super::{close, top_priority};
use crate::subject::{Drive, Subject};
use crate::synthesis::assembly::Assembly;

/// A model that can run by itself. Its first step gives the inputs their values.
#[derive(Debug)]
pub struct DrivenModel {
    pub(crate) reader: SignalReader,
    net: Net,
}

impl Subject {
    /// The net of the model alone, with remarks on it. A function block does nothing by itself, so it
    /// gets an environment.
    #[doc(hidden)]
    pub fn net_by_itself(self) -> Result<(Net, Vec<String>)> {
        if self.block.is_none() {
            let warnings = self
                .net
                .open_ports()
                .iter()
                .map(|(_, warning)| warning.to_string())
                .collect();
            return Ok((self.net, warnings));
        }
        let warnings = self.warnings.iter().map(ToString::to_string).collect();
        Ok((DrivenModel::new(&Arc::new(self), false)?.net, warnings))
    }
}

impl Subject {
    /// Whether a short search finds that the block starts a timer with no delay. Beyond that search
    /// it remains a fault, so no verdict rests on its absence.
    pub(crate) fn starts_a_zero_delay(&self, limits: &Limits) -> Result<bool> {
        const MOST_STATES: u64 = 200_000;
        let Some(fault) = self.block.as_ref().and_then(|block| block.zero_delay) else {
            return Ok(false);
        };

        let driven = DrivenModel::new(&Arc::new(self.clone()), false)?;
        let never = Formula::parse(
            &format!("AG NOT (m(p{})>0)", fault.index() + 1),
            &driven.net,
        )?;
        let mut limits = limits.clone();
        limits.max_states = Some(MOST_STATES);

        let mut checker = Checker::new(&driven.net, &limits);
        checker.prepare([&never], Some(&never));
        Ok(checker.check(&never) == Ok(false))
    }
}

impl DrivenModel {
    /// With `waits`, the environment can also let time pass where the model has no timer.
    pub fn new(subject: &Arc<Subject>, waits: bool) -> Result<Self> {
        let mut assembly = Assembly::new(
            "rig",
            "TDE",
            subject.model.all_types().map(|module| &module.name),
        );
        let mut probes = Probes::new(&mut assembly, subject);
        let unit = assembly.unit("Start", "");
        let priority = Priority(top_priority(subject).0.saturating_add(1));
        let booting = assembly.marked_place(unit, "p_booting");
        let boot = assembly
            .transition(unit, "t_boot")
            .urgent(priority)
            .takes(booting)
            .done();
        let setting = Setting {
            boot,
            must_be_able_to_wait: waits || subject.net.is_timed(),
            priority,
        };
        let environment = Environment::build(
            &mut assembly,
            &mut probes,
            subject,
            &vec![Drive::Free(None); subject.inputs.len()],
            &setting,
        );
        let (_, net) = close(&mut assembly, probes, subject)?;
        Ok(Self {
            reader: SignalReader::new(subject, &environment, &assembly.ids_in(&net)),
            net,
        })
    }

    /// A model with no inputs, as it is. It has no first step of its own.
    pub(crate) fn closed(subject: &Arc<Subject>) -> Self {
        Self {
            reader: SignalReader::none(subject),
            net: subject.net.clone(),
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.net.places().len() == self.subject().net.places().len()
    }

    /// The flat net. The model's places and transitions keep their numbers in it.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// The model.
    pub fn subject(&self) -> &Arc<Subject> {
        &self.reader.subject
    }
}
