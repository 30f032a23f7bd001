//! Stage 4: what the words of each frame stand for.
//!
//! Readers propose drafts for the words that they know. Then every word is accounted for: one that
//! is left over may narrow the rule, so it stops the drafts that it could belong to.

mod accounting;
mod clause;
mod code;
mod concept;
mod doubt;
mod draft;
mod layer;
mod library;
mod limit;
mod matchers;
mod naming;
mod place;
mod template;
mod wrapper;

pub use draft::{Draft, Variant};
pub use place::places_in;

use accounting::{Account, Bounds};
use clause::{Clause, Reading};
use doubt::Doubt;
use draft::Certainty;

use crate::context::{Context, Facts};
use crate::frames::{Force, Frame};
use crate::rulesets::{Hint, Place, Tag, rulesets};
use crate::tokens::{Token, quote};

/// All that a sentence is read against.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub facts: &'a Facts,
    pub context: &'a Context,
    pub frames: &'a [Frame],
    /// The code that the block opened with, for a later "don't edit it".
    pub antecedent: Option<&'a Token>,
}

/// Words that keep a rule from compiling.
#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub words: String,
    pub cause: Cause,
    /// The bytes of the sentence whose removal may make it compile.
    pub span: Option<std::ops::Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Unknown,
    Condition,
    Hedge,
    Exception,
    Section,
    NoPlace,
    Illustration,
    Example,
}

impl Stop {
    fn at(tokens: &[Token], cause: Cause) -> Self {
        let span = tokens
            .first()
            .zip(tokens.last())
            .map(|(first, last)| first.span.start..last.span.end);
        Self {
            words: quote(tokens),
            cause,
            span,
        }
    }
}

/// A draft with where it applies, or with what stopped it.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub draft: Draft,
    pub frame: usize,
    pub firm: bool,
    /// Alternatives that the sentence itself names.
    pub places: Vec<Place>,
    pub exceptions: Vec<Place>,
    /// The sentence's context, with its label.
    pub context: Context,
    pub stop: Option<Stop>,
}

#[derive(Debug, Default)]
pub struct Resolution {
    pub rules: Vec<Resolved>,
    /// Items of a list that no reader knew.
    pub unchecked: Vec<String>,
}

pub fn resolve(setting: Setting<'_>) -> Resolution {
    let contexts: Vec<_> = setting
        .frames
        .iter()
        .map(|frame| context_of(frame, setting))
        .collect();
    let mut accounts: Vec<_> = setting
        .frames
        .iter()
        .zip(&contexts)
        .map(|(frame, context)| read_frame(frame, Setting { context, ..setting }))
        .collect();
    for (index, frame) in setting.frames.iter().enumerate() {
        if let Some((pair, rejected)) = accounts[index].pair.take().zip(frame.rejected) {
            accounts[rejected] = second_of_pair(
                pair,
                &setting.frames[rejected],
                Setting {
                    context: &contexts[rejected],
                    ..setting
                },
            );
        }
    }
    let mut resolution = Resolution::default();
    for (index, (frame, account)) in setting.frames.iter().zip(&accounts).enumerate() {
        for rule in &account.rules {
            let mut bounds = rule.bounds.clone();
            // A rule that borrowed its host's words has accounted for them.
            for &host in frame.shares.iter().filter(|_| !rule.names_topic) {
                bounds.include(&accounts[host].shared, &rule.draft);
            }
            let narrowed = contexts[index]
                .narrowed_by
                .as_ref()
                .filter(|_| !rule.names_topic)
                .map(|words| Stop {
                    words: words.clone(),
                    cause: Cause::Section,
                    span: None,
                });
            let context = contexts[index].clone();
            let doubt = doubt::about(&rule.draft, index, setting.frames, &accounts, &context);
            let firm = frame.firm && !rule.weak && doubt.is_none();
            if let Some(Doubt::Stops(stop)) = doubt {
                bounds.stop.get_or_insert(stop);
            }
            let mut draft = rule.draft.clone();
            if frame.force == Force::Forbid {
                wrapper::spare(&mut draft, frame, setting.frames);
            }
            resolution.rules.push(Resolved {
                draft,
                frame: index,
                firm,
                places: bounds.places,
                exceptions: bounds.exceptions,
                context,
                stop: bounds.stop.or(narrowed),
            });
        }
        if frame.force == Force::Forbid || !account.rules.is_empty() {
            resolution
                .unchecked
                .extend(account.unchecked.iter().cloned());
        }
    }
    resolution
}

