//! Phrases with a value each, indexed by the tokens that can start them.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Phrase, parse};
use crate::tokens::{Id, Kind, Token};

/// For each way to start, its entries in order. `None` stands for any code or number.
type Index = FxHashMap<Option<Id>, Vec<usize>>;

#[derive(Debug)]
pub struct PhraseBook<T> {
    entries: Vec<(Phrase, T)>,
    index: OnceLock<Index>,
}

impl<T> Default for PhraseBook<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            index: OnceLock::new(),
        }
    }
}

impl<T> PhraseBook<T> {
    pub fn add(&mut self, source: &str, value: T) -> Result<(), String> {
        self.entries.push((parse::phrase(source)?, value));
        self.index.take();
        Ok(())
    }

    pub fn add_all(&mut self, sources: &[String], value: T) -> Result<(), String>
    where
        T: Clone,
    {
        sources
            .iter()
            .try_for_each(|source| self.add(source, value.clone()))
    }

    fn starting_with(&self, start: Option<Id>) -> &[usize] {
        let index = self.index.get_or_init(|| {
            let mut index = Index::default();
            for (entry, (phrase, _)) in self.entries.iter().enumerate() {
                phrase.parts[0].starts(0, &mut |start| {
                    let entries = index.entry(start).or_default();
                    if entries.last() != Some(&entry) {
                        entries.push(entry);
                    }
                });
            }
            index
        });
        index.get(&start).map_or(&[], Vec::as_slice)
    }

    /// The value of the longest phrase at `start`, and where it ends. The earlier entry wins a tie.
    pub fn longest_at(&self, tokens: &[Token], start: usize) -> Option<(&T, usize)> {
        let candidates = candidates(tokens.get(start)?, |id| self.starting_with(id));
        let found = candidates.iter().filter_map(|&entry| {
            let (phrase, value) = &self.entries[entry];
            Some((value, phrase.parts[0].match_at(tokens, start)?.end))
        });
        found.min_by_key(|&(_, end)| Reverse(end))
    }

    /// The longest phrases from left to right, none overlapping.
    pub fn scan(&self, tokens: &[Token]) -> Vec<(&T, Range<usize>)> {
        let mut found = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            let longest = self.longest_at(tokens, at);
            found.extend(longest.map(|(value, end)| (value, at..end)));
            at = longest.map_or(at + 1, |(_, end)| end);
        }
        found
    }
}

/// The entries of an index that a token can start, in order.
pub fn candidates<'i, E: Copy + Ord>(
    token: &Token,
    starting_with: impl Fn(Option<Id>) -> &'i [E],
) -> Cow<'i, [E]> {
    let mut entries = Cow::Borrowed(starting_with(Some(token.id)));
    if token.is_code() || token.kind == Kind::Number {
        let starts = [None].into_iter().chain(token.code_id.map(Some));
        for more in starts.map(starting_with).filter(|it| !it.is_empty()) {
            if entries.is_empty() {
                entries = Cow::Borrowed(more);
            } else {
                let entries = entries.to_mut();
                entries.extend(more);
                entries.sort();
                entries.dedup();
            }
        }
    }
    entries
}
