//! Loads the two versions so that they can be compared.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use nces_engine::{Error, Result};

use super::NAMES;
use crate::analysis::behaviour::ports_of;
use crate::base::{Options, SignalClass, Value};
use crate::diagram::{Diagram, Parameter};
use crate::subject::{InputShape, Purpose, Signal, Subject};

/// The values that each integer or time input is tried with.
pub(super) fn domains_of(subject: &Subject) -> impl Iterator<Item = (&String, &Vec<Value>)> {
    subject
        .built_net()
        .inputs
        .iter()
        .filter_map(|input| match &input.shape {
            InputShape::Data { domain, width, .. } if width.bits > 1 => Some((&input.name, domain)),
            _ => None,
        })
}

pub(super) fn assumptions_of(both: &[Subject; 2]) -> Vec<String> {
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
pub(super) fn load_both(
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

    // Each version alone tells which values and which unit it needs.
    let first = load(options, None)?;
    match_ports(&first)?;

    // The first domain of a name counts, so the joint ones are put in front.
    let domains = options.domains.iter().cloned().chain(joint_domains(&first));
    let options = Options {
        domains: domains.rev().collect(),
        ..options.clone()
    };
    let unit = first
        .iter()
        .filter(|subject| subject.net().is_timed())
        .filter_map(Subject::time_unit)
        .reduce(common_unit);
    let both = if first.iter().any(|subject| subject.block.is_some()) {
        load(&options, unit)?
    } else {
        first
    };

    // A wider domain can bring a finer unit.
    match both.each_ref().map(Subject::time_unit) {
        [Some(old), Some(new)] if old != new => load(&options, Some(common_unit(old, new))),
        _ => Ok(both),
    }
}

/// For each input, the values that either version tries.
fn joint_domains(both: &[Subject; 2]) -> BTreeMap<String, Vec<Value>> {
    let mut domains: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for (name, values) in both.iter().flat_map(domains_of) {
        domains.entry(name.clone()).or_default().extend(values);
    }

    for values in domains.values_mut() {
        values.sort();
        values.dedup();
    }
    domains
}

fn common_unit(old: Duration, new: Duration) -> Duration {
    Duration::from_nanos(num_integer::gcd(old.as_nanos(), new.as_nanos()) as u64)
}

/// The ports of each, in the order of the old version.
pub(super) fn match_ports(both: &[Subject; 2]) -> Result<[Vec<&Signal>; 2]> {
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

    for port in ports_of(&both[1].signals) {
        twin(port, 0)?;
    }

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

/// An input that neither version samples counts only as a `Parameter`. So each of the values that
/// the user has given to such inputs is also tried as one.
pub(super) fn parameter_choices(
    both: &[Subject; 2],
    options: &Options,
) -> Result<Vec<Vec<Parameter>>> {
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
