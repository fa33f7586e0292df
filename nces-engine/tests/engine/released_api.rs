//! The whole public interface of release 0.1.0. If this file no longer compiles, neither does some
//! user's program: mend the library, not the file.
//!
//! Each constant pins a signature, a field's type, a struct literal or an exhaustive `match`. A
//! signature that no function pointer can have is pinned by a function that passes its arguments on.

#![allow(clippy::type_complexity, reason = "signatures are spelled out")]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Index};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nces_engine::module::{
    Arc, ArcKind, Direction, Extras, Firing, Instance, Mode, ModuleType, Place, Port, SignalKind,
    Transition,
};
use nces_engine::net::{
    Driver, FlatInstance, FlatPlace, FlatPort, FlatTransition, InstanceId, PortId, PreArc,
};
use nces_engine::{
    Checker, ConditionWeight, Error, Exploration, Formula, GreedyRule, Interval, Keyword, Limit,
    Limits, Model, Monitor, Net, OpenInputs, Origin, ParallelConditions, PlaceId, Priority, Result,
    Rules, Run, State, Step, StepRule, Time, TimingRule, Tokens, TransitionId,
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

const _: fn(nces_engine::module::Model) -> Model = |it| it;

// module::SignalKind
const _: fn(SignalKind) = |it| match it {
    SignalKind::Condition | SignalKind::Event => {}
};
implements!(SignalKind:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// module::Direction
const _: fn(Direction) = |it| match it {
    Direction::Input | Direction::Output => {}
};
implements!(Direction:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits
);

// module::Mode
const _: fn(Mode) = |it| match it {
    Mode::Or | Mode::And => {}
};
implements!(Mode:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// module::ArcKind
const _: fn(ArcKind) = |it| match it {
    ArcKind::Flow | ArcKind::Condition | ArcKind::Event => {}
};
implements!(ArcKind:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + From<SignalKind> +
    AutoTraits
);

// module::Extras
implements!(Extras: Clone + Debug + Default + PartialEq + AutoTraits);
const _: fn(&Extras) -> &Origin = Extras::origin;

fn _extras_get<'s>(it: &'s Extras, name: &str) -> Option<&'s str> {
    Extras::get(it, name)
}

fn _extras_set(it: &mut Extras, name: &str, value: impl ToString) {
    Extras::set(it, name, value);
}

// module::Port
const _: fn(Port) -> String = |it| it.name;
const _: fn(Port) -> SignalKind = |it| it.kind;
const _: fn(Port) -> Direction = |it| it.direction;
const _: fn(Port) -> Extras = |it| it.extras;
implements!(Port: Clone + Debug + PartialEq + AutoTraits);

fn _port_new(name: impl Into<String>, kind: SignalKind, direction: Direction) -> Port {
    Port::new(name, kind, direction)
}

// module::Place
const _: fn(Place) -> String = |it| it.name;
const _: fn(Place) -> Tokens = |it| it.tokens;
const _: fn(Place) -> Time = |it| it.clock;
const _: fn(Place) -> Extras = |it| it.extras;
implements!(Place: Clone + Debug + PartialEq + AutoTraits);

fn _place_new(name: impl Into<String>, tokens: Tokens) -> Place {
    Place::new(name, tokens)
}

// module::Firing
const _: fn(Firing) -> Mode = |it| it.events;
const _: fn(Firing) -> Mode = |it| it.conditions;
const _: fn(Firing) -> bool = |it| it.greedy;
const _: fn(Firing) -> Priority = |it| it.priority;
const _: fn(Firing) -> Option<String> = |it| it.sync_set;
implements!(Firing: Clone + Debug + PartialEq + Eq + Default + AutoTraits);

// module::Transition
const _: fn(Transition) -> String = |it| it.name;
const _: fn(Transition) -> Firing = |it| it.firing;
const _: fn(Transition) -> Extras = |it| it.extras;
implements!(Transition: Clone + Debug + PartialEq + AutoTraits);

fn _transition_new(name: impl Into<String>) -> Transition {
    Transition::new(name)
}

// module::Instance
const _: fn(Instance) -> String = |it| it.name;
const _: fn(Instance) -> String = |it| it.type_name;
const _: fn(Instance) -> Extras = |it| it.extras;
implements!(Instance: Clone + Debug + PartialEq + AutoTraits);

fn _instance_new(name: impl Into<String>, type_name: impl Into<String>) -> Instance {
    Instance::new(name, type_name)
}

// module::Arc
const _: fn(Arc) -> ArcKind = |it| it.kind;
const _: fn(Arc) -> String = |it| it.from;
const _: fn(Arc) -> String = |it| it.to;
const _: fn(Arc) -> Tokens = |it| it.weight;
const _: fn(Arc) -> Interval = |it| it.interval;
const _: fn(Arc) -> Extras = |it| it.extras;
implements!(Arc: Clone + Debug + PartialEq + AutoTraits);

fn _arc_new(kind: ArcKind, from: impl Into<String>, to: impl Into<String>) -> Arc {
    Arc::new(kind, from, to)
}

// module::ModuleType
const _: fn(ModuleType) -> String = |it| it.name;
const _: fn(ModuleType) -> Vec<Port> = |it| it.ports;
const _: fn(ModuleType) -> Vec<Place> = |it| it.places;
const _: fn(ModuleType) -> Vec<Transition> = |it| it.transitions;
const _: fn(ModuleType) -> Vec<Instance> = |it| it.instances;
const _: fn(ModuleType) -> Vec<Arc> = |it| it.arcs;
const _: fn(ModuleType) -> Rules = |it| it.rules;
const _: fn(ModuleType) -> Extras = |it| it.extras;
implements!(ModuleType: Clone + Debug + Default + PartialEq + AutoTraits);
const _: fn(&Path) -> Result<ModuleType> = ModuleType::read;
const _: fn(&str) -> Result<ModuleType> = ModuleType::from_xml;
const _: fn(&ModuleType) -> String = ModuleType::to_xml;

fn _module_type_new(name: impl Into<String>) -> ModuleType {
    ModuleType::new(name)
}

const _: fn(nces_engine::net::PlaceId) -> PlaceId = |it| it;

const _: fn(nces_engine::net::TransitionId) -> TransitionId = |it| it;

// net::PortId
implements!(PortId: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits);
const _: fn(PortId) -> usize = PortId::index;

// net::InstanceId
implements!(InstanceId:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits
);
const _: fn(InstanceId) -> usize = InstanceId::index;

const _: fn(nces_engine::net::Net) -> Net = |it| it;

// net::FlatPlace
const _: fn(FlatPlace) -> String = |it| it.name;
const _: fn(FlatPlace) -> InstanceId = |it| it.instance;
const _: fn(FlatPlace) -> Tokens = |it| it.tokens;
const _: fn(FlatPlace) -> Time = |it| it.clock;
implements!(FlatPlace: Clone + Debug + AutoTraits);

// net::PreArc
const _: fn(PreArc) -> PlaceId = |it| it.place;
const _: fn(PreArc) -> Tokens = |it| it.weight;
const _: fn(PreArc) -> Interval = |it| it.interval;
implements!(PreArc: Clone + Copy + Debug + AutoTraits);

// net::FlatTransition
const _: fn(FlatTransition) -> String = |it| it.name;
const _: fn(FlatTransition) -> InstanceId = |it| it.instance;
const _: fn(FlatTransition) -> Firing = |it| it.firing;
const _: fn(FlatTransition) -> Vec<PreArc> = |it| it.takes;
const _: fn(FlatTransition) -> Vec<(PlaceId, Tokens)> = |it| it.gives;
const _: fn(FlatTransition) -> Vec<(PlaceId, Tokens)> = |it| it.conditions;
const _: fn(FlatTransition) -> Vec<TransitionId> = |it| it.sources;
const _: fn(FlatTransition) -> bool = |it| it.blocked;
implements!(FlatTransition: Clone + Debug + AutoTraits);

// net::Driver
const _: fn(PlaceId, Tokens) -> Driver = Driver::Place;
const _: fn(TransitionId) -> Driver = Driver::Transition;
const _: fn(PortId) -> Driver = Driver::Open;
const _: fn(Driver) = |it| match it {
    Driver::Place(_, _) | Driver::Transition(_) | Driver::Open(_) => {}
};
implements!(Driver: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits);

// net::FlatPort
const _: fn(FlatPort) -> String = |it| it.name;
const _: fn(FlatPort) -> InstanceId = |it| it.instance;
const _: fn(FlatPort) -> SignalKind = |it| it.kind;
const _: fn(FlatPort) -> Direction = |it| it.direction;
const _: fn(FlatPort) -> Vec<Driver> = |it| it.drivers;
implements!(FlatPort: Clone + Debug + AutoTraits);

// net::FlatInstance
const _: fn(FlatInstance) -> String = |it| it.name;
const _: fn(FlatInstance) -> String = |it| it.type_name;
const _: fn(FlatInstance) -> Option<InstanceId> = |it| it.parent;
implements!(FlatInstance: Clone + Debug + AutoTraits);

fn _flat_instance_local<'a>(it: &FlatInstance, full_name: &'a str) -> &'a str {
    FlatInstance::local(it, full_name)
}

