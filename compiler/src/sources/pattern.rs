//! Path patterns with `*` and `**`, matched and expanded one name at a time.
//!
//! They run before every check, where building a regular expression for each would cost more than
//! the check itself.

use super::{Entry, Files, catalog};

/// Symbolic links can make a folder contain itself.
const DEEPEST: usize = 12;

pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() {
        name.to_owned()
    } else {
        format!("{folder}/{name}")
    }
}

pub fn matches(pattern: &str, path: &str, any_case: bool) -> bool {
    match (pattern.split_once('/'), path.split_once('/')) {
        (None, _) if pattern == "**" => true,
        (None, None) => name_matches(pattern, path, any_case),
        (Some(("**", rest)), below) => {
            matches(rest, path, any_case)
                || below.is_some_and(|(_, below)| matches(pattern, below, any_case))
        }
        (Some((first, rest)), Some((name, below))) => {
            name_matches(first, name, any_case) && matches(rest, below, any_case)
        }
        _ => false,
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

impl Search<'_> {
    /// `entries` are those of `folder`.
    pub fn expand(&self, pattern: &str, folder: &str, entries: &[Entry]) -> Vec<String> {
        let mut found = Vec::new();
        self.visit(pattern, folder, entries, 0, &mut found);
        found
    }

    fn visit(
        &self,
        pattern: &str,
        folder: &str,
        entries: &[Entry],
        depth: usize,
        found: &mut Vec<String>,
    ) {
        let (first, rest) = match pattern.split_once('/') {
            Some((first, rest)) => (first, Some(rest)),
            None if pattern == "**" => ("**", Some("*")),
            None => (pattern, None),
        };
        let recursive = first == "**";
        if let (true, Some(rest)) = (recursive, rest) {
            self.visit(rest, folder, entries, depth, found);
        }
        for entry in entries
            .iter()
            .filter(|it| name_matches(first, &it.name, self.any_case))
        {
            let path = join(folder, &entry.name);
            match rest {
                None if !entry.is_folder => found.push(path),
                Some(_) if recursive && self.shuns_foreign && catalog::is_foreign(&entry.name) => {}
                Some(rest) if entry.is_folder && depth < DEEPEST => {
                    let below = if recursive { pattern } else { rest };
                    self.visit(below, &path, &self.files.list(&path), depth + 1, found);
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
    }
}
