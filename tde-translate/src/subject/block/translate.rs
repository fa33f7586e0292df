//! Makes a subject of a function block.

use std::time::Duration;

use nces_engine::module::{Direction, SignalKind};
use nces_engine::{Error, Result, Rules, StepRule, TimingRule};

use super::domains::{Basis, Choice};
use super::narrowing::{Followed, Narrowing, narrowing};
use super::{Purpose, Request, ZeroDelays, domains};
use crate::base::{SignalClass, Warning, WarningKind, Width};
use crate::diagram::Claim;
use crate::iec61499::elaborate::{Elaborated, Observable, Surroundings, elaborate};
use crate::iec61499::library::Library;
use crate::iec61499::{read, source};
use crate::machine::declarations::Code;
use crate::machine::lower::Scalar;
use crate::machine::{Domain, FaultId, Machine, SHORTEST_DELAY, Term, VarId};
use crate::st::NEVER_MILLISECONDS;
use crate::subject::{
    BlockTraits, Input, InputId, InputShape, Signal, Source, Subject, WordBit, names_signal,
};
use crate::synthesis::assembly::Ids;
use crate::synthesis::{StateBit, StepCircuits, Synthesis, bit_port, durations};

pub(crate) fn translate(request: &Request<'_>) -> Result<Subject> {
    let (root, file) = source::element(request.path)?;
    let folders = [
        request.options.libraries.clone(),
        request
            .diagram
            .map(|diagram| diagram.library_paths())
            .unwrap_or_default(),
    ]
    .concat();
    let mut library = Library::new(&file, &folders)?;
    let top = read::block_type(&root).and_then(|top| library.with_adapters(top))?;
    let parameters = request
        .diagram
        .iter()
        .flat_map(|diagram| &diagram.parameters)
        .map(|parameter| {
            let context = format!("the parameter `{}`", parameter.name);
            let value = crate::base::duration::parse_duration(&parameter.value)
                .filter(|_| !parameter.value.contains('#'));
            let text = value.map_or(parameter.value.clone(), |time| {
                format!("T#{}ns", time.as_nanos())
            });
            (
                parameter.name.clone(),
                Code {
                    text,
                    context,
                    origin: parameter.origin.clone(),
                    spans_lines: false,
                },
            )
        });
    let lanes: Vec<&str> = request
        .diagram
        .iter()
        .flat_map(|diagram| &diagram.lanes)
        .map(|lane| lane.signal())
        .collect();
    let around = Surroundings {
        parameters: &parameters.collect::<Vec<_>>(),
        raised: &lanes,
        queue_length: request.options.queue_length,
        races: request
            .diagram
            .map(|diagram| diagram.races)
            .unwrap_or_default(),
    };
    let block = elaborate(&top, &mut library, &around);
    let subject = block.and_then(|block| Translator::new(block, request)?.subject(&top.name));
    let mut subject = subject.map_err(|error| error.or_at(&top.origin))?;
    subject.files = library.files;
    Ok(subject)
}

struct Translator<'a> {
    block: Elaborated,
    request: &'a Request<'a>,
    /// For each data input that has a translation.
    inputs: Vec<Option<Choice>>,
    narrowing: Narrowing,
    /// The fault of starting a timer with no delay, if that is one.
    zero_delay: Option<FaultId>,
    /// For each observable, whether it must show its true value.
    watched: Vec<bool>,
}

fn variable(machine: &Machine, observable: &Observable) -> Option<VarId> {
    match *observable {
        Observable::State(var, _) => Some(var),
        Observable::Data(Ok((expr, _))) => machine.shown_variable(expr).map(|(var, _)| var),
        _ => None,
    }
}

fn is_inverted(machine: &Machine, observable: &Observable) -> bool {
    matches!(*observable, Observable::Data(Ok((expr, _))) if machine.shown_variable(expr).is_some_and(|shown| shown.1))
}