// Checker
implements!(Checker<'static>: Send + Unpin + UnwindSafe);

fn _checker_new<'n>(net: &'n Net, limits: &Limits) -> Checker<'n> {
    Checker::new(net, limits)
}

fn _checker_prepare<'n, 'f>(
    it: &mut Checker<'n>,
    formulas: impl IntoIterator<Item = &'f Formula>,
    decisive: Option<&'f Formula>,
) {
    Checker::prepare(it, formulas, decisive);
}

fn _checker_states<'n>(it: &Checker<'n>) -> u64 {
    Checker::states(it)
}

fn _checker_check<'n>(it: &mut Checker<'n>, formula: &Formula) -> std::result::Result<bool, Limit> {
    Checker::check(it, formula)
}

fn _checker_witness<'n>(
    it: &mut Checker<'n>,
    formula: &Formula,
) -> std::result::Result<Option<Run>, Limit> {
    Checker::witness(it, formula)
}

// Formula
implements!(Formula: Clone + Debug + PartialEq + Display + AutoTraits);
const _: fn(&str, &Net) -> Result<Formula> = Formula::parse;
const _: fn(&str, &Origin, &Net) -> Vec<(String, Result<Formula>)> = Formula::parse_lines;

// Error
implements!(Error: Clone + Debug + PartialEq + Eq + Display + std::error::Error + AutoTraits);
const _: fn(Error, &Origin) -> Error = Error::or_at;
const _: fn(&Error) -> &Origin = Error::origin;
const _: fn(&Error) -> &str = Error::message;
const _: fn(&Error) -> Option<&str> = Error::help;

