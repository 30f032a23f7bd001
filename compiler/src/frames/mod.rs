//! Stage 3: a sentence as frames, each with one force and the words that it governs.

mod clauses;
mod force;

use std::ops::Range;

use clauses::{Clause, Joint};

use crate::rulesets::{Bound, Tag, rulesets};
use crate::tokens::{Kind, Token, quote};

/// More clauses than this make a sentence a description.
const MOST_CLAUSES: usize = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Force {
    Forbid,
    Require,
    Permit,
    /// A fragment or a description.
    #[default]
    Neutral,
}

/// The force that a lead-in, a heading or a label passes to what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lead {
    pub force: Force,
    pub firm: bool,
    /// What follows completes it ("Never:"), rather than standing under it ("Pitfalls").
    pub completed: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub force: Force,
    pub firm: bool,
    /// It says "should" or "prefer", rather than giving a plain order.
    pub advises: bool,
    /// Its force comes from a lead-in or from the clause that it is an aside to.
    pub inherited: bool,
    /// The clause, less its words of force and all that the fields below hold.
    pub tokens: Vec<Token>,
    /// The tokens before this index are the grammatical subject.
    pub pivot: usize,
    /// The subject is what is forbidden or required, not where: "X must not be used".
    pub passive: bool,
    /// The object is a noun phrase, with no verb before it: "No X".
    pub nominal: bool,
    /// "Only" stood in the clause, at this index.
    pub only: Option<usize>,
    /// What stood before a colon or a dash: "Constants: …".
    pub label: Vec<Token>,
    /// The frame is itself a label.
    pub is_label: bool,
    /// Phrases that say where or when, apart from the clause: "In tests, …", "(in `src/`)".
    pub adjuncts: Vec<Vec<Token>>,
    pub exceptions: Vec<Vec<Token>>,
    pub examples: Vec<Token>,
    /// Words that leave the rule to judgment: "where possible".
    pub hedge: Option<String>,
    /// Words that open a way round the rules before them: "if you must".
    pub escape: Option<String>,
    /// The frames whose scope and conditions hold for this one too.
    pub shares: Vec<usize>,
    /// For a ban, the frame that says what to do instead.
    pub alternative: Option<usize>,
    /// For a preference, the frame that it is preferred to.
    pub rejected: Option<usize>,
    /// In the sentence.
    pub span: Range<usize>,
}

impl Frame {
    /// For `explain`.
    pub fn describe(&self) -> String {
        let force = match (self.force, self.firm) {
            (Force::Forbid, true) => "forbids",
            (Force::Forbid, false) => "advises against",
            (Force::Require, true) => "requires",
            (Force::Require, false) => "asks for",
            (Force::Permit, _) => "permits",
            (Force::Neutral, _) => "states",
        };
        let mut parts = vec![format!("{force}: {}", quote(&self.tokens))];
        parts.extend(
            self.adjuncts
                .iter()
                .map(|tokens| format!("where: {}", quote(tokens))),
        );
        parts.extend(
            self.exceptions
                .iter()
                .map(|tokens| format!("except: {}", quote(tokens))),
        );
        parts.extend(self.hedge.iter().map(|hedge| format!("hedged by: {hedge}")));
        parts.join("; ")
    }

