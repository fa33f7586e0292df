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
type RowReader = fn(&mut Reader, &Origin, &str) -> Result<()>;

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
    /// The arcs, whose ends get their names once all tables are read.
    arcs: Vec<(Arc, [Node; 2])>,
}

#[derive(Clone, Copy)]
enum Node {
    Place(Number),
    Transition(Number),
}

fn number<T: TryFrom<i128>>(text: &str, what: &str) -> Result<T> {
    parse_integer(text)
        .ok_or_else(|| Error::new(format!("expected {what}, but found `{}`", text.trim())))
}

fn time(text: &str) -> Result<Time> {
    let time = Time(number(text, "a time")?);
    if time > Time::LIMIT {
        return Err(Error::new(format!("a time is at most {}", Time::LIMIT)));
    }
    Ok(time)
}

fn entries(list: &str) -> Result<Vec<Entry>> {
    let spaced = list
        .replace(':', " : ")
        .replace('[', " [ ")
        .replace(']', " ] ")
        .replace(',', " ");
    let mut words = spaced.split_whitespace();

    let mut entries = Vec::<Entry>::new();
    while let Some(word) = words.next() {
        let mut next = || words.next().unwrap_or_default();
        match (word, entries.last_mut()) {
            (":", Some(entry)) => entry.weight = Tokens(number(next(), "a weight")?),
            ("[", Some(entry)) => {
                let low = time(next())?;
                let high = Some(next())
                    .filter(|high| !high.eq_ignore_ascii_case("oo"))
                    .map(time)
                    .transpose()?;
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

    entries.retain(|entry| entry.weight.0 > 0);
    Ok(entries)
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
    // DOS ends a text file with 0x1A.
    let is_blank = |it: char| it.is_whitespace() || it == '\x1a';
    let lines: Vec<Line<'_>> = text
        .lines()
        .zip(1..)
        .map(|(line, at)| (file.at_line(at), line.trim_matches(is_blank)))
        .filter(|(_, line)| !line.is_empty())
        .collect();

    let header = lines.first().map_or("", |(_, line)| line);
    if !header.to_uppercase().contains("PRE") {
        let message = "this is not a .pnt file: it does not start with `P   M   PRE,POST`";
        return Err(file.at_line(1).error(message));
    }
    if let Some((origin, last)) = lines.last()
        && *last != "@"
    {
        return Err(origin.error("the file is cut off: its last part does not end with `@`"));
    }

    let mut reader = Reader::default();
    reader.module.extras.origin = file.at_line(1);
    reader.module.rules.steps = Some(StepRule::Single);
    reader.module.name = "net".into();
    if let Some((_, name)) = header.split_once(':') {
        rename(&mut reader.module.name, name);
    }

    for (index, part) in lines.split(|(_, line)| *line == "@").enumerate() {
        let Some(((origin, head), rows)) = part.split_first() else {
            continue;
        };
        let read_row = if index == 0 {
            Reader::structure_row
        } else {
            reader.begin_table(origin, head)?
        };
        for (origin, row) in rows {
            read_row(&mut reader, origin, row).map_err(|error| error.or_at(origin))?;
        }
    }
    reader.finish()
}

impl Reader {
    /// What reads the rows below `head`.
    fn begin_table(&mut self, origin: &Origin, head: &str) -> Result<RowReader> {
        match first_word(&head.to_lowercase()).0 {
            "place" => Ok(Self::ina_place),
            "trans" => Ok(Self::ina_transition),
            "pl-nr." => {
                // Only INA fires one transition at a time, and this table is SESA's.
                self.module.rules.steps = None;
                Ok(Self::sesa_place)
            }
            "tr-nr." => Ok(Self::sesa_transition),
            OWN_PART => Ok(Self::own_row),
            _ => Err(origin.error(format!(
                "`{head}` does not head a known part of a .pnt file"
            ))),
        }
    }

    /// The transition with this number. Its first mention declares it.
    fn transition(&mut self, number: Number) -> &mut Transition {
        self.transitions
            .entry(number)
            .or_insert_with(|| Transition::new(format!("t{number}")))
    }

    fn add_arc(&mut self, kind: ArcKind, entry: &Entry, ends: [Node; 2], origin: &Origin) {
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
        let own = number(own, "a place's number")?;
        let (tokens, pre) = first_word(pre);
        let tokens = Tokens(number(tokens, "a number of tokens")?);

        let place = Place::new(format!("p{own}"), tokens);
        if self.places.insert(own, place).is_some() {
            return Err(Error::new(format!("the place {own} has two rows")));
        }

        for entry in entries(pre)? {
            self.transition(entry.number);
            let ends = [Node::Transition(entry.number), Node::Place(own)];
            self.add_arc(ArcKind::Flow, &entry, ends, origin);
        }
        for entry in entries(post)? {
            self.transition(entry.number);
            let ends = [Node::Place(own), Node::Transition(entry.number)];
            self.add_arc(ArcKind::Flow, &entry, ends, origin);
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
        if let Some(capacity) = parse_integer::<u32>(capacity) {
            place.extras.set("Capacity", capacity);
        }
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
        let (mode, lists) = rest.trim_start().split_at_checked(1).unwrap_or_default();
        let lists: Vec<&str> = lists.split(';').collect();
        let (events, conditions, signals) = match (mode, &lists[..]) {
            ("V" | "v", [conditions, signals, ""]) => (Mode::Or, conditions, signals),
            ("X" | "x", [conditions, signals, ""]) => (Mode::And, conditions, signals),
            _ => {
                return Err(Error::new(
                    "a transition's row is: number, name, priority, X or V, conditions; signals;",
                ));
            }
        };

        let transition = self.transition(own);
        transition.firing.priority = Priority(number::<i32>(priority, "a priority")?.into());
        transition.firing.events = events;
        rename(&mut transition.name, name);

        for entry in entries(conditions)? {
            let ends = [Node::Place(entry.number), Node::Transition(own)];
            self.add_arc(ArcKind::Condition, &entry, ends, origin);
        }
        for entry in entries(signals)? {
            let ends = [Node::Transition(entry.number), Node::Transition(own)];
            self.add_arc(ArcKind::Event, &entry, ends, origin);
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
                    firing.sync_set = Some(format!("set{}", origin.line().unwrap_or_default()));
                }
                _ => return Err(Error::new(format!("`{key}` is not known"))),
            }
        }
        Ok(())
    }

    /// INA cuts names off, so real files repeat them.
    fn make_names_unique(&mut self) {
        let mut taken = HashSet::new();
        let mut make_unique = |name: &mut String, number: &Number| {
            while !taken.insert(name.clone()) {
                *name += &format!("_{number}");
            }
        };

        for (number, place) in &mut self.places {
            make_unique(&mut place.name, number);
        }
        for (number, transition) in &mut self.transitions {
            make_unique(&mut transition.name, number);
        }
    }

    fn name_of(&self, node: Node, origin: &Origin) -> Result<String> {
        let missing = |kind, number| origin.error(format!("there is no {kind} {number}"));
        match node {
            Node::Place(number) => match self.places.get(&number) {
                Some(place) => Ok(place.name.clone()),
                None => Err(missing("place", number)),
            },
            Node::Transition(number) => match self.transitions.get(&number) {
                Some(transition) => Ok(transition.name.clone()),
                None => Err(missing("transition", number)),
            },
        }
    }

    fn finish(mut self) -> Result<ModuleType> {
        self.make_names_unique();
        for (mut arc, [from, to]) in std::mem::take(&mut self.arcs) {
            arc.from = self.name_of(from, &arc.extras.origin)?;
            arc.to = self.name_of(to, &arc.extras.origin)?;
            self.module.arcs.push(arc);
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