fn _error_new(message: impl Into<String>) -> Error {
    Error::new(message)
}

fn _error_with_help(it: Error, help: impl Into<String>) -> Error {
    Error::with_help(it, help)
}

fn _error_suggesting<S: AsRef<str>>(
    it: Error,
    wrong: &str,
    known: impl IntoIterator<Item = S>,
) -> Error {
    Error::suggesting(it, wrong, known)
}

// Origin
implements!(Origin: Clone + Debug + Default + PartialEq + Eq + Display + AutoTraits);
const _: fn(&Path) -> Origin = Origin::file;
const _: fn(&Origin, usize) -> Origin = Origin::at_line;
const _: fn(&Origin, usize) -> Origin = Origin::at_column;
const _: fn(&Origin) -> Option<&Path> = Origin::path;
const _: fn(&Origin) -> Option<usize> = Origin::line;

fn _origin_error(it: &Origin, message: impl Into<String>) -> Error {
    Origin::error(it, message)
}

// Exploration
const _: fn(Exploration) -> u64 = |it| it.states;
const _: fn(Exploration) -> u64 = |it| it.edges;
const _: fn(Exploration) -> u64 = |it| it.deadlocks;
const _: fn(Exploration) -> Vec<Run> = |it| it.runs_to_deadlocks;
const _: fn(Exploration) -> Vec<TransitionId> = |it| it.never_fired;
const _: fn(Exploration) -> Vec<Tokens> = |it| it.bounds;
const _: fn(Exploration) -> Option<Limit> = |it| it.limit;
implements!(Exploration: Clone + Debug + AutoTraits);

// Limit
const _: Limit = Limit::States;
const _: Limit = Limit::Memory;
const _: Limit = Limit::Timeout;
const _: Limit = Limit::Cancelled;
const _: fn(String) -> Limit = Limit::Unbounded;
implements!(Limit: Clone + Debug + PartialEq + Eq + Display + AutoTraits);

