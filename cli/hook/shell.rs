//! Finds on disk the files that a shell line names.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use holdto_engine::{FileUse, PathSet, Usage, file_uses};

use super::event::{Effect, Touch};

/// A glob is followed to this many files, which is enough to meet a protected one.
const MOST_MATCHES: usize = 256;

pub fn touches(line: &str, folder: &Path) -> Vec<Touch> {
    let mut touches = Vec::new();
    for FileUse { path, usage } in file_uses(line) {
        let (paths, effect) = match usage {
            Usage::Receive { source } => (
                copies(&expanded(folder, &source), &folder.join(&path)),
                Effect::Output,
            ),
            Usage::Read => (expanded(folder, &path), Effect::Read),
            Usage::Delete => (expanded(folder, &path), Effect::Discard),
            Usage::Output => (expanded(folder, &path), Effect::Output),
            Usage::Write { text, appends } => {
                let known = if appends {
                    Effect::Append
                } else {
                    Effect::Write
                };
                (expanded(folder, &path), text.map_or(Effect::Edit, known))
            }
        };
        touches.extend(paths.into_iter().map(|path| Touch {
            path,
            effect: effect.clone(),
        }));
    }
    touches
}

fn copies(sources: &[PathBuf], target: &Path) -> Vec<PathBuf> {
    if !target.is_dir() {
        return vec![target.to_owned()];
    }
    let names = sources.iter().filter_map(|source| source.file_name());
    names.map(|name| target.join(name)).collect()
}

/// As a shell would have it: the paths that match, or the word itself if it has no wildcard.
fn expanded(folder: &Path, word: &str) -> Vec<PathBuf> {
    let mut paths = vec![folder.to_owned()];
    for part in Path::new(word) {
        paths = match part.to_str().filter(|part| part.contains(['*', '?', '{'])) {
            Some(glob) => paths
                .iter()
                .flat_map(|it| matching(it, glob))
                .take(MOST_MATCHES)
                .collect(),
            None => paths.iter().map(|it| it.join(part)).collect(),
        };
    }
    paths
}

fn matching(folder: &Path, glob: &str) -> Vec<PathBuf> {
    let (Ok(set), Ok(entries)) = (PathSet::new(&[format!("/{glob}")]), folder.read_dir()) else {
        return Vec::new();
    };
    let fits = |name: &OsStr| {
        name.to_str().is_some_and(|name| {
            set.matches(name) && (glob.starts_with('.') || !name.starts_with('.'))
        })
    };
    let found = entries.flatten().filter(|entry| fits(&entry.file_name()));
    found.take(MOST_MATCHES).map(|entry| entry.path()).collect()
}
