//! Decides whether a ban that rests on shape alone is surely meant for all the code in its scope.
//!
//! "`isReady`, not `flag`" has the grammar of a ban on `flag`. What tells it from one is how
//! ordinary the name is, and how much of the sentence around it was understood.

use super::accounting::{Account, Rule};
use super::draft::Certainty;
use super::{Cause, Draft, Stop};
use crate::context::Context;
use crate::frames::{Force, Frame};
use crate::rulesets::rulesets;
use crate::shape;
use crate::tokens::{Token, quote};

pub enum Doubt {
    /// It compiles, as a recommendation.
    Slight,
    Stops(Stop),
}

pub fn about(
    draft: &Draft,
    index: usize,
    frames: &[Frame],
    accounts: &[Account],
    context: &Context,
) -> Option<Doubt> {
    let frame = &frames[index];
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
    let is_about_prose = draft.variants.iter().any(|variant| {
        variant
            .languages
            .iter()
            .any(|language| language == "markdown")
    });
    if is_about_prose && !rulesets().lexicon.posts.scan(&context.topic).is_empty() {
        return stop(quote(&context.topic), Cause::Section);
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
    if let Some(words) = shown.filter(|_| leans || frame.inherited) {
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
    match context.special_topic.as_ref().filter(|_| !is_replaced) {
        Some(topic) if draft.certainty == Certainty::Common && !frame.firm => {
            stop(topic.clone(), Cause::Section)
        }
        Some(_) if draft.certainty == Certainty::Common => Some(Doubt::Slight),
        _ => None,
    }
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
        return (frames[other].force == Force::Neutral && wanted.windows(2).any(goes_on))
            .then_some(wanted);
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
