//! How two scopes lie to each other. Globs are compared on paths that are made up from their parts.

use std::collections::BTreeSet;

use holdto_engine::checkset::{Rule, Scope};
use holdto_engine::{PathSet, language};

use super::Claim;
use super::topic::{self, Stated};

/// Stands for a name that no glob spells out.
const ANY: &str = "\u{E000}";
/// With more folders or names than this, the rest are not tried.
const MOST_PARTS: usize = 64;

/// The first scope, as to the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Apart,
    Same,
    Narrower,
    Wider,
    /// They share some files, and each has others.
    Crossing,
}

impl Relation {
    fn of(has_more: bool, has_less: bool) -> Self {
        match (has_more, has_less) {
            (false, false) => Self::Same,
            (true, false) => Self::Wider,
            (false, true) => Self::Narrower,
            (true, true) => Self::Crossing,
        }
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Apart, _) | (_, Self::Apart) => Self::Apart,
            (Self::Same, it) | (it, Self::Same) => it,
            _ if self == other => self,
            _ => Self::Crossing,
        }
    }
}

pub(super) fn relation(first: Claim<'_>, second: Claim<'_>) -> Relation {
    let (a, b) = (&first.check.scope, &second.check.scope);
    // A command or a message is in no file, so only the folder of its rule can tell.
    let is_text = |it: &Claim<'_>| matches!(it.check.rule, Rule::Command(_) | Rule::Commit(_));
    if is_text(&first) != is_text(&second) {
        return Relation::Apart;
    }
    let by_purpose = match (a.only, b.only) {
        (Some(a), Some(b)) if a != b => Relation::Apart,
        (a, b) => Relation::of(a.is_none() && b.is_some(), a.is_some() && b.is_none()),
    };
    // A language that was only guessed from the file does not make a rule a special case.
    let by_language = match [first, second].map(|it| topic::language_stated(it.reading)) {
        [Stated::Nowhere, Stated::InSentence] => Relation::Wider,
        [Stated::InSentence, Stated::Nowhere] => Relation::Narrower,
        [of_a, of_b] => Relation::of(
            of_b != Stated::Nowhere && !has_languages(b, a),
            of_a != Stated::Nowhere && !has_languages(a, b),
        ),
    };
    let by_path = by_path(a, b);
    let all = by_path.and(by_purpose).and(by_language);
    // The nearer file wins, whatever else differs.
    match by_path {
        Relation::Wider | Relation::Narrower if all == Relation::Crossing => by_path,
        _ => all,
    }
}

/// Whether a file that governs `outer` governs all of `inner`.
pub(crate) fn covers(outer: &[String], inner: &[String]) -> bool {
    let [outer, inner] = [outer, inner].map(|within| Scope {
        within: within.to_vec(),
        ..Scope::default()
    });
    outer == inner || matches!(by_path(&outer, &inner), Relation::Same | Relation::Wider)
}

pub(super) fn takes(scope: &Scope, language: &language::Language) -> bool {
    let names =
        |name: &String| name == language.name() || name == language::SOURCE && language.is_source();
    scope.languages.is_empty() || scope.languages.iter().any(names)
}

fn has_languages(scope: &Scope, of: &Scope) -> bool {
    let mut all = language::all().iter();
    all.all(|language| !takes(of, language) || takes(scope, language))
}

/// An exception can part two scopes, but does not make one a special case of the other.
fn by_path(a: &Scope, b: &Scope) -> Relation {
    let sets = |it: &Scope| [&it.within, &it.paths, &it.except].map(|it| PathSet::new(it).ok());
    let (
        [Some(within_a), Some(paths_a), Some(except_a)],
        [Some(within_b), Some(paths_b), Some(except_b)],
    ) = (sets(a), sets(b))
    else {
        return Relation::Apart;
    };
    let (mut share, mut has_more, mut has_less) = (false, false, false);
    let names = names(a, b);
    for folder in folders(a, b) {
        for name in &names {
            let path = format!("{folder}{name}");
            let fits = |set: &PathSet| set.is_empty() || set.matches(&path);
            let in_a = fits(&within_a) && fits(&paths_a);
            let in_b = fits(&within_b) && fits(&paths_b);
            share |= in_a && in_b && !except_a.matches(&path) && !except_b.matches(&path);
            has_more |= in_a && !in_b;
            has_less |= in_b && !in_a;
        }
    }
    match share {
        true => Relation::of(has_more, has_less),
        false => Relation::Apart,
    }
}

