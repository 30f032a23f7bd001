//! Decides whether a ban that rests on shape alone is surely meant for all the code in its scope.
//!
//! "`isReady`, not `flag`" has the grammar of a ban on `flag`. What tells it from one is how
//! ordinary the name is, and how much of the sentence around it was understood.

use super::accounting::{Account, Rule};
use super::clause::tags_by_token;
use super::draft::Certainty;
use super::{Cause, Draft, Stop};
use crate::context::Context;
use crate::frames::{Force, Frame};
use crate::rulesets::{Tag, rulesets};
use crate::shape;
use crate::tokens::{Kind, Token, quote};

/// With this many unknown words, a clause that gives no order is a description. "Is" counts three.
const LONGEST_FRAGMENT: usize = 5;

pub enum Doubt {
    /// It compiles, as a recommendation.
    Slight,
    Stops(Stop),
}

pub fn about(
    rule: &Rule,
    index: usize,
    frames: &[Frame],
    accounts: &[Account],
    context: &Context,
) -> Option<Doubt> {
    let (draft, frame) = (&rule.draft, &frames[index]);
    let stop = |words: String, cause: Cause| {
        Some(Doubt::Stops(Stop {
            words,
            cause,
            span: None,
        }))
    };
    // "Never `a` + `b`" forbids the two together, and neither by itself.
    let is_sum = |three: &&[Token]| three[0].is_code() && three[1].is("+") && three[2].is_code();
    if let Some(sum) = frame
        .tokens
        .windows(3)
        .find(is_sum)
        .filter(|_| frame.force == Force::Forbid)
    {
        return stop(quote(sum), Cause::Unknown);
    }
    if let Some(words) = misplaced_code(draft, frame) {
        return stop(quote(words), Cause::Unknown);
    }
    if let Some(words) = description_before(index, frames, accounts).filter(|_| !rule.names_topic) {
        return stop(quote(words), Cause::Unknown);
    }
    let is_about_prose = draft.variants.iter().any(|variant| {
        variant
            .languages
            .iter()
            .any(|language| language == "markdown")
    });
    if is_about_prose && context.posts && !context.commit {
        return stop(quote(&context.topic), Cause::Section);
    }
    if let Some(words) = unstated_subject(rule, frame, frames, accounts, context) {
        return stop(quote(words), Cause::Unknown);
    }
    if draft.certainty == Certainty::Known {
        return None;
    }
    // With no verb of its own, it is about whatever the clause before it is about.
    let leans = frame.nominal && index > 0;
    let illustrates = |other: &Frame| {
        !rulesets()
            .lexicon
            .illustrations
            .scan(&other.tokens)
            .is_empty()
            && other.force != Force::Forbid
    };
    let shown = frames[..index]
        .iter()
        .find(|other| illustrates(other))
        .map(|other| &other.tokens)
        .or(Some(&context.topic)
            .filter(|topic| !rulesets().lexicon.illustrations.scan(topic).is_empty()));
    let is_sample = frame.nominal && context.topic.iter().any(|word| word.key == "exampl");
    if let Some(words) = shown.filter(|_| leans || frame.inherited || is_sample) {
        return stop(quote(words), Cause::Illustration);
    }
    let is_title = |frame: &Frame| frame.is_label && !frame.tokens.iter().any(Token::is_code);
    let is_unread = |&other: &usize| !accounts[other].is_plain && !is_title(&frames[other]);
    if let Some(host) = (0..index)
        .find(is_unread)
        .filter(|_| leans && draft.certainty != Certainty::Distinct)
    {
        return stop(quote(&frames[host].tokens), Cause::Unknown);
    }
    if let Some(words) = special_case(draft, index, frames, accounts) {
        return stop(quote(words), Cause::Unknown);
    }
    // A replacement with a name of its own, or a place, shows that the word is meant as code.
    let has_own_name = |token: &Token| {
        token.is_code()
            && (token.text.contains(['_', '.', ':'])
                || token.text.chars().skip(1).any(char::is_uppercase))
    };
    let is_replaced = frame
        .alternative
        .is_some_and(|other| frames[other].tokens.iter().any(has_own_name));
    // "Add finalizers through `a`, never `b.Update`" may be about finalizers alone.
    if leans
        && (0..index).any(|other| is_unread(&other))
        && context.special_topic.is_some()
        && draft.is_about_code()
    {
        return Some(Doubt::Slight);
    }
    match context.special_topic.as_ref().filter(|_| !is_replaced) {
        Some(topic) if draft.certainty == Certainty::Common && !frame.firm => {
            stop(topic.clone(), Cause::Section)
        }
        Some(_) if draft.certainty == Certainty::Common => Some(Doubt::Slight),
        _ => None,
    }
}

