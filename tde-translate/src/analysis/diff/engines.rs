//! Compares two versions under one choice of parameters, with the engines that suit them.

use std::path::Path;

use nces_engine::{Limit, Result};

use super::comparison::Comparison;
use super::describe::Display;
use super::interface::Interface;
use super::product::Version;
use super::proof::{Finding, prove};
use super::search::{Difference, find_difference};
use super::versions::{Trial, assumptions_of, domains_of, load_both, shared_ports};
use crate::analysis::behaviour::{Behaviour, Obstacle};
use crate::base::{EngineChoice, Options};
use crate::diagram::Parameter;
use crate::subject::block::Block;
use crate::subject::{Signal, Subject};
use crate::supervisor::DrivenModel;
use crate::verify::{Engine, Verdict};

/// The most bits that the environment may choose in one step for a first search, and for any.
const FEW_INPUT_BITS: u32 = 4;
const MOST_INPUT_BITS: u32 = 14;
const FIRST_STATES: u64 = 20_000;

/// For how many milliseconds, about, the prover keeps a search waiting that has a chance.
const PATIENCE: u64 = 3_000;

#[derive(Clone, Copy)]
pub(super) struct Engines<'a> {
    pub paths: [&'a Path; 2],
    pub interface: &'a Interface,
    pub options: &'a Options,
}

