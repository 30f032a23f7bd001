//! Tokens, read from any offset in either direction. Comments and spaces are passed over.

use super::{Lexed, Piece, PieceKind};
use crate::language::syntax::Quirk;
use crate::span::Span;

/// Punctuation that is one token, longest first. `>>` is two, since it may close two generics.
const OPERATORS: &[&str] = &[
    "===", "!==", "...", "..=", "<<-", "<=>", "?->", ":::", "??=", "||=", "&&=", "==", "!=", "<=",
    ">=", "=>", "->", "<-", "::", ":=", "&&", "||", "??", "?.", "&.", "++", "--", "+=", "-=", "*=",
    "/=", "%=", "|=", "&=", "^=", "..", "**", "|>", "<<",
];

/// How far back the start of a run of punctuation is looked for.
const LONGEST_PUNCTUATION: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token<'t> {
    pub kind: TokenKind,
    pub span: Span,
    /// Of a string, its content.
    pub text: &'t str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A name, a keyword or a number.
    Word,
    Punctuation,
    /// One piece of a string or of other text. `end` is that of the whole string.
    Literal {
        end: usize,
    },
}

impl Token<'_> {
    /// Whether it is this word or this punctuation.
    pub fn is(&self, code: &str) -> bool {
        // Most tokens differ at once, which is quicker to see than to call for a comparison.
        self.text.bytes().next() == code.bytes().next() && self.text == code && !self.is_literal()
    }

    pub fn is_any(&self, codes: &[&str]) -> bool {
        codes.iter().any(|code| self.is(code))
    }

    pub fn is_word(&self) -> bool {
        self.kind == TokenKind::Word
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, TokenKind::Literal { .. })
    }

    pub fn opens(&self) -> bool {
        self.is_any(&["(", "[", "{"])
    }

    pub fn closes(&self) -> bool {
        self.is_any(&[")", "]", "}"])
    }
}

