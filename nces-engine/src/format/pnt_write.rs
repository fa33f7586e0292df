//! Writes the `.pnt` of SESA and of INA. docs/formats.md says which parts are confirmed.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::plain::PlainFormat;
use super::rewriting::short_names;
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
        let numbers = (1..=places.len())
            .map(|at| format!("p{at}"))
            .chain((1..).map(|at| format!("t{at}")));
        let rows = numbers
            .zip(&names)
            .zip(net.node_names())
            .map(|((number, short), full)| {
                format!(
                    "{number}\t{short}\t{}\n",
                    full.replace(char::is_control, " ")
                )
            });
        Ok((
            Exported { text, warnings },
            format!(
                "number\tshort name\tfull name\n{}",
                rows.collect::<String>()
            ),
        ))
    }
}

fn structure(net: &Net) -> String {
    let mut lists = vec![[Vec::new(), Vec::new()]; net.places.len()];
    for (at, transition) in net.transitions.iter().enumerate() {
        transition
            .gives
            .iter()
            .for_each(|&(place, weight)| lists[place.index()][0].push(weighted(at, weight)));
        for arc in &transition.takes {
            let interval = if arc.interval.is_always() {
                String::new()
            } else {
                format!(" {}", arc.interval)
            };
            lists[arc.place.index()][1].push(weighted(at, arc.weight) + &interval);
        }
    }
    let mut text = format!(
        "P   M   PRE,POST  NETZ 1:{}\n",
        short_names([&net.name].into_iter(), LONGEST_NAME, "_")[0]
    );
    for (at, (place, [pre, post])) in net.places.iter().zip(lists).enumerate() {
        let _ = writeln!(
            text,
            "{}",
            format!(
                "{:>3} {}     {}, {}",
                at + 1,
                place.tokens,
                pre.join(" "),
                post.join(" ")
            )
            .trim_end()
        );
    }
    text + "@\n"
}

fn ina_tables(net: &Net, places: &[String], transitions: &[String], text: &mut String) {
    *text += "place nr.             name capacity time\n";
    text.extend(
        places
            .iter()
            .zip(1..)
            .map(|(name, number)| format!("{number:>8}: {name:<16}       oo    0\n")),
    );
    *text += "@\ntrans nr.             name priority time\n";
    let rows = net.transitions.iter().zip(transitions).zip(1..);
    text.extend(rows.map(|((transition, name), number)| {
        format!(
            "{number:>8}: {name:<16} {:>8}    0\n",
            transition.firing.priority.0
        )
    }));
    *text += "@\n";
}

fn sesa_tables(net: &Net, places: &[String], transitions: &[String], text: &mut String) {
    *text += "pl-nr.             name icp\n";
    text.extend(
        net.places
            .iter()
            .zip(places)
            .zip(1..)
            .map(|((place, name), number)| format!("{number}: {name:<16}  {}\n", place.clock)),
    );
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

fn own_part(net: &Net, text: &mut String, warnings: &mut Vec<String>) {
    let having = |has: fn(&FlatTransition) -> bool| {
        net.transitions
            .iter()
            .enumerate()
            .filter(|(_, it)| has(it))
            .map(|(at, _)| at)
            .collect::<Vec<_>>()
    };
    let mut sync_sets: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (at, transition) in net.transitions.iter().enumerate() {
        transition
            .firing
            .sync_set
            .iter()
            .for_each(|set| sync_sets.entry(set).or_default().push(at));
    }
    let features = [
        (
            "greedy-transitions",
            "is greedy, which SESA treats otherwise",
            having(|it| it.firing.greedy),
        ),
        (
            "or-conditions",
            "has an OR of weighted conditions, which SESA lacks",
            having(|it| it.firing.conditions == Mode::Or),
        ),
    ];
    let sync_sets = sync_sets.into_values().map(|members| {
        (
            "sync-set",
            "is in a sync set, which the known layout cannot say",
            members,
        )
    });
    let (mut rows, mut warned) = (script::options(net.rules), "");
    for (key, why, members) in features
        .into_iter()
        .chain(sync_sets)
        .filter(|(.., members)| !members.is_empty())
    {
        rows.push(format!(
            "{key} {}",
            members
                .iter()
                .map(|at| (at + 1).to_string())
                .collect::<Vec<_>>()
                .join(" ")
        ));
        if std::mem::replace(&mut warned, key) != key {
            warnings.push(format!(
                "`{}` {why}. Only TDE reads this from the export, so SESA may give other results",
                net.transitions[members[0]].name
            ));
        }
    }
    if !rows.is_empty() {
        let _ = write!(text, "{OWN_PART}\n{}\n@\n", rows.join("\n"));
    }
}
