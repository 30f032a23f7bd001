//! CODEOWNERS, as GitHub and GitLab read it: the last line that fits a file decides, in each section.

use holdto_engine::{Notice, PathSet};

use super::not_read;
use crate::sources::File;

#[derive(Default)]
pub struct Codeowners {
    /// Each with its name in lower case. GitHub's files are one section.
    sections: Vec<(String, Vec<Line>)>,
}

struct Line {
    files: PathSet,
    /// GitLab's `!path`, which no later line overrides.
    excludes: bool,
    owners: Vec<String>,
}

impl Codeowners {
    pub fn parse(file: &File, unread: &mut Vec<Notice>) -> Self {
        let mut sections = vec![(String::new(), Vec::new())];
        let (mut current, mut defaults) = (0, Vec::new());
        for (number, line) in (1..).zip(file.text.lines().flat_map(|it| it.split('\r'))) {
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if let Some((name, rest)) = section(line) {
                current = sections
                    .iter()
                    .position(|it| it.0 == name)
                    .unwrap_or_else(|| {
                        sections.push((name, Vec::new()));
                        sections.len() - 1
                    });
                defaults = owners(rest);
                continue;
            }
            let (pattern, rest) = split_pattern(line);
            let own = owners(rest);
            match PathSet::new(&globs(pattern.trim_start_matches('!'))) {
                Ok(files) => sections[current].1.push(Line {
                    files,
                    excludes: pattern.starts_with('!'),
                    owners: if own.is_empty() {
                        defaults.clone()
                    } else {
                        own
                    },
                }),
                Err(error) => unread.push(not_read(&file.path, &format!("line {number}: {error}"))),
            }
        }
        Self { sections }
    }

    pub fn of(&self, path: &str) -> Vec<&str> {
        let mut all = Vec::new();
        for (_, lines) in &self.sections {
            if lines.iter().any(|it| it.excludes && it.files.matches(path)) {
                continue;
            }
            let last = lines.iter().rfind(|it| it.files.matches(path));
            for owner in last.into_iter().flat_map(|it| &it.owners) {
                if !all.contains(&owner.as_str()) {
                    all.push(owner.as_str());
                }
            }
        }
        all
    }
}

/// `[Name]`, `^[Name][2] @owner`. In `[id]/page.tsx` the brackets are part of a path.
fn section(line: &str) -> Option<(String, &str)> {
    let (name, rest) = line
        .trim_start_matches('^')
        .strip_prefix('[')?
        .split_once(']')?;
    let count = rest.strip_prefix('[').and_then(|it| it.split_once(']'));
    let rest = count.map_or(rest, |it| it.1);
    (rest.is_empty() || rest.starts_with(char::is_whitespace)).then(|| (name.to_lowercase(), rest))
}

fn split_pattern(line: &str) -> (&str, &str) {
    let mut gaps = line.match_indices(char::is_whitespace).map(|(at, _)| at);
    let end = gaps.find(|at| !line[..*at].ends_with('\\'));
    line.split_at(end.unwrap_or(line.len()))
}

fn owners(text: &str) -> Vec<String> {
    let words = text
        .split_whitespace()
        .take_while(|it| !it.starts_with('#'));
    words
        .filter(|it| it.contains('@'))
        .map(str::to_owned)
        .collect()
}

/// Braces mean nothing here, and `docs/*` leaves out the folders in `docs`.
fn globs(pattern: &str) -> Vec<String> {
    let glob = pattern
        .replace("\\ ", " ")
        .replace("\\#", "#")
        .replace('{', "\\{")
        .replace('}', "\\}");
    let deeper = glob.ends_with("/*").then(|| format!("!{glob}/*"));
    [glob].into_iter().chain(deeper).collect()
}
