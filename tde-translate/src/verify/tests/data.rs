//! The supervisor against the direct matcher, on diagrams that speak about data.

use std::cell::RefCell;
use std::collections::BTreeMap;

use fastrand::Rng;
use nces_engine::Tokens;
use proptest::collection::vec;
use proptest::prelude::any;

use super::open_system::OpenSystem;
use super::oracle::Oracle;
use super::{both_forms, for_all, random, random_data};
use crate::base::Options;
use crate::diagram::{Claim, Diagram, Lane, Level, Order};
use crate::subject::Subject;
use crate::supervisor::Composite;
use crate::verify::Verdict::{self, Holds, Unknown, Vacuous, Violated};
use crate::verify::check_against;

/// A larger model costs much time, and shows nothing new.
const MOST_STATES: usize = 150;

const WORST_FIRST: [Verdict; 4] = [Violated, Unknown, Vacuous, Holds];
const BEST_FIRST: [Verdict; 4] = [Holds, Unknown, Vacuous, Violated];

/// The first of `ranking` that is among the verdicts, or else its last.
fn prevailing(ranking: [Verdict; 4], verdicts: impl Iterator<Item = Verdict>) -> Verdict {
    let verdicts: Vec<Verdict> = verdicts.collect();
    ranking
        .into_iter()
        .find(|verdict| verdicts.contains(verdict))
        .unwrap_or(ranking[3])
}

/// The matcher's verdict on a diagram with no parameters.
fn expected(diagram: &Diagram, subject: &Subject, system: &OpenSystem) -> Verdict {
    let under = |claim, diagram: Diagram| {
        let diagram = Diagram { claim, ..diagram };
        let composite = Composite::new(&diagram, subject.built_net(), &Default::default()).unwrap();
        Oracle::verdict(system, &composite.plan, composite.starts_while_waiting)
    };
    let of_scenarios = |claim| {
        let scenarios = diagram.scenarios(100).unwrap().unwrap();
        scenarios
            .into_iter()
            .map(move |scenario| under(claim, scenario.apply(diagram)))
    };

    match diagram.claim {
        Claim::AllScenarios => prevailing(WORST_FIRST, of_scenarios(Claim::Possible)),
        Claim::InevitableScenario => prevailing(BEST_FIRST, of_scenarios(Claim::Inevitable)),
        Claim::RequiredScenario => match under(Claim::Required, diagram.clone()) {
            Holds | Vacuous => prevailing(BEST_FIRST, of_scenarios(Claim::Required)),
            failure => failure,
        },
        claim => under(claim, diagram.clone()),
    }
}

/// Each feature that the property is to cover, and whether this case has it.
fn features(diagram: &Diagram, has_several_tokens: bool) -> [(&'static str, bool); 15] {
    let writes = |lane: &Lane, part: &str| {
        lane.expression
            .as_ref()
            .is_some_and(|text| text.contains(part))
    };
    let has_text = |part: &str| diagram.lanes.iter().any(|lane| writes(lane, part));
    let has_order = |is_it: fn(&Order) -> bool| diagram.orders.iter().any(is_it);
    let integer_lanes = diagram.lanes.iter().filter(|lane| writes(lane, "+ 0"));
    let integer_levels: Vec<Level> = integer_lanes.flat_map(Lane::levels).collect();
    let is_beyond_a_bit = |level: &Level| {
        level
            .value()
            .is_some_and(|value| !(0..=1).contains(&value.0))
    };

    [
        (
            "a Boolean expression",
            diagram
                .lanes
                .iter()
                .any(|lane| lane.expression.is_some() && !writes(lane, "+ 0")),
        ),
        (
            "an integer level",
            integer_levels.iter().any(is_beyond_a_bit),
        ),
        ("a stable integer", integer_levels.contains(&Level::Stable)),
        ("several tokens", has_several_tokens && has_text("m(")),
        ("AT", has_text("AT(")),
        ("BEFORE", has_text("BEFORE(")),
        ("a division", has_text("/") || has_text("MOD")),
        (
            "a parameter in an expression",
            has_text(random_data::PARAMETER),
        ),
        (
            "before-or-with",
            has_order(|order| order.or_with && !order.is_timed()),
        ),
        (
            "before-or-with and a bound",
            has_order(|order| order.or_with && order.is_timed()),
        ),
        (
            "a parameter in a bound",
            has_order(|order| order.min_expression.is_some() || order.max_expression.is_some()),
        ),
        (
            "several values",
            diagram.parameters.iter().any(|it| it.values.is_some()),
        ),
        ("all-scenarios", diagram.claim == Claim::AllScenarios),
        (
            "required-scenario",
            diagram.claim == Claim::RequiredScenario,
        ),
        (
            "inevitable-scenario",
            diagram.claim == Claim::InevitableScenario,
        ),
    ]
}

#[test]
fn the_composite_gives_the_verdict_of_the_direct_matcher_on_data() {
    let seen = RefCell::new(BTreeMap::<&str, Vec<Verdict>>::new());
    let cases = (
        any::<u64>(),
        1..=3_u32,
        vec(random_data::templates(), 0..=2),
    );

    for_all(700, cases, |(seed, tokens, templates)| {
        let mut rng = Rng::with_seed(seed);
        let mut model = random::model(&mut rng);
        model.places[0].tokens = Tokens(tokens);
        let diagram = random_data::diagram(&mut rng, &model, &templates);
        let (subject, system) = both_forms(&model, &diagram);
        if system.states.len() > MOST_STATES {
            return;
        }

        let instances = random_data::written_out(&diagram);
        let verdict = prevailing(
            WORST_FIRST,
            instances.iter().map(|it| expected(it, &subject, &system)),
        );
        let options = Options {
            example: true,
            ..Options::default()
        };
        let report = check_against(&diagram, &subject, &options).unwrap();

        let case = format!(
            "{}\n{}{}",
            report.explanation,
            diagram.to_xml(),
            model.to_xml()
        );
        assert_eq!(report.verdict, verdict, "{case}");
        assert!(!report.explanation.contains("fault of TDE"), "{case}");

        for (feature, is_there) in features(&diagram, tokens > 1) {
            seen.borrow_mut()
                .entry(feature)
                .or_default()
                .extend(is_there.then_some(verdict));
        }
    });

    let seen = seen.into_inner();
    let count = |feature: &str, wanted: fn(Verdict) -> bool| {
        seen[feature].iter().filter(|&&it| wanted(it)).count()
    };
    for feature in seen.keys() {
        let passes = count(feature, Verdict::passes);
        let violations = count(feature, |verdict| verdict == Violated);
        assert!(
            passes >= 3 && violations >= 10,
            "{feature}: {passes} passes, {violations} violations"
        );
    }
    assert!(count("a division", |verdict| verdict == Unknown) >= 10);
}
