//! The shape of a clause: its list items, its adjuncts, and which unknown word belongs to what.

use std::ops::Range;

use super::Ledger;
use crate::frames::Force;
use crate::resolve::clause::Reading;
use crate::resolve::draft::Certainty;
use crate::resolve::place::place_at;
use crate::resolve::{Cause, Stop};
use crate::rulesets::{Hint, Place, Tag, lists, rulesets};
use crate::tokens::{Kind, Token};

/// A run of the clause between separators.
pub struct Item {
    pub span: Range<usize>,
    /// Its words before any adjunct that nothing explains.
    pub unknown: Vec<usize>,
}

/// A phrase that opens with a preposition or a conjunction, and the items that it qualifies.
pub struct Adjunct {
    pub span: Range<usize>,
    pub governs: Range<usize>,
}

impl Ledger<'_> {
    /// The items, and the places that stand as attributes ("Python `print`") with the word that each is for.
    pub(super) fn items(&self, adjuncts: &[Adjunct]) -> (Vec<Item>, Vec<(Option<usize>, Place)>) {
        let Self { clause, used, .. } = self;
        let (mut items, mut attributes) = (Vec::new(), Vec::new());
        let starting = |at: usize| Item {
            span: at..at,
            unknown: Vec::new(),
        };
        let mut item = starting(self.objects());
        let mut at = self.objects();
        while at < clause.tokens.len() {
            let mut next = at + 1;
            if !used[at] && !adjuncts.iter().any(|adjunct| adjunct.span.contains(&at)) {
                if clause.is_separator(at) {
                    items.push(std::mem::replace(&mut item, starting(next)));
                } else if clause.tags[at] == Some(Tag::Elaboration) && !clause.forbids() {
                    break;
                } else if let Some((place, end)) = self.attribute_at(at) {
                    attributes.push((
                        (used.get(end) == Some(&true) && end != clause.pivot).then_some(end),
                        place,
                    ));
                    next = end;
                } else if !self.is_harmless(at) {
                    item.unknown.push(at);
                }
            }
            at = next;
            item.span.end = at;
        }
        items.push(item);
        (items, attributes)
    }

    /// A place that needs no preposition: a language, a passive subject, or a noun before what was read.
    fn attribute_at(&self, at: usize) -> Option<(Place, usize)> {
        let Self { clause, used, .. } = self;
        let free = (at..clause.tokens.len())
            .find(|&next| used[next])
            .unwrap_or(clause.tokens.len());
        let (place, end) = place_at(&clause.tokens[..free], at, clause.setting.facts)
            .filter(|(place, _)| !place.commit || clause.tags[at] != Some(Tag::Filler))?;
        let is_topic = !place.names_files()
            && self
                .readings
                .iter()
                .any(|reading| reading.tolerates(&clause.tokens[at]));
        let precedes_reading = used.get(end) == Some(&true) && place.inside.is_empty();
        let is_language = place.paths.is_empty() && !place.languages.is_empty() && !place.prose;
        let is_subject = clause.frame.passive && at < clause.pivot && !clause.forbids();
        (!is_topic && (precedes_reading || is_language || is_subject || place.commit))
            .then_some((place, end))
    }

    pub(super) fn is_read(&self, item: &Item) -> bool {
        item.span.clone().any(|at| self.used[at])
    }

    /// "Sorting by name must be done with `a`" is about that sorting.
    pub(super) fn has_unknown_passive_subject(&self, items: &[Item]) -> bool {
        let clause = self.clause;
        let is_word = |at: &usize| *at < clause.pivot && !clause.tokens[*at].is_code();
        clause.frame.passive && items.iter().any(|item| item.unknown.iter().any(is_word))
    }

    /// "Bare" narrows a ban on `raise` or `dict`, but not one on a call or an attribute.
    fn is_bare_call(&self, at: usize) -> bool {
        let is_whole = |next: &Token| next.text.ends_with([')', ']']) || next.text.contains('.');
        let tokens = &self.clause.tokens;
        tokens[at].text == "bare"
            && self.used.get(at + 1) == Some(&true)
            && is_whole(&tokens[at + 1])
    }

    fn is_harmless(&self, at: usize) -> bool {
        let token = &self.clause.tokens[at];
        let refers_back = token.key == "it" && at > self.clause.pivot;
        token.kind == Kind::Punctuation
            || self.classifies(at)
            || self.is_version(at)
            || self.is_bare_call(at)
            || token.text == "locally"
                && self.readings.iter().all(|it| it.draft.is_about_commands())
            || !self.clause.forbids() && self.is_quality(at)
            || refers_back
            || self.clause.tags[at].is_some_and(Tag::is_empty)
            || self.readings.iter().any(|reading| reading.tolerates(token))
    }

    /// In "no `peerDependencies` entry", the noun says what sort of thing the code is.
    fn classifies(&self, at: usize) -> bool {
        let clause = self.clause;
        let is_last = at + 1 == clause.tokens.len()
            || clause.is_separator(at + 1)
            || matches!(clause.tags[at + 1], Some(Tag::Preposition | Tag::Link));
        let follows_code = |reading: &Reading| {
            reading.last() + 1 == at
                && clause.tokens[at - 1].is_literal()
                && matches!(
                    reading.draft.certainty,
                    Certainty::Distinct | Certainty::Plain
                )
        };
        // A family of colours lives in style sheets, and names in code may well start alike.
        let is_palette = clause.tokens[at].key == "color"
            && at > 0
            && clause.tokens[at - 1].text.ends_with("_*");
        // In "unused import statements", it adds nothing to the concept either.
        let is_syntax = matches!(
            rulesets().lexicon.hints.longest_at(&clause.tokens, at),
            Some((Hint::Keyword, _))
        );
        let follows_concept =
            |reading: &Reading| reading.last() + 1 == at && reading.used.len() > 1;
        is_last
            && !is_palette
            && (is_syntax && self.readings.iter().any(follows_concept)
                || lists(&rulesets().lexicon.classifiers, &clause.tokens[at].key)
                    && self.readings.iter().any(follows_code))
    }

    /// "Write clear docstrings" asks for docstrings, where "short functions" would be some functions.
    fn is_quality(&self, at: usize) -> bool {
        let tokens = &self.clause.tokens;
        let qualifies = |at: &usize| {
            tokens[*at].kind == Kind::Word && lists(&rulesets().lexicon.qualities, &tokens[*at].key)
        };
        let head = (at..tokens.len()).find(|at| !qualifies(at) && !self.clause.is_separator(*at));
        let is_subject = |head: usize| {
            let subjects = rulesets().subjects.find(tokens, |_| true);
            let is_whole =
                |span: &Range<usize>| span.start == head && self.used.get(span.end) != Some(&true);
            subjects.iter().any(|phrase| is_whole(&phrase.tokens))
        };
        qualifies(&at) && !self.readings.is_empty() && !head.is_some_and(is_subject)
    }

    /// The number in "use pnpm 10" and "Python 3.12".
    fn is_version(&self, at: usize) -> bool {
        let tokens = &self.clause.tokens;
        let follows_name = at > 0 && tokens[at - 1].text.starts_with(char::is_uppercase);
        let follows_library = |reading: &Reading| reading.implied && reading.last() + 1 == at;
        tokens[at].is_version() && follows_name
            || tokens[at].kind == Kind::Number && self.readings.iter().any(follows_library)
    }

    /// Where the objects start: a passive sentence has them before its force.
    pub(super) fn objects(&self) -> usize {
        if self.clause.frame.passive {
            self.clause.own
        } else {
            self.clause.pivot
        }
    }

    pub(super) fn adjuncts(&self) -> Vec<Adjunct> {
        let Self { clause, used, .. } = self;
        let length = clause.tokens.len();
        let elaborates = |at: usize| clause.tags[at] == Some(Tag::Elaboration) && !clause.forbids();
        let mut adjuncts: Vec<Adjunct> = Vec::new();
        let (mut at, mut group) = (self.objects(), self.objects());
        while at < length && (used[at] || !elaborates(at)) {
            if used[at]
                || !matches!(
                    clause.tags[at],
                    Some(Tag::Preposition | Tag::Link | Tag::Condition)
                )
            {
                at += 1;
                continue;
            }
            let mut end = (at + 1..length)
                .find(|&next| used[next] || elaborates(next) || next == clause.pivot)
                .unwrap_or(length);
            let leads_to_reading = used.get(end) == Some(&true) && end != clause.pivot;
            if let Some(separator) = (at..end)
                .rev()
                .find(|&at| clause.is_separator(at))
                .filter(|_| leads_to_reading)
            {
                end = separator;
            }
            // In "tabs for code, spaces for data", the second item has an adjunct of its own.
            let second = (at + 1..end).find(|&next| {
                clause.tokens[next].key == clause.tokens[at].key && !clause.forbids()
            });
            if let Some(separator) = second
                .and_then(|second| (at..second - 1).rev().find(|&at| clause.is_separator(at)))
                .filter(|&separator| {
                    (separator + 1..second.unwrap_or(end)).any(|at| !clause.is_separator(at))
                })
            {
                end = separator;
            }
            // In "A for x, B for y" and "A, taken from x", the last adjunct is its own item's alone.
            let comma = (group..at)
                .rev()
                .find(|&at| clause.tokens[at].is(","))
                .filter(|_| !clause.forbids());
            let repeats = |&comma: &usize| {
                clause.tokens[..comma]
                    .iter()
                    .any(|token| token.key == clause.tokens[at].key)
                    || adjuncts.last().is_some_and(|last| last.span.end <= comma)
            };
            group = comma
                .filter(|comma| repeats(comma) || clause.tags[at] == Some(Tag::Link))
                .unwrap_or(group);
            let for_all = clause.tags[at] == Some(Tag::Condition)
                || (clause.frame.passive && at >= clause.pivot)
                || at == self.objects();
            adjuncts.push(Adjunct {
                span: at..end,
                governs: if for_all { 0..length } else { group..at },
            });
            if end < length && clause.is_separator(end) {
                group = end;
            }
            at = end;
        }
        adjuncts
    }

    /// The verb that opens the predicate, unless it is as empty as "use".
    pub(super) fn special_verb(&self) -> Option<usize> {
        let clause = self.clause;
        let first =
            (clause.pivot..clause.tokens.len()).find(|&at| clause.tags[at] != Some(Tag::Filler))?;
        let token = &clause.tokens[first];
        let takes_verb =
            !clause.frame.nominal && !clause.frame.passive && clause.frame.force != Force::Neutral;
        (clause.tags[first].is_none()
            && token.kind == Kind::Word
            && (takes_verb || token.text.ends_with("ing")))
        .then_some(first)
    }

    /// Unknown words outside any adjunct that could qualify the reading.
    pub(super) fn unknown_head(
        &self,
        reading: &Reading,
        items: &[Item],
        verb: Option<usize>,
    ) -> Option<Stop> {
        let clause = self.clause;
        let stop = |unknown: &[usize]| {
            Some(Stop::at(
                &clause.tokens[*unknown.first()?..=*unknown.last()?],
                Cause::Unknown,
            ))
        };
        let touches = |item: &Item| reading.used.iter().any(|at| item.span.contains(at));
        let vague = rulesets().lexicon.vague.scan(&clause.tokens);
        let unknown_words: usize = items.iter().map(|item| item.unknown.len()).sum();
        let spreads = |item: &Item| {
            let qualifies_a_neighbour = self.is_read(item)
                && (reading.used.len() == 1 || reading.draft.certainty != Certainty::Known);
            let is_predicate =
                clause.frame.passive && item.unknown.last().is_some_and(|&at| at >= clause.pivot);
            let is_vague = clause.forbids()
                && item.span.start < reading.first()
                && item
                    .unknown
                    .iter()
                    .any(|at| vague.iter().any(|(_, span)| span.contains(at)));
            // A long unknown item makes a fragment part of some description.
            let describes = clause.frame.force == Force::Neutral
                && (item.unknown.len() > 3 || unknown_words > reading.used.len().max(3));
            qualifies_a_neighbour || is_predicate || is_vague || describes
        };
        if let Some(item) = items
            .iter()
            .find(|item| !item.unknown.is_empty() && (touches(item) || spreads(item)))
        {
            return stop(&item.unknown);
        }
        // In "never remove A or B", B is under the verb too.
        let verb = verb.filter(|verb| {
            !reading.used.contains(verb) && !lists(reading.about, &clause.tokens[*verb].key)
        })?;
        let item = items.iter().find(|item| touches(item))?;
        let has_own_verb = item.span.contains(&verb)
            || item
                .span
                .clone()
                .find(|&at| clause.tags[at] != Some(Tag::Filler))
                .is_some_and(|at| clause.is_verb(at));
        if has_own_verb { None } else { stop(&[verb]) }
    }
}