/// Each with its last slash. Folders of two scopes are never joined: `src/` does not meet `lib/`.
fn folders(a: &Scope, b: &Scope) -> BTreeSet<String> {
    let of = |globs: &[String]| {
        let folders = globs.iter().flat_map(|glob| samples(glob)).map(|it| it.0);
        folders.take(MOST_PARTS).collect::<BTreeSet<_>>()
    };
    let mut all = BTreeSet::from([String::new(), format!("{ANY}/")]);
    for scope in [a, b] {
        let (outer, inner) = (of(&scope.within), of(&scope.paths));
        let joined = outer
            .iter()
            .flat_map(|outer| inner.iter().map(move |inner| format!("{outer}{inner}")));
        all.extend(joined.take(MOST_PARTS));
        all.extend(outer.into_iter().chain(inner));
    }
    all
}

/// Names of files in the languages that both scopes have.
fn names(a: &Scope, b: &Scope) -> BTreeSet<String> {
    let is_shared = |language: &language::Language| takes(a, language) && takes(b, language);
    let is_any_file = a.languages.is_empty() && b.languages.is_empty();
    let shared = language::all().iter().filter(|it| is_shared(it));
    let extensions: Vec<_> = match is_any_file {
        true => vec![ANY],
        false => shared
            .filter_map(|it| it.extensions().first().copied())
            .collect(),
    };
    let globs = [&a.within, &a.paths, &b.within, &b.paths]
        .into_iter()
        .flatten();
    let written: BTreeSet<_> = globs
        .flat_map(|glob| samples(glob))
        .map(|it| it.1)
        .collect();
    let mut names = BTreeSet::new();
    for name in written
        .into_iter()
        .take(MOST_PARTS)
        .chain([format!("{ANY}.{ANY}")])
    {
        match name.strip_suffix(ANY).filter(|stem| stem.ends_with('.')) {
            Some(stem) => names.extend(extensions.iter().map(|it| format!("{stem}{it}"))),
            None if is_any_file || language::of(&name, b"").is_some_and(is_shared) => {
                names.insert(name);
            }
            None => {}
        }
    }
    names
}

/// Folders and names of some paths that a glob matches.
fn samples(glob: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for glob in alternatives(glob.trim_start_matches("./").trim_start_matches('/')) {
        for depth in [String::new(), format!("{ANY}/")] {
            let path = glob
                .replace("**/", &depth)
                .replace("**", "")
                .replace('\\', "");
            let path = path.replace(['*', '?'], ANY);
            let (folder, name) = path.split_at(path.rfind('/').map_or(0, |at| at + 1));
            let any_name = format!("{ANY}.{ANY}");
            found.push(match name {
                _ if name.contains('.') => (folder.to_owned(), name.to_owned()),
                "" | ANY => (folder.to_owned(), any_name),
                _ if name.contains(ANY) => (folder.to_owned(), format!("{name}.{ANY}")),
                _ => (format!("{path}/"), any_name),
            });
        }
    }
    found
}

fn alternatives(glob: &str) -> Vec<String> {
    let (mut done, mut open) = (Vec::new(), vec![glob.to_owned()]);
    while let Some(glob) = open.pop().filter(|_| done.len() < MOST_PARTS) {
        let group = glob.split_once('}').and_then(|(head, after)| {
            let (before, choices) = head.rsplit_once('{')?;
            Some((before, choices, after))
        });
        match group {
            Some((before, choices, after)) => {
                open.extend(choices.split(',').map(|it| format!("{before}{it}{after}")));
            }
            None => done.push(glob),
        }
    }
    done
}

#[cfg(test)]
mod tests {
    use super::Relation::*;
    use super::*;

    #[test]
    fn globs_are_compared_by_the_files_that_they_match() {
        let scope = |globs: &str| Scope {
            within: globs.split_whitespace().map(str::to_owned).collect(),
            ..Scope::default()
        };
        for (a, b, expected) in [
            ("", "", Same),
            ("*.ts", "**/*.ts", Same),
            ("web/", "web/**", Same),
            ("*.{js,ts}", "*.ts *.js", Same),
            ("", "web/**", Wider),
            ("web/ui/**", "web/**", Narrower),
            ("*.test.ts", "*.ts", Narrower),
            ("web/*.ts", "web/**/*.ts", Narrower),
            ("web/**", "*.ts", Crossing),
            ("a/** b/**", "b/** c/**", Crossing),
            ("web/**", "api/**", Apart),
            ("**/src/**", "**/lib/**", Apart),
            ("*.py", "web/**/*.ts", Apart),
        ] {
            assert_eq!(by_path(&scope(a), &scope(b)), expected, "{a} and {b}");
        }
    }
}
