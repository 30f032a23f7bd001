//! Scopes in words.

use holdto_engine::checkset::{Purpose, Scope};
use holdto_engine::language::{self, Language};

/// How much of a long list is spelled out.
#[derive(Clone, Copy)]
pub enum Length {
    Brief,
    Full,
}

const BRIEF_ITEMS: usize = 3;

/// Scopes that differ only in language read as one.
pub fn describe(scopes: &[&Scope], length: Length) -> String {
    let same_place = |a: &&Scope, b: &&Scope| {
        (&a.within, &a.paths, &a.except, a.only) == (&b.within, &b.paths, &b.except, b.only)
    };
    let groups = scopes.chunk_by(same_place);
    let mut described: Vec<_> = groups.filter_map(|it| group(it, length)).collect();
    described.dedup();
    described.join("; ")
}

fn group(scopes: &[&Scope], length: Length) -> Option<String> {
    let scope = scopes.first()?;
    let mut text = languages(scopes, length);
    for (word, globs) in [
        (" in", &scope.paths),
        (" within", &scope.within),
        (", except", &scope.except),
    ] {
        if !globs.is_empty() {
            text += &format!("{word} {}", list(&paths(globs), length));
        }
    }
    text += match scope.only {
        Some(Purpose::Production) => ", tests aside",
        Some(Purpose::Test) => ", tests only",
        None => "",
    };
    Some(text)
}

fn languages(scopes: &[&Scope], length: Length) -> String {
    if scopes.iter().any(|it| it.languages.is_empty()) {
        return "any file".to_owned();
    }
    let all = || scopes.iter().flat_map(|it| &it.languages);
    let has_source = all().any(|name| name == "source");
    let mut names = Vec::from_iter(has_source.then_some("any code"));
    for name in all().map(String::as_str) {
        let is_source = name == "source" || language::named(name).is_some_and(Language::is_source);
        if !(has_source && is_source || names.contains(&name)) {
            names.push(name);
        }
    }
    list(&names, length)
}

/// Globs as people write paths: `**/src/**` is `src/`, and a module's folder stands for its file too.
fn paths(globs: &[String]) -> Vec<&str> {
    let is_file_of_module = |glob: &&String| {
        glob.strip_suffix(".*")
            .is_some_and(|module| globs.iter().any(|other| other == module))
    };
    let distinct = globs.iter().filter(|glob| !is_file_of_module(glob));
    distinct
        .map(|glob| {
            let glob = glob.strip_prefix("**/").unwrap_or(glob);
            let folder = glob.strip_suffix("**").filter(|it| it.ends_with('/'));
            folder.unwrap_or(glob)
        })
        .collect()
}

fn list(items: &[&str], length: Length) -> String {
    match length {
        Length::Brief if items.len() > BRIEF_ITEMS + 1 => {
            let more = items.len() - BRIEF_ITEMS;
            format!("{} and {more} more", items[..BRIEF_ITEMS].join(", "))
        }
        _ => items.join(", "),
    }
}
