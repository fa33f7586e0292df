//! The whole public interface of release 0.1.0. If this file no longer compiles, neither does some
//! user's program: mend the library, not the file.
//!
//! Each constant pins a signature, a field's type, a struct literal or an exhaustive `match`. A
//! signature that no function pointer can have is pinned by a function that passes its arguments on.

#![allow(clippy::type_complexity, reason = "signatures are spelled out")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::ops::{Index, IndexMut};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use nces_engine::module::SignalKind;
use nces_engine::{
    Error, Keyword, Limits, Model, Net, Origin, Result, Rules, State, Time, TransitionId,
};
use tde_translate::diagram::{
    Bound, Change, ChangeId, ChangeRef, Claim, Column, End, Lane, Level, Operator, Order,
    OtherInputs, Parameter, Part, Phase, Problem, Progress, Role, Scenario, Start, Target, Value,
};
use tde_translate::suite::{Outcome, Suite};
use tde_translate::trace::{Ending, Trace, TraceStep, Wave};
use tde_translate::{
    Comparison, Composite, Diagram, Evidence, Log, Options, Output, Report, Signal, SignalClass,
    Subject, Translation, Verdict, Warning, WarningKind, check, check_against, check_log, compare,
};

/// Compiles only if the type has the traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {
        const _: () = {
            const fn check<T: $($traits)+>() {}
            check::<$type>();
        };
    };
}

/// What the compiler gives a type by itself, and a new private field can take away.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

// diagram::Problem
const _: fn(Problem) -> Error = |it| it.error;
const _: fn(Problem) -> Vec<Part> = |it| it.parts;
implements!(Problem: Clone + Debug + PartialEq + AutoTraits);

// diagram::Bound
const _: fn(Time) -> Bound = Bound::Units;
const _: fn(Duration) -> Bound = Bound::Duration;
const _: fn(Bound) = |it| match it {
    Bound::Units(_) | Bound::Duration(_) => {}
};
implements!(Bound: Clone + Copy + Debug + PartialEq + Eq + Display + AutoTraits);
const _: fn(&str) -> Result<Bound> = Bound::parse;
const _: fn(Bound) -> Duration = Bound::duration;

// diagram::Level
const _: fn(Value) -> Level = Level::Value;
const _: fn(Level) = |it| match it {
    Level::Value(_) | Level::Stable | Level::Any | Level::NoEvent | Level::Maybe => {}
};
implements!(Level:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Display + AutoTraits
);
const _: Level = Level::ZERO;
const _: Level = Level::ONE;
const _: fn(&str) -> Result<Level> = Level::parse;
const _: fn(Level) -> SignalKind = Level::kind;
const _: fn(Level) -> Option<Value> = Level::value;
const _: fn(Level) -> bool = Level::demands;

// diagram::Value
const _: fn(i128) -> Value = Value;
const _: fn(Value) -> i128 = |it| it.0;
implements!(Value:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + From<bool> +
    Display + AutoTraits
);
const _: Value = Value::ZERO;
const _: Value = Value::ONE;
const _: fn(&str) -> Option<Value> = Value::parse;

// diagram::Scenario
implements!(Scenario: Clone + Debug + PartialEq + Eq + AutoTraits);
const _: fn(&Scenario) -> &[Vec<ChangeRef>] = Scenario::steps;
const _: fn(&Scenario, &Diagram) -> Diagram = Scenario::apply;
const _: fn(&Scenario, &Diagram) -> String = Scenario::describe;

