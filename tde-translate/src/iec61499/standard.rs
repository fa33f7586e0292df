//! The standard event blocks and timers. A project's own type of the same name wins over these.

use nces_engine::Origin;

use super::types::*;

pub(super) const NAMES: [&str; 27] = [
    "E_SR",
    "E_RS",
    "E_D_FF",
    "E_T_FF",
    "E_SWITCH",
    "E_SELECT",
    "E_PERMIT",
    "E_SPLIT",
    "E_MERGE",
    "E_REND",
    "E_R_TRIG",
    "E_F_TRIG",
    "E_CTU",
    "E_CTD",
    "E_CTUD",
    "E_DEMUX",
    "E_DELAY",
    "E_RDELAY",
    "E_CYCLE",
    "E_TRAIN",
    "E_TimeOut",
    "E_RTimeOut",
    "E_TON",
    "E_TOF",
    "E_TP",
    "E_PULSE",
    "E_RESTART",
];

/// The type with this name, which is in upper case.
pub(super) fn block(name: &str) -> Option<BlockType> {
    let ports = |events_in, events_out, inputs, outputs| Draft::new(name, [events_in, events_out, inputs, outputs]);
    let delay = || ports("START:DT STOP", "EO", "DT:TIME", "");
    let timer = |events| ports(events, "CNF:Q", "IN:BOOL PT:TIME", "Q:BOOL");
    Some(match name {
        "E_SR" | "E_RS" => ports("S R", "EO:Q", "", "Q:BOOL").reactions(&[("S[NOT Q]", "SET", "Q := TRUE;", "EO"), ("R[Q]", "RESET", "Q := FALSE;", "EO")]),
        "E_D_FF" => ports("CLK:D", "EO:Q", "D:BOOL", "Q:BOOL").reactions(&[("CLK[D <> Q]", "LATCH", "Q := D;", "EO")]),
        "E_T_FF" => ports("CLK", "EO:Q", "", "Q:BOOL").reactions(&[("CLK", "TOGGLE", "Q := NOT Q;", "EO")]),
        "E_SWITCH" => ports("EI:G", "EO0 EO1", "G:BOOL", "").reactions(&[("EI[G]", "G1", "", "EO1"), ("EI", "G0", "", "EO0")]),
        "E_SELECT" => ports("EI0:G EI1:G", "EO", "G:BOOL", "").reactions(&[("EI0 AND NOT G OR EI1 AND G", "PASS", "", "EO")]),
        "E_PERMIT" => ports("EI:PERMIT", "EO", "PERMIT:BOOL", "").reactions(&[("EI[PERMIT]", "PASS", "", "EO")]),
        "E_SPLIT" => ports("EI", "EO1 EO2", "", "").reactions(&[("EI", "SPLIT", "", "EO1 EO2")]),
        "E_MERGE" => ports("EI1 EI2", "EO", "", "").reactions(&[("EI1 OR EI2", "PASS", "", "EO")]),
        "E_REND" => ports("EI1 EI2 R", "EO", "", "").keeping("one:BOOL two:BOOL").reactions(&[
            ("EI1 AND two OR EI2 AND one", "BOTH", "one := FALSE; two := FALSE;", "EO"),
            ("EI1", "FIRST", "one := TRUE;", ""),
            ("EI2", "SECOND", "two := TRUE;", ""),
            ("R", "RESET", "one := FALSE; two := FALSE;", ""),
        ]),
        "E_DEMUX" => ports("EI:K", "EO0 EO1 EO2 EO3", "K:UINT", "").reactions(&[
            ("EI[K = 0]", "K0", "", "EO0"),
            ("EI[K = 1]", "K1", "", "EO1"),
            ("EI[K = 2]", "K2", "", "EO2"),
            ("EI[K = 3]", "K3", "", "EO3"),
        ]),
        "E_CTU" => ports("CU:PV R", "CUO:Q,CV RO:Q,CV", "PV:UINT", "Q:BOOL CV:UINT")
            .reactions(&[("CU[CV <> 16#FFFF]", "UP", "CV := CV + 1; Q := PV <= CV;", "CUO"), ("R", "RESET", "Q := FALSE; CV := 0;", "RO")]),
        "E_CTD" => ports("CD LD:PV", "CDO:Q,CV LDO:Q,CV", "PV:UINT", "Q:BOOL CV:UINT")
            .reactions(&[("CD[CV <> 0]", "DOWN", "Q := CV = 1; CV := CV - 1;", "CDO"), ("LD", "LOAD", "Q := PV = 0; CV := PV;", "LDO")]),
        "E_CTUD" => {
            let count = |value| format!("CV := {value}; QD := CV = 0; QU := PV <= CV;");
            ports("CU:PV CD R LD:PV", "CO:QU,QD,CV RO:QU,QD,CV LDO:QU,QD,CV", "PV:UINT", "QU:BOOL QD:BOOL CV:UINT").reactions(&[
                ("CU[CV <> 16#FFFF]", "UP", &count("CV + 1"), "CO"),
                ("CD[CV <> 0]", "DOWN", &count("CV - 1"), "CO"),
                ("R", "RESET", &count("0"), "RO"),
                ("LD", "LOAD", &count("PV"), "LDO"),
            ])
        }
        // These are networks, as in the standard, so that their events queue as they do in a run time.
        "E_R_TRIG" | "E_F_TRIG" => ports("EI:QI", "EO", "QI:BOOL", "").network(
            "Latch:E_D_FF Edge:E_SWITCH",
            &format!("EI>Latch.CLK Latch.EO>Edge.EI Edge.EO{}>EO", u8::from(name == "E_R_TRIG")),
            "QI>Latch.D Latch.Q>Edge.G",
        ),
        "E_DELAY" | "E_RDELAY" => delay().0,
        "E_RESTART" => ports("", "COLD WARM STOP", "", "").0,
        "E_CYCLE" => delay().network("Timer:E_DELAY", "START>Timer.START STOP>Timer.STOP Timer.EO>Timer.START Timer.EO>EO", "DT>Timer.DT"),
        "E_TRAIN" => ports("START:DT,N STOP", "EO:CV", "DT:TIME N:UINT", "CV:UINT").network(
            "Count:E_CTU Done:E_SWITCH Timer:E_DELAY",
            "START>Count.R Count.RO>Done.EI Done.EO0>Timer.START Timer.EO>EO Timer.EO>Count.CU Count.CUO>Done.EI STOP>Timer.STOP",
            "DT>Timer.DT N>Count.PV Count.Q>Done.G Count.CV>CV",
        ),
        "ATIMEOUT" | "ARTIMEOUT" => ports("TimeOut", "START:DT STOP", "", "DT:TIME").0,
        "E_TIMEOUT" | "E_RTIMEOUT" => {
            let (adapter, timer) = if name == "E_TIMEOUT" { ("ATimeOut", "Timer:E_DELAY") } else { ("ARTimeOut", "Timer:E_RDELAY") };
            let mut block = ports("", "", "", "");
            block.0.adapters.push(AdapterPort { name: "TimeOutSocket".into(), type_name: adapter.into(), is_plug: false, origin: Origin::default() });
            let events = "TimeOutSocket.START>Timer.START TimeOutSocket.STOP>Timer.STOP Timer.EO>TimeOutSocket.TimeOut";
            block.network(timer, events, "TimeOutSocket.DT>Timer.DT")
        }
        "E_TON" => timer("REQ:IN,PT").network(
            "Level:E_SWITCH Timer:E_DELAY Out:E_SR",
            "REQ>Level.EI Level.EO1>Timer.START Timer.EO>Out.S Level.EO0>Timer.STOP Level.EO0>Out.R Out.EO>CNF",
            "IN>Level.G PT>Timer.DT Out.Q>Q",
        ),
        "E_TOF" => timer("REQ:IN,PT R").network(
            "Level:E_SWITCH Timer:E_DELAY Out:E_SR",
            "REQ>Level.EI Level.EO1>Out.S Level.EO1>Timer.STOP Level.EO0>Timer.START Timer.EO>Out.R R>Out.R R>Timer.STOP Out.EO>CNF",
            "IN>Level.G PT>Timer.DT Out.Q>Q",
        ),
        "E_TP" => timer("REQ:IN,PT R:IN").network(
            "Rise:E_R_TRIG Timer:E_DELAY Out:E_SR",
            "REQ>Rise.EI Rise.EO>Out.S Rise.EO>Timer.START Timer.EO>Out.R R>Timer.STOP R>Out.R Out.EO>CNF",
            "IN>Rise.QI PT>Timer.DT Out.Q>Q",
        ),
        "E_PULSE" => ports("REQ:PT R", "CNF:Q", "PT:TIME", "Q:BOOL").network(
            "Timer:E_DELAY Out:E_SR",
            "REQ>Timer.START REQ>Out.S Timer.EO>Out.R R>Timer.STOP R>Out.R Out.EO>CNF",
            "PT>Timer.DT Out.Q>Q",
        ),
        _ => return None,
    })
}