// Limits
const _: fn(Limits) -> Option<u64> = |it| it.max_states;
const _: fn(Limits) -> Option<u64> = |it| it.max_memory;
const _: fn(Limits) -> Option<Instant> = |it| it.deadline;
const _: fn(Limits) -> Option<usize> = |it| it.threads;
const _: fn(Limits) -> Monitor = |it| it.monitor;
implements!(Limits: Clone + Debug + Default + AutoTraits);
const _: fn() -> u64 = Limits::default_memory;
const _: fn(Limits, Duration) -> Limits = Limits::within;
const _: fn(&Limits) -> std::result::Result<(), Limit> = Limits::poll;

// Monitor
implements!(Monitor: Clone + Debug + Default + AutoTraits);
const _: fn(&Monitor) = Monitor::cancel;
const _: fn(&Monitor) -> bool = Monitor::is_cancelled;
const _: fn(&Monitor) -> u64 = Monitor::states;

// Model
const _: fn(Model) -> ModuleType = |it| it.top;
const _: fn(Model) -> BTreeMap<String, ModuleType> = |it| it.types;
implements!(Model: Clone + Debug + PartialEq + AutoTraits);
const _: fn(&Path, &[PathBuf]) -> Result<Model> = Model::load;
const _: fn(&Model) -> Vec<PathBuf> = Model::files;
const _: fn(&Model, Rules) -> Result<Net> = Model::flatten;

fn _model_new(top: ModuleType, types: impl IntoIterator<Item = ModuleType>) -> Model {
    Model::new(top, types)
}

fn _model_type_named<'s>(it: &'s Model, name: &str) -> Option<&'s ModuleType> {
    Model::type_named(it, name)
}

fn _model_all_types(it: &Model) -> impl Iterator<Item = &ModuleType> {
    Model::all_types(it)
}

// Net
implements!(Net:
    Index<PlaceId, Output = FlatPlace> + Index<TransitionId, Output = FlatTransition> +
    Index<PortId, Output = FlatPort> + Index<InstanceId, Output = FlatInstance> + Clone + Debug
    + Default + AutoTraits
);
const _: fn(&Net, &Limits) -> Exploration = Net::explore;
const _: fn(&Net) -> &str = Net::name;
const _: fn(&Net) -> Rules = Net::rules;
const _: fn(&Net, &str) -> Option<PlaceId> = Net::place_named;
const _: fn(&Net, &str) -> Option<TransitionId> = Net::transition_named;
const _: fn(&Net, PortId) -> bool = Net::is_input;
const _: fn(&Net) -> bool = Net::is_timed;
const _: fn(&Net) -> &[(PortId, Error)] = Net::open_ports;
const _: fn(&Net) -> State = Net::initial_state;
const _: fn(&Net, &State, usize) -> Vec<Step> = Net::steps_from;

fn _net_places(it: &Net) -> impl ExactSizeIterator<Item = (PlaceId, &FlatPlace)> + Clone {
    Net::places(it)
}

fn _net_transitions(
    it: &Net,
) -> impl ExactSizeIterator<Item = (TransitionId, &FlatTransition)> + Clone {
    Net::transitions(it)
}

fn _net_ports(it: &Net) -> impl ExactSizeIterator<Item = (PortId, &FlatPort)> + Clone {
    Net::ports(it)
}

fn _net_instances(it: &Net) -> impl ExactSizeIterator<Item = (InstanceId, &FlatInstance)> + Clone {
    Net::instances(it)
}

// PlaceId
implements!(PlaceId: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits);
const _: fn(PlaceId) -> usize = PlaceId::index;

// TransitionId
implements!(TransitionId:
    Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + AutoTraits
);
const _: fn(TransitionId) -> usize = TransitionId::index;

