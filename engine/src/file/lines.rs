//! From offsets to lines and back.

use std::cell::OnceCell;

use memchr::memchr_iter;

use crate::span::Span;

/// The lines of a text, counted from 0.
pub(crate) struct Lines<'t> {
    text: &'t str,
    starts: OnceCell<Vec<usize>>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        Self {
            text,
            starts: OnceCell::new(),
        }
    }

    fn starts(&self) -> &[usize] {
        let after_endings = || memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1);
        self.starts
            .get_or_init(|| [0].into_iter().chain(after_endings()).collect())
    }

    /// A final line ending starts no further line.
    pub fn count(&self) -> usize {
        self.starts().len() - usize::from(self.starts().last() == Some(&self.text.len()))
    }

    pub fn index_at(&self, offset: usize) -> usize {
        self.starts().partition_point(|&start| start <= offset) - 1
    }

    /// The index of the last line that a span has a byte on.
    pub fn last_index_of(&self, span: Span) -> usize {
        self.index_at(span.end.saturating_sub(1).max(span.start))
    }

    /// A line, less its ending.
    pub fn span(&self, index: usize) -> Span {
        let start = self.starts().get(index).copied().unwrap_or(self.text.len());
        let end = self
            .starts()
            .get(index + 1)
            .map_or(self.text.len(), |next| next - 1);
        let span = Span::new(start, end);
        Span::new(start, end - usize::from(span.of(self.text).ends_with('\r')))
    }

    pub fn span_at(&self, offset: usize) -> Span {
        self.span(self.index_at(offset))
    }
}
