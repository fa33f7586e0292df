//! The prover against the explicit search.

use std::collections::BTreeMap;

use fastrand::Rng;
use nces_engine::Origin;

use super::Sample;
use crate::analysis::diff::compare;
use crate::base::{EngineChoice, Options, WarningKind, seeds};
use crate::diagram::{Diagram, Races};
use crate::verify::{Report, Verdict, check};

const EXPRESSIONS: [&str; 8] = [
    "V > N",
    "Q = A",
    "V = SAMPLED(N)",
    "Q OR V = 0",
    "V / N > 0",
    "V = AT(#, V)",
    "V = BEFORE(#, V) + 1",
    "Q XOR BEFORE(#, A)",
];

fn one_of<'a>(rng: &mut Rng, words: &[&'a str]) -> &'a str {
    words[rng.usize(..words.len())]
}

/// Writes the lanes of a diagram, and remembers the ids of their changes.
#[derive(Default)]
struct Sketch {
    lines: String,
    changes: Vec<String>,
}

impl Sketch {
    fn lane(&mut self, rng: &mut Rng, name: &str, attributes: &str) {
        let is_event = name.starts_with(['I', 'O']);
        let levels: &[&str] = match name {
            _ if is_event => &["maybe", "maybe", "noevent"],
            "V" => &["0", "any", "any", "stable"],
            _ => &["0", "1", "0", "1", "any", "stable"],
        };
        let is_captured = attributes.contains("AT(") || attributes.contains("BEFORE(");
        let initial = if is_captured {
            "any"
        } else {
            one_of(rng, levels)
        };
        let kind = if is_event { "event" } else { "condition" };
        let role = one_of(rng, &["", "", "", r#"role="if""#]);
        self.lines += &format!(
            r#"<Signal name="{name}" kind="{kind}" initial="{initial}" {role} {attributes}>"#
        );

        for index in 0..rng.usize(usize::from(is_captured)..3) {
            let id = format!("{name}_{index}");
            let phase = if self.changes.is_empty() && rng.u8(..4) > 0 {
                r#"phase="pre""#
            } else {
                ""
            };
            let level = one_of(rng, levels);
            let target = if is_event {
                format!(r#"to="always" then="{level}""#)
            } else {
                format!(r#"to="{level}""#)
            };
            self.lines += &format!(r#"<Change id="{id}" {target} {phase}/>"#);
            self.changes.push(id);
        }
        self.lines += "</Signal>\n";
    }

    fn order(&mut self, rng: &mut Rng, first: &str, second: &str) {
        let operator = one_of(
            rng,
            &[
                "before",
                "before",
                "before",
                "before-or-with",
                "with",
                "apart",
            ],
        );
        let bounds = match operator {
            "with" | "apart" => "",
            _ => one_of(
                rng,
                &[
                    "",
                    "",
                    r#"max="0""#,
                    r#"max="2ms""#,
                    r#"min="1ms""#,
                    r#"min="1ms" max="3ms""#,
                ],
            ),
        };
        self.lines +=
            &format!("<Order first=\"{first}\" op=\"{operator}\" second=\"{second}\" {bounds}/>\n");
    }

    fn any_change(&self, rng: &mut Rng) -> Option<String> {
        rng.choice(&self.changes).cloned()
    }
}

/// `None` if what was drawn is not feasible.
fn draw(rng: &mut Rng, races: Races) -> Option<Diagram> {
    let mut sketch = Sketch::default();
    let mut ports = ["I0", "I1", "O0", "O1", "O0", "A", "Q", "V"];
    rng.shuffle(&mut ports);
    for name in &ports[..rng.usize(1..4)] {
        sketch.lane(rng, name, "");
    }

    if rng.u8(..3) == 0 {
        let captured = sketch.any_change(rng)?;
        let template = one_of(rng, &EXPRESSIONS);
        sketch.lane(
            rng,
            "X",
            &format!(r#"expr="{}""#, template.replace('#', &captured)),
        );
        if template.contains('#') {
            sketch.order(rng, &captured, "X_0");
        }
    }
    for _ in 0..rng.usize(..3) {
        let [first, second] = [sketch.any_change(rng)?, sketch.any_change(rng)?];
        sketch.order(rng, &first, &second);
    }

    let text = format!(
        r#"<TimingDiagram version="2" races="{races}" claim="{}" start="{}" end="{}" progress="{}" otherInputs="{}">{}</TimingDiagram>"#,
        one_of(
            rng,
            &["required", "required", "required", "forbidden", "possible"]
        ),
        one_of(rng, &["whenever", "whenever", "initial"]),
        one_of(rng, &["finish", "finish", "hold"]),
        one_of(rng, &["must", "must", "can", "none"]),
        one_of(rng, &["free", "free", "quiet"]),
        sketch.lines,
    );
    let diagram = Diagram::from_xml(&text, &Origin::default()).ok()?;
    diagram.problems().is_empty().then_some(diagram)
}

fn with_engine(sample: &Sample, engine: EngineChoice) -> Options {
    let mut options = sample.options(true);
    options.engine = Some(engine);
    options.example = true;
    options.limits.max_states = Some(30_000);
    options.limits.threads = Some(1);
    options
}

/// All that both engines must agree on.
fn gist(report: &Report) -> (Verdict, Vec<WarningKind>) {
    (
        report.verdict,
        report.warnings.iter().map(|warning| warning.kind).collect(),
    )
}

#[test]
fn the_prover_gives_the_verdict_of_the_explicit_search() {
    let mut seen: BTreeMap<_, usize> = BTreeMap::new();
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let sample = Sample::random(&mut rng, (seed % 3).min(1) as u32);
        let diagram = std::iter::repeat_with(|| draw(&mut rng, sample.races))
            .flatten()
            .next()
            .unwrap();
        let case = format!("seed {seed}: {}\n{:?}", diagram.to_xml(), sample.files);

        let Ok(expected) = check(&diagram, &with_engine(&sample, EngineChoice::Explicit)) else {
            continue;
        };
        let found = check(&diagram, &with_engine(&sample, EngineChoice::Symbolic)).expect(&case);
        assert!(!found.explanation.contains("fault of TDE"), "{case}");

        if !expected.is_unfinished && !found.is_unfinished && expected.states < 30_000 {
            assert_eq!(
                gist(&found),
                gist(&expected),
                "{}\n{}\n{case}",
                found.explanation,
                expected.explanation
            );
            *seen
                .entry((expected.verdict, diagram.is_timed()))
                .or_default() += 1;
        }
    }

    for verdict in [Verdict::Holds, Verdict::Vacuous, Verdict::Violated] {
        let has_both = [false, true]
            .iter()
            .all(|&is_timed| seen.contains_key(&(verdict, is_timed)));
        assert!(
            has_both,
            "each verdict must be met with and without bounds: {seen:?}"
        );
    }
    assert!(
        seen.values().sum::<usize>() > 90,
        "too few were decided: {seen:?}"
    );
}

#[test]
fn the_prover_tells_versions_apart_as_the_explicit_search_does() {
    const EDITS: [[&str; 2]; 5] = [
        [r#"InitialValue="1""#, r#"InitialValue="2""#],
        [r#"Output="O0""#, r#"Output="O1""#],
        [r#"Condition="I1"#, r#"Condition="I0"#],
        [" + ", " - "],
        ["T#1ms", "T#2ms"],
    ];

    let mut verdicts = Vec::new();
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let sample = Sample::random(&mut rng, (seed % 2) as u32);

        // With several timers, the explicit search seldom gets to the end.
        let timers = sample
            .files
            .iter()
            .map(|(_, xml)| xml.matches("\"DT\"").count());
        if timers.sum::<usize>() > 1 {
            continue;
        }
        let applies = |[old, _]: &[&str; 2]| sample.files.iter().any(|(_, xml)| xml.contains(old));
        let Some([old, new]) = rng.choice(Vec::from_iter(EDITS.into_iter().filter(applies))) else {
            continue;
        };

        let edited = tempfile::tempdir().unwrap();
        for (name, xml) in &sample.files {
            std::fs::write(edited.path().join(name), xml.replace(old, new)).unwrap();
        }

        let verdict_by = |engine| {
            let [old, new] = [&sample.folder, &edited].map(|folder| folder.path().join("Top.fbt"));
            let mut options = with_engine(&sample, engine);
            options.limits.max_states = Some(10_000);
            compare(&old, &new, &options).unwrap().verdict
        };
        let expected = verdict_by(EngineChoice::Explicit);
        if expected == Verdict::Unknown {
            continue;
        }

        let found = verdict_by(EngineChoice::Symbolic);
        if found != Verdict::Unknown {
            assert_eq!(
                found, expected,
                "seed {seed}, {old} to {new}: {:?}",
                sample.files
            );
            verdicts.push(found);
        }
    }

    for verdict in [Verdict::Holds, Verdict::Violated] {
        let count = verdicts.iter().filter(|&&own| own == verdict).count();
        assert!(count >= 5, "too few are {verdict}: {verdicts:?}");
    }
}
