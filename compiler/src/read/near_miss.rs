//! Says why a rule did not compile, with a wording that has been tried and does.

use super::Reader;
use super::sentence::{Entry, Stopped};
use crate::context::Context;
use crate::frames::Force;
use crate::resolve::{Cause, Stop};
use crate::rulesets::{Tag, rulesets};
use crate::tokens::{Kind, tokenize};
use crate::{NearMiss, Rewrite};

pub fn of(entry: &Entry, reader: &Reader<'_>) -> Option<NearMiss> {
    let Some(stopped) = entry.stopped.iter().find(|stopped| stopped.ordered) else {
        return unread_code(entry);
    };
    let Stop { words, cause, .. } = &stopped.stop;
    let reason = match cause {
        Cause::Unknown => "these words may narrow the rule, and no check can follow them",
        Cause::Condition => "no check can tell when this holds",
        Cause::Hedge => "this leaves the rule to judgment",
        Cause::Exception => "no check can tell this exception from a violation",
        Cause::Section => {
            "the rule stands under these words, which limit it to code that no check can pick out"
        }
        Cause::NoPlace if words.is_empty() => "it does not say which files it is about",
        Cause::NoPlace => "a check of this kind cannot be limited so",
        Cause::Illustration => "the code reads as an illustration, not as a ban on that very code",
        Cause::Example => "the check would flag code that is given as good",
    };
    let stopped_by = if words.is_empty() {
        entry.text.clone()
    } else {
        words.clone()
    };
    Some(NearMiss {
        stopped_by,
        reason: reason.to_owned(),
        rewrite: rewrite(entry, stopped, reader),
    })
}

/// A ban on code whose shape says nothing.
fn unread_code(entry: &Entry) -> Option<NearMiss> {
    let bans = entry
        .frames
        .iter()
        .filter(|frame| frame.force == Force::Forbid && !frame.is_label);
    let code = bans
        .flat_map(|frame| frame.tokens[frame.pivot..].iter().take(2))
        .find(|token| token.kind == Kind::Code)?;
    let reason =
        "its shape does not say whether it is a call, a type, an import, a command or a path"
            .to_owned();
    Some(NearMiss {
        stopped_by: format!("`{}`", code.text),
        reason,
        rewrite: None,
    })
}

fn rewrite(entry: &Entry, stopped: &Stopped, reader: &Reader<'_>) -> Option<Rewrite> {
    let Stop { words, cause, .. } = &stopped.stop;
    if matches!(cause, Cause::Example | Cause::Illustration) || words.is_empty() {
        return None;
    }
    let compiles = |text: &String| {
        let context = Context {
            narrowed_by: None,
            lead: None,
            ..entry.context.clone()
        };
        let mut tried = Entry::new(
            entry.block,
            entry.source.clone(),
            text.clone(),
            tokenize(text),
            context,
        );
        tried.read(reader, None);
        tried.stopped.is_empty() && tried.rules.iter().any(|rule| rule.id == stopped.id)
    };
    let text = without(entry, &stopped.stop)
        .into_iter()
        .chain([format!("{}.", stopped.title)])
        .find(compiles)?;
    let change = match cause {
        Cause::Section => format!(
            "moved out from under \"{words}\", it applies everywhere; name a folder to limit it"
        ),
        Cause::Hedge => format!(
            "without \"{words}\" it holds every time; suppress the rare exception in a comment"
        ),
        Cause::Exception => "it has no exception; suppress each one in a comment".to_owned(),
        _ => format!(
            "without \"{words}\" it says something broader, or something else; use it only if you mean that"
        ),
    };
    Some(Rewrite {
        text,
        changes_meaning: Some(change),
    })
}

/// The sentence less a whole phrase. Cutting loose words out would leave broken English.
fn without(entry: &Entry, stop: &Stop) -> Option<String> {
    let found = || {
        entry
            .text
            .find(&stop.words)
            .map(|at| at..at + stop.words.len())
    };
    let span = stop.span.clone().or_else(found)?;
    let tags = rulesets().lexicon.tags(&entry.tokens);
    let opens = |(tag, phrase): &&(Tag, std::ops::Range<usize>)| {
        let is_at = |index: usize| {
            entry
                .tokens
                .get(index)
                .is_some_and(|token| token.span.start == span.start)
        };
        matches!(
            tag,
            Tag::Preposition | Tag::Link | Tag::Condition | Tag::Hedge
        ) && is_at(phrase.start)
            || *tag == Tag::Except && is_at(phrase.end)
    };
    let start = entry.tokens[tags.iter().find(opens)?.1.start].span.start;
    let (before, after) = (
        entry.text.get(..start)?.trim_end_matches([' ', ',']),
        entry.text.get(span.end..)?,
    );
    let text = format!("{before}{after}").replace(" ()", "");
    let mut rest = text.trim_start_matches([',', ' ']).chars();
    Some(format!("{}{}", rest.next()?.to_uppercase(), rest.as_str()))
}
