//! What stands just above an item: its comments and decorators, or those of its statement.

use super::relations::SpanIndex;
use super::{Item, Search};
use crate::file::File;
use crate::span::Span;

/// No run of comments is followed further up than this many lines.
const FARTHEST_LINES: usize = 200;

/// No statement is followed up through more breaks and brackets.
const MOST_BREAKS: usize = 24;

/// A line that ends with one of these goes on in the next.
const BEFORE_A_BREAK: &[&str] = &[
    "=", "=>", ":=", "+=", "+", "-", "*", "&&", "||", "??", "?", ".", "|", "return",
];

/// A line that opens with one of these goes on from the last.
const AFTER_A_BREAK: &[&str] = &[
    ".", "?.", "->", "?", ":", "&&", "||", "??", "+", "|", "|>", "as",
];

impl Search<'_> {
    pub(super) fn is_preceded(&self, item: &Item, matches: &SpanIndex) -> bool {
        let (file, lines) = (self.file, self.file.lines());
        let has_match = |first_line: usize, end: usize| {
            let window = Span::new(lines.span(file.top_of_remarks(first_line)).start, end);
            matches
                .starting_in(window)
                .iter()
                .any(|found| found.span != item.span || found.role != item.role)
        };
        let first_line = lines.index_at(item.span.start.min(item.focus.start));
        has_match(first_line, lines.span_at(item.focus.start).end)
            || std::iter::successors(file.line_continued_by(first_line), |&line| {
                file.line_continued_by(line)
            })
            .take(MOST_BREAKS)
            .any(|line| has_match(line, lines.span(line).end))
    }
}

impl File<'_> {
    /// The first of the lines of comments and decorators just above a line, or that line itself.
    pub fn top_of_remarks(&self, line: usize) -> usize {
        let is_remark = |&above: &usize| {
            let span = self.lines().span(above);
            let source = span.of(self.text).trim_start();
            let is_attribute = self.language_name() == "csharp" && source.starts_with('[');
            let is_comment =
                || self.lexed().is_comment(span.end - source.len()) && !self.has_code_on(span);
            let is_jsx_comment = source.starts_with("{/*") && source.trim_end().ends_with("*/}");
            source.starts_with('@')
                || source.starts_with("#[")
                || is_attribute
                || is_jsx_comment
                || is_comment()
        };
        (0..line)
            .rev()
            .take(FARTHEST_LINES)
            .take_while(is_remark)
            .last()
            .unwrap_or(line)
    }

    /// Whether a line has anything but spaces and comments.
    pub fn has_code_on(&self, line: Span) -> bool {
        let mut at = line.start;
        loop {
            let rest = Span::new(at, line.end).of(self.text).trim_start();
            if rest.is_empty() {
                return false;
            }
            match self.lexed().piece_at(line.end - rest.len()) {
                Some(piece) if piece.is_comment() => at = piece.span.end,
                _ => return true,
            }
        }
    }

    /// The earlier line whose statement a line is a further part of.
    fn line_continued_by(&self, line: usize) -> Option<usize> {
        let lexed = self.lexed();
        let start = self.lines().span(line).start;
        let (last, first) = (lexed.token_before(start)?, lexed.token_after(start)?);
        let enclosing = lexed
            .brackets()
            .around(start)
            .filter(|&open| first.closes() || self.text.as_bytes()[open] != b'{');
        let is_continued = last.is_any(BEFORE_A_BREAK) || first.is_any(AFTER_A_BREAK);
        let earlier = enclosing.or(is_continued.then_some(last.span.start))?;
        Some(self.lines().index_at(earlier)).filter(|&earlier| earlier < line)
    }
}
