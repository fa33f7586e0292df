//! The translated net against a direct interpreter, and against itself with nothing left out.

mod blocks;
mod engines;
mod interpreter;
mod program;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use tempfile::TempDir;

use super::behaviour::{Behaviour, Observation, ports_of};
use crate::base::{EngineChoice, Options, Value, seeds};
use crate::diagram::{Diagram, Races};
use crate::subject::Purpose;
use crate::subject::Subject;
use crate::supervisor::DrivenModel;
use crate::verify::{Verdict, check, check_against, zones};
use blocks::Block;
use interpreter::{Emission, Interpreter};
use program::Integer;

/// A random block, written to a folder.
struct Sample {
    block: Block,
    integer: Integer,
    files: Vec<(String, String)>,
    folder: TempDir,
    /// The values of the input `N`.
    domain: Vec<Value>,
    races: Races,
}

impl Sample {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let integer = Integer::random(rng);
        let block = Block::random(rng, integer, depth);

        let folder = tempfile::tempdir().unwrap();
        let mut files = Vec::new();
        block.write("Top", integer, &mut files);
        for (name, xml) in &files {
            std::fs::write(folder.path().join(name), xml).unwrap();
        }

        let domain: BTreeSet<Value> = (0..3).map(|_| Value(integer.any(rng).into())).collect();
        let races = if rng.bool() {
            Races::Timers
        } else {
            Races::None
        };
        Self {
            block,
            integer,
            files,
            folder,
            domain: domain.into_iter().collect(),
            races,
        }
    }

    fn options(&self, reduce: bool) -> Options {
        Options {
            model: Some(self.folder.path().join("Top.fbt")),
            domains: vec![("N".into(), self.domain.clone())],
            queue_length: Some(60),
            reduce,
            ..Options::default()
        }
    }
}

/// What a block does when it is left alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Own {
    Emits(Emission),
    Waits,
}

fn own_move(observation: &Observation) -> Option<Own> {
    match observation {
        Observation::Output(values) => {
            assert_eq!(
                values[4].0 + values[5].0,
                1,
                "outputs move with just one event"
            );
            Some(Own::Emits((
                values[5].0 as usize,
                [values[6].0 as i64, values[7].0 as i64],
            )))
        }
        Observation::Tick => Some(Own::Waits),
        Observation::Start(_) | Observation::Input(_) => None,
    }
}

/// Adds the moments that expiries lead to before anything is seen.
fn with_unseen_expiries(mut waiting: Vec<Interpreter<'_>>) -> Vec<Interpreter<'_>> {
    let mut moments: Vec<Interpreter<'_>> = Vec::new();
    while let Some(moment) = waiting.pop() {
        if !moments.iter().any(|known| known.is_same_as(&moment)) {
            if moment.emitted.is_empty() {
                waiting.extend(moment.after_expiries());
            }
            moments.push(moment);
        }
    }
    moments
}

fn own_moves<'a>(moments: &[Interpreter<'a>], unit: Duration) -> Vec<(Own, Interpreter<'a>)> {
    let next = |moment: &Interpreter<'a>| {
        let mut after = moment.clone();
        match after.emitted.pop_front() {
            Some(emission) => Some((Own::Emits(emission), after)),
            None => Some((Own::Waits, moment.after_waiting(unit)?)),
        }
    };
    moments.iter().filter_map(next).collect()
}

/// How much a walk has compared.
#[derive(Debug, Default)]
struct Coverage {
    emissions: usize,
    emissions_after_waiting: usize,
    choices: usize,
}

fn driven_model(sample: &Sample, options: &Options) -> Result<DrivenModel, String> {
    let diagram = Diagram {
        races: sample.races,
        ..Diagram::default()
    };
    let subject = Subject::open(
        &sample.folder.path().join("Top.fbt"),
        Purpose::Run,
        Some(&diagram),
        options,
        None,
    );

    let subject = Arc::new(subject.map_err(|error| error.to_string())?);
    Ok(DrivenModel::new(&subject, true).unwrap())
}