    /// The force that this frame passes on, if it names no object of its own: "Never do these:".
    pub fn as_lead(&self) -> Option<Lead> {
        let lexicon = &rulesets().lexicon;
        let predicate = &self.tokens[if self.passive { 0 } else { self.pivot }..];
        let tags = lexicon.tags(predicate);
        let head = tags
            .iter()
            .find(|(tag, _)| matches!(tag, Tag::Preposition | Tag::Condition))
            .map_or(predicate.len(), |(_, span)| span.start);
        let hints = lexicon.hints.scan(predicate);
        let points = tags
            .iter()
            .any(|(tag, span)| *tag == Tag::Pointer && span.start < head);
        let says_nothing = (0..head).all(|at| {
            let token = &predicate[at];
            let spans = tags
                .iter()
                .map(|(_, span)| span)
                .chain(hints.iter().map(|(_, span)| span));
            token.kind == Kind::Punctuation
                || spans.into_iter().any(|span| span.contains(&at))
                || crate::rulesets::lists(&lexicon.title_words, &token.key)
        });
        let has_subject = !self.passive
            && self.tokens[..self.pivot]
                .iter()
                .any(|token| ["thes", "that", "which", "they", "it"].contains(&token.key.as_str()));
        // "These must not be renamed" does not forbid the things listed.
        let has_own_verb = self.passive
            && matches!(&self.tokens[self.pivot..], [be, verb, ..] if be.text == "be"
                && lexicon.tag_at(std::slice::from_ref(verb), 0).is_none()
                && lexicon.hints.longest_at(std::slice::from_ref(verb), 0).is_none());
        let open = self.force != Force::Neutral
            && !has_own_verb
            && !has_subject
            && (says_nothing || points && lexicon.vague.scan(predicate).is_empty());
        open.then_some(Lead {
            force: self.force,
            firm: self.firm,
            completed: !self.passive && head <= 1,
        })
    }
}

/// The frames of a sentence. `lead` is the force that its surroundings give it.
pub fn frames(sentence: &[Token], mut lead: Option<Lead>) -> Vec<Frame> {
    let mut frames: Vec<Frame> = Vec::new();
    let mut label = Vec::new();
    let mut fronted: Vec<Vec<Token>> = Vec::new();
    // The last frame that is not in parentheses.
    let mut main: Option<usize> = None;
    for clause in clauses::split(sentence).into_iter().take(MOST_CLAUSES) {
        let Clause {
            joint,
            tokens,
            asides,
            front,
        } = clause;
        fronted.extend(front);
        let mut frame = force::read(tokens, [asides, fronted.clone()].concat());
        let index = frames.len();
        if let Some(host) = main.map(|main| &mut frames[main]) {
            if amends(host, &mut frame, joint) {
                continue;
            }
            if continues_statement(host, &frame, sentence) {
                frame.force = Force::Permit;
            }
            // In "tests must be quick; no `a`", the second clause is about tests too.
            if frame.pivot == 0
                && joint != Joint::Colon
                && (!host.passive
                    || host.force == Force::Require
                        && host.tokens.first().is_some_and(|first| first.key == "test"))
                && host.force != Force::Neutral
                && host.pivot > 0
                && !["is", "ar"].contains(&host.tokens[host.pivot - 1].key.as_str())
                && !matches!(joint, Joint::Aside | Joint::Contrast { .. })
            {
                frame.adjuncts.push(host.tokens[..host.pivot].to_vec());
            }
            let titled = joint == Joint::Colon || (joint == Joint::Dash && index == 1);
            // "Type hints:" opens with a verb, but is a label.
            let place = rulesets().places.phrases.longest_at(&host.tokens, 0);
            if joint == Joint::Colon
                && host.force == Force::Require
                && !host.firm
                && !host.advises
                && !host.inherited
                && place.is_some_and(|(_, end)| end > 1 && end == host.tokens.len())
            {
                host.force = Force::Neutral;
            }
            if let Some(passed) = host.as_lead().filter(|_| joint == Joint::Colon) {
                lead = Some(passed);
                host.is_label = true;
                frame.shares.extend(main);
            } else if titled && host.force == Force::Neutral {
                host.is_label = true;
                label.clone_from(&host.tokens);
            } else if joint == Joint::Colon {
                label.clone_from(&host.tokens);
                frame.shares.extend(main);
            }
        }
        frame.label.clone_from(&label);
        match (joint, main) {
            (Joint::Contrast { aside }, Some(host)) => {
                contrast(&mut frames, host, &mut frame, aside)
            }
            (Joint::Contrast { .. }, None) => frame.hedge = Some("not".to_owned()),
            (Joint::Replacement, Some(host)) => frames[host].alternative = Some(index),
            (Joint::Aside, Some(host)) => aside(&mut frames[host], host, &mut frame),
            (Joint::Parallel, Some(rejected)) => {
                (frame.force, frame.firm) = (Force::Require, frames[rejected].firm);
                frames[rejected].shares.push(index + 1);
            }
            _ => force::inherit(&mut frame, lead.take()),
        }
        if !matches!(joint, Joint::Aside | Joint::Contrast { aside: true }) {
            main = Some(index);
        }
        frames.push(frame);
    }
    let count = frames.len();
    frames
        .iter_mut()
        .for_each(|frame| frame.shares.retain(|&other| other < count));
    link_alternatives(&mut frames);
    frames
}

