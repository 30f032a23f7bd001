//! What a rule is meant for, where its scope cannot tell: "Frontend" and "Backend" may both be all files.

use std::collections::BTreeSet;

use holdto_engine::language;

use super::data::data;
use crate::read::Reading;
use crate::rulesets::rulesets;
use crate::sources::classify;
use crate::tokens::{Token, tokenize};

/// Whether nothing above two statements shows that they are meant for different code.
pub fn are_about_the_same(a: &Reading, b: &Reading) -> bool {
    let share_a_language = a.languages.is_empty()
        || b.languages.is_empty()
        || a.languages.iter().any(|it| b.languages.contains(it));
    share_a_language && areas(a) == areas(b)
}

/// Where a statement says which language it is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stated {
    Nowhere,
    /// In a title, or by naming one of its tools.
    Indirectly,
    InSentence,
}

pub fn language_stated(reading: &Reading) -> Stated {
    let places = &rulesets().places;
    // For each mention, whether it is the language's own name, and not that of a tool such as ruff.
    let mentions = |words: &[Token]| -> Vec<bool> {
        let found = places.phrases.scan(words).into_iter();
        let found =
            found.map(|(&index, at)| (&places.all[index], words[at.start].text.to_lowercase()));
        found
            .filter(|(place, _)| place.languages.iter().any(|it| it != language::SOURCE))
            .map(|(place, word)| word.len() <= 2 || place.title.to_lowercase().contains(&word))
            .collect()
    };
    let own = mentions(&reading.tokens);
    if own.contains(&true) {
        Stated::InSentence
    } else if !own.is_empty() || titles(reading).iter().any(|it| !mentions(it).is_empty()) {
        Stated::Indirectly
    } else {
        Stated::Nowhere
    }
}

/// In "Formatting (`rustfmt.toml`)", the file is where the rules come from.
fn is_settings(token: &Token) -> bool {
    let language = language::of(&token.text, b"");
    !token.text.contains('/') && language.is_some_and(|it| !it.is_source())
}

/// The parts of the project that its titles name, in words or as code.
fn areas(reading: &Reading) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for title in titles(reading) {
        let named = data().areas.scan(&title).into_iter();
        found.extend(named.map(|(index, _)| index.to_string()));
        found.extend(
            title
                .iter()
                .filter(|it| it.is_code() && !is_settings(it))
                .map(|it| it.text.clone()),
        );
    }
    found
}

/// The name and the first title of a file such as CLAUDE.md are the whole project's, and do not count.
fn titles(reading: &Reading) -> Vec<Vec<Token>> {
    let file = &reading.source.file;
    let is_for_all = classify(file).is_some_and(|(convention, _)| {
        let mut paths = convention.paths.iter();
        paths.any(|it| file.to_lowercase().ends_with(&it.to_lowercase()))
    });
    let mut titles: Vec<_> = reading.titles.iter().map(|it| tokenize(it)).collect();
    if !is_for_all {
        let name = file.rsplit('/').next().unwrap_or(file);
        let stem = name.split('.').next().unwrap_or(name);
        titles.push(tokenize(&stem.replace(['-', '_'], " ")));
    }
    // A title may be the name of the file, which says nothing.
    let is_name = |it: &Token| file.ends_with(&it.text);
    titles
        .iter_mut()
        .for_each(|title| title.retain(|it| !(it.is_code() && is_name(it))));
    if is_for_all && reading.is_under_sole_title {
        titles.pop();
    }
    titles.extend(reading.frames.iter().map(|it| it.label.clone()));
    titles
}
