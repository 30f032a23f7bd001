//! A frame as the readers see it, and the choice among what they propose.

use std::ops::Range;

use super::draft::Certainty;
use super::{Draft, Setting};
use crate::frames::{Force, Frame};
use crate::rulesets::{Concept, Hint, Place, Tag, lists, rulesets};
use crate::tokens::{Kind, Token};

/// What a project in JavaScript or TypeScript also writes, without saying so.
const BESIDE_SCRIPTS: [&str; 4] = ["css", "html", "vue", "svelte"];

pub struct Clause<'a> {
    pub frame: &'a Frame,
    pub setting: Setting<'a>,
    /// The borrowed label or title, then the frame's own tokens.
    pub tokens: Vec<Token>,
    pub tags: Vec<Option<Tag>>,
    /// Where the frame's own tokens start.
    pub own: usize,
    /// Where its predicate starts.
    pub pivot: usize,
}

/// A draft, with the words that it explains.
#[derive(Clone, Debug)]
pub struct Reading {
    pub draft: Draft,
    pub used: Vec<usize>,
    /// Words that it explains if it is chosen, but that do not count towards choosing it.
    pub hinted_by: Vec<usize>,
    /// The words that it explains in the clause that this one is preferred to.
    pub rejects: Option<Range<usize>>,
    /// It follows from the words, whatever else they mean: "use pnpm" also rules out npm.
    pub implied: bool,
    /// Breaks a tie between readings of as many words.
    pub rank: usize,
    /// Readings of one family may share words.
    pub family: Option<&'static str>,
    /// Other words that do not narrow it.
    pub about: &'static str,
    /// The concept, whose own phrases have more such words.
    pub concept: Option<&'static Concept>,
    /// Words that an exception to it may use.
    pub spares: &'static str,
}

impl Reading {
    pub fn new(draft: Draft, used: impl IntoIterator<Item = usize>) -> Self {
        let mut used: Vec<_> = used.into_iter().collect();
        used.sort_unstable();
        used.dedup();
        Self {
            draft,
            used,
            hinted_by: Vec::new(),
            rejects: None,
            concept: None,
            implied: false,
            rank: 0,
            family: None,
            about: "",
            spares: "",
        }
    }

    /// Whether the word may stand beside the reading without narrowing it.
    pub fn tolerates(&self, token: &Token) -> bool {
        let is_own_word =
            |concept: &Concept| token.kind == Kind::Word && concept.is_named_with(&token.key);
        lists(self.about, &token.key)
            || (token.is_code() && self.about.contains("<code>"))
            || self.concept.is_some_and(is_own_word)
    }

    pub fn first(&self) -> usize {
        self.used.first().copied().unwrap_or(0)
    }

    pub fn last(&self) -> usize {
        self.used.last().copied().unwrap_or(0)
    }
}

pub fn tags_by_token(tokens: &[Token]) -> Vec<Option<Tag>> {
    let mut tags = vec![None; tokens.len()];
    for (tag, span) in rulesets().lexicon.tags(tokens) {
        // What is left of "we do not use" is no second word of force.
        tags[span].fill(Some(if tag == Tag::Should { Tag::Verb } else { tag }));
    }
    tags
}

impl<'a> Clause<'a> {
    pub fn new(frame: &'a Frame, prefix: &[Token], setting: Setting<'a>) -> Self {
        let mut tags = [tags_by_token(prefix), tags_by_token(&frame.tokens)].concat();
        // "Format" and "file" say nothing as nouns, but do as verbs.
        let opener = frame.tokens.get(frame.pivot).filter(|token| {
            !frame.nominal
                && frame.force == Force::Forbid
                && rulesets().lexicon.is_imperative(token)
        });
        if let Some(tag) = opener.and(tags.get_mut(prefix.len() + frame.pivot)) {
            tag.take_if(|tag| *tag == Tag::Filler);
        }
        Self {
            frame,
            setting,
            tokens: [prefix, &frame.tokens].concat(),
            tags,
            own: prefix.len(),
            pivot: prefix.len() + frame.pivot,
        }
    }

    pub fn forbids(&self) -> bool {
        self.frame.force == Force::Forbid
    }

    /// Whether the token is part of a subject that says where the rule applies.
    pub fn in_subject(&self, at: usize) -> bool {
        (self.own..self.pivot).contains(&at) && !self.frame.passive
    }

    pub fn is_separator(&self, at: usize) -> bool {
        let token = &self.tokens[at];
        [",", "/", "+", "&", "|"].iter().any(|mark| token.is(mark))
            || self.tags[at] == Some(Tag::Conjunction)
    }

    pub fn is_verb(&self, at: usize) -> bool {
        let token = &self.tokens[at];
        self.tags[at] == Some(Tag::Verb)
            || rulesets().lexicon.is_imperative(token)
            || token.kind == Kind::Word && token.text.ends_with("ing")
    }

    /// The words that say what the code at `at` is. They hold for a whole list: "`a` and `b` macros".
    pub fn hints_for(&self, at: usize) -> Vec<(Hint, Range<usize>)> {
        let hints = rulesets().lexicon.hints.scan(&self.tokens);
        let is_transparent = |other: usize| {
            hints
                .iter()
                .any(|(hint, span)| **hint == Hint::Plain && span.contains(&other))
                || self.tokens[other].is_code()
                || self.tokens[other].text == "bare"
                || self.is_separator(other)
                || self.tags[other].is_some_and(|tag| tag.is_empty() && tag != Tag::Link)
        };
        let reaches = |span: &Range<usize>| {
            if span.end <= at {
                // In "the `A` type or `b`", the noun belongs to the code before it.
                let is_taken = span.start > self.own
                    && self.tokens[span.start - 1].is_code()
                    && span.end < at
                    && self.is_separator(span.end);
                !is_taken && (span.end..at).all(is_transparent)
            } else {
                span.start > at
                    && !self.is_separator(span.start - 1)
                    && (at + 1..span.start).all(is_transparent)
            }
        };
        hints
            .iter()
            .filter(|(_, span)| {
                span.start >= self.own && !self.tokens[span.start].is_code() && reaches(span)
            })
            .map(|(hint, span)| (**hint, span.clone()))
            .collect()
    }

