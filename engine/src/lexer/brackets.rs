//! Which bracket closes which.

use super::Piece;
use crate::span::Span;

/// The pairs of brackets in code. Their kinds are not told apart, so broken code still pairs up.
pub(crate) struct Brackets {
    /// By opening offset.
    pairs: Vec<Pair>,
    /// Indices into `pairs`, by closing offset.
    by_close: Vec<usize>,
}

struct Pair {
    open: usize,
    close: Option<usize>,
    parent: Option<usize>,
}

const IS_BRACKET: [bool; 256] = {
    let mut table = [false; 256];
    let mut at = 0;
    while at < 6 {
        table[b"()[]{}"[at] as usize] = true;
        at += 1;
    }
    table
};

impl Brackets {
    pub(super) fn new(text: &str, pieces: &[Piece]) -> Self {
        let mut brackets = Self {
            pairs: Vec::new(),
            by_close: Vec::new(),
        };
        let mut innermost = None;
        let mut start = 0;
        let last = Span::new(text.len(), text.len());
        for gap_end in pieces.iter().map(|piece| piece.span).chain([last]) {
            let code = text
                .as_bytes()
                .get(start..gap_end.start)
                .unwrap_or_default();
            for (at, &byte) in code.iter().enumerate() {
                if IS_BRACKET[usize::from(byte)] {
                    innermost = brackets.add(byte, start + at, innermost);
                }
            }
            start = gap_end.end;
        }
        brackets
    }

    /// Records one bracket, and gives the pair that is innermost after it.
    fn add(&mut self, byte: u8, offset: usize, innermost: Option<usize>) -> Option<usize> {
        if matches!(byte, b'(' | b'[' | b'{') {
            self.pairs.push(Pair {
                open: offset,
                close: None,
                parent: innermost,
            });
            return Some(self.pairs.len() - 1);
        }
        let index = innermost?;
        self.by_close.push(index);
        self.pairs[index].close = Some(offset);
        self.pairs[index].parent
    }

    /// The groups that no other holds, brackets included. One that is never closed has no end.
    pub fn outermost(&self) -> impl Iterator<Item = Span> {
        let pairs = self.pairs.iter().filter(|pair| pair.parent.is_none());
        pairs.map(|pair| Span::new(pair.open, pair.close.map_or(usize::MAX, |close| close + 1)))
    }

    pub fn close_of(&self, open: usize) -> Option<usize> {
        let index = self
            .pairs
            .binary_search_by_key(&open, |pair| pair.open)
            .ok()?;
        self.pairs[index].close
    }

    pub fn open_of(&self, close: usize) -> Option<usize> {
        let at = self
            .by_close
            .binary_search_by_key(&Some(close), |&index| self.pairs[index].close);
        Some(self.pairs[self.by_close[at.ok()?]].open)
    }

    /// The offset of the innermost bracket that is open just before an offset.
    pub fn around(&self, offset: usize) -> Option<usize> {
        let opened = &self.pairs[self
            .pairs
            .partition_point(|pair| pair.open < offset)
            .checked_sub(1)?];
        if opened.close.is_none_or(|close| close >= offset) {
            return Some(opened.open);
        }
        let closed = self
            .by_close
            .partition_point(|&index| self.pairs[index].close < Some(offset));
        let parent = self.pairs[self.by_close[closed.checked_sub(1)?]].parent?;
        Some(self.pairs[parent].open)
    }
}
