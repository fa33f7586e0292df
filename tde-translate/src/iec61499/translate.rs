//! Makes a subject of a function block.

use std::time::Duration;

use nces_engine::module::{Direction, SignalKind};
use nces_engine::{Error, Result, Rules, StepRule, TimingRule};

use super::domains::{self, Basis};
use super::elaborate::{Elaborated, Observable, elaborate};
use super::library::Library;
use super::lower::Scalar;
use super::machine::{Domain, Machine, Term, VarId};
use super::st::NEVER_MILLISECONDS;
use super::synthesis::{Program, StateBit, Synthesis, bit_port, durations};
use super::types::Code;
use super::{Purpose, Request, read, source};
use crate::assembly::Ids;
use crate::diagram::{Claim, Value};
use crate::subject::{
    BlockTraits, Input, InputId, InputShape, Signal, SignalClass, Source, Subject, Width, WordBit, names_signal,
};
use crate::verify::{Warning, WarningKind};

pub(crate) fn translate(request: &Request<'_>) -> Result<Subject> {
    let (root, file) = source::element(request.path)?;
    let folders =
        [request.options.libraries.clone(), request.diagram.map(|diagram| diagram.library_paths()).unwrap_or_default()]
            .concat();
    let mut library = Library::new(&file, &folders)?;
    let top = read::block_type(&root).and_then(|top| library.with_adapters(top))?;
    let parameters = request.diagram.iter().flat_map(|diagram| &diagram.parameters).map(|parameter| {
        let context = format!("the parameter `{}`", parameter.name);
        let value =
            crate::diagram::duration::parse_duration(&parameter.value).filter(|_| !parameter.value.contains('#'));
        let text = value.map_or(parameter.value.clone(), |time| format!("T#{}ns", time.as_nanos()));
        (parameter.name.clone(), Code { text, context, origin: parameter.origin.clone(), spans_lines: false })
    });
    let lanes: Vec<&str> =
        request.diagram.iter().flat_map(|diagram| &diagram.lanes).map(|lane| lane.signal()).collect();
    let block = elaborate(&top, &mut library, &parameters.collect::<Vec<_>>(), &lanes, request.options.queue_length);
    let subject = block.and_then(|block| Translator::new(block, request)?.subject(&top.name));
    let mut subject = subject.map_err(|error| error.or_at(&top.origin))?;
    subject.files = library.files;
    Ok(subject)
}

struct Translator<'a> {
    block: Elaborated,
    request: &'a Request<'a>,
    /// For each data input: its variable, its type, and why it has its domain.
    inputs: Vec<Option<(VarId, Scalar, Basis)>>,
    /// For each observable, whether it must show its true value.
    watched: Vec<bool>,
}

fn variable(machine: &Machine, observable: &Observable) -> Option<VarId> {
    match *observable {
        Observable::State(var, _) => Some(var),
        Observable::Data(Ok((expr, _))) => {
            if let Term::Var(var) = machine[expr].term {
                Some(var)
            } else {
                None
            }
        }
        _ => None,
    }
}

fn kind_of(observable: &Observable) -> SignalKind {
    if matches!(observable, Observable::Event(_)) { SignalKind::Event } else { SignalKind::Condition }
}

