//! Random blocks, and their files. All have the events `I0`, `I1`, `O0` and `O1`, and the same data ports.

use fastrand::Rng;

use super::program::{Expr, Integer, Statement, statements, text};

pub const INPUTS: [&str; 2] = ["A", "N"];
pub const OUTPUTS: [&str; 2] = ["Q", "V"];

pub struct Block {
    /// For each input event, and then each output event: the indices of the data that it carries.
    pub with: [[Vec<usize>; 2]; 2],
    pub body: Body,
}

pub enum Body {
    Basic {
        states: Vec<Vec<Action>>,
        transitions: Vec<Transition>,
    },
    Composite {
        members: Vec<Block>,
        events: Vec<(End, End)>,
        data: Vec<(End, End)>,
    },
    /// A built-in timer. Its events are `START`, `STOP` and `EO`, and it has no data to connect.
    Timer { kind: TimerKind, milliseconds: u32 },
}

#[derive(Clone, Copy, PartialEq)]
pub enum TimerKind {
    Delay,
    RestartingDelay,
    Cycle,
}

/// An algorithm, and the output event after it.
pub type Action = (Vec<Statement>, Option<usize>);
/// A member, or the composite itself; and a port of it.
pub type End = (Option<usize>, usize);

pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub event: Option<usize>,
    pub guard: Option<Expr>,
}

impl Block {
    pub fn random(rng: &mut Rng, integer: Integer, depth: u32) -> Self {
        let with =
            [(); 2].map(|()| [(); 2].map(|()| (0..2).filter(|_| rng.u32(..5) > 0).collect()));
        Self {
            with,
            body: if depth == 0 {
                basic(rng, integer)
            } else {
                composite(rng, integer, depth)
            },
        }
    }

    fn timer(rng: &mut Rng) -> Self {
        let kind = [
            TimerKind::Delay,
            TimerKind::RestartingDelay,
            TimerKind::Cycle,
        ][rng.usize(..3)];
        Self {
            with: Default::default(),
            body: Body::Timer {
                kind,
                milliseconds: rng.u32(..3),
            },
        }
    }

    fn is_timer(&self) -> bool {
        matches!(self.body, Body::Timer { .. })
    }

