//! Reads "we will not" and "we decided to" as the rules that they are in a decision.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::wording::{Patterns, WORDING};
use crate::{Statement, blocks};

static TENSES: LazyLock<Vec<(Patterns, &str)>> = LazyLock::new(|| {
    let tenses = WORDING.tense.iter();
    let pattern = |written: &str| Patterns::of(&format!(r"\b({})\b", written.replace(' ', r"\s+")));
    tenses
        .map(|it| (pattern(&it.written), it.read.as_str()))
        .collect()
});

/// Every line keeps its number.
pub fn present(text: &str) -> String {
    let mut text = text.to_owned();
    for (written, read) in TENSES.iter() {
        let (mut out, mut done) = (String::new(), 0);
        for found in written.find_all(&text) {
            out += &text[done..found.start];
            out += read;
            // A line that the phrase was wrapped onto must not end up blank, or the paragraph would end.
            out += &"\n\u{a0}".repeat(text[found.clone()].matches('\n').count());
            done = found.end;
        }
        text = out + &text[done..];
    }
    text
}

/// Gives statements that were read in the present tense their author's words again.
pub fn restore(statements: &mut [Statement], written: &str) {
    let mut originals = HashMap::new();
    for block in blocks::parse(written, 0) {
        for sentence in blocks::sentences(&block) {
            originals.insert(words(&present(&sentence.text)), sentence.text);
        }
    }
    for statement in statements {
        super::amend_sources(statement, |source| {
            if let Some(original) = originals.get(&words(&source.text)) {
                source.text.clone_from(original);
            }
        });
    }
}

fn words(sentence: &str) -> String {
    sentence.split_whitespace().collect::<Vec<_>>().join(" ")
}
