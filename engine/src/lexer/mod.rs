//! One lexer for every language, driven by its [`Syntax`].
//!
//! A first pass jumps from mark to mark and records only what is *not* code. Tokens are then read on
//! demand, forwards or backwards from any offset, so a check pays only for those around its hits.

mod brackets;
mod jsx;
mod oddities;
mod scan;
mod tokens;

use std::cell::OnceCell;

use crate::checkset::Region;
use crate::language::syntax::Syntax;
use crate::span::Span;
use brackets::Brackets;
pub(crate) use tokens::{Token, TokenKind};

/// A stretch of a file that is not code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub kind: PieceKind,
    pub span: Span,
    /// The span less its marks.
    pub content: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PieceKind {
    Comment,
    Docstring,
    /// A string, up to the first code within it. `end` and `content_end` are those of all of it.
    String {
        end: usize,
        content_end: usize,
    },
    /// A part of a string that follows code within it.
    StringRest,
    /// Other text: a character, a regex literal, the words between tags.
    Text,
}

impl Piece {
    pub fn is_comment(&self) -> bool {
        matches!(self.kind, PieceKind::Comment | PieceKind::Docstring)
    }
}

/// A text with its comments and strings told from its code. Any text can be lexed, and none
/// is until something is asked of it.
pub(crate) struct Lexed<'t> {
    pub text: &'t str,
    pub syntax: &'static Syntax,
    pieces: OnceCell<Vec<Piece>>,
    brackets: OnceCell<Brackets>,
}

impl<'t> Lexed<'t> {
    pub fn new(text: &'t str, syntax: &'static Syntax) -> Self {
        Self {
            text,
            syntax,
            pieces: OnceCell::new(),
            brackets: OnceCell::new(),
        }
    }

    /// In order, and apart.
    pub fn pieces(&self) -> &[Piece] {
        self.pieces
            .get_or_init(|| scan::pieces(self.text, self.syntax))
    }

    /// The piece that holds an offset, or else the next.
    fn piece_from(&self, offset: usize) -> Option<&Piece> {
        self.pieces().get(
            self.pieces()
                .partition_point(|piece| piece.span.end <= offset),
        )
    }

    pub fn piece_at(&self, offset: usize) -> Option<&Piece> {
        self.piece_from(offset)
            .filter(|piece| piece.span.start <= offset)
    }

    /// The pieces that start within a span.
    pub fn pieces_in(&self, span: Span) -> &[Piece] {
        let from = |offset| {
            self.pieces()
                .partition_point(|piece| piece.span.start < offset)
        };
        &self.pieces()[from(span.start)..from(span.end)]
    }

    pub fn is_comment(&self, offset: usize) -> bool {
        self.piece_at(offset).is_some_and(Piece::is_comment)
    }

    /// The region at an offset, and where it ends.
    pub fn region_at(&self, offset: usize) -> (Region, usize) {
        match self.piece_from(offset) {
            None => (Region::Code, self.text.len()),
            Some(piece) if offset < piece.span.start => (Region::Code, piece.span.start),
            Some(piece) if piece.is_comment() => (Region::Comments, piece.span.end),
            Some(piece) => (Region::Strings, piece.span.end),
        }
    }

    pub fn brackets(&self) -> &Brackets {
        self.brackets
            .get_or_init(|| Brackets::new(self.text, self.pieces()))
    }
}
