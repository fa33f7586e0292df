//! Reads the `.pnt` of SESA and of INA.

use std::collections::{BTreeMap, HashSet};

use super::pnt_write::OWN_PART;
use super::script;
use crate::files::parse_integer;
use crate::module::{Arc, ArcKind, Mode, ModuleType, Place, Transition};
use crate::{Error, Interval, Origin, Priority, Result, StepRule, Time, Tokens};

/// A node's number in the file.
type Number = u32;
type Line<'a> = (Origin, &'a str);

/// An entry of a list such as `4: 2 [1,oo]`.
struct Entry {
    number: Number,
    weight: Tokens,
    interval: Interval,
}

#[derive(Default)]
struct Reader {
    module: ModuleType,
    places: BTreeMap<Number, Place>,
    transitions: BTreeMap<Number, Transition>,
    /// Each with whether it leads from a place, and whether to one.
    arcs: Vec<(Arc, [(bool, Number); 2])>,
}

fn number<T: TryFrom<i128>>(text: &str, what: &str) -> Result<T> {
    parse_integer(text)
        .ok_or_else(|| Error::new(format!("expected {what}, but found `{}`", text.trim())))
}

fn time(text: &str) -> Result<Time> {
    Some(Time(number(text, "a time")?))
        .filter(|&time| time <= Time::LIMIT)
        .ok_or_else(|| Error::new(format!("a time is at most {}", Time::LIMIT)))
}

fn entries(list: &str) -> Result<Vec<Entry>> {
    let spaced = list
        .replace(':', " : ")
        .replace('[', " [ ")
        .replace(']', " ] ")
        .replace(',', " ");
    let (mut words, mut entries) = (spaced.split_whitespace(), Vec::<Entry>::new());
    while let Some(word) = words.next() {
        let mut next = || words.next().unwrap_or_default();
        match (word, entries.last_mut()) {
            (":", Some(entry)) => entry.weight = Tokens(number(next(), "a weight")?),
            ("[", Some(entry)) => {
                let (low, high) = (
                    time(next())?,
                    Some(next())
                        .filter(|high| !high.eq_ignore_ascii_case("oo"))
                        .map(time)
                        .transpose()?,
                );
                // It may be empty: that is what two parallel arcs with no time in common give.
                if next() != "]" {
                    return Err(Error::new("an interval is written [l,h]"));
                }
                entry.interval = Interval { low, high };
            }
            _ => entries.push(Entry {
                number: number(word, "a node's number")?,
                weight: Tokens(1),
                interval: Interval::default(),
            }),
        }
    }
    Ok(entries
        .into_iter()
        .filter(|entry| entry.weight.0 > 0)
        .collect())
}

fn first_word(text: &str) -> (&str, &str) {
    text.trim()
        .split_once(char::is_whitespace)
        .unwrap_or((text.trim(), ""))
}

fn last_word(text: &str) -> (&str, &str) {
    text.trim()
        .rsplit_once(char::is_whitespace)
        .unwrap_or(("", text.trim()))
}

