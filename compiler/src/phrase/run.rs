//! Words in a row, as a small program that backtracks over tokens.

use super::Capture;
use super::form::{Run, Step};
use crate::tokens::{Id, Kind, Token, id, normal_code};

/// The keys of words that may stand between those of a phrase.
const ARTICLES: [Id; 11] = [
    id("a"),
    id("an"),
    id("th"),
    id("all"),
    id("every"),
    id("each"),
    id("any"),
    id("your"),
    id("our"),
    id("its"),
    id("their"),
];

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
        let mut search = Search {
            steps: &self.0,
            tokens,
            start,
            captures: Vec::new(),
            best: None,
        };
        search.from(0, start, 0);
        search.best
    }

    /// The first match in `tokens`.
    pub fn find(&self, tokens: &[Token]) -> Option<Match> {
        (0..tokens.len()).find_map(|start| self.match_at(tokens, start))
    }
}

struct Search<'a> {
    steps: &'a [Step],
    tokens: &'a [Token],
    start: usize,
    captures: Vec<Capture>,
    best: Option<Match>,
}

impl Search<'_> {
    /// Most branches of a choice are one word, and not the one at hand.
    fn fails_at_once(&self, step: usize, at: usize) -> bool {
        let Some(Step::Word(key)) = self.steps.get(step) else {
            return false;
        };
        self.tokens
            .get(at)
            .is_none_or(|token| token.id != *key && (at == self.start || !is_skippable(token)))
    }

    fn from(&mut self, mut step: usize, mut at: usize, mut literals: usize) {
        while let Some(next) = self.steps.get(step) {
            match next {
                Step::Fork(other) => {
                    if !self.fails_at_once(step + 1, at) {
                        self.from(step + 1, at, literals);
                    }
                    step = *other;
                }
                Step::Jump(target) => step = *target,
                Step::End if ends_item(self.tokens.get(at)) => step += 1,
                Step::End => return,
                _ if at >= self.tokens.len() => return,
                Step::Slot(slot) if let Some((capture, end)) = slot.capture(self.tokens, at) => {
                    self.captures.push(capture);
                    self.from(step + 1, end, literals);
                    self.captures.pop();
                    return;
                }
                _ if fits(next, &self.tokens[at]) => {
                    (step, at, literals) = (step + 1, at + 1, literals + 1)
                }
                _ if at > self.start && is_skippable(&self.tokens[at]) => at += 1,
                _ => return,
            }
        }
        if at > self.start
            && self
                .best
                .as_ref()
                .is_none_or(|best| (best.end, best.literals) < (at, literals))
        {
            self.best = Some(Match {
                start: self.start,
                end: at,
                literals,
                captures: self.captures.clone(),
            });
        }
    }
}

fn fits(step: &Step, token: &Token) -> bool {
    match step {
        Step::Word(key) => *key == token.id,
        Step::Exact(_, word) if word.starts_with(char::is_uppercase) || token.is_literal() => {
            **word == token.text
        }
        Step::Exact(_, word) => word.eq_ignore_ascii_case(&token.text),
        Step::Code(code) => Some(*code) == token.code_id,
        Step::CodePrefix(start) => {
            token.is_code()
                && token
                    .text
                    .starts_with(|c: char| start.starts_with(c) || c == '"')
                && normal_code(&token.text).starts_with(&**start)
        }
        _ => false,
    }
}

fn is_skippable(token: &Token) -> bool {
    token.kind == Kind::Word
        && (ARTICLES.contains(&token.id) || token.hyphenated && token.key == "only")
}

fn ends_item(next: Option<&Token>) -> bool {
    next.is_none_or(|token| {
        token.kind == Kind::Punctuation
            || ["and", "or", "nor", "in", "anywher"].contains(&token.key.as_str())
    })
}
