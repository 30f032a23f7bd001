//! Rules out, from the bytes alone, the checks that cannot match in a file.

use std::collections::HashMap;
use std::sync::OnceLock;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use memchr::memmem;

use crate::checkset::Matcher;
use crate::file::File;
use crate::language::Language;
use crate::matching::{Literal, Need};

/// Up to this many literals, a vectorised search for each beats one automaton for all.
const FEW_LITERALS: usize = 24;

pub(super) struct Prefilter {
    /// For each entry of a plan, over indices into `literals`.
    needs: Vec<Need<usize>>,
    literals: Vec<Literal>,
    automaton: OnceLock<Option<AhoCorasick>>,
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
        let mut indices = HashMap::new();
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
            for found in automaton.find_overlapping_iter(file.text) {
                let literal = &self.literals[found.pattern()];
                if literal.ignores_case
                    || file.text.as_bytes()[found.range()] == *literal.text.as_bytes()
                {
                    holds[found.pattern()] = Some(true);
                }
            }
        }
        Sighting {
            prefilter: self,
            file,
            holds,
        }
    }

    fn automaton(&self) -> Option<&AhoCorasick> {
        let build = || {
            let mut builder = AhoCorasick::builder();
            builder
                .ascii_case_insensitive(true)
                .kind(Some(AhoCorasickKind::DFA))
                .prefilter(false);
            builder
                .build(self.literals.iter().map(|literal| &literal.text))
                .ok()
        };
        self.automaton.get_or_init(build).as_ref()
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
                memmem::find(text.as_bytes(), literal.text.as_bytes()).is_some()
            })
        })
    }
}
