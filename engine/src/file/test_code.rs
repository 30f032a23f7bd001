//! The items of a Rust file that only tests compile, found from tokens so that no tree is needed.

use super::File;
use crate::lexer::{Lexed, Token};
use crate::span::Span;
use crate::tree::TEST_ATTRIBUTES;

/// Words that open an item, which unlike a field or an arm does not end at a comma.
const ITEM_WORDS: &[&str] = &[
    "fn", "impl", "struct", "enum", "trait", "type", "const", "static", "let",
];

/// In order, and apart.
pub(super) fn spans(file: &File) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    if file.language_name() != "rust" {
        return spans;
    }
    for start in file.occurrences("#") {
        if spans.last().is_none_or(|last| last.end <= start) {
            spans.extend(test_item(file.lexed(), start));
        }
    }
    spans
}

fn test_item(lexed: &Lexed, start: usize) -> Option<Span> {
    let after_hash = lexed.next(lexed.token_at(start)?)?;
    let is_inner = after_hash.is("!");
    let open = if is_inner {
        lexed.next(after_hash)?
    } else {
        after_hash
    };
    if !open.is("[") || !marks_a_test(lexed, open) {
        return None;
    }
    let brackets = lexed.brackets();
    let end = match is_inner {
        true => brackets
            .around(start)
            .and_then(|open| brackets.close_of(open)),
        false => item_end(lexed, lexed.end_of_group(open)?),
    };
    Some(Span::new(start, end.unwrap_or(lexed.text.len())))
}

fn marks_a_test(lexed: &Lexed, open: Token) -> bool {
    let mut tokens = std::iter::successors(lexed.next(open), |&token| lexed.next(token));
    let path = tokens
        .by_ref()
        .take_while(|token| token.is_word() || token.is("::"));
    let Some(name) = path.last() else {
        return false;
    };
    if !name.is("cfg") {
        return name.is_any(&TEST_ATTRIBUTES);
    }
    match tokens.next() {
        Some(first) if first.is("all") => tokens.next().is_some_and(|open| lists_test(lexed, open)),
        first => first.is_some_and(|first| first.is("test")),
    }
}

fn lists_test(lexed: &Lexed, open: Token) -> bool {
    let siblings = std::iter::successors(lexed.next(open), |&token| {
        lexed.token_after(lexed.end_of_group(token)?)
    });
    siblings
        .take_while(|token| !token.closes())
        .any(|token| token.is("test"))
}

fn item_end(lexed: &Lexed, mut offset: usize) -> Option<usize> {
    let mut ends_at_comma = true;
    loop {
        let token = lexed.token_after(offset)?;
        offset = lexed.end_of_group(token)?;
        ends_at_comma &= !token.is_any(ITEM_WORDS);
        if token.is_any(&["{", ";"]) || token.closes() || ends_at_comma && token.is(",") {
            return Some(offset);
        }
    }
}