/// "`const` over `let`" is one concept, and no ban on every `let`.
fn second_of_pair(pair: Reading, rejected: &Frame, setting: Setting<'_>) -> Account {
    let clause = Clause::new(rejected, &[], setting);
    let words = pair.rejects.clone().unwrap_or_default();
    let mut readings = clause.choose(readings(&clause));
    readings.retain(|reading| !reading.used.iter().any(|at| words.contains(at)));
    let id = pair.draft.id.clone();
    readings.insert(
        0,
        Reading {
            used: words.collect(),
            ..pair
        },
    );
    let mut account = accounting::account(&clause, readings);
    account.rules.retain(|rule| rule.draft.id != id);
    account
}

/// "No semicolons, single quotes, tabs" is a list of settings, of which only the first is a ban.
fn settings_after_ban(frame: &Frame, setting: Setting<'_>) -> Option<Account> {
    let comma = frame
        .tokens
        .iter()
        .position(|token| token.is(","))
        .filter(|_| {
            frame.force == Force::Forbid
                && frame.nominal
                && frame.firm
                && !frame.inherited
                && frame.pivot == 0
        })?;
    if frame
        .tokens
        .iter()
        .any(|token| ["or", "nor"].contains(&token.key.as_str()))
    {
        return None;
    }
    let rest = Frame {
        force: Force::Neutral,
        firm: false,
        tokens: frame.tokens[comma + 1..].to_vec(),
        ..frame.clone()
    };
    let mut settings = read_frame(&rest, setting).rules;
    settings.retain(|rule| {
        rule.bounds.stop.is_none()
            && (rule.draft.layout || rule.draft.severity.is_some() || setting.context.commit)
    });
    if settings.is_empty() {
        return None;
    }
    settings.iter_mut().for_each(|rule| rule.weak = true);
    let mut account = read_frame(
        &Frame {
            tokens: frame.tokens[..comma].to_vec(),
            ..frame.clone()
        },
        setting,
    );
    account.rules.append(&mut settings);
    Some(account)
}

/// Where and when the rules under a lead-in apply.
pub fn lead_bounds(frame: &Frame, setting: Setting<'_>) -> (Vec<Place>, Option<Stop>) {
    let Bounds { places, stop, .. } =
        accounting::account(&Clause::new(frame, &[], setting), Vec::new())
            .shared
            .bounds;
    (places, stop)
}

fn context_of(frame: &Frame, setting: Setting<'_>) -> Context {
    let is_title = frame.shares.is_empty() && !frame.label.is_empty();
    let context = if is_title {
        setting.context.under_title(&frame.label, setting.facts)
    } else {
        setting.context.after_sentence(&frame.label)
    };
    context.after_sentence(&frame.tokens)
}

/// Reads a frame on its own words, and with whatever may supply those that it leaves out.
fn read_frame(frame: &Frame, setting: Setting<'_>) -> Account {
    if frame.force == Force::Permit {
        return Account::default();
    }
    if let Some(account) =
        restriction(frame, setting).or_else(|| settings_after_ban(frame, setting))
    {
        return account;
    }
    if let Some(limit) = limit::as_condition(frame) {
        return attempt(&limit, &[], setting);
    }
    let mut account = attempt(frame, &[], setting);
    let antecedent = setting
        .antecedent
        .filter(|_| frame.force == Force::Forbid && !frame.tokens.iter().any(Token::is_code))
        .map(std::slice::from_ref);
    let mut tried: Vec<&[Token]> = Vec::new();
    for prefix in [
        Some(frame.label.as_slice()),
        Some(setting.context.topic.as_slice()),
        antecedent,
    ]
    .into_iter()
    .flatten()
    {
        if !prefix.is_empty() && !tried.contains(&prefix) && !frame.is_label {
            let mut borrowed = attempt(frame, prefix, setting);
            // A title's code is its topic, and a label's or a block's is banned only by a bare "don't use it".
            let is_bare = prefix != setting.context.topic || !frame.label.is_empty();
            borrowed.rules.retain(|rule| {
                rule.draft.certainty == Certainty::Known || (is_bare && refers_back(frame))
            });
            account.prefer(borrowed);
            tried.push(prefix);
        }
    }
    if account.rules.is_empty() && frame.force == Force::Forbid {
        account.rules = banned_examples(frame, &account, setting);
    }
    account
}

