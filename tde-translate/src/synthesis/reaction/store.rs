//! The words of the slots on one path.
//!
//! To join two paths, each word that differs needs a multiplexer. In a long network ever more words
//! differ, which would cost the square of its length. So a path that has written many hands them
//! to a ledger that all paths share, and there each write costs one multiplexer, once.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use nces_engine::circuit::{Bit, Circuit};

/// So many words are copied when one of them is written.
const PAGE: usize = 64;

/// The most written words that a path keeps to itself.
const MOST_PRIVATE: usize = 24;

type SharedWord = Rc<[Bit]>;
type Page = Rc<Vec<SharedWord>>;

fn paged(words: &[SharedWord]) -> Vec<Page> {
    words
        .chunks(PAGE)
        .map(|page| Rc::new(page.to_vec()))
        .collect()
}

/// Each word is right on every path that has not written it since it last handed its words in.
/// No two paths are taken together, so what one hands in does not disturb another.
#[derive(Clone)]
pub(super) struct Ledger(Rc<RefCell<Vec<Page>>>);

impl Ledger {
    pub fn new(words: &[SharedWord]) -> Self {
        Self(Rc::new(RefCell::new(paged(words))))
    }
}

#[derive(Clone)]
pub(super) struct Store {
    pages: Vec<Page>,
    /// The indices of the words that the ledger does not have.
    private: BTreeSet<usize>,
    ledger: Ledger,
}

impl Store {
    /// On this path, `words` have the values of those in `ledger`.
    pub fn new(words: &[SharedWord], ledger: &Ledger) -> Self {
        Self {
            pages: paged(words),
            private: BTreeSet::new(),
            ledger: ledger.clone(),
        }
    }

    pub fn get(&self, index: usize) -> &[Bit] {
        &self.pages[index / PAGE][index % PAGE]
    }

    pub fn set(&mut self, index: usize, word: &[Bit]) {
        if self.get(index) != word {
            Rc::make_mut(&mut self.pages[index / PAGE])[index % PAGE] = word.into();
            self.private.insert(index);
        }
    }

    /// Hands in what the path has written, if that is much. The path is taken `when`.
    pub fn lighten(&mut self, circuit: &mut Circuit, when: Bit) {
        if self.private.len() <= MOST_PRIVATE {
            return;
        }

        let mut ledger = self.ledger.0.borrow_mut();
        for index in std::mem::take(&mut self.private) {
            let word = &self.pages[index / PAGE][index % PAGE];
            let entry = &mut Rc::make_mut(&mut ledger[index / PAGE])[index % PAGE];
            *entry = circuit.gates.choose_word(when, word, entry).into();
        }
    }

    /// Takes the ledger's pages where neither path has words of its own. A merge then skips those
    /// pages, at the price of what the two paths knew about them.
    pub fn align(&mut self, other: &mut Self) {
        let ledger = self.ledger.0.borrow();
        for (number, page) in ledger.iter().enumerate() {
            let is_private = |store: &Self| {
                store
                    .private
                    .range(number * PAGE..(number + 1) * PAGE)
                    .next()
                    .is_some()
            };
            if !Rc::ptr_eq(&self.pages[number], &other.pages[number])
                && !is_private(self)
                && !is_private(other)
            {
                self.pages[number] = page.clone();
                other.pages[number] = page.clone();
            }
        }
    }

    /// Takes in the words of another path, which is taken `when`.
    pub fn merge(&mut self, circuit: &mut Circuit, other: &Self, when: Bit) {
        self.private.extend(&other.private);
        let ledger = self.ledger.0.borrow();

        for (number, (own, theirs)) in self.pages.iter_mut().zip(&other.pages).enumerate() {
            if Rc::ptr_eq(own, theirs) {
                continue;
            }

            for (at, their_word) in theirs.iter().enumerate() {
                let index = number * PAGE + at;
                let joined = if Rc::ptr_eq(&own[at], their_word) || own[at] == *their_word {
                    continue;
                } else if self.private.contains(&index) {
                    circuit.gates.choose_word(when, their_word, &own[at]).into()
                } else {
                    ledger[number][at].clone()
                };
                Rc::make_mut(own)[at] = joined;
            }
        }
    }
}
