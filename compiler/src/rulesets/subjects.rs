//! What a rule can be about: "exported functions". `subjects.toml` explains each key.

use std::ops::Range;

use holdto_engine::checkset::{Case, CommitPart, Matcher, PathPart};
use serde::Deserialize;

use crate::phrase::PhraseBook;
use crate::tokens::Token;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Subject {
    pub id: String,
    pub title: String,
    phrases: Vec<String>,
    pub select: Option<Matcher>,
    pub path: Option<PathPart>,
    pub commit: Option<CommitPart>,
    pub naming: Vec<Naming>,
}

/// Which of a subject's names an author is free to choose, in some languages.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Naming {
    pub languages: Vec<String>,
    pub select: Matcher,
    pub tolerate: Vec<Case>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Modifier {
    pub title: String,
    phrases: Vec<String>,
    pub select: Matcher,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored {
    subject: Vec<Subject>,
    modifier: Vec<Modifier>,
}

pub struct Subjects {
    stored: Stored,
    nouns: PhraseBook<usize>,
    modifiers: PhraseBook<usize>,
}

/// A subject as a sentence names it.
#[derive(Clone, Debug)]
pub struct SubjectPhrase<'a> {
    pub subject: &'a Subject,
    pub modifiers: Vec<&'a Modifier>,
    pub tokens: Range<usize>,
}

impl SubjectPhrase<'_> {
    pub fn title(&self) -> String {
        self.modifiers
            .iter()
            .map(|modifier| modifier.title.as_str())
            .chain([self.subject.title.as_str()])
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// `select`, narrowed by the modifiers.
    pub fn narrow(&self, mut select: Matcher) -> Matcher {
        select.all.extend(
            self.modifiers
                .iter()
                .map(|modifier| modifier.select.clone()),
        );
        select
    }
}

impl Subjects {
    pub(super) fn new(stored: Stored) -> Result<Self, String> {
        let (mut nouns, mut modifiers) = (PhraseBook::default(), PhraseBook::default());
        for (index, subject) in stored.subject.iter().enumerate() {
            nouns.add_all(&subject.phrases, index)?;
        }
        for (index, modifier) in stored.modifier.iter().enumerate() {
            modifiers.add_all(&modifier.phrases, index)?;
        }
        Ok(Self {
            stored,
            nouns,
            modifiers,
        })
    }

    /// The subjects among the tokens that are `free`. In "public classes and methods", both are public.
    pub fn find(&self, tokens: &[Token], free: impl Fn(usize) -> bool) -> Vec<SubjectPhrase<'_>> {
        let mut found: Vec<SubjectPhrase<'_>> = Vec::new();
        let mut start = 0;
        while start < tokens.len() {
            let Some(mut phrase) = self
                .at(tokens, start)
                .filter(|phrase| phrase.tokens.clone().all(&free))
            else {
                start += 1;
                continue;
            };
            let joined = |last: &&SubjectPhrase<'_>| {
                tokens[last.tokens.end..start].iter().all(|token| {
                    token.is(",") || token.is("/") || ["and", "or"].contains(&token.key.as_str())
                })
            };
            if let Some(last) = found
                .last()
                .filter(joined)
                .filter(|_| phrase.modifiers.is_empty())
            {
                phrase.modifiers.clone_from(&last.modifiers);
            }
            start = phrase.tokens.end;
            found.push(phrase);
        }
        found
    }

    fn at(&self, tokens: &[Token], start: usize) -> Option<SubjectPhrase<'_>> {
        let noun = self
            .nouns
            .longest_at(tokens, start)
            .map(|(&index, end)| SubjectPhrase {
                subject: &self.stored.subject[index],
                modifiers: Vec::new(),
                tokens: start..end,
            });
        let modified = self
            .modifiers
            .longest_at(tokens, start)
            .and_then(|(&index, end)| {
                let mut phrase = self.at(tokens, end)?;
                phrase.modifiers.insert(0, &self.stored.modifier[index]);
                phrase.tokens.start = start;
                Some(phrase)
            });
        modified
            .into_iter()
            .chain(noun)
            .max_by_key(|phrase| phrase.tokens.end)
    }
}