/// Whether the environment raises this one of the two events, with these data.
fn is_input(observation: &Observation, event: usize, [truth, number]: [i64; 2]) -> bool {
    let wanted =
        [(event == 0).into(), (event == 1).into(), truth, number].map(|it| Value(it.into()));
    matches!(observation, Observation::Input(values) if values[..4] == wanted)
}

/// Walks the net and the interpreter side by side. Both must offer the same moves all the way.
fn walk(
    sample: &Sample,
    reduce: bool,
    rng: &mut Rng,
    coverage: &mut Coverage,
) -> Result<(), String> {
    let options = sample.options(reduce);
    let driven = driven_model(sample, &options)?;
    let unit = driven.subject().time_unit().unwrap();

    let port = |name| {
        ports_of(&driven.subject().signals)
            .find(|port| port.name == name)
            .unwrap()
    };
    let ports = ["I0", "I1", "A", "N", "O0", "O1", "Q", "V"].map(port);
    let mut net = Behaviour::new(&driven, ports.into(), &options.limits);
    let mut offers = |belief: &[_]| net.next(belief).map_err(|_| "a limit or a fault");
    let mut belief = offers(&Behaviour::before_start())?
        .into_values()
        .next()
        .unwrap();
    let mut moments = vec![Interpreter::new(&sample.block, sample.integer)];
    let mut has_waited = false;

    for step in 0..50 {
        moments = with_unseen_expiries(moments);
        let offered = offers(&belief)?;
        let moves = own_moves(&moments, unit);
        let expected: BTreeSet<Own> = moves.iter().map(|(own, _)| *own).collect();
        let found: BTreeSet<Own> = offered.keys().filter_map(own_move).collect();
        if found != expected {
            return Err(format!(
                "step {step}: the net offers {found:?}, the interpreter {expected:?}"
            ));
        }
        coverage.choices += usize::from(found.len() > 1);

        moments.retain(|moment| moment.emitted.is_empty());
        if !moments.is_empty() && rng.u32(..5) < 2 {
            let event = rng.usize(..2);
            let inputs = [rng.i64(0..2), rng.choice(&sample.domain).unwrap().0 as i64];

            belief = offered
                .into_iter()
                .find(|(observation, _)| is_input(observation, event, inputs))
                .ok_or("an input is not offered")?
                .1;
            let races = sample.races == Races::Timers;
            moments = moments
                .iter()
                .flat_map(|moment| moment.after_input(event, inputs, races))
                .collect();
            has_waited = false;
        } else {
            let chosen = *rng.choice(&found).unwrap();
            belief = offered
                .into_iter()
                .find(|(observation, _)| own_move(observation) == Some(chosen))
                .unwrap()
                .1;
            moments = moves
                .into_iter()
                .filter(|(own, _)| *own == chosen)
                .map(|(_, after)| after)
                .collect();

            coverage.emissions += usize::from(chosen != Own::Waits);
            coverage.emissions_after_waiting += usize::from(chosen != Own::Waits && has_waited);
            has_waited |= chosen == Own::Waits;
        }
    }
    Ok(())
}

#[test]
fn the_net_of_a_random_block_has_the_runs_of_the_interpreter() {
    let mut by_depth: [Coverage; 3] = Default::default();
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let depth = (seed % 3) as usize;
        let sample = Sample::random(&mut rng, depth as u32);

        let walked = walk(&sample, seed % 2 == 0, &mut rng, &mut by_depth[depth]);
        assert_eq!(
            walked,
            Ok(()),
            "seed {seed}, races {}: {:?}",
            sample.races,
            sample.files
        );
    }

    let has_timers =
        |coverage: &Coverage| coverage.emissions_after_waiting > 30 && coverage.choices > 5;
    assert!(
        by_depth.iter().all(|coverage| coverage.emissions > 100),
        "too few outputs: {by_depth:?}"
    );
    assert!(
        by_depth[1..].iter().all(has_timers),
        "too few timers: {by_depth:?}"
    );
}

