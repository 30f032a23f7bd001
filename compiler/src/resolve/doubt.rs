//! Decides whether a ban that rests on shape alone is surely meant for all the code in its scope.
//!
//! "`isReady`, not `flag`" has the grammar of a ban on `flag`. What tells it from one is how
//! ordinary the name is, and how much of the sentence around it was understood.

use super::accounting::Account;
use super::draft::Certainty;
use super::{Cause, Draft, Stop};
use crate::context::Context;
use crate::frames::{Force, Frame};
use crate::rulesets::rulesets;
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
