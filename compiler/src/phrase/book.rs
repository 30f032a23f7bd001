//! Phrases with a value each, indexed by the tokens that can start them.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Match, Phrase, parse};
use crate::tokens::{Id, Kind, Token};

#[derive(Debug)]
pub struct PhraseBook<T> {
    entries: Vec<(Phrase, T)>,
    /// Each way to start with its entry, sorted. `None` stands for any code or number.
    index: OnceLock<Vec<(Option<Id>, usize)>>,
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
        let phrase = parse::phrase(source)
            .map_err(|cause| format!("in the phrase \"{source}\": {cause}"))?;
        self.entries.push((phrase, value));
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

    fn starting_with(&self, start: Option<Id>) -> impl Iterator<Item = usize> {
        let index = self.index.get_or_init(|| {
            let mut index = Vec::new();
            for (entry, (phrase, _)) in self.entries.iter().enumerate() {
                phrase.parts[0].starts(0, &mut |start| index.push((start, entry)));
            }
            index.sort_unstable();
            index.dedup();
            index
        });
        let first = index.partition_point(|(key, _)| *key < start);
        index[first..]
            .iter()
            .take_while(move |(key, _)| *key == start)
            .map(|&(_, entry)| entry)
    }

    /// The entries whose first part matches at `start`, in the order in which they were added.
    pub fn starting_at<'a>(
        &'a self,
        tokens: &[Token],
        start: usize,
    ) -> Vec<(&'a Phrase, &'a T, Match)> {
        let Some(token) = tokens.get(start) else {
            return Vec::new();
        };
        let mut candidates: Vec<_> = self.starting_with(Some(token.id)).collect();
        if token.is_code() || token.kind == Kind::Number {
            candidates.extend(
                self.starting_with(None).chain(
                    token
                        .code_id
                        .into_iter()
                        .flat_map(|code| self.starting_with(Some(code))),
                ),
            );
            candidates.sort_unstable();
            candidates.dedup();
        }
        let attempt = |entry: usize| {
            let (phrase, value) = &self.entries[entry];
            Some((phrase, value, phrase.parts[0].match_at(tokens, start)?))
        };
        candidates.into_iter().filter_map(attempt).collect()
    }

    /// The value of the longest phrase at `start`, and where it ends. The earlier entry wins a tie.
    pub fn longest_at(&self, tokens: &[Token], start: usize) -> Option<(&T, usize)> {
        self.starting_at(tokens, start)
            .into_iter()
            .rev()
            .map(|(_, value, found)| (value, found.end))
            .max_by_key(|&(_, end)| end)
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
