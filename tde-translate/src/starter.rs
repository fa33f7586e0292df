//! A first project that passes.

use std::collections::{HashSet, VecDeque};
use std::path::Path;
use std::sync::Arc;

use nces_engine::{Origin, Result};

use crate::diagram::{Claim, Lane, Level, SignalKind, Start};
use crate::diff::behaviour::{Behaviour, Sight, ports_of};
use crate::iec61499::Purpose;
use crate::supervisor::Rig;
use crate::templates::STARTER;
use crate::trace::Trace;
use crate::{Diagram, Options, Output, Signal, SignalClass, Subject};

/// The files of a new project in `folder`: on `options.model`, or else on a small example.
pub fn starter_project(folder: &Path, options: &Options) -> Result<Output> {
    let output = match &options.model {
        Some(model) => {
            let (mut diagram, mut output, path) = (
                first_diagram(model, options)?,
                Output::default(),
                folder.join("first-answer.tde"),
            );
            (diagram.name, diagram.claim, diagram.start, diagram.rules) = (
                "The first answer".into(),
                Claim::Possible,
                Start::Initial,
                options.rules,
            );
            diagram.description =
                "One thing that the model can do. Draw what it must do, and change the claim to required.".into();
            diagram.move_to(&path);
            diagram.set_model(model);
            options
                .libraries
                .iter()
                .for_each(|library| diagram.add_library(library));
            output.add(path, diagram.to_xml());
            output
        }
        None => STARTER.files(folder),
    };
    if let Some(path) = output.paths().find(|path| path.exists()) {
        return Err(Origin::file(path)
            .error("this file exists already")
            .with_help("choose a new folder"));
    }
    Ok(output)
}

fn first_diagram(model: &Path, options: &Options) -> Result<Diagram> {
    let run = Subject::open(model, Purpose::Run, None, options, None)
        .and_then(|subject| Rig::new(&Arc::new(subject), false));
    if let Some(trace) = run.ok().and_then(|rig| first_answer(&rig, options)) {
        return Ok(Diagram::recording(&trace, 0..trace.steps.len(), false));
    }
    let subject = Subject::open(model, Purpose::Browse, None, options, None)?;
    // An output of a block may not be translatable, but its events always are.
    let ports = shown(&subject)
        .into_iter()
        .filter(|port| subject.block.is_none() || port.kind == SignalKind::Event);
    let lanes = ports.map(|port| {
        Lane::new(
            &port.name,
            if port.kind == SignalKind::Event {
                Level::Maybe
            } else {
                Level::Any
            },
        )
    });
    Ok(Diagram {
        lanes: lanes.collect(),
        ..Diagram::default()
    })
}

/// The ports; or, if there are none, the first few places.
fn shown(subject: &Subject) -> Vec<&Signal> {
    let ports: Vec<&Signal> = ports_of(subject)
        .filter(|port| port.is_available())
        .collect();
    if ports.is_empty() {
        subject
            .signals()
            .iter()
            .filter(|signal| signal.class == SignalClass::Place)
            .take(4)
            .collect()
    } else {
        ports
    }
}

/// A shortest run in which something other than an input moves.
fn first_answer(rig: &Rig, options: &Options) -> Option<Trace> {
    const MOST_STATES: u64 = 50_000;
    let mut limits = options.limits.clone();
    limits.max_states = Some(MOST_STATES);
    let mut behaviour = Behaviour::new(rig, shown(rig.subject()), &limits);
    let (mut seen, mut waiting) = (
        HashSet::new(),
        VecDeque::from([(Behaviour::before_start(), Vec::new())]),
    );
    while let Some((belief, sights)) = waiting
        .pop_front()
        .filter(|_| seen.len() < MOST_STATES as usize / 10)
    {
        for (sight, next) in behaviour.next(&belief).ok()? {
            let longer = || [&sights[..], std::slice::from_ref(&sight)].concat();
            if matches!(sight, Sight::Output(_)) {
                return Some(behaviour.trace(&longer()));
            } else if seen.insert(next.clone()) {
                waiting.push_back((next, longer()));
            }
        }
    }
    None
}
