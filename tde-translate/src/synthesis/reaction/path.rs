//! The state of a machine and its observer along some of the ways through a reaction.

use std::collections::BTreeMap;
use std::rc::Rc;

use nces_engine::circuit::{Bit, Circuit, constant_word};

use super::picks::Picks;
use super::store::{Ledger, Store};
use crate::machine::{MarkId, NodeId, VarId};

/// A word of a [`Path`]. The first are the machine's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub(super) usize);

impl From<VarId> for Slot {
    fn from(var: VarId) -> Self {
        Self(var.0)
    }
}

/// A circuit that is being built, with the words that every path has.
#[derive(Default)]
pub(crate) struct Workspace {
    pub circuit: Circuit,
    pub picks: Picks,
    /// What each slot holds when a step of the circuit begins.
    pub(super) at_start: Vec<Rc<[Bit]>>,
    /// What it holds at power-up.
    pub(super) at_power_up: Vec<Rc<[Bit]>>,
    /// The slots whose values last from one step to the next.
    pub(super) latched: Vec<Slot>,
}

impl Workspace {
    /// For a machine that joins another in its circuit.
    pub fn sharing(circuit: Circuit, picks: Picks) -> Self {
        Self {
            circuit,
            picks,
            ..Self::default()
        }
    }

    /// A slot that keeps its value.
    pub fn register(&mut self, bits: usize, initial: i128) -> Slot {
        let initial = constant_word(initial, bits);
        let latches = initial
            .iter()
            .map(|&bit| self.circuit.latch(bit == Bit::TRUE))
            .collect();

        self.at_start.push(latches);
        self.at_power_up.push(initial.into());
        self.latched.push(Slot(self.at_start.len() - 1));
        Slot(self.at_start.len() - 1)
    }

    /// A slot that has this value whenever a step of the circuit begins.
    pub fn scratch(&mut self, bits: usize, value: i128) -> Slot {
        let word: Rc<[Bit]> = constant_word(value, bits).into();
        self.at_start.push(word.clone());
        self.at_power_up.push(word);
        Slot(self.at_start.len() - 1)
    }

    /// The latches of a register.
    pub fn state(&self, slot: Slot) -> &[Bit] {
        &self.at_start[slot.0]
    }
}

/// How often a path has been at a node that lies on a cycle.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Visits {
    pub count: usize,
    /// A hash of the constants that it had there last.
    pub constants: u64,
}

#[derive(Clone)]
pub(crate) struct Path {
    /// When the circuit's step takes this path.
    pub when: Bit,
    words: Store,
    /// What the machine has shown since the observer last looked.
    pub(super) shown: BTreeMap<MarkId, Bit>,
    pub(super) visits: BTreeMap<NodeId, Visits>,
}

impl Path {
    pub(super) fn new(when: Bit, words: &[Rc<[Bit]>], ledger: &Ledger) -> Self {
        Self {
            when,
            words: Store::new(words, ledger),
            shown: BTreeMap::new(),
            visits: BTreeMap::new(),
        }
    }

    pub fn word(&self, slot: impl Into<Slot>) -> &[Bit] {
        self.words.get(slot.into().0)
    }

    pub fn bit(&self, slot: Slot) -> Bit {
        self.word(slot)[0]
    }

    pub fn set(&mut self, slot: impl Into<Slot>, word: &[Bit]) {
        self.words.set(slot.into().0, word);
    }

    pub fn set_bit(&mut self, slot: Slot, bit: Bit) {
        self.set(slot, &[bit]);
    }

    pub fn set_if(
        &mut self,
        circuit: &mut Circuit,
        condition: Bit,
        slot: impl Into<Slot>,
        word: &[Bit],
    ) {
        let slot = slot.into();
        let new = circuit.gates.choose_word(condition, word, self.word(slot));
        self.set(slot, &new);
    }

    pub fn shows(&self, mark: MarkId) -> Bit {
        self.shown.get(&mark).copied().unwrap_or(Bit::FALSE)
    }

    /// The part of this path on which `condition` holds; `None` if that is plainly none.
    pub(super) fn restricted(&self, circuit: &mut Circuit, condition: Bit) -> Option<Self> {
        let when = circuit.gates.and(self.when, condition);
        (when != Bit::FALSE).then(|| Self {
            when,
            ..self.clone()
        })
    }

    /// Takes in a path that is never taken together with this one.
    pub(super) fn merge(&mut self, circuit: &mut Circuit, other: Self) {
        self.words.merge(circuit, &other.words, other.when);

        let gates = &mut circuit.gates;
        for &mark in other.shown.keys() {
            self.shown.entry(mark).or_insert(Bit::FALSE);
        }
        for (&mark, own) in &mut self.shown {
            *own = gates.choose(other.when, other.shows(mark), *own);
        }

        for (node, theirs) in other.visits {
            let own = self.visits.entry(node).or_default();
            if theirs.count > own.count {
                *own = theirs;
            }
        }
        self.when = gates.or(self.when, other.when);
        self.lighten(circuit);
    }

    /// As [`Path::merge`], for paths that run no further, so that their constants are of no more use.
    pub(super) fn merge_at_rest(&mut self, circuit: &mut Circuit, mut other: Self) {
        self.words.align(&mut other.words);
        self.merge(circuit, other);
    }

    /// Keeps it cheap to join with others.
    pub(super) fn lighten(&mut self, circuit: &mut Circuit) {
        self.words.lighten(circuit, self.when);
    }

    /// A hash of the first `count` words that are numbers with a known value.
    pub(super) fn constants(&self, count: usize) -> u64 {
        use std::hash::{DefaultHasher, Hash, Hasher};

        let mut hasher = DefaultHasher::new();
        for index in 0..count {
            let word = self.words.get(index);
            if word.len() > 1
                && word
                    .iter()
                    .all(|&bit| bit == Bit::FALSE || bit == Bit::TRUE)
            {
                (index, word).hash(&mut hasher);
            }
        }
        hasher.finish()
    }
}
