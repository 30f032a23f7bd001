//! The first pass: from mark to mark, recording comments and strings.

use memchr::{memchr, memchr3, memmem};

use super::oddities::Heredoc;
use super::{Piece, PieceKind};
use crate::language::syntax::{Quirk, Quote, Syntax};
use crate::span::Span;

/// What the scanner is in the middle of. A stack of these stands in for recursion.
#[derive(Clone, Copy)]
pub(super) enum Mode {
    /// Code within a string or markup, with this many brackets of its own open.
    Hole { depth: usize },
    /// A string whose first piece has this index.
    String { quote: &'static Quote, first: usize },
    /// Between the `<` and the `>` of a JSX tag.
    Tag,
    /// Between a JSX tag and its closing tag.
    Children,
}

pub(super) struct Scanner<'t> {
    pub bytes: &'t [u8],
    pub syntax: &'static Syntax,
    pub at: usize,
    pub pieces: Vec<Piece>,
    pub modes: Vec<Mode>,
    /// Those whose bodies start on the next line.
    pub heredocs: Vec<Heredoc<'t>>,
    /// The bytes at which something other than code may start, as a list and as a table.
    marks: Vec<u8>,
    is_mark: [bool; 256],
}

pub(super) fn pieces(text: &str, syntax: &'static Syntax) -> Vec<Piece> {
    let mut scanner = Scanner::new(text.as_bytes(), syntax);
    if syntax.has(Quirk::PhpTags) && text.contains("<?") {
        scanner.text_outside_php();
    }
    while scanner.at < text.len() {
        match scanner.modes.last().copied() {
            None | Some(Mode::Hole { .. }) => scanner.code(),
            Some(Mode::String { quote, first }) => scanner.string_after_hole(quote, first),
            Some(Mode::Tag) => scanner.tag(),
            Some(Mode::Children) => scanner.children(),
        }
    }
    scanner.pieces
}

impl<'t> Scanner<'t> {
    fn new(bytes: &'t [u8], syntax: &'static Syntax) -> Self {
        let comments = syntax
            .line_comments
            .iter()
            .chain(syntax.block_comments.iter().map(|(open, _)| open));
        let openers = comments.chain(syntax.quotes.iter().map(|quote| &quote.mark));
        let mut marks: Vec<u8> = openers.filter_map(|opener| opener.bytes().next()).collect();
        marks.extend(syntax.quirks.iter().filter_map(|quirk| quirk.mark()));
        marks.sort_unstable();
        marks.dedup();
        let mut is_mark = [false; 256];
        for &mark in &marks {
            is_mark[usize::from(mark)] = true;
        }
        Self {
            bytes,
            syntax,
            at: 0,
            pieces: Vec::new(),
            modes: Vec::new(),
            heredocs: Vec::new(),
            marks,
            is_mark,
        }
    }