/// The variables that the request is about. States that are kept only for display are not among them.
fn followed(block: &Elaborated, request: &Request<'_>) -> Followed {
    let lanes = request.diagram.map_or(&[][..], |diagram| &diagram.lanes);
    let mut followed = Followed::default();

    for (name, class, observable) in &block.observables {
        let Some(var) = variable(&block.machine, observable) else {
            continue;
        };
        let mut own_lanes = lanes
            .iter()
            .filter(|lane| names_signal(lane.signal(), name));
        if own_lanes.clone().next().is_some()
            || request.purpose != Purpose::Check && *class == SignalClass::Output
        {
            followed.watched.insert(var);
        }
        if own_lanes.any(|lane| lane.initial.value().is_some()) {
            followed.pinned.insert(var);
        }
    }

    followed
}

fn kind_of(observable: &Observable) -> SignalKind {
    if matches!(observable, Observable::Event(_)) {
        SignalKind::Event
    } else {
        SignalKind::Condition
    }
}

impl<'a> Translator<'a> {
    fn new(mut block: Elaborated, request: &'a Request<'a>) -> Result<Self> {
        let machine = &mut block.machine;
        let whole = matches!(request.purpose, Purpose::Run | Purpose::Export);
        if let Some((name, _)) = request.options.domains.iter().find(|(name, _)| {
            !block
                .inputs
                .iter()
                .any(|input| input.name.eq_ignore_ascii_case(name))
        }) {
            return Err(Error::new(format!("the block has no data input `{name}`"))
                .suggesting(name, block.inputs.iter().map(|input| &input.name)));
        }
        let mut inputs = Vec::new();
        for input in &block.inputs {
            let typed = input
                .leaf
                .ok()
                .and_then(|leaf| Some((variable(machine, &Observable::Data(input.leaf))?, leaf.1)));
            let chosen = typed.map(|(var, scalar)| {
                let (domain, basis) = domains::choose(input, &machine[var], scalar, request)?;
                if let Domain::Values(values) = &domain {
                    machine[var].initial = values[0];
                }
                machine[var].domain = Some(domain);
                Ok(Choice { var, scalar, basis })
            });
            inputs.push(chosen.transpose()?);
        }
        let lanes = request
            .diagram
            .iter()
            .filter(|_| request.purpose == Purpose::Check)
            .flat_map(|diagram| &diagram.lanes);
        let wishes: Vec<&str> = lanes
            .map(|lane| lane.signal())
            .chain(request.options.also_watch.iter().map(String::as_str))
            .collect();
        let mut watched = Vec::new();
        for (name, class, observable) in &block.observables {
            let is_wished = wishes.iter().any(|wish| names_signal(wish, name));
            let is_kept = !request.options.reduce
                && *class == SignalClass::Output
                && !matches!(observable, Observable::Data(Err(_)));
            watched.push(
                is_wished
                    || is_kept
                    || whole && *class == SignalClass::Output
                    || *class == SignalClass::State && request.purpose != Purpose::Browse,
            );
            match *observable {
                Observable::State(_, Some(actions)) if is_wished => {
                    machine[actions].starts_step = true
                }
                Observable::Data(Err(refusal)) if whole && *class == SignalClass::Output => {
                    return Err(machine[refusal].clone());
                }
                Observable::Data(Ok((expr, _))) if whole && *class == SignalClass::Output => {
                    if let Term::Refused(refusal) = machine[expr].term {
                        return Err(machine[refusal].clone());
                    }
                }
                _ => {}
            }
        }

        let chosen = block
            .inputs
            .iter()
            .zip(&inputs)
            .filter_map(|(input, &choice)| Some((input.name.as_str(), choice?)));
        let narrowing = narrowing(
            &block.machine,
            chosen,
            &followed(&block, request),
            request.diagram,
        );
        let zero_delay = (request.zero_delays == ZeroDelays::AreFaults)
            .then(|| block.machine.forbid_zero_delays());
        Ok(Self {
            block,
            request,
            inputs,
            narrowing,
            zero_delay,
            watched,
        })
    }

