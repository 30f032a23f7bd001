//! Patterns over tokens, in which the rulesets are written. `rulesets/README.md` has the syntax.

mod parse;
mod slot;

use std::collections::HashMap;

pub use slot::{Capture, Repeat, Slot, SlotKind};

use crate::tokens::{Kind, Token};

/// The keys of words that may stand between those of a phrase.
const ARTICLES: &[&str] = &[
    "a", "an", "th", "all", "every", "each", "any", "your", "our", "its", "their",
];

#[derive(Clone, Debug, PartialEq)]
enum Element {
    Word(String),
    Exact(String),
    Code {
        text: String,
        prefix: bool,
    },
    Slot(Slot),
    Choice {
        branches: Vec<Vec<Element>>,
        optional: bool,
    },
    End,
}

/// Words in a row.
#[derive(Clone, Debug, PartialEq)]
pub struct Run(Vec<Element>);

/// Runs that must all occur in a clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub parts: Vec<Run>,
    /// What the clause must prefer this to.
    pub rejected: Option<Run>,
}

/// Where a run matched.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Match {
    pub start: usize,
    pub end: usize,
    /// How many tokens matched a word or a piece of code, rather than a slot.
    pub literals: usize,
    pub captures: Vec<Capture>,
}

impl Run {
    /// The longest match that starts at `start`.
    pub fn match_at(&self, tokens: &[Token], start: usize) -> Option<Match> {
        let from = Match {
            start,
            end: start,
            ..Match::default()
        };
        advance(&self.0, tokens, vec![from])
            .into_iter()
            .filter(|found| found.end > start)
            .max_by_key(|found| (found.end, found.literals))
    }

    /// The first match in `tokens`.
    pub fn find(&self, tokens: &[Token]) -> Option<Match> {
        (0..tokens.len()).find_map(|start| self.match_at(tokens, start))
    }
}

/// Every way in which `elements` carries on from the partial matches.
fn advance(elements: &[Element], tokens: &[Token], mut partial: Vec<Match>) -> Vec<Match> {
    for element in elements {
        if partial.is_empty() {
            break;
        }
        partial = match element {
            Element::Choice { branches, optional } => {
                let mut next: Vec<_> = branches
                    .iter()
                    .flat_map(|branch| advance(branch, tokens, partial.clone()))
                    .collect();
                if *optional {
                    next.append(&mut partial);
                }
                next
            }
            Element::End => partial
                .into_iter()
                .filter(|found| ends_item(tokens.get(found.end)))
                .collect(),
            _ => partial
                .into_iter()
                .filter_map(|found| step(element, tokens, found))
                .collect(),
        };
    }
    partial
}

fn ends_item(next: Option<&Token>) -> bool {
    next.is_none_or(|token| {
        token.kind == Kind::Punctuation
            || ["and", "or", "nor", "in", "anywher"].contains(&token.key.as_str())
    })
}

fn step(element: &Element, tokens: &[Token], mut found: Match) -> Option<Match> {
    loop {
        let token = tokens.get(found.end)?;
        if let Element::Slot(slot) = element {
            if let Some((capture, end)) = slot.capture(tokens, found.end) {
                found.captures.push(capture);
                return Some(Match { end, ..found });
            }
        } else if fits(element, token) {
            return Some(Match {
                end: found.end + 1,
                literals: found.literals + 1,
                ..found
            });
        }
        let skippable = token.kind == Kind::Word
            && (ARTICLES.contains(&token.key.as_str()) || token.hyphenated && token.key == "only");
        if found.end == found.start || !skippable {
            return None;
        }
        found.end += 1;
    }
}

fn fits(element: &Element, token: &Token) -> bool {
    match element {
        Element::Word(key) => *key == token.key,
        Element::Exact(word) => word.eq_ignore_ascii_case(&token.text),
        Element::Code { text, prefix } if token.is_code() => {
            let code = normal_code(&token.text);
            code == *text || (*prefix && code.starts_with(text.as_str()))
        }
        _ => false,
    }
}