    pub fn rest(&self) -> &'t [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    /// The code from the last piece up to here.
    pub fn code_before(&self) -> &'t [u8] {
        let start = self.pieces.last().map_or(0, |piece| piece.span.end);
        self.bytes.get(start..self.at).unwrap_or_default()
    }

    pub fn line_end(&self, from: usize) -> usize {
        let rest = self.bytes.get(from..).unwrap_or_default();
        memchr(b'\n', rest).map_or(self.bytes.len(), |at| from + at)
    }

    /// Records a piece and moves past it.
    pub fn push(&mut self, kind: PieceKind, span: Span, content: Span) {
        self.at = span.end;
        if span.start < span.end {
            self.pieces.push(Piece {
                kind,
                span,
                content,
            });
        }
    }

    /// Records a string with no code in it, which runs from `content_start` to `close`.
    pub fn push_string(&mut self, start: usize, content_start: usize, close: &[u8]) {
        let (span, content) = self.delimited(start, content_start, close);
        self.push(
            PieceKind::String {
                end: span.end,
                content_end: content.end,
            },
            span,
            content,
        );
    }

    /// The span and content of what runs to `close`, or else to the end of the text.
    pub fn delimited(&self, start: usize, content_start: usize, close: &[u8]) -> (Span, Span) {
        let content_start = content_start.min(self.bytes.len());
        let found = memmem::find(&self.bytes[content_start..], close);
        let content_end = found.map_or(self.bytes.len(), |at| content_start + at);
        let end = (content_end + close.len()).min(self.bytes.len());
        (Span::new(start, end), Span::new(content_start, content_end))
    }

    fn next_mark(&self) -> Option<usize> {
        let rest = self.rest();
        let is_mark = |byte: u8| self.is_mark[usize::from(byte)];
        if !self.modes.is_empty() || !self.heredocs.is_empty() {
            return rest
                .iter()
                .position(|&byte| is_mark(byte) || b"(){}[]\n".contains(&byte));
        }
        match self.marks[..] {
            [a, b, c] => memchr3(a, b, c, rest),
            _ => rest.iter().position(|&byte| is_mark(byte)),
        }
    }

    fn code(&mut self) {
        let Some(distance) = self.next_mark() else {
            self.at = self.bytes.len();
            return;
        };
        self.at += distance;
        let byte = self.bytes[self.at];
        let taken = self.oddity_before_marks(byte)
            || self.comment(byte)
            || self.string(byte)
            || self.oddity_after_marks(byte)
            || self.bracket_in_hole(byte);
        if !taken {
            self.at += 1;
        }
    }

    /// Counts a bracket. True if it closes the hole, and so is left for what is around that.
    fn bracket_in_hole(&mut self, byte: u8) -> bool {
        let Some(Mode::Hole { depth }) = self.modes.last_mut() else {
            return false;
        };
        match byte {
            b'(' | b'[' | b'{' => *depth += 1,
            b')' | b']' | b'}' if *depth > 0 => *depth -= 1,
            b')' | b']' | b'}' => {
                self.modes.pop();
                // In markup the brace is code; in a string it belongs to the next piece.
                return matches!(self.modes.last(), Some(Mode::String { .. }));
            }
            _ => {}
        }
        false
    }

    pub fn comment(&mut self, byte: u8) -> bool {
        let rest = self.rest();
        let opens = |opener: &str| {
            opener.as_bytes().first() == Some(&byte) && rest.starts_with(opener.as_bytes())
        };
        let before = self.at.checked_sub(1).map(|at| self.bytes[at]);
        let mut blocks = self.syntax.block_comments.iter();
        if let Some((open, close)) = blocks.find(|(open, _)| opens(open)) {
            // A comment that closes at the start of a line must open at one.
            if close.starts_with('\n') && before.is_some_and(|before| before != b'\n') {
                return false;
            }
            self.block_comment(open.as_bytes(), close.as_bytes());
            return true;
        }
        let Some(opener) = self
            .syntax
            .line_comments
            .iter()
            .find(|opener| opens(opener))
        else {
            return false;
        };
        let within_word =
            before.is_some_and(|before| !before.is_ascii_whitespace() && before != b';');
        let in_format_spec = self.syntax.has(Quirk::Docstrings) && !self.modes.is_empty();
        if in_format_spec || within_word && self.syntax.has(Quirk::CommentStartsWord) {
            return false;
        }
        let mut end = self.line_end(self.at);
        if self.syntax.has(Quirk::PhpTags) {
            end = memmem::find(&self.bytes[self.at..end], b"?>").map_or(end, |at| self.at + at);
        }
        end -= usize::from(self.bytes[end - 1] == b'\r');
        self.push(
            PieceKind::Comment,
            Span::new(self.at, end),
            Span::new(self.at + opener.len(), end),
        );
        true
    }

    fn block_comment(&mut self, open: &[u8], close: &[u8]) {
        let (mut span, mut content) = self.delimited(self.at, self.at + open.len(), close);
        if self.syntax.has(Quirk::NestedComments) {
            let opened_in =
                |part: Span| memmem::find_iter(&self.bytes[part.start..part.end], open).count();
            let mut unclosed = opened_in(content);
            while unclosed > 0 && span.end < self.bytes.len() {
                let (more, inner) = self.delimited(span.end, span.end, close);
                unclosed = unclosed - 1 + opened_in(inner);
                (span.end, content.end) = (more.end, inner.end);
            }
        }
        self.push(PieceKind::Comment, span, content);
    }

    fn string(&mut self, byte: u8) -> bool {
        let rest = self.rest();
        let mut fitting = self.syntax.quotes.iter().filter(|quote| {
            quote.mark.as_bytes().first() == Some(&byte) && rest.starts_with(quote.mark.as_bytes())
        });
        let Some((quote, prefix)) =
            fitting.find_map(|quote| Some((quote, self.prefix_length(quote)?)))
        else {
            return false;
        };
        let follows_word = self
            .code_before()
            .last()
            .is_some_and(|&byte| self.syntax.is_name_byte(byte));
        if follows_word && self.syntax.has(Quirk::QuoteStartsWord) {
            return false;
        }
        let (start, first) = (self.at - prefix, self.pieces.len());
        let kind = PieceKind::String {
            end: self.bytes.len(),
            content_end: self.bytes.len(),
        };
        self.modes.push(Mode::String { quote, first });
        self.string_piece(kind, start, self.at + quote.mark.len(), quote, first);
        true
    }

    fn prefix_length(&self, quote: &Quote) -> Option<usize> {
        let before = self.code_before();
        let fits = |prefix: &&&str| {
            let Some((head, tail)) = before
                .len()
                .checked_sub(prefix.len())
                .map(|at| before.split_at(at))
            else {
                return false;
            };
            let is_whole = || {
                !head
                    .last()
                    .is_some_and(|&byte| self.syntax.is_name_byte(byte))
            };
            prefix.is_empty() || tail.eq_ignore_ascii_case(prefix.as_bytes()) && is_whole()
        };
        quote.prefixes.iter().find(fits).map(|prefix| prefix.len())
    }

    fn string_after_hole(&mut self, quote: &'static Quote, first: usize) {
        self.string_piece(PieceKind::StringRest, self.at, self.at + 1, quote, first);
    }

    /// Records the string that is on top of the stack, up to its end or its next hole.
    fn string_piece(
        &mut self,
        mut kind: PieceKind,
        mut start: usize,
        mut from: usize,
        quote: &Quote,
        first: usize,
    ) {
        loop {
            let (content_end, stop) = self.string_stop(from, quote);
            let content = Span::new(from, content_end);
            match stop {
                Stop::End(end) => {
                    self.push(kind, Span::new(start, end), content);
                    return self.close_string(first, content_end);
                }
                Stop::Hole(end) => {
                    self.push(kind, Span::new(start, end), content);
                    return self.modes.push(Mode::Hole { depth: 0 });
                }
                Stop::Variable(end) => {
                    self.push(kind, Span::new(start, content_end), content);
                    (kind, start, from) = (PieceKind::StringRest, end, end);
                    self.at = end;
                }
            }
        }
    }

    fn close_string(&mut self, first: usize, content_end: usize) {
        self.modes.pop();
        let is_docstring =
            self.syntax.has(Quirk::Docstrings) && self.last_string_is_a_statement(first);
        if let Some(piece) = self.pieces.get_mut(first) {
            piece.kind = match is_docstring {
                true => PieceKind::Docstring,
                false => PieceKind::String {
                    end: self.at,
                    content_end,
                },
            };
        }
    }

    /// Where the text of a string stops, and why.
    fn string_stop(&self, mut at: usize, quote: &Quote) -> (usize, Stop) {
        let mark = quote.mark.as_bytes();
        let hole = quote.hole.map(str::as_bytes);
        let escape = quote.escape.unwrap_or(mark[0]);
        let hole_start = hole.map_or(mark[0], |hole| hole[0]);
        loop {
            let rest = self.bytes.get(at..).unwrap_or_default();
            let found = match quote.multiline {
                true => memchr3(mark[0], escape, hole_start, rest),
                false => rest
                    .iter()
                    .position(|&b| b == mark[0] || b == escape || b == hole_start || b == b'\n'),
            };
            let Some(distance) = found else {
                return (self.bytes.len(), Stop::End(self.bytes.len()));
            };
            at += distance;
            let rest = &rest[distance..];
            let is_doubled = rest.get(1) == Some(&rest[0]);
            if rest[0] == b'\n' {
                return (at, Stop::End(at));
            } else if hole.is_some_and(|hole| rest.starts_with(hole)) {
                match hole {
                    Some([_]) if is_doubled => at += 2,
                    _ => return (at, Stop::Hole(at + hole.map_or(0, <[u8]>::len))),
                }
            } else if quote.escape == Some(rest[0]) && (escape != mark[0] || is_doubled) {
                at += escape_length(rest, hole);
            } else if rest.starts_with(mark) {
                return (at, Stop::End(at + mark.len()));
            } else if let Some(length) = self.shell_variable(rest) {
                return (at, Stop::Variable(at + length));
            } else {
                at += 1;
            }
        }
    }
}

fn escape_length(escape: &[u8], hole: Option<&[u8]>) -> usize {
    match (escape, hole) {
        ([_, b'\r', b'\n', ..], _) => 3,
        // A lone brace is escaped by doubling it, not by a backslash.
        ([_, next, ..], Some([opener])) if next == opener => 1,
        _ => 2,
    }
}

/// What ends a piece of a string, with the offset just past it.
enum Stop {
    End(usize),
    Hole(usize),
    /// A `$NAME`, which is code.
    Variable(usize),
}
