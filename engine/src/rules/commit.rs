//! `commit` checks.

use super::{Breach, Place};
use crate::InvalidCheck;
use crate::checkset::{CommitPart, CommitRule};
use crate::regexes::{Alphabet, Anchors, Regexes};
use crate::span::Span;

/// How the messages that git writes itself open.
const WRITTEN_BY_GIT: &[&str] = &[
    "Merge branch ",
    "Merge branches ",
    "Merge remote-tracking branch ",
    "Merge pull request ",
    "Merge tag ",
    "Merge commit ",
    "Revert \"",
    "Reapply \"",
    "fixup! ",
    "squash! ",
    "amend! ",
];

pub(crate) fn breach(
    rule: &CommitRule,
    message: &str,
    regexes: &Regexes,
) -> Result<Option<Breach>, InvalidCheck> {
    let whole = trimmed(Span::new(0, message.len()), message);
    if is_written_by_git(whole.of(message)) || whole.start == whole.end {
        return Ok(None);
    }
    let span = part(rule.part, whole, message);
    let text = span.of(message);
    let at = |start: usize, end: usize| {
        let focus = Span::new(span.start + start, span.start + end);
        Breach {
            place: Some(Place { focus, span: focus }),
            ..Breach::default()
        }
    };
    if let Some(pattern) = &rule.require
        && !regexes.is_match(pattern, text)?
    {
        return Ok(Some(at(0, text.lines().next().map_or(0, str::len))));
    }
    if let Some(pattern) = &rule.forbid
        && let Some(found) = regexes
            .get(pattern, Anchors::Text, Alphabet::of(text))?
            .find(text)
    {
        return Ok(Some(at(found.start(), found.end())));
    }
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let width = line.trim_end().chars().count();
        // A link cannot be wrapped.
        let is_link = rule.part == CommitPart::Body && line.contains("://");
        if let Some(max) = rule
            .max_width
            .filter(|&max| width > max as usize && !is_link)
        {
            let detail = format!("{width} characters, over the limit of {max}");
            return Ok(Some(Breach {
                detail: Some(detail),
                ..at(start, start + line.trim_end().len())
            }));
        }
        start += line.len();
    }
    Ok(None)
}

fn is_written_by_git(message: &str) -> bool {
    let is_hash =
        |word: &str| word.len() == 40 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let merges_hash = message
        .strip_prefix("Merge ")
        .and_then(|rest| rest.split(' ').next())
        .is_some_and(is_hash);
    merges_hash
        || WRITTEN_BY_GIT
            .iter()
            .any(|opening| message.starts_with(opening))
}

fn trimmed(span: Span, message: &str) -> Span {
    let text = span.of(message);
    Span::new(
        span.end - text.trim_start().len(),
        span.start + text.trim_end().len(),
    )
}

fn part(part: CommitPart, whole: Span, message: &str) -> Span {
    let subject = whole.of(message).lines().next().unwrap_or_default();
    let subject_end = whole.start + subject.len();
    let span = match part {
        CommitPart::Message => whole,
        CommitPart::Subject => Span::new(whole.start, subject_end),
        CommitPart::Description => Span::new(whole.start + prefix_length(subject), subject_end),
        CommitPart::Body => Span::new(subject_end, whole.end),
    };
    trimmed(span, message)
}

/// The length of a prefix such as `fix(cli)!: ` or `[ABC-12] `, or of both.
fn prefix_length(subject: &str) -> usize {
    let after_tag = subject
        .strip_prefix('[')
        .and_then(|rest| rest.split_once("] "))
        .map_or(subject, |(_, rest)| rest);
    let is_prefix = |prefix: &str| !prefix.split('(').next().unwrap_or(prefix).contains(' ');
    let description = after_tag
        .split_once(": ")
        .filter(|(prefix, _)| is_prefix(prefix))
        .map_or(after_tag, |(_, rest)| rest);
    subject.len() - description.len()
}
