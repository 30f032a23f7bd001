//! Phrases with a value each, indexed by the tokens that can start them.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Match, Phrase, parse};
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

    /// The entries that a token can start, in order.
    fn candidates(&self, token: &Token) -> Cow<'_, [usize]> {
        let mut entries = Cow::Borrowed(self.starting_with(Some(token.id)));
        if token.is_code() || token.kind == Kind::Number {
            let starts = [None].into_iter().chain(token.code_id.map(Some));
            for more in starts.map(|start| self.starting_with(start)) {
                if !more.is_empty() {
                    let entries = entries.to_mut();
                    entries.extend(more);
                    entries.sort();
                    entries.dedup();
                }
            }
        }
        entries
    }

    /// The entries with a wanted value whose first part matches at `start`, in order.
    pub fn starting_at<'a>(
        &'a self,
        tokens: &[Token],
        start: usize,
        is_wanted: impl Fn(&T) -> bool,
    ) -> impl Iterator<Item = (&'a Phrase, &'a T, Match)> {
        let candidates = tokens.get(start).map(|token| self.candidates(token));
        let candidates = candidates.unwrap_or_default();
        (0..candidates.len()).filter_map(move |at| {
            let (phrase, value) = &self.entries[candidates[at]];
            let found = is_wanted(value).then(|| phrase.parts[0].match_at(tokens, start))??;
            Some((phrase, value, found))
        })
    }

    /// The value of the longest phrase at `start`, and where it ends. The earlier entry wins a tie.
    pub fn longest_at(&self, tokens: &[Token], start: usize) -> Option<(&T, usize)> {
        self.starting_at(tokens, start, |_| true)
            .map(|(_, value, found)| (value, found.end))
            .min_by_key(|&(_, end)| Reverse(end))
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