    /// Half the greatest common divisor of all times, so that an input can come between any two.
    fn time_unit(&self, circuits: &StepCircuits) -> Duration {
        let delays = circuits
            .delays()
            .filter(|delay| (1..NEVER_MILLISECONDS).contains(&delay.0))
            .map(|delay| delay.0 as u128 * 1_000_000);
        let orders = self
            .request
            .diagram
            .iter()
            .flat_map(|diagram| &diagram.orders);
        let bounds = orders
            .flat_map(|order| [order.min, order.max])
            .flatten()
            .map(|bound| bound.duration());
        let times = delays.chain(
            bounds
                .chain(self.request.unit.map(|unit| unit * 2))
                .map(|time| time.as_nanos()),
        );
        match times.fold(0, num_integer::gcd) {
            0 => Duration::from_millis(1),
            nanos => Duration::from_nanos(if nanos % 2 == 0 { nanos / 2 } else { nanos } as u64),
        }
    }

    fn subject(self, name: &str) -> Result<Subject> {
        let machine = &self.block.machine;
        let watched = self
            .block
            .observables
            .iter()
            .zip(&self.watched)
            .filter(|(_, watched)| **watched);
        let watched: Vec<VarId> = watched
            .filter_map(|((.., observable), _)| variable(machine, observable))
            .collect();
        let mut durations = durations(machine)?;
        if self.zero_delay.is_some() {
            for lengths in &mut durations {
                lengths.retain(|&length| length >= SHORTEST_DELAY);
            }
        }
        let circuits = StepCircuits::new(machine, &durations, &watched)?;
        let unit = self.time_unit(&circuits);
        let mut synthesis = Synthesis::new(machine, &circuits, name, unit)?;
        self.add_output_ports(&mut synthesis);
        let mut model = synthesis.assembly.to_model([]);
        model.top.rules.steps = Some(StepRule::Single);
        model.top.rules.timing = Some(TimingRule::Earliest);
        let mut rules = Rules::default();
        rules.untimed = self.request.options.rules.untimed;
        let net = model.flatten(rules)?;
        let ids = synthesis.assembly.ids_in(&net);

        let mut labels = vec![None; net.transitions().len()];
        for (_, transitions) in synthesis
            .changes
            .iter()
            .filter(|(bit, _)| watched.contains(&bit.0))
        {
            for &change in transitions.iter() {
                labels[ids.transition(change).index()] = Some(String::new());
            }
        }
        for (&mark, &event) in synthesis.marks.iter() {
            labels[ids.transition(event).index()].clone_from(&machine[mark].label)
        }
        let traits = BlockTraits {
            unit,
            labels,
            receipts: self
                .block
                .receipts
                .iter()
                .filter_map(|mark| synthesis.marks.get(mark))
                .map(|&event| ids.transition(event))
                .collect(),
            faults: synthesis
                .faults
                .iter()
                .map(|(&fault, &place)| (ids.place(place), machine[fault].clone()))
                .collect(),
            may_hang: circuits.has_cycle(),
            unsampled: self.unsampled(),
            zero_delay: self
                .zero_delay
                .and_then(|fault| synthesis.faults.get(&fault))
                .map(|&place| ids.place(place)),
            assumptions: self.narrowing.assumptions.clone(),
        };
        let (inputs, mut signals, warnings) = self.inputs(&synthesis, &circuits);
        for ((name, class, observable), &is_watched) in
            self.block.observables.iter().zip(&self.watched)
        {
            let (width, source) = self.source(observable, is_watched, &synthesis, &circuits, &ids);
            signals.push(Signal {
                name: name.clone(),
                kind: kind_of(observable),
                class: *class,
                width,
                source,
            });
        }
        signals.sort_by_key(|signal| signal.class);
        Ok(Subject {
            model,
            net,
            signals,
            inputs,
            files: Vec::new(),
            warnings,
            block: Some(traits),
        })
    }