/// A type being put together from lists of `name:detail`, separated by spaces.
struct Draft(BlockType, Vec<Variable>);

fn pairs(list: &str, separator: char) -> impl Iterator<Item = (String, &str)> {
    list.split_whitespace()
        .map(move |item| item.split_once(separator).unwrap_or((item, "")))
        .map(|(name, detail)| (name.to_owned(), detail))
}

fn code(text: &str) -> Code {
    Code { text: text.to_owned(), context: "a built-in block".into(), ..Code::default() }
}

fn variables(list: &str) -> Vec<Variable> {
    pairs(list, ':').map(|(name, type_name)| Variable { name, type_name: code(type_name), initial: None }).collect()
}

impl Draft {
    fn new(name: &str, [events_in, events_out, inputs, outputs]: [&str; 4]) -> Self {
        let event = |(name, with): (String, &str)| EventPort {
            name,
            with: with.split_terminator(',').map(str::to_owned).collect(),
            origin: Origin::default(),
        };
        let [event_inputs, event_outputs] = [events_in, events_out].map(|list| pairs(list, ':').map(event).collect());
        let interface =
            Interface { event_inputs, event_outputs, inputs: variables(inputs), outputs: variables(outputs) };
        Self(
            BlockType {
                name: name.to_owned(),
                interface,
                adapters: Vec::new(),
                body: Body::Service,
                origin: Origin::default(),
            },
            Vec::new(),
        )
    }

