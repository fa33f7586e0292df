//! Compares two versions of a model at their ports.
//!
//! They are alike if every sequence of inputs, outputs and waits of one is also one of the other.

mod describe;
mod interface;
mod ports;
mod search;
mod versions;

use std::path::Path;

use nces_engine::Result;

use self::interface::Interface;
use self::search::find_difference;
use self::versions::{assumptions_of, domains_of, load_both, parameter_choices, shared_ports};
use super::behaviour::{Behaviour, Obstacle};
use crate::base::{Options, Value};
use crate::diagram::Diagram;
use crate::diagram::phrase::listed;
use crate::subject::{Signal, Subject};
use crate::supervisor::DrivenModel;
use crate::trace::Trace;
use crate::verify::{Engine, Report, Verdict, check};

/// The result of comparing two versions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// `Holds` if they are alike, `Violated` if they differ.
    pub verdict: Verdict,
    /// Why, in a sentence.
    pub explanation: String,
    /// The states searched in both.
    pub states: u64,
    /// The values that each integer or time input was tried with.
    pub domains: Vec<(String, Vec<Value>)>,
    /// All that narrows the verdict, such as the values that an input was tried with.
    pub assumptions: Vec<String>,
    /// The ports that only the old version has, and those that only the new one has.
    pub left_out: [Vec<Signal>; 2],
    /// What decided it.
    pub engine: Engine,
    /// A run with the fewest inputs that only one of them has.
    pub run: Option<Trace>,
    /// The files that were read.
    pub files: Vec<std::path::PathBuf>,
    /// Diagrams that may hold of the old version and fail of the new, the best first. Each is written
    /// for the ports of the old version, and for those of the new.
    candidates: Vec<[Diagram; 2]>,
}

/// Proves that two versions of a block or a module behave alike, or finds where they do not.
///
/// They are compared at the ports that both have, by name or by [`Options::renames`].
pub fn compare(old: &Path, new: &Path, options: &Options) -> Result<Comparison> {
    options
        .limits
        .bound(|| compare_files(old, new, options))
        .or_else(|error| {
            let report = Report::after(error)?;
            Ok(Comparison {
                assumptions: Vec::new(),
                left_out: Default::default(),
                engine: Engine::Explicit,
                verdict: report.verdict,
                explanation: report.explanation,
                states: 0,
                domains: Vec::new(),
                run: None,
                files: vec![old.to_owned(), new.to_owned()],
                candidates: Vec::new(),
            })
        })
}

fn compare_files(old: &Path, new: &Path, options: &Options) -> Result<Comparison> {
    let interface = Interface::read([old, new], options)?;
    let both = load_both([old, new], &interface, options, &[])?;
    let mut comparison = compare_loaded(&both, &interface, options)?;
    let domains = comparison.domains.clone();
    let assumptions = comparison.assumptions.clone();

    // They are alike only if they are so under every choice of parameters too.
    for parameters in parameter_choices(&both, &interface)? {
        if comparison.verdict != Verdict::Holds {
            break;
        }

        let states_before = comparison.states;
        let both = load_both([old, new], &interface, options, &parameters)?;
        comparison = compare_loaded(&both, &interface, options)?;
        comparison.states += states_before;

        if comparison.verdict == Verdict::Violated {
            let constants = listed(
                parameters
                    .iter()
                    .map(|it| format!("{} = {}", it.name, it.value)),
            );
            comparison.explanation +=
                &format!(" This is with {constants} as a parameter, since no event samples it.");
            for pair in &mut comparison.candidates {
                for (side, diagram) in pair.iter_mut().enumerate() {
                    diagram.parameters = interface.own_parameters(side, &parameters);
                }
            }
        }
    }

    Ok(Comparison {
        domains,
        assumptions,
        ..comparison
    })
}