    /// Adds the files of this type and of its members' types.
    pub fn write(&self, name: &str, integer: Integer, files: &mut Vec<(String, String)>) {
        let events = |side: usize, letter: &str, data: [&str; 2]| -> String {
            let carried = |with: &[usize]| {
                with.iter()
                    .map(|&port| format!(r#"<With Var="{}"/>"#, data[port]))
                    .collect::<String>()
            };
            (0..2)
                .map(|event| {
                    format!(
                        r#"<Event Name="{letter}{event}">{}</Event>"#,
                        carried(&self.with[side][event])
                    )
                })
                .collect()
        };
        let variables = |[truth, number]: [&str; 2]| {
            format!(
                r#"<VarDeclaration Name="{truth}" Type="BOOL"/><VarDeclaration Name="{number}" Type="{}"/>"#,
                integer.name
            )
        };
        let body = match &self.body {
            Body::Basic {
                states,
                transitions,
            } => basic_xml(states, transitions, integer),
            Body::Timer { .. } => return,
            Body::Composite {
                members,
                events,
                data,
            } => {
                let mut xml = String::new();
                for (at, member) in members.iter().enumerate() {
                    member.write(&format!("{name}_{at}"), integer, files);
                    xml += &match member.body {
                        Body::Timer { kind, milliseconds } => {
                            let type_name = ["E_DELAY", "E_RDELAY", "E_CYCLE"][kind as usize];
                            let delay =
                                format!(r#"<Parameter Name="DT" Value="T#{milliseconds}ms"/>"#);
                            format!(r#"<FB Name="M{at}" Type="{type_name}">{delay}</FB>"#)
                        }
                        _ => format!(r#"<FB Name="M{at}" Type="{name}_{at}"/>"#),
                    };
                }
                let mut events = connections(events, ["I0", "I1"], ["O0", "O1"]);
                for at in (0..members.len()).filter(|&at| members[at].is_timer()) {
                    for (usual, own) in [("I0", "START"), ("I1", "STOP"), ("O0", "EO")] {
                        events = events.replace(&format!("M{at}.{usual}"), &format!("M{at}.{own}"));
                    }
                }
                let data = connections(data, INPUTS, OUTPUTS);
                format!(
                    "<FBNetwork>{xml}<EventConnections>{events}</EventConnections><DataConnections>{data}</DataConnections></FBNetwork>"
                )
            }
        };
        let interface = format!(
            "<EventInputs>{}</EventInputs><EventOutputs>{}</EventOutputs><InputVars>{}</InputVars><OutputVars>{}</OutputVars>",
            events(0, "I", INPUTS),
            events(1, "O", OUTPUTS),
            variables(INPUTS),
            variables(OUTPUTS)
        );
        files.push((
            format!("{name}.fbt"),
            format!("<FBType Name=\"{name}\"><InterfaceList>{interface}</InterfaceList>\n{body}</FBType>"),
        ));
    }
}

/// A transition with no event leads to a lower state, so the block always comes to rest.
fn basic(rng: &mut Rng, integer: Integer) -> Body {
    let action = |rng: &mut Rng| {
        (
            statements(rng, integer, 2, false),
            (rng.u32(..4) > 0).then(|| rng.usize(..2)),
        )
    };
    let states: Vec<Vec<Action>> = (0..rng.usize(2..5))
        .map(|_| (0..rng.usize(..3)).map(|_| action(rng)).collect())
        .collect();
    let transition = |at: usize| {
        let from = at % states.len();
        let to = rng.usize(..states.len());
        let event = (to >= from || rng.bool()).then(|| rng.usize(..2));
        Transition {
            from,
            to,
            event,
            guard: (rng.u32(..3) == 0).then(|| Expr::truth(rng, integer, 2)),
        }
    };
    Body::Basic {
        transitions: (0..3 * states.len()).map(transition).collect(),
        states,
    }
}

/// Events flow only to later members, or back to a timer, so the network always comes to rest.
/// Data flows anywhere.
fn composite(rng: &mut Rng, integer: Integer, depth: u32) -> Body {
    let count = rng.usize(1..4);
    let timer_share = rng.u32(..3);
    let mut member = |_| {
        let depth = rng.u32(..depth);
        if rng.u32(..3) < timer_share {
            Block::timer(rng)
        } else {
            Block::random(rng, integer, depth)
        }
    };
    let members: Vec<Block> = (0..count).map(&mut member).collect();
    let is_timer = |member: Option<usize>| member.is_some_and(|member| members[member].is_timer());
    let ends = || {
        [None]
            .into_iter()
            .chain((0..count).map(Some))
            .flat_map(|member| [(member, 0), (member, 1)])
    };

    let mut events: Vec<(End, End)> = Vec::new();
    for (source, port) in ends().filter(|&(source, port)| port == 0 || !is_timer(source)) {
        for _ in 0..rng.usize(1..3) + usize::from(is_timer(source)) {
            let onward = rng.usize(source.map_or(0..count, |member| member + 1..count + 1));
            let anywhere = rng.usize(..count);
            let target = if is_timer(Some(anywhere)) && rng.bool() {
                anywhere
            } else {
                onward
            };
            let link = (
                (source, port),
                ((target < count).then_some(target), rng.usize(..2)),
            );
            if !events.contains(&link) {
                events.push(link);
            }
        }
    }
    rng.shuffle(&mut events);

    let mut data = Vec::new();
    for (target, port) in ends().filter(|&(target, _)| !is_timer(target)) {
        let source = rng.usize(..count + usize::from(target.is_some()));
        let source = (source < count).then_some(source);
        if rng.u32(..6) > 0 && !is_timer(source) {
            data.push(((source, port), (target, port)));
        }
    }
    Body::Composite {
        members,
        events,
        data,
    }
}

fn connections(links: &[(End, End)], inputs: [&str; 2], outputs: [&str; 2]) -> String {
    let end = |(member, port): End, own: [&str; 2], inner: [&str; 2]| {
        member.map_or(own[port].to_owned(), |member| {
            format!("M{member}.{}", inner[port])
        })
    };
    let link = |&(from, to): &(End, End)| {
        format!(
            "<Connection Source=\"{}\" Destination=\"{}\"/>\n",
            end(from, inputs, outputs),
            end(to, outputs, inputs)
        )
    };
    links.iter().map(link).collect()
}

fn basic_xml(states: &[Vec<Action>], transitions: &[Transition], integer: Integer) -> String {
    let mut chart = String::new();
    let mut algorithms = String::new();
    for (state, actions) in states.iter().enumerate() {
        chart += &format!(r#"<ECState Name="S{state}">"#);
        for (at, (code, output)) in actions.iter().enumerate() {
            let output = output
                .map(|output| format!(r#" Output="O{output}""#))
                .unwrap_or_default();
            chart += &format!(r#"<ECAction Algorithm="a{state}_{at}"{output}/>"#);
            algorithms += &format!(
                "<Algorithm Name=\"a{state}_{at}\"><ST><![CDATA[VAR_TEMP i : INT; END_VAR\n{}]]></ST></Algorithm>\n",
                text(code, integer)
            );
        }
        chart += "</ECState>\n";
    }
    for Transition {
        from,
        to,
        event,
        guard,
    } in transitions
    {
        let guard = guard
            .as_ref()
            .map(|guard| format!("[{}]", guard.text(integer).replace('<', "&lt;")));
        let condition: String = event
            .map(|event| format!("I{event}"))
            .into_iter()
            .chain(guard)
            .collect();
        chart += &format!(
            "<ECTransition Source=\"S{from}\" Destination=\"S{to}\" Condition=\"{}\"/>\n",
            if condition.is_empty() {
                "1"
            } else {
                &condition
            }
        );
    }
    format!(
        r#"<BasicFB><InternalVars><VarDeclaration Name="K" Type="{}" InitialValue="1"/></InternalVars><ECC>{chart}</ECC>{algorithms}</BasicFB>"#,
        integer.name
    )
}