pub(super) fn read(text: &str, file: &Origin) -> Result<ModuleType> {
    let lines = text.lines().zip(1..).map(|(line, at)| {
        (
            file.at_line(at),
            line.trim_matches(|it: char| it.is_whitespace() || it == '\x1a'),
        )
    });
    let lines: Vec<Line<'_>> = lines.filter(|(_, line)| !line.is_empty()).collect();
    let Some((last, _)) = lines
        .last()
        .filter(|_| lines[0].1.to_uppercase().contains("PRE"))
    else {
        return Err(file
            .at_line(1)
            .error("this is not a .pnt file: it does not start with `P   M   PRE,POST`"));
    };
    let mut parts: Vec<&[Line<'_>]> = lines.split(|(_, line)| *line == "@").collect();
    if parts.pop().is_some_and(|rest| !rest.is_empty()) {
        return Err(last.error("the file is cut off: its last part does not end with `@`"));
    }
    let mut reader = Reader::default();
    (reader.module.extras.origin, reader.module.rules.steps) =
        (file.at_line(1), Some(StepRule::Single));
    reader.module.name = lines[0]
        .1
        .split_once(':')
        .map(|(_, name)| name.trim())
        .filter(|name| !name.is_empty())
        .unwrap_or("net")
        .into();
    for (index, part) in parts.iter().enumerate() {
        let Some(((origin, head), rows)) = part.split_first() else {
            continue;
        };
        let read_row: fn(&mut Reader, &Origin, &str) -> Result<()> =
            match first_word(&head.to_lowercase()).0 {
                _ if index == 0 => Reader::structure_row,
                "place" => Reader::ina_place,
                "trans" => Reader::ina_transition,
                "pl-nr." => {
                    reader.module.rules.steps = None;
                    Reader::sesa_place
                }
                "tr-nr." => Reader::sesa_transition,
                OWN_PART => Reader::own_row,
                _ => {
                    return Err(origin.error(format!(
                        "`{head}` does not head a known part of a .pnt file"
                    )));
                }
            };
        rows.iter().try_for_each(|(origin, row)| {
            read_row(&mut reader, origin, row).map_err(|error| error.or_at(origin))
        })?;
    }
    reader.finish()
}

impl Reader {
    fn transition(&mut self, number: Number) -> &mut Transition {
        self.transitions
            .entry(number)
            .or_insert_with(|| Transition::new(format!("t{number}")))
    }

    fn add_arc(
        &mut self,
        kind: ArcKind,
        entry: &Entry,
        ends: [(bool, Number); 2],
        origin: &Origin,
    ) {
        let mut arc = Arc {
            weight: entry.weight,
            interval: entry.interval,
            ..Arc::new(kind, "", "")
        };
        arc.extras.origin = origin.clone();
        self.arcs.push((arc, ends));
    }

    fn structure_row(&mut self, origin: &Origin, row: &str) -> Result<()> {
        let (own, rest) = first_word(row);
        let (pre, post) = rest.split_once(',').unwrap_or((rest, ""));
        let (own, (tokens, pre)) = (number(own, "a place's number")?, first_word(pre));
        if self
            .places
            .insert(
                own,
                Place::new(
                    format!("p{own}"),
                    Tokens(number(tokens, "a number of tokens")?),
                ),
            )
            .is_some()
        {
            return Err(Error::new(format!("the place {own} has two rows")));
        }
        for (list, takes) in [(pre, false), (post, true)] {
            for entry in entries(list)? {
                self.transition(entry.number);
                let (place, transition) = ((true, own), (false, entry.number));
                self.add_arc(
                    ArcKind::Flow,
                    &entry,
                    if takes {
                        [place, transition]
                    } else {
                        [transition, place]
                    },
                    origin,
                );
            }
        }
        Ok(())
    }

    fn numbered(row: &str) -> Result<(Number, &str)> {
        let (own, rest) = row
            .split_once(':')
            .ok_or_else(|| Error::new("a row of this table starts with a number and a colon"))?;
        Ok((number(own, "a node's number")?, rest))
    }

    fn named_place(&mut self, own: Number, name: &str) -> Result<&mut Place> {
        let place = self
            .places
            .get_mut(&own)
            .ok_or_else(|| Error::new(format!("the place {own} has no row in the first part")))?;
        rename(&mut place.name, name);
        Ok(place)
    }

    /// The number, the name, and the capacity or priority.
    fn ina_row(row: &str) -> Result<(Number, &str, &str)> {
        let (own, rest) = Self::numbered(row)?;
        let (rest, duration) = last_word(rest);
        if time(duration)? > Time(0) {
            return Err(Error::new("INA's durations have no meaning here")
                .with_help("set the column `time` to 0"));
        }
        let (name, value) = last_word(rest);
        Ok((own, name, value))
    }

    fn ina_place(&mut self, _: &Origin, row: &str) -> Result<()> {
        let (own, name, capacity) = Self::ina_row(row)?;
        let place = self.named_place(own, name)?;
        parse_integer::<u32>(capacity).inspect(|capacity| place.extras.set("Capacity", capacity));
        Ok(())
    }

    fn ina_transition(&mut self, _: &Origin, row: &str) -> Result<()> {
        let (own, name, priority) = Self::ina_row(row)?;
        self.transition(own).firing.priority =
            Priority(number::<i32>(priority, "a priority")?.into());
        rename(&mut self.transition(own).name, name);
        Ok(())
    }

    fn sesa_place(&mut self, _: &Origin, row: &str) -> Result<()> {
        let (own, rest) = Self::numbered(row)?;
        let (name, clock) = Some(last_word(rest))
            .filter(|(name, _)| !name.is_empty())
            .unwrap_or((rest, "0"));
        self.named_place(own, name)?.clock = time(clock)?;
        Ok(())
    }

    fn sesa_transition(&mut self, origin: &Origin, row: &str) -> Result<()> {
        let (own, rest) = Self::numbered(row)?;
        let (name, rest) = first_word(rest);
        let (priority, rest) = first_word(rest);
        let rest = rest.trim_start();
        let (mode, lists) = rest.split_at_checked(1).unwrap_or_default();
        let (Some(mode), [conditions, signals, ""]) = (
            "VvXx".find(mode).filter(|_| !mode.is_empty()),
            &lists.split(';').collect::<Vec<_>>()[..],
        ) else {
            return Err(Error::new(
                "a transition's row is: number, name, priority, X or V, conditions; signals;",
            ));
        };
        let transition = self.transition(own);
        (transition.firing.priority, transition.firing.events) = (
            Priority(number::<i32>(priority, "a priority")?.into()),
            [Mode::Or, Mode::And][mode / 2],
        );
        rename(&mut transition.name, name);
        for (list, kind) in [(conditions, ArcKind::Condition), (signals, ArcKind::Event)] {
            entries(list)?.iter().for_each(|entry| {
                self.add_arc(
                    kind,
                    entry,
                    [(kind == ArcKind::Condition, entry.number), (false, own)],
                    origin,
                )
            });
        }
        Ok(())
    }

    fn own_row(&mut self, origin: &Origin, row: &str) -> Result<()> {
        let (key, list) = first_word(row);
        if script::read_option(row, &mut self.module.rules)? {
            return Ok(());
        }
        for entry in entries(list)? {
            let missing = || Error::new(format!("there is no transition {}", entry.number));
            let firing = &mut self
                .transitions
                .get_mut(&entry.number)
                .ok_or_else(missing)?
                .firing;
            match key.to_lowercase().as_str() {
                "greedy-transitions" => firing.greedy = true,
                "or-conditions" => firing.conditions = Mode::Or,
                "sync-set" => {
                    firing.sync_set = Some(format!("set{}", origin.line().unwrap_or_default()))
                }
                _ => return Err(Error::new(format!("`{key}` is not known"))),
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<ModuleType> {
        // INA cuts names off, so real files repeat them.
        let mut taken = HashSet::new();
        let places = self
            .places
            .iter_mut()
            .map(|(number, place)| (number, &mut place.name));
        for (number, name) in places.chain(
            self.transitions
                .iter_mut()
                .map(|(number, transition)| (number, &mut transition.name)),
        ) {
            while !taken.insert(name.clone()) {
                *name += &format!("_{number}");
            }
        }
        for (arc, ends) in self.arcs {
            let [from, to] = ends.map(|(is_place, number)| {
                let name = if is_place {
                    self.places.get(&number).map(|it| &it.name)
                } else {
                    self.transitions.get(&number).map(|it| &it.name)
                };
                name.cloned().ok_or_else(|| {
                    arc.extras.origin.error(format!(
                        "there is no {} {number}",
                        if is_place { "place" } else { "transition" }
                    ))
                })
            });
            self.module.arcs.push(Arc {
                from: from?,
                to: to?,
                ..arc
            });
        }
        Ok(ModuleType {
            places: self.places.into_values().collect(),
            transitions: self.transitions.into_values().collect(),
            ..self.module
        })
    }
}

fn rename(name: &mut String, written: &str) {
    if !written.trim().is_empty() {
        *name = written.trim().to_owned();
    }
}