    fn unsampled(&self) -> Vec<(String, &'static str)> {
        let whole_inputs = self
            .block
            .inputs
            .iter()
            .filter(|input| !input.name.contains(['.', '[']));
        let unsampled =
            whole_inputs.filter(|input| input.sampled_by.as_ref().is_some_and(Vec::is_empty));
        unsampled
            .map(|input| {
                (
                    input.name.clone(),
                    if matches!(input.leaf, Ok((_, Scalar::Time))) {
                        "ms"
                    } else {
                        ""
                    },
                )
            })
            .collect()
    }

    fn add_output_ports(&self, synthesis: &mut Synthesis<'_>) {
        for (name, _, observable) in self
            .block
            .observables
            .iter()
            .filter(|(_, class, _)| *class == SignalClass::Output)
        {
            if let Observable::Event(mark) = observable {
                let port = synthesis.assembly.own_event(name, Direction::Output);
                for &event in synthesis.marks.get(mark) {
                    synthesis.assembly.force(event, port);
                }
            }
            if self.request.purpose == Purpose::Export {
                self.add_data_port(synthesis, name, observable);
            }
        }
    }

    fn add_data_port(&self, synthesis: &mut Synthesis<'_>, name: &str, observable: &Observable) {
        let machine = &self.block.machine;
        let inverted = is_inverted(machine, observable);
        let (var, initial, width) = match (variable(machine, observable), observable) {
            (Some(var), _) => (Some(var), machine[var].initial, machine[var].width),
            (None, &Observable::Data(Ok((expr, scalar)))) => {
                let Some(constant) = machine.value_of(expr) else {
                    return;
                };
                (None, constant, scalar.width())
            }
            (None, _) => return,
        };

        for at in 0..width.bits {
            let flag = var.and_then(|var| synthesis.flags.get(&StateBit(var, at)));
            let on = flag.map(|flag| flag.is(!inverted));
            let on = on.unwrap_or_else(|| synthesis.constant(initial.bit(at as usize) != inverted));
            let port = synthesis
                .assembly
                .own_condition(&bit_port(name, width.bits, at), Direction::Output);
            synthesis.assembly.drive(on, port);
        }
    }

    fn source(
        &self,
        observable: &Observable,
        is_watched: bool,
        synthesis: &Synthesis<'_>,
        circuits: &StepCircuits,
        ids: &Ids<'_>,
    ) -> (Width, Source) {
        let machine = &self.block.machine;
        let Some(var) = variable(machine, observable) else {
            return match *observable {
                Observable::Event(mark) => (
                    Width::BOOLEAN,
                    Source::Fired(
                        Vec::from_iter(synthesis.marks.get(&mark).map(|&it| ids.transition(it))),
                        Vec::new(),
                    ),
                ),
                Observable::Data(Ok((expr, scalar))) => (
                    scalar.width(),
                    match machine[expr].term {
                        Term::Const(value) => Source::Word(
                            (0..scalar.width().bits as usize)
                                .map(|at| WordBit::Constant(value.bit(at)))
                                .collect(),
                        ),
                        Term::Refused(refusal) => Source::Missing(Some(machine[refusal].clone())),
                        _ => Source::Missing(None),
                    },
                ),
                Observable::Data(Err(refusal)) => (
                    Scalar::LONG,
                    Source::Missing(Some(machine[refusal].clone())),
                ),
                Observable::State(..) => (Width::BOOLEAN, Source::Missing(None)),
            };
        };
        let inverted = is_inverted(machine, observable);
        let bit = |at| {
            let bit = StateBit(var, at);
            match synthesis
                .flags
                .get(&bit)
                .filter(|_| circuits.varying.contains(&bit))
            {
                Some(flag) => {
                    WordBit::Places(ids.place(flag.is(!inverted)), ids.place(flag.is(inverted)))
                }
                None => WordBit::Constant(machine[var].initial.bit(at as usize) != inverted),
            }
        };
        let source = match self
            .inputs
            .iter()
            .flatten()
            .position(|input| input.var == var)
        {
            Some(input) if inverted => {
                Source::InvertedInput(InputId(machine.entries.len() + input))
            }
            Some(input) => Source::Input(InputId(machine.entries.len() + input)),
            None if is_watched => Source::Word((0..machine[var].width.bits).map(bit).collect()),
            None => Source::Missing(None),
        };
        (machine[var].width, source)
    }