fn compare_loaded(
    both: &[Subject; 2],
    interface: &Interface,
    options: &Options,
) -> Result<Comparison> {
    let old_ports = shared_ports(both, interface, 0)?;
    let new_ports = shared_ports(both, interface, 1)?;
    let left_out: [Vec<Signal>; 2] = [0, 1].map(|side| interface.left_out(side).cloned().collect());
    let ports = if left_out.iter().all(Vec::is_empty) {
        "their ports"
    } else {
        "the ports that both have"
    };

    let mut comparison = Comparison {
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
    };

    if interface.ports.are_in_place() && both[0].built_net().is_same_as(both[1].built_net()) {
        comparison.explanation = "The two give the same net, so they behave alike.".into();
        return Ok(comparison);
    }

    let driven = [
        DrivenModel::with_quiet(both[0].built_net(), true, &interface.quiet_inputs(0))?,
        DrivenModel::with_quiet(both[1].built_net(), true, &interface.quiet_inputs(1))?,
    ];
    let mut sides = [
        Behaviour::new(&driven[0], old_ports.iter().collect(), &options.limits),
        Behaviour::new(&driven[1], new_ports.iter().collect(), &options.limits),
    ];
    let timed = both.iter().any(|subject| subject.net().is_timed());

    // A search that was given up proves nothing.
    if let Err(obstacle) = comparison.search(&mut sides, interface, timed) {
        comparison.verdict = Verdict::Unknown;
        comparison.explanation = match obstacle {
            Obstacle::Limit(limit) => format!("No verdict: {limit}."),
            Obstacle::Fault(fault) => format!("No verdict: {fault}."),
        };
    }
    comparison.states = sides.iter().map(|side| side.walker.states() as u64).sum();
    Ok(comparison)
}

impl Comparison {
    /// Searches for a difference, and notes it if there is one.
    fn search(
        &mut self,
        sides: &mut [Behaviour<'_>; 2],
        interface: &Interface,
        timed: bool,
    ) -> std::result::Result<(), Obstacle> {
        if let Some(difference) = find_difference(sides)? {
            self.explanation = difference.sentence(sides)?;
            for shared in difference.candidates(sides, timed)? {
                self.candidates
                    .push([0, 1].map(|side| interface.own_diagram(side, &shared)));
            }
            self.run = Some(difference.run(sides));
            self.verdict = Verdict::Violated;
        }
        Ok(())
    }

    /// The difference as a diagram for the file `path`, on the new version; and whether it was
    /// confirmed to hold of the old version and to fail of the new. `None` if there is no difference.
    pub fn diagram(
        &self,
        path: &Path,
        [old, new]: [&Path; 2],
        options: &Options,
    ) -> Option<(Diagram, bool)> {
        let verdict = |diagram: &Diagram, model: &Path| {
            let options = Options {
                model: Some(model.to_owned()),
                domains: Vec::new(),
                ..options.clone()
            };
            check(diagram, &options).map(|report| report.verdict)
        };
        let separates = |[on_old, on_new]: &&[Diagram; 2]| {
            verdict(on_old, old) == Ok(Verdict::Holds)
                && verdict(on_new, new) == Ok(Verdict::Violated)
        };

        // The lanes fix the inputs from the start, so other values would only slow the check.
        let limited = |diagram: &Diagram, model: &Path| {
            let on_model = Options {
                model: Some(model.to_owned()),
                domains: Vec::new(),
                ..options.clone()
            };
            let limited = diagram.with_only_drawn_values(&on_model);
            limited.unwrap_or_else(|_| diagram.clone())
        };
        let candidates: Vec<[Diagram; 2]> = self
            .candidates
            .iter()
            .map(|[on_old, on_new]| [limited(on_old, old), limited(on_new, new)])
            .collect();
        let confirmed = candidates.iter().find(separates);

        let [_, mut diagram] = confirmed.or(candidates.last())?.clone();
        diagram.name = "As the old version".into();
        diagram.description = self.explanation.clone();
        diagram.rules = options.rules;
        diagram.move_to(path);
        diagram.set_model(new);
        for library in options.libraries.iter() {
            diagram.add_library(library);
        }
        Some((diagram, confirmed.is_some()))
    }
}
