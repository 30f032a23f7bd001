//! Stage 3: a sentence as frames, each with one force and the words that it governs.

mod clauses;
mod force;

use std::ops::Range;

use clauses::{Clause, Joint};
pub use force::is_code_list;

use crate::rulesets::{Bound, Tag, lists, rulesets};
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
    /// The label, if it is a title that gives no order.
    pub title: Vec<Token>,
    /// The frame is itself a label.
    pub is_label: bool,
    /// Phrases that say where or when, apart from the clause: "In tests, …", "(in `src/`)".
    pub adjuncts: Vec<Vec<Token>>,
    /// For what is rejected, the phrases that say what it and its replacement are for: "To log, …".
    pub aims: Vec<Vec<Token>>,
    pub exceptions: Vec<Vec<Token>>,
    pub examples: Vec<Token>,
    /// Words that leave the rule to judgment: "where possible".
    pub hedge: Option<String>,
    /// It holds "unless asked".
    pub needs_consent: bool,
    /// It holds "unless absolutely necessary".
    pub last_resort: bool,
    /// Its hedge is "on your own" or the like.
    pub unprompted: bool,
    /// It says how things are, and is read as advice.
    pub reported: bool,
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

    /// Its words, with the folders that it cites for them: "Core (`lib/core/`)".
    pub fn as_title(&self) -> Vec<Token> {
        let is_folder = |token: &&Token| token.is_code() && token.text.ends_with('/');
        let folders = self.examples.iter().filter(is_folder);
        self.tokens.iter().chain(folders).cloned().collect()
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
                || lists(&lexicon.title_words, &token.key)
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
    let (mut label, mut title) = (Vec::new(), Vec::new());
    let mut fronted: Vec<Vec<Token>> = Vec::new();
    let mut subject: Option<Vec<Token>> = None;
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
            if !matches!(joint, Joint::Aside | Joint::Contrast { .. }) {
                let goes_on = host.force == Force::Forbid && frame.nominal;
                subject = lasting_subject(host)
                    .or(subject.filter(|_| goes_on))
                    .filter(|_| frame.pivot == 0 && joint != Joint::Colon);
                frame.adjuncts.extend(subject.clone());
            }
            let titled = joint == Joint::Colon || (joint == Joint::Dash && index == 1);
            if joint == Joint::Colon && is_noun_phrase(host) {
                host.force = Force::Neutral;
            }
            if let Some(passed) = host.as_lead().filter(|_| joint == Joint::Colon) {
                lead = Some(passed);
                host.is_label = true;
                frame.shares.extend(main);
            } else if titled && host.force == Force::Neutral {
                host.is_label = true;
                label.clone_from(&host.tokens);
                title = host.as_title();
            } else if joint == Joint::Colon {
                label.clone_from(&host.tokens);
                frame.shares.extend(main);
            }
        }
        frame.label.clone_from(&label);
        frame.title.clone_from(&title);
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

/// In "tests must be quick; no `a`", the second clause is about tests too.
fn lasting_subject(host: &Frame) -> Option<Vec<Token>> {
    let subject = &host.tokens[..host.pivot];
    let is_agent = !host.passive || host.force == Force::Require && subject.first()?.key == "test";
    let is_copula = ["is", "ar"].contains(&subject.last()?.key.as_str());
    (is_agent && !is_copula && host.force != Force::Neutral).then(|| subject.to_vec())
}

/// "Type hints" and "Quote style" open with a verb, but are labels.
fn is_noun_phrase(frame: &Frame) -> bool {
    let (lexicon, tokens) = (&rulesets().lexicon, &frame.tokens);
    let place = rulesets().places.phrases.longest_at(tokens, 0);
    let is_compound = matches!(tokens.as_slice(), [_, noun]
        if lists(&lexicon.title_words, &noun.key) && lexicon.tag_at(tokens, 0).is_none());
    frame.force == Force::Require
        && !(frame.firm || frame.advises || frame.inherited)
        && (is_compound || place.is_some_and(|(_, end)| end > 1 && end == tokens.len()))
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
        && frame
            .tokens
            .get(1)
            .is_none_or(|next| next.kind != Kind::Number)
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
    host.needs_consent |= frame.needs_consent;
    host.last_resort |= frame.last_resort;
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
    frame.needs_consent |= wanted.needs_consent;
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
    // In "to log, use X, not Y", logging is what Y does, and no case of it.
    let is_aim =
        |words: &mut Vec<Token>| words[0].span.start < wanted.span.start && names_an_aim(words);
    frame.aims = frame.adjuncts.extract_if(.., is_aim).collect();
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

fn names_an_aim(words: &[Token]) -> bool {
    let lexicon = &rulesets().lexicon;
    let is_gerund = words.get(1).is_some_and(|word| word.text.ends_with("ing"));
    // "When editing hooks" says where, and "for pending jobs" for which.
    let says_where = lexicon.tag_at(words, 0).is_some_and(|(_, end)| end > 1)
        || words[0].key == "for" && words.len() > 2;
    let opens = lexicon.aims.longest_at(words, 0);
    opens.is_some_and(|(_, end)| end > 1 || is_gerund && !says_where || words[0].key == "to")
        && !words.iter().any(Token::is_code)
}

/// A remark in parentheses is read with its host as the label: "Long files (over 300 lines)".
fn aside(host: &mut Frame, host_index: usize, frame: &mut Frame) {
    // "(two exceptions are listed below)" makes them, without saying which.
    let counts_exceptions = frame
        .tokens
        .windows(2)
        .any(|pair| pair[0].text == "exceptions" && pair[1].key != "instead" && !pair[1].is(":"));
    if counts_exceptions && frame.force == Force::Neutral && host.force == Force::Forbid {
        host.exceptions.push(frame.tokens.clone());
    }
    host.exceptions.extend(frame.exceptions.iter().cloned());
    frame.exceptions.retain(|_| frame.force == Force::Forbid);
    frame.shares.push(host_index);
    // After an order, what follows the remark only asks for more.
    let is_before =
        |token: &&Token| token.span.start < frame.span.start || host.force == Force::Forbid;
    let is_placed = (rulesets().lexicon.tags(&host.tokens).iter())
        .any(|(tag, _)| matches!(tag, Tag::Preposition | Tag::Condition));
    let words = host
        .tokens
        .iter()
        .filter(|token| is_placed || is_before(token));
    frame.label = host.label.iter().chain(words).cloned().collect();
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
            // In "the formatter (tabs) must pass", the force is not the remark's.
            let firm = host.firm && host.pivot == 0;
            (frame.force, frame.firm, frame.inherited) = (host.force, firm, true);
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
