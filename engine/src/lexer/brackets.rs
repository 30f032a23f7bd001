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

/// As many bytes as a mask has bits.
const BLOCK: usize = 64;

/// A bit for each bracket of a block. It has no branch, so the compiler vectorises it.
fn bracket_bits(block: &[u8; BLOCK]) -> u64 {
    /// Gathers the lowest bit of each of eight bytes into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; BLOCK];
    for (flag, byte) in flags.iter_mut().zip(block) {
        *flag = u8::from((byte | 1 == b')') | (byte | 0x20 == b'{') | (byte | 0x20 == b'}'));
    }
    let eights = flags.as_chunks().0.iter().rev();
    eights.fold(0, |bits, eight| {
        (bits << 8) | (u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56)
    })
}

impl Brackets {
    pub(super) fn new(text: &str, pieces: &[Piece]) -> Self {
        let mut brackets = Self {
            pairs: Vec::new(),
            by_close: Vec::new(),
        };
        let mut innermost = None;
        let mut pieces = pieces.iter().map(|piece| piece.span).peekable();
        let (blocks, rest) = text.as_bytes().as_chunks();
        let mut last = [0; BLOCK];
        last[..rest.len()].copy_from_slice(rest);
        for (nth, block) in blocks.iter().chain([&last]).enumerate() {
            let mut bits = bracket_bits(block);
            while bits != 0 {
                let at = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let offset = nth * BLOCK + at;
                while pieces.next_if(|piece| piece.end <= offset).is_some() {}
                if pieces.peek().is_none_or(|piece| offset < piece.start) {
                    innermost = brackets.add(block[at], offset, innermost);
                }
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bracket_and_no_other_byte_sets_its_own_bit() {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..BLOCK).map(move |at| (byte, at))) {
            let mut block = [b'('; BLOCK];
            block[at] = byte;
            let missing = u64::from(!b"()[]{}".contains(&byte)) << at;
            assert_eq!(bracket_bits(&block), !missing, "{byte} at {at}");
        }
    }
}
