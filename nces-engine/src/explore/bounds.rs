//! The most tokens that a search saw on each place.

use super::search::Space;
use crate::Tokens;
use crate::step::Field;

impl Space<'_> {
    /// By the place's index.
    pub(crate) fn bounds(&self) -> Vec<Tokens> {
        let net = self.net.net;
        let layout = &self.net.layout;

        // A place with room for one token has had it if it starts with it, or if it was given one.
        let mut bounds: Vec<Tokens> = net.places.iter().map(|place| place.tokens).collect();
        for (transition, &has_fired) in net.transitions.iter().zip(&self.found.fired) {
            if has_fired {
                for (place, _) in &transition.gives {
                    bounds[place.index()] = bounds[place.index()].max(Tokens(1));
                }
            }
        }

        // The others must be looked up in every state, which is done for a word at a time.
        let mut counters = vec![Vec::new(); layout.words];
        for (place, &field) in layout.tokens.iter().enumerate() {
            if field.code == 0 && field.bits > 1 {
                counters[field.word].push((place, field));
            }
        }
        for (word, counters) in counters.iter().enumerate() {
            if counters.is_empty() {
                continue;
            }
            let most = self.most_in_word(word, counters);
            for &(place, field) in counters {
                bounds[place] = Tokens(((most & field.mask()) >> field.shift) as u32);
            }
        }
        bounds
    }

    /// A word in which each of the counters, which all lie in `word`, has its highest value.
    fn most_in_word(&self, word: usize, counters: &[(usize, Field)]) -> u64 {
        let masks = || counters.iter().map(|(_, field)| field.mask());
        let all = masks().fold(0, |all, mask| all | mask);
        let past_ends = masks().fold(0, |ends, mask| ends | (mask << 1) & !mask);

        let store = &self.found.store;
        let mut most = 0_u64;
        for state in store
            .range(0, store.len())
            .chunks_exact(self.net.layout.words)
        {
            // One subtraction shows by its borrows whether any counter is above its most so far.
            let value = state[word] & all;
            if value > most || (most ^ value ^ (most - value)) & past_ends != 0 {
                most = masks().map(|mask| (most & mask).max(value & mask)).sum();
            }
        }
        most
    }
}