/// In "retries are cheap and do not use `a`", the second verb has the subject of the first.
fn continues_statement(host: &Frame, frame: &Frame, sentence: &[Token]) -> bool {
    host.force == Force::Neutral
        && host.tokens.iter().any(|token| token.text == "are")
        && sentence.windows(2).any(|pair| {
            pair[0].key == "and" && pair[1].key == "do" && pair[1].span.start == frame.span.start
        })
}

/// A clause that is only an exception, a hedge or a condition belongs to the clause before it.
fn amends(host: &mut Frame, frame: &mut Frame, joint: Joint) -> bool {
    if joint == Joint::Colon
        && host.force == Force::Forbid
        && host.as_lead().is_none()
        && frame.force == Force::Neutral
        && force::is_code_list(&frame.tokens)
    {
        host.examples.append(&mut frame.tokens);
        return true;
    }
    // "(allowed in tests)" is an exception.
    if joint == Joint::Aside
        && host.force == Force::Forbid
        && frame.pivot == 0
        && (frame.force == Force::Permit || frame.only.is_some())
        && rulesets()
            .lexicon
            .tag_at(&frame.tokens, 0)
            .is_some_and(|(tag, _)| matches!(tag, Tag::Preposition | Tag::Condition))
    {
        host.exceptions.push(std::mem::take(&mut frame.tokens));
        return true;
    }
    if joint == Joint::Colon || host.force == Force::Neutral && joint == Joint::Dash {
        return false;
    }
    let opens = rulesets()
        .lexicon
        .tag_at(&frame.tokens, 0)
        .map(|(tag, _)| tag);
    if frame.force == Force::Neutral
        && joint != Joint::Stop
        && matches!(opens, Some(Tag::Condition | Tag::Preposition))
        && !matches!(joint, Joint::Contrast { .. })
    {
        host.adjuncts.push(std::mem::take(&mut frame.tokens));
    }
    if !frame.tokens.is_empty() || frame.force != Force::Neutral {
        return false;
    }
    host.exceptions.append(&mut frame.exceptions);
    host.examples.append(&mut frame.examples);
    host.hedge = host.hedge.take().or(frame.hedge.take());
    host.escape = host.escape.take().or(frame.escape.take());
    true
}

