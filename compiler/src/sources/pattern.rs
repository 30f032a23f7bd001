//! Path patterns with `*` and `**`, matched and expanded one name at a time.
//!
//! They run before every check, where building a regular expression for each would cost more than
//! the check itself.

use std::collections::HashSet;

use super::{Entry, Files, catalog};

pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() {
        name.to_owned()
    } else {
        format!("{folder}/{name}")
    }
}

pub fn matches(pattern: &str, path: &str, any_case: bool) -> bool {
    let (mut wanted, mut names) = (pattern.split('/'), path.split('/'));
    // Only the last `**` need ever take more.
    let mut retry = None;
    loop {
        let part = wanted.next();
        if part == Some("**") {
            if wanted.clone().next().is_none() {
                return names.next().is_some();
            }
            retry = Some((wanted.clone(), names.clone()));
            continue;
        }
        match (part, names.next(), &mut retry) {
            (None, None, _) => return true,
            (Some(part), Some(name), _) if name_matches(part, name, any_case) => {}
            (_, Some(_), Some((after_stars, rest))) => {
                rest.next();
                (wanted, names) = (after_stars.clone(), rest.clone());
            }
            _ => return false,
        }
    }
}

fn name_matches(pattern: &str, name: &str, any_case: bool) -> bool {
    let same = |a: &[u8], b: &[u8]| {
        if any_case {
            a.eq_ignore_ascii_case(b)
        } else {
            a == b
        }
    };
    let Some((start, after)) = pattern.split_once('*') else {
        return same(pattern.as_bytes(), name.as_bytes());
    };
    let (middle, end) = after.rsplit_once('*').unwrap_or(("", after));
    let bytes = name.as_bytes();
    let inner = name
        .len()
        .checked_sub(end.len())
        .and_then(|to| name.get(start.len()..to));
    inner.is_some_and(|inner| {
        let mut pieces = middle.split('*');
        same(start.as_bytes(), &bytes[..start.len()])
            && same(end.as_bytes(), &bytes[name.len() - end.len()..])
            && pieces
                .try_fold(inner, |rest, piece| Some(rest.split_once(piece)?.1))
                .is_some()
    })
}

/// Finds the files that fit a pattern, listing only the folders that could hold one.
pub struct Search<'a> {
    pub files: &'a dyn Files,
    pub any_case: bool,
    /// `**` does not enter folders such as `node_modules`.
    pub shuns_foreign: bool,
}

#[derive(Default)]
struct Progress {
    found: Vec<String>,
    /// Each folder that was entered, or the target of the link that was, with the length of what
    /// was left of the pattern. Links can make a folder contain itself.
    entered: HashSet<(String, bool, usize)>,
}

impl Search<'_> {
    /// `entries` are those of `folder`.
    pub fn expand(&self, pattern: &str, folder: &str, entries: &[Entry]) -> Vec<String> {
        let mut progress = Progress::default();
        self.visit(pattern, folder, entries, &mut progress);
        progress.found
    }

    fn visit(&self, pattern: &str, folder: &str, entries: &[Entry], progress: &mut Progress) {
        let (first, rest) = match pattern.split_once('/') {
            Some((first, rest)) => (first, Some(rest)),
            None if pattern == "**" => ("**", Some("*")),
            None => (pattern, None),
        };
        let recursive = first == "**";
        if let (true, Some(rest)) = (recursive, rest) {
            self.visit(rest.trim_start_matches("**/"), folder, entries, progress);
        }
        let fits = |it: &&Entry| name_matches(first, &it.name, self.any_case);
        let mut fitting: Vec<_> = entries.iter().filter(fits).collect();
        // Of two links to one folder, the same must be followed on every machine.
        fitting.sort_by_key(|it| &it.name);
        for entry in fitting {
            let path = join(folder, &entry.name);
            match rest {
                None if !entry.is_folder => progress.found.push(path),
                Some(_) if recursive && self.shuns_foreign && catalog::is_foreign(&entry.name) => {}
                Some(rest) if entry.is_folder => {
                    let below = if recursive { pattern } else { rest };
                    let target = entry.leads_to.as_ref();
                    let place = target.unwrap_or(&path).clone();
                    if (progress.entered).insert((place, target.is_some(), below.len())) {
                        self.visit(below, &path, &self.files.list(&path), progress);
                    }
                }
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn stars_stay_within_a_name_and_double_stars_span_folders() {
        assert!(matches("a/**/*.md", "a/b.md", false));
        assert!(matches("a/**/*.md", "a/b/c/größe.md", false));
        assert!(matches("a/*x*y*", "a/1x2y", false));
        assert!(matches("A.md", "a.MD", true));
        assert!(!matches("a/*.md", "a/b/c.md", false));
        assert!(!matches("ab*ba", "aba", false));
        assert!(!matches("a*", "é", false));
        assert!(matches("a/**", "a/b/c", false) && !matches("a/**", "a", false));
        assert!(matches("**/a/b", "a/a/b", false) && !matches("**/a", "a/b", false));
        assert!(!matches(&("**/".repeat(99) + "b"), &"a/".repeat(99), false));
    }
}
