//! Compares two versions of a model at their ports.
//!
//! They are alike if every sequence of inputs, outputs and waits of one is also one of the other.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::path::Path;
use std::time::Duration;

use nces_engine::{Error, Result};

use super::behaviour::{Behaviour, Belief, Observation, Obstacle, ports_of};
use crate::base::{Options, SignalClass, Value};
use crate::diagram::phrase::listed;
use crate::diagram::{Claim, Diagram, End, Parameter};
use crate::subject::Purpose;
use crate::subject::{InputShape, Signal, Subject};
use crate::supervisor::DrivenModel;
use crate::trace::Trace;
use crate::verify::{Engine, Verdict, check};

const NAMES: [&str; 2] = ["the old version", "the new version"];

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
    /// What decided it.
    pub engine: Engine,
    /// A run with the fewest inputs that only one of them has.
    pub run: Option<Trace>,
    /// The files that were read.
    pub files: Vec<std::path::PathBuf>,
    /// Diagrams that may hold of the old version and fail of the new, the best first.
    candidates: Vec<Diagram>,
}

fn domains_of(subject: &Subject) -> impl Iterator<Item = (&String, &Vec<Value>)> {
    subject
        .built_net()
        .inputs
        .iter()
        .filter_map(|input| match &input.shape {
            InputShape::Data { domain, width, .. } if width.bits > 1 => Some((&input.name, domain)),
            _ => None,
        })
}

fn assumptions_of(both: &[Subject; 2]) -> Vec<String> {
    let mut assumptions = Vec::new();
    for assumption in both
        .iter()
        .flat_map(|subject| subject.assumptions_under(&Diagram::default()))
    {
        if !assumptions.contains(&assumption) {
            assumptions.push(assumption);
        }
    }
    assumptions
}

/// Both versions, with the same domains and the same unit of time.
fn load_both(
    paths: [&Path; 2],
    options: &Options,
    parameters: &[Parameter],
) -> Result<[Subject; 2]> {
    let constants = Diagram {
        parameters: parameters.to_vec(),
        ..Diagram::default()
    };
    let load = |options: &Options, unit| {
        let [old, new] =
            paths.map(|path| Subject::open(path, Purpose::Run, Some(&constants), options, unit));
        Ok::<_, Error>([old?, new?])
    };
    let first = load(options, None)?;
    match_ports(&first)?;
    let mut domains: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for (name, values) in first.iter().flat_map(domains_of) {
        domains.entry(name.clone()).or_default().extend(values);
    }
    for values in domains.values_mut() {
        values.sort();
        values.dedup();
    }
    let timed = first
        .iter()
        .filter(|subject| subject.net().is_timed())
        .filter_map(Subject::time_unit);
    let unit = timed
        .map(|unit| unit.as_nanos() as u64)
        .reduce(num_integer::gcd)
        .map(Duration::from_nanos);
    let options = Options {
        domains: options
            .domains
            .iter()
            .cloned()
            .chain(domains)
            .rev()
            .collect(),
        ..options.clone()
    };
    let both = if first.iter().any(|subject| subject.block.is_some()) {
        load(&options, unit)?
    } else {
        first
    };
    // A wider domain can bring a finer unit.
    match both.each_ref().map(Subject::time_unit) {
        [Some(old), Some(new)] if old != new => load(
            &options,
            Some(Duration::from_nanos(
                num_integer::gcd(old.as_nanos(), new.as_nanos()) as u64,
            )),
        ),
        _ => Ok(both),
    }
}

/// The ports of each, in the order of the old version.
fn match_ports(both: &[Subject; 2]) -> Result<[Vec<&Signal>; 2]> {
    let twin = |port: &Signal, side: usize| {
        let found = ports_of(&both[side].signals).find(|other| {
            (&other.name, other.kind, other.class) == (&port.name, port.kind, port.class)
        });
        found.ok_or_else(|| {
            Error::new(format!(
                "the interfaces differ: {} has no {} port `{}` on that side",
                NAMES[side], port.kind, port.name
            ))
        })
    };
    ports_of(&both[1].signals).try_for_each(|port| twin(port, 0).map(drop))?;

    // An input that has no translation does no harm unless it is read, and then the block is refused.
    let mut outputs = both
        .iter()
        .flat_map(|subject| ports_of(&subject.signals))
        .filter(|port| port.class == SignalClass::Output);
    if let Some(port) = outputs.find(|port| !port.is_available()) {
        return Err(Error::new(format!(
            "the output `{}` has no translation, so it cannot be compared",
            port.name
        )));
    }

    Ok([
        ports_of(&both[0].signals).collect(),
        ports_of(&both[0].signals)
            .map(|port| twin(port, 1))
            .collect::<Result<_>>()?,
    ])
}

