//! The roles that the lexer alone answers, in every language.

use super::{Item, Search};
use crate::checkset::{Matcher, Role};
use crate::lexer::{Piece, PieceKind, Token};
use crate::span::Span;

impl<'f> Search<'f> {
    /// The candidates with a role, or `None` if the lexer does not know that role.
    pub(super) fn lexical(&self, role: Role, matcher: &Matcher) -> Option<Vec<Item<'f>>> {
        let file = self.file;
        let item = |span: Span, name: &'f str| Item::new(span, Some(role), name);
        let pieces = || file.lexed().pieces().iter();
        Some(match role {
            Role::File => vec![item(file.whole(), file.path)],
            Role::Line => {
                let lines = (0..file.lines().count()).map(|index| file.lines().span(index));
                lines.map(|line| item(line, line.of(file.text))).collect()
            }
            Role::Comment => {
                let start = file.preamble_end();
                let comments =
                    pieces().filter(|piece| piece.is_comment() && piece.span.start >= start);
                comments
                    .map(|piece| item(piece.span, comment_text(piece, file.text)))
                    .collect()
            }
            Role::String => pieces()
                .filter_map(|piece| string(piece, file.text))
                .collect(),
            Role::Identifier => {
                let words = self.words_that_may_end(&matcher.name).into_iter();
                let names =
                    words.filter(|word| !word.text.starts_with(|c: char| c.is_ascii_digit()));
                names.map(|word| item(word.span, word.text)).collect()
            }
            _ => return None,
        })
    }

    /// The words in code, or at least those that the given names could end with.
    pub(super) fn words_that_may_end(&self, names: &[String]) -> Vec<Token<'f>> {
        let file = self.file;
        let endings: Option<Vec<&str>> = names
            .iter()
            .map(|name| super::names::last_word(name))
            .collect();
        let Some(endings) =
            endings.filter(|endings| !endings.is_empty() && !self.context.exhaustive)
        else {
            return file.lexed().tokens().filter(Token::is_word).collect();
        };
        let places = endings.into_iter().flat_map(|ending| file.words(ending));
        let tokens = places.filter_map(|place| file.lexed().word_ending_at(place.end));
        let mut words: Vec<Token> = tokens.collect();
        words.sort_by_key(|word| word.span.start);
        words.dedup();
        words
    }

    pub(super) fn is_doc_comment(&self, span: Span) -> bool {
        let source = span.of(self.file.text);
        let opens_with = |opener: &&str| {
            source
                .strip_prefix(opener)
                .is_some_and(|rest| !rest.starts_with(['/', '*']))
        };
        self.file.lexed().piece_at(span.start).is_some_and(|piece| {
            piece.kind == PieceKind::Docstring
                || piece.is_comment() && self.file.syntax.doc_comments.iter().any(opens_with)
        })
    }
}

/// Less the rest of a marker such as `///`, `//!` or `/**`, too.
fn comment_text<'t>(piece: &Piece, text: &'t str) -> &'t str {
    let marker = Span::new(piece.span.start, piece.content.start).of(text);
    let repeats_marker =
        |c: char| piece.kind == PieceKind::Comment && (marker.contains(c) || c == '!');
    piece
        .content
        .of(text)
        .trim_start_matches(repeats_marker)
        .trim()
}

fn string<'t>(piece: &Piece, text: &'t str) -> Option<Item<'t>> {
    let PieceKind::String { end, content_end } = piece.kind else {
        return None;
    };
    let content = Span::new(piece.content.start, content_end).of(text);
    Some(Item::new(
        Span::new(piece.span.start, end),
        Some(Role::String),
        content,
    ))
}
