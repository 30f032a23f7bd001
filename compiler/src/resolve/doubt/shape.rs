//! Doubts about a ban that rests on the shape of its code alone.

use super::{Case, Doubt, Guard};
use crate::frames::Force;
use crate::resolve::Cause;
use crate::resolve::accounting::Rule;
use crate::resolve::draft::Certainty;
use crate::rulesets::rulesets;
use crate::shape;
use crate::tokens::Token;

pub const GUARDS: &[(Guard, Cause)] = &[
    (misplaced_code, Cause::Unknown),
    (illustration, Cause::Illustration),
    (unread_host, Cause::Unknown),
    (recipe, Cause::Unknown),
    (special_case, Cause::Unknown),
];

/// Code that is the verb of a ban ("never `send` a draft") or is called something ("`a` is `b`").
fn misplaced_code<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let is_misplaced = |words: &&[Token]| match words {
        [code, next, last] if code.is_literal() && !next.is_code() => {
            ["a", "an", "the", "them"].contains(&next.text.as_str())
                || next.text == "is" && last.is_code()
        }
        _ => false,
    };
    case.frame().tokens.windows(3).find(is_misplaced)
}

fn illustration<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let (frame, topic) = (case.frame(), &case.context.topic);
    let is_sample = frame.nominal && topic.iter().any(|word| word.key == "exampl");
    let earlier = case.frames[..case.index].iter();
    let mut titles = (earlier.filter(|other| other.force != Force::Forbid))
        .map(|other| other.tokens.as_slice())
        .chain([topic.as_slice()]);
    let shown = titles.find(|words| !rulesets().lexicon.illustrations.scan(words).is_empty());
    shown.filter(|_| frame.nominal && case.index > 0 || frame.inherited || is_sample)
}

/// With no verb of its own, it is about whatever the clause before it is about.
fn leans_on_unread<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let mut earlier = case.frames[..case.index].iter().zip(case.accounts);
    let (host, _) = earlier.find(|(other, account)| {
        let is_title = other.is_label && !other.tokens.iter().any(Token::is_code);
        !account.is_plain && !is_title
    })?;
    case.frame().nominal.then_some(&host.tokens)
}

fn unread_host<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    leans_on_unread(case).filter(|_| case.rule.draft.certainty != Certainty::Distinct)
}

/// "Replace `a` with `b` and add a suffix" and "replace `a` with your own" are steps of a recipe.
fn recipe<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let wanted = &case.frames[case.frame().alternative.filter(|&at| at > case.index)?];
    let goes_on =
        |pair: &[Token]| pair[0].key == "and" && rulesets().lexicon.is_imperative(&pair[1]);
    let is_step =
        wanted.tokens.windows(2).any(goes_on) || !wanted.tokens.iter().any(Token::is_code);
    (wanted.force == Force::Neutral && is_step).then_some(&wanted.tokens)
}

/// Words which show that the ban is for one case, and not for all code.
fn special_case<'a>(case: &Case<'a>) -> Option<&'a [Token]> {
    let (frame, certainty) = (case.frame(), case.rule.draft.certainty);
    let other = (frame.alternative).filter(|&at| at <= case.index && frame.nominal)?;
    let wanted = &case.frames[other];
    // "`errors.Is` instead of `!=`" is about errors, and the concept has said so.
    let is_concept = |rule: &Rule| rule.draft.certainty == Certainty::Known;
    let is_name = |token: &Token| token.is_code() && token.text.contains(char::is_alphanumeric);
    let bans_operators = !frame.tokens.iter().any(is_name);
    // "`options` over `args`" does not say for what.
    let is_motto = wanted.force == Force::Neutral && !frame.firm;
    if certainty == Certainty::Common
        && (is_motto || bans_operators && case.accounts[other].rules.iter().any(is_concept))
    {
        return Some(&wanted.tokens);
    }
    // So is "match errors with `errors.Is`, never `strings.Contains`".
    let names_a_task =
        matches!(&wanted.tokens[..], [verb, _, with, ..] if verb.key != "us" && with.key == "with");
    if names_a_task
        && case.rule.draft.is_about_code()
        && case.accounts[other].rules.iter().any(is_concept)
    {
        return Some(&wanted.tokens);
    }
    // "Never put `a` in lists: use `a.id`, not `a.state`" is still about those lists.
    let is_narrow_ban = |&at: &usize| {
        case.frames[at].force == Force::Forbid && case.accounts[at].shared.bounds.stop.is_some()
    };
    if let Some(ban) = (0..other).find(is_narrow_ban) {
        return Some(&case.frames[ban].tokens);
    }
    // "`size`: `long`, not `int`" is about `size`, and "drop it so, not by `pop()`" about dropping.
    let is_of_one_name =
        matches!(frame.label.as_slice(), [name] if name.is_code() && !shape::is_path(&name.text));
    let gives_means = frame.tokens.first().is_some_and(|first| first.key == "by");
    match () {
        () if certainty == Certainty::Distinct => None,
        () if is_of_one_name => Some(&frame.label),
        () => gives_means.then_some(&wanted.tokens),
    }
}

/// A title such as "Serialization" may be the whole scope of an everyday word.
pub fn under_special_topic(case: &Case<'_>) -> Option<Doubt> {
    let (frame, draft) = (case.frame(), &case.rule.draft);
    let topic = case.context.special_topic.as_ref()?;
    // "Add finalizers through `a`, never `b.Update`" may be about finalizers alone.
    if draft.is_about_code() && leans_on_unread(case).is_some() {
        return Some(Doubt::Slight);
    }
    // A replacement with a name of its own, or a place, shows that the word is meant as code.
    let has_own_name = |token: &Token| {
        token.is_code()
            && (token.text.contains(['_', '.', ':'])
                || token.text.chars().skip(1).any(char::is_uppercase))
    };
    let wanted = frame.alternative.map(|other| &case.frames[other].tokens);
    let is_replaced = wanted.is_some_and(|words| words.iter().any(has_own_name));
    match (
        draft.certainty == Certainty::Common && !is_replaced,
        frame.firm,
    ) {
        (true, true) => Some(Doubt::Slight),
        (true, false) => Some(Doubt::stops(topic.clone(), Cause::Section)),
        (false, _) => None,
    }
}
