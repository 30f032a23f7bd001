//! Python's statements, from its indentation.

use std::cell::OnceCell;

use super::{Outline, Statement};
use crate::file::File;
use crate::lexer::PieceKind;
use crate::span::Span;

/// A line that opens with one of these goes on with the statement above it.
const CLAUSES: &[&str] = &["elif", "else", "except", "finally"];

/// With the clauses, the words that open a level of nesting.
const NESTING: &[&str] = &["if", "for", "async", "while", "try", "match"];

pub(super) struct Python<'f> {
    file: &'f File<'f>,
    lines: OnceCell<Vec<Line>>,
}

/// A logical line. Comments and blank lines belong to the one above them.
#[derive(Clone, Copy)]
struct Line {
    start: usize,
    indent: usize,
}

impl<'f> Python<'f> {
    pub fn new(file: &'f File<'f>) -> Self {
        Self {
            file,
            lines: OnceCell::new(),
        }
    }

    fn lines(&self) -> &[Line] {
        self.lines.get_or_init(|| logical_lines(self.file))
    }

    fn lines_in(&self, span: Span) -> &[Line] {
        let from = |offset| self.lines().partition_point(|line| line.start < offset);
        &self.lines()[from(span.start)..from(span.end)]
    }

    fn code(&self, line: Line) -> &'f [u8] {
        &self.file.text.as_bytes()[line.start + line.indent..]
    }

    fn opens_with(&self, line: Line, words: &[&str]) -> bool {
        let code = self.code(line);
        let is_name = |byte: &&u8| self.file.syntax.is_name_byte(**byte);
        let first = &code[..code.iter().take_while(is_name).count()];
        words.iter().any(|word| word.as_bytes() == first)
    }
}

impl Outline for Python<'_> {
    fn statements(&self, body: Span) -> Vec<Statement> {
        let lines = self.lines_in(body);
        let indent = lines.first().map_or(0, |line| line.indent);
        let mut statements: Vec<Statement> = Vec::new();
        let (mut at, mut is_decorated) = (0, false);
        while let Some(&line) = lines.get(at) {
            let deeper = lines[at + 1..].iter().take_while(|it| it.indent > indent);
            let next = at + 1 + deeper.count();
            let end = lines.get(next).map_or(body.end, |line| line.start);
            let own_body = (next > at + 1).then(|| Span::new(lines[at + 1].start, end));
            match statements.last_mut() {
                Some(last) if is_decorated || self.opens_with(line, CLAUSES) => {
                    last.span.end = end;
                    last.bodies.extend(own_body);
                }
                _ => statements.push(Statement {
                    span: Span::new(line.start, end),
                    bodies: Vec::from_iter(own_body),
                }),
            }
            (at, is_decorated) = (next, self.code(line).starts_with(b"@"));
        }
        statements
    }

    fn imports(&self) -> Vec<Span> {
        let keywords = self.file.words_in_code("import");
        let mut imports: Vec<Span> = keywords.map(|word| self.line_at(word.start)).collect();
        imports.dedup();
        imports
    }

    fn filler(&self, body: Span) -> (Span, &'static str) {
        let indent = self.lines_in(body).first().map_or(0, |line| line.indent);
        (Span::new(body.start, body.start + indent), "pass\n")
    }

    fn last_line(&self, offset: usize) -> usize {
        let lines = self.lines();
        let (before, after) = lines.split_at(lines.partition_point(|line| line.start <= offset));
        let indent = before.last().map_or(0, |line| line.indent);
        let last = after.iter().take_while(|line| line.indent > indent).last();
        last.map_or(offset, |line| line.start + line.indent)
    }

    fn nesting(&self, span: Span) -> usize {
        let (mut open, mut deepest) = (Vec::new(), 0);
        for &line in self.lines_in(span) {
            while open.pop_if(|indent| *indent >= line.indent).is_some() {}
            if self.opens_with(line, NESTING) || self.opens_with(line, CLAUSES) {
                open.push(line.indent);
                deepest = deepest.max(open.len());
            }
        }
        deepest
    }

    fn function_marks(&self) -> &'static [&'static str] {
        &["def", "lambda"]
    }

    fn branch_marks(&self) -> &'static [&'static str] {
        &["if", "elif", "for", "while", "except", "case"]
    }
}

impl Python<'_> {
    fn line_at(&self, offset: usize) -> Span {
        let lines = self.lines();
        let (before, after) = lines.split_at(lines.partition_point(|line| line.start <= offset));
        Span::new(
            before.last().map_or(0, |line| line.start),
            after.first().map_or(self.file.text.len(), |it| it.start),
        )
    }
}

fn logical_lines(file: &File) -> Vec<Line> {
    let (bytes, lexed) = (file.text.as_bytes(), file.lexed());
    let line_from = |start: usize| {
        let indent = bytes[start..]
            .iter()
            .position(|byte| !matches!(byte, b' ' | b'\t' | 0x0C))?;
        (!matches!(bytes[start + indent], b'#' | b'\r' | b'\n')).then_some(Line { start, indent })
    };
    let mut lines = Vec::from_iter(line_from(0));
    let mut groups = lexed.brackets().outermost().peekable();
    let mut texts = lexed
        .pieces()
        .iter()
        .map(|piece| match piece.kind {
            PieceKind::String { end, .. } => Span::new(piece.span.start, end),
            _ => piece.span,
        })
        .peekable();
    for newline in memchr::memchr_iter(b'\n', bytes) {
        while groups.next_if(|group| group.end <= newline).is_some() {}
        while texts.next_if(|text| text.end <= newline).is_some() {}
        let holds_it = |span: &Span| span.start <= newline;
        let is_continued = || {
            let code = bytes[..newline]
                .strip_suffix(b"\r")
                .unwrap_or(&bytes[..newline]);
            code.ends_with(b"\\") && !lexed.is_comment(code.len() - 1)
        };
        if !groups.peek().is_some_and(holds_it)
            && !texts.peek().is_some_and(holds_it)
            && !is_continued()
        {
            lines.extend(line_from(newline + 1));
        }
    }
    lines
}