impl<'a> Translator<'a> {
    fn new(mut block: Elaborated, request: &'a Request<'a>) -> Result<Self> {
        let (machine, whole) = (&mut block.machine, matches!(request.purpose, Purpose::Run | Purpose::Export));
        if let Some((name, _)) = request
            .options
            .domains
            .iter()
            .find(|(name, _)| !block.inputs.iter().any(|input| input.name.eq_ignore_ascii_case(name)))
        {
            return Err(Error::new(format!("the block has no data input `{name}`"))
                .suggesting(name, block.inputs.iter().map(|input| &input.name)));
        }
        let mut inputs = Vec::new();
        for input in &block.inputs {
            let typed =
                input.leaf.ok().and_then(|leaf| Some((variable(machine, &Observable::Data(input.leaf))?, leaf.1)));
            let chosen = typed.map(|(var, scalar)| {
                let (domain, basis) = domains::choose(input, &machine[var], scalar, request)?;
                if let Domain::Values(values) = &domain {
                    machine[var].initial = values[0];
                }
                machine[var].domain = Some(domain);
                Ok((var, scalar, basis))
            });
            inputs.push(chosen.transpose()?);
        }
        let lanes =
            request.diagram.iter().filter(|_| request.purpose == Purpose::Check).flat_map(|diagram| &diagram.lanes);
        let wishes: Vec<&str> =
            lanes.map(|lane| lane.signal()).chain(request.options.also_watch.iter().map(String::as_str)).collect();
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
                Observable::State(_, Some(actions)) if is_wished => machine[actions].starts_step = true,
                Observable::Data(Err(refusal)) if whole && *class == SignalClass::Output => {
                    return Err(machine[refusal].clone());
                }
                _ => {}
            }
        }
        Ok(Self { block, request, inputs, watched })
    }

    /// Half the greatest common divisor of all times, so that an input can come between any two.
    fn time_unit(&self, program: &Program) -> Duration {
        let delays = program
            .delays()
            .filter(|delay| (1..NEVER_MILLISECONDS).contains(&delay.0))
            .map(|delay| delay.0 as u128 * 1_000_000);
        let orders = self.request.diagram.iter().flat_map(|diagram| &diagram.orders);
        let bounds = orders.flat_map(|order| [order.min, order.max]).flatten().map(|bound| bound.duration());
        let times = delays.chain(bounds.chain(self.request.unit.map(|unit| unit * 2)).map(|time| time.as_nanos()));
        match times.fold(0, num_integer::gcd) {
            0 => Duration::from_millis(1),
            nanos => Duration::from_nanos(if nanos % 2 == 0 { nanos / 2 } else { nanos } as u64),
        }
    }

    fn subject(self, name: &str) -> Result<Subject> {
        let machine = &self.block.machine;
        let watched = self.block.observables.iter().zip(&self.watched).filter(|(_, watched)| **watched);
        let watched: Vec<VarId> = watched.filter_map(|((.., observable), _)| variable(machine, observable)).collect();
        let program = Program::new(machine, &durations(machine)?, &watched)?;
        let unit = self.time_unit(&program);
        let mut synthesis = Synthesis::new(machine, &program, name, unit)?;
        self.add_output_ports(&mut synthesis);
        let mut model = synthesis.assembly.to_model([]);
        (model.top.rules.steps, model.top.rules.timing) = (Some(StepRule::Single), Some(TimingRule::Earliest));
        let mut rules = Rules::default();
        rules.untimed = self.request.options.rules.untimed;
        let net = model.flatten(rules)?;
        let ids = synthesis.assembly.ids_in(&net);

        let mut labels = vec![None; net.transitions().len()];
        for (_, transitions) in synthesis.changes.iter().filter(|(bit, _)| watched.contains(&bit.0)) {
            transitions.iter().for_each(|&change| labels[ids.transition(change).index()] = Some(String::new()));
        }
        synthesis
            .marks
            .iter()
            .for_each(|(&mark, &event)| labels[ids.transition(event).index()].clone_from(&machine[mark].label));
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
            may_hang: program.has_cycle(),
            unsampled: self.unsampled(),
            has_zero_delay: program.delays().any(|delay| delay <= Value::ZERO),
        };
        let (inputs, mut signals, warnings) = self.inputs(&synthesis, &program);
        for ((name, class, observable), &is_watched) in self.block.observables.iter().zip(&self.watched) {
            let (width, source) = self.source(observable, is_watched, &synthesis, &program, &ids);
            signals.push(Signal { name: name.clone(), kind: kind_of(observable), class: *class, width, source });
        }
        signals.sort_by_key(|signal| signal.class);
        Ok(Subject { model, net, signals, inputs, files: Vec::new(), warnings, block: Some(traits) })
    }

    fn unsampled(&self) -> Vec<(String, &'static str)> {
        let whole_inputs = self.block.inputs.iter().filter(|input| !input.name.contains(['.', '[']));
        let unsampled = whole_inputs.filter(|input| input.sampled_by.as_ref().is_some_and(Vec::is_empty));
        unsampled
            .map(|input| (input.name.clone(), if matches!(input.leaf, Ok((_, Scalar::Time))) { "ms" } else { "" }))
            .collect()
    }

    fn add_output_ports(&self, synthesis: &mut Synthesis<'_>) {
        for (name, _, observable) in self.block.observables.iter().filter(|(_, class, _)| *class == SignalClass::Output)
        {
            if let Observable::Event(mark) = observable {
                let port = synthesis.assembly.own_event(name, Direction::Output);
                synthesis.marks.get(mark).into_iter().for_each(|&event| synthesis.assembly.force(event, port));
            }
            let Some(var) =
                variable(&self.block.machine, observable).filter(|&var| self.block.machine[var].domain.is_none())
            else {
                continue;
            };
            let width = self.block.machine[var].width.bits;
            for at in (0..width).filter(|_| self.request.purpose == Purpose::Export) {
                let on = synthesis.flags.get(&StateBit(var, at)).map(|flag| flag.on);
                let on = on.unwrap_or_else(|| synthesis.constant(self.block.machine[var].initial.bit(at as usize)));
                let port = synthesis.assembly.own_condition(&bit_port(name, width, at), Direction::Output);
                synthesis.assembly.drive(on, port);
            }
        }
    }

    fn source(
        &self,
        observable: &Observable,
        is_watched: bool,
        synthesis: &Synthesis<'_>,
        program: &Program,
        ids: &Ids<'_>,
    ) -> (Width, Source) {
        let machine = &self.block.machine;
        let Some(var) = variable(machine, observable) else {
            return match *observable {
                Observable::Event(mark) => (
                    Width::BOOLEAN,
                    Source::Fired(Vec::from_iter(synthesis.marks.get(&mark).map(|&it| ids.transition(it))), Vec::new()),
                ),
                Observable::Data(Ok((expr, scalar))) => (
                    scalar.width(),
                    match machine[expr].term {
                        Term::Const(value) => Source::Word(
                            (0..scalar.width().bits as usize).map(|at| WordBit::Constant(value.bit(at))).collect(),
                        ),
                        Term::Refused(refusal) => Source::Missing(Some(machine[refusal].clone())),
                        _ => Source::Missing(None),
                    },
                ),
                Observable::Data(Err(refusal)) => (Scalar::LONG, Source::Missing(Some(machine[refusal].clone()))),
                Observable::State(..) => (Width::BOOLEAN, Source::Missing(None)),
            };
        };
        let bit =
            |at| match synthesis.flags.get(&StateBit(var, at)).filter(|_| program.varying.contains(&StateBit(var, at)))
            {
                Some(flag) => WordBit::Places(ids.place(flag.on), ids.place(flag.off)),
                None => WordBit::Constant(machine[var].initial.bit(at as usize)),
            };
        let source = match self.inputs.iter().position(|input| input.is_some_and(|input| input.0 == var)) {
            Some(input) => {
                Source::Input(InputId(machine.entries.len() + self.inputs[..input].iter().flatten().count()))
            }
            None if is_watched => Source::Word((0..machine[var].width.bits).map(bit).collect()),
            None => Source::Missing(None),
        };
        (machine[var].width, source)
    }

    /// The inputs, events first; their signals; and all warnings.
    fn inputs(&self, synthesis: &Synthesis<'_>, program: &Program) -> (Vec<Input>, Vec<Signal>, Vec<Warning>) {
        let (machine, mut inputs, mut signals) = (&self.block.machine, Vec::new(), Vec::new());
        let mut warnings: Vec<_> = self
            .block
            .warnings
            .iter()
            .map(|(message, remedy)| Warning::new(WarningKind::Model, message, *remedy))
            .collect();
        let mut signal = |name: &String, kind, width, source| {
            signals.push(Signal { name: name.clone(), kind, class: SignalClass::Input, width, source })
        };
        for (name, _) in &machine.entries {
            signal(name, SignalKind::Event, Width::BOOLEAN, Source::Fired(Vec::new(), vec![InputId(inputs.len())]));
            inputs.push(Input { name: name.clone(), shape: InputShape::Event(name.clone()) });
        }
        // Changing an input that nothing sees is still an action, and under these claims that can starve a timer.
        let idle_actions_count = self
            .request
            .diagram
            .is_some_and(|diagram| matches!(diagram.claim, Claim::Inevitable | Claim::InevitableScenario));
        let may_economise =
            self.request.purpose == Purpose::Check && self.request.options.reduce && !idle_actions_count;
        let is_seen = |name: &str| self.request.options.also_watch.iter().any(|wish| names_signal(wish, name));
        for (input, chosen) in self.block.inputs.iter().zip(&self.inputs) {
            let &Some((var, scalar, basis)) = chosen else {
                signal(
                    &input.name,
                    SignalKind::Condition,
                    Scalar::LONG,
                    Source::Missing(input.leaf.err().map(|refusal| machine[refusal].clone())),
                );
                continue;
            };
            let (width, initial) = (machine[var].width, machine[var].initial);
            let rail = |at| {
                if program.kept.contains(&StateBit(var, at)) {
                    synthesis.rail_names(StateBit(var, at)).map(Some)
                } else {
                    [None, None]
                }
            };
            let rails: Vec<_> = (0..width.bits).map(rail).collect();
            let is_spare = may_economise && basis == Basis::Unwatched && !is_seen(&input.name);
            let domain = match &machine[var].domain {
                Some(Domain::Values(values)) if !(is_spare && rails[0][0].is_none()) => values.clone(),
                _ => vec![initial],
            };
            if basis == Basis::Assumed && input.sampled_by.as_ref().is_none_or(|events| !events.is_empty()) {
                let message = format!(
                    "The input `{}` has no domain, so only its initial value {} is tried",
                    input.name,
                    shown(initial, scalar)
                );
                warnings.push(Warning::new(
                    WarningKind::Model,
                    message,
                    "Give it a Parameter, a lane with `values`, or --set",
                ));
            }
            let sampled_by = input
                .sampled_by
                .as_ref()
                .filter(|_| is_spare && domain.len() > 1)
                .map(|events| events.iter().copied().map(InputId).collect());
            signal(&input.name, SignalKind::Condition, width, Source::Input(InputId(inputs.len())));
            inputs
                .push(Input { name: input.name.clone(), shape: InputShape::Data { rails, width, domain, sampled_by } });
        }
        (inputs, signals, warnings)
    }
}

fn shown(value: Value, scalar: Scalar) -> String {
    match scalar {
        Scalar::Time if value.0 >= NEVER_MILLISECONDS => "(never)".into(),
        Scalar::Time => format!("{value}ms"),
        _ => value.to_string(),
    }
}