fn refers_back(frame: &Frame) -> bool {
    let lexicon = &rulesets().lexicon;
    let tags = clause::tags_by_token(&frame.tokens);
    let is_empty = |(at, token): (usize, &Token)| {
        matches!(tags[at], Some(Tag::Verb | Tag::Pointer | Tag::Passive))
            || ["it", "them", "directly", "commit"].contains(&token.key.as_str())
            || lexicon.hints.longest_at(&frame.tokens, at).is_some()
    };
    (frame.passive || !frame.nominal || frame.tokens.is_empty())
        && !frame.inherited
        && frame.tokens.iter().enumerate().all(is_empty)
}

fn attempt(frame: &Frame, prefix: &[Token], setting: Setting<'_>) -> Account {
    let clause = Clause::new(frame, prefix, setting);
    accounting::account(&clause, clause.choose(readings(&clause)))
}

fn readings(clause: &Clause<'_>) -> Vec<Reading> {
    [
        concept::read,
        limit::read,
        naming::read,
        library::read,
        layer::read,
        code::read,
    ]
    .iter()
    .flat_map(|read| read(clause))
    .collect()
}

/// "Use X only in P" and "only P may use X" forbid X everywhere else.
fn restriction(frame: &Frame, setting: Setting<'_>) -> Option<Account> {
    let only = frame.only.filter(|_| frame.force == Force::Require)?;
    let lexicon = &rulesets().lexicon;
    let locative = |from: usize| {
        lexicon
            .tags(&frame.tokens)
            .into_iter()
            .find(|(tag, span)| *tag == Tag::Preposition && span.start >= from)
            .map(|(_, span)| span.start)
    };
    let place = match locative(only) {
        _ if only == 0 && frame.pivot > 0 && !frame.passive => 0..frame.pivot,
        Some(start) if start == only || attempt(frame, &[], setting).rules.is_empty() => {
            start..frame.tokens.len()
        }
        _ => return None,
    };
    let mut ban = Frame {
        force: Force::Forbid,
        only: None,
        ..frame.clone()
    };
    ban.exceptions
        .push(ban.tokens.drain(place.clone()).collect());
    ban.pivot = if place.start == 0 {
        0
    } else {
        ban.pivot.min(ban.tokens.len())
    };
    Some(attempt(&ban, &[], setting)).filter(|account| !account.rules.is_empty())
}

/// "No legacy helpers such as `a()` or `b()`": the class is unknown, but its members are named.
fn banned_examples(
    frame: &Frame,
    account: &Account,
    setting: Setting<'_>,
) -> Vec<accounting::Rule> {
    let lexicon = &rulesets().lexicon;
    let names_a_class = frame.tokens.iter().any(|token| token.text.ends_with('s'))
        && !frame.tokens.iter().any(Token::is_code);
    if frame.examples.is_empty()
        || account.has_unknown_verb
        || !names_a_class
        || account.shared.purpose.is_some()
        || !lexicon.vague.scan(&frame.tokens).is_empty()
    {
        return Vec::new();
    }
    let about_commands = lexicon
        .hints
        .scan(&frame.tokens)
        .iter()
        .any(|(hint, _)| **hint == Hint::Command);
    let examples = Frame {
        force: Force::Forbid,
        nominal: true,
        tokens: frame.examples.clone(),
        ..Frame::default()
    };
    let mut rules = attempt(&examples, &[], setting).rules;
    rules.retain(|rule| {
        rule.draft.certainty != Certainty::Common
            && rule.bounds.stop.is_none()
            && (about_commands || !rule.draft.is_about_commands())
    });
    for rule in &mut rules {
        rule.bounds.include(&account.shared, &rule.draft);
        rule.weak = true;
    }
    rules
}
