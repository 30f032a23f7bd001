//! Rules out, from the bytes alone, the checks that cannot match in a file.

use std::sync::OnceLock;

use aho_corasick::Anchored;
use aho_corasick::automaton::Automaton;
use aho_corasick::dfa::DFA;
use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::checkset::Matcher;
use crate::file::File;
use crate::language::Language;
use crate::matching::{Literal, Need};
use crate::span::Span;

/// Up to this many literals, a vectorised search for each beats one automaton for all.
const FEW_LITERALS: usize = 24;

pub(super) struct Prefilter {
    /// For each entry of a plan, over indices into `literals`.
    needs: Vec<Need<usize>>,
    literals: Vec<Literal>,
    automaton: OnceLock<Option<DFA>>,
}

/// What is known so far of which literals one file holds.
pub(super) struct Sighting<'s> {
    prefilter: &'s Prefilter,
    file: &'s File<'s>,
    holds: Vec<Option<bool>>,
}

impl Prefilter {
    pub fn new<'m>(
        triggers: impl Iterator<Item = (Option<&'m Matcher>, Option<&'m Language>)>,
    ) -> Self {
        let mut literals = Vec::new();
        let mut indices = FxHashMap::default();
        let mut index_of = |literal: Literal| {
            *indices.entry(literal).or_insert_with_key(|literal| {
                literals.push(literal.clone());
                literals.len() - 1
            })
        };
        let needs = triggers.map(|(trigger, language)| {
            trigger.map_or(Need::NOTHING, |matcher| Need::of(matcher, language))
        });
        let needs = needs.map(|need| need.map(&mut index_of)).collect();
        Self {
            needs,
            literals,
            automaton: OnceLock::new(),
        }
    }

    /// Building the automaton pays only when there are many files.
    pub fn look_at<'s>(&'s self, file: &'s File<'s>, is_one_of_many: bool) -> Sighting<'s> {
        let mut holds = vec![None; self.literals.len()];
        if let Some(automaton) = (is_one_of_many && holds.len() > FEW_LITERALS)
            .then(|| self.automaton())
            .flatten()
        {
            holds.fill(Some(false));
            scan(automaton, file.text.as_bytes(), |index, end| {
                let literal = &self.literals[index];
                let span = Span::new(end - literal.text.len(), end);
                if (literal.ignores_case || span.of(file.text) == literal.text)
                    && (!literal.is_word || file.stands_whole(span))
                {
                    holds[index] = Some(true);
                }
            });
        }
        Sighting {
            prefilter: self,
            file,
            holds,
        }
    }

    fn automaton(&self) -> Option<&DFA> {
        let build = || {
            DFA::builder()
                .ascii_case_insensitive(true)
                .prefilter(false)
                .build(self.literals.iter().map(|literal| &literal.text))
                .ok()
        };
        self.automaton.get_or_init(build).as_ref()
    }
}

/// Visits each match, some twice, with its literal's index and its end.
///
/// Each step of an automaton waits on the memory of the last, so it walks several parts at once.
fn scan(automaton: &DFA, text: &[u8], mut visit: impl FnMut(usize, usize)) {
    const LANES: usize = 4;
    let Ok(start) = automaton.start_state(Anchored::No) else {
        return;
    };
    let stride = text.len().saturating_sub(automaton.max_pattern_len()) / LANES;
    let mut states = [start; LANES];
    for step in 0..text.len() - (LANES - 1) * stride {
        for (lane, state) in states.iter_mut().enumerate() {
            let at = lane * stride + step;
            *state = automaton.next_state(Anchored::No, *state, text[at]);
            if automaton.is_special(*state) && automaton.is_match(*state) {
                for nth in 0..automaton.match_len(*state) {
                    visit(automaton.match_pattern(*state, nth).as_usize(), at + 1);
                }
            }
        }
    }
}

impl Sighting<'_> {
    /// False only if the entry at a slot of the plan cannot match.
    pub fn allows(&mut self, slot: usize) -> bool {
        let Self {
            prefilter,
            file,
            holds,
        } = self;
        prefilter.needs[slot].is_met(&mut |&index| {
            *holds[index].get_or_insert_with(|| {
                let literal = &prefilter.literals[index];
                let text = if literal.ignores_case {
                    file.lowercase()
                } else {
                    file.text
                };
                memmem::find_iter(text.as_bytes(), &literal.text).any(|start| {
                    let span = Span::new(start, start + literal.text.len());
                    !literal.is_word || file.stands_whole(span)
                })
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_lanes_find_every_match_at_any_length() {
        let literals = ["aaa", "aab", "abaaab"];
        let automaton = DFA::builder().prefilter(false).build(literals).unwrap();
        for whole in ["aaab aab abaaab ".repeat(40), "a".repeat(640)] {
            for text in (0..=whole.len()).map(|length| &whole[..length]) {
                let mut found = BTreeSet::new();
                scan(&automaton, text.as_bytes(), |index, end| {
                    found.insert((index, end));
                });
                let places =
                    (0..literals.len()).flat_map(|it| (0..=text.len()).map(move |end| (it, end)));
                let expected = places.filter(|&(it, end)| text[..end].ends_with(literals[it]));
                assert_eq!(found, expected.collect(), "{text}");
            }
        }
    }
}