    /// The inputs, events first; their signals; and all warnings.
    fn inputs(
        &self,
        synthesis: &Synthesis<'_>,
        circuits: &StepCircuits,
    ) -> (Vec<Input>, Vec<Signal>, Vec<Warning>) {
        let machine = &self.block.machine;
        let mut inputs = Vec::new();
        let mut signals = Vec::new();
        let warnings: Vec<_> = self
            .block
            .warnings
            .iter()
            .map(|(message, remedy)| Warning::new(WarningKind::Model, message, *remedy))
            .chain(self.narrowing.warnings.iter().cloned())
            .collect();
        let mut signal = |name: &String, kind, width, source| {
            signals.push(Signal {
                name: name.clone(),
                kind,
                class: SignalClass::Input,
                width,
                source,
            })
        };
        for (name, _) in &machine.entries {
            signal(
                name,
                SignalKind::Event,
                Width::BOOLEAN,
                Source::Fired(Vec::new(), vec![InputId(inputs.len())]),
            );
            inputs.push(Input {
                name: name.clone(),
                shape: InputShape::Event(name.clone()),
            });
        }
        // Changing an input that nothing sees is still an action, and under these claims that can starve a timer.
        let idle_actions_count = self.request.diagram.is_some_and(|diagram| {
            matches!(diagram.claim, Claim::Inevitable | Claim::InevitableScenario)
        });
        let may_economise = self.request.purpose == Purpose::Check
            && self.request.options.reduce
            && !idle_actions_count;
        let is_seen = |name: &str| {
            self.request
                .options
                .also_watch
                .iter()
                .any(|wish| names_signal(wish, name))
        };
        for (input, chosen) in self.block.inputs.iter().zip(&self.inputs) {
            let &Some(Choice { var, basis, .. }) = chosen else {
                signal(
                    &input.name,
                    SignalKind::Condition,
                    Scalar::LONG,
                    Source::Missing(input.leaf.err().map(|refusal| machine[refusal].clone())),
                );
                continue;
            };
            let width = machine[var].width;
            let initial = machine[var].initial;
            let rail = |at| {
                if circuits.kept.contains(&StateBit(var, at)) {
                    synthesis.rail_names(StateBit(var, at)).map(Some)
                } else {
                    [None, None]
                }
            };
            let rails: Vec<_> = (0..width.bits).map(rail).collect();
            let is_spare = may_economise && basis == Basis::Unwatched && !is_seen(&input.name);
            let domain = match &machine[var].domain {
                Some(Domain::Values(values)) if !(is_spare && rails[0][0].is_none()) => {
                    values.clone()
                }
                _ => vec![initial],
            };
            let sampled_by = input
                .sampled_by
                .as_ref()
                .filter(|_| is_spare && domain.len() > 1)
                .map(|events| events.iter().copied().map(InputId).collect());
            signal(
                &input.name,
                SignalKind::Condition,
                width,
                Source::Input(InputId(inputs.len())),
            );
            inputs.push(Input {
                name: input.name.clone(),
                shape: InputShape::Data {
                    rails,
                    width,
                    domain,
                    sampled_by,
                },
            });
        }
        (inputs, signals, warnings)
    }
}