impl Engines<'_> {
    /// Blocks get no nets yet.
    pub fn load(&self, parameters: &[Parameter]) -> Result<[Subject; 2]> {
        let trial = Trial {
            parameters,
            domains: &[],
            needs_nets: false,
        };
        load_both(self.paths, self.interface, self.options, trial)
    }

    pub fn compare(&self, both: &[Subject; 2], parameters: &[Parameter]) -> Result<Comparison> {
        let trial = Trial {
            parameters,
            domains: &[],
            needs_nets: true,
        };
        let engine = self.options.engine;
        let [Some(old), Some(new)] = both.each_ref().map(|subject| subject.block.as_deref()) else {
            return self.search(trial, None);
        };
        if engine == Some(EngineChoice::Explicit) || self.options.rules.untimed {
            return self.search(trial, None);
        }

        let input_bits = old.free_input_bits().max(new.free_input_bits());
        if engine.is_none() && input_bits <= FEW_INPUT_BITS {
            let first = self.search(trial, Some(FIRST_STATES))?;
            if first.verdict != Verdict::Unknown {
                return Ok(first);
            }
        }

        let may_search = engine.is_none() && input_bits <= MOST_INPUT_BITS;
        let comparison = self.prove(both, [old, new], trial, may_search.then_some(PATIENCE))?;
        if comparison.verdict != Verdict::Unknown {
            return Ok(comparison);
        }
        if may_search {
            return self.search(trial, None);
        }

        // Even a block that meets a fault is like itself.
        let same = self
            .search(trial, Some(0))
            .ok()
            .filter(|it| it.verdict == Verdict::Holds);
        Ok(same.unwrap_or(comparison))
    }

    fn prove(
        &self,
        both: &[Subject; 2],
        blocks: [&Block; 2],
        trial: Trial<'_>,
        effort: Option<u64>,
    ) -> Result<Comparison> {
        let ports = self.ports(both)?;
        let versions = [0, 1].map(|side| Version {
            block: blocks[side],
            ports: &ports[side],
        });
        let mut comparison = Comparison {
            engine: Engine::Symbolic,
            ..self.alike(both)
        };

        match prove(versions, &self.options.limits, effort)? {
            Finding::Alike => {}
            Finding::Different(difference) => self.note(&mut comparison, &difference, both, &ports),
            Finding::Undecided(limit) => comparison.give_up(limit),
            Finding::Suspect(domains) => {
                // That they are alike for these values proves nothing.
                let narrowed = self.search(
                    Trial {
                        domains: &domains,
                        ..trial
                    },
                    None,
                )?;
                if narrowed.verdict == Verdict::Holds {
                    comparison.give_up(None);
                } else {
                    comparison = Comparison {
                        domains: comparison.domains,
                        assumptions: comparison.assumptions,
                        ..narrowed
                    };
                }
            }
        }
        Ok(comparison)
    }

    fn ports(&self, both: &[Subject; 2]) -> Result<[Vec<Signal>; 2]> {
        Ok([
            shared_ports(both, self.interface, 0)?,
            shared_ports(both, self.interface, 1)?,
        ])
    }

    fn alike(&self, both: &[Subject; 2]) -> Comparison {
        let interface = self.interface;
        let left_out: [Vec<Signal>; 2] =
            [0, 1].map(|side| interface.left_out(side).cloned().collect());
        let ports = if left_out.iter().all(Vec::is_empty) {
            "their ports"
        } else {
            "the ports that both have"
        };

        Comparison {
            verdict: Verdict::Holds,
            explanation: format!("The two behave alike at {ports}."),
            states: 0,
            domains: domains_of(both, interface, 1),
            assumptions: assumptions_of(both, interface),
            left_out,
            engine: Engine::Explicit,
            run: None,
            files: both
                .iter()
                .flat_map(|subject| subject.files.clone())
                .collect(),
            candidates: Vec::new(),
        }
    }

    /// Lists the states of both nets, at most `most_states` of each.
    fn search(&self, trial: Trial<'_>, most_states: Option<u64>) -> Result<Comparison> {
        let interface = self.interface;
        let both = &load_both(self.paths, interface, self.options, trial)?;
        let ports = self.ports(both)?;
        let mut comparison = self.alike(both);

        if interface.ports.are_in_place() && both[0].built_net().is_same_as(both[1].built_net()) {
            comparison.explanation = "The two give the same net, so they behave alike.".into();
            return Ok(comparison);
        }

        let mut limits = self.options.limits.clone();
        limits.max_states = limits.max_states.into_iter().chain(most_states).min();
        let driven = [
            DrivenModel::with_quiet(both[0].built_net(), true, &interface.quiet_inputs(0))?,
            DrivenModel::with_quiet(both[1].built_net(), true, &interface.quiet_inputs(1))?,
        ];
        let mut sides =
            [0, 1].map(|side| Behaviour::new(&driven[side], ports[side].iter().collect(), &limits));

        // A search that was given up proves nothing.
        match find_difference(&mut sides) {
            Ok(None) => {}
            Ok(Some(difference)) => self.note(&mut comparison, &difference, both, &ports),
            Err(Obstacle::Limit(limit)) => comparison.give_up(Some(limit)),
            Err(Obstacle::Fault(fault)) => {
                comparison.verdict = Verdict::Unknown;
                comparison.explanation = format!("No verdict: {fault}.");
            }
        }
        comparison.states = sides.iter().map(|side| side.walker.states() as u64).sum();
        Ok(comparison)
    }

    fn note(
        &self,
        comparison: &mut Comparison,
        difference: &Difference,
        both: &[Subject; 2],
        ports: &[Vec<Signal>; 2],
    ) {
        let display = Display {
            ports: [&ports[0], &ports[1]],
            unit: both[difference.side].time_unit(),
            is_timed: both.iter().any(Subject::is_timed),
        };

        comparison.verdict = Verdict::Violated;
        comparison.explanation = difference.sentence(&display);
        comparison.run = Some(difference.run(&display));
        for shared in difference.candidates(&display) {
            comparison
                .candidates
                .push([0, 1].map(|side| self.interface.own_diagram(side, &shared)));
        }
    }
}

impl Comparison {
    fn give_up(&mut self, limit: Option<Limit>) {
        self.verdict = Verdict::Unknown;
        self.explanation = match limit {
            Some(limit) => format!("No verdict: {limit}."),
            None => "No verdict: the two cannot be compared step by step, and their inputs have too many values to list. \
                Give them fewer with --set."
                .into(),
        };
    }
}
