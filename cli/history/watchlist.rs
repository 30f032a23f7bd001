//! The files of this work tree that lately had open findings. A fix often puts a file back as it
//! was committed, and then no change would lead to it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::index::Stamp;
use crate::repo::Repo;

/// Each costs every run a look at the file's time.
const MOST_FILES: usize = 100;

/// File times are coarse, so a file this fresh could change again and keep its stamp.
const SETTLING_TIME: Duration = Duration::from_millis(50);

/// A path, and its stamp if its findings were looked for in just that version.
type Watched = (String, Option<Stamp>);

pub struct Watchlist {
    file: PathBuf,
    stored: Vec<Watched>,
    /// The latest last.
    files: Vec<Watched>,
}

pub fn stamp(repo: &Repo, path: &str) -> Option<Stamp> {
    let stamp = Stamp::of(repo.tree.file(path).symlink_metadata()).ok();
    stamp.filter(|it| !it.modified.elapsed().is_ok_and(|age| age < SETTLING_TIME))
}

impl Watchlist {
    pub fn read(file: &Path) -> Self {
        let bytes = fs::read(file).unwrap_or_default();
        let stored: Vec<Watched> = serde_json::from_slice(&bytes).unwrap_or_default();
        Self {
            file: file.to_owned(),
            files: stored.clone(),
            stored,
        }
    }

    /// The paths that may have changed since they were looked at, and those that have not.
    pub fn split(&self, repo: &Repo) -> (Vec<String>, Vec<String>) {
        let (mut changed, mut same) = (Vec::new(), Vec::new());
        for (path, seen) in &self.files {
            let is_same = seen.is_some() && *seen == stamp(repo, path);
            if is_same { &mut same } else { &mut changed }.push(path.clone());
        }
        (changed, same)
    }

    pub fn watch(&mut self, path: &str, stamp: Option<Stamp>) {
        match self.files.iter_mut().find(|(known, _)| known == path) {
            Some((_, seen)) => *seen = stamp,
            None => self.files.push((path.to_owned(), stamp)),
        }
        if self.files.len() > MOST_FILES {
            self.files.remove(0);
        }
    }

    pub fn forget(&mut self, path: &str) {
        self.files.retain(|(known, _)| known != path);
    }

    pub fn save(&self) {
        if self.files != self.stored
            && let (Some(folder), Ok(bytes)) = (self.file.parent(), serde_json::to_vec(&self.files))
        {
            // If the list is lost, a fix is noticed only when its file is next in a change.
            let _ = fs::create_dir_all(folder).and_then(|()| fs::write(&self.file, bytes));
        }
    }
}
