//! Function block types, as their files describe them.

use nces_engine::{Error, Origin};

use super::st::Flaw;

/// A piece of Structured Text, and what it is part of.
#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    pub text: String,
    /// Such as "the algorithm `CU` of `E_CTU`".
    pub context: String,
    pub origin: Origin,
    /// Whether the text's lines are lines of the file.
    pub spans_lines: bool,
}

impl Code {
    pub fn error(&self, flaw: &Flaw) -> Error {
        let Flaw { at, message } = flaw;
        let line = self
            .origin
            .line()
            .filter(|_| self.spans_lines)
            .map(|first| self.origin.at_line(first + at.line.max(1) - 1));
        line.as_ref().unwrap_or(&self.origin).error(format!(
            "in {}, line {}, column {}: {message}",
            self.context, at.line, at.column
        ))
    }
}

#[derive(Clone, Debug)]
pub(super) struct EventPort {
    pub name: String,
    pub with: Vec<String>,
    /// Such as `EInit`; `None` for the plain type `Event`.
    pub type_name: Option<String>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: String,
    /// With its array bounds, if it has any.
    pub type_name: Code,
    pub initial: Option<Code>,
}

/// The ports of a type. An adapter's members are among them, as `Adapter.Member`.
#[derive(Clone, Debug, Default)]
pub(super) struct Interface {
    pub event_inputs: Vec<EventPort>,
    pub event_outputs: Vec<EventPort>,
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub(super) struct AdapterPort {
    pub name: String,
    pub type_name: String,
    pub is_plug: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) struct Action {
    pub algorithm: Option<String>,
    pub output: Option<String>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) struct EccState {
    pub name: String,
    pub actions: Vec<Action>,
    pub position: Option<(f32, f32)>,
}

#[derive(Clone, Debug)]
pub(super) struct EccTransition {
    pub from: String,
    pub to: String,
    pub condition: Code,
}

/// A basic block, or a simple one, which has one state for each input event and no transitions.
#[derive(Clone, Debug, Default)]
pub(super) struct Basic {
    pub is_simple: bool,
    pub internals: Vec<Variable>,
    pub states: Vec<EccState>,
    pub transitions: Vec<EccTransition>,
    /// Each algorithm's text, or why it cannot be translated.
    pub algorithms: Vec<(String, Result<Code, Error>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ConnectionKind {
    Event,
    Data,
    Adapter,
}

#[derive(Clone, Debug)]
pub(super) struct Connection {
    pub kind: ConnectionKind,
    pub from: String,
    pub to: String,
    pub negated: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum MemberType {
    Named(String),
    /// A subapplication that has no type of its own.
    Inline(Box<BlockType>),
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub name: String,
    pub of_type: MemberType,
    pub parameters: Vec<(String, Code)>,
    pub position: Option<(f32, f32)>,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Network {
    /// A subapplication's ports only pass signals on. A composite block's sample and queue them.
    pub is_transparent: bool,
    pub members: Vec<Member>,
    pub connections: Vec<Connection>,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Basic(Basic),
    Network(Network),
    /// Its behaviour is the run time's. Adapter types have this body too.
    Service,
}

#[derive(Clone, Debug)]
pub(super) struct BlockType {
    pub name: String,
    pub interface: Interface,
    pub adapters: Vec<AdapterPort>,
    pub body: Body,
    pub origin: Origin,
}

impl BlockType {
    /// Whether it is a subapplication.
    pub fn is_transparent(&self) -> bool {
        matches!(&self.body, Body::Network(network) if network.is_transparent)
    }

    pub fn is_adapter_member(&self, port: &str) -> bool {
        port.split_once('.')
            .is_some_and(|(own, _)| self.adapters.iter().any(|adapter| adapter.name == own))
    }
}

/// Names of IEC 61499 ignore letter case, but an exact match wins.
pub(super) fn find_by_name<'a, T>(
    items: &'a [T],
    name: &str,
    name_of: impl Fn(&'a T) -> &'a str,
) -> Option<usize> {
    let position = |matches: fn(&str, &str) -> bool| {
        items.iter().position(|item| matches(name_of(item), name))
    };
    position(|a, b| a == b).or_else(|| position(str::eq_ignore_ascii_case))
}