    fn keeping(self, internals: &str) -> Self {
        Self(self.0, variables(internals))
    }

    /// Each reaction has a condition, a state, an algorithm and output events, and returns to `START`.
    fn reactions(self, reactions: &[(&str, &str, &str, &str)]) -> BlockType {
        let state = |name: &str, actions| EccState { name: name.to_owned(), actions, position: None };
        let mut basic = Basic { internals: self.1, states: vec![state("START", Vec::new())], ..Basic::default() };
        for &(condition, name, algorithm, outputs) in reactions {
            let mut actions: Vec<_> = pairs(outputs, ':')
                .map(|(output, _)| Action { algorithm: None, output: Some(output), origin: Origin::default() })
                .collect();
            actions.resize(actions.len().max(1), Action { algorithm: None, output: None, origin: Origin::default() });
            actions[0].algorithm = (!algorithm.is_empty()).then(|| name.to_owned());
            basic.algorithms.push((name.to_owned(), Ok(code(algorithm))));
            basic.states.push(state(name, actions));
            basic.transitions.push(EccTransition { from: "START".into(), to: name.into(), condition: code(condition) });
            basic.transitions.push(EccTransition { from: name.into(), to: "START".into(), condition: code("1") });
        }
        BlockType { body: Body::Basic(basic), ..self.0 }
    }

    fn network(self, members: &str, events: &str, data: &str) -> BlockType {
        let member = |(name, type_name): (String, &str)| Member {
            name,
            of_type: MemberType::Named(type_name.into()),
            parameters: Vec::new(),
            position: None,
            origin: Origin::default(),
        };
        let connections =
            [(ConnectionKind::Event, events), (ConnectionKind::Data, data)].into_iter().flat_map(|(kind, list)| {
                pairs(list, '>').map(move |(from, to)| Connection {
                    kind,
                    from,
                    to: to.into(),
                    negated: false,
                    origin: Origin::default(),
                })
            });
        let network = Network {
            is_transparent: false,
            members: pairs(members, ':').map(member).collect(),
            connections: connections.collect(),
        };
        BlockType { body: Body::Network(network), ..self.0 }
    }
}