/// "Use X instead of Y": Y is forbidden wherever, and as firmly as, X is asked for.
fn contrast(frames: &mut [Frame], host: usize, frame: &mut Frame, aside: bool) {
    let index = frames.len();
    let wanted = &mut frames[host];
    if wanted.force == Force::Forbid && frame.force == Force::Neutral {
        // "Never use X instead of Y", "Avoid X, not Y": Y is the good one.
        frame.force = Force::Permit;
        wanted.alternative = Some(index);
        return;
    }
    frame.firm = wanted.firm || frame.firm;
    frame.force = if wanted.force == Force::Permit {
        Force::Permit
    } else {
        Force::Forbid
    };
    frame.alternative = Some(host);
    frame.nominal = true;
    frame.shares.push(host);
    wanted.rejected = Some(index);
    if !aside {
        wanted.shares.push(index);
    }
    let lexicon = &rulesets().lexicon;
    let has_own_verb = frame
        .tokens
        .first()
        .is_some_and(|first| first.kind == Kind::Word && first.text.ends_with("ing"));
    if let [verb, rest @ ..] = &wanted.tokens[wanted.pivot..] {
        // "Return `a`, not `b`" is no ban on `b`, so the verb is carried over to be accounted for.
        let direct = rest.iter().find(|token| {
            lexicon
                .tag_at(std::slice::from_ref(token), 0)
                .is_none_or(|(tag, _)| tag != Tag::Filler)
        });
        if lexicon.is_imperative(verb)
            && !has_own_verb
            && direct.is_some_and(|next| next.is_code() || next.key == "from")
        {
            frame.tokens.insert(0, verb.clone());
        }
    }
}

/// A remark in parentheses is read with its host as the label: "Long files (over 300 lines)".
fn aside(host: &mut Frame, host_index: usize, frame: &mut Frame) {
    host.exceptions.append(&mut frame.exceptions);
    frame.shares.push(host_index);
    frame.label = [host.label.as_slice(), &host.tokens].concat();
    if frame.force == Force::Neutral {
        let bound = rulesets()
            .lexicon
            .bounds
            .scan(&frame.tokens)
            .first()
            .map(|(bound, _)| **bound);
        if host.force == Force::Forbid && matches!(bound, Some(Bound::AtMost | Bound::FewerThan)) {
            (frame.force, frame.advises) = (Force::Require, !host.firm);
        } else if host.force != Force::Forbid || bound.is_some() {
            (frame.force, frame.firm, frame.inherited) = (host.force, host.firm, true);
        } else {
            frame.force = Force::Permit;
            frame.tokens.clear();
            frame.label.clear();
        }
    }
}

/// A ban takes the order beside it for its remedy: "No X; use Y".
fn link_alternatives(frames: &mut [Frame]) {
    for index in 0..frames.len() {
        let asks = |other: &usize| {
            frames
                .get(*other)
                .is_some_and(|frame| frame.force == Force::Require && !frame.tokens.is_empty())
        };
        let remedy = [index + 1, index.wrapping_sub(1)].into_iter().find(asks);
        if let Some(remedy) = remedy.filter(|_| frames[index].force == Force::Forbid) {
            frames[index].alternative.get_or_insert(remedy);
            frames[remedy].rejected.get_or_insert(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tokens::tokenize;

    #[track_caller]
    fn reads(sentence: &str, expected: &[&str]) {
        let found: Vec<_> = frames(&tokenize(sentence), None)
            .iter()
            .map(Frame::describe)
            .collect();
        assert_eq!(found, expected);
    }

    #[test]
    fn force_stands_before_or_after_its_object() {
        reads("You must never call `a`.", &["forbids: You call `a`"]);
        reads("`a` is not allowed, because it leaks.", &["forbids: `a`"]);
        reads("Banned: `a`, `b`", &["forbids: ", "forbids: `a`, `b`"]);
        reads("There is no need to wrap `a`.", &["permits: wrap `a`"]);
    }

    #[test]
    fn a_contrast_bans_its_second_half() {
        reads(
            "Prefer `a` over `b`",
            &["asks for: `a`", "advises against: `b`"],
        );
        reads(
            "Instead of `b`, always use `a`",
            &["requires: use `a`", "forbids: use `b`"],
        );
        reads(
            "Return `a`, not `b`",
            &["asks for: Return `a`", "advises against: Return `b`"],
        );
    }

    #[test]
    fn what_narrows_a_rule_is_kept() {
        reads(
            "In tests, avoid `a` (except in `x/`)",
            &["advises against: `a`; where: In tests; except: in `x/`"],
        );
        reads(
            "Avoid `a` where possible",
            &["advises against: `a`; hedged by: where possible"],
        );
    }
}
