//! Writes the `.pnt` of SESA and of INA. docs/formats.md says which parts are confirmed.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::names::short_names;
use super::plain::PlainFormat;
use super::{Exported, script};
use crate::module::Mode;
use crate::net::FlatTransition;
use crate::{Net, Result, Tokens, keywords};

const LONGEST_NAME: usize = 16;
/// Heads the part that holds what SESA cannot.
pub(super) const OWN_PART: &str = "tde-extensions";

keywords! {
    /// The program that a `.pnt` file is for.
    pub enum Dialect {
        /// With signal arcs and intervals.
        Sesa = "sesa",
        /// A plain net.
        Ina = "ina",
    }
}

fn weighted(index: usize, weight: Tokens) -> String {
    if weight.0 == 1 {
        (index + 1).to_string()
    } else {
        format!("{}: {weight}", index + 1)
    }
}

impl Net {
    /// The net as `.pnt`; and, as tab-separated text, the full name of each number and short name.
    /// Places that the rewriting adds come last, so formulas keep their numbers.
    #[doc(hidden)]
    pub fn to_pnt(&self, dialect: Dialect) -> Result<(Exported, String)> {
        let (mut net, mut warnings) = if dialect == Dialect::Ina {
            self.plain(PlainFormat::Ina)?
        } else {
            (self.clone(), Vec::new())
        };
        net.bar_blocked();
        net.replace_or_conditions();
        net.simplify_ranks();

        let names = short_names(net.node_names(), LONGEST_NAME, "_");
        let (places, transitions) = names.split_at(net.places.len());
        let mut text = structure(&net);
        match dialect {
            Dialect::Ina => ina_tables(&net, places, transitions, &mut text),
            Dialect::Sesa => {
                sesa_tables(&net, places, transitions, &mut text);
                own_part(&net, &mut text, &mut warnings);
            }
        }

        Ok((Exported { text, warnings }, name_table(&net, &names)))
    }
}

fn name_table(net: &Net, short_names: &[String]) -> String {
    let places = (1..=net.places.len()).map(|at| format!("p{at}"));
    let numbers = places.chain((1..).map(|at| format!("t{at}")));

    let mut table = String::from("number\tshort name\tfull name\n");
    for ((number, short), full) in numbers.zip(short_names).zip(net.node_names()) {
        let full = full.replace(char::is_control, " ");
        let _ = writeln!(table, "{number}\t{short}\t{full}");
    }
    table
}

/// The first part: each place with its tokens, and the transitions before and after it.
fn structure(net: &Net) -> String {
    let mut pre = vec![Vec::new(); net.places.len()];
    let mut post = vec![Vec::new(); net.places.len()];
    for (at, transition) in net.transitions.iter().enumerate() {
        for &(place, weight) in &transition.gives {
            pre[place.index()].push(weighted(at, weight));
        }
        for arc in &transition.takes {
            let mut entry = weighted(at, arc.weight);
            if !arc.interval.is_always() {
                let _ = write!(entry, " {}", arc.interval);
            }
            post[arc.place.index()].push(entry);
        }
    }

    let name = &short_names([&net.name].into_iter(), LONGEST_NAME, "_")[0];
    let mut text = format!("P   M   PRE,POST  NETZ 1:{name}\n");
    for (at, place) in net.places.iter().enumerate() {
        let pre = pre[at].join(" ");
        let post = post[at].join(" ");
        let row = format!("{:>3} {}     {pre}, {post}", at + 1, place.tokens);
        let _ = writeln!(text, "{}", row.trim_end());
    }
    text + "@\n"
}

fn ina_tables(net: &Net, places: &[String], transitions: &[String], text: &mut String) {
    *text += "place nr.             name capacity time\n";
    for (name, number) in places.iter().zip(1..) {
        let _ = writeln!(text, "{number:>8}: {name:<16}       oo    0");
    }

    *text += "@\ntrans nr.             name priority time\n";
    for ((transition, name), number) in net.transitions.iter().zip(transitions).zip(1..) {
        let priority = transition.firing.priority.0;
        let _ = writeln!(text, "{number:>8}: {name:<16} {priority:>8}    0");
    }
    *text += "@\n";
}

fn sesa_tables(net: &Net, places: &[String], transitions: &[String], text: &mut String) {
    *text += "pl-nr.             name icp\n";
    for ((place, name), number) in net.places.iter().zip(places).zip(1..) {
        let _ = writeln!(text, "{number}: {name:<16}  {}", place.clock);
    }

    *text += "@\ntr-nr.             name pri md conditions; signals;\n";
    for ((transition, name), number) in net.transitions.iter().zip(transitions).zip(1..) {
        let conditions: Vec<_> = transition
            .conditions
            .iter()
            .map(|&(place, weight)| weighted(place.index(), weight))
            .collect();
        let signals: Vec<_> = transition
            .sources
            .iter()
            .map(|source| weighted(source.index(), Tokens(1)))
            .collect();
        let mode = if transition.firing.events == Mode::And {
            'X'
        } else {
            'V'
        };
        let _ = writeln!(
            text,
            "{number}: {name:<16}  {} {mode} {}; {};",
            transition.firing.priority,
            conditions.join(" "),
            signals.join(" ")
        );
    }
    *text += "@\n";
}

/// Something that SESA cannot hold.
struct Extension {
    key: &'static str,
    /// What a warning says of a transition that needs it.
    why: &'static str,
    /// The transitions of each row.
    rows: Vec<Vec<usize>>,
}

fn extensions(net: &Net) -> [Extension; 3] {
    let mut greedy = Vec::new();
    let mut or_conditions = Vec::new();
    let mut sync_sets: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (at, FlatTransition { firing, .. }) in net.transitions.iter().enumerate() {
        if firing.greedy {
            greedy.push(at);
        }
        if firing.conditions == Mode::Or {
            or_conditions.push(at);
        }
        if let Some(set) = &firing.sync_set {
            sync_sets.entry(set).or_default().push(at);
        }
    }

    [
        Extension {
            key: "greedy-transitions",
            why: "is greedy, which SESA treats otherwise",
            rows: vec![greedy],
        },
        Extension {
            key: "or-conditions",
            why: "has an OR of weighted conditions, which SESA lacks",
            rows: vec![or_conditions],
        },
        Extension {
            key: "sync-set",
            why: "is in a sync set, which the known layout cannot say",
            rows: sync_sets.into_values().collect(),
        },
    ]
}

fn own_part(net: &Net, text: &mut String, warnings: &mut Vec<String>) {
    let mut lines = script::options(net.rules);
    for Extension { key, why, rows } in extensions(net) {
        let Some(&first) = rows.iter().flatten().next() else {
            continue;
        };
        warnings.push(format!(
            "`{}` {why}. Only TDE reads this from the export, so SESA may give other results",
            net.transitions[first].name
        ));

        for row in rows {
            let numbers: Vec<_> = row.iter().map(|at| (at + 1).to_string()).collect();
            lines.push(format!("{key} {}", numbers.join(" ")));
        }
    }

    if !lines.is_empty() {
        let _ = write!(text, "{OWN_PART}\n{}\n@\n", lines.join("\n"));
    }
}
