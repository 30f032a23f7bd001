//! A text less some of its parts, in which every line keeps its number.

use std::ops::Range;

pub struct Excerpt<'a> {
    text: &'a str,
    kept: Vec<bool>,
}

impl<'a> Excerpt<'a> {
    pub fn none_of(text: &'a str) -> Self {
        let kept = vec![false; text.len()];
        Self { text, kept }
    }

    pub fn keep(&mut self, part: Range<usize>) {
        self.kept.get_mut(part).unwrap_or_default().fill(true);
    }

    pub fn cut(&mut self, part: Range<usize>) {
        self.kept.get_mut(part).unwrap_or_default().fill(false);
    }

    pub fn text(&self) -> String {
        let letters = self.text.char_indices();
        let kept = letters.filter(|&(at, letter)| letter == '\n' || self.kept[at]);
        kept.map(|(_, letter)| letter).collect()
    }
}