// ConditionWeight
const _: fn(ConditionWeight) = |it| match it {
    ConditionWeight::Min | ConditionWeight::Max => {}
};
implements!(ConditionWeight:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// GreedyRule
const _: fn(GreedyRule) = |it| match it {
    GreedyRule::Any | GreedyRule::All => {}
};
implements!(GreedyRule:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// OpenInputs
const _: fn(OpenInputs) = |it| match it {
    OpenInputs::Keep | OpenInputs::Drop => {}
};
implements!(OpenInputs:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// ParallelConditions
const _: fn(ParallelConditions) = |it| match it {
    ParallelConditions::Max | ParallelConditions::Sum => {}
};
implements!(ParallelConditions:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// Rules
const _: fn(Rules) -> Option<StepRule> = |it| it.steps;
const _: fn(Rules) -> Option<GreedyRule> = |it| it.greedy;
const _: fn(Rules) -> Option<TimingRule> = |it| it.timing;
const _: fn(Rules) -> bool = |it| it.untimed;
const _: fn(Rules) -> Option<ConditionWeight> = |it| it.condition_weight;
const _: fn(Rules) -> Option<ParallelConditions> = |it| it.parallel_conditions;
const _: fn(Rules) -> Option<OpenInputs> = |it| it.open_inputs;
implements!(Rules: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);
const _: fn(Rules, Rules) -> Rules = Rules::or;

// Run
const _: fn(Run) -> State = |it| it.start;
const _: fn(Run) -> Vec<Step> = |it| it.steps;
const _: fn(Run) -> Option<usize> = |it| it.loop_start;
implements!(Run: Clone + Debug + PartialEq + AutoTraits);
const _: fn(&Run) -> &State = Run::end;

// State
implements!(State: Clone + Debug + PartialEq + AutoTraits);
const _: fn(&State, PlaceId) -> Tokens = State::tokens;
const _: fn(&State, PlaceId) -> Time = State::clock;

// Step
const _: fn(Step) -> Time = |it| it.delay;
const _: fn(Step) -> Vec<TransitionId> = |it| it.fired;
const _: fn(Step) -> State = |it| it.state;
implements!(Step: Clone + Debug + PartialEq + AutoTraits);

// StepRule
const _: fn(StepRule) = |it| match it {
    StepRule::Combinations | StepRule::Single | StepRule::Maximal => {}
};
implements!(StepRule:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// TimingRule
const _: fn(TimingRule) = |it| match it {
    TimingRule::Earliest | TimingRule::Ultimo | TimingRule::Interval => {}
};
implements!(TimingRule:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Keyword +
    Display + AutoTraits
);

// Interval
const _: fn(Interval) -> Time = |it| it.low;
const _: fn(Interval) -> Option<Time> = |it| it.high;
const _: fn(Interval) -> Interval = |it| Interval {
    low: it.low,
    high: it.high,
};
implements!(Interval:
    Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Display + AutoTraits
);
const _: fn(Time) -> Interval = Interval::at_least;
const _: fn(Interval, Time) -> bool = Interval::contains;
const _: fn(Interval) -> bool = Interval::is_always;

// Priority
const _: fn(i64) -> Priority = Priority;
const _: fn(Priority) -> i64 = |it| it.0;
implements!(Priority:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Display +
    AutoTraits
);

// Time
const _: fn(u64) -> Time = Time;
const _: fn(Time) -> u64 = |it| it.0;
implements!(Time:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash +
    Add<Output = Time> + Display + AutoTraits
);
const _: Time = Time::LIMIT;

// Tokens
const _: fn(u32) -> Tokens = Tokens;
const _: fn(Tokens) -> u32 = |it| it.0;
implements!(Tokens:
    Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Display +
    AutoTraits
);

// Result
const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |it| it;

// Keyword, which users can implement with these two items alone.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Valve;

impl Keyword for Valve {
    const ALL: &'static [Self] = &[Self];

    fn word(self) -> &'static str {
        "valve"
    }
}

const _: fn(&str) -> Result<Valve> = Valve::from_word;

fn _keyword_is_copy<K: Keyword>(it: &K) -> impl Copy + 'static {
    *it
}

#[test]
fn a_users_own_keyword_is_read_in_any_case() {
    assert_eq!(Valve::from_word(" VALVE "), Ok(Valve));
    assert!(Valve::from_word("pump").is_err());
}

#[test]
fn a_program_written_for_the_release_gets_the_same_answers() -> Result<()> {
    let lamp = crate::machine(&["off"], &["off -switch@3-> on"]);
    let net = Model::new(lamp, []).flatten(Rules::default())?;

    let space = net.explore(&Limits::default());
    assert_eq!((space.states, space.edges, space.deadlocks), (2, 1, 1));

    let mut checker = Checker::new(&net, &Limits::default());
    let stays_off = Formula::parse("AG off", &net)?;
    assert_eq!(checker.check(&stays_off), Ok(false));

    let run = checker.witness(&stays_off).unwrap().unwrap();
    assert_eq!(run.steps[0].delay, Time(3));
    Ok(())
}
