//! Which functions could be over a limit, from their lines and keywords.

use super::{Clue, DEEPEST, Survey};
use crate::checkset::{Limit, Measure};
use crate::span::Span;

impl Survey<'_> {
    /// A clue for each outermost function in a body that may be over a limit, or hold one that is.
    pub(super) fn over_limit(&self, limit: Limit, body: Span, depth: usize) -> Vec<Clue> {
        let (lexed, marks) = (self.file.lexed(), self.outline.function_marks());
        let mut clues = Vec::new();
        for statement in self.outline.statements(body) {
            let mut tokens = statement.headers().flat_map(|part| lexed.code_tokens(part));
            if depth < DEEPEST && !tokens.any(|token| token.is_any(marks)) {
                let inner = |&body| self.over_limit(limit, body, depth + 1);
                clues.extend(statement.bodies.iter().flat_map(inner));
            } else if self.at_most(limit.measure, statement.span) > limit.max as usize {
                clues.push(Clue {
                    offset: statement.span.start,
                    needs_bodies: true,
                });
            }
        }
        clues
    }

    /// No function within a span measures more.
    fn at_most(&self, measure: Measure, span: Span) -> usize {
        let count = |marks: &[&str]| {
            let tokens = self.file.lexed().code_tokens(span);
            tokens.filter(|token| token.is_any(marks)).count()
        };
        let source = span.of(self.file.text).trim_ascii();
        match measure {
            Measure::Lines | Measure::CodeLines => {
                1 + memchr::memchr_iter(b'\n', source.as_bytes()).count()
            }
            Measure::Width => source.len(),
            Measure::Parameters => 1 + count(&[","]),
            Measure::Complexity => 1 + count(self.outline.branch_marks()),
            Measure::Nesting => self.outline.nesting(span),
        }
    }
}