/// Words which show that the rule is about one thing, which it does not name.
fn unstated_subject<'a>(
    rule: &Rule,
    frame: &'a Frame,
    frames: &'a [Frame],
    accounts: &[Account],
    context: &Context,
) -> Option<&'a [Token]> {
    let lexicon = &rulesets().lexicon;
    // "Never imports `a`" is said of whatever the list describes.
    let is_third_person = |verb: &Token| {
        let base = verb.text.strip_suffix('s').unwrap_or_default();
        lexicon.is_imperative(&Token::new(Kind::Word, base, 0..0))
    };
    let has_subject = frame.pivot > 0
        || !rule.bounds.places.is_empty()
        || context.places.iter().any(|it| !it.paths.is_empty());
    if frame.force == Force::Forbid
        && !frame.nominal
        && !has_subject
        && is_third_person(frame.tokens.first()?)
    {
        return Some(&frame.tokens[..1]);
    }
    // "Never read the vault (no `cat`)" is about the vault.
    let is_unread_ban = |&host: &usize| {
        frames[host].force == Force::Forbid
            && accounts[host]
                .rules
                .iter()
                .all(|it| it.bounds.stop.is_some())
            && frames[host].span.end < frame.span.start
    };
    let is_program =
        rule.draft.is_about_commands() && !frame.tokens.iter().any(|it| it.text.contains(' '));
    if let Some(host) = frame
        .shares
        .iter()
        .copied()
        .find(is_unread_ban)
        .filter(|_| is_program && frame.nominal && !frame.inherited)
    {
        return Some(&frames[host].tokens);
    }
    // "Stores: camelCase files" is about the files of stores.
    if rule.draft.id == "file-names"
        && !rule.names_topic
        && !frame.title.is_empty()
        && context.special_topic.is_some()
        && rulesets().subjects.find(&frame.title, |_| true).is_empty()
    {
        return Some(&frame.title);
    }
    // "Test it against the real server, not mocks" is about that test.
    let host = frame
        .alternative
        .filter(|_| frame.nominal && frame.shares.contains(&frame.alternative.unwrap_or(0)))?;
    let is_unread = accounts[host].has_unknown_verb && accounts[host].rules.is_empty();
    let is_everyday =
        rule.draft.certainty == Certainty::Known && !frame.tokens.iter().any(Token::is_code);
    (is_unread && is_everyday && context.special_topic.is_some() && rule.draft.is_about_code())
        .then_some(&frames[host].tokens)
}

/// Code that is the verb of a ban ("never `send` a draft") or is called something ("`a` is `b`").
fn misplaced_code<'a>(draft: &Draft, frame: &'a Frame) -> Option<&'a [Token]> {
    let is_misplaced = |words: &&[Token]| match words {
        [code, next, last] if code.is_literal() && !next.is_code() => {
            ["a", "an", "the", "them"].contains(&next.text.as_str())
                || next.text == "is" && last.is_code()
        }
        _ => false,
    };
    let is_shaped = frame.force == Force::Forbid && draft.certainty != Certainty::Known;
    (frame.tokens.windows(3).find(is_misplaced)).filter(|_| is_shaped)
}

/// After an account of how something works, "…, never X" goes on with that account.
fn description_before<'a>(
    index: usize,
    frames: &'a [Frame],
    accounts: &[Account],
) -> Option<&'a [Token]> {
    let frame = &frames[index];
    let is_bare =
        frame.nominal || frame.tokens.first().is_some_and(Token::is_code) && frame.pivot == 0;
    let has_no_verb = frame.force == Force::Forbid && is_bare || frame.force == Force::Neutral;
    let describes = |(other, account): &(&Frame, &Account)| {
        let tags = tags_by_token(&other.tokens);
        let is_unknown =
            |(token, tag): &(&Token, &Option<Tag>)| tag.is_none() && token.kind == Kind::Word;
        let unknown = other.tokens.iter().zip(&tags).filter(is_unknown).count();
        let is_clause = tags.contains(&Some(Tag::Passive));
        let unknown =
            unknown + usize::from(other.tokens.first().is_some_and(|first| first.key == "th"));
        other.force == Force::Neutral
            && account.rules.is_empty()
            && unknown + usize::from(is_clause) * 3 >= LONGEST_FRAGMENT
    };
    let since_order = (frames[..index].iter().zip(accounts).rev())
        .take_while(|(other, _)| other.force != Force::Require || other.inherited);
    let (found, _) = { since_order }.find(describes)?;
    has_no_verb.then_some(&found.tokens)
}

/// Words which show that the ban is for one case, and not for all code.
fn special_case<'a>(
    draft: &Draft,
    index: usize,
    frames: &'a [Frame],
    accounts: &[Account],
) -> Option<&'a [Token]> {
    let frame = &frames[index];
    let other = frame.alternative?;
    let wanted = &frames[other].tokens;
    if other > index {
        // "Replace `a` with `b` and add a suffix" is a step of a recipe.
        let goes_on =
            |pair: &[Token]| pair[0].key == "and" && rulesets().lexicon.is_imperative(&pair[1]);
        let is_recipe = wanted.windows(2).any(goes_on) || !wanted.iter().any(Token::is_code);
        return (frames[other].force == Force::Neutral && is_recipe).then_some(wanted);
    }
    if !frame.nominal {
        return None;
    }
    // "`errors.Is` instead of `!=`" is about errors, and the concept has said so.
    let is_concept = |rule: &Rule| rule.draft.certainty == Certainty::Known;
    let is_name = |token: &Token| token.is_code() && token.text.contains(char::is_alphanumeric);
    let bans_operators = draft.certainty == Certainty::Common && !frame.tokens.iter().any(is_name);
    if bans_operators && accounts[other].rules.iter().any(is_concept) {
        return Some(wanted);
    }
    // "Never put `a` in lists: use `a.id`, not `a.state`" is still about those lists.
    let is_narrow_ban = |&at: &usize| {
        frames[at].force == Force::Forbid && accounts[at].shared.bounds.stop.is_some()
    };
    if let Some(ban) = (0..other).find(is_narrow_ban) {
        return Some(&frames[ban].tokens);
    }
    // "`size`: `long`, not `int`" is about `size`, and "drop it so, not by `pop()`" about dropping.
    let is_of_one_name =
        matches!(frame.label.as_slice(), [name] if name.is_code() && !shape::is_path(&name.text));
    let gives_means = frame.tokens.first().is_some_and(|first| first.key == "by");
    match () {
        () if draft.certainty == Certainty::Distinct => None,
        () if is_of_one_name => Some(&frame.label),
        () => gives_means.then_some(wanted),
    }
}
