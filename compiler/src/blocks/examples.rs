//! Finds the code that an author marks as good or bad.

use super::{Block, Kind};
use crate::rulesets::rulesets;
use crate::tokens::tokenize;

const COMMENT_MARKS: &[&str] = &["//", "#", "--", "/*", "<!--", "%", "{/*"];

#[derive(Clone, Debug, PartialEq)]
pub struct Example {
    /// The index of its block.
    pub block: usize,
    /// The fence's language, as written.
    pub language: String,
    pub good: bool,
    pub code: String,
}

pub fn examples(blocks: &[Block]) -> Vec<Example> {
    let mut found = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        let Kind::Code(info) = &block.kind else {
            continue;
        };
        let language = info
            .split([' ', ',', ':'])
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let above = index
            .checked_sub(1)
            .map(|above| &blocks[above])
            .filter(|above| !matches!(above.kind, Kind::Code(_)));
        let label = above.and_then(|above| verdict(above.text.lines().last().unwrap_or_default()));
        for (good, code) in marked_parts(&block.text, label) {
            found.push(Example {
                block: index,
                language: language.clone(),
                good,
                code,
            });
        }
    }
    found
}

/// Whether a label or a comment calls what it stands by good.
pub fn verdict(label: &str) -> Option<bool> {
    rulesets()
        .lexicon
        .verdicts
        .longest_at(&tokenize(label), 0)
        .map(|(good, _)| *good)
}

/// A comment on its own line marks what follows it; one after code marks that line.
fn marked_parts(code: &str, mut good: Option<bool>) -> Vec<(bool, String)> {
    let mut parts = Vec::new();
    let mut part = String::new();
    for line in code.lines() {
        let comment = COMMENT_MARKS
            .iter()
            .filter_map(|mark| line.find(mark).map(|at| (at, at + mark.len())))
            .min();
        let marked = comment.and_then(|(at, end)| Some((&line[..at], verdict(&line[end..])?)));
        match marked {
            Some((before, verdict)) if before.trim().is_empty() => {
                parts.extend(good.map(|good| (good, part.clone())));
                part.clear();
                good = Some(verdict);
            }
            Some((before, verdict)) if good != Some(verdict) => {
                parts.push((verdict, format!("{}\n", before.trim())))
            }
            _ => part.extend([line, "\n"]),
        }
    }
    parts.extend(good.map(|good| (good, part)));
    parts.retain(|(_, code)| !code.trim().is_empty());
    parts
}
