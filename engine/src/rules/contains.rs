//! `file-contains` checks.

use super::Breach;
use crate::checkset::{ContainsRule, Matcher, Position, Role};
use crate::file::File;
use crate::matching::{Answer, Depth, Search};
use crate::span::Span;

/// An empty file, such as a package's `__init__.py`, breaks no such rule.
pub(crate) fn breach(rule: &ContainsRule, search: &Search) -> Answer<Option<Breach>> {
    let file = search.file;
    if file.text.trim().is_empty() {
        return Ok(None);
    }
    let matches = match rule.require.yields() {
        true => search.select(&rule.require)?,
        false => search.select(&Matcher {
            role: vec![Role::File],
            all: vec![rule.require.clone()],
            ..Matcher::default()
        })?,
    };
    // What is asked for may be in the part that could not be parsed.
    if rule.require.depth() == Depth::Tree && file.is_parsed_in_part() {
        return Ok(None);
    }
    let detail = match rule.at {
        _ if matches.is_empty() => None,
        Position::Start if !is_at_start(matches[0].span, file) => {
            Some("it is there, but not at the start")
        }
        Position::End
            if !is_at_end(
                matches.iter().map(|item| item.span.end).max().unwrap_or(0),
                file,
            ) =>
        {
            Some("it is there, but not at the end")
        }
        _ => return Ok(None),
    };
    Ok(Some(Breach {
        detail: detail.map(str::to_owned),
        ..Breach::default()
    }))
}

/// A match may start within the first token, as `use strict` does within its quotes.
fn is_at_start(span: Span, file: &File) -> bool {
    file.lexed()
        .token_after(file.preamble_end())
        .is_none_or(|first| span.start < first.span.end)
}

fn is_at_end(end: usize, file: &File) -> bool {
    let lexed = file.lexed();
    let last = lexed.token_before(file.text.len());
    let last = last.and_then(|token| {
        if token.is(";") {
            lexed.previous(token)
        } else {
            Some(token)
        }
    });
    last.is_none_or(|last| end > last.span.start)
}
