//! Zones against the explicit search, and on delays that are too long for it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use nces_engine::module::ModuleType;
use nces_engine::{Keyword, Model, Origin, Rules, Time, TimingRule};
use proptest::prelude::any;

use super::{for_all, random};
use crate::base::Options;
use crate::diagram::{Bound, Claim, Diagram};
use crate::subject::Subject;
use crate::supervisor::Composite;
use crate::verify::{Report, Verdict, single, zones};

fn subject_of(model: &ModuleType) -> Subject {
    Subject::from_model(Model::new(model.clone(), []), Rules::default()).unwrap()
}

/// Makes some delays and bounds so long that cycles go round several times beside them.
fn lengthen(rng: &mut Rng, model: &mut ModuleType, diagram: &mut Diagram) {
    const FACTOR: u64 = 6;

    for arc in model.arcs.iter_mut().filter(|_| rng.u8(..4) == 0) {
        arc.interval.low.0 *= FACTOR;
        arc.interval.high = arc.interval.high.map(|high| Time(high.0 * FACTOR));
    }
    for order in &mut diagram.orders {
        for bound in [&mut order.min, &mut order.max] {
            if let Some(Bound::Units(time)) = bound {
                time.0 *= FACTOR;
            }
        }
    }
}

#[test]
fn zones_give_the_verdict_and_the_warnings_of_the_explicit_search() {
    let seen = RefCell::new(BTreeSet::new());
    for_all(1_000, any::<u64>(), |seed| {
        let mut rng = Rng::with_seed(seed);
        let mut model = random::model(&mut rng);
        let mut diagram = random::diagram(&mut rng, &model);
        if rng.u8(..3) == 0 {
            lengthen(&mut rng, &mut model, &mut diagram);
        }

        let subject = subject_of(&model);
        let options = Options {
            example: true,
            ..Options::default()
        };
        let found = zones::check(&diagram, subject.built_net(), &options).unwrap();
        if diagram.claim == Claim::Inevitable {
            assert_eq!(found.verdict, Verdict::Unknown);
            return;
        }

        let composite = Composite::new(&diagram, subject.built_net(), &options.limits).unwrap();
        let expected = single::check(&Arc::new(composite), &options);
        let essence = |it: &Report| (it.verdict, it.warnings.clone(), it.evidence.is_some());
        assert_eq!(
            essence(&found),
            essence(&expected),
            "{}\n{}\n{}{}",
            found.explanation,
            expected.explanation,
            diagram.to_xml(),
            model.to_xml()
        );
        seen.borrow_mut().insert((diagram.claim, found.verdict));
    });
    assert_eq!(seen.borrow().len(), 7, "each claim must meet each verdict");
}

/// `START` begins a delay. Beside it is another of 10 units, which `beside` may make a cycle.
fn timers(delay: u64, beside: &str, timing: TimingRule) -> Subject {
    let xml = format!(
        r#"<FBType Name="Timers">
          <InterfaceList><EventInputs><Event Name="START"/></EventInputs></InterfaceList>
          <SNS>
            <place Name="idle" Mark="1"/><place Name="slow"/><place Name="fast"/><place Name="over"/>
            <trans Name="begin"/><trans Name="end"/><trans Name="beat"/>
            <arc StartPoint="idle" EndPoint="begin"/><evarc StartPoint="START" EndPoint="begin"/>
            <arc StartPoint="begin" EndPoint="slow"/><arc StartPoint="begin" EndPoint="fast"/>
            <arc StartPoint="slow" EndPoint="end" TimeValue="{delay};{delay}"/>
            <arc StartPoint="fast" EndPoint="beat" TimeValue="10;10"/>
            <arc StartPoint="beat" EndPoint="{beside}"/>
          </SNS></FBType>"#
    );
    let mut model = ModuleType::from_xml(&xml).unwrap();
    model.rules.timing = Some(timing);
    subject_of(&model)
}

fn ends_within(max: u64, subject: &Subject) -> Report {
    let xml = format!(
        r#"<TimingDiagram version="2" claim="required" start="whenever">
          <Signal name="slow" initial="0"><Change id="on" to="1" phase="pre"/><Change id="off" to="0"/></Signal>
          <Order first="on" op="before" second="off" max="{max}"/>
        </TimingDiagram>"#
    );
    let diagram = Diagram::from_xml(&xml, &Origin::default()).unwrap();
    let mut options = Options::default();
    options.limits.max_states = Some(10_000);
    zones::check(&diagram, subject.built_net(), &options).unwrap()
}

#[test]
fn the_number_of_zones_is_the_same_for_a_short_delay_and_a_long_one() {
    for &timing in TimingRule::ALL {
        let [short, long] = [50, 3_600_000].map(|it| ends_within(it, &timers(it, "over", timing)));

        // Only under this rule may the delay never end.
        let expected = match timing {
            TimingRule::Interval => Verdict::Violated,
            TimingRule::Earliest | TimingRule::Ultimo => Verdict::Holds,
        };
        assert_eq!([short.verdict, long.verdict], [expected; 2], "{timing}");
        assert_eq!(short.states, long.states, "{timing}");
    }
}

#[test]
fn a_deadline_is_decided_to_the_unit_beside_a_fast_cycle() {
    for timing in [TimingRule::Earliest, TimingRule::Ultimo] {
        let met = ends_within(3_600_000, &timers(3_600_000, "fast", timing));
        assert_eq!(met.verdict, Verdict::Holds, "{}", met.explanation);

        let missed = ends_within(19_999, &timers(20_000, "fast", timing));
        assert_eq!(missed.verdict, Verdict::Violated, "{}", missed.explanation);
        let steps = missed.evidence.unwrap().trace.steps;
        assert_eq!(steps.last().unwrap().time, Time(20_000));

        let actions = steps.iter().flat_map(|step| &step.actions);
        assert_eq!(actions.filter(|it| *it == "input START").count(), 1);
    }
}

#[test]
fn a_missed_deadline_of_an_hour_is_shown_by_a_few_steps() {
    let subject = timers(3_600_000, "over", TimingRule::Earliest);
    let report = ends_within(3_599_999, &subject);

    assert_eq!(report.verdict, Verdict::Violated, "{}", report.explanation);
    let steps = report.evidence.unwrap().trace.steps;
    let times: Vec<u64> = steps.iter().map(|step| step.time.0).collect();
    assert_eq!(times, [0, 0, 10, 3_600_000]);
}