/// Code without what people vary when they cite it: spacing, quotes, a final `;` or `()`.
pub fn normal_code(code: &str) -> String {
    let mut normal: String = code
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| if c == '"' { '\'' } else { c })
        .collect();
    for ending in [";", "(...)", "(…)", "(..)", "()"] {
        if normal.len() > ending.len() && normal.ends_with(ending) {
            normal.truncate(normal.len() - ending.len());
        }
    }
    normal
}

/// Phrases with a value each, indexed by the tokens that can start them.
#[derive(Debug)]
pub struct PhraseBook<T> {
    entries: Vec<(Phrase, T)>,
    by_word: HashMap<String, Vec<usize>>,
    /// Those that can start with code or a slot.
    open: Vec<usize>,
}

impl<T> Default for PhraseBook<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            by_word: HashMap::new(),
            open: Vec::new(),
        }
    }
}

impl<T> PhraseBook<T> {
    pub fn add(&mut self, source: &str, value: T) -> Result<(), String> {
        let phrase = parse::phrase(source)
            .map_err(|cause| format!("in the phrase \"{source}\": {cause}"))?;
        let mut starts = Vec::new();
        if let Some(Run(first)) = phrase.parts.first() {
            first_keys(first, &mut starts);
        }
        for start in starts {
            let list = start.map_or(&mut self.open, |key| self.by_word.entry(key).or_default());
            if list.last() != Some(&self.entries.len()) {
                list.push(self.entries.len());
            }
        }
        self.entries.push((phrase, value));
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

    /// The entries whose first part matches at `start`.
    pub fn starting_at<'a>(
        &'a self,
        tokens: &[Token],
        start: usize,
    ) -> Vec<(&'a Phrase, &'a T, Match)> {
        let Some(token) = tokens.get(start) else {
            return Vec::new();
        };
        let mut candidates = self.by_word.get(&token.key).cloned().unwrap_or_default();
        if token.is_code() || token.kind == Kind::Number {
            candidates.extend(&self.open);
            candidates.sort_unstable();
            candidates.dedup();
        }
        let attempt = |index: usize| {
            let (phrase, value) = &self.entries[index];
            Some((
                phrase,
                value,
                phrase.parts.first()?.match_at(tokens, start)?,
            ))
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
    pub fn scan(&self, tokens: &[Token]) -> Vec<(&T, std::ops::Range<usize>)> {
        let mut found = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            match self.longest_at(tokens, at) {
                Some((value, end)) => {
                    found.push((value, at..end));
                    at = end;
                }
                None => at += 1,
            }
        }
        found
    }
}

/// Collects the keys that `elements` can start with (`None` for code); true if it can be empty.
fn first_keys(elements: &[Element], keys: &mut Vec<Option<String>>) -> bool {
    for element in elements {
        match element {
            Element::Word(key) => keys.push(Some(key.clone())),
            Element::Exact(word) => keys.push(Some(crate::tokens::stem(word))),
            Element::Code { .. } | Element::Slot(_) => keys.push(None),
            Element::End => {}
            Element::Choice { branches, optional } => {
                let empty_branches = branches
                    .iter()
                    .filter(|branch| first_keys(branch, keys))
                    .count();
                if *optional || empty_branches > 0 {
                    continue;
                }
            }
        }
        return false;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tokens::tokenize;

    fn matched(phrase: &str, sentence: &str) -> Option<Match> {
        parse::phrase(phrase).unwrap().parts[0].find(&tokenize(sentence))
    }

    #[test]
    fn inflections_articles_and_options_are_passed_over() {
        let found = matched(
            "(mock|stub out) [real] database",
            "Stubbing out the databases",
        )
        .unwrap();
        assert_eq!((found.start, found.end, found.literals), (0, 4, 3));
        assert!(matched("mock database", "mock a slow database").is_none());
    }

    #[test]
    fn code_matches_code_alone() {
        assert!(matched("`any`", "no `any` here").is_some());
        assert!(matched("`any`", "no any here").is_none());
        assert!(matched("`any`", "no `Any` here").is_none());
        assert!(matched("`.unwrap`", "no .unwrap() here").is_some());
    }

    #[test]
    fn a_slot_takes_a_list() {
        let found = matched("edit <path>+", "edit `a/`, `b.json` or `c/d` or `run()`").unwrap();
        assert_eq!(found.captures[0].values, ["a/", "b.json", "c/d"]);
    }
}
