//! Splits a block into sentences.

use super::{Block, Kind};
use crate::rulesets::rulesets;
use crate::tokens::{delimited, tokenize};

/// A line this short was ended by its author, not by wrapping.
const SHORT_LINE: usize = 50;

#[derive(Clone, Debug, PartialEq)]
pub struct Sentence {
    pub text: String,
    pub line: u32,
    pub end_line: u32,
}

pub fn sentences(block: &Block) -> Vec<Sentence> {
    let ends = match block.kind {
        Kind::Code(_) => return Vec::new(),
        Kind::Heading(_) => Vec::new(),
        Kind::Row(_) => block.text.match_indices('\n').map(|it| it.0).collect(),
        Kind::Paragraph | Kind::Item => sentence_ends(&block.text),
    };
    let mut start = 0;
    let mut found = Vec::new();
    for end in ends.into_iter().chain([block.text.len()]) {
        let raw = &block.text[start..end];
        if !raw.trim().is_empty() {
            let first = start + raw.len() - raw.trim_start().len();
            let last = start + raw.trim_end().len() - 1;
            found.push(Sentence {
                text: raw.trim().replace('\n', " "),
                line: block.line_at(first),
                end_line: block.line_at(last),
            });
        }
        start = end;
    }
    found
}

fn sentence_ends(text: &str) -> Vec<usize> {
    let mut ends = Vec::new();
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(c) = text[at..].chars().next() {
        if let Some((_, _, end)) = delimited(text, at) {
            at = end;
            continue;
        }
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        at += c.len_utf8();
        match c {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            '.' | '!' | '?' | '。' if depth == 0 && full_stop(before, after) => ends.push(at),
            '\n' if depth == 0
                && ends.last() != Some(&(at - 1))
                && line_ends_sentence(before, after) =>
            {
                ends.push(at)
            }
            _ => {}
        }
    }
    ends
}

fn full_stop(before: &str, after: &str) -> bool {
    let abbreviated = ["e.g", "i.e", "E.g", "vs", "..", " eg", " ie"]
        .iter()
        .any(|short| before.ends_with(short));
    let carries_on = before.ends_with("etc") && !after.trim_start().starts_with(char::is_uppercase);
    after.starts_with(char::is_whitespace) && !abbreviated && !carries_on
}

/// Plain-text files put a rule on each line with no full stop; others wrap in mid-sentence.
fn line_ends_sentence(before: &str, after: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let next = tokenize(after.lines().next().unwrap_or_default());
    let lexicon = &rulesets().lexicon;
    let last = tokenize(line.rsplit(' ').next().unwrap_or_default());
    let dangling = line.ends_with([',', ':'])
        || lexicon
            .tag_at(&last, 0)
            .is_some_and(|(tag, _)| tag.needs_more());
    let is_symbol = |c: char| !c.is_ascii() && !c.is_lowercase() && !"“‘…".contains(c);
    let opens = after
        .trim_start_matches(['–', '—', ' '])
        .starts_with(|c: char| c.is_uppercase() || is_symbol(c));
    let commands = lexicon
        .tag_at(&next, 0)
        .is_some_and(|(tag, _)| tag.force().is_some())
        || next
            .first()
            .is_some_and(|first| lexicon.is_imperative(first));
    opens && !dangling && (commands || line.len() < SHORT_LINE)
}