    /// The languages that the clause names, else its section, else its file.
    fn languages(&self) -> Vec<String> {
        let places = &rulesets().places;
        let named = places
            .phrases
            .scan(&self.tokens)
            .into_iter()
            .map(|(&index, _)| &places.all[index]);
        let specific = |places: &mut dyn Iterator<Item = &Place>| -> Vec<String> {
            places
                .flat_map(|place| &place.languages)
                .filter(|name| *name != "source")
                .cloned()
                .collect()
        };
        [
            specific(&mut { named }),
            specific(&mut self.setting.context.places.iter()),
            self.setting.facts.languages(),
        ]
        .into_iter()
        .find(|found| !found.is_empty())
        .unwrap_or_default()
    }

    /// Whether the sentence or its section is about commit messages.
    pub fn about_commits(&self) -> bool {
        self.setting.context.commit
    }

    /// The readings that explain the most words, less those that stand inside another's adjunct.
    pub fn choose(&self, mut readings: Vec<Reading>) -> Vec<Reading> {
        readings.retain(|reading| {
            !reading.used.iter().all(|&at| self.in_subject(at))
                || self.frame.force == Force::Neutral
        });
        // In "no `@A` and `@B` decorators", the noun only says what the code is.
        let nouns: Vec<usize> = readings
            .iter()
            .filter(|reading| reading.draft.certainty != Certainty::Known)
            .flat_map(|reading| {
                let follows = |at: &&usize| **at == reading.last() + 1;
                reading.hinted_by.iter().filter(follows).copied()
            })
            .collect();
        readings.retain(|reading| !reading.used.iter().all(|at| nouns.contains(at)));
        // In a file about Java, "no `enum`" is not the TypeScript concept.
        let mut languages = if readings.len() > 1 {
            self.languages()
        } else {
            Vec::new()
        };
        if languages.iter().any(|name| name == "typescript") {
            languages.extend(BESIDE_SCRIPTS.map(str::to_owned));
        }
        let fits =
            |reading: &Reading| languages.is_empty() || reading.draft.applies_to_any(&languages);
        let taken: Vec<_> = readings
            .iter()
            .filter(|reading| fits(reading))
            .flat_map(|reading| reading.used.clone())
            .collect();
        readings
            .retain(|reading| fits(reading) || !reading.used.iter().any(|at| taken.contains(at)));
        readings.sort_by_key(|reading| {
            (
                std::cmp::Reverse((reading.used.len(), reading.rank)),
                reading.last() - reading.first(),
            )
        });
        let mut chosen: Vec<Reading> = Vec::new();
        for reading in readings {
            let is_same = |other: &&mut Reading| {
                other.draft.id == reading.draft.id
                    && other.draft.title == reading.draft.title
                    && other.used.iter().any(|at| reading.used.contains(at))
            };
            if let Some(same) = chosen.iter_mut().find(is_same) {
                // Two phrases of one concept: the words of both are explained.
                same.hinted_by.extend(reading.used);
            } else if chosen.iter().all(|other| self.compatible(other, &reading)) {
                chosen.push(reading);
            }
        }
        chosen.sort_by_key(Reading::first);
        let mut kept: Vec<Reading> = Vec::new();
        for mut reading in chosen {
            reading.used.append(&mut reading.hinted_by);
            reading.used.sort_unstable();
            reading.used.dedup();
            if !self.in_adjunct(&reading, &kept) {
                kept.push(reading);
            }
        }
        kept
    }

    fn compatible(&self, chosen: &Reading, other: &Reading) -> bool {
        if other.implied && !chosen.draft.id.starts_with("no-") {
            return true;
        }
        if chosen.used == other.used {
            return chosen.rank == other.rank && chosen.draft.id != other.draft.id;
        }
        // One verb or one label may serve several objects.
        let has_own_object = other.used.iter().any(|at| !chosen.used.contains(at));
        let shareable = |at: usize| {
            at < self.own || self.in_subject(at) || (at == self.pivot && self.is_verb(at))
        };
        let kin = chosen.family.is_some() && chosen.family == other.family;
        has_own_object
            && (kin
                || other
                    .used
                    .iter()
                    .all(|at| !chosen.used.contains(at) || shareable(*at)))
    }

    /// In "no `eval` in template strings", the template strings are not what is banned.
    fn in_adjunct(&self, reading: &Reading, earlier: &[Reading]) -> bool {
        let used = |at: &usize| earlier.iter().any(|other| other.used.contains(at));
        let start = if reading.first() < self.pivot {
            self.own
        } else {
            self.pivot
        };
        let mut before = (start..reading.first())
            .rev()
            .take_while(|at| !used(at) && (self.forbids() || !self.is_separator(*at)));
        let Some(marker) = before.find(|&at| {
            matches!(
                self.tags[at],
                Some(Tag::Preposition | Tag::Link | Tag::Condition)
            )
        }) else {
            return false;
        };
        let has_head = (start..marker).any(|at| {
            used(&at) || self.tags[at].is_none() && !lists(reading.about, &self.tokens[at].key)
        });
        match self.tags[marker] {
            Some(Tag::Condition) => true,
            Some(Tag::Link) => self.forbids() && has_head,
            _ => has_head || (self.forbids() && reading.draft.certainty != Certainty::Known),
        }
    }
}
