//! Finds whether any file matches a glob without trying every file.

use std::sync::OnceLock;

use super::set::Hint;
use super::{PathSet, file_name};
use crate::Repository;

pub(crate) struct FileIndex<'r> {
    repository: &'r dyn Repository,
    by_name: OnceLock<Vec<&'r str>>,
}

impl<'r> FileIndex<'r> {
    pub fn new(repository: &'r dyn Repository) -> Self {
        Self {
            repository,
            by_name: OnceLock::new(),
        }
    }

    pub fn has_match(&self, set: &PathSet) -> bool {
        let hints = set.hints();
        let is_there = |path: &String| self.repository.exists(path);
        let is_quickly_found = hints.iter().any(|hint| matches!(hint, Hint::Path(path) | Hint::NameStart(path) if is_there(path) && set.matches(path)));
        is_quickly_found
            || hints.iter().any(|hint| match hint {
                Hint::Path(_) => false,
                Hint::NameStart(start) => self.named(start).any(|path| set.matches(path)),
                Hint::PathStart(start) => self.under(start).any(|path| set.matches(path)),
            })
    }

    /// Perhaps with repeats.
    pub fn matching(&self, set: &PathSet) -> Vec<&'r str> {
        let mut found = Vec::new();
        for hint in set.hints() {
            match &hint {
                Hint::Path(start) | Hint::PathStart(start) => found.extend(self.under(start)),
                // A name may be that of a folder.
                Hint::NameStart(_) => found.extend(self.under("")),
            }
        }
        found.retain(|path| set.matches(path));
        found
    }

    /// The files whose paths start with some text.
    pub fn under(&self, start: &str) -> impl Iterator<Item = &'r str> {
        let files = self.repository.files();
        let from = files.partition_point(|path| path.as_str() < start);
        files[from..]
            .iter()
            .map(String::as_str)
            .take_while(move |path| path.starts_with(start))
    }

    fn named(&self, start: &str) -> impl Iterator<Item = &'r str> {
        let files = self.by_name.get_or_init(|| {
            let mut files: Vec<&str> = self.repository.files().iter().map(String::as_str).collect();
            files.sort_by_cached_key(|path| file_name(path));
            files
        });
        let from = files.partition_point(|path| file_name(path) < start);
        files[from..]
            .iter()
            .copied()
            .take_while(move |path| file_name(path).starts_with(start))
    }
}