impl<'t> Lexed<'t> {
    /// The first token from an offset on. The offset is taken to be the edge of a token.
    pub fn token_after(&self, mut offset: usize) -> Option<Token<'t>> {
        let bytes = self.text.as_bytes();
        let mut pieces = self.pieces()[self
            .pieces()
            .partition_point(|piece| piece.span.end <= offset)..]
            .iter();
        loop {
            let piece = pieces.next();
            let code_end = piece.map_or(bytes.len(), |piece| piece.span.start);
            let code = bytes.get(offset..code_end).unwrap_or_default();
            if let Some(spaces) = (0..code.len()).find(|&at| !is_space(&code[at..])) {
                return Some(self.code_token(offset + spaces, code_end));
            }
            let piece = piece?;
            if !piece.is_comment() {
                return Some(self.literal_token(piece));
            }
            offset = piece.span.end;
        }
    }

    /// The last token that ends at or before an offset.
    pub fn token_before(&self, mut offset: usize) -> Option<Token<'t>> {
        let bytes = self.text.as_bytes();
        let mut pieces = self.pieces()[..self
            .pieces()
            .partition_point(|piece| piece.span.start < offset)]
            .iter();
        loop {
            let piece = pieces.next_back();
            let code_start = piece.map_or(0, |piece| piece.span.end);
            let last = (code_start..offset.min(bytes.len())).rfind(|&at| !is_space(&bytes[at..]));
            if let Some(last) = last {
                return Some(self.code_token_around(last, Span::new(code_start, offset)));
            }
            let piece = piece?;
            if !piece.is_comment() {
                return Some(self.literal_token(piece));
            }
            offset = piece.span.start;
        }
    }

    /// The word or punctuation that starts exactly at an offset.
    pub fn token_at(&self, offset: usize) -> Option<Token<'t>> {
        if offset > 0 && self.is_name_at(offset - 1) && self.is_name_at(offset) {
            return None;
        }
        self.token_around(offset)
            .filter(|token| token.span.start == offset)
    }

    /// The word whose last byte is just before an offset.
    pub fn word_ending_at(&self, offset: usize) -> Option<Token<'t>> {
        let last = offset.checked_sub(1).filter(|_| !self.is_name_at(offset))?;
        self.token_around(last).filter(Token::is_word)
    }

    fn is_name_at(&self, offset: usize) -> bool {
        self.text
            .as_bytes()
            .get(offset)
            .is_some_and(|&byte| self.syntax.is_name_byte(byte))
    }

    fn token_around(&self, offset: usize) -> Option<Token<'t>> {
        let index = self
            .pieces()
            .partition_point(|piece| piece.span.end <= offset);
        let start = index
            .checked_sub(1)
            .map_or(0, |before| self.pieces()[before].span.end);
        let code = Span::new(
            start,
            self.pieces()
                .get(index)
                .map_or(self.text.len(), |piece| piece.span.start),
        );
        code.contains(offset)
            .then(|| self.code_token_around(offset, code))
    }

    pub fn next(&self, token: Token) -> Option<Token<'t>> {
        self.token_after(token.span.end)
    }

    pub fn previous(&self, token: Token) -> Option<Token<'t>> {
        self.token_before(token.span.start)
    }

    pub fn tokens(&self) -> impl Iterator<Item = Token<'t>> {
        std::iter::successors(self.token_after(0), |&token| self.next(token))
    }

    /// The words and punctuation of a span that starts and ends in code, read in one pass.
    pub fn code_tokens(&self, span: Span) -> impl Iterator<Item = Token<'t>> {
        let bytes = self.text.as_bytes();
        let mut pieces = self.pieces_in(span);
        let mut at = span.start;
        std::iter::from_fn(move || {
            loop {
                let code_end = pieces.first().map_or(span.end, |piece| piece.span.start);
                if let Some(start) = (at..code_end).find(|&at| !is_space(&bytes[at..])) {
                    let token = self.code_token(start, code_end);
                    at = token.span.end;
                    return Some(token);
                }
                at = pieces.split_off_first()?.span.end;
            }
        })
    }

    /// The offset just past a token, or past the brackets or the string that it opens.
    pub fn end_of_group(&self, token: Token) -> Option<usize> {
        match token.kind {
            TokenKind::Literal { end } => Some(end),
            _ if token.opens() => Some(self.brackets().close_of(token.span.start)? + 1),
            _ => Some(token.span.end),
        }
    }

    pub fn on_one_line(&self, first: Token, second: Token) -> bool {
        !Span::new(first.span.end, second.span.start)
            .of(self.text)
            .contains('\n')
    }

    /// The operator that makes a word a member of something, as in `a.b`.
    pub fn member_operator_before(&self, word: Token) -> Option<Token<'t>> {
        let operator = self
            .previous(word)
            .filter(|token| token.is_any(self.syntax.member_operators))?;
        // The `import` of `from . import a` is no member.
        (operator.span.end == word.span.start || !self.on_one_line(operator, word))
            .then_some(operator)
    }

    fn literal_token(&self, piece: &Piece) -> Token<'t> {
        let end = match piece.kind {
            PieceKind::String { end, .. } => end.max(piece.span.end),
            _ => piece.span.end,
        };
        Token {
            kind: TokenKind::Literal { end },
            span: piece.span,
            text: piece.content.of(self.text),
        }
    }

    /// The token that starts at an offset in code, which goes on to `code_end`.
    fn code_token(&self, start: usize, code_end: usize) -> Token<'t> {
        let code = &self.text.as_bytes()[start..code_end];
        let name_length = code
            .iter()
            .take_while(|&&byte| self.syntax.is_name_byte(byte))
            .count();
        let (kind, length) = match code {
            [b'\\', tail @ ..] if self.syntax.has(Quirk::Commands) => {
                let letters = tail
                    .iter()
                    .take_while(|byte| byte.is_ascii_alphabetic())
                    .count();
                let symbol = tail.first().is_some_and(u8::is_ascii_punctuation);
                (TokenKind::Word, 1 + letters.max(usize::from(symbol)))
            }
            _ if name_length > 0 => (TokenKind::Word, name_length),
            // In `a()?.b`, Rust has two operators where JavaScript has one.
            [b'?', b'.', ..] if !self.syntax.member_operators.contains(&"?.") => {
                (TokenKind::Punctuation, 1)
            }
            [_, second, ..] if b"=.<>-:?|&+*".contains(second) => {
                let operator = OPERATORS
                    .iter()
                    .find(|operator| code.starts_with(operator.as_bytes()));
                (
                    TokenKind::Punctuation,
                    operator.map_or(1, |operator| operator.len()),
                )
            }
            _ => (TokenKind::Punctuation, 1),
        };
        let span = Span::new(start, start + length);
        Token {
            kind,
            span,
            text: span.of(self.text),
        }
    }

    /// The token that holds an offset within a stretch of code.
    fn code_token_around(&self, offset: usize, code: Span) -> Token<'t> {
        let bytes = self.text.as_bytes();
        let before = bytes[code.start..offset].iter().rev();
        let is_operator =
            |byte: &u8| b"=!.<>-:?|&+*/%^\\".contains(byte) && !self.syntax.is_name_byte(*byte);
        let mut start = offset;
        if self.syntax.is_name_byte(bytes[offset]) {
            start -= before
                .take_while(|&&byte| self.syntax.is_name_byte(byte))
                .count();
            if !self.syntax.has(Quirk::Commands) {
                return self.code_token(start, code.end);
            }
            start -= bytes[code.start..start]
                .iter()
                .rev()
                .take(LONGEST_PUNCTUATION)
                .take_while(|&&b| b == b'\\')
                .count();
        } else {
            start -= before
                .take(LONGEST_PUNCTUATION)
                .take_while(|byte| is_operator(byte))
                .count();
        }
        loop {
            let token = self.code_token(start, code.end);
            if token.span.end > offset {
                return token;
            }
            start = token.span.end;
        }
    }
}

/// Whether some code opens with a space, or with a backslash that continues its line.
fn is_space(code: &[u8]) -> bool {
    matches!(
        code,
        [b' ' | b'\t' | b'\n' | b'\r' | 0x0C, ..] | [b'\\', b'\n' | b'\r', ..]
    )
}
