//! Readings that are each understood, but that change each other's meaning.

use super::Ledger;
use super::items::Item;
use crate::frames::Force;
use crate::resolve::clause::Reading;
use crate::resolve::draft::Certainty;
use crate::resolve::{Cause, Stop};
use crate::rulesets::{Tag, rulesets};
use crate::tokens::Kind;

impl Ledger<'_> {
    /// The words around the reading that keep it from standing by itself.
    pub(super) fn entangled(&self, reading: &Reading, items: &[Item]) -> Option<Stop> {
        let clause = self.clause;
        let span = if clause.forbids() {
            let mut others = self
                .readings
                .iter()
                .filter(|other| other.used != reading.used);
            let binds =
                |other: &&Reading| self.binds(other, reading) || self.is_compound(other, reading);
            let other = others.find(binds);
            (other.map(|other| {
                other.first().min(reading.first())..other.last().max(reading.last()) + 1
            }))
            .or_else(|| {
                self.is_one_verb_of_several(reading)
                    .then_some(clause.pivot..clause.tokens.len())
            })
        } else {
            self.other_choice(reading, items)
                .map(|item| item.span.clone())
        };
        Some(Stop::at(clause.tokens.get(span?)?, Cause::Unknown))
    }

    /// In "no pushes to `a` or `b`" and "no unused imports or vars", the last item shares the first words.
    fn binds(&self, earlier: &Reading, reading: &Reading) -> bool {
        let clause = self.clause;
        let between = earlier.last() + 1..reading.first();
        let is_next = reading.used.len() == 1
            && !between.is_empty()
            && between
                .clone()
                .all(|at| clause.is_separator(at) || clause.tokens[at].is_code());
        let has_object =
            |at: &usize| matches!(clause.tags[*at], Some(Tag::Preposition | Tag::Link));
        let is_vague = rulesets()
            .lexicon
            .vague
            .longest_at(&clause.tokens, earlier.first());
        is_next
            && match reading.draft.certainty {
                Certainty::Known => {
                    is_vague.is_some() && clause.tokens[reading.first()].kind == Kind::Word
                }
                _ => earlier.used.iter().any(has_object) && !reading.draft.is_about_commands(),
            }
    }

    /// "`a.toml` `[tools]`" and "relative paths over two levels" are each one thing.
    fn is_compound(&self, other: &Reading, reading: &Reading) -> bool {
        let tokens = &self.clause.tokens;
        let (first, second) = if other.first() < reading.first() {
            (other, reading)
        } else {
            (reading, other)
        };
        let touches = first.last() + 1 == second.first() && first.last() >= self.clause.own;
        touches
            && (tokens[first.last()].is_literal() && tokens[second.first()].is_literal()
                || second.family == Some("limit") && first.family != second.family)
    }

    /// In "never print or commit secrets", printing is forbidden of secrets alone.
    fn is_one_verb_of_several(&self, reading: &Reading) -> bool {
        let clause = self.clause;
        let &[at] = reading.used.as_slice() else {
            return false;
        };
        let next = (at + 1..clause.tokens.len()).find(|&next| !clause.is_separator(next));
        let lexicon = &rulesets().lexicon;
        !clause.frame.nominal
            && lexicon.is_imperative(&clause.tokens[at])
            && clause
                .tokens
                .get(clause.pivot)
                .is_some_and(|first| lexicon.is_imperative(first))
            && (clause.pivot..at)
                .step_by(2)
                .all(|verb| clause.is_separator(verb + 1))
            && next.is_some_and(|next| next > at + 1)
            && (at + 1..clause.tokens.len()).any(|next| {
                clause.is_separator(next - 1)
                    && (lexicon.is_imperative(&clause.tokens[next]) || at > clause.pivot)
            })
    }

    /// "Use X or do it by hand" does not demand X.
    fn other_choice<'a>(&self, reading: &Reading, items: &'a [Item]) -> Option<&'a Item> {
        let clause = self.clause;
        let is_or =
            |at: usize| clause.tokens.get(at).is_some_and(|it| it.text == "or") && !self.used[at];
        let is_choice = |item: &&Item| {
            let follows = item.span.start > 0 && is_or(item.span.start - 1);
            !item.unknown.is_empty()
                && !self.is_read(item)
                && (follows && item.span.start == reading.last() + 2
                    || is_or(item.span.end) && item.span.end + 1 == reading.first())
        };
        let demands = clause.frame.force != Force::Permit && !reading.draft.secret;
        items.iter().find(is_choice).filter(|_| demands)
    }
}
