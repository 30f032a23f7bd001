//! The files that an instruction file pulls in: `@path`, and Kiro's `#[[file:path]]`.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};

use super::catalog;
use crate::diagnostic::LineIndex;

#[derive(Debug, PartialEq)]
pub struct Import {
    pub target: String,
    pub line: u32,
}

/// What reads as an import of prose. `@scope/package` does too, but names no file.
pub fn find(text: &str, body_start: usize) -> Vec<Import> {
    let body = text.get(body_start..).unwrap_or_default();
    let mut found: Vec<_> = mentions(body).chain(kiro_mentions(body)).collect();
    found.retain(|(_, target)| !target.is_empty() && catalog::is_prose(target) != Some(false));
    if found.is_empty() {
        return Vec::new();
    }
    let (inert, lines) = (inert_ranges(body), LineIndex::new(text));
    let is_live = |at: usize| {
        let next = inert.partition_point(|range| range.end <= at);
        !inert.get(next).is_some_and(|range| range.contains(&at))
    };
    let live = found.into_iter().filter(|(at, _)| is_live(*at));
    live.map(|(at, target)| Import {
        target,
        line: lines.line(body_start + at),
    })
    .collect()
}

fn mentions(body: &str) -> impl Iterator<Item = (usize, String)> {
    let opens = |letter: char| letter.is_whitespace() || "([*\"'>|".contains(letter);
    let starts = body.match_indices('@').map(|(at, _)| at);
    starts
        .filter(move |at| body[..*at].chars().next_back().is_none_or(opens))
        .map(|at| (at, path_at_start(&body[at + 1..])))
}

fn path_at_start(text: &str) -> String {
    let mut path = String::new();
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' if letters.next_if_eq(&' ').is_some() => path.push(' '),
            _ if letter.is_whitespace() || "#()[]*\"'`<>|,;，。".contains(letter) => break,
            _ => path.push(letter),
        }
    }
    path.trim_end_matches(['.', ':', '!', '?']).to_owned()
}

fn kiro_mentions(body: &str) -> impl Iterator<Item = (usize, String)> {
    body.match_indices("#[[file:")
        .map(|(at, opening)| (at, path_at_start(&body[at + opening.len()..])))
}

/// Code and HTML comments, in order.
fn inert_ranges(body: &str) -> Vec<Range<usize>> {
    let events = Parser::new(body).into_offset_iter();
    let inert = events.filter(|(event, range)| match event {
        Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => true,
        Event::InlineHtml(_) | Event::Start(Tag::HtmlBlock) => {
            body[range.clone()].trim_start().starts_with("<!--")
        }
        _ => false,
    });
    inert.map(|(_, range)| range).collect()
}

/// The path that `target` names from `folder`, unless it leaves the repository.
pub fn resolve(folder: &str, target: &str) -> Option<String> {
    if target.starts_with(['/', '~']) || target.contains(':') {
        return None;
    }
    let mut names = Vec::new();
    for name in folder.split('/').chain(target.split(['/', '\\'])) {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()?),
            _ => names.push(name),
        }
    }
    Some(names.join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_live_mentions_of_prose_are_imports() {
        let text = "See @docs/a_b.md, (@My\\ Notes.md#top) and #[[file:k.md]].\n\
            Mail me@example.md about `@span.md` or @package.json.\n\n\
            ```\n@fence.md\n```\n\n<!-- @comment.md -->\n\n@README\n";
        let found: Vec<_> = find(text, 0)
            .into_iter()
            .map(|it| (it.target, it.line))
            .collect();
        let expected = [
            ("docs/a_b.md", 1),
            ("My Notes.md", 1),
            ("README", 10),
            ("k.md", 1),
        ];
        assert_eq!(
            found,
            expected.map(|(target, line)| (target.to_owned(), line))
        );
    }

    #[test]
    fn a_path_cannot_leave_the_repository() {
        assert_eq!(resolve("a/b", "../c.md").as_deref(), Some("a/c.md"));
        for target in ["../../c.md", "/c.md", "~/c.md", "C:\\c.md"] {
            assert_eq!(resolve("a", target), None);
        }
    }
}