/// Proves that two versions of a block or a module behave alike, or finds where they do not.
pub fn compare(old: &Path, new: &Path, options: &Options) -> Result<Comparison> {
    options
        .limits
        .bound(|| compare_files(old, new, options))
        .or_else(|error| {
            let report = crate::verify::Report::after(error)?;
            Ok(Comparison {
                assumptions: Vec::new(),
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
    let both = load_both([old, new], options, &[])?;
    let mut comparison = compare_loaded(&both, options)?;
    let domains = comparison.domains.clone();
    let assumptions = comparison.assumptions.clone();
    for parameters in parameter_choices(&both, options)? {
        if comparison.verdict != Verdict::Holds {
            break;
        }
        let is_fixed = |name: &str| {
            parameters
                .iter()
                .any(|parameter| parameter.name.eq_ignore_ascii_case(name))
        };
        let mut options = options.clone();
        options.domains.retain(|(name, _)| !is_fixed(name));
        let states_before = comparison.states;
        comparison = compare_loaded(&load_both([old, new], &options, &parameters)?, &options)?;
        comparison.states += states_before;
        if comparison.verdict == Verdict::Violated {
            let constants = listed(
                parameters
                    .iter()
                    .map(|it| format!("{} = {}", it.name, it.value)),
            );
            comparison.explanation +=
                &format!(" This is with {constants} as a parameter, since no event samples it.");
            for diagram in comparison.candidates.iter_mut() {
                diagram.parameters.clone_from(&parameters);
            }
        }
    }
    Ok(Comparison {
        domains,
        assumptions,
        ..comparison
    })
}

/// An input that neither version samples counts only as a `Parameter`. So each of the values that
/// the user has given to such inputs is also tried as one.
fn parameter_choices(both: &[Subject; 2], options: &Options) -> Result<Vec<Vec<Parameter>>> {
    const MAX_CHOICES: usize = 4_096;
    let [Some(old), Some(new)] = both.each_ref().map(|subject| subject.block.as_ref()) else {
        return Ok(Vec::new());
    };
    let mut choices: Vec<Vec<Parameter>> = vec![Vec::new()];
    for (name, unit) in old
        .unsampled
        .iter()
        .filter(|input| new.unsampled.contains(input))
    {
        let Some((_, values)) = options
            .domains
            .iter()
            .find(|(set, _)| set.eq_ignore_ascii_case(name))
        else {
            continue;
        };
        if choices.len() * values.len() > MAX_CHOICES {
            return Err(Error::new(format!(
                "the inputs that no event samples have more than {MAX_CHOICES} combinations of values"
            )));
        }
        let with = |choice: &[Parameter], value| {
            [choice, &[Parameter::new(name, format!("{value}{unit}"))]].concat()
        };
        choices = choices
            .iter()
            .flat_map(|choice| values.iter().map(move |value| with(choice, value)))
            .collect();
    }
    choices.retain(|choice| !choice.is_empty());
    Ok(choices)
}

fn compare_loaded(both: &[Subject; 2], options: &Options) -> Result<Comparison> {
    let mut comparison = Comparison {
        verdict: Verdict::Holds,
        explanation: "The two behave alike at their ports.".into(),
        states: 0,
        domains: domains_of(&both[0])
            .map(|(name, values)| (name.clone(), values.clone()))
            .collect(),
        assumptions: assumptions_of(both),
        engine: Engine::Explicit,
        run: None,
        files: both
            .iter()
            .flat_map(|subject| subject.files.clone())
            .collect(),
        candidates: Vec::new(),
    };
    if both[0].built_net().is_same_as(both[1].built_net()) {
        comparison.explanation = "The two give the same net, so they behave alike.".into();
        return Ok(comparison);
    }
    let [old_driven, new_driven] = both
        .each_ref()
        .map(|subject| DrivenModel::of_net(subject.built_net(), true));
    let driven = [old_driven?, new_driven?];
    let [old_ports, new_ports] = match_ports(both)?;
    let mut sides = [
        Behaviour::new(&driven[0], old_ports, &options.limits),
        Behaviour::new(&driven[1], new_ports, &options.limits),
    ];
    let timed = both.iter().any(|subject| subject.net().is_timed());
    let searched = find_difference(&mut sides).and_then(|difference| {
        difference.map_or(Ok(()), |it| comparison.describe(&it, &mut sides, timed))
    });
    comparison.states = sides.iter().map(|side| side.walker.states() as u64).sum();
    match searched {
        Ok(()) => {}
        Err(Obstacle::Limit(limit)) => {
            (comparison.verdict, comparison.explanation) =
                (Verdict::Unknown, format!("No verdict: {limit}."))
        }
        Err(Obstacle::Fault(fault)) => {
            (comparison.verdict, comparison.explanation) =
                (Verdict::Unknown, format!("No verdict: {fault}."))
        }
    }
    Ok(comparison)
}

struct Difference {
    /// What both can do.
    common: Vec<Observation>,
    beliefs: [Belief; 2],
    /// What only one can do next, and which.
    observation: Observation,
    side: usize,
}

/// Searches pairs of beliefs, those after the fewest inputs first.
fn find_difference(
    sides: &mut [Behaviour<'_>; 2],
) -> std::result::Result<Option<Difference>, Obstacle> {
    let mut tree: Vec<Option<(usize, Observation)>> = Vec::new();
    let mut seen = HashSet::new();
    let mut queued = HashSet::new();
    let mut waiting =
        VecDeque::from([([Behaviour::before_start(), Behaviour::before_start()], None)]);
    while let Some((beliefs, parent)) = waiting.pop_front() {
        if !seen.insert(beliefs.clone()) {
            continue;
        }
        tree.push(parent);
        let next = [sides[0].next(&beliefs[0])?, sides[1].next(&beliefs[1])?];
        let only = |side: usize| {
            next[side]
                .keys()
                .find(|observation| !next[1 - side].contains_key(observation))
                .map(|observation| (observation.clone(), side))
        };
        if let Some((observation, side)) =
            only(0)
                .into_iter()
                .chain(only(1))
                .min_by_key(|(observation, _)| {
                    std::mem::discriminant(observation)
                        != std::mem::discriminant(&Observation::Output([].into()))
                })
        {
            let back = std::iter::successors(tree.last().cloned().flatten(), |(parent, _)| {
                tree[*parent].clone()
            });
            let mut common: Vec<Observation> = back.map(|(_, observation)| observation).collect();
            common.reverse();
            return Ok(Some(Difference {
                common,
                beliefs,
                observation,
                side,
            }));
        }
        for ((observation, old), new) in next[0].iter().zip(next[1].values()).rev() {
            let entry = (
                [old.clone(), new.clone()],
                Some((tree.len() - 1, observation.clone())),
            );
            match observation {
                Observation::Input(_) if !queued.insert(entry.0.clone()) => {}
                Observation::Input(_) => waiting.push_back(entry),
                _ => waiting.push_front(entry),
            }
        }
    }
    Ok(None)
}

impl Comparison {
    fn describe(
        &mut self,
        difference: &Difference,
        sides: &mut [Behaviour<'_>; 2],
        timed: bool,
    ) -> std::result::Result<(), Obstacle> {
        const LONGEST_ANSWER: usize = 100;
        let Difference {
            common,
            beliefs,
            observation,
            side,
        } = difference;
        let with = |more: &[Observation]| [common, more].concat();
        let words = |behaviour: &Behaviour<'_>, observation: &Observation| {
            let trace = behaviour.trace(&with(std::slice::from_ref(observation)));
            let actions = trace
                .steps
                .last()
                .map(|step| listed(step.actions.clone()))
                .unwrap_or_default();
            match observation {
                Observation::Start(_) => format!(
                    "starts with {}",
                    listed(
                        trace
                            .waves
                            .iter()
                            .map(|wave| format!("{} = {}", wave.name, wave.values[0]))
                    )
                ),
                Observation::Output(_) => format!("gives {actions}"),
                Observation::Input(_) => format!("can take the step \"{actions}\""),
                Observation::Tick => "can stay still".into(),
            }
        };
        let others = sides[1 - side].next(&beliefs[1 - side])?;
        let instead = others.keys().find(|other| {
            !matches!(other, Observation::Input(_)) && !matches!(observation, Observation::Input(_))
        });
        let instead = instead.map_or(
            if others.is_empty() {
                "never comes to rest"
            } else {
                "cannot"
            }
            .into(),
            |other| words(&sides[1 - side], other).replace("can stay", "stays"),
        );
        let run = sides[*side].trace(&with(std::slice::from_ref(observation)));
        let inputs = common
            .iter()
            .filter(|observation| matches!(observation, Observation::Input(_)))
            .count();
        let after = if inputs == 0 {
            "With no input".into()
        } else {
            format!(
                "After {inputs} input step{}",
                if inputs == 1 { "" } else { "s" }
            )
        };
        self.explanation = format!(
            "{after}, {} {}, but {} {instead}.",
            NAMES[*side],
            words(&sides[*side], observation),
            NAMES[1 - side]
        );

        let mut answer = Vec::new();
        let mut belief = beliefs[0].clone();
        while let Some((output, next)) =
            sides[0]
                .next(&belief)?
                .into_iter()
                .find(|(observation, _)| {
                    matches!(observation, Observation::Output(_) | Observation::Start(_))
                })
            && answer.len() < LONGEST_ANSWER
        {
            answer.push(output);
            belief = next;
        }
        let record = |trace: &Trace, timed| Diagram::recording(trace, 0..trace.steps.len(), timed);
        self.candidates.push(Diagram {
            end: End::Hold,
            ..record(&sides[0].trace(&with(&answer)), timed)
        });
        answer.push(Observation::Tick);
        self.candidates
            .push(record(&sides[0].trace(&with(&answer)), true));
        self.candidates.push(Diagram {
            claim: if *side == 0 {
                Claim::Possible
            } else {
                Claim::Forbidden
            },
            ..record(&run, timed || *observation == Observation::Tick)
        });
        self.verdict = Verdict::Violated;
        self.run = Some(run);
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
            check(
                diagram,
                &Options {
                    model: Some(model.to_owned()),
                    domains: Vec::new(),
                    ..options.clone()
                },
            )
            .map(|report| report.verdict)
        };
        let separates = |diagram: &&Diagram| {
            verdict(diagram, old) == Ok(Verdict::Holds)
                && verdict(diagram, new) == Ok(Verdict::Violated)
        };
        let confirmed = self.candidates.iter().find(separates);
        let mut diagram = confirmed.or(self.candidates.last())?.clone();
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
