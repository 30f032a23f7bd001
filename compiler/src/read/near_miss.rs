//! Says why a rule did not compile, with a wording that has been tried and does.

use super::Reader;
use super::sentence::{Entry, Stopped};
use crate::context::Context;
use crate::frames::Force;
use crate::resolve::{Cause, Stop};
use crate::rulesets::{Tag, rulesets};
use crate::tokens::{Kind, tokenize};
use crate::{NearMiss, Rewrite};

/// A title says too little of a longer sentence to stand for it.
const MOST_TOKENS_RESTATED: usize = 20;
/// More unknown words than these are another subject, not a turn of phrase.
const MOST_WORDS_DROPPED: usize = 2;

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
        Cause::NoPlace => "a check of this kind cannot be limited so, or could never fire there",
        Cause::Illustration => "the code reads as an illustration, not as a ban on that very code",
        Cause::Example => "the check would flag code that is given as good",
    };
    let stopped_by = if words.is_empty() {
        entry.text.clone()
    } else {
        as_written(entry, &stopped.stop).to_owned()
    };
    Some(NearMiss {
        stopped_by,
        reason: reason.to_owned(),
        rewrite: rewrite(entry, stopped, reader),
    })
}

/// The stopping words with the author's own hyphens, so that they can be searched for.
fn as_written<'a>(entry: &'a Entry, stop: &'a Stop) -> &'a str {
    let written = stop.span.clone().and_then(|span| entry.text.get(span));
    written
        .filter(|text| text.replace('-', " ") == stop.words.replace('-', " "))
        .unwrap_or(&stop.words)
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
    // Less its condition, "use X only when…" would ban the very thing that it allows.
    let tags = rulesets().lexicon.tags(&entry.tokens);
    if *cause != Cause::Section && tags.iter().any(|(tag, _)| *tag == Tag::Only) {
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
        .chain(restated(entry, stopped))
        .find(compiles)?;
    Some(Rewrite {
        text,
        changes_meaning: Some(change(*cause, as_written(entry, &stopped.stop))),
    })
}

/// The check's title, where that is surely the author's rule less the stopping words.
fn restated(entry: &Entry, stopped: &Stopped) -> Option<String> {
    let Stop { words, cause, .. } = &stopped.stop;
    // An unknown word can turn a demand round ("names drop the prefix"); a ban it only narrows.
    let is_ban =
        stopped.id.starts_with("no-") && entry.frames.iter().any(|it| it.force == Force::Forbid);
    let is_safe = *cause != Cause::Unknown
        || is_ban && words.split_whitespace().count() <= MOST_WORDS_DROPPED;
    (is_safe && entry.tokens.len() <= MOST_TOKENS_RESTATED).then(|| format!("{}.", stopped.title))
}

fn change(cause: Cause, words: &str) -> String {
    match cause {
        Cause::Section => format!(
            "moved out from under \"{words}\", it applies everywhere; name a folder to limit it"
        ),
        Cause::Hedge => format!(
            "without \"{words}\" it holds every time; suppress the rare exception in a comment"
        ),
        Cause::Exception => {
            format!("it no longer spares \"{words}\"; suppress each such case in a comment")
        }
        Cause::Condition => {
            format!("it holds always, not only \"{words}\"; name a folder to limit it")
        }
        _ => format!(
            "\"{words}\" no longer limits it, so it holds for all the code; name a folder to limit it"
        ),
    }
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
    // An aside just after the phrase is about that phrase.
    let aside = after.strip_prefix(" (").and_then(|it| it.split_once(')'));
    let after = aside
        .filter(|(inside, _)| !inside.contains('('))
        .map_or(after, |(_, rest)| rest);
    let text = format!("{before}{after}").replace(" ()", "");
    let mut rest = text.trim_start_matches([',', ' ']).chars();
    Some(format!("{}{}", rest.next()?.to_uppercase(), rest.as_str()))
}