// diagram::Claim
const _: fn(Claim) = |it| match it {
    Claim::Required
    | Claim::Forbidden
    | Claim::Possible
    | Claim::AllScenarios
    | Claim::RequiredScenario
    | Claim::Inevitable
    | Claim::InevitableScenario => {}
};
implements!(Claim:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::Start
const _: fn(Start) = |it| match it {
    Start::Whenever | Start::Initial => {}
};
implements!(Start:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::End
const _: fn(End) = |it| match it {
    End::Finish | End::Hold => {}
};
implements!(End:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::Progress
const _: fn(Progress) = |it| match it {
    Progress::Must | Progress::Can | Progress::None => {}
};
implements!(Progress:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::OtherInputs
const _: fn(OtherInputs) = |it| match it {
    OtherInputs::Free | OtherInputs::Quiet => {}
};
implements!(OtherInputs:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::Role
const _: fn(Role) = |it| match it {
    Role::Then | Role::If => {}
};
implements!(Role:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::Phase
const _: fn(Phase) = |it| match it {
    Phase::Pre | Phase::Post => {}
};
implements!(Phase:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// diagram::Operator
const _: fn(Operator) = |it| match it {
    Operator::Before | Operator::With | Operator::Apart => {}
};
implements!(Operator:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

const _: fn(tde_translate::diagram::Diagram) -> Diagram = |it| it;

// diagram::Parameter
const _: fn(Parameter) -> String = |it| it.name;
const _: fn(Parameter) -> String = |it| it.value;
const _: fn(Parameter) -> Origin = |it| it.origin;
implements!(Parameter: Clone + Debug + PartialEq + AutoTraits);

fn _parameter_new(name: impl Into<String>, value: impl Into<String>) -> Parameter {
    Parameter::new(name, value)
}

// diagram::Lane
const _: fn(Lane) -> String = |it| it.name;
const _: fn(Lane) -> Option<String> = |it| it.port;
const _: fn(Lane) -> Option<String> = |it| it.not_port;
const _: fn(Lane) -> Option<String> = |it| it.values;
const _: fn(Lane) -> Option<Role> = |it| it.role;
const _: fn(Lane) -> Level = |it| it.initial;
const _: fn(Lane) -> Vec<Change> = |it| it.changes;
const _: fn(Lane) -> Origin = |it| it.origin;
implements!(Lane: Clone + Debug + PartialEq + AutoTraits);
const _: fn(&Lane) -> SignalKind = Lane::kind;
const _: fn(&Lane) -> &str = Lane::signal;
const _: fn(&Lane) -> Vec<Level> = Lane::levels;

fn _lane_new(name: impl Into<String>, initial: Level) -> Lane {
    Lane::new(name, initial)
}

// diagram::ChangeId
const _: fn(String) -> ChangeId = ChangeId;
const _: fn(ChangeId) -> String = |it| it.0;
implements!(ChangeId:
    Clone + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Display + AutoTraits
);

// diagram::Column
const _: fn(u32) -> Column = Column;
const _: fn(Column) -> u32 = |it| it.0;
implements!(Column: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits);

// diagram::Target
const _: fn(Level) -> Target = Target::Level;
const _: fn(Option<Level>) -> Target = Target::Pulse;
const _: fn(Target) = |it| match it {
    Target::Level(_) | Target::Pulse(_) => {}
};
implements!(Target: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

// diagram::Change
const _: fn(Change) -> ChangeId = |it| it.id;
const _: fn(Change) -> Target = |it| it.to;
const _: fn(Change) -> Option<Phase> = |it| it.phase;
const _: fn(Change) -> Option<Column> = |it| it.at;
const _: fn(Change) -> Origin = |it| it.origin;
implements!(Change: Clone + Debug + PartialEq + AutoTraits);

fn _change_new(id: impl Into<String>, to: Target) -> Change {
    Change::new(id, to)
}

// diagram::Order
const _: fn(Order) -> ChangeId = |it| it.first;
const _: fn(Order) -> Operator = |it| it.operator;
const _: fn(Order) -> ChangeId = |it| it.second;
const _: fn(Order) -> Option<Bound> = |it| it.min;
const _: fn(Order) -> Option<Bound> = |it| it.max;
const _: fn(Order) -> Origin = |it| it.origin;
implements!(Order: Clone + Debug + PartialEq + AutoTraits);
const _: fn(ChangeId, Operator, ChangeId) -> Order = Order::new;

// diagram::ChangeRef
const _: fn(ChangeRef) -> usize = |it| it.lane;
const _: fn(ChangeRef) -> usize = |it| it.index;
const _: fn(ChangeRef) -> ChangeRef = |it| ChangeRef {
    lane: it.lane,
    index: it.index,
};
implements!(ChangeRef:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits
);

// diagram::Part
const _: fn(usize) -> Part = Part::Lane;
const _: fn(ChangeRef) -> Part = Part::Change;
const _: fn(usize) -> Part = Part::Order;
const _: fn(Part) = |it| match it {
    Part::Lane(_) | Part::Change(_) | Part::Order(_) => {}
};
implements!(Part: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits);

// suite::Suite
implements!(Suite: Clone + Debug + Default + AutoTraits);
const _: fn(&[PathBuf]) -> Suite = Suite::find;
const _: fn(&mut Suite, &str) = Suite::filter;
const _: fn(&mut Suite, usize, NonZeroUsize) = Suite::shard;
const _: fn(&Suite) -> bool = Suite::is_empty;

fn _suite_paths(it: &Suite) -> impl Iterator<Item = &Path> {
    Suite::paths(it)
}

fn _suite_check(
    it: &Suite,
    options: &Options,
    timeout: Option<Duration>,
    each: impl Fn(&Outcome) + Sync,
) -> Vec<Outcome> {
    Suite::check(it, options, timeout, each)
}

fn _suite_check_log(
    it: &Suite,
    log: &Log,
    options: &Options,
    timeout: Option<Duration>,
    each: impl Fn(&Outcome) + Sync,
) -> Vec<Outcome> {
    Suite::check_log(it, log, options, timeout, each)
}

// suite::Outcome
const _: fn(Outcome) -> PathBuf = |it| it.path;
const _: fn(Outcome) -> Option<Diagram> = |it| it.diagram;
const _: fn(Outcome) -> Result<Report> = |it| it.result;
const _: fn(Outcome) -> Duration = |it| it.duration;
implements!(Outcome: Clone + Debug + AutoTraits);
const _: fn(&Outcome) -> Option<Verdict> = Outcome::verdict;
const _: fn(&Outcome) -> Vec<PathBuf> = Outcome::files;
const _: fn(&Outcome) -> bool = Outcome::misleads;

// trace::Trace
const _: fn(Trace) -> Vec<Wave> = |it| it.waves;
const _: fn(Trace) -> Vec<TraceStep> = |it| it.steps;
const _: fn(Trace) -> Ending = |it| it.ending;
const _: fn(Trace) -> Option<Duration> = |it| it.unit;
implements!(Trace: Clone + Debug + Default + PartialEq + AutoTraits);
const _: fn(&Trace, Time) -> String = Trace::format_time;
const _: fn(&Trace, Time) -> Option<Duration> = Trace::duration;
const _: fn(&Trace) -> bool = Trace::is_timed;

// trace::Wave
const _: fn(Wave) -> String = |it| it.name;
const _: fn(Wave) -> SignalKind = |it| it.kind;
const _: fn(Wave) -> bool = |it| it.integer;
const _: fn(Wave) -> Vec<Value> = |it| it.values;
implements!(Wave: Clone + Debug + PartialEq + AutoTraits);

// trace::TraceStep
const _: fn(TraceStep) -> Time = |it| it.time;
const _: fn(TraceStep) -> Vec<String> = |it| it.actions;
implements!(TraceStep: Clone + Debug + Default + PartialEq + AutoTraits);

// trace::Ending
const _: fn(usize) -> Ending = Ending::Loop;
const _: fn(Ending) = |it| match it {
    Ending::Open | Ending::Still | Ending::Loop(_) => {}
};
implements!(Ending: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);

// Diagram
const _: fn(Diagram) -> String = |it| it.name;
const _: fn(Diagram) -> String = |it| it.description;
const _: fn(Diagram) -> Option<String> = |it| it.model;
const _: fn(Diagram) -> Vec<String> = |it| it.libraries;
const _: fn(Diagram) -> Vec<Parameter> = |it| it.parameters;
const _: fn(Diagram) -> Claim = |it| it.claim;
const _: fn(Diagram) -> Start = |it| it.start;
const _: fn(Diagram) -> End = |it| it.end;
const _: fn(Diagram) -> Progress = |it| it.progress;
const _: fn(Diagram) -> OtherInputs = |it| it.other_inputs;
const _: fn(Diagram) -> Rules = |it| it.rules;
const _: fn(Diagram) -> Vec<Lane> = |it| it.lanes;
const _: fn(Diagram) -> Vec<Order> = |it| it.orders;
const _: fn(Diagram) -> Origin = |it| it.origin;
implements!(Diagram:
    Clone + Debug + Default + PartialEq + Index<ChangeRef, Output = Change> +
    IndexMut<ChangeRef> + AutoTraits
);
const _: fn(&Diagram) -> Vec<Problem> = Diagram::problems;
const _: fn(&Diagram) -> Result<()> = Diagram::validate;
const _: fn(&Diagram, ChangeRef) -> String = Diagram::in_words;
const _: fn(&Diagram, &[Role]) -> String = Diagram::reading;
const _: fn(&Diagram) -> Vec<Role> = Diagram::stated_roles;
const _: fn(&Diagram, usize) -> Result<Option<Vec<Scenario>>> = Diagram::scenarios;
const _: fn(&Diagram) -> Option<&Path> = Diagram::path;
const _: fn(&Diagram) -> Option<PathBuf> = Diagram::model_path;
const _: fn(&Diagram) -> Vec<PathBuf> = Diagram::library_paths;
const _: fn(&Diagram, &ChangeId) -> Option<ChangeRef> = Diagram::find;
const _: fn(&Diagram, Part) -> &Origin = Diagram::origin_of;
const _: fn(&Diagram) -> bool = Diagram::is_timed;
const _: fn(&Path) -> Result<Diagram> = Diagram::read;
const _: fn(&str, &Origin) -> Result<Diagram> = Diagram::from_xml;
const _: fn(&Diagram) -> String = Diagram::to_xml;
const _: fn(&Diagram, &str) -> String = Diagram::rewrite_xml;

fn _diagram_changes(it: &Diagram) -> impl Iterator<Item = (ChangeRef, &Change)> {
    Diagram::changes(it)
}

// Comparison
const _: fn(Comparison) -> Verdict = |it| it.verdict;
const _: fn(Comparison) -> String = |it| it.explanation;
const _: fn(Comparison) -> u64 = |it| it.states;
const _: fn(Comparison) -> Vec<(String, Vec<Value>)> = |it| it.domains;
const _: fn(Comparison) -> Option<Trace> = |it| it.run;
const _: fn(Comparison) -> Vec<PathBuf> = |it| it.files;
implements!(Comparison: Clone + Debug + AutoTraits);
const _: fn(&Comparison, &Path, [&Path; 2], &Options) -> Option<(Diagram, bool)> =
    Comparison::diagram;

// compare
const _: fn(&Path, &Path, &Options) -> Result<Comparison> = compare;

// Log
implements!(Log: Clone + Debug + Default + AutoTraits);
const _: fn(&Path, Option<Duration>) -> Result<Log> = Log::read;

// Output
implements!(Output: Clone + Debug + Default + AutoTraits);
const _: fn(&Output) -> &[String] = Output::warnings;
const _: fn(&Output, &[PathBuf]) -> Result<()> = Output::write;

fn _output_add(it: &mut Output, path: PathBuf, content: impl Into<Vec<u8>>) {
    Output::add(it, path, content);
}

fn _output_paths(it: &Output) -> impl Iterator<Item = &Path> {
    Output::paths(it)
}

// Signal
const _: fn(Signal) -> String = |it| it.name;
const _: fn(Signal) -> SignalKind = |it| it.kind;
const _: fn(Signal) -> SignalClass = |it| it.class;
implements!(Signal: Clone + Debug + AutoTraits);
const _: fn(&Signal) -> bool = Signal::is_boolean;

// SignalClass
const _: SignalClass = SignalClass::Input;
const _: SignalClass = SignalClass::Output;
const _: SignalClass = SignalClass::Place;
const _: SignalClass = SignalClass::Transition;
const _: SignalClass = SignalClass::InnerPort;
const _: SignalClass = SignalClass::State;
const _: SignalClass = SignalClass::Variable;
implements!(SignalClass:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits
);

// Subject
implements!(Subject: Clone + Debug + AutoTraits);
const _: fn(&Subject, &Diagram) -> Vec<Problem> = Subject::problems;
const _: fn(Model, Rules) -> Result<Subject> = Subject::from_model;
const _: fn(&Diagram, &Options) -> Result<Subject> = Subject::for_diagram;
const _: fn(&Path, &Options) -> Result<Subject> = Subject::load;
const _: fn(&Subject) -> &Model = Subject::model;
const _: fn(&Subject) -> &Net = Subject::net;
const _: fn(&Subject) -> &[Signal] = Subject::signals;
const _: fn(&Subject) -> &[Warning] = Subject::warnings;
const _: fn(&Subject) -> &[PathBuf] = Subject::files;
const _: fn(&Subject, &Diagram) -> Vec<Role> = Subject::roles;
const _: fn(&Subject) -> Option<Duration> = Subject::time_unit;

fn _subject_signal<'s>(it: &'s Subject, name: &str, kind: SignalKind) -> Option<&'s Signal> {
    Subject::signal(it, name, kind)
}

// Composite
implements!(Composite: Debug + AutoTraits);
const _: fn(&Composite) -> &Model = Composite::model;
const _: fn(&Composite) -> &Net = Composite::net;
const _: fn(&Composite) -> String = Composite::formulas;

// Evidence
const _: fn(Evidence) -> Trace = |it| it.trace;
const _: fn(Evidence) -> Option<usize> = |it| it.start;
const _: fn(Evidence) -> Option<usize> = |it| it.failing_step;
const _: fn(Evidence) -> Option<usize> = |it| it.broken_lane;
implements!(Evidence: Clone + Debug + AutoTraits);
const _: fn(&Evidence, usize, usize) -> Option<Level> = Evidence::expected;
const _: fn(&Evidence, &str, SignalKind) -> Option<Wave> = Evidence::wave;
const _: fn(&Evidence, usize) -> Option<&State> = Evidence::state;
const _: fn(&Evidence, usize) -> Vec<TransitionId> = Evidence::fired;

// Options
const _: fn(Options) -> Option<PathBuf> = |it| it.model;
const _: fn(Options) -> Vec<PathBuf> = |it| it.libraries;
const _: fn(Options) -> Rules = |it| it.rules;
const _: fn(Options) -> Limits = |it| it.limits;
const _: fn(Options) -> bool = |it| it.example;
const _: fn(Options) -> bool = |it| it.reduce;
const _: fn(Options) -> Vec<String> = |it| it.also_watch;
const _: fn(Options) -> Vec<(String, Vec<Value>)> = |it| it.domains;
const _: fn(Options) -> Option<usize> = |it| it.queue_length;
implements!(Options: Clone + Debug + Default + AutoTraits);

// Report
const _: fn(Report) -> Verdict = |it| it.verdict;
const _: fn(Report) -> u64 = |it| it.states;
const _: fn(Report) -> String = |it| it.explanation;
const _: fn(Report) -> Option<Part> = |it| it.culprit;
const _: fn(Report) -> Origin = |it| it.origin;
const _: fn(Report) -> Vec<Warning> = |it| it.warnings;
const _: fn(Report) -> Option<Evidence> = |it| it.evidence;
const _: fn(Report) -> Option<Duration> = |it| it.time_unit;
const _: fn(Report) -> Vec<PathBuf> = |it| it.files;
implements!(Report: Clone + Debug + AutoTraits);

// Translation
implements!(Translation: Debug + AutoTraits);
const _: fn(&Diagram, &Arc<Subject>) -> Result<Translation> = Translation::new;
const _: fn(&Translation) -> Option<&str> = Translation::combination;
const _: fn(&Translation, &Path) -> Output = Translation::files;

fn _translation_composites(it: &Translation) -> impl Iterator<Item = (&Path, &Composite)> {
    Translation::composites(it)
}

// Verdict
const _: fn(Verdict) = |it| match it {
    Verdict::Unknown | Verdict::Holds | Verdict::Vacuous | Verdict::Violated => {}
};
implements!(Verdict:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);
const _: fn(Verdict) -> bool = Verdict::passes;

// Warning
const _: fn(Warning) -> WarningKind = |it| it.kind;
const _: fn(Warning) -> String = |it| it.message;
const _: fn(Warning) -> String = |it| it.remedy;
implements!(Warning: Clone + Debug + PartialEq + Eq + Display + AutoTraits);
const _: fn(&Warning) -> bool = Warning::misleads;

// WarningKind
const _: WarningKind = WarningKind::Vacuous;
const _: WarningKind = WarningKind::NeverWatched;
const _: WarningKind = WarningKind::EarliestOnly;
const _: WarningKind = WarningKind::TimeStops;
const _: WarningKind = WarningKind::InputsLockedOut;
const _: WarningKind = WarningKind::Model;
implements!(WarningKind: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

// check
const _: fn(&Diagram, &Options) -> Result<Report> = check;

// check_against
const _: fn(&Diagram, &Arc<Subject>, &Options) -> Result<Report> = check_against;

// check_log
const _: fn(&Diagram, &Log, &Options) -> Result<Report> = check_log;

// diagram::SignalKind
const _: fn(tde_translate::diagram::SignalKind) -> SignalKind = |it| it;

#[test]
fn a_program_written_for_the_release_gets_the_same_answers() -> Result<()> {
    let lamp = nces_engine::module::ModuleType::from_xml(
        r#"<FBType Name="Lamp"><SNS>
             <place Name="On" Mark="1"/> <trans Name="timeout"/>
             <arc StartPoint="On" EndPoint="timeout" TimeValue="3;-2"/>
           </SNS></FBType>"#,
    )?;
    let subject = Arc::new(Subject::from_model(Model::new(lamp, []), Rules::default())?);

    let mut stays_on = Diagram::default();
    stays_on.start = Start::Initial;
    stays_on.end = End::Hold;
    stays_on.lanes.push(Lane::new("On", Level::ONE));

    let report = check_against(&stays_on, &subject, &Options::default())?;
    assert_eq!(report.verdict, Verdict::Violated);
    assert_eq!(report.evidence.unwrap().broken_lane, Some(0));
    Ok(())
}