/// "An input event is answered in time", or "it never is", on some of the ports.
fn random_diagram(rng: &mut Rng, races: Races) -> Diagram {
    let mut one_of = |words: &[&'static str]| *rng.choice(words).unwrap();
    let settings = format!(
        r#"version="2" races="{races}" claim="{}" start="whenever" progress="{}""#,
        one_of(&["required", "required", "forbidden", "possible"]),
        one_of(&["must", "none"]),
    );
    let ask = format!(
        r#"<Signal name="{}" initial="maybe"><Change id="ask" to="always" phase="pre" then="{}"/></Signal>"#,
        one_of(&["I0", "I1"]),
        one_of(&["maybe", "noevent"]),
    );
    let answer = one_of(&[
        r#"<Signal name="O0" initial="maybe"><Change id="answer" to="always"/></Signal>"#,
        r#"<Signal name="O1" initial="noevent"><Change id="answer" to="always"/></Signal>"#,
        r#"<Signal name="Q" initial="0"><Change id="answer" to="1"/></Signal>"#,
    ]);
    let other = one_of(&[
        "",
        "",
        r#"<Signal name="A" initial="1"/>"#,
        r#"<Signal name="V" initial="stable"/>"#,
    ]);
    let bounds = one_of(&["", r#"max="0""#, r#"max="2""#, r#"min="1""#]);

    let order = format!(r#"<Order first="ask" op="before" second="answer" {bounds}/>"#);
    let text = format!("<TimingDiagram {settings}>{ask}{answer}{other}{order}</TimingDiagram>");
    Diagram::from_xml(&text, &nces_engine::Origin::default()).unwrap()
}

#[test]
fn leaving_out_parts_of_a_random_block_keeps_the_verdict() {
    let mut verdicts = Vec::new();
    for seed in seeds(80) {
        let mut rng = Rng::with_seed(seed);
        let sample = Sample::random(&mut rng, (seed % 3).min(1) as u32);
        let diagram = random_diagram(&mut rng, sample.races);

        let [reduced, whole] = [true, false].map(|reduce| {
            let mut options = sample.options(reduce);
            options.engine = Some(EngineChoice::Explicit);
            options.limits.max_states = Some(30_000);
            check(&diagram, &options)
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"))
                .verdict
        });
        if reduced != Verdict::Unknown && whole != Verdict::Unknown {
            assert_eq!(
                reduced,
                whole,
                "seed {seed}: {}\n{:?}",
                diagram.to_xml(),
                sample.files
            );
            verdicts.push(whole);
        }
    }

    for verdict in [Verdict::Holds, Verdict::Violated] {
        assert!(
            verdicts.iter().filter(|&&own| own == verdict).count() > 10,
            "too few are {verdict}: {verdicts:?}"
        );
    }
}

#[test]
fn zones_give_the_verdict_of_the_explicit_search_on_a_random_block() {
    let mut verdicts = Vec::new();
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let sample = Sample::random(&mut rng, 1);
        let diagram = random_diagram(&mut rng, sample.races);
        let mut options = sample.options(true);
        options.limits.max_states = Some(10_000);
        options.engine = Some(EngineChoice::Explicit);

        let subject = Arc::new(Subject::for_diagram(&diagram, &options).unwrap());
        let expected = check_against(&diagram, &subject, &options).unwrap();
        if expected.verdict == Verdict::Unknown || !subject.net().is_timed() {
            continue;
        }

        options.limits.max_states = Some(1_000_000);
        let found = zones::check(&diagram, subject.built_net(), &options).unwrap();
        assert_eq!(
            found.verdict,
            expected.verdict,
            "seed {seed}: {}\n{}\n{:?}",
            found.explanation,
            diagram.to_xml(),
            sample.files
        );
        verdicts.push(found.verdict);
    }

    for verdict in [Verdict::Holds, Verdict::Violated] {
        assert!(verdicts.contains(&verdict), "none is {verdict}");
    }
}
