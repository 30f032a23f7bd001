//! The ways to read one frame: as it stands, with borrowed words, or as what it implies.

use super::accounting::{self, Account};
use super::clause::{self, Clause, Reading};
use super::draft::Certainty;
use super::{Setting, actions, code, concept, habit, layer, library, limit, list, naming};
use crate::frames::{Force, Frame, is_code_list};
use crate::rulesets::{Hint, Tag, rulesets};
use crate::shape;
use crate::tokens::Token;

/// Reads a frame on its own words, and with whatever may supply those that it leaves out.
pub(super) fn read_frame(frame: &Frame, setting: Setting<'_>) -> Account {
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
    let mut account = with_borrowed_words(frame, setting);
    for (at, words) in frame.adjuncts.iter().enumerate() {
        // "For JSON imports, use X" names half of its concept in front.
        let mut rest = frame.clone();
        rest.adjuncts.remove(at);
        let mut borrowed = attempt(&rest, words, setting);
        (borrowed.rules)
            .retain(|rule| rule.draft.certainty == Certainty::Known && rule.has_own_words());
        account.prefer(borrowed);
    }
    list::add_items(&mut account, frame, setting);
    actions::add(&mut account, frame, setting);
    habit::add(&mut account, frame, setting);
    if account.rules.is_empty() && frame.force == Force::Forbid {
        account.rules = banned_examples(frame, &account, setting);
    }
    account
}

pub(super) fn with_borrowed_words(frame: &Frame, setting: Setting<'_>) -> Account {
    let mut account = attempt(frame, &[], setting);
    let lacks_object = frame.force == Force::Forbid && !frame.tokens.iter().any(Token::is_code);
    let earlier = || {
        setting
            .frames
            .iter()
            .filter(|other| other.span.end <= frame.span.start)
    };
    let opening = setting
        .antecedent
        .filter(|it| !has_nearer_subject(frame, it, setting));
    let antecedent = (earlier().find_map(produced_files))
        .or(opening.map(std::slice::from_ref))
        .filter(|_| lacks_object);
    // "It" is what the sentence has named, rather than what its title has.
    let is_pronoun = |token: &Token| ["it", "them"].contains(&token.key.as_str());
    let points_nearer = frame.tokens.iter().any(is_pronoun)
        && earlier().any(|other| other.tokens.iter().any(Token::is_code));
    let mut tried: Vec<&[Token]> = Vec::new();
    for prefix in [
        Some(subject_of(&frame.label)),
        Some(setting.context.topic.as_slice()).filter(|_| !points_nearer),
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
            // What is rejected is not named by the title of what is wanted.
            let is_rejected = frame
                .alternative
                .is_some_and(|at| frame.shares.contains(&at));
            (borrowed.rules).retain(|rule| !is_rejected || rule.has_words_in(&frame.span));
            account.prefer(borrowed);
            tried.push(prefix);
        }
    }
    account
}

/// The paths in "the pages under `site/` and `api/` are generated".
fn produced_files(frame: &Frame) -> Option<&[Token]> {
    let produced = rulesets().lexicon.produced.scan(&frame.tokens);
    let subject = &frame.tokens[..produced.last()?.1.start];
    let first = subject.iter().position(Token::is_code)?;
    let paths = &subject[first..=subject.iter().rposition(Token::is_code)?];
    // "The table in `a.md` is generated" is about a part of that file.
    let is_whole = |token: &Token| {
        shape::is_surely_path(&token.text) && (first == 0 || !shape::is_one_file(&token.text))
    };
    let mut cited = paths.iter().filter(|token| token.is_code());
    (is_code_list(paths) && cited.all(is_whole)).then_some(paths)
}

/// In "`.env` is in `.gitignore`: never commit it", the label has more than its subject.
fn subject_of(label: &[Token]) -> &[Token] {
    let cited = label.iter().filter(|token| token.is_code()).count();
    let verb = label
        .iter()
        .position(|token| token.text == "is" || token.text == "are");
    &label[..verb.filter(|_| cited > 1).unwrap_or(label.len())]
}

/// Whether an earlier clause of the sentence opens with other code, which "it" then stands for.
fn has_nearer_subject(frame: &Frame, antecedent: &Token, setting: Setting<'_>) -> bool {
    setting
        .frames
        .iter()
        .filter(|other| other.span.end <= frame.span.start)
        .filter_map(|other| other.tokens.first())
        .any(|first| first.is_code() && first.span != antecedent.span)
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

pub(super) fn attempt(frame: &Frame, prefix: &[Token], setting: Setting<'_>) -> Account {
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

/// "`const` over `let`" is one concept, and no ban on every `let`.
pub(super) fn second_of_pair(pair: Reading, rejected: &Frame, setting: Setting<'_>) -> Account {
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

/// "Use X only in P" and "only P may use X" forbid X everywhere else.
fn restriction(frame: &Frame, setting: Setting<'_>) -> Option<Account> {
    let only = frame.only.filter(|_| frame.force == Force::Require)?;
    let lexicon = &rulesets().lexicon;
    // "The only `a` in `b` is `c`" reports how things are.
    if only == 1 && frame.pivot == 0 && frame.tokens[0].key == "th" {
        return Some(Account::default());
    }
    // "`a` may only be imported from `b/`" says who may import it.
    let is_source = |at: usize| {
        let verb = frame.tokens.get(frame.pivot);
        frame.tokens[at].key == "from"
            && frame.tokens[0].is_code()
            && verb.is_some_and(|it| it.text == "be")
    };
    let locative = |from: usize| {
        lexicon
            .tags(&frame.tokens)
            .into_iter()
            .filter(|(tag, span)| *tag == Tag::Preposition || is_source(span.start))
            .find(|(_, span)| span.start >= from)
            .map(|(_, span)| span.start)
    };
    let place = match locative(only) {
        _ if only == 0 && frame.pivot > 0 && !frame.passive => 0..frame.pivot,
        Some(start) if is_source(start) => start..frame.tokens.len(),
        Some(start) if start == only || attempt(frame, &[], setting).rules.is_empty() => {
            start..frame.tokens.len()
        }
        _ => return None,
    };
    let mut ban = Frame {
        force: Force::Forbid,
        only: None,
        passive: frame.passive || is_source(place.start),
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
    // `line 12` shows what such a thing looks like.
    let is_sample = |token: &Token| {
        token.text.matches(|c: char| c.is_ascii_digit()).count() > 1
            && !token.text.contains(['(', '.', '_'])
    };
    if frame.examples.is_empty()
        || frame.last_resort
        || frame.examples.iter().any(is_sample)
        || frame.tokens.iter().any(|word| word.text == "ones")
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
